//! The standard library: which functions are modelled, and what each is rewritten to.
//!
//! [`METHODS`] and [`Checker::library_function`] list all of them. A rewriting evaluates the
//! operands once and in Rust's order, and moves what the real function takes by value.

mod collection;
mod integer;
mod memory;
mod option;

use super::call::{Argument, Call};
use super::{Checker, MOVE_IT_OUT, refuse};
use crate::source::Loc;
use crate::types::evidence::Fact;
use crate::types::tree::{Builtin, Expr, ExprKind};
use crate::types::{AdtId, Checked, Mutability, Route, Ty};

/// The types that share a set of methods.
#[derive(Clone, Copy, PartialEq)]
enum Family {
    Option,
    Result,
    Ordering,
    Bool,
    Integer,
    /// Integers, and type parameters with `Ord`.
    Ordered,
    /// Types whose `clone` is a copy.
    Copied,
    Raw,
    NonNull,
    /// References to nodes.
    Reference,
    Arena,
    Map,
    MaybeUninit,
}

const VALUE: Option<Mutability> = None;
const SHARED: Option<Mutability> = Some(Mutability::Shared);
const MUTABLE: Option<Mutability> = Some(Mutability::Mutable);

/// The modelled methods, by their owner and the way in which they take `self`.
const METHODS: [(Family, Option<Mutability>, &str); 26] = [
    (
        Family::Option,
        VALUE,
        "and and_then cloned copied expect filter flatten is_none_or is_some_and map",
    ),
    (
        Family::Option,
        VALUE,
        "map_or map_or_else ok_or or or_else unwrap unwrap_or unwrap_or_else unwrap_unchecked",
    ),
    (Family::Option, SHARED, "as_deref as_ref is_none is_some"),
    (Family::Option, MUTABLE, "as_deref_mut as_mut insert replace take"),
    (Family::Result, VALUE, "expect ok unwrap"),
    (Family::Result, SHARED, "is_err is_ok"),
    (Family::Ordering, VALUE, "is_eq is_ge is_gt is_le is_lt is_ne reverse"),
    (Family::Bool, VALUE, "into then then_some"),
    (
        Family::Integer,
        VALUE,
        "abs abs_diff into is_negative is_positive saturating_add saturating_mul saturating_sub",
    ),
    (
        Family::Integer,
        VALUE,
        "checked_add checked_div checked_mul checked_neg checked_rem checked_sub",
    ),
    (
        Family::Integer,
        VALUE,
        "wrapping_add wrapping_div wrapping_mul wrapping_neg wrapping_rem wrapping_sub",
    ),
    (Family::Ordered, VALUE, "max min"),
    (Family::Ordered, SHARED, "cmp"),
    (Family::Copied, SHARED, "clone"),
    (Family::Raw, VALUE, "as_mut as_ref cast_const cast_mut is_null"),
    (Family::NonNull, VALUE, "as_ptr"),
    (Family::NonNull, SHARED, "as_ref"),
    (Family::NonNull, MUTABLE, "as_mut"),
    (Family::Reference, VALUE, "into"),
    (Family::Arena, SHARED, "get is_empty len"),
    (Family::Arena, MUTABLE, "get_mut push"),
    (Family::Map, SHARED, "contains_key get is_empty len"),
    (Family::Map, MUTABLE, "clear get_mut insert remove"),
    (Family::MaybeUninit, VALUE, "assume_init"),
    (Family::MaybeUninit, SHARED, "as_ptr assume_init_read assume_init_ref"),
    (Family::MaybeUninit, MUTABLE, "as_mut_ptr assume_init_drop assume_init_mut write"),
];

/// The methods among them that belong to traits.
const TRAITS: [(&str, &str); 7] = [
    ("clone", "clone::Clone"),
    ("cmp", "cmp::Ord"),
    ("default", "default::Default"),
    ("from", "convert::From"),
    ("into", "convert::Into"),
    ("max", "cmp::Ord"),
    ("min", "cmp::Ord"),
];

impl Checker<'_> {
    /// The built-in type whose method `name` takes a receiver of the type `offered`.
    pub fn library_owner(&self, offered: &Ty, name: &str) -> Option<Ty> {
        let offered = self.shallow(offered);
        if self.entry(&offered, name).is_some_and(|(_, takes)| takes == VALUE) {
            return Some(offered);
        }
        let Ty::Ref(mutability, owner) = offered else { return None };
        self.entry(&owner, name)
            .filter(|(_, takes)| *takes == Some(mutability))
            .map(|_| self.shallow(&owner))
    }

    /// A method of `owner`, with its receiver as the first argument.
    pub fn library_method(&mut self, owner: &Ty, mut call: Call) -> Checked<Expr> {
        let Some((family, takes)) = self.entry(owner, &call.name) else {
            self.refuse_unmodelled(owner, &call)?;
            return self.unknown_associated(owner, call);
        };
        self.import_trait(&call);
        let this = self.argument(
            &mut call,
            &takes.map_or(owner.clone(), |it| Ty::reference(it, owner.clone())),
        )?;
        let parts: Vec<_> = owner.children().into_iter().cloned().collect();
        let value = match family {
            Family::Option => self.option_method(this, &parts[0], &mut call),
            Family::Result => self.result_method(this, owner, &parts, &mut call),
            Family::Ordering => integer::ordering_method(this, &call),
            Family::Bool => self.bool_method(this, &mut call),
            Family::Integer => self.integer_method(this, &mut call),
            Family::Ordered => self.ordered_method(this, &mut call),
            Family::Copied => Ok(self.copy_of(this, owner, call.loc)),
            Family::Raw | Family::NonNull | Family::Reference => {
                self.pointer_method(this, owner, &parts[0], &call)
            }
            Family::Arena => self.arena_method(this, &parts[0], &mut call),
            Family::Map => self.map_method(this, &parts[0], &parts[1], &mut call),
            Family::MaybeUninit => self.uninit_method(this, &parts[0], &mut call),
        }?;
        call.end().map(|()| value.at(call.loc))
    }

    /// `Type::name(..)`, where no annotated function has that name.
    pub fn library_associated(&mut self, owner: &Ty, mut call: Call) -> Checked<Expr> {
        let owner = self.shallow(owner);
        let value = match (&owner, call.name.as_str()) {
            (_, "default") if let Some(value) = self.builtin_default(&owner, call.loc) => value,
            (Ty::Int(_), "from") => self.integer_from(&owner, &mut call)?,
            (Ty::Box(inner), "new" | "into_raw" | "leak" | "from_raw") => {
                self.box_function(inner, &mut call)?
            }
            (Ty::NonNull(node), "new" | "new_unchecked" | "from" | "from_ref" | "from_mut") => {
                self.non_null_function(node, &mut call)?
            }
            (Ty::MaybeUninit(inner), "new" | "uninit" | "zeroed") => {
                let value =
                    (call.name == "new").then(|| self.argument(&mut call, inner)).transpose()?;
                Expr::builtin(
                    owner.clone(),
                    call.loc,
                    Builtin::MaybeUninit,
                    value.into_iter().collect(),
                )
            }
            (_, "new")
                if self.is_in(Family::Arena, &owner, "new")
                    || self.is_in(Family::Map, &owner, "new") =>
            {
                self.empty_collection(&owner, call.loc)
            }
            (_, "with_hasher") if self.is_in(Family::Map, &owner, "new") => {
                let hasher = self.operand(call.next()?, None)?;
                let kept = Expr::builtin(Ty::UNIT, call.loc, Builtin::KeepHasher, vec![hasher]);
                self.with([kept], call.loc, |this, _| Ok(this.empty_collection(&owner, call.loc)))?
            }
            _ => return self.library_method(&owner, call),
        };
        self.import_trait(&call);
        call.end().map(|()| value.at(call.loc))
    }

    /// A free function of the standard library. `written` is its path at `loc`.
    pub fn library_function(
        &mut self,
        path: &str,
        written: Route,
        loc: Loc,
        mut call: Call,
    ) -> Checked<Expr> {
        let (mut written, mut route) = (written, Route::core(path));
        let subject = call.turbofish.first().cloned().unwrap_or_else(|| self.fresh());
        let value = match path {
            "mem::replace" | "mem::swap" | "mem::take" | "mem::forget" | "mem::drop" => {
                self.mem_function(&subject, &mut call, path)?
            }
            "ptr::null" | "ptr::null_mut" | "ptr::eq" | "ptr::from_ref" | "ptr::from_mut" => {
                self.ptr_function(&subject, &mut call, path)?
            }
            "cmp::min" | "cmp::max" => {
                call.name = path["cmp::".len()..].to_owned();
                let first = self.argument(&mut call, &subject)?;
                if !self.is_in(Family::Ordered, &subject, "") {
                    call.args.push_front(Argument::Checked(first.into()));
                    return self.unknown_call(
                        path,
                        Some((vec![subject.clone(); 2], subject)),
                        call,
                    );
                }
                self.ordered_method(first, &mut call)?
            }
            "default::Default::default"
                if let (Some(user), Some(own)) = (written.parent(), route.parent()) =>
            {
                (written, route) = (user, own);
                let ty = call.hint.clone().unwrap_or(subject);
                self.default_value(&ty, call.loc)?
            }
            "hint::unreachable_unchecked" => {
                Expr::unreachable(call.loc, "this `unreachable_unchecked` may be reached")
            }
            "process::abort" => Expr::panic(call.loc, "this `abort` may be reached", Vec::new()),
            "process::exit" => {
                let code = self.argument(&mut call, &self.int("i32"))?;
                Expr::panic(call.loc, "this `exit` may be reached", vec![code])
            }
            "mem::size_of" | "mem::align_of" => {
                return self.unknown_call(path, Some((Vec::new(), self.int("usize"))), call);
            }
            _ if [
                "alloc::",
                "hint::assert",
                "intrinsics::",
                "mem::",
                "panic::",
                "ptr::",
                "slice::",
            ]
            .iter()
            .any(|it| path.starts_with(it)) =>
            {
                let help = format!("use assignments, `mem::replace` and `Box`, or {MOVE_IT_OUT}");
                return refuse(call.loc, format!("`{path}` is not supported"), help);
            }
            _ => return self.unknown_call(path, None, call),
        };
        self.named(loc, written, route);
        call.end().map(|()| value.at(call.loc))
    }

    fn entry(&self, owner: &Ty, name: &str) -> Option<(Family, Option<Mutability>)> {
        let mut entries = METHODS.into_iter();
        let found = entries.find(|(family, _, names)| {
            names.split(' ').any(|it| it == name) && self.is_in(*family, owner, name)
        });
        found.map(|(family, takes, _)| (family, takes))
    }

    fn is_in(&self, family: Family, ty: &Ty, method: &str) -> bool {
        // A new collection is modelled until its contents show otherwise.
        let is_undecided = |arguments: &[Ty]| matches!(arguments.first(), Some(Ty::Infer(_)));
        match (family, self.shallow(ty)) {
            (Family::Option, Ty::Adt(AdtId::OPTION, _))
            | (Family::Result, Ty::Adt(AdtId::RESULT, _))
            | (Family::Ordering, Ty::Adt(AdtId::ORDERING, _))
            | (Family::Bool, Ty::Bool)
            | (Family::Raw, Ty::Raw(..))
            | (Family::NonNull, Ty::NonNull(_))
            | (Family::Arena, Ty::Arena(_))
            | (Family::Map, Ty::HashMap(..))
            | (Family::MaybeUninit, Ty::MaybeUninit(_)) => true,
            (Family::Ordered, Ty::Param(index)) => self.scope.generics[index as usize].ord,
            (Family::Integer | Family::Ordered, _) => self.is_integer(ty),
            (Family::Copied, Ty::Ref(..)) => false,
            // Without its arguments, a type cannot be asked whether it has a `clone` of its own.
            (Family::Copied, Ty::Adt(id, arguments))
                if !id.is_builtin() && !arguments.is_empty() =>
            {
                false
            }
            (Family::Copied, ty) => self.clones_by_copy(&ty),
            (Family::Reference, Ty::Ref(_, target)) => self.program.is_node(&self.shallow(&target)),
            (Family::Arena, Ty::Opaque(name, it)) => {
                name == "Vec" && is_undecided(&it) && !method.starts_with("get")
            }
            (Family::Map, Ty::Opaque(name, it)) => name == "HashMap" && is_undecided(&it),
            _ => false,
        }
    }

    /// A derived `Clone` clones each field, so those must be copies too.
    fn clones_by_copy(&self, ty: &Ty) -> bool {
        match self.shallow(ty) {
            Ty::Bool
            | Ty::Marker
            | Ty::Raw(..)
            | Ty::NonNull(_)
            | Ty::Ref(Mutability::Shared, _) => true,
            Ty::Tuple(types) => types.iter().all(|ty| self.clones_by_copy(ty)),
            Ty::Adt(id, arguments) => {
                let adt = self.program.adt(id);
                let is_plain = adt.role == ids_syntax::ast::Role::Plain
                    && self.program.has_derived_clone(id)
                    && adt.derives.copy;
                is_plain
                    && adt
                        .fields()
                        .all(|field| self.clones_by_copy(&field.ty.substitute(&arguments)))
            }
            other => self.is_integer(&other),
        }
    }

    /// The value behind a reference, which is no place any more.
    fn copy_of(&mut self, reference: Expr, owner: &Ty, loc: Loc) -> Expr {
        if let Ty::Adt(id, _) = owner
            && !id.is_builtin()
        {
            let (owner, route) =
                (self.program.type_route(self.scope, *id), Route::core("clone::Clone"));
            self.facts.push(Fact::Unhidden { loc, owner, route, name: "clone".into() });
        }
        let value = self.referent(reference);
        Expr::new(value.ty.clone(), loc, ExprKind::Block(None, value.into_block()))
    }

    fn import_trait(&mut self, call: &Call) {
        let found = TRAITS.iter().find(|(method, _)| *method == call.name);
        self.facts
            .extend(found.map(|(_, path)| Fact::Trait { loc: call.loc, route: Route::core(path) }));
    }
}

/// What [`METHODS`] lists and no rewriting handles is refused, not guessed.
fn unlisted<T>(call: &Call) -> Checked<T> {
    refuse(call.loc, format!("`{}` is not supported on this type", call.name), "use `match`")
}
