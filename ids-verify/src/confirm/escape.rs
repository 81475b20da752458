//! How the borrow checker is asked whether a call lets a reference escape.
//!
//! For `sink.put(&(*p).key)`, the probe is about this, after the body:
//!
//! ```text
//! || {
//!     let end = End;
//!     let (mut a, mut b) = (operand(slot_a), within(&end, operand(slot_b)));
//!     fill(sink, (*a).put(*b));
//! };
//! ```
//!
//! A closure's borrows are checked even in dead code. The lifetimes in the slots come from outside
//! it, so they outlast `end`, and `within` makes those of `b` end before it. If `put` needs `b` for
//! `'static`, or for as long as something in `a` or in its result, then `end` does not live long enough.

use std::collections::BTreeSet;

use quote::quote;

use super::code::{Code, HELPERS, ident};
use super::edit::Edits;
use super::probe::Prober;
use crate::source::Loc;
use crate::types::evidence::Fact;
use crate::types::{Adt, AdtId, BriefCall, MAX_TYPE_DEPTH, Program, Ty};

/// The variable that the lent references must not outlive.
pub const END: &str = "__idsend";
/// How the variables for the operands start.
pub const OPERAND: &str = "__idsoperand";

/// An operand of a call, or a variable that its format string names.
struct Operand<'t> {
    slot: String,
    /// Its type, if its references are to be short.
    lent: Option<&'t Ty>,
}

impl Prober<'_> {
    pub(super) fn brief_call(&mut self, call: &BriefCall) {
        let (program, site) = (self.program, call.site);
        let (mut edits, mut operands) = (Edits::default(), Vec::new());
        let places: Vec<_> = program.operands(call.function, site).collect();
        for &(loc, ty) in &places {
            let slot = self.free_slot();
            self.tie_to(loc, &slot);
            edits.replace_all(self.after.balanced(loc), place(operands.len()), site.last);
            operands.push(Operand { slot, lent: call.lent.contains(&loc).then_some(ty) });
        }
        let is_own = |loc: Loc| site.contains(loc) && !places.iter().any(|it| it.0.contains(loc));
        for fact in &program.function(call.function).evidence {
            match fact {
                Fact::Ghost { loc, .. } if is_own(*loc) => {
                    edits.replace_all(self.after.balanced(*loc), "", site.last)
                }
                Fact::Capture { literal, last, name, ty, .. }
                    if is_own(Loc { first: *literal, last: *literal }) =>
                {
                    let mut argument = self.after.sibling();
                    argument.text_at(&format!(", {} =", ident(name)), *literal);
                    argument.text_at(&place(operands.len()), site.last);
                    let arguments = Loc { first: *literal, last: *last };
                    edits.wrap(arguments, self.after.sibling(), argument);
                    let slot = self.captured[&(*literal, name.clone())].clone();
                    operands.push(Operand { slot, lent: Some(ty) });
                }
                _ => {}
            }
        }
        let mut expressions = program.expressions(call.function);
        let ty = expressions.find(|it| it.0 == site).map_or(&Ty::Never, |it| it.1);
        let result = (*ty != Ty::Never).then(|| self.free_slot());
        result.iter().for_each(|slot| self.tie_to(site, slot));

        let (code, at) = (&mut self.after, site.last);
        if let Some(slot) = &result {
            code.text_at(&format!("let __idssink = {HELPERS}::sink("), at);
            code.text(slot);
            code.text_at(");", at);
        }
        let block = if code.is_near_word("unsafe") { "unsafe" } else { "" };
        code.text_at(&format!("let _ = || {block} {{ let {END} = {HELPERS}::End;"), at);
        for (index, Operand { slot, lent }) in operands.iter().enumerate() {
            let shape = lent.map_or_else(any, |ty| shape(program, ty, &mut BTreeSet::new(), 0));
            let within = format!("{HELPERS}::within::<{shape}, _>(&{END}, {HELPERS}::operand(");
            code.text_at(&format!("let mut {OPERAND}{index} = {within}"), at);
            code.text(slot);
            code.text_at("));", at);
        }
        code.text_at("let __idsit =", at);
        edits.apply(site, code);
        // The sink outlasts `end`. For a result that is known to borrow, it is filled in dead code,
        // which gives the result its type but no lifetime.
        code.text_at(if program.shows_borrow(ty) { "; loop {};" } else { ";" }, at);
        if result.is_some() {
            code.text_at(&format!("{HELPERS}::fill(__idssink, __idsit);"), at);
        }
        code.text_at("};", at);
    }
}

fn place(operand: usize) -> String {
    format!("(*{OPERAND}{operand})")
}

fn any() -> String {
    format!("{HELPERS}::Anywhere")
}

/// The type that tells `within` where the references are. `structs` gets those that it looks into.
fn shape(program: &Program, ty: &Ty, structs: &mut BTreeSet<AdtId>, depth: usize) -> String {
    if !program.holds_reference(ty) {
        return any();
    }
    let mut of = |ty: &Ty| shape(program, ty, structs, depth + 1);
    let mut list =
        |types: Vec<Ty>| types.iter().rfold(any(), |rest, part| format!("({}, {rest})", of(part)));
    let (name, inner) = match ty {
        _ if depth > MAX_TYPE_DEPTH => return format!("{HELPERS}::Never"),
        Ty::Ref(_, target) => ("Lent", shape(program, target, structs, depth + 1)),
        Ty::Tuple(parts) => ("Elements", list(parts.clone())),
        Ty::Box(content) => ("Fields", list(vec![(**content).clone()])),
        // rustc does not see a ghost lender.
        Ty::Adt(id, arguments) if program.lender(ty).is_none_or(|it| !it.is_ghost) => {
            let fields = program.adt(*id).fields().map(|it| it.ty.substitute(arguments));
            let inner = list(fields.collect());
            structs.insert(*id);
            ("Fields", inner)
        }
        // Nothing has this shape, so the call is not confirmed.
        _ => return format!("{HELPERS}::Never"),
    };
    format!("{HELPERS}::{name}<{inner}>")
}

/// The annotated types that the probes of these calls look into.
pub fn opened_types(program: &Program, calls: &BTreeSet<BriefCall>) -> BTreeSet<AdtId> {
    let mut structs = BTreeSet::new();
    for call in calls {
        let captured = program.function(call.function).evidence.iter().filter_map(|it| match it {
            Fact::Capture { ty, .. } => Some(ty),
            _ => None,
        });
        for ty in program.operands(call.function, call.site).map(|it| it.1).chain(captured) {
            shape(program, ty, &mut structs, 0);
        }
    }
    structs
}

/// Lets `within` see the fields of a type, with their lifetimes as they are declared.
pub fn fields_within(code: &mut Code, adt: &Adt) {
    let Some(data) = &adt.syntax else { return };
    let (ident, (_, arguments, bounds)) = (&data.ident, data.generics.split_for_impl());
    let mut generics = data.generics.clone();
    generics.params.insert(0, syn::parse_quote!('__idsend));
    generics.params.push(syn::parse_quote!(__idsshape));
    let (generics, ..) = generics.split_for_impl();
    let predicates = bounds.iter().flat_map(|it| &it.predicates);
    let real: Vec<_> = data.fields().filter(|field| field.ghost.is_none()).collect();
    let list = real.iter().rfold(quote!(()), |rest, field| {
        let ty = &field.ty;
        quote!((#ty, #rest))
    });
    code.syntax(quote!(impl #generics));
    code.text(&format!("{HELPERS}::Within"));
    code.syntax(quote!(<'__idsend,));
    code.text(&format!("{HELPERS}::Fields<__idsshape>> for"));
    code.syntax(quote!(#ident #arguments where #(#predicates,)* #list:));
    code.text(&format!("{HELPERS}::Within"));
    code.syntax(quote!(<'__idsend, __idsshape> {}));
}
