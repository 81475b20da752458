//! `for` over iterators, and the consumers of `Iterator` that are read as loops.
//!
//! A chain such as `self.nodes.iter().map(f)` becomes a [`Stream`]: some variables, and an expression
//! that gives the next item or leaves the loop. `source` lists what a chain may start with, `adaptor`
//! what may follow, and `consumer` what may end it. A `for` over anything else gets unknown items.

mod adaptor;
mod consumer;
mod drained_map;
mod guess;
mod source;

pub use consumer::{annotated_consumer, or_loop};
pub use source::tried_before;

use super::Checker;
use super::loops::bare;
use crate::source::Loc;
use crate::types::extent::name;
use crate::types::spec::LoopSpec;
use crate::types::tree::{
    Counter, Expr, ExprKind, Iteration, LabelId, LocalId, Pattern, PatternKind,
};
use crate::types::{Checked, FnId, Mutability, Ty};

/// Builds one loop.
struct Loop<'c, 'a> {
    checker: &'c mut Checker<'a>,
    /// The place of all code that is implicit.
    loc: Loc,
    /// Where control goes when there is no more item.
    exhausted: LabelId,
    /// The variables that live as long as the loop, in the order of their evaluation.
    held: Vec<(Pattern, Expr)>,
    /// The name that specifications have for the first annotated iterator.
    iterator_name: Option<String>,
    keep: Keep,
}

/// How the loop keeps an annotated iterator.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Keep {
    /// In a variable that is dropped when the loop ends, as `for` does.
    Owned,
    /// In a temporary. `lower` refuses one with a `drop`, so it does not matter when std drops it.
    Temporary,
    /// By `&mut`, as `iter.any(..)` does.
    Borrowed,
}

/// An iterator, as code.
struct Stream {
    /// Gives the next item, or breaks to [`Loop::exhausted`].
    next: Expr,
    counters: Vec<Counter>,
    origin: Origin,
    /// The type of the chain so far, if that is an annotated iterator with no adaptor yet.
    bare_type: Option<Ty>,
    /// The annotated `next` functions that it runs.
    annotated: Vec<FnId>,
    /// See [`Iteration::iterators`].
    iterators: Vec<LocalId>,
    has_closure: bool,
    /// Whether it runs an iterator of which nothing is known.
    is_foreign: bool,
}

/// What decides how many items there are.
enum Origin {
    /// A slice, a `Vec`, an array or an arena, with its length.
    Sequence(Box<Expr>),
    /// A range. It is short if a `usize` can count its items.
    Range { is_short: bool },
    /// An annotated iterator, with the `&mut` to it.
    Annotated(Box<Expr>),
    /// Anything that cannot be reversed.
    Other { is_short: bool },
}

impl Origin {
    fn is_short(&self) -> bool {
        match self {
            Origin::Sequence(_) => true,
            Origin::Range { is_short } | Origin::Other { is_short } => *is_short,
            Origin::Annotated(_) => false,
        }
    }
}

impl Stream {
    fn new(next: Expr, counters: Vec<Counter>, origin: Origin) -> Stream {
        let (bare_type, annotated) = (None, Vec::new());
        Stream {
            next,
            counters,
            origin,
            bare_type,
            annotated,
            iterators: Vec::new(),
            has_closure: false,
            is_foreign: false,
        }
    }
}

/// `for pattern in iterable`, other than a name over a plain range.
pub fn for_loop(
    checker: &mut Checker,
    syntax: &syn::ExprForLoop,
    spec: LoopSpec,
    head: Loc,
    loc: Loc,
) -> Checked<Expr> {
    // The names for specifications hide no variable that the body could use.
    let is_consumed = matches!(bare(&syntax.expr), syn::Expr::Path(it)
        if it.path.get_ident().is_some_and(|it| name(it) == "iter"));
    let has_iter = is_consumed || checker.local_named("iter").is_none();
    let shows_rounds = checker.local_named("rounds").is_none();
    let mut builder = Loop::new(checker, head, Keep::Owned);
    builder.iterator_name = has_iter.then(|| "iter".to_owned());
    let stream = builder.any_iterable(&syntax.expr)?;
    let item = stream.next.ty.clone();
    let (label, arm, _) =
        builder.checker.with_target(syntax.label.as_ref(), true, None, |this| {
            Ok((this.declare(&syntax.pat, &item)?, this.loop_body(&syntax.body)?))
        })?;
    let iteration = Iteration {
        label,
        exhausted: builder.exhausted,
        spec,
        head,
        shows_rounds,
        counters: stream.counters,
        iterators: stream.iterators,
        body: Expr { ty: Ty::UNIT, ..stream.next.matching(vec![arm], head) },
        finish: Expr::unit(head),
    };
    Ok(builder.build(iteration, loc))
}

impl<'c, 'a> Loop<'c, 'a> {
    fn new(checker: &'c mut Checker<'a>, loc: Loc, keep: Keep) -> Loop<'c, 'a> {
        let exhausted = checker.new_label();
        Loop { checker, loc, exhausted, held: Vec::new(), iterator_name: None, keep }
    }

    /// The loop, inside the `match`es that bind its variables. So the temporaries of the head live
    /// to its end, as they do in Rust.
    fn build(self, iteration: Iteration, loc: Loc) -> Expr {
        let inner =
            Expr::new(iteration.finish.ty.clone(), loc, ExprKind::Iterate(iteration.into()));
        let bind =
            |inner, (pattern, value): (Pattern, Expr)| value.matching(vec![(pattern, inner)], loc);
        self.held.into_iter().rfold(inner, bind)
    }

    /// Evaluates a value before the loop, and gives the variable that holds it.
    fn hold(&mut self, value: Expr, name: Option<String>) -> Expr {
        let local = self.checker.new_local(name, value.ty.clone(), true);
        let kind = PatternKind::Binding { local, by_ref: None, inner: None };
        self.held.push((Pattern { ty: value.ty.clone(), loc: self.loc, kind }, value));
        self.checker.local(local, self.loc)
    }

    fn leave(&self) -> Expr {
        Expr::new(Ty::Never, self.loc, ExprKind::Break(self.exhausted, None))
    }

    fn number(&self, value: impl Into<num_bigint::BigInt>) -> Expr {
        Expr::new(self.checker.int("usize"), self.loc, ExprKind::Int(value.into()))
    }

    /// A counter over `start..end` that does not end the loop, its value, and whether it has one.
    fn counter(&mut self, start: Expr, end: Expr) -> (Counter, Expr, Expr) {
        let value = self.checker.new_local(None, start.ty.clone(), true);
        let has_value = self.checker.new_local(None, Ty::Bool, true);
        let (inclusive, reversed, ends_loop) = (false, false, false);
        let counter = Counter { start, end, inclusive, reversed, ends_loop, value, has_value };
        (counter, self.checker.local(value, self.loc), self.checker.local(has_value, self.loc))
    }

    /// The number of items before the present one, as `enumerate` counts them.
    fn index(&mut self, stream: &mut Stream) -> Expr {
        let Ty::Int(usize) = self.checker.int("usize") else { unreachable!("it is an integer") };
        let (mut counter, value, has_value) =
            self.counter(self.number(0), self.number(usize.range().1));
        counter.inclusive = stream.origin.is_short();
        stream.counters.push(counter);
        if stream.origin.is_short() {
            return value;
        }
        // Then std's counter overflows, and wraps or panics.
        let mut wrapped =
            self.checker.unknown("Iterator::count", vec![], value.ty.clone(), self.loc);
        if let ExprKind::Unknown { unchecked, .. } = &mut wrapped.kind {
            *unchecked = Some("may overflow");
        }
        has_value.choose(value, wrapped, self.loc)
    }

    /// `&mut` of a variable, or a reborrow of one that is a reference.
    fn lend(&self, held: &Expr) -> Expr {
        match self.checker.shallow(&held.ty) {
            Ty::Ref(..) => self.checker.reborrow(held.clone()),
            _ => held.clone().borrow(Mutability::Mutable),
        }
    }

    /// Runs `build`, and takes back what it has recorded unless it gives something.
    fn attempt<T>(
        &mut self,
        build: impl FnOnce(&mut Self) -> Checked<Option<T>>,
    ) -> Checked<Option<T>> {
        let (facts, targets) = (self.checker.facts.len(), self.checker.targets.len());
        let (held, name) = (self.held.len(), self.iterator_name.clone());
        let outcome = build(self);
        if !matches!(outcome, Ok(Some(_))) {
            self.checker.facts.truncate(facts);
            self.checker.targets.truncate(targets);
            self.held.truncate(held);
            self.iterator_name = name;
        }
        outcome
    }
}
