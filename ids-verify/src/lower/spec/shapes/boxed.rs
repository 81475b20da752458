//! `list` and `tree` on boxed nodes. Ownership makes them well formed, so only an order is left to
//! be claimed. Their elements are the nodes' data, without their links.

use super::arguments::{Arguments, Form};
use crate::logic::{Sort, Term};
use crate::lower::Lowering;
use crate::lower::memory::Val;
use crate::lower::memory::boxes::{self, BoxClass};
use crate::lower::spec::boxed::Order;
use crate::lower::spec::{Env, Evaluator, Safety, mistake};
use crate::lower::values::{Table, Value, tabulate};

/// The value of a shape, if it starts at a boxed node.
pub(super) fn shape<'p>(
    this: &mut Evaluator<'p>,
    arguments: &Arguments,
    env: &Env<'p>,
) -> Lowering<Option<Value>> {
    let Some(Value::Term(start)) = this.as_link(&arguments.start) else { return Ok(None) };
    let Some(class) = boxes::class_at(this, start) else { return Ok(None) };
    if !boxes::is_node(this, start) {
        return this.type_error("a link", &arguments.start);
    }
    let has_back_link = ["back", "parent"].iter().any(|it| arguments.field(it).is_some());
    if arguments.form == Form::Ring || arguments.until.is_some() || has_back_link {
        let message = "boxed nodes have no cycle, sentinel or link that leads back";
        let help = "write `list(first, next)` or `tree(root, left, right)`, and `before(cursor)` for a part";
        return mistake(arguments.loc, message, help);
    }
    if arguments.field("sorted").is_some() {
        return this
            .unsupported("boxed nodes have no option `sorted`", "use `by`, with distinct keys");
    }
    let order = order_of(this, &class, &arguments.links, env)?;
    let run = order.below(start);
    let mut seq = run.sequence(this)?;
    for option in ["by", "heap", "max_heap"] {
        let Some(name) = arguments.field(option) else { continue };
        let key = map_of(this, &class, order.variant, name, env)?;
        let Some(by) = key.filter(|&it| {
            this.terms.sort(it).selected() == Sort::INT && !boxes::is_link(this, &class, it)
        }) else {
            let message = format!("`{name}` is no key of these nodes");
            return mistake(
                arguments.loc,
                message,
                "name a field that is an integer or has a type parameter as its type",
            );
        };
        let holds = if option == "by" {
            run.is_sorted(this, by)
        } else {
            run.is_heap(this, by, option == "max_heap")
        };
        this.safety.push(holds);
        if option == "by" {
            let (kind, _) = this.with_safety(|this| this.node_field(start, name, env))?;
            this.as_ordered(&kind, &kind)?;
            let values = tabulate(this, crate::logic::Scalar::Int, |this, key| {
                Ok(Value::Term(run.find(this, by, key)))
            })?;
            seq.by_key = Some(Table { keys: kind.like(run.keys(this, by)), values: Some(values) });
        }
    }
    Ok(Some(seq.into()))
}

/// The one map of a variant's field. `None` if it has no such field, or one with several parts.
fn map_of(
    this: &Evaluator,
    class: &BoxClass,
    variant: usize,
    name: &str,
    env: &Env,
) -> Lowering<Option<Term>> {
    let fields = &this.program.adt(class.adt).variants[variant].fields;
    let Some(index) = fields.iter().position(|it| it.name == name) else { return Ok(None) };
    this.check_readable(&fields[index], env)?;
    Ok(if let Val::Leaf(map) = class.fields.part(&[1 + variant, index]) {
        Some(*map)
    } else {
        None
    })
}

fn order_of(this: &Evaluator, class: &BoxClass, links: &[String], env: &Env) -> Lowering<Order> {
    let (adt, mut found) = (this.program.adt(class.adt), Vec::new());
    for variant in 0..adt.variants.len() {
        let maps = links.iter().map(|name| map_of(this, class, variant, name, env));
        let maps = maps.collect::<Lowering<Option<Vec<Term>>>>()?.unwrap_or_default();
        let is_link = |map: &Term| {
            this.terms.sort(*map).selected() == Sort::node(class.class)
                && boxes::is_link(this, class, *map)
        };
        let (left, right) = match maps[..] {
            [next] => (None, next),
            [left, right] if left != right => (Some(left), right),
            _ => continue,
        };
        found.extend(maps.iter().all(is_link).then_some(Order {
            class: class.class,
            variant,
            left,
            right,
        }));
    }
    match found[..] {
        [only] => Ok(only),
        _ => mistake(
            this.loc,
            format!("`{}` must name different links of `{}`", links.join("`, `"), adt.name),
            "name fields that hold a box of the same type; in an enum, those of exactly one variant",
        ),
    }
}
