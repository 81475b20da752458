//! How rustc is asked whether a call runs the function of one impl of a trait.
//!
//! By coherence, `Self` and the trait's arguments name at most one impl. For `Id::from(n)`, which
//! is taken for the `from` of `impl From<u8> for Id`, the body shows that `n` is a `u8`, and then:
//!
//! ```text
//! let _: Id = Id::from(a_u8);             // These types leave rustc no choice,
//! tie(Id::from, slot)(a_u8);
//! tie(<Id as From<u8>>::from, slot);      // and what it finds is this function.
//! ```
//!
//! The probe spells its types out. If it shared them with the body, it could steer a number there
//! away from `i32`, which would select another impl. It imports no trait, for the same reason.

use super::applies::{spelled, stand_in_arguments};
use super::code::{Code, HELPERS, ident, path};
use super::probe::Prober;
use super::witness::{PRIMITIVES, list_entry};
use crate::source::Loc;
use crate::types::evidence::Selector;
use crate::types::{FnId, Function, Mutability, Route, Ty, TypeParam};

/// See [`Fact::Selected`](crate::types::evidence::Fact::Selected).
pub struct Selection<'f> {
    pub token: u32,
    pub callee: FnId,
    pub generics: &'f Ty,
    pub route: &'f Route,
    pub by: Selector,
    pub arguments: &'f [Option<Loc>],
}

impl<'a> Prober<'a> {
    pub(super) fn selection(&mut self, selection: &Selection) {
        match self.selection_probe(selection) {
            Some(probe) => self.after.append(probe),
            None => {
                let error = "\"ids: this type cannot be written\"";
                self.once(format!("{HELPERS}::core::compile_error!{{ {error} }}"), selection.token);
            }
        }
    }

    /// Shows the type that an argument has once it is coerced.
    pub(super) fn argument(&mut self, loc: Loc, ty: &Ty) {
        let slot = self.slot(ty, loc.last);
        self.wrap(loc, &format!("{HELPERS}::tie("), &format!(", {slot})"));
        // The witness of a float or a `char` accepts each of the others.
        if let (true, Some(exact)) = (is_primitive(ty.without_references()), self.spelled(ty)) {
            self.after.text_at(&format!("{HELPERS}::check("), loc.last);
            self.after.text(&slot);
            self.after.text_at(&format!(", {HELPERS}::any::<{exact}>());"), loc.last);
        }
    }

    /// `None` if a type that selects the impl cannot be written.
    fn selection_probe(&mut self, selection: &Selection) -> Option<Code<'a>> {
        let &Selection { token: at, callee, route, by, .. } = selection;
        let (function, route) = (self.program.function(callee), path(route));
        let generics: Vec<Ty> = selection.generics.children().into_iter().cloned().collect();
        let owner = spelled(
            self.program,
            self.scope,
            &function.scope.self_ty.as_ref()?.substitute(&generics),
        )?;
        let arguments =
            function.trait_arguments().iter().map(|it| self.spelled(&it.substitute(&generics)));
        let arguments = arguments.collect::<Option<Vec<_>>>()?.join(", ");
        let name =
            format!("{}::<{}>", ident(&function.name), self.own_generics(function, &generics));

        let mut called = self.after.sibling();
        match by {
            Selector::Path(loc) => called.copy(loc),
            Selector::Method => called.text_at(&format!("<{owner}>::{name}"), at),
            Selector::Operator | Selector::BesideInherent { .. } => {
                called.text_at(&format!("{route}::{name}"), at)
            }
        }
        let values = self.values(function, &generics, selection)?;
        let result = self.spelled(&function.signature.as_ref().ok()?.result.substitute(&generics));

        let mut code = self.after.sibling();
        code.text_at(if function.is_unsafe { "unsafe {" } else { "{" }, at);
        code.text_at(&format!("let _: {} =", result.as_deref().unwrap_or("_")), at);
        code.append(called.clone());
        code.append(values.clone());
        code.text_at(&format!("; let __idsit = {HELPERS}::any();"), at);
        code.text_at(&format!("let _: {} = {HELPERS}::tie(", result.as_deref().unwrap_or("_")), at);
        code.append(called);
        code.text_at(", __idsit)", at);
        code.append(values);
        code.text_at(
            &format!("; {HELPERS}::tie(<{owner} as {route}<{arguments}>>::{name}, __idsit);"),
            at,
        );
        if let Selector::BesideInherent { borrow, parameters } = by {
            let borrow =
                borrow.map_or("", |it| if it == Mutability::Shared { "&" } else { "&mut" });
            let (others, name) = (", _".repeat(parameters - 1), ident(&function.name));
            code.text_at(
                &format!("let _: unsafe fn({borrow} {owner}{others}) -> _ = <{owner}>::{name};"),
                at,
            );
        }
        if let Some(stand_in) = self.stand_in(callee) {
            let entry =
                |it: usize| list_entry(&function.scope.generics[it], &self.generic(&generics[it]));
            let open: String = stand_in_arguments(function).map(entry).collect();
            // rustc reports an unmet bound at the argument, so that must be one token of the call.
            code.text_at(&format!("let __idsit = {HELPERS}::any::<({open})>();"), at);
            code.text_at(&format!("<{owner}>::{stand_in}(__idsit);"), at);
        }
        code.text_at("}", at);
        Some(code)
    }

    /// The list of arguments for the probe: a value of the type of each parameter.
    fn values(
        &mut self,
        function: &Function,
        generics: &[Ty],
        selection: &Selection,
    ) -> Option<Code<'a>> {
        let (at, mut code) = (selection.token, self.after.sibling());
        let this = function.scope.self_ty.as_ref()?;
        code.text_at("(", at);
        for (param, loc) in function.signature.as_ref().ok()?.params.iter().zip(selection.arguments)
        {
            let ty = param.ty.substitute(generics);
            let may_select = !function.trait_arguments().is_empty()
                || matches!(selection.by, Selector::Path(_)) && param.ty.contains(&|it| it == this);
            code.text_at(&format!("*{HELPERS}::operand("), at);
            match (self.spelled(&ty), loc) {
                (Some(spelled), _) => {
                    loc.iter().filter(|_| may_select).for_each(|loc| self.argument(*loc, &ty));
                    code.text_at(&format!("{HELPERS}::any::<{spelled}>()"), at);
                }
                (None, Some(loc)) if !may_select => {
                    let slot = self.free_slot();
                    self.wrap(*loc, &format!("{HELPERS}::tie("), &format!(", {slot})"));
                    code.text(&slot);
                }
                (None, _) => return None,
            }
            code.text_at("),", at);
        }
        code.text_at(")", at);
        Some(code)
    }

    /// The arguments for the parameters that a function declares by name.
    fn own_generics(&self, function: &Function, generics: &[Ty]) -> String {
        let own = function.scope.generics.iter().zip(generics).skip(function.outer_generics);
        let named = own.filter(|(param, _)| param.name != TypeParam::ANONYMOUS);
        named.map(|(_, ty)| self.generic(ty)).collect::<Vec<_>>().join(", ")
    }

    fn generic(&self, ty: &Ty) -> String {
        self.spelled(ty).unwrap_or_else(|| "_".to_owned())
    }

    /// Like [`spelled`], but also for a `char`, a `str` or an `f64` behind any references. A float
    /// that nothing constrains is an `f64`, so asking for that type steers nothing.
    fn spelled(&self, ty: &Ty) -> Option<String> {
        match ty {
            Ty::Opaque(name, _) if is_primitive(ty) && name != "f32" => {
                Some(format!("{HELPERS}::core::primitive::{name}"))
            }
            Ty::Ref(Mutability::Shared, target) => Some(format!("&{}", self.spelled(target)?)),
            Ty::Ref(Mutability::Mutable, target) => Some(format!("&mut {}", self.spelled(target)?)),
            other => spelled(self.program, self.scope, other),
        }
    }

    /// That one argument of the trait in the header of an `impl` is `ty`.
    pub(super) fn trait_argument(&mut self, written: proc_macro2::TokenStream, ty: &Ty) {
        let witness = match self.spelled(ty).filter(|_| is_primitive(ty.without_references())) {
            Some(exact) => format!("{HELPERS}::any::<{exact}>()"),
            None => self.witness(ty),
        };
        self.after.text(&format!("{HELPERS}::check({HELPERS}::any::<"));
        self.after.syntax(written);
        self.after.text(&format!(">(), {witness});"));
    }
}

fn is_primitive(ty: &Ty) -> bool {
    matches!(ty, Ty::Opaque(name, _) if PRIMITIVES.contains(&name.as_str()))
}
