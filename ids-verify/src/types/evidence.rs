//! What typing concluded about the tokens of an item, for rustc to confirm.

use proc_macro2::TokenStream;

use super::tree::{LabelId, LocalId};
use super::{FnId, IntTy, Mutability, Route, Ty};
use crate::source::Loc;

/// One conclusion. A `u32` is the number of a token.
#[derive(Clone, Debug)]
pub enum Fact {
    /// An identifier pattern declares this variable, and names no constant.
    Binding { token: u32, local: LocalId, is_parameter: bool },
    /// A name means this variable.
    Use { token: u32, local: LocalId, ty: Ty },
    /// A format string mentions this variable. `last` is the last token of the macro's arguments.
    Capture { literal: u32, last: u32, name: String, local: LocalId, ty: Ty },
    /// The name of a label, where it is declared or used.
    Label { token: u32, label: LabelId },
    /// The name of a field that has another in the confirm pass.
    Field { token: u32, name: String },
    /// A field's value or pattern that stands without `name:`.
    Unnamed { loc: Loc, name: String },
    /// A tuple struct's value or pattern, whose fields have names in the confirm pass.
    Braces { loc: Loc, parentheses: Loc },
    /// An integer literal has this type.
    Literal { loc: Loc, ty: Ty },
    /// An expression has this type. Unless it is a `guess`, that follows from the other facts.
    Value { loc: Loc, ty: Ty, guess: bool },
    /// A type as it is written is this one.
    Written { loc: Loc, ty: Ty },
    /// The first segments of a path name this type.
    Prefix { loc: Loc, ty: Ty },
    /// A path or macro name means the item at `route`.
    Name { loc: Loc, written: Route, route: Route },
    /// A name in a specification means nothing to rustc, so that it may be found further away.
    Unbound { loc: Loc, name: String, is_type: bool },
    /// A pattern in a specification names no constant.
    Variable { token: u32 },
    /// A receiver has this type, and no method of this name takes it in one of the `absent` ways.
    Method { receiver: Loc, ty: Ty, name: u32, absent: Vec<Adjustment> },
    /// The reference at `loc` is coerced to one whose target it has after `derefs` more steps.
    SameReferent { loc: Loc, mutability: Mutability, derefs: usize },
    /// The value at `loc` has the very type that is due there.
    Uncoerced { loc: Loc },
    /// An integer's type is known where this method is called on it. On `{integer}`, rustc looks
    /// for no inherent method, and takes a trait's.
    KnownInteger { loc: Loc, method: String },
    /// A call relies on this trait being in scope.
    Trait { loc: Loc, route: Route },
    /// This is a `HashMap`, or leads to one, that meets the bounds of the method at `token`.
    Hashes { loc: Loc, token: u32 },
    /// This path names the `HashMap` of std or of hashbrown.
    MapPath { loc: Loc, written: Route },
    /// The first of this pair of types implements `Borrow` of the second, if that is a type parameter.
    Borrows { loc: Loc, ty: Ty },
    /// The generic `impl` of this inherent function applies where this name calls it.
    Inherent { token: u32, callee: FnId },
    /// A call runs this method of a trait: its `impl` applies to `owner`, and nothing hides it.
    Implemented { token: u32, callee: FnId, owner: Ty, route: Route },
    /// The header of the `impl` around an item gives its trait these arguments, as a tuple.
    TraitArguments { written: Vec<TokenStream>, ty: Ty },
    /// A call or an operator runs this function of a trait impl. `generics` is the tuple of its
    /// type arguments, and `arguments` has the place of each argument that is written as one.
    Selected {
        token: u32,
        callee: FnId,
        generics: Ty,
        route: Route,
        by: Selector,
        arguments: Vec<Option<Loc>>,
    },
    /// The `into` of this receiver, or else a `from`, is the standard one between a pair of types.
    Conversion { token: u32, types: Ty, receiver: Option<Loc> },
    /// This `Result`, the operand of a `?`, has the very error type that is returned there.
    SameError { loc: Loc },
    /// An argument has this type, after any coercion.
    Argument { loc: Loc, ty: Ty },
    /// An operand has this type. It may be a place.
    Operand { loc: Loc, ty: Ty },
    /// The same, and the first `derefs` types that it dereferences to have no `Index`.
    Indexed { loc: Loc, ty: Ty, derefs: usize },
    /// A constant argument has this value.
    Constant { loc: Loc, ty: Ty },
    /// A constant parameter has this type.
    ConstantParameter { loc: Loc, name: String, int: IntTy },
    /// No inherent function hides this trait method from `owner::name`.
    Unhidden { loc: Loc, owner: Route, route: Route, name: String },
    /// After `derefs` dereferences, a receiver has the type that an `extern_spec!` declares.
    ForeignMethod { receiver: Loc, derefs: usize, token: u32, proxy: FnId },
    /// This path names an inherent function, as an `extern_spec!` declares.
    ForeignPath { loc: Loc, token: u32, proxy: FnId },
    /// `Self` is this type.
    SelfType { loc: Loc, ty: Ty },
    /// A type parameter has the standard `Ord`, or else `Eq`.
    Bound { loc: Loc, name: String, ord: bool },
    /// A type parameter is `Copy`.
    Copy { loc: Loc, name: String },
    /// The type whose name is at `loc` does not implement `Eq`.
    LacksEq { loc: Loc },
    /// An operand is no integer, so that its operator cannot be a built-in one that overflows.
    Overloaded { loc: Loc },
    /// An `as` between raw pointers keeps their target, lifetimes aside.
    PointerCast { operand: Loc, loc: Loc, target: Ty },
    /// An expression, in case it makes a [`BriefCall`](super::BriefCall) or is an operand of one.
    Expression { loc: Loc, ty: Ty, form: Form },
    /// An expression that is not understood can do no more than this says.
    Unread(Unread),
    /// A macro in the place of a statement expands to nothing.
    EmptyMacro { loc: Loc },
    /// An expression is an `IntoIterator` with these associated types.
    Iterable { loc: Loc, item: Ty, iterator: Option<Ty> },
    /// After `derefs` dereferences, an expression is a `Vec`, a slice or an array.
    Sequence { loc: Loc, derefs: usize },
    /// No inherent function of `owner` hides this method of `Iterator`.
    Provided { token: u32, owner: Ty, method: String },
    /// A parameter of an unread closure has this type, which is not written.
    ClosureParameter { loc: Loc, ty: Ty },
    /// The body of a closure.
    Closure { body: Loc },
    /// Ghost code or a nested item, which is left out, or replaced by `()` if it stands as a value.
    Ghost { loc: Loc, is_value: bool },
}

/// An expression that counts as a call of unannotated code.
#[derive(Clone, Debug)]
pub struct Unread {
    pub loc: Loc,
    pub position: Position,
    pub used: Vec<Used>,
    pub ty: Ty,
    /// All variables that it could see.
    pub in_scope: Vec<LocalId>,
    /// Whether it has a `return`, a `?` or a macro that could hold one.
    pub may_return: bool,
}

/// Where a macro or another expression stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    Value,
    Statement,
    /// Its block has no other statement, so nothing could use what a macro declares.
    OnlyStatement,
}

/// A variable, or a field of one, that an unread expression uses.
#[derive(Clone, Debug)]
pub struct Used {
    pub local: LocalId,
    pub name: String,
    /// As it is called in the confirm pass.
    pub field: Option<String>,
    pub ty: Ty,
    /// Where it is written in the expression.
    pub places: Vec<Loc>,
    pub is_written: bool,
    /// Whether Rust lets no code change it, so that there is nothing to confirm.
    pub is_frozen: bool,
}

/// Whether an expression can hand its operands to other code.
#[derive(Clone, Debug)]
pub enum Form {
    /// It cannot.
    Value,
    /// It is just one call, whose arguments stand at these places.
    Call(Vec<Loc>),
    /// An operator, a macro, or a call of the standard library that is rewritten.
    Operation,
}

/// How a call names the function of a trait, and so how rustc finds the impl.
#[derive(Clone, Copy, Debug)]
pub enum Selector {
    /// The path at this place: `Type::name`, `Trait::name` or `<Type as Trait>::name`.
    Path(Loc),
    /// `receiver.name(..)`.
    Method,
    /// The same, where `Type::name` is an inherent method that takes its receiver in another way:
    /// with this borrow, as the first of so many parameters.
    BesideInherent { borrow: Option<Mutability>, parameters: usize },
    /// An operator, which stands for a function of one standard trait.
    Operator,
}

/// One of the forms in which rustc offers a receiver to methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Adjustment {
    pub derefs: usize,
    pub borrow: Option<Mutability>,
}

impl Fact {
    /// The place of the unread expression that it is about.
    pub fn unread_place(&self) -> Option<Loc> {
        match self {
            Fact::Unread(Unread { loc, .. }) | Fact::EmptyMacro { loc } => Some(*loc),
            _ => None,
        }
    }

    pub(crate) fn types_mut(&mut self) -> Vec<&mut Ty> {
        match self {
            Fact::Unread(Unread { used, ty, .. }) => {
                used.iter_mut().map(|it| &mut it.ty).chain([ty]).collect()
            }
            Fact::Iterable { item, iterator, .. } => [item].into_iter().chain(iterator).collect(),
            Fact::Use { ty, .. }
            | Fact::Provided { owner: ty, .. }
            | Fact::ClosureParameter { ty, .. }
            | Fact::Capture { ty, .. }
            | Fact::Borrows { ty, .. }
            | Fact::Expression { ty, .. }
            | Fact::Literal { ty, .. }
            | Fact::Value { ty, .. }
            | Fact::Written { ty, .. }
            | Fact::Prefix { ty, .. }
            | Fact::Method { ty, .. }
            | Fact::PointerCast { target: ty, .. }
            | Fact::Implemented { owner: ty, .. }
            | Fact::TraitArguments { ty, .. }
            | Fact::Selected { generics: ty, .. }
            | Fact::Conversion { types: ty, .. }
            | Fact::Argument { ty, .. }
            | Fact::Operand { ty, .. }
            | Fact::Indexed { ty, .. }
            | Fact::Constant { ty, .. }
            | Fact::SelfType { ty, .. } => vec![ty],
            Fact::Binding { .. }
            | Fact::Sequence { .. }
            | Fact::Label { .. }
            | Fact::Field { .. }
            | Fact::Unnamed { .. }
            | Fact::Braces { .. }
            | Fact::Name { .. }
            | Fact::Unbound { .. }
            | Fact::Variable { .. }
            | Fact::KnownInteger { .. }
            | Fact::Uncoerced { .. }
            | Fact::SameReferent { .. }
            | Fact::Trait { .. }
            | Fact::ForeignMethod { .. }
            | Fact::ForeignPath { .. }
            | Fact::Hashes { .. }
            | Fact::MapPath { .. }
            | Fact::Inherent { .. }
            | Fact::Unhidden { .. }
            | Fact::Bound { .. }
            | Fact::Copy { .. }
            | Fact::ConstantParameter { .. }
            | Fact::LacksEq { .. }
            | Fact::Overloaded { .. }
            | Fact::SameError { .. }
            | Fact::Closure { .. }
            | Fact::EmptyMacro { .. }
            | Fact::Ghost { .. } => Vec::new(),
        }
    }
}

/// Whether a confirmation can write this type out, as far as the type is known.
pub(super) fn is_spellable(ty: &Ty) -> bool {
    let is_unspellable = |part: &Ty| match part {
        Ty::Opaque(name, _) => !["String", "Vec", "array"].contains(&name.as_str()),
        Ty::Adt(id, _) => id.is_over_slots(),
        other => matches!(other, Ty::Const(None) | Ty::HashMap(..) | Ty::Marker | Ty::Never),
    };
    ["char", "f64", "str"].iter().any(|it| *ty.without_references() == Ty::opaque(it))
        || !ty.contains(&is_unspellable)
}
