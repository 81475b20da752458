//! The instantiation rule, witnesses, domains and limits.

use super::{CLASS, NODE, check};
use crate::ir::{Class, Domain, Procedure, Stmt};
use crate::logic::{ClassId, Op, Scalar, Sort, Term};
use crate::solve::{Options, verify};
use crate::verdict::Kind;

/// Every node's key is positive. Gives the claim of that for a node and those after it.
fn positive_list() -> (Procedure, Vec<Term>, Vec<Term>) {
    let mut procedure = Procedure::with_one_class();
    let next = procedure
        .arbitrary_in(Sort::Map(NODE, NODE), Domain { non_nil: true, ..Domain::default() });
    let key = procedure.arbitrary(Sort::Map(NODE, Scalar::Int));
    let head =
        procedure.arbitrary_in(Sort::Scalar(NODE), Domain { non_nil: true, ..Domain::default() });
    let terms = &mut procedure.terms;
    let (bound, zero) = (terms.bound(0, NODE), terms.int(0));
    let mut nodes = vec![bound, head];
    (1..4).for_each(|index| nodes.push(terms.select(next, nodes[index])));
    let keys: Vec<_> = nodes.iter().map(|&node| terms.select(key, node)).collect();
    let positive: Vec<_> = keys.into_iter().map(|key| terms.lt(zero, key)).collect();
    let neighbour = terms.select(next, bound);
    let all = terms.every_node(bound, positive[0], &[neighbour]);
    procedure.body.push(Stmt::Assume(all));
    (procedure, nodes[1..].to_vec(), positive[1..].to_vec())
}

#[test]
fn local_conditions_reach_named_nodes_and_their_neighbours_and_no_further() {
    let (mut procedure, nodes, positive) = positive_list();
    let proved = |it: &Procedure| positive.iter().map(|&goal| it.proves(goal)).collect::<Vec<_>>();
    assert_eq!(proved(&procedure), [false; 4]);
    procedure.body.push(Stmt::Name(nodes[0], String::new()));
    assert_eq!(proved(&procedure), [true, true, false, false]);
    procedure.body.push(Stmt::Name(nodes[1], String::new()));
    assert_eq!(proved(&procedure), [true, true, true, false]);
}

#[test]
fn alternatives_of_a_goal_do_not_share_a_witness() {
    let mut procedure = Procedure::with_one_class();
    let [all, left, right] = [(); 3].map(|()| procedure.arbitrary(Sort::Set(Scalar::Int)));
    let both = procedure.terms.union(left, right);
    procedure.assume_equal(all, both);
    let terms = &mut procedure.terms;
    let (inside, outside) = (
        [left, right].map(|it| terms.subset(it, all)),
        [left, right].map(|it| terms.subset(all, it)),
    );
    let (inside, outside) = (terms.all(inside), terms.any(outside));
    assert!(procedure.proves(inside));
    assert!(!procedure.proves(outside));
}

#[test]
fn a_ghost_field_is_zero_at_nil_whatever_its_range() {
    let mut procedure = Procedure::with_one_class();
    let domain =
        Domain { range: Some((1.into(), 5.into())), zero_at_nil: true, ..Domain::default() };
    let field = procedure.arbitrary_in(Sort::Map(NODE, Scalar::Int), domain);
    let node = procedure.arbitrary(Sort::Scalar(NODE));
    let terms = &mut procedure.terms;
    let (value, nil, zero) = (terms.select(field, node), terms.nil(CLASS), terms.int(0));
    let (is_zero, is_nil) = (terms.eq(value, zero), terms.eq(node, nil));
    let (exactly, non_nil) = (terms.eq(is_zero, is_nil), terms.not(is_nil));
    assert!(procedure.proves(exactly));
    assert!(!procedure.proves(non_nil));
}

#[test]
fn slots_are_equal_exactly_if_their_homes_and_indices_are() {
    let mut procedure = Procedure::with_one_class();
    procedure.classes.push(Class { name: "Slot".into(), header: Some(CLASS) });
    let slot = Sort::node(ClassId(1));
    let domain = Domain { non_nil: true, ..Domain::default() };
    let pair = [(); 2].map(|()| procedure.arbitrary_in(slot, domain.clone()));
    let terms = &mut procedure.terms;
    let homes = pair.map(|it| terms.intern(Op::Home, &[it], Sort::Scalar(NODE)));
    let indices = pair.map(|it| terms.intern(Op::Index, &[it], Sort::INT));
    let [equal, same_home, same_index] = [pair, homes, indices].map(|[a, b]| terms.eq(a, b));
    let both = terms.and(same_home, same_index);
    let (right, wrong) = (terms.eq(equal, both), terms.eq(equal, same_index));
    assert!(procedure.proves(right));
    assert!(!procedure.proves(wrong));
}

#[test]
fn a_spent_limit_is_undecided() {
    let (mut procedure, nodes, positive) = positive_list();
    procedure.body.extend([Stmt::Name(nodes[0], String::new()), check(positive[1])]);
    let outcome = verify(&procedure, &Options { limit: 1, ..Options::default() });
    assert_eq!(outcome.problems.iter().map(|it| it.kind).collect::<Vec<_>>(), [Kind::Undecided]);
}

#[test]
fn a_script_holds_each_answer_and_no_quantifier_or_name() {
    let (mut procedure, nodes, positive) = positive_list();
    procedure.body.extend([Stmt::Name(nodes[0], "secret".into()), check(positive[1])]);
    let outcome = verify(&procedure, &Options { emit_smt2: true, ..Options::default() });
    let script = outcome.smt2.unwrap();
    assert!(outcome.work > 0 && script.contains(") ; unsat"));
    assert_eq!(script.matches("(check-sat").count(), outcome.queries as usize);
    assert!(
        ["forall", "exists", "lambda", "Array", "secret"].iter().all(|it| !script.contains(it))
    );
}
