//! The order of work: declare all names, then read all signatures, then type the bodies.

use std::collections::BTreeSet;

use ids_syntax::record::Macro;
use ids_syntax::{ast, parse};
use proc_macro2::{Span, TokenStream};

use super::constant::Constant;
use super::evidence::Fact;
use super::extent::name;
use super::foreign;
use super::function::Header;
use super::index::{Def, Index, ModuleId, Namespace, module_id};
use super::lenders::find_guards;
use super::macro_calls::confirm_expansions;
use super::{Adt, AdtId, FnId, Program, Route, Scope};
use crate::source::{Loc, Sources};

/// Resolves the names and infers the types of all that was collected.
pub fn analyse(sources: &Sources) -> Program {
    let spans = sources.spans();
    let program = analyse_with(sources, &spans, false);
    // What `ManuallyDrop` means depends on the specifications, which need types to be searched.
    if program.asks_opaque_manual_drop() { analyse_with(sources, &spans, true) } else { program }
}

fn analyse_with(sources: &Sources, spans: &[Span], models_manual_drop: bool) -> Program {
    let mut program =
        Program { adts: Adt::builtins(), index: Index::new(sources), ..Program::default() };
    program.init.models_manual_drop = models_manual_drop;
    let mut members = Vec::new();
    for (index, each) in sources.records().iter().enumerate() {
        let start = sources.start_of(index);
        let spans = &spans[start as usize..][..each.record.tokens.len()];
        let module = module_id(each.unit, &each.record.module);
        let (args, item) = each.record.streams(spans);
        let module = program.blocks.home(sources, module, &item);
        match program.read(each.record.made_by, args, item.clone(), &module) {
            Ok(found) => {
                for member in found {
                    if let Member::Function { syntax, is_ghost: false, .. } = &member {
                        program.blocks.open(&mut program.index, sources, &module, syntax);
                    }
                    members.push((module.clone(), member));
                }
            }
            Err(error) => program.adts.push(Adt::unreadable(
                &declared_name(item),
                &module,
                Loc { first: start, last: start },
                &error,
            )),
        }
    }
    program.read_types();

    let mut declared = BTreeSet::new();
    for (module, member) in members {
        program.add_member(sources, &module, member, &mut declared);
    }
    program.find_drops();
    find_guards(&mut program);
    program.hide_drops_of_guards();
    for index in 0..program.constants.len() {
        // Whoever uses a refused constant gets the refusal again.
        drop(program.constant_value(index, program.constants[index].loc));
    }
    super::forwarders::find(&mut program);
    for index in 0..program.functions.len() {
        program.type_function(FnId(index as u32));
    }
    confirm_expansions(&mut program, sources);
    program.find_initialisation();
    program
}

/// The name of an item that cannot be parsed, so that a filter still selects it.
fn declared_name(item: TokenStream) -> String {
    let mut words = item.into_iter().filter_map(|token| match token {
        proc_macro2::TokenTree::Ident(word) => Some(name(&word)),
        _ => None,
    });
    let keyword =
        words.find(|word| ["fn", "struct", "enum", "union", "type"].contains(&word.as_str()));
    keyword.and_then(|_| words.next()).unwrap_or_else(|| "{unreadable}".into())
}

/// An item that may stand in an `impl` block, so that it has to wait for the types.
enum Member {
    Function { syntax: ast::Function, is_ghost: bool, header: Option<syn::ItemImpl> },
    Abbreviation(ast::SpecFn),
    Constant(syn::ItemConst),
    Foreign(ast::Foreign),
}

impl Program {
    fn read(
        &mut self,
        by: Macro,
        args: TokenStream,
        item: TokenStream,
        module: &ModuleId,
    ) -> syn::Result<Vec<Member>> {
        let function =
            |syntax, header| Member::Function { syntax, is_ghost: by == Macro::Ghost, header };
        Ok(match by {
            Macro::Intrinsic => match parse::intrinsic(args, item)? {
                ast::Intrinsic::Data(data) => {
                    self.declare_type(data, module);
                    Vec::new()
                }
                ast::Intrinsic::Alias(alias) => {
                    self.index.alias(alias, module);
                    Vec::new()
                }
                ast::Intrinsic::Const(constant) => vec![Member::Constant(constant)],
            },
            Macro::Fwyb => match parse::fwyb(args, item)? {
                ast::Fwyb::Function(syntax) => vec![function(syntax, None)],
                ast::Fwyb::Impl { header, methods } => {
                    methods.into_iter().map(|it| function(it, Some(header.clone()))).collect()
                }
            },
            Macro::Ghost => {
                parse::ghost_items(item)?.into_iter().map(|it| function(it, None)).collect()
            }
            Macro::Extern => vec![Member::Foreign(parse::foreign(args, item)?)],
            Macro::Spec => parse::spec_items(item)?.into_iter().map(Member::Abbreviation).collect(),
        })
    }

    fn declare_type(&mut self, data: ast::Data, module: &ModuleId) {
        let (def, name) = (Def::Adt(AdtId(self.adts.len() as u32)), name(&data.ident));
        let is_named = |field: &ast::Field| matches!(field.member, syn::Member::Named(_));
        if !data.is_enum && !data.fields().any(is_named) {
            self.index.declare(module, Namespace::Value, &name, def.clone());
        }
        self.index.declare(module, Namespace::Type, &name, def);
        self.adts.push(Adt::declared(data, module));
    }

    fn add_member(
        &mut self,
        sources: &Sources,
        module: &ModuleId,
        member: Member,
        declared: &mut BTreeSet<(ModuleId, String)>,
    ) {
        let (ident, written) = match &member {
            Member::Function { syntax, header, .. } => (&syntax.sig.ident, header.as_ref()),
            Member::Abbreviation(syntax) => (&syntax.sig.ident, None),
            Member::Constant(syntax) => (&syntax.ident, None),
            Member::Foreign(syntax) => (&syntax.proxy.sig.ident, None),
        };
        let (name, loc) = (name(ident), Loc::of(ident));
        let header = Header::find(self, sources, module, loc, written);
        let (is_free, is_in_trait) = (header.is_free(), header.implements.is_some());
        let def = match member {
            Member::Function { syntax, is_ghost, .. } => {
                self.add_function(sources, header, syntax, is_ghost)
            }
            Member::Abbreviation(syntax) => self.add_abbreviation(header, syntax),
            Member::Foreign(syntax) => return foreign::declare(self, sources, header, syntax),
            Member::Constant(_) if is_in_trait || header.refusal.is_some() => return,
            // rustc cannot be asked what `Self` is there, so the header must name the type itself.
            Member::Constant(_) if !is_free && header.evidence.is_empty() => return,
            Member::Constant(syntax) => {
                self.constants.push(Constant::new(syntax, header.scope, header.evidence));
                Def::Constant(self.constants.len() - 1)
            }
        };
        if is_free {
            // Items inside function bodies can share a name, and then the name tells nothing.
            let is_first = declared.insert((module.clone(), name.clone()));
            self.index.declare(
                module,
                Namespace::Value,
                &name,
                if is_first { def } else { Def::Unknown },
            );
        }
    }

    /// That the paths by which other items name a type or a free item do lead to it.
    pub(super) fn own_names(
        &self,
        scope: &Scope,
        name: &str,
        loc: Loc,
        is_type: bool,
    ) -> Vec<Fact> {
        if scope.self_ty.is_some() && !is_type {
            return Vec::new();
        }
        let namespace = if is_type { Namespace::Type } else { Namespace::Value };
        let written = Route { absolute: false, segments: vec![name.to_owned()] };
        let routes = self.routes(&scope.module_id(), name, namespace).into_iter();
        routes.map(|route| Fact::Name { loc, written: written.clone(), route }).collect()
    }
}
