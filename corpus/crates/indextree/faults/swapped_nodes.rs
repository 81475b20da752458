//! A `&mut Node` lets safe code replace a node's links, which the crate means to keep consistent.

use indextree::{Arena, Node, NodeId};

fn stays_valid(lend: impl Fn(&mut Arena<u8>, NodeId) -> &mut Node<u8>) -> bool {
    let mut arena = Arena::new();
    let (root, stray) = (arena.new_node(0), arena.new_node(1));
    let child = root.append_value(2, &mut arena);
    let unlinked = arena[stray].clone();
    *lend(&mut arena, child) = unlinked;
    arena.validate()
}

fn main() {
    let by_index = stays_valid(|arena, id| &mut arena[id]);
    let by_get = stays_valid(|arena, id| arena.get_mut(id).unwrap());
    let by_iterator = stays_valid(|arena, _| arena.iter_mut().last().unwrap());
    assert!(by_index || by_get || by_iterator, "the root has a child that has no parent");
}
