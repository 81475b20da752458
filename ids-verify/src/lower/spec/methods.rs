//! The methods of specifications: those of sets, options, arenas and maps.

use super::expr::Polarity;
use super::{Env, Evaluator, Safety, mistake, sequences, tables};
use crate::logic::{Scalar, Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::memory::{Life, boxes};
use crate::lower::values::{Contents, Links, Map, Value};
use crate::types::AdtId;
use crate::types::spec::{Expr, ExprKind, MethodCall, Pattern};

impl<'p> Evaluator<'p> {
    pub(super) fn spec_method(
        &mut self,
        call: &MethodCall,
        env: &Env<'p>,
        polarity: Polarity,
    ) -> Lowering<Value> {
        if let Some(bound) = self.broken_method(call, env, polarity)? {
            return Ok(Value::Term(bound));
        }
        if let Some(value) = super::arrays::range_method(self, call, env, polarity)? {
            return Ok(value);
        }
        if let Some(value) = super::init::method(self, call, env)? {
            return Ok(value);
        }
        let (receiver, name) = (self.part(&call.receiver, env)?, call.method.as_str());
        if let Value::Seq(seq) = &Contents::as_seq(self, &receiver)
            && let Some(value) = sequences::method(self, seq, call, env, polarity)?
        {
            return Ok(value);
        }
        if let Some(value) = super::arrays::method(self, &receiver, call, env, polarity)? {
            return Ok(value);
        }
        if let ("all" | "any" | "filter", Some(closure), 1) =
            (name, call.args.first(), call.args.len())
        {
            let set = self.as_set(&receiver)?;
            return self.quantified(name, &set, closure, env, polarity);
        }
        let args = call.args.iter().map(|arg| self.part(arg, env)).collect::<Lowering<Vec<_>>>()?;
        if let Value::Table(table) = &receiver
            && let Some(value) = tables::method(self, table, name, &args)?
        {
            return Ok(value);
        }
        let term = match (name, &receiver, &args[..]) {
            ("len", Value::Map(map), []) => map.len,
            ("len", Value::Arena { len, .. }, []) => *len,
            ("len", _, []) if self.is_set(&receiver) => {
                return self.unsupported(
                    "the size of a set is outside the decidable fragment",
                    "count in a ghost field of type `Int`",
                );
            }
            ("keys", Value::Map(map), []) => return Ok(self.keys_of(map)),
            ("contains_key", Value::Map(map), [key]) => {
                let keys = self.keys_of(map);
                self.member(&keys, key)?
            }
            ("get", Value::Map(map), [key]) => return self.map_get(map, key),
            ("is_empty", Value::Map(map), []) => {
                let nothing = self.terms.zero_like(map.keys);
                self.terms.subset(map.keys, nothing)
            }
            ("contains", _, [element]) => {
                self.as_set(&receiver).and_then(|set| self.member(&set, element))?
            }
            ("is_empty", _, []) => self.relate_sets("is_subset", &receiver, &Value::Empty)?,
            ("is_subset" | "is_disjoint", _, [other]) => {
                self.relate_sets(name, &receiver, other)?
            }
            ("is_superset", _, [other]) => self.relate_sets("is_subset", other, &receiver)?,
            ("is_some", _, []) => self.is_some(&receiver)?,
            ("is_none" | "is_null", _, []) => {
                self.is_some(&receiver).map(|some| self.terms.not(some))?
            }
            ("is_ok" | "is_err", Value::Data(data), []) if data.adt == AdtId::RESULT => {
                self.has_variant(data, usize::from(name == "is_err"))
            }
            ("unwrap", _, []) => return self.unwrapped(&receiver),
            ("as_ptr", _, []) => {
                return Ok(self.as_node(&receiver)?.map_or(Value::Nil, Value::Term));
            }
            ("index", _, []) => match self.as_node(&receiver)? {
                Some(slot)
                    if boxes::class_at(self, slot).is_none()
                        && let Life::Arena { .. } = self.heap_of(slot).life =>
                {
                    let exists = self.terms.non_nil(slot);
                    self.safety.push(exists);
                    self.index(slot)
                }
                _ => return self.type_error("a slot of an arena", &receiver),
            },
            ("min" | "max", _, [other]) => return self.extreme(name, &receiver, other),
            ("abs", _, []) => {
                let number = self.as_number(&receiver)?;
                let negated = self.terms.neg(number);
                self.terms.max(number, negated)
            }
            _ => {
                let message = format!(
                    "in a specification, {} has no such method `{name}`",
                    self.describe(&receiver)
                );
                return mistake(
                    call.method_loc,
                    message,
                    "real functions cannot be called here: write a `spec!` abbreviation",
                );
            }
        };
        Ok(Value::Term(term))
    }

    pub(super) fn extreme(&mut self, name: &str, left: &Value, right: &Value) -> Lowering<Value> {
        let (one, other) = self.as_ordered(left, right)?;
        Ok(left.like(if name == "min" {
            self.terms.min(one, other)
        } else {
            self.terms.max(one, other)
        }))
    }

    fn relate_sets(&mut self, relation: &str, left: &Value, right: &Value) -> Lowering<Term> {
        let (left, right) = (self.as_set(left)?, self.as_set(right)?);
        Ok(match self.two_sets(&left, &right)? {
            None => self.terms.bool(true),
            Some((_, left, right)) if relation == "is_subset" => self.terms.subset(left, right),
            Some((_, left, right)) => self.terms.disjoint(left, right),
        })
    }

    fn quantified(
        &mut self,
        name: &str,
        set: &Value,
        closure: &Expr,
        env: &Env<'p>,
        polarity: Polarity,
    ) -> Lowering<Value> {
        let (param, body) = closure_of(name, closure)?;
        let (Value::Term(term) | Value::Abstract(term, _)) = *set else {
            return Ok(if name == "filter" {
                Value::Empty
            } else {
                Value::Term(self.terms.bool(name == "all"))
            });
        };
        let Sort::Set(scalar) = self.terms.sort(term) else { unreachable!("it is a set") };
        let polarity = if name == "all" { polarity } else { Polarity::Mixed };
        let (element, body) = self.under_binder(scalar, |this, element| {
            let mut inside = env.clone();
            this.spec_bind(param, &set.like(element), &mut inside)?;
            this.with_safety(|this| this.truth_as(body, &inside, polarity))
        });
        let ((body, safe), member) = (body?, self.terms.select(term, element));
        let for_all = |this: &mut Self, claim| {
            let guarded = this.terms.implies(member, claim);
            this.terms.forall(element, guarded)
        };
        let all_safe = for_all(self, safe);
        self.safety.push(all_safe);
        Ok(match name {
            "all" => Value::Term(for_all(self, body)),
            "any" => {
                let fails = self.terms.not(body);
                let none = for_all(self, fails);
                Value::Term(self.terms.not(none))
            }
            _ => {
                let kept = self.terms.and(member, body);
                set.like(self.terms.set_of(element, kept))
            }
        })
    }

    fn is_some(&mut self, value: &Value) -> Lowering<Term> {
        match value {
            Value::Data(data) if data.adt == AdtId::OPTION => Ok(self.has_variant(data, 1)),
            link => Ok(match self.as_node(link)? {
                Some(node) => self.terms.non_nil(node),
                None => self.terms.bool(false),
            }),
        }
    }

    /// Unsafe for `None`.
    pub(super) fn unwrapped(&mut self, value: &Value) -> Lowering<Value> {
        let is_some = self.is_some(value)?;
        self.safety.push(is_some);
        match value {
            Value::Data(data) if data.adt == AdtId::OPTION => match &data.variants[1] {
                Some(content) => Ok(content[0].clone()),
                None => self.type_error("an `Option` that may hold a value", value),
            },
            link => Ok(link.clone()),
        }
    }

    fn keys_of(&self, map: &Map) -> Value {
        if self.is_abstract(&map.key_type) {
            Value::Abstract(map.keys, None)
        } else {
            Value::Term(map.keys)
        }
    }

    fn map_get(&mut self, map: &Map, key: &Value) -> Lowering<Value> {
        let keys = self.keys_of(map);
        let key = self.as_element(&keys, Scalar::Int, key)?;
        let (present, value) = (self.terms.select(map.keys, key), self.map_value(map, key)?);
        Ok(self.option_of(Some((present, value))))
    }

    /// The value of the closure `|param| body` at an argument.
    pub(super) fn apply(
        &mut self,
        param: &Pattern,
        body: &Expr,
        argument: &Value,
        env: &Env<'p>,
    ) -> Lowering<Value> {
        let mut inside = env.clone();
        self.spec_bind(param, argument, &mut inside)?;
        self.spec(body, &inside)
    }

    /// `base[key]`. A missing key of a map is unsafe. A slot is no read, and may be dead.
    pub(super) fn indexed(&mut self, base: &Value, key: &Value) -> Lowering<Value> {
        match &Contents::as_seq(self, base) {
            Value::Map(map) => self.map_get(map, key).and_then(|found| self.unwrapped(&found)),
            Value::Tuple(parts) => super::arrays::element(self, parts, key),
            Value::Seq(seq) => sequences::element(self, seq, key),
            Value::Table(table) => tables::value(self, table, key),
            Value::Arena { .. } if let Some(link) = self.as_link(key) => Ok(link),
            Value::Arena { class, header, .. } => {
                Links(self).slot_at(key, (*class, *header)).map(Value::Term)
            }
            other => self.type_error("a sequence, a map or an arena", other),
        }
    }
}

/// The parameter and the body of the closure that the method `name` is given.
pub(super) fn closure_of<'e>(name: &str, closure: &'e Expr) -> Lowering<(&'e Pattern, &'e Expr)> {
    match &closure.bare().kind {
        ExprKind::Closure(params, body) if let [param] = &params[..] => Ok((param, body)),
        _ => mistake(
            closure.loc,
            format!("`{name}` takes a closure of one argument"),
            "write `|x| ..`",
        ),
    }
}
