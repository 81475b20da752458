//! What failures say, on small programs.

use crate::source::Sources;
use crate::verdict::{Kind, Problem, Value};
use crate::{engine, solve, types};

const LIST: &str = "
use ids_runtime::prelude::*;

#[intrinsic]
#[lc(sorted: self.next != nil ==> self.key <= self.next.key)]
struct Node {
    key: i64,
    next: *mut Node,
    #[ghost(inverse(next))]
    prev: Ptr<Node>,
    #[ghost(= 1 + self.next.len)]
    len: Int,
}
";

fn problems(code: &str) -> (Vec<Problem>, Sources) {
    let sources = Sources::from_text("case", "lib.rs", &format!("{LIST}{code}")).unwrap();
    let mut problems = Vec::new();
    for item in engine::prepare(&types::analyse(&sources), &sources) {
        problems.extend(item.problems);
        let outcome = item.procedure.map(|it| solve::verify(&it, &solve::Options::default()));
        problems.extend(outcome.unwrap_or_default().problems);
    }
    (problems, sources)
}

fn only_problem(code: &str) -> (Problem, Sources) {
    let (mut problems, sources) = problems(code);
    assert_eq!(problems.len(), 1, "{problems:#?}");
    (problems.remove(0), sources)
}

/// The suggested line, once it is seen to mend the code at its place.
fn mending_line(code: &str) -> String {
    let (problem, sources) = only_problem(code);
    let suggestion = problem.suggestion.clone().unwrap_or_else(|| panic!("{problem:#?}"));
    let place = sources.place(suggestion.anchor);
    let line = if suggestion.before { place.start.line - 1 } else { place.end.line };
    let mut lines: Vec<&str> = code.lines().collect();
    lines.insert(line as usize - LIST.lines().count(), &suggestion.line);
    let (left, _) = problems(&lines.join("\n"));
    assert!(left.is_empty(), "{left:#?}");
    suggestion.line
}

#[test]
fn a_broken_node_is_blamed_on_its_write_and_shown_in_the_smallest_heap() {
    let (problem, sources) = only_problem(
        "#[fwyb]
        #[requires(x != nil && x.key <= key)]
        #[modifies(set![x])]
        unsafe fn raise(x: *mut Node, key: i64) {
            (*x).key = key;
        }",
    );
    assert_eq!(problem.message, "`sorted` may not hold for `x` after this write");
    assert!(sources.text(problem.loc).starts_with("(*x).key"));
    let example = problem.counterexample.unwrap();
    assert!(sources.text(example.clause_loc.unwrap()).ends_with("self.key <= self.next.key"));
    assert_eq!(example.arguments[0], ("x".to_owned(), Value::Node("x".into())));
    assert_eq!(example.before.nodes.len(), 2);
    assert!(example.before.nodes.iter().all(|node| node.broken.is_empty()));
    assert_eq!(example.after.nodes[0].broken, ["sorted"]);
    let Value::Text(key) = &example.arguments[1].1 else { panic!("a key is a number") };
    assert!((0..=3).contains(&key.parse().unwrap()));
}

#[test]
fn a_forgotten_fix_comes_with_the_line_that_mends_it() {
    let code = "#[fwyb]
        unsafe fn single(key: i64) -> *mut Node {
            let last = Box::into_raw(Box::new(Node { key, next: std::ptr::null_mut() }));
            fix!(last);
            let node = Box::into_raw(Box::new(Node { key, next: last }));
            node
        }";
    assert_eq!(mending_line(code), "fix!(node);");
}

#[test]
fn a_forgotten_modifies_comes_with_the_line_that_mends_it() {
    let code = "#[fwyb]
        #[requires(x != nil && x.next != nil)]
        unsafe fn touch(x: *mut Node) {
            let second = (*x).next;
            (*second).key += 0;
        }";
    assert_eq!(mending_line(code), "#[modifies(set![x.next])]");
}

#[test]
fn a_node_beyond_the_rule_comes_with_the_line_that_reaches_it() {
    let code = "#[intrinsic]
        #[lc(handed_on: self.next != nil && self.a == self.next.b && self.b == self.next.c)]
        #[lc(last: self.c == 0)]
        struct Ring {
            next: *mut Ring,
            a: u8,
            b: u8,
            c: u8,
        }
        #[fwyb]
        #[requires(x != nil)]
        #[ensures(result == x.a)]
        unsafe fn far(x: *mut Ring) -> u8 {
            0
        }";
    assert_eq!(mending_line(code), "infer_lc!(x.next);");
}

#[test]
fn a_loop_that_writes_shows_the_heap_on_entry_too() {
    let (problem, _) = only_problem(
        "#[intrinsic]
        #[lc(real: self.hits >= 0)]
        struct Counter { hits: u8, next: *mut Counter }
        #[fwyb]
        #[requires(x != nil && x.hits == 0)]
        #[modifies(set![x])]
        #[ensures(x.hits == 0)]
        unsafe fn count(x: *mut Counter, mut again: bool) {
            while again { (*x).hits = 1; again = false; }
        }",
    );
    let example = problem.counterexample.unwrap();
    let hits = |heap: &crate::verdict::Heap| heap.nodes[0].fields[0].value.clone();
    assert_eq!(hits(&example.entry.unwrap()), Value::Text("0".into()));
    assert_ne!(hits(&example.before), Value::Text("0".into()));
}

#[test]
fn a_weak_invariant_or_contract_is_pointed_at() {
    let (problem, _) = only_problem(
        "#[fwyb]
        #[ensures(result == 5)]
        fn count() -> u8 {
            let mut n = 0;
            while n < 5 { n += 1; }
            n
        }",
    );
    assert_eq!(problem.kind, Kind::Postcondition);
    assert!(problem.helps[0].contains("#[invariant]"), "{problem:#?}");
    assert_eq!(problem.counterexample.unwrap().before_title, "at the head of the loop");

    let (problem, sources) = only_problem(
        "#[fwyb]
        fn one() -> u8 { 1 }
        #[fwyb]
        #[ensures(result == 1)]
        fn caller() -> u8 { one() }",
    );
    assert!(problem.helps[0].contains("`one`"), "{problem:#?}");
    assert!(problem.labels.iter().any(|(loc, _)| sources.text(*loc) == "one()"));
}
