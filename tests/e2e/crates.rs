//! Names that lead from one crate into another.

use crate::harness::{PRELUDE, Scratch};

const LIBRARY: &str = "
mod private {
    use ids_runtime::prelude::*;
    #[intrinsic]
    pub enum Step { Stay, Up(u8) }
    #[intrinsic]
    pub const START: u8 = 3;
    #[fwyb]
    #[ensures(result == 1)]
    pub fn answer(_: Step) -> u8 { 1 }
}
pub use private::{START, Step, answer};
";

const BINARY: &str = "
use namesake::{START, Step};
#[fwyb]
#[ensures(result == 2)]
fn answer() -> u8 { 2 }
#[fwyb]
#[ensures(result == 6)]
fn both() -> u8 { namesake::answer(Step::Up(START)) + answer() + START }
#[fwyb]
#[ensures(result == 2)]
fn mistaken() -> u8 { namesake::answer(Step::Stay) }
fn main() {}
";

#[test]
fn a_binary_uses_what_its_library_of_the_same_name_exports() {
    let scratch = Scratch::library("namesake", LIBRARY);
    scratch.write("src/main.rs", format!("{PRELUDE}{BINARY}"));
    let outcome = scratch.verify(&[]).expect(1);
    for (item, status) in [("namesake::both", "verified"), ("namesake::mistaken", "failed")] {
        assert!(outcome.statuses().contains(&(item.into(), status.into())), "{outcome}");
    }
}
