//! Builds the typed tree of a model's body. Its variables have no names.

use super::super::call::Call;
use super::expand::Expansion;
use super::model::{Callee, Model, Shape, Term};
use super::{dispatch, lookup};
use crate::source::Loc;
use crate::types::tree::{Block, Expr, ExprKind, Pattern, PatternKind, Stmt, StmtKind};
use crate::types::{AdtId, Checked, Mutability, Ty};

impl Expansion<'_, '_, '_> {
    /// A term of a given type. A model spells out its coercions, so there is none.
    pub fn term_as(&mut self, term: &Term, ty: &Ty) -> Checked<Expr> {
        let value = self.term(term)?;
        if self.checker.shallow(&value.ty) != Ty::Never {
            self.checker.unify(&value.ty, ty, self.call.loc)?;
        }
        Ok(value)
    }

    fn term(&mut self, term: &Term) -> Checked<Expr> {
        let loc = self.call.loc;
        Ok(match term {
            Term::Variable(variable) => self.variables[variable].clone(),
            Term::Bool(value) => Expr::bool(loc, *value),
            Term::Int(value) => {
                Expr::new(self.checker.fresh_integer(), loc, ExprKind::Int((*value).into()))
            }
            Term::Marker => Expr::new(Ty::Marker, loc, ExprKind::Arbitrary),
            Term::Tuple(fields) => Expr::tuple(loc, self.terms(fields)?),
            Term::Variant(id, variant, fields) => {
                let (ty, types) = self.instance(*id, *variant);
                let fields = fields.iter().zip(&types).map(|(field, ty)| self.term_as(field, ty));
                let fields = fields.collect::<Checked<Vec<_>>>()?;
                // A counterexample calls the node in `Some(node)` what it calls `node`.
                Expr::construct(ty, fields.first().map_or(loc, |it| it.loc), *variant, fields)
            }
            Term::Deref(pointer) => {
                let pointer = self.term(pointer)?;
                self.deref(pointer)
            }
            Term::Borrow(mutability, place) => self.term(place)?.borrow(*mutability).at(loc),
            Term::Index(arena, index) => {
                let arena = self.term(arena)?;
                let arena = self.deref(arena);
                let Ty::Arena(slot) = self.checker.shallow(&arena.ty) else {
                    return self.unsupported();
                };
                let index = self.term_as(index, &self.checker.int("usize"))?;
                Expr::new(*slot, loc, ExprKind::Index(arena.into(), index.into()))
            }
            Term::Neg(operand) => {
                let operand = self.term(operand)?;
                Expr::new(operand.ty.clone(), loc, ExprKind::Neg(operand.into()))
            }
            Term::Cast(operand, ty) => self.term(operand)?.cast(self.ty(ty)).at(loc),
            Term::Compare(comparison, left, right) => {
                let left = self.term(left)?;
                let right = self.term_as(right, &left.ty)?;
                left.compare(*comparison, right, loc)
            }
            Term::Assign(place, value) => {
                let place = self.term(place)?;
                let value = self.term_as(value, &place.ty)?;
                Expr::new(Ty::UNIT, loc, ExprKind::Assign(place.into(), value.into()))
            }
            Term::Sequence(first, rest) => {
                let stmts = vec![Stmt { loc, kind: StmtKind::Expr(self.term(first)?) }];
                let rest = self.term(rest)?;
                let (ty, tail) = (rest.ty.clone(), Some(rest.into()));
                Expr::new(ty, loc, ExprKind::Block(None, Block { stmts, tail }))
            }
            Term::If(condition, then, otherwise) => {
                let (condition, ty) = (self.term_as(condition, &Ty::Bool)?, self.checker.fresh());
                condition.choose(self.term_as(then, &ty)?, self.term_as(otherwise, &ty)?, loc)
            }
            Term::Match(scrutinee, arms) => self.matching(scrutinee, arms)?,
            Term::Call(callee, args) => self.call_of(callee, args)?,
        })
    }

    fn terms(&mut self, terms: &[Term]) -> Checked<Vec<Expr>> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    /// An enum with new type arguments, and the types of the fields of one of its variants.
    fn instance(&mut self, id: AdtId, variant: usize) -> (Ty, Vec<Ty>) {
        let count = self.checker.program.adt(id).scope.generics.len();
        let ty = Ty::Adt(id, (0..count).map(|_| self.checker.fresh()).collect());
        let fields = self.checker.fields(&ty, variant).into_iter().map(|(_, ty)| ty).collect();
        (ty, fields)
    }

    /// `*pointer`. `*&place` is the place, and `*pointer.as_ptr()` follows the `NonNull` itself.
    fn deref(&self, pointer: Expr) -> Expr {
        let (checker, loc) = (&self.checker, self.call.loc);
        match pointer.kind {
            ExprKind::Cast(inner) if matches!(checker.shallow(&inner.ty), Ty::NonNull(_)) => {
                checker.deref(*inner).at(loc)
            }
            _ => checker.referent(pointer),
        }
    }

    fn matching(&mut self, scrutinee: &Term, arms: &[(Shape, Term)]) -> Checked<Expr> {
        let (mut scrutinee, mut by_ref) = (self.term(scrutinee)?, None);
        if let (Ty::Ref(mutability, _), false) =
            (self.checker.shallow(&scrutinee.ty), matches!(arms, [(Shape::Binding(_), _)]))
        {
            (scrutinee, by_ref) = (self.deref(scrutinee), Some(mutability));
        }
        // A part that is moved out keeps the user's name for the whole, in counterexamples.
        let named = if by_ref.is_none() { scrutinee.loc } else { self.call.loc };
        let (ty, mut built) = (self.checker.fresh(), Vec::new());
        for (shape, body) in arms {
            let pattern = self.pattern(shape, &scrutinee.ty, by_ref, named)?;
            built.push((pattern, self.term_as(body, &ty)?));
        }
        Ok(scrutinee.matching(built, self.call.loc))
    }

    /// The variables of the pattern are bound `by_ref`, and their uses have the place `named`.
    fn pattern(
        &mut self,
        shape: &Shape,
        ty: &Ty,
        by_ref: Option<Mutability>,
        named: Loc,
    ) -> Checked<Pattern> {
        let loc = self.call.loc;
        let each = |this: &mut Self, shapes: &[Shape], types: &[Ty]| {
            let patterns =
                shapes.iter().zip(types).map(|(it, ty)| this.pattern(it, ty, by_ref, named));
            patterns.collect::<Checked<Vec<_>>>()
        };
        Ok(match shape {
            Shape::Wild => Pattern::wild(ty.clone(), loc),
            Shape::Binding(variable) => {
                let (pattern, local) = self.checker.binder(ty, by_ref, loc);
                self.variables.insert(*variable, local.at(named));
                pattern
            }
            Shape::Variant(id, variant, fields) => {
                let (whole, types) = self.instance(*id, *variant);
                if self.checker.shallow(ty) != Ty::Never {
                    self.checker.unify(ty, &whole, loc)?;
                }
                Pattern::construct(ty.clone(), loc, *variant, each(self, fields, &types)?)
            }
            Shape::Or(cases) => {
                let cases = each(self, cases, &vec![ty.clone(); cases.len()])?;
                Pattern { ty: ty.clone(), loc, kind: PatternKind::Or(cases) }
            }
        })
    }

    fn call_of(&mut self, callee: &Callee, args: &[Term]) -> Checked<Expr> {
        let loc = self.call.loc;
        match (callee, args) {
            (Callee::Closure(index), _) => self.apply(*index, args),
            (Callee::Free(path), _) => {
                let args = self.terms(args)?;
                self.other_model(lookup::function(path), None, args)
            }
            (Callee::Associated(owner, name), _) => {
                let (owner, args) = (self.ty(owner), self.terms(args)?);
                self.other_model(lookup::associated(self.checker, &owner, name), Some(&owner), args)
            }
            (Callee::Method(name), [receiver, rest @ ..]) => {
                let receiver = self.term(receiver)?;
                let Some((model, owner, receiver)) = self.method(receiver, name) else {
                    return self.unsupported();
                };
                let args = [receiver].into_iter().chain(self.terms(rest)?).collect();
                self.other_model(Some(model), Some(&owner), args)
            }
            (Callee::Default(ty), []) => {
                let ty = self.ty(ty);
                dispatch::default(self.checker, &ty, loc)
            }
            (Callee::Clone(ty), [reference]) => {
                let (ty, reference) = (self.ty(ty), self.term(reference)?);
                Ok(dispatch::clone(self.checker, &ty, reference, loc))
            }
            (Callee::Panic(message), _) => Ok(Expr::panic(loc, message, self.terms(args)?)),
            (Callee::Unreachable(message), []) => Ok(Expr::unreachable(loc, message)),
            _ => self.unsupported(),
        }
    }

    /// Runs the user's closure in place.
    fn apply(&mut self, index: usize, args: &[Term]) -> Checked<Expr> {
        let closure = &self.model.closures[index];
        let inputs =
            args.iter().zip(&closure.inputs).map(|(it, ty)| self.term_as(it, &self.ty(ty)));
        let (inputs, result) = (inputs.collect::<Checked<_>>()?, self.ty(&closure.result));
        self.call.args.extend(self.closures.remove(&index));
        self.checker.apply(&mut self.call, inputs, &result)
    }

    /// The model of a method, its owner, and the receiver as it takes it. That is the receiver
    /// itself or, if it is a reference, `*receiver` or `&*receiver`. It is never borrowed itself.
    fn method(&self, receiver: Expr, name: &str) -> Option<(&'static Model, Ty, Expr)> {
        let find = |ty: &Ty| lookup::method(self.checker, ty, name);
        if let Some((model, owner)) = find(&receiver.ty) {
            return Some((model, owner, receiver));
        }
        let Ty::Ref(_, target) = self.checker.shallow(&receiver.ty) else { return None };
        if let Some((model, owner)) = find(&target) {
            return Some((model, owner, self.deref(receiver)));
        }
        let (model, owner) = find(&Ty::Ref(Mutability::Shared, target))?;
        Some((model, owner, self.checker.deref(receiver).borrow(Mutability::Shared)))
    }

    fn other_model(
        &mut self,
        model: Option<&'static Model>,
        owner: Option<&Ty>,
        args: Vec<Expr>,
    ) -> Checked<Expr> {
        let Some(model) = model else { return self.unsupported() };
        let call = Call::checked(&model.name, args, self.call.loc);
        match Expansion::call(self.checker, model, owner, call)? {
            (value, facts) if facts.is_empty() => Ok(value),
            // rustc cannot be asked about a call that is not in the user's code.
            _ => self.unsupported(),
        }
    }
}
