//! Selects the checking build when `IDS_CHECK` is set.
//!
//! The choice is made here, and not in the macros, because cargo then rebuilds every annotated
//! crate when it changes, and because those crates see no `cfg` that tells the builds apart.

fn main() {
    println!("cargo::rerun-if-env-changed=IDS_CHECK");
    println!("cargo::rustc-check-cfg=cfg(checking)");
    let is_switched_on =
        std::env::var_os("IDS_CHECK").is_some_and(|at| !at.is_empty() && at != "0");
    if is_switched_on || std::env::var_os("CARGO_CFG_TRYBUILD").is_some() {
        println!("cargo::rustc-cfg=checking");
    }
}
