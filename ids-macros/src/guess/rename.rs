//! Renames the guarded fields in one function: in accesses, literals and patterns.

use super::catalogue::{Catalogue, Field, Shape, distance};
use crate::assignee;
use crate::items::words;
use crate::rustc;
use crate::seal::seal_name;
use ids_syntax::guarded_field_name;
use ids_syntax::tokens::{is_punct, refilled};
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Member, Pat, Token, parse_quote};

pub fn function(
    catalogue: &Catalogue,
    module: &[String],
    own_type: Option<&str>,
    function: &mut syn::ItemFn,
) {
    let variables = Vec::new();
    let mut renamer = Renamer { catalogue, module, own_type, variables, subject: None };
    renamer.variables.push(("self".into(), own_type.map(|_| renamer.named(quote!(Self)))));
    renamer.visit_item_fn_mut(function);
}

/// Ends a struct pattern with `..`.
pub fn allow_more_fields(pattern: &mut syn::PatStruct) {
    if !pattern.fields.empty_or_trailing() {
        pattern.fields.push_punct(Default::default());
    }
    pattern.rest.get_or_insert(syn::PatRest { attrs: Vec::new(), dot2_token: Default::default() });
}

/// The shapes that a value leads to through pointers, options and containers, if that is known.
type Leads = Option<Vec<usize>>;

struct Renamer<'a> {
    catalogue: &'a Catalogue,
    module: &'a [String],
    own_type: Option<&'a str>,
    variables: Vec<(String, Leads)>,
    /// What the pattern or the closure that is being visited receives.
    subject: Leads,
}

impl<'a> Renamer<'a> {
    /// The shapes that are named in a type or a path.
    fn named(&self, syntax: impl ToTokens) -> Vec<usize> {
        self.catalogue.resolve(&self.names(syntax), self.module)
    }

    fn names(&self, syntax: impl ToTokens) -> Vec<String> {
        let own =
            |word: String| self.own_type.filter(|_| word == "Self").map_or(word, String::from);
        words(syntax.to_token_stream()).into_iter().map(own).collect()
    }

    /// The struct or the variant that a literal or a pattern names.
    fn constructed(&self, path: &syn::Path) -> Option<&'a Shape> {
        let names = self.names(
            path.segments.iter().map(|at| at.ident.to_token_stream()).collect::<TokenStream>(),
        );
        let suffix = |length: usize| [names[names.len().saturating_sub(length)..].join("::")];
        let found = [2, 1].iter().find_map(|&length| {
            self.catalogue.resolve(&suffix(length), self.module).first().copied()
        });
        found.map(|at| &self.catalogue.shapes[at])
    }

    /// The field that an access most likely means.
    fn field(&self, base: &Leads, member: &Member) -> Option<(&'a Shape, &'a Field)> {
        let name = member.to_token_stream().to_string();
        let with_field = |shape: &'a Shape| Some((shape, shape.field(&name)?));
        let shapes = &self.catalogue.shapes;
        let known = base.iter().flatten().find_map(|&at| with_field(&shapes[at]));
        if known.is_some() || base.as_ref().is_some_and(Vec::is_empty) {
            return known;
        }
        let all =
            shapes.iter().filter(|_| matches!(member, Member::Named(_))).filter_map(with_field);
        all.min_by_key(|(shape, field)| (distance(self.module, &shape.module), !field.is_renamed))
    }

    fn field_leads(&self, shape: &Shape, field: &Field, base: &Leads) -> Leads {
        let mut leads = self.catalogue.resolve(&field.mentions, &shape.module);
        if field.is_generic {
            leads.extend(base.iter().flatten());
        }
        Some(leads).filter(|leads| !field.is_generic || !leads.is_empty())
    }

    fn leads(&self, expr: &Expr) -> Leads {
        match expr {
            Expr::Path(path) => {
                let name = path.path.get_ident()?.to_string();
                self.variables.iter().rfind(|(each, _)| *each == name)?.1.clone()
            }
            Expr::Field(access) => {
                let base = self.leads(&access.base);
                match self.field(&base, &original(&access.member)) {
                    Some((shape, field)) => self.field_leads(shape, field, &base),
                    None => base,
                }
            }
            Expr::MethodCall(call) => {
                let receiver = self.leads(&call.receiver);
                self.result(&call.method, receiver.as_deref())
                    .or(receiver.filter(|at| !at.is_empty()))
            }
            Expr::Call(call) => {
                let Expr::Path(callee) = &*call.func else { return None };
                let named = self.named(&callee.path);
                let own = (!named.is_empty()).then_some(&named[..]);
                let declared = self.result(&callee.path.segments.last()?.ident, own);
                declared.or(own.map(Vec::from)).or_else(|| self.any_of(call.args.iter()))
            }
            Expr::Struct(literal) => Some(self.named(&literal.path)),
            Expr::Cast(cast) => Some(self.named(&cast.ty)).filter(|at| !at.is_empty()),
            Expr::Range(_) => Some(Vec::new()),
            Expr::Tuple(tuple) => self.any_of(tuple.elems.iter()),
            Expr::Array(array) => self.any_of(array.elems.iter()),
            Expr::Block(syn::ExprBlock { block, .. })
            | Expr::Unsafe(syn::ExprUnsafe { block, .. })
            | Expr::If(syn::ExprIf { then_branch: block, .. }) => match block.stmts.last()? {
                syn::Stmt::Expr(last, None) => self.leads(last),
                _ => None,
            },
            Expr::Group(syn::ExprGroup { expr, .. })
            | Expr::Index(syn::ExprIndex { expr, .. })
            | Expr::Paren(syn::ExprParen { expr, .. })
            | Expr::RawAddr(syn::ExprRawAddr { expr, .. })
            | Expr::Reference(syn::ExprReference { expr, .. })
            | Expr::Try(syn::ExprTry { expr, .. })
            | Expr::Unary(syn::ExprUnary { expr, .. }) => self.leads(expr),
            _ => None,
        }
    }

    fn any_of<'e>(&self, all: impl Iterator<Item = &'e Expr>) -> Leads {
        let leads: Vec<usize> = all.filter_map(|each| self.leads(each)).flatten().collect();
        (!leads.is_empty()).then_some(leads)
    }

    /// What the crate's own function or method of this name returns.
    fn result(&self, name: &Ident, own_types: Option<&[usize]>) -> Leads {
        let is_own = |own_type: &Option<String>| match own_types {
            Some(all) => {
                all.iter().any(|&at| Some(&self.catalogue.shapes[at].name) == own_type.as_ref())
            }
            None => own_type.is_none(),
        };
        let all =
            self.catalogue.functions.iter().filter(|at| *name == at.name && is_own(&at.own_type));
        let function = all.min_by_key(|each| distance(self.module, &each.module))?;
        Some(self.catalogue.resolve(&function.result, &function.module)).filter(|at| !at.is_empty())
    }

    fn with_subject(&mut self, subject: Leads, inside: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.subject, subject);
        inside(self);
        self.subject = outer;
    }

    fn bind(&mut self, pattern: &mut Pat, value: Option<&mut Expr>) {
        let subject = value.and_then(|value| {
            self.visit_expr_mut(value);
            self.leads(value)
        });
        self.with_subject(subject, |this| this.visit_pat_mut(pattern));
    }

    fn scoped(&mut self, inside: impl FnOnce(&mut Self)) {
        let outer = self.variables.len();
        inside(self);
        self.variables.truncate(outer);
    }

    /// Turns `Guarded(a, b)` into `Guarded { 0: a, 1: b }`, whose fields can be renamed.
    /// Only in a pattern is `..` no range.
    fn put_braces(&self, expr: &mut Expr, is_pattern: bool) {
        if let Expr::Call(call) = expr
            && let Expr::Path(callee) = &*call.func
            && let Some(shape) = self.constructed(&callee.path).filter(|shape| shape.is_guarded)
        {
            let fields = numbered(shape, &call.args, |each| is_pattern && assignee::is_rest(each));
            *expr = parse_quote!((#callee { #(#fields),* }));
        }
    }

    /// In tokens that are no expressions, `.name` is taken for an access.
    fn rename_in_tokens(&self, tokens: TokenStream) -> TokenStream {
        let mut tokens: Vec<TokenTree> = tokens.into_iter().collect();
        for at in 0..tokens.len() {
            let is_dot = |back| at.checked_sub(back).is_some_and(|at| is_punct(&tokens[at], '.'));
            let is_call = matches!(tokens.get(at + 1), Some(TokenTree::Group(list))
                if list.delimiter() == Delimiter::Parenthesis);
            tokens[at] = match &tokens[at] {
                TokenTree::Group(group) => {
                    refilled(group, self.rename_in_tokens(group.stream())).into()
                }
                TokenTree::Ident(name) if is_dot(1) && !is_dot(2) && !is_call => {
                    let base = at
                        .checked_sub(2)
                        .and_then(|at| syn::parse2(tokens[at].clone().into()).ok());
                    let base = base.filter(|_| !is_dot(3)).and_then(|base| self.leads(&base));
                    let member = Member::Named(name.clone());
                    match self.field(&base, &member) {
                        Some((_, field)) if field.is_renamed => guarded(&member).into(),
                        _ => continue,
                    }
                }
                _ => continue,
            };
        }
        tokens.into_iter().collect()
    }
}

impl VisitMut for Renamer<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        self.put_braces(expr, false);
        if let Expr::Assign(assignment) = expr {
            assignee::allow_more_fields(&mut assignment.left, &|part| self.put_braces(part, true));
        }
        match expr {
            Expr::Let(binding) => self.bind(&mut binding.pat, Some(&mut binding.expr)),
            Expr::ForLoop(each) => self.scoped(|this| {
                this.bind(&mut each.pat, Some(&mut each.expr));
                this.visit_block_mut(&mut each.body);
            }),
            Expr::Match(choice) => {
                self.visit_expr_mut(&mut choice.expr);
                for arm in &mut choice.arms {
                    self.scoped(|this| {
                        this.with_subject(this.leads(&choice.expr), |this| {
                            this.visit_pat_mut(&mut arm.pat)
                        });
                        this.visit_expr_mut(&mut arm.body);
                    });
                }
            }
            Expr::MethodCall(call) => {
                self.visit_expr_mut(&mut call.receiver);
                self.with_subject(self.leads(&call.receiver).filter(|at| !at.is_empty()), |this| {
                    call.args.iter_mut().for_each(|each| this.visit_expr_mut(each));
                });
            }
            Expr::If(_) | Expr::While(_) | Expr::Closure(_) => {
                self.scoped(|this| visit_mut::visit_expr_mut(this, expr));
            }
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }

    fn visit_expr_field_mut(&mut self, access: &mut syn::ExprField) {
        self.visit_expr_mut(&mut access.base);
        if self.field(&self.leads(&access.base), &access.member).is_some_and(|at| at.1.is_renamed) {
            access.member = guarded(&access.member).into();
        }
    }

    fn visit_expr_struct_mut(&mut self, literal: &mut syn::ExprStruct) {
        visit_mut::visit_expr_struct_mut(self, literal);
        let Some(shape) = self.constructed(&literal.path) else { return };
        for field in &mut literal.fields {
            rename_in(shape, &mut field.member, &mut field.colon_token);
        }
        let is_complete = literal.dot2_token.is_none() || literal.rest.is_some();
        if is_complete && shape.is_sealed {
            let (name, runtime) = (seal_name(), rustc::runtime());
            literal.fields.insert(0, parse_quote!(#name: #runtime::__private::Sealed::NEW));
        }
    }

    fn visit_pat_mut(&mut self, pattern: &mut Pat) {
        if let Pat::TupleStruct(tuple) = pattern
            && let Some(shape) = self.constructed(&tuple.path).filter(|shape| shape.is_guarded)
        {
            let fields = numbered(shape, &tuple.elems, |each| matches!(each, Pat::Rest(_)));
            let path = &tuple.path;
            *pattern = parse_quote!(#path { #(#fields),* });
        }
        visit_mut::visit_pat_mut(self, pattern);
    }

    fn visit_pat_struct_mut(&mut self, pattern: &mut syn::PatStruct) {
        let Some(shape) = self.constructed(&pattern.path) else {
            return visit_mut::visit_pat_struct_mut(self, pattern);
        };
        for field in &mut pattern.fields {
            let declared = shape.field(&field.member.to_token_stream().to_string());
            let subject = declared.and_then(|at| self.field_leads(shape, at, &self.subject));
            self.with_subject(subject, |this| this.visit_pat_mut(&mut field.pat));
            rename_in(shape, &mut field.member, &mut field.colon_token);
        }
        if shape.is_guarded {
            allow_more_fields(pattern);
        }
    }

    fn visit_pat_tuple_struct_mut(&mut self, pattern: &mut syn::PatTupleStruct) {
        let shape = self.constructed(&pattern.path);
        for (at, element) in pattern.elems.iter_mut().enumerate() {
            let subject = match shape.and_then(|shape| Some((shape, shape.fields.get(at)?))) {
                Some((shape, field)) => self.field_leads(shape, field, &self.subject),
                None => self.subject.clone(),
            };
            self.with_subject(subject, |this| this.visit_pat_mut(element));
        }
    }

    fn visit_pat_type_mut(&mut self, typed: &mut syn::PatType) {
        let is_partial = words(typed.ty.to_token_stream()).iter().any(|word| word == "_");
        let subject = if is_partial { self.subject.clone() } else { Some(self.named(&typed.ty)) };
        self.with_subject(subject, |this| this.visit_pat_mut(&mut typed.pat));
    }

    fn visit_pat_ident_mut(&mut self, pattern: &mut syn::PatIdent) {
        self.variables.push((pattern.ident.to_string(), self.subject.clone()));
        visit_mut::visit_pat_ident_mut(self, pattern);
    }

    fn visit_local_mut(&mut self, local: &mut syn::Local) {
        if let Some((_, otherwise)) = local.init.as_mut().and_then(|init| init.diverge.as_mut()) {
            self.visit_expr_mut(otherwise);
        }
        self.bind(&mut local.pat, local.init.as_mut().map(|init| &mut *init.expr));
    }

    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        self.with_subject(None, |this| this.scoped(|this| visit_mut::visit_block_mut(this, block)));
    }

    fn visit_macro_mut(&mut self, mac: &mut syn::Macro) {
        if crate::items::visit_vec_operands(mac, self) {
            return;
        }
        mac.tokens = match mac.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated) {
            Ok(mut arguments) => {
                arguments.iter_mut().for_each(|each| self.visit_expr_mut(each));
                arguments.into_token_stream()
            }
            Err(_) => self.rename_in_tokens(mac.tokens.clone()),
        };
    }

    /// A nested item is not under `#[fwyb]`.
    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
}

/// The fields of a tuple struct as `0: a`, without a `..` among them.
fn numbered<T: ToTokens>(
    shape: &Shape,
    elements: &Punctuated<T, Token![,]>,
    is_rest: impl Fn(&T) -> bool,
) -> Vec<TokenStream> {
    let rest = elements.iter().position(is_rest);
    let fields = elements.iter().enumerate().filter(|(at, _)| Some(*at) != rest);
    let fields = fields.map(|(at, field)| {
        let from_end = (shape.fields.len() + at).saturating_sub(elements.len());
        let number =
            syn::Index::from(if rest.is_some_and(|rest| at > rest) { from_end } else { at });
        quote!(#number: #field)
    });
    fields.collect()
}

fn rename_in(shape: &Shape, member: &mut Member, colon: &mut Option<Token![:]>) {
    if shape.field(&member.to_token_stream().to_string()).is_some_and(|field| field.is_renamed) {
        colon.get_or_insert_default();
        *member = guarded(member).into();
    }
}

fn guarded(member: &Member) -> Ident {
    Ident::new(&guarded_field_name(member.to_token_stream()), member.span())
}

/// The name that a field had before it was renamed.
fn original(member: &Member) -> Member {
    let name = member.to_token_stream().to_string();
    let before = name.strip_prefix(ids_syntax::GUARDED_PREFIX);
    let parse = |name| syn::parse_str(name).or_else(|_| syn::parse_str(&format!("r#{name}"))).ok();
    before.and_then(parse).unwrap_or_else(|| member.clone())
}
