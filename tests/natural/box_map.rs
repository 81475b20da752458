//! An ordered map on boxes, in safe Rust.

use ids_runtime::prelude::*;
use std::cmp::Ordering;
use std::mem;

type Link<K, V> = Option<Box<Node<K, V>>>;

#[intrinsic]
struct Node<K, V> {
    key: K,
    value: V,
    left: Link<K, V>,
    right: Link<K, V>,
}

spec! {
    fn entries<K, V>(link: Link<K, V>) -> ids_runtime::Map<K, V> { nodes(link).to_map(|n| n.value) }
    fn nodes<K, V>(link: Link<K, V>) -> Seq<Ptr<Node<K, V>>> { tree(link, left, right, by = key) }
}

#[intrinsic]
#[owns(nodes(self.root))]
pub struct Map<K, V> {
    root: Link<K, V>,
}

#[fwyb]
impl<K: Ord, V> Map<K, V> {
    #[ensures(entries(result.root).is_empty())]
    pub fn new() -> Self {
        Map { root: None }
    }

    #[ensures(result == entries(self.root).get(key))]
    pub fn get(&self, key: &K) -> Option<&V> {
        let mut at = &self.root;
        #[invariant(entries(at).get(key) == entries(self.root).get(key))]
        while let Some(node) = at {
            match key.cmp(&node.key) {
                Ordering::Less => at = &node.left,
                Ordering::Greater => at = &node.right,
                Ordering::Equal => return Some(&node.value),
            }
        }
        None
    }

    #[ensures(result == old(entries(self.root)).get(key))]
    #[ensures(entries(self.root) == old(entries(self.root)).insert(key, value))]
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        let mut link = &mut self.root;
        #[invariant(before(link).all(|n| n.key < key) && after(link).all(|n| key < n.key))]
        while let Some(node) = link {
            match key.cmp(&node.key) {
                Ordering::Less => link = &mut node.left,
                Ordering::Greater => link = &mut node.right,
                Ordering::Equal => return Some(mem::replace(&mut node.value, value)),
            }
        }
        *link = Some(Box::new(Node { key, value, left: None, right: None }));
        None
    }

    #[ensures(result == old(entries(self.root)).get(key))]
    #[ensures(entries(self.root) == old(entries(self.root)).remove(key))]
    pub fn remove(&mut self, key: &K) -> Option<V> {
        remove_below(&mut self.root, key)
    }
}

#[fwyb]
#[requires(valid(nodes(link)))]
#[ensures(result == old(entries(link)).get(key) && entries(link) == old(entries(link)).remove(key))]
fn remove_below<K: Ord, V>(link: &mut Link<K, V>, key: &K) -> Option<V> {
    let node = link.as_mut()?;
    match key.cmp(&node.key) {
        Ordering::Less => remove_below(&mut node.left, key),
        Ordering::Greater => remove_below(&mut node.right, key),
        Ordering::Equal => {
            let mut gone = link.take().unwrap();
            *link = match take_least(&mut gone.right) {
                Some(mut heir) => {
                    heir.left = gone.left.take();
                    heir.right = gone.right.take();
                    Some(heir)
                }
                None => gone.left.take(),
            };
            Some(gone.value)
        }
    }
}

#[fwyb]
#[requires(valid(nodes(link)))]
#[ensures(entries(link) | entries(result) == old(entries(link)))]
#[ensures(if result == nil { *link == nil } else { result.left == nil && result.right == nil })]
#[ensures(result != nil ==> nodes(link).keys().all(|k| result.key < k))]
fn take_least<K, V>(link: &mut Link<K, V>) -> Link<K, V> {
    let first = link.as_mut()?;
    if first.left.is_some() {
        return take_least(&mut first.left);
    }
    let mut least = link.take()?;
    *link = least.right.take();
    Some(least)
}

// Clients

#[fwyb]
pub fn starts_empty(key: i64) {
    assert_eq!(Map::<i64, u8>::new().get(&key), None);
}

#[fwyb]
pub fn insert_changes_one_key(map: &mut Map<i64, u8>, key: i64, value: u8, other: i64) {
    let (here, there) = (map.get(&key).copied(), map.get(&other).copied());
    assert_eq!(map.insert(key, value), here);
    assert_eq!(map.get(&other).copied(), if other == key { Some(value) } else { there });
}

#[fwyb]
pub fn remove_changes_one_key(map: &mut Map<i64, u8>, key: i64, other: i64) {
    let (here, there) = (map.get(&key).copied(), map.get(&other).copied());
    assert_eq!(map.remove(&key), here);
    assert_eq!(map.get(&other).copied(), if other == key { None } else { there });
}
