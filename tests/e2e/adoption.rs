//! A library that has its annotations under `cfg(ids)`, and needs no crate of ours to build.

use std::process::Command;

use crate::harness::{Outcome, PRELUDE, Scratch, good, manifest};

const LIBRARY: &str = r#"#![deny(warnings)]
#[cfg(ids)]
use ids_runtime::prelude::*;

#[cfg_attr(ids, intrinsic, lc(sorted: self.next != nil ==> self.key <= self.next.key))]
pub struct Node {
    key: i32,
    next: *mut Node,
    #[cfg(ids)]
    #[ghost(= 1 + self.next.len)]
    len: Int,
    #[cfg(ids)]
    #[ghost(inverse(next))]
    prev: Ptr<Node>,
}

#[cfg(ids)]
spec! { fn fits(head: Ptr<Node>, key: i32) -> bool { head.prev == nil && key <= head.key } }

#[cfg_attr(ids, fwyb, requires(head != nil ==> fits(head, key)), modifies(set![head]))]
#[cfg_attr(ids, ensures(result.len == old(head.len) + 1))]
pub unsafe fn push(head: *mut Node, key: i32) -> *mut Node {
    let node = Box::into_raw(Box::new(Node { key, next: head }));
    #[cfg(ids)]
    fix!(node);
    node
}

#[cfg_attr(ids, fwyb)]
impl Node {
    pub fn is_last(&self) -> bool {
        self.next.is_null() && self.key >= 0
    }

    #[cfg_attr(ids, ensures(result == n))]
    pub fn count(n: u8) -> u8 {
        let mut done = 0;
        #[cfg(ids)]
        ghost! { let goal = n; }
        #[cfg_attr(ids, invariant(done <= goal))]
        while done < n {
            done += 1;
        }
        done
    }
}
"#;

/// A library that depends on the runtime only under `cfg(ids)`.
fn adopter(name: &str, source: &str, more: &str) -> Scratch {
    let scratch = Scratch::library(name, source);
    let package = manifest(name).replace("[dependencies]", "[target.'cfg(ids)'.dependencies]");
    let lints =
        "[lints.rust]\nunexpected_cfgs = { level = \"warn\", check-cfg = [\"cfg(ids)\"] }\n";
    scratch.write("Cargo.toml", format!("[workspace]\n{package}{more}{lints}"));
    scratch
}

#[test]
fn it_verifies_and_an_ordinary_build_has_no_crate_of_ours() {
    let scratch = adopter("adopter", LIBRARY, "");
    let outcome = scratch.verify(&[]).expect(0);
    assert_eq!([outcome.status("push"), outcome.status("count")], ["verified", "verified"]);

    let mut build = Command::new(env!("CARGO"));
    scratch.prepare(build.args(["build", "--message-format=json"]));
    let built = Outcome::from(build.output().unwrap()).expect(0).with_reason("compiler-artifact");
    assert_eq!(Vec::from_iter(built.iter().map(|it| &it["target"]["name"])), ["adopter"]);

    for (right, wrong, item) in
        [("fix!(node)", "fix!(nil)", "push"), ("done <= goal", "true || done <= goal", "count")]
    {
        let source = LIBRARY.replace(right, wrong).replace("done < n", "done != n");
        scratch.write("src/lib.rs", source);
        assert_eq!(scratch.verify(&[]).expect(1).status(item), "failed");
    }
}

#[test]
fn real_code_that_depends_on_the_cfg_is_refused() {
    let scratch = adopter("gated_code", "", "[dependencies]\nhelper = { path = \"helper\" }\n");
    scratch.write("helper/Cargo.toml", "[package]\nname = \"helper\"\nedition = \"2024\"\n");
    let exported = "#[macro_export] macro_rules! verifying { () => { cfg!(ids) } }";
    scratch.write("helper/src/lib.rs", format!("{exported}\n#[cfg(ids)] compile_error!(\"set\");"));
    let with = |line: &str| {
        scratch.write("src/lib.rs", format!("#[cfg(ids)] {PRELUDE}{line}\n{}", good("f", 1)));
        scratch.run(&[])
    };
    with("pub fn ids(ids: u8) { assert!(ids > 0) }").expect(0);
    for line in [
        "pub fn g() -> bool { !cfg!(ids) }",
        "#[cfg(not(ids))] pub fn g() {}",
        "#[cfg(any(ids, windows))] pub fn g() {}",
        "#[cfg(ids)] pub fn g() {}",
        "#[cfg(ids)] mod inner {}",
        "mod inner { #![cfg(ids)] }",
        "pub struct S; #[cfg(ids)] impl Drop for S { fn drop(&mut self) {} }",
        "#[cfg(ids)] use core::cmp::max as min;",
        "#[cfg(ids)] use ids_runtime::check;",
        "#[cfg_attr(ids, path = \"other\")] mod inner {}",
        "#[cfg_attr(ids, intrinsic, derive(Clone))] pub struct S;",
        "#[cfg_attr(unix, cfg_attr(ids, repr(C)))] pub struct S(u8);",
        "#[intrinsic] pub struct S { #[cfg_attr(ids, ghost)] real: u8 }",
        "#[intrinsic] pub struct S { #[cfg(ids)] real: u8 }",
        "#[fwyb] pub fn g() { #[cfg(ids)] return; }",
        "#[fwyb] pub fn g() { let _ = [(), #[cfg(ids)] check!(true)]; }",
        "macro_rules! drop_all { ($($t:tt)*) => {} } drop_all! { #[cfg_attr(ids, fwyb)] }",
        "macro_rules! under { ($c:meta) => { #[cfg(not($c))] pub fn g() {} } } under!(ids);",
        "mod a { pub const K: u8 = 2; } use a::*; #[cfg(ids)] spec! { fn K() -> Int { 1 } }",
        "mod m { mod ids_runtime { pub mod prelude {} } #[cfg(ids)] use ids_runtime::prelude::*; }",
        "cfg_select! { ids => {} _ => { pub fn g() {} } }",
        "mod m { macro_rules! check { () => { return } } pub fn g() { #[cfg(ids)] check!(); } }",
        "mod m { macro_rules! spec { () => { pub fn g() {} } } #[cfg(ids)] spec! {} }",
    ] {
        let outcome = with(line);
        assert!(
            outcome.code == 2 && outcome.stderr.contains("src/lib.rs:2: "),
            "{line}\n{outcome}"
        );
    }
    let foreign = with("pub fn g() -> bool { helper::verifying!() }").expect(2);
    assert!(foreign.stderr.contains("real code depends on `cfg(ids)`"), "{foreign}");
}

#[test]
fn only_the_runtime_may_be_a_dependency_under_the_cfg() {
    let scratch = adopter("gated_dependency", "", "helper = { path = \"helper\" }\n");
    scratch.write("helper/Cargo.toml", "[package]\nname = \"helper\"\nedition = \"2024\"\n");
    scratch.write("helper/src/lib.rs", "");
    assert!(scratch.run(&[]).expect(2).stderr.contains("depends on `helper` under `cfg(ids)`"));
}

#[test]
fn the_users_own_flags_are_kept() {
    let source = format!("#[cfg(ids)] {PRELUDE}#[cfg(mine)] {}", good("f", 1));
    let scratch = adopter("own_flags", &source, "");
    let target = ["--target-dir", "target", "--message-format=json"];
    let mut command = scratch.command(&target);
    let outcome = Outcome::from(command.env("RUSTFLAGS", "--cfg mine").output().unwrap());
    assert_eq!(outcome.expect(0).status("f"), "verified");

    scratch.write(".cargo/config.toml", "[build]\nrustflags = [\"--cfg\", \"mine\"]\n");
    let outcome = Outcome::from(scratch.command(&target).env_remove("RUSTFLAGS").output().unwrap());
    assert_eq!(outcome.expect(0).status("f"), "verified");
}

#[test]
fn edition_2015_has_its_own_paths() {
    let source = r#"#[cfg(ids)] extern crate ids_runtime;
        #[cfg(ids)] use ids_runtime::prelude::*;
        #[cfg_attr(ids, fwyb, ensures(result == 1))] pub fn one() -> u8 { 1 }
        pub mod inner {
            #[cfg(ids)] use ids_runtime::prelude::*;
            use std::mem;
            use one as first;
            #[cfg_attr(ids, intrinsic, invariant(small: self.len <= 2))]
            pub struct Bus<T> { len: u8, #[cfg_attr(ids, payload)] pub load: Option<T> }
            #[cfg_attr(ids, fwyb, ensures(result == 2))] fn one() -> u8 { 2 }
            #[cfg_attr(ids, fwyb)]
            impl<T> Bus<T> {
                #[cfg_attr(ids, ensures(self.len == 2 && result == 2))]
                pub fn fill(&mut self) -> u8 {
                    use std::cmp::max;
                    let _ = mem::replace(&mut self.len, first() + ::one());
                    assert!(self.load.take().is_some() || self.len > 0);
                    max(one(), ::std::cmp::min(1, 2))
                }
                pub fn overfill(&mut self) { self.len = one() + ::one(); }
            }
        }"#;
    let scratch = adopter("old_edition", source, "");
    let package = std::fs::read_to_string(scratch.root.join("Cargo.toml")).unwrap();
    scratch.write("Cargo.toml", package.replace("2024", "2015"));
    let outcome = scratch.verify(&[]);
    assert_eq!(
        [outcome.status("fill"), outcome.status("overfill")],
        ["verified", "failed"],
        "{outcome}"
    );
}

#[test]
fn the_macros_of_the_log_crate_may_read_an_owner() {
    let source = "use log::{info, warn};
        #[intrinsic] #[invariant(small: self.len <= 2)] pub struct Bus { len: u8 }
        #[fwyb] impl Bus {
            #[ensures(self.len == old(self.len))]
            pub fn logs(&mut self) {
                info!(\"{}\", self.len);
                warn!(\"{}\", self.len);
                log::info!(\"{}\", self.len);
            }
            pub fn lookalike(&mut self) { other::info!(\"{}\", self.len); }
        }";
    let scratch = Scratch::library("logging", &format!("{PRELUDE}{source}"));
    scratch.extend_manifest("log = { path = \"log\" }\nother = { path = \"other\" }\n");
    let rules = "{ ($($t:tt)+) => { println!($($t)+) } }";
    for name in ["log", "other"] {
        let package = format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n");
        scratch.write(&format!("{name}/Cargo.toml"), package);
        let macros =
            ["info", "warn"].map(|it| format!("#[macro_export] macro_rules! {it} {rules}\n"));
        scratch.write(&format!("{name}/src/lib.rs"), macros.concat());
    }
    let outcome = scratch.verify(&[]);
    assert_eq!(
        [outcome.status("logs"), outcome.status("lookalike")],
        ["verified", "unsupported"],
        "{outcome}"
    );
}
