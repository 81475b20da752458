//! Unannotated code may not use a function that is for `#[fwyb]` callers only.

use crate::harness::{Scratch, primary_spans};

const SOURCE: &str = "#![allow(deprecated)]
use ids_runtime::prelude::*;

#[intrinsic]
#[invariant(ordered: self.low <= self.high)]
pub struct Range<T> { low: i32, high: i32, #[payload] tag: T }

impl<T> Range<T> {
    #[fwyb(open)] fn called(&mut self) { self.low = 1; }
    #[fwyb(open)] fn named(&mut self) { self.low = 2; }
    #[fwyb(open)] fn expanded(&mut self) { self.low = 3; }
    #[fwyb(open)] fn kept(&mut self) { self.low = 4; }
    #[fwyb(trusted)] pub fn vouched(&mut self) { self.kept(); }
}

#[fwyb(open)] fn renamed(range: &mut Range<u8>) { range.low = 5; }
#[fwyb(open)] fn imported(range: &mut Range<u8>) { range.low = 6; }
#[fwyb(open)] fn called(range: &mut Range<u8>) { range.low = 7; }

mod child {
    use super::{Range, imported, renamed as alias};
    macro_rules! expand { ($range:expr) => { $range.expanded() } } // here
    pub fn outside(range: &mut Range<u8>) {
        range.called(); // here
        let _ = Range::<u8>::named; // here
        alias(range); // here
        expand!(range);
    }
}
";

#[test]
fn each_use_fails_the_function_and_an_import_alone_does_not() {
    let outcome = Scratch::library("exposure", SOURCE).verify(&[]).expect(1);
    let failed = outcome.statuses().into_iter().filter(|(_, status)| status == "failed");
    let failed: Vec<String> = failed.map(|(item, _)| item.replace("exposure::", "")).collect();
    assert_eq!(
        failed,
        ["Range::called", "Range::named", "Range::expanded", "renamed"],
        "{outcome}"
    );
    for error in outcome.errors() {
        assert_eq!(error["code"]["code"], "IDS19");
        let line = primary_spans(&error).next().unwrap()["line_start"].as_u64().unwrap();
        assert!(SOURCE.lines().nth(line as usize - 1).unwrap().ends_with("// here"), "{outcome}");
    }
}
