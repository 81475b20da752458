//! Programs that are verified in this process, without cargo, and generated ones of any size.

use std::path::Path;
use std::thread;

use ids_verify::engine::{self, Item, Origin, Stats};
use ids_verify::ir::Procedure;
use ids_verify::solve::{self, Options, Outcome};
use ids_verify::source::Sources;
use ids_verify::types;
use ids_verify::verdict::Status;

/// A crate, lowered for the solver.
pub struct Library {
    pub entries: Vec<Entry>,
}

pub struct Entry {
    /// The item's path without the crate.
    pub name: String,
    pub item: Item,
    /// Zero for a type.
    pub stats: Stats,
}

impl Library {
    pub fn from_text(text: &str) -> Library {
        Library::of(|| Sources::from_text(CRATE, "lib.rs", text))
    }

    pub fn from_files(root: &Path) -> Library {
        Library::of(|| Sources::from_files(CRATE, root))
    }

    /// # Panics
    ///
    /// If no item has this name.
    pub fn entry(&self, name: &str) -> &Entry {
        let found = self.entries.iter().find(|entry| entry.name == name);
        found.unwrap_or_else(|| panic!("there is no item `{name}`"))
    }

    fn of(sources: impl FnOnce() -> syn::Result<Sources> + Send) -> Library {
        let lower = || {
            let sources = sources().unwrap_or_else(|error| panic!("malformed program: {error}"));
            let program = types::analyse(&sources);
            let entry = |item: Item| Entry {
                name: item.path[CRATE.len() + "::".len()..].to_owned(),
                stats: match item.origin {
                    Origin::Function(id) => engine::stats(&program, id),
                    Origin::Type(_) => Stats::default(),
                },
                item,
            };
            Library {
                entries: engine::prepare(&program, &sources).into_iter().map(entry).collect(),
            }
        };
        thread::scope(|scope| {
            let running = thread::Builder::new().stack_size(256 << 20).spawn_scoped(scope, lower);
            running.expect("a thread starts").join().expect("the program is lowered")
        })
    }
}

impl Entry {
    /// Solves it without looking for small counterexamples. A private function counts as having no
    /// unannotated caller.
    pub fn solve(&self, seed: u32) -> Outcome {
        let options = Options { seed, counterexamples: false, ..Options::default() };
        let solve = |procedure: &Procedure| solve::verify(procedure, &options);
        let mut outcome = self.item.procedure.as_ref().map(solve).unwrap_or_default();
        if let Some(entry) =
            self.item.entry.as_ref().filter(|entry| entry.is_due(self.item.origin, |_| false))
        {
            outcome.problems.extend(entry.problems(|procedure| solve(procedure).problems));
        }
        outcome
    }

    pub fn status(&self, outcome: &Outcome) -> Status {
        let problems = self.item.problems.iter().chain(&outcome.problems);
        problems.map(|problem| problem.kind.status()).min().unwrap_or(self.item.success)
    }
}

/// A list type and `count` functions that allocate, write, repair, and call the one before.
pub fn many_functions(count: usize) -> String {
    let mut text = LIST.to_owned();
    for number in 0..count {
        let rest = match number {
            0 => "x".to_owned(),
            _ => format!("if key < {number} {{ push_{}(x, key) }} else {{ x }}", number - 1),
        };
        text += &format!(
            "#[fwyb]
            #[requires(x.prev == nil)]
            #[modifies(set![x])]
            #[ensures(result.keys == old(x.keys) | set![key] && result.prev == nil)]
            #[ensures(result != nil && fresh(set![result]))]
            unsafe fn push_{number}(x: *mut Node, key: i64) -> *mut Node {{
                unsafe {{
                    let next = {rest};
                    let node = Box::into_raw(Box::new(Node {{ key, hits: 0, next }}));
                    fix!(node);
                    node
                }}
            }}\n"
        );
    }
    text
}

/// The function `ifs`, with `count` independent `if`s in a row that write or call in turn. Each
/// sets a field to its own number or, with `adds`, adds one to it. The contract bounds the field,
/// and is right if `bound` is at least `count`.
pub fn ifs_in_a_row(count: usize, adds: bool, bound: usize) -> String {
    let parameters: String = (1..=count).map(|number| format!(", c{number}: bool")).collect();
    let statement = |number: usize| {
        let value = if adds { "(*x).hits + 1".to_owned() } else { number.to_string() };
        match number % 2 {
            0 => format!("if c{number} {{ (*x).hits = {value}; }}\n"),
            _ => format!("if c{number} {{ set_hits(x, {value}); }}\n"),
        }
    };
    let body: String = (1..=count).map(statement).collect();
    format!(
        "{LIST}
        #[fwyb]
        #[requires(x != nil && hits >= 0)]
        #[modifies(set![x])]
        #[ensures(x.hits == hits)]
        unsafe fn set_hits(x: *mut Node, hits: i64) {{
            unsafe {{ (*x).hits = hits }}
        }}

        #[fwyb]
        #[requires(x != nil && x.hits < 100)]
        #[modifies(set![x])]
        #[ensures(x.hits <= old(x.hits) + {bound})]
        unsafe fn ifs(x: *mut Node{parameters}) {{
            unsafe {{ {body} }}
        }}"
    )
}

const CRATE: &str = "library";

const LIST: &str = "
use ids_runtime::prelude::*;

#[intrinsic]
#[lc(counted: self.hits >= 0)]
struct Node {
    key: i64,
    hits: i64,
    next: *mut Node,
    #[ghost(inverse(next))]
    prev: Ptr<Node>,
    #[ghost(= 1 + self.next.len)]
    len: Int,
    #[ghost(= set![self.key] | self.next.keys)]
    keys: Set<i64>,
}
";
