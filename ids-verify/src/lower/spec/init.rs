//! `field.is_init()` and `field.assume_init()`.

use super::env::{Content, Lifetime};
use super::{Env, Evaluator, mistake};
use crate::logic::{Scalar, Sort};
use crate::lower::Lowering;
use crate::lower::values::Value;
use crate::types::spec::{Expr, ExprKind, MethodCall};
use crate::types::{AdtId, Field};

/// The value of a call of one of the two. A `MaybeUninit` is seen as an `Option`.
pub(super) fn method<'p>(
    this: &mut Evaluator<'p>,
    call: &MethodCall,
    env: &Env<'p>,
) -> Lowering<Option<Value>> {
    let asks_state = call.method == "is_init";
    if !asks_state && call.method != "assume_init" || !call.args.is_empty() {
        return Ok(None);
    }
    if let (ExprKind::Field(base, name), true) = (&call.receiver.bare().kind, asks_state) {
        let base = this.part(base, env)?;
        if let Some(Value::Term(node)) = this.as_link(&base)
            && let Sort::Scalar(Scalar::Node(class)) = this.terms.sort(node)
            && this.boxes.find(class).is_none()
            && this.program.emptiness(this.heap_of(node).adt, name).is_some()
        {
            let is_live = this.is_live_at(env, node);
            this.safety.push(is_live);
            let state = this.node_field(node, &format!("{name}{}", Field::EMPTINESS), env)?;
            let Value::Term(is_empty) = state else { unreachable!("it is a `bool`") };
            return Ok(Some(Value::Term(this.terms.not(is_empty))));
        }
    }
    match this.part(&call.receiver, env)? {
        Value::Data(manual)
            if manual.adt == AdtId::MANUALLY_DROP
                && asks_state
                && is_place(&call.receiver, env) =>
        {
            let mut flag = None;
            Value::Data(manual).map(&mut |leaf| {
                flag = flag.or(this.manual.of_leaf(leaf));
                leaf
            });
            // One that has no flag cannot be emptied, and all are full on entry.
            Ok(Some(Value::Term(flag.unwrap_or(this.terms.bool(true)))))
        }
        Value::Data(cell) if cell.adt == AdtId::OPTION && asks_state => {
            Ok(Some(Value::Term(this.has_variant(&cell, 1))))
        }
        Value::Data(cell) if cell.adt == AdtId::OPTION => {
            this.unwrapped(&Value::Data(cell)).map(Some)
        }
        _ => mistake(
            call.method_loc,
            format!(
                "`{}` needs a `MaybeUninit`, a `ManuallyDrop` or a node's field whose state a clause or a contract gives",
                call.method
            ),
            "write `node.field.is_init()` in a clause or a contract",
        ),
    }
}

/// Whether it is a field or a real variable, now or on entry. A copy in a specification has no state.
fn is_place(expr: &Expr, env: &Env) -> bool {
    let is_real = |name| {
        env.lookup(name).next().is_some_and(|it| {
            matches!(it.content, Content::Real(..)) || it.lifetime == Lifetime::Parameter
        })
    };
    env.at.is_none_or(|past| !past.has_locals)
        && (matches!(expr.bare().kind, ExprKind::Field(..))
            || expr.plain_name().is_some_and(is_real))
}

/// What `*` leads to in a `ManuallyDrop`. Any other value stays as it is.
pub(super) fn contents(value: Value) -> Value {
    match &value {
        Value::Data(data)
            if data.adt == AdtId::MANUALLY_DROP
                && let [Some(fields)] = &data.variants[..] =>
        {
            contents(fields[0].clone())
        }
        _ => value,
    }
}

/// A field as a specification may see it. A definition sees no contents that safe code may write.
pub(super) fn visible(field: &Field, value: &Value, env: &Env) -> Value {
    let mut value = value.clone();
    if let (Value::Data(cell), true) = (&mut value, field.holds_payload && env.is_definition) {
        cell.variants[1] = Some(vec![Value::UNIT]);
        cell.args = None;
    }
    value
}
