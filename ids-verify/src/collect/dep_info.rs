//! rustc's list of what a compilation read, in the syntax of a makefile.

/// The names of the files. Each has a rule of its own, with nothing after the colon.
pub fn inputs(text: &str) -> Vec<String> {
    let rules = text.lines().filter(|line| !line.starts_with("# "));
    rules.filter_map(|line| line.strip_suffix(':')).map(|name| name.replace("\\ ", " ")).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn names_may_hold_spaces_and_variables_are_no_files() {
        let text =
            "a.d: src/lib.rs my\\ dir/b.rs\n\nsrc/lib.rs:\nmy\\ dir/b.rs:\n\n# env-dep:A=c:\n";
        assert_eq!(super::inputs(text), ["src/lib.rs", "my dir/b.rs"]);
    }
}
