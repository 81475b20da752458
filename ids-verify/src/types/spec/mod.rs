//! Specifications and ghost code as a small tree, which is all that the rules see of them.
//!
//! The tree is not typed, and its names are resolved only where they are used, because a
//! specification is typed anew at the type arguments of each use. A form that has no meaning
//! becomes a node too, so that it is refused at each item that evaluates it, and at no other.

mod annotation;
mod convert;
mod name;

pub(super) use annotation::FunctionSpec;
pub use annotation::{Clause, Contract, Ghost, GhostKind, GhostStmt, Impact, Link, LoopSpec};
pub use name::{Path, Type};

use num_bigint::BigInt;

use crate::source::Loc;
use crate::verdict::Refusal;

#[derive(Clone)]
pub struct Expr {
    pub loc: Loc,
    pub kind: ExprKind,
}

#[derive(Clone)]
pub enum ExprKind {
    /// `(e)`, `&e` or `*e`, each of which means `e`.
    Transparent(Box<Expr>),
    Literal(Result<Literal, Refusal>),
    Path(Path),
    /// `<T>::f`, which may be called, but is no value.
    QualifiedPath(Path),
    /// The name is a number for a field of a tuple.
    Field(Box<Expr>, String),
    Index(Box<Expr>, Box<Expr>),
    Unary(UnOp, Box<Expr>),
    Binary(BinOp, Box<Expr>, Box<Expr>),
    Cast(Box<Expr>, Type),
    Tuple(Vec<Expr>),
    /// `from..to`.
    Range(Box<Expr>, Box<Expr>),
    /// `[a, b]`: a link array, or the names after `except =`.
    Array(Vec<Expr>),
    Struct(StructLiteral),
    If(Box<If>),
    /// `let pattern = value`, in a condition.
    Let(Box<Pattern>, Box<Expr>),
    Match(Box<Expr>, Vec<Arm>),
    Block(Block),
    Call(Call),
    MethodCall(MethodCall),
    /// The parameters and the body.
    Closure(Vec<Pattern>, Box<Expr>),
    Macro(Box<Macro>),
    /// `target = value`.
    Assign(Box<Expr>, Box<Expr>),
    /// `target += value`, and the like.
    Update(BinOp, Box<Expr>, Box<Expr>),
    While(Box<While>),
    For(Box<For>),
    Jump(Jump),
    /// Any other form of Rust.
    Unknown,
}

#[derive(Clone)]
pub enum Literal {
    Bool(bool),
    Int(BigInt),
    /// `1.25` has the digits 125, and two places.
    Decimal {
        digits: BigInt,
        places: u32,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum UnOp {
    Not,
    Neg,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BinOp {
    And,
    Or,
    /// `==>`.
    Implies,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    BitAnd,
    BitOr,
    BitXor,
    /// Any other operator of Rust, such as `<<`.
    Unknown,
}

#[derive(Clone)]
pub struct StructLiteral {
    pub path: Path,
    pub fields: Vec<(String, Expr)>,
    /// Whether it ends in `..base`.
    pub has_base: bool,
}

#[derive(Clone)]
pub struct If {
    pub condition: Expr,
    pub then: Block,
    pub otherwise: Option<Expr>,
}

#[derive(Clone)]
pub struct Arm {
    /// With its guard, if it has one.
    pub pattern: Pattern,
    pub body: Expr,
}

#[derive(Clone)]
pub struct Call {
    pub callee: Box<Expr>,
    pub args: Vec<Expr>,
}

#[derive(Clone)]
pub struct MethodCall {
    pub receiver: Box<Expr>,
    pub method: String,
    pub method_loc: Loc,
    pub args: Vec<Expr>,
}

#[derive(Clone)]
pub enum Macro {
    /// `set![a, b]`.
    Set(Vec<Expr>),
    /// `seq![a, b]`.
    Seq(Vec<Expr>),
    /// `map![k => v]`, with its keys and values in turn.
    Map(Vec<Expr>),
    /// `matches!(scrutinee, pattern if guard)`.
    Matches {
        scrutinee: Expr,
        pattern: Pattern,
        guard: Option<Box<Expr>>,
    },
    /// `fix!`, `check!` and the like, inside ghost code.
    Statement(Result<GhostStmt, Refusal>),
    /// One of these whose arguments do not parse.
    Malformed(Refusal),
    Unknown,
}

#[derive(Clone)]
pub struct While {
    /// From `while` to the end of the condition.
    pub head: Loc,
    pub spec: Result<LoopSpec, Refusal>,
    pub condition: Expr,
    pub body: Block,
}

#[derive(Clone)]
pub struct For {
    /// Its first attribute, if it has any.
    pub attribute: Option<Loc>,
    pub pattern: Pattern,
    pub set: Expr,
    pub body: Block,
}

#[derive(Clone)]
pub enum Jump {
    Break,
    Continue,
    Return(Option<Box<Expr>>),
    /// A `break` or a `continue` with a label or a value.
    Unknown,
}

#[derive(Clone)]
pub struct Block {
    pub loc: Loc,
    pub stmts: Vec<Stmt>,
}

#[derive(Clone)]
pub struct Stmt {
    pub loc: Loc,
    pub kind: StmtKind,
}

#[derive(Clone)]
pub enum StmtKind {
    /// `let pattern = value;`. There is no value if none is written, or if an `else` follows it.
    Let(Pattern, Option<Expr>),
    Expr {
        expr: Expr,
        has_semicolon: bool,
    },
    /// A `fn`, a `use` or another item.
    Item,
}

#[derive(Clone)]
pub struct Pattern {
    pub loc: Loc,
    pub kind: PatternKind,
}

#[derive(Clone)]
pub enum PatternKind {
    Wild,
    /// `(p)` or `&p`, each of which means `p`.
    Transparent(Box<Pattern>),
    /// `p if condition`.
    Guarded(Box<Pattern>, Box<Expr>),
    /// `p: T`.
    Typed(Box<Pattern>, Type),
    Literal(Result<Literal, Refusal>),
    /// One word, which binds a variable unless it names a constant or a variant.
    Name {
        path: Path,
        is_mutable: bool,
    },
    Path(Path),
    Tuple(Vec<Pattern>),
    /// `Some(x)` or `Node { key, .. }`, with the name or number of each field that is written.
    Variant(Path, Vec<(String, Pattern)>),
    /// `Pair(.., x)`.
    MisplacedRest,
    Or(Vec<Pattern>),
    /// Any other form of Rust.
    Unknown,
}

impl Expr {
    /// The expression inside any parentheses, references and dereferences.
    pub fn bare(&self) -> &Expr {
        match &self.kind {
            ExprKind::Transparent(inner) => inner.bare(),
            _ => self,
        }
    }

    /// The path that it is, qualified or not.
    pub fn path(&self) -> Option<&Path> {
        match &self.kind {
            ExprKind::Path(path) | ExprKind::QualifiedPath(path) => Some(path),
            _ => None,
        }
    }

    /// The name, if the expression is one word.
    pub fn plain_name(&self) -> Option<&str> {
        match &self.bare().kind {
            ExprKind::Path(path) => path.word(),
            _ => None,
        }
    }

    /// The target, the operator if it is compound, and the value of an assignment.
    pub fn assignment(&self) -> Option<(&Expr, Option<BinOp>, &Expr)> {
        match &self.bare().kind {
            ExprKind::Assign(target, value) => Some((target, None, value)),
            ExprKind::Update(op, target, value) => Some((target, Some(*op), value)),
            _ => None,
        }
    }
}

impl Pattern {
    /// Whether it binds this name with `mut`, by itself or in a tuple.
    pub fn declares_mutable(&self, name: &str) -> bool {
        match &self.kind {
            PatternKind::Name { path, is_mutable } => *is_mutable && path.last() == name,
            PatternKind::Typed(inner, _) => inner.declares_mutable(name),
            PatternKind::Tuple(parts) => parts.iter().any(|part| part.declares_mutable(name)),
            _ => false,
        }
    }
}
