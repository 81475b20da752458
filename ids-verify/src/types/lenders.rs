//! Finds the lender of each [borrower](super::borrower), and checks the declaration of a ghost one.

use ids_syntax::ast::Role;

use super::borrower::Lender;
use super::evidence::Fact;
use super::index::Namespace;
use super::mention::note;
use super::pointer_newtypes::link_layers;
use super::regions::{Lifetimes, Region};
use super::spec::GhostKind;
use super::{Adt, AdtId, Checked, DropImpl, Field, Mutability, Program, Route, Ty};
use crate::source::Loc;
use crate::verdict::Refusal;

/// To be called once the fields of all types are read.
pub(super) fn find_lenders(program: &mut Program) {
    for index in 0..program.adts.len() {
        adopt_ghost_lender(program, index);
    }
    for index in 0..program.adts.len() {
        let adt = &program.adts[index];
        if adt.lender.is_none() {
            program.adts[index].lender = real_lender(program, adt);
        } else if let (Err(refusal), None) =
            (check_ghost_lender(program, AdtId(index as u32)), &adt.refusal)
        {
            program.adts[index].refusal = Some(refusal);
        }
    }
}

/// A drop guard such as `struct Guard<'a>(&'a mut List)` is a borrower without an invariant.
pub(super) fn find_guards(program: &mut Program) {
    for index in 0..program.adts.len() {
        let adt = &program.adts[index];
        if adt.role == Role::Plain && matches!(adt.drop, DropImpl::Annotated(_)) {
            program.adts[index].lender = real_lender(program, adt);
        }
    }
}

fn refers_to_owner(program: &Program, field: &Field) -> Option<Mutability> {
    match &field.ty {
        Ty::Ref(mutability, target) if program.has_role(target, Role::Owner) => Some(*mutability),
        _ => None,
    }
}

fn names_lender(program: &Program, field: &Field) -> Option<Mutability> {
    let is_stored = field.ghost.as_ref().is_some_and(|it| matches!(it.kind, GhostKind::Plain));
    refers_to_owner(program, field).filter(|_| is_stored)
}

fn adopt_ghost_lender(program: &mut Program, index: usize) {
    let adt = &program.adts[index];
    let mut ghosts = adt.ghost_fields.iter().enumerate();
    let named = ghosts.find_map(|(at, field)| Some((at, names_lender(program, field)?)));
    let Some((at, mutability)) = named.filter(|_| adt.role == Role::Owner && !adt.is_enum) else {
        return;
    };
    let adt = &mut program.adts[index];
    let (fields, unlent) = (&mut adt.variants[0].fields, std::mem::take(&mut adt.owns));
    adt.lender = Some(Lender { field: fields.len(), mutability, is_ghost: true, unlent });
    fields.push(adt.ghost_fields.remove(at));
}

/// Any other owner that holds a reference is no borrower, and cannot be lent mutably.
fn real_lender(program: &Program, adt: &Adt) -> Option<Lender> {
    let mut fields = adt.fields().enumerate();
    let (field, mutability) = fields
        .find_map(|(at, it)| Some((at, refers_to_owner(program, it).filter(|_| !it.payload)?)))?;
    let is_borrower = (adt.role == Role::Owner
        || adt.role == Role::Plain && adt.drop != DropImpl::None)
        && !adt.is_enum
        && adt.owns.is_empty()
        && has_one_lender(program, adt, field);
    is_borrower.then_some(Lender { field, mutability, is_ghost: false, unlent: Vec::new() })
}

/// Whether that field is the only way to an owner, and the only reference.
fn has_one_lender(program: &Program, adt: &Adt, lender: usize) -> bool {
    adt.fields().enumerate().all(|(index, field)| match &field.ty {
        Ty::Ref(_, target) if index == lender => !program.holds_reference(target),
        other => !program.holds_reference(other) && !program.holds_owner(other),
    })
}

/// rustc never sees a ghost lender, so the real fields must make it treat the struct as it
/// would treat that reference.
fn check_ghost_lender(program: &Program, id: AdtId) -> Checked<()> {
    let adt = program.adt(id);
    let (Some(lender), Some(data)) = (&adt.lender, &adt.syntax) else { return Ok(()) };
    let field = &adt.variants[0].fields[lender.field];
    let refuse = |message: &str, help: &str| Err(Refusal::unsupported(field.loc, message, help));
    let is_mutable = lender.mutability == Mutability::Mutable;
    if !has_one_lender(program, adt, lender.field)
        || adt.ghost_fields.iter().any(|it| names_lender(program, it).is_some())
    {
        return refuse(
            "a borrower has one lender, and neither holds another reference or owner",
            "split it into two structs",
        );
    }
    if field.payload || field.name.starts_with(|first: char| first.is_ascii_digit()) {
        return refuse("a ghost lender must be a named field", "write the struct with braces");
    }
    if adt.derives.partial_eq || adt.derives.clone && is_mutable {
        return refuse(
            "a derive would copy or compare this borrower without its lender",
            "remove the derive",
        );
    }
    if !lender.unlent.is_empty() && !is_mutable {
        return refuse(
            "`#[owns]` on a borrower names the nodes that it may still lend mutably, but this lender is shared",
            "remove `#[owns]`, or make the lender `&mut`",
        );
    }

    let regions: Vec<Region> =
        data.generics.lifetimes().map(|it| Region::Named(it.lifetime.ident.to_string())).collect();
    // Each type parameter is traced through the fields as a lifetime of its own.
    let stand_in = |index: u32| Lifetimes::Other(vec![Region::Anonymous(index)], Vec::new());
    let is_type = |index: &u32| adt.scope.generics[*index as usize].constant.is_none();
    let params = (0..adt.scope.generics.len() as u32).filter(is_type);
    let arguments: Vec<_> = params.map(stand_in).collect();
    let mut fields = program.declared_lifetimes(id, &regions, &arguments);
    let region = match fields.pop() {
        Some(Lifetimes::Ref(region, ..)) if regions.contains(&region) => region,
        _ => {
            return refuse(
                "this lender is borrowed for no lifetime of the struct",
                "write `&'a Owner`",
            );
        }
    };
    let marks_it = |marker: &Lifetimes| {
        let Lifetimes::Marker(parts) = marker else { return false };
        // `PhantomData<(&'a K, &'a mut V)>` stands for each of its references.
        let parts = if let [Lifetimes::Tuple(inner)] = &parts[..] { inner } else { parts };
        let borrows = || {
            parts.iter().filter_map(|part| match part {
                Lifetimes::Ref(same, how, target) if *same == region => Some((*how, target)),
                _ => None,
            })
        };
        let is_fixed = |param| {
            borrows().any(|(how, target)| how == Mutability::Mutable && mentions(target, param))
                || is_behind_mutable_pointer(program, adt, param)
        };
        borrows().next().is_some()
            && (!is_mutable || field.ty.parameters().into_iter().filter(is_type).all(is_fixed))
    };
    let mut real = data.fields().filter(|it| it.ghost.is_none()).zip(&fields);
    let is_marked =
        real.any(|(it, marker)| marks_it(marker) && confirm_marker(program, adt, &it.ty));
    match (is_marked, is_mutable) {
        (true, _) => Ok(()),
        (false, false) => refuse(
            "no field keeps rustc from making this borrow last longer",
            "add a field of type `PhantomData<&'a T>`, with the lender's lifetime",
        ),
        (false, true) => refuse(
            "no field keeps rustc from making this borrow last longer, or from changing the lifetimes in its items",
            "add a field of type `PhantomData<&'a mut T>`, with the lender's lifetime and all its type parameters",
        ),
    }
}

/// Whether a real field holds a `*mut Node<T>` for this `T`, which makes the struct invariant in it.
fn is_behind_mutable_pointer(program: &Program, adt: &Adt, param: u32) -> bool {
    let fixes = |ty: &Ty| match ty {
        Ty::Raw(Mutability::Mutable, node) => {
            matches!(&**node, Ty::Adt(_, arguments) if arguments.contains(&Ty::Param(param)))
        }
        _ => false,
    };
    let mut real = adt.fields().filter(|field| field.ghost.is_none());
    real.any(|field| link_layers(program, &field.ty).any(|it| fixes(&it)))
}

/// Whether a type is written as std's `PhantomData`. rustc confirms that no macro hides it.
fn confirm_marker(program: &Program, adt: &Adt, ty: &syn::Type) -> bool {
    const MARKER: &str = "marker::PhantomData";
    let syn::Type::Path(syn::TypePath { qself: None, path, .. }) = ty else { return false };
    let (loc, written) = (Loc::of(path), Route::of(path));
    let def = program.resolve(&adt.scope, &written, Namespace::Type);
    let is_marker = def.in_std().as_deref() == Some(MARKER);
    if is_marker {
        note(program, loc, Fact::Name { loc, written, route: Route::core(MARKER) });
    }
    is_marker
}

/// Whether a type is known to contain a type parameter. An unknown one may be an alias that drops it.
fn mentions(ty: &Lifetimes, param: u32) -> bool {
    match ty {
        Lifetimes::Other(regions, _) => regions[..] == [Region::Anonymous(param)],
        Lifetimes::Ref(_, _, inner) | Lifetimes::Box(inner) => mentions(inner, param),
        Lifetimes::Tuple(parts) | Lifetimes::Marker(parts) | Lifetimes::Adt(_, _, parts) => {
            parts.iter().any(|part| mentions(part, param))
        }
    }
}
