//! Temporaries with a `drop`: a receiver ends at its semicolon, and those of a condition end with it.
//!
//! This file is also compared in edition 2021.

use crate::marks::*;

#[fwyb]
pub fn receiver() {
    let _kept = d();
    a().look();
    one();
}

#[fwyb]
pub fn receiver_in_let() {
    let _n = a().look();
    one();
}

#[fwyb]
pub fn receivers_in_reverse() {
    let _n = (a().is(true), b().is(true), one());
    two();
}

#[fwyb]
pub fn receiver_outlives_the_call_around_it() {
    take(a().look(), b());
    one();
}

#[fwyb]
pub fn receiver_and_discarded_value() {
    a().then_b();
    one();
}

#[fwyb]
pub fn receiver_and_wildcard() {
    let _ = a().then_b();
    one();
}

#[fwyb]
pub fn receiver_and_bound_value() {
    let _kept = a().then_b();
    one();
}

#[fwyb]
pub fn receiver_and_extended_value() {
    let _kept = &a().then_b();
    one();
}

#[fwyb]
pub fn receiver_and_destructured_value() {
    let (_kept, _) = (a().then_b(), c());
    one();
}

#[fwyb]
pub fn chain_of_receivers() {
    a().then_b().is(true);
    one();
}

#[fwyb]
pub fn receiver_and_overwritten_value() {
    let mut kept = b();
    kept = a().then_b();
    one();
}

#[fwyb]
pub fn receiver_in_assert_eq() {
    assert_eq!(a().is(true), b().is(true));
    one();
}

#[fwyb]
pub fn receiver_in_a_branch(x: bool) {
    let _kept = d();
    if x {
        a().look();
        one();
    }
    two();
}

#[fwyb]
pub fn receiver_in_a_loop(x: bool) {
    loop {
        a().look();
        one();
        if x {
            break;
        }
    }
}

#[fwyb(may_panic)]
pub fn receiver_while_unwinding(x: bool) {
    let _kept = d();
    take(a().look(), fail_if(x));
    one();
}

#[fwyb]
pub fn condition(x: bool) {
    if a().is(x) {
        one();
    } else {
        two();
    }
    three();
}

#[fwyb]
pub fn condition_with_two(x: bool, y: bool) {
    if a().is(x) == b().is(y) {
        one();
    }
    two();
}

#[fwyb]
pub fn condition_with_and(x: bool, y: bool) {
    if a().is(x) && b().is(y) {
        one();
    }
    two();
}

#[fwyb]
pub fn condition_with_or(x: bool, y: bool) {
    if a().is(x) || b().is(y) {
        one();
    }
    two();
}

#[fwyb]
pub fn negated_condition(x: bool, y: bool) {
    if !(a().is(x) && b().is(y)) {
        one();
    }
    two();
}

#[fwyb]
pub fn lazy_operands_inside_a_condition(x: bool, y: bool) {
    if c().is(true) == (a().is(x) || b().is(y)) {
        one();
    }
    two();
}

#[fwyb]
pub fn lazy_operands_as_a_value(x: bool, y: bool) {
    take(a().is(x) && b().is(y), one());
    two();
}

#[fwyb]
pub fn condition_of_else_if(x: bool, y: bool) {
    if a().is(x) {
        one();
    } else if b().is(y) {
        two();
    }
    three();
}

#[fwyb]
pub fn condition_of_while(x: bool) {
    while a().is(x) {
        one();
    }
    two();
}

#[fwyb]
pub fn condition_in_a_tail_as_result(x: bool) -> u8 {
    let _kept = d();
    if a().is(x) { 1 } else { 2 }
}

#[fwyb]
pub fn condition_of_assert() {
    let _kept = d();
    assert!(a().is(true));
    one();
}

#[fwyb]
pub fn condition_of_assert_as_tail() {
    let _kept = d();
    assert!(a().is(true))
}

#[fwyb]
pub fn condition_left_by_return(x: bool, y: bool) {
    let _kept = d();
    if a().is(x) == (if y { return } else { true }) {
        one();
    }
    two();
}

#[fwyb(may_panic)]
pub fn condition_while_unwinding(x: bool, y: bool) {
    let _kept = d();
    if a().is(x) == fail_if(y) {
        one();
    }
    two();
}

#[fwyb]
pub fn condition_with_a_field() {
    if a().number == b().number {
        one();
    }
    two();
}

#[fwyb]
pub fn guard(x: bool, y: bool) {
    match x {
        true if a().is(y) => one(),
        _ => two(),
    }
    three();
}

#[fwyb]
pub fn scrutinee_inside_a_condition(x: bool, y: bool) {
    if matches!(a().is(x), true) == b().is(y) {
        one();
    }
    two();
}

#[fwyb]
pub fn arm_inside_a_condition(x: bool, y: bool) {
    if (match x {
        true => a().is(y),
        false => false,
    }) == b().is(y)
    {
        one();
    }
    two();
}

#[fwyb]
pub fn block_inside_a_condition(x: bool, y: bool) {
    if ({ a().is(x) }) == b().is(y) {
        one();
    }
    two();
}

#[fwyb]
pub fn branch_inside_a_condition(x: bool, y: bool) {
    if (if x { a().is(y) } else { false }) == b().is(y) {
        one();
    }
    two();
}

#[fwyb]
pub fn if_let_inside_a_condition(x: bool, y: bool) {
    if (if let true = a().is(x) {
        true
    } else {
        one();
        false
    }) == b().is(y)
    {
        two();
    }
}

#[fwyb]
pub fn closure_inside_a_condition(x: bool, y: bool) {
    if Some(x).is_some_and(|it| a().is(it)) == b().is(y) {
        one();
    }
    two();
}

#[fwyb]
pub fn default_inside_a_condition(x: bool, y: bool) {
    if None.unwrap_or_else(|| a().is(x)) == b().is(y) {
        one();
    }
    two();
}

#[fwyb]
pub fn argument_of_a_model_inside_a_condition(x: bool, y: bool) {
    if Some(a().is(x)).unwrap_or(false) == b().is(y) {
        one();
    }
    two();
}

#[fwyb]
pub fn receiver_of_a_model_inside_a_condition(x: bool, y: bool) {
    if maybe(x).is_some() == b().is(y) {
        one();
    }
    two();
}

#[fwyb]
pub fn receiver_of_a_model(x: bool) {
    take(maybe(x).is_some(), one());
    two();
}

#[fwyb]
pub fn receiver_of_a_model_as_operand(x: bool) {
    let _n = (maybe(x).is_none(), one());
    two();
}

#[fwyb]
pub fn argument_of_a_model(x: bool) {
    take(a().is(x).then_some(1), one());
    two();
}

#[fwyb]
pub fn scrutinee_of_if_let(x: bool) {
    if let true = a().is(x) {
        one();
    } else {
        two();
    }
    three();
}

#[fwyb]
pub fn scrutinee_of_while_let(x: bool) {
    while let true = a().is(x) {
        one();
    }
    two();
}

#[fwyb]
pub fn scrutinee_of_match(x: bool) {
    match a().is(x) {
        true => one(),
        false => two(),
    }
    three();
}

#[fwyb]
pub fn scrutinee_of_let_else(x: bool) {
    let true = a().is(x) else {
        one();
        return;
    };
    two();
}

#[fwyb]
pub fn scrutinee_of_matches(x: bool) {
    take(matches!(a().is(x), true), one());
    two();
}

#[fwyb]
pub fn tail_as_result() -> u8 {
    let _kept = d();
    a().look()
}

#[fwyb]
pub fn tail_of_a_block() {
    take(
        {
            let _kept = d();
            a().look()
        },
        one(),
    );
    two();
}

#[fwyb]
pub fn tail_with_assert_eq() {
    let _kept = d();
    assert_eq!(a().is(true), true)
}

#[fwyb]
pub fn assert_eq_as_operand() {
    take(assert_eq!(a().is(true), true), one());
    two();
}

#[fwyb(may_panic)]
pub fn assert_eq_with_a_message_while_unwinding(x: bool, y: bool) {
    assert_eq!(a().is(x), true, "{}", b().is(y));
    one();
}

#[fwyb(may_panic)]
pub fn assert_while_unwinding(x: bool, y: bool) {
    let _kept = d();
    assert!(a().is(x), "{}", b().is(y));
    one();
}

#[fwyb]
pub fn lazy_tail_with_two(x: bool, y: bool) {
    take(
        {
            let _kept = d();
            a().is(x) && b().is(y)
        },
        one(),
    );
}

#[fwyb]
pub fn returned_as_result() -> u8 {
    let _kept = d();
    return a().look();
}
