//! The proof that a function owes to callers that are not verified, where its own does not serve.
//!
//! An `inline` function has no proof of its own. And a `&Node` parameter means a node in the heap,
//! but safe code may have got a node as a value, from a derive or as a result.

use std::collections::BTreeSet;

use super::Boundary;
use crate::lower::contracts::Outside;
use crate::lower::memory::Val;
use crate::lower::{Context, Lowering, Summaries};
use crate::scan::has_unsafe;
use crate::types::evidence::Fact;
use crate::types::{AdtId, FnId, Function, Mutability, Program, Ty};

/// The derives that make no value of their type.
const READING_DERIVES: [&str; 6] = ["Debug", "Eq", "Hash", "Ord", "PartialEq", "PartialOrd"];

/// What a function must prove for safe callers, beyond its own proof.
pub struct EntryNeeds {
    pub(in crate::lower) outside: Outside,
    /// If not empty, the proof is needed only if unannotated code uses one of these private
    /// functions, as nothing else gives it a node as a value.
    pub suppliers: Vec<FnId>,
}

impl EntryNeeds {
    /// `None` if there is nothing more to prove.
    pub fn of(context: Context, id: FnId) -> Option<EntryNeeds> {
        let (program, function) = (context.program, context.program.function(id));
        if !is_safe(function) || function.mode().trusted {
            return None;
        }
        // Safe Rust that sees no structure can do no more than an unannotated function.
        let mut is_needed = function.mode().inline
            && with_inlined(context.program, context.summaries, id)
                .any(|it| sees_structure(program, it) || has_unsafe(it));
        let (mut outside, mut suppliers) = (Outside::new(), Vec::new());
        for node in borrowed_nodes(program, function) {
            let mut derives = program.adt(node).derived_traits();
            derives.retain(|it| !READING_DERIVES.contains(&it.as_str()));
            let functions = (0..).map(FnId).zip(&program.functions).filter(|(_, it)| is_safe(it));
            let givers: Vec<_> =
                functions.filter(|(_, it)| given_nodes(program, it).contains(&node)).collect();
            if derives.is_empty() && givers.is_empty() {
                continue;
            }
            is_needed |= !derives.is_empty() || givers.iter().any(|(_, it)| it.is_public);
            suppliers.extend(givers.iter().map(|(id, _)| *id));
            // With two references, one could lead into the heap and have links.
            let is_unlinked = borrows_one_node(program, function)
                && derives.iter().all(|it| it == "Default")
                && givers.iter().all(|(id, _)| has_only_null(context, *id))
                && !program.functions.iter().any(|it| is_safe(it) && may_relink(program, it, node));
            outside.insert(node, is_unlinked);
        }
        if is_needed {
            suppliers.clear();
        }
        (is_needed || !suppliers.is_empty()).then_some(EntryNeeds { outside, suppliers })
    }

    pub fn reason(&self) -> &'static str {
        match self.outside.is_empty() {
            true => {
                "code that is not verified can call this `inline` function, so it is proved on its own"
            }
            false => {
                "safe code can get a node as a value and lend that, so this is also proved for a node outside the heap"
            }
        }
    }
}

impl Boundary<'_> {
    /// Assumes that the links of the nodes that an argument lends are null, where that is known.
    pub(in crate::lower) fn assume_unlinked(&mut self, ty: &Ty, arg: &Val) -> Lowering<()> {
        for (_, _, place) in self.references_in(ty, arg)? {
            let Ty::Adt(id, _) = &place.ty else { continue };
            if self.nodes_outside_heap().get(id) != Some(&true) {
                continue;
            }
            for (index, field) in self.program.adt(*id).fields().enumerate() {
                let is_link = self.program.pointee(&field.ty).is_some();
                if is_link && !field.payload && !matches!(field.ty, Ty::NonNull(_)) {
                    let field = self.project(&place, 0, index);
                    let link = self.peek(&field)?;
                    let is_null = self.terms.is_nil(link.leaf());
                    self.assume(is_null);
                }
            }
        }
        Ok(())
    }
}

fn is_safe(function: &Function) -> bool {
    !function.is_unsafe && !function.is_ghost
}

/// Whether a function can have no pointer but null, as it gets none and allocates nothing.
fn has_only_null(context: Context, id: FnId) -> bool {
    let mut params = context.program.function(id).signature.iter().flat_map(|it| &it.params);
    let is_plain = context.summaries.get(&id).is_some_and(|it| !it.unknown && !it.changes_heap());
    is_plain && !params.any(|param| context.program.reaches_structure(&param.ty))
}

/// Whether just one parameter leads to a node, and that one is a reference to it.
fn borrows_one_node(program: &Program, function: &Function) -> bool {
    let params = function.signature.iter().flat_map(|it| &it.params).map(|it| &it.ty);
    let reaching: Vec<&Ty> = params.filter(|ty| program.reaches_structure(ty)).collect();
    matches!(reaching[..], [Ty::Ref(_, node)] if program.is_heap_node(node))
}

/// A function, and those whose bodies its proof may contain.
pub(super) fn with_inlined<'p>(
    program: &'p Program,
    summaries: &'p Summaries,
    id: FnId,
) -> impl Iterator<Item = &'p Function> {
    let callees = summaries.get(&id).into_iter().flat_map(|it| &it.calls);
    let inlined = callees.map(|id| program.function(*id)).filter(|it| it.mode().is_expanded());
    inlined.chain([program.function(id)])
}

/// Whether a function gets a `&mut` to such a node, and so could write its links.
fn may_relink(program: &Program, function: &Function, node: AdtId) -> bool {
    let lends = |ty: &Ty| matches!(ty, Ty::Ref(Mutability::Mutable, to) if matches!(**to, Ty::Adt(id, _) if id == node));
    function
        .signature
        .iter()
        .flat_map(|it| &it.params)
        .any(|it| program.holds(&it.ty, |_| true, lends))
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
    let is_lent =
        |ty: &&Ty| program.holds(ty, |_| true, |it| matches!(it, Ty::Ref(Mutability::Mutable, _)));
    let types = signature.params.iter().map(|it| &it.ty).filter(is_lent).chain([&signature.result]);
    types.flat_map(|ty| program.node_values_in(ty)).collect()
}

/// Whether a node or an owner can be reached from a type in its signature or body.
fn sees_structure(program: &Program, function: &Function) -> bool {
    let reaches =
        |mut fact: Fact| fact.types_mut().into_iter().any(|ty| program.reaches_structure(ty));
    function.evidence.iter().cloned().any(reaches)
}
