//! Finds the model of a function, and tests the bounds that select it.

use ids_syntax::ast::Role;

use super::super::Checker;
use super::model::{Bound, Home, Model};
use super::read::MODELS;
use crate::types::non_zero::NON_ZERO;
use crate::types::{Mutability, Ty};

/// A free function, by a path such as `mem::swap`.
pub fn function(path: &str) -> Option<&'static Model> {
    MODELS.iter().find(|model| matches!(&model.home, Home::Free(it) if it == path))
}

/// `Owner::name`.
pub fn associated(checker: &Checker, owner: &Ty, name: &str) -> Option<&'static Model> {
    let mut named = MODELS.iter().filter(|model| model.name == name);
    named.find(|model| model.owner().is_some_and(|it| is_owner(checker, model, it, owner)))
}

/// The method that takes a receiver of just the type `offered`, and its owner.
pub fn method(checker: &Checker, offered: &Ty, name: &str) -> Option<(&'static Model, Ty)> {
    let offered = checker.shallow(offered);
    let taking = |owner: &Ty, borrow| {
        let model = associated(checker, owner, name).filter(|it| it.receiver() == Some(borrow))?;
        Some((model, checker.shallow(owner)))
    };
    taking(&offered, None).or_else(|| match &offered {
        Ty::Ref(mutability, owner) => taking(owner, Some(*mutability)),
        _ => None,
    })
}

/// Whether a model's `impl` is for this type. Of type arguments only the bounds are tested: the real
/// function may exist for more arguments than its model, and then the call must be refused.
fn is_owner(checker: &Checker, model: &Model, declared: &Ty, ty: &Ty) -> bool {
    let selects = |declared: &Ty, ty: &Ty| match declared {
        Ty::Param(index) => match &model.generics[*index as usize] {
            None | Some(Bound::Reference(_) | Bound::Pointer(_)) => true,
            Some(bound) => meets(checker, ty, bound),
        },
        _ => true,
    };
    let (ty, head) = (checker.shallow(ty), |ty: &Ty| ty.map(|_| Ty::Never));
    let is_non_zero =
        ty.is_non_zero() && matches!(declared, Ty::Opaque(name, _) if name == NON_ZERO);
    let ty = if is_non_zero { ty.with_non_zero_argument() } else { ty };
    let has_same_head = match (declared, &ty) {
        (Ty::Param(_), _) => return selects(declared, &ty),
        _ if is_non_zero => true,
        // `NonZero::new(n)` takes its argument from `n`.
        (Ty::Opaque(name, declared), Ty::Opaque(other, arguments))
            if name == NON_ZERO && name == other && checker.is_free(&arguments[0]) =>
        {
            let is_any = |at: u32| model.generics[at as usize] == Some(Bound::Integer);
            return declared[0].parameters().into_iter().all(is_any);
        }
        (Ty::Opaque(name, _), Ty::Arena(_)) => name == "Vec",
        (Ty::Opaque(name, _), Ty::HashMap(..)) => name == "HashMap",
        // A new collection is modelled until its contents show otherwise.
        (Ty::Opaque(name, _), Ty::Opaque(other, arguments)) => {
            name == other && matches!(arguments.first(), Some(Ty::Infer(_)))
        }
        _ => head(declared) == head(&ty),
    };
    let mut arguments = declared.children().into_iter().zip(ty.children());
    has_same_head && arguments.all(|(declared, ty)| selects(declared, ty))
}

/// Whether a type is known to meet a bound, apart from the types that the bound names.
pub fn meets(checker: &Checker, ty: &Ty, bound: &Bound) -> bool {
    match (bound, checker.shallow(ty)) {
        (Bound::Ordered | Bound::Scalar, Ty::Int(_)) => true,
        (Bound::Signed, Ty::Int(int)) => int.signed && !int.non_zero,
        (Bound::Unsigned(_) | Bound::Natural, Ty::Int(int)) => !int.signed && !int.non_zero,
        (Bound::Natural, _) => false,
        (Bound::Exactly(name), ty) => ty == checker.int(name),
        (Bound::Ordered, Ty::Param(index)) => checker.scope.generics[index as usize].ord,
        (Bound::Integer | Bound::Signed | Bound::Unsigned(_) | Bound::Ordered, ty) => {
            checker.is_integer(&ty)
        }
        (Bound::Scalar, ty) => checker.is_scalar(&ty),
        // `reference.clone()` clones what the reference leads to.
        (Bound::Copied, Ty::Ref(..)) => false,
        // Without its arguments, a type cannot be asked whether it has a `clone` of its own.
        (Bound::Copied, Ty::Adt(id, arguments)) if !id.is_builtin() && !arguments.is_empty() => {
            false
        }
        (Bound::Copied, ty) => clones_by_copy(checker, &ty),
        (Bound::Node, ty) => checker.program.is_node(&ty),
        (Bound::Slot, ty) => matches!(ty, Ty::Adt(id, _) if checker.program.adt(id).in_arena),
        (Bound::Reference(_), ty) => matches!(ty, Ty::Ref(..)),
        (Bound::Pointer(_), ty) => matches!(ty, Ty::Ref(..) | Ty::Box(_)),
        // A fact leaves this one to rustc.
        (Bound::Hashes, _) => true,
    }
}

/// A derived `Clone` clones each field, so those must be copies too.
pub fn clones_by_copy(checker: &Checker, ty: &Ty) -> bool {
    match checker.shallow(ty) {
        Ty::Bool | Ty::Marker | Ty::Raw(..) | Ty::NonNull(_) | Ty::Ref(Mutability::Shared, _) => {
            true
        }
        Ty::Tuple(types) => types.iter().all(|ty| clones_by_copy(checker, ty)),
        Ty::Adt(id, arguments) => {
            let adt = checker.program.adt(id);
            let is_plain = adt.role == Role::Plain
                && checker.program.has_derived_clone(id)
                && adt.derives.copy;
            is_plain
                && adt.fields().all(|it| clones_by_copy(checker, &it.ty.substitute(&arguments)))
        }
        other => checker.is_integer(&other) || other.is_non_zero(),
    }
}
