//! Keeps rustc quiet about real variables that only annotations read.

use crate::items::{Function, words};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::visit::{self, Visit};
use syn::{BinOp, Expr};

/// An `#[allow]` for an erased function, if one of its variables is read by the `erased` code alone.
pub fn allowance(function: &Function, erased: TokenStream) -> Option<TokenStream> {
    let mentioned = words(erased);
    if mentioned.is_empty() {
        return None;
    }
    let mut variables = Variables::default();
    variables.visit_item_fn(&syn::parse2(function.to_token_stream()).ok()?);
    let only_for_proof = |(name, is_read): &(String, bool)| {
        !is_read
            && !name.starts_with(|c: char| c == '_' || c.is_uppercase())
            && mentioned.contains(name)
    };
    let lints = quote!(unused_variables, unused_assignments, clippy::only_used_in_recursion);
    variables.all.iter().any(only_for_proof).then(|| quote!(#[allow(#lints)]))
}

#[derive(Default)]
struct Variables {
    /// Each binding, and whether it is read.
    all: Vec<(String, bool)>,
    /// The indices of those in scope.
    in_scope: Vec<usize>,
}

impl Variables {
    fn read(&mut self, name: &str) {
        if let Some(&at) = self.in_scope.iter().rfind(|&&at| self.all[at].0 == name) {
            self.all[at].1 = true;
        }
    }

    fn scoped(&mut self, inside: impl FnOnce(&mut Self)) {
        let outer = self.in_scope.len();
        inside(self);
        self.in_scope.truncate(outer);
    }
}

impl Visit<'_> for Variables {
    fn visit_expr(&mut self, expr: &Expr) {
        let is_update = |op| matches!(op, BinOp::AddAssign(_) | BinOp::SubAssign(_));
        match expr {
            Expr::Path(path) => {
                path.path.get_ident().iter().for_each(|at| self.read(&at.to_string()))
            }
            Expr::Assign(write) if matches!(*write.left, Expr::Path(_)) => {
                self.visit_expr(&write.right)
            }
            Expr::Binary(write) if is_update(write.op) && matches!(*write.left, Expr::Path(_)) => {
                self.visit_expr(&write.right);
            }
            Expr::Let(binding) => {
                self.visit_expr(&binding.expr);
                self.visit_pat(&binding.pat);
            }
            Expr::ForLoop(each) => self.scoped(|this| {
                this.visit_expr(&each.expr);
                this.visit_pat(&each.pat);
                this.visit_block(&each.body);
            }),
            Expr::If(_) | Expr::While(_) | Expr::Closure(_) => {
                self.scoped(|this| visit::visit_expr(this, expr));
            }
            _ => visit::visit_expr(self, expr),
        }
    }

    fn visit_local(&mut self, local: &syn::Local) {
        local.init.iter().for_each(|init| self.visit_local_init(init));
        self.visit_pat(&local.pat);
    }

    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        self.in_scope.push(self.all.len());
        self.all.push((pattern.ident.to_string(), false));
        visit::visit_pat_ident(self, pattern);
    }

    /// Each alternative binds the same variables.
    fn visit_pat_or(&mut self, pattern: &syn::PatOr) {
        pattern.cases.iter().take(1).for_each(|first| self.visit_pat(first));
    }

    fn visit_block(&mut self, block: &syn::Block) {
        self.scoped(|this| visit::visit_block(this, block));
    }

    fn visit_arm(&mut self, arm: &syn::Arm) {
        self.scoped(|this| visit::visit_arm(this, arm));
    }

    fn visit_macro(&mut self, mac: &syn::Macro) {
        words(mac.tokens.clone()).iter().for_each(|word| self.read(word));
    }
}
