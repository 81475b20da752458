//! Clauses as claims, with the conjuncts and parts that explain a failure.

use syn::{BinOp, Expr};

use super::{Env, Value, bare};
use crate::ir::{Claim, Hint};
use crate::logic::{Op, Term};
use crate::lower::emit::claim;
use crate::lower::{Lowerer, Lowering};
use crate::source::Loc;
use crate::types::of_expr;
use crate::verdict::Kind;

impl<'p> Lowerer<'p> {
    /// The claim that a clause holds. It blames the construct at hand.
    pub(in crate::lower) fn clause_claim(
        &mut self,
        kind: Kind,
        message: &str,
        clause: &Expr,
        env: &Env<'p>,
    ) -> Lowering<Claim> {
        let mut cases = Vec::new();
        for conjunct in conjuncts(clause) {
            let bounds = self.specs.bounds.len();
            let outer = self.specs.parts.replace((self.specs.level, Vec::new()));
            let holds = self.holds_clause(conjunct, env);
            let parts = std::mem::replace(&mut self.specs.parts, outer).map(|(_, parts)| parts);
            let (clause, parts) = (Some(of_expr(conjunct)), parts.unwrap_or_default());
            let whole = Claim { clause, parts, ..claim(kind, self.loc, holds?, message) };
            cases.push(match self.specs.bounds.len() == bounds {
                true => self.with_unsafe_case(whole, conjunct, env)?,
                false => self.with_broken_cases(whole, bounds),
            });
        }
        if cases.len() == 1 {
            return Ok(cases.remove(0));
        }
        let holds = self.terms.all(cases.iter().map(|case| case.term));
        Ok(Claim { clause: Some(of_expr(clause)), cases, ..claim(kind, self.loc, holds, message) })
    }

    /// Lets a claim say so if it is false because of an unsafe read, which its text does not show.
    fn with_unsafe_case(&mut self, whole: Claim, clause: &Expr, env: &Env<'p>) -> Lowering<Claim> {
        let is_assumed = whole.kind == Kind::Postcondition && self.specs.classes.is_some();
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

    /// Lets the bounds on broken sets since the first `known` explain a claim that is made of them.
    fn with_broken_cases(&mut self, whole: Claim, known: usize) -> Claim {
        let bounds: Vec<Claim> =
            self.specs.bounds[known..].iter().map(|bound| bound.claim.clone()).collect();
        let outright = bounds.into_iter().filter(|bound| self.is_conjunct(bound.term, whole.term));
        let cases =
            outright.map(|bound| self.reworded(bound, &|claim| claim.loc = whole.loc)).collect();
        Claim { cases, ..whole }
    }

    /// Whether `whole` says `part` outright.
    pub(in crate::lower) fn is_conjunct(&self, part: Term, whole: Term) -> bool {
        let node = self.terms.node(whole);
        part == whole
            || node.op == Op::And && node.args.iter().any(|&inner| self.is_conjunct(part, inner))
    }

    /// Evaluates an operand whose value a counterexample should show.
    pub(super) fn part(&mut self, expr: &Expr, env: &Env<'p>) -> Lowering<Value> {
        let value = self.spec(expr, env)?;
        let is_plain =
            matches!(bare(expr), Expr::Lit(_)) || matches!(value, Value::Nil | Value::Empty);
        if !is_plain
            && self.specs.parts.as_ref().is_some_and(|(level, _)| *level == self.specs.level)
        {
            let part = (self.sources.text(of_expr(bare(expr))), self.shown(&value));
            let (_, parts) = self.specs.parts.as_mut().expect("just checked");
            if parts.iter().all(|(text, _)| *text != part.0) {
                parts.push(part);
            }
        }
        Ok(value)
    }

    /// Evaluates outside a clause, where an unsafe read fails.
    pub(in crate::lower) fn safe_value(&mut self, expr: &Expr, env: &Env<'p>) -> Lowering<Value> {
        self.safely(of_expr(expr), |this| this.spec(expr, env))
    }

    pub(super) fn safely<T>(
        &mut self,
        loc: Loc,
        evaluate: impl FnOnce(&mut Self) -> Lowering<T>,
    ) -> Lowering<T> {
        let (value, safe) = self.with_safety(evaluate)?;
        let message = "this may read a node that is `nil` or dead, or a value that is not there";
        self.check(
            vec![Claim { clause: Some(loc), ..claim(Kind::Dereference, loc, safe, message) }],
            false,
        );
        Ok(value)
    }
}

fn conjuncts(expr: &Expr) -> Vec<&Expr> {
    match bare(expr) {
        Expr::Binary(syn::ExprBinary { left, op: BinOp::And(_), right, .. }) => {
            conjuncts(left).into_iter().chain(conjuncts(right)).collect()
        }
        other => vec![other],
    }
}
