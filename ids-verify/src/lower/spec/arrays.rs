//! Link arrays and ranges of integers in specifications.
//!
//! A link array is a tuple of its elements. `(0..LEVELS).all(|i| ..)` is written out for each `i`,
//! so it needs no quantifier and may stand in a local condition at no cost.

use num_traits::ToPrimitive;

use super::expr::Polarity;
use super::methods::closure_of;
use super::{Env, Evaluator, Safety, mistake, sequences};
use crate::logic::{Op, Scalar, Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::memory::Heap;
use crate::lower::values::Value;
use crate::types::spec::{Expr, ExprKind, MethodCall, Pattern};
use crate::types::{MAX_LINKS, split_link};

/// `array[index]`, which is unsafe out of bounds.
pub(super) fn element(this: &mut Evaluator, parts: &[Value], index: &Value) -> Lowering<Value> {
    let (index, Some((last, others))) = (as_integer(this, index)?, parts.split_last()) else {
        return this.type_error("an array with elements", &Value::UNIT);
    };
    let inside = this.terms.within(index, (0.into(), others.len().into()));
    this.safety.push(inside);
    if let Some(part) = this.terms.as_number(index).and_then(|it| parts.get(it.to_usize()?)) {
        return Ok(part.clone());
    }
    others.iter().enumerate().try_rfold(last.clone(), |otherwise, (number, part)| {
        let number = this.terms.int(number);
        let is_it = this.terms.eq(index, number);
        this.choose(is_it, part, &otherwise)
    })
}

/// The array after `array[index] = value`, which is unsafe out of bounds.
pub(in crate::lower) fn updated(
    this: &mut Evaluator,
    array: &Value,
    index: &Value,
    value: &Value,
) -> Lowering<Value> {
    let Value::Tuple(parts) = array else { return this.type_error("an array", array) };
    element(this, parts, index)?;
    let index = as_integer(this, index)?;
    let parts = parts.iter().enumerate().map(|(number, part)| {
        let number = this.terms.int(number);
        let is_it = this.terms.eq(index, number);
        this.choose(is_it, value, part)
    });
    parts.collect::<Lowering<_>>().map(Value::Tuple)
}

fn as_integer(this: &Evaluator, value: &Value) -> Lowering<Term> {
    match value {
        Value::Term(term) if this.terms.sort(*term) == Sort::INT => Ok(*term),
        other => this.type_error("an integer", other),
    }
}

/// A link array has the methods of a sequence. The commonest are written out for each element.
pub(super) fn method<'p>(
    this: &mut Evaluator<'p>,
    receiver: &Value,
    call: &MethodCall,
    env: &Env<'p>,
    polarity: Polarity,
) -> Lowering<Option<Value>> {
    let Value::Tuple(parts) = receiver else { return Ok(None) };
    Ok(Some(Value::Term(match (call.method.as_str(), &call.args[..]) {
        ("iter", []) => return Ok(Some(receiver.clone())),
        ("len", []) => this.terms.int(parts.len()),
        ("contains", [wanted]) => {
            let wanted = this.spec(wanted, env)?;
            let cases = parts.iter().map(|part| this.same(part, &wanted));
            let cases = cases.collect::<Lowering<Vec<_>>>()?;
            this.terms.any(cases)
        }
        ("all" | "any", [closure]) => {
            let test = Test::new(call, closure, env, polarity)?;
            let always = this.terms.bool(true);
            let cases = parts.iter().map(|part| test.at(this, always, part));
            let cases = cases.collect::<Lowering<Vec<_>>>()?;
            test.verdict(this, cases)
        }
        _ => {
            let Ok(seq) = sequences::literal(this, parts) else { return Ok(None) };
            return sequences::method(this, &seq, call, env, polarity);
        }
    })))
}

/// The closure of an `all` or an `any`. The latter is "not all fail".
struct Test<'t, 'p> {
    is_all: bool,
    parameter: &'t Pattern,
    body: &'t Expr,
    env: &'t Env<'p>,
    polarity: Polarity,
}

impl<'t, 'p> Test<'t, 'p> {
    fn new(
        call: &MethodCall,
        closure: &'t Expr,
        env: &'t Env<'p>,
        polarity: Polarity,
    ) -> Lowering<Self> {
        let ((parameter, body), is_all) =
            (closure_of(&call.method, closure)?, call.method == "all");
        let polarity = if is_all { polarity } else { Polarity::Mixed };
        Ok(Test { is_all, parameter, body, env, polarity })
    }

    /// What one value contributes, if it is `present`.
    fn at(&self, this: &mut Evaluator<'p>, present: Term, value: &Value) -> Lowering<Term> {
        this.count_step()?;
        let mut inside = self.env.clone();
        this.spec_bind(self.parameter, value, &mut inside)?;
        let holds = this.guarded(present, |it| it.truth_as(self.body, &inside, self.polarity))?;
        let holds = if self.is_all { holds } else { this.terms.not(holds) };
        Ok(this.terms.implies(present, holds))
    }

    fn verdict(&self, this: &mut Evaluator, cases: Vec<Term>) -> Term {
        let all = this.terms.all(cases);
        if self.is_all { all } else { this.terms.not(all) }
    }
}

fn is_between(this: &mut Evaluator, number: Term, (start, end): (Term, Term)) -> Term {
    let bounds = [this.terms.le(start, number), this.terms.lt(number, end)];
    this.terms.all(bounds)
}

/// `all` and `any` of a range that is short and constant, or that indexes a link array. Any other
/// range is left to the methods of sequences.
pub(super) fn range_method<'p>(
    this: &mut Evaluator<'p>,
    call: &MethodCall,
    env: &Env<'p>,
    polarity: Polarity,
) -> Lowering<Option<Value>> {
    let (ExprKind::Range(start, end), "all" | "any", [closure]) =
        (&call.receiver.bare().kind, call.method.as_str(), &call.args[..])
    else {
        return Ok(None);
    };
    let (start, end) = (this.spec(start, env)?, this.spec(end, env)?);
    let ends = (as_integer(this, &start)?, as_integer(this, &end)?);
    let test = Test::new(call, closure, env, polarity)?;
    let case = |this: &mut Evaluator<'p>, number: Term| {
        let present = is_between(this, number, ends);
        test.at(this, present, &Value::Term(number))
    };
    let constant = |term| this.terms.as_number(term)?.to_i32().map(i64::from);
    let mut cases = Vec::new();
    let numbers = match (constant(ends.0), constant(ends.1)) {
        // An empty range gets one case, which holds, so that its closure is typed.
        (Some(start), Some(end)) if end - start <= MAX_LINKS as i64 => start..end.max(start + 1),
        _ => {
            let (number, body) = this.under_binder(Scalar::Int, |this, number| {
                this.with_safety(|this| case(this, number))
            });
            let (body, safe) = body?;
            // The elements of a link array are written out, and the quantifier keeps the rest.
            let length = links_indexed_by(this, number, &[body, safe]);
            if length == 0 {
                return Ok(None);
            }
            let written = (this.terms.int(0), this.terms.int(length));
            let is_written = is_between(this, number, written);
            let [body, safe] = [body, safe].map(|term| {
                let term = this.terms.or(is_written, term);
                this.terms.forall(number, term)
            });
            this.safety.push(safe);
            cases.push(body);
            0..length
        }
    };
    for number in numbers {
        let number = this.terms.int(number);
        cases.push(case(this, number)?);
    }
    Ok(Some(Value::Term(test.verdict(this, cases))))
}

/// How many elements [`element`] chooses among by `index` in these terms, or 0. It only decides
/// which instances of a quantifier are written out.
fn links_indexed_by(this: &Evaluator, index: Term, roots: &[Term]) -> i64 {
    let (mut pending, mut seen, mut length) = (roots.to_vec(), rustc_hash::FxHashSet::default(), 0);
    while let Some(term) = pending.pop() {
        if !this.terms.free_variables(term).contains(&index) || !seen.insert(term) {
            continue;
        }
        let node = this.terms.node(term);
        if node.op == Op::Eq && node.args.contains(&index) {
            let numbers = node.args.iter().filter_map(|&it| this.terms.as_number(it)?.to_i64());
            // The last element needs no comparison.
            let numbers = numbers.filter(|&it| it < MAX_LINKS as i64).map(|it| it + 2);
            length = numbers.fold(length, i64::max);
        }
        pending.extend(&node.args);
    }
    length
}

/// A link as a shape names it: `next`, `child[LEFT]` or `links.0`.
pub(super) fn link_name<'p>(
    this: &mut Evaluator<'p>,
    expr: &Expr,
    env: &Env<'p>,
) -> Lowering<Option<String>> {
    Ok(match &expr.bare().kind {
        ExprKind::Field(base, part) if part.parse::<usize>().is_ok() => {
            link_name(this, base, env)?.map(|base| format!("{base}.{part}"))
        }
        ExprKind::Index(base, index) => {
            let value = this.spec(index, env)?;
            let value = as_integer(this, &value)?;
            let Some(number) = this.terms.as_number(value).and_then(|it| it.to_usize()) else {
                let help = "write a number, or a constant with `#[intrinsic]`";
                return mistake(index.loc, "the index of a shape's link must be constant", help);
            };
            link_name(this, base, env)?.map(|base| format!("{base}[{number}]"))
        }
        _ => expr.plain_name().map(str::to_owned),
    })
}

/// What a name like `next[0]` means in a node.
pub(super) fn part_of_field<'p>(
    this: &mut Evaluator<'p>,
    node: Term,
    name: &str,
    env: &Env<'p>,
) -> Lowering<Value> {
    let (field, path) = split_link(name);
    path.into_iter().try_fold(this.node_field(node, field, env)?, |whole, step| match &whole {
        Value::Tuple(parts) if step < parts.len() => Ok(parts[step].clone()),
        _ => this.type_error(&format!("an array or a tuple that has `{name}`"), &whole),
    })
}

/// The links that `inverse(..)` names one by one, where `child` stands for all its elements.
pub(in crate::lower) fn each_link(this: &Evaluator, heap: &Heap, names: &[String]) -> Vec<String> {
    let adt = this.program.adt(heap.adt);
    let links = names.iter().flat_map(|name| {
        match adt.fields().chain(&adt.ghost_fields).find(|field| field.name == *name) {
            Some(field) => this.program.positions(name, &field.ty.substitute(&heap.args)),
            None => vec![(name.clone(), Vec::new())],
        }
    });
    links.map(|(name, _)| name).collect()
}
