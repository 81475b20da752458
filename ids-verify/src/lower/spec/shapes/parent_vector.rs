//! `forest(parents)`: the root of each index of a vector of parent links.

use crate::ir::{Claim, Hint};
use crate::lower::Lowering;
use crate::lower::builder::claim;
use crate::lower::spec::{Env, Evaluator, mistake};
use crate::lower::values::{Forest, Integers, Value};
use crate::types::spec::Expr;
use crate::verdict::Kind;

pub(super) fn roots<'p>(
    this: &mut Evaluator<'p>,
    parents: &Expr,
    env: &Env<'p>,
) -> Lowering<Value> {
    let parents = this.part(parents, env)?;
    if this.is_set(&parents) || matches!(parents, Value::Arena { .. }) {
        let message = "a `forest` of nodes needs the name of their parent link";
        return mistake(this.loc, message, "write `forest(nodes, parent)`");
    }
    let is_index = |it: &Integers| Forest::can_link(it.element);
    let Some(parents) = Integers::in_value(this, &parents).filter(is_index) else {
        return this.type_error("a `Vec` or a slice of `usize`, `u16`, `u32` or `u64`", &parents);
    };
    let (roots, is_forest) = Forest::of(this, parents).read(this);
    let message = format!("`ends` of `{}` may not hold", this.sources.text(this.loc));
    let help = "`ends` says that the parents of each index are in range and lead to a root";
    let ends = claim(Kind::Owner, this.loc, is_forest, message);
    let ends = Claim { clause: Some(this.loc), hint: Some(Hint::Help(help.to_owned())), ..ends };
    this.describe_shape(is_forest, vec![ends]);
    this.safety.push(is_forest);
    Ok(roots)
}
