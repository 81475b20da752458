//! Shapes as terms: partial functions of the heap, such as "the nodes from `head` to `nil`".
//!
//! They are exact here, and no solver knows them. `obligations/shapes` replaces each by ghost maps.

use super::{ClassId, Op, Scalar, Sort, Term, Terms};

/// The arguments of [`Op::Shape`] are some nodes or a set of them, and then links, each a map from
/// nodes to nodes. They are closed terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ShapeKind {
    /// `[first, end, next]`: the nodes from `first` up to `end`, which is left out. It exists if
    /// `next` leads from one to the other, and meets no `nil` before.
    List,
    /// `[first, next]`: the nodes from `first` until `next` leads back to it. Empty for `nil`.
    Ring,
    /// `[root, end, left, right]`: the nodes of a binary tree, in order. It exists if every way down
    /// from `root` leads to `end`, and the ways meet no `nil` before, and no node twice.
    Tree,
    /// `[members, parent]`: a set of nodes. It exists if `parent` leads from each of them to `nil`,
    /// through members only.
    Forest,
}

/// A ghost map of a shape. Each shape but a forest is a sequence of distinct nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Members,
    Len,
    /// The node at each index from 0 to the length.
    At,
    /// The index of each member.
    Index,
    /// In a tree, the first index of each member's subtree.
    Low,
    /// In a tree, the index after each member's subtree.
    High,
    /// In a tree, the parent of each member, which is `nil` for the root.
    Parent,
    /// In a tree, a set for each member that has just those members with a lower index. It follows
    /// from `Index`, and spares the solver arithmetic.
    Before,
    /// In a forest, the root of each member.
    Root,
    /// In a forest, how many links lead from each member to its root.
    Depth,
    /// In a forest, a set for each member. The members in it are that one and its ancestors.
    Above,
}

impl Part {
    pub fn sort(self, class: ClassId) -> Sort {
        let node = Scalar::Node(class);
        match self {
            Part::Members => Sort::Set(node),
            Part::Len => Sort::INT,
            Part::At => Sort::Map(Scalar::Int, node),
            Part::Index | Part::Low | Part::High | Part::Depth => Sort::Map(node, Scalar::Int),
            Part::Parent | Part::Root => Sort::Map(node, node),
            Part::Before | Part::Above => Sort::SetMap(node, node),
        }
    }
}

impl ShapeKind {
    pub fn parts(self) -> &'static [Part] {
        match self {
            ShapeKind::List | ShapeKind::Ring => &[Part::Members, Part::Len, Part::At, Part::Index],
            ShapeKind::Tree => &[
                Part::Members,
                Part::Len,
                Part::At,
                Part::Index,
                Part::Low,
                Part::High,
                Part::Parent,
            ],
            ShapeKind::Forest => &[Part::Members, Part::Root, Part::Depth, Part::Above],
        }
    }
}

impl Terms {
    pub fn shape(&mut self, kind: ShapeKind, args: &[Term]) -> Term {
        assert!(args.iter().all(|&arg| self.free_variables(arg).is_empty()));
        self.intern(Op::Shape(kind), args, Sort::BOOL)
    }

    /// The kind of an [`Op::Shape`], and the class of its nodes.
    pub fn shape_kind(&self, shape: Term) -> (ShapeKind, ClassId) {
        let node = self.node(shape);
        match (&node.op, self.sort(node.args[0])) {
            (
                Op::Shape(kind),
                Sort::Scalar(Scalar::Node(class)) | Sort::Set(Scalar::Node(class)),
            ) => (*kind, class),
            other => unreachable!("{other:?} is not a shape"),
        }
    }

    pub fn part(&mut self, shape: Term, part: Part) -> Term {
        self.intern(Op::Part(part), &[shape], part.sort(self.shape_kind(shape).1))
    }

    /// The tree that has these as its members and their indices.
    pub fn tree_of(&self, members: Term, index: Term) -> Option<Term> {
        let (members, index) = (self.node(members), self.node(index));
        let are_parts =
            (&members.op, &index.op) == (&Op::Part(Part::Members), &Op::Part(Part::Index));
        let shape = (are_parts && members.args == index.args).then(|| members.args[0])?;
        (self.shape_kind(shape).0 == ShapeKind::Tree).then_some(shape)
    }

    /// The forest that has these as its members and their roots.
    pub fn forest_of(&self, members: Term, roots: Term) -> Option<Term> {
        let roots = Some(self.node(roots)).filter(|it| it.op == Op::Part(Part::Root))?;
        Some(roots.args[0]).filter(|&forest| self.node(forest).args[0] == members)
    }

    /// Whether two trees exist and have the same members in the same order, which takes no
    /// arithmetic. Then they are the same sequence, which is what `consequence` says.
    pub fn same_trees(&mut self, trees: [Term; 2], consequence: Term) -> Term {
        let class = Scalar::Node(self.shape_kind(trees[0]).1);
        let [first, second] = [0, 1].map(|level| self.bound(level, class));
        let members = trees.map(|tree| self.part(tree, Part::Members));
        let is_before = trees.map(|tree| self.is_before(tree, first, second));
        let mut agree = self.implies(is_before[0], is_before[1]);
        for node in [second, first] {
            let is_member = self.select(members[0], node);
            agree = self.implies(is_member, agree);
            agree = self.forall(node, agree);
        }
        let all = [trees[1], self.eq(members[0], members[1]), agree];
        let all = self.all(all);
        self.well_formed(trees[0], all, consequence)
    }

    /// Whether one member of a shape has a lower index than another.
    pub fn is_before(&mut self, shape: Term, first: Term, second: Term) -> Term {
        if self.shape_kind(shape).0 == ShapeKind::Tree {
            let order = self.part(shape, Part::Before);
            let before = self.select(order, second);
            return self.select(before, first);
        }
        let index = self.part(shape, Part::Index);
        let (first, second) = (self.select(index, first), self.select(index, second));
        self.lt(first, second)
    }

    /// Whether a member has this key. `nodes` is the [`Op::Lookup`] of the other two.
    pub fn has_key(&mut self, [members, keys, nodes]: [Term; 3], key: Term) -> Term {
        let node = self.select(nodes, key);
        let (is_member, actual) = (self.select(members, node), self.select(keys, node));
        let is_right = self.eq(actual, key);
        self.and(is_member, is_right)
    }

    /// See [`Op::WellFormed`].
    pub fn well_formed(&mut self, shape: Term, clauses: Term, consequences: Term) -> Term {
        self.intern(Op::WellFormed, &[shape, clauses, consequences], Sort::BOOL)
    }

    /// The [`Op::WellFormed`] terms that a formula implies by its form, each with the premise under
    /// which it does. For `a && (b ==> w)` that is `w` with `b`.
    pub fn demands(&mut self, formula: Term) -> Vec<(Term, Term)> {
        let (mut found, always) = (Vec::new(), self.bool(true));
        self.find_demands(formula, always, &mut found);
        found
    }

    /// The same without forests in vectors, which need no witness from execution.
    pub fn demanded_shapes(&mut self, formula: Term) -> Vec<(Term, Term)> {
        let mut found = self.demands(formula);
        found.retain(|it| matches!(self.node(self.node(it.1).args[0]).op, Op::Shape(_)));
        found
    }

    fn find_demands(&mut self, formula: Term, premise: Term, found: &mut Vec<(Term, Term)>) {
        if !self.has_shape(formula) {
            return;
        }
        let args = self.node(formula).args.clone();
        match self.node(formula).op {
            Op::WellFormed if found.iter().all(|it| *it != (premise, formula)) => {
                found.push((premise, formula));
            }
            Op::And => args.iter().for_each(|&arg| self.find_demands(arg, premise, found)),
            Op::Or => {
                let (with, without): (Vec<_>, Vec<_>) =
                    args.into_iter().partition(|&arg| self.has_shape(arg));
                if let [only] = with[..] {
                    let escapes = self.any(without);
                    let applies = self.not(escapes);
                    let premise = self.and(premise, applies);
                    self.find_demands(only, premise, found);
                }
            }
            _ => {}
        }
    }
}
