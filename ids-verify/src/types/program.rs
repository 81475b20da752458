//! The annotated items of all crates in a run.

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet};

use ids_syntax::ast;

use super::constant::Constant;
use super::evidence::Fact;
use super::foreign::Foreign;
use super::index::{Def, Index, Visibility};
use super::tree::Body;
use super::{Ty, TypeParam, spec};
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
    /// A struct whose one field is never dropped: see `check/manual.rs`.
    pub const MANUALLY_DROP: AdtId = AdtId(3);

    pub fn is_builtin(self) -> bool {
        self <= AdtId::MANUALLY_DROP || self.is_over_slots()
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
    pub(crate) constants: Vec<Constant>,
    pub(super) index: Index,
    pub(super) init: super::init::Initialisation,
    /// The functions that only hand a key on to that key's own `hash`, `eq` or `borrow`.
    pub(super) forwarders: BTreeMap<FnId, super::forwarders::Forwarder>,
    pub(super) blocks: super::nested::Blocks,
    /// What the paths in specifications were taken for, by their first and last tokens.
    pub(super) mentioned: RefCell<BTreeMap<(u32, u32), Fact>>,
    /// See [`Program::declared_types`].
    pub(super) declared: OnceCell<Vec<Ty>>,
}

/// Where an item stands, for resolving the names in its specifications.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    pub unit: usize,
    /// Starts with the crate's name.
    pub module: Vec<String>,
    /// The block with the items of the function's own body, if it has any.
    pub(super) block: Option<super::index::ModuleId>,
    /// Those of the `impl` first.
    pub generics: Vec<TypeParam>,
    pub self_ty: Option<Ty>,
    /// The associated types of the trait impl around it.
    pub associated: Vec<(String, Ty)>,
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
    /// Whether it is recursive through `Box`. Its values are then plain, whatever its attributes say.
    pub is_boxed: bool,
    /// Also set for a union, which has a variant for each field.
    pub is_enum: bool,
    pub is_union: bool,
    pub variants: Vec<Variant>,
    /// The ghost fields of all variants.
    pub ghost_fields: Vec<Field>,
    pub lc: Vec<spec::Clause>,
    pub invariants: Vec<spec::Clause>,
    pub owns: Vec<spec::Expr>,
    /// What makes it a borrower.
    pub lender: Option<super::Lender>,
    pub derives: Derives,
    pub drop: DropImpl,
    /// Why nothing that uses this type can be verified.
    pub refusal: Option<Refusal>,
    /// `None` for a built-in type.
    pub(crate) syntax: Option<ast::Data>,
    pub(crate) evidence: Vec<Fact>,
}

/// The standard derives on a type.
#[derive(Clone, Copy, Debug, Default)]
pub struct Derives {
    pub partial_eq: bool,
    pub clone: bool,
    pub copy: bool,
    pub default: bool,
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
    /// The real fields, and then a borrower's ghost lender.
    pub fields: Vec<Field>,
}

pub struct Field {
    /// A number for a tuple field.
    pub name: String,
    pub loc: Loc,
    pub ty: Ty,
    pub ghost: Option<spec::Ghost>,
    pub payload: bool,
    /// Whether it is a `MaybeUninit` whose state is tracked, and whose contents are a payload.
    pub holds_payload: bool,
    pub arena: bool,
    pub link: Option<spec::Link>,
    pub impact: Option<spec::Impact>,
    pub(super) visibility: Visibility,
    /// Its name in the confirm pass, if that is another.
    pub(super) guarded_name: Option<String>,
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
    /// The names of all functions of its `impl` block, if the source files show them for certain.
    pub(super) siblings: Option<Vec<String>>,
    /// Whether it is `Drop::drop`.
    pub is_drop: bool,
    /// The contract, the mode, and the body as written.
    pub syntax: ast::Function,
    pub(super) spec: OnceCell<spec::FunctionSpec>,
    pub signature: Result<Signature, Refusal>,
    /// `None` for a ghost or trusted function, and where the signature is refused.
    pub body: Option<Result<Body, Refusal>>,
    /// How many of `scope.generics` belong to the `impl`.
    pub(crate) outer_generics: usize,
    /// Whether the `impl` has bounds that its type has not, so that it may not apply.
    pub(super) is_bounded: bool,
    /// Its `impl`, if that has type parameters or a `where` clause.
    pub(crate) generic_impl: Option<GenericImpl>,
    pub(super) impl_syntax: Option<ImplSyntax>,
    pub(super) implements: Option<Implemented>,
    /// The function of another crate that it stands for, if it comes from an `extern_spec!`.
    pub(crate) foreign: Option<Foreign>,
    pub(crate) evidence: Vec<Fact>,
}

/// The header of an `impl` block that may apply to only some of the types that it fits.
#[derive(Clone)]
pub(crate) struct GenericImpl {
    pub generics: syn::Generics,
    pub self_ty: syn::Type,
    /// Whether the type is an annotated one of the same crate.
    pub is_local: bool,
}

/// The parts of an `impl` block that give the lifetimes in its functions their meaning.
pub(super) struct ImplSyntax {
    pub generics: syn::Generics,
    pub self_ty: syn::Type,
    pub trait_path: Option<syn::Path>,
    pub associated: Vec<syn::ImplItemType>,
}

/// The trait that a method belongs to.
#[derive(Clone)]
pub(super) struct Implemented {
    pub def: Def,
    /// Those that the header writes. `None` unless they are types that rustc can be asked about.
    pub arguments: Option<Vec<Ty>>,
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
    /// `None` if it is uninterpreted.
    pub body: Option<spec::Block>,
    pub signature: Result<Signature, Refusal>,
}

impl Program {
    pub fn adt(&self, id: AdtId) -> &Adt {
        &self.adts[id.0 as usize]
    }

    pub fn function(&self, id: FnId) -> &Function {
        &self.functions[id.0 as usize]
    }

    pub fn is_node(&self, ty: &Ty) -> bool {
        matches!(ty, Ty::Adt(id, _) if self.role(*id) == ast::Role::Node)
    }

    /// Whether `test` holds of a type, of one that is written inside it, or of a field's type.
    pub(crate) fn mentions(&self, ty: &Ty, test: &impl Fn(&Ty) -> bool) -> bool {
        let (mut pending, mut seen) = (vec![ty], BTreeSet::new());
        while let Some(ty) = pending.pop() {
            if test(ty) {
                return true;
            }
            pending.extend(ty.children());
            if let Ty::Adt(id, _) = ty
                && seen.insert(*id)
            {
                pending.extend(self.adt(*id).fields().map(|field| &field.ty));
            }
        }
        false
    }
}

impl Function {
    /// Whether the expression at `loc` is one that the verifier does not read.
    pub(crate) fn is_unread(&self, loc: Loc) -> bool {
        self.evidence.iter().any(|fact| matches!(fact, Fact::Unread(it) if it.loc == loc))
    }

    /// The arguments that the header of its `impl` gives to its trait.
    pub(crate) fn trait_arguments(&self) -> &[Ty] {
        self.implements.as_ref().and_then(|it| it.arguments.as_deref()).unwrap_or_default()
    }

    /// Whether it is a method of a trait that the source files do not declare, such as `Debug`.
    pub fn is_in_foreign_trait(&self) -> bool {
        self.implements.as_ref().is_some_and(|it| !matches!(it.def, Def::Trait(..)))
    }
}

impl Adt {
    /// The real fields of all variants.
    pub fn fields(&self) -> impl Iterator<Item = &Field> + Clone {
        self.variants.iter().flat_map(|variant| &variant.fields)
    }
}
