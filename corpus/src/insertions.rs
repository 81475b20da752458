//! What we add to a crate: text, and the place of each piece. None of the crate's own text is in it.
//!
//! ```text
//! @@ src/lib.rs:12:5
//! #[cfg_attr(ids, fwyb)]
//! ```
//!
//! The place is that of the token which follows, by line and by column in bytes, both from one.

use std::collections::BTreeMap;
use std::fmt::Write;

use anyhow::{Context, Result, bail, ensure};

use crate::erase::{own_tokens, pieces};

/// For each file's path within the crate, the text to put before each line and column.
#[derive(Default, PartialEq)]
pub struct Insertions(BTreeMap<String, BTreeMap<(usize, usize), String>>);

const MARK: &str = "@@ ";
/// An annotation line that is longer counts as several.
const COLUMNS: usize = 100;
/// These only say what to verify, and are not counted as annotations.
const MARKERS: [&str; 7] =
    ["intrinsic", "intrinsic(node)", "fwyb", "fwyb(inline)", "payload", "arena", "link"];

impl Insertions {
    pub fn parse(text: &str) -> Result<Insertions> {
        let mut parsed = Insertions::default();
        for entry in format!("\n{text}").split(&format!("\n{MARK}")).skip(1) {
            let (place, inserted) = entry.split_once('\n').unwrap_or((entry, ""));
            let [file, line, column] = place.split(':').collect::<Vec<&str>>()[..] else {
                bail!("`{place}` is not FILE:LINE:COLUMN");
            };
            let number = |text: &str| text.parse().with_context(|| format!("in `{place}`"));
            let places = parsed.0.entry(file.to_owned()).or_default();
            places.insert((number(line)?, number(column)?), inserted.trim_end().to_owned());
        }
        Ok(parsed)
    }

    pub fn print(&self) -> String {
        let mut text = String::new();
        for (file, places) in &self.0 {
            for ((line, column), inserted) in places {
                _ = writeln!(text, "{MARK}{file}:{line}:{column}\n{inserted}");
            }
        }
        text
    }

    pub fn files(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// Notes what `annotated` has beyond `original`, which must be annotations only.
    pub fn add_file(&mut self, file: &str, original: &str, annotated: &str) -> Result<()> {
        let mut theirs = pieces(original)?.into_iter().map(|piece| piece.bytes);
        let mut pending: Vec<String> = Vec::new();
        for piece in pieces(annotated)? {
            let (line, column) = place_of(annotated, piece.bytes.start);
            let text = &annotated[piece.bytes];
            if piece.is_annotation {
                let margin = format!("\n{}", " ".repeat(column - 1));
                pending.push(text.replace(&margin, "\n"));
                continue;
            }
            let Some(token) = theirs.next().filter(|bytes| original[bytes.clone()] == *text) else {
                bail!(
                    "{file}:{line}:{column}: `{text}` is neither an annotation nor the next token"
                );
            };
            if !pending.is_empty() {
                let places = self.0.entry(file.to_owned()).or_default();
                places.insert(place_of(original, token.start), pending.join("\n"));
                pending.clear();
            }
        }
        ensure!(theirs.next().is_none(), "{file}: its last tokens are missing");
        ensure!(pending.is_empty(), "{file}: an annotation must stand before some token");
        Ok(())
    }

    /// The annotated text of a file. Erasing its annotations is checked to give the original.
    pub fn apply(&self, file: &str, original: &str) -> Result<String> {
        let mut lines = Vec::from_iter(original.split_inclusive('\n').map(str::to_owned));
        for (&(line, column), inserted) in self.0.get(file).into_iter().flatten().rev() {
            let at = column.wrapping_sub(1);
            let text = lines.get_mut(line.wrapping_sub(1)).filter(|it| it.is_char_boundary(at));
            let text =
                text.with_context(|| format!("{file}:{line}:{column} is not in the file"))?;
            let margin = format!("\n{}", " ".repeat(at));
            text.insert_str(at, &(inserted.replace('\n', &margin) + &margin));
        }
        let annotated = lines.concat();
        let is_erased = own_tokens(&annotated)? == own_tokens(original)?;
        ensure!(is_erased, "{file}: erasing the annotations does not give the crate's tokens");
        Ok(annotated)
    }

    /// The lines that are more than a marker or an import.
    pub fn annotation_lines(&self) -> usize {
        let is_marker = |line: &str| {
            let inside = line.strip_prefix("#[cfg_attr(ids, ").and_then(|it| it.strip_suffix(")]"));
            inside.is_some_and(|it| MARKERS.contains(&it))
                || line == "#[cfg(ids)]"
                || line.contains("ids_runtime")
        };
        let lines = self.0.values().flat_map(BTreeMap::values).flat_map(|text| text.lines());
        lines.filter(|line| !is_marker(line)).map(|line| line.len().div_ceil(COLUMNS)).sum()
    }
}

fn place_of(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..offset];
    (before.matches('\n').count() + 1, offset - before.rfind('\n').map_or(0, |at| at + 1) + 1)
}

#[cfg(test)]
mod tests {
    use super::Insertions;

    const ORIGINAL: &str = "impl S {\n    fn secret() { loop {} }\n}\n";
    const ANNOTATED: &str = "impl S {
    #[cfg_attr(ids, fwyb)]
    #[cfg_attr(ids, ensures(a
        && b))]
    fn secret() { #[cfg_attr(ids, invariant(c))]
                  loop {} }
}
";

    #[test]
    fn what_is_saved_has_none_of_the_crate_and_restores_the_annotations() {
        let mut saved = Insertions::default();
        saved.add_file("src/lib.rs", ORIGINAL, ANNOTATED).unwrap();
        let text = saved.print();
        assert!(!text.contains("secret") && text.starts_with("@@ src/lib.rs:2:5\n"), "{text}");
        let read = Insertions::parse(&text).unwrap();
        assert_eq!(read.apply("src/lib.rs", ORIGINAL).unwrap(), ANNOTATED);
        assert_eq!(read.annotation_lines(), 3);
    }

    #[test]
    fn a_last_ghost_parameter_brings_its_comma() {
        let (original, mut saved) = ("fn f(a: u8) {}", Insertions::default());
        let annotated = "fn f(a: u8, #[cfg(ids)] #[ghost] b: Map<u8, u8>) {}";
        saved.add_file("lib.rs", original, annotated).unwrap();
        assert!(saved.apply("lib.rs", original).unwrap().contains("u8, #[cfg(ids)] #[ghost] b"));
        assert!(saved.add_file("lib.rs", original, "fn f(a: u8, #[cfg(ids)] b: u8) {}").is_err());
    }

    #[test]
    fn a_change_of_the_code_is_refused_both_ways() {
        let changed = ANNOTATED.replace("loop {}", "loop { break }");
        let error = Insertions::default().add_file("lib.rs", ORIGINAL, &changed).unwrap_err();
        assert!(error.to_string().starts_with("lib.rs:6:26: `break`"), "{error}");
        for text in ["@@ lib.rs:2:19\nreturn;", "@@ lib.rs:9:1\n#[cfg_attr(ids, fwyb)]"] {
            assert!(Insertions::parse(text).unwrap().apply("lib.rs", ORIGINAL).is_err(), "{text}");
        }
    }
}
