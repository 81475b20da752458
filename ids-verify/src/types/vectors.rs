//! Which `Vec`s, slices and arrays have exact contents. Such a one is called a *vector*.

use super::{AdtId, DropImpl, Program, Role, Ty};

impl Program {
    /// The element type of a vector.
    pub(crate) fn vector_of<'t>(&self, ty: &'t Ty) -> Option<&'t Ty> {
        let element = match ty.as_array() {
            Some((_, length)) if !length.is_known_constant() => return None,
            Some((element, _)) => element,
            None => ty.vector_element()?,
        };
        (self.link_array(ty).is_none() && is_plain_value(self, element)).then_some(element)
    }
}

impl Ty {
    /// Whether it holds a vector that its own `==` may call equal to one with other contents.
    pub(crate) fn has_loosely_equal_vector(&self, program: &Program) -> bool {
        let is_loose = |it: &Ty| {
            program.vector_of(it).is_some_and(|element| !program.has_structural_equality(element))
        };
        program.holds(self, |it| program.pointee(it).is_none(), is_loose)
    }
}

/// Whether a value is a fixed number of scalars, which no rule about nodes, owners, references,
/// drops or initialisation needs to see. A type that is not inferred yet may be one.
fn is_plain_value(program: &Program, ty: &Ty) -> bool {
    let is_plain = |it: &Ty| match it {
        Ty::Bool | Ty::Int(_) | Ty::Tuple(_) | Ty::Box(_) | Ty::Marker => true,
        Ty::Param(_) | Ty::Const(_) | Ty::Infer(_) => true,
        Ty::Opaque(..) => !it.is_closure(),
        Ty::Adt(id, _) => {
            let adt = program.adt(*id);
            program.role(*id) == Role::Plain
                && *id != AdtId::MANUALLY_DROP
                && !adt.is_boxed
                && adt.drop == DropImpl::None
                && adt.refusal.is_none()
                // Generic code may compare such a vector, which says nothing of its contents.
                && (adt.derives.partial_eq || !super::instances::shows_impl_of_eq(program, adt))
                && adt.ghost_fields.is_empty()
                && adt.fields().all(|field| !field.payload)
        }
        _ => false,
    };
    !program.holds(ty, |_| true, |it| !is_plain(it))
}
