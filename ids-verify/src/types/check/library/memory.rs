//! Pointers, boxes, `mem`, `MaybeUninit` and default values.

use super::super::call::Call;
use super::super::{Checker, refuse};
use super::{Family, unlisted};
use crate::source::Loc;
use crate::types::tree::{Builtin, Comparison, Expr, ExprKind};
use crate::types::{AdtId, Checked, Mutability, Ty};

fn raw(mutability: Mutability, target: &Ty) -> Ty {
    Ty::Raw(mutability, target.clone().into())
}

impl Checker<'_> {
    pub(super) fn pointer_method(
        &mut self,
        this: Expr,
        owner: &Ty,
        node: &Ty,
        call: &Call,
    ) -> Checked<Expr> {
        let (loc, mutability) = (call.loc, Mutability::of(call.name.ends_with("mut")));
        let is_null = |pointer| Expr::builtin(Ty::Bool, loc, Builtin::IsNull, vec![pointer]);
        match (owner, call.name.as_str()) {
            (Ty::Raw(..), "is_null") => Ok(is_null(this)),
            (Ty::Raw(..), "cast_const" | "cast_mut") => Ok(this.cast(raw(mutability, node))),
            (Ty::Raw(..), "as_ref" | "as_mut") => self.with([this], loc, |me, [pointer]| {
                let reference = me.deref(pointer.clone()).borrow(mutability).at(loc);
                Ok(is_null(pointer).choose(
                    Expr::none(reference.ty.clone(), loc),
                    reference.some(),
                    loc,
                ))
            }),
            (Ty::NonNull(_), "as_ptr") => Ok(this.cast(raw(Mutability::Mutable, node))),
            (Ty::NonNull(_), "as_ref" | "as_mut") => {
                Ok(self.deref(self.referent(this)).at(loc).borrow(mutability))
            }
            (Ty::Ref(..), "into") => Ok(this.cast(Ty::NonNull(node.clone().into()))),
            _ => unlisted(call),
        }
    }

    pub(super) fn non_null_function(&mut self, node: &Ty, call: &mut Call) -> Checked<Expr> {
        let (ty, pointer) = (Ty::NonNull(node.clone().into()), raw(Mutability::Mutable, node));
        match call.name.as_str() {
            "new" => Ok(Expr::builtin(
                Ty::option(ty),
                call.loc,
                Builtin::NonNullNew,
                vec![self.argument(call, &pointer)?],
            )),
            "new_unchecked" => Ok(self.argument(call, &pointer)?.cast(ty)),
            "from" => {
                let reference = self.operand(call.next()?, None)?;
                let Ty::Ref(_, target) = self.shallow(&reference.ty) else { return unlisted(call) };
                self.unify(&target, node, reference.loc).map(|()| reference.cast(ty))
            }
            name => {
                let reference = Ty::reference(Mutability::of(name == "from_mut"), node.clone());
                Ok(self.argument(call, &reference)?.cast(ty))
            }
        }
    }

    pub(super) fn box_function(&mut self, inner: &Ty, call: &mut Call) -> Checked<Expr> {
        let (boxed, pointer) = (Ty::Box(inner.clone().into()), raw(Mutability::Mutable, inner));
        let (builtin, input, result) = match call.name.as_str() {
            "new" => (Builtin::BoxNew, inner.clone(), boxed),
            "from_raw" => (Builtin::FromRaw, pointer, boxed),
            "into_raw" | "leak" => (Builtin::IntoRaw, boxed, pointer),
            _ => return unlisted(call),
        };
        let args = self.arguments(call, &[input], &result)?;
        let value = Expr::builtin(result, call.loc, builtin, args);
        Ok(if call.name == "leak" { self.deref(value).borrow(Mutability::Mutable) } else { value })
    }

    pub(super) fn ptr_function(&mut self, node: &Ty, call: &mut Call, path: &str) -> Checked<Expr> {
        let mutability = Mutability::of(path.ends_with("mut"));
        let pointer = raw(mutability, node);
        match path {
            "ptr::null" | "ptr::null_mut" => {
                Ok(Expr::builtin(pointer, call.loc, Builtin::Null, Vec::new()))
            }
            "ptr::from_ref" | "ptr::from_mut" => {
                Ok(self.argument(call, &Ty::reference(mutability, node.clone()))?.cast(pointer))
            }
            "ptr::eq" => {
                let (left, right) =
                    (self.argument(call, &pointer)?, self.argument(call, &pointer)?);
                Ok(left.compare(Comparison::Eq, right, call.loc))
            }
            _ => unlisted(call),
        }
    }

    pub(super) fn mem_function(&mut self, ty: &Ty, call: &mut Call, path: &str) -> Checked<Expr> {
        let place = Ty::reference(Mutability::Mutable, ty.clone());
        let (builtin, inputs, result) = match path {
            "mem::replace" => (Builtin::Replace, vec![place, ty.clone()], ty.clone()),
            "mem::take" => (Builtin::Replace, vec![place], ty.clone()),
            "mem::swap" => (Builtin::Swap, vec![place.clone(), place], Ty::UNIT),
            "mem::forget" => (Builtin::Forget, vec![ty.clone()], Ty::UNIT),
            "mem::drop" => (Builtin::Drop, vec![ty.clone()], Ty::UNIT),
            _ => return unlisted(call),
        };
        let mut args =
            inputs.iter().map(|input| self.argument(call, input)).collect::<Checked<Vec<_>>>()?;
        if path == "mem::take" {
            args.push(self.default_value(ty, call.loc)?);
        }
        Ok(Expr::builtin(result, call.loc, builtin, args))
    }

    pub(super) fn uninit_method(
        &mut self,
        this: Expr,
        inner: &Ty,
        call: &mut Call,
    ) -> Checked<Expr> {
        let mut args = vec![this];
        let ty = match call.name.as_str() {
            "assume_init" | "assume_init_read" => inner.clone(),
            "assume_init_ref" => Ty::reference(Mutability::Shared, inner.clone()),
            "assume_init_mut" | "write" => Ty::reference(Mutability::Mutable, inner.clone()),
            "assume_init_drop" => Ty::UNIT,
            "as_ptr" => raw(Mutability::Shared, inner),
            "as_mut_ptr" => raw(Mutability::Mutable, inner),
            _ => return unlisted(call),
        };
        if call.name == "write" {
            args.push(self.argument(call, inner)?);
        }
        Ok(Expr::builtin(ty, call.loc, Builtin::MaybeUninit, args))
    }

    /// What `Default::default()` gives.
    pub(super) fn default_value(&mut self, ty: &Ty, loc: Loc) -> Checked<Expr> {
        let ty = self.shallow(ty);
        if let Some(value) = self.builtin_default(&ty, loc) {
            return Ok(value);
        }
        let is_default = |function: &crate::types::Function| {
            function
                .implements
                .as_ref()
                .is_some_and(|it| it.def.in_std().as_deref() == Some("default::Default"))
        };
        match self.find_method(
            "default",
            loc.last,
            loc,
            |it| it.scope.self_ty.as_ref().filter(|_| is_default(it)),
            &ty,
        )? {
            Some((callee, generics)) => Ok(Expr::new(
                ty,
                loc,
                ExprKind::Call { callee, generics, args: Vec::new(), ghost_args: Vec::new() },
            )),
            None if matches!(ty, Ty::Opaque(..) | Ty::Param(_) | Ty::Infer(_)) => {
                Ok(self.unknown("Default::default", Vec::new(), ty, loc))
            }
            None => refuse(
                loc,
                format!("the verifier does not know the default value of `{}`", self.show(&ty)),
                "write the value out, or implement `Default` under `#[fwyb]`",
            ),
        }
    }

    pub(super) fn builtin_default(&mut self, ty: &Ty, loc: Loc) -> Option<Expr> {
        Some(match self.shallow(ty) {
            Ty::Bool => Expr::bool(loc, false),
            Ty::Marker => Expr::new(Ty::Marker, loc, ExprKind::Arbitrary),
            Ty::Raw(..) => Expr::builtin(ty.clone(), loc, Builtin::Null, Vec::new()),
            Ty::Adt(AdtId::OPTION, mut inner) => Expr::none(inner.remove(0), loc),
            Ty::Tuple(types) => Expr::tuple(
                loc,
                types.iter().map(|ty| self.builtin_default(ty, loc)).collect::<Option<_>>()?,
            ),
            _ if self.is_integer(ty) => Expr::zero(ty.clone(), loc),
            _ if self.is_in(Family::Arena, ty, "") || self.is_in(Family::Map, ty, "") => {
                self.empty_collection(ty, loc)
            }
            _ => return None,
        })
    }
}
