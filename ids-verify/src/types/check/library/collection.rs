//! Arenas and hash maps.

use super::super::Checker;
use super::super::call::Call;
use super::{Family, unlisted};
use crate::source::Loc;
use crate::types::evidence::Fact;
use crate::types::tree::{Builtin, Comparison, Expr, ExprKind};
use crate::types::{Checked, Mutability, Ty};

impl Checker<'_> {
    pub(super) fn empty_collection(&self, ty: &Ty, loc: Loc) -> Expr {
        let builtin =
            if self.is_in(Family::Map, ty, "") { Builtin::MapNew } else { Builtin::ArenaNew };
        Expr::builtin(ty.clone(), loc, builtin, Vec::new())
    }

    pub(super) fn arena_method(&mut self, this: Expr, node: &Ty, call: &mut Call) -> Checked<Expr> {
        let loc = call.loc;
        match call.name.as_str() {
            "len" | "is_empty" => Ok(self.size(this, Builtin::ArenaLen, call)),
            "push" => Ok(Expr::builtin(
                Ty::UNIT,
                loc,
                Builtin::ArenaPush,
                vec![this, self.argument(call, node)?],
            )),
            name @ ("get" | "get_mut") => {
                let mutability = Mutability::of(name == "get_mut");
                let index = self.argument(call, &self.int("usize"))?;
                self.with([this, index], loc, |me, [arena, index]| {
                    let arena = me.deref(arena);
                    let length = Expr::builtin(
                        me.int("usize"),
                        loc,
                        Builtin::ArenaLen,
                        vec![arena.clone().borrow(Mutability::Shared)],
                    );
                    let slot = Expr::new(
                        node.clone(),
                        loc,
                        ExprKind::Index(arena.into(), index.clone().into()),
                    )
                    .borrow(mutability);
                    let none = Expr::none(slot.ty.clone(), loc);
                    Ok(index.compare(Comparison::Lt, length, loc).choose(slot.some(), none, loc))
                })
            }
            _ => unlisted(call),
        }
    }

    pub(super) fn map_method(
        &mut self,
        this: Expr,
        key: &Ty,
        value: &Ty,
        call: &mut Call,
    ) -> Checked<Expr> {
        let lookup = vec![Ty::reference(Mutability::Shared, key.clone())];
        let found = |mutability| Ty::option(Ty::reference(mutability, value.clone()));
        let (builtin, inputs, result) = match call.name.as_str() {
            "len" | "is_empty" => return Ok(self.size(this, Builtin::MapLen, call)),
            "clear" => (Builtin::MapClear, Vec::new(), Ty::UNIT),
            "contains_key" => (Builtin::MapContains, lookup, Ty::Bool),
            "get" => (Builtin::MapGet, lookup, found(Mutability::Shared)),
            "get_mut" => (Builtin::MapGet, lookup, found(Mutability::Mutable)),
            "insert" => {
                (Builtin::MapInsert, vec![key.clone(), value.clone()], Ty::option(value.clone()))
            }
            "remove" => (Builtin::MapRemove, lookup, Ty::option(value.clone())),
            _ => return unlisted(call),
        };
        if builtin != Builtin::MapClear {
            self.facts.push(Fact::Hashes { loc: this.loc, token: call.token });
        }
        let mut args = vec![this];
        for input in &inputs {
            let argument = self.operand(call.next()?, Some(input))?;
            // A lookup takes any `&Q` that the key can be borrowed as, so no coercion finds `K`.
            if let (Builtin::MapContains | Builtin::MapGet | Builtin::MapRemove, Some(given)) =
                (builtin, self.pointee(&argument.ty))
            {
                self.unify(&given, key, argument.loc)?;
            }
            args.push(self.coerce(argument, input)?);
        }
        Ok(Expr::builtin(result, call.loc, builtin, args))
    }

    /// `len` or `is_empty`.
    fn size(&self, this: Expr, length: Builtin, call: &Call) -> Expr {
        let length = Expr::builtin(self.int("usize"), call.loc, length, vec![this]);
        match call.name == "len" {
            true => length,
            false => {
                length.compare(Comparison::Eq, Expr::zero(self.int("usize"), call.loc), call.loc)
            }
        }
    }
}
