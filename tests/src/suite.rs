//! The paper's suite, and which items of the examples belong to it.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use ids_verify::engine::Stats;

use crate::programs::{Entry, Library};

/// A row of the paper's results table.
pub struct Structure {
    pub module: &'static str,
    pub methods: &'static [&'static str],
    /// Its code, specification and annotations in the paper.
    pub paper: Stats,
    /// The sum of its methods' times in the paper.
    pub paper_seconds: f64,
}

pub const STRUCTURES: [Structure; 10] = [
    row("linked_list", LIST_METHODS, [49, 79, 97], 16.0),
    row("sorted_list", &["delete_all", "find", "insert", "merge", "reverse"], [39, 52, 87], 10.3),
    row("min_max_list", &["concatenate", "find_last"], [11, 20, 22], 4.2),
    row("circular_list", RING_METHODS, [15, 51, 180], 9.5),
    row("search_tree", &["find", "insert", "delete", "remove_root"], [40, 43, 119], 11.3),
    row("treap", &["find", "insert", "delete", "remove_root"], [57, 43, 183], 20.7),
    row("avl_tree", &["insert", "delete", "balance", "find_min"], [100, 47, 201], 17.5),
    row("red_black_tree", RED_BLACK_METHODS, [203, 70, 473], 98.3),
    row("scaffold_tree", &["delete_inside", "remove_root"], [45, 55, 112], 15.0),
    row("scheduler_queue", QUEUE_METHODS, [54, 88, 138], 25.5),
];

pub const CASE_STUDIES: [&str; 2] = ["search_tree::rotate_right", "class_merge::merge"];

/// The items of the examples. Each is in exactly one list.
pub struct Parts<'a> {
    /// For each of [`STRUCTURES`], its methods with the functions and types that they use.
    pub structures: Vec<Vec<&'a Entry>>,
    pub case_studies: Vec<&'a Entry>,
    pub others: Vec<&'a Entry>,
}

impl<'a> Parts<'a> {
    /// # Panics
    ///
    /// If a method or a case study is missing.
    pub fn of(examples: &'a Library) -> Parts<'a> {
        let mut taken = HashSet::new();
        let mut take = |names: Vec<String>| {
            let mut wanted: Vec<_> = names.iter().map(|name| examples.entry(name)).collect();
            let mut found = Vec::new();
            while let Some(entry) = wanted.pop() {
                if taken.insert(entry.item.origin) {
                    let is_used = |other: &&Entry| entry.item.uses.contains(&other.item.origin);
                    wanted.extend(examples.entries.iter().filter(is_used));
                    found.push(entry);
                }
            }
            found.sort_by_key(|entry| entry.item.loc);
            found
        };
        let names = |row: &Structure| {
            row.methods.iter().map(|method| format!("{}::{method}", row.module)).collect()
        };
        let structures = STRUCTURES.iter().map(|row| take(names(row))).collect();
        let case_studies = take(CASE_STUDIES.map(String::from).into());
        let others = examples.entries.iter().filter(|entry| !taken.contains(&entry.item.origin));
        Parts { structures, case_studies, others: others.collect() }
    }

    /// The 42 methods and the case studies, with all that they use.
    pub fn suite(&self) -> Vec<&'a Entry> {
        self.structures.iter().flatten().chain(&self.case_studies).copied().collect()
    }
}

pub fn total(all: impl IntoIterator<Item = Stats>) -> Stats {
    all.into_iter().fold(Stats::default(), |sum, each| Stats {
        code: sum.code + each.code,
        contract: sum.contract + each.contract,
        ghost: sum.ghost + each.ghost,
    })
}

/// The root file of the examples.
pub fn examples_root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("examples").join("src/lib.rs")
}

const LIST_METHODS: &[&str] = &[
    "append",
    "copy_all",
    "delete_all",
    "find",
    "insert_back",
    "insert_front",
    "insert",
    "reverse",
];
const RING_METHODS: &[&str] = &["insert_front", "insert_back", "delete_front", "delete_back"];
const RED_BLACK_METHODS: &[&str] =
    &["insert", "delete", "delete_left_fixup", "delete_right_fixup", "find_min"];
const QUEUE_METHODS: &[&str] =
    &["move_request", "list_remove_first", "bst_delete_inside", "bst_remove_root"];

const fn row(
    module: &'static str,
    methods: &'static [&'static str],
    [code, contract, ghost]: [usize; 3],
    paper_seconds: f64,
) -> Structure {
    Structure { module, methods, paper: Stats { code, contract, ghost }, paper_seconds }
}
