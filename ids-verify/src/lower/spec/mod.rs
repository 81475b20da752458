//! What specifications and ghost code mean.
//!
//! They are read as syntax and typed as they are evaluated, at the type arguments of each use. The
//! parameters and the result of a contract have a form that the signature alone fixes, so a contract
//! has the same types in the callee and in each caller.
//! Evaluation gives a total term, and collects beside it the conditions under which each of its
//! reads is safe.

mod binding;
mod calls;
mod claims;
mod env;
mod expr;
mod fields;
mod ghost;
mod methods;
mod operators;
mod pattern;
mod pointwise;
mod repair;
mod value;
mod view;

pub(super) use env::Env;
pub(super) use value::{Data, Value};

use std::collections::BTreeMap;

use syn::ext::IdentExt;

use super::memory::Val;
use super::rules::broken::{Bound, Condition};
use super::{Lowerer, Lowering};
use crate::ir::Shown;
use crate::logic::{ClassId, Term};
use crate::source::Loc;
use crate::types::Ty;
use crate::verdict::Refusal;

/// How deep `spec!` functions and defined fields may use each other. It bounds the stack.
const MAX_EXPANDING: usize = 64;

#[derive(Default)]
pub(super) struct State {
    /// How many binders are open.
    pub level: u32,
    /// What must hold for the reads so far to be safe.
    safety: Vec<Term>,
    /// The binder level whose subexpressions are recorded for counterexamples, and those so far.
    parts: Option<(u32, Vec<(String, Shown)>)>,
    /// The abbreviations and definitions being expanded.
    expanding: Vec<Loc>,
    /// While the contract at hand is that of a callee: the node types that it touches.
    pub classes: Option<Vec<ClassId>>,
    /// The bounds on broken sets that have been evaluated.
    pub bounds: Vec<Bound>,
    /// The local condition of a node term, at a binder level.
    pub conditions: BTreeMap<(ClassId, Term, u32), std::rc::Rc<[Condition]>>,
    /// The user's variables, for counterexamples.
    pub locals: Vec<ShownLocal>,
    /// Where ghost code's `break`, `continue` and `return` go.
    jumps: ghost::Jumps,
}

pub(super) struct ShownLocal {
    pub name: String,
    pub ty: Ty,
    pub storage: Val,
    /// See [`crate::ir::View::scope_ends`]. There is none while its scope is open.
    pub scope_end: Option<u32>,
}

impl State {
    pub fn show_local(&mut self, name: &str, ty: &Ty, storage: &Val) {
        let (name, ty, storage) = (name.to_owned(), ty.clone(), storage.clone());
        self.locals.push(ShownLocal { name, ty, storage, scope_end: None });
    }

    /// Ends the scopes of all but the first `kept` variables.
    pub fn end_scopes(&mut self, kept: usize, end: u32) {
        for local in &mut self.locals[kept..] {
            local.scope_end.get_or_insert(end);
        }
    }
}

pub(super) fn name_of(ident: &syn::Ident) -> String {
    ident.unraw().to_string()
}

/// A mistake in a specification.
fn mistake<T>(
    at: &impl syn::spanned::Spanned,
    message: impl Into<String>,
    help: impl Into<String>,
) -> Lowering<T> {
    Err(Refusal::annotation(Loc::of(at), message, help))
}

/// The expression inside any parentheses, references and dereferences.
fn bare(expr: &syn::Expr) -> &syn::Expr {
    match expr {
        syn::Expr::Paren(inner) => bare(&inner.expr),
        syn::Expr::Group(inner) => bare(&inner.expr),
        syn::Expr::Reference(inner) => bare(&inner.expr),
        syn::Expr::Unary(syn::ExprUnary { op: syn::UnOp::Deref(_), expr, .. }) => bare(expr),
        other => other,
    }
}

/// The name, if the expression is nothing else.
fn plain_name(expr: &syn::Expr) -> Option<String> {
    match bare(expr) {
        syn::Expr::Path(path) if path.qself.is_none() => path.path.get_ident().map(name_of),
        _ => None,
    }
}

impl Lowerer<'_> {
    /// Runs `evaluate`, and returns with its result what makes its reads safe.
    pub(super) fn with_safety<T>(
        &mut self,
        evaluate: impl FnOnce(&mut Self) -> Lowering<T>,
    ) -> Lowering<(T, Term)> {
        let outer = std::mem::take(&mut self.specs.safety);
        let result = evaluate(self);
        let inner = std::mem::replace(&mut self.specs.safety, outer);
        Ok((result?, self.terms.all(inner)))
    }

    /// Runs `evaluate`, whose reads only happen if `condition` holds.
    fn guarded<T>(
        &mut self,
        condition: Term,
        evaluate: impl FnOnce(&mut Self) -> Lowering<T>,
    ) -> Lowering<T> {
        let (result, safe) = self.with_safety(evaluate)?;
        let safe = self.terms.implies(condition, safe);
        self.specs.safety.push(safe);
        Ok(result)
    }

    /// Runs `evaluate` on the definition at `loc`, which must not be in use already.
    pub(super) fn expand<T>(
        &mut self,
        loc: Loc,
        evaluate: impl FnOnce(&mut Self) -> Lowering<T>,
    ) -> Lowering<T> {
        if self.specs.expanding.contains(&loc) {
            return Err(Refusal::unsupported(
                loc,
                "a recursive definition is outside the decidable fragment",
                "store its value in a ghost field, and define that from the neighbours' fields",
            ));
        }
        if self.specs.expanding.len() >= MAX_EXPANDING {
            return self.unsupported(
                format!("definitions are nested more than {MAX_EXPANDING} deep"),
                "write some of them out",
            );
        }
        self.emitted += 1;
        self.check_size()?;
        self.specs.expanding.push(loc);
        let parts = self.specs.parts.take();
        let result = evaluate(self);
        self.specs.parts = parts;
        self.specs.expanding.pop();
        result
    }
}
