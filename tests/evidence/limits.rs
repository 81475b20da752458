//! Large inputs: well below a limit they verify, and past it they are refused, with the reason.
//!
//! The command runs under a cap on memory and processor time, so a blow-up fails the test.
//! `IDS_SCALE` multiplies the sizes that are to verify and that have room to grow.

use std::env;
use std::process::Command;

use ids_verify::ir::Stmt;
use ids_verify::logic::{Op, Sort};
use ids_verify::source::Sources;
use ids_verify::verdict::Status;
use ids_verify::{engine, solve, types};

use crate::harness::{Outcome, PRELUDE, Scratch, text};

/// Writes a module of some size, whose function `subject` is correct.
type Family = fn(usize) -> String;

/// Each family, a size that verifies, one that is refused, and words of the refusal.
const LIMITED: [(&str, Family, usize, usize, &str); 13] = [
    ("brackets", brackets, 50, 210, "200 levels"),
    ("operators", operators, 100, 210, "200 levels"),
    ("inline_chain", inline_chain, 16, 40, "more than 32 deep"),
    ("inline_doubling", inline_doubling, 6, 30, "steps"),
    ("spec_doubling", spec_doubling, 6, 60, "steps"),
    ("spec_chain", spec_chain, 16, 80, "more than 64 deep"),
    ("spec_tuples", spec_tuples, 4, 60, "steps"),
    ("wide_tuple", wide_tuple, 12, 100, "more than 16 elements"),
    ("tuple_doubling", tuple_doubling, 4, 12, "too large"),
    ("alias_doubling", alias_doubling, 4, 10, "too many aliases"),
    ("struct_chain", struct_chain, 12, 30, "nested too deeply"),
    ("struct_doubling", struct_doubling, 3, 13, "steps"),
    ("node_types", node_types, 6, 40, "32 node types"),
];

/// Each family whose cost grows slowly enough to need no limit of its own, and a size that verifies.
const UNLIMITED: [(&str, Family, usize); 6] = [
    ("statements", statements, 200),
    ("branches", branches, 20),
    ("branches_with_calls", branches_with_calls, 20),
    ("alternatives", alternatives, 4),
    ("arms", arms, 100),
    ("nested_loops", nested_loops, 12),
];

#[test]
fn large_inputs_verify_or_are_refused() {
    let scale: usize = env::var("IDS_SCALE").map_or(1, |text| text.parse().unwrap());
    let mut cases = Vec::new();
    for (name, family, below, past, words) in LIMITED {
        cases.push((format!("{name}_below"), family(below), None));
        cases.push((format!("{name}_past"), family(past), Some(words)));
    }
    for (name, family, size) in UNLIMITED {
        cases.push((name.to_owned(), family(size * scale), None));
    }
    let modules: String = cases.iter().map(|(name, ..)| format!("mod {name};\n")).collect();
    let scratch = Scratch::library("limits", &format!("#![allow(warnings)]\n{modules}"));
    for (name, source, _) in &cases {
        scratch.write(&format!("src/{name}.rs"), format!("{PRELUDE}{source}"));
    }
    let outcome = capped(&scratch, 120 * scale, &["subject"]).expect(1);
    let (errors, mut faults) = (outcome.errors(), String::new());
    for (name, _, words) in cases {
        let file = format!("src/{name}.rs");
        let here = errors.iter().map(|error| text(&error["rendered"]));
        let here: String = here.filter(|rendered| rendered.contains(&file)).collect();
        let demand = if words.is_some() { "unsupported" } else { "verified" };
        let status = outcome.status(&format!("{name}::subject"));
        if status != demand || !here.contains(words.unwrap_or_default()) {
            faults += &format!("{name} is {status}, and must be {demand} {words:?}\n{here}");
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn a_link_past_the_limit_on_depth_is_refused() {
    let link = format!("{}*mut Target{}", "(".repeat(30), ",)".repeat(30));
    let source = format!(
        "#![allow(unused)] {PRELUDE}
        #[intrinsic] #[lc(any: true)] struct Target {{ key: u8 }}
        #[intrinsic] #[lc(any: true)] struct Source {{ link: {link} }}
        #[fwyb] unsafe fn subject(target: *mut Target) {{}}"
    );
    let outcome = capped(&Scratch::library("deep_link", &source), 120, &["subject"]).expect(1);
    assert_eq!(outcome.status("subject"), "unsupported");
    assert!(text(&outcome.errors()[0]["message"]).contains("nested too deeply"), "{outcome}");
}

#[test]
fn a_spent_solver_limit_costs_one_function() {
    // Nine numbers that differ cannot all be among eight, which takes a solver long to see.
    let ranges = each(9, |n| format!("#[requires(x{n} < 8)]"));
    let pairs = each(9, |n| each(n, |m| format!("x{n} == x{m} || ")));
    let parameters = each(9, |n| format!("x{n}: u8,"));
    let easy = "#[ensures(result > x)] fn easy(x: u8) -> u16 { x as u16 + 1 }";
    let source = format!(
        "#![allow(unused)] {PRELUDE}
        #[fwyb] {ranges} #[ensures({pairs} false)] fn hard({parameters}) {{}}
        #[fwyb] {easy}"
    );
    let scratch = Scratch::library("spent_limit", &source);
    // The second run shows that the first stored no proof.
    for _ in 0..2 {
        let outcome = capped(&scratch, 120, &["--limit", "20000"]).expect(3);
        assert_eq!([outcome.status("hard"), outcome.status("easy")], ["undecided", "verified"]);
        assert!(text(&outcome.errors()[0]["rendered"]).contains("--limit"), "{outcome}");
    }
}

#[test]
fn an_error_of_z3_leaves_one_function_undecided() {
    let sources = Sources::from_text("case", "lib.rs", &format!("{PRELUDE}{}", branches(2)));
    let sources = sources.unwrap();
    let items = engine::prepare(&types::analyse(&sources), &sources);
    let sound = items.last().unwrap().procedure.clone().unwrap();
    let mut faulty = sound.clone();
    // No source leads to such a term: z3 refuses a number where a truth value belongs.
    let number = faulty.terms.int(7);
    let ill_sorted = faulty.terms.intern(Op::Not, &[number], Sort::BOOL);
    faulty.body.insert(0, Stmt::Assume(ill_sorted));
    let problems = solve::verify(&faulty, &Default::default()).problems;
    assert_eq!(problems[0].kind.status(), Status::Undecided);
    assert!(problems[0].message.contains("the solver failed"), "{problems:?}");
    assert!(solve::verify(&sound, &Default::default()).problems.is_empty());
}

/// Runs the command with 4 GB of address space and so many seconds for each process.
fn capped(scratch: &Scratch, seconds: usize, args: &[&str]) -> Outcome {
    let plain = scratch.command(&[&["--message-format", "json", "--jobs", "2"], args].concat());
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("ulimit -v 4000000; ulimit -t {seconds}; exec \"$0\" \"$@\""));
    scratch.prepare(shell.arg(plain.get_program()).args(plain.get_args()));
    shell.output().unwrap().into()
}

fn each(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

/// A function that must return its argument.
fn identity(body: &str) -> String {
    format!("#[fwyb] #[ensures(result == x)] fn subject(x: u8) -> u8 {{\n{body}\n}}\n")
}

fn brackets(n: usize) -> String {
    identity(&format!("{}x{}", "(".repeat(n), ")".repeat(n)))
}

fn operators(n: usize) -> String {
    identity(&format!("x{}", " + 0".repeat(n)))
}

fn inlining(n: usize, body: fn(usize) -> String) -> String {
    let helpers =
        each(n, |n| format!("#[fwyb(inline)] fn step{}(x: u8) -> u8 {{ {} }}\n", n + 1, body(n)));
    format!("#[fwyb(inline)] fn step0(x: u8) -> u8 {{ x }}\n{helpers}")
        + &identity(&format!("step{n}(x)"))
}

fn inline_chain(n: usize) -> String {
    inlining(n, |n| format!("step{n}(x)"))
}

fn inline_doubling(n: usize) -> String {
    inlining(n, |n| format!("step{n}(step{n}(x))"))
}

fn abbreviations(n: usize, body: fn(usize) -> String) -> String {
    let specs = each(n, |n| format!("fn s{}(x: Int) -> Int {{ {} }}\n", n + 1, body(n)));
    format!("spec! {{ fn s0(x: Int) -> Int {{ x }}\n{specs} }}\n")
        + &identity(&format!("check!(s{n}(x) == x); x"))
}

fn spec_chain(n: usize) -> String {
    abbreviations(n, |n| format!("s{n}(x)"))
}

fn spec_doubling(n: usize) -> String {
    abbreviations(n, |n| format!("s{n}(s{n}(x))"))
}

fn spec_tuples(n: usize) -> String {
    identity(&format!("ghost! {{ let t = x; {} }} x", "let t = (t, t);\n".repeat(n)))
}

/// A guard runs once for each way in which its pattern matches.
fn alternatives(n: usize) -> String {
    let (value, pattern) = ("x,".repeat(n), "0 | 1,".repeat(n));
    identity(&format!("match ({value}) {{ ({pattern}) if x == 0 => 0, _ => x }}"))
}

fn tuple_doubling(n: usize) -> String {
    identity(&format!("let t = x; {} t{}", "let t = (t, t);\n".repeat(n), " .0".repeat(n)))
}

fn declarations(n: usize, first: &str, next: fn(usize) -> String) -> String {
    let types = each(n, |n| format!("#[intrinsic] {}\n", next(n)));
    format!("#[intrinsic] {first}\n{types}#[fwyb] fn subject(x: &T{n}) {{}}\n")
}

fn alias_doubling(n: usize) -> String {
    declarations(n, "type T0 = u8;", |n| format!("type T{} = (T{n}, T{n});", n + 1))
}

fn struct_chain(n: usize) -> String {
    declarations(n, "struct T0(u8);", |n| format!("struct T{}(T{n});", n + 1))
}

fn struct_doubling(n: usize) -> String {
    declarations(n, "struct T0(u8);", |n| format!("struct T{}(T{n}, T{n}, T{n}, T{n});", n + 1))
}

fn node_types(n: usize) -> String {
    let nodes = each(n, |n| format!("#[intrinsic] struct N{n} {{ next: *mut N{n} }}\n"));
    format!("{nodes}#[fwyb] fn subject({}) {{}}\n", each(n, |n| format!("x{n}: *mut N{n},")))
}

fn statements(n: usize) -> String {
    identity(&format!("let mut y = x as usize;\n{}(y - {n}) as u8", "y += 1;\n".repeat(n)))
}

fn choices(n: usize, step: &str) -> String {
    let parameters = each(n, |n| format!("c{n}: bool,"));
    let body = each(n, |n| format!("if c{n} {{ {step} }}\n"));
    format!(
        "#[fwyb] #[requires(x < u32::MAX)] #[ensures(result == x + 1)]
        fn next(x: u32) -> u32 {{ x + 1 }}
        #[fwyb] #[ensures(result <= {n})]
        fn subject({parameters}) -> u32 {{ let mut y = 0; {body} y }}\n"
    )
}

fn branches(n: usize) -> String {
    choices(n, "y += 1;")
}

fn branches_with_calls(n: usize) -> String {
    choices(n, "y = next(y);")
}

fn arms(n: usize) -> String {
    identity(&format!(
        "match x as u32 {{ {} _ => x }}",
        each(n, |n| format!("{n} => {n}u32 as u8,\n"))
    ))
}

fn wide_tuple(n: usize) -> String {
    identity(&format!("let t = ({}); t.{}", "x,".repeat(n), n - 1))
}

fn nested_loops(n: usize) -> String {
    identity(&format!("{}{} x", "for _ in 0..x {".repeat(n), "}".repeat(n)))
}
