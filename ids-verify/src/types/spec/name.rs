//! The paths and types in a specification. They keep their syntax, which only the lookups here read.

use std::cell::OnceCell;
use std::rc::Rc;

use crate::source::Loc;
use crate::types::extent::name;
use crate::types::mention::mention_variable;
use crate::types::{AdtId, Checked, FnId, Program, Scope, Ty, tree};

#[derive(Clone)]
pub struct Path {
    pub loc: Loc,
    last: String,
    syntax: Rc<syn::Path>,
    meanings: Rc<Meanings>,
}

/// A path is evaluated at each node that its clause is used at, and always in the same scope.
#[derive(Default)]
struct Meanings {
    constant: OnceCell<Option<Checked<tree::Expr>>>,
    variant: OnceCell<Option<(AdtId, usize)>>,
    ghost_function: OnceCell<Option<FnId>>,
    spec_fn: OnceCell<Option<usize>>,
}

#[derive(Clone)]
pub struct Type(Rc<syn::Type>);

impl From<&syn::Path> for Path {
    fn from(path: &syn::Path) -> Path {
        let last = path.segments.last().map(|segment| name(&segment.ident)).unwrap_or_default();
        Path { loc: Loc::of(path), last, syntax: Rc::new(path.clone()), meanings: Rc::default() }
    }
}

impl From<&syn::Type> for Type {
    fn from(ty: &syn::Type) -> Type {
        Type(Rc::new(ty.clone()))
    }
}

impl Path {
    /// Its last segment, without `r#`.
    pub fn last(&self) -> &str {
        &self.last
    }

    /// The same, if that is all of it.
    pub fn word(&self) -> Option<&str> {
        self.syntax.get_ident().map(|_| self.last())
    }

    /// Whether it is written as exactly this word, with no `r#`.
    pub fn is_keyword(&self, word: &str) -> bool {
        self.syntax.is_ident(word)
    }

    /// See [`Program::constant`].
    pub fn constant(&self, program: &Program, scope: &Scope) -> Option<Checked<tree::Expr>> {
        self.meanings.constant.get_or_init(|| program.constant(scope, &self.syntax)).clone()
    }

    /// The index of the constant parameter that it names.
    pub fn constant_parameter(&self, scope: &Scope) -> Option<u32> {
        scope.constant_parameter(&self.syntax).map(|(index, _)| index)
    }

    /// See [`Program::variant`].
    pub fn variant(&self, program: &Program, scope: &Scope) -> Option<(AdtId, usize)> {
        *self.meanings.variant.get_or_init(|| program.variant(scope, &self.syntax))
    }

    pub fn ghost_function(&self, program: &Program, scope: &Scope) -> Option<FnId> {
        *self.meanings.ghost_function.get_or_init(|| program.ghost_function(scope, &self.syntax))
    }

    /// An index into [`Program::spec_fns`].
    pub fn spec_fn(&self, program: &Program, scope: &Scope) -> Option<usize> {
        *self.meanings.spec_fn.get_or_init(|| program.spec_fn(scope, &self.syntax))
    }

    /// Notes, for rustc to confirm, that this word in a pattern is taken for a new variable.
    pub fn note_as_variable(&self, program: &Program) {
        self.syntax.get_ident().into_iter().for_each(|ident| mention_variable(program, ident));
    }
}

impl Type {
    /// See [`Program::ghost_type`].
    pub fn resolve(&self, program: &Program, scope: &Scope) -> Checked<Ty> {
        program.ghost_type(scope, &self.0)
    }
}
