//! From rustc's lines and columns to bytes of the file as it is on disk.
//!
//! rustc counts characters, after it has dropped a byte-order mark. Editors apply suggestions by
//! byte offsets, which include the mark and every carriage return.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use ids_syntax::record::Position;

use crate::collect::Collected;
use crate::source::Loc;

/// Maps a `Loc` to its file and its position, and keeps the files that it has read.
pub struct Files<'a> {
    pub collected: &'a Collected,
    known: RefCell<HashMap<(usize, String), Rc<File>>>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct File {
    pub name: String,
    /// Without the byte-order mark. Empty if the file cannot be read.
    pub text: String,
    /// The length of the byte-order mark.
    pub skipped: usize,
    line_starts: Vec<usize>,
}

/// A range in a file.
#[derive(Clone, Debug)]
pub struct Site {
    pub file: Rc<File>,
    pub start: Position,
    pub end: Position,
}

impl<'a> Files<'a> {
    pub fn new(collected: &'a Collected) -> Files<'a> {
        Files { collected, known: RefCell::default() }
    }

    pub fn site(&self, loc: Loc) -> Site {
        let place = self.collected.sources.place(loc);
        Site { file: self.file(place.unit, place.file), start: place.start, end: place.end }
    }

    /// The file that rustc called `name` while it compiled the crate of this index.
    pub fn file(&self, index: usize, name: &str) -> Rc<File> {
        let load = || {
            let mut collected =
                self.collected.sources.units.get(index).into_iter().flat_map(|unit| &unit.files);
            // Tokens can also come from a macro of another crate.
            let text = collected.find(|(each, _)| each == name).map(|(_, text)| text.clone());
            let read = || std::fs::read_to_string(self.collected.crates[index].path_of(name)).ok();
            Rc::new(File::new(name, &text.or_else(read).unwrap_or_default()))
        };
        self.known.borrow_mut().entry((index, name.to_owned())).or_insert_with(load).clone()
    }
}

impl File {
    pub fn new(name: &str, contents: &str) -> File {
        let text = contents.strip_prefix('\u{feff}').unwrap_or(contents);
        let later_starts = text.match_indices('\n').map(|(offset, _)| offset + 1);
        File {
            name: name.to_owned(),
            text: text.to_owned(),
            skipped: contents.len() - text.len(),
            line_starts: std::iter::once(0).chain(later_starts).collect(),
        }
    }

    /// A line without its ending. Lines count from 1.
    pub fn line(&self, number: u32) -> &str {
        self.text[self.line_start(number)..].lines().next().unwrap_or_default()
    }

    /// The offset into `text` of a position, or of the end of its line if it is past that.
    pub fn offset(&self, position: Position) -> usize {
        let line = self.line(position.line);
        let within = line.char_indices().nth(position.column as usize);
        self.line_start(position.line) + within.map_or(line.len(), |(offset, _)| offset)
    }

    fn line_start(&self, number: u32) -> usize {
        let start = self.line_starts.get(number.saturating_sub(1) as usize);
        start.copied().unwrap_or(self.text.len())
    }
}

impl Site {
    /// Offsets into the file's `text`.
    pub fn range(&self) -> Range<usize> {
        let start = self.file.offset(self.start);
        start..self.file.offset(self.end).max(start)
    }

    /// `src/lib.rs:12`.
    pub fn file_and_line(&self) -> String {
        format!("{}:{}", self.file.name, self.start.line)
    }

    /// Where to insert what, so that `line` stands before or after this site. It gets a line of
    /// its own, with the site's indentation and line ending, unless other code is in the way.
    pub fn insertion(&self, line: &str, before: bool) -> (Site, String) {
        let file = &self.file;
        let first = file.line(self.start.line);
        let indent = &first[..first.len() - first.trim_start().len()];
        let ending = if file.text.contains("\r\n") { "\r\n" } else { "\n" };
        let own_line =
            |number| (Position { line: number, column: 0 }, format!("{indent}{line}{ending}"));
        let rest = file.text[self.range().end..].split_once('\n').map(|(rest, _)| rest.trim());
        let (at, text) = match before {
            true if indent.chars().count() == self.start.column as usize => {
                own_line(self.start.line)
            }
            true => (self.start, format!("{line} ")),
            false if rest.is_some_and(|rest| rest.is_empty() || rest.starts_with("//")) => {
                own_line(self.end.line + 1)
            }
            false => (self.end, format!(" {line}")),
        };
        (Site { file: file.clone(), start: at, end: at }, text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn inserted(contents: &str, line: u32, columns: Range<u32>, before: bool) -> String {
        let at = |column| Position { line, column };
        let file = Rc::new(File::new("f", contents));
        let anchor = Site { file, start: at(columns.start), end: at(columns.end) };
        let (site, text) = anchor.insertion("fix!(x);", before);
        let mut contents = contents.to_owned();
        contents.insert_str(site.range().start + site.file.skipped, &text);
        contents
    }

    #[test]
    fn an_inserted_line_keeps_the_mark_the_indentation_and_the_line_endings() {
        let text = "\u{feff}\tgröße(); // ü\r\n}\r\n";
        assert_eq!(
            inserted(text, 1, 1..9, false),
            "\u{feff}\tgröße(); // ü\r\n\tfix!(x);\r\n}\r\n"
        );
        assert_eq!(inserted(text, 1, 1..9, true), "\u{feff}\tfix!(x);\r\n\tgröße(); // ü\r\n}\r\n");
    }

    #[test]
    fn an_insertion_stays_inside_a_block_on_one_line() {
        assert_eq!(inserted("{ é(); }\n", 1, 2..6, false), "{ é(); fix!(x); }\n");
        assert_eq!(inserted("{ é(); }\n", 1, 2..6, true), "{ fix!(x); é(); }\n");
    }
}
