//! Giving values to declared things: parameters of abbreviations and of ghost functions.

use std::collections::BTreeMap;

use super::env::{Content, Lifetime};
use super::{Env, Evaluator, mistake};
use crate::logic::{Scalar, Sort};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::values::{Contents, Data, Map, Seq, Value, entry};
use crate::source::Loc;
use crate::types::spec::{Expr, Pattern};
use crate::types::{FnId, Param, Role, Scope, Ty};
use crate::verdict::Refusal;

impl<'p> Evaluator<'p> {
    /// Converts a value to a declared type, as in `let s: Set<Int> = set![];`.
    pub(super) fn as_declared(&mut self, ty: &Ty, value: &Value) -> Lowering<Value> {
        match (ty, value) {
            (Ty::Ref(_, inner) | Ty::Box(inner), _) if !self.program.is_heap_node(inner) => {
                return self.as_declared(inner, value);
            }
            (Ty::Adt(id, _), Value::Data(data))
                if *id == data.adt && data.args.is_some() && self.program.pointee(ty).is_none() =>
            {
                return Ok(value.clone());
            }
            (Ty::Ptr(node), _)
                if self.program.boxed_node(node).is_none()
                    && let Some(Value::Term(link)) = self.as_link(value)
                    && Sort::node(self.class_of(node)?) == self.terms.sort(link) =>
            {
                return Ok(Value::Term(link));
            }
            (Ty::HashMap(..), Value::Map(_)) | (Ty::Arena(_), Value::Arena { .. }) => {
                return Ok(value.clone());
            }
            // A vector keeps its own element type, and an array its length.
            (_, Value::Abstract(..))
                if ty.vector_element().is_some() && Contents::in_value(self, value).is_some() =>
            {
                return Ok(value.clone());
            }
            (Ty::Seq(_), Value::Abstract(..))
                if let seq @ Value::Seq(_) = Contents::as_seq(self, value) =>
            {
                return self.as_declared(ty, &seq);
            }
            // A shape keeps its inverse.
            (Ty::Seq(element), Value::Seq(seq)) if let Some(items) = &seq.items => {
                let declared = Seq::from_fn(self, seq.len, |this, index| {
                    let item = entry(&mut this.terms, items, index);
                    this.as_declared(element, &item)
                })?;
                let is_alike = declared.class(&self.terms) == seq.class(&self.terms);
                return Ok(if is_alike && seq.inverse.is_some() {
                    value.clone()
                } else {
                    Seq { by_key: seq.by_key.clone(), ..declared }.into()
                });
            }
            // A node stays a node, even if the declared type is `Node` or `&Node` and no pointer.
            (Ty::Adt(id, _), Value::Term(node)) if self.is_node_of(*node, *id) => {
                return Ok(value.clone());
            }
            _ => {}
        }
        let (_, storage) = self.ghost_storage(ty, "declared")?;
        self.filled(&storage, value)
    }

    /// What new `storage` would hold after `value` is assigned to it.
    fn filled(&mut self, storage: &Value, value: &Value) -> Lowering<Value> {
        let given: BTreeMap<_, _> = self.assignments(storage, value)?.into_iter().collect();
        Ok(storage.map(&mut |term| match (given.get(&term), self.as_variable(term)) {
            (Some(&given), _) => given,
            (None, Some(_)) => self.terms.zero_like(term),
            (None, None) => term,
        }))
    }

    /// The type arguments that make these parameters fit these values.
    pub(in crate::lower) fn infer_generics(
        &mut self,
        scope: &Scope,
        params: &[Param],
        args: &[Value],
    ) -> Lowering<Vec<Ty>> {
        if params.len() != args.len() {
            let message =
                format!("this takes {} arguments, but is given {}", params.len(), args.len());
            return Err(Refusal::annotation(
                self.loc,
                message,
                "pass one value for each parameter",
            ));
        }
        let mut found = vec![None; scope.generics.len()];
        let types: Vec<_> = params
            .iter()
            .zip(args)
            .filter_map(|(param, arg)| Some((&param.ty, self.type_of(arg)?)))
            .collect();
        // Nodes and owners know their type arguments exactly, and other values only roughly.
        for exact in [true, false] {
            for (declared, (actual, _)) in
                types.iter().filter(|(_, (_, is_exact))| *is_exact == exact)
            {
                match_types(declared, actual, &mut found);
            }
        }
        found.into_iter().collect::<Option<_>>().ok_or_else(|| {
            let help = "pass a node, an owner or a set whose type names each type parameter";
            Refusal::annotation(self.loc, "the type arguments of this call are not known", help)
        })
    }

    /// The type that a value seems to have, and whether that is exact. An integer's is not: it may
    /// have been an `i32` or an `Int`.
    fn type_of(&mut self, value: &Value) -> Option<(Ty, bool)> {
        match self.as_link(value).as_ref().unwrap_or(value) {
            Value::Data(data) => Some((Ty::Adt(data.adt, data.args.clone()?), true)),
            Value::Arena { class, .. } => {
                Some((Ty::Arena(Box::new(self.heap(*class).ty.clone())), true))
            }
            Value::Seq(seq) => {
                let zero = self.terms.int(0);
                let element = seq.at(&mut self.terms, zero)?;
                self.type_of(&element).map(|(ty, exact)| (Ty::Seq(Box::new(ty)), exact))
            }
            Value::Table(table) => {
                let (_, sort) = table.key_set(&self.terms)?;
                let key = self.terms.zero(Sort::Scalar(sort));
                let value = entry(&mut self.terms, table.values.as_ref()?, key);
                let (key, value) = (self.type_of(&table.keys.like(key))?, self.type_of(&value)?);
                Some((Ty::Map(Box::new(key.0), Box::new(value.0)), key.1 && value.1))
            }
            kind @ (Value::Term(term) | Value::Abstract(term, _)) => {
                let (Sort::Scalar(scalar) | Sort::Set(scalar)) = self.terms.sort(*term) else {
                    return None;
                };
                let ty = match (kind, scalar) {
                    (Value::Abstract(_, Some(vector)), _) => {
                        Ty::slice(self.elements.columns(*vector).element.clone())
                    }
                    (Value::Abstract(..), _) => Ty::Opaque("_".to_owned(), Vec::new()),
                    (_, Scalar::Bool) => Ty::Bool,
                    (_, Scalar::Int) => Ty::Integer,
                    (_, Scalar::Real) => Ty::Real,
                    (_, Scalar::Node(class)) => Ty::Ptr(Box::new(self.type_of_class(class))),
                };
                let exact = matches!(ty, Ty::Ptr(_));
                Some((if self.is_set(kind) { Ty::Set(Box::new(ty)) } else { ty }, exact))
            }
            _ => None,
        }
    }

    /// The values of a real call's `ghost!(..)` arguments.
    pub(in crate::lower) fn ghost_arguments(
        &mut self,
        callee: FnId,
        generics: &[Ty],
        args: &[Expr],
        env: &Env<'p>,
    ) -> Lowering<Vec<Value>> {
        let function = self.program.function(callee);
        let params = &function.signature.as_ref().map_err(Clone::clone)?.ghost_params;
        if params.len() != args.len() {
            let message = format!(
                "`{}` takes {} ghost arguments, but is given {}",
                function.name,
                params.len(),
                args.len()
            );
            return Err(Refusal::annotation(
                self.loc,
                message,
                "pass `ghost!(E)` for each `#[ghost]` parameter",
            ));
        }
        let mut values = Vec::new();
        for (param, arg) in params.iter().zip(args) {
            let value = self.safe_value(arg, env)?;
            values.push(
                self.located(arg.loc, |this| this.passed(&param.ty.substitute(generics), &value))?,
            );
        }
        Ok(values)
    }

    /// An argument for a ghost parameter, safe from later assignments.
    pub(in crate::lower) fn passed(&mut self, ty: &Ty, value: &Value) -> Lowering<Value> {
        let (_, parameter) = self.ghost_storage(ty, "argument")?;
        self.conformed(&parameter, value)
    }

    /// `value` in exactly the form of `parameter`, which is how the callee's own proof sees it. A
    /// contract is typed by the values that it is given, so it then means the same on both sides.
    fn conformed(&mut self, parameter: &Value, value: &Value) -> Lowering<Value> {
        let all = |this: &mut Self, parameters: &[Value], values: &[Value]| {
            let pairs = parameters.iter().zip(values);
            pairs
                .map(|(parameter, value)| this.conformed(parameter, value))
                .collect::<Lowering<Vec<_>>>()
        };
        Ok(match (parameter, value) {
            (Value::Term(_) | Value::Abstract(_, _), _) => {
                let term = self.assignments(parameter, value)?[0].1;
                parameter.like(self.freeze(term))
            }
            (Value::Seq(_) | Value::Table(_), _) => {
                self.filled(parameter, value)?.map(&mut |it| self.freeze(it))
            }
            (Value::Tuple(parts), Value::Tuple(given)) if parts.len() == given.len() => {
                Value::Tuple(all(self, parts, given)?)
            }
            // A parameter of a node's own type takes the contents, not the identity.
            (Value::Data(data), Value::Term(node))
                if matches!(self.terms.sort(*node), Sort::Scalar(Scalar::Node(_)))
                    && self.heap_of(*node).adt == data.adt =>
            {
                let heap = self.heap_of(*node);
                let contents = self.entries(&heap.real, *node);
                let contents = self.view(&heap.ty, &contents)?;
                self.conformed(parameter, &contents)?
            }
            (Value::Data(data), Value::Data(given)) if data.adt == given.adt => {
                if given.args.is_none() && self.program.role(data.adt) == Role::Owner {
                    return self.unsupported(
                        "a specification cannot build an owner",
                        "name an existing one",
                    );
                }
                let mut variants = Vec::new();
                for (fields, given) in data.variants.iter().flatten().zip(&given.variants) {
                    let zero = Value::Tuple(fields.clone()).map(&mut |it| self.terms.zero_like(it));
                    variants.push(Some(match (given, zero) {
                        (None, Value::Tuple(zero)) => zero,
                        (given, _) => all(self, fields, given.as_deref().unwrap_or_default())?,
                    }));
                }
                let (tag, ghost) = (self.freeze(given.tag), all(self, &data.ghost, &given.ghost)?);
                let slot = data.slot.and(given.slot).map(|it| self.freeze(it));
                Value::Data(Data { tag, variants, ghost, writable: false, slot, ..data.clone() })
            }
            // The callee reads an arena's length from the heap, whenever it was named.
            (Value::Arena { class, .. }, Value::Arena { class: same, header, .. })
                if class == same =>
            {
                let header = self.freeze(*header);
                Value::Arena { class: *class, header, len: self.arena_length(*class, header) }
            }
            (Value::Map(map), Value::Map(given))
                if (&map.key_type, &map.value_type) == (&given.key_type, &given.value_type)
                    && map.home.is_some() <= given.home.is_some() =>
            {
                let home = given.home.filter(|_| map.home.is_some());
                Value::Map(Box::new(Map { home, ..(**given).clone() }))
                    .map(&mut |it| self.freeze(it))
            }
            _ => return self.type_error(&self.describe(parameter), value),
        })
    }

    /// The parameters that only ghost code sees: all those of a ghost function.
    pub(in crate::lower) fn ghost_params_of(&self, id: FnId) -> Lowering<&'p [Param]> {
        let function = self.program.function(id);
        let signature = function.signature.as_ref().map_err(Clone::clone)?;
        Ok(if function.is_ghost { &signature.params } else { &signature.ghost_params })
    }

    /// The environment of a function with these type arguments and ghost arguments.
    pub(in crate::lower) fn ghost_parameters(
        &mut self,
        id: FnId,
        generics: &[Ty],
        args: Vec<Value>,
    ) -> Lowering<Env<'p>> {
        let mut env = Env::new(&self.program.function(id).scope, generics);
        for (param, value) in self.ghost_params_of(id)?.iter().zip(args) {
            let content = Content::Ghost { value, mutable: false };
            env.declare(param.name.as_deref().unwrap_or("_"), content, Lifetime::Parameter);
        }
        Ok(env)
    }

    /// `let pattern = value;` at `loc`, inside a specification.
    pub(in crate::lower) fn spec_let(
        &mut self,
        loc: Loc,
        pattern: &Pattern,
        value: Option<&Expr>,
        env: &mut Env<'p>,
    ) -> Lowering<()> {
        let Some(value) = value else {
            return mistake(
                loc,
                "this `let` needs a value, and no `else`",
                "write `let name = E;`",
            );
        };
        let value = self.spec(value, env)?;
        self.spec_bind(pattern, &value, env)
    }
}

fn match_types(declared: &Ty, actual: &Ty, found: &mut [Option<Ty>]) {
    match (declared, actual) {
        (Ty::Param(index), _) => {
            found[*index as usize].get_or_insert_with(|| actual.clone());
        }
        (Ty::Ptr(declared) | Ty::Raw(_, declared) | Ty::NonNull(declared), Ty::Ptr(actual)) => {
            match_types(declared, actual, found)
        }
        (Ty::Ref(_, declared) | Ty::Box(declared), _) => match_types(declared, actual, found),
        (Ty::Adt(crate::types::AdtId::OPTION, declared), Ty::Ptr(_)) => {
            match_types(&declared[0], actual, found)
        }
        (Ty::Adt(..), Ty::Ptr(actual)) => match_types(declared, actual, found),
        _ => {
            for (declared, actual) in declared.children().into_iter().zip(actual.children()) {
                match_types(declared, actual, found);
            }
        }
    }
}
