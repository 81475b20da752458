//! What makes a node map valid (see `types/key_pointers.rs`): each of its nodes is live, and holds
//! the key that it was stored under. That is part of the validity of the map's owner.

use super::{Env, Evaluator, Safety};
use crate::ir::Claim;
use crate::logic::{Scalar, Term};
use crate::lower::Lowering;
use crate::lower::builder::{Nesting, claim};
use crate::lower::values::{Map, Value};
use crate::types::Field;
use crate::verdict::Kind;

/// The claim about a value, if it is a node map. `name` and `when` are parts of the message.
pub(in crate::lower) fn claims<'p>(
    this: &mut Evaluator<'p>,
    value: &Value,
    name: &str,
    when: &str,
    env: &Env<'p>,
) -> Lowering<Vec<Claim>> {
    let Value::Map(map) = value else { return Ok(Vec::new()) };
    let Some(field) = map.key_field else { return Ok(Vec::new()) };
    let (key, holds) = this.under_binder(Scalar::Int, |this, key| {
        this.with_safety(|this| holds_key(this, map, field, key, env))
    });
    let ((holds, is_safe), is_key) = (holds?, this.terms.select(map.keys, key));
    let holds = this.terms.and(is_safe, holds);
    let body = this.terms.implies(is_key, holds);
    let message =
        format!("a node in {name} may have been freed, or have lost or changed its key, {when}");
    Ok(vec![claim(Kind::Owner, this.loc, this.terms.forall(key, body), message)])
}

fn holds_key<'p>(
    this: &mut Evaluator<'p>,
    map: &Map,
    field: usize,
    key: Term,
    env: &Env<'p>,
) -> Lowering<Term> {
    let node = this.terms.select(map.values.leaf(), key);
    let id = this.heap_of(node).adt;
    let name = &this.program.adt(id).variants[0].fields[field].name;
    if this.program.emptiness(id, name).is_some()
        && let Value::Term(is_empty) =
            this.node_field(node, &format!("{name}{}", Field::EMPTINESS), env)?
    {
        let is_full = this.terms.not(is_empty);
        this.safety.push(is_full);
    }
    let stored = match this.node_field(node, name, env)? {
        cell @ Value::Data(_) => this.unwrapped(&cell)?,
        plain => plain,
    };
    match stored {
        Value::Term(stored) | Value::Abstract(stored, _) => Ok(this.terms.eq(stored, key)),
        other => this.type_error("a key", &other),
    }
}
