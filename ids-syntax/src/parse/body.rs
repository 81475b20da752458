//! Checks that real and ghost code keep apart, as far as tokens can tell.

use super::attributes::{ends_in, misplaced};
use super::{Errors, ghost_argument, ghost_stmt, loop_spec};
use crate::ast::{Function, GhostStmt};
use crate::tokens::is_punct;
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Attribute, BinOp, Block, Expr, Ident, Token};

/// Checks the body of a real or a ghost function.
pub(super) fn check_function(function: &Function, is_ghost: bool, errors: &mut Errors) {
    let mut checker = Checker::new(if is_ghost { Code::Ghost } else { Code::Real }, errors);
    checker.may_return = is_ghost;
    function.sig.inputs.iter().for_each(|each| checker.visit_fn_arg(each));
    checker.variables.extend(function.ghost_params.iter().map(|(name, _)| (name.clone(), true)));
    checker.visit_block(&function.body);
}

/// Checks that a specification has no side effects.
pub(super) fn check_spec(expr: &Expr, errors: &mut Errors) {
    Checker::new(Code::Spec, errors).visit_expr(expr);
}

/// Checks that the body of a `spec!` function has no side effects.
pub(super) fn check_spec_block(block: &Block, errors: &mut Errors) {
    Checker::new(Code::Spec, errors).visit_block(block);
}

#[derive(Clone, Copy, PartialEq)]
enum Code {
    Real,
    Ghost,
    Spec,
}

struct Checker<'a> {
    code: Code,
    /// The variables in scope, innermost last, and whether each is ghost.
    variables: Vec<(Ident, bool)>,
    /// The labels of the enclosing ghost loops.
    ghost_loops: Vec<Option<Ident>>,
    /// Whether `return` stays within ghost code.
    may_return: bool,
    errors: &'a mut Errors,
}

impl<'a> Checker<'a> {
    fn new(code: Code, errors: &'a mut Errors) -> Self {
        Checker { code, variables: Vec::new(), ghost_loops: Vec::new(), may_return: false, errors }
    }

    fn scoped(&mut self, inside: impl FnOnce(&mut Self)) {
        let outer = self.variables.len();
        inside(self);
        self.variables.truncate(outer);
    }

    fn is_ghost(&self, name: &Ident) -> bool {
        self.variables.iter().rfind(|(each, _)| each == name).is_some_and(|(_, ghost)| *ghost)
    }

    fn check_use(&mut self, name: &Ident) {
        if self.code == Code::Real && self.is_ghost(name) {
            let message = format!(
                "real code cannot use the ghost variable `{name}`, which is erased: \
                 move this into `ghost! {{ .. }}`, or make the variable real"
            );
            self.errors.at(name, message);
        }
    }

    /// Looks for ghost variables in the arguments of a macro that are no expressions.
    fn check_tokens(&mut self, tokens: TokenStream) {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            let is_any = |at: usize, signs: &str| {
                tokens.get(at).is_some_and(|each| signs.chars().any(|sign| is_punct(each, sign)))
            };
            if let Some(length) = crate::tokens::ghost_macro(&tokens[at..]) {
                at += length;
                continue;
            }
            match token {
                TokenTree::Group(_) if is_any(at.wrapping_sub(1), "#") => {}
                TokenTree::Group(group) => self.check_tokens(group.stream()),
                TokenTree::Ident(_) if is_any(at.wrapping_sub(1), ".:'") || is_any(at + 1, ":") => {
                }
                TokenTree::Ident(name) => self.check_use(name),
                TokenTree::Punct(_) | TokenTree::Literal(_) => {}
            }
            at += 1;
        }
    }

    fn check_assignment(&mut self, place: &Expr) {
        let message = match (self.code, place) {
            (_, Expr::Paren(inner)) => return self.check_assignment(&inner.expr),
            (_, Expr::Group(inner)) => return self.check_assignment(&inner.expr),
            (Code::Ghost, Expr::Tuple(all)) => {
                return all.elems.iter().for_each(|each| self.check_assignment(each));
            }
            (_, Expr::Call(call)) if callee(call).last().is_some_and(|name| name == "broken") => {
                "`broken()` cannot be assigned: writes add nodes to it, and `fix!` or `assert_lc!` \
                 takes them out"
            }
            (Code::Spec, _) => "a specification has no side effects: write `==` to compare",
            (Code::Ghost, Expr::Index(element)) => return self.check_assignment(&element.expr),
            (Code::Ghost, Expr::Path(path))
                if path.path.get_ident().is_some_and(|name| self.is_ghost(name)) =>
            {
                return;
            }
            (Code::Ghost, Expr::Path(_) | Expr::Unary(_)) => {
                "ghost code cannot assign a real variable, as it is erased: move the assignment \
                 out of `ghost!`, or declare the variable inside one"
            }
            // Only the verifier can tell a ghost field from a real one.
            (Code::Real | Code::Ghost, _) => return,
        };
        self.errors.at(place, message);
    }

    fn check_exit(&mut self, keyword: impl ToTokens, stays_inside: bool) {
        if self.code != Code::Real && !stays_inside {
            let message = format!(
                "ghost code cannot leave by `{}`, as it is erased: use `if` to pass over the rest",
                keyword.to_token_stream()
            );
            self.errors.at(keyword, message);
        }
    }

    fn is_ghost_loop(&self, label: Option<&syn::Lifetime>) -> bool {
        let is_target =
            |each: &Option<Ident>| label.is_none_or(|at| *each == Some(at.ident.clone()));
        self.ghost_loops.iter().any(is_target)
    }

    fn check_allocation(&mut self, call: &syn::ExprCall) {
        let path = callee(call);
        let path: Vec<&str> = path.iter().map(String::as_str).collect();
        let action = match path[..] {
            [.., "Box", "new" | "into_raw" | "leak"] | [.., "alloc", "alloc"] => "allocate",
            [.., "Box", "from_raw"] | ["drop"] | [.., "mem", "drop"] | [.., "dealloc"] => "free",
            _ => return,
        };
        let message =
            format!("ghost code cannot {action}, as it is erased: move this out of the ghost code");
        self.errors.at(&call.func, message);
    }

    /// `keyword` is given for the loops that need a measure in ghost code.
    fn check_loop(
        &mut self,
        attributes: &[Attribute],
        label: Option<&syn::Label>,
        keyword: Option<&dyn ToTokens>,
        inside: impl FnOnce(&mut Self),
    ) {
        let spec = self.errors.keep(loop_spec(attributes));
        let outer = self.ghost_loops.len();
        if self.code != Code::Real {
            self.ghost_loops.push(label.map(|label| label.name.ident.clone()));
            if let Some(keyword) = keyword
                && spec.is_some_and(|spec| spec.decreases.is_none())
            {
                let message = "a ghost loop must be proved to end: put `#[decreases(MEASURE)]` \
                               on it, or write `for n in SET { .. }`";
                self.errors.at(keyword, message);
            }
        }
        self.scoped(inside);
        self.ghost_loops.truncate(outer);
    }

    fn check_arguments<'e>(&mut self, arguments: impl IntoIterator<Item = &'e Expr>) {
        let mut after_ghost = false;
        for argument in arguments {
            if let Some(ghost) = ghost_argument(argument) {
                after_ghost = true;
                self.errors.keep(ghost);
            } else {
                if after_ghost {
                    let message = "ghost arguments come last: move this one before them";
                    self.errors.at(argument, message);
                }
                self.visit_expr(argument);
            }
        }
    }
}

impl Visit<'_> for Checker<'_> {
    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Path(path) => path.path.get_ident().into_iter().for_each(|at| self.check_use(at)),
            Expr::Assign(assign) => self.check_assignment(&assign.left),
            Expr::Binary(binary) if assigns(binary.op) => self.check_assignment(&binary.left),
            Expr::Return(exit) => self.check_exit(exit.return_token, self.may_return),
            Expr::Try(exit) => self.check_exit(exit.question_token, false),
            Expr::Break(exit) => {
                self.check_exit(exit.break_token, self.is_ghost_loop(exit.label.as_ref()));
            }
            Expr::Continue(exit) => {
                self.check_exit(exit.continue_token, self.is_ghost_loop(exit.label.as_ref()));
            }
            _ => {}
        }
        visit::visit_expr(self, expr);
    }

    fn visit_expr_call(&mut self, call: &syn::ExprCall) {
        call.attrs.iter().for_each(|each| self.visit_attribute(each));
        if self.code != Code::Real {
            self.check_allocation(call);
        }
        self.visit_expr(&call.func);
        let takes_except = self.code != Code::Real
            && callee(call).last().is_some_and(|name| name == "lc" || name == "unchanged");
        let is_shape = self.code != Code::Real
            && matches!(&callee(call)[..], [name] if SHAPES.contains(&name.as_str()));
        let arguments = call.args.iter().filter(|each| !(takes_except && is_except(each)));
        self.check_arguments(arguments.map(|each| match each {
            Expr::Assign(option) if is_shape => &*option.right,
            other => other,
        }));
    }

    fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
        if self.code == Code::Real && CONSUMERS.iter().any(|name| call.method == name) {
            self.errors.keep(loop_spec(&call.attrs));
        } else {
            call.attrs.iter().for_each(|each| self.visit_attribute(each));
        }
        self.visit_expr(&call.receiver);
        self.check_arguments(&call.args);
    }

    fn visit_expr_while(&mut self, each: &syn::ExprWhile) {
        self.check_loop(&each.attrs, each.label.as_ref(), Some(&each.while_token), |this| {
            this.visit_expr(&each.cond);
            this.visit_block(&each.body);
        });
    }

    fn visit_expr_loop(&mut self, each: &syn::ExprLoop) {
        self.check_loop(&each.attrs, each.label.as_ref(), Some(&each.loop_token), |this| {
            this.visit_block(&each.body);
        });
    }

    fn visit_expr_for_loop(&mut self, each: &syn::ExprForLoop) {
        self.visit_expr(&each.expr);
        self.check_loop(&each.attrs, each.label.as_ref(), None, |this| {
            this.visit_pat(&each.pat);
            this.visit_block(&each.body);
        });
    }

    fn visit_expr_if(&mut self, branch: &syn::ExprIf) {
        branch.attrs.iter().for_each(|each| self.visit_attribute(each));
        self.scoped(|this| {
            this.visit_expr(&branch.cond);
            this.visit_block(&branch.then_branch);
        });
        branch.else_branch.iter().for_each(|(_, other)| self.visit_expr(other));
    }

    fn visit_expr_let(&mut self, binding: &syn::ExprLet) {
        self.visit_expr(&binding.expr);
        self.visit_pat(&binding.pat);
    }

    fn visit_local(&mut self, local: &syn::Local) {
        local.attrs.iter().for_each(|each| self.visit_attribute(each));
        if let Some(init) = &local.init {
            if self.code == Code::Real && ghost_argument(&init.expr).is_some() {
                let message = "a real variable cannot hold a ghost value: \
                               write `ghost! { let name = VALUE; }`";
                self.errors.at(&init.expr, message);
            }
            self.visit_local_init(init);
        }
        self.visit_pat(&local.pat);
    }

    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        self.variables.push((pattern.ident.clone(), self.code != Code::Real));
        visit::visit_pat_ident(self, pattern);
    }

    fn visit_block(&mut self, block: &Block) {
        self.scoped(|this| visit::visit_block(this, block));
    }

    fn visit_arm(&mut self, arm: &syn::Arm) {
        self.scoped(|this| visit::visit_arm(this, arm));
    }

    fn visit_expr_closure(&mut self, closure: &syn::ExprClosure) {
        self.scoped(|this| visit::visit_expr_closure(this, closure));
    }

    fn visit_macro(&mut self, mac: &syn::Macro) {
        match ghost_stmt(mac) {
            Some(_) if self.code == Code::Spec => {
                self.errors
                    .at(&mac.path, "a specification cannot hold a ghost statement: remove it");
            }
            Some(Ok(GhostStmt::Block(statements))) => {
                // Its variables last to the end of the enclosing block.
                let outer = std::mem::replace(&mut self.code, Code::Ghost);
                statements.iter().for_each(|each| self.visit_stmt(each));
                self.code = outer;
            }
            Some(other) => drop(self.errors.keep(other)),
            None => match mac.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated) {
                Ok(arguments) => arguments.iter().for_each(|each| self.visit_expr(each)),
                Err(_) => self.check_tokens(mac.tokens.clone()),
            },
        }
    }

    fn visit_attribute(&mut self, attribute: &Attribute) {
        misplaced(attribute, self.errors);
    }

    /// A nested item sees no variables, and has annotations only under a macro of its own.
    fn visit_item(&mut self, item: &syn::Item) {
        if let syn::Item::Fn(function) = item
            && !function.attrs.iter().any(|each| ends_in(each.path(), "fwyb"))
        {
            function.attrs.iter().for_each(|each| self.visit_attribute(each));
        }
    }
}

/// The names in the path of the called function.
fn callee(call: &syn::ExprCall) -> Vec<String> {
    let Expr::Path(path) = &*call.func else { return Vec::new() };
    path.path.segments.iter().map(|each| each.ident.to_string()).collect()
}

/// `>>=` is left out: in ghost code it stands for `==>`.
fn assigns(operator: BinOp) -> bool {
    matches!(
        operator,
        BinOp::AddAssign(_)
            | BinOp::SubAssign(_)
            | BinOp::MulAssign(_)
            | BinOp::DivAssign(_)
            | BinOp::RemAssign(_)
            | BinOp::BitXorAssign(_)
            | BinOp::BitAndAssign(_)
            | BinOp::BitOrAssign(_)
            | BinOp::ShlAssign(_)
    )
}

/// The methods that are read as loops, and may have the annotations of one.
const CONSUMERS: [&str; 8] =
    ["any", "all", "find", "position", "count", "for_each", "collect", "extend"];

/// The functions of specifications that take options, as in `list(head, next, back = prev)`.
const SHAPES: [&str; 4] = ["list", "ring", "tree", "forest"];

/// Whether this is `except = [..]`, which lists names and assigns nothing.
fn is_except(argument: &Expr) -> bool {
    matches!(argument, Expr::Assign(assign)
        if matches!(&*assign.left, Expr::Path(name) if name.path.is_ident("except"))
            && matches!(*assign.right, Expr::Array(_)))
}
