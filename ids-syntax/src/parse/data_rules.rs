//! The role of an `#[intrinsic]` type, and the rules that keep safe code from breaking it.

use super::Errors;
use super::attributes::ends_in;
use crate::ast::{Data, Field, GhostKind, Role};
use syn::visit::{self, Visit};
use syn::{Ident, Member};

/// The role that a type's annotations and fields give it.
pub(super) fn role(data: &Data) -> Role {
    let marks_a_node = |field: &Field| {
        // With `index = ..` it may be the field of an id, which is plain data.
        let is_link = field.link.as_ref().is_some_and(|it| it.index.is_none())
            && matches!(field.member, Member::Named(_));
        let pointees = Mentions::of(&field.ty).pointees;
        let points_at_self = pointees.iter().any(|name| *name == data.ident || name == "Self");
        is_link
            || field.ghost.is_some()
            || field.impact.is_some()
            || points_at_self && !field.payload
    };
    if !data.lc.is_empty() {
        Role::Node
    } else if has_owner_annotations(data) {
        Role::Owner
    } else if data.fields().any(marks_a_node) && !data.is_key_pointer() {
        Role::Node
    } else {
        Role::Plain
    }
}

pub(super) fn check(data: &Data, errors: &mut Errors) {
    if data.role == Role::Node && has_owner_annotations(data) {
        let message = "a type is a node (`#[lc]`) or an owner (`#[owns]`, `#[invariant]`, \
                       `#[arena]`), not both: split it into two types";
        errors.at(&data.ident, message);
    }
    check_clause_names(data, errors);
    check_ghost_positions(data, errors);
    for field in data.fields() {
        check_node_annotations(data, field, errors);
        if (data.role != Role::Plain || data.is_key_pointer()) && field.is_tracked() {
            check_tracked(data, field, errors);
        }
    }
    if data.role == Role::Owner {
        check_derives(data, errors);
    }
}

fn has_owner_annotations(data: &Data) -> bool {
    !data.owns.is_empty() || !data.invariants.is_empty() || data.fields().any(|field| field.arena)
}

fn check_clause_names(data: &Data, errors: &mut Errors) {
    let clauses: Vec<_> = data.lc.iter().chain(&data.invariants).collect();
    for (at, clause) in clauses.iter().enumerate() {
        if clauses[..at].iter().any(|each| each.name == clause.name && each.group == clause.group) {
            let message = format!("there is a clause `{}` already: rename this one", clause.name);
            errors.at(&clause.name, message);
        }
    }
    for group in data.invariants.iter().filter_map(|clause| clause.group.as_ref()) {
        errors.at(group, "only `#[lc]` clauses have groups: write `#[invariant(name: E)]`");
    }
}

/// Erasing a ghost field must not renumber a real one.
fn check_ghost_positions(data: &Data, errors: &mut Errors) {
    for pair in data.variants.iter().flat_map(|variant| variant.fields.windows(2)) {
        let is_numbered = matches!(pair[1].member, Member::Unnamed(_));
        if is_numbered && pair[0].ghost.is_some() && pair[1].ghost.is_none() {
            errors.at(&pair[0].ty, "a ghost field without a name must come last: move it there");
        }
    }
    for variant in &data.variants {
        for (at, field) in variant.fields.iter().enumerate() {
            let clashes = |other: &Field| {
                other.member == field.member && (other.ghost.is_some() || field.ghost.is_some())
            };
            if data.foreign_attributes.is_empty() && variant.fields[..at].iter().any(clashes) {
                errors.at(&field.member, "there is a field of this name already: rename this one");
            }
        }
    }
}

fn check_node_annotations(data: &Data, field: &Field, errors: &mut Errors) {
    if let Some(impact) = field.impact.as_ref().filter(|_| data.role == Role::Owner) {
        errors.push(syn::Error::new(
            impact.span,
            "only a node's fields have impact sets: remove this",
        ));
    }
    let Some(GhostKind::Inverse(links)) = field.ghost.as_ref().map(|ghost| &ghost.kind) else {
        return;
    };
    if data.role == Role::Owner {
        errors.at(&field.member, "nothing points at an owner: move this inverse to the node type");
        return;
    }
    for link in links.iter().map(|it| &it.field) {
        if !data.fields().any(|each| matches!(&each.member, Member::Named(name) if name == link)) {
            errors
                .at(link, format!("`{}` has no field `{link}`: name one of its links", data.ident));
        }
    }
}

fn check_tracked(data: &Data, field: &Field, errors: &mut Errors) {
    if matches!(field.vis, syn::Visibility::Public(_)) {
        let message = "a tracked field cannot be `pub`, as other crates could break the structure: \
                       make it private or `pub(crate)`, or mark it `#[payload]`";
        errors.at(&field.vis, message);
    }
    // The elements of an arena are nodes, whatever their type is called.
    let cells = if field.arena { Vec::new() } else { Mentions::of(&field.ty).cells };
    for cell in cells.iter().filter(|cell| **cell != data.ident) {
        let message = format!(
            "a tracked field cannot have interior mutability, as `{cell}` can change outside \
             `#[fwyb]`: use a plain type, or mark the field `#[payload]`"
        );
        errors.at(cell, message);
    }
}

fn check_derives(data: &Data, errors: &mut Errors) {
    const HARMLESS: [&str; 6] = ["Debug", "PartialEq", "Eq", "PartialOrd", "Ord", "Hash"];
    // An alias can hide a pointer, but owning nodes outside an arena takes one.
    let holds_pointers = !data.owns.is_empty() && !data.fields().any(|field| field.arena)
        || data.fields().any(|field| field.is_tracked() && Mentions::of(&field.ty).has_pointer);
    // The pointers of a borrower lead to its lender's nodes. The verifier proves its clone valid.
    let is_shared =
        |ty: &syn::Type| matches!(ty, syn::Type::Reference(it) if it.mutability.is_none());
    let only_borrows = data.owns.is_empty() && data.fields().any(|field| is_shared(&field.ty));
    for derive in &data.derives {
        if ends_in(derive, "Clone") {
            if holds_pointers && !only_borrows {
                let message = "a derived `Clone` would give two owners of the same nodes: \
                               write a `#[fwyb]` function that copies the nodes";
                errors.at(derive, message);
            }
        } else if !HARMLESS.iter().any(|name| ends_in(derive, name)) {
            let message = "this derive could make an owner without proving its invariant: \
                           implement the trait by hand, with `#[fwyb]`";
            errors.at(derive, message);
        }
    }
}

/// Whether a type is written with something like `Rc<RefCell<T>>`. In a tracked field that builds,
/// and the verifier refuses it.
pub fn has_shared_cell(ty: &syn::Type) -> bool {
    Mentions::of(ty).has_shared_cell
}

/// What a type is seen to hold.
#[derive(Default)]
struct Mentions {
    has_pointer: bool,
    /// The names of the types that its pointers point at.
    pointees: Vec<Ident>,
    /// The types with interior mutability that it holds by value.
    cells: Vec<Ident>,
    /// Whether it has one behind an `Rc` or an `Arc`.
    has_shared_cell: bool,
}

impl Mentions {
    fn of(ty: &syn::Type) -> Mentions {
        let mut mentions = Mentions::default();
        mentions.visit_type(ty);
        mentions
    }

    fn add_pointer(&mut self, pointee: &syn::Type) {
        self.has_pointer = true;
        match pointee {
            syn::Type::Group(inner) => self.add_pointer(&inner.elem),
            syn::Type::Paren(inner) => self.add_pointer(&inner.elem),
            syn::Type::Path(ty) => {
                self.pointees.extend(ty.path.segments.last().map(|at| at.ident.clone()))
            }
            _ => {}
        }
    }
}

impl Visit<'_> for Mentions {
    fn visit_type_ptr(&mut self, pointer: &syn::TypePtr) {
        self.add_pointer(&pointer.elem);
    }

    fn visit_path_segment(&mut self, segment: &syn::PathSegment) {
        const CELLS: [&str; 10] = [
            "Cell",
            "RefCell",
            "UnsafeCell",
            "OnceCell",
            "LazyCell",
            "Mutex",
            "RwLock",
            "OnceLock",
            "LazyLock",
            "AtomicPtr",
        ];
        let name = segment.ident.to_string();
        let argument = match &segment.arguments {
            syn::PathArguments::AngleBracketed(list) => list.args.first(),
            _ => None,
        };
        let is_atomic = name.strip_prefix("Atomic").is_some_and(|of| {
            let width = of.strip_prefix(['U', 'I']);
            of == "Bool" || width.is_some_and(|at| at == "size" || at.parse::<u8>().is_ok())
        });
        match argument {
            _ if name == "PhantomData" => {}
            Some(syn::GenericArgument::Type(pointee)) if name == "NonNull" => {
                self.add_pointer(pointee)
            }
            Some(syn::GenericArgument::Type(shared)) if ["Rc", "Arc", "Weak"].contains(&&*name) => {
                let inner = Mentions::of(shared);
                self.has_shared_cell |= inner.has_shared_cell || !inner.cells.is_empty();
                self.has_pointer |= inner.has_pointer;
                self.pointees.extend(inner.pointees);
            }
            _ if is_atomic || argument.is_some() && CELLS.contains(&name.as_str()) => {
                self.cells.push(segment.ident.clone());
            }
            _ => visit::visit_path_segment(self, segment),
        }
    }
}
