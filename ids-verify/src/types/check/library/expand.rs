//! Replaces a call by its model: checks the arguments against the signature, and binds them.

use std::collections::BTreeMap;

use super::super::build::bind_operands;
use super::super::call::{Argument, Call};
use super::super::{Checker, refuse};
use super::model::{Body, Bound, Home, Model, Param, Primitive, Term, Variable};
use super::{forward, lookup};
use crate::types::evidence::Fact;
use crate::types::tree::{Builtin, Expr, ExprKind};
use crate::types::{Checked, IntTy, Ty};

/// One call of a modelled function, whose tree is being built.
pub struct Expansion<'c, 'a, 's> {
    pub checker: &'c mut Checker<'a>,
    pub model: &'static Model,
    /// All that the model adds to the tree gets the place of this call.
    pub call: Call<'s>,
    /// What the model's type parameters stand for.
    generics: Vec<Ty>,
    /// What its variables stand for.
    pub variables: BTreeMap<Variable, Expr>,
    /// The arguments for its closures, each of which is checked where the model calls it.
    pub closures: BTreeMap<usize, Argument<'s>>,
}

impl<'c, 'a, 's> Expansion<'c, 'a, 's> {
    /// The tree for a call, and the facts that it needs if it stands in the user's code.
    pub fn call(
        checker: &'c mut Checker<'a>,
        model: &'static Model,
        owner: Option<&Ty>,
        call: Call<'s>,
    ) -> Checked<(Expr, Vec<Fact>)> {
        let generics = model.generics.iter().map(|bound| match bound {
            Some(Bound::Exactly(name)) => checker.int(name),
            Some(Bound::Integer | Bound::Signed | Bound::Natural | Bound::Unsigned(_)) => {
                checker.fresh_integer()
            }
            _ => checker.fresh(),
        });
        let (generics, variables, closures) =
            (generics.collect(), BTreeMap::new(), BTreeMap::new());
        Expansion { checker, model, call, generics, variables, closures }.expand(owner)
    }

    /// A type of the model, at this call.
    pub fn ty(&self, declared: &Ty) -> Ty {
        declared.substitute(&self.generics)
    }

    fn expand(mut self, owner: Option<&Ty>) -> Checked<(Expr, Vec<Fact>)> {
        let (model, loc) = (self.model, self.call.loc);
        if let (Some(owner), Some(declared)) = (owner, model.owner()) {
            let declared = self.ty(declared);
            self.checker.unify(owner, &declared, loc)?;
        }
        for (written, generic) in
            self.call.turbofish.iter().zip(&self.generics[model.turbofish.clone()])
        {
            self.checker.unify(written, generic, loc)?;
        }
        let mut args = Vec::new();
        for param in &model.params {
            args.push(self.argument(param)?);
            if !self.meets_bounds(&param.ty)? {
                return Ok((self.unknown_call(args)?, Vec::new()));
            }
        }
        self.find_unsigned()?;
        for (index, closure) in model.closures.iter().enumerate() {
            self.closures.insert(index, self.call.next()?);
            self.expect_of_closure(&closure.result);
        }
        self.call.end()?;

        let hashes = args.first().filter(|_| model.generics.contains(&Some(Bound::Hashes)));
        let facts = hashes.map(|map| Fact::Hashes { loc: map.loc, token: self.call.token });
        let value = match &model.body {
            Body::Primitive(Primitive::Unknown) => self.unknown_call(args)?,
            Body::Primitive(primitive) => self.primitive(primitive, args)?,
            Body::Code(body) => self.code(body, args)?,
        };
        // A call is a value even where its model ends in a place, as `*this` is.
        let ty = value.ty.clone();
        let value = if value.is_place() { in_block(value, ty) } else { value };
        Ok((value.at(loc), facts.into_iter().collect()))
    }

    fn argument(&mut self, param: &Param) -> Checked<Expr> {
        let ty = self.ty(&param.ty);
        let expected = self.expected(&ty);
        let value = self.checker.operand(self.call.next()?, Some(&expected))?;
        if param.is_lookup
            && let (Some(given), Some(key)) =
                (self.checker.pointee(&value.ty), self.checker.pointee(&ty))
        {
            if super::super::maps::is_borrowed_form(self.checker, &given, &key, value.loc) {
                return Ok(self.checker.reborrow(value));
            }
            self.checker.unify(&given, &key, value.loc)?;
        }
        let value = self.checker.towards(value, Some(&expected));
        self.checker.coerce(value, &ty)
    }

    /// What a type should be, given what the context expects of the call.
    fn expected(&mut self, ty: &Ty) -> Ty {
        let (inputs, result) = (std::slice::from_ref(ty), self.ty(&self.model.result));
        self.checker.expected_inputs(inputs, &result, self.call.hint.as_ref()).remove(0)
    }

    /// Passes an expectation on to a closure, so that its body is coerced. Nothing can be coerced
    /// inside an `Option<U>` later. A plain `U` can, so it stays open.
    fn expect_of_closure(&mut self, result: &Ty) {
        if !matches!(self.model.result, Ty::Param(_)) {
            let result = self.ty(result);
            let expected = self.expected(&result);
            self.checker.try_unify(&result, &expected);
        }
    }

    /// Checks the bounds of the type parameters in a type. `false` makes the call an unknown one.
    fn meets_bounds(&mut self, declared: &Ty) -> Checked<bool> {
        for index in declared.parameters().into_iter().map(|index| index as usize) {
            let (Some(bound), ty) = (&self.model.generics[index], self.generics[index].clone())
            else {
                continue;
            };
            match (lookup::meets(self.checker, &ty, bound), bound, self.checker.pointee(&ty)) {
                (true, Bound::Reference(target) | Bound::Pointer(target), Some(pointee)) => {
                    let target = self.ty(target);
                    self.checker.unify(&pointee, &target, self.call.loc)?
                }
                (true, ..) => {}
                (false, Bound::Ordered | Bound::Scalar, _) => return Ok(false),
                (false, ..) => return self.unsupported(),
            }
        }
        Ok(true)
    }

    fn find_unsigned(&mut self) -> Checked<()> {
        for (bound, ty) in self.model.generics.iter().zip(self.generics.clone()) {
            let Some(Bound::Unsigned(other)) = bound else { continue };
            let Ty::Int(int) = self.checker.shallow(&self.ty(other)) else {
                return self.unsupported();
            };
            self.checker.unify(&ty, &Ty::Int(IntTy { signed: false, ..int }), self.call.loc)?;
        }
        Ok(())
    }

    /// The call as an unknown one. `args` are those that have been checked already.
    fn unknown_call(mut self, args: Vec<Expr>) -> Checked<Expr> {
        let name = match &self.model.home {
            Home::Free(path) => path.clone(),
            Home::Trait(_, path) => {
                format!("{}::{}", path.rsplit("::").next().unwrap_or(path), self.model.name)
            }
            Home::Inherent(_) => return self.unsupported(),
        };
        args.into_iter()
            .rev()
            .for_each(|it| self.call.args.push_front(Argument::Checked(it.into())));
        let inputs = self.model.params.iter().map(|param| self.ty(&param.ty)).collect();
        let result = self.ty(&self.model.result);
        self.checker.unknown_call(&name, Some((inputs, result)), self.call)
    }

    fn primitive(&mut self, primitive: &Primitive, mut args: Vec<Expr>) -> Checked<Expr> {
        let (ty, loc) = (self.ty(&self.model.result), self.call.loc);
        Ok(match (primitive, args.len()) {
            (Primitive::Builtin(builtin), _) => Expr::builtin(ty, loc, *builtin, args),
            (Primitive::Cast, 1) => args.remove(0).cast(ty),
            (Primitive::MapWithHasher | Primitive::MapWithCapacity, _) => {
                if matches!(primitive, Primitive::MapWithHasher) {
                    let hasher = args.split_off(args.len() - 1);
                    args.push(Expr::builtin(Ty::UNIT, loc, Builtin::KeepHasher, hasher));
                }
                let (scrutinee, pattern, _) = bind_operands(self.checker, args, loc);
                let map = Expr::builtin(ty, loc, Builtin::MapNew, Vec::new());
                scrutinee.matching(vec![(pattern, map)], loc)
            }
            (Primitive::Panic(message), _) => Expr::panic(loc, message, args),
            (Primitive::Unreachable(message), 0) => Expr::unreachable(loc, message),
            _ => return self.unsupported(),
        })
    }

    fn code(&mut self, body: &Term, args: Vec<Expr>) -> Checked<Expr> {
        // The body needs the type of a parameter even if its argument is a `return`.
        let args = args.into_iter().zip(&self.model.params).map(|(arg, param)| {
            match self.checker.shallow(&arg.ty) {
                Ty::Never => in_block(arg, self.ty(&param.ty)),
                _ => arg,
            }
        });
        // A string literal that the model ignores, as the message of `expect`, does nothing.
        let matters = |(param, arg): &(Variable, Expr)| {
            body.uses(*param) > 0 || !matches!(arg.kind, ExprKind::Arbitrary)
        };
        let (params, args): (Vec<_>, Vec<_>) = args.enumerate().filter(matters).unzip();
        let (result, loc) = (self.ty(&self.model.result), self.call.loc);
        if forward::begins_with(self.model, body, &params) {
            self.variables.extend(params.into_iter().zip(args));
            return self.term_as(body, &result);
        }
        let (scrutinee, pattern, locals) = bind_operands(self.checker, args, loc);
        self.variables.extend(params.into_iter().zip(locals));
        Ok(scrutinee.matching(vec![(pattern, self.term_as(body, &result)?)], loc))
    }

    /// For a call at types that its model does not cover.
    pub fn unsupported<T>(&self) -> Checked<T> {
        let message = format!("`{}` is not supported on this type", self.model.name);
        refuse(self.call.loc, message, "use `match`")
    }
}

/// `{ value }`.
fn in_block(value: Expr, ty: Ty) -> Expr {
    Expr::new(ty, value.loc, ExprKind::Block(None, value.into_block()))
}
