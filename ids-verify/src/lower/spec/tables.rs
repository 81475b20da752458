//! The literals, methods and indexing of `Map` in specifications.

use super::{Evaluator, Safety, mistake};
use crate::lower::Lowering;
use crate::lower::values::{Table, Value, entry, tabulate};

/// `map![k => v, ..]`, from its keys and values in turn. A later entry wins.
pub(super) fn literal(this: &mut Evaluator, entries: &[Value]) -> Lowering<Table> {
    entries.chunks(2).try_fold(Table::EMPTY, |table, it| insert(this, &table, &it[0], &it[1]))
}

/// `table[key]`, which is unsafe for a missing key.
pub(super) fn value(this: &mut Evaluator, table: &Table, key: &Value) -> Lowering<Value> {
    let Some((is_key, value)) = table.get(this, key)? else {
        return mistake(this.loc, "`map![]` has no entries", "give it a type with `let`");
    };
    this.safety.push(is_key);
    Ok(value)
}

/// The value of a call, if maps have such a method.
pub(super) fn method(
    this: &mut Evaluator,
    table: &Table,
    name: &str,
    args: &[Value],
) -> Lowering<Option<Value>> {
    Ok(Some(match (name, args) {
        ("keys", []) => table.keys.clone(),
        ("contains_key", [key]) => Value::Term(this.member(&table.keys, key)?),
        ("get", [key]) => table.get(this, key).map(|found| this.option_of(found))?,
        ("is_empty", []) => Value::Term(this.same(&table.keys, &Value::Empty)?),
        ("insert", [key, value]) => insert(this, table, key, value)?.into(),
        ("remove", [key]) => table.remove(this, key)?.into(),
        _ => return super::shapes::forest_method(this, table, name, args),
    }))
}

/// The table with `change` applied to each value. The caller answers for the safety of that.
pub(super) fn mapped<'p>(
    this: &mut Evaluator<'p>,
    table: &Table,
    change: impl FnOnce(&mut Evaluator<'p>, Value) -> Lowering<Value>,
) -> Lowering<Table> {
    let (Some((_, sort)), Some(values)) = (table.key_set(&this.terms), &table.values) else {
        return Ok(Table::EMPTY);
    };
    let values = tabulate(this, sort, |this, key| {
        let value = entry(&mut this.terms, values, key);
        Ok(this.with_safety(|this| change(this, value))?.0)
    })?;
    Ok(Table { keys: table.keys.clone(), values: Some(values) })
}

fn insert(this: &mut Evaluator, table: &Table, key: &Value, value: &Value) -> Lowering<Table> {
    let single = Table::single(this, key, value)?;
    table.union(this, &single)
}
