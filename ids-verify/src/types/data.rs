//! Structs and enums: their fields, derives and `Drop`.

use ids_syntax::ast::{self, Role};

use super::evidence::Fact;
use super::extent::{member, name};
use super::generics::refuse_other_constants;
use super::index::{Def, ModuleId, Namespace, Visibility};
use super::lenders::find_lenders;
use super::mention::names_without_lifetimes;
use super::{
    Adt, AdtId, Checked, Derives, DropImpl, Field, FnId, Program, Route, Scope, Ty, TypeParam,
    Variant,
};
use crate::source::Loc;
use crate::verdict::Refusal;

/// The derives of the standard library, with their modules.
const DERIVES: [&str; 9] = [
    "clone::Clone",
    "cmp::Eq",
    "cmp::Ord",
    "cmp::PartialEq",
    "cmp::PartialOrd",
    "default::Default",
    "fmt::Debug",
    "hash::Hash",
    "marker::Copy",
];

impl Adt {
    /// In the order of their [`AdtId`]s.
    pub(super) fn builtins() -> Vec<Adt> {
        let builtin =
            |module: &str, name: &str, generics: &[&str], variants: &[(&str, Option<u32>)]| {
                let mut adt =
                    Adt::empty(name, &(0, vec!["core".into(), module.into()]), Loc::default());
                adt.scope.generics = generics.iter().copied().map(TypeParam::unbounded).collect();
                adt.is_enum = true;
                adt.derives = Derives { partial_eq: true, clone: true, copy: true, default: false };
                for (name, param) in variants {
                    let fields =
                        param.iter().map(|param| Field::builtin(Ty::Param(*param))).collect();
                    adt.variants.push(Variant { name: (*name).into(), fields });
                }
                adt
            };
        let mut manual = builtin("mem", "ManuallyDrop", &["T"], &[("ManuallyDrop", Some(0))]);
        (manual.is_enum, manual.variants[0].fields[0].name) = (false, Field::MANUAL.into());
        let mut all = vec![
            builtin("option", "Option", &["T"], &[("None", None), ("Some", Some(0))]),
            builtin("cmp", "Ordering", &[], &[("Less", None), ("Equal", None), ("Greater", None)]),
            builtin("result", "Result", &["T", "E"], &[("Ok", Some(0)), ("Err", Some(1))]),
            manual,
        ];
        all.extend(super::slot_iterators::declarations(|module, name| {
            builtin(module, name, &["T"], &[(name, None)])
        }));
        all
    }

    /// A type whose fields are yet to be read.
    pub(super) fn declared(data: ast::Data, module: &ModuleId) -> Adt {
        let variant = |it: &ast::Variant| Variant { name: name(&it.ident), fields: Vec::new() };
        let empty = Adt::empty(&name(&data.ident), module, Loc::of(&data.ident));
        Adt {
            role: data.role,
            is_enum: data.is_enum || data.is_union,
            is_union: data.is_union,
            variants: match data.is_union {
                true => data
                    .fields()
                    .map(|it| Variant { name: member(&it.member).0, fields: Vec::new() })
                    .collect(),
                false => data.variants.iter().map(variant).collect(),
            },
            lc: data.lc.iter().map(Into::into).collect(),
            invariants: data.invariants.iter().map(Into::into).collect(),
            owns: data.owns.iter().map(Into::into).collect(),
            syntax: Some(data),
            ..empty
        }
    }

    /// What stands in the report for a record that does not parse, so that it is not passed over.
    pub(super) fn unreadable(name: &str, module: &ModuleId, loc: Loc, error: &syn::Error) -> Adt {
        let help =
            "write the item out without macros, and use one version of the tool and `ids-runtime`";
        let refusal = Refusal::unsupported(loc, format!("this item cannot be read: {error}"), help);
        Adt { role: Role::Node, refusal: Some(refusal), ..Adt::empty(name, module, loc) }
    }

    fn empty(name: &str, module: &ModuleId, loc: Loc) -> Adt {
        Adt {
            name: name.to_owned(),
            path: format!("{}::{name}", module.1.join("::")),
            loc,
            scope: Scope::at(module),
            role: Role::Plain,
            in_arena: false,
            is_boxed: false,
            is_enum: false,
            is_union: false,
            variants: Vec::new(),
            ghost_fields: Vec::new(),
            lc: Vec::new(),
            invariants: Vec::new(),
            owns: Vec::new(),
            lender: None,
            derives: Derives::default(),
            drop: DropImpl::None,
            refusal: None,
            syntax: None,
            evidence: Vec::new(),
        }
    }
}

impl Field {
    pub(super) fn builtin(ty: Ty) -> Field {
        Field {
            name: "0".into(),
            loc: Loc::default(),
            ty,
            ghost: None,
            payload: false,
            holds_payload: false,
            arena: false,
            link: None,
            impact: None,
            visibility: Visibility::default(),
            guarded_name: None,
        }
    }
}

impl Program {
    /// Each step needs the one before it to be done for all types.
    pub(super) fn read_types(&mut self) {
        let declared = self.adts.iter().enumerate();
        let declared: Vec<_> =
            declared.filter_map(|(index, adt)| Some((index, adt.syntax.clone()?))).collect();
        for (index, data) in &declared {
            let mut scope = self.adts[*index].scope.clone();
            self.declare_generics(&mut scope, &data.generics);
            let arguments = (0..scope.generics.len() as u32).map(Ty::Param).collect();
            scope.self_ty = Some(Ty::Adt(AdtId(*index as u32), arguments));
            self.adts[*index].scope = scope;
        }
        for (index, data) in &declared {
            for field in data.fields().filter(|field| field.arena) {
                let ty = self.reader(Loc::default()).ty(&self.adts[*index].scope, &field.ty);
                if let Ok(Ty::Opaque(name, arguments)) = ty
                    && let ("Vec", [Ty::Adt(id, _)]) = (name.as_str(), arguments.as_slice())
                    && !id.is_builtin()
                    && self.adt(*id).role != Role::Owner
                {
                    let node = &mut self.adts[id.0 as usize];
                    (node.in_arena, node.role) = (true, Role::Node);
                }
            }
        }
        for (index, data) in &declared {
            let mut scope = self.adts[*index].scope.clone();
            self.add_bounds(&mut scope, &data.generics);
            self.adts[*index].scope = scope;
        }
        let fields: Vec<_> =
            declared.iter().map(|(index, data)| self.read_fields(*index, data)).collect();
        self.find_boxed_nodes();
        for ((index, data), fields) in declared.iter().zip(fields) {
            let refusal = self.read_attributes(*index, data).and(fields).err();
            self.adts[*index].refusal = refusal;
        }
        find_lenders(self);
    }

    fn read_fields(&mut self, index: usize, data: &ast::Data) -> Checked<()> {
        let scope = self.adts[index].scope.clone();
        let mut outcome = Ok(());
        for (number, variant) in data.variants.iter().enumerate() {
            for syntax in &variant.fields {
                let ty = self.field_type(&scope, syntax).unwrap_or_else(|refusal| {
                    outcome = outcome.clone().and(Err(refusal));
                    Ty::opaque("_")
                });
                let (name, written) = (member(&syntax.member).0, Loc::of(&syntax.ty));
                let field = Field {
                    guarded_name: Some(member(&data.guarded_member(syntax)).0)
                        .filter(|it| *it != name),
                    name,
                    loc: match &syntax.member {
                        syn::Member::Named(ident) => Loc::of(ident),
                        syn::Member::Unnamed(_) => written,
                    },
                    ty: ty.clone(),
                    ghost: syntax.ghost.as_ref().map(Into::into),
                    payload: syntax.payload,
                    holds_payload: false,
                    arena: syntax.arena,
                    link: syntax.link.as_ref().map(Into::into),
                    impact: syntax.impact.as_ref().map(Into::into),
                    visibility: match data.is_enum {
                        true => Visibility::default(),
                        false => Visibility::of(&syntax.vis, &scope.module_id()),
                    },
                };
                let names = names_without_lifetimes(self, &scope, &syntax.ty);
                let adt = &mut self.adts[index];
                if field.ghost.is_some() {
                    adt.ghost_fields.push(field);
                } else {
                    adt.evidence.push(Fact::Written { loc: written, ty });
                    adt.evidence.extend(names);
                    let number = adt.variant_for(&field.name).unwrap_or(number);
                    adt.variants[number].fields.push(field);
                }
            }
        }
        outcome
    }

    fn field_type(&self, scope: &Scope, field: &ast::Field) -> Checked<Ty> {
        if field.ghost.is_some() {
            return self.ghost_type(scope, &field.ty);
        }
        let loc = Loc::of(&field.ty);
        let ty = self.reader(loc).complete(scope, &field.ty)?;
        if field.arena && !matches!(ty, Ty::Arena(_)) {
            let help = "make it a `Vec` of a struct or enum under `#[intrinsic]` that is no owner";
            return Err(Refusal::unsupported(loc, "this arena is not a `Vec` of nodes", help));
        }
        Ok(ty)
    }

    fn read_attributes(&mut self, index: usize, data: &ast::Data) -> Checked<()> {
        let adt = &self.adts[index];
        let (mut evidence, mut derives) =
            (self.own_names(&adt.scope, &adt.name, adt.loc, true), Derives::default());
        evidence.extend(bounds(&adt.scope, adt.loc));
        for path in &data.derives {
            let written = Route::of(path);
            let known = DERIVES.iter().find(|it| it.rsplit("::").next() == Some(written.last()));
            let Some(known) = known else { continue };
            derives.partial_eq |= *known == "cmp::PartialEq";
            derives.clone |= *known == "clone::Clone";
            derives.default |= *known == "default::Default";
            derives.copy |= *known == "marker::Copy";
            evidence.push(Fact::Name { loc: Loc::of(path), written, route: Route::core(known) });
        }
        let adt = &mut self.adts[index];
        adt.derives = derives;
        adt.evidence.extend(evidence);

        let is_shared =
            |it: &&ast::Field| it.is_tracked() && ids_syntax::parse::has_shared_cell(&it.ty);
        if let Some(field) = data.fields().find(is_shared).filter(|_| adt.role != Role::Plain) {
            return Err(super::counted_links::refusal(Loc::of(&field.ty)));
        }
        if adt.is_union && (adt.in_arena || adt.is_boxed) {
            let message = format!("the union `{}` cannot be a node", adt.name);
            return Err(Refusal::unsupported(adt.loc, message, "make it a field of a struct"));
        }
        refuse_attributes(&data.foreign_attributes)?;
        refuse_other_constants(&adt.scope, &data.generics, adt.loc)?;
        if adt.role != Role::Plain && !adt.in_arena && !adt.is_boxed && !data.is_guarded() {
            let message = format!("`{}` cannot be protected from unannotated writes", adt.name);
            let help = "make it a struct with at least one field that is neither ghost nor payload";
            return Err(Refusal::unsupported(adt.loc, message, help));
        }
        Ok(())
    }

    pub(super) fn find_drops(&mut self) {
        let mut found = Vec::new();
        for hint in &self.index.impls {
            let (scope, Some((path, _))) = (Scope::at(&hint.module), &hint.item.trait_) else {
                continue;
            };
            if is_drop(&self.resolve(&scope, &Route::of(path), Namespace::Type)) {
                let ty = self.reader(Loc::default()).ty(&scope, &hint.item.self_ty);
                found.push((ty.ok(), DropImpl::Unannotated));
            }
        }
        for (index, function) in self.functions.iter().enumerate().filter(|(_, it)| it.is_drop) {
            found.push((function.scope.self_ty.clone(), DropImpl::Annotated(FnId(index as u32))));
        }
        for (ty, drop) in found {
            if let Some(Ty::Adt(id, _)) = ty {
                self.adts[id.0 as usize].drop = drop;
            }
        }
    }
}

pub fn is_drop(def: &Def) -> bool {
    def.in_std().as_deref() == Some("ops::Drop")
}

/// That the bounds which give operators their meaning, or rule out a `drop`, are the standard ones,
/// and that constant parameters have the built-in types that they seem to have.
pub fn bounds(scope: &Scope, loc: Loc) -> impl Iterator<Item = Fact> {
    let copied = scope.generics.iter().filter(|param| param.copy);
    let copied = copied.map(move |param| Fact::Copy { loc, name: param.name.clone() });
    let others =
        scope.generics.iter().filter_map(move |param| match (param.constant, param.name.clone()) {
            (Some(int), name) => Some(Fact::ConstantParameter { loc, name, int }),
            (None, name) => param.eq.then_some(Fact::Bound { loc, name, ord: param.ord }),
        });
    others.chain(copied)
}

pub fn refuse_attributes(foreign: &[syn::Attribute]) -> Checked<()> {
    foreign.first().map_or(Ok(()), |attribute| {
        let message =
            format!("`#[{}]` may change what this code means", Route::of(attribute.path()));
        let help =
            "remove it; `#[cfg]` may stand on a whole item, above its `#[fwyb]` or `#[intrinsic]`";
        Err(Refusal::unsupported(Loc::of(attribute), message, help))
    })
}
