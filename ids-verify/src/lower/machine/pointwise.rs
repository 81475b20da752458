//! `for n in SET { .. }`: one update of ghost maps, in which each node sees the state before it.

use std::collections::BTreeMap;

use super::Machine;
use crate::ir::{Claim, EventKind};
use crate::logic::{Scalar, Term};
use crate::lower::Lowering;
use crate::lower::builder::{Nesting, claim};
use crate::lower::effects::Column;
use crate::lower::spec::{Env, Safety, mistake};
use crate::lower::values::Value;
use crate::source::Loc;
use crate::types::spec::{Expr, ExprKind, For, Stmt, StmtKind};
use crate::verdict::Kind;

/// What the body does to one arbitrary node.
struct Update {
    node: Term,
    /// The new entry of each map.
    entries: BTreeMap<Term, Term>,
    /// The conditions of the writes.
    written: Vec<Term>,
    at_home: Vec<Term>,
    columns: Vec<Column>,
}

impl<'p> Machine<'p> {
    pub(in crate::lower) fn pointwise(&mut self, update: &For, env: &Env<'p>) -> Lowering<()> {
        if let Some(attribute) = update.attribute {
            return mistake(
                attribute,
                "a ghost `for` is one update, not a loop",
                "it needs no invariant and no measure",
            );
        }
        let set = self.safe_value(&update.set, env)?;
        let Some((class, set)) = self.located(update.set.loc, |this| this.as_nodes(&set))? else {
            return Ok(());
        };
        let (node, outcome) = self.under_binder(Scalar::Node(class), |this, node| {
            let (entries, written, at_home, columns) = Default::default();
            let (mut changes, mut inside) =
                (Update { node, entries, written, at_home, columns }, env.clone());
            let member = this.terms.select(set, node);
            let ((), safe) = this.with_safety(|this| {
                this.guarded(member, |this| {
                    this.spec_bind(&update.pattern, &Value::Term(node), &mut inside)?;
                    this.update_with(&update.body.stmts, member, &inside, &mut changes)
                })
            })?;
            Ok((changes, safe))
        });
        let (changes, safe) = outcome?;
        self.check_update(&changes, safe);
        self.note_writes(&self.heap(class), &changes.columns);
        self.effects.writes_tracked = true;
        let new = changes.entries.iter().map(|(&map, &entry)| {
            let whole = self.terms.map_of(node, entry);
            (map, self.freeze(whole))
        });
        new.collect::<Vec<_>>().into_iter().for_each(|(map, whole)| self.set(map, whole));
        self.event(EventKind::Write);
        Ok(())
    }

    fn check_update(&mut self, changes: &Update, safe: Term) {
        let node = changes.node;
        let written = self.terms.any(changes.written.iter().copied());
        let (live, modifiable) = (self.is_live(node), self.is_modifiable(node));
        let (live, modifiable) =
            (self.terms.implies(written, live), self.terms.implies(written, modifiable));
        let at_home = self.terms.all(changes.at_home.iter().copied());
        let [safe, live, modifiable, at_home] =
            [safe, live, modifiable, at_home].map(|each| self.terms.forall(node, each));
        let about = |kind, term, message| Claim {
            subject: Some(node),
            ..claim(kind, self.loc, term, message)
        };
        let claims = vec![
            about(Kind::Dereference, live, "this writes to `{node}`, which may be dead"),
            about(
                Kind::Dereference,
                safe,
                "for `{node}`, this may read a node that is `nil` or dead",
            ),
            self.modifies_claim(modifiable, node, "this writes to"),
            about(Kind::Ownership, at_home, "this may point from one arena into another"),
        ];
        self.check(claims, false);
    }

    /// Adds what these statements do to the node if `reached` holds.
    fn update_with(
        &mut self,
        stmts: &[Stmt],
        reached: Term,
        env: &Env<'p>,
        changes: &mut Update,
    ) -> Lowering<()> {
        let mut env = env.clone();
        for stmt in stmts {
            match &stmt.kind {
                StmtKind::Let(pattern, value) => {
                    self.spec_let(stmt.loc, pattern, value.as_ref(), &mut env)?
                }
                StmtKind::Expr { expr, .. } if !matches!(expr.kind, ExprKind::Macro(_)) => {
                    self.located(expr.loc, |this| this.update_by(expr, reached, &env, changes))?
                }
                StmtKind::Expr { .. } | StmtKind::Item => return not_pointwise(stmt.loc),
            }
        }
        Ok(())
    }

    fn update_by(
        &mut self,
        expr: &Expr,
        reached: Term,
        env: &Env<'p>,
        changes: &mut Update,
    ) -> Lowering<()> {
        match &expr.bare().kind {
            ExprKind::Block(block) => self.update_with(&block.stmts, reached, env, changes),
            ExprKind::If(choice) => {
                let mut inside = env.clone();
                let holds = self.spec_condition(&choice.condition, &mut inside)?;
                let fails = self.terms.not(holds);
                let (then, otherwise) =
                    (self.terms.and(reached, holds), self.terms.and(reached, fails));
                self.guarded(holds, |this| {
                    this.update_with(&choice.then.stmts, then, &inside, changes)
                })?;
                let Some(rest) = &choice.otherwise else { return Ok(()) };
                self.guarded(fails, |this| this.update_by(rest, otherwise, env, changes))
            }
            _ => {
                let Some((target, op, value)) = expr.assignment() else {
                    return not_pointwise(expr.loc);
                };
                let ExprKind::Field(base, name) = &target.bare().kind else {
                    return not_pointwise(target.loc);
                };
                if !matches!(self.spec(base, env)?, Value::Term(node) if node == changes.node) {
                    return not_pointwise(target.loc);
                }
                let mut value = self.spec(value, env)?;
                if let Some(op) = op {
                    let old = self.spec(target, env)?;
                    value = self.binary(op, &old, &value, env)?;
                }
                self.update_field(name, &value, reached, changes)
            }
        }
    }

    fn update_field(
        &mut self,
        name: &str,
        value: &Value,
        reached: Term,
        changes: &mut Update,
    ) -> Lowering<()> {
        let (node, heap) = (changes.node, self.heap_of(changes.node));
        if self.inverses(&heap)?.iter().any(|inverse| inverse.links.iter().any(|link| link == name))
        {
            return self.unsupported(
                format!("`{name}` has an inverse, which a `for` cannot keep up"),
                "write it one node at a time",
            );
        }
        let field = self.ghost_field_index(node, name)?;
        for (map, entry) in self.ghost_entries(node, field, value)? {
            let at_home = self.stays_at_home(node, map, entry);
            changes.at_home.push(self.terms.implies(reached, at_home));
            let earlier =
                changes.entries.get(&map).copied().unwrap_or_else(|| self.terms.select(map, node));
            changes.entries.insert(map, self.terms.ite(reached, entry, earlier));
        }
        changes.written.push(reached);
        changes.columns.push(Column::Ghost(field));
        Ok(())
    }
}

fn not_pointwise(at: Loc) -> Lowering<()> {
    let help = "its body holds `let`, `if`, and writes to ghost fields of its own variable";
    mistake(at, "a ghost `for` cannot do this", help)
}
