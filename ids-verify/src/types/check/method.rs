//! Method calls: rustc's search through dereferences and borrows of the receiver.

use super::call::{Argument, Call};
use super::foreign::ByReceiver;
use super::{Checker, refuse};
use crate::source::Loc;
use crate::types::evidence::{Adjustment, Fact};
use crate::types::extent::{name, of_expr, token};
use crate::types::index::Visibility;
use crate::types::tree::Expr;
use crate::types::{Checked, FnId, Function, Mutability, Ty};

/// In the order in which rustc tries them at each step.
pub const BORROWS: [Option<Mutability>; 3] =
    [None, Some(Mutability::Shared), Some(Mutability::Mutable)];

enum Found {
    Annotated(FnId, Vec<Ty>),
    /// A method of this built-in type.
    Library(Ty),
}

impl Checker<'_> {
    pub(super) fn method_call(
        &mut self,
        syntax: &syn::ExprMethodCall,
        hint: Option<&Ty>,
        loc: Loc,
    ) -> Checked<Expr> {
        self.unread.receiver = Some(of_expr(&syntax.receiver));
        let receiver = self.expr(&syntax.receiver, None)?;
        let mut call = self.begin_call(&syntax.args, hint, loc)?;
        (call.name, call.token) = (name(&syntax.method), token(syntax.method.span()));
        call.turbofish = self.turbofish(syntax.turbofish.as_ref())?;
        if let Some(found) = ByReceiver::find(self, &receiver.ty, &call.name) {
            return found.call(self, receiver, of_expr(&syntax.receiver), call);
        }
        if self.is_free(&receiver.ty) && ["is_some", "is_none"].contains(&call.name.as_str()) {
            let guess = Ty::option(self.fresh());
            self.try_unify(&receiver.ty, &guess);
        }
        let mut steps = vec![self.known(&receiver.ty)];
        while let Some(inner) = steps.last().and_then(|ty| self.pointee(ty)) {
            steps.push(self.known(&inner));
        }

        let (ty, mut absent) = (receiver.ty.clone(), Vec::new());
        let value = match self.search(&steps, &call, &mut absent)? {
            Some((found, Adjustment { derefs, borrow })) => {
                let place = (0..derefs).fold(receiver, |place, _| self.deref(place));
                let receiver = match borrow {
                    Some(mutability) => place.borrow(mutability),
                    None => self.reborrow(place),
                };
                call.args.push_front(Argument::Checked(receiver.into()));
                match found {
                    Found::Annotated(id, generics) => self.call_function(id, generics, call)?,
                    Found::Library(owner) => self.library_method(&owner, call)?,
                }
            }
            None => self.unknown_method(receiver, &steps, call, &mut absent)?,
        };
        let name = token(syntax.method.span());
        self.facts.push(Fact::Method { receiver: of_expr(&syntax.receiver), ty, name, absent });
        Ok(value)
    }

    /// The first method that fits. The forms of the receiver before it are added to `absent`.
    fn search(
        &mut self,
        steps: &[Ty],
        call: &Call,
        absent: &mut Vec<Adjustment>,
    ) -> Checked<Option<(Found, Adjustment)>> {
        fn receiver(function: &Function) -> Option<&Ty> {
            function.syntax.sig.receiver()?;
            match &function.signature {
                Ok(signature) => Some(&signature.params.first()?.ty),
                // It is found all the same, so that the caller learns why it is refused.
                Err(_) => function.scope.self_ty.as_ref(),
            }
        }
        for (derefs, step) in steps.iter().enumerate() {
            for borrow in BORROWS {
                let offered = borrow
                    .map_or(step.clone(), |mutability| Ty::reference(mutability, step.clone()));
                let found = match self.library_owner(&offered, &call.name) {
                    Some(owner) => Some(Found::Library(owner)),
                    None => self
                        .find_method(&call.name, call.token, call.loc, receiver, &offered)?
                        .map(|(id, generics)| Found::Annotated(id, generics)),
                };
                match found {
                    Some(found) => return Ok(Some((found, Adjustment { derefs, borrow }))),
                    None => absent.push(Adjustment { derefs, borrow }),
                }
            }
        }
        Ok(None)
    }

    /// The annotated function of this name whose `key` type fits `ty`, with its type arguments.
    /// Inherent functions come before those of traits. `token` stands for the name in the call.
    pub(super) fn find_method(
        &mut self,
        name: &str,
        token: u32,
        loc: Loc,
        key: impl Fn(&Function) -> Option<&Ty>,
        ty: &Ty,
    ) -> Checked<Option<(FnId, Vec<Ty>)>> {
        let (program, scope) = (self.program, self.scope);
        let is_visible = |function: &Function| {
            let visibility = Visibility::of(&function.syntax.vis, &function.scope.module_id());
            function.in_trait || visibility.reaches(scope.unit, &scope.module)
        };
        let mut candidates: Vec<_> = (program.functions.iter().zip(0..))
            .filter(|(function, _)| {
                function.name == name && !function.is_drop && is_visible(function)
            })
            .collect();
        candidates.sort_by_key(|(function, _)| function.in_trait);
        for (function, id) in candidates {
            let generics = self.fresh_generics(FnId(id));
            let Some(key) = key(function) else { continue };
            if !self.try_unify(&key.substitute(&generics), ty) {
                continue;
            }
            self.refuse_rivals(function, loc)?;
            let callee = FnId(id);
            if let (Some(owner), true) = (&function.scope.self_ty, function.in_trait) {
                let Some(route) = program.callable_trait(scope, function) else {
                    let message =
                        format!("the verifier cannot be sure which trait's `{name}` this calls");
                    return refuse(
                        loc,
                        message,
                        "move the body to an inherent method, and call that",
                    );
                };
                let owner = owner.substitute(&generics);
                self.facts.push(Fact::Implemented { token, callee, owner, route });
            } else if function.generic_impl.is_some() {
                self.facts.push(Fact::Inherent { token, callee });
            }
            return Ok(Some((callee, generics)));
        }
        Ok(None)
    }

    /// Which `impl` applies can hang on what the verifier does not model: bounds and opaque types.
    /// rustc confirms the bounds, but only those of an `impl` of one of its crate's own types.
    fn refuse_rivals(&self, function: &Function, loc: Loc) -> Checked<()> {
        let Some(owner) = &function.scope.self_ty else { return Ok(()) };
        let is_exact = matches!(owner, Ty::Adt(..) | Ty::Int(_) | Ty::Bool)
            && !owner
                .contains(&|part| matches!(part, Ty::Opaque(..) | Ty::Marker | Ty::HashMap(..)));
        let is_contested =
            function.is_bounded && self.hinted_methods(owner, &function.name).nth(1).is_some();
        let is_unconfirmable =
            function.generic_impl.as_ref().is_some_and(|it| !it.is_local && it.has_bounds());
        if is_exact && !is_contested && !is_unconfirmable {
            return Ok(());
        }
        refuse(
            loc,
            format!(
                "the verifier cannot be sure that this calls the annotated `{}`",
                function.name
            ),
            "give the method a name of its own, in an `impl` of a type under `#[intrinsic]`",
        )
    }
}
