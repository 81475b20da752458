//! How the solver's work grows with a program. It is z3's resource count, so nothing is timed.

use std::fs;

use ids_tests::programs::{Library, ifs_in_a_row, many_functions};
use ids_tests::suite;
use ids_verify::verdict::Status;

#[test]
fn twenty_ifs_with_writes_and_calls_do_not_cost_a_million_paths() {
    let solve = |count, bound| {
        let library = Library::from_text(&ifs_in_a_row(count, false, bound));
        let outcome = library.entry("ifs").solve(0);
        (library.entry("ifs").status(&outcome), outcome.queries, outcome.work)
    };
    let (status, queries, work) = solve(20, 20);
    println!("{queries} queries, {work} units of work");
    assert_eq!(status, Status::Verified);
    // There are 2^20 paths, and a query costs at least a hundred units.
    assert!(queries < 1000 && work < 2_000_000, "{queries} queries, {work} units of work");
    assert_eq!(solve(20, 19).0, Status::Failed);
}

#[test]
fn ten_times_the_functions_cost_at_most_twelve_times_the_work() {
    let work = |count| -> u64 {
        let library = Library::from_text(&many_functions(count));
        assert_eq!(library.entries.len(), count + 1);
        let costs = library.entries.iter().map(|entry| {
            let outcome = entry.solve(0);
            assert_eq!(entry.status(&outcome), Status::Verified, "{:?}", outcome.problems);
            outcome.work
        });
        costs.sum()
    };
    let (few, many) = (work(6), work(60));
    assert!(few > 0 && many <= 12 * few, "{few} and {many}");
}

#[test]
fn a_wrong_tree_is_refuted_without_exhausting_the_instantiation_rule() {
    let source = fs::read_to_string(suite::examples_root().with_file_name("avl_tree.rs")).unwrap();
    let wrong = source.replace("(*x).right = insert((*x).right, key)", "()");
    assert_ne!(wrong, source);
    let library = Library::from_text(&wrong.replace("#[cfg(test)]\nmod tests;", ""));
    let outcome = library.entry("insert").solve(0);
    assert_eq!(library.entry("insert").status(&outcome), Status::Failed);
    assert!(outcome.work < 5_000_000, "{} units of work", outcome.work);
}
