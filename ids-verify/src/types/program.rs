//! The annotated items of all crates in a run.

use ids_syntax::ast;

use super::tree::{Body, Expr};
use super::{Ty, TypeParam};
use crate::source::Loc;
use crate::verdict::Refusal;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AdtId(pub u32);

impl AdtId {
    /// `None`, `Some`.
    pub const OPTION: AdtId = AdtId(0);
    /// `Less`, `Equal`, `Greater`.
    pub const ORDERING: AdtId = AdtId(1);
    /// `Ok`, `Err`.
    pub const RESULT: AdtId = AdtId(2);

    pub fn is_builtin(self) -> bool {
        self <= AdtId::RESULT
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FnId(pub u32);

#[derive(Default)]
pub struct Program {
    pub adts: Vec<Adt>,
    /// Real and ghost functions.
    pub functions: Vec<Function>,
    pub spec_fns: Vec<SpecFn>,
}

/// Where an item stands, for resolving the names in its specifications.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    pub unit: usize,
    /// Starts with the crate's name.
    pub module: Vec<String>,
    /// Those of the `impl` first.
    pub generics: Vec<TypeParam>,
    pub self_ty: Option<Ty>,
}

pub struct Adt {
    pub name: String,
    /// The name in results: `my_crate::deque::Node`.
    pub path: String,
    /// The place of its name.
    pub loc: Loc,
    pub scope: Scope,
    pub role: ast::Role,
    /// Whether it is a node that lives in arenas, not behind pointers. The element type of an
    /// `#[arena]` field is one, whatever its own attributes say.
    pub in_arena: bool,
    pub is_enum: bool,
    pub variants: Vec<Variant>,
    /// The ghost fields of all variants.
    pub ghost_fields: Vec<Field>,
    pub lc: Vec<ast::Clause>,
    pub invariants: Vec<ast::Clause>,
    pub owns: Vec<syn::Expr>,
    pub derives: Derives,
    pub drop: DropImpl,
    /// Why nothing that uses this type can be verified.
    pub refusal: Option<Refusal>,
}

/// The standard derives on a type.
#[derive(Clone, Copy, Debug, Default)]
pub struct Derives {
    pub partial_eq: bool,
    pub clone: bool,
    pub copy: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DropImpl {
    None,
    /// Its generics are those of the type, in the same order.
    Annotated(FnId),
    Unannotated,
}

pub struct Variant {
    pub name: String,
    /// The real fields.
    pub fields: Vec<Field>,
}

pub struct Field {
    /// A number for a tuple field.
    pub name: String,
    pub loc: Loc,
    pub ty: Ty,
    pub ghost: Option<ast::Ghost>,
    pub payload: bool,
    pub arena: bool,
    pub link: Option<ast::Link>,
    pub impact: Option<ast::Impact>,
}

pub struct Function {
    pub name: String,
    /// The name in results, without generics and traits: `my_crate::deque::Deque::pop_front`.
    pub path: String,
    /// The place of its name.
    pub loc: Loc,
    /// From its visibility or signature to its closing brace.
    pub extent: Loc,
    pub scope: Scope,
    pub is_ghost: bool,
    pub is_unsafe: bool,
    /// Plain `pub`, or a method of a trait impl.
    pub is_public: bool,
    /// Whether it is a method of a trait impl.
    pub in_trait: bool,
    /// Whether it is `Drop::drop`.
    pub is_drop: bool,
    /// The contract, the mode, and the body as written.
    pub syntax: ast::Function,
    pub signature: Result<Signature, Refusal>,
    /// `None` for a ghost or trusted function, and where the signature is refused.
    pub body: Option<Result<Body, Refusal>>,
}

pub struct Signature {
    /// The receiver is the first, named `self`.
    pub params: Vec<Param>,
    pub ghost_params: Vec<Param>,
    pub result: Ty,
}

pub struct Param {
    /// `None` unless its pattern is one name.
    pub name: Option<String>,
    pub loc: Loc,
    pub ty: Ty,
}

pub struct SpecFn {
    pub name: String,
    pub loc: Loc,
    pub scope: Scope,
    pub syntax: ast::SpecFn,
    pub signature: Result<Signature, Refusal>,
}

/// Lookups for specifications, which `lower` reads as syntax.
impl Program {
    pub fn adt(&self, id: AdtId) -> &Adt {
        &self.adts[id.0 as usize]
    }

    pub fn function(&self, id: FnId) -> &Function {
        &self.functions[id.0 as usize]
    }

    /// A type in ghost code, where `Int`, `Real`, `Ptr` and `Set` are known.
    pub fn ghost_type(&self, _scope: &Scope, _ty: &syn::Type) -> Result<Ty, Refusal> {
        todo!()
    }

    /// The value of an `#[intrinsic]` constant, or of one like `usize::MAX`.
    pub fn constant(&self, _scope: &Scope, _path: &syn::Path) -> Option<Result<Expr, Refusal>> {
        todo!()
    }

    /// The struct or enum variant that a path names: `Some`, `Color::Red`, `Self::Vacant`, `Id`.
    pub fn variant(&self, _scope: &Scope, _path: &syn::Path) -> Option<(AdtId, usize)> {
        todo!()
    }

    pub fn ghost_function(&self, _scope: &Scope, _path: &syn::Path) -> Option<FnId> {
        todo!()
    }

    /// An index into `spec_fns`.
    pub fn spec_fn(&self, _scope: &Scope, _path: &syn::Path) -> Option<usize> {
        todo!()
    }

    /// A type as the user would write it.
    pub fn display(&self, _scope: &Scope, _ty: &Ty) -> String {
        todo!()
    }
}
