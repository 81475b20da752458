//! Expressions that can reach no node or owner, and are accepted without being understood.
//!
//! `names.iter().filter(|it| it.len() > limit).count()` becomes a call of unannotated code with the
//! arguments `&names` and `&limit`. rustc confirms that it uses no other variable, changes only
//! those that it is lent mutably, and does not leave by `return`, `break` or `?`.

mod closure;
mod guess;
mod logging;
mod scan;

pub use closure::expect_closures;
pub use guess::consumer_result;

use std::collections::{BTreeMap, BTreeSet};

use quote::ToTokens;
use syn::Expr as Syntax;
use syn::visit::Visit;

use super::two_phase::LateWrite;
use super::unknown::READERS;
use super::{Checker, MOVE_IT_OUT, refuse};
use crate::source::Loc;
use crate::types::evidence::{Fact, Form, Position, Unread, Used};
use crate::types::extent::{name, of_expr};
use crate::types::index::Namespace;
use crate::types::tree::{Builtin, Expr, ExprKind, LocalId};
use crate::types::{Checked, Field, Function, Mutability, Route, Ty};
use crate::verdict::{Kind, Refusal};
use scan::{Mention, Scan, is_standard};

/// The macros that usually only read their arguments. rustc confirms it of each call.
const LOGGING: [&str; 6] = ["debug", "error", "info", "log", "trace", "warn"];

/// What the checker keeps for this module.
#[derive(Default)]
pub struct State {
    /// The place of the last refusal, and whether an unread expression around it may stand in.
    refused: Option<(Loc, bool)>,
    /// The receiver of the method call at hand, or the left side of the assignment.
    pub receiver: Option<Loc>,
    /// The value of the `let` at hand.
    pub initializer: Option<Loc>,
    /// The expression of the statement at hand, if a `;` discards its value.
    pub discarded: Option<Loc>,
    /// The closures that are arguments of annotated functions, with whether each ends with its call.
    passed: BTreeMap<Loc, bool>,
    /// Whether the expression that was last refused may yet be part of a larger unread one.
    pub may_grow: bool,
    pub is_unsafe: bool,
    /// A constant's value must be known, so all of it is read.
    pub is_off: bool,
}

impl State {
    /// Lets an unread expression stand in for the one whose refusal will be at `loc`.
    pub fn may_stand_in(&mut self, loc: Loc) {
        self.refused = Some((loc, true));
    }
}

/// Checks an expression with `check`. If that meets a construct which only unannotated code gives
/// a meaning, such as a closure, it takes the expression unread if it can.
pub fn or_unread<'a>(
    checker: &mut Checker<'a>,
    syntax: &Syntax,
    position: Position,
    check: impl FnOnce(&mut Checker<'a>) -> Checked<Expr>,
) -> Checked<Expr> {
    let (facts, targets, exit) = (checker.facts.len(), checker.targets.len(), checker.exit.0);
    let is_receiver = checker.unread.receiver == Some(of_expr(syntax));
    let is_discarded = checker.unread.discarded == Some(of_expr(syntax));
    let position = if is_discarded { Position::Statement } else { position };
    let was_unsafe = checker.unread.is_unsafe;
    checker.unread.is_unsafe |= matches!(syntax, Syntax::Unsafe(_));
    let outcome = check(checker);
    checker.unread.is_unsafe = was_unsafe;
    checker.unread.may_grow = false;
    let (Err(refusal), false) = (&outcome, checker.unread.is_off) else { return outcome };
    if checker.unread.refused.is_none_or(|(loc, _)| loc != refusal.loc) {
        let may_stand_in = refusal.kind == Kind::Unsupported && is_foreign(checker, syntax);
        checker.unread.refused = Some((refusal.loc, may_stand_in));
    }
    let is_intact = checker.targets.len() >= targets && checker.exit.0 == exit;
    if checker.unread.refused != Some((refusal.loc, true)) || !is_intact {
        return outcome;
    }
    checker.facts.truncate(facts);
    checker.targets.truncate(targets);
    match (Reader { checker, syntax, position, is_receiver }).take() {
        Ok(call) => Ok(call),
        Err(None) => {
            checker.unread.may_grow = true;
            outcome
        }
        Err(Some(obstacle)) => {
            let help = format!("it cannot be left unread either, as it {obstacle}; {MOVE_IT_OUT}");
            Err(Refusal { help, ..refusal.clone() })
        }
    }
}

/// Refuses a scrutinee that may be a place of a variable, if a guard could read that variable before
/// an arm writes it. The variable is made unknown only once, at the scrutinee.
pub fn check_scrutinee(checker: &Checker, syntax: &syn::ExprMatch) -> Checked<()> {
    let loc = of_expr(&syntax.expr);
    let is_written = |fact: &Fact| matches!(fact, Fact::Unread(it) if loc.contains(it.loc) && it.used.iter().any(|used| used.is_written));
    let has_guard = syntax.arms.iter().any(|arm| matches!(arm.pat, syn::Pat::Guard(_)));
    if has_guard && checker.facts.iter().any(is_written) {
        let message = "this is not read, and may be a place that an arm writes after a guard";
        return refuse(loc, message, "bind it with `let` first");
    }
    Ok(())
}

/// Whether a refusal of this very expression is for want of a model, and not for a danger.
fn is_foreign(checker: &Checker, syntax: &Syntax) -> bool {
    match syntax {
        Syntax::Array(_) | Syntax::Repeat(_) | Syntax::Range(_) | Syntax::Closure(_) => true,
        Syntax::Field(_) | Syntax::Macro(_) => true,
        Syntax::Struct(it) => {
            let name = Route::of(&it.path).last().to_owned();
            name != "Self" && checker.program.adts.iter().all(|adt| adt.name != name)
        }
        // In `unsafe` code, two uses of a `static mut` could be of one place.
        Syntax::Path(_) => !checker.unread.is_unsafe,
        Syntax::Call(call) => matches!(&*call.func, Syntax::Path(callee)
            if callee.path.get_ident().is_some_and(|it| checker.local_named(&name(it)).is_some())),
        _ => false,
    }
}

struct Reader<'c, 'a> {
    checker: &'c mut Checker<'a>,
    syntax: &'c Syntax,
    position: Position,
    /// Whether a method is called on its value, which may keep what it borrows.
    is_receiver: bool,
}

/// A variable or a field that the expression uses.
struct Operand {
    place: Expr,
    used: Used,
}

impl Reader<'_, '_> {
    /// The call that stands for it, or else what is in the way, if that is worth telling.
    fn take(mut self) -> Result<Expr, Option<&'static str>> {
        let (loc, label) = (of_expr(self.syntax), self.label().ok_or(None)?);
        if self.position != Position::Value && self.expands_to_nothing() {
            self.checker.facts.push(Fact::EmptyMacro { loc });
            return Ok(Expr::unit(loc));
        }
        let scan = Scan::of(self.syntax.to_token_stream());
        let definitions = self.definitions(&scan);
        let scans = || definitions.iter().chain([&scan]);
        if scan.has_unsafe || scans().any(|it| it.needs_proof) {
            return Err(Some("has `unsafe`, ghost code, an index or something that panics"));
        }
        if definitions.iter().any(|it| it.has_update) {
            return Err(Some("expands to an update, such as `+=`, that may overflow"));
        }
        if scans().any(|it| self.names_verified_code(it)) {
            return Err(Some("names a node, an owner, or a function whose calls must be proved"));
        }
        let risk = match () {
            () if self.checker.unread.is_unsafe || scans().any(|it| it.has_unsafe) => {
                Some("may do what is `unsafe`")
            }
            () if scans().any(|it| it.has_arithmetic) => Some("may overflow"),
            () if !self.only_logs(&scan.macros) && label != "cfg!" => {
                Some("may expand to code that panics")
            }
            () => None,
        };
        let operands = self.operands(&scan).ok_or(Some("can reach a node or an owner"))?;
        // What is lent mutably must be back when the value is there, so a larger expression is tried.
        let may_keep = self.is_receiver || matches!(self.syntax, Syntax::Closure(_));
        let writes_later = may_keep && operands.iter().any(|it| it.used.is_written);
        if writes_later && self.checker.unread.passed.get(&loc) != Some(&true) {
            return Err(None);
        }
        let ty = guess::result(self.checker, self.syntax, self.position).ok_or(None)?;
        let args = operands.iter().flat_map(|it| self.arguments(it)).collect();
        let mut call = self.checker.unknown(&label, args, ty.clone(), loc);
        if let ExprKind::Unknown { unchecked, .. } = &mut call.kind {
            *unchecked = risk;
        }
        // std's `cfg!` runs no code, so nothing unwinds from it.
        let program = self.checker.program;
        let cfg = Route { absolute: false, segments: vec!["cfg".into()] };
        if (label == "cfg!" && operands.is_empty() && ty == Ty::Bool)
            && !program.index.macros.contains_key("cfg")
            && program.is_unbound(self.checker.scope, &cfg, Namespace::Macro)
        {
            call = Expr::builtin(Ty::Bool, loc, Builtin::DebugAssertions, Vec::new());
        }
        if matches!(self.syntax, Syntax::Field(_) | Syntax::Macro(_))
            && self.position == Position::Value
        {
            let written = operands.iter().filter(|it| it.used.is_written);
            self.checker
                .late_writes
                .extend(written.map(|it| LateWrite { loc, whole: it.used.ty.clone() }));
        }
        let used = operands.into_iter().map(|it| it.used).collect();
        let in_scope = self.checker.names.iter().map(|(_, local)| *local).collect();
        for (name, token) in scan.macros.iter().filter(|(name, _)| is_standard(name)) {
            let written = Route { absolute: false, segments: vec![name.clone()] };
            self.checker.named(Loc { first: *token, last: *token }, written, Route::core(name));
        }
        let (position, may_return) = (self.position, scan.has_exit);
        self.checker.facts.extend([
            Fact::Unread(Unread { loc, position, used, ty: ty.clone(), in_scope, may_return }),
            Fact::Value { loc, ty: ty.clone(), guess: true },
            Fact::Expression { loc, ty, form: Form::Value },
        ]);
        Ok(if writes_later { closure::with_early_writes(call) } else { call })
    }

    /// Its name in the closing list. `None` if it is no expression that can stand alone.
    fn label(&self) -> Option<String> {
        let path = |path: &syn::Path| Route::of(path).to_string();
        Some(match self.syntax {
            Syntax::Array(_) | Syntax::Repeat(_) => "[..]".into(),
            Syntax::Assign(it) if matches!(*it.left, Syntax::Field(_)) => "=".into(),
            Syntax::Call(call) if let Syntax::Path(callee) = &*call.func => path(&callee.path),
            // Without their types, its parameters need the call that it is passed to.
            Syntax::Closure(it)
                if self.checker.unread.initializer == Some(of_expr(self.syntax))
                    || self.checker.unread.passed.contains_key(&of_expr(self.syntax))
                    || it.inputs.iter().all(|it| matches!(it, syn::Pat::Type(_))) =>
            {
                "|..| ..".into()
            }
            Syntax::Field(it) => format!(".{}", it.member.to_token_stream()),
            Syntax::Macro(it) => format!("{}!", path(&it.mac.path)),
            Syntax::MethodCall(it) => name(&it.method),
            Syntax::Path(it) if self.is_value(it) => path(&it.path),
            Syntax::Range(_) => "..".into(),
            Syntax::Struct(it) => format!("{} {{ .. }}", path(&it.path)),
            _ => return None,
        })
    }

    /// Whether a path is spelled like a constant, a static or a variant, and not like a function.
    fn is_value(&self, syntax: &syn::ExprPath) -> bool {
        Route::of(&syntax.path).last().starts_with(char::is_uppercase)
    }

    fn expands_to_nothing(&self) -> bool {
        let Syntax::Macro(call) = self.syntax else { return false };
        let definitions = self.checker.program.index.macros.get(Route::of(&call.mac.path).last());
        definitions.is_some_and(|all| all.iter().flat_map(expansions).all(|it| it.is_empty()))
    }

    /// The expansions of the macros that it calls, as far as the source files show them.
    fn definitions(&self, scan: &Scan) -> Vec<Scan> {
        let (mut found, mut seen) = (Vec::new(), BTreeSet::new());
        let mut pending = Vec::from_iter(scan.macros.iter().map(|(name, _)| name.clone()));
        while let Some(name) = pending.pop() {
            let definitions = self.checker.program.index.macros.get(name.trim_start_matches("::"));
            for rules in definitions.filter(|_| seen.insert(name)).into_iter().flatten() {
                for scan in expansions(rules).map(Scan::of) {
                    pending.extend(scan.macros.iter().map(|(name, _)| name.clone()));
                    found.push(scan);
                }
            }
        }
        found
    }

    /// Whether it names a node or an owner type, or a function whose call must be proved.
    fn names_verified_code(&self, scan: &Scan) -> bool {
        let (program, scope) = (self.checker.program, self.checker.scope);
        let is_local = |name: &str| self.checker.local_named(name).is_some();
        let plain =
            scan.mentions.iter().filter(|it| !is_local(&it.name)).map(|it| (&it.name, false));
        let reaches = |ty: &Option<Ty>| ty.as_ref().is_some_and(|it| program.reaches_structure(it));
        plain.chain(scan.members.iter().map(|(name, is_method)| (name, *is_method))).any(
            |(name, is_method)| {
                let functions = program.functions.iter().filter(|it| it.name == *name);
                let mut guarded = functions.filter(|it| must_be_proved(it));
                name == "Self" && reaches(&scope.self_ty)
                    || program.adts.iter().any(|it| it.name == *name && reaches(&it.scope.self_ty))
                    || guarded.any(|it| match is_method {
                        _ if it.foreign.is_some() => true,
                        true => it.scope.self_ty.is_some() && !reaches(&it.scope.self_ty),
                        false => !reaches(&it.scope.self_ty),
                    })
            },
        )
    }

    fn operands(&mut self, scan: &Scan) -> Option<Vec<Operand>> {
        let mut bound = Bound::default();
        bound.visit_expr(self.syntax);
        let mut operands = BTreeMap::<(LocalId, Option<usize>), Operand>::new();
        for mention in &scan.mentions {
            let Some(local) = self.checker.local_named(&mention.name) else { continue };
            // A name that a closure declares may mean the variable too, which does no harm unless
            // that can reach a structure. Then rustc confirms that it does not.
            let ty = self.checker.resolved(&self.checker.locals[local.0 as usize].ty);
            if bound.0.contains(&mention.name) && self.checker.program.reaches_structure(&ty) {
                continue;
            }
            let (key, mut operand) = self.operand(local, mention)?;
            if let Some(earlier) = operands.remove(&(local, key)) {
                operand.used.is_written |= earlier.used.is_written;
                operand.used.places.extend(earlier.used.places);
            }
            operands.insert((local, key), operand);
        }
        Some(operands.into_values().collect())
    }

    /// What a mention of a variable uses: all of it, or one field if it can reach a structure.
    fn operand(&mut self, local: LocalId, mention: &Mention) -> Option<(Option<usize>, Operand)> {
        // The confirmation renames `self`, which a macro could tell.
        let is_told_apart = |checker: &mut Checker| {
            mention.is_in_unknown_macro()
                && !logging::take_expressions(checker, self.syntax, &mention.macros)
        };
        if mention.name == "self" && is_told_apart(self.checker) {
            return None;
        }
        let (checker, token) = (&mut *self.checker, mention.token);
        let (mut place, mut field) =
            (checker.local(local, Loc { first: token, last: token }), None);
        if checker.program.reaches_structure(&checker.resolved(&place.ty)) {
            let (name, last) = mention.field.as_ref().filter(|_| !is_told_apart(checker))?;
            while checker.pointee(&place.ty).is_some() {
                place = checker.deref(place);
            }
            let mut fields = struct_fields(checker, &place.ty).into_iter().enumerate();
            let (index, (declared, ty)) = fields.find(|(_, (it, _))| it.name == *name)?;
            field = Some((index, declared.guarded_name.clone().unwrap_or_else(|| name.clone())));
            let loc = Loc { first: token, last: *last };
            place = Expr::new(ty, loc, ExprKind::Field(place.into(), index));
        }
        let ty = checker.resolved(&place.ty);
        if checker.program.reaches_structure(&ty) {
            return None;
        }
        let is_mutable = checker.is_mutable(&place)
            || matches!(ty, Ty::Ref(Mutability::Mutable, _))
            || may_hide_lender(checker, &place);
        let is_frozen = !is_mutable && !self.may_lend_mutably(&ty);
        let used = Used {
            local,
            name: mention.name.clone(),
            field: field.as_ref().map(|(_, name)| name.clone()),
            places: vec![place.loc],
            is_written: is_mutable && self.seems_written(mention, &ty),
            is_frozen,
            ty,
        };
        Some((field.map(|(index, _)| index), Operand { place, used }))
    }

    fn may_lend_mutably(&self, ty: &Ty) -> bool {
        let is_modelled = |it: &Ty| !matches!(it, Ty::Opaque(..));
        let lends =
            |it: &Ty| matches!(it, Ty::Ref(Mutability::Mutable, _)) || self.checker.is_free(it);
        self.checker.program.holds(ty, is_modelled, lends)
    }

    fn seems_written(&self, mention: &Mention, ty: &Ty) -> bool {
        match self.syntax {
            // These may be places, which the code around them writes.
            Syntax::Field(_) => return true,
            Syntax::Macro(_)
                if self.position == Position::Value && mention.is_in_unknown_macro() =>
            {
                return true;
            }
            _ => {}
        }
        let is_logged = mention.is_in_unknown_macro() && self.only_logs(&mention.macros);
        let is_read = match &mention.method {
            _ if is_logged => true,
            _ if mention.is_in_unknown_macro() => false,
            _ if mention.is_borrowed || self.checker.is_scalar(ty) => true,
            Some(method) => READERS.iter().chain(&["keys", "values"]).any(|it| it == method),
            None => mention.macros.last().is_some_and(|(name, _)| name != "vec"),
        };
        mention.is_written || !is_read
    }

    /// Whether these macros are standard, have the names of logging macros, or seem only to print.
    fn only_logs(&self, macros: &[(String, u32)]) -> bool {
        let only_prints = |scan: &Scan| {
            !scan.macros.is_empty()
                && scan.members.is_empty()
                && scan.macros.iter().all(|(name, _)| is_standard(name))
                && scan.mentions.iter().all(|it| !it.macros.is_empty() && !it.is_written)
        };
        macros.iter().map(|(name, _)| name.trim_start_matches("::")).all(|name| {
            let rules = self.checker.program.index.macros.get(name);
            let mut scans = rules.into_iter().flatten().flat_map(expansions).map(Scan::of);
            is_standard(name)
                || LOGGING.contains(&name)
                || rules.is_some() && scans.all(|it| only_prints(&it))
        })
    }

    fn arguments(&self, Operand { place, used }: &Operand) -> Vec<Expr> {
        let lent = match (&used.ty, used.is_written) {
            (Ty::Ref(Mutability::Mutable, _), true) if !self.checker.is_mutable(place) => {
                self.checker.reborrow(place.clone())
            }
            (_, is_written) => place.clone().borrow(Mutability::of(is_written)),
        };
        // It may also be moved, which matters for what it holds, but not for the variable.
        let may_move = !matches!(used.ty, Ty::Ref(..)) && !self.checker.is_scalar(&used.ty);
        let moved = may_move.then(|| Expr::new(used.ty.clone(), place.loc, ExprKind::Arbitrary));
        [lent].into_iter().chain(moved).collect()
    }
}

/// Whether unannotated code cannot call a function as it likes.
fn must_be_proved(function: &Function) -> bool {
    let (contract, mode) = (&function.syntax.contract, &function.syntax.mode);
    function.is_unsafe || mode.may_panic || mode.inline || !contract.requires.is_empty()
}

/// Whether a place may hold a `&mut` in an opaque value, which can be written through without `mut`.
fn may_hide_lender(checker: &Checker, place: &Expr) -> bool {
    let (program, is_shared) =
        (checker.program, |it: &Ty| matches!(it, Ty::Ref(Mutability::Shared, _)));
    let is_reachable = match &place.kind {
        ExprKind::Field(base, _) => {
            !matches!(&base.kind, ExprKind::Deref(it) if is_shared(&checker.shallow(&it.ty)))
        }
        _ => true,
    };
    let may_borrow = |it: &Ty| matches!(it, Ty::Opaque(..)) && program.may_have_lifetime(it);
    is_reachable && program.holds(&checker.resolved(&place.ty), |it| !is_shared(it), may_borrow)
}

fn struct_fields<'a>(checker: &Checker<'a>, ty: &Ty) -> Vec<(&'a Field, Ty)> {
    match checker.shallow(ty) {
        Ty::Adt(id, _) if !checker.program.adt(id).is_enum => checker.fields(ty, 0),
        _ => Vec::new(),
    }
}

/// The right sides of the rules of a `macro_rules!`.
fn expansions(rules: &proc_macro2::TokenStream) -> impl Iterator<Item = proc_macro2::TokenStream> {
    let groups = rules.clone().into_iter().filter_map(|tree| match tree {
        proc_macro2::TokenTree::Group(group) => Some(group.stream()),
        _ => None,
    });
    groups.skip(1).step_by(2)
}

/// The names that patterns declare, outside macros.
#[derive(Default)]
struct Bound(BTreeSet<String>);

impl Visit<'_> for Bound {
    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        self.0.insert(name(&pattern.ident));
    }
}
