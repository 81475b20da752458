//! A counterexample as one screen of text.

use super::diagnostic::Witness;
use crate::verdict::{FieldValue, Heap, HeapNode, Value};

/// With the margin of a note, lines stay within 100 columns.
const WIDTH: usize = 86;
const MAX_STEPS: usize = 5;
const MAX_NODES: usize = 7;
const MAX_PARTS: usize = 6;

pub fn describe(witness: &Witness) -> String {
    let example = &witness.counterexample;
    let mut lines = vec!["counterexample".to_owned()];
    let given = bindings(&example.arguments);
    if !given.is_empty() {
        lines.extend(wrap("given ", commas(given)));
    }

    if let Some(entry) = &example.entry {
        let rows = entry.nodes.iter().map(|node| (node, row(node, None))).collect();
        section(&mut lines, "on entry", &[], rows);
    }
    let (before, after) = (&example.before, &example.after);
    let roots: Vec<_> =
        before.roots.iter().filter(|root| !example.arguments.contains(root)).cloned().collect();
    let rows = before.nodes.iter().map(|node| (node, row(node, None))).collect();
    section(&mut lines, &example.before_title, &roots, rows);

    let skipped = witness.path.len().saturating_sub(MAX_STEPS);
    if !witness.path.is_empty() {
        lines.push(match skipped {
            0 => "path:".to_owned(),
            _ => format!("path, after {}:", super::count(skipped, "earlier step")),
        });
    }
    lines.extend(
        witness.path[skipped..].iter().map(|(line, step)| format!("  line {line}: {step}")),
    );

    let roots: Vec<_> =
        after.roots.iter().filter(|root| !before.roots.contains(root)).cloned().collect();
    let rows = after.nodes.iter().map(|node| (node, row(node, Some(before))));
    let rows = rows.filter(|(_, row)| !row.is_empty()).collect();
    section(&mut lines, "at the failure (changes only)", &roots, rows);

    if !example.clause.is_empty() {
        lines.extend(wrap("false: ", example.clause.split(' ').map(str::to_owned).collect()));
    } else if !example.parts.is_empty() {
        lines.push("in the false clause:".to_owned());
    }
    let parts = example.parts.iter().take(MAX_PARTS);
    lines.extend(parts.map(|(text, part)| format!("  {text} = {}", value(part))));
    if example.parts.len() > MAX_PARTS {
        lines.push(more(example.parts.len() - MAX_PARTS, "more part"));
    }
    lines.join("\n")
}

pub fn value(shown: &Value) -> String {
    match shown {
        Value::Nil => "nil".to_owned(),
        Value::Node(text) | Value::Text(text) => text.clone(),
        Value::Set(elements) => {
            format!("{{{}}}", elements.iter().map(value).collect::<Vec<_>>().join(", "))
        }
    }
}

/// `name = value` for each pair. A node is named after a variable, and `x = x` would say nothing.
pub fn bindings(pairs: &[(String, Value)]) -> Vec<String> {
    let telling = pairs.iter().filter(|(name, shown)| !is_namesake(name, shown));
    telling.map(|(name, shown)| format!("{name} = {}", value(shown))).collect()
}

pub fn is_namesake(variable: &str, shown: &Value) -> bool {
    matches!(shown, Value::Node(node) if node == variable)
}

/// The node of the same name in an earlier heap.
pub fn counterpart<'a>(node: &HeapNode, earlier: &'a Heap) -> Option<&'a HeapNode> {
    earlier.nodes.iter().find(|each| each.name == node.name)
}

/// Whether a node had this field with this value.
pub fn had(node: &HeapNode, field: &FieldValue) -> bool {
    node.fields.iter().any(|each| each.name == field.name && each.value == field.value)
}

fn section(
    lines: &mut Vec<String>,
    title: &str,
    roots: &[(String, Value)],
    mut rows: Vec<(&HeapNode, Vec<String>)>,
) {
    let roots = commas(bindings(roots));
    if roots.is_empty() && rows.is_empty() {
        return;
    }
    lines.extend(wrap(&format!("{title}: "), roots));
    let hidden = rows.len().saturating_sub(MAX_NODES);
    if hidden > 0 {
        rows.sort_by_key(|(node, _)| node.broken.is_empty());
        rows.truncate(MAX_NODES);
    }
    let width = rows.iter().map(|(node, _)| node.name.chars().count()).max().unwrap_or(0);
    for (node, row) in rows {
        lines.extend(wrap(&format!("  {:width$}  ", node.name), row));
    }
    if hidden > 0 {
        lines.push(more(hidden, "more node"));
    }
}

/// The words that describe a node, or what is new about it since `earlier`.
fn row(node: &HeapNode, earlier: Option<&Heap>) -> Vec<String> {
    let old = earlier.and_then(|heap| counterpart(node, heap));
    if !node.live {
        let is_news = old.is_none_or(|old| old.live);
        return Vec::from_iter(is_news.then(|| "(freed)".to_owned()));
    }
    let old = old.filter(|old| old.live);
    let fields = |ghost: bool| {
        let fields = node.fields.iter().filter(|field| field.ghost == ghost);
        let fields = fields.filter(|field| !old.is_some_and(|old| had(old, field)));
        commas(fields.map(|field| format!("{}: {}", field.name, value(&field.value))).collect())
    };
    let mut words =
        Vec::from_iter((earlier.is_some() && old.is_none()).then(|| "(new)".to_owned()));
    words.extend(fields(false));
    let ghosts = fields(true);
    if !ghosts.is_empty() {
        words.push(if words.is_empty() { "ghost" } else { "| ghost" }.to_owned());
        words.extend(ghosts);
    }
    if !node.broken.is_empty() {
        words.push(format!("<- BROKEN: {}", node.broken.join(", ")));
    }
    words
}

fn commas(mut words: Vec<String>) -> Vec<String> {
    words.iter_mut().rev().skip(1).for_each(|word| word.push(','));
    words
}

fn more(number: usize, what: &str) -> String {
    format!("  and {}, which `--report` shows", super::count(number, what))
}

/// Fills lines with words, under a hanging indent.
fn wrap(head: &str, words: Vec<String>) -> Vec<String> {
    let indent = " ".repeat(head.chars().count().min(WIDTH / 3));
    let (mut lines, mut line) = (Vec::new(), head.to_owned());
    for (index, word) in words.iter().enumerate() {
        if index > 0 && line.chars().count() + word.chars().count() > WIDTH {
            lines.push(std::mem::replace(&mut line, indent.clone()));
        }
        line.push_str(word);
        line.push(' ');
    }
    lines.push(line);
    lines.iter().map(|line| line.trim_end().to_owned()).collect()
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::verdict::Counterexample;

    pub fn node(name: &str, key: i32, next: Value, prev: Value) -> HeapNode {
        let field = |name: &str, ghost, value| FieldValue { name: name.into(), ghost, value };
        let key = field("key", false, Value::Text(key.to_string()));
        let fields = vec![key, field("next", false, next), field("prev", true, prev)];
        HeapNode { name: name.into(), live: true, broken: Vec::new(), fields }
    }

    #[test]
    fn the_second_heap_shows_only_what_changed() {
        let at = |name: &str| Value::Node(name.into());
        let roots = vec![("x".to_owned(), at("a")), ("c".to_owned(), at("c"))];
        let still = node("c", 7, Value::Nil, Value::Nil);
        let before = vec![node("a", 1, Value::Nil, Value::Nil), still.clone()];
        let broken =
            HeapNode { broken: vec!["sorted".into()], ..node("a", 1, at("b"), Value::Nil) };
        let after = vec![broken, node("b", 0, Value::Nil, at("a")), still];
        let counterexample = Box::new(Counterexample {
            arguments: roots.clone(),
            before_title: "on entry".into(),
            before: Heap { roots: roots.clone(), nodes: before },
            after: Heap { roots, nodes: after },
            clause: "self.key <= self.next.key".into(),
            parts: vec![("self.key".into(), Value::Text("1".into()))],
            ..Counterexample::default()
        });
        let path = vec![(3, "`x.is_null()` is false".to_owned())];
        let expected = "counterexample
given x = a
on entry:
  a  key: 1, next: nil | ghost prev: nil
  c  key: 7, next: nil | ghost prev: nil
path:
  line 3: `x.is_null()` is false
at the failure (changes only):
  a  next: b <- BROKEN: sorted
  b  (new) key: 0, next: nil | ghost prev: a
false: self.key <= self.next.key
  self.key = 1";
        assert_eq!(describe(&Witness { counterexample, path }), expected);
    }

    #[test]
    fn a_large_counterexample_fits_a_screen_and_keeps_its_broken_node() {
        let mut nodes: Vec<_> =
            (0..40).map(|n| node(&format!("n{n}"), n, Value::Nil, Value::Nil)).collect();
        nodes[39].broken.push("sorted".into());
        let after = Heap { roots: Vec::new(), nodes };
        let counterexample = Box::new(Counterexample { after, ..Counterexample::default() });
        let text = describe(&Witness { counterexample, path: vec![(1, "step".into()); 50] });
        assert!(text.lines().count() < 20, "{text}");
        assert!(text.contains("n39") && text.contains("33 more nodes"), "{text}");
    }
}
