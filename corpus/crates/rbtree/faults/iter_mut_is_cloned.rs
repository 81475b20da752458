//! A clone of an `IterMut` lends each value again, so one `&mut` can free what another borrows.

fn main() {
    let mut tree = rbtree::RBTree::new();
    tree.insert(0, Box::new(7));
    let mut first = tree.iter_mut();
    let mut second = first.clone();
    let kept: &i32 = first.next().unwrap().1;
    *second.next().unwrap().1 = Box::new(8);
    assert_eq!(*kept, 7);
}
