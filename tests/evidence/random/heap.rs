//! Random code on a small heap: nodes behind pointers, an arena, and values with a `drop`.
//!
//! No program has undefined behaviour. Pointers are live until the last expression frees the nodes,
//! and nothing touches the heap while a reference points into it.

use super::program::{Generator, HEAP, Memory};
use super::ty::{I32, Ty, USIZE};

impl Generator {
    /// Chooses the program's memory, and writes the statements that set it up.
    pub fn build_heap(&mut self) -> String {
        self.fuel = 0;
        let (first, second) = (self.leaf(&I32), self.leaf(&I32));
        match self.rng.u8(..10) {
            0..3 => {
                self.memory = Memory::Pointers;
                self.declare("q", &Ty::Pointer, true);
                format!(
                    "let (p0, p1) = (allocate({first}), allocate({second})); \
                     let mut q = if c {{ p0 }} else {{ p1 }}; (*p0).next = NonNull::new(p1);"
                )
            }
            3 | 4 => {
                self.memory = Memory::Arena;
                format!(
                    "let mut heap = Arena {{ slots: Vec::new() }}; \
                     heap.slots.push(Slot {{ key: {first}, next: Some(1) }}); \
                     heap.slots.push(Slot {{ key: {second}, next: None }});"
                )
            }
            _ => String::new(),
        }
    }

    pub fn heap_digest(&self) -> Vec<String> {
        let terms = |node: &str, link: Ty| {
            let next = self.number_of(&link.option(), &format!("{node}.next"));
            [format!("{node}.key as i128"), next]
        };
        match self.memory {
            Memory::Locals => Vec::new(),
            Memory::Arena => {
                let length = ["heap.slots.len() as i128".to_owned()];
                [&terms("heap.slots[0]", USIZE)[..], &terms("heap.slots[1]", USIZE), &length]
                    .concat()
            }
            Memory::Pointers => {
                let freed = ["p0", "p1"].map(|node| format!("Box::from_raw({node}).trace as i128"));
                [terms("(*p0)", Ty::NonNull), terms("(*p1)", Ty::NonNull), freed].concat()
            }
        }
    }

    /// A field of some node or slot.
    pub fn field(&mut self, ty: &Ty) -> Option<String> {
        let name = if *ty == I32 { "key" } else { "next" };
        if self.can_use(Memory::Pointers) && [I32, Ty::NonNull.option()].contains(ty) {
            // A leaf of this type is never a field, so the recursion ends.
            let node = self.expr(&Ty::Pointer);
            Some(match self.rng.u8(..8) {
                0 if *ty == I32 => format!("(*key_of({node}))"),
                _ => format!("(*{node}).{name}"),
            })
        } else if self.can_use(Memory::Arena) && [I32, USIZE.option()].contains(ty) {
            Some(format!("heap.slots[{}].{name}", self.index()))
        } else {
            None
        }
    }

    pub fn pointer(&mut self, ty: &Ty) -> Option<String> {
        if *ty == Ty::NonNull {
            let pointer = self.expr(&Ty::Pointer);
            return Some(match self.rng.bool() && self.can_use(Memory::Pointers) {
                true => format!("NonNull::from(&mut *{pointer})"),
                false => format!("NonNull::new_unchecked({pointer})"),
            });
        }
        let link = self.expr(&Ty::NonNull.option());
        Some(match self.rng.u8(..3) {
            0 if self.may_panic() => format!("{link}.unwrap().as_ptr()"),
            _ => format!("{link}.map_or({}, NonNull::as_ptr)", self.leaf(ty)),
        })
    }

    pub fn heap_number(&mut self) -> Option<String> {
        if self.can_use(Memory::Arena) {
            return Some(match self.rng.bool() {
                true => "heap.slots.len()".into(),
                false => format!("heap.slots.get({}).map_or(-1, |s| s.key)", self.index()),
            });
        }
        let node = self.can_use(Memory::Pointers).then(|| self.expr(&Ty::Pointer))?;
        Some(match self.rng.u8(..3) {
            0 => format!("(*{node}).other.as_ref().map_or(-1, |n| n.key)"),
            1 => format!("(*{node}).next.map_or(-1, |n| n.as_ref().key)"),
            _ => format!("exchange({node}, {})", self.operand(&I32)),
        })
    }

    pub fn heap_statement(&mut self) -> Option<String> {
        if self.can_use(Memory::Arena) {
            let (index, key) = (self.index(), self.locking(HEAP, |this| this.expr(&I32)));
            return Some(match self.rng.bool() {
                true => format!("heap.slots.push(Slot {{ key: {key}, next: Some({index}) }});"),
                false => {
                    format!("if let Some(s) = heap.slots.get_mut({index}) {{ s.key = {key}; }}")
                }
            });
        }
        let node = self.can_use(Memory::Pointers).then(|| self.expr(&Ty::Pointer))?;
        Some(match self.rng.u8(..6) {
            0 => format!("(*{node}).other = {};", self.expr(&Ty::Pointer)),
            1 => {
                let key = self.locking(HEAP, |this| this.expr(&I32));
                format!("{{ let n = &mut *{node}; n.key = {key}; n.other = p1; }}")
            }
            _ => self.drops(),
        })
    }

    /// It is sometimes out of bounds.
    fn index(&mut self) -> String {
        let bound = 2 + u8::from(self.may_panic() && self.one_in(4));
        match self.rng.bool() {
            true => self.rng.u8(..bound).to_string(),
            false => format!("{} % {bound}", self.locking(HEAP, |this| this.expr(&USIZE))),
        }
    }

    /// A block whose guards are moved, replaced or left to its end.
    fn drops(&mut self) -> String {
        self.has_drops = true;
        let guard = |tag: u8| format!("Guard {{ log: p0, tag: {tag} }}");
        let (one, two, three) = (guard(1), guard(2), guard(3));
        let start = self.choose(&[
            format!("let mut g = {one}; let mut h = Some({two});"),
            format!("let (mut h, mut g) = (Some({one}), {two});"),
            format!("let mut g; let mut h = Some({two}); g = {one};"),
            format!("let pair = ({one}, {two}); let mut h = None::<Guard>; let mut g = pair.1;"),
        ]);
        let uses = [
            "drop(g);".to_owned(),
            "mem::forget(g);".into(),
            "let _ = g;".into(),
            "let moved = g;".into(),
            "h = Some(g);".into(),
            "h = None;".into(),
            "drop(h.take());".into(),
            "if let Some(inner) = h { mem::forget(g); }".into(),
            "if let Some(inner) = &mut h { mem::swap(inner, &mut g); }".into(),
            "let tag = h.map(|inner| inner.tag);".into(),
            "let either = h.unwrap_or(g);".into(),
            "let either = h.or(Some(g));".into(),
            "let kept = h.filter(|_| c);".into(),
            "let boxed = Box::new(g);".into(),
            format!("g = {three};"),
            format!("drop(g); g = {three};"),
            format!("let g = {three};"),
            format!("let old = mem::replace(&mut g, {three});"),
            format!("consume(g, {three}, c);"),
        ];
        // Moving out of a variable is an error in a loop and changes what a closure captures, so
        // no other generated code names a guard.
        self.scoped(|this| {
            let label = this.fresh("'b");
            this.exits.labels.push((label.clone(), None, false));
            let (before, condition) = (this.body(), this.expr(&Ty::Bool));
            let (yes, no) = (this.choose(&uses), this.choose(&uses));
            let after = this.jump().filter(|_| this.one_in(3)).unwrap_or_default();
            format!(
                "{label}: {{ {start} {before} if {condition} {{ {yes} {after} }} else {{ {no} }} }}"
            )
        })
    }
}
