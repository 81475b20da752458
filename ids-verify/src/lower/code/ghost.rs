//! Ghost statements.

use super::Lowerer;
use super::ghost_storage::{assign_ghost_place, assign_variables, declare_ghost, pin_names};
use super::loops::LoopHead;
use crate::ir::{EventKind, Label, Stmt as Ir};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::spec::{Env, Safety, mistake};
use crate::lower::values::Value;
use crate::source::Loc;
use crate::types::Ty;
use crate::types::spec::{
    Arm, BinOp, Block, Expr, ExprKind, GhostStmt, Jump, Macro, Pattern, Stmt, StmtKind, While,
};
use crate::verdict::{Kind, PremiseKind};

#[derive(Clone, Default)]
pub(super) struct Jumps {
    /// The ends of the innermost ghost loop, and of its round.
    in_loop: Option<(Label, Label)>,
    /// The end of the ghost function, and the storage of its result.
    function: Option<(Label, Value)>,
}

impl<'p> Lowerer<'p> {
    pub(super) fn ghost_statement(&mut self, stmt: &GhostStmt, env: &mut Env<'p>) -> Lowering<()> {
        match stmt {
            GhostStmt::Block(stmts) => self.ghost_statements(stmts, None, env),
            GhostStmt::Fix { nodes, except } => self.repair(nodes, except, true, env),
            GhostStmt::AssertLc { nodes, except } => self.repair(nodes, except, false, env),
            GhostStmt::InferLc(nodes) => nodes.iter().try_for_each(|node| {
                let value = self.safe_value(node, env)?;
                let link = self.located(node.loc, |this| this.as_node(&value))?;
                link.iter().try_for_each(|&it| self.refuse_boxed(self.terms.scalar(it)))?;
                link.into_iter()
                    .for_each(|link| self.name_node(link, |this| this.sources.text(node.loc)));
                Ok(())
            }),
            GhostStmt::Check(clause) => {
                let claim =
                    self.clause_claim(Kind::Check, "this `check!` may not hold", clause, env)?;
                self.check(vec![claim], true);
                Ok(())
            }
            GhostStmt::Assume(clause) => {
                let (holds, loc) = (self.holds_clause(clause, env)?, clause.loc);
                let text = self.sources.text(loc);
                self.premises.push((PremiseKind::Assumption, text, loc));
                self.assume(holds);
                Ok(())
            }
        }
    }

    /// The body of a ghost function, whose value goes into `result`.
    pub(in crate::lower) fn ghost_body(
        &mut self,
        body: &Block,
        result: &Value,
        env: &Env<'p>,
    ) -> Lowering<()> {
        self.block_with_exit(|this, end| {
            this.flow.jumps.function = Some((end, result.clone()));
            let has_value = !matches!(result, Value::Tuple(parts) if parts.is_empty());
            this.ghost_statements(&body.stmts, has_value.then_some(result), &mut env.clone())
        })
    }

    fn ghost_statements(
        &mut self,
        stmts: &[Stmt],
        result: Option<&Value>,
        env: &mut Env<'p>,
    ) -> Lowering<()> {
        let mut result = result;
        for (index, stmt) in stmts.iter().enumerate() {
            self.check_size()?;
            let is_last = index + 1 == stmts.len();
            self.located(stmt.loc, |this| match &stmt.kind {
                StmtKind::Let(pattern, value) => this.ghost_let(pattern, value.as_ref(), env),
                StmtKind::Expr { expr, has_semicolon } => {
                    this.ghost_expr(expr, result.take_if(|_| is_last && !has_semicolon), env)
                }
                StmtKind::Item => mistake(
                    stmt.loc,
                    "ghost code cannot declare items here",
                    "declare it beside the function",
                ),
            })?;
        }
        if result.is_some() {
            let never = self.terms.bool(false);
            self.require(Kind::Annotation, never, "this ghost code may end without its value");
        }
        Ok(())
    }

    /// Runs an expression, and stores its value in `result` if one is wanted.
    fn ghost_expr(
        &mut self,
        expr: &Expr,
        result: Option<&Value>,
        env: &mut Env<'p>,
    ) -> Lowering<()> {
        match (&expr.bare().kind, result) {
            (ExprKind::Block(block), _) => {
                self.ghost_statements(&block.stmts, result, &mut env.clone())
            }
            (ExprKind::If(choice), _) => {
                let mut inside = env.clone();
                let holds = self.safely(choice.condition.loc, |this| {
                    this.spec_condition(&choice.condition, &mut inside)
                })?;
                pin_names(self, &mut inside, env.mark());
                self.branch(
                    holds,
                    |this| this.ghost_statements(&choice.then.stmts, result, &mut inside),
                    |this| match &choice.otherwise {
                        Some(otherwise) => this.ghost_expr(otherwise, result, env),
                        None => this.ghost_statements(&[], result, env),
                    },
                )
            }
            (ExprKind::Match(scrutinee, arms), _) => {
                let value = self.safe_value(scrutinee, env)?;
                self.ghost_arms(&value, arms, result, env)
            }
            (ExprKind::Jump(jump), _) => self.ghost_jump(jump, expr.bare().loc, env),
            (_, Some(result)) => {
                let value = self.ghost_value(expr, env)?;
                assign_variables(self, result, &value)
            }
            (ExprKind::While(repeat), None) => self.ghost_while(repeat, env),
            (ExprKind::For(update), None) => self.pointwise(update, env),
            (ExprKind::Macro(call), None) if let Macro::Statement(stmt) = &**call => {
                self.ghost_statement(stmt.as_ref().map_err(Clone::clone)?, env)
            }
            (_, None) if let Some((target, op, value)) = expr.assignment() => {
                self.ghost_assign(target, op, value, env)
            }
            (ExprKind::Call(_), None) => self.ghost_value(expr, env).map(drop),
            (ExprKind::Tuple(unit), None) if unit.is_empty() => Ok(()),
            _ => mistake(
                expr.loc,
                "this is no ghost statement",
                "ghost code holds `let`, `if`, `match`, `while`, `for`, ghost writes and ghost calls",
            ),
        }
    }

    fn ghost_arms(
        &mut self,
        value: &Value,
        arms: &[Arm],
        result: Option<&Value>,
        env: &Env<'p>,
    ) -> Lowering<()> {
        let Some((arm, rest)) = arms.split_first() else {
            let never = self.terms.bool(false);
            self.require(Kind::Annotation, never, "no arm of this `match` may fit");
            return Ok(());
        };
        let mut inside = env.clone();
        let taken = self
            .safely(arm.pattern.loc, |this| this.spec_pattern(&arm.pattern, value, &mut inside))?;
        pin_names(self, &mut inside, env.mark());
        self.branch(
            taken,
            |this| this.ghost_expr(&arm.body, result, &mut inside),
            |this| this.ghost_arms(value, rest, result, env),
        )
    }

    fn ghost_let(
        &mut self,
        pattern: &Pattern,
        value: Option<&Expr>,
        env: &mut Env<'p>,
    ) -> Lowering<()> {
        let Some(expr) = value else {
            return mistake(
                self.loc,
                "a ghost `let` needs a value, and no `else`",
                "write `let name = E;`",
            );
        };
        let value = self.ghost_value(expr, env)?;
        let mark = env.mark();
        self.safely(pattern.loc, |this| this.spec_bind(pattern, &value, env))?;
        for (name, value) in env.take_values_since(mark) {
            declare_ghost(self, &name, &value, pattern.declares_mutable(&name), env);
        }
        Ok(())
    }

    /// The value of a specification, or of a call of a ghost function.
    fn ghost_value(&mut self, expr: &Expr, env: &Env<'p>) -> Lowering<Value> {
        let ExprKind::Call(call) = &expr.bare().kind else { return self.safe_value(expr, env) };
        let path = call.callee.bare().path();
        let Some(callee) = path.and_then(|it| it.ghost_function(self.program, env.scope)) else {
            return self.safe_value(expr, env);
        };
        let args =
            call.args.iter().map(|arg| self.safe_value(arg, env)).collect::<Lowering<Vec<_>>>()?;
        self.located(expr.loc, |this| {
            let params = this.ghost_params_of(callee)?;
            let scope = &this.program.function(callee).scope;
            let generics = this.infer_generics(scope, params, &args)?;
            let args = params
                .iter()
                .zip(&args)
                .map(|(param, arg)| this.passed(&param.ty.substitute(&generics), arg));
            let args = args.collect::<Lowering<Vec<_>>>()?;
            let is_covered = this.covers_ghost_nodes(callee, &generics, &args)?;
            let signature = this.program.function(callee).signature.as_ref();
            // Skipping a lemma is always sound, so it is called only if its proof covers the
            // arguments.
            if signature.is_ok_and(|it| it.result == Ty::UNIT) {
                this.when(is_covered, |this| this.call_ghost(callee, &generics, args).map(drop))?;
                return Ok(Value::UNIT);
            }
            let message = "a generic ghost function may be given `nil`".to_owned();
            this.supported_if(is_covered, message, "declare its parameter as a `Ptr`");
            this.call_ghost(callee, &generics, args)
        })
    }

    fn ghost_assign(
        &mut self,
        target: &Expr,
        op: Option<BinOp>,
        value: &Expr,
        env: &Env<'p>,
    ) -> Lowering<()> {
        let mut value = self.ghost_value(value, env)?;
        if let Some(op) = op {
            value = self.safely(self.loc, |this| {
                this.spec(target, env).and_then(|old| this.binary(op, &old, &value, env))
            })?;
        }
        assign_ghost_place(self, target, value, env)
    }

    fn ghost_while(&mut self, repeat: &While, env: &Env<'p>) -> Lowering<()> {
        let (spec, loc) = (repeat.spec.as_ref().map_err(Clone::clone)?, repeat.head);
        let outer = self.flow.jumps.in_loop;
        self.block_with_exit(|this, end| {
            this.repeat(
                LoopHead { spec, loc, env, ghost: true, known: None, iterators: &[] },
                |this| {
                    this.block_with_exit(|this, round| {
                        this.flow.jumps.in_loop = Some((end, round));
                        let mut inside = env.clone();
                        let holds = this.safely(loc, |this| {
                            this.spec_condition(&repeat.condition, &mut inside)
                        })?;
                        pin_names(this, &mut inside, env.mark());
                        let leave = |this: &mut Self| {
                            this.emit(Ir::Exit(end));
                            Ok(())
                        };
                        this.branch(
                            holds,
                            |this| this.ghost_statements(&repeat.body.stmts, None, &mut inside),
                            leave,
                        )
                    })
                },
            )
        })?;
        self.flow.jumps.in_loop = outer;
        Ok(())
    }

    fn ghost_jump(&mut self, jump: &Jump, loc: Loc, env: &mut Env<'p>) -> Lowering<()> {
        let label = match (jump, self.flow.jumps.clone()) {
            (Jump::Break, Jumps { in_loop: Some((end, _)), .. }) => end,
            (Jump::Continue, Jumps { in_loop: Some((_, round)), .. }) => round,
            (Jump::Return(value), Jumps { function: Some((end, result)), .. }) => {
                match value {
                    Some(value) => self.ghost_expr(value, Some(&result), env)?,
                    None => assign_variables(self, &result, &Value::UNIT)?,
                }
                self.event(EventKind::Return);
                end
            }
            _ => {
                return mistake(
                    loc,
                    "ghost code cannot jump there",
                    "it leaves only its innermost ghost loop, or a ghost function",
                );
            }
        };
        self.emit(Ir::Exit(label));
        Ok(())
    }
}
