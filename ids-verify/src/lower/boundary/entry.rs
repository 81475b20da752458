//! The proof that a function owes to callers that are not verified, where its own does not serve.
//!
//! An `inline` function has no proof of its own. And a `&Node` parameter means a node in the heap,
//! but safe code may have got a node as a value, from a derive or as a result.

use std::collections::BTreeSet;

use crate::lower::rules::function::lower_with;
use crate::lower::{Context, Lowered, Lowerer};
use crate::types::evidence::Fact;
use crate::types::{AdtId, FnId, Function, Mutability, Program, Route, Ty};

/// The derives that make no value of their type.
const READING_DERIVES: [&str; 6] = ["Debug", "Eq", "Hash", "Ord", "PartialEq", "PartialOrd"];

/// `None` if safe code can call a function without a further proof. Otherwise the node types that
/// it may lend to the function from outside the heap.
pub fn entry_needs(context: Context, id: FnId) -> Option<BTreeSet<AdtId>> {
    let (program, function) = (context.program, context.program.function(id));
    if !is_safe(function) || function.syntax.mode.trusted {
        return None;
    }
    let mut outside = borrowed_nodes(program, function);
    outside.retain(|&node| is_obtainable(program, node));
    // Safe Rust that sees no structure can do no more than an unannotated function.
    let is_unproved =
        function.syntax.mode.inline && (sees_structure(program, function) || has_unsafe(function));
    (is_unproved || !outside.is_empty()).then_some(outside)
}

/// Lowers a function as safe code may call it.
pub fn lower_entry(context: Context, id: FnId, outside: BTreeSet<AdtId>) -> Lowered {
    lower_with(context, id, |lowerer| lowerer.boundary.outside = outside)
}

impl Lowerer<'_> {
    /// Whether a reference to this type in a parameter may lead outside the heap.
    pub(in crate::lower) fn is_outside_heap(&self, ty: &Ty) -> bool {
        matches!(ty, Ty::Adt(id, _) if self.boundary.outside.contains(id))
    }

    pub(in crate::lower) fn nodes_outside_heap(&self) -> BTreeSet<AdtId> {
        self.boundary.outside.clone()
    }

    /// Whether a private function gives out a node as a value, which its callers could lend to a
    /// function that is proved only for nodes in the heap.
    pub(in crate::lower) fn gives_node_value(&self, function: &Function) -> bool {
        let program = self.program;
        let is_trusted_in_heap = |node: &AdtId| {
            let mut safe = program.functions.iter().filter(|it| is_safe(it));
            !is_obtainable(program, *node)
                && safe.any(|it| borrowed_nodes(program, it).contains(node))
        };
        given_nodes(program, function).iter().any(is_trusted_in_heap)
    }
}

fn is_safe(function: &Function) -> bool {
    !function.is_unsafe && !function.is_ghost
}

/// Whether any safe code can get a value of this node type.
fn is_obtainable(program: &Program, node: AdtId) -> bool {
    let mut derives = program.adt(node).syntax.iter().flat_map(|data| &data.derives);
    let mut public = program.functions.iter().filter(|it| is_safe(it) && it.is_public);
    derives.any(|path| !READING_DERIVES.contains(&Route::of(path).last()))
        || public.any(|function| given_nodes(program, function).contains(&node))
}

/// The node types that a function's parameters hold references to.
fn borrowed_nodes(program: &Program, function: &Function) -> BTreeSet<AdtId> {
    let found = std::cell::RefCell::new(BTreeSet::new());
    for param in function.signature.iter().flat_map(|signature| &signature.params) {
        program.holds(
            &param.ty,
            |ty| program.pointee(ty).is_none(),
            |ty| {
                if let Ty::Ref(_, target) = ty
                    && let (Ty::Adt(id, _), true) = (&**target, program.is_heap_node(target))
                {
                    found.borrow_mut().insert(*id);
                }
                false
            },
        );
    }
    found.into_inner()
}

/// The node types that a function's caller gets as values: in the result, behind a `&mut`, or in a
/// field of something that those lead to.
fn given_nodes(program: &Program, function: &Function) -> BTreeSet<AdtId> {
    let Ok(signature) = &function.signature else { return BTreeSet::new() };
    let found = std::cell::RefCell::new(BTreeSet::new());
    let note = |ty: &Ty| {
        if let (Ty::Adt(id, _), true) = (ty, program.is_heap_node(ty)) {
            found.borrow_mut().insert(*id);
        }
    };
    let is_lent =
        |ty: &&Ty| program.holds(ty, |_| true, |it| matches!(it, Ty::Ref(Mutability::Mutable, _)));
    note(&signature.result);
    for ty in signature.params.iter().map(|it| &it.ty).filter(is_lent).chain([&signature.result]) {
        program.holds(
            ty,
            |_| true,
            |holder| {
                match holder {
                    Ty::Ref(..) | Ty::Raw(..) | Ty::NonNull(_) => {}
                    Ty::Adt(id, arguments) => {
                        program.adt(*id).fields().for_each(|it| note(&it.ty.substitute(arguments)))
                    }
                    other => other.children().into_iter().for_each(note),
                }
                false
            },
        );
    }
    found.into_inner()
}

/// Whether a node or an owner can be reached from a type in its signature or body.
fn sees_structure(program: &Program, function: &Function) -> bool {
    let reaches = |mut fact: Fact| fact.ty_mut().is_some_and(|ty| program.reaches_structure(ty));
    function.evidence.iter().cloned().any(reaches)
}

fn has_unsafe(function: &Function) -> bool {
    fn search(tokens: proc_macro2::TokenStream) -> bool {
        tokens.into_iter().any(|token| match token {
            proc_macro2::TokenTree::Group(group) => search(group.stream()),
            other => ids_syntax::tokens::is_word(&other, "unsafe"),
        })
    }
    search(quote::ToTokens::to_token_stream(&function.syntax.body))
}
