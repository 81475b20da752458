//! What is known of each application of a function: its domain, and the laws of slots.

use std::collections::BTreeSet;

use super::shape::{Function, birth_bound, is_field};
use crate::logic::{Linear, Op, Scalar, Sort, Term, Terms};
use crate::obligations::{Choice, Vocabulary, Witness};

/// The ticks `t` that occur in a procedure as `Born(node) <= t`. Only these need axioms.
pub struct Ticks(BTreeSet<u32>);

impl Ticks {
    pub fn of(terms: &Terms) -> Ticks {
        let bounds = (0..terms.count() as u32).filter_map(|term| birth_bound(terms, Term(term)));
        Ticks(bounds.map(|(_, tick)| tick).collect())
    }

    fn born_by(&self, terms: &mut Terms, node: Term, tick: u32) -> Term {
        let Some(&tick) = self.0.range(tick..).next() else { return terms.bool(true) };
        let (born, tick) = (terms.intern(Op::Born, &[node], Sort::INT), terms.int(tick));
        terms.le(born, tick)
    }
}

/// Flat facts about `term`, which applies `function` to `args`. They may hold new applications,
/// which need facts too, but that recursion is shallow.
pub fn of(
    vocabulary: &mut Vocabulary,
    ticks: &Ticks,
    function: Function,
    args: &[Term],
    term: Term,
) -> Vec<Term> {
    let classes = &vocabulary.procedure.classes;
    let terms = &mut vocabulary.terms;
    match function {
        Function::Proxy(_) | Function::Nil(_) | Function::EncodedSlot(..) => Vec::new(),
        Function::Symbol(symbol, sort) => {
            let choice = vocabulary.symbols[symbol.0 as usize];
            let mut facts = chosen(vocabulary, ticks, choice, sort, args, term);
            facts.extend(Witness::laws(vocabulary, term));
            facts
        }
        Function::BornBy(class, tick) => {
            let (nil, later) = (terms.nil(class), ticks.born_by(terms, args[0], tick + 1));
            vec![ticks.born_by(terms, nil, 0), terms.implies(term, later)]
        }
        Function::Slot(_) => {
            // The simplifying constructors would fold these away.
            let home = terms.intern(Op::Home, &[term], terms.sort(args[0]));
            let index = terms.intern(Op::Index, &[term], Sort::INT);
            let nil = terms.zero(terms.sort(term));
            let is_nil = terms.intern(Op::Eq, &[nil, term], Sort::BOOL);
            let mut facts =
                vec![terms.not(is_nil), terms.eq(home, args[0]), terms.eq(index, args[1])];
            // z3 has no congruence under `+`. With this, equal links give equal slots at once,
            // also where an index is stored plus one.
            let Linear { constant, factors } = Linear::of(terms, args[1]);
            if let [(stored, factor)] = &Vec::from_iter(factors)[..]
                && *stored != args[1]
            {
                let op = Op::EncodedSlot([terms.int(factor.clone()), terms.int(constant)]);
                let encoded = terms.intern(op, &[args[0], *stored], terms.sort(term));
                facts.push(terms.eq(term, encoded));
            }
            facts
        }
        Function::Home(_) | Function::Index(_) if terms.node(args[0]).op == Op::Slot => Vec::new(),
        Function::Home(class) | Function::Index(class) => {
            let header = classes[class.0 as usize].header.expect("a slot has a header");
            let home = terms.intern(Op::Home, args, Sort::node(header));
            let index = terms.intern(Op::Index, args, Sort::INT);
            let slot = terms.intern(Op::Slot, &[home, index], Sort::node(class));
            let (is_nil, is_slot) = (terms.is_nil(args[0]), terms.eq(args[0], slot));
            vec![terms.or(is_nil, is_slot)]
        }
    }
}

/// See [`crate::ir::Domain`].
fn chosen(
    vocabulary: &mut Vocabulary,
    ticks: &Ticks,
    choice: Option<Choice>,
    sort: Sort,
    args: &[Term],
    term: Term,
) -> Vec<Term> {
    let Vocabulary { procedure, terms, .. } = vocabulary;
    let is_set = matches!(sort, Sort::Set(_) | Sort::SetMap(..));
    let value = if is_set { args[args.len() - 1] } else { term };
    let class = match terms.scalar(value) {
        Scalar::Node(class) => Some(&procedure.classes[class.0 as usize]),
        _ => None,
    };
    let mut facts = Vec::new();
    if is_set && class.is_some() {
        facts.push(terms.non_nil(value));
    }
    if let Some(Choice { var, tick }) = choice {
        let domain = &procedure.vars[var.0 as usize].domain;
        let key = is_field(sort).then(|| args[0]);
        let at_nil = match key {
            Some(key) if domain.zero_at_nil => terms.is_nil(key),
            _ => terms.bool(false),
        };
        let is_zero = match is_set {
            true => terms.bool(false),
            false => {
                let zero = terms.zero(terms.sort(term));
                terms.eq(term, zero)
            }
        };
        facts.push(terms.implies(at_nil, is_zero));
        if let Some(range) = domain.range.clone().filter(|_| terms.sort(value) == Sort::INT) {
            let within = terms.within(value, range);
            facts.push(terms.or(at_nil, within));
        }
        if domain.non_negative {
            let zero = terms.int(0);
            facts.push(terms.le(zero, value));
        }
        if domain.non_zero && !is_set {
            let non_zero = terms.not(is_zero);
            facts.push(terms.or(at_nil, non_zero));
        }
        if domain.non_nil && class.is_some() {
            let non_nil = terms.non_nil(value);
            facts.push(terms.or(at_nil, non_nil));
        }
        match (class.map(|class| class.header), key) {
            (Some(None), _) => facts.push(ticks.born_by(terms, value, tick)),
            (Some(Some(header)), Some(key)) if domain.same_home => {
                let [ours, theirs] =
                    [key, value].map(|slot| terms.intern(Op::Home, &[slot], Sort::node(header)));
                let cases = [terms.is_nil(key), terms.is_nil(value), terms.eq(ours, theirs)];
                facts.push(terms.any(cases));
            }
            _ => {}
        }
    }
    if is_set {
        let all = terms.all(facts);
        return vec![terms.implies(term, all)];
    }
    facts
}
