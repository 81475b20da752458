//! Which fields may be empty, and for which of them the specifications say when they hold a value.
//!
//! A `MaybeUninit` carries its state in its value, as an `Option` does. A plain field of a node is
//! empty after `alloc`, `ptr::read` or `drop_in_place`, and gets a ghost field for its state. If no
//! specification asks `n.field.is_init()`, a clause is added that demands a value.
//!
//! The specifications are searched by spelling. A mention that is missed leaves a `MaybeUninit`
//! unchecked and listed, and is an error for a plain field.

use std::cell::RefCell;
use std::collections::BTreeSet;

use ids_syntax::ast;
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;

use super::evidence::{Fact, Form};
use super::extent::{member, name};
use super::index::Visibility;
use super::spec::{Clause, Expr, ExprKind, Ghost, GhostKind, UnOp};
use super::{AdtId, Field, FnId, Function, Mutability, Program, Signature, Ty};
use crate::verdict::Refusal;

/// The opaque types that are `Copy`.
const SCALARS: [&str; 3] = ["char", "f32", "f64"];

#[derive(Default)]
pub struct Initialisation {
    /// Whether `ManuallyDrop` names the built-in struct. Otherwise it is opaque.
    pub(super) models_manual_drop: bool,
    /// The fields whose `is_init()` a specification asks.
    stated: BTreeSet<(AdtId, String)>,
    /// The functions in which the `MaybeUninit`s outside fields are checked.
    checked: BTreeSet<FnId>,
    /// The fields of nodes, by index, that real code may leave empty.
    pub(super) emptied: RefCell<BTreeSet<(AdtId, usize)>>,
}

impl Program {
    /// Whether a `MaybeUninit` has a state and contents in this run. Otherwise it is opaque.
    pub(crate) fn follows_init(&self) -> bool {
        !self.init.stated.is_empty() || !self.init.checked.is_empty()
    }

    /// Whether a specification asks `is_init()` of a field or a parameter that is an opaque `ManuallyDrop`.
    pub(super) fn asks_opaque_manual_drop(&self) -> bool {
        let is_it = |ty: &Ty| ty.without_references().is_opaque_manual();
        let in_field = |(id, name): &(AdtId, String)| {
            self.adt(*id).fields().any(|it| it.name == *name && is_it(&it.ty))
        };
        let in_parameter = |function: &Function| {
            let params = function.signature.iter().flat_map(|it| &it.params);
            let mut names = params.filter(|it| is_it(&it.ty)).flat_map(|it| &it.name);
            names.any(|name| receivers(contract_text(function), "is_init").contains(name))
        };
        self.init.stated.iter().any(in_field) || self.functions.iter().any(in_parameter)
    }

    pub(crate) fn states_init(&self, id: AdtId) -> bool {
        self.init.stated.iter().any(|(it, _)| *it == id)
    }

    pub(crate) fn checks_init(&self, id: FnId) -> bool {
        self.init.checked.contains(&id)
    }

    /// Whether a function could overwrite or free a value without dropping it.
    pub(crate) fn may_lose_values(&self, id: FnId) -> bool {
        let function = self.function(id);
        let has_empty_fields = |ty: &Ty| matches!(ty, Ty::Adt(id, _) if self.adt(*id).ghost_fields.iter().any(|it| it.name.ends_with(Field::EMPTINESS)));
        !function.is_ghost
            && !function.mode().trusted
            && (self.checks_init(id)
                || types_in(function).iter().any(|ty| self.mentions(ty, &has_empty_fields)))
    }

    /// The contents of a `MaybeUninit` that has a state. They are opaque if no layout would do.
    pub(crate) fn cell_contents(&self, ty: &Ty) -> Option<Ty> {
        let Ty::MaybeUninit(contents) = ty else { return None };
        let is_modelled = !self.reaches_structure(contents) && !self.holds_hasher(contents);
        self.follows_init()
            .then(|| if is_modelled { (**contents).clone() } else { Ty::opaque("_") })
    }

    /// Whether a value has such a `MaybeUninit` in it, or behind a `&mut`.
    pub(crate) fn holds_cell(&self, ty: &Ty) -> bool {
        let enter = |it: &Ty| {
            matches!(it, Ty::Tuple(_) | Ty::Adt(..) | Ty::Box(_) | Ty::Opaque(..) | Ty::HashMap(..))
                || matches!(it, Ty::Ref(Mutability::Mutable, to) if !self.is_node(to))
        };
        self.follows_init() && self.holds(ty, enter, |it| self.cell_contents(it).is_some())
    }

    /// The index of the ghost field that says whether a plain field is empty.
    pub(crate) fn emptiness(&self, id: AdtId, field: &str) -> Option<usize> {
        let ghosts = &self.adt(id).ghost_fields;
        ghosts.iter().position(|it| it.name.strip_suffix(Field::EMPTINESS) == Some(field))
    }

    /// Whether a bitwise copy leaves the original usable. `is_copied` answers for type parameters.
    pub(crate) fn is_copy(&self, ty: &Ty, is_copied: &impl Fn(u32) -> bool) -> bool {
        let has_copy_parts = || ty.children().into_iter().all(|it| self.is_copy(it, is_copied));
        match ty {
            Ty::Bool | Ty::Int(_) | Ty::Never | Ty::Marker | Ty::Const(_) => true,
            Ty::Raw(..) | Ty::NonNull(_) | Ty::Ref(Mutability::Shared, _) => true,
            Ty::Param(index) => is_copied(*index),
            Ty::Tuple(_) | Ty::MaybeUninit(_) => has_copy_parts(),
            // The derive also demands `Copy` of a field's associated type, such as `I::Item`.
            Ty::Adt(id, _) => {
                let mut fields =
                    (0..self.adt(*id).variants.len()).flat_map(|it| self.field_types(ty, it));
                self.adt(*id).derives.copy
                    && has_copy_parts()
                    && fields.all(|it| self.is_copy(&it, is_copied))
            }
            _ if let Some((element, _)) = ty.as_array() => self.is_copy(element, is_copied),
            Ty::Opaque(name, _) => SCALARS.contains(&name.as_str()),
            _ => false,
        }
    }

    /// To be called once all bodies are typed.
    pub(super) fn find_initialisation(&mut self) {
        let (mut stated, mut read) = (BTreeSet::new(), BTreeSet::new());
        for (text, types, is_definition) in self.specifications() {
            stated.extend(self.fields_asked(&text, "is_init", &types));
            if is_definition {
                read.extend(self.fields_asked(&text, "assume_init", &types));
            }
        }
        self.init.stated = stated;
        read.extend(self.map_keys().key_fields());
        let is_checked = |function: &Function| {
            !receivers(contract_text(function), "is_init").is_empty()
                || !self.init.stated.is_empty()
                    && types_in(function).iter().any(|ty| {
                        self.mentions(
                            ty,
                            &|it| matches!(it, Ty::Adt(id, _) if self.states_init(*id)),
                        )
                    })
        };
        let functions = (0..).map(FnId).zip(&self.functions);
        self.init.checked = functions.filter(|(_, it)| is_checked(it)).map(|(id, _)| id).collect();

        let emptied = self.init.emptied.take();
        for id in (0..self.adts.len() as u32).map(AdtId) {
            if !self.is_node(&Ty::Adt(id, Vec::new())) || self.adt(id).is_enum {
                continue;
            }
            for index in 0..self.adt(id).fields().count() {
                let adt = &mut self.adts[id.0 as usize];
                let field = &mut adt.variants[0].fields[index];
                let key = (id, field.name.clone());
                let is_stated = self.init.stated.contains(&key);
                if matches!(field.ty, Ty::MaybeUninit(_)) {
                    field.holds_payload = is_stated && !field.payload && !read.contains(&key);
                } else if !adt.in_arena && (is_stated || emptied.contains(&(id, index))) {
                    self.add_emptiness(id, index, is_stated);
                }
            }
        }
    }

    /// The specifications of each item, the types that they can start from, and whether they may be
    /// part of a type's definition.
    fn specifications(&self) -> Vec<(TokenStream, Vec<Ty>, bool)> {
        let mut of_types = Vec::new();
        let mut views = Vec::new();
        for (adt, data) in self.adts.iter().filter_map(|it| Some((it, it.syntax.as_ref()?))) {
            let ghosts = adt.ghost_fields.iter().map(|it| it.ty.clone());
            let types: Vec<Ty> = ghosts.chain(adt.scope.self_ty.clone()).collect();
            let clauses = data.lc.iter().chain(&data.invariants).map(|it| &it.expr);
            let text = clauses.chain(&data.owns).flat_map(|it| it.to_token_stream());
            of_types.push((text.collect::<TokenStream>(), types.clone(), true));
            for field in data.fields() {
                if let Some(ast::GhostKind::Defined(definition)) =
                    field.ghost.as_ref().map(|it| &it.kind)
                {
                    views.extend(
                        (data.role == ast::Role::Owner)
                            .then_some((of_types.len(), member(&field.member).0)),
                    );
                    of_types.push((definition.to_token_stream(), types.clone(), true));
                }
            }
        }
        // A view of an owner that only contracts read is part of them.
        let bodies = self.spec_fns.iter().map(|it| it.syntax.body.to_token_stream());
        let definitions: TokenStream =
            of_types.iter().map(|it| it.0.clone()).chain(bodies).collect();
        for (index, view) in views {
            of_types[index].2 = !receivers(definitions.clone(), &view).is_empty();
        }
        let abbreviations = (self.spec_fns.iter())
            .map(|it| (it.syntax.body.to_token_stream(), types_of(&it.signature), true));
        let contracts =
            self.functions.iter().map(|it| (contract_text(it), types_of(&it.signature), false));
        of_types.into_iter().chain(abbreviations).chain(contracts).collect()
    }

    /// The fields `f` with a `.f.method()` in the text, of all that `types` lead to.
    fn fields_asked(&self, text: &TokenStream, method: &str, types: &[Ty]) -> Vec<(AdtId, String)> {
        let mut found = Vec::new();
        for field in receivers(text.clone(), method) {
            for (id, adt) in (0..).map(AdtId).zip(&self.adts) {
                let is_it = |it: &Ty| matches!(it, Ty::Adt(other, _) if *other == id);
                if !id.is_builtin()
                    && adt.fields().any(|it| it.name == field)
                    && types.iter().any(|ty| self.mentions(ty, &is_it))
                {
                    found.push((id, field.clone()));
                }
            }
        }
        found
    }

    fn add_emptiness(&mut self, id: AdtId, index: usize, is_stated: bool) {
        let adt = &mut self.adts[id.0 as usize];
        let (field, Some(data)) = (&adt.variants[0].fields[index], &adt.syntax) else { return };
        let (name, loc) = (format!("{}{}", field.name, Field::EMPTINESS), field.loc);
        if !is_stated {
            let this = syn::Path::from(syn::Ident::new("self", data.ident.span()));
            let boxed = |kind| Box::new(Expr { loc, kind });
            let is_empty = ExprKind::Field(boxed(ExprKind::Path((&this).into())), name.clone());
            let expr = Expr { loc, kind: ExprKind::Unary(UnOp::Not, boxed(is_empty)) };
            adt.lc.push(Clause { group: None, name: format!("{}_is_init", field.name), loc, expr });
        }
        let ghost = Some(Ghost { group: None, kind: GhostKind::Plain });
        let visibility = Visibility::default();
        adt.ghost_fields.push(Field { name, loc, ghost, visibility, ..Field::builtin(Ty::Bool) });
    }

    /// Whether a function meets any owner but one that it consumes: its only one, by value or in `drop`.
    pub(crate) fn has_lasting_owner(&self, function: &Function) -> bool {
        let Ok(signature) = &function.signature else { return true };
        let mut owners = signature.params.iter().map(|it| &it.ty).filter(|it| self.holds_owner(it));
        let (Some(only), None) = (owners.next(), owners.next()) else { return true };
        let only = if function.is_drop { only.without_references() } else { only };
        let is_made = |fact: &Fact| match fact {
            Fact::Expression { ty, form: Form::Call(_), .. } => self.holds_owner(ty),
            Fact::Expression { ty, .. } => self.holds_owner(ty) && ty.without_references() != only,
            _ => false,
        };
        self.holds_reference(only)
            || self.holds_owner(&signature.result)
            || function.evidence.iter().any(is_made)
    }
}

impl Field {
    /// Ends the name of the ghost field for a plain field's state, which no code can spell.
    pub(crate) const EMPTINESS: &str = " is empty";
    /// The name of the one field of a `ManuallyDrop`.
    pub(crate) const MANUAL: &str = "*";
}

fn contract_text(function: &Function) -> TokenStream {
    let contract = &function.syntax.contract;
    contract.requires.iter().chain(&contract.ensures).flat_map(|it| it.to_token_stream()).collect()
}

fn types_of(signature: &Result<Signature, Refusal>) -> Vec<Ty> {
    let Ok(signature) = signature else { return Vec::new() };
    let params = signature.params.iter().chain(&signature.ghost_params);
    params.map(|it| it.ty.clone()).chain([signature.result.clone()]).collect()
}

/// The types in a function's signature and body.
fn types_in(function: &Function) -> BTreeSet<Ty> {
    let in_body = function.evidence.iter().filter_map(|fact| match fact {
        Fact::Expression { ty, .. } => Some(ty.clone()),
        _ => None,
    });
    in_body.chain(types_of(&function.signature)).collect()
}

/// The word before each `.method`.
fn receivers(text: TokenStream, method: &str) -> Vec<String> {
    let (tokens, mut found) = (Vec::from_iter(text), Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        match (&tokens[..at], token) {
            (_, TokenTree::Group(group)) => found.extend(receivers(group.stream(), method)),
            ([.., receiver, TokenTree::Punct(dot)], TokenTree::Ident(word))
                if dot.as_char() == '.' && word == method =>
            {
                found.push(match receiver {
                    TokenTree::Ident(field) => name(field),
                    other => other.to_string(),
                });
            }
            _ => {}
        }
    }
    found
}
