//! `tree`, on pointers and on the slots of an arena, with the clauses of its options.

use super::{Maps, ShapeReader};
use crate::ir::Claim;
use crate::logic::{Part, Scalar, ShapeKind, Term};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::spec::{Evaluator, mistake};
use crate::lower::values::{Seq, Value};

/// `nodes.subtree(top)`: the interval of a tree that is below a member, or else nothing.
pub(in crate::lower::spec) fn subtree(
    this: &mut Evaluator,
    nodes: &Seq,
    top: &Value,
) -> Lowering<Value> {
    let found =
        nodes.distinct().and_then(|it| Some((it, this.terms.tree_of(it.members, it.index)?)));
    let Some((whole, tree)) = found else {
        let help = "call it on a `tree(..)`, or on a ghost field that is defined as one";
        return mistake(this.loc, "only a tree has `subtree`", help);
    };
    let class = Scalar::Node(this.terms.shape_kind(tree).1);
    let top = this.as_element(&Value::Term(whole.members), class, top)?;
    let [node, place] = [class, Scalar::Int].map(|sort| this.under_binder(sort, |_, _| ()).0);
    let terms = &mut this.terms;
    let [at, lows, highs] = [Part::At, Part::Low, Part::High].map(|part| terms.part(tree, part));
    let [has_top, low, high] = [whole.members, lows, highs].map(|map| terms.select(map, top));
    let [is_member, index] = [whole.members, whole.index].map(|map| terms.select(map, node));
    let is_below = [has_top, is_member, terms.le(low, index), terms.lt(index, high)];
    let (is_below, index) = (terms.all(is_below), terms.sub(index, low));
    let (size, zero, shifted) = (terms.sub(high, low), terms.int(0), terms.add(place, low));
    let (len, found) = (terms.ite(has_top, size, zero), terms.select(at, shifted));
    let (members, index) = (terms.set_of(node, is_below), terms.map_of(node, index));
    Ok(Seq::of_shape(len, terms.map_of(place, found), members, index).into())
}

impl ShapeReader<'_, '_> {
    pub(super) fn tree(&mut self) -> Lowering<Value> {
        let arguments = self.arguments;
        let root = self.node(&arguments.start, None)?;
        let end = self.node(arguments.until.as_ref().unwrap_or(&Value::Nil), Some(root))?;
        let (left, right) = (&arguments.links[0], &arguments.links[1]);
        let (lefts, rights) = (self.link_map(root, left)?, self.link_map(root, right)?);
        let maps = self.maps(ShapeKind::Tree, &[root, end, lefts, rights]);
        let goal = if arguments.until.is_some() { "`until`" } else { "`nil`" };
        let meaning = format!(
            "`{left}` and `{right}` lead from the root to {goal}, and to no node twice, through \
             nodes that are new or in a known tree"
        );
        let branches = self.clause("branches", None, maps.exists, meaning);
        let mut clauses = vec![self.live_clause(maps)?];
        let mut consequences = Vec::new();
        if let Some(parent) = arguments.field("parent") {
            clauses.push(self.parent_clause(maps, end, parent)?);
        }
        for order in arguments.orders() {
            let how = if order.is_strict { "rises strictly" } else { "never falls" };
            let meaning = format!("the `{}` of the nodes {how} from left to right", order.key);
            let sorted = self.sorted(maps, order)?;
            let node = self.evaluator.terms.node(sorted).args.first().copied();
            clauses.push(self.clause("order", node, sorted, meaning));
        }
        for (option, is_least) in [("heap", true), ("max_heap", false)] {
            if let Some(key) = arguments.field(option) {
                let (clause, root_comes_first) = self.heap_order(maps, key, is_least)?;
                clauses.push(clause);
                consequences.push(root_comes_first);
            }
        }
        Ok(self.finish(maps, branches, clauses, consequences))
    }

    fn parent_clause(&mut self, maps: Maps, end: Term, parent: &str) -> Lowering<Claim> {
        let root = self.root(maps);
        let (node, each) = self.each_member(maps, |this, node| {
            let actual = this.link(node, parent)?;
            let terms = &mut this.evaluator.terms;
            let parents = terms.part(maps.exists, Part::Parent);
            let (is_root, due) = (terms.eq(node, root), terms.select(parents, node));
            let due = terms.ite(is_root, end, due);
            Ok(terms.eq(actual, due))
        })?;
        let meaning = format!("`{parent}` leads to the node that has this one as a child");
        Ok(self.clause("parent", Some(node), each, meaning))
    }

    /// The clause that no key comes before that of its parent, and what follows from it by
    /// induction: that none comes before the root's.
    fn heap_order(&mut self, maps: Maps, key: &str, is_least: bool) -> Lowering<(Claim, Term)> {
        let (root, links) = (self.root(maps), &self.arguments.links);
        let end = self.evaluator.terms.node(maps.exists).args[1];
        let is_in_order = |this: &mut ShapeReader, upper, lower| {
            let is_wrong =
                this.key_is_less(key, if is_least { [lower, upper] } else { [upper, lower] });
            is_wrong.map(|is_wrong| this.evaluator.terms.not(is_wrong))
        };
        let (node, each) = self.each_member(maps, |this, node| {
            let mut both = Vec::new();
            for link in links {
                let child = this.link(node, link)?;
                let either = [this.evaluator.terms.eq(child, end), is_in_order(this, node, child)?];
                both.push(this.evaluator.terms.any(either));
            }
            Ok(this.evaluator.terms.all(both))
        })?;
        let (_, follows) = self.each_member(maps, |this, node| is_in_order(this, root, node))?;
        let relation = if is_least { "less" } else { "greater" };
        let meaning = format!("no child has a `{key}` that is {relation} than that of its parent");
        Ok((self.clause("heap", Some(node), each, meaning), follows))
    }
}
