//! Calls of generic code with a `Vec` or a map that the caller models in another way.
//!
//! `fn length<T>(items: &Vec<T>)` is proved for a vector, but its caller may have an arena. And
//! `fn entries<K>(map: &HashMap<K, u8>)` is proved for an exact map, which a caller with other keys than
//! integers takes for opaque. The proof holds whatever the values of `T` or `K` are. So the contract
//! is applied with an opaque type in that place, to arguments that stand in for the real ones.

use std::collections::BTreeSet;
use std::slice::from_ref;

use super::Lowerer;
use crate::lower::Lowering;
use crate::lower::memory::Val;
use crate::lower::memory::elements::vector_type;
use crate::lower::values::{Contents, Value};
use crate::types::{FnId, Function, Mutability, Signature, Ty};

const HELP: &str = "write the function for this type";

/// A call, with the caller's types.
pub(super) struct Call<'c> {
    pub callee: FnId,
    pub generics: &'c [Ty],
    pub types: &'c [Ty],
    pub args: &'c [Val],
    pub result: &'c Ty,
}

impl Call<'_> {
    /// The type parameters that need a stand-in.
    pub fn replaced(&self, lowerer: &Lowerer) -> BTreeSet<u32> {
        let (function, mut found) = (lowerer.program.function(self.callee), BTreeSet::new());
        for signature in function.signature.iter().filter(|_| !function.mode().is_expanded()) {
            for (param, ty) in signature.params.iter().zip(self.types) {
                add_replaced(&param.ty, ty, &mut found);
            }
        }
        found
    }

    pub fn apply(&self, lowerer: &mut Lowerer, ghost: Vec<Value>) -> Lowering<Val> {
        let (program, replaced) = (lowerer.program, self.replaced(lowerer));
        let function = program.function(self.callee);
        let signature = function.signature.as_ref().map_err(Clone::clone)?;
        let is_affected = |ty: &Ty| ty.parameters().iter().any(|it| replaced.contains(it));
        let generics = self.replace_generics(lowerer, &replaced)?;
        self.check_result(lowerer, signature, &is_affected)?;

        let (name, mut args) = (format!("`{}`", function.name), self.args.to_vec());
        for ((param, ty), arg) in signature.params.iter().zip(self.types).zip(&mut args) {
            let due = param.ty.substitute(&generics);
            *arg = match ty {
                _ if !is_affected(&param.ty) => continue,
                Ty::Ref(Mutability::Shared, to) if let Ty::Arena(slot) = &**to => {
                    of_arena(lowerer, (ty, arg), slot, &due)?
                }
                _ if program.reaches_structure(ty) || program.needs_drop(ty) => {
                    let message = format!("{name} is generic, and gets a `{}`", lowerer.show(ty));
                    return lowerer
                        .unsupported(message, format!("lend it an arena with `&`, or {HELP}"));
                }
                _ => {
                    let lent = lowerer.lent_places(from_ref(ty), from_ref(arg))?;
                    if lent.iter().any(|(_, place)| lowerer.is_lent_field(place)) {
                        let message = format!("{name} is generic, and gets a part of a node");
                        return lowerer.unsupported(message, HELP);
                    }
                    lowerer.opaque_operation(&name, from_ref(ty), from_ref(arg), &Ty::UNIT)?;
                    lowerer.arbitrary(&due, "argument", false)?
                }
            };
        }
        let result = lowerer.call_contract(self.callee, &generics, &args, ghost)?;
        match is_affected(&signature.result) {
            true => lowerer.opaque_operation(&name, &[], &[], self.result),
            false => Ok(result),
        }
    }

    /// The callee may still run the methods of the real types.
    fn replace_generics(
        &self,
        lowerer: &mut Lowerer,
        replaced: &BTreeSet<u32>,
    ) -> Lowering<Vec<Ty>> {
        let (function, mut generics) =
            (lowerer.program.function(self.callee), self.generics.to_vec());
        for &index in replaced {
            let (param, ty) =
                (&function.scope.generics[index as usize], &mut generics[index as usize]);
            lowerer.refuse_dispatch_on(ty, |it| {
                param.has_other_bounds || Function::is_in_foreign_trait(it)
            })?;
            let program = lowerer.program;
            let is_plain = |it: &Ty| !program.reaches_structure(it) && !program.needs_drop(it);
            let is_slot = program.is_slot(ty)
                && !program.holds_loose_pointer(ty)
                && !program.holds_owner(ty)
                && !program.needs_drop(ty);
            let is_lawful =
                program.has_structural_equality(ty) && !ty.has_loosely_equal_vector(program);
            if !is_plain(ty) && !is_slot || param.eq && (is_slot || !is_lawful) {
                let (name, ty) = (&function.name, lowerer.show(ty));
                let message = format!(
                    "`{}` of `{name}` is `{ty}` here, which its proof does not cover",
                    param.name
                );
                return lowerer.unsupported(message, HELP);
            }
            // The callee may compare the values of the caller's own type parameters in there.
            for inner in ty.parameters().into_iter().filter(|_| param.eq) {
                lowerer.note_compared(&Ty::Param(inner));
            }
            *ty =
                Ty::Opaque(lowerer.show(ty), ty.parameters().into_iter().map(Ty::Param).collect());
        }
        Ok(generics)
    }

    /// Nothing ties a stand-in to the real value, so no borrow of one may come back.
    fn check_result(
        &self,
        lowerer: &Lowerer,
        signature: &Signature,
        is_affected: &impl Fn(&Ty) -> bool,
    ) -> Lowering<()> {
        let (program, result) = (lowerer.program, self.result);
        let is_lent = |it: &Ty| matches!(it, Ty::Ref(Mutability::Mutable, _) | Ty::Marker);
        let is_refused = program.holds(result, |_| true, is_lent)
            || program.may_hide_borrow(result)
            || is_affected(&signature.result) && program.reaches_structure(result)
            || signature.ghost_params.iter().any(|it| is_affected(&it.ty));
        if !is_refused {
            return Ok(());
        }
        let (name, result) = (&program.function(self.callee).name, lowerer.show(result));
        lowerer.unsupported(
            format!("`{name}` is generic, and its `{result}` cannot be followed here"),
            HELP,
        )
    }
}

fn add_replaced(declared: &Ty, actual: &Ty, found: &mut BTreeSet<u32>) {
    match (declared, actual) {
        (Ty::Opaque(..), Ty::Arena(_)) | (Ty::HashMap(..), Ty::Opaque(..)) => {
            if let Some(Ty::Param(index)) = declared.children().first() {
                found.insert(*index);
            }
        }
        _ => {
            let pairs = declared.children().into_iter().zip(actual.children());
            pairs.for_each(|(declared, actual)| add_replaced(declared, actual, found));
        }
    }
}

/// A reference of the type `due`, to a vector that is as long as the arena.
fn of_arena(lowerer: &mut Lowerer, (ty, arena): (&Ty, &Val), slot: &Ty, due: &Ty) -> Lowering<Val> {
    let (class, (_, header)) = (lowerer.class_of(slot)?, lowerer.referred(ty, arena)?);
    let (len, target) = (lowerer.arena_length(class, header.leaf()), due.without_references());
    let Some(vector) = vector_type(lowerer, target)? else {
        return lowerer.unsupported("an arena is passed for another type", HELP);
    };
    let identity = Contents::with_len(lowerer, vector, len).identity;
    let place = lowerer.temporary(target, &Val::Leaf(identity))?;
    lowerer.reference_to(&place, Mutability::Shared)
}
