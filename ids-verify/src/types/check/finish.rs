//! The last walk over a body: it settles all types, and checks what had to wait for them.

use super::lender_pointers::LenderPointers;
use super::operator::borrow_operands;
use super::pattern::OPEN_END_BITS;
use super::raw::RawUses;
use super::{Checker, Closure, MOVE_IT_OUT, refuse};
use crate::source::Loc;
use crate::types::evidence::Fact;
use crate::types::generics::{has_known_constants, unknown_constant};
use crate::types::tree::{
    Block, Builtin, Comparison, Expr, ExprKind, Hashed, LocalId, Pattern, PatternKind, StmtKind,
};
use crate::types::{Checked, Mutability, Ty};

/// What happens to a place.
#[derive(Clone, Copy, PartialEq)]
enum Access {
    Read,
    Write,
    Move,
    /// A pattern moves one part, and borrows another mutably.
    MoveAndWrite,
}

impl Checker<'_> {
    pub(super) fn finish_body(&mut self, params: &mut [Pattern], block: &mut Block) -> Checked<()> {
        self.settle_tables();
        self.check_pointer_casts()?;
        super::two_phase::check(self)?;
        let mut finisher = Finisher::new(self, params);
        params.iter_mut().try_for_each(|param| finisher.pattern(param).map(drop))?;
        finisher.block(block)?;
        finisher.pointers.finish()
    }

    pub(super) fn finish_value(&mut self, value: &mut Expr) -> Checked<()> {
        self.settle_tables();
        Finisher::new(self, &[]).expr(value, Access::Move)
    }

    fn settle_tables(&mut self) {
        let (mut locals, mut facts) =
            (std::mem::take(&mut self.locals), std::mem::take(&mut self.facts));
        let types = locals.iter_mut().map(|local| &mut local.ty);
        types
            .chain(facts.iter_mut().flat_map(Fact::types_mut))
            .for_each(|ty| *ty = self.settled(ty));
        (self.locals, self.facts) = (locals, facts);
    }

    /// rustc confirms that a cast keeps its target type, but not that it keeps the lifetimes.
    fn check_pointer_casts(&self) -> Checked<()> {
        for fact in &self.facts {
            if let Fact::PointerCast { loc, target, .. } = fact
                && self.program.may_have_lifetime(target)
            {
                let message = format!("this cast may change a lifetime in `{}`", self.show(target));
                return refuse(*loc, message, "remove it, or write `.cast_const()`");
            }
        }
        Ok(())
    }
}

struct Finisher<'c, 'a> {
    checker: &'c Checker<'a>,
    raw: RawUses<'c, 'a>,
    pointers: LenderPointers<'c, 'a>,
    /// Those around the code at hand, each with the variables that it may capture by value.
    closures: Vec<(Closure, Vec<LocalId>)>,
}

impl<'c, 'a> Finisher<'c, 'a> {
    fn new(checker: &'c Checker<'a>, params: &[Pattern]) -> Self {
        let (raw, pointers) = (RawUses::new(checker), LenderPointers::new(checker, params));
        Finisher { checker, raw, pointers, closures: Vec::new() }
    }

    fn block(&mut self, block: &mut Block) -> Checked<()> {
        for stmt in &mut block.stmts {
            self.pointers.define(stmt);
            self.raw.define(stmt);
            match &mut stmt.kind {
                StmtKind::Let { pattern, init, otherwise } => {
                    let access = self.pattern(pattern)?;
                    init.iter().try_for_each(|init| self.raw.check_let(pattern, init))?;
                    init.iter_mut().try_for_each(|init| self.expr(init, access))?;
                    self.values(otherwise)?;
                }
                StmtKind::Expr(expr) => self.expr(expr, Access::Move)?,
                StmtKind::Ghost(_) => {}
            }
        }
        self.values(block.tail.as_deref_mut())?;
        super::dismantling::mark(block);
        Ok(())
    }

    fn values<'e>(&mut self, values: impl IntoIterator<Item = &'e mut Expr>) -> Checked<()> {
        values.into_iter().try_for_each(|value| self.expr(value, Access::Move))
    }

    fn expr(&mut self, expr: &mut Expr, access: Access) -> Checked<()> {
        expr.ty = self.checker.settled(&expr.ty);
        super::maps::settle(self.checker, &self.raw, expr)?;
        self.raw.rewrite(expr)?;
        self.pointers.rewrite(expr)?;
        super::arena::settle(expr);
        super::vector::settle(self.checker.program, expr);
        if self.checker.program.has_unknown_constant(&expr.ty) {
            return Err(unknown_constant(expr.loc));
        }
        if matches!(access, Access::Write | Access::MoveAndWrite) {
            self.checker.place_calls.check_written(expr)?;
        }
        let access =
            if access == Access::Move && is_copied(&expr.ty) { Access::Read } else { access };
        match &mut expr.kind {
            ExprKind::Bool(_) | ExprKind::Int(_) | ExprKind::Arbitrary => {}
            ExprKind::Continue(_) | ExprKind::Unreachable { .. } => {}
            ExprKind::Local(local) => self.capture(*local, access, expr.loc)?,
            ExprKind::Field(base, _) => self.expr(base, access)?,
            ExprKind::Deref(pointer) => {
                let owns = matches!(self.checker.shallow(&pointer.ty), Ty::Box(_));
                self.expr(pointer, if owns { access } else { Access::Read })?;
            }
            ExprKind::Index(base, index) => {
                self.expr(base, access).and_then(|()| self.expr(index, Access::Move))?
            }
            ExprKind::Borrow(Mutability::Shared, place) => self.expr(place, Access::Read)?,
            ExprKind::Borrow(Mutability::Mutable, place) => self.expr(place, Access::Write)?,
            ExprKind::Not(operand) | ExprKind::Neg(operand) | ExprKind::Cast(operand) => {
                self.expr(operand, Access::Move)?
            }
            ExprKind::Arithmetic(_, left, right)
            | ExprKind::And(left, right)
            | ExprKind::Or(left, right)
            | ExprKind::Compare(_, left, right) => {
                self.expr(left, Access::Read).and_then(|()| self.expr(right, Access::Read))?;
            }
            ExprKind::Assign(place, value) | ExprKind::Update(_, place, value) => {
                self.expr(place, Access::Write).and_then(|()| self.expr(value, Access::Move))?;
            }
            ExprKind::Construct { fields, .. } => {
                self.values(fields.iter_mut().map(|(_, field)| field))?
            }
            ExprKind::Block(_, block) => self.block(block)?,
            ExprKind::Closure { label, block, captures } => {
                let closure = self.checker.closures.iter().find(|it| it.label == *label);
                self.closures.push((*closure.expect("each closure is recorded"), Vec::new()));
                self.block(block)?;
                (_, *captures) = self.closures.pop().expect("it was pushed above");
            }
            ExprKind::If { condition, then, otherwise } => {
                self.values([&mut **condition, then].into_iter().chain(otherwise.as_deref_mut()))?;
            }
            ExprKind::Let(pattern, value) => {
                self.pattern(pattern).and_then(|access| self.expr(value, access))?
            }
            ExprKind::Match(scrutinee, arms) => {
                let mut access = Access::Read;
                for arm in arms {
                    access = strongest(access, self.pattern(&mut arm.pattern)?);
                    self.values(arm.guard.iter_mut().chain([&mut arm.body]))?;
                }
                self.expr(scrutinee, access)?;
            }
            ExprKind::Lambda(lambda) => self.expr(&mut lambda.body, Access::Move)?,
            ExprKind::Loop { body, .. } => self.expr(body, Access::Move)?,
            ExprKind::For(range) => {
                self.values([&mut range.start, &mut range.end, &mut range.body])?
            }
            ExprKind::Iterate(it) => {
                self.values(it.counters.iter_mut().flat_map(|it| [&mut it.start, &mut it.end]))?;
                self.values([&mut it.body, &mut it.finish])?
            }
            ExprKind::Break(_, value) => self.values(value.as_deref_mut())?,
            ExprKind::Call { callee, generics, args, .. } => {
                let program = self.checker.program;
                generics.iter_mut().for_each(|ty| *ty = self.checker.settled(ty));
                if !has_known_constants(&program.function(*callee).scope, generics)
                    || generics.iter().any(|ty| program.has_unknown_constant(ty))
                {
                    return Err(unknown_constant(expr.loc));
                }
                self.values(args)?;
            }
            // Numbers whose type only unannotated code knows.
            ExprKind::Builtin(Builtin::ArrayNew, args)
                if matches!(expr.ty.as_array(), Some((Ty::Opaque(..), _))) =>
            {
                args.retain(|it| !matches!(it.kind, ExprKind::Int(_)));
                self.values(args)?
            }
            ExprKind::Builtin(_, args)
            | ExprKind::Unknown { args, .. }
            | ExprKind::Panic { args, .. } => self.values(args)?,
        }
        self.validate(expr)
    }

    /// Settles a pattern, and tells what it does to the place that it matches.
    fn pattern(&mut self, pattern: &mut Pattern) -> Checked<Access> {
        pattern.ty = self.checker.settled(&pattern.ty);
        super::maps::check_pattern(self.checker, pattern)?;
        self.pointers.check_pattern(pattern)?;
        let (own, inner): (_, Vec<&mut Pattern>) = match &mut pattern.kind {
            PatternKind::Wild | PatternKind::Bool(_) => (Access::Read, Vec::new()),
            PatternKind::Range(start, end) => {
                let Ty::Int(int) = pattern.ty else { return out_of_range(pattern.loc) };
                let (least, greatest) = int.range();
                for (end, limit) in [(start, &least), (end, &greatest)] {
                    if end.bits() >= OPEN_END_BITS {
                        end.clone_from(limit);
                    } else if *end < least || *end > greatest {
                        return out_of_range(pattern.loc);
                    }
                }
                (Access::Read, Vec::new())
            }
            PatternKind::Binding { by_ref, inner, .. } => {
                let access = match by_ref {
                    None if !is_copied(&pattern.ty) => Access::Move,
                    Some(Mutability::Mutable) => Access::Write,
                    None | Some(Mutability::Shared) => Access::Read,
                };
                (access, inner.as_deref_mut().into_iter().collect())
            }
            PatternKind::Construct { fields, .. } => {
                (Access::Read, fields.iter_mut().map(|(_, it)| it).collect())
            }
            PatternKind::Or(cases) => (Access::Read, cases.iter_mut().collect()),
            PatternKind::Deref(inner) => return self.pattern(inner).map(|_| Access::Read),
        };
        inner.into_iter().try_fold(own, |access, inner| Ok(strongest(access, self.pattern(inner)?)))
    }

    /// A closure is modelled as code that runs in place. That is exact unless it changes its own
    /// copy of a variable, or owns a value whose drop can be observed. The latter depends on type
    /// arguments, so `lower` decides it.
    fn capture(&mut self, local: LocalId, access: Access, loc: Loc) -> Checked<()> {
        let Some(name) = &self.checker.locals[local.0 as usize].name else { return Ok(()) };
        for (closure, captures) in self.closures.iter_mut().filter(|(it, _)| local < it.first_local)
        {
            // `|| *r` captures the target of `r`, and keeps it if `r` is assigned afterwards.
            if closure.runs_later && may_be_redirected(self.checker, local) {
                return refuse(
                    loc,
                    format!("a reference in `{name}` could be replaced before this closure runs"),
                    "copy what the closure needs into a variable without `mut`",
                );
            }
            if closure.is_move && matches!(access, Access::Write | Access::MoveAndWrite) {
                return refuse(
                    loc,
                    format!("this `move` closure changes its own copy of `{name}`"),
                    "remove `move`",
                );
            }
            if closure.is_move || matches!(access, Access::Move | Access::MoveAndWrite) {
                captures.push(local);
            }
        }
        Ok(())
    }

    fn validate(&self, expr: &mut Expr) -> Checked<()> {
        let (ty, loc) = (&expr.ty, expr.loc);
        match &mut expr.kind {
            ExprKind::Int(value) => match ty {
                Ty::Int(int) if (int.range().0..=int.range().1).contains(value) => {}
                _ => return out_of_range(loc),
            },
            ExprKind::Deref(pointer) if matches!(pointer.ty, Ty::Raw(..) | Ty::NonNull(_)) => {
                self.node(ty, loc)?
            }
            ExprKind::Cast(operand) => self.cast(&operand.ty, ty, loc)?,
            ExprKind::Call { callee, generics, .. } => {
                let params = &self.checker.program.function(*callee).scope.generics;
                for (param, argument) in params.iter().zip(generics) {
                    if let (Some(int), Ty::Const(Some(value))) = (param.constant, argument)
                        && !(int.range().0..=int.range().1).contains(value)
                    {
                        return out_of_range(loc);
                    }
                }
            }
            ExprKind::Compare(comparison, left, right) => {
                let is_equality = matches!(comparison, Comparison::Eq | Comparison::Ne);
                if (left.ty == right.ty || right.ty == Ty::Never)
                    && self.compares(&left.ty, is_equality, 0)
                {
                    // Only on these types is the operator built in, and takes its operands by value.
                    if !matches!(left.ty, Ty::Int(_) | Ty::Bool | Ty::Raw(..))
                        || left.ty.is_non_zero()
                    {
                        *expr = borrow_operands(std::mem::replace(expr, Expr::unit(loc)));
                    }
                    return Ok(());
                }
                if matches!(left.ty, Ty::Raw(..) | Ty::NonNull(_)) {
                    let help =
                        "only pointers to nodes can be compared, and only with `==` and `!=`";
                    return refuse(loc, "this comparison of addresses is not supported", help);
                }
                let operands = [left, right].map(|it| {
                    std::mem::replace(&mut **it, Expr::unit(loc)).borrow(Mutability::Shared)
                });
                expr.kind = ExprKind::unknown(
                    if is_equality { "PartialEq::eq" } else { "PartialOrd::partial_cmp" },
                    operands.into(),
                );
            }
            ExprKind::Builtin(builtin, args) => {
                let subject = args.first().map_or(ty, |first| &first.ty);
                let target = subject.children().first().copied().unwrap_or(subject);
                match builtin {
                    Builtin::Null
                    | Builtin::IsNull
                    | Builtin::NonNullNew
                    | Builtin::IntoRaw
                    | Builtin::FromRaw => self.node(target, loc)?,
                    _ if let Some(operation) = super::vector::operation_like(*builtin)
                        && let vector = if args.is_empty() { ty } else { target }
                        && self.checker.program.vector_of(vector).is_some() =>
                    {
                        *builtin = Builtin::Vector(operation)
                    }
                    // The collection turned out to be an opaque one.
                    _ if let Some(name) = collection_method(*builtin)
                        && matches!(if args.is_empty() { ty } else { target }, Ty::Opaque(..)) =>
                    {
                        expr.kind = ExprKind::unknown(name, std::mem::take(args));
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Checks that a pointer to this type can be used.
    fn node(&self, ty: &Ty, loc: Loc) -> Checked<()> {
        let program = self.checker.program;
        if matches!(ty, Ty::Adt(id, _) if program.is_node(ty) && !program.adt(*id).in_arena) {
            return Ok(());
        }
        let message = format!(
            "a raw pointer to `{}` cannot be made or used: that is no node",
            self.checker.show(ty)
        );
        let advice = if let Ty::Adt(id, _) = ty { program.node_advice(*id) } else { None };
        refuse(loc, message, advice.unwrap_or_else(|| format!("use a reference, or {MOVE_IT_OUT}")))
    }

    fn cast(&self, from: &Ty, to: &Ty, loc: Loc) -> Checked<()> {
        match (from, to) {
            (Ty::Int(_) | Ty::Bool | Ty::Never, Ty::Int(_)) => Ok(()),
            (
                Ty::Ref(_, from) | Ty::Raw(_, from) | Ty::NonNull(from),
                Ty::Raw(_, to) | Ty::NonNull(to),
            ) if from == to => self.node(to, loc),
            _ => refuse(
                loc,
                format!(
                    "the conversion from `{}` to `{}` is not supported",
                    self.checker.show(from),
                    self.checker.show(to)
                ),
                "use `match` for an enum; give a value from unannotated code its type with `let`",
            ),
        }
    }

    /// Whether comparing values of this type is known to be the built-in, structural comparison.
    fn compares(&self, ty: &Ty, is_equality: bool, depth: usize) -> bool {
        /// Only a type that holds references to itself is deeper.
        const MAX_DEPTH: usize = 12;
        let part = |ty: &Ty| depth < MAX_DEPTH && self.compares(ty, is_equality, depth + 1);
        match ty {
            Ty::Int(_) | Ty::Bool => true,
            Ty::Param(index) => {
                let param = &self.checker.scope.generics[*index as usize];
                param.ord || is_equality && param.eq
            }
            Ty::Ref(_, inner) => part(inner),
            _ if !is_equality => false,
            Ty::Marker => true,
            Ty::Raw(_, target) | Ty::NonNull(target) => self.node(target, Loc::default()).is_ok(),
            Ty::Tuple(types) => types.iter().all(part),
            _ if let Some((element, _)) = self.checker.program.link_array(ty) => part(element),
            Ty::Adt(id, arguments) => {
                let adt = self.checker.program.adt(*id);
                self.checker.program.has_derived_eq(*id)
                    && adt.fields().all(|field| part(&field.ty.substitute(arguments)))
            }
            _ => false,
        }
    }
}

/// Whether a variable holds or leads to a reference that can be assigned.
fn may_be_redirected(checker: &Checker, local: LocalId) -> bool {
    let (program, local) = (checker.program, &checker.locals[local.0 as usize]);
    let has_reference = |ty: &Ty| crate::types::has_any_reference(program, ty);
    let lends_one = |ty: &Ty| matches!(ty, Ty::Ref(Mutability::Mutable, to) if has_reference(to));
    local.mutable && has_reference(&local.ty) || program.holds(&local.ty, |_| true, lends_one)
}

/// Whether a type is known to be `Copy`.
pub fn is_copied(ty: &Ty) -> bool {
    match ty {
        Ty::Bool | Ty::Int(_) | Ty::Never | Ty::Marker | Ty::Raw(..) | Ty::NonNull(_) => true,
        Ty::Ref(mutability, _) => *mutability == Mutability::Shared,
        Ty::Tuple(parts) => parts.iter().all(is_copied),
        Ty::Adt(id, arguments) => id.is_builtin() && arguments.iter().all(is_copied),
        _ => false,
    }
}

fn strongest(left: Access, right: Access) -> Access {
    match (left, right) {
        (Access::Read, other) | (other, Access::Read) => other,
        _ if left == right => left,
        _ => Access::MoveAndWrite,
    }
}

fn collection_method(builtin: Builtin) -> Option<&'static str> {
    Some(match builtin {
        Builtin::ArenaNew => "Vec::new",
        Builtin::ArenaLen => "Vec::len",
        Builtin::ArenaPush => "Vec::push",
        Builtin::MapNew => "HashMap::new",
        Builtin::MapLen => "HashMap::len",
        Builtin::MapContains => "HashMap::contains_key",
        Builtin::MapGet => "HashMap::get",
        Builtin::MapInsert => "HashMap::insert",
        Builtin::MapRemove => "HashMap::remove",
        Builtin::MapClear => "HashMap::clear",
        Builtin::Map(Hashed::Hasher) => "HashMap::hasher",
        Builtin::Map(Hashed::Capacity) => "HashMap::capacity",
        Builtin::Map(Hashed::Rehash) => "HashMap::reserve",
        _ => return None,
    })
}

fn out_of_range<T>(loc: Loc) -> Checked<T> {
    refuse(
        loc,
        "this number does not fit the type that the verifier finds for it",
        "give it a suffix, as in `1_u64`",
    )
}
