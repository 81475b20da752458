//! Local conditions, and bounds on the broken set.
//!
//! A node is broken exactly when it is live and one of its clauses is false. That is the paper's
//! broken set with every possible removal made. "No node outside `S` is broken" is therefore a
//! claim about one arbitrary node, which is the premise of the paper's Mutation rule, proved for
//! all the writes since the last such claim at once.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::{Env, Evaluator, Safety};
use crate::ir::{Claim, Hint};
use crate::logic::{ClassId, Op, Scalar, Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::{Moment, Nesting, claim, reworded};
use crate::lower::values::Value;
use crate::types::spec::{Expr, GhostKind};
use crate::verdict::{Kind, Refusal};

/// One clause of a local condition, about one node, in the present.
#[derive(Clone)]
pub struct Condition {
    pub name: String,
    group: Option<String>,
    pub claim: Claim,
}

/// One broken set: that of a node type's clauses in one group.
pub type Group = (ClassId, Option<String>);

/// Some of a node's clauses.
#[derive(Clone, Default)]
pub struct Selection {
    pub group: Option<String>,
    /// Names of clauses or of groups.
    pub except: Vec<String>,
}

/// A bound on a broken set that a specification states.
#[derive(Clone)]
pub struct Bound {
    pub group: Group,
    pub claim: Claim,
    /// The nodes that it allows to be broken, if they are listed one by one.
    pub allowed: Option<Vec<Term>>,
}

impl Selection {
    pub fn includes(&self, name: &str, group: &Option<String>) -> bool {
        let excepted =
            self.except.iter().any(|other| other == name || Some(other) == group.as_ref());
        !excepted && (self.group.is_none() || self.group == *group)
    }
}

impl<'p> Evaluator<'p> {
    pub(super) fn conditions(&mut self, node: Term) -> Lowering<Rc<[Condition]>> {
        let heap = self.heap_of(node);
        let key = (heap.class, node, self.level());
        if let Some(known) = self.conditions.get(&key) {
            return Ok(known.clone());
        }
        let adt = self.program.adt(heap.adt);
        let mut env =
            Env::new(&adt.scope, &heap.args).defining(&adt.scope, &heap.args, Value::Term(node));
        env.is_quiet = true;
        let conditions: Rc<[Condition]> = self.expand(adt.loc, |this| {
            let mut all = Vec::new();
            let mut add = |name: String, group: Option<&String>, claim: Claim| {
                all.push(Condition { name, group: group.cloned(), claim });
            };
            for clause in &adt.lc {
                let claim = this.clause_claim(Kind::Broken, "", &clause.expr, &env)?;
                add(clause.name.clone(), clause.group.as_ref(), claim);
            }
            for field in &adt.ghost_fields {
                let Some(ghost) = &field.ghost else { continue };
                let claim = this.located(field.loc, |this| match &ghost.kind {
                    GhostKind::Plain => Ok(None),
                    GhostKind::Defined(definition) => {
                        this.definition_claim(node, &field.name, definition, &env).map(Some)
                    }
                    GhostKind::Inverse(links) => {
                        this.inverse_claim(node, &field.name, links).map(Some)
                    }
                })?;
                claim
                    .into_iter()
                    .for_each(|claim| add(field.name.clone(), ghost.group.as_ref(), claim));
            }
            Ok(all.into())
        })?;
        self.conditions.insert(key, conditions.clone());
        Ok(conditions)
    }

    fn definition_claim(
        &mut self,
        node: Term,
        name: &str,
        definition: &Expr,
        env: &Env<'p>,
    ) -> Lowering<Claim> {
        let ((stored, defined), safe) = self.with_safety(|this| {
            Ok((this.node_field(node, name, env)?, this.spec(definition, env)?))
        })?;
        let loc = definition.loc;
        let same = self.located(loc, |this| this.same(&stored, &defined))?;
        let parts = vec![
            (format!("self.{name}"), self.shown(&stored)),
            (self.sources.text(loc), self.shown(&defined)),
        ];
        let holds = self.terms.and(safe, same);
        let help = "its definition reads a node that is `nil` or dead: mend that link first";
        let readable =
            Claim { hint: Some(Hint::Help(help.to_owned())), ..claim(Kind::Broken, loc, safe, "") };
        Ok(Claim {
            clause: Some(loc),
            cases: vec![readable],
            parts,
            hint: Some(Hint::Fix),
            ..claim(Kind::Broken, loc, holds, "")
        })
    }

    /// Each link's target points back, and the inverse points here.
    fn inverse_claim(&mut self, node: Term, name: &str, links: &[String]) -> Lowering<Claim> {
        let inverse = self.link_of(node, name)?;
        let mut parts = vec![(format!("self.{name}"), crate::ir::Shown::Term(inverse))];
        let (mut forward, mut backward) = (Vec::new(), Vec::new());
        for link in &super::arrays::each_link(self, &self.heap_of(node), links) {
            let target = self.link_of(node, link)?;
            let (back, there) = (self.link_of(target, name)?, self.link_of(inverse, link)?);
            let returns = self.terms.eq(back, node);
            forward.push(self.nil_or_live_with(target, returns));
            backward.push(self.terms.eq(there, node));
            let shown = [
                (format!("self.{link}"), target),
                (format!("self.{link}.{name}"), back),
                (format!("self.{name}.{link}"), there),
            ];
            parts.extend(shown.map(|(text, term)| (text, crate::ir::Shown::Term(term))));
        }
        let points_here = self.terms.any(backward);
        forward.push(self.nil_or_live_with(inverse, points_here));
        let holds = self.terms.all(forward);
        Ok(Claim { clause: Some(self.loc), parts, ..claim(Kind::Broken, self.loc, holds, "") })
    }

    fn nil_or_live_with(&mut self, node: Term, holds: Term) -> Term {
        let (nil, live) = (self.terms.is_nil(node), self.is_live(node));
        let both = self.terms.and(live, holds);
        self.terms.or(nil, both)
    }

    /// One claim for each selected clause of a live node. They blame the construct being lowered.
    pub(in crate::lower) fn condition_claims(
        &mut self,
        node: Term,
        selection: &Selection,
        kind: Kind,
    ) -> Lowering<Vec<Claim>> {
        let conditions = self.conditions(node)?;
        let is_known = |name: &String, group_only: bool| {
            conditions
                .iter()
                .any(|each| each.group.as_ref() == Some(name) || !group_only && each.name == *name)
        };
        let unknown = selection.except.iter().find(|name| !is_known(name, false));
        if let Some(unknown) =
            unknown.or(selection.group.as_ref().filter(|group| !is_known(group, true)))
        {
            let names: Vec<String> =
                conditions.iter().map(|each| format!("`{}`", each.name)).collect();
            let message = format!("this node type has no clause or group `{unknown}`");
            return Err(Refusal::annotation(
                self.loc,
                message,
                format!("its clauses are {}", names.join(", ")),
            ));
        }
        let selected = conditions.iter().filter(|each| selection.includes(&each.name, &each.group));
        Ok(selected.map(|each| self.claim_of(each, node, kind)).collect())
    }

    fn claim_of(&self, condition: &Condition, node: Term, kind: Kind) -> Claim {
        let message = format!("`{}` may not hold for `{{node}}`", condition.name);
        reworded(condition.claim.clone(), &|claim| {
            (claim.kind, claim.loc, claim.subject) = (kind, self.loc, Some(node));
            claim.message.clone_from(&message);
            claim.hint.take_if(|hint| kind != Kind::Broken && matches!(hint, Hint::Fix));
        })
    }

    /// `lc(node, ..)` of a node that is not `nil`, at the moment that `env` reads at.
    pub(in crate::lower) fn local_condition(
        &mut self,
        node: Term,
        selection: &Selection,
        env: &Env,
    ) -> Lowering<Term> {
        // The condition is built for a bound variable and moved to that moment first, so that
        // `node` itself keeps its present meaning.
        let (stand_in, holds) = self.under_binder(self.terms.scalar(node), |this, node| {
            let clauses = this.condition_claims(node, selection, Kind::Broken)?;
            let live = this.is_live(node);
            Ok(this.terms.all(clauses.iter().map(|clause| clause.term).chain([live])))
        });
        let holds = self.timed(env, holds?);
        Ok(self.replace(holds, stand_in, node, &mut Default::default()))
    }

    /// Puts `value` in the place of a bound variable. No binder inside has one of its variables.
    fn replace(
        &mut self,
        term: Term,
        bound: Term,
        value: Term,
        known: &mut rustc_hash::FxHashMap<Term, Term>,
    ) -> Term {
        if term <= bound {
            return if term == bound { value } else { term };
        }
        if let Some(&done) = known.get(&term) {
            return done;
        }
        let args = self.terms.node(term).args.clone();
        if matches!(self.terms.node(term).op, Op::Lambda | Op::Forall | Op::EveryNode)
            && args[0] == bound
        {
            return term;
        }
        let args: Vec<Term> =
            args.iter().map(|&arg| self.replace(arg, bound, value, known)).collect();
        let done = self.terms.rebuild(term, &args);
        known.insert(term, done);
        done
    }

    /// The broken sets of these node types.
    pub(in crate::lower) fn groups_of(&mut self, classes: &[ClassId]) -> Lowering<Vec<Group>> {
        let mut groups = BTreeSet::new();
        for &class in classes {
            let conditions = self.under_binder(Scalar::Node(class), Self::conditions).1?;
            groups.extend(conditions.iter().map(|each| (class, each.group.clone())));
        }
        Ok(groups.into_iter().collect())
    }

    /// The broken sets of all node types so far.
    pub(in crate::lower) fn all_groups(&mut self) -> Lowering<Vec<Group>> {
        let classes = self.all_classes();
        self.groups_of(&classes)
    }

    /// Whether a node is not broken in a group, and the claims that it is made of.
    pub(in crate::lower) fn unbroken(
        &mut self,
        node: Term,
        group: &Group,
    ) -> Lowering<(Term, Vec<Claim>)> {
        let conditions = self.conditions(node)?;
        let own = conditions.iter().filter(|each| each.group == group.1);
        let cases: Vec<Claim> = own.map(|each| self.claim_of(each, node, Kind::Broken)).collect();
        let (live, holds) =
            (self.is_live(node), self.terms.all(cases.iter().map(|case| case.term)));
        Ok((self.terms.implies(live, holds), cases))
    }

    /// The claim that no node for which `covered` holds is broken in a group.
    pub(in crate::lower) fn none_broken(
        &mut self,
        group: &Group,
        covered: impl FnOnce(&mut Self, Term) -> Lowering<Term>,
    ) -> Lowering<Claim> {
        let (node, built) = self.under_binder(Scalar::Node(group.0), |this, node| {
            Ok((covered(this, node)?, this.unbroken(node, group)?, this.neighbours(node)?))
        });
        let (covered, (unbroken, cases), neighbours) = built?;
        let body = self.terms.implies(covered, unbroken);
        let all = self.terms.every_node(node, body, &neighbours);
        Ok(Claim {
            subject: Some(node),
            cases,
            ..claim(Kind::Broken, self.loc, all, "`{node}` may be broken")
        })
    }

    pub(in crate::lower) fn nothing_broken(&mut self, group: &Group) -> Lowering<Claim> {
        self.none_broken(group, |this, _| Ok(this.terms.bool(true)))
    }

    pub(in crate::lower) fn assume_nothing_broken(&mut self) -> Lowering<()> {
        for group in self.all_groups()? {
            let claim = self.nothing_broken(&group)?;
            self.assume(claim.term);
        }
        Ok(())
    }

    /// The claims that a broken set is no larger than at an earlier moment, when it was within
    /// `allowed` if that is known.
    pub(in crate::lower) fn no_more_broken(
        &mut self,
        group: &Group,
        then: Moment,
        allowed: Option<&[Term]>,
    ) -> Lowering<Vec<Claim>> {
        let was_unbroken = |this: &mut Self, node| {
            let (unbroken, _) = this.unbroken(node, group)?;
            let was_unbroken = this.at(then, unbroken);
            let is_new = match this.program.is_heap_node(&this.heap_of(node).ty) {
                true => this.terms.bool(false),
                false => {
                    let home = this.home(node);
                    this.is_born_after(home, then.tick)
                }
            };
            Ok(this.terms.or(is_new, was_unbroken))
        };
        let Some(allowed) = allowed else {
            return Ok(vec![self.none_broken(group, was_unbroken)?]);
        };
        let allowed: Vec<Term> = allowed.iter().map(|&node| self.at(then, node)).collect();
        let mut claims = vec![self.none_broken(group, |this, node| {
            let others: Vec<Term> =
                allowed.iter().map(|&other| this.terms.ne(node, other)).collect();
            Ok(this.terms.all(others))
        })?];
        for node in allowed {
            let (stand_in, before) = self.under_binder(Scalar::Node(group.0), was_unbroken);
            let before = self.replace(before?, stand_in, node, &mut Default::default());
            let (now, cases) = self.unbroken(node, group)?;
            let kept = self.terms.implies(before, now);
            claims.push(Claim {
                subject: Some(node),
                cases,
                ..claim(Kind::Broken, self.loc, kept, "`{node}` may be broken")
            });
        }
        Ok(claims)
    }

    /// `broken(..).is_subset(set)` if `is_inside`, and otherwise `broken(..).is_disjoint(set)`.
    pub(super) fn bound_broken(
        &mut self,
        selection: &Selection,
        set: &Value,
        is_inside: bool,
        env: &Env,
    ) -> Lowering<Term> {
        if env.is_definition || env.is_in_the_past() || self.level() > 0 {
            let help = "bound it in a contract, a loop invariant or a `check!`, outside `old` and closures";
            return Err(Refusal::annotation(self.loc, "`broken` has no meaning here", help));
        }
        let set = self.as_nodes(set)?;
        let classes = set.map_or_else(
            || self.callee_classes.clone().unwrap_or_else(|| self.all_classes()),
            |(class, _)| vec![class],
        );
        let mut groups = self.groups_of(&classes)?;
        groups.retain(|(_, group)| selection.group.is_none() || *group == selection.group);
        if let (Some(name), true) = (&selection.group, groups.is_empty()) {
            let help = "a clause joins a group by `#[lc(group::name: E)]`";
            return Err(Refusal::annotation(
                self.loc,
                format!("no node type here has a group `{name}`"),
                help,
            ));
        }
        let mut all = Vec::new();
        for group in groups {
            let set = set
                .map_or_else(|| self.terms.zero(Sort::Set(Scalar::Node(group.0))), |(_, set)| set);
            let claim = self.none_broken(&group, |this, node| {
                let member = this.terms.select(set, node);
                Ok(if is_inside { this.terms.not(member) } else { member })
            })?;
            all.push(claim.term);
            let allowed = self.listed(set).filter(|_| is_inside);
            self.bounds.push(Bound { group, claim, allowed });
        }
        Ok(self.terms.all(all))
    }

    /// The elements of a set that is written as a list of them.
    fn listed(&self, set: Term) -> Option<Vec<Term>> {
        let node = self.terms.node(set);
        match node.op {
            Op::Empty | Op::Single => Some(node.args.to_vec()),
            Op::Union => Some([self.listed(node.args[0])?, self.listed(node.args[1])?].concat()),
            _ => None,
        }
    }

    /// The nodes that the fields of a node point at.
    pub(super) fn neighbours(&mut self, node: Term) -> Lowering<Vec<Term>> {
        Ok(self.named_neighbours(node)?.into_iter().map(|(_, target)| target).collect())
    }

    pub(in crate::lower) fn named_neighbours(
        &mut self,
        node: Term,
    ) -> Lowering<Vec<(String, Term)>> {
        let fields = self.single_fields(node)?.into_iter();
        let mut pending: Vec<(String, Value)> = fields.map(|(name, _, it)| (name, it)).collect();
        let mut found = Vec::new();
        while let Some((name, value)) = pending.pop() {
            match (self.as_link(&value), value) {
                (Some(Value::Term(target)), _) => found.push((name, target)),
                (_, Value::Tuple(parts)) => pending.extend(
                    parts.into_iter().enumerate().map(|(at, part)| (format!("{name}.{at}"), part)),
                ),
                (_, Value::Data(data)) => {
                    let is_whole = data.adt == self.heap_of(node).adt;
                    for (variant, fields) in
                        self.program.adt(data.adt).variants.iter().zip(data.variants)
                    {
                        let fields = variant.fields.iter().zip(fields.unwrap_or_default());
                        let path = |field: &str| {
                            if is_whole { field.to_owned() } else { format!("{name}.{field}") }
                        };
                        pending.extend(fields.map(|(field, value)| (path(&field.name), value)));
                    }
                }
                _ => {}
            }
        }
        found.reverse();
        Ok(found)
    }
}
