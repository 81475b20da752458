//! Writes to the ghost fields of one node, and `fix!` and `assert_lc!`.

use super::Machine;
use crate::ir::Claim;
use crate::logic::{Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::{Nesting, claim, reworded};
use crate::lower::effects::Column;
use crate::lower::spec::{Env, Safety, Selection};
use crate::lower::values::Value;
use crate::types::spec::{Expr, GhostKind};
use crate::verdict::{Kind, Refusal};

impl<'p> Machine<'p> {
    /// For each node in turn, recomputes its defined fields if `recompute`, and asserts its clauses.
    pub(in crate::lower) fn repair(
        &mut self,
        nodes: &[Expr],
        except: &[String],
        recompute: bool,
        env: &Env<'p>,
    ) -> Lowering<()> {
        let selection = Selection { group: None, except: except.to_vec() };
        self.mending.has_fix |= recompute;
        for written in nodes {
            let value = self.safe_value(written, env)?;
            self.located(written.loc, |this| {
                let Some(node) = this.as_node(&value)? else { return Ok(()) };
                this.refuse_boxed(this.terms.scalar(node))?;
                let node = this.freeze(node);
                let (exists, text) = (this.terms.non_nil(node), this.sources.text(this.loc));
                this.name_node(node, |_| text.clone());
                this.when(exists, |this| {
                    this.require_live(node, &format!("`{text}`"));
                    if recompute {
                        this.recompute(node, &selection, &text)?;
                    }
                    let claims = this.condition_claims(node, &selection, Kind::LocalCondition)?;
                    let named =
                        |claim: &mut Claim| claim.message = claim.message.replace("{node}", &text);
                    let claims = claims.into_iter().map(|claim| reworded(claim, &named)).collect();
                    this.check(claims, true);
                    Ok(())
                })
            })?;
        }
        Ok(())
    }

    fn recompute(&mut self, node: Term, selection: &Selection, text: &str) -> Lowering<()> {
        let heap = self.heap_of(node);
        let adt = self.program.adt(heap.adt);
        let mut env =
            Env::new(&adt.scope, &heap.args).defining(&adt.scope, &heap.args, Value::Term(node));
        env.is_quiet = true;
        for (index, field) in adt.ghost_fields.iter().enumerate() {
            let Some(ghost) = &field.ghost else { continue };
            if let (GhostKind::Defined(definition), true) =
                (&ghost.kind, selection.includes(&field.name, &ghost.group))
            {
                let (value, safe) = self.with_safety(|this| this.spec(definition, &env))?;
                let message = format!(
                    "`{}` of `{text}` cannot be computed: it may read a node that is `nil` or dead",
                    field.name
                );
                let clause = Some(definition.loc);
                let is_safe =
                    Claim { clause, ..claim(Kind::LocalCondition, self.loc, safe, message) };
                self.check(vec![is_safe], false);
                self.write_ghost_field(node, index, &value)?;
            }
        }
        Ok(())
    }

    pub(in crate::lower) fn ghost_field_index(&self, node: Term, name: &str) -> Lowering<usize> {
        let adt = self.program.adt(self.heap_of(node).adt);
        adt.ghost_fields.iter().position(|field| field.name == name).ok_or_else(|| {
            let message = format!("`{}` has no ghost field `{name}`", adt.name);
            Refusal::annotation(self.loc, message, "ghost code writes only ghost fields")
        })
    }

    /// The maps of a ghost field with the entries that make it `value` at `node`.
    pub(super) fn ghost_entries(
        &mut self,
        node: Term,
        field: usize,
        value: &Value,
    ) -> Lowering<Vec<(Term, Term)>> {
        let name = &self.program.adt(self.heap_of(node).adt).ghost_fields[field].name;
        let env = Env::new(self.scope, &[]);
        let (storage, _) = self.with_safety(|this| this.node_field(node, name, &env))?;
        let pairs = self.assignments(&storage, value)?;
        Ok(pairs
            .into_iter()
            .map(|(entry, value)| (self.terms.node(entry).args[0], value))
            .collect())
    }

    /// An arena is a heap of its own: the ghost fields of its slots point only at its slots.
    pub(super) fn stays_at_home(&mut self, node: Term, map: Term, value: Term) -> Term {
        let var = self.as_variable(map).expect("a field is a variable");
        if !self.domain_of(var).same_home {
            return self.terms.bool(true);
        }
        let home = self.home(node);
        let at_home = |this: &mut Self, slot| {
            let (nil, other) = (this.terms.is_nil(slot), this.home(slot));
            let same = this.terms.eq(home, other);
            this.terms.or(nil, same)
        };
        match self.terms.sort(value) {
            Sort::Set(_) => self.for_all_in(value, at_home).1,
            _ => at_home(self, value),
        }
    }

    /// Writes a ghost field of a live node.
    pub(in crate::lower) fn write_ghost_field(
        &mut self,
        node: Term,
        field: usize,
        value: &Value,
    ) -> Lowering<()> {
        let value = value.map(&mut |term| self.freeze(term));
        let entries = self.ghost_entries(node, field, &value)?;
        self.effects.writes_tracked = true;
        self.write_columns(node, (&[Column::Ghost(field)], &[]), |this| {
            for (map, entry) in entries {
                let at_home = this.stays_at_home(node, map, entry);
                this.require(
                    Kind::Ownership,
                    at_home,
                    "this may point from one arena into another",
                );
                let changed = this.terms.store(map, node, entry);
                this.set(map, changed);
            }
            Ok(())
        })
    }
}
