//! The functions of specifications: the built-in ones, constructors, and abbreviations.

use super::env::Past;
use super::expr::Polarity;
use super::{Env, Evaluator, Safety, Selection, boxed, mistake};
use crate::logic::Term;
use crate::lower::Lowering;
use crate::lower::builder::{Moment, Nesting};
use crate::lower::values::Value;
use crate::types::spec::{Call, Expr, ExprKind, MethodCall, Path};

const BROKEN_HELP: &str = "assert `broken().is_empty()`, `.is_subset(SET)`, `.is_disjoint(SET)` or `!broken().contains(x)`";

impl<'p> Evaluator<'p> {
    pub(super) fn spec_call(
        &mut self,
        call: &Call,
        env: &Env<'p>,
        polarity: Polarity,
    ) -> Lowering<Value> {
        let Some(function) = call.callee.bare().path() else {
            return mistake(
                call.callee.loc,
                "this cannot be called in a specification",
                "call a function by its name",
            );
        };
        let term = match (call.callee.plain_name(), &call.args[..]) {
            (Some("old"), [inner]) => {
                return self.in_the_past(inner, env, self.entry_of(env, "old")?, false, polarity);
            }
            (Some("before_loop"), [inner]) => match env.before_loop {
                Some(moment) => return self.in_the_past(inner, env, moment, true, polarity),
                None => {
                    return mistake(
                        self.loc,
                        "`before_loop` only has a meaning in a loop invariant",
                        "use `old`, or a ghost variable",
                    );
                }
            },
            (Some("fresh"), [nodes]) => {
                let entry = self.entry_of(env, "fresh")?;
                self.each_node(nodes, env, |this, node| Ok(this.is_fresh(node, entry, env)))?
            }
            (Some("freed"), [nodes]) => self.each_node(nodes, env, |this, node| {
                let live = this.is_live_at(env, node);
                Ok(this.terms.not(live))
            })?,
            (Some("live"), [nodes]) => {
                self.each_node(nodes, env, |this, node| Ok(this.is_live_at(env, node)))?
            }
            (Some("valid"), [subject]) => match self.with_safety(|this| this.spec(subject, env))? {
                // Reading a shape is safe exactly if it is well formed.
                (Value::Seq(_) | Value::Table(_), is_safe) => is_safe,
                (owner, is_safe) => {
                    self.safety.push(is_safe);
                    self.is_valid(&owner, env)?
                }
            },
            (Some("unchanged"), [subject, options @ ..]) => {
                self.unchanged(subject, options, env)?
            }
            (Some("lc"), [nodes, options @ ..]) => {
                let selection = selection_of(options, true)?;
                let nodes = self.part(nodes, env)?;
                match boxed::local_condition(self, &nodes, !options.is_empty())? {
                    Some(holds) => holds,
                    None => self.each_node_of(&nodes, |this, node| {
                        this.local_condition(node, &selection, env)
                    })?,
                }
            }
            (Some("broken"), _) => {
                return mistake(
                    self.loc,
                    "the broken set may only be bounded from above",
                    BROKEN_HELP,
                );
            }
            (Some(name @ ("min" | "max")), [left, right]) => {
                let (left, right) = (self.spec(left, env)?, self.spec(right, env)?);
                return self.extreme(name, &left, &right);
            }
            _ if let Some(shape) = super::shapes::shape_call(self, call, env)? => return Ok(shape),
            _ if let Some(place) = super::cursors::cursor_call(self, call, env)? => {
                return Ok(place);
            }
            _ => return self.declared_call(function, call, env, polarity),
        };
        Ok(Value::Term(term))
    }

    fn entry_of(&self, env: &Env, what: &str) -> Lowering<Moment> {
        env.entry.ok_or_else(|| {
            let message = format!("`{what}` has no meaning here, where nothing has happened yet");
            crate::verdict::Refusal::annotation(
                self.loc,
                message,
                "use it in `ensures`, loop invariants and ghost code",
            )
        })
    }

    fn in_the_past(
        &mut self,
        expr: &Expr,
        env: &Env<'p>,
        moment: Moment,
        has_locals: bool,
        polarity: Polarity,
    ) -> Lowering<Value> {
        let mut past = env.clone();
        past.at = Some(Past { moment, has_locals });
        let parts = self.parts.take();
        let value = self.spec_as(expr, &past, polarity);
        self.parts = parts;
        value
    }

    fn is_fresh(&mut self, node: Term, entry: Moment, env: &Env) -> Term {
        if self.program.is_heap_node(&self.heap_of(node).ty) {
            return self.is_born_after(node, entry.tick);
        }
        let mut then = env.clone();
        then.at = Some(Past { moment: entry, has_locals: false });
        let (home, was_live) = (self.home(node), self.is_live_at(&then, node));
        let (new_home, was_dead) = (self.is_born_after(home, entry.tick), self.terms.not(was_live));
        let (is_new, live) = (self.terms.or(new_home, was_dead), self.is_live_at(env, node));
        self.terms.and(is_new, live)
    }

    /// Whether `holds` is true of each node of a set, or of one node unless it is `nil`.
    fn each_node(
        &mut self,
        nodes: &Expr,
        env: &Env<'p>,
        holds: impl FnOnce(&mut Self, Term) -> Lowering<Term>,
    ) -> Lowering<Term> {
        let nodes = self.part(nodes, env)?;
        self.each_node_of(&nodes, holds)
    }

    fn each_node_of(
        &mut self,
        nodes: &Value,
        holds: impl FnOnce(&mut Self, Term) -> Lowering<Term>,
    ) -> Lowering<Term> {
        if let Some(link) = self.as_link(nodes) {
            let Value::Term(node) = link else { return Ok(self.terms.bool(true)) };
            self.refuse_boxed(self.terms.scalar(node))?;
            let (exists, holds) = (self.terms.non_nil(node), holds(self, node)?);
            return Ok(self.terms.implies(exists, holds));
        }
        let Some((_, set)) = self.as_nodes(nodes)? else { return Ok(self.terms.bool(true)) };
        let mut outcome = Ok(());
        let (_, all) = self.for_all_in(set, |this, node| {
            holds(this, node).unwrap_or_else(|refusal| {
                outcome = Err(refusal);
                this.terms.bool(false)
            })
        });
        outcome.map(|()| all)
    }

    /// Each field of an owner, a node or the nodes of a set is as on entry.
    fn unchanged(&mut self, subject: &Expr, options: &[Expr], env: &Env<'p>) -> Lowering<Term> {
        let except = selection_of(options, false)?.except;
        let mut past = env.clone();
        past.at = Some(Past { moment: self.entry_of(env, "unchanged")?, has_locals: false });
        let compare = |this: &mut Self, adt, now: &Value, then: &Value| {
            let adt = this.program.adt(adt);
            let fields = adt.fields().chain(&adt.ghost_fields);
            if let Some(unknown) =
                except.iter().find(|name| !fields.clone().any(|field| field.name == **name))
            {
                return Err(super::fields::no_such_field(this.loc, adt, unknown));
            }
            let (same, safe) = this.with_safety(|this| {
                let mut same = vec![this.same_variant(now, env, then, &past)?];
                for field in fields.filter(|field| !except.contains(&field.name)) {
                    let (now, then) = (
                        this.read_field(now, &field.name, env)?,
                        this.read_field(then, &field.name, &past)?,
                    );
                    same.push(this.same(&now, &then)?);
                }
                Ok(this.terms.all(same))
            })?;
            Ok(this.terms.and(safe, same))
        };
        match self.spec(subject, env)? {
            Value::Data(data) if self.as_link(&Value::Data(data.clone())).is_none() => {
                let then = self.spec(subject, &past)?;
                compare(self, data.adt, &Value::Data(data), &then)
            }
            _ => self.each_node(subject, env, |this, node| {
                compare(this, this.heap_of(node).adt, &Value::Term(node), &Value::Term(node))
            }),
        }
    }

    fn same_variant(&mut self, now: &Value, env: &Env, then: &Value, past: &Env) -> Lowering<Term> {
        let mut tag = |value: &Value, env| match value {
            Value::Data(data) => Ok(data.tag),
            Value::Term(node) => self.load(*node, env).map(|data| data.tag),
            other => self.type_error("a node or an owner", other),
        };
        let (now, then) = (tag(now, env)?, tag(then, past)?);
        Ok(self.terms.eq(now, then))
    }

    /// A tuple variant, a tuple struct, or a `spec!` abbreviation.
    fn declared_call(
        &mut self,
        path: &Path,
        call: &Call,
        env: &Env<'p>,
        polarity: Polarity,
    ) -> Lowering<Value> {
        let args = call.args.iter().map(|arg| self.part(arg, env)).collect::<Lowering<Vec<_>>>()?;
        if let Some((adt, variant)) = path.variant(self.program, env.scope) {
            return self.data_literal(adt, variant, args);
        }
        let Some(index) = path.spec_fn(self.program, env.scope) else {
            let help = match path.ghost_function(self.program, env.scope) {
                Some(_) => {
                    "call a ghost function in a statement of its own, or as the value of a `let`"
                }
                None => {
                    "real functions cannot be called here: declare an abbreviation with `spec!`"
                }
            };
            return mistake(
                path.loc,
                format!(
                    "no function `{}` of these arguments is known to specifications",
                    self.sources.text(path.loc)
                ),
                help,
            );
        };
        let function = &self.program.spec_fns[index];
        let Some(body) = &function.body else { return self.uninterpreted(function, &args) };
        let signature = function.signature.as_ref().map_err(Clone::clone)?;
        let generics = self.infer_generics(&function.scope, &signature.params, &args)?;
        let mut inside = env.inside(&function.scope, &generics);
        for (param, arg) in signature.params.iter().zip(&args) {
            let arg = self.as_declared(&param.ty.substitute(&generics), arg)?;
            inside = inside.with(param.name.as_deref().unwrap_or("_"), arg);
        }
        let value = self.expand(function.loc, |this| this.spec_block(body, &inside, polarity))?;
        self.as_declared(&signature.result.substitute(&generics), &value)
    }

    /// `!operand`, if that is `!broken().contains(x)`.
    pub(super) fn negated_broken(
        &mut self,
        operand: &Expr,
        env: &Env<'p>,
        polarity: Polarity,
    ) -> Lowering<Option<Term>> {
        let (ExprKind::MethodCall(call), Polarity::Positive) = (&operand.bare().kind, polarity)
        else {
            return Ok(None);
        };
        let (Some(selection), true, Some(node)) =
            (broken_of(&call.receiver)?, call.method == "contains", call.args.first())
        else {
            return Ok(None);
        };
        let node = self.spec(node, env)?;
        let single = self.singleton(&node)?;
        self.bound_broken(&selection, &single, false, env).map(Some)
    }

    /// The other upper bounds on the broken set.
    pub(super) fn broken_method(
        &mut self,
        call: &MethodCall,
        env: &Env<'p>,
        polarity: Polarity,
    ) -> Lowering<Option<Term>> {
        let Some(selection) = broken_of(&call.receiver)? else { return Ok(None) };
        let (set, is_inside) =
            match (call.method.as_str(), &self.spec_all(&call.args, env)?[..], polarity) {
                ("is_empty", [], Polarity::Positive) => (Value::Empty, true),
                ("is_subset", [set], Polarity::Positive) => (set.clone(), true),
                ("is_disjoint", [set], Polarity::Positive) => (set.clone(), false),
                _ => {
                    return mistake(
                        self.loc,
                        "the broken set may only be bounded from above",
                        BROKEN_HELP,
                    );
                }
            };
        self.bound_broken(&selection, &set, is_inside, env).map(Some)
    }
}

/// The groups that an expression `broken(..)` speaks of.
fn broken_of(expr: &Expr) -> Lowering<Option<Selection>> {
    match &expr.bare().kind {
        ExprKind::Call(call) if call.callee.plain_name() == Some("broken") => {
            match selection_of(&call.args, true)? {
                selection if selection.except.is_empty() => Ok(Some(selection)),
                _ => mistake(
                    expr.bare().loc,
                    "`broken` takes no `except`",
                    "name a group, or nothing",
                ),
            }
        }
        _ => Ok(None),
    }
}

/// Reads the arguments `group` and `except = [name, ..]`.
fn selection_of(options: &[Expr], has_groups: bool) -> Lowering<Selection> {
    let mut selection = Selection::default();
    for option in options {
        match &option.kind {
            ExprKind::Assign(left, right)
                if left.plain_name() == Some("except")
                    && let ExprKind::Array(names) = &right.kind
                    && let Some(paths) =
                        names.iter().map(Expr::path).collect::<Option<Vec<_>>>() =>
            {
                selection.except.extend(paths.iter().map(|path| path.last().to_owned()));
            }
            _ if has_groups && selection.group.is_none() && option.plain_name().is_some() => {
                selection.group = option.plain_name().map(str::to_owned)
            }
            _ => {
                return mistake(
                    option.loc,
                    "this argument is not understood",
                    "write a group's name, or `except = [name, ..]`",
                );
            }
        }
    }
    Ok(selection)
}
