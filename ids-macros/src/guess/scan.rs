//! Reads the catalogue from the crate's source files, following `mod` declarations.

use super::catalogue::{Alias, Catalogue, Shape, Signature};
use crate::items::{self, Function, named, split_items, stream, words};
use crate::{erase, rustc};
use ids_syntax::ast::{Intrinsic, Role};
use ids_syntax::limits::check_nesting;
use ids_syntax::tokens::{self, is_punct, is_word, starts_with_operator};
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

/// Lends the catalogue of the crate that is being built.
pub fn with_catalogue<T>(user: impl FnOnce(&mut Catalogue) -> T) -> T {
    static LAST: Mutex<Option<(Option<PathBuf>, Scan)>> = Mutex::new(None);
    let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
    let root = rustc::crate_root();
    // An editor keeps one process for many crates and many edits.
    last.take_if(|(old_root, scan)| {
        *old_root != root || scan.files.iter().any(|(path, time)| modified(path) != *time)
    });
    let (_, scan) = last.get_or_insert_with(|| {
        let mut scan = Scan::default();
        if let Some(root) = &root {
            scan.file(root, root.parent().unwrap_or(root), &[]);
        }
        (root, scan)
    });
    user(&mut scan.catalogue)
}

/// A hash of a function as written, without its attributes.
pub fn fingerprint(function: &Function) -> u64 {
    let mut hasher = DefaultHasher::new();
    (words(stream(function.signature())), words(function.body.stream())).hash(&mut hasher);
    hasher.finish()
}

/// The name of the type that an `impl` block is for.
pub fn implemented_type(item: &[TokenTree]) -> Option<String> {
    let (_, header) = item.split_last()?;
    let header = stream(items::split_attributes(header).1);
    let block: syn::ItemImpl = syn::parse2(quote::quote!(#header {})).ok()?;
    let mut ty = &*block.self_ty;
    loop {
        match ty {
            syn::Type::Path(path) => return Some(path.path.segments.last()?.ident.to_string()),
            syn::Type::Group(inner) => ty = &inner.elem,
            syn::Type::Reference(inner) => ty = &inner.elem,
            _ => return None,
        }
    }
}

#[derive(Default)]
struct Scan {
    catalogue: Catalogue,
    files: Vec<(PathBuf, Option<SystemTime>)>,
}

impl Scan {
    /// `folder` holds the files of the modules that this file declares.
    fn file(&mut self, path: &Path, folder: &Path, module: &[String]) {
        let Ok(canonical) = path.canonicalize() else { return };
        if self.files.iter().any(|(seen, _)| *seen == canonical) {
            return;
        }
        self.files.push((canonical, modified(path)));
        let text = std::fs::read_to_string(path).unwrap_or_default();
        if let Ok(tokens) = text.trim_start_matches('\u{feff}').parse() {
            self.items(tokens, (folder, path.parent().unwrap_or(folder)), module);
        }
    }

    /// The second of `folders` is what `#[path]` is relative to.
    fn items(&mut self, tokens: TokenStream, folders: (&Path, &Path), module: &[String]) {
        for item in split_items(tokens) {
            let is_inner =
                |three: &&[TokenTree]| is_punct(&three[0], '#') && is_punct(&three[1], '!');
            let item = &item[3 * item.chunks_exact(3).take_while(is_inner).count()..];
            let has = |keyword| item.iter().any(|token| is_word(token, keyword));
            if let Some(function) = Function::of(item) {
                self.function(&function, None, module);
            } else if let Some((_, name)) = named(item, "mod") {
                self.module(item, &name, folders, module);
            } else if ["struct", "enum", "union"].iter().any(|it| named(item, it).is_some()) {
                self.data(item, module);
            } else if let Some((at, name)) = named(item, "type") {
                let mentions = words(stream(&item[at + 2..]));
                self.alias(name.to_string(), mentions, module);
            } else if has("use") {
                for three in words(stream(item)).windows(3).filter(|three| three[1] == "as") {
                    self.alias(three[2].clone(), vec![three[0].clone()], module);
                }
            } else if has("impl") {
                self.implementation(item, module);
            }
        }
    }

    fn module(
        &mut self,
        item: &[TokenTree],
        name: &syn::Ident,
        folders: (&Path, &Path),
        outer: &[String],
    ) {
        let name = syn::ext::IdentExt::unraw(name).to_string();
        let module = [outer, std::slice::from_ref(&name)].concat();
        let given = items::split_attributes(item).0.chunks(2).find_map(|attribute| {
            tokens::attribute(attribute).filter(|each| each.is_any(&["path"]))?;
            let TokenTree::Group(brackets) = &attribute[1] else { return None };
            let value = brackets.stream().into_iter().last()?.into();
            Some(folders.1.join(syn::parse2::<syn::LitStr>(value).ok()?.value()))
        });
        let folder = folders.0.join(&name);
        match (item.last(), given) {
            (Some(TokenTree::Group(block)), given) => {
                let folder = given.unwrap_or(folder);
                self.items(block.stream(), (&folder, &folder), &module);
            }
            (_, Some(file)) => self.file(&file, file.parent().unwrap_or(&folder), &module),
            (_, None) => {
                self.file(&folders.0.join(format!("{name}.rs")), &folder, &module);
                self.file(&folder.join("mod.rs"), &folder, &module);
            }
        }
    }

    fn data(&mut self, item: &[TokenTree], module: &[String]) {
        if check_nesting(&stream(item)).is_err() {
            return;
        }
        let attributes = words(stream(items::split_attributes(item).0));
        let is_intrinsic = attributes.iter().any(|word| word == "intrinsic");
        let is_node = attributes.windows(2).any(|two| two[0] == "intrinsic" && two[1] == "node");
        let args = if is_node { quote!(node) } else { quote!() };
        let parse = |item| match ids_syntax::parse::intrinsic(args.clone(), item) {
            Ok(Intrinsic::Data(data)) => Some(data),
            _ => None,
        };
        // The macro leaves an ill-behaved type unguarded too.
        let annotated = is_intrinsic.then(|| parse(stream(item))).flatten();
        let plain = || {
            // Without `pub`, a struct that points at itself does not break a rule for nodes.
            let mut bare: syn::DeriveInput = syn::parse2(erase::data(stream(item))).ok()?;
            if let syn::Data::Struct(item) = &mut bare.data {
                item.fields.iter_mut().for_each(|field| field.vis = syn::Visibility::Inherited);
            }
            let mut data = parse(bare.into_token_stream())?;
            data.role = Role::Plain;
            Some(data)
        };
        if let Some(data) = annotated.or_else(plain) {
            self.catalogue.shapes.extend(Shape::of(&data, module));
        }
    }

    fn alias(&mut self, name: String, mentions: Vec<String>, module: &[String]) {
        self.catalogue.aliases.push(Alias { name, module: module.to_vec(), mentions });
    }

    fn implementation(&mut self, item: &[TokenTree], module: &[String]) {
        let Some((TokenTree::Group(block), header)) = item.split_last() else { return };
        let own_type = check_nesting(&stream(header)).ok().and_then(|()| implemented_type(item));
        if header.windows(2).any(|two| is_word(&two[0], "Deref") && is_word(&two[1], "for")) {
            self.catalogue.derefs.extend(own_type.clone());
        }
        for function in split_items(block.stream()).iter().filter_map(|item| Function::of(item)) {
            self.function(&function, own_type.clone(), module);
        }
    }

    fn function(&mut self, function: &Function, own_type: Option<String>, module: &[String]) {
        // A guard type may be declared in the body.
        for item in split_items(function.body.stream()) {
            if named(&item, "struct").is_some() {
                self.data(&item, module);
            }
        }
        let signature = function.signature();
        let arrow = (0..signature.len()).find(|&at| starts_with_operator(&signature[at..], "->"));
        let mut result = arrow.map(|at| words(stream(&signature[at..]))).unwrap_or_default();
        for word in result.iter_mut().filter(|word| *word == "Self") {
            *word = own_type.clone().unwrap_or_default();
        }
        let (name, text) = (function.name.to_token_stream().to_string(), fingerprint(function));
        let module = module.to_vec();
        self.catalogue.functions.push(Signature { name, module, own_type, result, text });
    }
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|metadata| metadata.modified()).ok()
}
