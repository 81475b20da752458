//! The literals, methods and indexing of `Seq` in specifications.

use super::expr::Polarity;
use super::methods::closure_of;
use super::{Env, Evaluator, Safety, mistake, tables};
use crate::logic::{Scalar, Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::values::{Seq, Value, entry};
use crate::types::spec::{Expr, MethodCall};

/// `seq![a, b]`.
pub(super) fn literal(this: &mut Evaluator, elements: &[Value]) -> Lowering<Seq> {
    match elements {
        [] => Ok(Seq::new(this.terms.int(0), None)),
        [only] => Seq::single(this, only),
        _ => {
            let (first, second) = elements.split_at(elements.len() / 2);
            let (first, second) = (literal(this, first)?, literal(this, second)?);
            first.concat(this, &second)
        }
    }
}

/// `from..to`.
pub(super) fn range(this: &mut Evaluator, from: &Value, to: &Value) -> Lowering<Seq> {
    let (from, to, zero) = (as_index(this, from)?, as_index(this, to)?, this.terms.int(0));
    let count = this.terms.sub(to, from);
    let len = this.terms.max(count, zero);
    Seq::from_fn(this, len, |this, index| Ok(Value::Term(this.terms.add(from, index))))
}

/// `seq[index]`, which is unsafe out of range.
pub(super) fn element(this: &mut Evaluator, seq: &Seq, index: &Value) -> Lowering<Value> {
    let index = safe_index(this, seq.len, index)?;
    match seq.at(&mut this.terms, index) {
        Some(element) => Ok(element),
        None => mistake(this.loc, "`seq![]` has no elements", "give it a type with `let`"),
    }
}

/// The value of a call, unless the method is one of sets.
pub(super) fn method<'p>(
    this: &mut Evaluator<'p>,
    seq: &Seq,
    call: &MethodCall,
    env: &Env<'p>,
    polarity: Polarity,
) -> Lowering<Option<Value>> {
    let name = call.method.as_str();
    match (name, &call.args[..], &seq.by_key) {
        // The members of a shape are better terms to instantiate at than its indices.
        ("all" | "any", [_], _) if seq.distinct().is_some() => return Ok(None),
        ("filter", [_], _) => return Ok(None),
        ("all" | "any", [closure], _) => {
            return quantified(this, seq, name, closure, env, polarity).map(Some);
        }
        ("map", [closure], _) => return mapped(this, seq, closure, env).map(|it| Some(it.into())),
        ("keys", [], Some(by_key)) => return Ok(Some(by_key.keys.clone())),
        ("to_map", [closure], Some(by_key)) => {
            let (param, body) = closure_of(name, closure)?;
            let apply = |this: &mut Evaluator<'p>, node: Value| this.apply(param, body, &node, env);
            require_all(this, seq, apply)?;
            return tables::mapped(this, by_key, apply).map(|it| Some(it.into()));
        }
        ("keys" | "to_map", _, None) => {
            let message = format!("only a shape with an order has `{name}`");
            return mistake(
                call.method_loc,
                message,
                "call it on the shape, and give that `by = key`",
            );
        }
        _ => {}
    }
    let args = call.args.iter().map(|arg| this.part(arg, env)).collect::<Lowering<Vec<_>>>()?;
    let (zero, one) = (this.terms.int(0), this.terms.int(1));
    Ok(Some(match (name, &args[..]) {
        ("len", []) => Value::Term(seq.len),
        ("is_empty", []) => Value::Term(this.terms.eq(seq.len, zero)),
        ("first", []) => get(this, seq, zero),
        ("last", []) => {
            let last = this.terms.sub(seq.len, one);
            get(this, seq, last)
        }
        ("get", [index]) => as_index(this, index).map(|index| get(this, seq, index))?,
        ("contains", [wanted]) => {
            this.check_all_readable(wanted, env)?;
            Value::Term(seq.contains(this, wanted)?)
        }
        ("index_of", [node]) => Value::Term(index_of(this, seq, node)?),
        ("subtree", [top]) => super::shapes::subtree(this, seq, top)?,
        ("is_sorted", []) => Value::Term(is_sorted(this, seq)?),
        ("to_set", []) => seq.to_set(this)?,
        ("push", [last]) => Seq::single(this, last).and_then(|it| seq.concat(this, &it))?.into(),
        ("rev", []) => seq.rev(this)?.into(),
        ("take", [count]) => as_index(this, count).map(|count| seq.take(this, count))?.into(),
        ("skip", [count]) => as_index(this, count).and_then(|count| seq.skip(this, count))?.into(),
        ("insert", [index, new]) => {
            let places = this.terms.add(seq.len, one);
            safe_index(this, places, index).and_then(|at| seq.insert(this, at, new))?.into()
        }
        ("remove", [index]) => {
            safe_index(this, seq.len, index).and_then(|at| seq.remove(this, at))?.into()
        }
        ("update", [index, new]) => {
            safe_index(this, seq.len, index).and_then(|at| seq.update(this, at, new))?.into()
        }
        _ => return Ok(None),
    }))
}

fn as_index(this: &Evaluator, value: &Value) -> Lowering<Term> {
    match value {
        Value::Term(index) if this.terms.sort(*index) == Sort::INT => Ok(*index),
        other => this.type_error("an integer", other),
    }
}

fn safe_index(this: &mut Evaluator, len: Term, index: &Value) -> Lowering<Term> {
    let index = as_index(this, index)?;
    let is_inside = this.terms.is_index(index, len);
    this.safety.push(is_inside);
    Ok(index)
}

/// A node or `nil`, and for other elements an `Option`.
fn get(this: &mut Evaluator, seq: &Seq, index: Term) -> Value {
    let is_inside = seq.has_index(&mut this.terms, index);
    match seq.at(&mut this.terms, index) {
        Some(Value::Term(node)) if seq.class(&this.terms).is_some() => {
            let nil = this.terms.zero_like(node);
            Value::Term(this.terms.ite(is_inside, node, nil))
        }
        element => this.option_of(element.map(|it| (is_inside, it))),
    }
}

/// Unsafe for a node that is not there.
fn index_of(this: &mut Evaluator, seq: &Seq, node: &Value) -> Lowering<Term> {
    let (Some(inverse), Some(class)) = (seq.inverse, seq.class(&this.terms)) else {
        return this.unsupported(
            "`index_of` needs a shape, or a sequence that is made from one without storing it",
            "keep the index in a ghost variable, and state `s[i] == x`",
        );
    };
    let node = this.as_element(&Value::Term(inverse.members), class, node)?;
    let is_member = this.terms.select(inverse.members, node);
    this.safety.push(is_member);
    Ok(this.terms.select(inverse.index, node))
}

/// It compares each pair, since no induction would get there from neighbours.
fn is_sorted(this: &mut Evaluator, seq: &Seq) -> Lowering<Term> {
    seq.for_all(this, |this, early, low| {
        seq.for_all(this, |this, late, high| {
            let (low, high) = this.as_ordered(&low, &high)?;
            let (is_before, is_ordered) = (this.terms.lt(early, late), this.terms.le(low, high));
            Ok(this.terms.implies(is_before, is_ordered))
        })
    })
}

fn quantified<'p>(
    this: &mut Evaluator<'p>,
    seq: &Seq,
    name: &str,
    closure: &Expr,
    env: &Env<'p>,
    polarity: Polarity,
) -> Lowering<Value> {
    let ((param, body), is_all) = (closure_of(name, closure)?, name == "all");
    let Some(items) = &seq.items else { return Ok(Value::Term(this.terms.bool(is_all))) };
    let (index, outcome) = this.under_binder(Scalar::Int, |this, index| {
        let (element, mut inside) = (entry(&mut this.terms, items, index), env.clone());
        this.with_safety(|this| {
            this.spec_bind(param, &element, &mut inside)?;
            this.truth_as(body, &inside, if is_all { polarity } else { Polarity::Mixed })
        })
    });
    let (holds, is_safe) = outcome?;
    let all_safe = this.terms.every_index(index, seq.len, is_safe);
    this.safety.push(all_safe);
    let each = if is_all { holds } else { this.terms.not(holds) };
    let all = this.terms.every_index(index, seq.len, each);
    Ok(Value::Term(if is_all { all } else { this.terms.not(all) }))
}

fn mapped<'p>(this: &mut Evaluator<'p>, seq: &Seq, closure: &Expr, env: &Env<'p>) -> Lowering<Seq> {
    let (param, body) = closure_of("map", closure)?;
    let Some(items) = &seq.items else { return Ok(seq.clone()) };
    let apply = |this: &mut Evaluator<'p>, element: Value| this.apply(param, body, &element, env);
    require_all(this, seq, apply)?;
    Seq::from_fn(this, seq.len, |this, index| {
        let element = entry(&mut this.terms, items, index);
        Ok(this.with_safety(|this| apply(this, element))?.0)
    })
}

/// Makes the specification unsafe unless `evaluate` is safe at each element.
fn require_all<'p>(
    this: &mut Evaluator<'p>,
    seq: &Seq,
    evaluate: impl Fn(&mut Evaluator<'p>, Value) -> Lowering<Value>,
) -> Lowering<()> {
    let is_safe = |this: &mut Evaluator<'p>, it| Ok(this.with_safety(|this| evaluate(this, it))?.1);
    let all_safe = match seq.distinct().zip(seq.class(&this.terms)) {
        Some((inverse, class)) => {
            let (node, safe) = this.under_binder(class, |this, it| is_safe(this, Value::Term(it)));
            let is_member = this.terms.select(inverse.members, node);
            let guarded = this.terms.implies(is_member, safe?);
            this.terms.forall(node, guarded)
        }
        None => seq.for_all(this, |this, _, element| is_safe(this, element))?,
    };
    this.safety.push(all_safe);
    Ok(())
}
