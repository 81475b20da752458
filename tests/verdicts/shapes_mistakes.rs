//! Shapes that are written wrongly, or where they have no meaning.

use ids_runtime::prelude::*;

#[intrinsic]
pub struct Node {
    key: i32,
    flag: bool,
    next: *mut Node,
    child: *mut Node,
    #[payload]
    spare: *mut Node,
}

#[fwyb]
#[requires(list(first, next).is_empty())]
#[ensures(first == nil)]
pub unsafe fn an_empty_list_starts_at_nil(first: *mut Node) {}

#[fwyb]
#[requires(list(first, next).all(|n| list(n.child, next).is_empty()))] //~ IDS21 "depends on the node"
pub unsafe fn unsupported_under_a_binder(first: *mut Node) {}

#[fwyb]
#[requires(list(first, next).all(|n| !list(other, next).contains(n)))]
#[ensures(first == nil || first != other)]
pub unsafe fn a_closed_shape_under_a_binder(first: *mut Node, other: *mut Node) {}

#[fwyb]
#[requires(list(first).is_empty())] //~ IDS20 "too few arguments"
pub unsafe fn never_without_a_link(first: *mut Node) {}

#[fwyb]
#[requires(list(first, key).is_empty())] //~ IDS20 "`key` to be a link"
pub unsafe fn never_along_a_number(first: *mut Node) {}

#[fwyb]
#[requires(list(first, nxt).is_empty())] //~ IDS20 "no field `nxt`"
pub unsafe fn never_along_no_field(first: *mut Node) {}

#[fwyb]
#[requires(list(nil, next).is_empty())] //~ IDS20 "plain `nil`"
pub fn never_from_nil() {}

#[fwyb]
#[requires(ring(first, next, until = first).is_empty())] //~ IDS20 "no such option"
pub unsafe fn never_a_ring_with_an_end(first: *mut Node) {}

#[fwyb]
#[requires(list(first, next, by = key, by = key).is_empty())] //~ IDS20 "given twice"
pub unsafe fn never_an_option_twice(first: *mut Node) {}

#[fwyb]
#[requires(list(first, next, by = flag).is_empty())] //~ IDS20
pub unsafe fn never_by_a_field_without_order(first: *mut Node) {}

/// Unannotated code may write a payload.
#[intrinsic]
#[owns(list(self.head, spare))] //~ IDS20 "`#[payload]`"
pub struct NeverAlongAPayload {
    head: *mut Node,
}

/// The list is claimed on one branch only, and the other makes a cycle.
#[fwyb]
#[requires(list(first, next).contains(first))]
#[modifies(set![first])]
#[ensures(!spoil ==> list(first, next).contains(first))]
pub unsafe fn claimed_under_a_condition(first: *mut Node, spoil: bool) {
    if spoil {
        unsafe { (*first).next = first };
    }
}

#[fwyb]
#[requires(list(first, next).contains(first))]
#[modifies(set![first])]
#[ensures(spoil ==> list(first, next).contains(first))] //~ IDS03 "`ends` of"
pub unsafe fn bad_claimed_under_the_other_condition(first: *mut Node, spoil: bool) {
    if spoil {
        unsafe { (*first).next = first };
    }
}

/// A shape that is claimed under a false condition leaves nothing known of it.
#[fwyb]
#[requires(list(first, next).contains(first))]
#[modifies(set![first])]
pub unsafe fn bad_known_from_a_false_condition(first: *mut Node) {
    unsafe { (*first).next = first };
    check!(first == nil ==> list(first, next).is_empty());
    check!(list(first, next).contains(first)); //~ IDS15 "`ends` of"
}

#[fwyb]
#[requires(list(first, next).contains(first))]
#[modifies(set![first])]
pub unsafe fn bad_ghost_code_reads_a_cycle(first: *mut Node) {
    unsafe { (*first).next = first };
    ghost! { let is_empty = list(first, next).is_empty(); } //~ IDS08 "`ends` of"
}
