//! An error or a warning in rustc's style, as text and as JSON.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Patch, Renderer, Snippet};
use serde_json::{Value, json};

use super::heap;
use super::site::{Files, Site};
use crate::verdict::{Counterexample, Kind, Problem};

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub kind: Option<Kind>,
    /// Whether it leaves the status of its item and the exit code as they are.
    pub is_warning: bool,
    pub message: String,
    pub site: Site,
    pub labels: Vec<(Site, String)>,
    pub notes: Vec<String>,
    pub helps: Vec<String>,
    pub edit: Option<Edit>,
    pub witness: Option<Witness>,
}

/// Text to insert.
#[derive(Clone, Debug)]
pub struct Edit {
    pub message: String,
    pub site: Site,
    pub text: String,
}

/// A counterexample, with the lines of its path.
#[derive(Clone, Debug)]
pub struct Witness {
    pub counterexample: Box<Counterexample>,
    pub path: Vec<(u32, String)>,
}

impl Diagnostic {
    pub fn new(kind: Option<Kind>, site: Site, message: String) -> Diagnostic {
        let (labels, notes, helps) = Default::default();
        Diagnostic {
            kind,
            is_warning: false,
            message,
            site,
            labels,
            notes,
            helps,
            edit: None,
            witness: None,
        }
    }

    pub fn of(problem: Problem, files: &Files) -> Diagnostic {
        let edit = problem.suggestion.map(|suggestion| {
            let anchor = files.site(suggestion.anchor);
            let (site, text) = anchor.insertion(&suggestion.line, suggestion.before);
            let caveat = if suggestion.is_tried { "" } else { " (not tried)" };
            Edit { message: suggestion.message + caveat, site, text }
        });
        let witness = problem.counterexample.map(|mut counterexample| {
            if let Some(clause) = counterexample.clause_loc {
                counterexample.clause = files.collected.sources.text(clause);
            }
            let steps = counterexample.path.iter();
            let path =
                steps.map(|(loc, step)| (files.site(*loc).start.line, step.clone())).collect();
            Witness { counterexample, path }
        });
        Diagnostic {
            kind: Some(problem.kind),
            is_warning: false,
            message: problem.message,
            site: files.site(problem.loc),
            labels: problem.labels.into_iter().map(|(loc, text)| (files.site(loc), text)).collect(),
            notes: problem.notes,
            helps: problem.helps.into_iter().filter(|help| !help.is_empty()).collect(),
            edit,
            witness,
        }
    }

    pub fn render(&self, renderer: &Renderer) -> String {
        let level = if self.is_warning { Level::WARNING } else { Level::ERROR };
        let mut title = level.primary_title(&self.message);
        if let Some(kind) = self.kind {
            title = title.id(kind.code());
        }
        let mut group = Group::with_title(title);
        let mut marks = vec![(&self.site, AnnotationKind::Primary.span(self.site.range()))];
        for (site, text) in &self.labels {
            marks.push((site, AnnotationKind::Context.span(site.range()).label(text)));
        }
        while let Some(&(first, _)) = marks.first() {
            let file = &first.file;
            let here: Vec<_> = marks.extract_if(.., |(site, _)| site.file == *file).collect();
            group = if file.text.is_empty() {
                let origin = Origin::path(&file.name).line(first.start.line as usize);
                group.element(origin.char_column(first.start.column as usize + 1))
            } else {
                let snippet = Snippet::source(&file.text).path(&file.name);
                group.element(snippet.annotations(here.into_iter().map(|(_, mark)| mark)))
            };
        }
        group = group.elements(self.all_notes().map(|note| Level::NOTE.message(note)));
        group = group.elements(self.helps.iter().map(|help| Level::HELP.message(help)));
        let mut groups = vec![group];
        if let Some(Edit { message, site, text }) = &self.edit {
            let snippet = Snippet::source(&site.file.text).path(&site.file.name);
            let patch = Patch::new(site.range(), text.replace('\r', ""));
            groups.push(Level::HELP.secondary_title(message).element(snippet.patch(patch)));
        }
        renderer.render(&groups) + "\n"
    }

    /// The `message` of a `compiler-message`.
    pub fn json(&self, renderer: &Renderer) -> Value {
        let mut spans = vec![span(&self.site, true, None, None)];
        spans.extend(self.labels.iter().map(|(site, text)| span(site, false, Some(text), None)));
        let mut children: Vec<_> =
            self.all_notes().map(|note| child("note", &note, None)).collect();
        children.extend(self.helps.iter().map(|help| child("help", help, None)));
        if let Some(Edit { message, site, text }) = &self.edit {
            children.push(child("help", message, Some(span(site, true, None, Some(text)))));
        }
        json!({
            "$message_type": "diagnostic",
            "message": self.message,
            "code": self.kind.map(|kind| json!({ "code": kind.code(), "explanation": null })),
            "level": if self.is_warning { "warning" } else { "error" },
            "spans": spans,
            "children": children,
            "rendered": self.render(renderer) + "\n",
        })
    }

    fn all_notes(&self) -> impl Iterator<Item = String> {
        self.witness.iter().map(heap::describe).chain(self.notes.iter().cloned())
    }
}

fn child(level: &str, message: &str, span: Option<Value>) -> Value {
    let spans = Vec::from_iter(span);
    json!({ "message": message, "code": null, "level": level, "spans": spans, "children": [], "rendered": null })
}

fn span(site: &Site, is_primary: bool, label: Option<&str>, replacement: Option<&str>) -> Value {
    let Site { file, start, end } = site;
    let line = |number| {
        let text = file.line(number);
        let from = if number == start.line { start.column as usize } else { 0 };
        let to = if number == end.line { end.column as usize } else { text.chars().count() };
        json!({ "text": text, "highlight_start": from + 1, "highlight_end": to + 1 })
    };
    json!({
        "file_name": file.name,
        "byte_start": site.range().start + file.skipped,
        "byte_end": site.range().end + file.skipped,
        "line_start": start.line,
        "line_end": end.line,
        "column_start": start.column + 1,
        "column_end": end.column + 1,
        "is_primary": is_primary,
        "text": (start.line..=end.line).map(line).collect::<Vec<_>>(),
        "label": label,
        "suggested_replacement": replacement,
        "suggestion_applicability": replacement.map(|_| "MachineApplicable"),
        "expansion": null,
    })
}
