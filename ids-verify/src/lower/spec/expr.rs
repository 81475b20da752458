//! Evaluating specification expressions.

use num_bigint::BigInt;
use syn::punctuated::Punctuated;
use syn::{BinOp, Expr, Lit, Stmt, UnOp};

use super::{Env, Evaluator, Safety, bare, mistake, name_of};
use crate::logic::{Op, Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::values::{Data, Value};
use crate::source::Loc;
use crate::types::tree::{self, ExprKind};
use crate::types::{AdtId, Role, Ty, of_expr};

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
        self.located(of_expr(expr), |this| this.as_truth(&value))
    }

    /// Whether a clause holds: each read that it makes is safe, and it is true.
    pub(in crate::lower) fn holds_clause(&mut self, expr: &Expr, env: &Env<'p>) -> Lowering<Term> {
        let (value, safe) = self.with_safety(|this| this.spec_as(expr, env, Polarity::Positive))?;
        let value = self.located(of_expr(expr), |this| this.as_truth(&value))?;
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
        let loc = of_expr(expr);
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
        match expr {
            Expr::Paren(_)
            | Expr::Group(_)
            | Expr::Reference(_)
            | Expr::Unary(syn::ExprUnary { op: UnOp::Deref(_), .. }) => {
                self.spec_as(bare(expr), env, polarity)
            }
            Expr::Lit(literal) => self.literal(&literal.lit),
            Expr::Path(path) if path.qself.is_none() => self.path_value(&path.path, env),
            Expr::Field(field) => {
                let base = self.spec(&field.base, env)?;
                self.read_field(&base, &member_name(&field.member), env)
            }
            Expr::Index(index) => {
                let (base, key) = (self.spec(&index.expr, env)?, self.spec(&index.index, env)?);
                self.indexed(&base, &key)
            }
            Expr::Unary(unary)
                if let Some(bound) = self.negated_broken(unary, env, polarity)? =>
            {
                Ok(Value::Term(bound))
            }
            Expr::Unary(unary) => {
                let operand = self.part(&unary.expr, env)?;
                self.unary(&unary.op, &operand)
            }
            Expr::Binary(binary) => match binary.op {
                BinOp::And(_) | BinOp::Or(_) | BinOp::ShrAssign(_) => {
                    self.connective(binary, env, polarity).map(Value::Term)
                }
                _ => {
                    let (left, right) =
                        (self.part(&binary.left, env)?, self.part(&binary.right, env)?);
                    self.binary(&binary.op, &left, &right, env)
                }
            },
            Expr::Cast(cast) => {
                let (value, ty) =
                    (self.spec(&cast.expr, env)?, self.program.ghost_type(env.scope, &cast.ty)?);
                match ty {
                    Ty::Integer | Ty::Real => self.as_declared(&ty, &value),
                    _ => mistake(
                        expr,
                        "a specification cannot cast",
                        "leave it out: every integer here is mathematical",
                    ),
                }
            }
            Expr::Tuple(tuple) => Ok(Value::Tuple(self.spec_all(&tuple.elems, env)?)),
            Expr::Struct(literal) => self.struct_literal(literal, env),
            Expr::If(choice) => self.spec_if(choice, env, polarity),
            Expr::Match(choice) => {
                let scrutinee = self.part(&choice.expr, env)?;
                self.spec_arms(&scrutinee, &choice.arms, env, polarity)
            }
            Expr::Block(block) => self.spec_block(&block.block, env, polarity),
            Expr::Call(call) => self.spec_call(call, env, polarity),
            Expr::MethodCall(call) => self.spec_method(call, env, polarity),
            Expr::Macro(call) => self.spec_macro(&call.mac, env),
            _ => mistake(
                expr,
                "this has no meaning in a specification",
                "see docs/language.md for what has",
            ),
        }
    }

    pub(super) fn spec_all<P>(
        &mut self,
        exprs: &Punctuated<Expr, P>,
        env: &Env<'p>,
    ) -> Lowering<Vec<Value>> {
        exprs.iter().map(|expr| self.spec(expr, env)).collect()
    }

    fn connective(
        &mut self,
        binary: &syn::ExprBinary,
        env: &Env<'p>,
        polarity: Polarity,
    ) -> Lowering<Term> {
        let is_and = matches!(binary.op, BinOp::And(_));
        let left =
            self.truth_as(&binary.left, env, if is_and { polarity } else { Polarity::Mixed })?;
        let goes_on = if let BinOp::Or(_) = binary.op { self.terms.not(left) } else { left };
        let right = self.guarded(goes_on, |this| this.truth_as(&binary.right, env, polarity))?;
        Ok(if is_and { self.terms.and(left, right) } else { self.terms.implies(goes_on, right) })
    }

    pub(super) fn literal(&mut self, literal: &Lit) -> Lowering<Value> {
        let term = match literal {
            Lit::Bool(value) => self.terms.bool(value.value),
            Lit::Byte(byte) => self.terms.int(byte.value()),
            Lit::Int(number) if let Ok(number) = number.base10_digits().parse::<BigInt>() => {
                self.terms.int(number)
            }
            Lit::Float(number)
                if let Some((whole, fraction)) = number.base10_digits().split_once('.')
                    && let Ok(digits) = format!("{whole}{fraction}").parse::<BigInt>() =>
            {
                let digits = self.terms.intern(Op::Number(digits), &[], Sort::REAL);
                self.terms.divide(digits, BigInt::from(10).pow(fraction.len() as u32))
            }
            _ => {
                return mistake(
                    literal,
                    "a specification cannot hold this literal",
                    "use integers, decimals and `bool`s",
                );
            }
        };
        Ok(Value::Term(term))
    }

    fn path_value(&mut self, path: &syn::Path, env: &Env<'p>) -> Lowering<Value> {
        let name = path.get_ident().map(name_of);
        if let Some(name) = &name
            && let Some(value) = self.read_name(name, env)?
        {
            return Ok(value);
        }
        if name.as_deref() == Some("nil") {
            return Ok(Value::Nil);
        }
        match self.named_constant(path, env)? {
            Some(value) => Ok(value),
            None => {
                let help = match name.as_deref() {
                    Some("result") => "`result` only has a meaning in `ensures`",
                    _ => {
                        "a specification sees variables, and constants and enums that have `#[intrinsic]`"
                    }
                };
                mistake(path, format!("cannot find `{}`", self.sources.text(Loc::of(path))), help)
            }
        }
    }

    /// A constant or a variant without fields.
    pub(super) fn named_constant(
        &mut self,
        path: &syn::Path,
        env: &Env,
    ) -> Lowering<Option<Value>> {
        if let Some(constant) = self.program.constant(env.scope, path) {
            return self.constant_value(&constant?).map(Some);
        }
        match self.program.variant(env.scope, path) {
            Some((adt, variant)) if self.program.adt(adt).variants[variant].fields.is_empty() => {
                self.data_literal(adt, variant, Vec::new()).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn constant_value(&mut self, constant: &tree::Expr) -> Lowering<Value> {
        match (&constant.kind, &constant.ty) {
            (ExprKind::Bool(value), _) => Ok(Value::Term(self.terms.bool(*value))),
            (ExprKind::Int(value), _) => Ok(Value::Term(self.terms.int(value.clone()))),
            (ExprKind::Construct { variant, fields }, ty) => {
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
            adt,
            args: None,
            tag: self.terms.int(variant),
            variants,
            ghost: Vec::new(),
            writable: false,
        }))
    }

    fn struct_literal(&mut self, literal: &syn::ExprStruct, env: &Env<'p>) -> Lowering<Value> {
        let (Some((adt, variant)), None) =
            (self.program.variant(env.scope, &literal.path), &literal.dot2_token)
        else {
            return mistake(
                literal,
                "this is no literal of an `#[intrinsic]` type",
                "name the type and all its fields",
            );
        };
        let mut fields = Vec::new();
        let declared = &self.program.adt(adt).variants[variant].fields;
        for field in declared {
            match literal.fields.iter().find(|given| member_name(&given.member) == field.name) {
                Some(given) if literal.fields.len() == declared.len() => {
                    fields.push(self.spec(&given.expr, env)?)
                }
                _ => {
                    return mistake(
                        literal,
                        "this literal has other fields than its type",
                        "name each real field once",
                    );
                }
            }
        }
        self.data_literal(adt, variant, fields)
    }

    fn spec_if(
        &mut self,
        choice: &syn::ExprIf,
        env: &Env<'p>,
        polarity: Polarity,
    ) -> Lowering<Value> {
        let Some((_, otherwise)) = &choice.else_branch else {
            return mistake(
                choice,
                "an `if` in a specification needs an `else`",
                "write `condition ==> claim`",
            );
        };
        let mut inside = env.clone();
        let holds = self.spec_condition(&choice.cond, &mut inside)?;
        let fails = self.terms.not(holds);
        let then =
            self.guarded(holds, |this| this.spec_block(&choice.then_branch, &inside, polarity))?;
        let otherwise = self.guarded(fails, |this| this.spec_as(otherwise, env, polarity))?;
        self.choose(holds, &then, &otherwise)
    }

    pub(super) fn spec_block(
        &mut self,
        block: &syn::Block,
        env: &Env<'p>,
        polarity: Polarity,
    ) -> Lowering<Value> {
        let mut env = env.clone();
        for (index, stmt) in block.stmts.iter().enumerate() {
            let is_last = index + 1 == block.stmts.len();
            match stmt {
                Stmt::Local(local) => self.spec_let(local, &mut env)?,
                Stmt::Expr(value, None) if is_last => return self.spec_as(value, &env, polarity),
                Stmt::Macro(call) if is_last && call.semi_token.is_none() => {
                    return self.spec_macro(&call.mac, &env);
                }
                _ => break,
            }
        }
        mistake(
            block,
            "a block in a specification holds `let`s and then a value",
            "a specification has no effects",
        )
    }

    fn spec_macro(&mut self, call: &syn::Macro, env: &Env<'p>) -> Lowering<Value> {
        let malformed = |error: syn::Error| {
            crate::verdict::Refusal::annotation(
                Loc::of(call),
                error.to_string(),
                "see docs/language.md",
            )
        };
        match call.path.get_ident().map(name_of).as_deref() {
            Some("set") => {
                let elements = call
                    .parse_body_with(Punctuated::<Expr, syn::Token![,]>::parse_terminated)
                    .map_err(malformed)?;
                let mut set = Value::Empty;
                for element in self.spec_all(&elements, env)? {
                    let single = self.singleton(&element)?;
                    set = self.set_operation(&BinOp::BitOr(Default::default()), &set, &single)?;
                }
                Ok(set)
            }
            Some("matches") => {
                let (scrutinee, pattern, guard) =
                    call.parse_body_with(parse_matches).map_err(malformed)?;
                let (scrutinee, mut inside) = (self.part(&scrutinee, env)?, env.clone());
                self.spec_match(&pattern, guard.as_ref(), &scrutinee, &mut inside).map(Value::Term)
            }
            _ => mistake(
                call,
                "a specification knows only the macros `set!` and `matches!`",
                "write the expression out",
            ),
        }
    }
}

pub(in crate::lower) fn member_name(member: &syn::Member) -> String {
    match member {
        syn::Member::Named(name) => name_of(name),
        syn::Member::Unnamed(index) => index.index.to_string(),
    }
}

fn parse_matches(input: syn::parse::ParseStream) -> syn::Result<(Expr, syn::Pat, Option<Expr>)> {
    let (scrutinee, _) = (input.parse()?, input.parse::<syn::Token![,]>()?);
    let pattern = syn::Pat::parse_multi_with_leading_vert(input)?;
    let guard = input.parse::<Option<syn::Token![if]>>()?.map(|_| input.parse()).transpose()?;
    input.parse::<Option<syn::Token![,]>>()?;
    Ok((scrutinee, pattern, guard))
}
