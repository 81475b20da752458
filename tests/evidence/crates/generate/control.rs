//! Branches, early exits and closures.

use std::mem;

use super::impls::Trait;
use super::ty::{Head, Ty, UNIT};
use super::{Generator, only_if};

impl Generator {
    pub fn branch(&mut self, _: &()) -> Option<String> {
        self.spend_fuel()?;
        Some(format!("if {} {}", self.condition(), self.statements()?))
    }

    pub fn unwrapping(&mut self, _: &()) -> Option<String> {
        self.spend_fuel()?;
        self.if_some(Self::statement)
    }

    /// `if let Some(x) = &mut option { .. }`, where `write` adds the statements.
    pub fn if_some(&mut self, write: fn(&mut Self)) -> Option<String> {
        let option = self.place_to_read(|place| place.ty.head == Head::Option)?;
        let head = if option.is_shared { Head::Ref } else { Head::Mut };
        let (scrutinee, name) = (self.scope.borrow(&option, head), self.fresh_name("v"));
        let block = self.block(|this| {
            this.scope.add(&name, option.ty.args[0].clone().inside(head));
            write(this);
            Some(String::new())
        })?;
        Some(format!("if let Some({name}) = {scrutinee} {block}"))
    }

    pub fn labelled_block(&mut self, _: &()) -> Option<String> {
        self.labelled(Self::statements)
    }

    fn labelled(&mut self, block: fn(&mut Self) -> Option<String>) -> Option<String> {
        only_if(self.scope.exits.len() < 2)?;
        self.spend_fuel()?;
        let label = self.fresh_name("'b");
        self.scope.exits.push(format!("break {label}"));
        let block = block(self);
        self.scope.exits.pop();
        Some(format!("{label}: {}", block?))
    }

    fn exit(&mut self) -> Option<String> {
        let exit = self.choose(self.scope.exits.clone())?;
        Some(format!("if {} {{ {exit}; }}", self.condition()))
    }

    /// A value that may never be reached, while the operands before it wait in temporaries.
    pub fn after_exit(&mut self, ty: &Ty) -> Option<String> {
        self.spend_fuel()?;
        Some(format!("({{ {} {} }})", self.exit()?, self.value(ty)?))
    }

    /// An assignment whose left side may leave early, after the right side has been evaluated.
    pub fn assignment_with_exit(&mut self, _: &()) -> Option<String> {
        self.labelled(|this| {
            this.block(|this| {
                let value = this.place_to_move(|it| !it.ty.borrows() && it.ty.head != Head::Ptr)?;
                let (exit, target) = (this.exit()?, this.value(&value.ty.inside(Head::Mut))?);
                Some(format!("*({{ {exit} {target} }}) = {};", value.code))
            })
        })
    }

    pub fn closure_statement(&mut self, _: &()) -> Option<String> {
        let closure = self.closure(Self::statements)?;
        Some(format!("({}).then({closure});", self.condition()))
    }

    pub fn closure_result(&mut self, ty: &Ty) -> Option<String> {
        only_if(!ty.borrows() && *ty != UNIT && !self.scope.is_client)?;
        let first = if self.chance(50) {
            format!("Some({})", self.value(ty)?)
        } else {
            format!("None::<{ty}>")
        };
        let closure = self.closure(|this| this.block(|this| this.value(ty)))?;
        Some(format!("{first}.unwrap_or_else({closure})"))
    }

    fn closure(&mut self, body: impl FnOnce(&mut Self) -> Option<String>) -> Option<String> {
        self.spend_fuel()?;
        let (exits, before) = (mem::take(&mut self.scope.exits), self.scope.variables.clone());
        let body = body(self)?;
        self.scope.exits = exits;
        if self.chance(50) {
            return Some(format!("|| {body}"));
        }
        for (index, old) in before.iter().enumerate() {
            let is_copied = self.implements(&old.ty, Trait::Copy);
            let variable = &mut self.scope.variables[index];
            variable.is_usable &= is_copied || variable.uses == old.uses;
        }
        Some(format!("move || {body}"))
    }
}
