//! The proof that an owner is *closed*: every node that its pointers lead to is one of its own.
//!
//! There are two inductions to try.
//!
//! *Along the links.* A node is *inside* if it is owned and, where that helps, so are the nodes in
//! its ghost sets. The owner's pointers must lead inside, and so must the links of a node that is
//! inside. One link may be a *back link* instead, such as `parent`: it must lead to where the
//! induction came from.
//!
//! *Over a ghost set*, such as `nodes`. The links of each member of `x.nodes` other than `x` stay in
//! `x.nodes`, if that is so for the neighbours of `x` that are smaller. Heaps are finite, so any
//! strict order will do. This covers a pointer into the middle, such as `tail`.

use super::Boundary;
use crate::logic::{ClassId, Scalar, Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::claim;
use crate::lower::spec::{Env, Nodes};
use crate::lower::values::Value;
use crate::types::pointer_newtypes::is_pointer_link;
use crate::types::{AdtId, Program, Ty};
use crate::verdict::Kind;

/// One way to try the induction.
#[derive(Clone, Debug)]
pub enum ClosureProof {
    Links { with_sets: bool, back_link: Option<String> },
    Set { set: String, order: Order },
}

/// What makes one node smaller than another.
#[derive(Clone, Debug)]
pub enum Order {
    Subset,
    Less(String),
    Greater(String),
}

/// The ways to try for an owner of these node types, the likeliest first.
pub fn closure_proofs(program: &Program, nodes: &[AdtId]) -> Vec<ClosureProof> {
    let along = |back_link: Option<String>| {
        [true, false]
            .map(|with_sets| ClosureProof::Links { with_sets, back_link: back_link.clone() })
    };
    let mut proofs = Vec::from(along(None));
    if let [node] = nodes {
        let ghosts = &program.adt(*node).ghost_fields;
        let numbers =
            ghosts.iter().filter(|it| matches!(it.ty, Ty::Integer | Ty::Int(_) | Ty::Real));
        let by_number =
            numbers.flat_map(|it| [Order::Less(it.name.clone()), Order::Greater(it.name.clone())]);
        for order in [Order::Subset].into_iter().chain(by_number) {
            let sets = ghosts
                .iter()
                .filter(|it| matches!(&it.ty, Ty::Set(of) if matches!(**of, Ty::Ptr(_))));
            proofs.extend(
                sets.map(|it| ClosureProof::Set { set: it.name.clone(), order: order.clone() }),
            );
        }
    }
    let fields = nodes.iter().flat_map(|&id| program.adt(id).fields());
    let links = fields.filter(|field| !field.payload && is_pointer_link(program, &field.ty));
    proofs.extend(links.flat_map(|field| along(Some(field.name.clone()))));
    proofs
}

impl Boundary<'_> {
    pub(in crate::lower) fn closure(&mut self, ty: &Ty, proof: &ClosureProof) -> Lowering<()> {
        let storage = self.storage_for(ty, "self")?;
        self.havoc_heaps();
        self.havoc_all(&storage);
        let (value, env) = (self.view(ty, &storage)?, Env::new(self.scope, &[]));
        let owners = self.owners_in("self", ty, &value);
        let valid = self.owner_claims(&owners, "", &env)?;
        self.assume_all(&valid);
        self.assume_nothing_broken()?;
        let owned = self.owned_together(&owners, &env)?;

        let mut roots = Vec::new();
        self.add_targets(&value, &mut roots)?;
        roots.iter().for_each(|&root| self.name_node(root, |_| String::new()));
        let goals = match proof {
            ClosureProof::Links { with_sets, back_link } => {
                self.along_links(&roots, &owned, *with_sets, back_link.as_ref())?
            }
            ClosureProof::Set { set, order } => self.over_set(&roots, &owned, set, order)?,
        };
        let claims = goals
            .into_iter()
            .map(|goal| claim(Kind::Ownership, self.loc, goal, "a link may leave the owner"));
        let claims = claims.collect();
        self.check(claims, false);
        Ok(())
    }

    fn along_links(
        &mut self,
        roots: &[Term],
        owned: &Nodes,
        with_sets: bool,
        back_link: Option<&String>,
    ) -> Lowering<Vec<Term>> {
        let mut goals = Vec::new();
        for &root in roots {
            goals.push(self.leads_inside(root, owned, with_sets)?);
            goals.push(self.leads_back(root, roots, back_link)?);
        }
        for heap in self
            .heaps()
            .iter()
            .filter(|heap| self.program.is_heap_node(&heap.ty))
            .cloned()
            .collect::<Vec<_>>()
        {
            let node = self.any_node(heap.class)?;
            let premises = [self.is_live(node), self.leads_inside(node, owned, with_sets)?];
            let is_inside = self.terms.all(premises);
            let mut links = self.real_links(node)?;
            let mut reached = [roots, &[node]].concat();
            reached.extend(
                links.extract_if(.., |(name, _)| Some(&*name) == back_link).map(|(_, it)| it),
            );
            for (_, target) in links {
                let step = [
                    self.leads_inside(target, owned, with_sets)?,
                    self.leads_back(target, &reached, back_link)?,
                ];
                let step = self.terms.all(step);
                goals.push(self.terms.implies(is_inside, step));
            }
        }
        Ok(goals)
    }

    fn over_set(
        &mut self,
        roots: &[Term],
        owned: &Nodes,
        set: &str,
        order: &Order,
    ) -> Lowering<Vec<Term>> {
        let Some((&class, &own)) =
            owned.first_key_value().filter(|_| self.all_classes().len() == 1)
        else {
            return self
                .unsupported("this owner has several node types", "use the other induction");
        };
        let (top, member) = (self.any_node(class)?, self.any_node(class)?);
        let mut smaller_hold = Vec::new();
        for (_, next) in self.real_links(top)? {
            self.name_neighbours(next)?;
            let is_smaller = match order {
                Order::Subset => {
                    let (part, whole) = (self.ghost_term(next, set)?, self.ghost_term(top, set)?);
                    let covers = self.terms.subset(whole, part);
                    let is_proper = [self.terms.subset(part, whole), self.terms.not(covers)];
                    self.terms.all(is_proper)
                }
                Order::Less(field) | Order::Greater(field) => {
                    let (one, other) =
                        (self.ghost_term(next, field)?, self.ghost_term(top, field)?);
                    if let Order::Less(_) = order {
                        self.terms.lt(one, other)
                    } else {
                        self.terms.lt(other, one)
                    }
                }
            };
            let holds = self.stays_in_set(next, member, set)?;
            smaller_hold.push(self.terms.implies(is_smaller, holds));
        }
        let (hypothesis, holds) =
            (self.terms.all(smaller_hold), self.stays_in_set(top, member, set)?);
        let mut goals = vec![self.terms.implies(hypothesis, holds)];

        let mut proved = Vec::new();
        for &root in roots {
            self.name_neighbours(root)?;
            proved.push(self.stays_in_set(root, member, set)?);
            goals.push(self.is_dead_or_in(root, own));
        }
        proved.extend([self.is_live(member), self.terms.select(own, member)]);
        let proved = self.terms.all(proved);
        for (_, target) in self.real_links(member)? {
            let stays = self.is_dead_or_in(target, own);
            goals.push(self.terms.implies(proved, stays));
        }
        Ok(goals)
    }

    /// Whether the links of `member` stay in the set of `top`, if it is another node of that set.
    fn stays_in_set(&mut self, top: Term, member: Term, set: &str) -> Lowering<Term> {
        let set = self.ghost_term(top, set)?;
        let applies = [
            self.is_live(top),
            self.is_live(member),
            self.terms.select(set, member),
            self.terms.ne(top, member),
        ];
        let links = self.real_links(member)?.into_iter();
        let stay: Vec<Term> = links.map(|(_, target)| self.is_dead_or_in(target, set)).collect();
        let (applies, stay) = (self.terms.all(applies), self.terms.all(stay));
        Ok(self.terms.implies(applies, stay))
    }

    fn is_dead_or_in(&mut self, node: Term, set: Term) -> Term {
        let (live, is_member) = (self.is_live(node), self.terms.select(set, node));
        self.terms.implies(live, is_member)
    }

    fn ghost_term(&mut self, node: Term, name: &str) -> Lowering<Term> {
        match self.all_fields(node)?.into_iter().find(|(it, ..)| it == name) {
            Some((_, _, Value::Term(term))) => Ok(term),
            _ => self.unsupported("this field is no number and no set", "use another"),
        }
    }

    /// An arbitrary node, whose clauses are known with those of its neighbours.
    fn any_node(&mut self, class: ClassId) -> Lowering<Term> {
        let node = self.variable("node", Sort::node(class), Default::default());
        self.havoc(node);
        self.name_node(node, |_| String::new());
        self.name_neighbours(node).map(|()| node)
    }

    fn name_neighbours(&mut self, node: Term) -> Lowering<()> {
        self.real_links(node)?
            .into_iter()
            .for_each(|(_, it)| self.name_node(it, |_| String::new()));
        Ok(())
    }

    /// Whether a pointer leads inside, or to no live node.
    fn leads_inside(&mut self, node: Term, owned: &Nodes, with_sets: bool) -> Lowering<Term> {
        let mut sets = vec![self.terms.single(node)];
        for (_, _, field) in self.all_fields(node)?.into_iter().filter(|_| with_sets) {
            match field {
                Value::Term(set) if matches!(self.terms.sort(set), Sort::Set(Scalar::Node(_))) => {
                    sets.push(set)
                }
                _ => {}
            }
        }
        let mut all = Vec::new();
        for set in sets {
            let Sort::Set(Scalar::Node(class)) = self.terms.sort(set) else {
                unreachable!("a set of nodes")
            };
            let own = owned.get(&class).copied().unwrap_or_else(|| self.terms.zero_like(set));
            all.push(self.terms.subset(set, own));
        }
        let (live, inside) = (self.is_live(node), self.terms.all(all));
        Ok(self.terms.implies(live, inside))
    }

    /// Whether the back link of a node is `nil` or one of `reached`.
    fn leads_back(
        &mut self,
        node: Term,
        reached: &[Term],
        back_link: Option<&String>,
    ) -> Lowering<Term> {
        let mut all = Vec::new();
        for (name, target) in self.real_links(node)? {
            if Some(&name) == back_link {
                let alike: Vec<Term> = reached
                    .iter()
                    .copied()
                    .filter(|&it| self.terms.sort(it) == self.terms.sort(target))
                    .collect();
                let mut cases: Vec<Term> =
                    alike.into_iter().map(|it| self.terms.eq(it, target)).collect();
                cases.push(self.terms.is_nil(target));
                all.push(self.terms.any(cases));
            }
        }
        let (live, holds) = (self.is_live(node), self.terms.all(all));
        Ok(self.terms.implies(live, holds))
    }

    /// The targets of a node's real fields, each with the name of its field. A payload is left out,
    /// as nothing can say that its target is live.
    fn real_links(&mut self, node: Term) -> Lowering<Vec<(String, Term)>> {
        let adt = self.program.adt(self.heap_of(node).adt);
        let mut links = Vec::new();
        for (field, (name, _, value)) in adt.fields().zip(self.all_fields(node)?) {
            let mut targets = Vec::new();
            self.add_targets(&value, &mut targets)?;
            links.extend(
                targets.into_iter().filter(|_| !field.payload).map(|it| (name.clone(), it)),
            );
        }
        Ok(links)
    }

    /// Adds the nodes that the real parts of a value point at. A part that is absent gives `nil`.
    fn add_targets(&mut self, value: &Value, found: &mut Vec<Term>) -> Lowering<()> {
        let mut parts: Vec<(Term, Value)> = Vec::new();
        match value {
            Value::Term(node)
                if matches!(self.terms.sort(*node), Sort::Scalar(Scalar::Node(_))) =>
            {
                found.extend(self.program.is_heap_node(&self.heap_of(*node).ty).then_some(*node));
            }
            Value::Tuple(fields) => {
                parts.extend(fields.iter().map(|it| (self.terms.bool(true), it.clone())))
            }
            Value::Data(data) => {
                let declared = &self.program.adt(data.adt).variants;
                for (index, (variant, fields)) in declared.iter().zip(&data.variants).enumerate() {
                    let chosen = self.has_variant(data, index);
                    let fields = variant.fields.iter().zip(fields.iter().flatten());
                    parts.extend(
                        fields
                            .filter(|(field, _)| !field.payload)
                            .map(|(_, it)| (chosen, it.clone())),
                    );
                }
            }
            Value::Map(map) => {
                let key = self.variable("key", Sort::INT, Default::default());
                self.havoc(key);
                parts.push((self.terms.select(map.keys, key), self.map_value(map, key)?));
            }
            _ => {}
        }
        for (present, part) in parts {
            let mut inner = Vec::new();
            self.add_targets(&part, &mut inner)?;
            for node in inner {
                let nil = self.terms.zero_like(node);
                found.push(self.terms.ite(present, node, nil));
            }
        }
        Ok(())
    }
}
