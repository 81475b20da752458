//! Constant parameters. Each is some integer of its type, the same throughout a proof.

use super::Builder;
use crate::ir::Domain;
use crate::logic::{Sort, Term};
use crate::lower::Lowering;
use crate::types::Ty;

impl Builder<'_> {
    /// Picks the values. This must come first in the procedure, so that all moments share them.
    pub(super) fn choose_constants(&mut self) {
        for (param, index) in self.scope.generics.iter().zip(0..) {
            if let Some(int) = param.constant {
                let domain = Domain { range: Some(int.range()), ..Domain::default() };
                let value = self.variable(&param.name, Sort::INT, domain);
                self.havoc(value);
                self.constants.insert(index, value);
            }
        }
    }

    /// The value of the argument for a constant parameter.
    pub(in crate::lower) fn constant_argument(&mut self, argument: &Ty) -> Lowering<Term> {
        match argument {
            Ty::Const(Some(value)) => Ok(self.terms.int(value.clone())),
            Ty::Param(index) if let Some(value) = self.constants.get(index) => Ok(*value),
            _ => self.unsupported(
                "the value of a constant parameter is not known here",
                "let the type of an argument fix it, with a number or another constant parameter",
            ),
        }
    }
}
