//! Finds unannotated code that uses a function which is for `#[fwyb]` callers only.
//!
//! The confirm pass marks such functions as deprecated, so rustc's own name resolution reports
//! every use, and no `#[allow]` can silence it. Only in what a derive macro writes is rustc silent.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use ids_syntax::record::{Position, RESTRICTED_NOTE};
use syn::spanned::Spanned;
use syn::visit::Visit;

use super::Stop;
use super::confirmation::{places, position};
use super::run::Run;
use crate::collect::RustcMessage;
use crate::engine::Origin;
use crate::report::{Diagnostic, File, Site};
use crate::types::FnId;
use crate::verdict::Kind;

pub fn find(
    run: &Run,
    restricted: &BTreeSet<FnId>,
    warnings: &[RustcMessage],
) -> Result<Vec<(Origin, Diagnostic)>, Stop> {
    let mut imports = HashMap::new();
    let mut found = Vec::new();
    for warning in warnings {
        let text = &warning.parsed.message.message;
        if !text.ends_with(RESTRICTED_NOTE) {
            continue;
        }
        let lost = || Stop::Fault(format!("cannot place rustc's warning \"{text}\""));
        let index = run.collected.crate_of(&warning.parsed).ok_or_else(lost)?;
        let span = places(warning).next().ok_or_else(lost)?;
        let site = Site {
            file: run.files.file(index, &span.file_name),
            start: position(span.line_start, span.column_start),
            end: position(span.line_end, span.column_end),
        };
        if is_annotated(run, index, &site) {
            continue;
        }
        let imports =
            imports.entry((index, &span.file_name)).or_insert_with(|| imports_of(&site.file));
        if imports.iter().any(|import| import.contains(&site.start)) {
            continue;
        }
        let named = text.split('`').nth(1).ok_or_else(lost)?;
        let culprits = candidates(run, restricted, index, named);
        if culprits.is_empty() {
            return Err(lost());
        }
        found.extend(
            culprits.into_iter().map(|id| (Origin::Function(id), diagnostic(run, id, &site))),
        );
    }
    Ok(found)
}

/// What the closing list says of each restricted function, if the build may have a derive macro.
/// Any macro can apply one, so the source files cannot show that none is used.
pub fn derive_door(run: &Run) -> Option<String> {
    let crates = &run.collected.macro_crates;
    let first = crates.first()?;
    let others = if crates.len() > 1 { " or another crate" } else { "" };
    Some(format!("a derive macro of `{first}`{others} could call it unseen"))
}

fn is_annotated(run: &Run, unit: usize, site: &Site) -> bool {
    run.program.functions.iter().any(|function| {
        let extent = run.collected.sources.place(function.extent);
        (extent.unit, extent.file) == (unit, &site.file.name)
            && (extent.start..extent.end).contains(&site.start)
    })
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
    if let Ok(syntax) = syn::parse_file(&file.text) {
        imports.visit_file(&syntax);
    }
    imports.0
}

/// The functions that rustc may mean by a path like `list::List::<T>::link`. Where the path does
/// not tell those of one name apart, all are blamed.
fn candidates(run: &Run, restricted: &BTreeSet<FnId>, unit: usize, named: &str) -> Vec<FnId> {
    let mut depth = 0;
    let outside_brackets = |char: &char| {
        depth += i32::from(*char == '<');
        let is_outside = depth == 0;
        depth -= i32::from(*char == '>');
        is_outside
    };
    let plain = named
        .chars()
        .filter(outside_brackets)
        .collect::<String>()
        .replace("::::", "::")
        .replace("r#", "");
    let name = plain.rsplit("::").next().unwrap_or_default();
    let path = |id: &FnId| run.program.function(*id).path.replace("r#", "");
    let same_name =
        restricted.iter().copied().filter(|id| path(id).rsplit("::").next() == Some(name));
    let is_exact = |id: &FnId| match run.program.function(*id).scope.unit == unit {
        true => path(id).split_once("::").is_some_and(|(_, local)| local == plain),
        false => path(id) == plain,
    };
    let (exact, others): (Vec<_>, Vec<_>) = same_name.partition(is_exact);
    // In `m::<impl T>::f` the type is lost with the brackets.
    if exact.is_empty() || named.contains("<impl") { [exact, others].concat() } else { exact }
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
