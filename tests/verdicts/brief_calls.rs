//! rustc confirms that a call which is lent a field of a node takes a reference of any lifetime.
#![allow(unused, clippy::all)]

use ids_runtime::prelude::*;
use std::fmt::{self, Display, Formatter};

pub struct Key;
pub struct Kept;

#[intrinsic]
#[lc(any: true)]
pub struct Node {
    number: i32,
    key: Key,
    kept: Kept,
    name: String,
}

fn keep<T>(_: &'static T) {}
fn look<T>(_: &T) {}
fn log(_: &'static str, _: &i32) {}
fn look_at_both(_: (Option<&i32>, &&i32)) {}
fn keep_inner(_: (Option<&i32>, &&'static i32)) {}
fn keep_optional(_: (Option<&'static i32>, &&i32)) {}
fn take<T>(_: T) {}
fn take_for_ever<T: 'static>(_: T) {}
fn convert<T: Default>(_: &i32) -> T {
    T::default()
}
fn stop(_: &'static i32) -> ! {
    loop {}
}

macro_rules! hidden {
    () => {
        fn get(_: &'static i32) {}
        fn peek(_: &i32) {}
        impl Display for &'static Kept {
            fn fmt(&self, _: &mut Formatter) -> fmt::Result {
                Ok(())
            }
        }
    };
}
hidden!();

impl Display for Key {
    fn fmt(&self, _: &mut Formatter) -> fmt::Result {
        Ok(())
    }
}

impl Key {
    fn visit(&self) {}
    fn register(&'static self) {}
}

#[intrinsic]
pub struct View<'a> {
    number: &'a i32,
}

#[intrinsic]
pub struct Lasting {
    number: &'static i32,
}

fn see(_: &View) {}
fn see_lasting(_: &Lasting) {}
fn keep_view(_: &View<'static>) {}

#[fwyb(may_panic)]
#[requires(p != nil)]
unsafe fn all_brief(p: *mut Node, topic: &'static str, flag: bool) {
    let (number, key) = unsafe { (&(*p).number, &(*p).key) };
    look(number);
    log(topic, number);
    look_at_both((Some(number), &number));
    take(number);
    let _: u8 = convert(number);
    let (): () = peek(number);
    let _: Option<()> = Some(number).map(look);
    let _: usize = unsafe { (*p).name.len() };
    unsafe { (*p).key.visit() };
    see(&View { number });
    println!("{key} {} {width}", unsafe { &(*p).name }, width = number);
    assert!(flag, "{key}");
    pass(number);
}

#[fwyb]
#[requires(p != nil)]
unsafe fn unsupported_by_a_macros_function(p: *mut Node) {
    let (): () = get(unsafe { &(*p).number }); //~ IDS21 "may keep"
}

#[fwyb]
#[requires(p != nil)]
unsafe fn unsupported_inner_reference(p: *mut Node) {
    keep_inner((None, &unsafe { &(*p).number })); //~ IDS21 "may keep"
}

#[fwyb]
#[requires(p != nil)]
unsafe fn unsupported_optional_reference(p: *mut Node) {
    keep_optional((Some(unsafe { &(*p).number }), &&0)); //~ IDS21 "may keep"
}

#[fwyb]
#[requires(p != nil)]
unsafe fn unsupported_by_a_bound(p: *mut Node) {
    take_for_ever(unsafe { &(*p).number }); //~ IDS21 "may keep"
}

#[fwyb]
#[requires(p != nil)]
unsafe fn unsupported_as_a_receiver(p: *mut Node) {
    unsafe { (*p).key.register() }; //~ IDS21 "may keep"
}

#[fwyb]
#[requires(p != nil)]
unsafe fn unsupported_through_map(p: *mut Node) {
    let _: Option<()> = Some(unsafe { &(*p).number }).map(keep); //~ IDS21 "may keep"
}

#[fwyb(may_panic)]
#[requires(p != nil)]
unsafe fn unsupported_without_return(p: *mut Node) {
    stop(unsafe { &(*p).number }); //~ IDS21 "may keep"
}

#[fwyb]
#[requires(p != nil)]
unsafe fn unsupported_in_a_struct(p: *mut Node) {
    keep_view(&View { number: unsafe { &(*p).number } }); //~ IDS21 "may keep"
}

#[fwyb]
#[requires(p != nil)]
unsafe fn unsupported_in_a_lasting_field(p: *mut Node) {
    see_lasting(&Lasting { number: unsafe { &(*p).number } }); //~ IDS21 "may keep"
}

#[fwyb]
#[requires(p != nil)]
unsafe fn unsupported_captured(p: *mut Node) {
    let kept = unsafe { &(*p).kept };
    println!("{kept}"); //~ IDS21 "may keep"
}

#[fwyb(may_panic)]
#[requires(p != nil)]
unsafe fn unsupported_in_a_panic(p: *mut Node) {
    panic!("{}", unsafe { &(*p).kept }); //~ IDS21 "may keep"
}

#[fwyb(inline)]
fn pass<T>(value: T) {
    take(value)
}

#[fwyb(inline)]
fn pass_for_ever<T: 'static>(value: T) {
    take_for_ever(value)
}

#[fwyb]
#[requires(p != nil)]
unsafe fn unsupported_as_a_type_argument(p: *mut Node) {
    pass_for_ever(unsafe { &(*p).number }); //~ IDS21 "may keep"
}

#[intrinsic]
pub struct Label {
    number: i32,
}

impl Display for Label {
    fn fmt(&self, _: &mut Formatter) -> fmt::Result {
        Ok(())
    }
}

impl Label {
    #[fwyb(inline)]
    fn print(&self) {
        println!("{self}");
    }
}

#[intrinsic]
#[lc(any: true)]
pub struct Labelled {
    label: Label,
}

#[fwyb]
#[requires(p != nil)]
unsafe fn prints_self(p: *mut Labelled) {
    unsafe { (*p).label.print() };
}
