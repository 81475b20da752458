//! Parses the files in `models`, once in a process.
//!
//! The files are part of the verifier, and rustc has checked them in `tests/models`. So a construct
//! that is not understood here is a fault of the verifier, which every test shows.

mod body;
mod signature;

use std::sync::LazyLock;

use quote::ToTokens;

use super::model::{Home, Model};
use signature::Generics;

macro_rules! files {
    ($($module:literal)*) => {
        [$(($module, include_str!(concat!("../../../../../models/", $module, ".rs")))),*]
    };
}

/// The models of all files.
pub static MODELS: LazyLock<Vec<Model>> = LazyLock::new(|| {
    let files = files!("alloc" "bool" "boxed" "clone" "cmp" "convert" "default" "hash_map" "hint"
        "maybe_uninit" "mem" "non_zero" "num" "option" "process" "ptr" "result" "slice" "vec");
    let read = |(module, text)| {
        file(module, text).unwrap_or_else(|error| {
            panic!("models/{module}.rs:{}: {error}", error.span().start().line)
        })
    };
    files.into_iter().flat_map(read).collect()
});

fn file(module: &str, text: &str) -> syn::Result<Vec<Model>> {
    let mut models = Vec::new();
    for item in syn::parse_file(text)?.items {
        match item {
            syn::Item::Use(_) | syn::Item::Struct(_) => {}
            syn::Item::Fn(it) => {
                let home = Home::Free(format!("{module}::{}", it.sig.ident));
                models.push(Generics::default().model(home, &it.sig, &it.block)?);
            }
            syn::Item::Impl(block) if block.trait_.is_none() => {
                for item in &block.items {
                    let syn::ImplItem::Fn(it) = item else { return unknown(item) };
                    let mut generics = Generics::default();
                    generics.declare(&block.generics)?;
                    let home = home(module, &block.self_ty, &mut generics)?;
                    models.push(generics.model(home, &it.sig, &it.block)?);
                }
            }
            other => return unknown(other),
        }
    }
    Ok(models)
}

/// Reads `Impl<Owner>` or `TraitFor<Owner>`.
fn home(module: &str, holder: &syn::Type, generics: &mut Generics) -> syn::Result<Home> {
    let syn::Type::Path(path) = holder else { return unknown(holder) };
    let (name, arguments) = last_segment(&path.path);
    let [syn::GenericArgument::Type(owner)] = arguments[..] else { return unknown(holder) };
    let owner = generics.ty(owner)?;
    match name.strip_suffix("For") {
        Some(name) => Ok(Home::Trait(owner, format!("{module}::{name}"))),
        None if name == "Impl" => Ok(Home::Inherent(owner)),
        None => unknown(holder),
    }
}

/// The last name of a path, with what stands in angle brackets after it.
fn last_segment(path: &syn::Path) -> (String, Vec<&syn::GenericArgument>) {
    let name = path.segments.last().map(|it| it.ident.to_string()).unwrap_or_default();
    let arguments = super::super::path::last_arguments(path);
    (name, arguments.iter().flat_map(|it| &it.args).collect())
}

fn unknown<T>(syntax: impl ToTokens) -> syn::Result<T> {
    Err(syn::Error::new_spanned(syntax, "a model cannot use this: see `models/mod.rs`"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_file_is_read() {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/models");
        let mut functions = 0;
        for entry in std::fs::read_dir(folder).unwrap() {
            let text = std::fs::read_to_string(entry.unwrap().path()).unwrap();
            functions += text.matches("pub fn ").count() + text.matches("pub unsafe fn ").count();
        }
        assert_eq!(MODELS.len(), functions, "a file of `models` is missing from `MODELS`");
    }

    #[test]
    fn what_cannot_be_expanded_exactly_is_an_error() {
        for (text, complaint) in [
            ("fn f() { loop {} }", "cannot use"),
            ("fn f(x: bool) -> bool { match x { _ if x => x, _ => x } }", "cannot use"),
            ("fn f<T: Iterator>(x: T) {}", "cannot use"),
            ("fn f(g: impl FnOnce(), x: bool) { g() }", "last"),
            ("fn f(g: impl FnOnce()) {}", "one place"),
            ("fn f(x: bool, g: impl FnOnce()) { if x { g() } else { g() } }", "one place"),
            ("fn f(g: impl FnOnce(), h: impl FnOnce()) { h(); g() }", "two closures"),
        ] {
            let error = file("test", text).err().expect(text).to_string();
            assert!(error.contains(complaint), "{text}: {error}");
        }
    }
}
