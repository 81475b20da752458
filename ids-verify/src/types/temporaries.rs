//! The temporaries that are dropped at the semicolon of their statement, in every edition.
//!
//! Such is the receiver `list.clone()` in `let n = list.clone().len();`. A receiver's lifetime is
//! never extended, so it ends with the innermost temporary scope. That is the statement, if the
//! statement has no block, closure, condition or jump in it.

use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{BinOp, Expr, Stmt};

use super::extent::{of_expr, token};
use super::index::{Def, Namespace};
use super::{Function, Program, Route};
use crate::source::Loc;

impl Program {
    /// The semicolon at which the temporary that the call at `receiver` makes is dropped, if that
    /// is known.
    pub fn end_of_temporary(&self, function: &Function, receiver: Loc) -> Option<u32> {
        let mut search = Search { program: self, function, receiver, found: None };
        search.visit_block(&function.syntax.body);
        search.found
    }
}

struct Search<'a> {
    program: &'a Program,
    function: &'a Function,
    receiver: Loc,
    found: Option<u32>,
}

impl Visit<'_> for Search<'_> {
    fn visit_stmt(&mut self, stmt: &Stmt) {
        if let Some((operands, semicolon)) = self.operands(stmt) {
            let mut receivers = Vec::new();
            if operands.iter().all(|it| is_straight(it, &mut receivers))
                && receivers.contains(&self.receiver)
            {
                self.found = Some(token(semicolon.span));
            }
        }
        visit::visit_stmt(self, stmt);
    }
}

impl Search<'_> {
    /// What a statement always evaluates, if it is of a form that has no other temporary scope
    /// around that.
    fn operands(&self, stmt: &Stmt) -> Option<(Vec<Expr>, syn::Token![;])> {
        match stmt {
            Stmt::Local(local) => {
                let init = local.init.as_ref().filter(|init| init.diverge.is_none())?;
                Some((vec![(*init.expr).clone()], local.semi_token))
            }
            Stmt::Macro(syn::StmtMacro { mac, semi_token, .. })
            | Stmt::Expr(Expr::Macro(syn::ExprMacro { mac, .. }), semi_token) => {
                Some((self.asserted(mac)?, (*semi_token)?))
            }
            Stmt::Expr(expr, semicolon) => Some((vec![expr.clone()], (*semicolon)?)),
            Stmt::Item(_) => None,
        }
    }

    /// The operands of an `assert_eq!` or `assert_ne!` without a message.
    fn asserted(&self, mac: &syn::Macro) -> Option<Vec<Expr>> {
        let written = Route::of(&mac.path);
        let name = match self.program.resolve(&self.function.scope, &written, Namespace::Macro) {
            Def::Std(path) => path.last()?.clone(),
            _ => written.last().to_owned(),
        };
        let operands = mac.parse_body_with(Punctuated::<Expr, syn::Token![,]>::parse_terminated);
        let operands: Vec<Expr> = operands.ok()?.into_iter().collect();
        (matches!(name.as_str(), "assert_eq" | "assert_ne") && operands.len() == 2)
            .then_some(operands)
    }
}

fn is_place(expr: &Expr) -> bool {
    match expr {
        // `Unit = value` destructures too.
        Expr::Path(path) => {
            path.path.get_ident().is_some_and(|it| !it.to_string().starts_with(char::is_uppercase))
        }
        Expr::Paren(inner) => is_place(&inner.expr),
        _ => matches!(expr, Expr::Field(_) | Expr::Unary(_)),
    }
}

/// Whether each part of an expression is evaluated exactly once, in the expression's own temporary
/// scope. Adds the places of its receivers.
fn is_straight(expr: &Expr, receivers: &mut Vec<Loc>) -> bool {
    let parts: Vec<&Expr> = match expr {
        Expr::Lit(_) | Expr::Path(_) => Vec::new(),
        Expr::MethodCall(call) => {
            receivers.push(of_expr(&call.receiver));
            std::iter::once(&*call.receiver).chain(&call.args).collect()
        }
        Expr::Call(call) => std::iter::once(&*call.func).chain(&call.args).collect(),
        Expr::Tuple(tuple) => tuple.elems.iter().collect(),
        // A destructuring assignment stands for a block, with a scope of its own.
        Expr::Assign(it) if is_place(&it.left) => vec![&it.left, &it.right],
        Expr::Binary(it) if !matches!(it.op, BinOp::And(_) | BinOp::Or(_)) => {
            vec![&it.left, &it.right]
        }
        Expr::Cast(it) => vec![&it.expr],
        Expr::Field(it) => vec![&it.base],
        Expr::Paren(it) => vec![&it.expr],
        Expr::Reference(it) => vec![&it.expr],
        Expr::Unary(it) => vec![&it.expr],
        _ => return false,
    };
    parts.into_iter().all(|part| is_straight(part, receivers))
}
