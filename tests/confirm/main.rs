//! Typing and its confirmation by rustc, without the solver.
//!
//! In `cases`, a line that ends in `//~ refused TEXT` must be refused by typing, and one that ends
//! in `//~ refuted TEXT` by the confirm pass, with TEXT in the message. All else must be confirmed.

#[expect(dead_code, reason = "the macros' tests use the rest")]
#[path = "../macros/support.rs"]
mod support;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use ids_syntax::record::{self, Position};
use ids_verify::source::{Registered, Sources, Unit};
use ids_verify::verdict::Refusal;
use ids_verify::{confirm, types};
use support::{Build, Program};

macro_rules! cases {
    ($($name:ident: $edition:literal,)*) => {$(
        #[test]
        fn $name() {
            let name = stringify!($name);
            check(name, include_str!(concat!("cases/", stringify!($name), ".rs")), $edition);
        }
    )*};
}

cases! {
    accepted: "2024",
    collections: "2021",
    generic_impls: "2024",
    hidden: "2024",
    idioms: "2021",
    lookalikes: "2024",
    macro_made: "2024",
    modules: "2018",
    no_std: "2024",
    refused: "2024",
    traits: "2024",
}

#[test]
fn the_acceptance_cases_are_confirmed() {
    for (name, source) in support::acceptance_cases() {
        let source = source.replace("    #[cfg(all())]", "    #[cfg(all())] //~ refused `#[cfg]`");
        check(&name, &source, "2024");
    }
}

#[test]
fn a_byte_order_mark_and_crlf_change_nothing() {
    let source = format!("\u{feff}{}", include_str!("cases/modules.rs").replace('\n', "\r\n"));
    check("crlf", &source, "2018");
}

fn check(name: &str, source: &str, edition: &'static str) {
    let expected: Vec<_> = (source.lines().zip(1..))
        .filter_map(|(text, line)| Some((line, text.split_once("//~ ")?.1.split_once(' ')?)))
        .collect();
    let (mut missing, mut surprises) = (expected.clone(), String::new());
    for (line, stage, message) in findings(name, source, edition) {
        let is_it = |(at, (by, text)): &(u32, (&str, &str))| {
            *at == line && *by == stage && message.contains(text)
        };
        missing.retain(|each| !is_it(each));
        if !expected.iter().any(is_it) {
            surprises += &format!("{name}.rs:{line}: {stage} {message}\n");
        }
    }
    assert!(surprises.is_empty() && missing.is_empty(), "{surprises}missing: {missing:?}");
}

/// The line, stage and message of each refusal.
fn findings(name: &str, source: &str, edition: &'static str) -> Vec<(u32, &'static str, String)> {
    let case = Program { edition, ..Program::new(&format!("confirm-{name}"), source) };
    let records = case.records(&["--cap-lints=allow"]).into_iter();
    let unit = Unit {
        is_2015: false,
        has_hashbrown: false,
        crate_name: "program".into(),
        is_library: true,
        selected: true,
        pointer_width: usize::BITS,
        files: vec![("program.rs".into(), source.into())],
    };
    let sources =
        Sources::new(vec![unit], records.map(|record| Registered { unit: 0, record }).collect());
    let program = types::analyse(&sources);

    let functions = program.functions.iter();
    let refused = functions.filter_map(|it| match (&it.signature, &it.body) {
        (Err(refusal), _) | (_, Some(Err(refusal))) => Some(refusal),
        _ => None,
    });
    let refused = refused.chain(program.adts.iter().filter_map(|adt| adt.refusal.as_ref()));
    let refuted = refute(&case, &program, &sources);
    let all = refused.map(|it| ("refused", it)).chain(refuted.iter().map(|it| ("refuted", it)));
    all.map(|(stage, it)| (sources.place(it.loc).start.line, stage, it.message.clone())).collect()
}

/// Repeats the confirm pass until it is clean, as the command does.
fn refute(case: &Program, program: &types::Program, sources: &Sources) -> Vec<Refusal> {
    let mut refuted = BTreeMap::new();
    loop {
        let stubbed: BTreeSet<_> = refuted.keys().copied().collect();
        let plan = confirm::plan(program, sources, &BTreeSet::new(), &BTreeSet::new(), &stubbed);
        fs::write(case.folder.join("confirm.txt"), record::encode_confirmations(&plan[0])).unwrap();
        let flags =
            ["--crate-type=lib", "--emit=metadata", "--error-format=short", "--cap-lints=allow"];
        let output = case.command("rustc", Build::Confirm).args(flags).output().unwrap();
        if output.status.success() {
            return refuted.into_values().collect();
        }
        let errors = String::from_utf8(output.stderr).unwrap();
        for error in errors.lines().filter_map(|line| line.strip_prefix("program.rs:")) {
            let [line, column, message] = error.splitn(3, ':').collect::<Vec<_>>()[..] else {
                continue;
            };
            let at = Position {
                line: line.parse().unwrap(),
                column: column.parse::<u32>().unwrap() - 1,
            };
            for origin in confirm::blame_all(program, sources, 0, "program.rs", at) {
                let refusal = confirm::refusal(program, sources, origin, "program.rs", at, message);
                refuted.entry(origin).or_insert(refusal);
            }
        }

        assert!(refuted.len() > stubbed.len(), "no item is to blame for:\n{errors}");
    }
}
