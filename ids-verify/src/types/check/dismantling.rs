//! Dropping one field of a variable that is then forgotten:
//!
//! ```text
//! unsafe { ptr::drop_in_place(&mut self.table) };
//! mem::forget(self);
//! ```
//!
//! No code runs between the two, so only a panic in that drop can meet the empty field.

use crate::types::Ty;
use crate::types::tree::{Block, Builtin, Expr, ExprKind, LocalId, Raw, Stmt, StmtKind};

/// Marks each such `drop_in_place` among the statements of a finished block.
pub fn mark(block: &mut Block) {
    let mut forgotten = block.tail.as_deref().and_then(forgets);
    for stmt in block.stmts.iter_mut().rev() {
        let StmtKind::Expr(expr) = &mut stmt.kind else {
            forgotten = None;
            continue;
        };
        if let Some(variable) = forgotten {
            mark_drop(expr, variable);
        }
        forgotten = forgets(expr);
    }
}

fn forgets(expr: &Expr) -> Option<LocalId> {
    let ExprKind::Builtin(Builtin::Forget, args) = &expr.kind else { return None };
    if let ExprKind::Local(local) = args[0].kind { Some(local) } else { None }
}

fn mark_drop(expr: &mut Expr, variable: LocalId) {
    match &mut expr.kind {
        ExprKind::Block(None, Block { stmts, tail }) => match (&mut stmts[..], tail) {
            ([], Some(only)) => mark_drop(only, variable),
            ([Stmt { kind: StmtKind::Expr(only), .. }], None) => mark_drop(only, variable),
            _ => {}
        },
        ExprKind::Builtin(Builtin::Raw(op @ Raw::Drop), args) => {
            if let ExprKind::Borrow(_, place) = &args[0].kind
                && is_inside(place, variable)
                && matches!(place.ty, Ty::HashMap(..) | Ty::Opaque(..))
            {
                *op = Raw::DropBeforeForget;
            }
        }
        _ => {}
    }
}

fn is_inside(place: &Expr, variable: LocalId) -> bool {
    match &place.kind {
        ExprKind::Field(base, _) => is_inside(base, variable),
        ExprKind::Local(local) => *local == variable,
        _ => false,
    }
}
