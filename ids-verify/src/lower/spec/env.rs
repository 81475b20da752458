//! What a specification can see: names, type arguments and moments.

use std::rc::Rc;

use crate::lower::builder::Moment;
use crate::lower::memory::Val;
use crate::lower::values::Value;
use crate::types::{Scope, Ty};

#[derive(Clone)]
pub struct Env<'p> {
    pub scope: &'p Scope,
    /// The arguments for the generics of `scope`.
    pub generics: Rc<[Ty]>,
    names: Vec<Rc<(String, Binding)>>,
    /// What `old` means.
    pub entry: Option<Moment>,
    pub before_loop: Option<Moment>,
    /// The moment that reads are made at, if it is not the present.
    pub(super) at: Option<Past>,
    /// A local condition, an owner's invariant or the like, which may read no payload.
    pub is_definition: bool,
    /// Whether the nodes that it mentions are left unnamed, so that the solver assumes no local
    /// conditions at them.
    pub is_quiet: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Past {
    pub moment: Moment,
    /// Whether the variables of the body existed then.
    pub has_locals: bool,
}

pub struct Binding {
    pub content: Content,
    pub lifetime: Lifetime,
}

pub enum Content {
    Real(Ty, Val),
    Ghost { value: Value, mutable: bool },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lifetime {
    /// It existed on entry.
    Parameter,
    Local,
    /// It is the same at every moment.
    Timeless,
}

impl<'p> Env<'p> {
    pub fn new(scope: &'p Scope, generics: &[Ty]) -> Env<'p> {
        Env {
            scope,
            generics: generics.into(),
            names: Vec::new(),
            entry: None,
            before_loop: None,
            at: None,
            is_definition: false,
            is_quiet: false,
        }
    }

    /// For the inside of an abbreviation or a definition: other names, and the same moments.
    pub fn inside(&self, scope: &'p Scope, generics: &[Ty]) -> Env<'p> {
        Env { scope, generics: generics.into(), names: Vec::new(), ..self.clone() }
    }

    /// For a clause of a type, about `subject`.
    pub fn defining(&self, scope: &'p Scope, generics: &[Ty], subject: Value) -> Env<'p> {
        let env = Env {
            entry: None,
            before_loop: None,
            is_definition: true,
            ..self.inside(scope, generics)
        };
        env.with("self", subject)
    }

    pub fn is_in_the_past(&self) -> bool {
        self.at.is_some()
    }

    pub fn enter(&mut self, entry: Moment) {
        self.entry = Some(entry);
    }

    pub fn declare_parameter(&mut self, name: &str, ty: Ty, val: Val) {
        self.declare(name, Content::Real(ty, val), Lifetime::Parameter);
    }

    pub fn declare_local(&mut self, name: &str, ty: Ty, val: Val) {
        self.declare(name, Content::Real(ty, val), Lifetime::Local);
    }

    /// This environment with one more name for a value.
    pub fn with(mut self, name: &str, value: Value) -> Env<'p> {
        self.declare(name, Content::Ghost { value, mutable: false }, Lifetime::Timeless);
        self
    }

    pub(in crate::lower) fn declare(&mut self, name: &str, content: Content, lifetime: Lifetime) {
        self.names.push(Rc::new((name.to_owned(), Binding { content, lifetime })));
    }

    /// The bindings of a name, innermost first.
    pub(in crate::lower) fn lookup<'a>(
        &'a self,
        name: &'a str,
    ) -> impl Iterator<Item = &'a Binding> {
        self.names.iter().rev().filter(move |entry| entry.0 == name).map(|entry| &entry.1)
    }

    /// Each name once, in the order of declaration.
    pub(in crate::lower) fn visible_names(&self) -> Vec<String> {
        let names: indexmap::IndexSet<_> = self.names.iter().map(|entry| &entry.0).collect();
        names.into_iter().cloned().collect()
    }

    /// Removes the names that patterns have bound since `mark`, and returns their values.
    pub(in crate::lower) fn take_values_since(&mut self, mark: usize) -> Vec<(String, Value)> {
        let values = self.names.drain(mark..).filter_map(|entry| match &entry.1.content {
            Content::Ghost { value, .. } => Some((entry.0.clone(), value.clone())),
            Content::Real(..) => None,
        });
        values.collect()
    }

    pub fn mark(&self) -> usize {
        self.names.len()
    }

    /// Forgets the names declared since `mark`.
    pub fn forget(&mut self, mark: usize) {
        self.names.truncate(mark);
    }
}
