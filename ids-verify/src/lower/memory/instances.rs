//! The type arguments at which a generic node or owner type may be laid out.

use super::Memory;
use crate::lower::Lowering;
use crate::types::{AdtId, Role, Ty};

impl Memory<'_> {
    /// Refuses an instance such as `List<*mut Node>`, at which the type's clauses would mean
    /// something else than in the proofs of its generic functions. Safe code can build any
    /// instance, with no call that is checked.
    pub(super) fn check_instance(&mut self, id: AdtId, args: &[Ty]) -> Lowering<()> {
        let (program, ty) = (self.program, Ty::Adt(id, args.to_vec()));
        if program.role(id) == Role::Plain || !self.instances.insert(ty.clone()) {
            return Ok(());
        }
        for (index, arg) in args.iter().enumerate() {
            if program.holds_bare_arena(arg) {
                return self.unsupported(
                    format!("`{}` holds an arena that safe code could fill", self.show(&ty)),
                    "put the `Vec` into an owner of its own, under `#[arena]`",
                );
            }
            if matches!(arg, Ty::Param(_) | Ty::Int(_))
                || !program.tracks_parameter(id, index as u32)
            {
                continue;
            }
            let is_pointer = |it: &Ty| matches!(it, Ty::Ptr(_));
            let problem = if program.holds_node_value(arg, |_| true)
                || program.holds_loose_pointer(arg)
                || arg.contains(&is_pointer)
            {
                "which leads to nodes"
            } else if (!program.has_structural_equality(arg)
                || arg.has_loosely_equal_vector(program))
                && program.compares_parameter(id, index)
            {
                "whose comparisons are not known to be its structure"
            } else {
                continue;
            };
            return self.unsupported(
                format!(
                    "a tracked field of `{}` holds a `{}`, {problem}",
                    self.show(&ty),
                    self.show(arg)
                ),
                "mark that field `#[payload]`, or declare the type for this argument",
            );
        }
        Ok(())
    }
}
