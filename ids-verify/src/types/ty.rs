//! Types, as far as the verifier tells them apart. Lifetimes are dropped.

use num_bigint::BigInt;

use super::AdtId;
use super::traits::TraitRef;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Ty {
    Bool,
    Int(IntTy),
    Never,
    Tuple(Vec<Ty>),
    /// An index into the `generics` of the item at hand.
    Param(u32),
    /// The argument for a constant parameter, or an array's length. `None` if it is not known.
    Const(Option<BigInt>),
    /// An `#[intrinsic]` struct or enum, or `Option`, `Result` or `Ordering`.
    Adt(AdtId, Vec<Ty>),
    Ref(Mutability, Box<Ty>),
    /// A pointer to anything but a node can be passed around, but not used.
    Raw(Mutability, Box<Ty>),
    NonNull(Box<Ty>),
    Box(Box<Ty>),
    /// A `Vec` of arena nodes. Any other `Vec` is opaque.
    Arena(Box<Ty>),
    /// With keys that are integers, type parameters, `String`s or key pointers. Any other is opaque.
    HashMap(Box<Ty>, Box<Ty>),
    /// A type without data, such as `PhantomData`.
    Marker,
    MaybeUninit(Box<Ty>),
    /// Any other type, with its name and the type arguments that can be seen. Arrays and
    /// associated types are among them: see [`Ty::array`] and [`Ty::projection`].
    Opaque(String, Vec<Ty>),
    /// Not inferred yet. None is left in a [`Program`](super::Program).
    Infer(u32),

    /// `Int`, in ghost declarations.
    Integer,
    /// `Real`, in ghost declarations.
    Real,
    /// `Ptr<Node>`, in ghost declarations.
    Ptr(Box<Ty>),
    /// `Set<T>`, in ghost declarations.
    Set(Box<Ty>),
    /// `Seq<T>`, in ghost declarations.
    Seq(Box<Ty>),
    /// `Map<K, V>`, in ghost declarations.
    Map(Box<Ty>, Box<Ty>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Mutability {
    Shared,
    Mutable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct IntTy {
    pub signed: bool,
    pub bits: u32,
    /// `usize` or `isize`, with the target's width.
    pub pointer_sized: bool,
    /// `NonZero<u32>` and its kin: see `non_zero.rs`. It has no literals and no built-in arithmetic.
    pub non_zero: bool,
}

/// A type parameter with its bounds, or a constant parameter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeParam {
    pub name: String,
    /// The type of its value, if it is a constant parameter.
    pub constant: Option<IntTy>,
    /// As they are written, without their supertraits.
    pub(super) bounds: Vec<TraitRef>,
    /// Whether its bounds imply `Ord`, which gives real operators a meaning. rustc confirms that.
    pub ord: bool,
    /// Also set by `Ord`.
    pub eq: bool,
    /// Whether `Eq` or `Ord` is itself one of its bounds, and not just a supertrait of one.
    pub declares_eq: bool,
    /// Whether it is `Copy`, and so has no `drop`.
    pub copy: bool,
    /// Whether it may have a bound from outside the standard library, which may imply any other.
    pub has_other_bounds: bool,
}

impl TypeParam {
    pub(super) fn unbounded(name: impl Into<String>) -> TypeParam {
        TypeParam {
            name: name.into(),
            constant: None,
            bounds: Vec::new(),
            ord: false,
            eq: false,
            declares_eq: false,
            copy: false,
            has_other_bounds: false,
        }
    }
}

impl Mutability {
    pub(crate) fn of(mutable: bool) -> Mutability {
        if mutable { Mutability::Mutable } else { Mutability::Shared }
    }
}

impl IntTy {
    /// The type of this name, on a target whose pointers have this many bits.
    pub fn named(name: &str, pointer_width: u32) -> Option<IntTy> {
        let signed = name.starts_with('i');
        let (bits, pointer_sized) = match name.strip_prefix(['i', 'u'])? {
            "size" => (pointer_width, true),
            bits @ ("8" | "16" | "32" | "64" | "128") => (bits.parse().ok()?, false),
            _ => return None,
        };
        Some(IntTy { signed, bits, pointer_sized, non_zero: false })
    }

    /// The least and the greatest value.
    pub fn range(self) -> (BigInt, BigInt) {
        let above = BigInt::from(1) << (self.bits - u32::from(self.signed));
        (if self.signed { -&above } else { 0.into() }, above - 1)
    }

    pub fn name(self) -> String {
        if self.non_zero {
            return self.non_zero_alias();
        }
        let sign = if self.signed { 'i' } else { 'u' };
        if self.pointer_sized { format!("{sign}size") } else { format!("{sign}{}", self.bits) }
    }
}

impl Ty {
    pub const UNIT: Ty = Ty::Tuple(Vec::new());

    pub fn option(inner: Ty) -> Ty {
        Ty::Adt(AdtId::OPTION, vec![inner])
    }

    pub(super) const MANUALLY_DROP: &str = "mem::ManuallyDrop";

    /// The `T` of a `ManuallyDrop<T>` that is not opaque.
    pub fn manual_contents(&self) -> Option<&Ty> {
        if let Ty::Adt(AdtId::MANUALLY_DROP, args) = self { args.first() } else { None }
    }

    pub(super) fn is_opaque_manual(&self) -> bool {
        matches!(self, Ty::Opaque(name, _) if name.strip_prefix("std::") == Some(Ty::MANUALLY_DROP))
    }

    pub(super) fn opaque(name: &str) -> Ty {
        Ty::Opaque(name.to_owned(), Vec::new())
    }

    /// `[element; length]`, where the length is a constant.
    pub(super) fn array(element: Ty, length: Ty) -> Ty {
        Ty::Opaque("array".into(), vec![element, length])
    }

    /// The element type and the length of an array.
    pub fn as_array(&self) -> Option<(&Ty, &Ty)> {
        match self {
            Ty::Opaque(name, parts) if name == "array" => Some((parts.first()?, parts.get(1)?)),
            _ => None,
        }
    }

    /// The element type of a slice, or of a `Vec` that is no arena.
    pub fn vector_element(&self) -> Option<&Ty> {
        match self {
            Ty::Opaque(name, parts) if (name == "Vec" || name == "slice") && parts.len() == 1 => {
                parts.first()
            }
            _ => None,
        }
    }

    /// Whether it is a `Vec` that is no arena.
    pub fn is_vec(&self) -> bool {
        matches!(self, Ty::Opaque(name, parts) if name == "Vec" && parts.len() == 1)
    }

    pub fn slice(element: Ty) -> Ty {
        Ty::Opaque("slice".into(), vec![element])
    }

    /// The type of the closure at this place, which an `inline` function runs in place.
    pub(super) fn closure(loc: crate::source::Loc) -> Ty {
        Ty::opaque(&format!("{{closure {}}}", loc.first))
    }

    pub fn is_closure(&self) -> bool {
        matches!(self, Ty::Opaque(name, _) if name.starts_with("{closure "))
    }

    /// `base::name`, where nothing says which type that is.
    pub(super) fn projection(base: Ty, name: &str) -> Ty {
        Ty::Opaque(format!("_::{name}"), vec![base])
    }

    pub(super) fn as_projection(&self) -> Option<(&Ty, &str)> {
        match self {
            Ty::Opaque(name, parts) => Some((parts.first()?, name.strip_prefix("_::")?)),
            _ => None,
        }
    }

    /// Whether this argument for a constant parameter is a number or another such parameter.
    pub fn is_known_constant(&self) -> bool {
        matches!(self, Ty::Const(Some(_)) | Ty::Param(_))
    }

    pub(super) fn reference(mutability: Mutability, target: Ty) -> Ty {
        Ty::Ref(mutability, Box::new(target))
    }

    /// Whether `test` holds of this type or of one that is written inside it.
    pub fn contains(&self, test: &impl Fn(&Ty) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.contains(test))
    }

    /// The indices of the type parameters that are written in this type.
    pub fn parameters(&self) -> Vec<u32> {
        match self {
            Ty::Param(index) => vec![*index],
            other => other.children().into_iter().flat_map(Ty::parameters).collect(),
        }
    }

    /// The types that stand directly inside this one, as it is written.
    pub fn without_references(&self) -> &Ty {
        if let Ty::Ref(_, target) = self { target.without_references() } else { self }
    }

    pub fn children(&self) -> Vec<&Ty> {
        match self {
            Ty::Bool | Ty::Int(_) | Ty::Never | Ty::Param(_) | Ty::Marker | Ty::Infer(_) => vec![],
            Ty::Const(_) | Ty::Integer | Ty::Real => vec![],
            Ty::Tuple(list) | Ty::Adt(_, list) | Ty::Opaque(_, list) => list.iter().collect(),
            Ty::HashMap(key, value) | Ty::Map(key, value) => vec![key, value],
            Ty::Seq(element) => vec![element],
            Ty::Ref(_, inner) | Ty::Raw(_, inner) | Ty::NonNull(inner) | Ty::Box(inner) => {
                vec![inner]
            }
            Ty::Arena(inner) | Ty::MaybeUninit(inner) | Ty::Ptr(inner) | Ty::Set(inner) => {
                vec![inner]
            }
        }
    }

    /// This type with `change` applied to each of its [`children`](Ty::children).
    pub fn map(&self, mut change: impl FnMut(&Ty) -> Ty) -> Ty {
        let mut boxed = |inner: &Ty| Box::new(change(inner));
        match self {
            Ty::Bool | Ty::Int(_) | Ty::Never | Ty::Param(_) | Ty::Marker | Ty::Infer(_) => {
                self.clone()
            }
            Ty::Const(_) | Ty::Integer | Ty::Real => self.clone(),
            Ty::HashMap(key, value) => Ty::HashMap(boxed(key), boxed(value)),
            Ty::Ref(mutability, inner) => Ty::Ref(*mutability, boxed(inner)),
            Ty::Raw(mutability, inner) => Ty::Raw(*mutability, boxed(inner)),
            Ty::NonNull(inner) => Ty::NonNull(boxed(inner)),
            Ty::Box(inner) => Ty::Box(boxed(inner)),
            Ty::Arena(inner) => Ty::Arena(boxed(inner)),
            Ty::MaybeUninit(inner) => Ty::MaybeUninit(boxed(inner)),
            Ty::Ptr(inner) => Ty::Ptr(boxed(inner)),
            Ty::Set(inner) => Ty::Set(boxed(inner)),
            Ty::Seq(inner) => Ty::Seq(boxed(inner)),
            Ty::Map(key, value) => Ty::Map(boxed(key), boxed(value)),
            Ty::Tuple(list) => Ty::Tuple(list.iter().map(change).collect()),
            Ty::Adt(id, list) => Ty::Adt(*id, list.iter().map(change).collect()),
            Ty::Opaque(name, list) => Ty::Opaque(name.clone(), list.iter().map(change).collect()),
        }
    }

    /// This type with each parameter replaced by its argument.
    pub fn substitute(&self, arguments: &[Ty]) -> Ty {
        match self {
            Ty::Param(index) => arguments[*index as usize].clone(),
            other => other.map(|child| child.substitute(arguments)),
        }
    }
}
