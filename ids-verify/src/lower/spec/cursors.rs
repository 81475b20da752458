//! What an invariant can say of where a reference to a link leads: `before(link)` and `after(link)`
//! among boxed nodes, and `holder(link)` among nodes behind pointers.

use super::boxed::{Order, Run, Side};
use super::env::{Content, Lifetime};
use super::{Env, Evaluator, mistake};
use crate::lower::Lowering;
use crate::lower::memory::{Place, Val, boxes, cursors, walks};
use crate::lower::values::Value;
use crate::types::Ty;
use crate::types::spec::Call;

/// The value of a call, if it is one of these. A function of the user's comes first.
pub(super) fn cursor_call<'p>(
    this: &mut Evaluator<'p>,
    call: &Call,
    env: &Env<'p>,
) -> Lowering<Option<Value>> {
    let (Some(name @ ("before" | "after" | "holder")), Some(path)) =
        (call.callee.plain_name(), call.callee.bare().path())
    else {
        return Ok(None);
    };
    if path.spec_fn(this.program, env.scope).is_some()
        || path.variant(this.program, env.scope).is_some()
    {
        return Ok(None);
    }
    let binding = match &call.args[..] {
        [variable] => variable.plain_name().and_then(|name| env.lookup(name).next()),
        _ => None,
    };
    // A callee works on a copy of what it is lent, so its contract cannot say where that is.
    let reference = match binding.filter(|it| it.lifetime == Lifetime::Local).map(|it| &it.content)
    {
        Some(Content::Real(ty, value)) => only_reference(this, ty, value)?,
        _ => None,
    };
    let value = match reference {
        Some(_) if env.is_in_the_past() => None,
        Some(place) if name == "holder" => walks::holder(this, &place)?.map(Value::Term),
        Some(place) => {
            beside(this, &place, if name == "before" { Side::Before } else { Side::After })?
        }
        _ => None,
    };
    if value.is_none() {
        let message =
            format!("`{name}` takes a local variable that refers to a link, as it is now");
        return mistake(this.loc, message, "use it in the loop that assigns that variable");
    }
    Ok(value)
}

/// The nodes on one side of a cursor among boxed nodes. `None` if the place is not that of one.
fn beside(this: &mut Evaluator, place: &Place, side: Side) -> Lowering<Option<Value>> {
    let Some(node) = this.program.boxed_node(&place.ty) else { return Ok(None) };
    let class = boxes::class_of(this, &node)?;
    let Some(order) = Order::complete(this, class) else {
        let message = format!("the nodes of `{}` form no list or binary tree", this.show(&node));
        return mistake(this.loc, message, "use recursion, with a contract");
    };
    let mut context = None;
    // Outside its loop the reference may be no cursor, and then the read is unsafe.
    for (is_chosen, target) in &place.targets {
        match cursors::cursor_of(this, target).filter(|_| target.path.is_empty()) {
            Some(it) => {
                context =
                    Some(this.terms.ite(*is_chosen, it.context, context.unwrap_or(it.context)))
            }
            None => {
                let is_elsewhere = this.terms.not(*is_chosen);
                this.safety.push(is_elsewhere);
            }
        }
    }
    context.map(|of| Ok(Run { order, side, of }.sequence(this)?.into())).transpose()
}

/// Where a variable like `&mut Link` or `Option<&mut Node>` leads.
fn only_reference(this: &mut Evaluator, ty: &Ty, value: &Val) -> Lowering<Option<Place>> {
    let mut references = this.references_in(ty, value)?;
    Ok(references.pop().filter(|_| references.is_empty()).map(|(_, _, place)| place))
}
