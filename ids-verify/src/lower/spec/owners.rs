//! Owners: finding them in values, what they own, and what makes them valid.
//!
//! An arena counts as an owner of its header, and so of its slots. An owner inside another is
//! part of it: it must be valid too, and its nodes count as the outer one's. An owner behind a
//! reference is never part of what holds the reference, as it outlives that.

use std::collections::BTreeMap;

use super::{Env, Evaluator, Safety, boxed};
use crate::ir::Claim;
use crate::logic::{ClassId, Scalar, Term};
use crate::lower::Lowering;
use crate::lower::builder::{Nesting, claim};
use crate::lower::values::{Data, Value};
use crate::types::{Mutability, Ty};
use crate::verdict::{Kind, Refusal};

/// A set of nodes of several types.
pub(in crate::lower) type Nodes = BTreeMap<ClassId, Term>;

#[derive(Clone)]
pub(in crate::lower) struct Owner {
    pub name: String,
    pub ty: Ty,
    pub value: Value,
    /// Whether it is there, for one inside an enum.
    pub present: Term,
    /// `None` if it is held by value.
    pub borrowed: Option<Mutability>,
}

impl<'p> Evaluator<'p> {
    /// The outermost owners in a value, and those behind each of its references.
    pub(in crate::lower) fn owners_in(&mut self, name: &str, ty: &Ty, value: &Value) -> Vec<Owner> {
        let present = self.terms.bool(true);
        self.search(Owner {
            name: name.to_owned(),
            ty: ty.clone(),
            value: value.clone(),
            present,
            borrowed: None,
        })
    }

    fn search(&mut self, holder: Owner) -> Vec<Owner> {
        let mut found = self.held_by_value(&holder);
        let mut pending = vec![holder];
        while let Some(holder) = pending.pop() {
            match &holder.ty {
                Ty::Ref(mutability, inner) => {
                    let borrowed =
                        Some(holder.borrowed.map_or(*mutability, |outer| outer.min(*mutability)));
                    found.extend(self.search(Owner { ty: (**inner).clone(), borrowed, ..holder }));
                }
                ty if self.program.holds_reference(ty) => {
                    pending.extend(self.parts_of(&holder).into_iter().rev())
                }
                _ => {}
            }
        }
        found
    }

    fn held_by_value(&mut self, holder: &Owner) -> Vec<Owner> {
        match self.program.is_owner(&holder.ty) {
            true => vec![holder.clone()],
            false => self.nested_owners(holder),
        }
    }

    /// The outermost owners in the fields of a value, not behind references.
    pub(in crate::lower) fn nested_owners(&mut self, holder: &Owner) -> Vec<Owner> {
        self.parts_of(holder).iter().flat_map(|part| self.held_by_value(part)).collect()
    }

    /// The fields of a value that hold an owner or refer to one.
    fn parts_of(&mut self, holder: &Owner) -> Vec<Owner> {
        match &holder.ty {
            ty if !self.program.holds_owner(ty) => return Vec::new(),
            Ty::Ref(..) => return Vec::new(),
            Ty::Box(inner) => return vec![Owner { ty: (**inner).clone(), ..holder.clone() }],
            _ => {}
        }
        let mut fields = Vec::new();
        match &holder.value {
            Value::Tuple(parts) => {
                let types = self.program.field_types(&holder.ty, 0);
                fields.extend(
                    types
                        .into_iter()
                        .zip(parts)
                        .enumerate()
                        .map(|(at, (ty, part))| (at.to_string(), ty, part, holder.present)),
                );
            }
            Value::Data(data) => {
                for (variant, values) in data.variants.iter().enumerate() {
                    let chosen = self.has_variant(data, variant);
                    let present = self.terms.and(holder.present, chosen);
                    let variants = &self.program.adt(data.adt).variants;
                    // Names tell owners apart, and two variants may have a field of one name.
                    let prefix = match variants.iter().filter(|it| !it.fields.is_empty()).count() {
                        1 => String::new(),
                        _ => format!("{}::", variants[variant].name),
                    };
                    let declared = variants[variant]
                        .fields
                        .iter()
                        .zip(self.program.field_types(&holder.ty, variant));
                    fields.extend(declared.zip(values.iter().flatten()).map(
                        |((field, ty), value)| {
                            (format!("{prefix}{}", field.name), ty, value, present)
                        },
                    ));
                }
            }
            _ => {}
        }
        fields.retain(|(_, ty, ..)| self.program.holds_owner(ty));
        let part = |(field, ty, value, present): (String, Ty, &Value, Term)| Owner {
            name: format!("{}.{field}", holder.name),
            ty,
            value: value.clone(),
            present,
            borrowed: holder.borrowed,
        };
        fields.into_iter().map(part).collect()
    }

    /// The owners inside `owner` that other code can replace without regard to its `#[owns]`. Safe
    /// code can replace those in a `#[payload]` field, and generic code those in a field of type
    /// `T`.
    fn replaceable_owners(&mut self, owner: &Owner) -> Vec<Owner> {
        let Ty::Adt(id, _) = &owner.ty else { return Vec::new() };
        let adt = self.program.adt(*id);
        let declared = Owner { ty: adt.scope.self_ty.clone().unwrap_or(Ty::UNIT), ..owner.clone() };
        let known: Vec<String> = self.all_nested(&declared).into_iter().map(|it| it.name).collect();
        let is_in_payload = |name: &str| {
            let field =
                name[owner.name.len()..].split('.').nth(1).and_then(|it| it.rsplit("::").next());
            adt.fields().any(|it| it.payload && Some(it.name.as_str()) == field)
        };
        let mut nested = self.all_nested(owner);
        nested.retain(|it| !known.contains(&it.name) || is_in_payload(&it.name));
        nested
    }

    fn all_nested(&mut self, owner: &Owner) -> Vec<Owner> {
        let nested = self.nested_owners(owner);
        let deeper: Vec<Owner> = nested.iter().flat_map(|it| self.all_nested(it)).collect();
        [nested, deeper].concat()
    }

    /// What an owner and those inside it own, and what makes the reads of `#[owns]` safe.
    pub(in crate::lower) fn owned_by(
        &mut self,
        owner: &Owner,
        env: &Env<'p>,
    ) -> Lowering<(Nodes, Term)> {
        let (mut nodes, safe) = self.own_nodes(owner, env)?;
        let nested = self.nested_owners(owner);
        let nested = self.owned_together(&nested, env)?;
        self.add_nodes(&mut nodes, &nested);
        Ok((nodes, safe))
    }

    /// The same without the owners inside it.
    pub(in crate::lower) fn own_nodes(
        &mut self,
        owner: &Owner,
        env: &Env<'p>,
    ) -> Lowering<(Nodes, Term)> {
        let (mut nodes, mut safe) = (Nodes::new(), self.terms.bool(true));
        match &owner.value {
            Value::Arena { header, .. } => {
                let Scalar::Node(class) = self.terms.scalar(*header) else {
                    unreachable!("a header is a node")
                };
                nodes.insert(class, self.terms.single(*header));
            }
            Value::Data(data) => {
                let (adt, inside) = (self.program.adt(data.adt), self.owner_env(data, env)?);
                for owns in &adt.owns {
                    let (set, reads) = self.with_safety(|this| {
                        this.expand(owns.loc, |this| {
                            let set = this.spec(owns, &inside)?;
                            if boxed::is_boxed(this, &set) {
                                return Ok(None);
                            }
                            this.located(owns.loc, |this| this.as_nodes(&set))
                        })
                    })?;
                    safe = self.terms.and(safe, reads);
                    // Slots belong to whoever holds their arena.
                    let set =
                        set.filter(|(class, _)| self.classes[class.0 as usize].header.is_none());
                    self.add_nodes(&mut nodes, &set.into_iter().collect());
                }
            }
            _ => {}
        }
        for set in nodes.values_mut() {
            let nothing = self.terms.zero_like(*set);
            *set = self.terms.ite(owner.present, *set, nothing);
        }
        Ok((nodes, safe))
    }

    pub(in crate::lower) fn owned_together(
        &mut self,
        owners: &[Owner],
        env: &Env<'p>,
    ) -> Lowering<Nodes> {
        let mut all = Nodes::new();
        for owner in owners {
            let (nodes, _) = self.owned_by(owner, env)?;
            self.add_nodes(&mut all, &nodes);
        }
        Ok(all)
    }

    pub(in crate::lower) fn add_nodes(&mut self, all: &mut Nodes, more: &Nodes) {
        for (&class, &set) in more {
            let union = all.get(&class).map_or(set, |&earlier| self.terms.union(earlier, set));
            all.insert(class, union);
        }
    }

    fn owner_env(&self, data: &Data, env: &Env<'p>) -> Lowering<Env<'p>> {
        match &data.args {
            Some(args) => {
                Ok(env.defining(&self.program.adt(data.adt).scope, args, Value::Data(data.clone())))
            }
            None => {
                self.unsupported("a specification cannot build an owner", "name an existing one")
            }
        }
    }

    /// The claims that these owners are valid and own disjoint nodes. `when` ends each message.
    pub(in crate::lower) fn owner_claims(
        &mut self,
        owners: &[Owner],
        when: &str,
        env: &Env<'p>,
    ) -> Lowering<Vec<Claim>> {
        let mut claims = Vec::new();
        let mut earlier: Vec<(&Owner, Nodes)> = Vec::new();
        for owner in owners {
            let (nodes, safe) = self.owned_by(owner, env)?;
            let message = match self.terms.has_shape(safe) {
                true => format!("`#[owns]` of `{}` may be undefined {when}", owner.name),
                false if nodes.is_empty() && self.program.holds_boxed_node(&owner.ty, |_| true) => {
                    format!("the boxed nodes of `{}` may be out of order {when}", owner.name)
                }
                false => format!("`#[owns]` of `{}` may read a dead node {when}", owner.name),
            };
            let mut own = vec![claim(Kind::Owner, self.loc, safe, message)];
            if let Value::Data(data) = &owner.value {
                own.extend(boxed::owner_claims(self, data, &format!("`{}` {when}", owner.name)));
                let inside = self.owner_env(data, env)?;
                for field in data.variants.iter().flatten().flatten() {
                    let name = format!("the map of `{}`", owner.name);
                    own.extend(super::node_maps::claims(self, field, &name, when, env)?);
                }
                for invariant in &self.program.adt(data.adt).invariants {
                    let message =
                        format!("`{}` may not hold for `{}` {when}", invariant.name, owner.name);
                    own.push(self.expand(invariant.loc, |this| {
                        this.clause_claim(Kind::Owner, &message, &invariant.expr, &inside)
                    })?);
                }
            }
            own.iter().try_for_each(|claim| boxed::refuse_comparisons(self, claim.term))?;
            claims.extend(own.into_iter().map(|claim| Claim {
                term: self.terms.implies(owner.present, claim.term),
                ..claim
            }));
            let nested = self.nested_owners(owner);
            claims.extend(self.owner_claims(&nested, when, env)?);
            for inner in self.replaceable_owners(owner) {
                let ((ours, _), (theirs, _)) =
                    (self.own_nodes(owner, env)?, self.own_nodes(&inner, env)?);
                let message =
                    format!("`{}` and `{}` may own the same node {when}", owner.name, inner.name);
                claims.push(claim(
                    Kind::Owner,
                    self.loc,
                    self.are_disjoint(&ours, &theirs),
                    message,
                ));
            }
            for (other, theirs) in &earlier {
                let separate = self.separate((other, theirs), (owner, &nodes))?;
                let message =
                    format!("`{}` and `{}` may own the same node {when}", other.name, owner.name);
                claims.push(claim(Kind::Owner, self.loc, separate, message));
            }
            earlier.push((owner, nodes));
        }
        Ok(claims)
    }

    /// Whether two owners are separate enough. Their nodes must be disjoint, except that in
    /// `f(&a, &b)` both may be the same owner, or one may be inside the other.
    fn separate(
        &mut self,
        (first, ours): (&Owner, &Nodes),
        (second, theirs): (&Owner, &Nodes),
    ) -> Lowering<Term> {
        let disjoint = self.are_disjoint(ours, theirs);
        if [first, second].iter().any(|owner| owner.borrowed != Some(Mutability::Shared)) {
            return Ok(disjoint);
        }
        if first.ty == second.ty {
            let same = self.same(&first.value, &second.value)?;
            return Ok(self.terms.or(disjoint, same));
        }
        let kind = |ty: &Ty| ty.map(|_| Ty::UNIT);
        let may_hold = |outer: &Ty, inner: &Ty| {
            self.program.holds(outer, |_| true, |ty| kind(ty) == kind(inner))
        };
        Ok(if may_hold(&first.ty, &second.ty) || may_hold(&second.ty, &first.ty) {
            self.terms.bool(true)
        } else {
            disjoint
        })
    }

    fn are_disjoint(&mut self, ours: &Nodes, theirs: &Nodes) -> Term {
        let common = ours.iter().filter_map(|(class, &set)| Some((set, *theirs.get(class)?)));
        let disjoint: Vec<Term> =
            common.map(|(ours, theirs)| self.terms.disjoint(ours, theirs)).collect();
        self.terms.all(disjoint)
    }

    /// `valid(value)`.
    pub(super) fn is_valid(&mut self, value: &Value, env: &Env<'p>) -> Lowering<Term> {
        let owners = match value {
            Value::Map(map) if map.key_field.is_some() => {
                return Ok(super::node_maps::claims(self, value, "", "", env)?[0].term);
            }
            Value::Data(Data { adt, args: Some(args), .. }) => {
                self.owners_in("it", &Ty::Adt(*adt, args.clone()), value)
            }
            _ => Vec::new(),
        };
        if owners.is_empty() {
            return Err(Refusal::annotation(
                self.loc,
                "`valid` takes an owner or a shape",
                "for a node, write `lc(x)`",
            ));
        }
        let claims = self.owner_claims(&owners, "", env)?;
        Ok(self.terms.all(claims.iter().map(|claim| claim.term)))
    }

    /// The claims that these owners own only nodes of `before`, and nodes born after `tick`.
    pub(in crate::lower) fn no_gain_claims(
        &mut self,
        owners: &[Owner],
        before: &Nodes,
        tick: u32,
        env: &Env<'p>,
    ) -> Lowering<Vec<Claim>> {
        let mut claims = Vec::new();
        for owner in owners {
            for set in self.owned_by(owner, env)?.0.into_values() {
                let (node, term) =
                    self.for_all_in(set, |this, node| this.is_within(node, before, tick));
                let message = format!(
                    "`{}` may own `{{node}}`, which is not new and which no owner here had on entry",
                    owner.name
                );
                claims.push(Claim {
                    subject: Some(node),
                    ..claim(Kind::Owner, self.loc, term, message)
                });
            }
        }
        Ok(claims)
    }
}
