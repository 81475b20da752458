//! Finds the paths that each module of a crate writes, in imports, in code and in macro calls, and
//! counts the methods of its types.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::{fmt, fs};

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{Item, UseTree};

/// Stands as the path where code reads a field named `syntax`. The front end keeps syn's trees in
/// those, which could be walked without naming syn.
pub const SYNTAX_FIELD: &str = ".syntax";

#[derive(Clone, Default)]
pub struct Crate {
    /// The folders and files directly under `src`.
    pub modules: BTreeSet<String>,
    /// The functions and constants that `lib.rs` itself defines.
    pub root_items: BTreeSet<String>,
    pub mentions: Vec<Mention>,
    /// How many functions each trait, and the inherent `impl`s of each type, have. Types of one
    /// name count as one.
    pub methods: BTreeMap<String, usize>,
}

/// A path in the code. One that started with `super` or `self` starts with `crate` here.
#[derive(Clone)]
pub struct Mention {
    file: String,
    /// The one of [`Crate::modules`] that it is written in.
    pub module: String,
    pub path: Vec<String>,
}

impl Mention {
    /// What it names in the crate's root, or `*` for the root as a whole.
    pub fn target(&self) -> Option<&str> {
        (self.path[0] == "crate").then(|| self.path.get(1).map_or("*", String::as_str))
    }
}

impl fmt::Display for Mention {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} names `{}`", self.file, self.path.join("::"))
    }
}

impl Crate {
    /// Follows the `mod` items from `lib.rs` in the folder `src`.
    pub fn read(src: &Path) -> Crate {
        let (mut found, mut pending) = (Crate::default(), Vec::new());
        let text = |file: &str| fs::read_to_string(src.join(file)).expect(file);
        for item in syn::parse_file(&text("lib.rs")).unwrap().items {
            match item {
                Item::Mod(module) if !is_for_tests(&module.attrs) => {
                    pending.push(module.ident.to_string());
                }
                Item::Fn(item) => found.root_items.extend([item.sig.ident.to_string()]),
                Item::Const(item) => found.root_items.extend([item.ident.to_string()]),
                _ => {}
            }
        }
        while let Some(stem) = pending.pop() {
            let is_file = src.join(format!("{stem}.rs")).exists();
            let file = if is_file { format!("{stem}.rs") } else { format!("{stem}/mod.rs") };
            pending.extend(found.add(&file, &text(&file)));
        }
        found
    }

    /// Adds a file, named from `src`. Returns the modules that it declares, as in `lower/spec`.
    pub fn add(&mut self, file: &str, text: &str) -> Vec<String> {
        let stem = file.trim_end_matches(".rs").trim_end_matches("/mod");
        let scope: Vec<String> = stem.split('/').map(str::to_owned).collect();
        self.modules.insert(scope[0].clone());
        let (mentions, methods) = (&mut self.mentions, &mut self.methods);
        let mut finder = Finder { file, scope, mentions, methods, children: Vec::new() };
        finder.visit_file(&syn::parse_file(text).expect(file));
        finder.children
    }

    /// One module as if it were a crate. Its parts may name these items of its `mod.rs`.
    pub fn inside(&self, module: &str, root_items: &[&str]) -> Crate {
        let root_items = root_items.iter().map(|item| item.to_string()).collect();
        let mut inner = Crate { root_items, ..Crate::default() };
        for Mention { file, path, .. } in &self.mentions {
            let part = file.strip_prefix(&format!("{module}/")).and_then(|it| it.split('/').next());
            let Some(part) = part.filter(|it| *it != "mod.rs") else { continue };
            let part = part.trim_end_matches(".rs").to_owned();
            inner.modules.insert(part.clone());
            if path.starts_with(&["crate".to_owned(), module.to_owned()]) {
                let path = [&path[..1], &path[2..]].concat();
                inner.mentions.push(Mention { file: file.clone(), module: part, path });
            }
        }
        inner
    }
}

fn is_for_tests(attributes: &[syn::Attribute]) -> bool {
    attributes.iter().any(|each| each.meta.to_token_stream().to_string() == "cfg (test)")
}

struct Finder<'a> {
    file: &'a str,
    /// The path of the module that is being read.
    scope: Vec<String>,
    mentions: &'a mut Vec<Mention>,
    methods: &'a mut BTreeMap<String, usize>,
    children: Vec<String>,
}

impl Finder<'_> {
    fn note(&mut self, mut path: Vec<String>) {
        let is_relative = |word: &&String| *word == "super" || *word == "self";
        let relative = path.iter().take_while(is_relative).count();
        if relative > 0 {
            let ups = path[..relative].iter().filter(|word| *word == "super").count();
            let base = &self.scope[..self.scope.len().saturating_sub(ups)];
            path = [&["crate".to_owned()], base, &path[relative..]].concat();
        }
        let (file, module) = (self.file.to_owned(), self.scope[0].clone());
        self.mentions.push(Mention { file, module, path });
    }

    fn import(&mut self, prefix: &[String], tree: &UseTree) {
        let with = |word: &dyn ToString| [prefix, &[word.to_string()]].concat();
        match tree {
            UseTree::Path(path) => self.import(&with(&path.ident), &path.tree),
            UseTree::Name(name) => self.note(with(&name.ident)),
            UseTree::Rename(rename) => self.note(with(&rename.ident)),
            UseTree::Glob(_) => self.note(with(&"*")),
            UseTree::Group(group) => group.items.iter().for_each(|each| self.import(prefix, each)),
        }
    }
}

impl Visit<'_> for Finder<'_> {
    fn visit_item_mod(&mut self, module: &syn::ItemMod) {
        if is_for_tests(&module.attrs) {
            return;
        }
        self.scope.push(module.ident.to_string());
        if module.content.is_none() {
            self.children.push(self.scope.join("/"));
        }
        visit::visit_item_mod(self, module);
        self.scope.pop();
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        if !is_for_tests(&item.attrs) {
            self.import(&[], &item.tree);
        }
    }

    fn visit_item_impl(&mut self, block: &syn::ItemImpl) {
        if let (syn::Type::Path(ty), None) = (&*block.self_ty, &block.trait_)
            && let Some(name) = ty.path.segments.last()
            && !is_for_tests(&block.attrs)
        {
            let functions = block.items.iter().filter(|it| matches!(it, syn::ImplItem::Fn(_)));
            *self.methods.entry(name.ident.to_string()).or_default() += functions.count();
        }
        visit::visit_item_impl(self, block);
    }

    fn visit_item_trait(&mut self, item: &syn::ItemTrait) {
        let functions = item.items.iter().filter(|it| matches!(it, syn::TraitItem::Fn(_)));
        *self.methods.entry(item.ident.to_string()).or_default() += functions.count();
        visit::visit_item_trait(self, item);
    }

    /// `pub(in crate::lower)` uses nothing.
    fn visit_vis_restricted(&mut self, _: &syn::VisRestricted) {}

    fn visit_item_extern_crate(&mut self, item: &syn::ItemExternCrate) {
        self.note(vec![item.ident.to_string()]);
    }

    fn visit_member(&mut self, member: &syn::Member) {
        if matches!(member, syn::Member::Named(name) if name == "syntax") {
            self.note(vec![SYNTAX_FIELD.to_owned()]);
        }
    }

    /// A single word is a local name, or the `crate` of `pub(crate)`.
    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.note(path.segments.iter().map(|each| each.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        paths_among(call.tokens.clone()).into_iter().for_each(|path| self.note(path));
        if call.tokens.to_string().replace(' ', "").contains(SYNTAX_FIELD) {
            self.note(vec![SYNTAX_FIELD.to_owned()]);
        }
    }
}

/// The runs of two or more words joined by `::`. syn does not parse a macro's arguments.
fn paths_among(tokens: TokenStream) -> Vec<Vec<String>> {
    let (mut paths, mut current, mut colons) = (Vec::new(), Vec::new(), 0);
    for token in tokens {
        match token {
            TokenTree::Punct(punct) if punct.as_char() == ':' => {
                colons += 1;
                continue;
            }
            TokenTree::Ident(word) if colons == 2 => current.push(word.to_string()),
            other => {
                paths.push(std::mem::take(&mut current));
                match other {
                    TokenTree::Ident(word) => current.push(word.to_string()),
                    TokenTree::Group(group) => paths.extend(paths_among(group.stream())),
                    _ => {}
                }
            }
        }
        colons = 0;
    }
    paths.into_iter().chain([current]).filter(|path| path.len() > 1).collect()
}
