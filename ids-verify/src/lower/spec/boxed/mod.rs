//! What specifications say of boxed nodes.
//!
//! A defined field, and whether the local condition holds all the way down, are recursive functions
//! of a node's value. They are well founded, since a definition reaches only the nodes below its
//! own. Each gets an axiom that unfolds it by one level, which the solver uses at the nodes that
//! the code or a contract names, and at their children.

mod payloads;
mod runs;

pub(super) use payloads::refuse_comparisons;
pub(super) use runs::{Order, Run, Side};

use std::collections::BTreeMap;

use super::fields::no_such_field;
use super::{Env, Evaluator, Safety, mistake};
use crate::ir::{Claim, ClassView, Domain};
use crate::logic::{ClassId, Scalar, Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::{Nesting, claim};
use crate::lower::memory::boxes::{self, BoxClass};
use crate::lower::values::{Data, Setting, Value};
use crate::types::{Field, Ty};
use crate::verdict::Kind;

/// The recursive functions that a procedure uses.
#[derive(Default)]
pub(super) struct Functions {
    /// For each class, whether the local condition holds of a node and of all below it.
    conditions: BTreeMap<ClassId, Term>,
    /// Whether the clauses of a boxed node are being evaluated.
    is_unfolding: bool,
    runs: runs::Runs,
}

/// The real fields of a node, which must not be `nil`.
pub(super) fn load(this: &mut Evaluator, class: &BoxClass, node: Term) -> Lowering<Data> {
    if !runs::is_element(this, node) {
        let exists = this.terms.non_nil(node);
        this.safety.push(exists);
    }
    let fields = boxes::open(this, node);
    this.view_data(class.adt, &class.args, &fields, Setting::default())
}

/// `node.name`, of a boxed node or of its data.
pub(super) fn field<'p>(
    this: &mut Evaluator<'p>,
    class: &BoxClass,
    node: Term,
    name: &str,
    env: &Env<'p>,
) -> Lowering<Value> {
    let (program, adt) = (this.program, this.program.adt(class.adt));
    let ghost = adt.ghost_fields.iter().position(|it| it.name == name);
    let is_link =
        adt.fields().any(|it| it.name == name && program.holds_boxed_node(&it.ty, |_| true));
    if !boxes::is_node(this, node) && (is_link || ghost.is_some()) {
        let message =
            format!("the nodes of a shape on boxes have only their own data, and no `{name}`");
        return mistake(this.loc, message, "state it of every node with `#[lc]`");
    }
    if let Some(index) = ghost {
        let entry = this.entries(&class.ghost[index], node);
        let ty = adt.ghost_fields[index].ty.substitute(&class.args);
        return this.view_in(&ty, &entry, Setting::default());
    }
    let data = load(this, class, node)?;
    this.data_field(&data, name, env)?.ok_or_else(|| no_such_field(this.loc, adt, name))
}

/// The outermost boxed nodes in a value, each with the condition that it is there. `declared` is
/// the value's type as it is written, so those in a value of a type parameter do not count: generic
/// code knows nothing of them. Nor do those of owners, or in payloads.
fn nodes_in(this: &mut Evaluator, declared: &Ty, value: &Value) -> Vec<(Term, Term)> {
    let program = this.program;
    match (declared, value) {
        (Ty::Ref(_, inner) | Ty::Box(inner), _) => nodes_in(this, inner, value),
        (_, Value::Term(node)) if program.boxed_node(declared).is_some() => {
            vec![(this.terms.bool(true), *node)]
        }
        (Ty::Tuple(types), Value::Tuple(parts)) => {
            types.iter().zip(parts).flat_map(|(ty, part)| nodes_in(this, ty, part)).collect()
        }
        (Ty::Adt(..), Value::Data(data)) if !program.is_owner(declared) => {
            nodes_in_fields(this, declared, data)
        }
        _ => Vec::new(),
    }
}

fn nodes_in_fields(this: &mut Evaluator, declared: &Ty, data: &Data) -> Vec<(Term, Term)> {
    let (program, mut found) = (this.program, Vec::new());
    for (index, variant) in program.adt(data.adt).variants.iter().enumerate() {
        let chosen = this.has_variant(data, index);
        let fields = variant.fields.iter().zip(program.field_types(declared, index));
        for ((field, ty), value) in fields.zip(data.variants[index].iter().flatten()) {
            for (present, node) in nodes_in(this, &ty, value).into_iter().filter(|_| !field.payload)
            {
                found.push((this.terms.and(chosen, present), node));
            }
        }
    }
    found
}

/// The boxed nodes in the fields of a node or an owner.
fn children(this: &mut Evaluator, data: &Data) -> Vec<(Term, Term)> {
    let declared = this.program.adt(data.adt).scope.self_ty.clone();
    declared.map(|ty| nodes_in_fields(this, &ty, data)).unwrap_or_default()
}

/// Whether the local condition holds of a node, which may be `nil`, and of all below it.
fn holds_below(this: &mut Evaluator, node: Term) -> Term {
    let (program, class) = (this.program, boxes::class_at(this, node).expect("it is boxed"));
    let has_clauses = |it: &Ty| matches!(it, Ty::Adt(id, _) if !program.adt(*id).lc.is_empty());
    if !program.holds(&class.ty, |_| true, has_clauses) {
        return this.terms.bool(true);
    }
    let map = this.boxed.conditions.get(&class.class).copied().unwrap_or_else(|| {
        boxes::function(this, "lc", (Scalar::Node(class.class), Sort::BOOL), Domain::default())
    });
    this.boxed.conditions.insert(class.class, map);
    let (is_nil, holds) = (this.terms.is_nil(node), this.terms.select(map, node));
    this.terms.or(is_nil, holds)
}

/// `lc(value)`, if the value is a link to boxed nodes.
pub(super) fn local_condition(
    this: &mut Evaluator,
    value: &Value,
    has_options: bool,
) -> Lowering<Option<Term>> {
    match this.as_link(value) {
        Some(Value::Term(node)) if boxes::is_node(this, node) => {
            if this.boxed.is_unfolding || has_options {
                let message = "`lc` of a boxed node speaks of all clauses of all nodes below it, \
                               so it takes no options and cannot be part of a node's clause";
                return mistake(
                    this.loc,
                    message,
                    "write `lc(node.left) && lc(node.right)` in a contract",
                );
            }
            Ok(Some(holds_below(this, node)))
        }
        _ => Ok(None),
    }
}

/// Whether a value is a shape on boxed nodes, or a link to them. Their owner has no nodes in a heap.
pub(super) fn is_boxed(this: &Evaluator, value: &Value) -> bool {
    match value {
        Value::Seq(seq) => {
            matches!(seq.class(&this.terms), Some(Scalar::Node(it)) if this.boxes.find(it).is_some())
        }
        Value::Term(node) => boxes::is_node(this, *node),
        _ => false,
    }
}

/// The part of an owner's validity that its boxed nodes add. `whose` ends each message.
pub(super) fn owner_claims(this: &mut Evaluator, owner: &Data, whose: &str) -> Vec<Claim> {
    let each = children(this, owner).into_iter().map(|(present, node)| {
        let (holds, message) =
            (holds_below(this, node), format!("a boxed node may be broken in {whose}"));
        if this.level() == 0 {
            boxes::name(this, node);
        }
        claim(Kind::Owner, this.loc, this.terms.implies(present, holds), message)
    });
    each.collect()
}

/// Adds the axiom that `law` holds of each value of a class but `nil`. It gives the neighbours too.
fn add_axiom<'p>(
    this: &mut Evaluator<'p>,
    class: ClassId,
    law: impl FnOnce(&mut Evaluator<'p>, Term) -> Lowering<(Vec<Term>, Vec<Term>)>,
) -> Lowering<()> {
    let (value, built) =
        this.under_binder(Scalar::Node(class), |this, it| this.with_safety(|this| law(this, it)));
    let ((facts, neighbours), _) = built?;
    let body = this.terms.all(facts);
    let axiom = this.terms.every_node(value, body, &neighbours);
    this.axioms.push(axiom);
    Ok(())
}

/// The children of a node that are of its own type.
fn neighbours(this: &mut Evaluator, node: Term) -> Vec<Term> {
    let leaves = boxes::open(this, node).leaves().into_iter();
    leaves.filter(|&it| boxes::is_node(this, it)).collect()
}

fn clause_env<'p>(this: &Evaluator<'p>, class: &BoxClass, subject: Value) -> Env<'p> {
    let scope = &this.program.adt(class.adt).scope;
    let mut env = Env::new(scope, &class.args).defining(scope, &class.args, subject);
    env.is_quiet = true;
    env
}

/// That the defined fields of a node are what their definitions say, and its `Box`es are nodes.
fn definitions(this: &mut Evaluator, class: &BoxClass, node: Term) -> Lowering<Vec<Term>> {
    // As a plain value, `self` has no ghost fields but their definitions. So one that depends on
    // itself is found.
    let (data, program) = (load(this, class, node)?, this.program);
    let mut facts = Vec::new();
    for (index, fields) in data.variants.iter().enumerate() {
        for (ty, value) in program.field_types(&class.ty, index).iter().zip(fields.iter().flatten())
        {
            if let (Some(_), None, Value::Term(child)) =
                (program.boxed_node(ty), program.empty_link(ty), value)
            {
                let (chosen, exists) = (this.has_variant(&data, index), this.terms.non_nil(*child));
                facts.push(this.terms.implies(chosen, exists));
            }
        }
    }
    // No node is below itself.
    let level =
        boxes::function(this, "level", (Scalar::Node(class.class), Sort::INT), Domain::default());
    for (present, child) in children(this, &data) {
        if this.terms.sort(child) == this.terms.sort(node) {
            let [below, above] = [child, node].map(|it| this.terms.select(level, it));
            let is_lower = this.terms.lt(below, above);
            facts.push(this.terms.implies(present, is_lower));
        }
    }
    let plain = Value::Data(data);
    let env = clause_env(this, class, plain.clone());
    for ghost in &program.adt(class.adt).ghost_fields {
        facts.push(this.located(ghost.loc, |this| {
            let stored = field(this, class, node, &ghost.name, &env)?;
            let defined = this.read_field(&plain, &ghost.name, &env)?;
            let same = this.same(&stored, &defined)?;
            refuse_comparisons(this, same).map(|()| same)
        })?);
    }
    Ok(facts)
}

/// The clauses of one node, by name.
fn clauses(this: &mut Evaluator, class: &BoxClass, node: Term) -> Lowering<Vec<(String, Term)>> {
    let env = clause_env(this, class, Value::Term(node));
    let clauses = this.program.adt(class.adt).lc.iter();
    let each = clauses.map(|it| {
        let holds = this.holds_clause(&it.expr, &env)?;
        refuse_comparisons(this, holds).map(|()| (it.name.clone(), holds))
    });
    each.collect()
}

fn condition(this: &mut Evaluator, class: &BoxClass, node: Term) -> Lowering<Term> {
    let mut parts: Vec<Term> = clauses(this, class, node)?.into_iter().map(|it| it.1).collect();
    let data = load(this, class, node)?;
    for (present, child) in children(this, &data) {
        let holds = holds_below(this, child);
        parts.push(this.terms.implies(present, holds));
    }
    let (whole, parts) = (holds_below(this, node), this.terms.all(parts));
    Ok(this.terms.eq(whole, parts))
}

/// Whether a term speaks of more of a node than its data, and that it exists.
fn reads_links(this: &Evaluator, term: Term, allowed: [Term; 2], node: Term) -> bool {
    let is_free = this.terms.free_variables(term).contains(&node) && !allowed.contains(&term);
    is_free
        && (term == node
            || this.terms.node(term).args.iter().any(|&it| reads_links(this, it, allowed, node)))
}

/// How the tree of a cursor's position follows from its hole and its context.
fn unfold_positions(this: &mut Evaluator, class: &BoxClass) -> Lowering<()> {
    let Some(fields) = this.boxes.positions(class.class) else { return Ok(()) };
    let (_, kind) = this.under_binder(Scalar::Node(class.class), |this, node| {
        this.with_safety(|this| {
            let allowed = [boxes::data_of(this, node), this.terms.is_nil(node)];
            let is_local = clauses(this, class, node)?
                .iter()
                .all(|it| !reads_links(this, it.1, allowed, node));
            let data = load(this, class, node)?;
            let covered: Vec<Term> = children(this, &data).into_iter().map(|it| it.1).collect();
            // A link inside a further enum could lead to a node that the condition passes over.
            let is_direct = |it: &Field| {
                this.program.boxed_node(&it.ty).is_some()
                    || !this.program.holds_boxed_node(&it.ty, |_| true)
            };
            let is_direct = this.program.adt(class.adt).fields().all(is_direct);
            Ok((
                is_local,
                is_direct && neighbours(this, node).iter().all(|it| covered.contains(it)),
            ))
        })
    });
    let ((is_local, is_covered), _) = kind?;
    let has_condition = is_covered && this.boxed.conditions.contains_key(&class.class);
    let around = boxes::function(
        this,
        "lc",
        (Scalar::Node(fields.context_class), Sort::BOOL),
        Domain::default(),
    );
    add_axiom(this, fields.class, |this, position| {
        let [whole, hole, context] =
            [fields.whole, fields.hole, fields.context].map(|it| this.terms.select(it, position));
        let (is_root, same, is_node) =
            (this.terms.is_nil(context), this.terms.eq(whole, hole), this.terms.non_nil(whole));
        let mut facts = vec![this.terms.ite(is_root, same, is_node)];
        if has_condition {
            let [outside, inside] = [whole, hole].map(|it| holds_below(this, it));
            // Clauses that read no links hold of the nodes around a hole whatever is in it.
            let around = this.terms.select(around, context);
            let both = this.terms.and(around, inside);
            facts.push(if is_local {
                this.terms.eq(outside, both)
            } else {
                this.terms.implies(outside, inside)
            });
        }
        Ok((facts, vec![whole, hole, context]))
    })
}

/// How a counterexample shows the nodes of a class, and their data.
fn describe(this: &mut Evaluator, class: &BoxClass, shown: ClassId) -> Lowering<()> {
    let (program, adt) = (this.program, this.program.adt(class.adt));
    let is_whole = shown == class.class;
    let (node, built) = this.under_binder(Scalar::Node(shown), |this, node| {
        this.with_safety(|this| {
            let (env, mut fields) = (Env::new(this.scope, &[]), Vec::new());
            if adt.is_enum {
                let data = Value::Data(load(this, class, node)?);
                fields.push(("variant".to_owned(), false, this.shown(&data)));
            }
            for it in adt.fields().filter(|_| !adt.is_enum).chain(&adt.ghost_fields) {
                if is_whole || it.ghost.is_none() && !program.holds_boxed_node(&it.ty, |_| true) {
                    let value = field(this, class, node, &it.name, &env)?;
                    fields.push((it.name.clone(), it.ghost.is_some(), this.shown(&value)));
                }
            }
            Ok((fields, if is_whole { clauses(this, class, node)? } else { Vec::new() }))
        })
    });
    let (((fields, clauses), _), live) = (built?, this.terms.non_nil(node));
    this.view.classes.push(ClassView { class: shown, node, live, fields, clauses });
    Ok(())
}

/// Adds the axioms of all the functions that the procedure has used.
pub(in crate::lower) fn finish(this: &mut Evaluator) -> Lowering<()> {
    this.boxed.is_unfolding = true;
    let (mut defined, mut conditioned) = (Vec::new(), Vec::new());
    // One class's clauses can bring in the functions of another.
    loop {
        let classes = this.boxes.all();
        let is_conditioned = |it: &ClassId| this.boxed.conditions.contains_key(it);
        if let Some(class) = classes.iter().find(|it| !defined.contains(&it.class)) {
            defined.push(class.class);
            add_axiom(this, class.class, |this, node| {
                Ok((definitions(this, class, node)?, neighbours(this, node)))
            })?;
            describe(this, class, class.class)?;
        } else if let Some(class) =
            classes.iter().find(|it| is_conditioned(&it.class) && !conditioned.contains(&it.class))
        {
            conditioned.push(class.class);
            add_axiom(this, class.class, |this, node| {
                Ok((vec![condition(this, class, node)?], neighbours(this, node)))
            })?;
        } else if !runs::unfold_next(this)? {
            return classes.iter().try_for_each(|it| unfold_positions(this, it));
        }
    }
}
