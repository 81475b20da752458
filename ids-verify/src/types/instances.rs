//! Questions about type arguments: what a generic type does with them, and what they are like.

use std::cell::RefCell;
use std::collections::BTreeSet;

use ids_syntax::ast::Role;

use super::evidence::Fact;
use super::index::{Def, Impl, Namespace};
use super::mention::note;
use super::{AdtId, Function, Program, Route, Scope, Ty};

/// The opaque types that are known to have no lifetime, but for those in their arguments.
const WITHOUT_LIFETIMES: [&str; 23] = [
    "String",
    "Vec",
    "array",
    "char",
    "f32",
    "f64",
    "slice",
    "std::cell::Cell",
    "std::cell::RefCell",
    "std::collections::BTreeMap",
    "std::collections::BTreeSet",
    "std::collections::HashSet",
    "std::collections::VecDeque",
    "std::ffi::CString",
    "std::ffi::OsString",
    "std::fs::File",
    "std::path::PathBuf",
    "std::rc::Rc",
    "std::sync::Arc",
    "std::sync::Mutex",
    "std::time::Duration",
    "std::time::Instant",
    "str",
];

impl Program {
    /// Whether a clause or an invariant of a type could read a value of its parameter `index`.
    pub(crate) fn tracks_parameter(&self, id: AdtId, index: u32) -> bool {
        let (mut pending, mut seen) =
            (Vec::from_iter(self.adt(id).scope.self_ty.clone()), Vec::new());
        while let Some(ty) = pending.pop() {
            if ty == Ty::Param(index) || seen.len() > MAX_TYPES {
                return true;
            }
            if seen.contains(&ty) {
                continue;
            }
            match &ty {
                Ty::Adt(id, arguments) => {
                    let adt = self.adt(*id);
                    let fields = adt.fields().chain(&adt.ghost_fields).filter(|it| !it.payload);
                    pending.extend(fields.map(|field| field.ty.substitute(arguments)));
                }
                other => pending.extend(other.children().into_iter().cloned()),
            }
            seen.push(ty);
        }
        false
    }

    /// Whether some function knows a type's parameter `index` by a type that may have `Eq`, or by one
    /// that also stands for a parameter of which that is so, and could bring an equality from there.
    pub(crate) fn compares_parameter(&self, id: AdtId, index: usize) -> bool {
        let uses: Vec<_> = self.functions.iter().map(|it| (it, self.arguments_in(it))).collect();
        // An opaque type may be another name for any type.
        let is_disguised = |it: &Ty| matches!(it, Ty::Opaque(name, _) if name != "String");
        let arguments = uses.iter().flat_map(|(_, arguments)| arguments);
        let mut compared: BTreeSet<(AdtId, usize)> =
            arguments.filter(|(_, it)| it.contains(&is_disguised)).map(|(slot, _)| *slot).collect();
        loop {
            let known = compared.len();
            for (function, arguments) in &uses {
                for (at, param) in (0..).zip(&function.scope.generics) {
                    let filled = arguments.iter().filter(|(_, it)| it.parameters().contains(&at));
                    let filled = filled.map(|(slot, _)| *slot);
                    if param.eq
                        || param.has_other_bounds
                        || filled.clone().any(|it| compared.contains(&it))
                    {
                        compared.extend(filled);
                    }
                }
            }
            if compared.len() == known {
                return compared.contains(&(id, index));
            }
        }
    }

    /// Each parameter of a type that a function uses, with what stands for it there.
    fn arguments_in(&self, function: &Function) -> BTreeSet<((AdtId, usize), Ty)> {
        let found = RefCell::new(BTreeSet::new());
        let note = |ty: &Ty| {
            if let Ty::Adt(id, arguments) = ty
                && !id.is_builtin()
            {
                let slots = (0..).map(|index| (*id, index));
                found.borrow_mut().extend(slots.zip(arguments.iter().cloned()));
            }
            false
        };
        let declared = function.signature.iter().flat_map(|signature| {
            let params = signature.params.iter().chain(&signature.ghost_params);
            params.map(|it| &it.ty).chain([&signature.result])
        });
        let used = function.evidence.iter().filter_map(|fact| match fact {
            Fact::Expression { ty, .. } => Some(ty),
            _ => None,
        });
        let types: BTreeSet<&Ty> = declared.chain(used).collect();
        types.into_iter().for_each(|ty| _ = self.holds(ty, |_| true, note));
        found.into_inner()
    }

    /// Whether `==` on this type, if it has `Eq`, is what `==` means in a specification.
    pub(crate) fn has_structural_equality(&self, ty: &Ty) -> bool {
        if let Ty::Adt(id, _) = ty
            && self.lacks_eq(*id)
        {
            return true;
        }
        let enter = |ty: &Ty| {
            self.is_positional(ty) || !matches!(ty, Ty::Opaque(..) | Ty::Raw(..) | Ty::NonNull(_))
        };
        !self.holds(ty, enter, |ty| match ty {
            Ty::Adt(id, _) => !self.has_derived_eq(*id) || !self.adt(*id).ghost_fields.is_empty(),
            other => matches!(other, Ty::Arena(_)),
        })
    }

    pub(crate) fn has_derived_eq(&self, id: AdtId) -> bool {
        self.adt(id).derives.partial_eq && !self.has_rival_of_derive(id, "PartialEq")
    }

    pub(crate) fn has_derived_clone(&self, id: AdtId) -> bool {
        self.adt(id).derives.clone && !self.has_rival_of_derive(id, "Clone")
    }

    /// A derive on `W<T>` holds only where `T` has the trait, so other instances can have an `impl`,
    /// and so can references to them and boxes of them.
    fn has_rival_of_derive(&self, id: AdtId, derived: &str) -> bool {
        let is_derived = |it: &&Impl| self.standard_trait_of(it).is_some_and(|it| it == derived);
        // A function may import the trait under a name that its module does not know.
        let is_renamed = |it: &Impl| {
            let means =
                |path| self.resolve(&Scope::at(&it.module), &Route::of(path), Namespace::Type);
            it.item
                .trait_
                .iter()
                .any(|(path, _)| !matches!(means(path), Def::Std(_) | Def::Trait(..)))
        };
        let mut rivals = self.index.impls.iter().filter(is_derived);
        !id.is_builtin()
            && !self.adt(id).scope.generics.is_empty()
            && (rivals.any(|it| self.may_stand_for(it, &it.item.self_ty, id))
                || self.index.inner_impls.iter().any(|it| is_derived(&it) || is_renamed(it)))
    }

    /// The name of the trait of an `impl`, without the renaming of an import.
    pub(super) fn standard_trait_of(&self, block: &Impl) -> Option<String> {
        let route = Route::of(&block.item.trait_.as_ref()?.0);
        let path = self.resolve(&Scope::at(&block.module), &route, Namespace::Type).in_std();
        Some(path.as_deref().unwrap_or(route.last()).rsplit("::").next()?.to_owned())
    }

    /// Whether a type in the header of an `impl` may be an instance of `id`, or point at one.
    fn may_stand_for(&self, block: &Impl, ty: &syn::Type, id: AdtId) -> bool {
        let path = match ty {
            syn::Type::Reference(it) => return self.may_stand_for(block, &it.elem, id),
            syn::Type::Path(syn::TypePath { qself: None, path, .. }) => path,
            _ => return true,
        };
        let has_it = |list: &syn::AngleBracketedGenericArguments| {
            list.args.iter().any(|it| matches!(it, syn::GenericArgument::Type(ty) if self.may_stand_for(block, ty, id)))
        };
        match self.resolve(&Scope::at(&block.module), &Route::of(path), Namespace::Type) {
            Def::Adt(other) => other == id,
            Def::UnannotatedType(_) => false,
            Def::Std(_) => path.segments.iter().any(|it| matches!(&it.arguments, syn::PathArguments::AngleBracketed(list) if has_it(list))),
            _ => true,
        }
    }

    /// Whether the source files show no `==` for a type without parameters. rustc must confirm it.
    fn lacks_eq(&self, id: AdtId) -> bool {
        let adt = self.adt(id);
        let lacks = adt.syntax.as_ref().is_some_and(|data| data.generics.params.is_empty())
            && !adt.derives.partial_eq
            && !shows_impl_of_eq(self, adt);
        if lacks {
            note(self, adt.loc, Fact::LacksEq { loc: adt.loc });
        }
        lacks
    }

    /// Whether it holds a node, not a pointer to one, outside any owner.
    pub(crate) fn holds_node_value(&self, ty: &Ty, is_wanted: impl Fn(&Ty) -> bool) -> bool {
        let enter = |ty: &Ty| !self.is_owner(ty) && !matches!(ty, Ty::Raw(..) | Ty::NonNull(_));
        self.holds(ty, enter, |ty| self.has_role(ty, Role::Node) && is_wanted(ty))
    }

    /// The types of the nodes outside the heap that a value is or leads to, also through owners.
    pub(crate) fn node_values_in(&self, ty: &Ty) -> BTreeSet<AdtId> {
        let found = RefCell::new(BTreeSet::new());
        let note = |ty: &Ty| {
            if let (Ty::Adt(id, _), true) = (ty, self.is_heap_node(ty)) {
                found.borrow_mut().insert(*id);
            }
        };
        note(ty);
        let note_parts = |holder: &Ty| {
            match holder {
                Ty::Ref(..) | Ty::Raw(..) | Ty::NonNull(_) => {}
                Ty::Adt(id, arguments) => {
                    self.adt(*id).fields().for_each(|it| note(&it.ty.substitute(arguments)))
                }
                other => other.children().into_iter().for_each(note),
            }
            false
        };
        self.holds(ty, |_| true, note_parts);
        found.into_inner()
    }

    /// Whether two types that the verifier takes for this one could differ in a lifetime.
    pub(crate) fn may_have_lifetime(&self, ty: &Ty) -> bool {
        let has_none = |generics: &syn::Generics| generics.lifetimes().next().is_none();
        ty.contains(&|part| match part {
            Ty::Bool | Ty::Int(_) | Ty::Never | Ty::Param(_) | Ty::Tuple(_) => false,
            Ty::Const(_) => false,
            Ty::Raw(..) | Ty::NonNull(_) | Ty::Box(_) | Ty::Arena(_) | Ty::MaybeUninit(_) => false,
            Ty::Adt(id, _) if id.is_over_slots() => true,
            Ty::Adt(id, _) => {
                self.adt(*id).syntax.as_ref().is_some_and(|it| !has_none(&it.generics))
            }
            Ty::Opaque(name, _) if WITHOUT_LIFETIMES.contains(&name.as_str()) => false,
            Ty::Opaque(name, _) => {
                let mut declared =
                    self.index.types.iter().filter(|it| it.path() == *name).peekable();
                declared.peek().is_none() || !declared.all(|it| has_none(&it.generics))
            }
            _ => true,
        })
    }
}

/// A bound on the search through types whose arguments grow.
const MAX_TYPES: usize = 1000;

/// Whether the source files have an `impl Eq` for a type of this name.
pub(super) fn shows_impl_of_eq(program: &Program, adt: &super::Adt) -> bool {
    program.index.impls.iter().any(|it: &Impl| {
        it.item.trait_.as_ref().is_some_and(|(path, _)| Route::of(path).last() == "Eq")
            && matches!(&*it.item.self_ty, syn::Type::Path(ty) if Route::of(&ty.path).last() == adt.name)
    })
}
