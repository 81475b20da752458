//! The items that a body declares among its own statements.
//!
//! ```text
//! fn clear(&mut self) {
//!     struct Guard<'a>(&'a mut List);
//!     impl Drop for Guard<'_> { .. }
//! }
//! ```
//!
//! `#[fwyb]` annotates them, so each has a record of its own. They are filed under a *block*: a
//! module `{clear}` that no path leads to, and whose code also sees the names around it.

use std::collections::{BTreeMap, BTreeSet};

use ids_syntax::record::Position;
use ids_syntax::{ast, parse};
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::Item;

use super::evidence::Fact;
use super::extent::name;
use super::index::{Def, Impl, Index, ModuleId, Namespace};
use super::macro_calls::{called_macros, calls_unknown_macro};
use super::{AdtId, Checked, DropImpl, Function, Program, Route, Scope};
use crate::source::{Loc, Sources};
use crate::verdict::Refusal;

/// The blocks of a program.
#[derive(Default)]
pub struct Blocks {
    /// The block of each function that has one, by the place of its name.
    of_function: BTreeMap<Loc, ModuleId>,
    items: Vec<Nested>,
}

struct Nested {
    block: ModuleId,
    syntax: Item,
    anchor: Option<Anchor>,
    /// How many records stand at its anchor.
    records: usize,
}

/// The module of an item's record, and the file and position of its keyword.
type Anchor = (ModuleId, String, Position);

/// The modules of a path, without its blocks.
pub fn outside_blocks(path: &[String]) -> &[String] {
    &path[..path.iter().take_while(|it| !it.starts_with('{')).count()]
}

pub fn is_block(path: &[String]) -> bool {
    path.last().is_some_and(|it| it.starts_with('{'))
}

impl Blocks {
    /// Notes the items in the body of a function of `module`.
    pub fn open(
        &mut self,
        index: &mut Index,
        sources: &Sources,
        module: &ModuleId,
        function: &ast::Function,
    ) {
        let items = items_of(function);
        if function.mode.trusted || items.is_empty() {
            return;
        }
        let own = name(&function.sig.ident);
        let names =
            (1..).map(|n| if n == 1 { format!("{{{own}}}") } else { format!("{{{own}#{n}}}") });
        let mut blocks = names.map(|it| (module.0, [module.1.clone(), vec![it]].concat()));
        let block = blocks.find(|it| !index.modules.contains_key(it)).expect("names never run out");
        index.module(&block);
        for item in items {
            match item {
                Item::Use(_) => index.item(item.clone(), &block),
                Item::Impl(item) => {
                    let file = sources.place(Loc::of(item)).file.to_owned();
                    index.nested_impls.push(Impl {
                        module: block.clone(),
                        file,
                        item: item.clone(),
                    });
                }
                _ => {}
            }
            let anchor = anchor(sources, &block, item.to_token_stream());
            self.items.push(Nested {
                block: block.clone(),
                syntax: item.clone(),
                anchor,
                records: 0,
            });
        }
        self.of_function.insert(Loc::of(&function.sig.ident), block);
    }

    /// The block that a record's item stands in, or else its module.
    pub fn home(&mut self, sources: &Sources, module: ModuleId, item: &TokenStream) -> ModuleId {
        let Some(anchor) = anchor(sources, &module, item.clone()) else { return module };
        let mut here: Vec<_> =
            self.items.iter_mut().filter(|it| it.anchor.as_ref() == Some(&anchor)).collect();
        // A macro can put one text into several bodies, and then the place tells nothing.
        let [nested] = &mut here[..] else { return module };
        nested.records += 1;
        nested.block.clone()
    }

    pub fn of_function(&self, name: Loc) -> Option<&ModuleId> {
        self.of_function.get(&name)
    }
}

impl Scope {
    /// The innermost module or block, in which the search for a name starts.
    pub(super) fn innermost(&self) -> ModuleId {
        self.block.clone().unwrap_or_else(|| self.module_id())
    }

    /// That, and those around it up to the first module.
    pub(super) fn enclosing(&self) -> impl Iterator<Item = ModuleId> + use<> {
        let (unit, path) = self.innermost();
        (outside_blocks(&path).len()..=path.len())
            .rev()
            .map(move |depth| (unit, path[..depth].to_vec()))
    }
}

impl Route {
    /// Whether it starts at an item of a block, which has no other path than its name.
    pub fn is_in_block(&self) -> bool {
        let is_root = |it: &String| {
            ["crate", "self", "super"].contains(&it.as_str()) || it.starts_with("__ids")
        };
        !self.absolute && !self.segments.first().is_none_or(is_root)
    }
}

/// What rustc must confirm of the items in a function's body, unless one of them is refused.
pub fn check_items(program: &Program, function: &Function) -> Checked<Vec<Fact>> {
    let Some(block) = &function.scope.block else { return Ok(Vec::new()) };
    let refuse = |loc, message: &str, help: &str| Err(Refusal::unsupported(loc, message, help));
    let (mut facts, mut declared) = (Vec::new(), Vec::new());
    for Nested { syntax, records, .. } in
        program.blocks.items.iter().filter(|it| it.block == *block)
    {
        let loc = Loc::of(syntax);
        let attributes = match syntax {
            Item::Const(syn::ItemConst { attrs, .. })
            | Item::Enum(syn::ItemEnum { attrs, .. })
            | Item::Fn(syn::ItemFn { attrs, .. })
            | Item::Impl(syn::ItemImpl { attrs, .. })
            | Item::Struct(syn::ItemStruct { attrs, .. })
            | Item::Type(syn::ItemType { attrs, .. })
            | Item::Use(syn::ItemUse { attrs, .. }) => attrs,
            _ => return refuse(loc, "this kind of item is not supported inside a body", MOVE_IT),
        };
        if let Some(attribute) = attributes.iter().find(|it| !is_known(it)) {
            return refuse(
                Loc::of(attribute),
                "this attribute is not supported inside a body",
                "remove it, or move the item out of the function",
            );
        }
        if *records != 1 && !matches!(syntax, Item::Use(_)) {
            return refuse(
                loc,
                "the verifier cannot tell this item from others that a macro makes of the same text",
                MOVE_IT,
            );
        }
        declared.extend(ident_of(syntax).map(name));
    }
    for import in &program.index.modules[block].imports {
        if let Some(name) = &import.name {
            declared.push(name.clone());
            continue;
        }
        let Def::Adt(id) = program.resolve(&function.scope, &import.path, Namespace::Type) else {
            return refuse(
                function.loc,
                "a body may import with `*` only the variants of an annotated enum",
                "import by name",
            );
        };
        let (written, route) = (import.path.clone(), program.type_route(&function.scope, id));
        facts.push(Fact::Name { loc: function.loc, written, route });
        declared.extend(program.adt(id).variants.iter().map(|it| it.name.clone()));
    }
    // The signature is confirmed inside the body, and an item there hides a parameter.
    let mut outside = words(function.syntax.sig.inputs.to_token_stream());
    outside.extend(words(function.syntax.sig.output.to_token_stream()));
    let generics =
        function.impl_syntax.iter().map(|it| &it.generics).chain([&function.syntax.sig.generics]);
    outside.extend(
        generics
            .flat_map(|it| [it.to_token_stream(), it.where_clause.to_token_stream()])
            .flat_map(words),
    );
    if let Some(header) = &function.impl_syntax {
        outside.extend(words(header.self_ty.to_token_stream()));
        outside.extend(words(header.trait_path.to_token_stream()));
    }
    outside.extend(function.syntax.ghost_params.iter().map(|(it, _)| name(it)));
    outside.insert(function.name.clone());
    let ast::Contract { requires, ensures, modifies, panics, decreases } =
        &function.syntax.contract;
    let clauses = [requires, ensures, modifies, panics].into_iter().flatten().chain(decreases);
    outside.extend(clauses.flat_map(|it| words(it.to_token_stream())));
    // An import whose item is not seen would let the search for its name go on to the blocks around,
    // and rustc does not confirm the names of their items.
    let is_around = |it: &&Nested| {
        it.block.0 == block.0 && it.block != *block && block.1.starts_with(&it.block.1)
    };
    let around = Vec::from_iter(
        program.blocks.items.iter().filter(is_around).filter_map(|it| ident_of(&it.syntax)),
    );
    let mut imported =
        program.index.modules[block].imports.iter().filter_map(|it| it.name.as_ref());
    if let Some(clash) = imported.find(|it| around.iter().any(|ident| name(ident) == **it)) {
        let message = format!("this imports `{clash}`, which the body around it declares too");
        return refuse(function.loc, &message, "import it under another name, with `as`");
    }
    match declared.iter().find(|it| *it != "_" && outside.contains(*it)) {
        Some(clash) => refuse(
            function.loc,
            &format!(
                "`{clash}` is declared inside this body, and is also a name in its signature or contract"
            ),
            "rename it, or move it out of the function",
        ),
        None => Ok(facts),
    }
}

impl Program {
    /// Whether a type is a *guard*: its `drop` is `inline`, and only verified code can get a value
    /// of it. So that `drop` owes no proof to other callers.
    ///
    /// Only its own block can name it. Since it reaches a structure, no unknown call or unread
    /// expression may have it. The rules refuse it as a type argument of a function with a contract.
    pub fn is_guard(&self, id: AdtId) -> bool {
        let adt = self.adt(id);
        let is_inline =
            matches!(adt.drop, DropImpl::Annotated(drop) if self.function(drop).mode().inline);
        if !is_inline || !is_block(&adt.scope.module) {
            return false;
        }
        let is_within = |it: &&Nested| {
            it.block.0 == adt.scope.unit && it.block.1.starts_with(&adt.scope.module)
        };
        let within = || self.blocks.items.iter().filter(is_within);
        let functions: BTreeSet<String> = within()
            .filter_map(|it| match &it.syntax {
                Item::Fn(it) => Some(name(&it.sig.ident)),
                _ => None,
            })
            .collect();
        let keeps_it_inside = |Nested { syntax, .. }: &Nested| {
            let words = words(syntax.to_token_stream());
            let is_inferred = !["fwyb", "intrinsic", "derive"].iter().any(|it| words.contains(*it));
            match syntax {
                Item::Use(_) => !words.contains(&adt.name) && words.is_disjoint(&functions),
                _ if !words.contains(&adt.name) => {
                    words.is_disjoint(&functions) || is_inferred && matches!(syntax, Item::Fn(_))
                }
                Item::Struct(syn::ItemStruct { ident, .. })
                | Item::Enum(syn::ItemEnum { ident, .. }) => is_inferred && name(ident) == adt.name,
                Item::Fn(_) => is_inferred,
                Item::Impl(block) => {
                    is_inferred
                        && is_of(block, &adt.name)
                        && block
                            .trait_
                            .as_ref()
                            .is_none_or(|(path, _)| Route::of(path).last() == "Drop")
                        && block.items.iter().all(|it| matches!(it, syn::ImplItem::Fn(_)))
                }
                _ => false,
            }
        };
        // Only in the body of a function does rustc confirm that a macro is the one of that name.
        let spells_all = |Nested { syntax, .. }: &Nested| match syntax {
            Item::Fn(item) => called_macros(item.sig.to_token_stream()).is_empty(),
            Item::Impl(block) if is_of(block, &adt.name) => true,
            _ => called_macros(syntax.to_token_stream()).is_empty(),
        };
        let is_host = |it: &&Function| {
            it.scope
                .block
                .as_ref()
                .is_some_and(|it| it.0 == adt.scope.unit && it.1 == adt.scope.module)
        };
        let mut bodies =
            self.functions.iter().filter(is_host).map(|it| it.syntax.body.to_token_stream());
        adt.role == ast::Role::Plain
            && !bodies.any(calls_unknown_macro)
            && within().all(spells_all)
            && adt.scope.self_ty.as_ref().is_some_and(|it| self.reaches_structure(it))
            && within().all(keeps_it_inside)
    }

    /// A trait's function counts as public, but only verified code can drop a guard.
    pub(super) fn hide_drops_of_guards(&mut self) {
        for id in (0..self.adts.len() as u32).map(AdtId) {
            if let (DropImpl::Annotated(drop), true) = (self.adt(id).drop, self.is_guard(id)) {
                self.functions[drop.0 as usize].is_public = false;
            }
        }
    }
}

const MOVE_IT: &str = "move it out of the function";

fn is_of(block: &syn::ItemImpl, ty: &str) -> bool {
    matches!(&*block.self_ty, syn::Type::Path(it) if Route::of(&it.path).to_string() == ty)
}

fn items_of(function: &ast::Function) -> Vec<&Item> {
    let items = function.body.stmts.iter().filter_map(|it| match it {
        syn::Stmt::Item(item) => Some(item),
        _ => None,
    });
    items.collect()
}

fn ident_of(item: &Item) -> Option<&syn::Ident> {
    match item {
        Item::Const(syn::ItemConst { ident, .. })
        | Item::Enum(syn::ItemEnum { ident, .. })
        | Item::Fn(syn::ItemFn { sig: syn::Signature { ident, .. }, .. })
        | Item::Struct(syn::ItemStruct { ident, .. })
        | Item::Type(syn::ItemType { ident, .. }) => Some(ident),
        _ => None,
    }
}

/// Whether an attribute is ours or inert. A derive of another crate could declare more items.
fn is_known(attribute: &syn::Attribute) -> bool {
    const DERIVES: [&str; 10] = [
        "derive",
        "Clone",
        "Copy",
        "Debug",
        "Default",
        "Eq",
        "Hash",
        "Ord",
        "PartialEq",
        "PartialOrd",
    ];
    match Route::of(attribute.path()).last() {
        "derive" => {
            words(attribute.meta.to_token_stream()).iter().all(|it| DERIVES.contains(&it.as_str()))
        }
        "fwyb" | "intrinsic" => true,
        name => ids_syntax::tokens::is_annotation(name) || parse::is_inert(attribute),
    }
}

fn anchor(sources: &Sources, (unit, module): &ModuleId, item: TokenStream) -> Option<Anchor> {
    const KEYWORDS: [&str; 6] = ["const", "enum", "fn", "impl", "struct", "type"];
    let is_keyword =
        |it: &TokenTree| KEYWORDS.iter().any(|word| ids_syntax::tokens::is_word(it, word));
    let place = sources.place(Loc::of(&item.into_iter().find(is_keyword)?));
    Some(((*unit, outside_blocks(module).to_vec()), place.file.to_owned(), place.start))
}

/// The identifiers among some tokens, at any depth.
pub fn words(tokens: TokenStream) -> BTreeSet<String> {
    let each = |token| match token {
        TokenTree::Ident(word) => BTreeSet::from([name(&word)]),
        TokenTree::Group(group) => words(group.stream()),
        TokenTree::Punct(_) | TokenTree::Literal(_) => BTreeSet::new(),
    };
    tokens.into_iter().flat_map(each).collect()
}
