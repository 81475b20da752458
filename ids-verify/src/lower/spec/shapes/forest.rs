//! `forest(nodes, parent)`, on pointers and on the slots of an arena: the `Map` from each node to
//! its root, with methods for ancestors and depths.

use super::ShapeReader;
use crate::ir::Claim;
use crate::logic::{Part, Scalar, ShapeKind};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::spec::{Evaluator, Safety, mistake};
use crate::lower::values::{Table, Value};
use crate::types::spec::Expr;

/// The value of a call, if forests have such a method. A node that is no member is below nothing.
pub(in crate::lower::spec) fn method(
    this: &mut Evaluator,
    roots: &Table,
    name: &str,
    args: &[Value],
) -> Lowering<Option<Value>> {
    if !matches!((name, args.len()), ("is_below", 2) | ("ancestors" | "subtree" | "depth", 1)) {
        return Ok(None);
    }
    let found = match (&roots.keys, &roots.values) {
        (&Value::Term(members), &Some(Value::Term(roots))) => this.terms.forest_of(members, roots),
        _ => None,
    };
    let Some(forest) = found else {
        let help = "call it on a `forest(..)`, or on a ghost field that is defined as one";
        return mistake(this.loc, format!("of all maps, only a forest has `{name}`"), help);
    };
    let class = Scalar::Node(this.terms.shape_kind(forest).1);
    let nodes = args.iter().map(|arg| this.as_element(&roots.keys, class, arg));
    let nodes = nodes.collect::<Lowering<Vec<_>>>()?;
    let (any, _) = this.under_binder(class, |_, _| ());
    let terms = &mut this.terms;
    let members = terms.node(forest).args[0];
    let (node, top) = match name {
        "is_below" => (nodes[0], nodes[1]),
        "ancestors" => (nodes[0], any),
        "subtree" => (any, nodes[0]),
        _ => {
            let depths = terms.part(forest, Part::Depth);
            let [is_member, depth] = [members, depths].map(|map| terms.select(map, nodes[0]));
            let outside = terms.int(-1);
            return Ok(Some(Value::Term(terms.ite(is_member, depth, outside))));
        }
    };
    let above = terms.part(forest, Part::Above);
    let ancestors = terms.select(above, node);
    let all =
        [(members, node), (members, top), (ancestors, top)].map(|it| terms.select(it.0, it.1));
    let is_below = terms.all(all);
    Ok(Some(Value::Term(if name == "is_below" { is_below } else { terms.set_of(any, is_below) })))
}

/// Refuses a set of nodes that a forest cannot have. It must run inside the binders around the shape.
pub(super) fn check_members(this: &mut Evaluator, nodes: &Value) -> Lowering<()> {
    match this.as_nodes(nodes)? {
        None => mistake(this.loc, "`set![]` has no node type", "write `map![]`"),
        Some((_, set)) if this.terms.free_variables(set).is_empty() => Ok(()),
        Some(_) => this.unsupported(
            "a forest that depends on the node of an `all`, a `map` or an `#[lc]` is outside the \
             decidable fragment",
            "state one forest on the owner, and speak of its parts with `is_below`",
        ),
    }
}

impl ShapeReader<'_, '_> {
    /// `nodes` has passed [`check_members`]. It is read again here, outside all binders, so that each
    /// mention gives the same term.
    pub(super) fn forest(&mut self, nodes: &Expr) -> Lowering<Value> {
        let (env, arguments) = (self.env, self.arguments);
        let (nodes, _) = self.evaluator.with_safety(|this| this.spec(nodes, env))?;
        let (class, members) = self.evaluator.as_nodes(&nodes)?.expect("it has a node type");
        let (nil, link) = (self.evaluator.terms.nil(class), &arguments.links[0]);
        let roots_loop = match arguments.field("root") {
            None => false,
            Some("self") => true,
            Some(_) => {
                let help =
                    "write `root = self` if a root is its own parent, and nothing if it has `nil`";
                return mistake(arguments.loc, "`root` can only be `self`", help);
            }
        };
        let (node, parent) = self.about_a_node(nil, |this, node| this.link(node, link))?;
        let terms = &mut self.evaluator.terms;
        let is_root = terms.eq(parent, if roots_loop { node } else { nil });
        let upwards = if roots_loop { terms.ite(is_root, nil, parent) } else { parent };
        let upwards = terms.map_of(node, upwards);
        let exists = terms.shape(ShapeKind::Forest, &[members, upwards]);
        let has_parent = terms.select(members, parent);
        let stays_inside = terms.or(is_root, has_parent);
        let is_live = self.evaluator.is_live_at(env, node);

        let root = if roots_loop { "itself" } else { "`nil`" };
        let each = |this: &mut Self, name, holds, meaning| -> Claim {
            let terms = &mut this.evaluator.terms;
            let is_member = terms.select(members, node);
            let holds = terms.implies(is_member, holds);
            let all = terms.forall(node, holds);
            this.clause(name, Some(node), all, meaning)
        };
        let meaning = format!("`{link}` leads from each node to another of the set, or to {root}");
        let closed = each(self, "closed", stays_inside, meaning);
        let live = each(self, "live", is_live, "no node of the set is dead".to_owned());
        let meaning = format!(
            "`{link}` leads from each node to a root, without a cycle, through nodes that are new or \
             in a known forest"
        );
        let ends = self.clause("ends", None, exists, meaning);

        let this = &mut *self.evaluator;
        let (holds, always) = (this.terms.and(closed.term, live.term), this.terms.bool(true));
        let well_formed = this.terms.well_formed(exists, holds, always);
        this.describe_shape(well_formed, vec![live, closed, ends]);
        this.safety.push(well_formed);
        let roots = Value::Term(this.terms.part(exists, Part::Root));
        Ok(Table { keys: Value::Term(members), values: Some(roots) }.into())
    }
}
