//! Boxed nodes as values.
//!
//! A boxed node, a `Box` of one and a link to one are each a single term, which stands for the whole
//! tree below it. Its fields are functions of that term, and never change. A write such as
//! `node.next.key = 1` makes new values for `node.next` and `node`, with their other fields equal.
//! So there is no aliasing and no frame.
//!
//! The fields that hold no boxed node form the node's *data*, which is a term of its own. It stays
//! the same when only links are written, and it is what the sequence of a shape holds.
//!
//! A path into a layout goes on past such a term, into the layout of the node's fields.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::cursors::Positions;
use super::{Base, Memory, Place, Style, Target, Val, cursors};
use crate::ir::{Class, Domain, Stmt};
use crate::logic::{ClassId, Scalar, Sort, Term};
use crate::lower::Lowering;
use crate::types::spec::GhostKind;
use crate::types::{AdtId, Mutability, Role, Ty};
use crate::verdict::Refusal;

/// Far more types of boxed nodes than one function touches.
const MAX_CLASSES: usize = 32;

/// The boxed node types of one procedure.
#[derive(Default)]
pub(in crate::lower) struct Boxes {
    ids: Vec<(Ty, ClassId)>,
    classes: BTreeMap<ClassId, Rc<BoxClass>>,
    pub(super) positions: BTreeMap<ClassId, Positions>,
}

/// A boxed node type, with its type arguments.
pub(in crate::lower) struct BoxClass {
    pub class: ClassId,
    /// The class of the nodes' data.
    pub data_class: ClassId,
    pub ty: Ty,
    pub adt: AdtId,
    pub args: Vec<Ty>,
    /// The map from a node to its data.
    pub data: Term,
    /// The layout of the fields, with maps for leaves. A link's key is the node, and any other
    /// field's is the data.
    pub fields: Val,
    /// The defined fields, as maps from the node.
    pub ghost: Vec<Val>,
}

impl Boxes {
    pub fn all(&self) -> Vec<Rc<BoxClass>> {
        self.classes.values().cloned().collect()
    }

    /// The type whose nodes, or whose nodes' data, have this class.
    pub fn find(&self, class: ClassId) -> Option<Rc<BoxClass>> {
        self.classes.values().find(|it| it.class == class || it.data_class == class).cloned()
    }

    pub fn positions(&self, class: ClassId) -> Option<Positions> {
        self.positions.get(&class).copied()
    }
}

/// The type of a term that is a boxed node, or the data of one.
pub(in crate::lower) fn class_at(memory: &Memory, term: Term) -> Option<Rc<BoxClass>> {
    let Sort::Scalar(Scalar::Node(class)) = memory.terms.sort(term) else { return None };
    memory.boxes.find(class)
}

/// Whether a term is a boxed node, and not only the data of one.
pub(in crate::lower) fn is_node(memory: &Memory, term: Term) -> bool {
    class_at(memory, term).is_some_and(|it| memory.terms.sort(term) == Sort::node(it.class))
}

fn known_class(memory: &Memory, term: Term) -> Rc<BoxClass> {
    class_at(memory, term).expect("only a boxed node has fields behind one term")
}

pub(in crate::lower) fn new_class(memory: &mut Memory, name: String) -> ClassId {
    memory.classes.push(Class { name, header: None });
    ClassId(memory.classes.len() as u32 - 1)
}

/// A function of one argument, which is the same all through the procedure.
pub(in crate::lower) fn function(
    memory: &mut Memory,
    name: &str,
    (key, value): (Scalar, Sort),
    domain: Domain,
) -> Term {
    let map = memory.variable(name, value.keyed_by(key), domain);
    memory.permanent.push(map);
    map
}

/// The class of a boxed node type. That of its data is the next one.
pub(in crate::lower) fn class_of(memory: &mut Memory, ty: &Ty) -> Lowering<ClassId> {
    if let Some(&(_, class)) = memory.boxes.ids.iter().find(|(known, _)| known == ty) {
        return Ok(class);
    }
    let Ty::Adt(id, args) = ty else { unreachable!("a boxed node is a struct or an enum") };
    let (program, adt) = (memory.program, memory.program.adt(*id));
    check_type(memory, ty, *id)?;
    // A field of type `T` counts as data, so it must be no further link.
    if args.iter().any(|argument| program.holds(argument, |_| true, |it| it == ty)) {
        let message = format!("a type argument of `{}` leads back to it", memory.show(ty));
        return memory.unsupported(message, "declare that link as a field of the node");
    }
    memory.types_seen.insert(*id);
    memory.check_instance(*id, args)?;
    let class = new_class(memory, adt.name.clone());
    let data_class = new_class(memory, format!("{} data", adt.name));
    memory.boxes.ids.push((ty.clone(), class));

    let (node, data) = (Scalar::Node(class), Scalar::Node(data_class));
    let mut parts = vec![Val::UNIT];
    if adt.is_enum {
        let range = Some((0.into(), (adt.variants.len() - 1).into()));
        let domain = Domain { range, ..Domain::default() };
        parts[0] = Val::Leaf(memory.variable("variant", Sort::INT.keyed_by(data), domain));
    }
    for variant in &adt.variants {
        let fields = variant.fields.iter().map(|field| {
            let ty = field.ty.substitute(args);
            let key = if program.holds_boxed_node(&field.ty, |_| true) { node } else { data };
            let name = format!("{}.{}", adt.name, field.name);
            memory.lay_out(&ty, &name, Style::default().in_variant(adt.is_enum).keyed(key))
        });
        parts.push(Val::Group(fields.collect::<Lowering<_>>()?));
    }
    parts.extend([Val::Group(vec![Val::UNIT; adt.ghost_fields.len()]), Val::UNIT]);
    let mut ghost = Vec::new();
    for field in &adt.ghost_fields {
        let name = format!("{}.{}", adt.name, field.name);
        ghost.push(memory.lay_out(&field.ty.substitute(args), &name, Style::GHOST.keyed(node))?);
    }
    let fields = Val::Group(parts);
    if fields.leaves().into_iter().any(|map| !matches!(memory.terms.sort(map), Sort::Map(..))) {
        let message =
            format!("`{}` is recursive through `Box`, and holds a collection", memory.show(ty));
        return memory.unsupported(message, "wrap that in a type without `#[intrinsic]`");
    }
    memory.permanent.extend(ghost.iter().chain([&fields]).flat_map(Val::leaves));
    let domain = Domain { non_nil: true, zero_at_nil: true, ..Domain::default() };
    let data = function(memory, "data", (node, Sort::Scalar(data)), domain);
    let (ty, args) = (ty.clone(), args.clone());
    let made = BoxClass { class, data_class, ty, adt: *id, args, data, fields, ghost };
    memory.boxes.classes.insert(class, Rc::new(made));
    Ok(class)
}

/// Refuses a boxed node that is more than plain data.
fn check_type(memory: &Memory, ty: &Ty, id: AdtId) -> Lowering<()> {
    let (program, adt) = (memory.program, memory.program.adt(id));
    adt.refusal.clone().map_or(Ok(()), Err)?;
    if memory.boxes.ids.len() >= MAX_CLASSES {
        let message = format!("this touches more than {MAX_CLASSES} types of boxed nodes");
        return memory.unsupported(message, "let links keep the type arguments of their node");
    }
    let is_pointer = |it: &Ty| matches!(it, Ty::Raw(..) | Ty::NonNull(_));
    let is_open = |it: &Ty| !matches!(it, Ty::Opaque(..));
    let held = if program.reaches_structure(ty) || program.holds(ty, is_open, is_pointer) {
        Some("an owner or a raw pointer")
    } else if program.needs_drop(ty) {
        Some("a `drop` of its own, or a value with one")
    } else {
        program.holds(ty, is_open, |it| matches!(it, Ty::Ref(..))).then_some("a reference")
    };
    if let Some(held) = held {
        return memory.unsupported(
            format!("`{}` is recursive through `Box`, and has {held}", memory.show(ty)),
            "keep that in the owner, or link all the nodes through raw pointers",
        );
    }
    let is_stored = |field: &&crate::types::Field| {
        !matches!(field.ghost.as_ref().map(|it| &it.kind), Some(GhostKind::Defined(_)))
            || program.holds(&field.ty, |_| true, |it| program.has_role(it, Role::Node))
    };
    adt.ghost_fields.iter().find(is_stored).map_or(Ok(()), |field| {
        Err(Refusal::unsupported(
            field.loc,
            format!("`{}` is no function of this boxed node and those below it", field.name),
            "define it with `#[ghost(= ..)]`",
        ))
    })
}

/// The sort and the domain of the one term for a value of this type, if it has one.
pub(super) fn leaf_for(
    memory: &mut Memory,
    ty: &Ty,
    style: Style,
) -> Lowering<Option<(Sort, Domain)>> {
    let program = memory.program;
    let (target, offset) = match ty {
        Ty::Ref(_, target) if program.is_box_view(ty) => (&**target, 0),
        Ty::Ptr(node) => (&**node, 1),
        other => (other, 0),
    };
    let Some(node) = program.boxed_node(target) else { return Ok(None) };
    let is_in_box = |key| {
        let is_key = |class: ClassId| [0, 1].map(|it| Scalar::Node(ClassId(class.0 + it)));
        memory.boxes.ids.iter().any(|&(_, class)| is_key(class).contains(&key))
    };
    if !style.ghost && style.key.is_some_and(|key| !is_in_box(key)) {
        return memory.unsupported(
            format!("a `{}` cannot be stored in a collection or behind a pointer", memory.show(ty)),
            "keep it in a variable, or in a field of an owner or of another boxed node",
        );
    }
    // A field of a variant that is not the chosen one may be `nil`, whatever its type.
    let non_nil = !style.ghost && style.key.is_none() && program.empty_link(target).is_none();
    let class = ClassId(class_of(memory, &node)?.0 + offset);
    Ok(Some((Sort::node(class), Domain { non_nil, ..Domain::default() })))
}

pub(in crate::lower) fn data_of(memory: &mut Memory, node: Term) -> Term {
    let map = known_class(memory, node).data;
    if is_node(memory, node) { memory.terms.select(map, node) } else { node }
}

/// Whether one of the maps of a class is that of a link.
pub(in crate::lower) fn is_link(memory: &Memory, class: &BoxClass, map: Term) -> bool {
    matches!(memory.terms.sort(map), Sort::Map(key, _) | Sort::SetMap(key, _) if key == Scalar::Node(class.class))
}

/// The fields of a node, in the layout of a struct or an enum. Those of its data have no links.
pub(in crate::lower) fn open(memory: &mut Memory, node: Term) -> Val {
    let (class, data) = (known_class(memory, node), data_of(memory, node));
    let holder = if node == data { memory.terms.nil(class.class) } else { node };
    class.fields.map(&mut |map| {
        let key = if is_link(memory, &class, map) { holder } else { data };
        memory.terms.select(map, key)
    })
}

/// The node that has these fields.
pub(super) fn make(memory: &mut Memory, class: ClassId, fields: &Val) -> Term {
    let domain = Domain { non_nil: true, ..Domain::default() };
    let node = memory.variable("node", Sort::node(class), domain);
    memory.havoc(node);
    let pairs = open(memory, node).leaves().into_iter().zip(fields.leaves());
    for (map, (field, value)) in known_class(memory, node).fields.leaves().into_iter().zip(pairs) {
        // A part of a variant that is not the chosen one may be outside the range of its type.
        let range = memory.as_variable(map).and_then(|var| memory.domain_of(var).range.clone());
        let fits = range.map(|range| memory.terms.within(value, range));
        let (fits, same) = (memory.terms.all(fits), memory.terms.eq(field, value));
        let fact = memory.terms.implies(fits, same);
        memory.assume(fact);
    }
    name(memory, node);
    node
}

/// A literal of a boxed node type. The fields of the other variants are zero.
pub(super) fn construct(
    memory: &mut Memory,
    ty: &Ty,
    variant: usize,
    fields: Vec<Val>,
) -> Lowering<Val> {
    let class = class_of(memory, ty)?;
    let nil = memory.terms.nil(class);
    let mut parts = open(memory, nil).map(&mut |it| memory.terms.zero_like(it)).parts().to_vec();
    if let Val::Leaf(tag) = &mut parts[0] {
        *tag = memory.terms.int(variant);
    }
    parts[1 + variant] = Val::Group(fields);
    Ok(Val::Leaf(make(memory, class, &Val::Group(parts))))
}

/// Has the solver unfold the definitions at this term and at its neighbours.
pub(in crate::lower) fn name(memory: &mut Memory, term: Term) {
    memory.emit(Stmt::Name(term, String::new()));
}

/// The part of a value at a path, which may lead into boxed nodes.
pub(super) fn part(memory: &mut Memory, value: &Val, path: &[usize]) -> Val {
    path.iter().fold(value.clone(), |value, &step| match value {
        Val::Leaf(node) => open(memory, node).parts()[step].clone(),
        group => group.parts()[step].clone(),
    })
}

/// `value` with `new` at a path. Each node on the way is made anew.
pub(super) fn with_part(memory: &mut Memory, value: &Val, path: &[usize], new: &Val) -> Val {
    let Some((&step, rest)) = path.split_first() else { return new.clone() };
    let Val::Leaf(node) = *value else {
        let mut parts = value.parts().to_vec();
        parts[step] = with_part(memory, &parts[step], rest, new);
        return Val::Group(parts);
    };
    let (class, before) = (known_class(memory, node), open(memory, node));
    let after = with_part(memory, &before, path, new);
    let made = make(memory, class.class, &after);
    let (mut same_links, mut same_data) = (vec![memory.terms.non_nil(node)], Vec::new());
    let pairs = before.leaves().into_iter().zip(after.leaves());
    for (map, (old, new)) in class.fields.leaves().into_iter().zip(pairs) {
        let list = if is_link(memory, &class, map) { &mut same_links } else { &mut same_data };
        list.push(memory.terms.eq(old, new));
    }
    // What has the same fields is the same.
    same_data.push(same_links[0]);
    same_links.extend(&same_data);
    let data = (data_of(memory, made), data_of(memory, node));
    for (same, (one, other)) in [(same_data, data), (same_links, (made, node))] {
        let (same, equal) = (memory.terms.all(same), memory.terms.eq(one, other));
        let fact = memory.terms.implies(same, equal);
        memory.assume(fact);
    }
    Val::Leaf(made)
}

/// How many steps of a path stay within a layout, before it enters a boxed node or ends.
pub(super) fn steps_within(value: &Val, path: &[usize]) -> usize {
    match (value, path) {
        (Val::Group(parts), [step, rest @ ..]) => 1 + steps_within(&parts[*step], rest),
        _ => 0,
    }
}

/// Whether a target is inside a boxed node, or is the place of a cursor.
pub(in crate::lower) fn is_inside(memory: &Memory, target: &Target) -> bool {
    match target.base {
        Base::Slot(slot) => steps_within(&memory.slots[slot], &target.path) < target.path.len(),
        Base::Cursor { .. } => true,
        Base::Node(_) | Base::Entry { .. } => false,
    }
}

/// The nodes that a path enters from `start`, each with the rest of the path there.
pub(super) fn nodes_on<'a>(
    memory: &mut Memory,
    start: &Val,
    mut path: &'a [usize],
) -> Vec<(Term, &'a [usize])> {
    let (mut found, mut value) = (Vec::new(), start.clone());
    loop {
        let (within, rest) = path.split_at(steps_within(&value, path));
        if rest.is_empty() {
            return found;
        }
        let node = value.part(within).leaf();
        found.push((node, rest));
        (value, path) = (open(memory, node), rest);
    }
}

/// Notes what an access of real code shows of the nodes on the way to a target of type `ty`.
pub(in crate::lower) fn access(memory: &mut Memory, ty: &Ty, target: &Target) {
    let start = match target.base {
        Base::Slot(slot) if is_inside(memory, target) => memory.slots[slot].clone(),
        Base::Cursor { .. } => Val::Leaf(cursors::access(memory, ty, target)),
        _ => return,
    };
    nodes_on(memory, &start, &target.path).into_iter().for_each(|(node, _)| name(memory, node));
}

/// A write to a target inside a boxed node, as a write to the variable that owns the whole tree.
pub(in crate::lower) fn write(memory: &mut Memory, target: &Target, new: &Val) -> (Target, Val) {
    let (slot, path, whole) = match &target.base {
        Base::Cursor { slot, path, .. } => {
            (*slot, path.clone(), Val::Leaf(cursors::write(memory, target, new)))
        }
        Base::Slot(slot) => {
            let storage = memory.slots[*slot].clone();
            let (within, rest) = target.path.split_at(steps_within(&storage, &target.path));
            (*slot, within.to_vec(), with_part(memory, storage.part(within), rest, new))
        }
        Base::Node(_) | Base::Entry { .. } => unreachable!("only variables own boxed nodes"),
    };
    (Target { base: Base::Slot(slot), path, ..target.clone() }, whole)
}

/// `&place`, if the place is a link or is inside a boxed node. It refers to a copy, which nothing
/// can tell from the place while the borrow lasts.
pub(in crate::lower) fn share(memory: &mut Memory, place: &Place) -> Lowering<Option<Val>> {
    if memory.program.boxed_node(&place.ty).is_some() {
        let node = memory.peek(place)?.leaf();
        return Ok(Some(Val::Leaf(memory.freeze(node))));
    }
    if !place.targets.iter().any(|(_, target)| is_inside(memory, target)) {
        return Ok(None);
    }
    // A loan says that the place may be in the heap, where other code could change it.
    if place.targets.iter().any(|(_, it)| it.loan.is_some() && !is_inside(memory, it)) {
        return memory.unsupported(
            "this reference may lead into a boxed node, or into a node behind a pointer",
            "use a variable for each",
        );
    }
    let content = memory.peek(place)?;
    let copy = memory.temporary(&place.ty, &content)?;
    Ok(Some(Val::Ref(memory.refer_to(&copy, Mutability::Shared)?)))
}
