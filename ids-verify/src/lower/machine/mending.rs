//! Recomputing defined fields in a function that has no `fix!`.
//!
//! Each write that a definition can see makes its node *due*. Before a call, a loop's head or an
//! exit, the nodes that are due get their defined fields anew. These are ordinary ghost writes, and
//! assert nothing, so a wrong choice of nodes can only lose a proof.

use std::collections::BTreeSet;

use super::Machine;
use crate::ir::{Domain, Hint};
use crate::logic::{ClassId, Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::effects::Column;
use crate::lower::spec::{Env, Safety, Selection};
use crate::lower::values::Value;
use crate::source::Loc;
use crate::types::Adt;
use crate::types::spec::{Expr, GhostKind};
use crate::verdict::Kind;

/// The most writes of one function that are followed.
const MAX_WRITES: usize = 24;

#[derive(Default)]
pub(in crate::lower) struct Mending {
    /// For each write, whether its node is due. There are none unless the function is mended.
    flags: Vec<Term>,
    writes: Vec<Write>,
    /// Whether a write so far could leave a defined field out of date.
    has_write: bool,
    pub(super) has_fix: bool,
}

#[derive(Clone)]
struct Write {
    is_due: Term,
    node: Term,
    loc: Loc,
    /// The user's expression for the node.
    text: Option<String>,
}

impl Mending {
    /// Whether mending could make a difference to the function, and it does not do that itself.
    pub fn may_help(&self) -> bool {
        self.has_write && !self.has_fix
    }

    /// The place of each write that is followed, with a line that stands for its mending.
    pub fn lines(&self) -> Vec<(Loc, String)> {
        let line = |write: &Write| match &write.text {
            Some(text) => format!("fix!({text});"),
            None => "// a `fix!` of a node that this makes or links to".to_owned(),
        };
        self.writes.iter().map(|write| (write.loc, line(write))).collect()
    }
}

/// To be called on entry to a function that is mended.
pub(in crate::lower) fn begin_mending(machine: &mut Machine) {
    let flags = (0..MAX_WRITES).map(|_| machine.variable("due", Sort::BOOL, Domain::default()));
    machine.mending.flags = flags.collect();
    forget_due(machine);
}

/// Lets no node be due.
pub(in crate::lower) fn forget_due(machine: &mut Machine) {
    let never = machine.terms.bool(false);
    machine.mending.flags.clone().into_iter().for_each(|flag| machine.set(flag, never));
}

/// Notes that these columns of a node are written if `happens`. A new node has no list of them.
pub(super) fn note_change(
    machine: &mut Machine,
    node: Term,
    columns: Option<&[Column]>,
    happens: Term,
) -> Lowering<()> {
    if machine.mending.has_fix || !is_seen_by_definitions(machine, node, columns)? {
        return Ok(());
    }
    machine.mending.has_write = true;
    let Some(&is_due) = machine.mending.flags.get(machine.mending.writes.len()) else {
        return Ok(());
    };
    let mut conditions = vec![happens];
    for earlier in machine.mending.writes.clone() {
        if machine.terms.sort(earlier.node) == machine.terms.sort(node) {
            let same = machine.terms.eq(earlier.node, node);
            let is_listed = machine.terms.and(earlier.is_due, same);
            conditions.push(machine.terms.not(is_listed));
        }
    }
    let condition = machine.terms.all(conditions);
    machine.set(is_due, condition);
    let text = match columns {
        None => assigned_place(machine),
        // The target of a link, whose inverse is written.
        Some(_) if machine.terms.as_bool(happens).is_none() => None,
        Some(_) => written_node(machine),
    };
    let write = Write { is_due, node: machine.freeze(node), loc: machine.loc, text };
    machine.mending.writes.push(write);
    Ok(())
}

/// Recomputes the nodes of these types that are due, unless `clauses` say which may be broken here.
pub(in crate::lower) fn mend_due(
    machine: &mut Machine,
    classes: &[ClassId],
    clauses: &[Expr],
) -> Lowering<()> {
    let mut writes = machine.mending.writes.clone();
    writes.retain(|write| classes.contains(&machine.heap_of(write.node).class));
    if writes.is_empty()
        || clauses.iter().any(|it| machine.sources.text(it.loc).contains("broken("))
    {
        return Ok(());
    }
    // Which node is whose child is not known here. The passes `a b c`, `b a`, `b c` have every order
    // of three nodes in them, and that of the writes or its reverse for any number.
    let flags: Vec<Term> = writes.iter().map(|write| write.is_due).collect();
    let (mut one, mut two, mut three) = [machine.terms.bool(false); 3].into();
    for &flag in &flags {
        for (more, fewer) in [(&mut three, two), (&mut two, one)] {
            let reached = machine.terms.and(fewer, flag);
            *more = machine.terms.or(*more, reached);
        }
        one = machine.terms.or(one, flag);
    }
    let always = machine.terms.bool(true);
    writes.iter().try_for_each(|write| mend(machine, write, always))?;
    for (index, write) in writes.iter().enumerate().rev() {
        let is_not_last = machine.terms.any(flags[index + 1..].iter().copied());
        mend(machine, write, is_not_last)?;
    }
    for (index, write) in writes.iter().enumerate() {
        let is_not_first = machine.terms.any(flags[..index].iter().copied());
        let is_needed = machine.terms.and(three, is_not_first);
        mend(machine, write, is_needed)?;
    }
    let never = machine.terms.bool(false);
    flags.into_iter().for_each(|flag| machine.set(flag, never));
    Ok(())
}

/// A field keeps its value if the node is dead or outside `modifies`, or if its definition reads
/// something that is not there.
fn mend(machine: &mut Machine, write: &Write, is_needed: Term) -> Lowering<()> {
    let (node, is_due) = (write.node, machine.terms.and(write.is_due, is_needed));
    if machine.terms.as_bool(is_due) == Some(false) {
        return Ok(());
    }
    let heap = machine.heap_of(node);
    let adt = machine.program.adt(heap.adt);
    let mut env =
        Env::new(&adt.scope, &heap.args).defining(&adt.scope, &heap.args, Value::Term(node));
    env.is_quiet = true;
    machine.located(write.loc, |machine| {
        machine.when(is_due, |machine| {
            for (index, definition) in definitions(adt) {
                let (value, safe) = machine.with_safety(|it| it.spec(definition, &env))?;
                let conditions = [machine.is_live(node), machine.is_modifiable(node), safe];
                let may_write = machine.terms.all(conditions);
                machine.when(may_write, |it| it.write_ghost_field(node, index, &value))?;
            }
            Ok(())
        })
    })
}

/// The defined fields of a type, by their indices among its ghost fields.
fn definitions(adt: &Adt) -> impl Iterator<Item = (usize, &Expr)> {
    adt.ghost_fields.iter().enumerate().filter_map(|(index, field)| {
        match &field.ghost.as_ref()?.kind {
            GhostKind::Defined(definition) => Some((index, definition)),
            _ => None,
        }
    })
}

/// A write to a defined field itself is the user's own mending, or ours.
fn is_seen_by_definitions(
    machine: &mut Machine,
    node: Term,
    columns: Option<&[Column]>,
) -> Lowering<bool> {
    let heap = machine.heap_of(node);
    let defined: Vec<Column> =
        definitions(machine.program.adt(heap.adt)).map(|(index, _)| Column::Ghost(index)).collect();
    let Some(columns) = columns.filter(|_| !defined.is_empty()) else {
        return Ok(!defined.is_empty());
    };
    let others = columns.iter().filter(|column| !defined.contains(column));
    let maps: BTreeSet<Term> = others.flat_map(|&column| heap.maps(column).leaves()).collect();
    let (_, clauses) = machine.under_binder(machine.terms.scalar(node), |machine, node| {
        machine.condition_claims(node, &Selection::default(), Kind::Broken)
    });
    let mut of_definitions = clauses?.into_iter().filter(|it| matches!(it.hint, Some(Hint::Fix)));
    Ok(of_definitions.any(|clause| machine.terms.mentions_any(clause.term, &maps)))
}

/// The `x.left` of a write `(*(*x).left).key = ..`.
fn written_node(machine: &Machine) -> Option<String> {
    let text = machine.sources.text(machine.loc);
    let (node, _) = text.split_once("= ")?.0.rsplit_once('.')?;
    Some(node.replace(".as_mut()", "").replace(".as_ptr()", "").replace(['(', '*', ')'], ""))
}

/// The `x` of a statement `let x = ..` or `x = ..`.
fn assigned_place(machine: &Machine) -> Option<String> {
    let text = machine.sources.text(machine.statement?.0);
    let (place, _) = text.split_once(" = ")?;
    let place = place.trim_start_matches("let ").trim_start_matches("mut ");
    place.split(':').next().map(str::to_owned)
}
