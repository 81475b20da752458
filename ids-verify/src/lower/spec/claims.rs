//! Clauses as claims, with the conjuncts and parts that explain a failure.

use super::{Bound, Env, Evaluator, Safety};
use crate::ir::{Claim, Hint};
use crate::logic::{Op, Term};
use crate::lower::Lowering;
use crate::lower::builder::{Nesting, claim, reworded};
use crate::lower::values::Value;
use crate::types::spec::{BinOp, Expr, ExprKind};
use crate::verdict::Kind;

impl<'p> Evaluator<'p> {
    /// The claim that a clause holds, with a case for each conjunct. It blames the construct being
    /// lowered.
    pub(in crate::lower) fn clause_claim(
        &mut self,
        kind: Kind,
        message: &str,
        clause: &Expr,
        env: &Env<'p>,
    ) -> Lowering<Claim> {
        let mut cases = Vec::new();
        for conjunct in conjuncts(clause) {
            let bounds = self.bounds.len();
            let outer = self.parts.replace((self.level(), Vec::new()));
            let holds = self.holds_clause(conjunct, env);
            let parts = std::mem::replace(&mut self.parts, outer).map(|(_, parts)| parts);
            let (clause, parts) = (Some(conjunct.loc), parts.unwrap_or_default());
            let whole = Claim { clause, parts, ..claim(kind, self.loc, holds?, message) };
            cases.push(match self.bounds.len() == bounds {
                true => self.with_unsafe_case(whole, conjunct, env)?,
                false => self.with_broken_cases(whole, bounds),
            });
        }
        if cases.len() == 1 {
            return Ok(cases.remove(0));
        }
        let holds = self.terms.all(cases.iter().map(|case| case.term));
        Ok(Claim { clause: Some(clause.loc), cases, ..claim(kind, self.loc, holds, message) })
    }

    /// The claims of written clauses, and the bounds on broken sets among them.
    pub(in crate::lower) fn stated(
        &mut self,
        kind: Kind,
        message: &str,
        clauses: &[Expr],
        env: &Env<'p>,
        blames_clause: bool,
    ) -> Lowering<(Vec<Claim>, Vec<Bound>)> {
        self.bounds.clear();
        let each = clauses.iter().map(|clause| {
            let loc = if blames_clause { clause.loc } else { self.loc };
            self.located(loc, |this| this.clause_claim(kind, message, clause, env))
        });
        Ok((each.collect::<Lowering<_>>()?, std::mem::take(&mut self.bounds)))
    }

    /// Adds a case that tells the user if the clause fails because of an unsafe read, as
    /// `x.next.key > 0` does where `x.next` is `nil`.
    fn with_unsafe_case(&mut self, whole: Claim, clause: &Expr, env: &Env<'p>) -> Lowering<Claim> {
        let is_assumed = whole.kind == Kind::Postcondition && self.callee_classes.is_some();
        if env.is_definition || is_assumed {
            return Ok(whole);
        }
        let mut quiet = env.clone();
        quiet.is_quiet = true;
        let (_, safe) = self.with_safety(|this| this.spec(clause, &quiet))?;
        let help = "a clause is false if it reads a real field of `nil`, any field of a dead node, or a \
                    missing value; a member of a set is only known to be live if something says so";
        let case = Claim {
            term: safe,
            parts: Vec::new(),
            hint: Some(Hint::Help(help.to_owned())),
            ..whole.clone()
        };
        Ok(Claim { cases: vec![case], ..whole })
    }

    /// Adds a case for each bound on a broken set that the claim states, so that a failure names
    /// the broken node. The first `known` bounds belong to earlier claims.
    fn with_broken_cases(&mut self, whole: Claim, known: usize) -> Claim {
        let bounds: Vec<Claim> =
            self.bounds[known..].iter().map(|bound| bound.claim.clone()).collect();
        let outright = bounds.into_iter().filter(|bound| self.is_conjunct(bound.term, whole.term));
        let cases = outright.map(|bound| reworded(bound, &|claim| claim.loc = whole.loc)).collect();
        Claim { cases, ..whole }
    }

    /// Whether `whole` is `part`, or a conjunction that includes it.
    pub(in crate::lower) fn is_conjunct(&self, part: Term, whole: Term) -> bool {
        let node = self.terms.node(whole);
        part == whole
            || node.op == Op::And && node.args.iter().any(|&inner| self.is_conjunct(part, inner))
    }

    /// Evaluates an operand whose value a counterexample should show.
    pub(super) fn part(&mut self, expr: &Expr, env: &Env<'p>) -> Lowering<Value> {
        let value = self.spec(expr, env)?;
        let is_plain = matches!(expr.bare().kind, ExprKind::Literal(_))
            || matches!(value, Value::Nil | Value::Empty);
        if !is_plain && self.parts.as_ref().is_some_and(|(level, _)| *level == self.level()) {
            let part = (self.sources.text(expr.bare().loc), self.shown(&value));
            let (_, parts) = self.parts.as_mut().expect("just checked");
            if parts.iter().all(|(text, _)| *text != part.0) {
                parts.push(part);
            }
        }
        Ok(value)
    }

    /// Evaluates an expression that is no clause, such as a ghost argument, and proves that its
    /// reads are safe. In a clause, an unsafe read only makes the clause false.
    pub(in crate::lower) fn safe_value(&mut self, expr: &Expr, env: &Env<'p>) -> Lowering<Value> {
        self.safely(expr.loc, |this| this.spec(expr, env))
    }
}

pub(in crate::lower) fn conjuncts(expr: &Expr) -> Vec<&Expr> {
    match &expr.bare().kind {
        ExprKind::Binary(BinOp::And, left, right) => {
            conjuncts(left).into_iter().chain(conjuncts(right)).collect()
        }
        _ => vec![expr.bare()],
    }
}
