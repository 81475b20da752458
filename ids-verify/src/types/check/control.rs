//! Blocks, statements, branches and early exits.

use ids_syntax::parse;

use super::build::{NONE, SOME};
use super::infer::Join;
use super::unread::{check_scrutinee, or_unread};
use super::{Checker, inert, malformed, refuse};
use crate::source::Loc;
use crate::types::evidence::{Fact, Position};
use crate::types::extent::{of_block, of_expr, token};
use crate::types::tree::{Arm, Block, Expr, ExprKind, Pattern, Stmt, StmtKind};
use crate::types::{AdtId, Checked, Ty};

impl Checker<'_> {
    pub(super) fn block_expr(&mut self, syntax: &syn::Block, hint: Option<&Ty>) -> Checked<Expr> {
        self.scoped(|this| {
            let (mut block, mut diverges) = (Block { stmts: Vec::new(), tail: None }, false);
            for (index, stmt) in syntax.stmts.iter().enumerate() {
                let is_last = index + 1 == syntax.stmts.len();
                if let (syn::Stmt::Item(item), true) = (stmt, this.body == Some(of_block(syntax))) {
                    // The confirmation has the body's items in scope already.
                    let loc = Loc::of(item);
                    let is_declaration = !matches!(item, syn::Item::Use(_));
                    this.facts
                        .extend(is_declaration.then_some(Fact::Ghost { loc, is_value: false }));
                    continue;
                }
                match this.stmt(stmt, is_last.then_some(hint), syntax.stmts.len() == 1)? {
                    Stmt { kind: StmtKind::Expr(tail), .. }
                        if is_last && semicolon(stmt).is_none() =>
                    {
                        block.tail = Some(this.towards(tail, hint).into());
                    }
                    stmt => {
                        if let StmtKind::Expr(value) | StmtKind::Let { init: Some(value), .. } =
                            &stmt.kind
                        {
                            diverges |= this.shallow(&value.ty) == Ty::Never;
                        }
                        block.stmts.push(stmt);
                    }
                }
            }
            let ty = match &block.tail {
                Some(tail) => tail.ty.clone(),
                None if diverges => Ty::Never,
                None => Ty::UNIT,
            };
            Ok(Expr::new(ty, of_block(syntax), ExprKind::Block(None, block)))
        })
    }

    /// `last` has the block's hint if this is its last statement.
    fn stmt(
        &mut self,
        syntax: &syn::Stmt,
        last: Option<Option<&Ty>>,
        is_alone: bool,
    ) -> Checked<Stmt> {
        let ended = |loc: Loc| Loc { last: semicolon(syntax).unwrap_or(loc.last), ..loc };
        let (attributes, mac) = match syntax {
            syn::Stmt::Local(local) => return self.let_stmt(local),
            syn::Stmt::Item(item) => {
                return refuse(
                    Loc::of(item),
                    "an item inside an inner block is not supported",
                    "move it to the function's outermost block",
                );
            }
            syn::Stmt::Macro(syn::StmtMacro { attrs, mac, .. })
            | syn::Stmt::Expr(syn::Expr::Macro(syn::ExprMacro { attrs, mac }), _) => (attrs, mac),
            syn::Stmt::Expr(expr, semicolon) => {
                let value = match (semicolon, last) {
                    (None, None) => self.expr_as(expr, &Ty::UNIT)?,
                    (None, Some(hint)) => self.expr(expr, hint)?,
                    (Some(_), _) => {
                        self.unread.discarded = Some(of_expr(expr));
                        self.expr(expr, None)?
                    }
                };
                return Ok(Stmt { loc: ended(of_expr(expr)), kind: StmtKind::Expr(value) });
            }
        };
        inert(attributes)?;
        let loc = ended(super::macros::extent(mac));
        let Some(ghost) = parse::ghost_stmt(mac) else {
            let position = match (last, semicolon(syntax)) {
                (Some(hint), None) if hint != Some(&Ty::UNIT) => Position::Value,
                _ if is_alone => Position::OnlyStatement,
                _ => Position::Statement,
            };
            let call = syn::Expr::Macro(syn::ExprMacro { attrs: Vec::new(), mac: mac.clone() });
            let value = or_unread(self, &call, position, |this| this.macro_call(mac))?;
            return Ok(Stmt { loc, kind: StmtKind::Expr(value) });
        };
        let start = attributes.first().map_or(loc, Loc::of);
        self.facts.push(Fact::Ghost { loc: start.to(loc), is_value: false });
        Ok(Stmt { loc, kind: StmtKind::Ghost(ghost.map_err(malformed)?.into()) })
    }

    fn let_stmt(&mut self, local: &syn::Local) -> Checked<Stmt> {
        inert(&local.attrs)?;
        let (pattern, written) = match &local.pat {
            syn::Pat::Type(typed) => (&*typed.pat, Some(self.written(&typed.ty)?)),
            other => (other, None),
        };
        let (mut init, mut otherwise) = (None, None);
        if let Some(syntax) = &local.init {
            self.unread.initializer = Some(of_expr(&syntax.expr));
            init = Some(match &written {
                Some(ty) => self.expr_as(&syntax.expr, ty)?,
                None => self.expr(&syntax.expr, None)?,
            });
            if let Some((_, block)) = &syntax.diverge {
                let block = self.expr(block, None)?;
                if self.shallow(&block.ty) != Ty::Never {
                    let message = "the verifier cannot see that this block never ends normally";
                    return refuse(block.loc, message, "end it with `return` or `unreachable!()`");
                }
                otherwise = Some(block);
            }
        }
        let inferred = init.as_ref().map(|init| init.ty.clone()).filter(|ty| *ty != Ty::Never);
        let ty = written.or(inferred).unwrap_or_else(|| self.fresh());
        let pattern = self.declare(pattern, &ty)?;
        let loc = Loc { first: token(local.let_token.span), last: token(local.semi_token.span) };
        Ok(Stmt { loc, kind: StmtKind::Let { pattern, init, otherwise } })
    }

    /// A condition, whose `let`s declare variables in the scope at hand.
    pub(super) fn condition(&mut self, syntax: &syn::Expr) -> Checked<Expr> {
        let kind = match syntax {
            syn::Expr::Let(it) => {
                inert(&it.attrs)?;
                let value = self.expr(&it.expr, None)?;
                ExprKind::Let(self.declare(&it.pat, &value.ty)?.into(), value.into())
            }
            syn::Expr::Binary(it) if matches!(it.op, syn::BinOp::And(_)) => {
                inert(&it.attrs)?;
                ExprKind::And(self.condition(&it.left)?.into(), self.condition(&it.right)?.into())
            }
            other => return self.expr_as(other, &Ty::Bool),
        };
        Ok(Expr::new(Ty::Bool, of_expr(syntax), kind))
    }

    pub(super) fn if_expr(
        &mut self,
        syntax: &syn::ExprIf,
        hint: Option<&Ty>,
        loc: Loc,
    ) -> Checked<Expr> {
        let hint = if syntax.else_branch.is_some() { hint } else { Some(&Ty::UNIT) };
        let (condition, then) = self.scoped(|this| {
            Ok((this.condition(&syntax.cond)?, this.block_expr(&syntax.then_branch, hint)?))
        })?;
        let Some((_, otherwise)) = &syntax.else_branch else {
            let then = self.coerce(then, &Ty::UNIT)?.into();
            return Ok(Expr::new(
                Ty::UNIT,
                loc,
                ExprKind::If { condition: condition.into(), then, otherwise: None },
            ));
        };
        let mut join = Join::new(hint);
        let then = self.join(&mut join, then)?;
        let otherwise = self.expr(otherwise, hint)?;
        let otherwise = self.join(&mut join, otherwise)?;
        Ok(Expr { ty: join.ty(), ..condition.choose(then, otherwise, loc) })
    }

    pub(super) fn match_expr(
        &mut self,
        syntax: &syn::ExprMatch,
        hint: Option<&Ty>,
        loc: Loc,
    ) -> Checked<Expr> {
        let scrutinee = self.expr(&syntax.expr, None)?;
        check_scrutinee(self, syntax)?;
        let (mut arms, mut join) = (Vec::new(), Join::new(hint));
        for arm in &syntax.arms {
            inert(&arm.attrs)?;
            let (pattern, guard) = match &arm.pat {
                syn::Pat::Guard(guarded) => (&*guarded.pat, Some(&*guarded.guard)),
                other => (other, None),
            };
            arms.push(self.scoped(|this| {
                let pattern = this.declare(pattern, &scrutinee.ty)?;
                let guard = guard.map(|guard| this.condition(guard)).transpose()?;
                let body = this.expr(&arm.body, hint)?;
                Ok(Arm { pattern, guard, body: this.join(&mut join, body)? })
            })?);
        }
        Ok(Expr::new(join.ty(), loc, ExprKind::Match(scrutinee.into(), arms)))
    }

    pub(super) fn return_expr(&mut self, syntax: &syn::ExprReturn, loc: Loc) -> Checked<Expr> {
        let (label, ty) = self.exit.clone();
        let value = match &syntax.expr {
            Some(value) => Some(self.expr_as(value, &ty)?.into()),
            None => self.unify(&Ty::UNIT, &ty, loc).map(|()| None)?,
        };
        Ok(Expr::new(Ty::Never, loc, ExprKind::Break(label, value)))
    }

    pub(super) fn try_expr(&mut self, syntax: &syn::ExprTry, loc: Loc) -> Checked<Expr> {
        let operand = self.expr(&syntax.expr, None)?;
        let ((label, result), other) = (self.exit.clone(), self.fresh());
        if self.is_free(&operand.ty)
            && let Ty::Adt(id @ (AdtId::OPTION | AdtId::RESULT), arguments) = self.shallow(&result)
        {
            let guess = Ty::Adt(id, [&[self.fresh()], &arguments[1..]].concat());
            self.try_unify(&operand.ty, &guess);
        }
        let ty = self.shallow(&operand.ty);
        let variant = |variant, fields| Pattern::construct(ty.clone(), loc, variant, fields);
        let (success, inner, failure, early) = match &ty {
            Ty::Adt(AdtId::OPTION, arguments) => {
                (SOME, &arguments[0], variant(NONE, vec![]), Expr::none(other, loc))
            }
            Ty::Adt(AdtId::RESULT, arguments) => {
                let (pattern, mut error) = self.binder(&arguments[1], None, loc);
                if let Ty::Opaque(..) = self.shallow(&error.ty) {
                    let kind = ExprKind::unknown("From::from", vec![error]);
                    error = Expr::new(Ty::opaque("_"), loc, kind);
                } else if let Ty::Adt(AdtId::RESULT, due) = self.shallow(&result) {
                    let operand = crate::types::extent::of_expr(&syntax.expr);
                    error = super::conversion::Conversions(self).of_error(
                        error,
                        &due[1],
                        [operand, loc],
                    )?;
                }
                let early = Ty::Adt(AdtId::RESULT, vec![other, error.ty.clone()]);
                (
                    0,
                    &arguments[0],
                    variant(1, vec![pattern]),
                    Expr::construct(early, loc, 1, vec![error]),
                )
            }
            _ => {
                return refuse(
                    loc,
                    format!("`?` on `{}` is not supported", self.show(&ty)),
                    "use `match`",
                );
            }
        };
        if !self.try_unify(&early.ty, &result) {
            return refuse(
                loc,
                "a `?` that converts its error is not supported",
                "use `match`, and convert it there",
            );
        }
        let (pattern, value) = self.binder(inner, None, loc);
        let leave = Expr::new(
            Ty::Never,
            loc,
            ExprKind::Break(label, Some(Expr { ty: result, ..early }.into())),
        );
        Ok(operand.matching(vec![(variant(success, vec![pattern]), value), (failure, leave)], loc))
    }
}

fn semicolon(stmt: &syn::Stmt) -> Option<u32> {
    match stmt {
        syn::Stmt::Expr(_, semicolon)
        | syn::Stmt::Macro(syn::StmtMacro { semi_token: semicolon, .. }) => {
            semicolon.as_ref().map(|it| token(it.span))
        }
        syn::Stmt::Local(_) | syn::Stmt::Item(_) => None,
    }
}
