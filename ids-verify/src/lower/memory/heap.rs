//! One heap for each node type: a map for each field, and which nodes are live.
//!
//! A slot of an arena is a node too. It is made of its arena's header and its index, and it is
//! live if the index is below the length, which is the header's one field.

use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::Signed;

use super::{Memory, Style, Val};
use crate::ir::{Class, Domain};
use crate::logic::{ClassId, Op, Scalar, Sort, Term};
use crate::lower::Lowering;
use crate::lower::effects::Column;
use crate::types::{Adt, AdtId, Role, Ty};

/// Far more node types than one function touches. Links whose type arguments grow have no end.
const MAX_CLASSES: usize = 32;

pub struct Heap {
    pub class: ClassId,
    pub ty: Ty,
    pub adt: AdtId,
    pub args: Vec<Ty>,
    /// The layout of a node's value, with maps for leaves.
    pub real: Val,
    pub ghost: Vec<Val>,
    pub life: Life,
}

#[derive(Clone, Copy)]
pub enum Life {
    /// The set of live nodes.
    Pointers(Term),
    Arena {
        header: ClassId,
        lengths: Term,
    },
}

impl Heap {
    pub fn columns(&self, adt: &Adt) -> Vec<Column> {
        let real = adt.variants.iter().enumerate().flat_map(|(variant, each)| {
            (0..each.fields.len()).map(move |field| Column::Real { variant, field })
        });
        let tag = adt.is_enum.then_some(Column::Tag);
        tag.into_iter().chain(real).chain((0..self.ghost.len()).map(Column::Ghost)).collect()
    }

    pub fn maps(&self, column: Column) -> &Val {
        match column {
            Column::Tag => self.real.part(&[0]),
            Column::Real { variant, field } => self.real.part(&[1 + variant, field]),
            Column::Ghost(index) => &self.ghost[index],
        }
    }

    pub fn variables(&self) -> Vec<Term> {
        let (Life::Pointers(life) | Life::Arena { lengths: life, .. }) = self.life;
        let fields = self.ghost.iter().chain([&self.real]).flat_map(Val::leaves);
        fields.chain([life]).collect()
    }
}

impl Memory<'_> {
    /// The class of a node type. It brings along all node types that it is linked with, in either
    /// direction, because a write to one can break the others.
    pub(in crate::lower) fn class_of(&mut self, ty: &Ty) -> Lowering<ClassId> {
        if let Some(&(_, class)) = self.class_ids.iter().find(|(known, _)| known == ty) {
            return Ok(class);
        }
        let (Ty::Adt(id, args), true) = (ty, self.program.has_role(ty, Role::Node)) else {
            return self.unsupported(
                format!("`{}` is not a node type", self.show(ty)),
                "declare it with `#[intrinsic(node)]`, which it needs if aliases hide its links",
            );
        };
        self.check_new_class(ty)?;
        let adt = self.program.adt(*id);
        let class = ClassId(self.classes.len() as u32);
        let header = adt.in_arena.then_some(ClassId(class.0 + 1));
        self.classes.push(Class { name: adt.name.clone(), header });
        self.classes.extend(header.map(|_| Class { name: "arena".to_owned(), header: None }));
        self.class_ids.push((ty.clone(), class));

        let key = Scalar::Node(class);
        let real = self.lay_out(ty, &adt.name, Style::default().keyed(key))?;
        let mut ghost = Vec::new();
        for field in &adt.ghost_fields {
            let name = format!("{}.{}", adt.name, field.name);
            ghost.push(self.lay_out(&field.ty.substitute(args), &name, Style::GHOST.keyed(key))?);
        }
        let life = match header {
            None => Life::Pointers(self.variable("live", Sort::Set(key), Domain::default())),
            Some(header) => {
                // `push` proves that no slot gets the index that stands for `nil`.
                let longest = self.nil_indices(ty)?.into_iter().chain([self.max_length()]).min();
                let domain =
                    Domain { range: longest.map(|top| (0.into(), top)), ..Domain::default() };
                let sort = Sort::Map(Scalar::Node(header), Scalar::Int);
                Life::Arena { header, lengths: self.variable("len", sort, domain) }
            }
        };
        let heap = Heap { class, ty: ty.clone(), adt: *id, args: args.clone(), real, ghost, life };
        self.heaps.insert(class, Rc::new(heap));
        self.add_classes_linked_to(*id, args)?;
        Ok(class)
    }

    fn check_new_class(&self, ty: &Ty) -> Lowering<()> {
        if self.class_ids.len() >= MAX_CLASSES {
            return self.unsupported(
                format!("this touches more than {MAX_CLASSES} node types"),
                "let links keep the type arguments of their node",
            );
        }
        if let Some((twin, _)) = self.class_ids.iter().find(|(other, _)| may_be_equal(ty, other)) {
            return self.unsupported(
                format!("`{}` and `{}` may be the same node type", self.show(ty), self.show(twin)),
                "use one type argument for both, or two functions",
            );
        }
        self.check_storable(ty, "the heap of nodes")?;
        if self.program.holds_boxed_node(ty, |_| true) {
            return self.unsupported(
                format!(
                    "`{}` is a node that holds a type which is recursive through `Box`",
                    self.show(ty)
                ),
                "link all nodes through boxes, or all through pointers or indices",
            );
        }
        let Ty::Adt(id, args) = ty else { return Ok(()) };
        let adt = self.program.adt(*id);
        let fields = adt.fields();
        for field in fields.chain(&adt.ghost_fields).filter(|field| !field.payload) {
            let linked = self.program.linked_nodes(&field.ty.substitute(args), self.loc)?;
            let is_foreign = |node: &Ty| {
                let Ty::Adt(other, _) = node else { return false };
                let other = self.program.adt(*other);
                node != ty && (adt.in_arena || other.in_arena || other.scope.unit != adt.scope.unit)
            };
            if linked.iter().any(is_foreign) {
                return Err(crate::verdict::Refusal::unsupported(
                    field.loc,
                    format!("`{}` links to nodes of another arena, heap or crate", field.name),
                    "an arena is a heap of its own, and so are the nodes of one crate",
                ));
            }
        }
        Ok(())
    }

    fn add_classes_linked_to(&mut self, target: AdtId, target_args: &[Ty]) -> Lowering<()> {
        let unit = self.program.adt(target).scope.unit;
        for (index, adt) in self.program.adts.iter().enumerate() {
            let id = AdtId(index as u32);
            if id == target || self.program.role(id) != Role::Node || adt.scope.unit != unit {
                continue;
            }
            let mut linked = Vec::new();
            let real = adt.fields();
            for field in real.chain(&adt.ghost_fields).filter(|field| !field.payload) {
                linked.extend(self.program.linked_nodes(&field.ty, field.loc)?);
            }
            for link in linked {
                let Ty::Adt(to, pattern) = &link else { continue };
                if *to != target || !may_be_equal(&link, &Ty::Adt(target, target_args.to_vec())) {
                    continue;
                }
                let argument = |param: usize| {
                    let at = pattern.iter().position(|ty| *ty == Ty::Param(param as u32))?;
                    Some(target_args[at].clone())
                };
                let Some(args) = (0..adt.scope.generics.len()).map(argument).collect() else {
                    return self.unsupported(
                        format!("`{}` links here, and has type parameters of its own", adt.name),
                        "give node types that link to each other the same type parameters",
                    );
                };
                self.class_of(&Ty::Adt(id, args))?;
            }
        }
        Ok(())
    }

    /// The indices that a slot could get, and that some link of this node type reads as `nil`.
    pub(in crate::lower) fn nil_indices(&mut self, ty: &Ty) -> Lowering<Vec<BigInt>> {
        let Ty::Adt(id, args) = ty else { return Ok(Vec::new()) };
        let mut found = Vec::new();
        for field in self.program.adt(*id).fields() {
            if let Some(nil) = self.nil_index(*id, field)? {
                let stored = self.terms.int(nil);
                let index = self.decoded_index(*id, field, stored)?;
                found.extend(self.terms.as_number(index).filter(|it| !it.is_negative()).cloned());
            }
            if !field.payload {
                found.extend(self.nil_indices(&field.ty.substitute(args))?);
            }
        }
        found.sort();
        found.dedup();
        Ok(found)
    }

    pub(in crate::lower) fn heap_of(&self, node: Term) -> Rc<Heap> {
        match self.terms.scalar(node) {
            Scalar::Node(class) => self.heap(class),
            other => unreachable!("{other:?} is not a node"),
        }
    }

    /// The type of the nodes of a class, which may be boxed.
    pub(in crate::lower) fn type_of_class(&self, class: ClassId) -> Ty {
        self.boxes.find(class).map_or_else(|| self.heap(class).ty.clone(), |it| it.ty.clone())
    }

    /// Whether a term is a node of this type, with any type arguments.
    pub(in crate::lower) fn is_node_of(&self, node: Term, id: AdtId) -> bool {
        matches!(self.terms.sort(node), Sort::Scalar(Scalar::Node(class)) if matches!(self.type_of_class(class), Ty::Adt(own, _) if own == id))
    }

    pub(in crate::lower) fn all_classes(&self) -> Vec<ClassId> {
        self.heaps().iter().map(|heap| heap.class).collect()
    }

    pub(in crate::lower) fn is_live(&mut self, node: Term) -> Term {
        let (Life::Pointers(life) | Life::Arena { lengths: life, .. }) = self.heap_of(node).life;
        self.is_live_in(life, node)
    }

    /// Whether a node is live by `life`: a set of live nodes, or the lengths of arenas.
    pub(in crate::lower) fn is_live_in(&mut self, life: Term, node: Term) -> Term {
        match self.heap_of(node).life {
            Life::Pointers(_) => self.terms.select(life, node),
            Life::Arena { .. } => {
                let (home, index) = (self.home(node), self.index(node));
                let (zero, length) = (self.terms.int(0), self.terms.select(life, home));
                let inside = [self.terms.le(zero, index), self.terms.lt(index, length)];
                let exists = self.terms.non_nil(node);
                self.terms.all(inside.into_iter().chain([exists]))
            }
        }
    }

    pub(in crate::lower) fn is_nil_or_live(&mut self, node: Term) -> Term {
        let (nil, live) = (self.terms.is_nil(node), self.is_live(node));
        self.terms.or(nil, live)
    }

    /// Whether a node or an arena header was allocated after this tick.
    pub(in crate::lower) fn is_born_after(&mut self, node: Term, tick: u32) -> Term {
        let (born, tick) = (self.terms.intern(Op::Born, &[node], Sort::INT), self.terms.int(tick));
        self.terms.lt(tick, born)
    }

    pub(in crate::lower) fn slot(&mut self, class: ClassId, header: Term, index: Term) -> Term {
        self.terms.intern(Op::Slot, &[header, index], Sort::node(class))
    }

    pub(in crate::lower) fn home(&mut self, slot: Term) -> Term {
        let Life::Arena { header, .. } = self.heap_of(slot).life else {
            unreachable!("only slots have a home")
        };
        let home = self.terms.intern(Op::Home, &[slot], Sort::node(header));
        self.terms.rebuild(home, &[slot])
    }

    pub(in crate::lower) fn index(&mut self, slot: Term) -> Term {
        let index = self.terms.intern(Op::Index, &[slot], Sort::INT);
        self.terms.rebuild(index, &[slot])
    }

    pub(in crate::lower) fn arena_length(&mut self, class: ClassId, header: Term) -> Term {
        let Life::Arena { lengths, .. } = self.heap(class).life else {
            unreachable!("only arenas have a length")
        };
        self.terms.select(lengths, header)
    }

    /// The entries of `maps` at one key.
    pub(in crate::lower) fn entries(&mut self, maps: &Val, key: Term) -> Val {
        maps.map(&mut |map| self.terms.select(map, key))
    }

    /// Starts from an arbitrary heap.
    pub(in crate::lower) fn havoc_heaps(&mut self) {
        for variable in self.heaps().iter().flat_map(|heap| heap.variables()) {
            self.havoc(variable);
        }
    }
}

/// Whether some type arguments could make two types equal.
fn may_be_equal(left: &Ty, right: &Ty) -> bool {
    match (left, right) {
        (Ty::Const(None), _) | (_, Ty::Const(None)) => true,
        _ if let (Some(left), Some(right)) = (left.as_array(), right.as_array()) => {
            may_be_equal(left.0, right.0) && may_be_equal(left.1, right.1)
        }
        (Ty::Param(_) | Ty::Opaque(..), _) | (_, Ty::Param(_) | Ty::Opaque(..)) => true,
        _ => {
            let pairs = left.children().into_iter().zip(right.children());
            left.map(|_| Ty::UNIT) == right.map(|_| Ty::UNIT)
                && pairs.into_iter().all(|(left, right)| may_be_equal(left, right))
        }
    }
}
