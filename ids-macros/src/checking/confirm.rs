//! The confirm pass: puts the verifier's conclusions before rustc, as code that is never run.

use super::restricted::{self, Marker};
use crate::items::{self, Function, map_functions, substitute};
use crate::{guess, precedence, rustc};
use ids_syntax::GUARDED_PREFIX;
use ids_syntax::record::{self, Confirmation, Macro, Quoted, Record, Subject, Text};
use ids_syntax::tokens::is_word;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote;
use std::collections::BTreeMap;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};
use syn::parse::Parser;
use syn::visit_mut::{self, VisitMut};

/// What goes beside a type, or into a ghost function's stub.
pub fn items(made_by: Macro, args: TokenStream, item: TokenStream) -> TokenStream {
    match look_up(made_by, args, item) {
        Ok((_, confirmation, spans)) => {
            let (tracking, items) = (track_file(), unquote(&confirmation.items, &spans));
            quote!(#[allow(warnings, unused, deprecated)] const _: () = { #tracking #items };)
        }
        Err(error) => error,
    }
}

/// The erased functions of a `#[fwyb]` item, with confirmations for bodies.
pub fn functions(
    made_by: Macro,
    args: TokenStream,
    item: TokenStream,
    erased: TokenStream,
) -> TokenStream {
    let (record, confirmations, spans, error) = match look_up(made_by, args, item.clone()) {
        Ok((key, confirmation, spans)) => (key, &confirmation.functions[..], spans, None),
        Err(error) => (0, &[][..], Vec::new(), Some(error)),
    };
    let mut needs_real_bodies = confirmations.iter().any(|each| each.keeps_body);
    map_functions(erased.clone(), |function| {
        needs_real_bodies |= function.body_is_visible();
        TokenStream::new()
    });
    let erased = match needs_real_bodies {
        true => guess::rename_fields(&item, erased),
        false => erased,
    };
    let tokens: Vec<TokenTree> = erased.clone().into_iter().collect();
    let is_trait_impl =
        Function::of(&tokens).is_none() && tokens.iter().any(|at| is_word(at, "for"));
    let mut confirmations = confirmations.iter().enumerate();
    let functions = map_functions(erased, |function| {
        let confirmation = confirmations.next();
        let body = confirmation.map(|(_, each)| unquote(&each.body, &spans)).unwrap_or_default();
        let restricted = confirmation.filter(|(_, each)| each.restricted);
        let keeps_body =
            function.body_is_visible() || confirmation.is_some_and(|(_, each)| each.keeps_body);
        let function = with_confirmation(&function, body, restricted.is_some(), keeps_body);
        match restricted.filter(|_| !is_trait_impl) {
            Some((index, _)) => {
                restricted::deprecated(function, Subject::Function { record, index })
            }
            None => function,
        }
    });
    quote!(#error #functions)
}

/// Code after `loop {}` has its types checked, but not its borrows and moves.
fn with_confirmation(
    function: &Function,
    body: TokenStream,
    is_restricted: bool,
    keeps_body: bool,
) -> TokenStream {
    let (tracking, marker) = (track_file(), Marker::new(&RESTRICTED_NAMES, function));
    let has_canaries = is_restricted && !RESTRICTED_NAMES.is_empty();
    let canaries = has_canaries.then(|| restricted::canaries(function));
    let body = marker.confirmation(body);
    let function = function.with_body(|real| match keeps_body.then(|| marker.real_body(real)) {
        None => quote!(#tracking #canaries loop {}; #body),
        Some(real) if body.is_empty() => quote!(#tracking #canaries #real),
        Some(real) => quote!(#tracking #canaries if false { return { loop {}; #body }; } #real),
    });
    quote!(#[allow(warnings, unused, deprecated)] #function)
}

type Confirmations = BTreeMap<u64, Confirmation>;

/// The path and the contents of the file that `IDS_CONFIRM` names, or why it cannot be read.
static FILE: LazyLock<Result<(String, Confirmations), String>> = LazyLock::new(|| {
    let path = std::env::var("IDS_CONFIRM").map_err(|_| {
        "`IDS_PASS` is for `cargo ids-verify` to set: remove it from the environment".to_owned()
    })?;
    let cannot_read = |error: &dyn std::fmt::Display| format!("ids cannot read {path}: {error}");
    let text = std::fs::read_to_string(&path).map_err(|error| cannot_read(&error))?;
    let confirmations = record::decode_confirmations(&text).map_err(|error| cannot_read(&error))?;
    let absolute = std::path::absolute(&path).map_err(|error| cannot_read(&error))?;
    Ok((absolute.to_string_lossy().into_owned(), confirmations))
});

/// The names that can mean a restricted function.
static RESTRICTED_NAMES: LazyLock<Vec<String>> = LazyLock::new(|| {
    let list = FILE.as_ref().ok().and_then(|(_, all)| all.get(&record::RESTRICTED_NAMES));
    let words = list.iter().flat_map(|list| &list.items).filter_map(|word| match &word.text {
        Text::Ident(name) => Some(name.clone()),
        _ => None,
    });
    words.collect()
});

/// The key of an item's record, its confirmation, and the span of each of its tokens.
fn look_up(
    made_by: Macro,
    args: TokenStream,
    item: TokenStream,
) -> Result<(u64, &'static Confirmation, Vec<Span>), TokenStream> {
    let error = |message: &str| syn::Error::new(Span::call_site(), message).into_compile_error();
    let (_, confirmations) = FILE.as_ref().map_err(|message| error(message))?;
    let (record, spans) = Record::new(made_by, args, item);
    let key = record.key();
    let found = confirmations.get(&key).ok_or_else(|| error(record::SOURCE_CHANGED))?;
    Ok((key, found, spans))
}

/// Makes cargo check the crate again when the confirmations change. Once for a crate is enough.
fn track_file() -> Option<TokenStream> {
    static IS_TRACKED: AtomicBool = AtomicBool::new(false);
    let (path, _) = FILE.as_ref().ok().filter(|_| !IS_TRACKED.swap(true, Ordering::Relaxed))?;
    Some(quote!(
        const _: &[::core::primitive::u8] = ::core::include_bytes!(#path);
    ))
}

fn unquote(code: &[Quoted], spans: &[Span]) -> TokenStream {
    let code = match rustc::has_flag("--edition", "2015") {
        true => with_modern_imports(code, spans),
        false => record::unquote(code, spans),
    };
    let code = precedence::parenthesise(leave_room_for_seals(code));
    let code = substitute(code, record::CONFIRMED_CRATE, &|word| {
        TokenTree::from(Ident::new("$crate", word.span())).into()
    });
    // The place stays the user's, so that an error in the path is laid at the right construct.
    substitute(code, "__ids", &|name| {
        let located = |mut token: TokenTree| {
            token.set_span(token.span().located_at(name.span()));
            token
        };
        rustc::runtime().into_iter().map(located).collect()
    })
}

/// Names are confirmed through `use`, which edition 2015 resolves from the crate's root. So the
/// verifier's imports keep their places, but are read by the edition of this crate. The user's own
/// are told by their keyword, which alone stands at a `use` of the source.
fn with_modern_imports(code: &[Quoted], spans: &[Span]) -> TokenStream {
    let is_use = |token: &Quoted| matches!(&token.text, Text::Ident(word) if word == "use");
    let modern = spans.iter().map(|span| Span::call_site().located_at(*span));
    let both: Vec<Span> = spans.iter().copied().chain(modern).collect();
    let (mut code, mut in_import) = (code.to_vec(), false);
    for token in &mut code {
        let written = || spans.get(token.origin)?.source_text();
        in_import |= is_use(token) && written().as_deref() != Some("use");
        in_import &= !matches!(token.text, Text::Punct { char: ';', .. });
        if in_import && !matches!(&token.text, Text::Ident(word) if word == record::CONFIRMED_CRATE)
        {
            token.origin += spans.len();
        }
    }
    record::unquote(&code, &both)
}

/// An owner has a hidden field, which the verifier's literals and patterns do not name. So `..`
/// is added to each that names a guarded field. The register pass has shown that none is missing.
fn leave_room_for_seals(code: TokenStream) -> TokenStream {
    if !items::words(code.clone()).iter().any(|word| word.starts_with(GUARDED_PREFIX)) {
        return code;
    }
    let Ok(mut statements) = syn::Block::parse_within.parse2(code.clone()) else { return code };
    let mut seals = Seals { found: false };
    statements.iter_mut().for_each(|each| seals.visit_stmt_mut(each));
    if seals.found { quote!(#(#statements)*) } else { code }
}

struct Seals {
    found: bool,
}

impl VisitMut for Seals {
    fn visit_expr_assign_mut(&mut self, assignment: &mut syn::ExprAssign) {
        crate::assignee::allow_more_fields(&mut assignment.left, &|_| {});
        visit_mut::visit_expr_assign_mut(self, assignment);
    }

    fn visit_expr_struct_mut(&mut self, literal: &mut syn::ExprStruct) {
        visit_mut::visit_expr_struct_mut(self, literal);
        let names_guarded = literal.fields.iter().any(|at| is_guarded(&at.member));
        self.found |= names_guarded;
        if literal.dot2_token.is_none() && names_guarded {
            if !literal.fields.trailing_punct() {
                literal.fields.push_punct(Default::default());
            }
            literal.dot2_token = Some(Default::default());
            literal.rest = Some(syn::parse_quote!(__ids::__private::any()));
        }
    }

    /// The elements of `vec![..]` may be literals of slots.
    fn visit_macro_mut(&mut self, mac: &mut syn::Macro) {
        items::visit_vec_operands(mac, self);
    }

    fn visit_pat_struct_mut(&mut self, pattern: &mut syn::PatStruct) {
        visit_mut::visit_pat_struct_mut(self, pattern);
        if pattern.fields.iter().any(|field| is_guarded(&field.member)) {
            guess::allow_more_fields(pattern);
            self.found = true;
        }
    }
}

fn is_guarded(member: &syn::Member) -> bool {
    matches!(member, syn::Member::Named(name) if name.to_string().starts_with(GUARDED_PREFIX))
}
