//! The forest against a `Vec` of each node's children.

use proptest::collection::vec;
use proptest::prelude::*;

use super::Forest;
use crate::testing::config;

#[derive(Default)]
struct Model {
    children: Vec<Vec<usize>>,
}

impl Model {
    fn parent(&self, id: usize) -> Option<usize> {
        self.children.iter().position(|children| children.contains(&id))
    }

    fn is_within(&self, id: usize, root: usize) -> bool {
        let Some(children) = self.children.get(root) else { return false };
        id == root || children.iter().any(|&child| self.is_within(id, child))
    }

    fn may_move(&self, id: usize, target: usize) -> bool {
        id.max(target) < self.children.len() && !self.is_within(target, id)
    }

    fn detach(&mut self, id: usize) {
        self.children.iter_mut().for_each(|children| children.retain(|&child| child != id));
    }

    /// Checks every link of every node.
    fn check(&self, forest: &Forest<usize>) {
        for (id, children) in self.children.iter().enumerate() {
            let node = forest.get(id).unwrap();
            assert_eq!((node.value, node.parent()), (100 + id, self.parent(id)));
            assert_eq!(node.children(), (children.first().copied(), children.last().copied()));
            assert!(node.parent().is_some() || node.siblings() == (None, None));
            for (at, &child) in children.iter().enumerate() {
                let siblings = (children[..at].last().copied(), children.get(at + 1).copied());
                assert_eq!(forest.get(child).unwrap().siblings(), siblings);
            }
        }
        assert!(forest.get(self.children.len()).is_none());
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn agrees_with_its_model(steps in vec((0..8, 0..8usize, 0..8usize), 0..120)) {
        let (mut forest, mut model) = (Forest::default(), Model::default());
        for (operation, id, target) in steps {
            prop_assert_eq!(forest.is_within(id, target), model.is_within(id, target));
            let len = model.children.len();
            match operation {
                0 | 1 if len < 7 => {
                    prop_assert_eq!(forest.add(100 + len), len);
                    model.children.push(Vec::new());
                }
                2 if id < len => {
                    forest.detach(id);
                    model.detach(id);
                }
                0..5 => {
                    let moves = model.may_move(id, target);
                    prop_assert_eq!(forest.append(target, id), moves);
                    if moves {
                        model.detach(id);
                        model.children[target].push(id);
                    }
                }
                _ => {
                    let parent = model.parent(target).filter(|_| model.may_move(id, target));
                    prop_assert_eq!(forest.insert_after(target, id), parent.is_some());
                    if let Some(parent) = parent {
                        model.detach(id);
                        let siblings = &mut model.children[parent];
                        let at = siblings.iter().position(|&child| child == target).unwrap();
                        siblings.insert(at + 1, id);
                    }
                }
            }
            model.check(&forest);
        }
    }
}

#[test]
#[should_panic(expected = "there is no such node")]
fn detaching_a_missing_node_panics() {
    Forest::<u8>::new().detach(0);
}
