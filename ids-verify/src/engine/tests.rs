//! What needs another target or the engine's own interface.

use super::{Origin, impact_sets, prepare, stats};
use crate::solve::{Options, verify};
use crate::source::Sources;
use crate::types::{FnId, analyse};

#[test]
fn usize_is_as_wide_as_the_target_makes_it() {
    let text = "#[fwyb] fn sum(a: u32, b: u32) -> usize { a as usize + b as usize }";
    for (width, verifies) in [(64, true), (32, false)] {
        let mut sources = Sources::from_text("case", "lib.rs", text).unwrap();
        sources.units[0].pointer_width = width;
        let items = prepare(&analyse(&sources), &sources);
        let outcome = verify(items[0].procedure.as_ref().unwrap(), &Options::default());
        assert_eq!(outcome.problems.is_empty(), verifies, "{width} bits");
    }
}

fn inferred(text: &str) -> Vec<String> {
    let sources = Sources::from_text("case", "lib.rs", text).unwrap();
    let program = analyse(&sources);
    let Origin::Type(node) = prepare(&program, &sources)[0].origin else { panic!("no type") };
    let sets = impact_sets(&program, &sources, node, &Options::default()).unwrap();
    let line = |(field, set): (String, Option<Vec<String>>)| {
        format!("{field}: {}", set.map_or("none".into(), |set| set.join(", ")))
    };
    sets.into_iter().map(line).collect()
}

#[test]
fn the_impact_sets_of_the_sorted_list_are_the_papers() {
    let sets = inferred(
        "#[intrinsic]
        #[lc(sorted: self.next != nil ==> self.key <= self.next.key)]
        #[lc(acyclic: !self.next.nodes.contains(self))]
        struct Node {
            key: i64,
            next: *mut Node,
            #[ghost(inverse(next))] prev: Ptr<Node>,
            #[ghost(= 1 + self.next.len)] len: Int,
            #[ghost(= set![self.key] | self.next.keys)] keys: Set<i64>,
            #[ghost(= set![self] | self.next.nodes)] nodes: Set<Ptr<Node>>,
        }",
    );
    let wanted = [
        "key: self, self.prev",
        "next: self, old(self.next)",
        "prev: self, old(self.prev)",
        "len: self, self.prev",
        "keys: self, self.prev",
        "nodes: self, self.prev",
        "live: self.next, self.prev",
    ];
    assert_eq!(sets, wanted);
}

#[test]
fn without_an_inverse_a_field_that_neighbours_read_has_no_finite_impact_set() {
    let sets = inferred(
        "#[intrinsic]
        #[lc(sorted: self.next != nil ==> self.key <= self.next.key)]
        struct Node { key: i64, next: *mut Node }",
    );
    assert_eq!(sets, ["key: none", "next: self", "live: none"]);
}

#[test]
fn annotations_are_counted_as_in_the_paper() {
    let text = "#[fwyb] #[requires(a && b)] #[ensures(c)] #[modifies(d)] #[decreases(e)]
        fn counted() {
            fix!(x, y, except = [z]);
            ghost! { let g = 1; if g > 0 { x.g = 2; x.h += 1; } check!(true); }
            #[invariant(true)] #[decreases(1)]
            while false { infer_lc!(x); }
        }";
    let sources = Sources::from_text("case", "lib.rs", text).unwrap();
    let counts = stats(&analyse(&sources), FnId(0));
    assert_eq!((counts.code, counts.contract, counts.ghost), (1, 3, 10));
}

#[test]
fn a_file_that_is_not_even_tokens_is_a_door() {
    let text = "#[intrinsic] #[invariant(positive: self.n > 0)] struct Pos { n: i32 }";
    let mut sources = Sources::from_text("case", "lib.rs", text).unwrap();
    sources.units[0].files.push(("new.rs".into(), "#[cfg(windows)] fn f() { ` }".into()));
    sources.units[0].files.push(("notes.md".into(), "`cfg`".into()));
    let program = analyse(&sources);
    let premises = &prepare(&program, &sources)[0].premises;
    let doors = super::unannotated_doors(&program, &sources, &[]);
    let details = premises.iter().map(|it| &it.detail).chain(doors.iter().map(|it| &it.detail));
    let starts: Vec<_> = details.map(|it| it.starts_with("new.rs does not parse")).collect();
    assert_eq!(starts, [true, true]);
}
