//! The examples of `--explain` do what their pages say.

use crate::harness::{PRELUDE, Scratch, primary_spans, text};

/// The page whose examples need a low limit.
const UNDECIDED: &str = "IDS22";

#[test]
fn each_failing_example_has_its_code_and_each_mended_one_verifies() {
    let scratch = Scratch::new("explain");
    // The error for an unknown code lists them all.
    let listing = scratch.run(&["--explain", "none"]).expect(2).stderr;
    let codes: Vec<&str> =
        listing.split_whitespace().filter(|word| word.starts_with("IDS")).collect();
    assert!(codes.contains(&UNDECIDED));
    let mut root = String::new();
    for code in &codes {
        let page = scratch.run(&["--explain", code]).expect(0).stdout;
        let examples: Vec<&str> =
            page.split("```rust\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
        assert_eq!(examples.len(), 2, "{page}");
        for (role, example) in ["failing", "mended"].iter().zip(examples) {
            root += &format!("mod {code}_{role};\n");
            scratch.write(&format!("src/{code}_{role}.rs"), format!("{PRELUDE}{example}"));
        }
    }
    scratch.write("src/lib.rs", root);

    let usual: Vec<&str> = codes.iter().copied().filter(|code| *code != UNDECIDED).collect();
    let outcomes = [
        scratch.verify(&usual).expect(1),
        scratch.verify(&[UNDECIDED, "--limit", "100000"]).expect(3),
    ];
    let errors: Vec<_> = outcomes.iter().flat_map(|outcome| outcome.errors()).collect();
    let items: Vec<_> = outcomes.iter().flat_map(|outcome| outcome.items()).collect();
    let mut faults = Vec::new();
    for code in codes {
        for (role, expected) in [("failing", vec![code]), ("mended", vec![])] {
            let module = format!("{code}_{role}");
            let here = errors.iter().filter(|error| {
                primary_spans(error).any(|span| text(&span["file_name"]).contains(&module))
            });
            let mut found: Vec<String> =
                here.clone().map(|error| text(&error["code"]["code"])).collect();
            found.dedup();
            if found != expected || !items.iter().any(|item| item.contains(&module)) {
                let rendered: String = here.map(|error| text(&error["rendered"])).collect();
                faults.push(format!("{module} has the errors {found:?}\n{rendered}"));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
