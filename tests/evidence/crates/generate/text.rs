//! The two texts of a crate. While it is written, each annotation stands between `«` and `»`.

use std::fmt::Display;

/// Marks text that only the verifier sees.
pub fn annotation(text: impl Display) -> String {
    format!("«{text}»")
}

/// An attribute that only the verifier sees, on a line of its own.
pub fn attribute(text: impl Display) -> String {
    annotation(format!("#[{text}]\n"))
}

/// The source with its annotations, and without.
pub fn render(items: &[String]) -> (String, String) {
    let marked = annotation("use ids_runtime::prelude::*;\n\n") + &items.join("\n\n");
    let pieces = || marked.split(['«', '»']);
    (indent(&pieces().collect::<String>()), pieces().step_by(2).collect())
}

fn indent(source: &str) -> String {
    let (mut text, mut depth) = (String::new(), 0);
    for line in source.lines() {
        text += &"    ".repeat(depth - usize::from(line.starts_with('}')));
        text += line;
        text.push('\n');
        depth = depth + line.matches('{').count() - line.matches('}').count();
    }
    text
}
