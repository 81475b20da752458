//! The steps of the two guides, each with the verdicts, error codes and exit code that it shows.
//!
//! A `rust` block is the whole program, a `diff` block edits it, and a `console` block runs it.

use std::fs;

use crate::harness::{Scratch, workspace};

#[test]
fn each_step_of_the_guide_gives_what_it_shows() {
    follow(&page("guide.md"), String::new(), &Scratch::new("guide"));
}

#[test]
fn each_step_on_local_conditions_gives_what_it_shows() {
    let start = page("guide.md").split("```").nth(1).unwrap().replacen("rust\n", "", 1);
    follow(&page("local-conditions.md"), start, &Scratch::new("by_hand"));
}

fn page(file: &str) -> String {
    fs::read_to_string(workspace().join("docs").join(file)).unwrap()
}

fn follow(guide: &str, mut source: String, scratch: &Scratch) {
    let mut runs = 0;
    for block in guide.split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("rust", program) => source = program.to_owned(),
            ("diff", hunks) => hunks.split("@@\n").for_each(|hunk| apply(hunk, &mut source)),
            ("console", session) => {
                scratch.write("src/lib.rs", &source);
                check(session, &source, scratch);
                runs += 1;
            }
            ("text", _) => {}
            (language, _) => panic!("the test does not know `{language}` blocks"),
        }
    }
    let is_step = |title: &&str| title.starts_with(|first: char| first.is_ascii_digit());
    assert_eq!(runs, guide.split("\n## ").filter(is_step).count(), "each step shows one run");
}

fn apply(hunk: &str, source: &mut String) {
    let without = |sign| -> String {
        let lines = hunk.lines().filter(|line| !line.starts_with(sign));
        lines.map(|line| format!("{}\n", line.get(1..).unwrap_or_default())).collect()
    };
    let (before, after) = (without('+'), without('-'));
    assert_eq!(source.matches(&before).count(), 1, "this must fit exactly once:\n{hunk}");
    *source = source.replace(&before, &after);
}

/// The wording of an error depends on the heap that z3 picks, so only its code is compared.
fn check(session: &str, source: &str, scratch: &Scratch) {
    let session = session.strip_prefix("$ cargo ids-verify\n").unwrap();
    let (shown, code) = session.split_once("$ echo $?\n").unwrap();
    let outcome = scratch.run(&[]).expect(code.trim().parse().unwrap());
    let printed = format!("{}{}", outcome.stderr, outcome.stdout);
    for (start, end) in [
        ("error[", ']'),
        ("warning: `", '`'),
        ("failed ", '('),
        ("The crate's ", '.'),
        ("result: ", ';'),
    ] {
        assert_eq!(parts(shown, start, end), parts(&printed, start, end), "{outcome}");
    }
    for (number, quoted) in shown.lines().filter_map(|line| line.split_once(" | ")) {
        if let Ok(number) = number.trim().parse::<usize>() {
            assert_eq!(source.lines().nth(number - 1), Some(quoted), "line {number} is misquoted");
        }
    }
}

/// What stands between `start` and `end`, in each line that begins with `start`.
fn parts<'t>(text: &'t str, start: &str, end: char) -> Vec<&'t str> {
    let rests = text.lines().filter_map(|line| line.trim().strip_prefix(start));
    rests.filter_map(|rest| rest.split(end).next()).map(str::trim).collect()
}
