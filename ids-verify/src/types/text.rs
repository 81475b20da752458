//! [`Sources`] straight from source text, without cargo: for tests and tools.
//!
//! No macro is expanded and nothing is confirmed. Of `cfg`, only `#[cfg(test)]` is understood.

use std::path::Path;

use ids_syntax::record::{Macro, Record};
use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{Attribute, ImplItem, Item};

use super::Route;
use super::index::{folders, module_files, parse_file};
use crate::source::{Registered, Sources, Unit};

impl Sources {
    /// The records that the macros would make of a library in one file.
    pub fn from_text(crate_name: &str, file_name: &str, text: &str) -> syn::Result<Sources> {
        Walker::run(crate_name, Path::new(file_name), text.to_owned(), false)
    }

    /// The same for the library whose root file is at `root`, following `mod name;`.
    pub fn from_files(crate_name: &str, root: &Path) -> syn::Result<Sources> {
        Walker::run(crate_name, root, read(root)?, true)
    }
}

fn read(path: &Path) -> syn::Result<String> {
    std::fs::read_to_string(path).map_err(|error| {
        syn::Error::new(proc_macro2::Span::call_site(), format!("{}: {error}", path.display()))
    })
}

struct Walker {
    follow: bool,
    files: Vec<(String, String)>,
    records: Vec<Registered>,
}

/// Where the items at hand stand.
struct Site<'a> {
    module: &'a str,
    file: &'a str,
    beside: &'a Path,
    folder: &'a Path,
}

impl Walker {
    fn run(crate_name: &str, root: &Path, text: String, follow: bool) -> syn::Result<Sources> {
        let mut walker = Walker { follow, files: Vec::new(), records: Vec::new() };
        walker.file(root, text, crate_name, true)?;
        let unit = Unit {
            crate_name: crate_name.to_owned(),
            is_library: true,
            selected: true,
            pointer_width: usize::BITS,
            is_2015: false,
            has_hashbrown: false,
            files: walker.files,
        };
        Ok(Sources::new(vec![unit], walker.records))
    }

    fn file(
        &mut self,
        path: &Path,
        text: String,
        module: &str,
        owns_folder: bool,
    ) -> syn::Result<()> {
        let (file, items) = (path.display().to_string(), parse_file(&text)?.items);
        self.files.push((file.clone(), text));
        let (beside, folder) = folders(path, owns_folder);
        self.items(items, &Site { module, file: &file, beside: &beside, folder: &folder })
    }

    fn items(&mut self, items: Vec<Item>, site: &Site) -> syn::Result<()> {
        for mut item in items {
            let annotation = match &mut item {
                Item::Mod(inner) => {
                    self.module(inner, site)?;
                    continue;
                }
                Item::Macro(inner) => {
                    self.item_macro(&inner.mac, site)?;
                    continue;
                }
                Item::Const(syn::ItemConst { attrs, .. })
                | Item::Enum(syn::ItemEnum { attrs, .. })
                | Item::Fn(syn::ItemFn { attrs, .. })
                | Item::Impl(syn::ItemImpl { attrs, .. })
                | Item::Struct(syn::ItemStruct { attrs, .. })
                | Item::Type(syn::ItemType { attrs, .. }) => take_annotation(attrs),
                _ => None,
            };
            match (annotation, item) {
                (Some((by, args)), item) => {
                    self.record(by, args, item.into_token_stream(), site)?
                }
                (None, Item::Impl(block)) => self.members(block.items, site)?,
                (None, _) => {}
            }
        }
        Ok(())
    }

    fn members(&mut self, members: Vec<ImplItem>, site: &Site) -> syn::Result<()> {
        for mut member in members {
            if let ImplItem::Macro(inner) = &member {
                self.item_macro(&inner.mac, site)?;
            } else if let ImplItem::Fn(syn::ImplItemFn { attrs, .. })
            | ImplItem::Const(syn::ImplItemConst { attrs, .. }) = &mut member
                && let Some((by, args)) = take_annotation(attrs)
            {
                self.record(by, args, member.into_token_stream(), site)?;
            }
        }
        Ok(())
    }

    fn module(&mut self, item: &mut syn::ItemMod, site: &Site) -> syn::Result<()> {
        let is_test = |it: &Attribute| {
            it.path().is_ident("cfg") && it.parse_args::<syn::Ident>().is_ok_and(|it| it == "test")
        };
        if item.attrs.iter().any(is_test) {
            return Ok(());
        }
        let module = &format!("{}::{}", site.module, item.ident);
        if let Some((_, items)) = item.content.take() {
            let folder = &site.folder.join(item.ident.to_string());
            return self.items(items, &Site { module, file: site.file, beside: folder, folder });
        }
        let mut files = module_files(item, site.beside, site.folder).into_iter();
        match files.find(|(path, _)| self.follow && path.is_file()) {
            Some((path, owns_folder)) => self.file(&path, read(&path)?, module, owns_folder),
            None => Err(syn::Error::new(item.ident.span(), "this module's file is not there")),
        }
    }

    fn item_macro(&mut self, mac: &syn::Macro, site: &Site) -> syn::Result<()> {
        match Route::of(&mac.path).last() {
            "ghost" => self.record(Macro::Ghost, TokenStream::new(), mac.tokens.clone(), site),
            "spec" => self.record(Macro::Spec, TokenStream::new(), mac.tokens.clone(), site),
            "extern_spec" => (ids_syntax::parse::extern_spec(mac.tokens.clone())?.into_iter())
                .try_for_each(|it| self.record(Macro::Extern, it.target, it.function, site)),
            _ => Ok(()),
        }
    }

    /// Fails where the macro would.
    fn record(
        &mut self,
        by: Macro,
        args: TokenStream,
        item: TokenStream,
        site: &Site,
    ) -> syn::Result<()> {
        match by {
            Macro::Intrinsic => drop(ids_syntax::parse::intrinsic(args.clone(), item.clone())?),
            Macro::Fwyb => drop(ids_syntax::parse::fwyb(args.clone(), item.clone())?),
            Macro::Ghost => drop(ids_syntax::parse::ghost_items(item.clone())?),
            Macro::Extern => drop(ids_syntax::parse::foreign(args.clone(), item.clone())?),
            Macro::Spec => drop(ids_syntax::parse::spec_items(item.clone())?),
        }
        let (mut record, _) = Record::new(by, args, item);
        site.module.clone_into(&mut record.module);
        record.files.fill(site.file.to_owned());
        self.records.push(Registered { unit: 0, record });
        Ok(())
    }
}

/// Removes the first `#[intrinsic]` or `#[fwyb]`, as rustc does before it calls the macro.
fn take_annotation(attributes: &mut Vec<Attribute>) -> Option<(Macro, TokenStream)> {
    let (index, by) =
        attributes.iter().enumerate().find_map(|(index, attribute)| {
            match Route::of(attribute.path()).last() {
                "intrinsic" => Some((index, Macro::Intrinsic)),
                "fwyb" => Some((index, Macro::Fwyb)),
                _ => None,
            }
        })?;
    match attributes.remove(index).meta {
        syn::Meta::List(list) => Some((by, list.tokens)),
        _ => Some((by, TokenStream::new())),
    }
}
