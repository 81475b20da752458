//! Annotated items, after parsing.
//!
//! A specification is a [`syn::Expr`] in which `==>` stands as [`syn::BinOp::ShrAssign`]: that
//! operator is also the weakest, also right-associative, and as long, so spans stay right. The
//! replacement reaches into nested groups and macro arguments. Nested ghost statements and loop
//! attributes get theirs when [`crate::parse`] is asked for them.

#![allow(clippy::large_enum_variant, reason = "there is one value for each annotated item")]

use proc_macro2::Span;
use syn::{Expr, Ident};

/// An item under `#[intrinsic]`.
#[derive(Clone)]
pub enum Intrinsic {
    Data(Data),
    Alias(syn::ItemType),
    Const(syn::ItemConst),
}

/// A struct or an enum.
#[derive(Clone)]
pub struct Data {
    pub vis: syn::Visibility,
    pub ident: Ident,
    pub generics: syn::Generics,
    pub is_enum: bool,
    /// A union has one variant with all its fields, as a struct has.
    pub is_union: bool,
    pub role: Role,
    pub derives: Vec<syn::Path>,
    /// Whether it has `#[repr(transparent)]`.
    pub is_transparent: bool,
    /// The written `#[lc]` clauses. Those of ghost fields are not among them.
    pub lc: Vec<Clause>,
    pub invariants: Vec<Clause>,
    pub owns: Vec<Expr>,
    /// A struct has one variant, of its own name.
    pub variants: Vec<Variant>,
    /// Attributes of the type or its parts that are not known to be inert. The verifier must
    /// refuse a type that has any.
    pub foreign_attributes: Vec<syn::Attribute>,
}

impl Data {
    /// Whether the checking build makes the tracked fields read-only outside `#[fwyb]`.
    ///
    /// Enums and structs without a tracked field cannot be guarded. The verifier must refuse an
    /// owner that is not guarded, and a node that is not guarded unless it lives in an arena.
    pub fn is_guarded(&self) -> bool {
        self.role != Role::Plain && !self.is_enum && self.fields().any(Field::is_tracked)
            || self.is_key_pointer()
    }

    /// Whether it is a map's key that points into a node: `struct KeyRef<K> { #[link] k: *const K }`.
    pub fn is_key_pointer(&self) -> bool {
        let (fields, params) =
            (Vec::from_iter(self.fields()), Vec::from_iter(&self.generics.params));
        let ([field], [syn::GenericParam::Type(param)]) = (&fields[..], &params[..]) else {
            return false;
        };
        let is_key = |ty: &syn::Type| matches!(ty, syn::Type::Path(it) if it.qself.is_none() && it.path.is_ident(&param.ident));
        !self.is_enum
            && field.link.is_some()
            && matches!(&field.ty, syn::Type::Ptr(pointer) if is_key(&pointer.elem))
    }

    /// The fields of all variants.
    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.variants.iter().flat_map(|variant| &variant.fields)
    }

    /// The name that a real field has in the confirm pass. Only the tracked fields of a guarded
    /// struct change theirs: a named `#[payload]` field keeps its name, so that it stays ordinary
    /// Rust. A guarded tuple struct becomes a struct with named fields, payloads included.
    pub fn guarded_member(&self, field: &Field) -> syn::Member {
        let (name, span) = match &field.member {
            syn::Member::Named(name) if field.is_tracked() => (name.to_string(), name.span()),
            syn::Member::Named(_) => return field.member.clone(),
            syn::Member::Unnamed(index) => (index.index.to_string(), index.span),
        };
        if self.is_guarded() {
            Ident::new(&crate::guarded_field_name(&name), span).into()
        } else {
            field.member.clone()
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Node,
    Owner,
    Plain,
}

/// `name: E` or `group::name: E`.
#[derive(Clone)]
pub struct Clause {
    pub group: Option<Ident>,
    pub name: Ident,
    pub expr: Expr,
}

#[derive(Clone)]
pub struct Variant {
    pub ident: Ident,
    pub discriminant: Option<Expr>,
    /// Real and ghost fields, as declared.
    pub fields: Vec<Field>,
}

#[derive(Clone)]
pub struct Field {
    pub vis: syn::Visibility,
    pub member: syn::Member,
    pub ty: syn::Type,
    pub ghost: Option<Ghost>,
    pub payload: bool,
    pub arena: bool,
    pub link: Option<Link>,
    pub impact: Option<Impact>,
}

impl Field {
    /// Whether the field, in a node or an owner, is real and no payload.
    pub fn is_tracked(&self) -> bool {
        self.ghost.is_none() && !self.payload
    }
}

#[derive(Clone)]
pub struct Ghost {
    pub group: Option<Ident>,
    pub kind: GhostKind,
}

#[derive(Clone)]
pub enum GhostKind {
    Plain,
    Defined(Expr),
    Inverse(Vec<LinkName>),
}

/// `next`, or one link of an array or a tuple: `next[0]`, `links.1`.
#[derive(Clone)]
pub struct LinkName {
    pub field: Ident,
    /// What follows the field, such as `[0]`.
    pub part: String,
}

/// `#[link]`, perhaps with `nil = C` and `index = |stored| E`.
#[derive(Clone, Default)]
pub struct Link {
    pub nil: Option<Expr>,
    /// A closure from the stored integer to the index of the slot.
    pub index: Option<Expr>,
}

#[derive(Clone)]
pub struct Impact {
    pub span: Span,
    pub terms: Vec<Expr>,
}

/// An item under `#[fwyb]`.
#[derive(Clone)]
pub enum Fwyb {
    /// A free function, or a method whose `impl` header the macro cannot see.
    Function(Function),
    /// `header` has no items. `methods` has every function of the block, in order.
    Impl { header: syn::ItemImpl, methods: Vec<Function> },
}

/// A real function, or a ghost function of an item-level `ghost!`.
#[derive(Clone)]
pub struct Function {
    pub vis: syn::Visibility,
    /// The real signature. A ghost function has all its parameters here.
    pub sig: syn::Signature,
    /// The trailing `#[ghost] name: Type` parameters. A call passes `ghost!(E)` for each.
    pub ghost_params: Vec<(Ident, syn::Type)>,
    pub mode: Mode,
    pub contract: Contract,
    /// As written, with ghost statements, ghost arguments and loop attributes in place.
    pub body: syn::Block,
    /// Attributes of the function, its parameters or its `impl` block that are not known to be
    /// inert. The verifier must refuse a function that has any. Attributes inside the body stay
    /// there: see [`crate::parse::is_inert`].
    pub foreign_attributes: Vec<syn::Attribute>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mode {
    pub inline: bool,
    pub transparent: bool,
    pub open: bool,
    pub may_panic: bool,
    pub trusted: bool,
}

impl Mode {
    /// Whether the proof of a caller runs the body, and uses no contract.
    pub fn is_expanded(self) -> bool {
        self.inline || self.transparent
    }
}

#[derive(Clone, Default)]
pub struct Contract {
    pub requires: Vec<Expr>,
    pub ensures: Vec<Expr>,
    pub modifies: Vec<Expr>,
    /// It panics exactly if one of these holds on entry. They imply [`Mode::may_panic`].
    pub panics: Vec<Expr>,
    pub decreases: Option<Expr>,
}

/// The annotations of a loop.
#[derive(Clone, Default)]
pub struct LoopSpec {
    pub invariants: Vec<Expr>,
    pub decreases: Option<Expr>,
}

/// One of the macros that `#[fwyb]` erases.
#[derive(Clone)]
pub enum GhostStmt {
    /// `ghost! { .. }`. Loop attributes and the other ghost macros stay in place inside it.
    Block(Vec<syn::Stmt>),
    /// `except` names clauses or groups.
    Fix {
        nodes: Vec<Expr>,
        except: Vec<Ident>,
    },
    AssertLc {
        nodes: Vec<Expr>,
        except: Vec<Ident>,
    },
    InferLc(Vec<Expr>),
    Check(Expr),
    Assume(Expr),
}

/// A function of `spec!`.
#[derive(Clone)]
pub struct SpecFn {
    pub vis: syn::Visibility,
    pub sig: syn::Signature,
    /// `let`s, then an expression. Without a body, the function is uninterpreted.
    pub body: Option<syn::Block>,
}

/// One function of an `extern_spec!`.
#[derive(Clone)]
pub struct Foreign {
    pub target: Target,
    /// A trusted free function with the contract. The generics of the `impl` come first.
    pub proxy: Function,
}

/// A function of another crate.
#[derive(Clone)]
pub enum Target {
    /// By its absolute path.
    Free(syn::Path),
    /// `header` has no items.
    Inherent { header: syn::ItemImpl, name: Ident },
}
