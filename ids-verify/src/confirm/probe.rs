//! How rustc is asked about each kind of [`Fact`].

use std::collections::{BTreeMap, BTreeSet};

use ids_syntax::record::Text;

use super::applies::{spelled, stand_in_name};
use super::code::{Code, HELPERS, ident, path};
use super::edit::Edits;
use super::selection::Selection;
use super::witness::{HASH_MAP, HASHES, constant, hash_map_functions, witness};
use crate::source::{Loc, Sources};
use crate::types::evidence::{Adjustment, Fact};
use crate::types::tree::LocalId;
use crate::types::{BriefCall, FnId, Mutability, Program, Route, Scope, Ty};

pub struct Prober<'a> {
    /// The names of the function's parameters.
    pub parameters: Vec<String>,
    /// The functions whose stand-ins are there to be found.
    pub stand_ins: Option<&'a BTreeSet<FnId>>,
    /// The calls in the body that must let no reference escape.
    pub brief_calls: Vec<&'a BriefCall>,
    pub(super) program: &'a Program,
    pub(super) sources: &'a Sources,
    pub(super) scope: &'a Scope,
    /// What stands before the body, where only the parameters are in scope.
    before: Code<'a>,
    pub(super) edits: Edits<'a>,
    /// What stands after the body, where it can no longer guide inference.
    pub(super) after: Code<'a>,
    /// The token that declares each variable.
    pub(super) declared_at: BTreeMap<LocalId, u32>,
    /// The slot of each variable that a format string names, by that string's token.
    pub(super) captured: BTreeMap<(u32, String), String>,
    /// For each method name, the calls that must find no method.
    absences: BTreeMap<String, Code<'a>>,
    slots: usize,
    /// Parameters are declared in the signature, so they keep their names.
    unrenamed: BTreeSet<LocalId>,
    tied: BTreeSet<LocalId>,
    /// The probes that have been made, as one of each is enough.
    made: BTreeSet<String>,
}

impl<'a> Prober<'a> {
    pub fn new(
        program: &'a Program,
        sources: &'a Sources,
        scope: &'a Scope,
        name: Loc,
    ) -> Prober<'a> {
        Prober {
            parameters: Vec::new(),
            stand_ins: None,
            brief_calls: Vec::new(),
            declared_at: BTreeMap::new(),
            captured: BTreeMap::new(),
            program,
            sources,
            scope,
            before: Code::new(sources, name),
            edits: Edits::default(),
            after: Code::new(sources, name),
            absences: BTreeMap::new(),
            slots: 0,
            unrenamed: BTreeSet::new(),
            tied: BTreeSet::new(),
            made: BTreeSet::new(),
        }
    }

    /// Statements that confirm the facts, which are about the expression `body` if there is one.
    pub fn confirm(mut self, facts: &[Fact], body: Option<Loc>) -> Code<'a> {
        facts.iter().for_each(|fact| self.fact(fact));
        std::mem::take(&mut self.brief_calls).into_iter().for_each(|call| self.brief_call(call));
        let mut code = self.before;
        if let Some(body) = body {
            code.text("if true { return");
            self.edits.apply(body, &mut code);
            code.text("; }");
        }
        code.append(self.after);
        for (name, calls) in self.absences {
            // This method is found at once, unless another is as near.
            code.text(&format!(
                "{{ trait __idsprobe: {HELPERS}::core::marker::Sized {{
                    fn {name}(self, _: {HELPERS}::Absent) -> {HELPERS}::Absent {{ {HELPERS}::Absent }}
                }} impl<__idsany> __idsprobe for __idsany {{}}"
            ));
            code.append(calls);
            code.text("}");
        }
        if code.has_word(HASH_MAP) || code.has_word(HASHES) {
            code.text(&hash_map_functions(self.sources.units[self.scope.unit].has_hashbrown));
        }
        code.text("loop {}");
        code
    }

    fn fact(&mut self, fact: &Fact) {
        match fact {
            Fact::Binding { token, local, is_parameter } => {
                self.binding(*token, *local, *is_parameter)
            }
            Fact::Use { token, local, ty } => {
                self.rename(*token, *local);
                if self.tied.insert(*local) {
                    self.tie_place(Loc { first: *token, last: *token }, ty, *token);
                }
            }
            Fact::Capture { literal, last, name, local, .. } => {
                let slot = self.free_slot();
                self.captured.insert((*literal, name.clone()), slot.clone());
                let (variable, name) = (self.variable_name(*local, name), ident(name));
                let mut after = self.before.sibling();
                after.text_at(&format!(", {name} = *{HELPERS}::tie_place(&{variable},"), *literal);
                after.text(&slot);
                after.text_at(")", *literal);
                self.edits.wrap(Loc { first: *literal, last: *last }, self.before.sibling(), after);
            }
            Fact::Label { token, label } => {
                self.edits.replace(*token, format!("__idsl{}", label.0))
            }
            Fact::Field { token, name } => self.edits.replace(*token, name),
            Fact::Unnamed { loc, name } => self.wrap(*loc, &format!("{}:", ident(name)), ""),
            Fact::Braces { loc, parentheses } => {
                self.edits.replace(parentheses.first, "{");
                self.edits.replace(parentheses.last, "}");
                self.wrap(*loc, "(", ")");
            }
            Fact::Literal { loc, ty } => {
                let slot = self.slot(ty, loc.last);
                self.wrap(*loc, &format!("{HELPERS}::tie("), &format!(", {slot})"));
            }
            Fact::Value { loc, ty, guess } => self.value(*loc, ty, *guess),
            Fact::Written { loc, ty } => {
                self.after.text_at(&format!("{HELPERS}::check({HELPERS}::any::<"), loc.last);
                self.after.copy(*loc);
                self.after.text_at(&format!(">(), {});", self.witness(ty)), loc.last);
            }
            Fact::Prefix { loc, ty } => {
                self.after.text(&format!("{{ use {HELPERS}::This as _;"));
                self.after.copy(*loc);
                self.after.text_at(&format!("::__ids_this({}); }}", self.witness(ty)), loc.first);
            }
            Fact::Name { loc, written, route } => self.name(*loc, written, route),
            Fact::Unbound { loc, name, is_type } => self.unbound(*loc, name, *is_type),
            Fact::Variable { token } => self.variable(*token),
            Fact::Method { receiver, ty, name, absent } => {
                self.method(*receiver, ty, *name, absent)
            }
            Fact::SameReferent { loc, mutability, derefs } => {
                self.same_referent(*loc, *mutability, *derefs)
            }
            Fact::Uncoerced { loc } => self.uncoerced(*loc),
            // A second trait with this method makes that choice ambiguous.
            Fact::KnownInteger { loc, method } => {
                let (rival, method) = (format!("__idsrival_{method}"), ident(method));
                let probe = format!(
                    "trait {rival}: {HELPERS}::core::marker::Sized {{ fn {method}(self) {{}} }}
                    impl<T: {HELPERS}::Integer> {rival} for T {{}}"
                );
                self.once(probe, loc.last);
            }
            Fact::Trait { loc, route } => self.once(format!("use {} as _;", path(route)), loc.last),
            Fact::Hashes { loc, token } => {
                let slot = self.free_slot();
                self.tie_to(*loc, &slot);
                self.after.text_at(&format!("let __idsit = {HELPERS}::place("), *token);
                self.after.text(&slot);
                self.after.text_at(&format!("); __idsit.{HASHES}();"), *token);
            }
            Fact::MapPath { loc, written } => {
                let (unit, map) = (self.witness(&Ty::UNIT), path(written));
                let check = format!(
                    "{HELPERS}::check({HELPERS}::any::<{map}<(), ()>>(), {HASH_MAP}({unit}, {unit}));"
                );
                self.after.text_at(&check, loc.first);
            }
            Fact::Borrows { loc, ty } => {
                if let [key, form @ Ty::Param(_)] = ty.children()[..] {
                    let (key, form) = (self.witness(key), self.witness(form));
                    self.after.text_at(&format!("{HELPERS}::borrows({key}, {form});"), loc.last);
                }
            }
            Fact::Inherent { token, callee } => {
                if let Some(name) = self.stand_in(*callee) {
                    self.edits.replace(*token, name);
                }
            }
            Fact::Implemented { token, callee, owner, route } => {
                self.trait_method(*token, *callee, owner, route)
            }
            Fact::TraitArguments { written, ty, .. } => written
                .iter()
                .zip(ty.children())
                .for_each(|(it, ty)| self.trait_argument(it.clone(), ty)),
            &Fact::Selected { token, callee, ref generics, ref route, by, ref arguments } => {
                self.selection(&Selection { token, callee, generics, route, by, arguments })
            }
            Fact::Conversion { token, types, receiver } => {
                self.conversion(*token, types, *receiver)
            }
            Fact::Argument { loc, ty } => self.argument(*loc, ty),
            Fact::Operand { loc, ty } => drop(self.tie_place(*loc, ty, loc.last)),
            Fact::Indexed { loc, ty, derefs } => {
                let slot = self.tie_place(*loc, ty, loc.last);
                for stars in (1..=*derefs).map(|count| "*".repeat(count)) {
                    self.after.text_at(
                        &format!("{HELPERS}::unindexed(&{stars}{HELPERS}::place("),
                        loc.last,
                    );
                    self.after.text(&slot);
                    self.after.text_at("));", loc.last);
                }
            }
            Fact::Constant { loc, ty } => {
                let (wide, value) =
                    (format!("{HELPERS}::constant::I128"), self.program.display(self.scope, ty));
                self.after
                    .text_at(&format!("let _: {wide}<{{ {value} }}> = {wide}::<{{ ("), loc.last);
                self.after.copy(*loc);
                self.after
                    .text_at(&format!(") as {HELPERS}::core::primitive::i128 }}>;"), loc.last);
            }
            Fact::ConstantParameter { loc, name, int } => {
                self.once(format!("let _: {};", constant(*int, &ident(name))), loc.first)
            }
            Fact::Unhidden { loc, owner, route, name } => {
                self.unhidden(&path(owner), route, name, loc.last)
            }
            Fact::ForeignMethod { receiver, derefs, token, proxy } => {
                self.foreign_method(*receiver, *derefs, *token, *proxy)
            }
            Fact::ForeignPath { loc, proxy, .. } => self.foreign_path(*loc, *proxy),
            Fact::SelfType { loc, ty } => {
                self.once(
                    format!("{HELPERS}::check({HELPERS}::any::<Self>(), {});", self.witness(ty)),
                    loc.first,
                );
            }
            Fact::Bound { loc, name, ord } => {
                let bound = if *ord { "is_ord" } else { "is_eq" };
                self.once(format!("{HELPERS}::{bound}::<{}>();", ident(name)), loc.first);
            }
            Fact::Copy { loc, name } => {
                self.once(format!("{HELPERS}::is_copy::<{}>();", ident(name)), loc.first);
            }
            Fact::LacksEq { loc } => {
                self.once(
                    format!("{HELPERS}::is_not_eq::<{}, _>();", self.word(loc.first)),
                    loc.first,
                );
            }
            Fact::SameError { loc } => {
                let err = format!("{HELPERS}::core::result::Result::Err");
                let leave = format!("if let {err}(__idse) = __idsr {{ return {err}(__idse); }}");
                let arm = format!("__idsr => {{ if false {{ {leave} loop {{}} }} __idsr }}");
                self.wrap(*loc, "(match (", &format!(") {{ {arm} }})"))
            }
            Fact::Overloaded { loc } => {
                self.wrap(*loc, &format!("(*{HELPERS}::overloaded(&("), ")))")
            }
            Fact::PointerCast { operand, loc, .. } => {
                let slot = self.free_slot();
                for pointer in [operand, loc] {
                    self.wrap(*pointer, &format!("{HELPERS}::points_at("), &format!(", {slot})"));
                }
            }
            // A closure's borrows are checked apart from those of its function.
            Fact::Closure { body } => self.wrap(*body, "{ loop {}; (", ") }"),
            Fact::Ghost { loc, is_value } => {
                let loc = self.before.balanced(*loc);
                self.edits.replace_all(loc, if *is_value { "()" } else { "" }, loc.first);
            }
            Fact::Iterable { loc, item, iterator } => self.iterable(*loc, item, iterator.as_ref()),
            Fact::Sequence { loc, derefs } => self.sequence(*loc, *derefs),
            Fact::Provided { token, owner, method } => self.provided(*token, owner, method),
            Fact::ClosureParameter { loc, ty } => self.closure_parameter(*loc, ty),
            Fact::Unread(unread) => self.unread(unread),
            Fact::EmptyMacro { loc } => self.empty_macro(*loc),
            Fact::Expression { .. } => {}
        }
    }

    /// Each variable gets a name of its own, with the hygiene that it had. So a use resolves only
    /// if it means the variable that typing chose.
    fn binding(&mut self, token: u32, local: LocalId, is_parameter: bool) {
        self.declared_at.insert(local, token);
        if is_parameter {
            self.unrenamed.insert(local);
        }
        self.rename(token, local);
        self.variable(token);
    }

    /// `name @ _` is an error if the name is that of a constant or a unit variant.
    fn variable(&mut self, token: u32) {
        self.once(format!("{{ let {} @ _ = (); }}", self.word(token)), token);
    }

    /// The name that a variable has in the confirmation.
    pub(super) fn variable_name(&self, local: LocalId, name: &str) -> String {
        if name == "self" || self.unrenamed.contains(&local) {
            ident(name)
        } else {
            variable(local)
        }
    }

    fn rename(&mut self, token: u32, local: LocalId) {
        if !self.unrenamed.contains(&local) {
            self.edits.replace(token, variable(local));
        }
    }

    fn value(&mut self, loc: Loc, ty: &Ty, guess: bool) {
        // The `let` would keep the context's expectation from a coercion inside.
        let may_coerce = ty.contains(&|part| matches!(part, Ty::Ref(..) | Ty::Raw(..) | Ty::Never));
        if guess && *ty == Ty::Never {
            self.wrap(loc, &format!("{HELPERS}::diverges("), ")");
        } else if guess || !may_coerce && *ty != Ty::UNIT {
            let slot = self.slot(ty, loc.last);
            self.wrap(
                loc,
                "({ let __idsit =",
                &format!("; {HELPERS}::tie_place(&__idsit, {slot}); __idsit }})"),
            );
        }
    }

    /// A name from a glob import is ambiguous with one further out, unless both mean one item.
    fn name(&mut self, loc: Loc, written: &Route, route: &Route) {
        // No module can import an item of a body. Nor can anything unseen come between it and a use.
        if route.is_in_block() && written == route {
            return;
        }
        // An import cannot look past a parameter.
        let is_parameter =
            matches!(written.segments.as_slice(), [name] if self.parameters.contains(name));
        let item = self.sources.place(Loc { first: self.before.home, last: self.before.home });
        let is_annotated = !route.segments[0].starts_with("__ids") && !written.absolute;
        let is_hidden = is_parameter
            || is_annotated && self.program.hides_another(self.scope, item, &written.segments[0]);
        let start = match () {
            () if is_hidden => "self::",
            // The probe's imports are read by a later edition.
            () if written.absolute && self.sources.units[self.scope.unit].is_2015 => "crate",
            () => "",
        };
        let written = format!("{start}{}", path(written));
        let std = match route.segments[0] == Route::STD {
            true => format!("extern crate std as {};", Route::STD),
            false => String::new(),
        };
        let probe = format!(
            "{{ use {written} as __idsname; {{
                mod __idsmeant {{ {std} pub(super) use {} as __idsname; }}
                use __idsmeant::*;
                use __idsname as _;
            }} }}",
            path(route)
        );
        self.once(probe, loc.first);
    }

    /// By the same rule, a new item in a glob import is ambiguous with any further out. The probe
    /// has a module of its own, where no parameter is in scope.
    fn unbound(&mut self, loc: Loc, name: &str, is_type: bool) {
        let name = ident(name);
        let item = if is_type { format!("enum {name} {{}}") } else { format!("fn {name}() {{}}") };
        let probe = format!(
            "{{ mod __idshere {{ use super::*; fn __idsprobe() {{
                mod __idsmeant {{ pub(super) {item} }}
                use __idsmeant::*;
                use {name} as _;
            }} }} }}"
        );
        self.once(probe, loc.first);
    }

    fn method(&mut self, receiver: Loc, ty: &Ty, name: u32, absent: &[Adjustment]) {
        let (slot, method) = (self.tie_place(receiver, ty, name), self.word(name));
        for Adjustment { derefs, borrow } in absent {
            let borrow = match borrow {
                None => "",
                Some(Mutability::Shared) => "&",
                Some(Mutability::Mutable) => "&mut",
            };
            let calls =
                self.absences.entry(method.clone()).or_insert_with(|| self.before.sibling());
            // The step beyond an array is its slice.
            let is_unsized = derefs.checked_sub(1).is_some_and(|it| is_array_after(ty, it));
            let stars = "*".repeat(derefs + usize::from(!is_unsized));
            calls.text_at(&format!("({borrow} ({stars}{HELPERS}::place("), name);
            calls.text(&slot);
            let slice = if is_unsized {
                format!("[{HELPERS}::core::ops::RangeFull]")
            } else {
                String::new()
            };
            calls.text_at(&format!(")){slice}).{method}({HELPERS}::Absent).__ids_absent();"), name);
        }
    }

    fn trait_method(&mut self, at: u32, callee: FnId, owner: &Ty, route: &Route) {
        let Some(owner) = spelled(self.program, self.scope, owner) else {
            let error = "\"ids: this type cannot be written\"";
            return self.once(format!("{HELPERS}::core::compile_error!{{ {error} }}"), at);
        };
        self.once(format!("use {} as _;", path(route)), at);
        self.unhidden(&owner, route, &self.program.function(callee).name, at);
        if let Some(name) = self.stand_in(callee) {
            self.once(format!("let _ = <{owner}>::{name};"), at);
        }
    }

    fn unhidden(&mut self, owner: &str, route: &Route, name: &str, at: u32) {
        let (route, name) = (path(route), ident(name));
        let same = format!("{HELPERS}::same(&<{owner}>::{name}, &<{owner} as {route}>::{name})");
        self.once(format!("{{ use {route} as _; {same}; }}"), at);
    }

    pub(super) fn stand_in(&self, callee: FnId) -> Option<String> {
        self.stand_ins.filter(|present| present.contains(&callee))?;
        stand_in_name(self.sources, self.program.function(callee))
    }

    /// Ties a place or a value to a new slot. It stays a place, and its type stays as it is.
    fn tie_place(&mut self, loc: Loc, ty: &Ty, at: u32) -> String {
        let slot = self.slot(ty, at);
        self.tie_to(loc, &slot);
        slot
    }

    pub(super) fn tie_to(&mut self, loc: Loc, slot: &str) {
        self.wrap(loc, &format!("(*{HELPERS}::tie_place(&("), &format!("), {slot}))"));
    }

    pub(super) fn free_slot(&mut self) -> String {
        self.slots += 1;
        let slot = format!("__idst{}", self.slots);
        self.before.text(&format!("let {slot} = {HELPERS}::any();"));
        slot
    }

    /// A new slot that must turn out to have this type, or else there is an error at `at`.
    pub(super) fn slot(&mut self, ty: &Ty, at: u32) -> String {
        let slot = self.free_slot();
        self.after.text_at(&format!("{HELPERS}::check("), at);
        self.after.text(&slot);
        self.after.text_at(&format!(", {});", self.witness(ty)), at);
        slot
    }

    /// Slots are variables, so all that mentions them has the hygiene of the item's name.
    pub(super) fn wrap(&mut self, loc: Loc, before: &str, after: &str) {
        let [before, after] = [before, after].map(|text| {
            let mut code = self.before.sibling();
            for word in text.split_inclusive([' ', '(', ')', ',', ';']) {
                code.text_at(word, if word.starts_with("__idst") { code.home } else { loc.last });
            }
            code
        });
        self.edits.wrap(loc, before, after);
    }

    pub(super) fn once(&mut self, probe: String, at: u32) {
        if !self.made.contains(&probe) {
            self.before.text_at(&probe, at);
            self.made.insert(probe);
        }
    }

    fn word(&self, token: u32) -> String {
        match &self.before.record[(token - self.before.start) as usize].text {
            Text::Ident(word) => word.clone(),
            _ => "_".to_owned(),
        }
    }

    pub(super) fn witness(&self, ty: &Ty) -> String {
        witness(self.program, self.sources, self.scope, ty)
    }
}

fn is_array_after(ty: &Ty, derefs: usize) -> bool {
    match (ty, derefs) {
        (_, 0) => ty.as_array().is_some(),
        (Ty::Ref(_, inner) | Ty::Box(inner), _) => is_array_after(inner, derefs - 1),
        _ => false,
    }
}

fn variable(local: LocalId) -> String {
    format!("__idsv{}", local.0)
}
