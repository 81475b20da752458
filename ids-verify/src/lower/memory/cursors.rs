//! A `&mut` that walks down boxed nodes in a loop:
//!
//! ```text
//! let mut link = &mut self.top;
//! while let Some(node) = link { link = &mut node.next; }
//! ```
//!
//! No path that is known while lowering leads to `*link`. So the reference becomes a *cursor*: it
//! keeps the variable that owns the whole tree, and a function from that tree to a *position* in
//! it. A position is a zipper: the subtree in the hole, and the context around it. A write gives the
//! variable a new tree at once, with the new subtree in the same context. So nothing is left to do
//! when the borrow ends, whichever way that is.
//!
//! The function stands for "follow these links from the root". It means nothing for a tree that
//! lacks them, so the position is only taken to exist where real code uses the reference. There, the
//! borrow checker has shown that nothing has removed them.

use super::boxes::{self, function, name, new_class};
use super::{Base, Fields, Memory, Place, RefId, Target, Val};
use crate::ir::Domain;
use crate::logic::{ClassId, Scalar, Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::types::{Mutability, Ty};

/// The positions and contexts in the trees of one boxed node type. The terms are their fields.
#[derive(Clone, Copy)]
pub(in crate::lower) struct Positions {
    pub class: ClassId,
    pub whole: Term,
    pub hole: Term,
    /// `nil` at the root.
    pub context: Term,
    pub context_class: ClassId,
    /// The node above the hole, as it was when the cursor went through it.
    pub parent: Term,
    /// Which of the parent's leaves the hole is.
    pub link: Term,
    /// The context of the parent.
    pub outer: Term,
}

fn positions_of(memory: &mut Memory, node: Term) -> Positions {
    let nodes = boxes::class_at(memory, node).expect("a cursor is at a boxed node").class;
    if let Some(known) = memory.boxes.positions(nodes) {
        return known;
    }
    let class = new_class(memory, "position".to_owned());
    let context_class = new_class(memory, "context".to_owned());
    let (node, context) = (Sort::node(nodes), Sort::node(context_class));
    let mut field =
        |name, of, sort| function(memory, name, (Scalar::Node(of), sort), Domain::default());
    let made = Positions {
        class,
        whole: field("whole", class, node),
        hole: field("hole", class, node),
        context: field("context", class, context),
        context_class,
        parent: field("parent", context_class, node),
        link: field("link", context_class, Sort::INT),
        outer: field("outer", context_class, context),
    };
    memory.boxes.positions.insert(nodes, made);
    made
}

/// What a cursor is now.
#[derive(Clone, Copy)]
pub(in crate::lower) struct Cursor {
    root: Term,
    locate: Term,
    position: Term,
    hole: Term,
    pub context: Term,
}

/// The cursor that a target starts from.
pub(in crate::lower) fn cursor_of(memory: &mut Memory, target: &Target) -> Option<Cursor> {
    let Base::Cursor { slot, path, locate } = &target.base else { return None };
    let root = memory.slot_storage(*slot, path).leaf();
    Some(cursor_in(memory, root, *locate))
}

fn cursor_in(memory: &mut Memory, root: Term, locate: Term) -> Cursor {
    let (fields, position) = (positions_of(memory, root), memory.terms.select(locate, root));
    let [hole, context] = [fields.hole, fields.context].map(|it| memory.terms.select(it, position));
    Cursor { root, locate, position, hole, context }
}

/// Whether the cursor's links are there in the tree.
fn exists(memory: &mut Memory, cursor: Cursor) -> Term {
    let whole = positions_of(memory, cursor.root).whole;
    let whole = memory.terms.select(whole, cursor.position);
    let both = [memory.terms.non_nil(cursor.position), memory.terms.eq(whole, cursor.root)];
    memory.terms.all(both)
}

/// That the cursor exists, and has this subtree and this context.
fn is_at(memory: &mut Memory, cursor: Cursor, hole: Term, context: Term) -> Term {
    let same = [memory.terms.eq(cursor.hole, hole), memory.terms.eq(cursor.context, context)];
    let exists = exists(memory, cursor);
    name(memory, cursor.position);
    memory.terms.all(same.into_iter().chain([exists]))
}

pub(super) fn peek(memory: &mut Memory, target: &Target) -> Val {
    let hole = cursor_of(memory, target).expect("it is a cursor").hole;
    boxes::part(memory, &Val::Leaf(hole), &target.path)
}

/// Real code uses a place of type `ty` through a cursor. Gives the subtree in the hole.
pub(super) fn access(memory: &mut Memory, ty: &Ty, target: &Target) -> Term {
    let cursor = cursor_of(memory, target).expect("it is a cursor");
    let exists = exists(memory, cursor);
    memory.assume(exists);
    if !target.path.is_empty() || memory.program.empty_link(ty).is_none() {
        let is_node = memory.terms.non_nil(cursor.hole);
        memory.assume(is_node);
    }
    [cursor.position, cursor.context, cursor.hole].into_iter().for_each(|it| name(memory, it));
    cursor.hole
}

/// The whole tree after a write through a cursor.
pub(super) fn write(memory: &mut Memory, target: &Target, new: &Val) -> Term {
    let before = cursor_of(memory, target).expect("it is a cursor");
    let hole = boxes::with_part(memory, &Val::Leaf(before.hole), &target.path, new).leaf();
    let root = any_like(memory, "tree", before.root);
    let after = cursor_in(memory, root, before.locate);
    let (same_hole, same) =
        (memory.terms.eq(hole, before.hole), memory.terms.eq(root, before.root));
    let facts = [is_at(memory, after, hole, before.context), memory.terms.implies(same_hole, same)];
    facts.into_iter().for_each(|fact| memory.assume(fact));
    [root, hole].into_iter().for_each(|it| name(memory, it));
    root
}

/// Where a target starts from: the slot, the path to the tree in it, and the path from there.
fn anchor<'t>(memory: &Memory, target: &'t Target) -> Option<(usize, &'t [usize], &'t [usize])> {
    match &target.base {
        Base::Cursor { slot, path, .. } => Some((*slot, path, &target.path)),
        Base::Slot(slot) => {
            let within = boxes::steps_within(&memory.slots[*slot], &target.path);
            Some((*slot, &target.path[..within], &target.path[within..]))
        }
        Base::Node(_) | Base::Entry { .. } => None,
    }
}

/// A cursor for a target, which is a link. `None` if the way there has nodes of another type.
fn as_cursor(memory: &mut Memory, target: &Target) -> Option<Target> {
    let (slot, path, steps) = anchor(memory, target)?;
    let (root, from) = (memory.slot_storage(slot, path).leaf(), cursor_of(memory, target));
    if from.is_some() && steps.is_empty() {
        return Some(target.clone());
    }
    let start = Val::Leaf(from.map_or(root, |it| it.hole));
    let (parents, hole) =
        (boxes::nodes_on(memory, &start, steps), boxes::part(memory, &start, steps).leaf());
    let mut nodes = parents.iter().map(|(node, _)| *node).chain([hole]);
    if nodes.any(|it| memory.terms.sort(it) != memory.terms.sort(root)) {
        return None;
    }
    let fields = positions_of(memory, root);
    // The reference may be one that is never used again, and then these need not hold.
    let mut conditions: Vec<Term> = from.iter().map(|it| exists(memory, *it)).collect();
    let mut context = from.map_or(memory.terms.nil(fields.context_class), |it| it.context);
    for (parent, rest) in parents {
        let class = boxes::class_at(memory, parent)?;
        let map = class.fields.part(&rest[..boxes::steps_within(&class.fields, rest)]).leaf();
        let link = class.fields.leaves().iter().position(|it| *it == map)?;
        conditions.push(memory.terms.non_nil(parent));
        conditions.push(memory.is_variant(&class.ty, &Val::Leaf(parent), rest[0] - 1));
        let inner = any_like(memory, "context", context);
        let link = memory.terms.int(link);
        let mut facts = vec![memory.terms.non_nil(inner)];
        for (field, value) in
            [(fields.parent, parent), (fields.link, link), (fields.outer, context)]
        {
            let field = memory.terms.select(field, inner);
            facts.push(memory.terms.eq(field, value));
        }
        assume_if(memory, &conditions, &facts);
        [inner, parent].into_iter().for_each(|it| name(memory, it));
        context = inner;
    }
    let sort = Sort::node(fields.class).keyed_by(memory.terms.scalar(root));
    let locate = memory.variable("locate", sort, Domain::default());
    memory.havoc(locate);
    let cursor = cursor_in(memory, root, locate);
    let fact = is_at(memory, cursor, hole, context);
    assume_if(memory, &conditions, &[fact]);
    let base = Base::Cursor { slot, path: path.to_vec(), locate };
    Some(Target { base, path: Vec::new(), ..target.clone() })
}

/// Any value of the sort that `like` has.
fn any_like(memory: &mut Memory, name: &str, like: Term) -> Term {
    let sort = memory.terms.sort(like);
    let variable = memory.variable(name, sort, Domain::default());
    memory.havoc(variable);
    variable
}

fn assume_if(memory: &mut Memory, conditions: &[Term], facts: &[Term]) {
    let [condition, fact] = [conditions, facts].map(|it| memory.terms.all(it.iter().copied()));
    let fact = memory.terms.implies(condition, fact);
    memory.assume(fact);
}

/// Cursors for all these targets, or `None` if one has none.
pub(super) fn as_cursors(
    memory: &mut Memory,
    targets: &[(Term, Target)],
) -> Lowering<Option<Vec<(Term, Target)>>> {
    let mut cursors = Vec::new();
    for (condition, target) in targets {
        memory.when(*condition, |memory| {
            cursors.push(as_cursor(memory, target).map(|it| (*condition, it)));
            Ok(())
        })?;
    }
    Ok(cursors.into_iter().collect())
}

/// Makes cursors of the `&mut`s to links in a variable that the loop which begins here may assign.
/// Adds them to `started`, for [`at_loop_head`] and [`stop`].
pub(in crate::lower) fn start(
    memory: &mut Memory,
    variable: &Place,
    started: &mut Vec<(RefId, bool)>,
) -> Lowering<()> {
    let program = memory.program;
    if program.holds_reference(&variable.ty) && program.holds_boxed_node(&variable.ty, |_| true) {
        let value = memory.peek(variable)?;
        start_in(memory, &variable.ty, &value, started)?;
    }
    Ok(())
}

fn start_in(
    memory: &mut Memory,
    ty: &Ty,
    value: &Val,
    started: &mut Vec<(RefId, bool)>,
) -> Lowering<()> {
    let (Ty::Ref(Mutability::Mutable, link), Val::Ref(id)) = (ty, value) else {
        return memory.for_each_field(ty, value, |it, _, ty, part| start_in(it, ty, part, started));
    };
    if memory.program.boxed_node(link).is_none() || !memory.lenders.contains(id) {
        return Ok(());
    }
    let targets = memory.targets_of(*id)?;
    if let Some(cursors) = as_cursors(memory, &targets)?.filter(|it| !it.is_empty()) {
        memory.point(*id, cursors)?;
        started.push((*id, std::mem::replace(&mut memory.reference(*id).is_cursor, true)));
    }
    Ok(())
}

/// Each assignment in the loop makes a cursor, so at its head these references are still cursors.
pub(in crate::lower) fn at_loop_head(memory: &mut Memory, started: &[(RefId, bool)]) {
    for &(id, _) in started {
        let (selector, targets) =
            (memory.reference(id).selector, memory.reference(id).targets.clone());
        let mut chosen = None;
        for (index, target) in targets.iter().enumerate() {
            if matches!(target.base, Base::Cursor { .. }) && target.path.is_empty() {
                let index = memory.terms.int(index);
                let is_chosen = memory.terms.eq(selector, index);
                chosen = Some(memory.terms.ite(is_chosen, index, chosen.unwrap_or(index)));
            }
        }
        chosen.into_iter().for_each(|chosen| memory.set(selector, chosen));
    }
}

pub(in crate::lower) fn stop(memory: &mut Memory, started: &[(RefId, bool)]) {
    started.iter().for_each(|&(id, was_cursor)| memory.reference(id).is_cursor = was_cursor);
}
