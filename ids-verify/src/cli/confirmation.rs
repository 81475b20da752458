//! Runs cargo for [`Confirmed`], and translates its JSON. The rules are in `confirm`.

use std::collections::BTreeMap;
use std::thread::{self, ScopedJoinHandle};

use cargo_metadata::diagnostic::DiagnosticSpan;
use ids_syntax::record::{Confirmation, Position};

use super::Stop;
use super::run::Run;
use crate::collect::{self, Checked, RustcMessage};
use crate::confirm::{Author, Compiler, Confirmed, Exposure, Message, Pass, Request, Span};
use crate::engine;
use crate::report::{Diagnostic, Site};
use crate::verdict::Kind;

/// Has rustc confirm the program, while another thread runs the self-test.
pub fn obtain(run: &Run) -> Result<Confirmed, Stop> {
    let (project, collected) = (run.project, run.collected);
    let request = Request {
        program: run.program,
        sources: &collected.sources,
        restricted: engine::watched(run.items),
        brief_calls: run.items.iter().flat_map(|item| item.brief_calls.clone()).collect(),
        unannotated_calls: engine::unannotated_calls(run.items),
        has_foreign_macros: !collected.macro_crates.is_empty(),
    };
    thread::scope(|scope| {
        let self_test = scope.spawn(|| collect::self_test(project, collected));
        Confirmed::obtain(&request, Cargo { run, self_test })
    })
}

/// The error for a use of a restricted function by unannotated code.
pub fn diagnostic(run: &Run, exposure: &Exposure) -> Diagnostic {
    let function = run.program.function(exposure.function);
    let site = site(run, exposure.unit, &exposure.span);
    let message = format!(
        "unannotated code uses `{}`, which could break a verified structure",
        function.name
    );
    let mut diagnostic = Diagnostic::new(Some(Kind::Exposure), site, message);
    diagnostic.labels.push((run.files.site(function.loc), "for `#[fwyb]` callers only".into()));
    diagnostic
        .helps
        .push(format!("mark the caller `#[fwyb]`, or make `{}` an `unsafe fn`", function.name));
    diagnostic
}

struct Cargo<'a> {
    run: &'a Run<'a>,
    self_test: ScopedJoinHandle<'a, Result<(), Stop>>,
}

impl Compiler for Cargo<'_> {
    type Stop = Stop;

    fn check(&self, plan: &[BTreeMap<u64, Confirmation>]) -> Result<Pass<Stop>, Stop> {
        let run = self.run;
        let read = |all: &[RustcMessage]| all.iter().map(|each| message(run, each)).collect();
        Ok(match run.collected.confirm(run.project, plan, run.reporter.output_style())? {
            Checked::Clean { warnings } => Pass::Clean { warnings: read(&warnings) },
            Checked::Failed(failure) => {
                Pass::Failed { errors: read(&failure.errors), stop: Stop::DoesNotBuild(failure) }
            }
        })
    }

    fn forget(&self) {
        self.run.collected.forget_confirmations(self.run.project);
    }

    fn self_test(self) -> Result<(), Stop> {
        self.self_test.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }

    fn file(&self, unit: usize, name: &str) -> String {
        self.run.files.file(unit, name).text.clone()
    }

    fn snippet(&self, unit: usize, span: &Span) -> String {
        let site = site(self.run, unit, span);
        site.file.text[site.range()].to_owned()
    }

    fn fault(message: String) -> Stop {
        Stop::Fault(message)
    }
}

fn site(run: &Run, unit: usize, span: &Span) -> Site {
    Site { file: run.files.file(unit, &span.file), start: span.start, end: span.end }
}

fn message(run: &Run, message: &RustcMessage) -> Message {
    let json = &message.parsed.message;
    let primary = json.spans.iter().filter(|span| span.is_primary);
    let spans = primary.flat_map(|span| {
        std::iter::successors(Some(span), |span| Some(&span.expansion.as_ref()?.span))
    });
    Message {
        text: json.message.clone(),
        code: json.code.as_ref().map(|code| code.code.clone()),
        unit: run.collected.crate_of(&message.parsed),
        spans: spans.map(span).collect(),
    }
}

fn span(json: &DiagnosticSpan) -> Span {
    // rustc's JSON counts columns from 1.
    let position = |line: usize, column: usize| Position {
        line: line as u32,
        column: column.saturating_sub(1) as u32,
    };
    Span {
        file: json.file_name.clone(),
        start: position(json.line_start, json.column_start),
        end: position(json.line_end, json.column_end),
        author: author(json),
    }
}

fn author(json: &DiagnosticSpan) -> Option<Author> {
    let definition = json.expansion.as_ref()?.def_site_span.as_ref()?;
    let bytes = definition.byte_start..definition.byte_end;
    (!bytes.is_empty()).then(|| Author { file: definition.file_name.clone(), bytes })
}
