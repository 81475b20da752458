//! Deep code is refused by the parser, and still builds.

use crate::support::{Build, Program};
use ids_syntax::limits::{MAX_NESTING, check_nesting};
use ids_syntax::parse;

/// Expressions of type `bool` with about `n` levels.
fn deep_expressions(n: usize) -> Vec<String> {
    let around = |before: &str, after: &str| format!("{}a{}", before.repeat(n), after.repeat(n));
    vec![
        around("(", ")"),
        around("{", "}"),
        around("!", ""),
        around("a && ", ""),
        around("a ^ ", ""),
        around("", ".clone()"),
        around("", " as bool"),
        around("return ", ""),
        around("if a { a } else ", "").replace("else a", "else { a }"),
        format!("{{ let _ = {}; a }}", around("|_: u8, _: u8| ", "")),
        format!("{{ let _: {}; a }}", around("Result<u8, ", ">").replace(" a>", " u8>")),
    ]
}

fn function(body: &str) -> String {
    format!("pub fn deep(a: bool) -> bool {{ {body} }}")
}

#[test]
fn the_parser_refuses_every_kind_of_depth() {
    for n in [MAX_NESTING + 1, 5_000] {
        let implications = format!("check!({}a)", "a ==> ".repeat(n));
        for body in deep_expressions(n).into_iter().chain([implications]) {
            let parsed = parse::fwyb(Default::default(), function(&body).parse().unwrap());
            let message = parsed.err().unwrap().to_string();
            assert!(message.contains("more than 200 levels"), "{}: {message}", &body[..30]);
        }
    }
}

#[test]
fn long_code_is_not_deep() {
    for body in [
        "if a.b < c { d = e; } ".repeat(2_000),
        "#[invariant(a)] while a < b {} ".repeat(2_000),
        "#[inline] fn f(a: &u8) -> Vec<u8> {} ".repeat(2_000),
        "'outer: while a < b {} ".repeat(2_000),
        "let x: Vec<u8> = f(|y| y + 1);".repeat(2_000),
        format!("match a {{ {} }}", "A | B if x < y => c.d(),".repeat(2_000)),
        format!("[{}]", "-1 + a.b,".repeat(2_000)),
        format!("{}a", "self.next.key <= self.next.next.key + 1 && ".repeat(150)),
    ] {
        assert!(check_nesting(&function(&body).parse().unwrap()).is_ok(), "{}", &body[..30]);
    }
}

/// Just under the limit the macros parse the code, and must not overflow rustc's stack.
#[test]
fn builds_survive_on_both_sides_of_the_limit() {
    let is_within = |body: &String| check_nesting(&function(body).parse().unwrap()).is_ok();
    let kinds = 0..deep_expressions(1).len();
    let deepest = kinds.map(|kind| {
        (1..MAX_NESTING)
            .rev()
            .map(|n| deep_expressions(n).swap_remove(kind))
            .find(is_within)
            .unwrap()
    });
    // rustc itself takes minutes over hundreds of nested closures.
    let bodies = deepest.chain(deep_expressions(MAX_NESTING + 10));
    let bodies = bodies.filter(|body| !body.contains('|')).enumerate();
    let modules = bodies.map(|(at, body)| {
        format!("mod m{at} {{ #[ids_runtime::fwyb] #[requires(a)] {} }}\n", function(&body))
    });
    let source = format!("#![recursion_limit = \"1024\"]\n{}", modules.collect::<String>());
    let program = Program::new("deep", &source);
    for build in [Build::Ordinary, Build::StandAlone] {
        assert_eq!(program.errors(build), "", "{build:?}");
    }
}
