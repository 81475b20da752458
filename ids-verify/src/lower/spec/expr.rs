//! Evaluating specification expressions.

use num_bigint::BigInt;

use super::{Env, Evaluator, Safety, mistake, sequences, tables};
use crate::logic::{Op, Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::values::{Data, Value};
use crate::types::spec::{
    BinOp, Block, Expr, ExprKind, If, Literal, Macro, Path, StmtKind, StructLiteral, UnOp,
};
use crate::types::tree;
use crate::types::{AdtId, Role, Ty};

/// How a clause depends on one of its subexpressions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Polarity {
    /// Making it true can only make the clause true, as for `b` in `a ==> b`. Its truth may then be
    /// taken to include the safety of its reads, which keeps quantifiers out of negative positions.
    Positive,
    /// Any other position, as for `a` in `a ==> b`, `!a` or `a == b`.
    Mixed,
}

impl<'p> Evaluator<'p> {
    pub(in crate::lower) fn spec(&mut self, expr: &Expr, env: &Env<'p>) -> Lowering<Value> {
        self.spec_as(expr, env, Polarity::Mixed)
    }

    pub(super) fn spec_truth(&mut self, expr: &Expr, env: &Env<'p>) -> Lowering<Term> {
        let value = self.spec(expr, env)?;
        self.located(expr.loc, |this| this.as_truth(&value))
    }

    /// Whether a clause holds: each read that it makes is safe, and it is true.
    pub(in crate::lower) fn holds_clause(&mut self, expr: &Expr, env: &Env<'p>) -> Lowering<Term> {
        let (value, safe) = self.with_safety(|this| this.spec_as(expr, env, Polarity::Positive))?;
        let value = self.located(expr.loc, |this| this.as_truth(&value))?;
        Ok(self.terms.and(safe, value))
    }

    pub(super) fn truth_as(
        &mut self,
        expr: &Expr,
        env: &Env<'p>,
        polarity: Polarity,
    ) -> Lowering<Term> {
        match polarity {
            Polarity::Positive => self.holds_clause(expr, env),
            Polarity::Mixed => self.spec_truth(expr, env),
        }
    }

    pub(super) fn spec_as(
        &mut self,
        expr: &Expr,
        env: &Env<'p>,
        polarity: Polarity,
    ) -> Lowering<Value> {
        let loc = expr.loc;
        let value = self.located(loc, |this| this.evaluate_spec(expr, env, polarity))?;
        if let (Value::Term(term), false) = (&value, env.is_quiet)
            && matches!(self.terms.sort(*term), Sort::Scalar(crate::logic::Scalar::Node(_)))
            && self.is_closed(*term)
        {
            // Another function's or a type's names mean nothing to the reader here.
            let is_own = std::ptr::eq(env.scope, self.scope) && self.callee_classes.is_none();
            let text = match env.at {
                _ if !is_own => String::new(),
                Some(past) if !past.has_locals => format!("old({})", self.sources.text(loc)),
                Some(_) => format!("before_loop({})", self.sources.text(loc)),
                None => self.sources.text(loc),
            };
            self.name_node(*term, |_| text);
        }
        Ok(value)
    }

    /// Whether it has no variable of an open binder.
    fn is_closed(&self, term: Term) -> bool {
        let node = self.terms.node(term);
        self.level() == 0
            || !matches!(node.op, Op::Bound(_)) && node.args.iter().all(|&arg| self.is_closed(arg))
    }

    fn evaluate_spec(&mut self, expr: &Expr, env: &Env<'p>, polarity: Polarity) -> Lowering<Value> {
        match &expr.kind {
            ExprKind::Transparent(_) => {
                self.spec_as(expr.bare(), env, polarity).map(super::init::contents)
            }
            ExprKind::Literal(literal) => self.literal(literal),
            ExprKind::Path(path) => self.path_value(path, env),
            ExprKind::Field(base, name) => {
                let base = self.spec(base, env)?;
                self.read_field(&base, name, env)
            }
            ExprKind::Index(base, key) => {
                let (base, key) = (self.spec(base, env)?, self.spec(key, env)?);
                self.indexed(&base, &key)
            }
            ExprKind::Unary(UnOp::Not, operand)
                if let Some(bound) = self.negated_broken(operand, env, polarity)? =>
            {
                Ok(Value::Term(bound))
            }
            ExprKind::Unary(op, operand) => {
                let operand = self.part(operand, env)?;
                self.unary(*op, &operand)
            }
            ExprKind::Binary(op @ (BinOp::And | BinOp::Or | BinOp::Implies), left, right) => {
                self.connective(*op, left, right, env, polarity).map(Value::Term)
            }
            ExprKind::Binary(op, left, right) => self.operation(*op, left, right, env),
            // `a += 1` is a statement of ghost code, and no operator here.
            ExprKind::Update(_, left, right) => self.operation(BinOp::Unknown, left, right, env),
            ExprKind::Cast(operand, ty) => {
                let (value, ty) = (self.spec(operand, env)?, ty.resolve(self.program, env.scope)?);
                match ty {
                    Ty::Int(_) | Ty::Integer if let Ok(truth) = self.as_truth(&value) => {
                        let (one, zero) = (self.terms.int(1), self.terms.int(0));
                        Ok(Value::Term(self.terms.ite(truth, one, zero)))
                    }
                    Ty::Integer | Ty::Real => self.as_declared(&ty, &value),
                    _ => mistake(
                        expr.loc,
                        "a specification cannot cast",
                        "leave it out: every integer here is mathematical",
                    ),
                }
            }
            ExprKind::Tuple(parts) | ExprKind::Array(parts) => {
                Ok(Value::Tuple(self.spec_all(parts, env)?))
            }
            ExprKind::Range(from, to) => {
                let (from, to) = (self.part(from, env)?, self.part(to, env)?);
                sequences::range(self, &from, &to).map(Value::from)
            }
            ExprKind::Struct(literal) => self.struct_literal(literal, env),
            ExprKind::If(choice) => self.spec_if(choice, env, polarity),
            ExprKind::Match(scrutinee, arms) => {
                let scrutinee = self.part(scrutinee, env)?;
                self.spec_arms(&scrutinee, arms, env, polarity)
            }
            ExprKind::Block(block) => self.spec_block(block, env, polarity),
            ExprKind::Call(call) => self.spec_call(call, env, polarity),
            ExprKind::MethodCall(call) => self.spec_method(call, env, polarity),
            ExprKind::Macro(call) => self.spec_macro(call, env),
            ExprKind::QualifiedPath(_)
            | ExprKind::Let(..)
            | ExprKind::Closure(..)
            | ExprKind::Assign(..)
            | ExprKind::While(_)
            | ExprKind::For(_)
            | ExprKind::Jump(_)
            | ExprKind::Unknown => mistake(
                expr.loc,
                "this has no meaning in a specification",
                "see docs/language.md for what has",
            ),
        }
    }

    fn operation(
        &mut self,
        op: BinOp,
        left: &Expr,
        right: &Expr,
        env: &Env<'p>,
    ) -> Lowering<Value> {
        let (left, right) = (self.part(left, env)?, self.part(right, env)?);
        self.binary(op, &left, &right, env)
    }

    pub(super) fn spec_all(&mut self, exprs: &[Expr], env: &Env<'p>) -> Lowering<Vec<Value>> {
        exprs.iter().map(|expr| self.spec(expr, env)).collect()
    }

    fn connective(
        &mut self,
        op: BinOp,
        left: &Expr,
        right: &Expr,
        env: &Env<'p>,
        polarity: Polarity,
    ) -> Lowering<Term> {
        let is_and = op == BinOp::And;
        let left = self.truth_as(left, env, if is_and { polarity } else { Polarity::Mixed })?;
        let goes_on = if op == BinOp::Or { self.terms.not(left) } else { left };
        let right = self.guarded(goes_on, |this| this.truth_as(right, env, polarity))?;
        Ok(if is_and { self.terms.and(left, right) } else { self.terms.implies(goes_on, right) })
    }

    pub(super) fn literal(&mut self, literal: &Lowering<Literal>) -> Lowering<Value> {
        Ok(Value::Term(match literal.clone()? {
            Literal::Bool(value) => self.terms.bool(value),
            Literal::Int(number) => self.terms.int(number),
            Literal::Decimal { digits, places } => {
                let digits = self.terms.intern(Op::Number(digits), &[], Sort::REAL);
                self.terms.divide(digits, BigInt::from(10).pow(places))
            }
        }))
    }

    fn path_value(&mut self, path: &Path, env: &Env<'p>) -> Lowering<Value> {
        let name = path.word();
        if let Some(name) = name
            && let Some(value) = self.read_name(name, env)?
        {
            return Ok(value);
        }
        if name == Some("nil") {
            return Ok(Value::Nil);
        }
        match self.named_constant(path, env)? {
            Some(value) => Ok(value),
            None => {
                let help = match name {
                    Some("result") => "`result` only has a meaning in `ensures`",
                    _ => {
                        "a specification sees variables, and constants and enums that have `#[intrinsic]`"
                    }
                };
                mistake(path.loc, format!("cannot find `{}`", self.sources.text(path.loc)), help)
            }
        }
    }

    /// A constant or a variant without fields.
    pub(super) fn named_constant(&mut self, path: &Path, env: &Env) -> Lowering<Option<Value>> {
        if let Some(index) = path.constant_parameter(env.scope) {
            let argument = env.generics.get(index as usize).unwrap_or(&Ty::Const(None));
            return Ok(Some(Value::Term(self.constant_argument(argument)?)));
        }
        if let Some(constant) = path.constant(self.program, env.scope) {
            return self.constant_value(&constant?).map(Some);
        }
        match path.variant(self.program, env.scope) {
            Some((adt, variant)) if self.program.adt(adt).variants[variant].fields.is_empty() => {
                self.data_literal(adt, variant, Vec::new()).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn constant_value(&mut self, constant: &tree::Expr) -> Lowering<Value> {
        match (&constant.kind, &constant.ty) {
            (tree::ExprKind::Bool(value), _) => Ok(Value::Term(self.terms.bool(*value))),
            (tree::ExprKind::Int(value), _) => Ok(Value::Term(self.terms.int(value.clone()))),
            (tree::ExprKind::Construct { variant, fields }, ty) => {
                let mut fields: Vec<_> = fields.iter().collect();
                fields.sort_by_key(|(index, _)| *index);
                let fields = fields
                    .iter()
                    .map(|(_, field)| self.constant_value(field))
                    .collect::<Lowering<_>>()?;
                match ty {
                    Ty::Adt(adt, _) => self.data_literal(*adt, *variant, fields),
                    _ => Ok(Value::Tuple(fields)),
                }
            }
            _ => self.unsupported("a specification cannot read this constant", "write its value"),
        }
    }

    pub(super) fn data_literal(
        &mut self,
        adt: AdtId,
        variant: usize,
        fields: Vec<Value>,
    ) -> Lowering<Value> {
        let declared = self.program.adt(adt);
        if !declared.ghost_fields.is_empty() && self.program.role(adt) != Role::Node {
            return self.unsupported(
                format!("a specification cannot build a `{}`", declared.name),
                "compare its fields",
            );
        }
        if fields.len() != declared.variants[variant].fields.len() {
            return self.type_error(
                &format!("each field of `{}`", declared.variants[variant].name),
                &Value::Tuple(fields),
            );
        }
        if !adt.is_builtin() {
            self.types_seen.insert(adt);
        }
        let mut variants = vec![None; declared.variants.len()];
        variants[variant] = Some(fields);
        Ok(Value::Data(Data {
            slot: None,
            adt,
            args: None,
            tag: self.terms.int(variant),
            variants,
            ghost: Vec::new(),
            writable: false,
        }))
    }

    fn struct_literal(&mut self, literal: &StructLiteral, env: &Env<'p>) -> Lowering<Value> {
        let (Some((adt, variant)), false) =
            (literal.path.variant(self.program, env.scope), literal.has_base)
        else {
            return mistake(
                self.loc,
                "this is no literal of an `#[intrinsic]` type",
                "name the type and all its fields",
            );
        };
        let named = literal.fields.first().and_then(|it| self.program.adt(adt).variant_for(&it.0));
        let (variant, mut fields) = (named.unwrap_or(variant), Vec::new());
        let declared = &self.program.adt(adt).variants[variant].fields;
        for field in declared {
            match literal.fields.iter().find(|(name, _)| *name == field.name) {
                Some((_, given)) if literal.fields.len() == declared.len() => {
                    fields.push(self.spec(given, env)?)
                }
                _ => {
                    return mistake(
                        self.loc,
                        "this literal has other fields than its type",
                        "name each real field once",
                    );
                }
            }
        }
        self.data_literal(adt, variant, fields)
    }

    fn spec_if(&mut self, choice: &If, env: &Env<'p>, polarity: Polarity) -> Lowering<Value> {
        let Some(otherwise) = &choice.otherwise else {
            return mistake(
                self.loc,
                "an `if` in a specification needs an `else`",
                "write `condition ==> claim`",
            );
        };
        let mut inside = env.clone();
        let holds = self.spec_condition(&choice.condition, &mut inside)?;
        let fails = self.terms.not(holds);
        let then = self.guarded(holds, |this| this.spec_block(&choice.then, &inside, polarity))?;
        let otherwise = self.guarded(fails, |this| this.spec_as(otherwise, env, polarity))?;
        self.choose(holds, &then, &otherwise)
    }

    pub(super) fn spec_block(
        &mut self,
        block: &Block,
        env: &Env<'p>,
        polarity: Polarity,
    ) -> Lowering<Value> {
        let mut env = env.clone();
        for (index, stmt) in block.stmts.iter().enumerate() {
            let is_last = index + 1 == block.stmts.len();
            match &stmt.kind {
                StmtKind::Let(pattern, value) => {
                    self.spec_let(stmt.loc, pattern, value.as_ref(), &mut env)?
                }
                StmtKind::Expr { expr, has_semicolon: false } if is_last => {
                    return self.spec_as(expr, &env, polarity);
                }
                _ => break,
            }
        }
        mistake(
            block.loc,
            "a block in a specification holds `let`s and then a value",
            "a specification has no effects",
        )
    }

    fn spec_macro(&mut self, call: &Macro, env: &Env<'p>) -> Lowering<Value> {
        match call {
            Macro::Set(elements) => {
                let mut set = Value::Empty;
                for element in self.spec_all(elements, env)? {
                    let single = self.singleton(&element)?;
                    set = self.set_operation(BinOp::BitOr, &set, &single)?;
                }
                Ok(set)
            }
            Macro::Seq(elements) => {
                let elements = self.spec_all(elements, env)?;
                sequences::literal(self, &elements).map(Value::from)
            }
            Macro::Map(entries) => {
                let entries = self.spec_all(entries, env)?;
                tables::literal(self, &entries).map(Value::from)
            }
            Macro::Matches { scrutinee, pattern, guard } => {
                let (scrutinee, mut inside) = (self.part(scrutinee, env)?, env.clone());
                self.spec_match(pattern, guard.as_deref(), &scrutinee, &mut inside).map(Value::Term)
            }
            Macro::Malformed(refusal) => Err(refusal.clone()),
            Macro::Statement(_) | Macro::Unknown => mistake(
                self.loc,
                "a specification knows only the macros `set!`, `seq!`, `map!` and `matches!`",
                "write the expression out",
            ),
        }
    }
}
