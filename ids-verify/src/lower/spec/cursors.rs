//! What an invariant can say of where a reference to a link leads: `before(link)` and `after(link)`
//! among boxed nodes, and `holder(link)` among nodes behind pointers.

use super::env::{Content, Lifetime};
use super::{Env, Evaluator, mistake};
use crate::lower::Lowering;
use crate::lower::memory::{Val, walks};
use crate::lower::values::Value;
use crate::types::Ty;
use crate::types::spec::Call;

/// The value of a call, if it is one of these. A function of the user's comes first.
pub(super) fn cursor_call<'p>(
    this: &mut Evaluator<'p>,
    call: &Call,
    env: &Env<'p>,
) -> Lowering<Option<Value>> {
    let (Some(name @ "holder"), Some(path)) = (call.callee.plain_name(), call.callee.bare().path())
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
        Some(place) if !env.is_in_the_past() => walks::holder(this, &place)?.map(Value::Term),
        _ => None,
    };
    if value.is_none() {
        let message =
            format!("`{name}` takes a local variable that refers to a link, as it is now");
        return mistake(this.loc, message, "use it in the loop that assigns that variable");
    }
    Ok(value)
}

/// Where a variable like `&mut Link` or `Option<&mut Node>` leads.
fn only_reference(
    this: &mut Evaluator,
    ty: &Ty,
    value: &Val,
) -> Lowering<Option<crate::lower::memory::Place>> {
    let mut references = this.references_in(ty, value)?;
    Ok(references.pop().filter(|_| references.is_empty()).map(|(_, _, place)| place))
}
