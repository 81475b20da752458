//! All output: diagnostics, verdicts and the closing list, for people and for programs.
//!
//! As with cargo, diagnostics and progress go to standard error. Verdicts, tables and all JSON go
//! to standard output. A closed pipe changes no exit code.

mod closing;
mod diagnostic;
mod exit;
mod heap;
pub mod html;
mod site;
mod svg;
mod tables;

pub use closing::{Basis, Summary};
pub use diagnostic::Diagnostic;
pub use exit::Exit;
pub use site::{File, Files, Site};
pub use tables::{ImpactRow, InferredRow, StatsRow};

use std::io::Write;
use std::sync::Mutex;
use std::time::Duration;

use annotate_snippets::Renderer;
use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};

use crate::collect::{BuildFailure, Crate, OutputStyle};
use crate::verdict::Status;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Human,
    Short,
    Json,
    JsonDiagnosticRenderedAnsi,
}

/// The status of one item, with its errors and its cost.
#[derive(Clone, Debug)]
pub struct Verdict {
    pub path: String,
    pub site: Site,
    pub status: Status,
    pub diagnostics: Vec<Diagnostic>,
    /// The name of the type whose errors keep it from being verified.
    pub skipped_for: Option<String>,
    pub cost: Cost,
}

impl Verdict {
    /// Leaves the errors to the type that causes them.
    pub fn skip(&mut self, cause: &str) {
        self.diagnostics.clear();
        (self.status, self.skipped_for) = (Status::Unsupported, Some(cause.to_owned()));
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub cached: bool,
    pub wall: Duration,
    pub cpu: Duration,
    /// z3's resource count. For a cached proof this and `queries` are those of the run that found it.
    pub work: u64,
    pub queries: u32,
}

pub struct Reporter {
    format: Format,
    quiet: bool,
    wants_progress: bool,
    progress: Mutex<ProgressBar>,
}

const GOOD: Style = AnsiColor::BrightGreen.on_default().bold();
const BAD: Style = AnsiColor::BrightRed.on_default().bold();
const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
const NEUTRAL: Style = AnsiColor::BrightCyan.on_default().bold();

impl Reporter {
    pub fn new(format: Format, quiet: bool, wants_progress: bool) -> Reporter {
        Reporter { format, quiet, wants_progress, progress: Mutex::new(ProgressBar::hidden()) }
    }

    pub fn output_style(&self) -> OutputStyle {
        let message_format = match self.format {
            Format::Human | Format::JsonDiagnosticRenderedAnsi => "json-diagnostic-rendered-ansi",
            Format::Short => "json-diagnostic-short",
            Format::Json => "json",
        };
        OutputStyle { quiet: self.quiet, color: stderr_has_color(), message_format }
    }

    /// Shows a bar, if standard error is a terminal, until [`Reporter::end_progress`].
    pub fn start_progress(&self, total: usize) -> ProgressBar {
        let mut bar = ProgressBar::hidden();
        if self.wants_progress && !self.quiet {
            let color = if stderr_has_color() { ".cyan.bold" } else { "" };
            let template =
                format!("{{prefix:>12{color}}} [{{bar:25}}] {{pos}}/{{len}}: {{wide_msg}}");
            let style = ProgressStyle::with_template(&template).expect("the template is valid");
            bar = ProgressBar::new(total as u64).with_style(style.progress_chars("=> "));
            bar.set_prefix("Verifying");
        }
        self.with_progress(|current| *current = bar.clone());
        bar
    }

    pub fn end_progress(&self) {
        self.with_progress(|bar| std::mem::replace(bar, ProgressBar::hidden()).finish_and_clear());
    }

    /// A line in the style of cargo's "Compiling".
    pub fn activity(&self, verb: &str, text: &str) {
        if !self.quiet {
            self.err(&format!("{NEUTRAL}{verb:>12}{NEUTRAL:#} {text}"));
        }
    }

    /// An error that has no place in the user's code.
    pub fn error(&self, text: &str) {
        self.err(&format!("{BAD}error{BAD:#}: {text}"));
    }

    /// An error after which no thread prints anything, for the process is about to end.
    pub fn last_word(&self, text: &str) {
        let bar = self.progress.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        bar.finish_and_clear();
        let _ = writeln!(anstream::stderr(), "{BAD}error{BAD:#}: {text}");
        std::mem::forget(bar);
    }

    pub fn build_failure(&self, failure: &BuildFailure) {
        for error in &failure.errors {
            match &error.parsed.message.rendered {
                _ if self.is_json() => self.out(&error.json),
                Some(text) => self.err(text.strip_suffix('\n').unwrap_or(text)),
                None => self.error(&error.parsed.message.message),
            }
        }
        if failure.errors.is_empty() && !failure.stderr.is_empty() {
            self.err(failure.stderr.trim_end());
        }
    }

    pub fn diagnostic(&self, diagnostic: &Diagnostic, owner: &Crate) {
        match self.format {
            Format::Human => self.err(&diagnostic.render(&Renderer::styled())),
            Format::Short => {
                self.err(diagnostic.render(&Renderer::styled().short_message(true)).trim_end())
            }
            Format::Json | Format::JsonDiagnosticRenderedAnsi => {
                let plain = self.format == Format::Json;
                let renderer = if plain { Renderer::plain() } else { Renderer::styled() };
                self.json(json!({
                    "reason": "compiler-message",
                    "package_id": owner.package_id(),
                    "manifest_path": owner.manifest_path(),
                    "target": owner.target(),
                    "message": diagnostic.json(&renderer),
                }));
            }
        }
    }

    pub fn verdict(&self, verdict: &Verdict, owner: &Crate) {
        let Verdict { path, status, cost, .. } = verdict;
        let name = status_name(*status);
        let is_worth_a_line = !self.quiet || !verdict.diagnostics.is_empty();
        if is_worth_a_line && !self.is_json() {
            let style = status_style(*status);
            let cached = if cost.cached { " (cached)" } else { "" };
            let cause = verdict.skipped_for.as_ref();
            let skipped = cause.map(|it| format!(" (skipped: see `{it}`)")).unwrap_or_default();
            self.out(&format!("{style}{name:>12}{style:#} {path}{cached}{skipped}"));
        }
        verdict.diagnostics.iter().for_each(|diagnostic| self.diagnostic(diagnostic, owner));
        if self.is_json() {
            self.json(json!({
                "reason": "ids-result",
                "item": path,
                "status": name,
                "skipped_for": verdict.skipped_for,
                "cached": cost.cached,
                "seconds": seconds(cost.wall),
                "cpu_seconds": seconds(cost.cpu),
                "work": cost.work,
                "queries": cost.queries,
            }));
        }
    }

    /// One line of `--list`.
    pub fn listed(&self, path: &str, kind: &str, site: &Site) {
        if self.is_json() {
            let (file, line) = (&site.file.name, site.start.line);
            self.json(json!({ "reason": "ids-item", "item": path, "kind": kind, "file": file, "line": line }));
        } else {
            self.out(path);
        }
    }

    pub fn out(&self, text: &str) {
        if self.is_json() {
            // JSON has its control characters escaped, so there is nothing to strip.
            self.print(std::io::stdout(), text);
        } else {
            self.print(anstream::stdout(), text);
        }
    }

    fn err(&self, text: &str) {
        self.print(anstream::stderr(), text);
    }

    fn json(&self, value: Value) {
        self.out(&value.to_string());
    }

    fn print(&self, mut stream: impl Write, text: &str) {
        let line = format!("{text}\n");
        self.with_progress(|bar| drop(bar.suspend(|| stream.write_all(line.as_bytes()))));
    }

    fn with_progress(&self, act: impl FnOnce(&mut ProgressBar)) {
        act(&mut self.progress.lock().unwrap_or_else(|poisoned| poisoned.into_inner()));
    }

    fn is_json(&self) -> bool {
        matches!(self.format, Format::Json | Format::JsonDiagnosticRenderedAnsi)
    }
}

/// "1 node", "2 nodes".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

fn status_name(status: Status) -> &'static str {
    match status {
        Status::Verified => "verified",
        Status::Failed => "failed",
        Status::Unsupported => "unsupported",
        Status::Undecided => "undecided",
        Status::Trusted => "trusted",
        Status::Inline => "inline",
    }
}

fn status_style(status: Status) -> Style {
    match status {
        Status::Verified => GOOD,
        Status::Failed | Status::Unsupported => BAD,
        Status::Undecided | Status::Trusted => DOUBTFUL,
        Status::Inline => NEUTRAL,
    }
}

/// To a tenth of a millisecond.
fn seconds(time: Duration) -> f64 {
    (time.as_secs_f64() * 1e4).round() / 1e4
}

fn stderr_has_color() -> bool {
    anstream::AutoStream::choice(&std::io::stderr()) != anstream::ColorChoice::Never
}
