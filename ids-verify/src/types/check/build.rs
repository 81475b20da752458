//! Short ways to put typed trees together.

use super::Checker;
use crate::source::Loc;
use crate::types::tree::{
    Arm, Block, Builtin, Comparison, Expr, ExprKind, LocalId, Pattern, PatternKind,
};
use crate::types::{Checked, Mutability, Ty};

/// The variants of `Option`.
pub const NONE: usize = 0;
pub const SOME: usize = 1;

impl Expr {
    pub(super) fn new(ty: Ty, loc: Loc, kind: ExprKind) -> Expr {
        Expr { ty, loc, kind }
    }

    pub(super) fn construct(ty: Ty, loc: Loc, variant: usize, fields: Vec<Expr>) -> Expr {
        Expr::new(
            ty,
            loc,
            ExprKind::Construct { variant, fields: fields.into_iter().enumerate().collect() },
        )
    }

    pub(super) fn tuple(loc: Loc, fields: Vec<Expr>) -> Expr {
        Expr::construct(
            Ty::Tuple(fields.iter().map(|field| field.ty.clone()).collect()),
            loc,
            0,
            fields,
        )
    }

    pub(super) fn unit(loc: Loc) -> Expr {
        Expr::tuple(loc, Vec::new())
    }

    pub(super) fn bool(loc: Loc, value: bool) -> Expr {
        Expr::new(Ty::Bool, loc, ExprKind::Bool(value))
    }

    pub(super) fn none(inner: Ty, loc: Loc) -> Expr {
        Expr::construct(Ty::option(inner), loc, NONE, Vec::new())
    }

    pub(super) fn builtin(ty: Ty, loc: Loc, builtin: Builtin, args: Vec<Expr>) -> Expr {
        Expr::new(ty, loc, ExprKind::Builtin(builtin, args))
    }

    pub(super) fn panic(loc: Loc, message: impl Into<String>, args: Vec<Expr>) -> Expr {
        Expr::new(Ty::Never, loc, ExprKind::Panic { message: message.into(), args })
    }

    pub(super) fn unreachable(loc: Loc, message: impl Into<String>) -> Expr {
        Expr::new(Ty::Never, loc, ExprKind::Unreachable { message: message.into() })
    }

    pub(super) fn borrow(self, mutability: Mutability) -> Expr {
        let ty = Ty::reference(mutability, self.ty.clone());
        Expr::new(ty, self.loc, ExprKind::Borrow(mutability, self.into()))
    }

    pub(super) fn cast(self, ty: Ty) -> Expr {
        Expr::new(ty, self.loc, ExprKind::Cast(self.into()))
    }

    pub(super) fn compare(self, comparison: Comparison, right: Expr, loc: Loc) -> Expr {
        Expr::new(Ty::Bool, loc, ExprKind::Compare(comparison, self.into(), right.into()))
    }

    /// `if self { then } else { otherwise }`.
    pub(super) fn choose(self, then: Expr, otherwise: Expr, loc: Loc) -> Expr {
        let ty = common_type([&then, &otherwise]);
        let otherwise = Some(otherwise.into());
        Expr::new(ty, loc, ExprKind::If { condition: self.into(), then: then.into(), otherwise })
    }

    /// `match self { arms }`.
    pub(super) fn matching(self, arms: Vec<(Pattern, Expr)>, loc: Loc) -> Expr {
        let ty = common_type(arms.iter().map(|(_, body)| body));
        let arms = arms.into_iter().map(|(pattern, body)| Arm { pattern, guard: None, body });
        Expr::new(ty, loc, ExprKind::Match(self.into(), arms.collect()))
    }

    /// What may run other code keeps its place, by which the rules have that call confirmed.
    pub(super) fn at(self, loc: Loc) -> Expr {
        match self.kind {
            ExprKind::Call { .. }
            | ExprKind::Unknown { .. }
            | ExprKind::Panic { .. }
            | ExprKind::Compare(..) => self,
            _ => Expr { loc, ..self },
        }
    }

    pub(super) fn is_place(&self) -> bool {
        matches!(
            self.kind,
            ExprKind::Local(_) | ExprKind::Field(..) | ExprKind::Deref(_) | ExprKind::Index(..)
        )
    }

    pub(super) fn into_block(self) -> Block {
        match self.kind {
            ExprKind::Block(None, block) => block,
            _ => Block { stmts: Vec::new(), tail: Some(self.into()) },
        }
    }
}

fn common_type<'e>(branches: impl IntoIterator<Item = &'e Expr>) -> Ty {
    branches
        .into_iter()
        .map(|branch| &branch.ty)
        .find(|ty| **ty != Ty::Never)
        .cloned()
        .unwrap_or(Ty::Never)
}

impl Pattern {
    pub(super) fn wild(ty: Ty, loc: Loc) -> Pattern {
        Pattern { ty, loc, kind: PatternKind::Wild }
    }

    pub(super) fn construct(ty: Ty, loc: Loc, variant: usize, fields: Vec<Pattern>) -> Pattern {
        let fields = fields.into_iter().enumerate().collect();
        Pattern { ty, loc, kind: PatternKind::Construct { variant, fields } }
    }
}

impl Checker<'_> {
    pub(super) fn local(&self, local: LocalId, loc: Loc) -> Expr {
        Expr::new(self.locals[local.0 as usize].ty.clone(), loc, ExprKind::Local(local))
    }

    /// A pattern that binds a nameless variable, and that variable.
    pub(super) fn binder(
        &mut self,
        ty: &Ty,
        by_ref: Option<Mutability>,
        loc: Loc,
    ) -> (Pattern, Expr) {
        let bound = by_ref.map_or(ty.clone(), |mutability| Ty::reference(mutability, ty.clone()));
        let local = self.new_local(None, bound, false);
        let kind = PatternKind::Binding { local, by_ref, inner: None };
        (Pattern { ty: ty.clone(), loc, kind }, self.local(local, loc))
    }

    /// Evaluates operands as [`bind_operands`] does, and then a body that may use their values.
    pub(super) fn with<const N: usize>(
        &mut self,
        operands: [Expr; N],
        loc: Loc,
        body: impl FnOnce(&mut Self, [Expr; N]) -> Checked<Expr>,
    ) -> Checked<Expr> {
        let (scrutinee, pattern, locals) = bind_operands(self, operands.into(), loc);
        let locals = std::array::from_fn(|index| locals[index].clone());
        Ok(scrutinee.matching(vec![(pattern, body(self, locals)?)], loc))
    }

    /// The place behind a reference that is used at once.
    pub(super) fn referent(&self, reference: Expr) -> Expr {
        match reference.kind {
            ExprKind::Borrow(_, place) if place.is_place() => *place,
            _ => self.deref(reference),
        }
    }
}

/// The scrutinee, the pattern and the variables of a `match` that evaluates operands once and in
/// order, as a call would. With a `let`, their temporaries would not live to the end of the call.
pub(super) fn bind_operands(
    checker: &mut Checker,
    mut operands: Vec<Expr>,
    loc: Loc,
) -> (Expr, Pattern, Vec<Expr>) {
    let binders = operands.iter().map(|operand| checker.binder(&operand.ty, None, operand.loc));
    let (mut patterns, locals): (Vec<_>, Vec<_>) = binders.unzip();
    if operands.len() == 1 {
        return (operands.remove(0), patterns.remove(0), locals);
    }
    let tuple = Expr::tuple(loc, operands);
    let pattern = Pattern::construct(tuple.ty.clone(), loc, 0, patterns);
    (tuple, pattern, locals)
}
