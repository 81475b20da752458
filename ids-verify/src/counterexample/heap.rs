//! Reads a counterexample off a complete model, under the user's names.

use super::culprit::{Bindings, Culprit, World};
use super::scene::{MAX_LEN, Scene};
use super::{Failure, names};
use crate::ir::{ClassView, EventKind, Shown};
use crate::logic::{Scalar, Sort, Term};
use crate::obligations::{Moment, State, Vocabulary};
use crate::smt::Stop;
use crate::smt::flatten::Universe;
use crate::smt::model::Value as Constant;
use crate::verdict::{Counterexample, FieldValue, Heap, HeapNode, Value};

/// The most steps of a path that are listed. They are the last ones.
const MAX_PATH: usize = 8;

pub fn describe<'a>(
    scene: &mut Scene<'_, 'a>,
    failure: Failure<'_, 'a>,
    culprit: &Culprit<'a>,
) -> Result<Counterexample, Stop> {
    let (view, now) = (&scene.vocabulary.procedure.view, &failure.goal.state);
    let history = scene.history(failure)?;
    let entry = failure.entry().map_or(now, |entry| &entry.state);
    let (before, before_title) = match history.iter().rfind(|moment| is_start(moment)) {
        Some(start) if start.event.kind == EventKind::LoopHead => {
            (&start.state, "at the head of the loop")
        }
        _ => (entry, "on entry"),
    };
    let subject = match culprit.subject {
        Some(subject) => Some((names::best(scene, failure, subject)?, subject)),
        None => None,
    };
    let mut painter = Painter { scene, names: Vec::new() };
    painter.name_nodes(entry, now)?;
    let arguments = painter.values(entry, &view.arguments, &Bindings::default())?;
    let (mut before, mut after) = (painter.heap(before)?, painter.heap(now)?);
    let mut parts = painter.values(now, &culprit.detailed.parts, &culprit.bindings)?;
    if let Some((name, subject)) = subject {
        let part = (name.unwrap_or("the node".into()), painter.scalar(subject)?);
        if part.1 != Value::Node(part.0.clone()) && !parts.contains(&part) {
            parts.insert(0, part);
        }
    }
    drop_unseen_dead(&mut before, &[]);
    let mut entry = painter.heap(entry)?;
    drop_unseen_dead(&mut entry, &[]);
    let is_news = entry.nodes.iter().any(|node| !before.nodes.contains(node));
    let entry = is_news.then_some(entry);
    let earlier = before.nodes.iter().map(|node| Value::Node(node.name.clone()));
    drop_unseen_dead(
        &mut after,
        &earlier.chain(parts.iter().map(|it| it.1.clone())).collect::<Vec<_>>(),
    );
    let mut path: Vec<_> = history.iter().filter_map(|moment| step(moment)).collect();
    path.drain(..path.len().saturating_sub(MAX_PATH));
    let (before_title, clause) = (before_title.to_owned(), String::new());
    let clause_loc = culprit.detailed.clause.or(culprit.clause);
    Ok(Counterexample {
        arguments,
        path,
        entry,
        before_title,
        before,
        after,
        clause,
        clause_loc,
        parts,
    })
}

/// The parts of a false claim that are numbers, with their values. They can be read off a partial
/// model too.
pub fn numbers<'a>(
    scene: &mut Scene<'_, 'a>,
    failure: Failure<'_, 'a>,
    culprit: &Culprit<'a>,
) -> Result<Vec<(String, String)>, Stop> {
    let mut parts = culprit.detailed.parts.clone();
    parts.retain(|part| matches!(part.1, Shown::Term(it) if scene.terms().sort(it) == Sort::INT));
    let mut painter = Painter { scene, names: Vec::new() };
    let values = painter.values(&failure.goal.state, &parts, &culprit.bindings)?;
    Ok(values.into_iter().map(|(name, value)| (name, text(&value))).collect())
}

/// The scalars that [`describe`] may show, so that a search can keep them within its universe.
pub fn shown_terms(
    vocabulary: &mut Vocabulary,
    failure: Failure,
    universe: &Universe,
) -> Vec<Term> {
    let view = &vocabulary.procedure.view;
    let mut sources = Vec::new();
    for (_, shown) in view.arguments.iter().chain(&view.locals) {
        leaves(shown, &mut |term| sources.push((term, Bindings::default())));
    }
    for class in &view.classes {
        for &node in &universe[&Scalar::Node(class.class)] {
            let mut add = |term| sources.push((term, Bindings(vec![(class.node, node)])));
            add(class.live);
            class.fields.iter().for_each(|(_, _, shown)| leaves(shown, &mut add));
        }
    }
    let starts = failure.moments().filter(|moment| is_start(moment)).map(|moment| &moment.state);
    let mut shown = Vec::new();
    for state in starts.chain([&failure.goal.state]) {
        for (source, bindings) in &with_keys(vocabulary, &sources, universe) {
            if names::is_set(&vocabulary.terms, state, *source)
                && let Some(term) = bindings.read(vocabulary, state, *source)
            {
                match vocabulary.terms.sort(term) {
                    Sort::Set(sort) => shown.extend(
                        universe[&sort].iter().map(|&it| vocabulary.terms.select(term, it)),
                    ),
                    Sort::Scalar(_) => shown.push(term),
                    Sort::Map(..) | Sort::SetMap(..) | Sort::MapMap(..) => {}
                }
            }
        }
    }
    shown
}

/// Repeats each term of a [`Shown::Entries`] for each key of the universe, or for each index.
fn with_keys(
    vocabulary: &mut Vocabulary,
    sources: &[(Term, Bindings)],
    universe: &Universe,
) -> Vec<(Term, Bindings)> {
    let (terms, mut all) = (&mut vocabulary.terms, Vec::new());
    for (source, bindings) in sources {
        let is_unbound = |it: &&Term| bindings.0.iter().all(|bound| bound.0 != **it);
        let Some(&key) = terms.free_variables(*source).iter().find(is_unbound) else {
            all.push((*source, bindings.clone()));
            continue;
        };
        let mut keys = universe[&terms.scalar(key)].clone();
        if terms.sort(key) == Sort::INT {
            keys.extend((0..keys.len()).map(|index| terms.int(index)));
        }
        all.extend(keys.into_iter().map(|it| (*source, bindings.with(key, it))));
    }
    all
}

struct Painter<'x, 's, 'a> {
    scene: &'x mut Scene<'s, 'a>,
    /// In the order in which the nodes are listed.
    names: Vec<(Constant, String)>,
}

impl Painter<'_, '_, '_> {
    /// A node is called after a variable that points at it. A path such as `x.next` would not do,
    /// since it may mean another node in the other heap.
    fn name_nodes(&mut self, entry: &State, now: &State) -> Result<(), Stop> {
        let vocabulary = &mut *self.scene.vocabulary;
        let roots = [names::arguments(vocabulary, entry), names::variables(vocabulary, now)];
        for (name, node) in roots.concat() {
            let (is_nil, value) = (self.scene.terms().is_nil(node), self.scene.value(node)?);
            let is_taken = self.names.iter().any(|each| each.0 == value || each.1 == name);
            if !is_taken && !name.contains(['.', '*']) && !self.scene.holds(is_nil)? {
                self.names.push((value, name));
            }
        }
        Ok(())
    }

    fn heap(&mut self, state: &State) -> Result<Heap, Stop> {
        let view = &self.scene.vocabulary.procedure.view;
        let mut heap = Heap::default();
        for values in [&view.arguments, &view.locals] {
            for (name, value) in self.values(state, values, &Bindings::default())? {
                heap.roots.retain(|root| root.0 != name);
                heap.roots.push((name, value));
            }
        }
        let mut waiting = Vec::new();
        for class in &view.classes {
            for node in self.scene.elements(Scalar::Node(class.class)) {
                waiting.push((self.scene.value(node)?, class, node));
            }
        }
        // Showing a node names those that it points at, so that a list is shown in its order.
        while !waiting.is_empty() {
            let mut named = self.names.iter();
            let next = named.find_map(|name| waiting.iter().position(|each| each.0 == name.0));
            let (_, class, node) = waiting.remove(next.unwrap_or(0));
            heap.nodes.push(self.node(state, class, node)?);
        }
        Ok(heap)
    }

    fn node(&mut self, state: &State, class: &ClassView, node: Term) -> Result<HeapNode, Stop> {
        let bindings = Bindings(vec![(class.node, node)]);
        let (name, live) = (self.name(node)?, self.holds(state, class.live, &bindings)?);
        let mut shown = HeapNode { name, live, broken: Vec::new(), fields: Vec::new() };
        if live {
            for (name, ghost, value) in &class.fields {
                if let Some(value) = self.value(state, value, &bindings)? {
                    shown.fields.push(FieldValue { name: name.clone(), ghost: *ghost, value });
                }
            }
            for (name, clause) in &class.clauses {
                if !self.holds(state, *clause, &bindings)? && !shown.broken.contains(name) {
                    shown.broken.push(name.clone());
                }
            }
        }
        Ok(shown)
    }

    fn holds(&mut self, state: &State, term: Term, bindings: &Bindings) -> Result<bool, Stop> {
        let term = bindings.read(self.scene.vocabulary, state, term);
        term.map_or(Ok(false), |term| self.scene.holds(term))
    }

    fn values(
        &mut self,
        state: &State,
        values: &[(String, Shown)],
        bindings: &Bindings,
    ) -> Result<Vec<(String, Value)>, Stop> {
        let mut shown = Vec::new();
        for (name, value) in values {
            shown.extend(self.value(state, value, bindings)?.map(|value| (name.clone(), value)));
        }
        Ok(shown)
    }

    /// Gives nothing for a variable that the path has not set.
    fn value(
        &mut self,
        state: &State,
        shown: &Shown,
        bindings: &Bindings,
    ) -> Result<Option<Value>, Stop> {
        match shown {
            Shown::Term(term) if !names::is_set(self.scene.terms(), state, *term) => Ok(None),
            Shown::Term(term) => match bindings.read(self.scene.vocabulary, state, *term) {
                Some(term) => self.term(term),
                None => Ok(None),
            },
            Shown::Compound(name, fields) if fields.is_empty() => {
                Ok(Some(Value::Text(name.clone())))
            }
            Shown::Compound(name, fields) => {
                let mut texts = Vec::new();
                for field in fields {
                    let Some(value) = self.value(state, field, bindings)? else { return Ok(None) };
                    texts.push(text(&value));
                }
                Ok(Some(Value::Text(format!("{name}({})", texts.join(", ")))))
            }
            Shown::Entries { range, key, entry } => {
                let is_set = names::is_set(self.scene.terms(), state, *range);
                match bindings.read(self.scene.vocabulary, state, *range).filter(|_| is_set) {
                    Some(range) => self.entries(range, |this, at| {
                        this.value(state, entry, &bindings.with(*key, at))
                    }),
                    None => Ok(None),
                }
            }
            Shown::Choice(alternatives) => {
                for (condition, shown) in alternatives {
                    if !names::is_set(self.scene.terms(), state, *condition) {
                        break;
                    }
                    if self.holds(state, *condition, bindings)? {
                        return self.value(state, shown, bindings);
                    }
                }
                Ok(None)
            }
        }
    }

    /// `[a, b]` if `range` is a length, and `{k: a}` if it is a set.
    fn entries(
        &mut self,
        range: Term,
        mut entry: impl FnMut(&mut Self, Term) -> Result<Option<Value>, Stop>,
    ) -> Result<Option<Value>, Stop> {
        let mut entry =
            |this: &mut Self, key| entry(this, key).map(|it| it.map_or("_".into(), |it| text(&it)));
        let mut texts = Vec::new();
        if let Sort::Set(sort) = self.scene.terms().sort(range) {
            for key in self.scene.elements(sort) {
                let is_key = self.scene.terms().select(range, key);
                if self.scene.holds(is_key)? {
                    texts.push(format!("{}: {}", text(&self.scalar(key)?), entry(self, key)?));
                }
            }
            texts.sort_by_key(|it| it.split(':').next().and_then(|key| key.parse::<i128>().ok()));
            return Ok(Some(Value::Text(format!("{{{}}}", texts.join(", ")))));
        }
        let len = text(&self.scalar(range)?);
        let count = len.parse().unwrap_or(if len.starts_with('-') { 0 } else { usize::MAX });
        for index in 0..count.min(MAX_LEN) {
            let index = self.scene.terms().int(index);
            texts.push(entry(self, index)?);
        }
        texts.extend((count > MAX_LEN).then(|| format!(".. {len} in all")));
        Ok(Some(Value::Text(format!("[{}]", texts.join(", ")))))
    }

    fn term(&mut self, term: Term) -> Result<Option<Value>, Stop> {
        let sort = match self.scene.terms().sort(term) {
            Sort::Scalar(_) => return self.scalar(term).map(Some),
            Sort::Set(sort) => sort,
            Sort::Map(..) | Sort::SetMap(..) | Sort::MapMap(..) => return Ok(None),
        };
        let mut members = Vec::new();
        for element in self.scene.elements(sort) {
            let holds = self.scene.terms().select(term, element);
            if self.scene.holds(holds)? {
                members.push(self.scalar(element)?);
            }
        }
        members.sort_by_cached_key(|member| match member {
            Value::Node(name) => {
                self.names.iter().position(|it| it.1 == *name).map(|at| at as i128)
            }
            other => text(other).parse().ok(),
        });
        Ok(Some(Value::Set(members)))
    }

    fn scalar(&mut self, term: Term) -> Result<Value, Stop> {
        Ok(match self.scene.value(term)? {
            Constant::Bool(value) => Value::Text(value.to_string()),
            value @ Constant::Number(_) => Value::Text(
                self.scene.model.number(value).map(ToString::to_string).unwrap_or_default(),
            ),
            Constant::Node(_) => {
                let is_nil = self.scene.terms().is_nil(term);
                if self.scene.holds(is_nil)? { Value::Nil } else { Value::Node(self.name(term)?) }
            }
        })
    }

    fn name(&mut self, node: Term) -> Result<String, Stop> {
        let value = self.scene.value(node)?;
        if let Some((_, name)) = self.names.iter().find(|each| each.0 == value) {
            return Ok(name.clone());
        }
        let procedure = self.scene.vocabulary.procedure;
        let terms = self.scene.terms();
        let mut name = String::new();
        if let Scalar::Node(class) = terms.scalar(node)
            && procedure.classes[class.0 as usize].header.is_some()
        {
            let index = terms.intern(crate::logic::Op::Index, &[node], Sort::INT);
            name = format!("[{}]", text(&self.scalar(index)?));
        }
        let mut numbers = 1..;
        while name.is_empty() || self.names.iter().any(|each| each.1 == name) {
            name = format!("n{}", numbers.next().unwrap_or_default());
        }
        self.names.push((value, name.clone()));
        Ok(name)
    }
}

fn is_start(moment: &Moment) -> bool {
    matches!(moment.event.kind, EventKind::Entry | EventKind::LoopHead)
}

fn step(moment: &Moment) -> Option<(crate::source::Loc, String)> {
    let text = match &moment.event.kind {
        EventKind::Branch(text) => text.clone(),
        EventKind::Call { name: callee, .. } => format!("`{callee}` is called"),
        EventKind::LoopHead => "the loop has run any number of times".into(),
        EventKind::Free => "a node is freed".into(),
        EventKind::Entry
        | EventKind::Write
        | EventKind::Allocation
        | EventKind::Return
        | EventKind::Unannotated(_) => {
            return None;
        }
    };
    Some((moment.event.loc, text))
}

fn leaves(shown: &Shown, visit: &mut impl FnMut(Term)) {
    match shown {
        Shown::Term(term) => visit(*term),
        Shown::Entries { range, entry, .. } => {
            visit(*range);
            leaves(entry, visit);
        }
        Shown::Compound(_, fields) => fields.iter().for_each(|field| leaves(field, visit)),
        Shown::Choice(alternatives) => alternatives.iter().for_each(|(condition, shown)| {
            visit(*condition);
            leaves(shown, visit);
        }),
    }
}

/// A dead node is worth a line only if something shown points at it.
fn drop_unseen_dead(heap: &mut Heap, also_seen: &[Value]) {
    let fields = heap.nodes.iter().flat_map(|node| &node.fields).map(|field| &field.value);
    let values = heap.roots.iter().map(|root| &root.1).chain(fields).chain(also_seen);
    let seen: Vec<Value> = values
        .flat_map(|value| match value {
            Value::Set(members) => members.clone(),
            scalar => vec![scalar.clone()],
        })
        .collect();
    heap.nodes.retain(|node| node.live || seen.contains(&Value::Node(node.name.clone())));
}

fn text(value: &Value) -> String {
    match value {
        Value::Nil => "nil".into(),
        Value::Node(text) | Value::Text(text) => text.clone(),
        Value::Set(members) => {
            format!("{{{}}}", members.iter().map(text).collect::<Vec<_>>().join(", "))
        }
    }
}
