//! Changes of the heap: writes, allocation and freeing, with the upkeep of inverse fields.

use super::Machine;
use super::mending::note_change;
use crate::ir::{Claim, Domain, EventKind, Hint};
use crate::logic::{ClassId, Scalar, Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::claim;
use crate::lower::effects::Column;
use crate::lower::memory::{Heap, Life, Val};
use crate::lower::spec::arrays::each_link;
use crate::types::spec::GhostKind;
use crate::types::split_link;
use crate::verdict::{Kind, Refusal};

/// A `#[ghost(inverse(..))]` field, and the names of the links that it inverts.
pub struct Inverse {
    pub field: usize,
    pub links: Vec<String>,
}

impl Machine<'_> {
    pub(in crate::lower) fn inverses(&self, heap: &Heap) -> Lowering<Vec<Inverse>> {
        let mut inverses = Vec::new();
        for (index, field) in self.program.adt(heap.adt).ghost_fields.iter().enumerate() {
            let Some(GhostKind::Inverse(links)) = field.ghost.as_ref().map(|ghost| &ghost.kind)
            else {
                continue;
            };
            let own = Scalar::Node(heap.class);
            if !matches!(heap.ghost[index], Val::Leaf(map) if self.terms.sort(map) == Sort::Map(own, own))
            {
                return Err(Refusal::annotation(
                    field.loc,
                    format!("the inverse `{}` must point at nodes of its own type", field.name),
                    format!("declare it as `Ptr<{}>`", self.show(&heap.ty)),
                ));
            }
            let mut fields = self.program.adt(heap.adt).fields();
            if let Some(link) = fields
                .find(|link| link.payload && links.iter().any(|it| split_link(it).0 == link.name))
            {
                return Err(Refusal::annotation(
                    field.loc,
                    format!(
                        "the inverse `{}` reads `{}`, which is a `#[payload]`",
                        field.name, link.name
                    ),
                    "remove `#[payload]` from the link",
                ));
            }
            inverses.push(Inverse { field: index, links: each_link(self, heap, links) });
        }
        Ok(inverses)
    }

    /// The present targets of a node's links.
    fn targets(&mut self, node: Term, inverse: &Inverse) -> Lowering<Vec<Term>> {
        let link = |name: &String| self.link_of(node, name).map(|target| self.freeze(target));
        inverse.links.iter().map(link).collect()
    }

    /// Runs `change`, which writes these columns of a node, and keeps the inverses up to date. `part`
    /// is the path to what it writes inside them, as `[1]` is for `child[1]`.
    pub(super) fn write_columns(
        &mut self,
        node: Term,
        (columns, part): (&[Column], &[usize]),
        change: impl FnOnce(&mut Self) -> Lowering<()>,
    ) -> Lowering<()> {
        let heap = self.heap_of(node);
        let adt = self.program.adt(heap.adt);
        let is_written = |link: &String| {
            let (name, path) = split_link(link);
            path.iter().zip(part).all(|(one, other)| one == other)
                && columns.iter().any(|&column| match column {
                    Column::Tag => true,
                    Column::Real { variant, field } => {
                        adt.variants[variant].fields[field].name == *name
                    }
                    Column::Ghost(index) => adt.ghost_fields[index].name == *name,
                })
        };
        let mut watched = Vec::new();
        for inverse in self.inverses(&heap)? {
            if inverse.links.iter().any(is_written) {
                watched.push((self.targets(node, &inverse)?, inverse));
            }
        }
        let always = self.terms.bool(true);
        self.require_modifiable(node, always, "this writes to");
        self.note_writes(&heap, columns);
        note_change(self, node, Some(columns), always)?;
        change(self)?;
        for (before, inverse) in watched {
            let after = self.targets(node, &inverse)?;
            let written = || inverse.links.iter().enumerate().filter(|(_, name)| is_written(name));
            for (index, _) in written() {
                self.unlink(node, before[index], &after, &inverse)?;
            }
            for (index, _) in written() {
                self.link(node, after[index], &inverse)?;
            }
        }
        self.event(EventKind::Write);
        Ok(())
    }

    pub(super) fn note_writes(&mut self, heap: &Heap, columns: &[Column]) {
        self.effects.writes.extend(columns.iter().map(|&column| (heap.ty.clone(), column)));
        self.may_be_broken = true;
    }

    /// Clears the inverse of a former target that none of the links in `kept` points at.
    fn unlink(
        &mut self,
        node: Term,
        target: Term,
        kept: &[Term],
        inverse: &Inverse,
    ) -> Lowering<()> {
        let heap = self.heap_of(node);
        let current = self.terms.select(heap.ghost[inverse.field].leaf(), target);
        let mut conditions = vec![self.is_live(target), self.terms.eq(current, node)];
        conditions.extend(kept.iter().map(|&link| self.terms.ne(link, target)));
        let (condition, nil) = (self.terms.all(conditions), self.terms.nil(heap.class));
        self.set_inverse(&heap, inverse, target, nil, condition)
    }

    fn link(&mut self, node: Term, target: Term, inverse: &Inverse) -> Lowering<()> {
        let (exists, live) = (self.terms.non_nil(target), self.is_live(target));
        let condition = self.terms.and(exists, live);
        self.set_inverse(&self.heap_of(node), inverse, target, node, condition)
    }

    fn set_inverse(
        &mut self,
        heap: &Heap,
        inverse: &Inverse,
        at: Term,
        to: Term,
        condition: Term,
    ) -> Lowering<()> {
        if self.terms.as_bool(condition) == Some(false) {
            return Ok(());
        }
        let name = &self.program.adt(heap.adt).ghost_fields[inverse.field].name;
        self.require_modifiable(at, condition, &format!("this updates `{name}` of"));
        self.note_writes(heap, &[Column::Ghost(inverse.field)]);
        note_change(self, at, Some(&[Column::Ghost(inverse.field)]), condition)?;
        let map = heap.ghost[inverse.field].leaf();
        let changed = self.terms.store(map, at, to);
        let changed = self.terms.ite(condition, changed, map);
        self.set(map, changed);
        Ok(())
    }

    /// Sets one entry of each map. No leaf of `value` may read these maps.
    pub(in crate::lower) fn store_entries(&mut self, maps: &Val, key: Term, value: &Val) {
        for (map, value) in maps.leaves().into_iter().zip(value.leaves()) {
            let changed = self.terms.store(map, key, value);
            self.set(map, changed);
        }
    }

    /// Whether the function being proved may write a node or push to an arena.
    pub(in crate::lower) fn is_modifiable(&mut self, node: Term) -> Term {
        let modifies = self.frame_condition.clone();
        self.is_within(node, &modifies, 0)
    }

    pub(in crate::lower) fn modifies_claim(&self, term: Term, node: Term, what: &str) -> Claim {
        let message = format!("{what} `{{node}}`, which may be outside `modifies`");
        let hint = self.function.map(|_| Hint::Modifies);
        Claim { subject: Some(node), hint, ..claim(Kind::Modifies, self.loc, term, message) }
    }

    fn require_modifiable(&mut self, node: Term, condition: Term, what: &str) {
        let modifiable = self.is_modifiable(node);
        let term = self.terms.implies(condition, modifiable);
        let claim = self.modifies_claim(term, node, what);
        self.check(vec![claim], true);
    }

    pub(in crate::lower) fn require_live(&mut self, node: Term, what: &str) {
        let (live, loc) = (self.is_live(node), self.loc);
        let case = |term, state| Claim {
            subject: Some(node),
            ..claim(Kind::Dereference, loc, term, format!("{what} may be {state}"))
        };
        let cases = vec![case(self.terms.non_nil(node), "null"), case(live, "dangling")];
        self.check(vec![Claim { cases, ..case(live, "null or dangling") }], true);
    }

    /// A new node or arena header, which differs from all that any variable, field or set holds.
    fn newborn(&mut self, class: ClassId) -> Term {
        let domain = Domain { non_nil: true, ..Domain::default() };
        let node = self.variable("new", Sort::node(class), domain);
        self.clock += 1;
        self.havoc(node);
        let before = self.clock - 1;
        let is_new = self.is_born_after(node, before);
        self.assume(is_new);
        node
    }

    pub(in crate::lower) fn allocate(&mut self, class: ClassId, value: &Val) -> Lowering<Term> {
        let heap = self.heap(class);
        let Life::Pointers(live) = heap.life else {
            return self.unsupported(
                format!("`{}` lives in arenas, and cannot be allocated alone", self.show(&heap.ty)),
                "push it to an arena",
            );
        };
        let node = self.newborn(class);
        let single = self.terms.single(node);
        let grown = self.terms.union(live, single);
        self.set(live, grown);
        self.initialise(&heap, node, value)?;
        Ok(node)
    }

    pub(in crate::lower) fn new_arena(&mut self, class: ClassId) -> Term {
        let heap = self.heap(class);
        let Life::Arena { header, lengths } = heap.life else { unreachable!("not an arena") };
        let (header, empty) = (self.newborn(header), self.terms.int(0));
        self.store_entries(&Val::Leaf(lengths), header, &Val::Leaf(empty));
        self.effects.allocates.insert(heap.ty.clone());
        header
    }

    pub(in crate::lower) fn push_slot(
        &mut self,
        class: ClassId,
        header: Term,
        value: &Val,
    ) -> Lowering<()> {
        let heap = self.heap(class);
        let Life::Arena { lengths, .. } = heap.life else { unreachable!("not an arena") };
        let index = self.arena_length(class, header);
        let index = self.freeze(index);
        // At this length `push` would run out of memory.
        let longest = self.max_length();
        let most = self.terms.int(longest);
        let fits = self.terms.lt(index, most);
        self.assume(fits);
        for nil in self.nil_indices(&heap.ty)? {
            let nil = self.terms.int(nil);
            let distinct = self.terms.ne(index, nil);
            self.require(Kind::Index, distinct, "the new slot may get the index that means `nil`");
        }
        let (slot, always) = (self.slot(class, header, index), self.terms.bool(true));
        self.require_modifiable(slot, always, "this pushes");
        let one = self.terms.int(1);
        let grown = self.terms.add(index, one);
        self.store_entries(&Val::Leaf(lengths), header, &Val::Leaf(grown));
        self.initialise(&heap, slot, value)
    }

    fn initialise(&mut self, heap: &Heap, node: Term, value: &Val) -> Lowering<()> {
        self.effects.allocates.insert(heap.ty.clone());
        self.effects.writes_tracked = true;
        self.may_be_broken = true;
        self.name_node(node, |_| String::new());
        let always = self.terms.bool(true);
        note_change(self, node, None, always)?;
        self.store_entries(&heap.real, node, value);
        super::Storage(self).count(&heap.ty, value, false)?;
        for maps in &heap.ghost {
            let zero = maps.map(&mut |map| {
                let sort = self.terms.sort(map).selected();
                self.terms.zero(sort)
            });
            self.store_entries(maps, node, &zero);
        }
        for inverse in self.inverses(heap)? {
            for target in self.targets(node, &inverse)? {
                self.link(node, target, &inverse)?;
            }
        }
        self.event(EventKind::Allocation);
        Ok(())
    }

    /// Frees a live node.
    pub(in crate::lower) fn free(&mut self, node: Term) -> Lowering<()> {
        let heap = self.heap_of(node);
        let Life::Pointers(live) = heap.life else {
            unreachable!("no pointer leads into an arena")
        };
        let always = self.terms.bool(true);
        self.require_modifiable(node, always, "this frees");
        for inverse in self.inverses(&heap)? {
            for target in self.targets(node, &inverse)? {
                self.unlink(node, target, &[], &inverse)?;
            }
        }
        let single = self.terms.single(node);
        let rest = self.terms.difference(live, single);
        self.set(live, rest);
        self.effects.frees.insert(heap.ty.clone());
        self.effects.writes_tracked = true;
        self.may_be_broken = true;
        self.event(EventKind::Free);
        Ok(())
    }
}
