//! `cargo doc` shows contracts and invariants, as text.

use crate::support::{Build, Program, succeed};
use std::fs;

const SOURCE: &str = r#"
use ids_runtime::prelude::*;

/// A count.
#[intrinsic]
#[invariant(small: self.n <   10)]
pub struct Counter {
    n: u8,
    #[ghost(= set![self.n as Int])]
    seen: Set<Int>,
}

#[fwyb]
impl Counter {
    /// Counts *one*.
    #[panics(self.n == 9)]
    #[ensures(self.n == old(self.n) + 1 /*
```
<script>*/)]
    #[decreases(0)]
    pub fn count(&mut self) {
        assert!(self.n < 9);
        self.n += 1;
    }

    /// Promises nothing.
    pub fn idle(&self) {}
}

#[cfg_attr(all(), fwyb, requires(n > 0))]
pub fn less(n: u8) -> u8 {
    n - 1
}
"#;

#[test]
fn pages_show_contracts_and_invariants_after_the_documentation() {
    let program = Program::new("rustdoc", SOURCE);
    succeed(program.command("rustdoc", Build::Ordinary).arg("-Dwarnings"));
    let page =
        |name: &str| fs::read_to_string(program.folder.join("doc/program").join(name)).unwrap();

    let counter = page("struct.Counter.html");
    let mut rest = counter.as_str();
    for text in [
        "<p>A count.</p>",
        "Invariants</h",
        "invariant(small: self.n &lt;   10)\nghost(= set![self.n as Int]) seen: Set&lt;Int&gt;<",
        "<p>Counts <em>one</em>.</p>",
        "Contract</h",
        "panics(self.n == 9)\nensures(self.n == old(self.n) + 1 /*\n    ```\n    &lt;script&gt;*/)<",
        "<p>Promises nothing.</p>",
    ] {
        rest = rest.split_once(text).unwrap_or_else(|| panic!("no {text} in {rest}")).1;
    }
    assert!(!rest.contains("Contract</h"));
    assert!(page("fn.less.html").contains("requires(n &gt; 0)"));
}
