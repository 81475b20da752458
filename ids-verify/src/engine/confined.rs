//! Private newtypes of pointers that unannotated code cannot get hold of.
//!
//! Anyone can call a trait's method, and rustc reports no use of one. So `Ord::cmp` of a
//! `struct NodePtr(*mut Node)` would have to be proved for a null or dangling pointer. But a call
//! takes a `NodePtr`. The type is *confined* if only annotated code can have one, and then each call
//! of these methods is proved where it stands.
//!
//! A value comes from the type's name, from a field or from a function. The source files are
//! searched for those names as tokens, so in doubt a type is not confined.

use std::collections::BTreeSet;

use super::{Item, Origin};
use crate::scan::{self, ITEM_MACROS, Piece, annotated_in, code_files, is_public};
use crate::source::Sources;
use crate::types::pointer_newtypes::is_pointer_link;
use crate::types::{Adt, AdtId, Function, Program, Role, Ty};

/// The methods of std's traits that no drop, conversion or format string runs unseen.
const METHODS: [&str; 10] =
    ["clone", "cmp", "eq", "ge", "gt", "hash", "le", "lt", "ne", "partial_cmp"];

/// The derives that make no value out of nothing.
const DERIVES: [&str; 8] =
    ["Clone", "Copy", "Debug", "Eq", "Hash", "Ord", "PartialEq", "PartialOrd"];

/// Marks the trait methods of confined types, and drops what they would owe to other callers.
pub(super) fn note_methods(program: &Program, sources: &Sources, items: &mut [Item]) {
    for (id, adt) in (0..).map(AdtId).zip(&program.adts) {
        let Some(names) = ways_to_get(program, id, adt) else { continue };
        if is_named_by_unannotated_code(program, sources, adt.scope.unit, &names) {
            continue;
        }
        for item in items.iter_mut() {
            let Origin::Function(function) = item.origin else { continue };
            let function = program.function(function);
            if function.in_trait && is_member(function, id) && METHODS.contains(&&*function.name) {
                (item.is_confined, item.entry) = (true, None);
            }
        }
    }
}

/// The names of which code must write one to get a value of this type. `None` if it is no private
/// newtype of a pointer, or if there is a way that has no name.
fn ways_to_get<'p>(program: &'p Program, id: AdtId, adt: &'p Adt) -> Option<BTreeSet<&'p str>> {
    if is_public(adt)
        || program.role(id) != Role::Plain
        || !is_pointer_link(program, adt.scope.self_ty.as_ref()?)
        || adt.derived_traits().iter().any(|it| !DERIVES.contains(&it.as_str()))
    {
        return None;
    }
    let is_one = |ty: &Ty| matches!(ty, Ty::Adt(other, _) if *other == id);
    let has_one = |ty: &Ty| ty.contains(&is_one);
    let mut names = BTreeSet::from([adt.name.as_str()]);
    for holder in program.adts.iter().filter(|it| it.scope.unit == adt.scope.unit) {
        // The type of one of its fields may not have been read.
        holder.refusal.is_none().then_some(())?;
        for field in holder.fields().filter(|field| has_one(&field.ty)) {
            // A derive calls the methods of each field, and a pattern can bind `.0` by position.
            let is_numbered = field.name.starts_with(|first: char| first.is_ascii_digit());
            (!is_numbered && holder.derived_traits().is_empty()).then_some(())?;
            names.insert(&field.name);
        }
    }
    for function in program.functions.iter().filter(|it| it.scope.unit == adt.scope.unit) {
        let signature = function.signature.as_ref().ok();
        let mut params = signature.iter().flat_map(|it| &it.params).map(|it| &it.ty);
        let passes_one =
            params.clone().any(has_one) || signature.is_none_or(|it| has_one(&it.result));
        match (is_member(function, id), function.in_trait) {
            // Generic code could call `default()`, and then the other methods on its result.
            (true, true) => params.any(|ty| is_one(ty.without_references())).then_some(())?,
            (true, false) => {}
            // An operator or a `for` calls a trait's method without its name.
            (false, true) => (!passes_one).then_some(())?,
            (false, false) => names.extend(passes_one.then_some(function.name.as_str())),
        }
    }
    Some(names)
}

fn is_member(function: &Function, of: AdtId) -> bool {
    matches!(function.scope.self_ty, Some(Ty::Adt(id, _)) if id == of)
}

fn is_named_by_unannotated_code(
    program: &Program,
    sources: &Sources,
    unit: usize,
    names: &BTreeSet<&str>,
) -> bool {
    let names_one = |piece: &Piece| names.iter().any(|it| piece.words.contains(*it));
    let hides_our_macro =
        |piece: &Piece| piece.declares.iter().any(|it| ITEM_MACROS.contains(&&**it));
    code_files(&sources.units[unit]).iter().any(|file| {
        let pieces = scan::pieces(file, &annotated_in(program, sources, unit, file.name));
        let mut unproved = pieces.iter().filter(|piece| piece.is_unproved_code);
        let passes_one_on = |piece: &Piece| names.iter().any(|it| piece.passes_on.contains(*it));
        !file.parses()
            || pieces.iter().any(passes_one_on)
            || unproved.any(|piece| names_one(piece) || hides_our_macro(piece))
    })
}
