//! `map.drain()` as the source of a loop.

use super::super::maps::lent_map;
use super::{Loop, Origin, Stream};
use crate::types::tree::{Builtin, Expr, Hashed};
use crate::types::{Checked, Ty};

impl Loop<'_, '_> {
    /// The entries move to a map of the loop's own, which specifications call `iter`. Each round takes
    /// any one of them, and the rest is dropped with it.
    pub(super) fn drained_map(&mut self, call: &syn::ExprMethodCall) -> Checked<Option<Stream>> {
        let Some((lent, ty)) = lent_map(self.checker, call) else { return Ok(None) };
        let item = Ty::Tuple(ty.children().into_iter().cloned().collect());
        let (name, loc) = (self.iterator_name.take(), self.loc);
        let rest = self.hold(Expr::builtin(ty, loc, Builtin::Map(Hashed::Take), vec![lent]), name);
        let (option, lent) = (Ty::option(item.clone()), self.lend(&rest));
        let popped = Expr::builtin(option, loc, Builtin::Map(Hashed::Pop), vec![lent]);
        let origin = Origin::Other { is_short: true };
        Ok(Some(Stream::new(self.unwrapped(popped, &item), Vec::new(), origin)))
    }
}
