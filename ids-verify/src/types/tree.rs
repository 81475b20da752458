//! Typed function bodies, with nothing implicit but moves and drops.
//!
//! Every auto-dereference, auto-borrow, reborrow, coercion and binding mode is spelled out, and
//! most of the standard library is rewritten to `match`es over a few [`Builtin`]s. Operands stand
//! in the order of their evaluation. An expression of type `!` may stand where any type is due.

use num_bigint::BigInt;

use super::spec::{self, GhostStmt, LoopSpec};
use super::{FnId, Mutability, Ty};
use crate::source::Loc;

#[derive(Clone)]
pub struct Body {
    pub locals: Vec<Local>,
    /// One irrefutable pattern for each real parameter.
    pub params: Vec<Pattern>,
    /// `return` is a [`ExprKind::Break`] to this.
    pub label: LabelId,
    pub block: Block,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LocalId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LabelId(pub u32);

#[derive(Clone)]
pub struct Local {
    /// `None` for one that a rewriting introduced.
    pub name: Option<String>,
    pub ty: Ty,
    /// Whether it is declared `mut`.
    pub mutable: bool,
}

#[derive(Clone)]
pub struct Block {
    pub stmts: Vec<Stmt>,
    pub tail: Option<Box<Expr>>,
}

#[derive(Clone)]
pub struct Stmt {
    /// With its semicolon.
    pub loc: Loc,
    pub kind: StmtKind,
}

#[derive(Clone)]
#[expect(clippy::large_enum_variant, reason = "boxes would only clutter the patterns on it")]
pub enum StmtKind {
    /// Without `init`, the pattern's variables are assigned later.
    Let {
        pattern: Pattern,
        init: Option<Expr>,
        otherwise: Option<Expr>,
    },
    Expr(Expr),
    /// A ghost macro in the place of an expression becomes a block with this one statement.
    Ghost(GhostStmt),
}

#[derive(Clone)]
pub struct Expr {
    pub ty: Ty,
    pub loc: Loc,
    pub kind: ExprKind,
}

#[derive(Clone)]
pub enum ExprKind {
    Bool(bool),
    /// In the range of its type. A minus sign directly on a literal is part of it.
    Int(BigInt),
    /// Some value of an opaque or marker type, or a shared reference to one: a string literal.
    Arbitrary,

    Local(LocalId),
    /// Of a struct, a union or a tuple, by its index among the real fields.
    Field(Box<Expr>, usize),
    /// Of a reference, a `Box`, or a raw pointer or `NonNull` to a node.
    Deref(Box<Expr>),
    /// A place of type [`Ty::Arena`] or a slice of one, and a `usize`.
    Index(Box<Expr>, Box<Expr>),
    /// Of a place, or of a temporary if the operand is no place.
    Borrow(Mutability, Box<Expr>),

    /// On a `bool` or an integer.
    Not(Box<Expr>),
    Neg(Box<Expr>),
    /// On integers; the bitwise ones on `bool`s too.
    Arithmetic(Arithmetic, Box<Expr>, Box<Expr>),
    /// The operands are of one type: integers, `bool`s, or a type parameter with `Ord` (`Eq` is
    /// enough for `Eq` and `Ne`). For `Eq` and `Ne` also pointers to nodes, and tuples, `Option`s
    /// and types with a derived `PartialEq` over all these. References to such values compare
    /// the values, which are read after both operands. The operands are not moved.
    Compare(Comparison, Box<Expr>, Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    /// To this expression's type: from an integer or `bool` to an integer, or from a reference,
    /// raw pointer or `NonNull` to a raw pointer or `NonNull` with the same node as its target.
    /// A cast from a raw pointer to `NonNull` is `new_unchecked`.
    Cast(Box<Expr>),

    /// A place and a value. The value is evaluated first.
    Assign(Box<Expr>, Box<Expr>),
    /// The same for integers and `bool`s, as in `+=`.
    Update(Arithmetic, Box<Expr>, Box<Expr>),

    /// A tuple (variant 0), struct or enum value, with all its real fields by index.
    Construct {
        variant: usize,
        fields: Vec<(usize, Expr)>,
    },

    Block(Option<LabelId>, Block),
    /// The block of a closure that a rewritten library call runs in place. Its parameters are
    /// bound by `let`s at its start, and its `return` is a break to the label.
    Closure {
        label: LabelId,
        block: Block,
        /// The variables that it may capture by value, wholly or in part.
        captures: Vec<LocalId>,
    },
    /// A closure as the argument of an `inline` function. Its type is a [`Ty::closure`].
    Lambda(Box<Lambda>),
    If {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Option<Box<Expr>>,
    },
    /// Only in the condition of an `If` or a guard, alone or under `And`s.
    Let(Box<Pattern>, Box<Expr>),
    Match(Box<Expr>, Vec<Arm>),
    /// `while c { b }` is `loop { if c { b } else { break } }`.
    Loop {
        label: LabelId,
        spec: LoopSpec,
        head: Loc,
        body: Box<Expr>,
    },
    For(Box<ForRange>),
    Iterate(Box<Iteration>),
    Break(LabelId, Option<Box<Expr>>),
    Continue(LabelId),

    /// `generics` instantiates all of the callee's `scope.generics`.
    Call {
        callee: FnId,
        generics: Vec<Ty>,
        args: Vec<Expr>,
        ghost_args: Vec<spec::Expr>,
    },
    Builtin(Builtin, Vec<Expr>),
    /// A call of unannotated code, a formatting macro, or an operator that the user's code
    /// implements. `lower` refuses it if its operands or result can reach a node or an owner.
    /// A receiver whose adjustment is not known is borrowed mutably if it is a place that
    /// could be, and shared otherwise.
    Unknown {
        name: String,
        args: Vec<Expr>,
        /// Whether the source files show the function.
        is_declared: bool,
        /// Whether the name is not known to be that of a function.
        may_be_alias: bool,
        /// What an unread expression may do besides, such as "may overflow".
        unchecked: Option<&'static str>,
    },
    /// `panic!`, the failing side of `assert!` or `unwrap`, and the like. `message` completes
    /// the diagnostic: "this `unwrap` may meet `None`". `args` are the format arguments.
    Panic {
        message: String,
        args: Vec<Expr>,
    },
    /// Undefined behaviour if reached, as in `unwrap_unchecked`.
    Unreachable {
        message: String,
    },
}

/// The name of the [`ExprKind::Unknown`] that calls its first argument, a closure. No path can spell it.
pub const CALL_CLOSURE: &str = "(closure)";

/// The name of the [`ExprKind::Unknown`] that is the standard `Into::into` of its one argument.
pub const CONVERT: &str = "(into)";

#[derive(Clone)]
pub struct Lambda {
    /// A call puts its arguments into these.
    pub params: Vec<LocalId>,
    /// An [`ExprKind::Closure`].
    pub body: Expr,
}

/// `for pattern in start..end`.
#[derive(Clone)]
pub struct ForRange {
    pub label: LabelId,
    pub spec: LoopSpec,
    pub head: Loc,
    /// `None` for `_`.
    pub variable: Option<LocalId>,
    pub start: Expr,
    pub end: Expr,
    pub inclusive: bool,
    /// `(start..end).rev()`.
    pub reversed: bool,
    pub body: Expr,
}

/// A loop over an iterator: a `for`, or a consumer such as `any`.
#[derive(Clone)]
pub struct Iteration {
    pub label: LabelId,
    /// `body` breaks to this when there is no more item. The loop's value is then `finish`.
    pub exhausted: LabelId,
    pub spec: LoopSpec,
    pub head: Loc,
    /// Whether specifications see the number of completed rounds as `rounds`.
    pub shows_rounds: bool,
    pub counters: Vec<Counter>,
    /// The variables that hold an iterator whose `next` needs it to be valid.
    pub iterators: Vec<LocalId>,
    /// One round, with the code that fetches its item.
    pub body: Expr,
    pub finish: Expr,
}

/// Two variables that follow a range. Each round starts by giving `value` the next number, if
/// there is one, and `has_value` whether there is.
#[derive(Clone)]
pub struct Counter {
    pub start: Expr,
    pub end: Expr,
    pub inclusive: bool,
    pub reversed: bool,
    /// Whether each round leaves the loop if it has no value.
    pub ends_loop: bool,
    pub value: LocalId,
    pub has_value: LocalId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    BitAnd,
    BitOr,
    BitXor,
    Shl,
    Shr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

/// What the standard library's functions are rewritten to, with their arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    /// `()`: a null pointer to a node.
    Null,
    /// `(raw pointer to a node)`.
    IsNull,
    /// `(*mut Node) -> Option<NonNull<Node>>`.
    NonNullNew,
    /// `(T) -> Box<T>`.
    BoxNew,
    /// `(Box<Node>) -> *mut Node`.
    IntoRaw,
    /// `(*mut Node) -> Box<Node>`.
    FromRaw,
    /// `(&mut T, T) -> T`.
    Replace,
    /// `(&mut T, &mut T)`.
    Swap,
    /// `(T)`.
    Forget,
    /// `(T)`.
    Drop,
    /// `(S)`: gives a hasher to a `HashMap`, where the verifier does not follow it.
    KeepHasher,
    /// `(int, int) -> Option<int>`, for `Add` to `Rem`.
    Checked(Arithmetic),
    /// `(int, int) -> int`, for `Add` to `Rem`.
    Wrapping(Arithmetic),
    /// `(int, int) -> int`, for `Add` to `Mul`.
    Saturating(Arithmetic),
    /// `(&T, &T) -> Ordering`, for an integer or a type parameter with `Ord`.
    Cmp,
    /// `(T, T) -> T`, for the same.
    Min,
    Max,
    /// `() -> bool`: whether debug assertions are on, which a proof may not know.
    DebugAssertions,
    /// `()`.
    ArenaNew,
    /// `(&Vec<Node>) -> usize`.
    ArenaLen,
    /// `(&mut Vec<Node>, Node)`.
    ArenaPush,
    Arena(ArenaMethod),
    Slots(SlotIterator),
    /// `()`.
    MapNew,
    /// `(&HashMap) -> usize`.
    MapLen,
    /// `(&HashMap, &K) -> bool`.
    MapContains,
    /// `(&HashMap, &K) -> Option<&V>`, or the same with `&mut`.
    MapGet,
    /// `(&mut HashMap, K, V) -> Option<V>`.
    MapInsert,
    /// `(&mut HashMap, &K) -> Option<V>`.
    MapRemove,
    /// `(&mut HashMap)`.
    MapClear,
    Map(Hashed),
    MaybeUninit(Cell),
    Manual(Manual),
    Raw(Raw),
    /// `() -> int`: the value of the constant parameter with this index.
    ConstantParameter(u32),
    /// `(T, ..) -> [T; N]`: an array of these values, or of one value that is repeated.
    ArrayNew,
    /// `(&[T; N]) -> usize`.
    ArrayLen,
    /// `(usize, &[T; N]) -> &T`, or the same with `&mut`. The index must be in bounds. It also
    /// indexes a `Vec` or a slice.
    ArrayElement,
    Vector(Vector),
}

/// The functions of a [vector](super::Program::vector_of).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vector {
    /// `()`, or `(capacity)`.
    Empty,
    /// `(T, ..)`.
    List,
    /// `(T, usize)`.
    Repeat,
    /// `(T, T)`: `(start..end).collect()`.
    Range,
    /// `(&[T]) -> usize`.
    Len,
    /// `(usize, &[T]) -> &T`, or the same with `&mut`, for an index that is known to be in bounds.
    Item,
    /// `(&mut Vec<T>, T)`.
    Push,
    /// `(&mut Vec<T>) -> Option<T>`.
    Pop,
    /// `(&mut Vec<T>, usize)`.
    Truncate,
    /// `(&mut Vec<T>, usize, T)`.
    Insert,
    /// `(&mut Vec<T>, usize) -> T`.
    Remove,
    /// `(&mut [T], usize, usize)`.
    Swap,
    /// `(&mut [T])`.
    Reverse,
    /// `(&mut Vec<T>, ..)`: changes only the capacity.
    Reserve,
    /// `(&Vec<T>) -> Vec<T>`, where the `clone` of an element is a copy.
    Clone,
    /// `(&Vec<T>) -> &[T]`, or the same of an array or with `&mut`.
    Slice,
}

impl Vector {
    /// What the report calls it, where it counts as unannotated code.
    pub fn name(self) -> &'static str {
        match self {
            Vector::Empty => "Vec::new",
            Vector::List | Vector::Repeat => "vec!",
            Vector::Range => "collect",
            Vector::Len => "len",
            Vector::Item => "get",
            Vector::Push => "push",
            Vector::Pop => "pop",
            Vector::Truncate => "truncate",
            Vector::Insert => "insert",
            Vector::Remove => "remove",
            Vector::Swap => "swap",
            Vector::Reverse => "reverse",
            Vector::Reserve => "reserve",
            Vector::Clone => "clone",
            Vector::Slice => "as_slice",
        }
    }
}

/// The other functions of a `Vec` that is an arena.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArenaMethod {
    /// `(usize)`.
    WithCapacity,
    /// `(Node, ..)`: `vec![a, b]`.
    List,
    /// `(Node, usize)`: `vec![a; n]`.
    Repeat,
    /// `(&Vec<Node>) -> usize`.
    Capacity,
    /// `(&mut Vec<Node>, usize, Node)`.
    Insert,
    /// `(&mut Vec<Node>, usize) -> Node`.
    Remove,
    /// `(&mut Vec<Node>, usize)`.
    Reserve,
    /// `(&mut Vec<Node>, ..)`: gives back capacity.
    Shrink,
    /// `(&mut Vec<Node>) -> Option<Node>`.
    Pop,
    /// `(&mut Vec<Node>, usize)`. Without the length it is `clear`.
    Truncate,
    /// `(&mut Vec<Node>, usize, usize)`.
    Swap,
    /// `(&Vec<Node>) -> Vec<Node>`.
    Clone,
    /// `(&mut Vec<Node>, &Vec<Node>)`.
    CloneFrom,
}

/// The functions of the types in [`slot_iterators`](super::slot_iterators).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SlotIterator {
    /// `(arena)`: `iter`, `iter_mut`, `into_iter` or `drain(..)`, as the type of the result says.
    New,
    /// `(iterator)`.
    Enumerate,
    /// `(&iterator)`.
    Clone,
    /// `(&iterator) -> usize`, or the same of a slice.
    Len,
    /// `(&mut iterator) -> Option<Item>`.
    Next,
    NextBack,
    /// `(&mut Vec<Node>, usize) -> (&mut [Node], &mut [Node])`, or the same with `&`.
    Split,
}

/// The other functions of a `HashMap`, and of its keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hashed {
    /// `(&HashMap) -> &S`.
    Hasher,
    /// `(&HashMap) -> usize`.
    Capacity,
    /// `(&mut HashMap, ..)`: may hash all keys again.
    Rehash,
    /// `(&mut HashMap, K, V) -> &mut V`: keeps an entry that is there.
    OrInsert,
    /// `(&mut HashMap) -> HashMap`: leaves it empty.
    Take,
    /// `(&mut HashMap) -> Option<(K, V)>`: removes any entry, and hashes nothing.
    Pop,
    /// `(&K) -> KeyRef<K>`: a key pointer that may be kept, so it must lead into a node.
    Pointer,
}

/// The functions of `MaybeUninit`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    New,
    Uninit,
    Zeroed,
    Write,
    /// `as_ptr` or `as_mut_ptr`, whose result is kept.
    Pointer,
    /// The same, whose result is used at once. It gives a reference, though there may be no value.
    Contents,
    /// `assume_init`.
    Into,
    Read,
    /// `assume_init_ref` or `assume_init_mut`.
    Borrow,
    Drop,
}

/// The functions of `ManuallyDrop`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Manual {
    New,
    /// `into_inner`.
    Into,
    Take,
    Drop,
}

/// The functions on raw memory. `check/raw.rs` gives the form of their arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Raw {
    Read,
    Write,
    Replace,
    Drop,
    /// `Drop` of a field of a variable that the next statement forgets.
    DropBeforeForget,
    /// Takes the address of a place, which must exist.
    Reach,
    /// `Layout::new::<Node>()`.
    Layout,
    /// A cast between a node and bytes. None is left in a finished tree.
    Retype,
    Alloc,
    Dealloc,
    /// `handle_alloc_error`.
    OutOfMemory,
}

#[derive(Clone)]
pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Clone)]
pub struct Pattern {
    /// The type of the place that it matches.
    pub ty: Ty,
    pub loc: Loc,
    pub kind: PatternKind,
}

#[derive(Clone)]
pub enum PatternKind {
    Wild,
    /// The alternatives of an `Or` bind the same locals.
    Binding {
        local: LocalId,
        by_ref: Option<Mutability>,
        inner: Option<Box<Pattern>>,
    },
    Bool(bool),
    /// Both ends are included. A literal or constant is a range of one.
    Range(BigInt, BigInt),
    /// A tuple (variant 0), struct or enum variant, with some of its real fields by index.
    Construct {
        variant: usize,
        fields: Vec<(usize, Pattern)>,
    },
    /// Through a reference.
    Deref(Box<Pattern>),
    Or(Vec<Pattern>),
}

impl Expr {
    /// Whether evaluating it is known to change nothing, so that it does not matter whether
    /// another operand is read before or after it.
    pub fn only_reads(&self) -> bool {
        match &self.kind {
            ExprKind::Bool(_) | ExprKind::Int(_) | ExprKind::Arbitrary | ExprKind::Local(_) => true,
            ExprKind::Field(inner, _)
            | ExprKind::Deref(inner)
            | ExprKind::Borrow(Mutability::Shared, inner)
            | ExprKind::Not(inner)
            | ExprKind::Neg(inner)
            | ExprKind::Cast(inner) => inner.only_reads(),
            ExprKind::Index(left, right)
            | ExprKind::Arithmetic(_, left, right)
            | ExprKind::Compare(_, left, right) => left.only_reads() && right.only_reads(),
            ExprKind::Construct { fields, .. } => fields.iter().all(|(_, it)| it.only_reads()),
            ExprKind::Block(None, Block { stmts, tail: Some(tail) }) => {
                stmts.is_empty() && tail.only_reads()
            }
            ExprKind::Builtin(
                Builtin::Null
                | Builtin::ArenaLen
                | Builtin::MapLen
                | Builtin::ConstantParameter(_)
                | Builtin::ArrayLen
                | Builtin::Vector(Vector::Len | Vector::Slice)
                | Builtin::ArrayElement,
                args,
            ) => args.iter().all(Expr::only_reads),
            _ => false,
        }
    }
}

impl ExprKind {
    /// A call of code whose signature is not known.
    pub fn unknown(name: &str, args: Vec<Expr>) -> ExprKind {
        let last = name.rsplit("::").next().unwrap_or(name);
        let is_constant = last.contains(char::is_uppercase) && !last.contains(char::is_lowercase);
        ExprKind::Unknown {
            name: name.to_owned(),
            args,
            is_declared: false,
            may_be_alias: is_constant,
            unchecked: None,
        }
    }
}
