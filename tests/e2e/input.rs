//! However a file is saved and wherever it lies, verdicts are the same and errors are in place.

use crate::harness::{PRELUDE, Scratch, bad, good, primary_spans, text};

#[test]
fn marks_line_endings_tabs_other_scripts_and_spaces_in_paths_change_nothing() {
    let plain = format!("{PRELUDE}{}{}", good("fine", 1), bad("wrong"));
    let foreign =
        plain.replace("    n + 1", "    /* 大きさ 🦀 */ n + 1").replace("fine", "größe_fine");
    let variants = [
        ("plain", plain.clone()),
        ("marked", format!("\u{feff}{plain}")),
        ("marked_one_line", format!("\u{feff}{}", plain.replace('\n', " "))),
        ("crlf", plain.replace('\n', "\r\n")),
        ("tabs", plain.replace("    ", "\t")),
        ("foreign", foreign.clone()),
        ("all", format!("\u{feff}{}", foreign.replace('\n', "\r\n").replace("    ", "\t"))),
    ];
    let scratch = Scratch::new("input with spaces");
    let mut root = String::new();
    for (name, source) in &variants {
        root += &format!("#[path = \"ä b/{name} #1.rs\"] mod {name};\n");
        scratch.write(&format!("src/ä b/{name} #1.rs"), source);
    }
    scratch.write("src/lib.rs", root);
    let outcome = scratch.verify(&[]).expect(1);
    assert_eq!(outcome.statuses().len(), 2 * variants.len());
    for (item, status) in outcome.statuses() {
        assert_eq!(status, if item.ends_with("fine") { "verified" } else { "failed" }, "{item}");
    }

    let errors = outcome.errors();
    for (name, source) in &variants {
        let is_here = |error: &&_| {
            primary_spans(error)
                .any(|span| text(&span["file_name"]).ends_with(&format!("b/{name} #1.rs")))
        };
        let error = errors.iter().find(is_here).unwrap();
        let span = primary_spans(error).next().unwrap();
        let number = |key: &str| span[key].as_u64().unwrap() as usize;
        assert_eq!(number("byte_start"), source.rfind("n + 1").unwrap(), "{name}");
        assert_eq!(&source[number("byte_start")..number("byte_end")], "n + 1", "{name}");
        let line =
            source.trim_start_matches('\u{feff}').lines().nth(number("line_start") - 1).unwrap();
        assert_eq!(span["text"][0]["text"], line);
        assert!(
            line.chars().skip(number("column_start") - 1).collect::<String>().starts_with("n + 1")
        );

        let rendered = text(&error["rendered"]);
        let lines: Vec<&str> = rendered.lines().collect();
        let marks = lines.iter().position(|line| line.contains("^^^^^")).unwrap();
        let before = &lines[marks - 1][..lines[marks - 1].rfind("n + 1").unwrap()];
        // Each character beyond ASCII on that line is two columns wide.
        let width: usize = before.chars().map(|char| if char.is_ascii() { 1 } else { 2 }).sum();
        assert_eq!(lines[marks].find('^'), Some(width), "{rendered}");
    }
}

#[test]
fn an_import_in_a_file_too_deep_to_read_is_not_passed_over() {
    let root = "#[intrinsic] const LIMIT: u8 = 9;
        mod other { #[ids_runtime::prelude::intrinsic] pub const LIMIT: u8 = 1; }
        mod deep;";
    let scratch = Scratch::library("unread_imports", &format!("{PRELUDE}{root}"));
    let deep = format!("fn deep() -> u8 {{ {}1{} }}", "(".repeat(210), ")".repeat(210));
    let nine = "use crate::other::LIMIT; #[fwyb] #[ensures(result == LIMIT)] fn nine() -> u8 { 9 }";
    scratch.write("src/deep.rs", format!("{PRELUDE}{deep}{nine}{}", good("other", 1)));
    let outcome = scratch.verify(&[]).expect(1);
    assert_eq!([outcome.status("nine"), outcome.status("other")], ["failed", "verified"]);
}
