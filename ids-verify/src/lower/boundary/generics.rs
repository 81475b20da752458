//! Type arguments that a generic proof covers.
//!
//! A function is proved once, with values of `T` as integers that have only `==` and `<`. That
//! covers a type whose values have the same meaning in the caller: it leads to no node except
//! through an owner, and its `==`, if the function can use it, is that of specifications.

use super::Boundary;
use crate::logic::Term;
use crate::lower::values::Value;
use crate::lower::{Effects, Lowering};
use crate::types::{DropImpl, FnId, Function, Ty};

const HELP: &str =
    "pass integers or values of a type parameter, or write the function for this type";

impl Boundary<'_> {
    /// The effects of a callee, with those of the `drop`s that it may run on values of its type
    /// parameters. Its own proof cannot see them: `fn eat<T>(_: T) {}` calls nothing.
    pub(in crate::lower) fn summary_with_drops(
        &mut self,
        callee: FnId,
        generics: &[Ty],
    ) -> Lowering<Effects> {
        let (program, summaries) = (self.program, self.summaries);
        let mut effects = summaries.get(&callee).cloned().unwrap_or_default();
        for (index, ty) in (0..).zip(generics).filter(|_| !program.function(callee).is_ghost) {
            for (drop, arguments) in program.drops_in(ty) {
                let (calls, trades) = match drop {
                    DropImpl::Annotated(drop) => {
                        self.check_comparisons(drop, &arguments)?;
                        let Some(it) = summaries.get(&drop) else { continue };
                        let trades = !it.gives_away.is_empty() || !it.obtains.is_empty();
                        (it.calls_unannotated || it.unknown, trades || it.trades_owners)
                    }
                    DropImpl::Unannotated | DropImpl::None => (true, true),
                };
                effects.calls_unannotated |= calls;
                effects.runs_foreign_code |= calls;
                effects.gives_away.extend(trades.then_some(index));
                effects.obtains.extend(trades.then_some(index));
            }
        }
        Ok(effects)
    }

    /// Checks the type arguments of a call of a function with a contract. `effects` are the
    /// callee's, in terms of its own type parameters.
    pub(in crate::lower) fn check_type_arguments(
        &mut self,
        callee: FnId,
        generics: &[Ty],
        effects: &Effects,
    ) -> Lowering<()> {
        let is_guard = |ty: &Ty| matches!(ty, Ty::Adt(id, _) if self.program.is_guard(*id));
        if let Some(ty) = generics.iter().find(|ty| self.program.mentions(ty, &is_guard)) {
            return self.unsupported(
                format!(
                    "generic code gets a `{}`, and could run an `inline` `drop` unchecked",
                    self.show(ty)
                ),
                "mark the callee `#[fwyb(inline)]`",
            );
        }
        self.check_comparisons(callee, generics)?;
        let function = self.program.function(callee);
        for (index, ty) in (0..).zip(generics).filter(|(_, ty)| !matches!(ty, Ty::Param(_))) {
            if let Some(problem) = self.uncovered(function, effects, index, ty) {
                return self.refuse_argument(function, index, ty, problem);
            }
            let param = &function.scope.generics[index as usize];
            let is_compared = may_compare(function, index, Some(effects));
            if effects.calls_unannotated || is_compared && matches!(ty, Ty::Opaque(..)) {
                self.refuse_dispatch_on(ty, |method| {
                    param.has_other_bounds || method.is_in_foreign_trait()
                })?;
            }
        }
        Ok(())
    }

    /// Refuses a type argument that the callee compares, unless its `==` and `<` are those of
    /// specifications. This goes for an `inline` callee too, as its operators were resolved for
    /// `T`.
    pub(in crate::lower) fn check_comparisons(
        &mut self,
        callee: FnId,
        generics: &[Ty],
    ) -> Lowering<()> {
        let function = self.program.function(callee);
        let compared = self.summaries.get(&callee).filter(|_| !function.mode().inline);
        for ((index, param), ty) in (0..).zip(&function.scope.generics).zip(generics) {
            let is_compared = may_compare(function, index, compared);
            let is_lawful = matches!(ty, Ty::Int(_) | Ty::Integer | Ty::Param(_) | Ty::Opaque(..))
                && !self.program.is_positional(ty)
                && !ty.has_loosely_equal_vector(self.program)
                || *ty == Ty::Bool && !param.ord;
            if is_compared && !is_lawful {
                let problem = "whose comparisons are not known to be its structure";
                return self.refuse_argument(function, index, ty, problem);
            }
            if is_compared {
                self.note_compared(ty);
            }
        }
        Ok(())
    }

    /// Notes that the proof relies on the `==` or `<` of a type parameter, where the signature does
    /// not show that: the bound may be a supertrait, even of a trait that the verifier cannot see.
    pub(in crate::lower) fn note_compared(&mut self, ty: &Ty) {
        if let Ty::Param(index) = ty
            && !self.scope.generics[*index as usize].declares_eq
        {
            self.effects.compares.insert(*index);
        }
    }

    /// Why the proof of `function` does not cover `ty` for its parameter `index`.
    fn uncovered(
        &self,
        function: &Function,
        effects: &Effects,
        index: u32,
        ty: &Ty,
    ) -> Option<&'static str> {
        let program = self.program;
        if function.is_ghost {
            // What is left for a node is checked with the arguments, by `covers_ghost_nodes`.
            let is_node = matches!(ty, Ty::Ptr(_));
            let is_covered = match is_node {
                true => is_only_compared(function, index) && effects.types.is_empty(),
                false => {
                    !program.holds(ty, |_| true, |it| matches!(it, Ty::Ptr(_)))
                        && !program.reaches_structure(ty)
                }
            };
            return (!is_covered).then_some("which leads to nodes");
        }
        let points_at_parameter = |it: &Ty| matches!(it, Ty::Ref(_, to) | Ty::Raw(_, to) | Ty::NonNull(to) if **to == Ty::Param(index));
        let is_pointed_at =
            signature_types(function).any(|it| program.holds(it, |_| true, points_at_parameter));
        let has_special_drop = |it: &Ty| {
            matches!(it, Ty::Adt(id, _) if matches!(program.adt(*id).drop, DropImpl::Annotated(drop) if {
                let drop = program.function(drop);
                drop.mode().may_panic || !drop.contract().modifies.is_empty() || program.is_node(it)
            }))
        };
        Some(match () {
            () if program.holds_loose_pointer(ty) => "which points at nodes",
            () if program.holds_bare_arena(ty) => "which holds an arena",
            () if program.holds_reference(ty) => "which holds a reference",
            // A reference to a node means one in the heap, to callers and to trait methods alike.
            () if (is_pointed_at || effects.calls_unannotated)
                && program.holds_node_value(ty, |it| {
                    program.is_heap_node(it) || self.returns_slots(function)
                }) =>
            {
                "which holds a node"
            }
            () if effects.calls_unannotated && !program.node_values_in(ty).is_empty() => {
                "which holds a node"
            }
            () if program.holds(
                ty,
                |it| !matches!(it, Ty::Raw(..) | Ty::NonNull(_)),
                has_special_drop,
            ) =>
            {
                "whose `drop` has a contract that generic code cannot meet"
            }
            () => return None,
        })
    }

    /// Whether the proof of a generic ghost function covers these arguments. It covers a `T` that
    /// is a node, but not the value `nil`, because `set![nil]` is empty.
    pub(in crate::lower) fn covers_ghost_nodes(
        &mut self,
        callee: FnId,
        generics: &[Ty],
        args: &[Value],
    ) -> Lowering<Term> {
        let mut exist = Vec::new();
        for (param, arg) in self.ghost_params_of(callee)?.iter().zip(args) {
            if let (Ty::Param(index), Value::Term(node)) = (&param.ty, arg)
                && let Ty::Ptr(_) = generics[*index as usize]
            {
                exist.push(self.terms.non_nil(*node));
            }
        }
        Ok(self.terms.all(exist))
    }

    fn refuse_argument(
        &self,
        function: &Function,
        index: u32,
        ty: &Ty,
        problem: &str,
    ) -> Lowering<()> {
        let (param, shown) = (&function.scope.generics[index as usize].name, self.show(ty));
        self.unsupported(
            format!("`{param}` of `{}` is `{shown}` here, {problem}", function.name),
            HELP,
        )
    }
}

/// Whether the proof of a function may rely on how the values of a parameter compare. A supertrait
/// counts only if it is used, which `effects` tell for a function that has a proof of its own.
fn may_compare(function: &Function, index: u32, effects: Option<&Effects>) -> bool {
    let (param, mode) = (&function.scope.generics[index as usize], function.mode());
    let is_proved = !mode.inline && !mode.trusted && !function.is_ghost;
    let is_used = effects.is_some_and(|it| it.compares.contains(&index) || param.eq && it.unknown);
    param.declares_eq || is_used || param.eq && !is_proved
}

fn signature_types(function: &Function) -> impl Iterator<Item = &Ty> {
    function.signature.iter().flat_map(|signature| {
        let params = signature.params.iter().chain(&signature.ghost_params);
        params.map(|param| &param.ty).chain([&signature.result])
    })
}

/// Whether a type parameter stands only as `T` or `Set<T>` in a signature.
fn is_only_compared(function: &Function, index: u32) -> bool {
    signature_types(function).all(|ty| match ty {
        Ty::Param(_) => true,
        Ty::Set(element) if matches!(**element, Ty::Param(_)) => true,
        other => !other.parameters().contains(&index),
    })
}
