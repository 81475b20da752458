//! Type inference for bodies, in one pass that also builds the typed tree.
//!
//! It follows rustc for the accepted subset and refuses the rest. Types in the tree may be
//! variables until [`finish`] replaces them.

mod arena;
mod array;
mod build;
mod call;
mod coercion;
mod constants;
mod control;
mod conversion;
mod destructure;
mod dismantling;
mod expr;
mod finish;
mod foreign;
mod infer;
mod iterate;
mod lambda;
mod lender_pointers;
mod library;
mod lookup;
mod loops;
mod macros;
mod manual;
mod maps;
mod method;
mod operator;
mod overload;
mod path;
mod pattern;
mod qualified;
mod raw;
mod rest;
mod slot_iterator;
mod two_phase;
mod unions;
mod unknown;
mod unread;
mod update;
mod vector;

use std::collections::BTreeMap;

use super::constant::Constant;
use super::evidence::Fact;
use super::function::is_partial;
use super::tree::{Body, Expr, LabelId, Local, LocalId};
use super::{Checked, Function, Program, Scope, Signature, Ty};
use crate::source::Loc;
use crate::types::mention::names_without_lifetimes;
use crate::verdict::Refusal;
use infer::{Inference, Join};
pub(super) use library::has_model;
use overload::PlaceCalls;

pub struct Checker<'a> {
    program: &'a Program,
    scope: &'a Scope,
    /// The function's outermost block, if that declares items.
    body: Option<Loc>,
    inference: Inference<'a>,
    locals: Vec<Local>,
    /// The variables in scope, the innermost last.
    names: Vec<(String, LocalId)>,
    /// The loops and labelled blocks around the code at hand, within its function or closure.
    targets: Vec<Target>,
    /// Where `return` leads, and with what type.
    exit: (LabelId, Ty),
    labels: u32,
    closures: Vec<Closure>,
    /// The closures that are passed to `inline` functions, with their parameter and result types.
    inlined: BTreeMap<Loc, (Vec<Ty>, Ty)>,
    place_calls: PlaceCalls,
    /// How many calls of unannotated code have been met.
    unknown_calls: usize,
    /// The expression that has just been checked, until it is coerced or becomes a receiver.
    last_checked: Option<Loc>,
    late_writes: Vec<two_phase::LateWrite>,
    unread: unread::State,
    facts: Vec<Fact>,
}

/// All of checking makes and solves type variables, so it calls [`Inference`] as if it were its own.
impl<'a> std::ops::Deref for Checker<'a> {
    type Target = Inference<'a>;

    fn deref(&self) -> &Inference<'a> {
        &self.inference
    }
}

impl std::ops::DerefMut for Checker<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.inference
    }
}

struct Target {
    name: Option<String>,
    label: LabelId,
    is_loop: bool,
    value: Join,
}

#[derive(Clone, Copy)]
struct Closure {
    label: LabelId,
    /// Variables before this one are captured.
    first_local: LocalId,
    is_move: bool,
    /// Whether other code of the function may run between its creation and a call of it.
    runs_later: bool,
}

impl<'a> Checker<'a> {
    pub fn function(
        program: &'a Program,
        function: &'a Function,
        signature: &Signature,
    ) -> Checked<(Body, Vec<Fact>)> {
        let mut checker = Checker::new(program, &function.scope, signature.result.clone());
        checker.unread.is_unsafe = function.is_unsafe;
        checker.body =
            function.scope.block.as_ref().map(|_| super::of_block(&function.syntax.body));
        let mut params = checker.parameters(&function.syntax.sig, signature)?;
        let body = checker.block_expr(&function.syntax.body, Some(&signature.result))?;
        let mut block = checker.coerce(body, &signature.result)?.into_block();
        checker.finish_body(&mut params, &mut block)?;
        Ok((Body { locals: checker.locals, params, label: checker.exit.0, block }, checker.facts))
    }

    pub fn constant(program: &'a Program, constant: &'a Constant) -> Checked<(Expr, Vec<Fact>)> {
        let mut checker = Checker::new(program, &constant.scope, Ty::Never);
        let ty = checker.written(&constant.syntax.ty)?;
        checker.unread.is_off = true;
        let mut value = checker.expr_as(&constant.syntax.expr, &ty)?;
        checker.finish_value(&mut value)?;
        Ok((value, checker.facts))
    }

    fn new(program: &'a Program, scope: &'a Scope, result: Ty) -> Checker<'a> {
        Checker {
            program,
            scope,
            body: None,
            inference: Inference::new(program, scope),
            place_calls: PlaceCalls::default(),
            locals: Vec::new(),
            names: Vec::new(),
            targets: Vec::new(),
            exit: (LabelId(0), result),
            labels: 1,
            closures: Vec::new(),
            inlined: BTreeMap::new(),
            unknown_calls: 0,
            last_checked: None,
            late_writes: Vec::new(),
            unread: unread::State::default(),
            facts: Vec::new(),
        }
    }

    fn new_label(&mut self) -> LabelId {
        self.labels += 1;
        LabelId(self.labels - 1)
    }

    fn new_local(&mut self, name: Option<String>, ty: Ty, mutable: bool) -> LocalId {
        self.locals.push(Local { name, ty, mutable });
        LocalId(self.locals.len() as u32 - 1)
    }

    fn local_named(&self, name: &str) -> Option<LocalId> {
        self.names.iter().rfind(|(known, _)| known == name).map(|(_, local)| *local)
    }

    /// Runs `check`, and then forgets the variables that it declared.
    fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let depth = self.names.len();
        let result = check(self);
        self.names.truncate(depth);
        result
    }

    fn written(&mut self, syntax: &syn::Type) -> Checked<Ty> {
        let loc = Loc::of(syntax);
        let ty = self.program.reader(loc).ty(self.scope, syntax)?;
        let ty = self.fill_holes(&ty);
        self.facts.extend(names_without_lifetimes(self.program, self.scope, syntax));
        if !is_partial(syntax) && ty != Ty::Never {
            self.facts.push(Fact::Written { loc, ty: ty.clone() });
        }
        Ok(ty)
    }
}

fn refuse<T>(loc: Loc, message: impl Into<String>, help: impl Into<String>) -> Checked<T> {
    Err(Refusal::unsupported(loc, message, help))
}

/// The way round for what has no verified equivalent.
const MOVE_IT_OUT: &str =
    "move it into a function without `#[fwyb]`, or into a `#[fwyb(trusted)]` one";

/// Refuses all attributes but those that only set lint levels or the like.
fn inert<'s>(attributes: impl IntoIterator<Item = &'s syn::Attribute>) -> Checked<()> {
    match attributes.into_iter().find(|it| !ids_syntax::parse::is_inert(it)) {
        None => Ok(()),
        Some(attribute) => refuse(
            Loc::of(attribute),
            format!("`#[{}]` is not supported inside a body", super::Route::of(attribute.path())),
            "remove it; for `cfg`, write one function for each configuration",
        ),
    }
}

/// A mistake in an annotation.
fn malformed(error: syn::Error) -> Refusal {
    let loc = super::extent::of_span(error.span());
    Refusal::annotation(loc, error.to_string(), "correct the annotation")
}
