//! Reading names, and the fields of nodes and of values.

use super::env::{Content, Lifetime};
use super::{Env, Evaluator, Safety, boxed};
use crate::logic::Term;
use crate::lower::Lowering;
use crate::lower::memory::{Life, boxes};
use crate::lower::values::{Data, Setting, Value};
use crate::types::spec::GhostKind;
use crate::types::{Adt, AdtId, Field};
use crate::verdict::Refusal;

impl<'p> Evaluator<'p> {
    /// A term about the present, as of the moment that `env` reads at.
    pub(super) fn timed(&mut self, env: &Env, term: Term) -> Term {
        env.at.map_or(term, |past| self.at(past.moment, term))
    }

    pub(super) fn read_name(&mut self, name: &str, env: &Env) -> Lowering<Option<Value>> {
        let mut bindings = env.lookup(name);
        let Some(binding) = bindings.next() else { return Ok(None) };
        let value = match &binding.content {
            Content::Real(ty, val) => self.view(ty, val)?,
            Content::Ghost { value, .. } => value.clone(),
        };
        let Some(past) = env.at else { return Ok(Some(value)) };
        match binding.lifetime {
            Lifetime::Local
                if !past.has_locals
                    && bindings.any(|outer| outer.lifetime == Lifetime::Parameter) =>
            {
                Err(Refusal::annotation(
                    self.loc,
                    format!("`{name}` is ambiguous inside `old`: a variable shadows the parameter"),
                    "rename the variable",
                ))
            }
            Lifetime::Local if !past.has_locals => Ok(Some(value)),
            Lifetime::Timeless => Ok(Some(value)),
            Lifetime::Parameter | Lifetime::Local => {
                Ok(Some(value.map(&mut |term| self.at(past.moment, term))))
            }
        }
    }

    pub(in crate::lower) fn read_field(
        &mut self,
        base: &Value,
        name: &str,
        env: &Env<'p>,
    ) -> Lowering<Value> {
        match base {
            Value::Tuple(parts)
                if let Some(part) = name.parse().ok().and_then(|at: usize| parts.get(at)) =>
            {
                return Ok(part.clone());
            }
            Value::Data(data) if data.adt == AdtId::MANUALLY_DROP => {
                return self.read_field(&super::init::contents(base.clone()), name, env);
            }
            Value::Data(data) if let Some(value) = self.data_field(data, name, env)? => {
                return Ok(value);
            }
            _ => {}
        }
        match self.as_link(base) {
            Some(Value::Term(node)) => self.node_field(node, name, env),
            _ => self.type_error(&format!("something with a field `{name}`"), base),
        }
    }

    /// In an enum, a field is zero where the variant lacks it.
    pub(super) fn data_field(
        &mut self,
        data: &Data,
        name: &str,
        env: &Env<'p>,
    ) -> Lowering<Option<Value>> {
        let adt = self.program.adt(data.adt);
        let ghost = adt.ghost_fields.iter().zip(&data.ghost).find(|(field, _)| field.name == name);
        if let Some((field, stored)) = ghost {
            let (Some(GhostKind::Defined(definition)), Some(args)) =
                (field.ghost.as_ref().map(|ghost| &ghost.kind), &data.args)
            else {
                return Ok(Some(stored.clone()));
            };
            let mut inside = env.defining(&adt.scope, args, Value::Data(data.clone()));
            // It only names its definition, so it may read a payload wherever its user may.
            inside.is_definition = env.is_definition;
            let value = self.expand(field.loc, |this| this.spec(definition, &inside))?;
            return self.as_declared(&field.ty.substitute(args), &value).map(Some);
        }
        let mut found: Option<Value> = None;
        let has_names = !data.adt.is_builtin() || data.adt.is_over_slots();
        for (variant, fields) in data.variants.iter().enumerate().filter(|_| has_names) {
            let declared = &adt.variants[variant].fields;
            let (Some(fields), Some(index)) =
                (fields, declared.iter().position(|field| field.name == name))
            else {
                continue;
            };
            if !declared[index].holds_payload {
                self.check_readable(&declared[index], env)?;
            }
            if !adt.is_enum {
                return Ok(Some(super::init::visible(&declared[index], &fields[index], env)));
            }
            let otherwise =
                found.unwrap_or_else(|| fields[index].map(&mut |term| self.terms.zero_like(term)));
            let chosen = self.has_variant(data, variant);
            found = Some(self.choose(chosen, &fields[index], &otherwise)?);
        }
        Ok(found)
    }

    /// Unannotated code may write a payload, so no definition may depend on one.
    pub(super) fn check_readable(&self, field: &Field, env: &Env) -> Lowering<()> {
        if (field.payload || field.holds_payload) && env.is_definition {
            let message = format!("a definition reads `{}`, which is a `#[payload]`", field.name);
            return Err(Refusal::annotation(
                self.loc,
                message,
                "remove `#[payload]` from the field",
            ));
        }
        Ok(())
    }

    pub(in crate::lower) fn node_field(
        &mut self,
        node: Term,
        name: &str,
        env: &Env<'p>,
    ) -> Lowering<Value> {
        if name.contains(['.', '[']) {
            return super::arrays::part_of_field(self, node, name, env);
        }
        if let Some(class) = boxes::class_at(self, node) {
            return boxed::field(self, &class, node, name, env);
        }
        let heap = self.heap_of(node);
        let adt = self.program.adt(heap.adt);
        if let Some(index) = adt.ghost_fields.iter().position(|field| field.name == name) {
            let (live, nil) = (self.is_live_at(env, node), self.terms.is_nil(node));
            let safe = self.terms.or(nil, live);
            self.safety.push(safe);
            let maps = heap.ghost[index].map(&mut |map| self.timed(env, map));
            let entry = self.entries(&maps, node);
            return self.view_in(
                &adt.ghost_fields[index].ty.substitute(&heap.args),
                &entry,
                Setting::default(),
            );
        }
        // One field of a struct is read without the others, which is much faster.
        if !adt.is_enum
            && let Some((index, field)) = adt.fields().enumerate().find(|it| it.1.name == name)
        {
            let live = self.is_live_at(env, node);
            self.safety.push(live);
            if !field.holds_payload {
                self.check_readable(field, env)?;
            }
            let maps = heap.real.part(&[1, index]).map(&mut |map| self.timed(env, map));
            let (stored, setting) = (self.entries(&maps, node), self.setting_of(node));
            let value = self.view_field(heap.adt, &heap.args, field, &stored, setting)?;
            return Ok(super::init::visible(field, &value, env));
        }
        let data = self.load(node, env)?;
        match self.data_field(&data, name, env)? {
            Some(value) => Ok(value),
            // In `x.next.0`, where `next` is a newtype around a link, `x.next` is the node already.
            None if name == "0" => Ok(Value::Term(node)),
            None => Err(no_such_field(self.loc, adt, name)),
        }
    }

    /// The real fields of a node, which must be live.
    pub(super) fn load(&mut self, node: Term, env: &Env) -> Lowering<Data> {
        if let Some(class) = boxes::class_at(self, node) {
            return boxed::load(self, &class, node);
        }
        let (heap, live) = (self.heap_of(node), self.is_live_at(env, node));
        self.safety.push(live);
        let maps = heap.real.map(&mut |map| self.timed(env, map));
        let stored = self.entries(&maps, node);
        let setting = self.setting_of(node);
        match self.view_in(&heap.ty, &stored, setting)? {
            Value::Data(data) => Ok(data),
            other => unreachable!("{other:?} is no node's value"),
        }
    }

    /// The links of a slot point into its own arena.
    fn setting_of(&mut self, node: Term) -> Setting {
        let heap = self.heap_of(node);
        let home = matches!(heap.life, Life::Arena { .. }).then(|| (heap.class, self.home(node)));
        Setting { home, writable: false }
    }

    /// Whether a node is live at the moment that `env` reads at.
    pub(super) fn is_live_at(&mut self, env: &Env, node: Term) -> Term {
        let (Life::Pointers(now) | Life::Arena { lengths: now, .. }) = self.heap_of(node).life;
        let then = self.timed(env, now);
        self.is_live_in(then, node)
    }

    /// The present target of a link, by the name of its field.
    pub(in crate::lower) fn link_of(&mut self, node: Term, name: &str) -> Lowering<Term> {
        let env = Env::new(self.scope, &[]);
        let (link, _) = self.with_safety(|this| this.node_field(node, name, &env))?;
        match self.as_link(&link) {
            Some(Value::Term(target)) if self.terms.sort(target) == self.terms.sort(node) => {
                Ok(target)
            }
            _ => self.type_error(&format!("`{name}` to be a link to the same node type"), &link),
        }
    }

    /// The same as [`Self::all_fields`], with each link of an array or a tuple as a field of its own.
    pub(in crate::lower) fn single_fields(
        &mut self,
        node: Term,
    ) -> Lowering<Vec<(String, bool, Value)>> {
        let (heap, env, mut fields) = (self.heap_of(node), Env::new(self.scope, &[]), Vec::new());
        for (name, is_ghost, value) in self.all_fields(node)? {
            let links = super::arrays::each_link(self, &heap, std::slice::from_ref(&name));
            if !matches!(value, Value::Tuple(_)) || links.is_empty() {
                fields.push((name, is_ghost, value));
                continue;
            }
            for link in links {
                let (part, _) = self.with_safety(|this| this.node_field(node, &link, &env))?;
                fields.push((link, is_ghost, part));
            }
        }
        Ok(fields)
    }

    /// All fields of a node in the present: the name, whether it is ghost, and the value.
    pub(in crate::lower) fn all_fields(
        &mut self,
        node: Term,
    ) -> Lowering<Vec<(String, bool, Value)>> {
        let (adt, env) = (self.program.adt(self.heap_of(node).adt), Env::new(self.scope, &[]));
        let (fields, _) = self.with_safety(|this| {
            let mut fields = Vec::new();
            if adt.is_enum {
                fields.push(("variant".to_owned(), false, Value::Data(this.load(node, &env)?)));
            } else {
                for field in &adt.variants[0].fields {
                    fields.push((
                        field.name.clone(),
                        false,
                        this.node_field(node, &field.name, &env)?,
                    ));
                }
            }
            for field in &adt.ghost_fields {
                fields.push((field.name.clone(), true, this.node_field(node, &field.name, &env)?));
            }
            Ok(fields)
        })?;
        Ok(fields)
    }
}

pub(super) fn no_such_field(loc: crate::source::Loc, adt: &Adt, name: &str) -> Refusal {
    let fields = adt.fields().chain(&adt.ghost_fields);
    let names: Vec<String> = fields.map(|field| format!("`{}`", field.name)).collect();
    let help = format!("its fields are {}", names.join(", "));
    Refusal::annotation(loc, format!("`{}` has no field `{name}`", adt.name), help)
}
