//! A derived `Clone` makes an owner without a verified function, so its type must prove that valid.

use super::Boundary;
use crate::ir::{Claim, Hint};
use crate::logic::{Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::{claim, reworded};
use crate::lower::memory::Val;
use crate::lower::spec::{Env, Owner};
use crate::lower::values::Contents;
use crate::types::{Mutability, Ty};
use crate::verdict::Kind;

/// The opaque types whose `clone` gives an equal value, if that of their arguments does.
const CLONED_EXACTLY: [&str; 5] = ["String", "Vec", "char", "f32", "f64"];

impl<'p> Boundary<'p> {
    /// Proves that the clone of a valid owner, held in `storage`, is valid too. The clone stands in
    /// the place of the original, with any value where a field's `clone` need not copy.
    pub(in crate::lower) fn check_derived_clone(
        &mut self,
        owner: &Owner,
        storage: &Val,
        env: &Env<'p>,
    ) -> Lowering<()> {
        let mut claims = Vec::new();
        for (class, set) in self.own_nodes(owner, env)?.0 {
            let nothing = self.terms.zero_like(set);
            let message =
                format!("both would own the same `{}`", self.classes[class.0 as usize].name);
            claims.push(claim(Kind::Exposure, self.loc, self.terms.subset(set, nothing), message));
        }
        for variable in self.cloned_inexactly(&owner.ty, storage)? {
            self.havoc_all(&Val::Leaf(variable));
        }
        // The `clone` of an owner inside is proved where it is declared.
        let nested = self.nested_owners(owner);
        let nested = self.owner_claims(&nested, "", env)?;
        self.assume_all(&nested);
        claims.extend(self.owner_claims(std::slice::from_ref(owner), "afterwards", env)?);
        for group in self.all_groups()? {
            claims.push(self.nothing_broken(&group)?);
        }
        let reword = |claim: &mut Claim| {
            claim.kind = Kind::Exposure;
            claim.message =
                format!("the derived `Clone` may give an invalid owner: {}", claim.message);
            claim.hint = Some(Hint::Help("implement `Clone` by hand, with `#[fwyb]`".to_owned()));
        };
        self.check(claims.into_iter().map(|claim| reworded(claim, &reword)).collect(), false);
        Ok(())
    }

    /// The variables of a value, and of the slots of its arenas, that its `clone` may not copy.
    pub(in crate::lower) fn cloned_inexactly(
        &mut self,
        ty: &Ty,
        storage: &Val,
    ) -> Lowering<Vec<Term>> {
        let mut found = Vec::new();
        match ty {
            _ if is_cloned_exactly(ty) || self.program.pointee(ty).is_some() => {}
            // Its length stays.
            _ if let Val::Leaf(identity) = *storage
                && self.terms.sort(identity) == Sort::INT
                && let Some(old) = Contents::in_val(self, ty, storage)? =>
            {
                let program = self.program;
                let is_inexact = |it: &Ty| match it {
                    Ty::Adt(id, _) => !program.has_derived_clone(*id),
                    Ty::Tuple(_) | Ty::Box(_) | Ty::Const(_) => false,
                    _ => !is_cloned_exactly(it) && program.vector_of(it).is_none(),
                };
                if program.holds(ty, |it| !is_cloned_exactly(it), is_inexact) {
                    let new = Contents::with_len(self, old.ty, old.len);
                    self.set(identity, new.identity);
                }
            }
            Ty::Arena(node) => {
                let heap = self.class_of(node).map(|class| self.heap(class))?;
                found = self.cloned_inexactly(node, &heap.real)?;
            }
            Ty::HashMap(key, value) if is_cloned_exactly(key) => {
                found = self.cloned_inexactly(value, storage.part(&[1]))?;
            }
            // Its length stays.
            Ty::HashMap(..) => {
                found = [storage.part(&[0]).leaves(), storage.part(&[1]).leaves()].concat()
            }
            Ty::Adt(id, _) if !self.program.has_derived_clone(*id) => {
                if self.program.holds_reference(ty) {
                    return self.unsupported(
                        format!(
                            "the derived `Clone` runs that of `{}`, which holds a reference",
                            self.show(ty)
                        ),
                        "implement `Clone` by hand, with `#[fwyb]`",
                    );
                }
                found = storage.leaves();
            }
            _ if self.program.is_boxed_node(ty) => found = storage.leaves(),
            Ty::Box(content) => found = self.cloned_inexactly(content, storage)?,
            _ if matches!(ty, Ty::Adt(..)) || self.program.is_positional(ty) => {
                let variants =
                    if let Ty::Adt(id, _) = ty { self.program.adt(*id).variants.len() } else { 1 };
                for variant in 0..variants {
                    for (index, field) in self.program.field_types(ty, variant).iter().enumerate() {
                        let part = storage.part(&self.field_path(ty, variant, index));
                        found.extend(self.cloned_inexactly(field, part)?);
                    }
                }
            }
            _ => found = storage.leaves(),
        }
        Ok(found)
    }
}

fn is_cloned_exactly(ty: &Ty) -> bool {
    match ty {
        Ty::Bool | Ty::Int(_) | Ty::Never | Ty::Marker | Ty::Raw(..) | Ty::NonNull(_) => true,
        Ty::Ref(mutability, _) => *mutability == Mutability::Shared,
        Ty::Opaque(name, _) if name == "std::rc::Rc" || name == "std::sync::Arc" => true,
        _ if let Some((element, _)) = ty.as_array() => is_cloned_exactly(element),
        Ty::Opaque(name, arguments) => {
            CLONED_EXACTLY.contains(&name.as_str()) && arguments.iter().all(is_cloned_exactly)
        }
        _ => false,
    }
}
