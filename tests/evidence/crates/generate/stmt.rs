//! The table of statements in verified code, and the simple ones.

use super::impls::Trait;
use super::ty::{Head, INT, Life};
use super::{ALLOWED, Feature::*, Generator, Rule, only_if};

/// A rule gives its last line, and may add others before it.
const STATEMENTS: &[Rule<()>] = &[
    (8, Core, Generator::assignment),
    (3, Core, Generator::discard),
    (4, Core, |g, _| g.claim()),
    (1, Core, |g, _| g.declaration().map(|()| String::new())),
    (1, Core, Generator::swap),
    (1, Core, Generator::branch),
    (3, Core, Generator::frame),
    (25, Links, Generator::frame),
    (15, Opaque, |g, _| {
        Some(format!("drop({});", g.place_to_move(|it| it.ty.head == Head::Any)?.code))
    }),
    (8, Wrappers, Generator::unwrapping),
    (3, Pointers, |g, _| g.alias().map(|()| String::new())),
    (1, Pointers, Generator::free),
    (6, Faults, Generator::free),
    (6, Faults, |g, _| Some(format!("{} = 0;", g.place_to_write(|it| it.ty == INT)?.code))),
    (3, Arenas, Generator::resize),
    (30, Casts, Generator::read_data),
    (60, Dispatch, Generator::dispatch),
    (30, Ghosts, Generator::lemma_call),
    (40, Order, Generator::ordered),
    (10, Exits, Generator::labelled_block),
    (20, Exits, Generator::assignment_with_exit),
    (15, Closures, Generator::closure_statement),
    (60, Loops, Generator::two_rounds),
];

impl Generator {
    pub fn statement(&mut self) {
        self.emit(|this| this.apply(STATEMENTS, &()));
    }

    /// A block of one or two statements.
    pub fn statements(&mut self) -> Option<String> {
        self.block(|this| {
            (0..this.one_of(&[1, 1, 2])).for_each(|_| this.statement());
            Some(String::new())
        })
    }

    pub fn declaration(&mut self) -> Option<()> {
        let ty = self.some_type();
        self.bind(&ty, |this| this.literal(&ty)).map(drop)
    }

    /// Copies a pointer, which then outlives whatever happens to its owner.
    pub fn alias(&mut self) -> Option<()> {
        let pointer =
            self.place_to_read(|place| place.ty.head == Head::Ptr && !place.is_variable)?;
        self.bind(&pointer.ty, |_| Some(pointer.code.clone())).map(drop)
    }

    pub fn assignment(&mut self, _: &()) -> Option<String> {
        let place = self.place_to_write(|it| !it.ty.borrows() && !it.is_variable)?;
        // The value must not move the variable that the place starts from.
        self.scope.borrow(&place, Head::Ref);
        Some(format!("{} = {};", place.code, self.value(&place.ty)?))
    }

    pub fn discard(&mut self, _: &()) -> Option<String> {
        let place = self.place_to_move(|it| !it.ty.is_reference() && it.ty != INT)?;
        only_if(!self.implements(&place.ty, Trait::Copy))?;
        Some(format!("{}({});", self.one_of(&["drop", "drop", "std::mem::forget"]), place.code))
    }

    pub fn swap(&mut self, _: &()) -> Option<String> {
        let first = self.place_to_write(|place| !place.ty.borrows())?;
        let left = self.scope.borrow(&first, Head::Mut);
        let second =
            self.place_to_write(|place| place.ty == first.ty && place.root != first.root)?;
        Some(format!("std::mem::swap({left}, {});", self.scope.borrow(&second, Head::Mut)))
    }

    fn frame(&mut self, _: &()) -> Option<String> {
        only_if(!self.scope.in_frame)?;
        self.unchanged_by(|this| {
            this.scope.in_frame = true;
            this.statement();
            this.scope.in_frame = false;
            Some(())
        })
    }

    fn free(&mut self, _: &()) -> Option<String> {
        let pointer = self.place_to_read(|place| place.ty.head == Head::Ptr)?;
        Some(format!("drop(Box::from_raw({}));", pointer.code))
    }

    fn resize(&mut self, _: &()) -> Option<String> {
        let vector = self.place_to_write(|place| place.ty.head == Head::Vec)?;
        let element = self.literal(&vector.ty.args[0]);
        Some(element.map_or(format!("{}.clear();", vector.code), |it| {
            format!("{}.push({it});", vector.code)
        }))
    }

    /// Gets a pointer to a node from anywhere, and copies the node's data.
    fn read_data(&mut self, _: &()) -> Option<String> {
        let ty = self.some_struct(&[super::data::Role::Node])?.inside(Head::Ptr);
        let pointer = self.bind(&ty, |this| this.value(&ty))?;
        let data =
            self.place_to_read(|it| it.root == pointer.root && it.code.ends_with(".data"))?;
        only_if(self.implements(&data.ty, Trait::Copy))?;
        self.bind(&data.ty.living(Life::Local), |_| Some(data.code.clone())).map(|_| String::new())
    }

    /// Has std call a method of a trait on a value, which may be inside another.
    fn dispatch(&mut self, _: &()) -> Option<String> {
        let ty = self.some_type();
        only_if(!self.implements(&ty, Trait::Copy))?;
        let mut traits = vec![Trait::Clone, Trait::Debug, Trait::Debug, Trait::Eq];
        traits.retain(|each| self.implements(&ty, *each));
        let through = self.choose(traits)?;
        let value = self.bind(&ty, |this| this.value(&ty))?;
        let name = &value.code;
        if self.uses(Faults, 60) {
            let part = self.place_to_write(|it| it.root == value.root && it.is_positive)?;
            self.scope.lines.push(format!("{} = 0;", part.code));
        }
        if through == Trait::Debug && self.scope.may_panic && self.chance(90) {
            self.place_to_move(|place| place.root == value.root)?;
            let outcome = self.fresh_name("outcome");
            let binding = format!("let {outcome}: Result<(), {ty}> = Err({name});");
            return Some(format!("{binding}\n{outcome}.expect({ALLOWED:?});"));
        }
        Some(match through {
            Trait::Debug => format!("format!(\"{{:?}}\", {name});"),
            Trait::Clone => self.one_of(&["#.clone();", "Some(&#).cloned();"]).replace('#', name),
            _ => self
                .one_of(&["# == #;", "Some(&#) == Some(&#);", "(&#, 1) != (&#, 1);"])
                .replace('#', name),
        })
    }
}
