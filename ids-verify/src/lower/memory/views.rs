//! The layouts of `Seq<T>` and `Map<K, V>`: a length or a set of keys, and then the entries as maps.

use super::{Memory, Style, Val};
use crate::ir::Domain;
use crate::logic::{Scalar, Sort};
use crate::lower::Lowering;
use crate::types::Ty;

pub(super) fn lay_out_seq(
    memory: &mut Memory,
    element: &Ty,
    name: &str,
    style: Style,
) -> Lowering<Val> {
    let items = lay_out_entries(memory, Scalar::Int, element, name, style)?;
    let len = memory.new_leaf(name, Sort::INT, Domain::natural(), style);
    Ok(Val::Group(vec![len, items]))
}

pub(super) fn lay_out_table(
    memory: &mut Memory,
    [key, value]: [&Ty; 2],
    name: &str,
    style: Style,
) -> Lowering<Val> {
    let keys = memory.lay_out(&Ty::Set(Box::new(key.clone())), name, style)?;
    let (Sort::Set(sort) | Sort::SetMap(_, sort)) = memory.terms.sort(keys.leaf()) else {
        unreachable!("keys are a set")
    };
    Ok(Val::Group(vec![keys, lay_out_entries(memory, sort, value, name, style)?]))
}

fn lay_out_entries(
    memory: &mut Memory,
    key: Scalar,
    ty: &Ty,
    name: &str,
    style: Style,
) -> Lowering<Val> {
    let one = memory.lay_out(ty, name, style.unkeyed())?;
    let sorts: Vec<Sort> = one.leaves().into_iter().map(|it| memory.terms.sort(it)).collect();
    if memory.program.holds_owner(ty) || sorts.iter().any(|it| !matches!(it, Sort::Scalar(_))) {
        return memory.unsupported(
            format!("a `Seq` or a `Map` cannot hold `{}`", memory.show(ty)),
            "keep numbers, nodes and opaque values in it, or tuples, `Option`s and structs of these",
        );
    }
    let is_of_slot = matches!(style.key, Some(Scalar::Node(it)) if memory.classes[it.0 as usize].header.is_some());
    if is_of_slot && sorts.iter().any(|it| matches!(it, Sort::Scalar(Scalar::Node(_)))) {
        return memory.unsupported(
            "a slot of an arena cannot keep nodes in a `Seq` or as the values of a `Map`",
            "keep their indices, or a `Set` of them",
        );
    }
    Ok(one.map(&mut |leaf| {
        let var = memory.as_variable(leaf).expect("storage is made of variables");
        let (sort, domain) = (memory.terms.sort(leaf).keyed_by(key), memory.domain_of(var).clone());
        memory.new_leaf(name, sort, domain, style).leaf()
    }))
}
