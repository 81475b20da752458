//! Finds unannotated code that uses a function which is for `#[fwyb]` callers only.
//!
//! The confirm pass marks such functions as deprecated, so rustc's own name resolution reports
//! every use, and no `#[allow]` can silence it. Only in what a derive macro writes is rustc silent.
//!
//! `#[fwyb]` marks each use in annotated code as its own work, and only those uses and imports are
//! excused. It also plants *canaries*: uses whose warnings show that warnings arrive at all, and
//! what the mark looks like.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use ids_syntax::record::{Position, RESTRICTED_NOTE, Subject};
use syn::spanned::Spanned;
use syn::visit::Visit;

use super::{Author, Compiler, Message, Request, Span, subject};
use crate::source::Loc;
use crate::types::evidence::Fact;
use crate::types::{FnId, parse_file};

/// A use of a restricted function by unannotated code.
pub struct Exposure {
    pub function: FnId,
    /// The index of the crate that uses it.
    pub unit: usize,
    pub span: Span,
}

/// One use that rustc reported.
struct Use<'a> {
    subject: Subject,
    /// The index of the crate that it is in.
    unit: usize,
    span: &'a Span,
}

/// The exposures that the warnings of a clean pass show, or why those warnings cannot be trusted.
pub fn find(
    request: &Request,
    compiler: &impl Compiler,
    warnings: &[Message],
) -> Result<Vec<Exposure>, String> {
    let uses = uses(warnings)?;
    match silent_crate(request, &uses) {
        None => unexcused(request, compiler, &uses),
        Some(unit) => Err(format!(
            "a warning that was planted in `{}` did not come back from rustc, so uses of functions \
             for `#[fwyb]` callers only could go unseen\n\
             help: run without any `RUSTC_WRAPPER` or flag that hides or rewrites warnings",
            request.sources.units[unit].crate_name
        )),
    }
}

/// What the closing list says of each restricted function, given the build's crates of procedural
/// macros. Any macro can apply a derive, so the source files cannot show that none is used.
pub fn derive_door(macro_crates: &BTreeSet<String>) -> Option<String> {
    let first = macro_crates.first()?;
    let others = if macro_crates.len() > 1 { " or another crate" } else { "" };
    Some(format!("a derive macro of `{first}`{others} could call it unseen"))
}

/// The warnings that carry the note. One that cannot be understood is a fault.
fn uses<'a>(warnings: &'a [Message]) -> Result<Vec<Use<'a>>, String> {
    let read = |warning: &'a Message| {
        let understood = || {
            warning.code.as_ref().filter(|code| *code == "deprecated")?;
            Some(Use {
                subject: Subject::of(&warning.text)?,
                unit: warning.unit?,
                span: warning.spans.first()?,
            })
        };
        understood().ok_or_else(|| format!("cannot place rustc's warning \"{}\"", warning.text))
    };
    warnings.iter().filter(|each| each.text.contains(RESTRICTED_NOTE)).map(read).collect()
}

/// A crate with restricted functions whose canaries did not come back as they were planted.
fn silent_crate(request: &Request, uses: &[Use]) -> Option<usize> {
    let marks = marks(uses);
    let is_heard = |unit: usize, subject: Subject| {
        let mut canaries = uses.iter().filter(|it| it.unit == unit && it.subject == subject);
        canaries.any(|it| it.is_marked(&marks) == (subject == Subject::MarkedCanary))
    };
    // A function that a derive macro wrote has no plain canary. The closing list has that door.
    let may_be_derived = request.has_foreign_macros;
    let units: BTreeSet<usize> =
        request.restricted.iter().map(|id| request.program.function(*id).scope.unit).collect();
    units.into_iter().find(|&unit| {
        !is_heard(unit, Subject::MarkedCanary)
            || !is_heard(unit, Subject::PlainCanary) && !may_be_derived
    })
}

/// The uses that are neither imports nor covered by the proof of annotated code.
fn unexcused(
    request: &Request,
    compiler: &impl Compiler,
    uses: &[Use],
) -> Result<Vec<Exposure>, String> {
    let (program, marks) = (request.program, marks(uses));
    let subjects: Vec<(Subject, FnId)> =
        request.restricted.iter().map(|&id| (subject(program, request.sources, id), id)).collect();
    let mut imports = HashMap::new();
    let mut found = Vec::new();
    for each @ &Use { subject, unit, span } in uses {
        if !matches!(subject, Subject::Function { .. }) {
            continue;
        }
        let is_proved = !each.is_unannotated_call(request, compiler) && !each.is_unread(request);
        if each.is_marked(&marks) && is_proved {
            continue;
        }
        let imports = imports
            .entry((unit, &span.file))
            .or_insert_with(|| imports_of(&compiler.file(unit, &span.file)));
        if imports.iter().any(|import| import.contains(&span.start)) {
            continue;
        }
        // Two crates can share a file. Then a use means the crate's own copy of the function.
        let meant = subjects.iter().filter(|(it, _)| *it == subject).map(|(_, id)| *id);
        let (own, others): (Vec<_>, Vec<_>) =
            meant.partition(|id| program.function(*id).scope.unit == unit);
        let culprits = if own.is_empty() { others } else { own };
        if culprits.is_empty() {
            let (file, line) = (&span.file, span.start.line);
            return Err(format!("cannot tell which function is used at {file}:{line}"));
        }
        let exposure = |function| Exposure { function, unit, span: span.clone() };
        found.extend(culprits.into_iter().map(exposure));
    }
    Ok(found)
}

impl Use<'_> {
    fn is_marked(&self, marks: &[&Author]) -> bool {
        self.span.author.as_ref().is_some_and(|author| marks.contains(&author))
    }

    /// Whether it stands in an expression that the verifier did not read.
    fn is_unread(&self, Request { program, sources, .. }: &Request) -> bool {
        let facts = program.functions.iter().flat_map(|function| &function.evidence);
        // The tokens of an item that a macro makes can come from all over the file.
        let tokens = facts.filter_map(Fact::unread_place).flat_map(|loc| loc.first..=loc.last);
        let mut places = tokens.map(|token| sources.place(Loc { first: token, last: token }));
        places.any(|place| place.file == self.span.file && place.start == self.span.start)
    }

    /// Whether this is a call that the verifier took for one of unannotated code. That happens
    /// where a macro hides an import. No proof then covers the call, though annotated code makes it.
    fn is_unannotated_call(&self, request: &Request, compiler: &impl Compiler) -> bool {
        request.unannotated_calls.iter().any(|call| {
            let (place, callee) = (request.sources.place(call.loc), &call.detail);
            let last = callee.rsplit([':', '.']).next().unwrap_or(callee).trim_start_matches("r#");
            place.file == self.span.file
                && (place.start..place.end).contains(&self.span.start)
                && compiler.snippet(self.unit, self.span).trim_start_matches("r#") == last
        })
    }
}

/// `#[fwyb]`, as rustc describes it.
fn marks<'a>(uses: &[Use<'a>]) -> Vec<&'a Author> {
    let canaries = uses.iter().filter(|each| each.subject == Subject::MarkedCanary);
    let mut marks: Vec<_> = canaries.filter_map(|each| each.span.author.as_ref()).collect();
    marks.dedup();
    marks
}

/// The extents of a file's `use` items. An import that is missed only counts as a use.
fn imports_of(text: &str) -> Vec<Range<Position>> {
    struct Imports(Vec<Range<Position>>);
    impl Visit<'_> for Imports {
        fn visit_item_use(&mut self, item: &syn::ItemUse) {
            let at = |at: proc_macro2::LineColumn| Position {
                line: at.line as u32,
                column: at.column as u32,
            };
            self.0.push(at(item.use_token.span().start())..at(item.semi_token.span().end()));
        }
    }
    let mut imports = Imports(Vec::new());
    if let Ok(syntax) = parse_file(text) {
        imports.visit_file(&syntax);
    }
    imports.0
}
