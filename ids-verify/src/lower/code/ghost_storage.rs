//! Where ghost code keeps its values: declaring ghost variables, and assigning them and ghost fields.

use crate::ir::Domain;
use crate::lower::Lowering;
use crate::lower::machine::Machine;
use crate::lower::spec::{Content, Env, Lifetime, Safety, arrays, mistake};
use crate::lower::values::Value;
use crate::types::spec::{Expr, ExprKind, GhostKind};

/// Gives the names that a pattern has bound since `mark` storage of their own, so that later
/// writes do not change them.
pub(super) fn pin_names<'p>(machine: &mut Machine<'p>, env: &mut Env<'p>, mark: usize) {
    for (name, value) in env.take_values_since(mark) {
        declare_ghost(machine, &name, &value, false, env);
    }
}

pub(super) fn declare_ghost<'p>(
    machine: &mut Machine<'p>,
    name: &str,
    value: &Value,
    mutable: bool,
    env: &mut Env<'p>,
) {
    let value = if mutable { &value.plain() } else { value };
    // The first term of a sequence is its length.
    let mut is_length = matches!(value, Value::Seq(_));
    let value = value.map(&mut |term| {
        let domain = Domain { non_negative: std::mem::take(&mut is_length), ..Domain::default() };
        // Constants need no storage. That keeps the tag of a struct constant, and `x * n`
        // linear after `let n = 4;`.
        if !mutable && machine.terms.as_number(term).is_some() {
            return term;
        }
        let sort = machine.terms.sort(term);
        let variable = machine.variable(name, sort, domain);
        machine.set(variable, term);
        variable
    });
    if let Value::Term(term) = value {
        machine.name_node(term, |_| name.to_owned());
    }
    env.declare(name, Content::Ghost { value, mutable }, Lifetime::Local);
}

pub(super) fn assign_ghost_place<'p>(
    machine: &mut Machine<'p>,
    target: &Expr,
    value: Value,
    env: &Env<'p>,
) -> Lowering<()> {
    if let ExprKind::Index(array, index) = &target.bare().kind {
        let whole = machine.safely(target.loc, |this| {
            let (array, index) = (this.spec(array, env)?, this.spec(index, env)?);
            arrays::updated(this, &array, &index, &value)
        })?;
        return assign_ghost_place(machine, array, whole, env);
    }
    let name = target.plain_name().unwrap_or_default();
    if let Some(Content::Ghost { value: storage, mutable: true }) =
        env.lookup(name).next().map(|binding| &binding.content)
    {
        return assign_variables(machine, storage, &value);
    }
    let ExprKind::Field(base, name) = &target.bare().kind else {
        return mistake(
            target.loc,
            "ghost code cannot assign this",
            "it assigns ghost fields, and ghost variables declared with `let mut`",
        );
    };
    let base = machine.safe_value(base, env)?;
    let Value::Data(data) = &base else { return assign_node_field(machine, &base, name, &value) };
    let fields = machine.program.adt(data.adt).ghost_fields.iter().zip(&data.ghost);
    let Some((field, storage)) = fields.into_iter().find(|(field, _)| field.name == *name) else {
        return assign_node_field(machine, &base, name, &value);
    };
    if !data.writable
        || matches!(field.ghost.as_ref().map(|ghost| &ghost.kind), Some(GhostKind::Defined(_)))
    {
        return mistake(
            target.loc,
            format!("`{name}` cannot be assigned here"),
            "it must be a plain `#[ghost]` field, reached through `&mut` or a variable",
        );
    }
    machine.effects.writes_tracked = true;
    assign_variables(machine, storage, &value)
}

fn assign_node_field(
    machine: &mut Machine,
    node: &Value,
    name: &str,
    value: &Value,
) -> Lowering<()> {
    let Some(node) = machine.as_node(node)? else { return machine.type_error("a node", node) };
    machine.refuse_boxed(machine.terms.scalar(node))?;
    let field = machine.ghost_field_index(node, name)?;
    let node = machine.freeze(node);
    machine.require_live(node, "`{node}`");
    machine.write_ghost_field(node, field, value)
}

pub(super) fn assign_variables(
    machine: &mut Machine,
    storage: &Value,
    value: &Value,
) -> Lowering<()> {
    let value = value.map(&mut |term| machine.freeze(term));
    for (variable, term) in machine.assignments(storage, &value)? {
        if machine.as_variable(variable).is_none() {
            return machine.unsupported(
                "this ghost write may go to one of several places",
                "write to each in its own branch",
            );
        }
        machine.set(variable, term);
    }
    Ok(())
}
