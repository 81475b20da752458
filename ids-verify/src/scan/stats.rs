//! Counting a function's code, contract clauses and ghost annotations, as the paper does.

use ids_syntax::ast::GhostStmt;
use ids_syntax::parse;
use syn::visit::{self, Visit};
use syn::{BinOp, Expr, Stmt};

use crate::types::{FnId, Program, Scope};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stats {
    /// Real statements and `match` arms. A block counts as what it holds.
    pub code: usize,
    /// One for each `requires`, `ensures` and `modifies`.
    pub contract: usize,
    /// One for each ghost assignment or `let`, node named in `fix!`, `assert_lc!` or `infer_lc!`,
    /// `check!`, `assume!`, ghost call, ghost argument, loop invariant and measure.
    pub ghost: usize,
}

pub fn stats(program: &Program, id: FnId) -> Stats {
    let function = program.function(id);
    let contract = &function.syntax.contract;
    let stats = Stats {
        code: 0,
        contract: contract.requires.len()
            + contract.ensures.len()
            + contract.modifies.len()
            + contract.panics.len(),
        ghost: contract.decreases.is_some().into(),
    };
    let mut counter =
        Counter { program, scope: &function.scope, in_ghost: function.is_ghost, stats };
    counter.visit_block(&function.syntax.body);
    counter.stats
}

struct Counter<'p> {
    program: &'p Program,
    scope: &'p Scope,
    in_ghost: bool,
    stats: Stats,
}

impl Counter<'_> {
    fn count_loop(&mut self, attributes: &[syn::Attribute]) {
        let spec = parse::loop_spec(attributes).unwrap_or_default();
        self.stats.ghost += spec.invariants.len() + usize::from(spec.decreases.is_some());
    }

    fn is_ghost_step(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Assign(assign) => {
                !matches!(&*assign.left, Expr::Path(name) if name.path.is_ident("except"))
            }
            Expr::Binary(binary) => matches!(
                binary.op,
                BinOp::AddAssign(_)
                    | BinOp::SubAssign(_)
                    | BinOp::MulAssign(_)
                    | BinOp::DivAssign(_)
                    | BinOp::RemAssign(_)
                    | BinOp::BitOrAssign(_)
                    | BinOp::BitAndAssign(_)
            ),
            Expr::Call(call) => {
                matches!(&*call.func, Expr::Path(name) if self.program.ghost_function(self.scope, &name.path).is_some())
            }
            _ => false,
        }
    }
}

impl Visit<'_> for Counter<'_> {
    fn visit_stmt(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Local(_) if self.in_ghost => self.stats.ghost += 1,
            _ if self.in_ghost => {}
            Stmt::Expr(Expr::Unsafe(_) | Expr::Block(_), _) => {}
            Stmt::Macro(syn::StmtMacro { mac, .. })
            | Stmt::Expr(Expr::Macro(syn::ExprMacro { mac, .. }), _)
                if parse::ghost_stmt(mac).is_some() => {}
            _ => self.stats.code += 1,
        }
        visit::visit_stmt(self, stmt);
    }

    fn visit_arm(&mut self, arm: &syn::Arm) {
        self.stats.code += usize::from(!self.in_ghost);
        visit::visit_arm(self, arm);
    }

    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::While(repeat) => self.count_loop(&repeat.attrs),
            Expr::Loop(repeat) => self.count_loop(&repeat.attrs),
            Expr::ForLoop(repeat) => self.count_loop(&repeat.attrs),
            Expr::Call(syn::ExprCall { args, .. })
            | Expr::MethodCall(syn::ExprMethodCall { args, .. }) => {
                self.stats.ghost +=
                    args.iter().filter(|arg| parse::ghost_argument(arg).is_some()).count();
            }
            _ => {}
        }
        self.stats.ghost += usize::from(self.in_ghost && self.is_ghost_step(expr));
        visit::visit_expr(self, expr);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        match parse::ghost_stmt(call) {
            Some(Ok(GhostStmt::Block(stmts))) => {
                let outer = std::mem::replace(&mut self.in_ghost, true);
                stmts.iter().for_each(|stmt| self.visit_stmt(stmt));
                self.in_ghost = outer;
            }
            Some(Ok(
                GhostStmt::Fix { nodes, .. }
                | GhostStmt::AssertLc { nodes, .. }
                | GhostStmt::InferLc(nodes),
            )) => {
                self.stats.ghost += nodes.len();
            }
            Some(Ok(GhostStmt::Check(_) | GhostStmt::Assume(_))) => self.stats.ghost += 1,
            Some(Err(_)) | None => {}
        }
    }
}
