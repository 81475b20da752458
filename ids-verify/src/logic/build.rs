//! Constructors for Boolean, set and map terms. They fold constants.

use super::{ClassId, Op, Scalar, Sort, Term, Terms, VarId};

impl Terms {
    /// The term with the operator and sort of `like` and other arguments.
    pub fn rebuild(&mut self, like: Term, args: &[Term]) -> Term {
        let sort = self.sort(like);
        match self.node(like).op.clone() {
            Op::Not => self.not(args[0]),
            Op::And => self.all(args.iter().copied()),
            Op::Or => self.any(args.iter().copied()),
            Op::Ite => self.ite(args[0], args[1], args[2]),
            Op::Eq => self.eq(args[0], args[1]),
            Op::Le => self.le(args[0], args[1]),
            Op::Add => self.add(args[0], args[1]),
            Op::Scale(factor) => self.scale(args[0], factor),
            Op::Divide(divisor) => self.divide(args[0], divisor),
            Op::ToReal => self.to_real(args[0]),
            Op::Select => self.select(args[0], args[1]),
            Op::Single => self.single(args[0]),
            Op::Union => self.union(args[0], args[1]),
            Op::Intersection => self.intersection(args[0], args[1]),
            Op::Difference => self.difference(args[0], args[1]),
            Op::Subset => self.subset(args[0], args[1]),
            Op::Forall if let [bound, body, len] = *args => self.over_indices(bound, body, len),
            Op::Forall => self.forall(args[0], args[1]),
            Op::EveryNode => self.every_node(args[0], args[1], &args[2..]),
            Op::Home | Op::Index if self.node(args[0]).op == Op::Slot => {
                self.node(args[0]).args[usize::from(self.node(like).op == Op::Index)]
            }
            op => self.intern(op, args, sort),
        }
    }

    pub fn bool(&mut self, value: bool) -> Term {
        self.intern(Op::Bool(value), &[], Sort::BOOL)
    }

    pub fn as_bool(&self, term: Term) -> Option<bool> {
        match self.node(term).op {
            Op::Bool(value) => Some(value),
            _ => None,
        }
    }

    pub fn var(&mut self, var: VarId, sort: Sort) -> Term {
        self.intern(Op::Var(var), &[], sort)
    }

    pub fn bound(&mut self, level: u32, scalar: Scalar) -> Term {
        self.intern(Op::Bound(level), &[], Sort::Scalar(scalar))
    }

    pub fn nil(&mut self, class: ClassId) -> Term {
        self.intern(Op::Nil, &[], Sort::node(class))
    }

    pub fn is_nil(&mut self, node: Term) -> Term {
        let nil = self.intern(Op::Nil, &[], self.sort(node));
        self.eq(node, nil)
    }

    pub fn non_nil(&mut self, node: Term) -> Term {
        let is_nil = self.is_nil(node);
        self.not(is_nil)
    }

    /// 0, `false`, `nil` or the empty set, or the map that has it everywhere.
    pub fn zero(&mut self, sort: Sort) -> Term {
        match sort {
            Sort::Scalar(Scalar::Bool) => self.bool(false),
            Sort::Scalar(Scalar::Int | Scalar::Real) => {
                self.intern(Op::Number(0.into()), &[], sort)
            }
            Sort::Scalar(Scalar::Node(class)) => self.nil(class),
            Sort::Set(_) => self.intern(Op::Empty, &[], sort),
            Sort::Map(key, _) | Sort::SetMap(key, _) | Sort::MapMap(key, ..) => {
                let (bound, value) = (self.bound(0, key), self.zero(sort.selected()));
                self.map_of(bound, value)
            }
        }
    }

    /// The zero of the sort that `term` has.
    pub fn zero_like(&mut self, term: Term) -> Term {
        self.zero(self.sort(term))
    }

    pub fn not(&mut self, term: Term) -> Term {
        match self.node(term).op {
            Op::Bool(value) => self.bool(!value),
            Op::Not => self.node(term).args[0],
            _ => self.intern(Op::Not, &[term], Sort::BOOL),
        }
    }

    pub fn and(&mut self, left: Term, right: Term) -> Term {
        self.all([left, right])
    }

    pub fn or(&mut self, left: Term, right: Term) -> Term {
        self.any([left, right])
    }

    pub fn all(&mut self, terms: impl IntoIterator<Item = Term>) -> Term {
        self.junction(Op::And, true, terms)
    }

    pub fn any(&mut self, terms: impl IntoIterator<Item = Term>) -> Term {
        self.junction(Op::Or, false, terms)
    }

    pub fn implies(&mut self, premise: Term, conclusion: Term) -> Term {
        let fails = self.not(premise);
        self.or(fails, conclusion)
    }

    fn junction(&mut self, op: Op, neutral: bool, terms: impl IntoIterator<Item = Term>) -> Term {
        let mut kept = Vec::new();
        for term in terms {
            let node = self.node(term);
            match node.op {
                Op::Bool(value) if value == neutral => {}
                Op::Bool(_) => return term,
                // Only short lists are flattened, so that long chains stay shared.
                _ if node.op == op && node.args.len() <= 8 => kept.extend(&node.args),
                _ => kept.push(term),
            }
        }
        kept.sort_unstable();
        kept.dedup();
        let clashes = |&term: &Term| {
            let node = self.node(term);
            node.op == Op::Not && kept.binary_search(&node.args[0]).is_ok()
        };
        match kept[..] {
            [] => self.bool(neutral),
            [only] => only,
            _ if kept.iter().any(clashes) => self.bool(!neutral),
            _ => self.intern(op, &kept, Sort::BOOL),
        }
    }

    pub fn ite(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        assert_eq!(self.sort(then), self.sort(otherwise));
        if let Some(value) = self.as_bool(condition) {
            return if value { then } else { otherwise };
        }
        if then == otherwise {
            return then;
        }
        if self.node(condition).op == Op::Not {
            return self.ite(self.node(condition).args[0], otherwise, then);
        }
        match (self.as_bool(then), self.as_bool(otherwise)) {
            (Some(true), _) => self.or(condition, otherwise),
            (_, Some(false)) => self.and(condition, then),
            (_, Some(true)) => self.implies(condition, then),
            (Some(false), _) => {
                let fails = self.not(condition);
                self.and(fails, otherwise)
            }
            _ => self.intern(Op::Ite, &[condition, then, otherwise], self.sort(then)),
        }
    }

    pub fn eq(&mut self, left: Term, right: Term) -> Term {
        assert_eq!(self.sort(left), self.sort(right));
        if left == right {
            return self.bool(true);
        }
        for (one, other) in [(left, right), (right, left)] {
            match (&self.node(one).op, &self.node(other).op) {
                (Op::Bool(true), _) => return other,
                (Op::Bool(false), _) => return self.not(other),
                (Op::Number(_), Op::Number(_)) | (Op::Nil, Op::Slot) => return self.bool(false),
                (Op::Number(_), Op::Ite) if self.is_choice_of_numbers(other) => {
                    let args = self.node(other).args.clone();
                    let (then, otherwise) = (self.eq(one, args[1]), self.eq(one, args[2]));
                    return self.ite(args[0], then, otherwise);
                }
                _ => {}
            }
        }
        self.intern(Op::Eq, &[left.min(right), left.max(right)], Sort::BOOL)
    }

    /// Whether this is a short chain of `ite`s over constants, as the tag of an enum often is.
    fn is_choice_of_numbers(&self, mut term: Term) -> bool {
        for _ in 0..4 {
            let node = self.node(term);
            match node.op {
                Op::Number(_) => return true,
                Op::Ite if self.as_number(node.args[1]).is_some() => term = node.args[2],
                Op::Ite if self.as_number(node.args[2]).is_some() => term = node.args[1],
                _ => return false,
            }
        }
        false
    }

    pub fn ne(&mut self, left: Term, right: Term) -> Term {
        let equal = self.eq(left, right);
        self.not(equal)
    }

    /// A map's value, or whether a set holds an element.
    pub fn select(&mut self, map: Term, key: Term) -> Term {
        let node = self.node(map);
        match node.op {
            Op::Store if node.args[1] == key => node.args[2],
            Op::Empty => self.bool(false),
            _ => self.intern(Op::Select, &[map, key], node.sort.selected()),
        }
    }

    pub fn store(&mut self, map: Term, key: Term, value: Term) -> Term {
        assert_eq!(self.sort(map), self.sort(value).keyed_by(self.scalar(key)));
        self.intern(Op::Store, &[map, key, value], self.sort(map))
    }

    pub fn single(&mut self, element: Term) -> Term {
        let sort = Sort::Set(self.scalar(element));
        match self.node(element).op {
            Op::Nil => self.zero(sort),
            _ => self.intern(Op::Single, &[element], sort),
        }
    }

    pub fn is_empty_set(&self, set: Term) -> bool {
        self.node(set).op == Op::Empty
    }

    pub fn union(&mut self, left: Term, right: Term) -> Term {
        match (self.is_empty_set(left), self.is_empty_set(right) || left == right) {
            (true, _) => right,
            (_, true) => left,
            _ => self.intern(Op::Union, &[left, right], self.sort(left)),
        }
    }

    pub fn intersection(&mut self, left: Term, right: Term) -> Term {
        match (self.is_empty_set(left), self.is_empty_set(right) || left == right) {
            (true, _) => left,
            (_, true) => right,
            _ => self.intern(Op::Intersection, &[left, right], self.sort(left)),
        }
    }

    pub fn difference(&mut self, left: Term, right: Term) -> Term {
        if self.is_empty_set(left) || self.is_empty_set(right) {
            return left;
        }
        self.intern(Op::Difference, &[left, right], self.sort(left))
    }

    pub fn subset(&mut self, left: Term, right: Term) -> Term {
        if left == right || self.is_empty_set(left) {
            return self.bool(true);
        }
        self.intern(Op::Subset, &[left, right], Sort::BOOL)
    }

    pub fn disjoint(&mut self, left: Term, right: Term) -> Term {
        let (common, empty) = (self.intersection(left, right), self.zero(self.sort(left)));
        self.subset(common, empty)
    }

    /// The set of those `bound` for which `body` holds.
    pub fn set_of(&mut self, bound: Term, body: Term) -> Term {
        self.intern(Op::Lambda, &[bound, body], Sort::Set(self.scalar(bound)))
    }

    /// The map from `bound` to `body`.
    pub fn map_of(&mut self, bound: Term, body: Term) -> Term {
        self.intern(Op::Lambda, &[bound, body], self.sort(body).keyed_by(self.scalar(bound)))
    }

    pub fn forall(&mut self, bound: Term, body: Term) -> Term {
        match self.as_bool(body) {
            Some(_) => body,
            None => self.intern(Op::Forall, &[bound, body], Sort::BOOL),
        }
    }

    /// `0 <= index < len`.
    pub fn is_index(&mut self, index: Term, len: Term) -> Term {
        let zero = self.int(0);
        let bounds = [self.le(zero, index), self.lt(index, len)];
        self.all(bounds)
    }

    /// Whether `holds` is true for each `bound` from 0 up to `len`, which is left out.
    pub fn every_index(&mut self, bound: Term, len: Term, holds: Term) -> Term {
        let is_inside = self.is_index(bound, len);
        let body = self.implies(is_inside, holds);
        self.over_indices(bound, body, len)
    }

    fn over_indices(&mut self, bound: Term, body: Term, len: Term) -> Term {
        match self.as_bool(body) {
            Some(_) => body,
            None if self.as_number(len) == Some(&0.into()) => self.bool(true),
            None => self.intern(Op::Forall, &[bound, body, len], Sort::BOOL),
        }
    }

    /// The length, if this is a quantifier over indices.
    pub fn index_limit(&self, term: Term) -> Option<Term> {
        let node = self.node(term);
        node.args.get(2).copied().filter(|_| node.op == Op::Forall)
    }

    pub fn every_node(&mut self, bound: Term, body: Term, neighbours: &[Term]) -> Term {
        match self.as_bool(body) {
            Some(_) => body,
            None => self.intern(Op::EveryNode, &[&[bound, body], neighbours].concat(), Sort::BOOL),
        }
    }
}
