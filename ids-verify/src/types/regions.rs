//! The lifetimes in a signature, which [`Ty`](super::Ty) leaves out.
//!
//! A lifetime that cannot be read is [`Region::Unknown`]. It outlives nothing and nothing outlives
//! it, so a gap here can only make a function fail.

use std::collections::BTreeMap;

use quote::ToTokens;
use syn::{GenericArgument, PathArguments, Type};

use super::extent::{member, name};
use super::index::{Def, Namespace};
use super::mention::mention;
use super::{AdtId, Function, Mutability, Program, Route, Scope, Ty};
use crate::source::Loc;

/// How many aliases one signature or field may expand.
const MAX_EXPANSIONS: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Region {
    Static,
    Named(String),
    /// One that is left out in a parameter, or written `'_`.
    Anonymous(u32),
    Unknown,
}

/// A type with its lifetimes.
#[derive(Clone, Debug)]
pub enum Lifetimes {
    Ref(Region, Mutability, Box<Lifetimes>),
    Tuple(Vec<Lifetimes>),
    Box(Box<Lifetimes>),
    Adt(AdtId, Vec<Region>, Vec<Lifetimes>),
    /// `PhantomData`.
    Marker(Vec<Lifetimes>),
    /// Any other type, with the arguments that are written.
    Other(Vec<Region>, Vec<Lifetimes>),
}

/// The lifetimes of a function's parameters and result.
pub struct SignatureLifetimes {
    pub params: Vec<Lifetimes>,
    pub result: Lifetimes,
    /// Pairs whose first outlives the second.
    bounds: Vec<(Region, Region)>,
}

impl Lifetimes {
    const UNKNOWN: Lifetimes = Lifetimes::Other(Vec::new(), Vec::new());

    /// The lifetimes in it that stand behind no reference, with `Mutable` for those of `&mut`.
    pub fn outermost_regions(&self) -> Vec<(Region, Mutability)> {
        match self {
            Lifetimes::Ref(region, mutability, _) => vec![(region.clone(), *mutability)],
            Lifetimes::Tuple(parts) | Lifetimes::Marker(parts) => {
                parts.iter().flat_map(Lifetimes::outermost_regions).collect()
            }
            other => other.regions(),
        }
    }

    /// Each lifetime in it.
    pub fn regions(&self) -> Vec<(Region, Mutability)> {
        let shared = |regions: &[Region]| {
            regions.iter().map(|it| (it.clone(), Mutability::Shared)).collect()
        };
        let own: Vec<_> = match self {
            Lifetimes::Ref(region, mutability, _) => vec![(region.clone(), *mutability)],
            Lifetimes::Adt(_, regions, _) | Lifetimes::Other(regions, _) => shared(regions),
            Lifetimes::Tuple(_) | Lifetimes::Box(_) | Lifetimes::Marker(_) => Vec::new(),
        };
        own.into_iter().chain(self.children().iter().flat_map(Lifetimes::regions)).collect()
    }

    /// The lifetime and the target of a reference.
    pub fn as_reference(&self) -> (Region, &Lifetimes) {
        const UNKNOWN: &Lifetimes = &Lifetimes::UNKNOWN;
        match self {
            Lifetimes::Ref(region, _, target) => (region.clone(), target),
            _ => (Region::Unknown, UNKNOWN),
        }
    }

    fn children(&self) -> &[Lifetimes] {
        match self {
            Lifetimes::Ref(_, _, inner) | Lifetimes::Box(inner) => std::slice::from_ref(inner),
            Lifetimes::Tuple(parts) | Lifetimes::Marker(parts) => parts,
            Lifetimes::Adt(_, _, parts) | Lifetimes::Other(_, parts) => parts,
        }
    }

    /// `&'a T` is only a type if all in `T` outlives `'a`. A type that is not known may be an alias
    /// that drops its arguments, so they give no bound.
    fn add_implied_bounds(&self, outer: &[Region], bounds: &mut Vec<(Region, Region)>) {
        let own = match self {
            Lifetimes::Other(..) => return,
            Lifetimes::Ref(region, ..) => std::slice::from_ref(region),
            Lifetimes::Adt(_, regions, _) => regions,
            Lifetimes::Tuple(_) | Lifetimes::Box(_) | Lifetimes::Marker(_) => &[],
        };
        bounds.extend(
            own.iter().flat_map(|it| outer.iter().map(|outer| (it.clone(), outer.clone()))),
        );
        let outer = if let Lifetimes::Ref(..) = self { own } else { outer };
        self.children().iter().for_each(|it| it.add_implied_bounds(outer, bounds));
    }
}

impl SignatureLifetimes {
    pub fn outlives(&self, longer: &Region, shorter: &Region) -> bool {
        let (mut pending, mut seen) = (vec![longer], vec![&Region::Unknown]);
        while let Some(region) = pending.pop() {
            if seen.contains(&region) {
                continue;
            }
            if region == shorter || *region == Region::Static {
                return true;
            }
            seen.push(region);
            pending.extend(self.bounds.iter().filter(|(it, _)| it == region).map(|(_, next)| next));
        }
        false
    }
}

impl Program {
    pub fn signature_lifetimes(&self, function: &Function) -> SignatureLifetimes {
        let mut reader = Reader { program: self, elided: None, anonymous: 0, expansions: 0 };
        let mut site = Site { scope: function.scope.clone(), ..Site::default() };
        let signature = &function.syntax.sig;
        let outer = function.impl_syntax.as_ref();
        let generics = || outer.map(|it| &it.generics).into_iter().chain([&signature.generics]);
        for param in generics().flat_map(syn::Generics::lifetimes) {
            let name = name(&param.lifetime.ident);
            site.regions.insert(name.clone(), Region::Named(name));
        }
        for param in &function.scope.generics {
            site.types.insert(param.name.clone(), Lifetimes::UNKNOWN);
        }
        if let Some(outer) = outer {
            let this = reader.read(&site, &outer.self_ty);
            site.associated
                .extend(reader.inherited_item(function, &this).map(|it| ("Item".to_owned(), it)));
            site.types.insert("Self".to_owned(), this);
            site.own_trait = outer.trait_path.as_ref().map(text);
            for alias in &outer.associated {
                let is_only =
                    outer.associated.iter().filter(|it| it.ident == alias.ident).count() == 1;
                if is_only && alias.generics.params.is_empty() {
                    let ty = reader.read(&site, &alias.ty);
                    site.associated.insert(name(&alias.ident), ty);
                }
            }
        }
        site.is_recorded = true;
        // Elision counts the lifetimes that a parameter writes, and not those inside `Self`.
        let mut bare = Site { associated: BTreeMap::new(), ..site.clone() };
        bare.types.insert("Self".to_owned(), Lifetimes::UNKNOWN);
        let mut twin = reader.clone();
        let written: Vec<_> =
            signature.inputs.iter().map(|input| twin.input(&bare, input)).collect();
        let params: Vec<_> =
            signature.inputs.iter().map(|input| reader.input(&site, input)).collect();
        reader.elided =
            Some(elided_region(&written, signature.receiver(), outer.map(|it| &it.self_ty)));
        let result = match &signature.output {
            syn::ReturnType::Default => Lifetimes::UNKNOWN,
            syn::ReturnType::Type(_, ty) => reader.read(&site, ty),
        };

        let mut bounds = Vec::new();
        params.iter().chain([&result]).for_each(|it| it.add_implied_bounds(&[], &mut bounds));
        for generics in generics() {
            let inline = generics.lifetimes().map(|it| (&it.lifetime, &it.bounds));
            let clauses = generics.where_clause.iter().flat_map(|it| &it.predicates);
            let clauses = clauses.filter_map(|predicate| match predicate {
                syn::WherePredicate::Lifetime(it) => Some((&it.lifetime, &it.bounds)),
                _ => None,
            });
            for (longer, shorter) in inline.chain(clauses) {
                let mut region = |it| reader.region(&site, Some(it));
                bounds.extend(shorter.iter().map(|it| (region(longer), region(it))));
            }
        }
        SignatureLifetimes { params, result, bounds }
    }

    /// The lifetimes of the real fields of all variants of `ty`, in order, given those of `ty`.
    pub fn field_lifetimes(&self, ty: &Ty, whole: &Lifetimes) -> Vec<Lifetimes> {
        let (count, mut fields) = match (ty, whole) {
            (Ty::Box(_), Lifetimes::Box(content)) => (1, vec![(**content).clone()]),
            (Ty::Tuple(types), Lifetimes::Tuple(parts)) => (types.len(), parts.clone()),
            (Ty::Adt(id, _), Lifetimes::Adt(same, regions, arguments)) if id == same => {
                (self.adt(*id).fields().count(), self.declared_lifetimes(*id, regions, arguments))
            }
            (Ty::Adt(id, _), _) => (self.adt(*id).fields().count(), Vec::new()),
            _ if let Some((_, length)) = self.link_array(ty) => (length, Vec::new()),
            (other, _) => (other.children().len(), Vec::new()),
        };
        fields.resize(count, Lifetimes::UNKNOWN);
        fields
    }

    pub(super) fn declared_lifetimes(
        &self,
        id: AdtId,
        regions: &[Region],
        arguments: &[Lifetimes],
    ) -> Vec<Lifetimes> {
        let adt = self.adt(id);
        // The fields of `Option` and `Result` are their arguments, in order.
        let Some(data) = &adt.syntax else { return arguments.to_vec() };
        let mut site = Site::inside(adt.scope.clone(), &data.generics, regions, arguments);
        site.types
            .insert("Self".to_owned(), Lifetimes::Adt(id, regions.to_vec(), arguments.to_vec()));
        site.is_recorded = true;
        let mut reader =
            Reader { program: self, elided: Some(Region::Unknown), anonymous: 0, expansions: 0 };
        let real = data.fields().filter(|field| field.ghost.is_none());
        let is_lender = |it: &&ids_syntax::ast::Field| {
            adt.fields().any(|field| field.ghost.is_some() && field.name == member(&it.member).0)
        };
        let fields = real.chain(data.fields().filter(is_lender));
        fields.map(|field| reader.read(&site, &field.ty)).collect()
    }
}

/// What a lifetime that is left out in the result stands for.
///
/// rustc goes by how the receiver is written: `self` gives none even if `Self` is a reference.
fn elided_region(
    params: &[Lifetimes],
    receiver: Option<&syn::Receiver>,
    this: Option<&Type>,
) -> Region {
    let names_self = |ty: &Type| {
        text(ty) == "Self" || matches!(ty, Type::Path(_)) && this.map(text) == Some(text(ty))
    };
    let is_borrowed = match receiver.map(|it| &it.kind) {
        None | Some(syn::ReceiverKind::Value) => false,
        Some(syn::ReceiverKind::Reference(..)) => true,
        Some(syn::ReceiverKind::Typed(_, ty)) => match &**ty {
            Type::Reference(it) if names_self(&it.elem) => true,
            other if ["Self", "Box < Self >"].contains(&&*text(other)) => false,
            _ => return Region::Unknown,
        },
        Some(_) => return Region::Unknown,
    };
    if is_borrowed {
        return params[0].as_reference().0;
    }
    let mut regions =
        params.iter().skip(usize::from(receiver.is_some())).flat_map(Lifetimes::regions);
    match regions.next() {
        Some((first, _)) if regions.all(|(other, _)| other == first) => first,
        _ => Region::Unknown,
    }
}

fn text(syntax: &impl ToTokens) -> String {
    syntax.to_token_stream().to_string()
}

/// What the names in a type mean where it is written.
#[derive(Clone, Default)]
struct Site {
    scope: Scope,
    regions: BTreeMap<String, Region>,
    types: BTreeMap<String, Lifetimes>,
    /// The associated types of `Self`.
    associated: BTreeMap<String, Lifetimes>,
    /// The trait that they belong to, as it is written.
    own_trait: Option<String>,
    /// Whether the syntax comes from a record, so that rustc can confirm the names in it.
    is_recorded: bool,
}

impl Site {
    fn inside(
        scope: Scope,
        generics: &syn::Generics,
        regions: &[Region],
        arguments: &[Lifetimes],
    ) -> Site {
        let regions = generics.lifetimes().map(|it| name(&it.lifetime.ident)).zip(regions.to_vec());
        let arguments = arguments.iter().cloned().chain(std::iter::repeat(Lifetimes::UNKNOWN));
        let types = generics.type_params().map(|it| name(&it.ident)).zip(arguments);
        Site { scope, regions: regions.collect(), types: types.collect(), ..Site::default() }
    }
}

#[derive(Clone)]
struct Reader<'a> {
    program: &'a Program,
    /// What a missing lifetime stands for. Without one, each is a new lifetime.
    elided: Option<Region>,
    anonymous: u32,
    expansions: usize,
}

impl Reader<'_> {
    /// What `Self::Item` means in an impl of `DoubleEndedIterator` for `this`. It is declared in
    /// the impl of `Iterator`, which is known to be the one if it covers each instance of the type.
    fn inherited_item(&mut self, function: &Function, this: &Lifetimes) -> Option<Lifetimes> {
        let implements = |it: &Function, path| {
            it.implements.as_ref().is_some_and(|it| it.def.in_std().as_deref() == Some(path))
        };
        let Lifetimes::Adt(id, regions, _) = this else { return None };
        let covers_all = |it: &Function| match &it.scope.self_ty {
            Some(Ty::Adt(other, arguments)) if other == id => {
                (0..).zip(arguments).all(|(index, ty)| *ty == Ty::Param(index))
            }
            _ => false,
        };
        let mut functions = self.program.functions.iter();
        let next = functions.find(|it| implements(it, "iter::Iterator") && covers_all(it))?;
        let outer = next.impl_syntax.as_ref()?;
        let ([item], true) =
            (&outer.associated[..], implements(function, "iter::DoubleEndedIterator"))
        else {
            return None;
        };
        // Its lifetimes must be those of its header, in their order.
        let own = outer.generics.lifetimes().map(|it| Region::Named(name(&it.lifetime.ident)));
        let own: Vec<Region> = own.collect();
        let header = Site::inside(next.scope.clone(), &outer.generics, &own, &[]);
        let is_plain = matches!(self.clone().read(&header, &outer.self_ty), Lifetimes::Adt(_, written, _) if written == own);
        let site = Site::inside(next.scope.clone(), &outer.generics, regions, &[]);
        is_plain
            .then(|| Reader { elided: Some(Region::Unknown), ..self.clone() }.read(&site, &item.ty))
    }

    fn input(&mut self, site: &Site, input: &syn::FnArg) -> Lifetimes {
        let this = || site.types.get("Self").cloned().unwrap_or(Lifetimes::UNKNOWN);
        match input {
            syn::FnArg::Typed(typed) => self.read(site, &typed.ty),
            syn::FnArg::Receiver(receiver) => match &receiver.kind {
                syn::ReceiverKind::Value => this(),
                syn::ReceiverKind::Reference(_, lifetime, mutable) => Lifetimes::Ref(
                    self.region(site, lifetime.as_ref()),
                    Mutability::of(mutable.is_some()),
                    this().into(),
                ),
                syn::ReceiverKind::Typed(_, ty) => self.read(site, ty),
                _ => Lifetimes::UNKNOWN,
            },
        }
    }

    fn region(&mut self, site: &Site, written: Option<&syn::Lifetime>) -> Region {
        match written.map(|it| name(&it.ident)).as_deref() {
            Some("static") => Region::Static,
            None | Some("_") => self.elided.clone().unwrap_or_else(|| {
                self.anonymous += 1;
                Region::Anonymous(self.anonymous)
            }),
            Some(name) => site.regions.get(name).cloned().unwrap_or(Region::Unknown),
        }
    }

    fn read(&mut self, site: &Site, ty: &Type) -> Lifetimes {
        match ty {
            Type::Group(inner) => self.read(site, &inner.elem),
            Type::Paren(inner) => self.read(site, &inner.elem),
            Type::Reference(it) => Lifetimes::Ref(
                self.region(site, it.lifetime.as_ref()),
                Mutability::of(it.mutability.is_some()),
                self.read(site, &it.elem).into(),
            ),
            Type::Tuple(it) => {
                Lifetimes::Tuple(it.elems.iter().map(|it| self.read(site, it)).collect())
            }
            Type::Ptr(syn::TypePtr { elem, .. })
            | Type::Slice(syn::TypeSlice { elem, .. })
            | Type::Array(syn::TypeArray { elem, .. }) => {
                Lifetimes::Other(Vec::new(), vec![self.read(site, elem)])
            }
            Type::Path(syn::TypePath { qself: None, path, .. }) => self.path(site, path),
            // `<Self as Iterator>::Item`, in an impl of that trait.
            Type::Path(syn::TypePath { qself: Some(base), path, .. }) if matches!(&*base.ty, Type::Path(it) if it.path.is_ident("Self")) =>
            {
                let mut named = path.clone();
                named.segments = path.segments.iter().take(base.position).cloned().collect();
                let is_own = base.position + 1 == path.segments.len()
                    && site.own_trait == Some(text(&named));
                let known = site.associated.get(Route::of(path).last()).filter(|_| is_own);
                known.cloned().unwrap_or(Lifetimes::UNKNOWN)
            }
            _ => Lifetimes::UNKNOWN,
        }
    }

    fn path(&mut self, site: &Site, path: &syn::Path) -> Lifetimes {
        let route = Route::of(path);
        match route.segments.as_slice() {
            [name] if let Some(known) = site.types.get(name) => return known.clone(),
            [this, name] if this == "Self" => {
                return site.associated.get(name).cloned().unwrap_or(Lifetimes::UNKNOWN);
            }
            _ => {}
        }
        let program = self.program;
        let def = program.resolve(&site.scope, &route, Namespace::Type);
        let declared = match &def {
            Def::Adt(id) => program.adt(*id).syntax.as_ref().map(|data| &data.generics),
            Def::Alias(index) => Some(&program.index.aliases[*index].1.generics),
            _ => None,
        };
        let (mut regions, mut arguments) = (Vec::new(), Vec::new());
        if let Some(PathArguments::AngleBracketed(list)) =
            path.segments.last().map(|it| &it.arguments)
        {
            let params = declared.iter().flat_map(|it| &it.params);
            let mut params = params.filter(|it| !matches!(it, syn::GenericParam::Lifetime(_)));
            for argument in &list.args {
                match argument {
                    GenericArgument::Lifetime(it) => regions.push(self.region(site, Some(it))),
                    // An argument for a constant parameter can look like a type.
                    _ if let Some(syn::GenericParam::Const(_)) = params.next() => {}
                    GenericArgument::Type(ty) => arguments.push(self.read(site, ty)),
                    _ => {}
                }
            }
        }
        while regions.len() < declared.map_or(0, |it| it.lifetimes().count()) {
            regions.push(self.region(site, None));
        }
        // A macro could hide an alias that comes by a glob, and only a record lets rustc deny that.
        let is_uncertain = matches!(def, Def::Alias(_))
            && !site.is_recorded
            && program.hideable(&site.scope, route.clone(), Namespace::Type).is_some();
        if is_uncertain {
            return Lifetimes::Other(vec![Region::Unknown], Vec::new());
        }
        if site.is_recorded && matches!(def, Def::Adt(_)) && !regions.is_empty() {
            mention(program, &site.scope, Loc::of(path), route.clone(), Namespace::Type, &def);
        }
        match (&def, def.in_std().as_deref()) {
            (Def::Adt(id), _) => Lifetimes::Adt(*id, regions, arguments),
            (Def::Alias(index), _) => {
                if site.is_recorded {
                    mention(program, &site.scope, Loc::of(path), route, Namespace::Type, &def);
                }
                self.alias(*index, &regions, &arguments)
            }
            (_, Some("boxed::Box")) if arguments.len() == 1 => {
                Lifetimes::Box(arguments.remove(0).into())
            }
            (_, Some("io::Result")) if arguments.len() == 1 => {
                Lifetimes::Adt(AdtId::RESULT, Vec::new(), arguments)
            }
            (_, Some("marker::PhantomData")) => Lifetimes::Marker(arguments),
            _ => Lifetimes::Other(regions, arguments),
        }
    }

    fn alias(&mut self, index: usize, regions: &[Region], arguments: &[Lifetimes]) -> Lifetimes {
        let aliases = &self.program.index.aliases;
        let (module, alias) = &aliases[index];
        let text = |it: &syn::ItemType| (text(&it.generics), text(&it.ty));
        // The source files do not show which of two aliases a `cfg` selects.
        let has_rival = aliases
            .iter()
            .any(|(at, it)| at == module && it.ident == alias.ident && text(it) != text(alias));
        self.expansions += 1;
        if has_rival || self.expansions > MAX_EXPANSIONS {
            return Lifetimes::Other(vec![Region::Unknown], Vec::new());
        }
        self.read(&Site::inside(Scope::at(module), &alias.generics, regions, arguments), &alias.ty)
    }
}
