//! Blocks, branches, loops and jumps.

use super::iteration::iterate;
use super::loops::LoopHead;
use super::temporaries::with_temporaries;
use super::{Jump, Lowerer};
use crate::ir::{Domain, EventKind, Stmt as Ir};
use crate::logic::{Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::memory::Val;
use crate::source::Loc;
use crate::types::Ty;
use crate::types::tree::{Block, Expr, ExprKind, ForRange, LabelId, LocalId, Stmt, StmtKind};

impl<'p> Lowerer<'p> {
    /// Evaluates an expression into storage, with a scope for its temporaries.
    pub(super) fn value_into(&mut self, expr: &'p Expr, result: &Val) -> Lowering<()> {
        self.scoped(|this| {
            let value = this.value(expr)?;
            match this.concrete(&expr.ty) {
                Ty::Never => Ok(()),
                _ => this.store(result, &value),
            }
        })
    }

    pub(super) fn control_into(&mut self, expr: &'p Expr, result: &Val) -> Lowering<()> {
        match &expr.kind {
            ExprKind::Block(None, block) => self.block_into(block, result, None),
            ExprKind::Block(Some(label), block) => {
                self.breakable(*label, result, |this| this.block_into(block, result, None))
            }
            ExprKind::Closure { label, block, captures } => {
                self.refuse_dropped_captures(captures)?;
                self.breakable(*label, result, |this| this.block_into(block, result, None))
            }
            ExprKind::If { condition, then, otherwise } => {
                self.scoped(|this| this.if_into(condition, then, otherwise.as_deref(), result))
            }
            ExprKind::Match(scrutinee, arms) => self.scoped(|this| {
                let place = this.place(scrutinee)?;
                this.arms_into((scrutinee, &place), arms, result)
            }),
            ExprKind::Loop { label, spec, head, body } => self.breakable(*label, result, |this| {
                let env = this.frame().env.clone();
                let head = LoopHead {
                    spec,
                    loc: *head,
                    env: &env,
                    ghost: false,
                    known: None,
                    iterators: &[],
                };
                this.repeat(head, |this| {
                    this.round(*label, |this| this.value_into(body, &Val::UNIT))
                })
            }),
            ExprKind::For(range) => self.scoped(|this| this.for_range(range)),
            ExprKind::Iterate(it) => self.scoped(|this| iterate(this, it, result)),
            _ => self.value_into(expr, result),
        }
    }

    /// Evaluates a block into `result`. `last` is the event that a counterexample shows at the
    /// block's final expression, such as a function's return.
    pub(super) fn block_into(
        &mut self,
        block: &'p Block,
        result: &Val,
        last: Option<EventKind>,
    ) -> Lowering<()> {
        self.scoped(|this| {
            for stmt in &block.stmts {
                this.ending_temporaries(
                    |this| {
                        this.as_statement(stmt.loc, false, |this| {
                            with_temporaries(this, stmt.loc, |this| this.statement(stmt))
                        })
                    },
                    |this| this.ends_temporaries(stmt),
                )?;
            }
            let Some(tail) = &block.tail else { return Ok(()) };
            this.as_statement(tail.loc, true, |this| {
                this.value_into(tail, result)?;
                last.filter(|_| !this.is_inlining()).into_iter().for_each(|kind| this.event(kind));
                Ok(())
            })
        })
    }

    fn as_statement(
        &mut self,
        loc: Loc,
        is_tail: bool,
        lower: impl FnOnce(&mut Self) -> Lowering<()>,
    ) -> Lowering<()> {
        let outer = self.statement;
        if !self.is_inlining() {
            self.statement = Some((loc, is_tail));
        }
        self.located(loc, lower)?;
        self.statement = outer;
        if !self.is_inlining() {
            self.flow.finished = loc.last;
        }
        Ok(())
    }

    fn statement(&mut self, stmt: &'p Stmt) -> Lowering<()> {
        match &stmt.kind {
            StmtKind::Let { pattern, init, otherwise } => {
                self.let_statement(pattern, init.as_ref(), otherwise.as_ref())
            }
            StmtKind::Expr(expr) => self.scoped(|this| {
                let value = this.value(expr)?;
                this.drop_value(&this.concrete(&expr.ty), &value)
            }),
            StmtKind::Ghost(ghost) => {
                let mut env = self.frame().env.clone();
                self.ghost_statement(ghost, &mut env)?;
                self.frame().env = env;
                Ok(())
            }
        }
    }

    fn if_into(
        &mut self,
        condition: &'p Expr,
        then: &'p Expr,
        otherwise: Option<&'p Expr>,
        result: &Val,
    ) -> Lowering<()> {
        let names = self.frame().env.mark();
        let (holds, unbound) = match &condition.kind {
            ExprKind::Let(pattern, scrutinee) => {
                let place = self.place(scrutinee)?;
                (self.matches(pattern, &place, false)?, Some((pattern, place)))
            }
            _ => (self.condition(condition)?, None),
        };
        let text = self.sources.text(condition.loc);
        let note = |this: &mut Self, outcome: &str| {
            this.located(condition.loc, |this| {
                this.event(EventKind::Branch(format!("`{text}` is {outcome}")))
            });
        };
        self.branch(
            holds,
            |this| {
                note(this, "true");
                let run = |this: &mut Self| {
                    if let Some((pattern, place)) = &unbound {
                        this.declare(pattern)?;
                        this.bind(pattern, place, true)?;
                    }
                    this.value_into(then, result)
                };
                // No temporary outlasts the block of an `if` or a `while`, unless it is extended.
                let text = this.sources.text(then.loc);
                let is_block = text.starts_with('{') && text.ends_with('}') && then.ty == Ty::UNIT;
                this.ending_temporaries(|this| this.scoped(run), |_| is_block)
            },
            |this| {
                note(this, "false");
                this.frame().env.forget(names);
                this.temporaries_may_unwind(this.flow.scopes.len() - 1)?;
                otherwise.map_or(Ok(()), |otherwise| this.value_into(otherwise, result))
            },
        )
    }

    /// The truth of a condition. What its `let`s bind is declared in the open scope.
    pub(super) fn condition(&mut self, expr: &'p Expr) -> Lowering<Term> {
        let (left, right, is_and) = match &expr.kind {
            ExprKind::And(left, right) => (left, right, true),
            ExprKind::Or(left, right) => (left, right, false),
            ExprKind::Let(pattern, scrutinee) => return self.chained_let(pattern, scrutinee),
            _ => return super::drops::plain_condition(self, expr),
        };
        let (first, result) =
            (self.condition(left)?, self.variable("condition", Sort::BOOL, Domain::default()));
        self.set(result, first);
        let goes_on = if is_and { first } else { self.terms.not(first) };
        self.when(goes_on, |this| {
            let second = this.dropping(|this| this.condition(right))?;
            this.set(result, second);
            Ok(())
        })?;
        Ok(result)
    }

    /// Runs `lower` so that a `break` to `id` stores its value in `result` and leaves it.
    pub(super) fn breakable(
        &mut self,
        id: LabelId,
        result: &Val,
        lower: impl FnOnce(&mut Self) -> Lowering<()>,
    ) -> Lowering<()> {
        self.block_with_exit(|this, label| {
            let jump = Jump { label, scopes: this.flow.scopes.len(), result: result.clone() };
            this.frame().breaks.insert(id, jump);
            lower(this)
        })
    }

    /// One round of a loop, which a `continue` to `id` ends.
    pub(super) fn round(
        &mut self,
        id: LabelId,
        lower: impl FnOnce(&mut Self) -> Lowering<()>,
    ) -> Lowering<()> {
        self.block_with_exit(|this, label| {
            let jump = Jump { label, scopes: this.flow.scopes.len(), result: Val::UNIT };
            this.frame().continues.insert(id, jump);
            this.ending_temporaries(lower, |_| true)
        })
    }

    pub(super) fn break_to(&mut self, id: LabelId, value: Option<&'p Expr>) -> Lowering<()> {
        let jump = self.frame().breaks[&id].clone();
        if let Some(value) = value {
            self.value_into(value, &jump.result)?;
        }
        if !self.is_inlining() && id == self.frame().body.label {
            self.event(EventKind::Return);
        }
        self.jump(&jump)
    }

    pub(super) fn continue_to(&mut self, id: LabelId) -> Lowering<()> {
        let jump = self.frame().continues[&id].clone();
        self.jump(&jump)
    }

    fn jump(&mut self, jump: &Jump) -> Lowering<()> {
        self.unwind_for_exit(jump.scopes)?;
        self.emit(Ir::Exit(jump.label));
        Ok(())
    }

    /// In the invariants, the loop's variable is the value that comes next.
    fn for_range(&mut self, range: &'p ForRange) -> Lowering<()> {
        let start = self.value_as(&range.start, &Ty::Integer)?.leaf();
        let end = self.value_as(&range.end, &Ty::Integer)?.leaf();
        let (one, shortfall) = (self.terms.int(1), self.terms.int(u8::from(!range.inclusive)));
        let last = self.terms.sub(end, shortfall);
        let next = self.variable("next", Sort::INT, Domain::default());
        let (first, step, known, more) = if range.reversed {
            let below = self.terms.sub(start, one);
            let floor = self.terms.min(below, last);
            let bounds = [self.terms.le(floor, next), self.terms.le(next, last)];
            (last, self.terms.neg(one), self.terms.all(bounds), self.terms.le(start, next))
        } else {
            let above = self.terms.add(last, one);
            let ceiling = self.terms.max(above, start);
            let bounds = [self.terms.le(start, next), self.terms.le(next, ceiling)];
            (start, one, self.terms.all(bounds), self.terms.le(next, last))
        };
        self.set(next, first);
        let mut env = self.frame().env.clone();
        let local = range.variable.map(|id| &self.frame().body.locals[id.0 as usize]);
        if let Some(name) = local.and_then(|local| local.name.as_ref()) {
            env.declare_local(name, Ty::Integer, Val::Leaf(next));
        }
        self.breakable(range.label, &Val::UNIT, |this| {
            let (spec, loc) = (&range.spec, range.head);
            this.repeat(
                LoopHead { spec, loc, env: &env, ghost: false, known: Some(known), iterators: &[] },
                |this| {
                    let done = this.terms.not(more);
                    this.when(done, |this| this.break_to(range.label, None))?;
                    if let Some(variable) = range.variable {
                        let place = this.declare_local(variable, None)?;
                        this.write(&place, &Val::Leaf(next))?;
                    }
                    let following = this.terms.add(next, step);
                    this.set(next, following);
                    this.round(range.label, |this| this.value_into(&range.body, &Val::UNIT))
                },
            )
        })
    }

    /// Closures are rewritten to `match` arms. But in `option.map(|_| drop(v))`, Rust drops `v`
    /// even if the closure never runs, and the `match` would not.
    fn refuse_dropped_captures(&mut self, captures: &[LocalId]) -> Lowering<()> {
        let body = self.frame().body;
        for local in captures.iter().map(|id| &body.locals[id.0 as usize]) {
            let ty = self.concrete(&local.ty);
            self.refuse_foreign_drop(&ty, "this closure takes over", "use `match`")?;
            if self.program.needs_drop(&ty) {
                let name = local.name.as_deref().unwrap_or("_");
                return self.unsupported(
                    format!("this closure takes over `{name}`, and drops it if it does not run"),
                    "use `match`",
                );
            }
        }
        Ok(())
    }
}
