//! `--explain`: a page for each kind of error, whose two examples the tests verify, and one for
//! each shape.

use std::io::Write;

use crate::verdict::Kind;

/// The name of each shape, with the ghost maps and local conditions that it stands for.
pub const SHAPES: &[(&str, &str)] = &[
    ("list", include_str!("list.md")),
    ("ring", include_str!("ring.md")),
    ("tree", include_str!("tree.md")),
    ("forest", include_str!("forest.md")),
];

#[derive(Clone, Copy, Debug)]
pub enum Topic {
    Error(Kind),
    /// One of the pages of [`SHAPES`].
    Shape(&'static str),
}

pub fn print(topic: Topic) {
    let text = match topic {
        Topic::Error(kind) => format!("{}: {}\n\n{}", kind.code(), kind.title(), page(kind)),
        Topic::Shape(page) => page.to_owned(),
    };
    // A reader who closes the pipe has seen enough.
    let _ = write!(std::io::stdout(), "{text}");
}

fn page(kind: Kind) -> &'static str {
    match kind {
        Kind::Broken => include_str!("IDS01.md"),
        Kind::LocalCondition => include_str!("IDS02.md"),
        Kind::Postcondition => include_str!("IDS03.md"),
        Kind::Precondition => include_str!("IDS04.md"),
        Kind::LoopInvariant => include_str!("IDS05.md"),
        Kind::Owner => include_str!("IDS06.md"),
        Kind::Modifies => include_str!("IDS07.md"),
        Kind::Dereference => include_str!("IDS08.md"),
        Kind::Overflow => include_str!("IDS09.md"),
        Kind::Division => include_str!("IDS10.md"),
        Kind::Index => include_str!("IDS11.md"),
        Kind::Panic => include_str!("IDS12.md"),
        Kind::Aliasing => include_str!("IDS13.md"),
        Kind::Termination => include_str!("IDS14.md"),
        Kind::Check => include_str!("IDS15.md"),
        Kind::Impact => include_str!("IDS16.md"),
        Kind::Ownership => include_str!("IDS17.md"),
        Kind::Vacuity => include_str!("IDS18.md"),
        Kind::Exposure => include_str!("IDS19.md"),
        Kind::Annotation => include_str!("IDS20.md"),
        Kind::Unsupported => include_str!("IDS21.md"),
        Kind::Undecided => include_str!("IDS22.md"),
        Kind::Uninitialised => include_str!("IDS23.md"),
    }
}
