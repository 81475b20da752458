//! Verified functions that run because the standard library or generic code calls a trait's method.
//!
//! Such a call proves nothing. So the caller may hand over only what safe code could: valid owners,
//! with nothing broken, of types whose trait methods ask for no more than that.

use super::Boundary;
use super::entry::with_inlined;
use crate::lower::Lowering;
use crate::scan::has_unsafe;
use crate::types::{Function, Ty};
use crate::verdict::PremiseKind;

impl Boundary<'_> {
    /// Refuses a call of unannotated code that may run a trait's method with a precondition, as
    /// `keys.sort()` runs `Ord::cmp`. A callee that `is_in_sources` is an unannotated caller like
    /// any other, and the closing list covers those.
    pub(in crate::lower) fn refuse_dispatch_from<'t>(
        &self,
        name: &str,
        is_in_sources: bool,
        mut types: impl Iterator<Item = &'t Ty>,
    ) -> Lowering<()> {
        let name = name.rsplit("::").next();
        let is_meant = |it: &&Function| it.in_trait && it.is_unsafe && name == Some(&it.name);
        if let Some(method) = self.program.functions.iter().find(is_meant) {
            return self.unsupported(
                format!("this may run the `unsafe` method `{}` through its trait, and nothing proves that it is safe here", method.path),
                "call that method directly, on a type that is known",
            );
        }
        let may_run = |method: &Function| {
            name == Some(&method.name) || !is_in_sources && method.is_in_foreign_trait()
        };
        types.try_for_each(|ty| self.refuse_dispatch_on(ty, may_run))
    }

    /// Lists a call that is taken for one of unannotated code, but could be one of an annotated
    /// `unsafe` function: through a `Deref`, a function pointer or an import that a macro writes.
    pub(in crate::lower) fn note_unsafe_callee(
        &mut self,
        name: &str,
        may_be_alias: bool,
        types: &[Ty],
    ) {
        let program = self.program;
        let has_its_own = |ty: &Ty| matches!(ty.without_references(), Ty::Opaque(name, _) if name == "Vec" || name == "String");
        let is_named = |it: &Function| {
            name.rsplit("::").next() == Some(&it.name) && !types.first().is_some_and(has_its_own)
        };
        let is_meant = |it: &Function| it.is_unsafe && (may_be_alias || is_named(it));
        let mut bodies =
            self.function.into_iter().flat_map(|id| with_inlined(program, self.summaries, id));
        if program.functions.iter().any(is_meant) && bodies.any(|it| it.is_unsafe || has_unsafe(it))
        {
            let text = format!(
                "`{name}` may be an annotated `unsafe` function, whose call is not proved here"
            );
            self.premises.push((PremiseKind::Door, text, self.loc));
        }
    }

    /// Refuses if a type in `ty` has a trait's method that `may_run`, and that has a precondition.
    pub(in crate::lower) fn refuse_dispatch_on(
        &self,
        ty: &Ty,
        may_run: impl Fn(&Function) -> bool,
    ) -> Lowering<()> {
        let asks = |method: &&Function| {
            let contract = method.contract();
            method.in_trait
                && !method.is_drop
                && !(contract.requires.is_empty() && contract.modifies.is_empty())
        };
        for method in self.program.functions.iter().filter(asks).filter(|it| may_run(it)) {
            let selectors = selecting_types(method);
            let selects = |part: &Ty| {
                selectors.iter().any(|it| matches!(it, Ty::Param(_)) || head(it) == head(part))
            };
            if self.program.holds(ty, |_| true, selects) {
                return self.unsupported(
                    format!("this may run `{}` through its trait, and nothing proves its precondition there", method.path),
                    "call that method directly, or let it check its condition instead of requiring it",
                );
            }
        }
        Ok(())
    }
}

/// The types by which a trait's method is chosen: `Self`, or for `impl Add<Key> for u8`, `Key`.
fn selecting_types(method: &Function) -> Vec<&Ty> {
    let is_declared = |ty: &&Ty| matches!(ty, Ty::Adt(id, _) if !id.is_builtin());
    let this = Vec::from_iter(method.scope.self_ty.as_ref().map(Ty::without_references));
    let params =
        method.signature.iter().flat_map(|it| &it.params).map(|it| it.ty.without_references());
    let others: Vec<&Ty> = params.filter(is_declared).collect();
    if this.iter().any(is_declared) || others.is_empty() || !method.is_in_foreign_trait() {
        this
    } else {
        others
    }
}

fn head(ty: &Ty) -> Ty {
    ty.map(|_| Ty::UNIT)
}
