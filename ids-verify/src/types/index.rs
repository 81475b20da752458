//! The names that each module declares and imports, as far as the source files show them.
//!
//! The files are read without expanding macros or `cfg`, so all of this is only a hint.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use ids_syntax::record::Position;
use proc_macro2::{LineColumn, TokenStream};
use syn::Item;
use syn::visit::Visit;

use super::extent::name;
use super::{AdtId, FnId, Route};
use crate::source::{Sources, Unit};

/// A unit, and a module's path from its crate's name.
pub type ModuleId = (usize, Vec<String>);

/// What a name means.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Def {
    Module(ModuleId),
    Adt(AdtId),
    Variant(AdtId, usize),
    /// An index into [`Index::aliases`].
    Alias(usize),
    /// An index into the program's constants.
    Constant(usize),
    Function(FnId),
    SpecFn(usize),
    Trait(ModuleId, String),
    /// A path into the standard library, starting with `std`, `core` or `alloc`.
    Std(Vec<String>),
    /// An index into [`Index::types`].
    UnannotatedType(usize),
    /// An index into [`Index::functions`].
    UnannotatedFunction(usize),
    /// An index into [`Index::constants`].
    UnannotatedConstant(usize),
    /// A static, or a constant without `#[intrinsic]` that a `cfg` selects.
    UnannotatedValue,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Namespace {
    Type,
    Value,
    Macro,
}

/// The module outside which something cannot be named, if there is one.
#[derive(Clone, Debug, Default)]
pub struct Visibility(Option<ModuleId>);

#[derive(Default)]
pub struct Index {
    pub modules: BTreeMap<ModuleId, Module>,
    pub crates: Vec<Crate>,
    pub aliases: Vec<(ModuleId, syn::ItemType)>,
    pub types: Vec<UnannotatedType>,
    pub functions: Vec<(ModuleId, syn::Signature)>,
    pub impls: Vec<Impl>,
    /// Those inside functions and constants, where names may mean something else than in the module.
    pub inner_impls: Vec<Impl>,
    /// Those among the statements of annotated bodies, each in its block. Their spans are those of records.
    pub nested_impls: Vec<Impl>,
    /// The expressions of free constants.
    pub constants: Vec<(ModuleId, syn::Expr)>,
    pub traits: BTreeMap<(ModuleId, String), Rc<syn::ItemTrait>>,
    pub trait_methods: Vec<syn::Signature>,
    /// The types of the named fields of structs, by the names of the struct and the field.
    pub field_types: BTreeMap<(String, String), syn::Type>,
    /// The rules of each `macro_rules!` of a name.
    pub macros: BTreeMap<String, Vec<TokenStream>>,
    /// The module of each, by the second name that `#[fwyb]` would give it.
    pub macro_homes: BTreeMap<String, ModuleId>,
    pub definitions: Vec<Definition>,
    /// The modules whose files are past a limit or do not parse.
    unread: Vec<ModuleId>,
}

pub struct Crate {
    pub name: String,
    pub is_library: bool,
    pub pointer_width: u32,
    pub no_std: bool,
    pub is_2015: bool,
    pub has_hashbrown: bool,
}

#[derive(Default)]
pub struct Module {
    pub visibility: Visibility,
    pub names: BTreeMap<(Namespace, String), Def>,
    pub imports: Vec<Import>,
    /// Where the names of its functions, types and constants start.
    pub starts: BTreeSet<Position>,
}

pub struct Import {
    /// `None` for a glob.
    pub name: Option<String>,
    pub path: Route,
    pub visibility: Visibility,
}

pub struct UnannotatedType {
    pub module: ModuleId,
    pub name: String,
    pub generics: syn::Generics,
    pub fields: Vec<syn::Type>,
}

pub struct Impl {
    pub module: ModuleId,
    pub file: String,
    pub item: syn::ItemImpl,
}

/// A `macro_rules!` of a module.
pub struct Definition {
    pub unit: usize,
    pub file: String,
    pub name: String,
    pub rules: TokenStream,
}

impl UnannotatedType {
    /// Its name as an opaque type.
    pub fn path(&self) -> String {
        format!("{}::{}", self.module.1.join("::"), self.name)
    }
}

impl Visibility {
    pub fn of(written: &syn::Visibility, (unit, module): &ModuleId) -> Visibility {
        let module = super::nested::outside_blocks(module);
        let depth = match written {
            syn::Visibility::Public(_) => return Visibility(None),
            syn::Visibility::Inherited => module.len(),
            syn::Visibility::Restricted(within) => {
                within.path.segments.iter().fold(module.len(), |depth, segment| {
                    match name(&segment.ident).as_str() {
                        "crate" => 1,
                        "self" => depth,
                        "super" => depth.saturating_sub(1),
                        _ => depth + 1,
                    }
                })
            }
        };
        Visibility(Some((*unit, module.iter().take(depth).cloned().collect())))
    }

    pub fn reaches(&self, unit: usize, module: &[String]) -> bool {
        self.0.as_ref().is_none_or(|(home, within)| *home == unit && module.starts_with(within))
    }
}

impl Index {
    pub fn new(sources: &Sources) -> Index {
        let mut index = Index::default();
        for (number, unit) in sources.units.iter().enumerate() {
            index.crates.push(Crate {
                name: unit.crate_name.clone(),
                is_library: unit.is_library,
                pointer_width: unit.pointer_width,
                no_std: false,
                is_2015: unit.is_2015,
                has_hashbrown: unit.has_hashbrown,
            });
            let mut reader = Reader { index: &mut index, unit, read: BTreeSet::new() };
            if let Some((root, _)) = unit.files.first() {
                reader.file(Path::new(root), &(number, vec![unit.crate_name.clone()]), true);
            }
            // A file that a macro brings in is known only by the records in it.
            for each in sources.records().iter().filter(|each| each.unit == number) {
                if let Some(file) = each.record.files.first()
                    && !reader.read.iter().any(|(read, _)| *read == normal(Path::new(file)))
                {
                    reader.file(Path::new(file), &module_id(number, &each.record.module), false);
                }
            }
        }
        index
    }

    /// A module, made along with its ancestors if it is new.
    pub fn module(&mut self, id: &ModuleId) -> &mut Module {
        if !self.modules.contains_key(id)
            && let Some((name, parent @ [_, ..])) = id.1.split_last()
        {
            self.declare(&(id.0, parent.to_vec()), Namespace::Type, name, Def::Module(id.clone()));
        }
        self.modules.entry(id.clone()).or_default()
    }

    pub fn declare(&mut self, module: &ModuleId, namespace: Namespace, name: &str, def: Def) {
        self.module(module).names.insert((namespace, name.to_owned()), def);
    }

    /// Whether a module may have imports in a file that could not be read.
    pub fn is_unread(&self, (unit, path): &ModuleId) -> bool {
        self.unread.iter().any(|(at, outer)| at == unit && path.starts_with(outer))
    }

    /// The `impl` block that has a position directly among its items.
    pub fn impl_around(&self, module: &ModuleId, file: &str, at: Position) -> Option<&Impl> {
        let at = LineColumn { line: at.line as usize, column: at.column as usize };
        let holds = |braces: &syn::token::Brace| {
            (braces.span.open().start()..braces.span.close().end()).contains(&at)
        };
        let in_body = |item: &syn::ImplItem| matches!(item, syn::ImplItem::Fn(it) if holds(&it.block.brace_token));
        self.impls.iter().find(|each| {
            each.module == *module
                && normal(Path::new(&each.file)) == normal(Path::new(file))
                && holds(&each.item.brace_token)
                && !each.item.items.iter().any(in_body)
        })
    }
}

/// The module of a record.
pub fn module_id(unit: usize, path: &str) -> ModuleId {
    (unit, path.split("::").map(|name| name.trim_start_matches("r#").to_owned()).collect())
}

/// A source file's syntax, with the lines and columns that rustc gives it.
pub fn parse_file(text: &str) -> syn::Result<syn::File> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text).replace("\r\n", "\n");
    let has_shebang = text.starts_with("#!") && !text[2..].trim_start().starts_with('[');
    let start = if has_shebang { text.find('\n').unwrap_or(text.len()) } else { 0 };
    let tokens: TokenStream = text[start..].parse()?;
    ids_syntax::limits::check_nesting(&tokens)?;
    syn::parse2(tokens)
}

/// The files in which `mod name;` may be found, each with whether it owns its folder.
pub fn module_files(item: &syn::ItemMod, beside: &Path, folder: &Path) -> Vec<(PathBuf, bool)> {
    let explicit = item.attrs.iter().find_map(|attribute| match &attribute.meta {
        syn::Meta::NameValue(pair) if pair.path.is_ident("path") => match &pair.value {
            syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(path), .. }) => Some(path.value()),
            _ => None,
        },
        _ => None,
    });
    let name = name(&item.ident);
    match explicit {
        Some(path) => vec![(beside.join(path), true)],
        None => vec![
            (folder.join(format!("{name}.rs")), false),
            (folder.join(name).join("mod.rs"), true),
        ],
    }
}

/// The folder of a file, and that of its child modules.
pub fn folders(file: &Path, owns_folder: bool) -> (PathBuf, PathBuf) {
    let beside = file.parent().unwrap_or(Path::new("")).to_owned();
    (beside.clone(), if owns_folder { beside } else { file.with_extension("") })
}

/// A path without `.` and `..`.
pub fn normal(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => drop(normal.pop()),
            other => normal.push(other),
        }
    }
    normal
}

/// A bound on the modules of a file that includes itself under some `cfg`.
const MAX_MODULE_DEPTH: usize = 32;

struct Reader<'a> {
    index: &'a mut Index,
    unit: &'a Unit,
    read: BTreeSet<(PathBuf, ModuleId)>,
}

impl Reader<'_> {
    fn file(&mut self, path: &Path, module: &ModuleId, owns_folder: bool) {
        let path = normal(path);
        let found = self.unit.files.iter().find(|(name, _)| normal(Path::new(name)) == path);
        let Some((name, text)) = found else { return };
        let is_cycle =
            |(read, at): &(PathBuf, ModuleId)| *read == path && module.1.starts_with(&at.1);
        if self.read.iter().any(is_cycle) {
            return;
        }
        self.read.insert((path.clone(), module.clone()));
        let Some(file) = parse_file(text).ok().filter(|_| module.1.len() <= MAX_MODULE_DEPTH)
        else {
            self.index.unread.push(module.clone());
            return;
        };
        if module.1.len() == 1 && file.attrs.iter().any(|it| it.path().is_ident("no_std")) {
            self.index.crates[module.0].no_std = true;
        }
        let (beside, folder) = folders(&path, owns_folder);
        self.items(file.items, module, name, &beside, &folder);
    }

    fn items(&mut self, items: Vec<Item>, at: &ModuleId, file: &str, beside: &Path, folder: &Path) {
        for item in items {
            let inner = inner_impls(&item).into_iter();
            let located = |item| Impl { module: at.clone(), file: file.to_owned(), item };
            self.index.inner_impls.extend(inner.map(located));
            if let Item::Macro(syn::ItemMacro { ident: Some(ident), mac, .. }) = &item {
                let (file, rules) = (file.to_owned(), mac.tokens.clone());
                self.index.definitions.push(Definition {
                    unit: at.0,
                    file,
                    name: name(ident),
                    rules,
                });
            }
            match item {
                Item::Mod(item) => {
                    let name = name(&item.ident);
                    let child = (at.0, [at.1.as_slice(), std::slice::from_ref(&name)].concat());
                    self.index.module(&child).visibility = Visibility::of(&item.vis, at);
                    if let Some((_, items)) = item.content {
                        let folder = folder.join(name);
                        self.items(items, &child, file, &folder, &folder);
                    } else {
                        for (path, owns_folder) in module_files(&item, beside, folder) {
                            self.file(&path, &child, owns_folder);
                        }
                    }
                }
                Item::Impl(item) => {
                    self.index.impls.push(Impl { module: at.clone(), file: file.to_owned(), item });
                }
                other => self.index.item(other, at),
            }
        }
    }
}

/// The headers of the trait impls in the bodies of an item that is no module.
fn inner_impls(item: &Item) -> Vec<syn::ItemImpl> {
    struct Search(Vec<syn::ItemImpl>);
    impl Visit<'_> for Search {
        fn visit_item(&mut self, item: &Item) {
            if let Item::Impl(block @ syn::ItemImpl { trait_: Some(_), .. }) = item {
                self.0.push(syn::ItemImpl { items: Vec::new(), ..block.clone() });
            }
            syn::visit::visit_item(self, item);
        }
    }
    let mut search = Search(Vec::new());
    if !matches!(item, Item::Mod(_)) {
        syn::visit::visit_item(&mut search, item);
    }
    search.0
}

impl Index {
    pub fn alias(&mut self, item: syn::ItemType, at: &ModuleId) {
        self.declare(at, Namespace::Type, &name(&item.ident), Def::Alias(self.aliases.len()));
        self.aliases.push((at.clone(), item));
    }

    pub fn item(&mut self, item: Item, at: &ModuleId) {
        if let Item::Fn(syn::ItemFn { sig: syn::Signature { ident, .. }, .. })
        | Item::Struct(syn::ItemStruct { ident, .. })
        | Item::Enum(syn::ItemEnum { ident, .. })
        | Item::Const(syn::ItemConst { ident, .. }) = &item
        {
            let LineColumn { line, column } = ident.span().start();
            self.module(at).starts.insert(Position { line: line as u32, column: column as u32 });
        }
        let types = |fields: syn::Fields| fields.into_iter().map(|field| field.ty);
        match item {
            Item::Use(item) => {
                let absolute = item.leading_colon.is_some() || self.crates[at.0].is_2015;
                let root = Route { absolute, segments: Vec::new() };
                self.import(&item.tree, root, at, &Visibility::of(&item.vis, at));
            }
            Item::ExternCrate(item) => {
                let known_as = item.rename.as_ref().map_or(&item.ident, |(_, rename)| rename);
                let import = Import {
                    name: Some(name(known_as)),
                    path: Route { absolute: true, segments: vec![name(&item.ident)] },
                    visibility: Visibility::of(&item.vis, at),
                };
                self.module(at).imports.push(import);
            }
            Item::Type(item) => self.alias(item, at),
            Item::Struct(item) => {
                for field in &item.fields {
                    let key = field.ident.as_ref().map(|it| (name(&item.ident), name(it)));
                    self.field_types.extend(key.map(|key| (key, field.ty.clone())));
                }
                let has_constructor = !matches!(item.fields, syn::Fields::Named(_));
                let def = self.data(&item.ident, item.generics, types(item.fields).collect(), at);
                if has_constructor {
                    self.declare(at, Namespace::Value, &name(&item.ident), def);
                }
            }
            Item::Enum(item) => {
                let fields = item.variants.into_iter().flat_map(|variant| types(variant.fields));
                self.data(&item.ident, item.generics, fields.collect(), at);
            }
            Item::Union(item) => {
                self.data(
                    &item.ident,
                    item.generics,
                    types(syn::Fields::Named(item.fields)).collect(),
                    at,
                );
            }
            Item::Trait(item) => {
                let name = name(&item.ident);
                self.declare(at, Namespace::Type, &name, Def::Trait(at.clone(), name.clone()));
                self.traits.insert((at.clone(), name), Rc::new(item.clone()));
                self.trait_methods.extend(item.items.into_iter().filter_map(|item| match item {
                    syn::TraitItem::Fn(method) => Some(method.sig),
                    _ => None,
                }));
            }
            Item::Fn(item) => {
                let def = Def::UnannotatedFunction(self.functions.len());
                self.declare(at, Namespace::Value, &name(&item.sig.ident), def);
                self.functions.push((at.clone(), item.sig));
            }
            Item::Const(item) if !item.attrs.iter().any(|it| it.path().is_ident("cfg")) => {
                let def = Def::UnannotatedConstant(self.constants.len());
                self.declare(at, Namespace::Value, &name(&item.ident), def);
                self.constants.push((at.clone(), *item.expr));
            }
            Item::Const(syn::ItemConst { ident, .. })
            | Item::Static(syn::ItemStatic { ident, .. }) => {
                self.declare(at, Namespace::Value, &name(&ident), Def::UnannotatedValue);
            }
            Item::Macro(syn::ItemMacro { ident: Some(ident), mac, .. }) => {
                let alias = ids_syntax::macro_rules::alias(&ident.to_string(), mac.tokens.clone());
                self.macro_homes.insert(alias, at.clone());
                self.macros.entry(name(&ident)).or_default().push(mac.tokens);
                self.declare(at, Namespace::Macro, &name(&ident), Def::Unknown);
            }
            // What is missed here makes a guess wrong at worst, and rustc then refutes it.
            _ => {}
        }
    }

    fn data(
        &mut self,
        ident: &syn::Ident,
        generics: syn::Generics,
        fields: Vec<syn::Type>,
        at: &ModuleId,
    ) -> Def {
        let def = Def::UnannotatedType(self.types.len());
        self.declare(at, Namespace::Type, &name(ident), def.clone());
        self.types.push(UnannotatedType {
            module: at.clone(),
            name: name(ident),
            generics,
            fields,
        });
        def
    }

    fn import(&mut self, tree: &syn::UseTree, prefix: Route, at: &ModuleId, to: &Visibility) {
        let extended = |ident: &syn::Ident| {
            let mut path = prefix.clone();
            if ident != "self" || path.segments.is_empty() {
                path.segments.push(name(ident));
            }
            path
        };
        let (name, path) = match tree {
            syn::UseTree::Path(it) => return self.import(&it.tree, extended(&it.ident), at, to),
            syn::UseTree::Group(group) => {
                return group.items.iter().for_each(|it| self.import(it, prefix.clone(), at, to));
            }
            syn::UseTree::Name(it) => (extended(&it.ident).segments.pop(), extended(&it.ident)),
            syn::UseTree::Rename(it) => (Some(name(&it.rename)), extended(&it.ident)),
            syn::UseTree::Glob(_) => (None, prefix),
        };
        self.module(at).imports.push(Import { name, path, visibility: to.clone() });
    }
}
