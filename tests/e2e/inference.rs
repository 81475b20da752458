//! `--inferred`: what it prints is the same in each run, and can stand in the source.

use crate::harness::{Outcome, PRELUDE, Scratch, text};

const SOURCE: &str = "
#[fwyb]
#[ensures(result == start + steps)]
pub fn walk(start: u8, steps: u8) -> u32 {
    let (mut at, mut left) = (start as u32, steps);
    while left > 0 {
        at += 1;
        left -= 1;
    }
    at
}

#[intrinsic]
pub struct Node {
    key: u8,
    #[ghost(= self.key + 1)]
    above: Int,
    next: *mut Node,
}

#[fwyb]
#[requires(x != nil)]
#[modifies(set![x])]
pub unsafe fn rekey(x: *mut Node) {
    unsafe { (*x).key = 7 };
}
";

fn lines(outcome: &Outcome) -> Vec<String> {
    outcome.with_reason("ids-inferred").iter().map(|event| text(&event["text"])).collect()
}

#[test]
fn the_inferred_lines_depend_on_no_seed_or_cache_and_can_be_pasted() {
    let scratch = Scratch::library("inferred", &format!("{PRELUDE}{SOURCE}"));
    let run = |flags: &[&str]| {
        scratch.run(&[&["--inferred", "--message-format", "json"], flags].concat()).expect(0)
    };
    let inferred = lines(&run(&[]));
    assert!(inferred.contains(&"#[invariant(at + left == before_loop(at + left))]".to_owned()));
    let (fix, invariants) = inferred.split_last().unwrap();
    assert_eq!(fix, "fix!(x);");

    let cached = run(&[]);
    assert!(cached.solved().is_empty(), "{cached}");
    assert_eq!(lines(&cached), inferred);
    assert_eq!(lines(&run(&["--seed", "5", "--jobs", "1"])), inferred);
    assert!(lines(&scratch.verify(&[]).expect(0)).is_empty());
    assert!(scratch.run(&["--inferred"]).expect(0).stdout.contains(&invariants[0]));

    let pasted = SOURCE
        .replace("while left", &format!("{} while left", invariants.concat()))
        .replace("= 7 };", &format!("= 7 }}; {fix}"));
    scratch.write("src/lib.rs", format!("{PRELUDE}{pasted}"));
    assert!(lines(&run(&[])).is_empty());
}
