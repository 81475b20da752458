//! Ghost statements.

use ids_syntax::ast::{GhostKind, GhostStmt};
use ids_syntax::parse;
use syn::{BinOp, Expr, Pat, Stmt};

use super::Lowerer;
use super::loops::LoopHead;
use crate::ir::{Domain, EventKind, Label, Stmt as Ir};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::spec::{
    Content, Env, Lifetime, Safety, assignment, bare, member_name, mistake, name_of, plain_name,
};
use crate::lower::values::Value;
use crate::source::Loc;
use crate::types::Ty;
use crate::verdict::{Kind, PremiseKind, Refusal};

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
                let link = self.located(Loc::of(node), |this| this.as_node(&value))?;
                link.into_iter()
                    .for_each(|link| self.name_node(link, |this| this.sources.text(Loc::of(node))));
                Ok(())
            }),
            GhostStmt::Check(clause) => {
                let claim =
                    self.clause_claim(Kind::Check, "this `check!` may not hold", clause, env)?;
                self.check(vec![claim], true);
                Ok(())
            }
            GhostStmt::Assume(clause) => {
                let (holds, loc) = (self.holds_clause(clause, env)?, Loc::of(clause));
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
        body: &syn::Block,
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
            self.located(Loc::of(stmt), |this| match stmt {
                Stmt::Local(local) => this.ghost_let(local, env),
                Stmt::Expr(expr, None) if is_last => this.ghost_expr(expr, result.take(), env),
                Stmt::Expr(expr, _) => this.ghost_expr(expr, None, env),
                Stmt::Macro(call) => {
                    let expr = Expr::Macro(syn::ExprMacro {
                        attrs: call.attrs.clone(),
                        mac: call.mac.clone(),
                    });
                    this.ghost_expr(
                        &expr,
                        result.take_if(|_| is_last && call.semi_token.is_none()),
                        env,
                    )
                }
                Stmt::Item(item) => mistake(
                    item,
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
        match (bare(expr), result) {
            (Expr::Block(block), _) => {
                self.ghost_statements(&block.block.stmts, result, &mut env.clone())
            }
            (Expr::If(choice), _) => {
                let mut inside = env.clone();
                let holds = self.safely(Loc::of(&choice.cond), |this| {
                    this.spec_condition(&choice.cond, &mut inside)
                })?;
                self.pin_names(&mut inside, env.mark());
                self.branch(
                    holds,
                    |this| this.ghost_statements(&choice.then_branch.stmts, result, &mut inside),
                    |this| match &choice.else_branch {
                        Some((_, otherwise)) => this.ghost_expr(otherwise, result, env),
                        None => this.ghost_statements(&[], result, env),
                    },
                )
            }
            (Expr::Match(choice), _) => {
                let value = self.safe_value(&choice.expr, env)?;
                self.ghost_arms(&value, &choice.arms, result, env)
            }
            (Expr::Return(_) | Expr::Break(_) | Expr::Continue(_), _) => {
                self.ghost_jump(bare(expr), env)
            }
            (_, Some(result)) => {
                let value = self.ghost_value(expr, env)?;
                self.assign_variables(result, &value)
            }
            (Expr::While(repeat), None) => self.ghost_while(repeat, env),
            (Expr::ForLoop(update), None) => self.pointwise(update, env),
            (Expr::Macro(call), None) if let Some(stmt) = parse::ghost_stmt(&call.mac) => {
                let stmt = stmt.map_err(|error| malformed(expr, &error))?;
                self.ghost_statement(&stmt, env)
            }
            (_, None) if let Some((target, op, value)) = assignment(expr) => {
                self.ghost_assign(target, op, value, env)
            }
            (Expr::Call(_), None) => self.ghost_value(expr, env).map(drop),
            (Expr::Tuple(unit), None) if unit.elems.is_empty() => Ok(()),
            _ => mistake(
                expr,
                "this is no ghost statement",
                "ghost code holds `let`, `if`, `match`, `while`, `for`, ghost writes and ghost calls",
            ),
        }
    }

    fn ghost_arms(
        &mut self,
        value: &Value,
        arms: &[syn::Arm],
        result: Option<&Value>,
        env: &Env<'p>,
    ) -> Lowering<()> {
        let Some((arm, rest)) = arms.split_first() else {
            let never = self.terms.bool(false);
            self.require(Kind::Annotation, never, "no arm of this `match` may fit");
            return Ok(());
        };
        let mut inside = env.clone();
        let taken =
            self.safely(Loc::of(&arm.pat), |this| this.spec_pattern(&arm.pat, value, &mut inside))?;
        self.pin_names(&mut inside, env.mark());
        self.branch(
            taken,
            |this| this.ghost_expr(&arm.body, result, &mut inside),
            |this| this.ghost_arms(value, rest, result, env),
        )
    }

    /// Gives the names that a pattern has bound since `mark` storage of their own, so that later
    /// writes do not change them.
    fn pin_names(&mut self, env: &mut Env<'p>, mark: usize) {
        for (name, value) in env.take_values_since(mark) {
            self.declare_ghost(&name, &value, false, env);
        }
    }

    fn declare_ghost(&mut self, name: &str, value: &Value, mutable: bool, env: &mut Env<'p>) {
        let value = value.map(&mut |term| {
            // The tag of a struct is constant, and so is a number that may be a factor.
            if !mutable && self.terms.as_number(term).is_some() {
                return term;
            }
            let sort = self.terms.sort(term);
            let variable = self.variable(name, sort, Domain::default());
            self.set(variable, term);
            variable
        });
        if let Value::Term(term) = value {
            self.name_node(term, |_| name.to_owned());
        }
        env.declare(name, Content::Ghost { value, mutable }, Lifetime::Local);
    }

    fn ghost_let(&mut self, local: &syn::Local, env: &mut Env<'p>) -> Lowering<()> {
        let Some(syn::LocalInit { expr, diverge: None, .. }) = &local.init else {
            return mistake(
                local,
                "a ghost `let` needs a value, and no `else`",
                "write `let name = E;`",
            );
        };
        let value = self.ghost_value(expr, env)?;
        let mark = env.mark();
        self.safely(Loc::of(&local.pat), |this| this.spec_bind(&local.pat, &value, env))?;
        for (name, value) in env.take_values_since(mark) {
            self.declare_ghost(&name, &value, is_declared_mutable(&local.pat, &name), env);
        }
        Ok(())
    }

    /// The value of a specification, or of a call of a ghost function.
    fn ghost_value(&mut self, expr: &Expr, env: &Env<'p>) -> Lowering<Value> {
        let Expr::Call(call) = bare(expr) else { return self.safe_value(expr, env) };
        let Expr::Path(path) = bare(&call.func) else { return self.safe_value(expr, env) };
        let Some(callee) = self.program.ghost_function(env.scope, &path.path) else {
            return self.safe_value(expr, env);
        };
        let args =
            call.args.iter().map(|arg| self.safe_value(arg, env)).collect::<Lowering<Vec<_>>>()?;
        self.located(Loc::of(expr), |this| {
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
            // A lemma can be left out where it says nothing.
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
                this.spec(target, env).and_then(|old| this.binary(&op, &old, &value, env))
            })?;
        }
        let name = plain_name(target).unwrap_or_default();
        if let Some(Content::Ghost { value: storage, mutable: true }) =
            env.lookup(&name).next().map(|binding| &binding.content)
        {
            return self.assign_variables(storage, &value);
        }
        let Expr::Field(field) = bare(target) else {
            return mistake(
                target,
                "ghost code cannot assign this",
                "it assigns ghost fields, and ghost variables declared with `let mut`",
            );
        };
        let (base, name) = (self.safe_value(&field.base, env)?, member_name(&field.member));
        let Value::Data(data) = &base else { return self.assign_node_field(&base, &name, &value) };
        let fields = self.program.adt(data.adt).ghost_fields.iter().zip(&data.ghost);
        let Some((field, storage)) = fields.into_iter().find(|(field, _)| field.name == name)
        else {
            return self.assign_node_field(&base, &name, &value);
        };
        if !data.writable
            || matches!(field.ghost.as_ref().map(|ghost| &ghost.kind), Some(GhostKind::Defined(_)))
        {
            return mistake(
                target,
                format!("`{name}` cannot be assigned here"),
                "it must be a plain `#[ghost]` field, reached through `&mut` or a variable",
            );
        }
        self.effects.writes_tracked = true;
        self.assign_variables(storage, &value)
    }

    fn assign_node_field(&mut self, node: &Value, name: &str, value: &Value) -> Lowering<()> {
        let Some(node) = self.as_node(node)? else { return self.type_error("a node", node) };
        let field = self.ghost_field_index(node, name)?;
        let node = self.freeze(node);
        self.require_live(node, "`{node}`");
        self.write_ghost_field(node, field, value)
    }

    fn assign_variables(&mut self, storage: &Value, value: &Value) -> Lowering<()> {
        let value = value.map(&mut |term| self.freeze(term));
        for (variable, term) in self.assignments(storage, &value)? {
            if self.as_variable(variable).is_none() {
                return self.unsupported(
                    "this ghost write may go to one of several places",
                    "write to each in its own branch",
                );
            }
            self.set(variable, term);
        }
        Ok(())
    }

    fn ghost_while(&mut self, repeat: &syn::ExprWhile, env: &Env<'p>) -> Lowering<()> {
        let spec = parse::loop_spec(&repeat.attrs).map_err(|error| malformed(repeat, &error))?;
        let loc = Loc::of(&repeat.while_token).to(Loc::of(&repeat.cond));
        let outer = self.flow.jumps.in_loop;
        self.block_with_exit(|this, end| {
            this.repeat(LoopHead { spec: &spec, loc, env, ghost: true, known: None }, |this| {
                this.block_with_exit(|this, round| {
                    this.flow.jumps.in_loop = Some((end, round));
                    let mut inside = env.clone();
                    let holds =
                        this.safely(loc, |this| this.spec_condition(&repeat.cond, &mut inside))?;
                    this.pin_names(&mut inside, env.mark());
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
            })
        })?;
        self.flow.jumps.in_loop = outer;
        Ok(())
    }

    fn ghost_jump(&mut self, jump: &Expr, env: &mut Env<'p>) -> Lowering<()> {
        let label = match (jump, self.flow.jumps.clone()) {
            (
                Expr::Break(syn::ExprBreak { label: None, expr: None, .. }),
                Jumps { in_loop: Some((end, _)), .. },
            ) => end,
            (
                Expr::Continue(syn::ExprContinue { label: None, .. }),
                Jumps { in_loop: Some((_, round)), .. },
            ) => round,
            (Expr::Return(exit), Jumps { function: Some((end, result)), .. }) => {
                match &exit.expr {
                    Some(value) => self.ghost_expr(value, Some(&result), env)?,
                    None => self.assign_variables(&result, &Value::UNIT)?,
                }
                self.event(EventKind::Return);
                end
            }
            _ => {
                return mistake(
                    jump,
                    "ghost code cannot jump there",
                    "it leaves only its innermost ghost loop, or a ghost function",
                );
            }
        };
        self.emit(Ir::Exit(label));
        Ok(())
    }
}

fn is_declared_mutable(pattern: &Pat, name: &str) -> bool {
    match pattern {
        Pat::Ident(binding) => binding.mutability.is_some() && name_of(&binding.ident) == name,
        Pat::Type(typed) => is_declared_mutable(&typed.pat, name),
        Pat::Tuple(tuple) => tuple.elems.iter().any(|part| is_declared_mutable(part, name)),
        _ => false,
    }
}

fn malformed(at: &impl syn::spanned::Spanned, error: &syn::Error) -> Refusal {
    Refusal::annotation(Loc::of(at), error.to_string(), "see docs/language.md")
}
