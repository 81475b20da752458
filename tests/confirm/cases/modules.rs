//! Names that are resolved by module and import.

mod list {
    use ids_runtime::prelude::*;
    pub use self::inner::{Color, LIMIT, first};

    #[intrinsic]
    pub struct Node {
        key: u8,
        next: *mut Node,
    }

    mod inner {
        use super::*;

        #[intrinsic]
        pub const LIMIT: u8 = 9;

        #[intrinsic]
        pub enum Color {
            Red,
            Black,
        }

        #[fwyb]
        pub unsafe fn first(node: *mut Node) -> u8 {
            (*node).key
        }
    }

    impl Node {
        #[fwyb]
        pub(crate) fn key(&self) -> u8 {
            self.key
        }
    }
}

mod tree {
    use crate::list::{self, Color::*, Node as Item};
    use ids_runtime::prelude::*;

    type Link<K> = *mut Node<K>;

    #[intrinsic]
    pub struct Node<K> {
        key: K,
        left: Link<K>,
        #[ghost(inverse(left))]
        parent: Ptr<Self>,
    }

    pub trait Keyed<K> {
        fn is(&self, key: &K) -> bool;
    }

    pub trait Leaf {
        fn is_leaf(&self) -> bool;
    }

    impl<K: Eq> Keyed<K> for Node<K> {
        #[fwyb]
        fn is(&self, key: &K) -> bool {
            self.key == *key && self.is_leaf()
        }
    }

    impl<K> Leaf for Node<K> {
        #[fwyb]
        fn is_leaf(&self) -> bool {
            self.left.is_null()
        }
    }

    #[fwyb]
    unsafe fn both(item: &mut Item, node: Link<i64>, color: list::Color) -> i64 {
        let key = match color {
            Red => super::list::first(item),
            list::Color::Black => item.key() + list::LIMIT,
        };
        assert!(key > 0, "{}", key);
        (*node).key + key as i64
    }
}

mod hiding {
    use crate::list::*;
    use ids_runtime::prelude::*;

    #[intrinsic]
    pub struct Node(u8);

    #[intrinsic]
    pub enum Result {
        Found(Node),
        Missing,
    }

    #[fwyb]
    fn first(node: Node) -> Result {
        drop(LIMIT);
        Result::Found(Node(node.0))
    }

    #[fwyb]
    fn drop(_: u8) {}

    #[fwyb]
    impl Node {
        fn find(self) -> Result {
            first(self)
        }
    }
}
