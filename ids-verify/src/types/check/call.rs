//! Calls through paths, their arguments, and the closures that library methods run.

use std::collections::VecDeque;

use ids_syntax::parse;
use syn::punctuated::Punctuated;

use super::conversion::Conversions;
use super::foreign::ByPath;
use super::lookup::Lookup;
use super::loops::bare;
use super::path::{Meaning, last_arguments};
use super::qualified::{Outcome, TraitPath, call_closure};
use super::unread::expect_closures;
use super::{Checker, Closure, MOVE_IT_OUT, constants, inert, malformed, refuse};
use crate::source::Loc;
use crate::types::evidence::{Fact, Selector};
use crate::types::extent::{name, of_expr, of_span, token};
use crate::types::tree::{Block, Expr, ExprKind, Stmt, StmtKind};
use crate::types::{Checked, FnId, Route, Ty};
use crate::verdict::Refusal;

/// A call whose callee is known and whose arguments are yet to be checked.
pub struct Call<'s> {
    /// The last segment of the callee's path.
    pub name: String,
    /// The number of that segment's name.
    pub token: u32,
    pub loc: Loc,
    pub hint: Option<Ty>,
    pub turbofish: Vec<Ty>,
    pub args: VecDeque<Argument<'s>>,
    pub ghost_args: Vec<syn::Expr>,
}

pub enum Argument<'s> {
    Written(&'s syn::Expr),
    Checked(Box<Expr>),
}

impl<'s> Call<'s> {
    /// A call that a model makes, whose arguments have their types already.
    pub fn checked(name: &str, args: Vec<Expr>, loc: Loc) -> Call<'s> {
        let args = args.into_iter().map(|it| Argument::Checked(it.into())).collect();
        let (name, turbofish, ghost_args) = (name.to_owned(), Vec::new(), Vec::new());
        Call { name, token: loc.last, loc, hint: None, turbofish, args, ghost_args }
    }

    pub fn next(&mut self) -> Checked<Argument<'s>> {
        self.args.pop_front().ok_or_else(|| self.wrong_count())
    }

    /// Checks that no argument is left over.
    pub fn end(&self) -> Checked<()> {
        if self.args.is_empty() && self.ghost_args.is_empty() {
            Ok(())
        } else {
            Err(self.wrong_count())
        }
    }

    fn wrong_count(&self) -> Refusal {
        let message = format!("the `{}` that the verifier knows takes other arguments", self.name);
        Refusal::unsupported(
            self.loc,
            message,
            "pass one `ghost!(..)` for each ghost parameter, or name the callee by its full path",
        )
    }
}

impl Checker<'_> {
    pub(super) fn call(
        &mut self,
        syntax: &syn::ExprCall,
        hint: Option<&Ty>,
        loc: Loc,
    ) -> Checked<Expr> {
        let call = self.begin_call(&syntax.args, hint, loc)?;
        let is_variable = |path: &syn::ExprPath| {
            path.path
                .get_ident()
                .is_some_and(|it| path.qself.is_none() && self.local_named(&name(it)).is_some())
        };
        let callee = match bare(&syntax.func) {
            syn::Expr::Path(callee) if !is_variable(callee) => callee,
            _ => return call_closure(self, &syntax.func, call),
        };
        let value = self.call_path(callee, call)?;
        if let ExprKind::Construct { .. } = value.kind {
            let places = syntax.args.iter().map(of_expr).enumerate();
            self.name_positions(&value.ty, places, loc, of_span(syntax.paren_token.span.join()));
        }
        Ok(value)
    }

    /// Sets the ghost arguments apart.
    pub(super) fn begin_call<'s>(
        &mut self,
        syntax: &'s Punctuated<syn::Expr, syn::Token![,]>,
        hint: Option<&Ty>,
        loc: Loc,
    ) -> Checked<Call<'s>> {
        let (mut args, mut ghost_args) = (VecDeque::new(), Vec::new());
        for pair in syntax.pairs() {
            match parse::ghost_argument(pair.value()) {
                None => args.push_back(Argument::Written(pair.value())),
                Some(ghost) => {
                    ghost_args.push(ghost.map_err(malformed)?);
                    let loc = of_expr(pair.value());
                    self.facts.push(Fact::Ghost {
                        loc: pair.punct().map_or(loc, |it| loc.to(Loc::of(it))),
                        is_value: false,
                    });
                }
            }
        }
        Ok(Call {
            name: String::new(),
            token: loc.last,
            loc,
            hint: hint.cloned(),
            turbofish: Vec::new(),
            args,
            ghost_args,
        })
    }

    fn call_path(&mut self, callee: &syn::ExprPath, mut call: Call) -> Checked<Expr> {
        inert(&callee.attrs)?;
        let written = Route::of(&callee.path);
        call.name = written.last().to_owned();
        call.token = callee.path.segments.last().map_or(call.token, |it| token(it.ident.span()));
        if let Some(path) = TraitPath::of(self, callee) {
            call = match path.call(self, call)? {
                Outcome::Called(value) => return Ok(value),
                Outcome::Unresolved(call) => call,
            };
        }
        let meaning = self.meaning(callee.qself.as_ref(), &callee.path)?;
        if !matches!(meaning, Meaning::Unannotated(_)) {
            call.turbofish = self.turbofish(last_arguments(&callee.path))?;
        }
        if let Some(found) = ByPath::find(self, callee, &meaning, &call) {
            return found.call(self, callee, call);
        }
        match meaning {
            Meaning::Variant(ty, variant) => {
                let types: Vec<_> =
                    self.fields(&ty, variant).into_iter().map(|(_, ty)| ty).collect();
                let fields = self.arguments(&mut call, &types, &ty)?;
                call.end().map(|()| Expr::construct(ty, call.loc, variant, fields))
            }
            Meaning::Function(id) => {
                let generics = self.fresh_generics(id);
                self.call_function(id, generics, call)
            }
            Meaning::Library(path) => {
                self.library_function(&path, written, Loc::of(&callee.path), call)
            }
            Meaning::Associated(ty) if let Some(op) = super::manual::operation(&ty, &call.name) => {
                super::manual::call(self, (&ty, op), (written, Loc::of(&callee.path)), call)
            }
            Meaning::Associated(ty)
                if let Some(layout) = super::raw::layout(self, &ty, &call)
                    && let Some(owner) = written.parent() =>
            {
                self.named(Loc::of(&callee.path), owner, Route::core("alloc::Layout"));
                Ok(layout)
            }
            Meaning::Associated(ty) => {
                let candidates =
                    Lookup(self).candidates(&call.name, |it| it.scope.self_ty.as_ref(), &ty);
                match candidates.is_empty() {
                    true if let Some(value) = Conversions(self).call_from(&ty, &mut call)? => {
                        Ok(value)
                    }
                    true => self.library_associated(&ty, call),
                    false => {
                        Lookup(self).call_one_of(candidates, call, Selector::Path(Loc::of(callee)))
                    }
                }
            }
            Meaning::Unannotated(def) => self.unknown_function(&def, written, call),
            Meaning::Local(_) | Meaning::Value(_) => refuse(
                call.loc,
                "a call of a closure or function pointer is not supported",
                MOVE_IT_OUT,
            ),
        }
    }

    pub(super) fn call_function(
        &mut self,
        callee: FnId,
        generics: Vec<Ty>,
        mut call: Call,
    ) -> Checked<Expr> {
        let function = self.program.function(callee);
        let signature = function.signature.as_ref().map_err(|refusal| {
            let message = format!("`{}` cannot be called: {}", function.name, refusal.message);
            Refusal::unsupported(call.loc, message, refusal.help.clone())
        })?;
        if function.is_ghost {
            return refuse(
                call.loc,
                "real code cannot call a ghost function",
                "put the call inside `ghost! { .. }`",
            );
        }
        for (written, generic) in call.turbofish.iter().zip(&generics[function.outer_generics..]) {
            self.unify(written, generic, call.loc)?;
        }
        let inputs: Vec<_> =
            signature.params.iter().map(|param| param.ty.substitute(&generics)).collect();
        let result = signature.result.substitute(&generics);
        let inferred = constants::left_to_inference(self, function, &generics);
        expect_closures(self, (function, signature), &generics, &call);
        let args = self.arguments(&mut call, &inputs, &result)?;
        constants::check_inferred(self, signature, &inferred, (&inputs, &args), call.loc)?;
        if call.ghost_args.len() != signature.ghost_params.len() {
            return Err(call.wrong_count());
        }
        let ghost_args = std::mem::take(&mut call.ghost_args).iter().map(Into::into).collect();
        call.end().map(|()| {
            Expr::new(result, call.loc, ExprKind::Call { callee, generics, args, ghost_args })
        })
    }

    /// Checks the next arguments of a call against the parameters of its callee.
    pub(super) fn arguments(
        &mut self,
        call: &mut Call,
        inputs: &[Ty],
        result: &Ty,
    ) -> Checked<Vec<Expr>> {
        let expected = self.expected_inputs(inputs, result, call.hint.as_ref());
        let checked = inputs.iter().zip(&expected).map(|(input, expected)| {
            let value = self.operand(call.next()?, Some(expected))?;
            let value = self.towards(value, Some(expected));
            self.coerce(value, input)
        });
        checked.collect()
    }

    pub(super) fn operand(&mut self, argument: Argument, hint: Option<&Ty>) -> Checked<Expr> {
        match argument {
            Argument::Written(syntax) => self.expr(syntax, hint),
            Argument::Checked(value) => {
                self.last_checked = None;
                Ok(*value)
            }
        }
    }

    /// Runs the next argument, a closure or a function path, on variables.
    pub(super) fn apply(
        &mut self,
        call: &mut Call,
        inputs: Vec<Expr>,
        result: &Ty,
    ) -> Checked<Expr> {
        let callee = match call.next()? {
            Argument::Written(syntax) => Some(bare(syntax)),
            Argument::Checked(_) => None,
        };
        match callee {
            Some(syn::Expr::Closure(closure)) => self.closure(closure, inputs, result),
            Some(syn::Expr::Path(path)) => {
                let args =
                    inputs.into_iter().map(|input| Argument::Checked(input.into())).collect();
                let none = Punctuated::new();
                let call = Call { args, ..self.begin_call(&none, Some(result), Loc::of(path))? };
                let value = self.call_path(path, call)?;
                self.coerce(value, result)
            }
            _ => refuse(
                call.loc,
                format!("`{}` needs a closure or a function's name here", call.name),
                "use `match`",
            ),
        }
    }

    pub(super) fn closure(
        &mut self,
        syntax: &syn::ExprClosure,
        inputs: Vec<Expr>,
        result: &Ty,
    ) -> Checked<Expr> {
        let body_loc = of_expr(&syntax.body);
        let loc = Loc::of(&syntax.inputs_begin).to(body_loc);
        inert(&syntax.attrs)?;
        if syntax.asyncness.is_some()
            || syntax.constness.is_some()
            || syntax.inputs.len() != inputs.len()
        {
            return refuse(loc, "this form of closure is not supported", "use `match`");
        }
        if let syn::ReturnType::Type(_, ty) = &syntax.output {
            let ty = self.written(ty)?;
            self.unify(&ty, result, loc)?;
        }
        let (label, first_local) =
            (self.new_label(), crate::types::tree::LocalId(self.locals.len() as u32));
        self.closures.push(Closure {
            label,
            first_local,
            is_move: syntax.capture.is_some(),
            runs_later: false,
        });
        let exit = std::mem::replace(&mut self.exit, (label, result.clone()));
        let targets = std::mem::take(&mut self.targets);
        let block = self.scoped(|this| {
            let stmts = syntax
                .inputs
                .iter()
                .zip(inputs)
                .map(|(pattern, input)| this.closure_parameter(pattern, input));
            let stmts = stmts.collect::<Checked<_>>()?;
            Ok(Block { stmts, tail: Some(this.expr_as(&syntax.body, result)?.into()) })
        });
        (self.exit, self.targets) = (exit, targets);
        let block = block?;
        self.facts.push(Fact::Closure { body: body_loc });
        Ok(Expr::new(result.clone(), loc, ExprKind::Closure { label, block, captures: Vec::new() }))
    }

    fn closure_parameter(&mut self, syntax: &syn::Pat, input: Expr) -> Checked<Stmt> {
        let loc = Loc::of(syntax);
        let pattern = match syntax {
            syn::Pat::Type(typed) => {
                inert(&typed.attrs)?;
                let ty = self.written(&typed.ty)?;
                self.unify(&input.ty, &ty, loc)?;
                &typed.pat
            }
            other => other,
        };
        let pattern = self.declare(pattern, &input.ty)?;
        Ok(Stmt { loc, kind: StmtKind::Let { pattern, init: Some(input), otherwise: None } })
    }
}
