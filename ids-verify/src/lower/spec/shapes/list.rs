//! `list` and `ring`, on pointers and on the slots of an arena, with the clauses of their options.

use super::{Form, KeyOrder, Maps, ShapeReader};
use crate::ir::Claim;
use crate::logic::{ShapeKind, Term};
use crate::lower::Lowering;
use crate::lower::values::Value;

impl ShapeReader<'_, '_> {
    pub(super) fn list(&mut self) -> Lowering<Value> {
        let arguments = self.arguments;
        let (next, first) = (&arguments.links[0], self.node(&arguments.start, None)?);
        let links = self.link_map(first, next)?;
        let (maps, end, goal) = if arguments.form == Form::Ring {
            (self.maps(ShapeKind::Ring, &[first, links]), first, "back to it")
        } else {
            let end = self.node(arguments.until.as_ref().unwrap_or(&Value::Nil), Some(first))?;
            let goal = if arguments.until.is_some() { "to `until`" } else { "to `nil`" };
            (self.maps(ShapeKind::List, &[first, end, links]), end, goal)
        };
        let meaning = format!(
            "`{next}` leads from the first node {goal}, through nodes that are new or in a known list"
        );
        let ends = self.clause("ends", None, maps.exists, meaning);
        let (mut clauses, mut consequences) = (vec![self.live_clause(maps)?], Vec::new());
        if let Some(back) = arguments.field("back") {
            clauses.extend(self.back_clauses(maps, end, back)?);
        }
        for order in arguments.orders() {
            clauses.push(self.order_clause(maps, order)?);
            consequences.push(self.sorted(maps, order)?);
        }
        Ok(self.finish(maps, ends, clauses, consequences))
    }

    /// Each member but the first leads back to the one before it, and the end leads back to the
    /// last. Only a whole list says that nothing comes before its first node.
    fn back_clauses(&mut self, maps: Maps, end: Term, back: &str) -> Lowering<Vec<Claim>> {
        let arguments = self.arguments;
        let meaning =
            format!("`{back}` leads to the node whose `{}` leads here", arguments.links[0]);
        let is_whole = arguments.form == Form::List && arguments.until.is_none();
        let (node, each) = self.each_member(maps, |this, node| {
            let actual = this.link(node, back)?;
            let (is_first, before) = this.predecessor(maps, node);
            let terms = &mut this.evaluator.terms;
            let starts = if is_whole { terms.is_nil(actual) } else { terms.bool(true) };
            let returns = terms.eq(actual, before);
            Ok(terms.ite(is_first, starts, returns))
        })?;
        let mut clauses = vec![self.clause("back", Some(node), each, meaning.clone())];
        if !is_whole {
            let actual = self.link(end, back)?;
            let is_live = self.evaluator.is_live_at(self.env, end);
            let terms = &mut self.evaluator.terms;
            let (zero, one) = (terms.int(0), terms.int(1));
            let last = terms.sub(maps.len, one);
            let last = terms.select(maps.at, last);
            let returns = terms.eq(actual, last);
            let cases = [terms.eq(maps.len, zero), terms.is_nil(end), terms.and(is_live, returns)];
            let holds = terms.any(cases);
            clauses.push(self.clause("back", Some(end), holds, meaning));
        }
        Ok(clauses)
    }

    fn order_clause(&mut self, maps: Maps, order: KeyOrder) -> Lowering<Claim> {
        let (node, each) = self.each_member(maps, |this, node| {
            let (is_first, before) = this.predecessor(maps, node);
            let rises = this.may_precede(order, [before, node])?;
            Ok(this.evaluator.terms.or(is_first, rises))
        })?;
        let (key, relation) = (order.key, if order.is_strict { "greater" } else { "no less" });
        let meaning =
            format!("the `{key}` of each node is {relation} than that of the one before it");
        Ok(self.clause("order", Some(node), each, meaning))
    }

    /// Whether a member is the first, and otherwise the one before it.
    fn predecessor(&mut self, maps: Maps, node: Term) -> (Term, Term) {
        let terms = &mut self.evaluator.terms;
        let (zero, one, index) = (terms.int(0), terms.int(1), terms.select(maps.index, node));
        let before = terms.sub(index, one);
        (terms.eq(index, zero), terms.select(maps.at, before))
    }
}
