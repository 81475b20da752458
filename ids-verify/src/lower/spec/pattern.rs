//! Patterns in specifications and ghost code.

use super::expr::Polarity;
use super::{Env, Evaluator, Safety, mistake};
use crate::logic::Term;
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::values::Value;
use crate::types::AdtId;
use crate::types::spec::{Arm, BinOp, Expr, ExprKind, Path, Pattern, PatternKind};

impl<'p> Evaluator<'p> {
    /// Binds a pattern that must always match.
    pub(in crate::lower) fn spec_bind(
        &mut self,
        pattern: &Pattern,
        value: &Value,
        env: &mut Env<'p>,
    ) -> Lowering<()> {
        let matches = self.spec_pattern(pattern, value, env)?;
        self.safety.push(matches);
        Ok(())
    }

    /// The truth of a condition, whose `let`s bind names in `env`.
    pub(in crate::lower) fn spec_condition(
        &mut self,
        condition: &Expr,
        env: &mut Env<'p>,
    ) -> Lowering<Term> {
        match &condition.kind {
            ExprKind::Let(pattern, scrutinee) => {
                let value = self.part(scrutinee, env)?;
                self.spec_pattern(pattern, &value, env)
            }
            ExprKind::Binary(BinOp::And, left, right) => {
                let left = self.spec_condition(left, env)?;
                let right = self.guarded(left, |this| this.spec_condition(right, env))?;
                Ok(self.terms.and(left, right))
            }
            _ => self.spec_truth(condition, env),
        }
    }

    /// Whether a pattern matches and its guard holds.
    pub(super) fn spec_match(
        &mut self,
        pattern: &Pattern,
        guard: Option<&Expr>,
        value: &Value,
        env: &mut Env<'p>,
    ) -> Lowering<Term> {
        let matches = self.spec_pattern(pattern, value, env)?;
        let Some(guard) = guard else { return Ok(matches) };
        let passes = self.guarded(matches, |this| this.spec_condition(guard, env))?;
        Ok(self.terms.and(matches, passes))
    }

    /// It is unsafe if no arm matches.
    pub(super) fn spec_arms(
        &mut self,
        value: &Value,
        arms: &[Arm],
        env: &Env<'p>,
        polarity: Polarity,
    ) -> Lowering<Value> {
        let Some((arm, rest)) = arms.split_first() else {
            return self.type_error("a `match` with an arm", value);
        };
        let mut inside = env.clone();
        let taken = self.spec_pattern(&arm.pattern, value, &mut inside)?;
        let then = self.guarded(taken, |this| this.spec_as(&arm.body, &inside, polarity))?;
        if rest.is_empty() {
            self.safety.push(taken);
            return Ok(then);
        }
        let passed_over = self.terms.not(taken);
        let otherwise =
            self.guarded(passed_over, |this| this.spec_arms(value, rest, env, polarity))?;
        self.choose(taken, &then, &otherwise)
    }

    pub(in crate::lower) fn spec_pattern(
        &mut self,
        pattern: &Pattern,
        value: &Value,
        env: &mut Env<'p>,
    ) -> Lowering<Term> {
        self.located(pattern.loc, |this| match &pattern.kind {
            PatternKind::Wild => Ok(this.terms.bool(true)),
            PatternKind::Transparent(inner) => this.spec_pattern(inner, value, env),
            PatternKind::Guarded(inner, guard) => this.spec_match(inner, Some(guard), value, env),
            PatternKind::Typed(inner, ty) => {
                let ty = ty.resolve(this.program, env.scope)?.substitute(&env.generics);
                let value = this.as_declared(&ty, value)?;
                this.spec_pattern(inner, &value, env)
            }
            PatternKind::Literal(literal) => {
                this.literal(literal).and_then(|wanted| this.same(value, &wanted))
            }
            PatternKind::Name { path, .. } | PatternKind::Path(path)
                if let Some(matches) = this.constant_pattern(path, value, env)? =>
            {
                Ok(matches)
            }
            PatternKind::Name { path, .. } => {
                path.note_as_variable(this.program);
                *env = env.clone().with(path.last(), value.clone());
                Ok(this.terms.bool(true))
            }
            PatternKind::Tuple(patterns) => match value {
                Value::Tuple(parts) if parts.len() == patterns.len() => {
                    let always = this.terms.bool(true);
                    this.all_patterns(
                        always,
                        patterns.iter().zip(parts.iter().cloned()).collect(),
                        env,
                    )
                }
                other => this.type_error(&format!("a tuple of {}", patterns.len()), other),
            },
            PatternKind::Variant(path, fields) => this.variant_pattern(path, fields, value, env),
            PatternKind::MisplacedRest => mistake(
                pattern.loc,
                "`..` must come last here",
                "write `_` for each field before the last",
            ),
            PatternKind::Or(cases) => {
                let mark = env.mark();
                let each = cases
                    .iter()
                    .map(|case| this.spec_pattern(case, value, env))
                    .collect::<Lowering<Vec<_>>>()?;
                if env.mark() != mark {
                    return mistake(
                        pattern.loc,
                        "alternatives cannot bind names in a specification",
                        "give each its own arm",
                    );
                }
                Ok(this.terms.any(each))
            }
            PatternKind::Path(_) | PatternKind::Unknown => mistake(
                pattern.loc,
                "this pattern has no meaning in a specification",
                "bind a name, and compare it in a guard",
            ),
        })
    }

    /// `None` if the path names no constant and no variant.
    fn constant_pattern(
        &mut self,
        path: &Path,
        value: &Value,
        env: &mut Env<'p>,
    ) -> Lowering<Option<Term>> {
        if path.is_keyword("nil") {
            return self.same(value, &Value::Nil).map(Some);
        }
        if path.variant(self.program, env.scope).is_some() {
            return self.variant_pattern(path, &[], value, env).map(Some);
        }
        self.named_constant(path, env)?.map(|wanted| self.same(value, &wanted)).transpose()
    }

    fn variant_pattern(
        &mut self,
        path: &Path,
        fields: &[(String, Pattern)],
        value: &Value,
        env: &mut Env<'p>,
    ) -> Lowering<Term> {
        let Some((id, variant)) = path.variant(self.program, env.scope) else {
            return mistake(
                path.loc,
                "this is no `#[intrinsic]` struct or variant",
                "put `#[intrinsic]` on its type",
            );
        };
        let data = match value {
            Value::Data(data) if data.adt == id => data.clone(),
            _ => match self.as_node(value)? {
                // A link matches as an `Option` of its node.
                node if id == AdtId::OPTION => {
                    let link = node.map_or(Value::Nil, Value::Term);
                    let is_nil = self.same(&link, &Value::Nil)?;
                    let matches = if variant == 0 { is_nil } else { self.terms.not(is_nil) };
                    return self.all_patterns(
                        matches,
                        fields.iter().map(|(_, field)| (field, link.clone())).collect(),
                        env,
                    );
                }
                Some(node) if self.is_node_of(node, id) => self.load(node, env)?,
                _ => {
                    return self
                        .type_error(&format!("a value of `{}`", self.program.adt(id).name), value);
                }
            },
        };
        let adt = self.program.adt(id);
        let variant = match fields {
            _ if !adt.is_union => variant,
            [(name, _)] => adt.variant_for(name).unwrap_or(variant),
            _ => {
                return mistake(
                    path.loc,
                    "a pattern of a union names one field",
                    "write `Union { field: _ }`",
                );
            }
        };
        let mut pairs = Vec::new();
        for (name, field) in fields {
            let Some(index) =
                adt.variants[variant].fields.iter().position(|declared| declared.name == *name)
            else {
                return Err(super::fields::no_such_field(self.loc, adt, name));
            };
            if !matches!(field.kind, PatternKind::Wild) {
                self.check_readable(&adt.variants[variant].fields[index], env)?;
                let Some(values) = &data.variants[variant] else {
                    return self.type_error("a value that may match", value);
                };
                pairs.push((field, values[index].clone()));
            }
        }
        let matches = self.has_variant(&data, variant);
        self.all_patterns(matches, pairs, env)
    }

    fn all_patterns(
        &mut self,
        mut matches: Term,
        pairs: Vec<(&Pattern, Value)>,
        env: &mut Env<'p>,
    ) -> Lowering<Term> {
        for (pattern, value) in pairs {
            let next = self.guarded(matches, |this| this.spec_pattern(pattern, &value, env))?;
            matches = self.terms.and(matches, next);
        }
        Ok(matches)
    }
}
