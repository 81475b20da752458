//! Patterns, which move some parts of a value and leave the others.

use crate::marks::*;

#[fwyb]
pub fn wildcard_of_a_value() {
    let _ = a();
    one();
}

#[fwyb]
pub fn wildcard_of_a_variable() {
    let x = a();
    let _ = x;
    one();
}

#[fwyb]
pub fn part_of_a_value() {
    let (_x, _, _y) = (a(), b(), c());
    one();
}

#[fwyb]
pub fn part_of_a_variable() {
    let all = (a(), b(), c());
    let (_, _y, ..) = all;
    one();
}

#[fwyb]
pub fn fields_in_another_order() {
    let Pair { first: _x, second: _y } = Pair { first: a(), second: b() };
    one();
}

#[fwyb]
pub fn nested() {
    let ((_x, _), Pair { second: _y, .. }) = ((c(), d()), Pair { first: a(), second: b() });
    one();
}

#[fwyb]
pub fn by_reference() {
    let all = (a(), b());
    let (ref _x, _y) = all;
    one();
}

#[fwyb]
pub fn default_binding_mode(p: bool) {
    let x = maybe(p);
    if let Some(_y) = &x { one(); }
    two();
}

#[fwyb]
pub fn at(p: bool) {
    let x = maybe(p);
    match x { _whole @ Some(_) => one(), None => two() }
    three();
}

#[fwyb]
pub fn at_in_a_let() {
    let (_x @ (_, _), _y) = ((a(), b()), c());
    one();
}

#[fwyb]
pub fn at_with_a_copy() {
    let _whole @ (_, _n) = (a(), 1_u8);
    let _y = b();
    one();
}

#[fwyb]
pub fn at_in_a_tuple(p: bool) {
    let all = (maybe(p), b(), c());
    if let (_x @ Some(_), _, _z) = all { one(); }
    two();
}

#[fwyb]
pub fn alternatives(p: bool) {
    let x: Result<(A, B), (C, A)> = if p { Ok((a(), b())) } else { Err((c(), a())) };
    match x { Ok((_y, _)) | Err((_, _y)) => one() }
    two();
}

#[fwyb]
pub fn alternatives_in_another_order(p: bool) {
    let x: Result<(A, B), (B, A)> = if p { Ok((a(), b())) } else { Err((b(), a())) };
    match x { Ok((_y, _z)) | Err((_z, _y)) => one() }
    two();
}

#[fwyb]
pub fn alternatives_in_a_let(p: bool) {
    let x: Result<(A, B), (B, A)> = if p { Ok((a(), b())) } else { Err((b(), a())) };
    let (Ok((_y, _z)) | Err((_z, _y))) = x;
    one();
}

#[fwyb]
pub fn alternatives_before_a_name(p: bool) {
    let x: Result<A, A> = if p { Ok(a()) } else { Err(a()) };
    let all = (x, b());
    match all { (Ok(_y) | Err(_y), _z) => one() }
    two();
}

#[fwyb]
pub fn alternatives_between_names(p: bool) {
    let x: Result<A, A> = if p { Ok(a()) } else { Err(a()) };
    let (_w, (Ok(_y) | Err(_y)), _z) = (c(), x, b());
    one();
}

#[fwyb]
pub fn arms(p: bool, q: bool) {
    let all = (maybe(p), either(q));
    match all { (Some(_x), Err(_y)) => one(), (_, Ok(_z)) => two(), _ => three() }
    let _w = c();
}

#[fwyb]
pub fn variants(p: bool) {
    let x = if p { Three::Both(a(), b()) } else { Three::Named { c: c(), d: d() } };
    match x {
        Three::Both(_, _y) => one(),
        Three::Named { d: _z, c: _w } => two(),
        Three::Neither => {}
    }
    three();
}

#[fwyb]
pub fn scrutinee_moved_whole(p: bool) {
    match either(p) { Ok(_x) => one(), Err(_y) => two() }
    three();
}

#[fwyb]
pub fn if_let(p: bool) {
    if let Some(_x) = maybe(p) { let _y = b(); } else { one(); }
    two();
}

#[fwyb]
pub fn if_let_on_a_variable(p: bool) {
    let x = either(p);
    if let Ok(_y) = x { one(); } else { two(); }
    three();
}

#[fwyb]
pub fn let_else(p: bool) {
    let _y = b();
    let Some(_x) = maybe(p) else { one(); return };
    two();
}

#[fwyb]
pub fn let_else_on_a_variable(p: bool) {
    let x = either(p);
    let _z = c();
    let Ok(_y) = x else { one(); return };
    two();
}

#[fwyb]
pub fn let_chain(p: bool, q: bool) {
    let x = maybe(p);
    if let Some(y) = &x
        && {
            y.look();
            q
        }
        && let 0 = {
            let _z = b();
            0_u8
        }
    {
        one();
    } else {
        two();
    }
}

#[fwyb]
pub fn guard(p: bool, q: bool) {
    let x = maybe(p);
    match x { Some(_y) if { one(); q } => two(), _ => three() }
    let _z = b();
}

#[fwyb]
pub fn guard_then_another_arm(p: bool, q: bool) {
    let x = either(p);
    match x { Ok(y) if { y.look(); q } => one(), Ok(_y) => two(), Err(_) => three() }
}

#[fwyb]
pub fn guard_leaves_early(p: bool, q: bool) {
    let x = maybe(p);
    let _z = b();
    match x { Some(_y) if { if q { return; } true } => one(), _ => two() }
}

#[fwyb]
pub fn guard_with_variables(p: bool) {
    match p { true if { let _x = a(); one(); false } => two(), _ => three() }
}

#[fwyb]
pub fn guard_with_a_let(p: bool, q: bool) {
    let x = maybe(p);
    match q { true if let Some(y) = &x => { y.look(); } _ => one() }
}

#[fwyb]
pub fn guard_with_a_let_that_moves(p: bool, q: bool) {
    let x = maybe(p);
    match q { true if let Some(_y) = x => one(), _ => two() }
    three();
}

#[fwyb]
pub fn guard_on_alternatives(p: bool) {
    match either(p) { x @ (Ok(_) | Err(_)) if { one(); p } => two(), _y => three() }
}

#[fwyb]
pub fn matches_macro(p: bool, q: bool) -> bool {
    let x = maybe(p);
    let found = matches!(x, Some(_y) if { one(); q });
    two();
    found
}

#[fwyb]
pub fn part_of_a_scrutinee() {
    match (a(), b()) { (_x, _) => one() }
}

#[fwyb]
pub fn let_else_on_a_value(p: bool) {
    let Ok(_x) = either(p) else { one(); return };
}

#[fwyb]
pub fn overlap_under_a_guard(p: bool, q: bool) {
    match (p, q) { (true, _) | (_, true) if { one(); false } => two(), _ => three() }
}

#[fwyb]
pub fn wildcard_with_a_type() {
    let x = a();
    let _: A = x;
    one();
}

#[fwyb]
pub fn wildcard_of_a_block() {
    let x = a();
    let _ = { x };
    one();
}

#[fwyb]
pub fn wildcard_in_parentheses() {
    let x = a();
    let _ = (x);
    one();
}

#[fwyb]
pub fn wildcard_of_a_box() {
    let x = Box::new(a());
    let _ = *x;
    one();
}

#[fwyb]
pub fn wildcard_of_a_new_box() {
    let x = a();
    let _ = Box::new(x);
    one();
}

#[fwyb]
pub fn wildcard_arm() {
    let x = a();
    match x { _ => one() }
    two();
}

#[fwyb]
pub fn variable_of_a_temporary_box() {
    let _x = *Box::new(a());
    one();
}

#[fwyb]
pub fn alternatives_with_a_guard(p: bool, q: bool) {
    let x: Result<(A, B), (B, A)> = if p { Ok((a(), b())) } else { Err((b(), a())) };
    match x { Ok((_y, _z)) | Err((_z, _y)) if q => one(), _ => two() }
    three();
}

#[fwyb]
pub fn alternatives_that_overlap(p: bool) {
    let all = (p.then(|| either(true)), Some(either(false)));
    match all { (Some(_x), _) | (_, Some(_x)) => one(), _ => two() }
    three();
}

#[fwyb]
pub fn nested_alternatives(p: bool, q: bool) {
    let x: Result<(Result<A, A>, B), (B, A)> =
        if p { Ok((if q { Ok(a()) } else { Err(a()) }, b())) } else { Err((b(), a())) };
    if let Ok((Ok(_y) | Err(_y), _z)) | Err((_z, _y)) = x { one(); }
}

#[fwyb]
pub fn alternatives_in_a_let_else(p: bool) {
    let x: Result<A, A> = if p { Ok(a()) } else { Err(a()) };
    let all = (x, Some(b()));
    let (Ok(_y) | Err(_y), Some(_z)) = all else { return };
    one();
}

#[fwyb]
pub fn declared_alternatives() {
    let ((x, y) | (y, x));
    x = a();
    y = a();
    one();
}

#[fwyb]
pub fn let_else_moves_the_scrutinee(p: bool) {
    let x = either(p);
    let Ok(_y) = x else { drop(x); one(); return };
    two();
}

#[fwyb]
pub fn arm_assigns_the_scrutinee(p: bool) {
    let mut x = either(p);
    match x { Ok(_y) => x = either(false), Err(_) => x = either(true) }
    one();
}

#[fwyb]
pub fn guard_moves_another_variable(p: bool) {
    let x = a();
    match p { true if { drop(x); false } => one(), _ => two() }
    three();
}
