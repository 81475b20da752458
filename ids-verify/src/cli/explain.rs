//! `--explain`: a page for each kind of error, whose two examples the tests verify.

use std::io::Write;

use crate::verdict::Kind;

/// The page of a kind starts with a heading that holds its code.
const PAGES: &str = include_str!("explain.md");

pub fn print(kind: Kind) {
    let page = PAGES.split("\n## ").find_map(|page| page.strip_prefix(kind.code()));
    let page = page.expect("each kind has a page").trim();
    // A reader who closes the pipe has seen enough.
    let _ = writeln!(std::io::stdout(), "{}: {}\n\n{page}", kind.code(), kind.title());
}
