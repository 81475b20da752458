//! Shapes in specifications, such as `list(self.head, next, back = prev)`.
//!
//! A shape is a partial function of the heap, most often to a sequence of nodes. Reading it is safe
//! if it is *well formed*: it exists, and its clauses hold. So a clause that mentions it claims that.
//!
//! Here it is an exact term like any other, with no time of its own, and the same whether it is
//! assumed or claimed. `obligations/shapes` finds its ghost maps.

mod arguments;
mod boxed;
mod forest;
mod keys;
mod list;
mod parent_vector;
mod tree;

use arguments::{Arguments, Form, KeyOrder};
pub(super) use forest::method as forest_method;
pub(super) use tree::subtree;

use super::{Env, Evaluator, Safety, mistake};
use crate::ir::{Claim, Hint};
use crate::logic::{Part, ShapeKind, Term};
use crate::lower::Lowering;
use crate::lower::builder::{Nesting, claim};
use crate::lower::values::{Seq, Value};
use crate::types::spec::Call;
use crate::verdict::Kind;

/// The value of a call, if it is of a shape. A `spec!` function of the same name comes first.
pub(super) fn shape_call<'p>(
    evaluator: &mut Evaluator<'p>,
    call: &Call,
    env: &Env<'p>,
) -> Lowering<Option<Value>> {
    let Some(form) = Form::of(evaluator.program, call, env.scope) else { return Ok(None) };
    if let (Form::Forest, [parents]) = (form, &call.args[..]) {
        return parent_vector::roots(evaluator, parents, env).map(Some);
    }
    let arguments = Arguments::read(evaluator, form, call, env)?;
    if form == Form::Forest {
        forest::check_members(evaluator, &arguments.start)?;
    } else if let Some(value) = boxed::shape(evaluator, &arguments, env)? {
        return Ok(Some(value));
    }
    let mut quiet = env.clone();
    quiet.is_quiet = true;
    // Each mention gives the same term, however many binders are around it.
    let value = evaluator.outside_binders(|evaluator| {
        let mut shape = ShapeReader { evaluator, env: &quiet, arguments: &arguments };
        let value = match form {
            Form::List | Form::Ring => shape.list(),
            Form::Tree => shape.tree(),
            Form::Forest => return shape.forest(&call.args[0]),
        }?;
        shape.with_keys(value)
    })?;
    Ok(Some(value))
}

/// Evaluates one mention of a shape.
struct ShapeReader<'r, 'p> {
    evaluator: &'r mut Evaluator<'p>,
    env: &'r Env<'p>,
    arguments: &'r Arguments,
}

/// The terms of a shape and of its ghost maps.
#[derive(Clone, Copy)]
struct Maps {
    exists: Term,
    members: Term,
    len: Term,
    at: Term,
    index: Term,
}

impl<'p> ShapeReader<'_, 'p> {
    /// An argument that is a node. A plain `nil` gets the type of `like`.
    fn node(&mut self, value: &Value, like: Option<Term>) -> Lowering<Term> {
        let this = &mut *self.evaluator;
        let node = match (this.as_node(value)?, like) {
            (_, Some(like)) => this.assignments(&Value::Term(like), value)?[0].1,
            (Some(node), None) => node,
            (None, None) => {
                let message = "a shape cannot start at a plain `nil`, which has no node type";
                return mistake(this.loc, message, "write `seq![]`");
            }
        };
        if !this.terms.free_variables(node).is_empty() {
            return this.unsupported(
                "a shape that depends on the node of an `all`, a `map` or an `#[lc]` is outside the \
                 decidable fragment",
                "state one shape on the owner, and speak of its parts with `index_of`",
            );
        }
        Ok(node)
    }

    /// A field of a node. The clause `live` makes that safe for members.
    fn field(&mut self, node: Term, name: &str) -> Lowering<Value> {
        let env = self.env;
        Ok(self.evaluator.with_safety(|this| this.node_field(node, name, env))?.0)
    }

    fn link(&mut self, node: Term, name: &str) -> Lowering<Term> {
        let link = self.field(node, name)?;
        let this = &mut *self.evaluator;
        match this.as_link(&link) {
            Some(Value::Term(to)) if this.terms.sort(to) == this.terms.sort(node) => Ok(to),
            _ => this.type_error(&format!("`{name}` to be a link to the same node type"), &link),
        }
    }

    /// Builds a term about any node of the type of `like`, and returns that node with it.
    fn about_a_node(
        &mut self,
        like: Term,
        build: impl FnOnce(&mut ShapeReader<'_, 'p>, Term) -> Lowering<Term>,
    ) -> Lowering<(Term, Term)> {
        let (env, arguments, scalar) =
            (self.env, self.arguments, self.evaluator.terms.scalar(like));
        let (node, body) = self.evaluator.under_binder(scalar, |evaluator, node| {
            build(&mut ShapeReader { evaluator, env, arguments }, node)
        });
        Ok((node, body?))
    }

    /// A link as a map from nodes to nodes.
    fn link_map(&mut self, like: Term, name: &str) -> Lowering<Term> {
        let (node, target) = self.about_a_node(like, |this, node| this.link(node, name))?;
        Ok(self.evaluator.terms.map_of(node, target))
    }

    fn maps(&mut self, kind: ShapeKind, args: &[Term]) -> Maps {
        let terms = &mut self.evaluator.terms;
        let exists = terms.shape(kind, args);
        let [members, len, at, index] =
            [Part::Members, Part::Len, Part::At, Part::Index].map(|part| terms.part(exists, part));
        Maps { exists, members, len, at, index }
    }

    fn root(&self, maps: Maps) -> Term {
        self.evaluator.terms.node(maps.exists).args[0]
    }

    /// Whether `holds` is true of each member, with the variable that ranges over them.
    fn each_member(
        &mut self,
        maps: Maps,
        holds: impl FnOnce(&mut ShapeReader<'_, 'p>, Term) -> Lowering<Term>,
    ) -> Lowering<(Term, Term)> {
        let (node, holds) = self.about_a_node(self.root(maps), holds)?;
        let terms = &mut self.evaluator.terms;
        let is_member = terms.select(maps.members, node);
        let body = terms.implies(is_member, holds);
        Ok((node, terms.forall(node, body)))
    }

    /// A named clause of the shape, about the node `subject` if it has one. `meaning` is its help.
    fn clause(&self, name: &str, subject: Option<Term>, term: Term, meaning: String) -> Claim {
        let (loc, text) = (self.arguments.loc, self.evaluator.sources.text(self.arguments.loc));
        let place = if subject.is_some() { " for `{node}`" } else { "" };
        let message = format!("`{name}` of `{text}` may not hold{place}");
        let hint = Some(Hint::Help(format!("`{name}` says that {meaning}")));
        Claim { subject, clause: Some(loc), hint, ..claim(Kind::Owner, loc, term, message) }
    }

    /// The clause that each member is live, and in the arena of the first if that is a slot.
    fn live_clause(&mut self, maps: Maps) -> Lowering<Claim> {
        let root = self.root(maps);
        let (node, all) = self.each_member(maps, |this, node| {
            let (env, this) = (this.env, &mut *this.evaluator);
            let mut holds = vec![this.is_live_at(env, node)];
            if !this.program.is_heap_node(&this.heap_of(node).ty) {
                let (ours, theirs) = (this.home(node), this.home(root));
                holds.push(this.terms.eq(ours, theirs));
            }
            Ok(this.terms.all(holds))
        })?;
        Ok(self.clause("live", Some(node), all, "no link leads to a dead node".to_owned()))
    }

    /// Whether the key of one node is less than that of another.
    fn key_is_less(&mut self, key: &str, [low, high]: [Term; 2]) -> Lowering<Term> {
        let (low, high) = (self.field(low, key)?, self.field(high, key)?);
        let (low, high) = self.evaluator.as_ordered(&low, &high)?;
        Ok(self.evaluator.terms.lt(low, high))
    }

    /// Whether the keys of two nodes allow the first to come before the second.
    fn may_precede(&mut self, order: KeyOrder, [first, second]: [Term; 2]) -> Lowering<Term> {
        if order.is_strict {
            return self.key_is_less(order.key, [first, second]);
        }
        let falls = self.key_is_less(order.key, [second, first])?;
        Ok(self.evaluator.terms.not(falls))
    }

    /// That keys are in order by their indices. It follows by induction if each is with the one
    /// after it.
    fn sorted(&mut self, maps: Maps, order: KeyOrder) -> Lowering<Term> {
        let (_, all) = self.each_member(maps, |this, low| {
            let (_, all) = this.each_member(maps, |this, high| {
                let is_in_order = this.may_precede(order, [low, high])?;
                let terms = &mut this.evaluator.terms;
                let is_before = terms.is_before(maps.exists, low, high);
                Ok(terms.implies(is_before, is_in_order))
            })?;
            Ok(all)
        })?;
        Ok(all)
    }

    /// The sequence, whose read is safe if the shape exists and `clauses` hold. `exists` is the
    /// clause that says the former, and `clauses` must include [`Self::live_clause`].
    fn finish(
        &mut self,
        maps: Maps,
        exists: Claim,
        clauses: Vec<Claim>,
        mut consequences: Vec<Term>,
    ) -> Value {
        let this = &mut *self.evaluator;
        // A node with a link has a size, and distinct live nodes fit into memory together.
        let longest = this.max_length();
        consequences.push(this.terms.within(maps.len, (0.into(), longest)));
        let holds = this.terms.all(clauses.iter().map(|clause| clause.term));
        let consequences = this.terms.all(consequences);
        let well_formed = this.terms.well_formed(maps.exists, holds, consequences);
        this.describe_shape(well_formed, [vec![exists], clauses].concat());
        this.safety.push(well_formed);
        Seq::of_shape(maps.len, maps.at, maps.members, maps.index).into()
    }
}
