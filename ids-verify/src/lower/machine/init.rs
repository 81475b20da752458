//! Whether a place holds a value: the check at each access, and the changes of that state.
//!
//! Three kinds of places can be empty: the contents of a `MaybeUninit`, which is laid out as an
//! `Option`, a plain field of a node that has a ghost field for it, and a `ManuallyDrop` in a
//! variable, which has a flag. See `types/init.rs` and `memory/manual.rs`.

use super::Machine;
use crate::ir::{Claim, Hint};
use crate::logic::{ClassId, Term};
use crate::lower::Lowering;
use crate::lower::builder::{Nesting, claim};
use crate::lower::effects::Column;
use crate::lower::memory::manual::ManualFlag;
use crate::lower::memory::{Access, Base, Fields, Place, Target, Val};
use crate::types::Ty;
use crate::verdict::Kind;

/// Where the tag and the contents are in the layout of a `MaybeUninit`.
const TAG: [usize; 1] = [0];
const CONTENTS: [usize; 2] = [2, 0];

/// What says whether a place holds a value.
enum State {
    Tag(Target),
    /// A node, and the index of a ghost field.
    Ghost(Term, usize),
    Flag(ManualFlag),
}

/// The places that can be empty, and the count of the values that may be lost.
pub(in crate::lower) struct Storage<'m, 'p>(pub &'m mut Machine<'p>);

impl Storage<'_, '_> {
    pub fn is_copy(&self, ty: &Ty) -> bool {
        self.0.program.is_copy(ty, &|index| self.0.scope.generics[index as usize].copy)
    }

    /// The contents of a `MaybeUninit`.
    pub fn contents(&self, cell: &Place, ty: &Ty) -> Place {
        let mut targets = cell.targets.clone();
        for (_, target) in &mut targets {
            if let (Base::Node(node), [1, field]) = (&target.base, &target.path[..]) {
                let adt = self.0.program.adt(self.0.heap_of(*node).adt);
                target.tracked &= !adt.variants[0].fields[*field].holds_payload;
            }
            target.path.extend(CONTENTS);
        }
        Place { ty: ty.clone(), targets }
    }

    /// The states that an access to `target` depends on, each with whether it is that of just this
    /// place.
    fn states(&self, target: &Target) -> Vec<(State, bool)> {
        let (mut found, path) = (Vec::new(), &target.path);
        if let Base::Node(node) = target.base {
            let id = self.0.heap_of(node).adt;
            for (index, field) in self.0.program.adt(id).fields().enumerate() {
                if path.get(1).is_none_or(|it| *it == index)
                    && let Some(ghost) = self.0.program.emptiness(id, &field.name)
                {
                    found.push((State::Ghost(node, ghost), path.len() == 2));
                }
            }
        }
        for flag in self.0.manual.overlapping(target) {
            let is_own = flag.path == *path;
            found.push((State::Flag(flag), is_own));
        }
        for depth in (0..path.len()).filter(|depth| path[*depth..].starts_with(&CONTENTS)) {
            let cell = Target { path: path[..depth].to_vec(), ..target.clone() };
            if self.0.is_cell(&cell) {
                let tracked = cell.tracked || matches!(cell.base, Base::Node(_));
                let tag = Target { path: [&cell.path[..], &TAG].concat(), tracked, ..cell };
                found.push((State::Tag(tag), depth + CONTENTS.len() == path.len()));
            }
        }
        found
    }

    /// Whether the place is one that can be empty, wherever it may be.
    pub fn can_be_empty(&self, place: &Place) -> bool {
        place.targets.iter().all(|(_, to)| self.states(to).iter().any(|(_, is_own)| *is_own))
    }

    fn holds_value(&mut self, state: &State) -> Term {
        match state {
            State::Flag(flag) => flag.is_full,
            State::Tag(tag) => {
                let (tag, full) = (self.0.peek_target(tag).leaf(), self.0.terms.int(1));
                self.0.terms.eq(tag, full)
            }
            State::Ghost(node, field) => {
                let map = self.0.heap_of(*node).ghost[*field].leaf();
                let is_empty = self.0.terms.select(map, *node);
                self.0.terms.not(is_empty)
            }
        }
    }

    /// Whether there is a value in `target` now, whatever happens to it later.
    pub fn is_full(&mut self, target: &Target) -> Term {
        let states = self.states(target);
        let each: Vec<_> = states.iter().map(|(state, _)| self.holds_value(state)).collect();
        let all = self.0.terms.all(each);
        self.0.freeze(all)
    }

    /// Sets the flags of the `ManuallyDrop`s in a variable, or a part of one, that is overwritten.
    pub fn refill(&mut self, target: &Target) {
        let full = self.0.terms.bool(true);
        self.0.manual.within(target).iter().for_each(|flag| self.0.set(flag.is_full, full));
    }

    /// Checks that there is a value in `target`, or with `but_own`, in all that is around it.
    pub fn require_value(&mut self, target: &Target, but_own: bool) {
        for (state, is_own) in self.states(target) {
            let what = match &state {
                _ if but_own && (is_own || target.path.is_empty()) => continue,
                State::Tag(_) => "this".to_owned(),
                State::Flag(_) => "a `ManuallyDrop` in this".to_owned(),
                State::Ghost(node, field) => {
                    let adt = self.0.program.adt(self.0.heap_of(*node).adt);
                    let name = &adt.ghost_fields[*field].name;
                    format!("the field `{}`", name.split(' ').next().unwrap_or(name))
                }
            };
            let holds = self.holds_value(&state);
            self.require(holds, &what);
        }
    }

    /// Checks that a `Box` is there to be followed. Its contents share its storage, so a write to them
    /// would otherwise count as filling it.
    pub(super) fn require_box(&mut self, place: &Place) -> Lowering<()> {
        let is_of_box = |(_, is_own): &(State, bool)| *is_own;
        match place.targets.iter().any(|(_, to)| self.states(to).iter().any(is_of_box)) {
            true => self.0.access(place, Access::Read),
            false => Ok(()),
        }
    }

    /// Checks that each reference in a function's result still leads to a value.
    pub fn require_referents(&mut self, ty: &Ty, value: &Val) -> Lowering<()> {
        for (present, _, place) in self.0.references_in(ty, value)? {
            for (chosen, target) in &place.targets {
                if !self.states(target).is_empty() {
                    let chosen = self.0.terms.and(present, *chosen);
                    self.0.when(chosen, |this| {
                        Storage(this).require_value(target, false);
                        Ok(())
                    })?;
                }
            }
        }
        Ok(())
    }

    pub fn require(&mut self, holds_value: Term, what: &str) {
        let message =
            format!("{what} may hold no value: it was never written, or was moved out or dropped");
        let help = "say which fields hold a value, as in `n.key.is_init()`";
        let claim = claim(Kind::Uninitialised, self.0.loc, holds_value, message);
        self.0.check(vec![Claim { hint: Some(Hint::Help(help.to_owned())), ..claim }], true);
    }

    fn set_state(&mut self, target: &Target, state: &State, is_full: bool) -> Lowering<()> {
        match state {
            State::Flag(flag) => {
                let value = self.0.terms.bool(is_full);
                self.0.set(flag.is_full, value);
                Ok(())
            }
            State::Tag(tag) => {
                let value = Val::Leaf(self.0.terms.int(usize::from(is_full)));
                self.0.reach(tag, Access::Write)?;
                self.0.write_target(tag, &value)
            }
            State::Ghost(node, field) => {
                self.0.reach(&Target { tracked: true, ..target.clone() }, Access::Write)?;
                let (heap, is_empty) =
                    (self.0.heap_of(*node), Val::Leaf(self.0.terms.bool(!is_full)));
                // A caller's references into the field end only if the field itself counts as written.
                let columns = [self.0.columns_at(*node, &target.path), vec![Column::Ghost(*field)]];
                self.0.note_writes(&heap, &columns[0]);
                self.0.write_columns(*node, (&columns[1], &[]), |this| {
                    this.store_entries(&heap.ghost[*field], *node, &is_empty);
                    Ok(())
                })
            }
        }
    }

    /// Writes a place that may be empty, without dropping what was there.
    pub fn fill(&mut self, place: &Place, value: &Val) -> Lowering<()> {
        for (chosen, target) in &place.targets {
            self.0.when(*chosen, |this| {
                this.reach(target, Access::Write)?;
                let mut this = Storage(this);
                this.require_value(target, true);
                this.count_overwritten(&place.ty, target)?;
                this.count_write(&place.ty, target, value)?;
                this.0.write_target(target, value)?;
                let mut states = this.states(target);
                states.retain(|(_, is_own)| *is_own || target.path.is_empty());
                states.iter().try_for_each(|(state, _)| this.set_state(target, state, true))
            })?;
        }
        Ok(())
    }

    /// Notes that the value of a place has been moved out, or else dropped, which leaves what is
    /// in a `MaybeUninit` alone.
    pub fn empty(&mut self, place: &Place, is_moved: bool) -> Lowering<()> {
        let (ty, program) = (&place.ty, self.0.program);
        if self.is_copy(ty) {
            return Ok(());
        }
        if self.can_be_empty(place) {
            for (chosen, target) in &place.targets {
                for (state, _) in self.states(target).into_iter().filter(|(_, is_own)| *is_own) {
                    self.0.when(*chosen, |this| {
                        let mut this = Storage(this);
                        match (&state, &target.base) {
                            (State::Flag(_), _) => this.count_moved(target),
                            (_, Base::Node(_)) => {}
                            _ => this.count_one(ty, false),
                        }
                        this.set_state(target, &state, false)
                    })?;
                }
            }
            return Ok(());
        }
        match ty {
            Ty::MaybeUninit(_) if !is_moved || !program.follows_init() => Ok(()),
            Ty::MaybeUninit(_) => {
                let empty = self.cell(ty, None)?;
                self.0.write(place, &empty)
            }
            Ty::Adt(id, _) if program.is_heap_node(ty) && !program.adt(*id).is_enum => {
                let mut fields = 0..program.field_types(ty, 0).len();
                fields.try_for_each(|field| self.empty(&self.0.project(place, 0, field), is_moved))
            }
            _ => self.0.unsupported(
                format!("this would leave a second owner of a `{}`, where that is not followed", self.0.show(ty)),
                "apply it to a field of a node, as in `&raw mut (*node).key`, or to a `MaybeUninit`",
            ),
        }
    }

    /// A `MaybeUninit` with these contents, or an empty one.
    pub fn cell(&mut self, ty: &Ty, contents: Option<&Val>) -> Lowering<Val> {
        let mut parts = self.0.arbitrary(ty, "uninit", false)?.parts().to_vec();
        parts[TAG[0]] = Val::Leaf(self.0.terms.int(usize::from(contents.is_some())));
        if let Some(contents) = contents {
            parts[CONTENTS[0]] = Val::Group(vec![contents.clone()]);
        }
        Ok(Val::Group(parts))
    }

    /// A new node whose fields are all empty.
    pub fn allocate(&mut self, class: ClassId) -> Lowering<Term> {
        let (heap, program) = (self.0.heap(class), self.0.program);
        let mut fields = Vec::new();
        for (field, ty) in program.adt(heap.adt).fields().zip(program.field_types(&heap.ty, 0)) {
            fields.push(match program.pointee(&ty) {
                // No inverse may point back through a link that has never been written.
                Some(node) if !matches!(ty, Ty::NonNull(_)) => {
                    let class = self.0.class_of(node)?;
                    Val::Leaf(self.0.terms.nil(class))
                }
                _ if matches!(field.ty, Ty::MaybeUninit(_)) && program.follows_init() => {
                    self.cell(&ty, None)?
                }
                _ => self.0.arbitrary(&ty, "uninit", false)?,
            });
        }
        let value = self.0.construct(&heap.ty, 0, fields)?;
        let (node, is_empty) =
            (self.0.allocate(class, &value)?, Val::Leaf(self.0.terms.bool(true)));
        for ghost in
            program.adt(heap.adt).fields().filter_map(|it| program.emptiness(heap.adt, &it.name))
        {
            self.0.store_entries(&heap.ghost[ghost], node, &is_empty);
        }
        Ok(node)
    }

    /// Frees a node, and gives its value.
    pub fn unbox(&mut self, place: &Place, node: Term) -> Lowering<Val> {
        let value = self.0.peek(place)?.map(&mut |leaf| self.0.freeze(leaf));
        self.count(&place.ty, &value, true)?;
        self.0.free(node).map(|()| value)
    }

    /// Frees a node without dropping its fields.
    pub fn deallocate(&mut self, place: &Place, node: Term) -> Lowering<()> {
        for (_, target) in &place.targets {
            self.0.reach(target, Access::Write)?;
            self.count_overwritten(&place.ty, target)?;
        }
        let value = self.0.peek(place)?;
        self.count(&place.ty, &value, true)?;
        self.0.free(node)
    }

    // The rest serves the proof about leaks. `Machine::loose` counts the values that need a drop and
    // will not get one unless code asks for it: those in a `MaybeUninit` outside the heap, and those
    // that have been overwritten or freed, as a full `ManuallyDrop` is with its node.

    fn needs_drop(&self, ty: &Ty) -> bool {
        let enter = |it: &Ty| !self.is_copy(it) && !matches!(it, Ty::MaybeUninit(_) | Ty::Ref(..));
        let owns =
            |it: &Ty| matches!(it, Ty::Param(_) | Ty::Opaque(..) | Ty::Box(_)) && !self.is_copy(it);
        self.0.program.holds(ty, enter, owns)
    }

    pub fn count_if(&mut self, condition: Term, ty: &Ty, is_gained: bool) {
        if let Some(loose) = self.0.loose.filter(|_| self.needs_drop(ty)) {
            let step = self.0.terms.int(if is_gained { 1 } else { -1 });
            let changed = self.0.terms.add(loose, step);
            let changed = self.0.terms.ite(condition, changed, loose);
            self.0.set(loose, changed);
        }
    }

    pub fn count_one(&mut self, ty: &Ty, is_gained: bool) {
        let always = self.0.terms.bool(true);
        self.count_if(always, ty, is_gained);
    }

    /// What is moved out of a freed node is no longer lost with it.
    pub(super) fn count_moved(&mut self, target: &Target) {
        for flag in self.0.manual.within(target).iter().filter(|it| it.is_owed) {
            self.count_if(flag.is_full, &flag.ty, false);
        }
    }

    /// Counts the full `MaybeUninit`s in a value that comes into the function's hands, or leaves them.
    pub fn count(&mut self, ty: &Ty, value: &Val, is_gained: bool) -> Lowering<()> {
        if self.0.loose.is_none() || !self.0.program.holds_cell(ty) {
            return Ok(());
        }
        if let Some(contents) = self.0.program.cell_contents(ty) {
            let full = self.0.terms.int(1);
            let is_full = self.0.terms.eq(value.part(&TAG).leaf(), full);
            self.count_if(is_full, &contents, is_gained);
            return Ok(());
        }
        if let Ty::Ref(..) = ty {
            let place = self.0.behind(ty, value)?;
            let behind = self.0.peek(&place)?;
            return self.count(&place.ty, &behind, is_gained);
        }
        self.0.for_each_field(ty, value, |this, chosen, ty, field| {
            this.when(chosen, |this| Storage(this).count(ty, field, is_gained))
        })
    }

    /// A write to a node takes the old value out of the heap, and puts the new one in.
    pub(super) fn count_write(&mut self, ty: &Ty, target: &Target, value: &Val) -> Lowering<()> {
        if self.0.loose.is_some() && matches!(target.base, Base::Node(_)) {
            let old = self.0.peek_target(target);
            self.count(ty, &old, true)?;
            self.count(ty, value, false)?;
        }
        Ok(())
    }

    /// Counts what is in `target` as lost.
    fn count_overwritten(&mut self, ty: &Ty, target: &Target) -> Lowering<()> {
        let own = self.states(target).into_iter().find(|(_, is_own)| *is_own);
        match (own, &target.base) {
            _ if self.0.loose.is_none() => {}
            (Some((State::Flag(_), _)), _) => {}
            (Some((state, _)), Base::Node(_)) => {
                let is_full = self.holds_value(&state);
                self.count_if(is_full, ty, true);
            }
            (None, Base::Node(_)) if target.path.is_empty() => {
                for (index, field) in self.0.program.field_types(ty, 0).iter().enumerate() {
                    self.count_overwritten(
                        field,
                        &Target { path: vec![1, index], ..target.clone() },
                    )?;
                }
            }
            // The old contents of a variable's `MaybeUninit` stay in the count, and the new ones join it.
            _ => self.count_one(ty, true),
        }
        Ok(())
    }
}
