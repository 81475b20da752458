//! Where a node map or a key pointer may be stored (see `types/key_pointers.rs`).
//!
//! Safe code can hash the keys of any map that it can see. So it may see a node map only as a tracked
//! field of an owner, whose validity covers it.

use super::{Memory, Val};
use crate::lower::Lowering;
use crate::types::{AdtId, Function, Mutability, Role, Ty};
use crate::verdict::Refusal;

const HELP: &str = "keep the map in a field of an owner, without `#[payload]`";

/// To be called with the storage of each new map.
pub(super) fn note(memory: &mut Memory, ty: &Ty, storage: &Val) -> Lowering<()> {
    if memory.program.map_keys().node_map(ty, memory.loc)?.is_some() {
        memory.mapped_nodes.insert(storage.part(&[1]).leaf());
    }
    Ok(())
}

/// The model takes each key to point into the node that is its value, so that cannot be replaced.
pub(in crate::lower) fn check_write(memory: &Memory, values: &Val) -> Lowering<()> {
    match values.leaves().iter().any(|it| memory.mapped_nodes.contains(it)) {
        true => memory.unsupported(
            "this may replace a node in a map, while the key still points into the old one",
            "remove the entry, and insert a new one",
        ),
        false => Ok(()),
    }
}

pub(super) fn check_holder(memory: &Memory, id: AdtId, args: &[Ty]) -> Lowering<()> {
    let (program, adt) = (memory.program, memory.program.adt(id));
    if program.map_keys().pointed_key(&Ty::Adt(id, args.to_vec())).is_some() {
        return memory.unsupported(
            "a key pointer can only be kept in a map, or in a variable of the function that makes it",
            "pass a reference to the key; a key pointer's `hash`, `eq` and `borrow` may only call the key's own",
        );
    }
    for field in adt.fields() {
        let is_covered =
            adt.role == Role::Owner && !field.payload && program.map_keys().is_node_map(&field.ty);
        if !is_covered
            && field.ty.substitute(args).contains(&|it| program.map_keys().is_node_map(it))
        {
            return Err(Refusal::unsupported(
                field.loc,
                "no invariant covers the key pointers of this map",
                HELP,
            ));
        }
    }
    Ok(())
}

/// Refuses a safe function that could hand its caller a node map without an owner.
pub(in crate::lower) fn check_signature(memory: &Memory, function: &Function) -> Lowering<()> {
    let (program, Ok(signature)) = (memory.program, &function.signature) else { return Ok(()) };
    let has_map = |ty: &Ty| ty.contains(&|it| program.map_keys().is_node_map(it));
    let lends_map = |ty: &Ty| matches!(ty, Ty::Ref(Mutability::Mutable, to) if has_map(to));
    let gives_map =
        has_map(&signature.result) || signature.params.iter().any(|it| it.ty.contains(&lends_map));
    match gives_map && !function.is_unsafe && !function.is_ghost {
        true => memory.unsupported("safe code could use this map after its nodes are freed", HELP),
        false => Ok(()),
    }
}
