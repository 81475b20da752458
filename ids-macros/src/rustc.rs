//! What the compiler's command line says about the crate that is being built.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// The path of `ids-runtime`, under whatever name the crate depends on it.
///
/// An attribute has no `$crate`. The manifest could tell, but only `--extern` is right for every
/// kind of dependency, workspace inheritance and doctests included, and it needs no TOML parser.
pub fn runtime() -> TokenStream {
    static NAME: LazyLock<Option<String>> = LazyLock::new(|| {
        ARGUMENTS.iter().find_map(|argument| {
            let argument = argument.strip_prefix("--extern=").unwrap_or(argument);
            let (name, library) = argument.split_once('=')?;
            let library = Path::new(library).file_stem()?.to_str()?;
            let name = name.rsplit(':').next()?;
            (library.split('-').next() == Some("libids_runtime")).then(|| name.to_owned())
        })
    });
    let name = Ident::new_raw(NAME.as_deref().unwrap_or("ids_runtime"), Span::call_site());
    quote!(::#name)
}

/// Whether rustc was given this flag with this value.
pub fn has_flag(flag: &str, value: &str) -> bool {
    let joined = format!("{flag}={value}");
    ARGUMENTS.contains(&joined) || ARGUMENTS.windows(2).any(|pair| pair == [flag, value])
}

/// The crate's root file. An editor runs macros without a command line, and gets cargo's default.
pub fn crate_root() -> Option<PathBuf> {
    let given = ARGUMENTS.iter().filter(|argument| argument.ends_with(".rs")).map(PathBuf::from);
    let package = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from).unwrap_or_default();
    given.chain([package.join("src/lib.rs"), package.join("src/main.rs")]).find(|at| at.is_file())
}

static ARGUMENTS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let expanded = |argument: String| match argument.strip_prefix('@').map(std::fs::read_to_string)
    {
        Some(Ok(file)) => file.lines().map(String::from).collect(),
        _ => vec![argument],
    };
    std::env::args_os()
        .filter_map(|argument| argument.into_string().ok())
        .flat_map(expanded)
        .collect()
});
