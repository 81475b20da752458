//! The proof that an owner is *closed*: every node that its pointers lead to is one of its own.
//!
//! It is an induction along the links. A node is *inside* if it is owned and, where that helps,
//! so are the nodes in its ghost sets. The owner's pointers must lead inside, and so must the links
//! of a node that is inside. One link may be a *back link* instead, such as `parent`: it must lead
//! to where the induction came from.

use crate::logic::{Scalar, Sort, Term};
use crate::lower::emit::claim;
use crate::lower::rules::definition::with_type;
use crate::lower::rules::owners::Nodes;
use crate::lower::spec::{Env, Value};
use crate::lower::{Context, Lowered, Lowerer, Lowering};
use crate::types::{AdtId, Program, Ty};
use crate::verdict::Kind;

/// One way to try the induction.
#[derive(Clone, Debug)]
pub struct ClosureProof {
    with_sets: bool,
    back_link: Option<String>,
}

/// The ways to try for an owner of these node types, the likeliest first.
pub fn closure_proofs(program: &Program, nodes: &[AdtId]) -> Vec<ClosureProof> {
    let fields = nodes.iter().flat_map(|&id| program.adt(id).fields());
    let links = fields.filter(|field| !field.payload && program.pointee(&field.ty).is_some());
    let back_links = [None].into_iter().chain(links.map(|field| Some(field.name.clone())));
    let both = |back_link: Option<String>| {
        [true, false].map(|with_sets| ClosureProof { with_sets, back_link: back_link.clone() })
    };
    back_links.flat_map(both).collect()
}

pub fn lower_closure(context: Context, id: AdtId, proof: &ClosureProof) -> Lowered {
    with_type(context, id, |this, ty| this.closure(ty, proof))
}

impl Lowerer<'_> {
    fn closure(&mut self, ty: &Ty, proof: &ClosureProof) -> Lowering<()> {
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
        let mut goals = Vec::new();
        for &root in &roots {
            self.name_node(root, |_| String::new());
            goals.push(self.leads_inside(root, &owned, proof)?);
            goals.push(self.leads_back(root, &roots, proof)?);
        }
        for heap in self
            .memory
            .heaps()
            .iter()
            .filter(|heap| self.program.is_heap_node(&heap.ty))
            .cloned()
            .collect::<Vec<_>>()
        {
            let node = self.variable("node", Sort::node(heap.class), Default::default());
            self.havoc(node);
            self.name_node(node, |_| String::new());
            let premises = [self.is_live(node), self.leads_inside(node, &owned, proof)?];
            let is_inside = self.terms.all(premises);
            let mut links = self.real_links(node)?;
            let mut reached = [&roots[..], &[node]].concat();
            reached.extend(
                links
                    .extract_if(.., |(name, _)| Some(&*name) == proof.back_link.as_ref())
                    .map(|(_, it)| it),
            );
            for (_, target) in links {
                self.name_node(target, |_| String::new());
                let step = [
                    self.leads_inside(target, &owned, proof)?,
                    self.leads_back(target, &reached, proof)?,
                ];
                let step = self.terms.all(step);
                goals.push(self.terms.implies(is_inside, step));
            }
        }
        let claims = goals
            .into_iter()
            .map(|goal| claim(Kind::Ownership, self.loc, goal, "a link may leave the owner"));
        self.check(claims.collect(), false);
        Ok(())
    }

    /// Whether a pointer leads inside, or to no live node.
    fn leads_inside(&mut self, node: Term, owned: &Nodes, proof: &ClosureProof) -> Lowering<Term> {
        let mut sets = vec![self.terms.single(node)];
        for (_, _, field) in self.all_fields(node)?.into_iter().filter(|_| proof.with_sets) {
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
            let own =
                owned.get(&class).copied().unwrap_or_else(|| self.terms.zero(self.terms.sort(set)));
            all.push(self.terms.subset(set, own));
        }
        let (live, inside) = (self.is_live(node), self.terms.all(all));
        Ok(self.terms.implies(live, inside))
    }

    /// Whether the back link of a node is `nil` or one of `reached`.
    fn leads_back(&mut self, node: Term, reached: &[Term], proof: &ClosureProof) -> Lowering<Term> {
        let mut all = Vec::new();
        for (name, target) in self.real_links(node)? {
            if Some(&name) == proof.back_link.as_ref() {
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
                let nil = self.terms.zero(self.terms.sort(node));
                found.push(self.terms.ite(present, node, nil));
            }
        }
        Ok(())
    }
}
