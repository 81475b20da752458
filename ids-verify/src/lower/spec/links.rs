//! The arguments of `#[link(nil = C, index = |stored| E)]`.

use num_bigint::BigInt;

use super::methods::closure_of;
use super::{Env, Evaluator, mistake};
use crate::logic::{Sort, Term};
use crate::lower::Lowering;
use crate::lower::memory::{LinkArguments, Memory};
use crate::lower::values::Value;
use crate::types::{AdtId, Field};
use crate::verdict::Refusal;

pub(super) fn arguments<'p>() -> LinkArguments<'p> {
    LinkArguments { nil: nil_index, index: decoded_index }
}

/// Evaluates something in the scope of a type, apart from any specification that is under way.
/// `None` if it may read what is not there.
fn apart<'p>(
    memory: &mut Memory<'p>,
    (id, field): (AdtId, &Field),
    evaluate: impl FnOnce(&mut Evaluator<'p>, &Env<'p>) -> Lowering<Value>,
) -> Lowering<Option<Term>> {
    let env = Env::new(&memory.program.adt(id).scope, &[]);
    let mut evaluator = Evaluator::over(memory.take());
    let value = evaluator.expand(field.loc, |this| evaluate(this, &env));
    let is_safe = evaluator.safety.iter().all(|&it| evaluator.terms.as_bool(it) == Some(true));
    let number = value.map(|mut value| {
        while let Value::Data(data) = &value
            && let Some(content) = evaluator.newtype_content(data)
        {
            value = content.clone();
        }
        let Value::Term(term) = value else { return None };
        (is_safe && evaluator.terms.sort(term) == Sort::INT).then_some(term)
    });
    *memory = evaluator.take();
    number
}

fn nil_index(memory: &mut Memory, id: AdtId, field: &Field) -> Lowering<Option<BigInt>> {
    let Some(constant) = field.link.as_ref().and_then(|link| link.nil.as_ref()) else {
        return Ok(None);
    };
    let number = apart(memory, (id, field), |this, env| this.spec(constant, env))?;
    number.and_then(|it| memory.terms.as_number(it).cloned()).map(Some).ok_or_else(|| {
        let help = "write a number or an `#[intrinsic]` constant";
        Refusal::annotation(field.loc, "`nil` must be a constant index", help)
    })
}

fn decoded_index(memory: &mut Memory, id: AdtId, field: &Field, stored: Term) -> Lowering<Term> {
    let Some(closure) = field.link.as_ref().and_then(|link| link.index.as_ref()) else {
        return Ok(stored);
    };
    let (param, body) = closure_of("index", closure)?;
    let decode =
        |this: &mut _, env: &_| Evaluator::apply(this, param, body, &Value::Term(stored), env);
    match apart(memory, (id, field), decode)? {
        Some(index) => Ok(index),
        None => mistake(
            closure.loc,
            "`index` must give an integer for each stored integer",
            "use only arithmetic and constants, as in `index = |stored| stored - 1`",
        ),
    }
}
