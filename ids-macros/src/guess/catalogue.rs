//! The declarations of a crate, reduced to the names in them.
//!
//! Everything is a string, as tokens do not outlive one call of a macro.

use crate::items::words;
use crate::seal::has_seal;
use ids_syntax::ast::Data;
use quote::ToTokens;

#[derive(Default)]
pub struct Catalogue {
    pub shapes: Vec<Shape>,
    /// Type aliases and renaming imports.
    pub aliases: Vec<Alias>,
    pub functions: Vec<Signature>,
    /// The types that implement `Deref`.
    pub derefs: Vec<String>,
}

/// A struct, an enum with the fields of all its variants, or one variant.
pub struct Shape {
    pub name: String,
    pub module: Vec<String>,
    pub fields: Vec<Field>,
    pub is_guarded: bool,
    /// Whether it has attributes whose effect the source does not show.
    pub is_conditional: bool,
    /// Whether it has a hidden field.
    pub is_sealed: bool,
}

#[derive(PartialEq)]
pub struct Field {
    pub name: String,
    pub is_renamed: bool,
    /// The names in its type.
    pub mentions: Vec<String>,
    /// Whether one of those is a type parameter.
    pub is_generic: bool,
}

pub struct Alias {
    pub name: String,
    pub module: Vec<String>,
    pub mentions: Vec<String>,
}

pub struct Signature {
    pub name: String,
    pub module: Vec<String>,
    /// The type of the enclosing `impl` block.
    pub own_type: Option<String>,
    /// The names in its result type.
    pub result: Vec<String>,
    /// A hash of its tokens, by which a macro finds out where it was called.
    pub text: u64,
}

impl Catalogue {
    /// The shapes that some names stand for, as seen from a module.
    pub fn resolve(&self, names: &[String], module: &[String]) -> Vec<usize> {
        // Aliases of aliases are rare, and the bound ends a cycle.
        self.resolve_within(names, module, 4)
    }

    fn resolve_within(&self, names: &[String], module: &[String], aliases: usize) -> Vec<usize> {
        let one = |name: &String| {
            let shapes = self.shapes.iter().enumerate().filter(|(_, shape)| shape.name == *name);
            let shape = shapes.map(|(at, shape)| (distance(module, &shape.module), at)).min();
            let alias = self.aliases.iter().filter(|alias| alias.name == *name && aliases > 0);
            match (shape, alias.min_by_key(|alias| distance(module, &alias.module))) {
                (shape, Some(alias))
                    if shape.is_none_or(|(near, _)| distance(module, &alias.module) < near) =>
                {
                    self.resolve_within(&alias.mentions, &alias.module, aliases - 1)
                }
                (shape, _) => shape.map(|(_, at)| at).into_iter().collect(),
            }
        };
        names.iter().flat_map(one).collect()
    }
}

impl Shape {
    /// The shape of a type, then those of its variants.
    pub fn of(data: &Data, module: &[String]) -> Vec<Shape> {
        let field = |field: &ids_syntax::ast::Field| {
            let mut mentions = words(field.ty.to_token_stream());
            mentions
                .iter_mut()
                .filter(|at| *at == "Self")
                .for_each(|at| *at = data.ident.to_string());
            Field {
                name: field.member.to_token_stream().to_string(),
                is_renamed: data.guarded_member(field) != field.member,
                is_generic: data
                    .generics
                    .type_params()
                    .any(|at| mentions.contains(&at.ident.to_string())),
                mentions,
            }
        };
        let shape = |name: &syn::Ident, fields: Vec<&ids_syntax::ast::Field>| Shape {
            name: name.to_string(),
            module: module.to_vec(),
            fields: fields.into_iter().filter(|each| each.ghost.is_none()).map(field).collect(),
            is_guarded: data.is_guarded(),
            is_conditional: !data.foreign_attributes.is_empty(),
            is_sealed: data.is_guarded() && has_seal(data),
        };
        let variants = data.variants.iter().filter(|_| data.is_enum).map(|variant| Shape {
            name: format!("{}::{}", data.ident, variant.ident),
            ..shape(&variant.ident, variant.fields.iter().collect())
        });
        [shape(&data.ident, data.fields().collect())].into_iter().chain(variants).collect()
    }

    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == name)
    }

    /// Whether `#[cfg]` and `#[cfg_attr]` can turn it into `other`.
    pub fn may_become(&self, other: &Shape) -> bool {
        self.is_conditional
            && self.name == other.name
            && other.fields.iter().all(|field| self.field(&field.name).is_some())
    }
}

/// How far one module is from another: steps up, then steps down.
pub fn distance(from: &[String], to: &[String]) -> (usize, usize) {
    let shared = from.iter().zip(to).take_while(|(left, right)| left == right).count();
    (from.len() - shared, to.len() - shared)
}
