//! Annotated items, after parsing.
//!
//! A specification is a [`syn::Expr`] in which `==>` stands as [`syn::BinOp::ShrAssign`]: that
//! operator is also the weakest, also right-associative, and as long, so spans stay right. The
//! replacement reaches into nested groups and macro arguments.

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
    pub role: Role,
    pub derives: Vec<syn::Path>,
    /// The written `#[lc]` clauses. Those of ghost fields are not among them.
    pub lc: Vec<Clause>,
    pub invariants: Vec<Clause>,
    pub owns: Vec<Expr>,
    /// A struct has one variant, of its own name.
    pub variants: Vec<Variant>,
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

#[derive(Clone)]
pub struct Ghost {
    pub group: Option<Ident>,
    pub kind: GhostKind,
}

#[derive(Clone)]
pub enum GhostKind {
    Plain,
    Defined(Expr),
    Inverse(Vec<Ident>),
}

/// `#[link]` or `#[link(nil = C)]`.
#[derive(Clone)]
pub struct Link {
    pub nil: Option<Expr>,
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
    /// `header` has no items.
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
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mode {
    pub inline: bool,
    pub open: bool,
    pub may_panic: bool,
    pub trusted: bool,
}

#[derive(Clone, Default)]
pub struct Contract {
    pub requires: Vec<Expr>,
    pub ensures: Vec<Expr>,
    pub modifies: Vec<Expr>,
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

/// An abbreviation of `spec!`.
#[derive(Clone)]
pub struct SpecFn {
    pub sig: syn::Signature,
    /// `let`s, then an expression.
    pub body: syn::Block,
}
