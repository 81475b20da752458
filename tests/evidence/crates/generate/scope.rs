//! The body that is being written: its variables, their moves and borrows, and its lines.
//!
//! The borrow checking here is rough. It only has to spare rustc most hopeless crates.

use std::mem;

use super::Generator;
use super::impls::Trait;
use super::place::Place;
use super::ty::{Head, Life, Ty};

#[derive(Clone, Default)]
pub struct Scope {
    pub variables: Vec<Variable>,
    /// The finished statements of the innermost block.
    pub lines: Vec<String>,
    /// What the current statement has borrowed so far.
    pub loans: Vec<Loan>,
    /// How many more compound expressions and statements the body may get.
    pub fuel: u32,
    /// Whether this is safe code without annotations.
    pub is_client: bool,
    pub is_generic: bool,
    pub bound: Option<Trait>,
    pub may_panic: bool,
    /// The statements that leave early from here, such as `break 'b1`.
    pub exits: Vec<String>,
    /// So many variables were declared outside the current loop, which must not move them.
    pub outside_loop: usize,
    /// Whether the function has no parameters, so that the verifier knows most of its values.
    pub is_scenario: bool,
    pub in_frame: bool,
    pub in_type_argument: bool,
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub ty: Ty,
    /// False once it is moved, or a borrow that it holds has ended.
    pub is_usable: bool,
    pub uses: usize,
    pub loans: Vec<Loan>,
}

#[derive(Clone, Copy)]
pub struct Loan {
    /// The index of the variable that lends.
    pub lender: usize,
    pub is_mutable: bool,
    /// Whether the value of the statement keeps it. `f(&x)` does if its result has that lifetime.
    pub is_kept: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Read,
    Write,
    Move,
}

impl Scope {
    pub fn add(&mut self, name: &str, ty: Ty) {
        let name = name.to_owned();
        self.variables.push(Variable { name, ty, is_usable: true, uses: 0, loans: Vec::new() });
    }

    /// Whether the borrows of the current statement leave room for this access.
    pub fn allows(&self, place: &Place, access: Access) -> bool {
        let reads = access == Access::Read || place.is_in_heap;
        self.loans.iter().all(|loan| loan.lender != place.root || reads && !loan.is_mutable)
    }

    /// Records an access, which ends the borrows that conflict with it.
    pub fn access(&mut self, place: &Place, access: Access) {
        let reads = access == Access::Read || place.is_in_heap;
        let conflicts = |loan: &Loan| loan.lender == place.root && (loan.is_mutable || !reads);
        for variable in &mut self.variables {
            variable.is_usable &= !variable.loans.iter().any(conflicts);
        }
        let root = &mut self.variables[place.root];
        root.uses += 1;
        root.is_usable &= access != Access::Move;
        if place.ty.borrows() {
            self.loans.extend(root.loans.clone());
        }
    }

    /// `&place` or `&mut place`.
    pub fn borrow(&mut self, place: &Place, head: Head) -> String {
        let is_mutable = head == Head::Mut;
        self.access(place, if is_mutable { Access::Write } else { Access::Read });
        if place.life != Life::Static {
            self.loans.extend(self.variables[place.root].loans.clone());
            self.loans.push(Loan { lender: place.root, is_mutable, is_kept: true });
        }
        format!("&{}{}", if is_mutable { "mut " } else { "" }, place.code)
    }
}

impl Generator {
    /// A function's body in braces. `write` adds statements, and gives the last expression.
    pub fn body(
        &mut self,
        scope: Scope,
        write: impl FnOnce(&mut Self) -> Option<String>,
    ) -> Option<String> {
        let is_client = scope.is_client;
        let outer = mem::replace(&mut self.scope, scope);
        let block = self.block(write);
        self.scope = outer;
        block.map(|block| if is_client { block } else { format!("{{\nunsafe {block}\n}}") })
    }

    /// A block in braces. `write` adds statements, and gives the last expression.
    pub fn block(&mut self, write: impl FnOnce(&mut Self) -> Option<String>) -> Option<String> {
        let (outer, count) = (mem::take(&mut self.scope.lines), self.scope.variables.len());
        let last = write(self);
        let mut lines = mem::replace(&mut self.scope.lines, outer);
        self.scope.variables.truncate(count);
        lines.push(last?);
        lines.retain(|line| !line.is_empty());
        Some(format!("{{\n{}\n}}", lines.join("\n")))
    }

    /// Adds the statement that `write` gives, if any.
    pub fn emit(&mut self, write: impl FnOnce(&mut Self) -> Option<String>) -> Option<()> {
        let held = self.scope.loans.len();
        let line = self.attempt(write)?;
        self.scope.loans.truncate(held);
        self.scope.lines.push(line);
        Some(())
    }

    /// Adds a `let`. From inside an expression, it comes before that expression's statement.
    pub fn bind(
        &mut self,
        ty: &Ty,
        write: impl FnOnce(&mut Self) -> Option<String>,
    ) -> Option<Place> {
        let held = self.scope.loans.len();
        let value = self.attempt(write)?;
        let name = self.fresh_name("v");
        self.scope.lines.push(format!("let mut {name}: {ty} = {value};"));
        self.scope.add(&name, ty.clone());
        let loans = self.scope.loans.split_off(held).into_iter();
        let index = self.scope.variables.len() - 1;
        self.scope.variables[index].loans = loans.filter(|it| it.is_kept && ty.borrows()).collect();
        Some(self.variable(index))
    }

    pub fn spend_fuel(&mut self) -> Option<()> {
        self.scope.fuel = self.scope.fuel.checked_sub(1)?;
        Some(())
    }
}
