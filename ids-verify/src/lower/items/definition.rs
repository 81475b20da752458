//! What is proved once of a node type or an owner type.

use super::ItemLowerer;
use crate::ir::{Claim, EventKind, Stmt};
use crate::logic::{ClassId, Scalar, Term};
use crate::lower::boundary::ClosureProof;
use crate::lower::builder::{Nesting, claim, reworded};
use crate::lower::contracts::Outside;
use crate::lower::effects::Column;
use crate::lower::faults::containing_faults;
use crate::lower::memory::Life;
use crate::lower::spec::{Env, Nodes, Safety, Selection};
use crate::lower::values::Value;
use crate::lower::{Context, Lowered, Lowering};
use crate::types::spec::GhostKind;
use crate::types::{AdtId, Ty};
use crate::verdict::{Kind, Refusal};

/// A node that a write to `self` may break: the target of a link, or `self` for `None`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidate {
    pub link: Option<String>,
    /// Whether the link is read before the write.
    pub old: bool,
}

/// A node type's local condition can be met, and its declared impact sets are large enough.
/// An owner's invariant can be met, and depends on no node that it does not own.
pub fn lower_type(context: Context, id: AdtId) -> Lowered {
    with_type(context, id, |this, ty| {
        if this.program.is_owner(ty) { this.owner_type(ty) } else { this.node_type(ty) }
    })
}

/// What is wrong with each annotation of a type, taken alone. [`lower_type`] stops at the first.
pub fn clause_errors(context: Context, id: AdtId) -> Vec<Refusal> {
    let adt = context.program.adt(id);
    let clauses = adt.lc.iter().chain(&adt.invariants).map(|clause| (&clause.expr, true));
    let ghosts = adt.ghost_fields.iter().filter_map(|field| match &field.ghost.as_ref()?.kind {
        GhostKind::Defined(definition) => Some(definition),
        _ => None,
    });
    let errors = clauses.chain(ghosts.chain(&adt.owns).map(|it| (it, false))).filter_map(
        |(expr, is_clause)| {
            let evaluate = |this: &mut ItemLowerer, ty: &Ty| {
                let (adt, args) =
                    (this.program.adt(id), ty.children().into_iter().cloned().collect::<Vec<_>>());
                let subject = if this.program.is_node(ty) && !this.program.is_boxed_node(ty) {
                    let class = this.class_of(ty)?;
                    Value::Term(this.some_live_node(class, "self"))
                } else {
                    let storage = this.arbitrary(ty, "self", true)?;
                    this.view(ty, &storage)?
                };
                let env = Env::new(&adt.scope, &args).defining(&adt.scope, &args, subject);
                match is_clause {
                    true => this.holds_clause(expr, &env).map(drop),
                    false => this.with_safety(|this| this.spec(expr, &env)).map(drop),
                }
            };
            containing_faults(adt.loc, || with_type(context, id, evaluate)).procedure.err()
        },
    );
    errors.collect()
}

/// The terms that an impact set of this node type is chosen from, for each field. `live` stands
/// for freeing.
pub fn impact_candidates(context: Context, id: AdtId) -> Lowering<Vec<(String, Vec<Candidate>)>> {
    let mut found = Vec::new();
    let lowered = with_type(context, id, |this, ty| {
        let class = this.class_of(ty)?;
        let links =
            this.under_binder(Scalar::Node(class), |this, node| this.named_neighbours(node)).1?;
        for (field, _) in this.impact_fields(class) {
            let mut candidates = vec![Candidate { link: None, old: false }];
            candidates.extend(links.iter().map(|(link, _)| Candidate {
                link: Some(link.clone()),
                old: crate::types::split_link(link).0 == field,
            }));
            found.push((field, candidates));
        }
        Ok(())
    });
    lowered.procedure.map(|_| found)
}

/// The claim that a write to `field` breaks no nodes but these.
pub fn lower_impact(context: Context, id: AdtId, field: &str, set: &[Candidate]) -> Lowered {
    with_type(context, id, |this, ty| {
        let class = this.class_of(ty)?;
        this.havoc_heaps();
        let columns = this
            .impact_fields(class)
            .into_iter()
            .find(|(name, _)| name == field)
            .map(|(_, columns)| columns);
        this.impact(class, field, &columns.unwrap_or_default(), |this, node, env| {
            let links = this.named_neighbours(node)?;
            let each = set.iter().flat_map(|candidate| match &candidate.link {
                None => vec![(node, false)],
                Some(link) => links
                    .iter()
                    .filter(|(name, _)| name == link)
                    .map(|&(_, to)| (to, candidate.old))
                    .collect(),
            });
            let before = env.entry.expect("the write has happened");
            Ok(each
                .map(|(target, old)| if old { this.at(before, target) } else { target })
                .collect())
        })
    })
}

/// The claim that an owner is closed, by one way of induction.
pub fn lower_closure(context: Context, id: AdtId, proof: &ClosureProof) -> Lowered {
    with_type(context, id, |this, ty| this.closure(ty, proof))
}

fn with_type<'p>(
    context: Context<'p>,
    id: AdtId,
    lower: impl FnOnce(&mut ItemLowerer<'p>, &Ty) -> Lowering<()>,
) -> Lowered {
    let adt = context.program.adt(id);
    let mut lowerer = ItemLowerer::new(context, &adt.scope, adt.loc, Outside::new());
    let ty = Ty::Adt(id, (0..adt.scope.generics.len() as u32).map(Ty::Param).collect());
    let outcome = lower(&mut lowerer, &ty);
    lowerer.finish(outcome, None)
}

impl<'p> ItemLowerer<'p> {
    fn node_type(&mut self, ty: &Ty) -> Lowering<()> {
        if self.program.is_boxed_node(ty) {
            return self.storage_for(ty, "self").map(drop);
        }
        let class = self.class_of(ty)?;
        let adt = self.program.adt(self.heap(class).adt);
        self.inverses(&self.heap(class))?;
        self.havoc_heaps();
        let fields = adt.fields().chain(&adt.ghost_fields);
        for (field, declared) in fields.filter_map(|field| Some((field, field.impact.as_ref()?))) {
            let columns = self
                .impact_fields(class)
                .into_iter()
                .find(|(name, _)| *name == field.name)
                .map(|(_, columns)| columns);
            let (chosen, loc) = (self.nondet_choice(), declared.loc);
            self.when(chosen, |this| {
                this.located(loc, |this| {
                    this.impact(class, &field.name, &columns.unwrap_or_default(), |this, _, env| {
                        let mut nodes = Vec::new();
                        for term in &declared.terms {
                            let (value, _) = this.with_safety(|this| this.spec(term, env))?;
                            nodes.extend(this.located(term.loc, |this| this.as_node(&value))?);
                        }
                        Ok(nodes)
                    })
                })?;
                this.end_path();
                Ok(())
            })?;
        }
        self.some_live_node(class, "self");
        self.assume_nothing_broken()?;
        let message = format!("no node satisfies the local condition of `{}`", adt.name);
        self.emit(Stmt::Reachable { loc: adt.loc, message });
        Ok(())
    }

    fn some_live_node(&mut self, class: ClassId, name: &str) -> Term {
        let node = self.variable(name, crate::logic::Sort::node(class), Default::default());
        self.havoc(node);
        let live = self.is_live(node);
        self.assume(live);
        self.name_node(node, |_| name.to_owned());
        self.view.arguments.push((name.to_owned(), crate::ir::Shown::Term(node)));
        node
    }

    /// The tracked fields of a node type, each with its columns. Freeing has none.
    fn impact_fields(&self, class: ClassId) -> Vec<(String, Vec<Column>)> {
        let heap = self.heap(class);
        let adt = self.program.adt(heap.adt);
        let mut fields: Vec<(String, Vec<Column>)> = Vec::new();
        for column in heap.columns(adt) {
            let name = match column {
                Column::Tag => "variant",
                Column::Real { variant, field } => &adt.variants[variant].fields[field].name,
                Column::Ghost(index) => &adt.ghost_fields[index].name,
            };
            match fields.iter_mut().find(|(known, _)| known == name) {
                Some((_, columns)) => columns.push(column),
                None => fields.push((name.to_owned(), vec![column])),
            }
        }
        fields.extend(
            matches!(heap.life, Life::Pointers(_)).then(|| ("live".to_owned(), Vec::new())),
        );
        fields
    }

    /// The premise of the paper's Mutation rule: a write of any value to these columns of `self`,
    /// or freeing it if there are none, breaks only the nodes that `impacted` gives.
    fn impact(
        &mut self,
        class: ClassId,
        field: &str,
        columns: &[Column],
        impacted: impl FnOnce(&mut Self, Term, &Env<'p>) -> Lowering<Vec<Term>>,
    ) -> Lowering<()> {
        let (heap, node) = (self.heap(class), self.some_live_node(class, "self"));
        let mut others = Vec::new();
        for class in self.all_classes() {
            let other = self.variable("other", crate::logic::Sort::node(class), Default::default());
            self.havoc(other);
            self.name_node(other, |_| "other".to_owned());
            let env = Env::new(self.scope, &[]);
            others.push((other, self.local_condition(other, &Selection::default(), &env)?));
        }
        self.event(EventKind::Entry);
        let before = self.snapshot();
        let (each, is_written) =
            self.under_binder(Scalar::Node(class), |this, each| this.terms.eq(each, node));
        for map in columns.iter().flat_map(|&column| heap.maps(column).leaves()) {
            self.forget_where(map, each, is_written);
        }
        if let ([], Life::Pointers(live)) = (columns, heap.life) {
            let single = self.terms.single(node);
            let rest = self.terms.difference(live, single);
            self.set(live, rest);
        }
        let mut env =
            Env::new(&self.program.adt(heap.adt).scope, &heap.args).with("self", Value::Term(node));
        env.enter(before);
        let impacted = impacted(self, node, &env)?;
        let mut claims = Vec::new();
        for (other, holds) in others {
            let listed = impacted
                .iter()
                .filter(|&&node| self.terms.sort(node) == self.terms.sort(other))
                .copied()
                .collect::<Vec<_>>();
            let mut premises: Vec<Term> =
                listed.into_iter().map(|node| self.terms.ne(other, node)).collect();
            premises.extend([self.at(before, holds), self.is_live(other)]);
            let premise = self.terms.all(premises);
            let reword = |claim: &mut Claim| {
                claim.message = format!(
                    "{} after a write to `{field}`, though it is outside this impact set",
                    claim.message
                )
            };
            for case in self.condition_claims(other, &Selection::default(), Kind::Impact)? {
                let case = reworded(case, &reword);
                claims.push(Claim { term: self.terms.implies(premise, case.term), ..case });
            }
        }
        self.check(claims, false);
        Ok(())
    }

    fn owner_type(&mut self, ty: &Ty) -> Lowering<()> {
        let storage = self.storage_for(ty, "self")?;
        self.havoc_heaps();
        self.havoc_all(&storage);
        if self.program.lender(ty).is_some() {
            let borrower = self.arbitrary(ty, "self", true)?;
            self.store(&storage, &borrower)?;
        }
        let (value, env) = (self.view(ty, &storage)?, Env::new(self.scope, &[]));
        self.view.arguments = self.shown_by_field("self", &value);
        let owners = self.owners_in("self", ty, &value);
        self.check_definitions(&value, &env)?;
        let valid =
            self.owner_claims(&owners, "once nodes that it does not own have changed", &env)?;
        self.assume_all(&valid);
        self.assume_nothing_broken()?;
        let message = format!("no value satisfies the invariant of `{}`", self.show(ty));
        let loc = self.loc;
        self.emit(Stmt::Reachable { loc, message });
        self.event(EventKind::Entry);
        if matches!(ty, Ty::Adt(id, _) if self.program.adt(*id).derives.clone) {
            let is_cloned = self.nondet_choice();
            self.when(is_cloned, |this| {
                this.check_derived_clone(&owners[0], &storage, &env)?;
                this.end_path();
                Ok(())
            })?;
        }

        let owned = self.owned_together(&owners, &env)?;
        let before: Nodes = owned.iter().map(|(&class, &set)| (class, self.freeze(set))).collect();
        let mut lent = Vec::new();
        for borrower in self.borrowers_in(ty, &storage)? {
            lent.extend(self.lent_by(&borrower, &env)?.into_values());
        }
        let mut sets: Vec<(Term, Term)> =
            lent.into_iter().map(|it| (it, self.freeze(it))).collect();
        sets.extend(owned.iter().map(|(class, &set)| (set, before[class])));
        self.clock += 1;
        for heap in self.heaps() {
            for map in heap.variables() {
                let (crate::logic::Sort::Set(key)
                | crate::logic::Sort::Map(key, _)
                | crate::logic::Sort::SetMap(key, _)
                | crate::logic::Sort::MapMap(key, ..)) = self.terms.sort(map)
                else {
                    unreachable!("a heap is made of maps")
                };
                let now = self.clock;
                let (node, is_owned) =
                    self.under_binder(key, |this, node| this.is_within(node, &before, now));
                let is_foreign = self.terms.not(is_owned);
                self.forget_where(map, node, is_foreign);
            }
        }
        self.assume_nothing_broken()?;
        let mut claims: Vec<Claim> =
            self.owner_claims(&owners, "once nodes that it does not own have changed", &env)?;
        for (set, earlier) in sets {
            let same = self.terms.eq(set, earlier);
            claims.push(claim(
                Kind::Owner,
                self.loc,
                same,
                "what `self` owns may depend on nodes that it does not own",
            ));
        }
        let hint = crate::ir::Hint::Help(
            "add the nodes that the invariant reads to `#[owns(..)]`".to_owned(),
        );
        let reword =
            |claim: &mut Claim| (claim.kind, claim.hint) = (Kind::Ownership, Some(hint.clone()));
        self.check(claims.into_iter().map(|claim| reworded(claim, &reword)).collect(), false);
        Ok(())
    }

    /// Finds the mistakes in an owner's named ghost fields, even if nothing reads them.
    fn check_definitions(&mut self, owner: &Value, env: &Env<'p>) -> Lowering<()> {
        let Value::Data(data) = owner else { return Ok(()) };
        for field in &self.program.adt(data.adt).ghost_fields {
            self.located(field.loc, |this| {
                this.with_safety(|this| this.read_field(owner, &field.name, env))
            })?;
        }
        Ok(())
    }
}
