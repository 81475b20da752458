//! What crates really do: a batch is compiled by plain rustc, one module each, and run.

use std::process::Command;

use super::generate::ALLOWED;
use crate::harness::{Outcome, Scratch};

#[derive(Clone, Debug, PartialEq)]
pub enum Behaviour {
    /// With rustc's first error.
    DoesNotCompile(String),
    Fine,
    /// No proof says that it would, unless each loop has a measure.
    NeverReturns,
    /// A panic that `may_panic` does not allow, or a crash, which includes any misuse of the heap.
    GoesWrong(String),
}

/// Runs the `client` of each of these sources, which have no annotations.
pub fn observe(scratch: &Scratch, sources: &[&str]) -> Vec<Behaviour> {
    let mut behaviours = vec![Behaviour::Fine; sources.len()];
    for (index, source) in sources.iter().enumerate() {
        scratch.write(&format!("native/crate_{index}.rs"), source);
    }
    let mut left: Vec<usize> = (0..sources.len()).collect();
    // An error of one phase can hide those of a later one.
    loop {
        let compiled = compile(scratch, &left);
        if compiled.code == 0 {
            break;
        }
        let count = left.len();
        left.retain(|&index| {
            let file = format!("crate_{index}.rs:");
            let error = compiled.stderr.lines().find(|line| line.starts_with(&file));
            error
                .inspect(|it| behaviours[index] = Behaviour::DoesNotCompile(it.to_string()))
                .is_none()
        });
        assert!(left.len() < count, "{compiled}");
    }
    // The shell keeps the crashes from leaving core dumps.
    let mut driver = Command::new("sh");
    driver.args(["-c", "ulimit -c 0; exec ./main"]).current_dir(scratch.root.join("native"));
    let ran = Outcome::from(driver.output().unwrap()).expect(0);
    assert_eq!(ran.stdout.lines().count(), left.len(), "{ran}");
    for (index, line) in left.into_iter().zip(ran.stdout.lines()).filter(|(_, line)| *line != "ok")
    {
        behaviours[index] = match line {
            "no end" => Behaviour::NeverReturns,
            fault => Behaviour::GoesWrong(fault.to_owned()),
        };
    }
    behaviours
}

fn compile(scratch: &Scratch, indices: &[usize]) -> Outcome {
    let modules: String = indices.iter().map(|index| format!("mod crate_{index};\n")).collect();
    let clients: String = indices.iter().map(|index| format!("crate_{index}::client, ")).collect();
    let constants =
        format!("const ALLOWED: &str = {ALLOWED:?};\nconst CLIENTS: &[fn()] = &[{clients}];");
    scratch.write("native/main.rs", format!("{}{modules}{constants}", include_str!("driver.txt")));
    let mut rustc = Command::new("rustc");
    rustc.args(["main.rs", "--edition=2024", "--cap-lints=allow", "--error-format=short"]);
    rustc.args(["-Ccodegen-units=1", "-Cstrip=debuginfo"]);
    rustc.current_dir(scratch.root.join("native")).output().unwrap().into()
}

/// Finding nothing means something only if each sort of fault would be seen. A read whose value
/// is never used is not: rustc leaves it out.
#[test]
fn each_fault_is_seen() {
    let allowed = format!("_ = std::panic::catch_unwind(|| panic!({ALLOWED:?}))");
    let cases = [
        ("assert!(*p == 1); drop(Box::from_raw(p))", "Fine"),
        (&allowed, "Fine"),
        ("assert!(*p == 2)", "GoesWrong"),
        ("drop(Box::from_raw(p)); std::hint::black_box(*p)", "GoesWrong"),
        ("drop(Box::from_raw(p)); *p = 2", "GoesWrong"),
        ("drop(Box::from_raw(p)); drop(Box::from_raw(p))", "GoesWrong"),
        ("std::hint::black_box(*p.add(1))", "GoesWrong"),
        ("loop { std::hint::black_box(Box::new(1)); }", "NeverReturns"),
        ("let read: bool = *p", "DoesNotCompile"),
    ];
    let sources = cases.map(|(code, _)| {
        format!("pub fn client() {{ let p = Box::into_raw(Box::new(1)); unsafe {{ {code}; }} }}")
    });
    let seen = observe(&Scratch::new("crates_faults"), &sources.each_ref().map(String::as_str));
    for ((code, expected), seen) in cases.iter().zip(seen) {
        assert!(format!("{seen:?}").starts_with(expected), "`{code}`: {seen:?}");
    }
}
