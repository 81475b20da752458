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

use cargo_metadata::diagnostic::DiagnosticSpan;
use ids_syntax::record::{Position, RESTRICTED_NOTE, Subject};
use syn::spanned::Spanned;
use syn::visit::Visit;

use super::Stop;
use super::confirmation::{places, position};
use super::run::Run;
use crate::collect::RustcMessage;
use crate::confirm;
use crate::engine::Origin;
use crate::report::{Diagnostic, File, Site};
use crate::types::{FnId, parse_file};
use crate::verdict::{Kind, PremiseKind};

/// One use that rustc reported.
pub struct Use<'a> {
    subject: Subject,
    /// The index of the crate that it is in.
    unit: usize,
    span: &'a DiagnosticSpan,
}

/// The warnings that carry the note. One that cannot be understood is a fault.
pub fn uses<'a>(run: &Run, warnings: &'a [RustcMessage]) -> Result<Vec<Use<'a>>, Stop> {
    let read = |warning: &'a RustcMessage| {
        let message = &warning.parsed.message;
        let understood = || {
            message.code.as_ref().filter(|code| code.code == "deprecated")?;
            Some(Use {
                subject: Subject::of(&message.message)?,
                unit: run.collected.crate_of(&warning.parsed)?,
                span: places(warning).next()?,
            })
        };
        let text = &message.message;
        understood().ok_or_else(|| Stop::Fault(format!("cannot place rustc's warning \"{text}\"")))
    };
    let has_note = |each: &&RustcMessage| each.parsed.message.message.contains(RESTRICTED_NOTE);
    warnings.iter().filter(has_note).map(read).collect()
}

/// A crate with restricted functions whose canaries did not come back as they were planted.
pub fn silent_crate(run: &Run, restricted: &BTreeSet<FnId>, uses: &[Use]) -> Option<usize> {
    let marks = marks(uses);
    let is_heard = |unit: usize, subject: Subject| {
        let mut canaries = uses.iter().filter(|it| it.unit == unit && it.subject == subject);
        canaries.any(|it| it.is_marked(&marks) == (subject == Subject::MarkedCanary))
    };
    // A function that a derive macro wrote has no plain canary. The closing list has that door.
    let may_be_derived = !run.collected.macro_crates.is_empty();
    let units: BTreeSet<usize> =
        restricted.iter().map(|id| run.program.function(*id).scope.unit).collect();
    units.into_iter().find(|&unit| {
        !is_heard(unit, Subject::MarkedCanary)
            || !is_heard(unit, Subject::PlainCanary) && !may_be_derived
    })
}

/// An error for each use by unannotated code, with the function that is used.
pub fn find(
    run: &Run,
    restricted: &BTreeSet<FnId>,
    uses: &[Use],
) -> Result<Vec<(Origin, Diagnostic)>, Stop> {
    let marks = marks(uses);
    let subject = |id: &FnId| (confirm::subject(run.program, &run.collected.sources, *id), *id);
    let subjects: Vec<(Subject, FnId)> = restricted.iter().map(subject).collect();
    let premises = run.items.iter().flat_map(|item| &item.premises);
    let unknown_calls = premises.filter(|premise| premise.kind == PremiseKind::UnannotatedCall);
    let unknown_calls: Vec<_> =
        unknown_calls.map(|call| (run.files.site(call.loc), call.detail.as_str())).collect();
    let mut imports = HashMap::new();
    let mut found = Vec::new();
    for each @ &Use { subject, unit, span } in uses {
        if !matches!(subject, Subject::Function { .. }) {
            continue;
        }
        let site = Site {
            file: run.files.file(unit, &span.file_name),
            start: position(span.line_start, span.column_start),
            end: position(span.line_end, span.column_end),
        };
        if each.is_marked(&marks) && !unknown_calls.iter().any(|call| is_at(call, &site)) {
            continue;
        }
        let imports =
            imports.entry((unit, &span.file_name)).or_insert_with(|| imports_of(&site.file));
        if imports.iter().any(|import| import.contains(&site.start)) {
            continue;
        }
        // Two crates can share a file. Then a use means the crate's own copy of the function.
        let meant = subjects.iter().filter(|(it, _)| *it == subject).map(|(_, id)| *id);
        let (own, others): (Vec<_>, Vec<_>) =
            meant.partition(|id| run.program.function(*id).scope.unit == unit);
        let culprits = if own.is_empty() { others } else { own };
        if culprits.is_empty() {
            let place = site.file_and_line();
            return Err(Stop::Fault(format!("cannot tell which function is used at {place}")));
        }
        found.extend(
            culprits.into_iter().map(|id| (Origin::Function(id), diagnostic(run, id, &site))),
        );
    }
    Ok(found)
}

/// Whether a use is this call, which the verifier took for one of unannotated code. That happens
/// where a macro hides an import. No proof then covers the call, though annotated code makes it.
fn is_at((call, callee): &(Site, &str), name: &Site) -> bool {
    let last = callee.rsplit([':', '.']).next().unwrap_or(callee).trim_start_matches("r#");
    call.file.name == name.file.name
        && (call.start..call.end).contains(&name.start)
        && name.file.text[name.range()].trim_start_matches("r#") == last
}

/// What the closing list says of each restricted function, if the build may have a derive macro.
/// Any macro can apply one, so the source files cannot show that none is used.
pub fn derive_door(run: &Run) -> Option<String> {
    let crates = &run.collected.macro_crates;
    let first = crates.first()?;
    let others = if crates.len() > 1 { " or another crate" } else { "" };
    Some(format!("a derive macro of `{first}`{others} could call it unseen"))
}

/// A macro, known by the file and the bytes of its definition. Its name could be another's.
type Author<'a> = (&'a str, Range<u32>);

impl<'a> Use<'a> {
    /// The macro that wrote the name, if one did.
    fn author(&self) -> Option<Author<'a>> {
        let definition = self.span.expansion.as_ref()?.def_site_span.as_ref()?;
        let bytes = definition.byte_start..definition.byte_end;
        (!bytes.is_empty()).then_some((&definition.file_name, bytes))
    }

    fn is_marked(&self, marks: &[Author]) -> bool {
        self.author().is_some_and(|author| marks.contains(&author))
    }
}

/// `#[fwyb]`, as rustc describes it.
fn marks<'a>(uses: &[Use<'a>]) -> Vec<Author<'a>> {
    let canaries = uses.iter().filter(|each| each.subject == Subject::MarkedCanary);
    let mut marks: Vec<_> = canaries.filter_map(Use::author).collect();
    marks.dedup();
    marks
}

/// The extents of a file's `use` items. An import that is missed only counts as a use.
fn imports_of(file: &File) -> Vec<Range<Position>> {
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
    if let Ok(syntax) = parse_file(&file.text) {
        imports.visit_file(&syntax);
    }
    imports.0
}

fn diagnostic(run: &Run, id: FnId, site: &Site) -> Diagnostic {
    let function = run.program.function(id);
    let message = format!(
        "unannotated code uses `{}`, which could break a verified structure",
        function.name
    );
    let mut diagnostic = Diagnostic::new(Some(Kind::Exposure), site.clone(), message);
    diagnostic.labels.push((run.files.site(function.loc), "for `#[fwyb]` callers only".into()));
    diagnostic
        .helps
        .push(format!("mark the caller `#[fwyb]`, or make `{}` an `unsafe fn`", function.name));
    diagnostic
}
