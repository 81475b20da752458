//! What calls and drops add to a path.

use std::mem;

use ids_verify::types::{AdtId, DropImpl, Function, Ty};

use super::Machine;
use super::index::{self, Callee};
use super::memory::{Address, Value};
use super::types::Type;
use crate::mir::paths::{End, Stop, without_crate};

impl<'a> Machine<'a, '_> {
    /// `ty` is the type of the result.
    pub(super) fn call(&mut self, callee: &str, args: Vec<Arg>, ty: &Type) -> Result<Value, Stop> {
        let resolved = self.build.callee(callee);
        if matches!(resolved, Callee::Other(_))
            && index::drives_iterator(self.build.program, callee)
        {
            return Err(Stop::Skip("std calls an annotated `next` for it".into()));
        }
        let converts = index::conversion(self.build.program, callee);
        match (converts, &resolved) {
            (Some(from), Callee::Other(name)) if name.ends_with("::into") => {
                return self.call_resolved(Callee::Annotated(from), args, ty);
            }
            (Some(from), _) => self.record(from)?,
            (None, Callee::Other(name)) if is_only_known_to_the_model(name, ty) => {
                return Err(Stop::Skip("only the model knows the result of a call of std".into()));
            }
            (None, Callee::Annotated(function)) if is_wrapping(function) => {
                return Ok(self.unseen(&args, ty));
            }
            _ => {}
        }
        self.call_resolved(resolved, args, ty)
    }

    fn call_resolved(&mut self, callee: Callee, args: Vec<Arg>, ty: &Type) -> Result<Value, Stop> {
        let body = match &callee {
            Callee::Annotated(function) if function.syntax.mode.is_expanded() => {
                if self.build.is_silent(function) {
                    return Ok(self.unseen(&args, ty));
                }
                let body = self.build.bodies.of(self.build.sources, function);
                body.ok_or(Stop::Skip("the MIR of an `inline` callee is not found".into()))?
            }
            Callee::Annotated(function) => {
                self.record(function)?;
                return Ok(self.unseen(&args, ty));
            }
            Callee::Other(name) => {
                match self.build.standard.named(&name.replace("::", "_").to_lowercase()) {
                    Some(body) => body,
                    None => return self.primitive(name, args, ty),
                }
            }
        };
        self.execute(body, args.into_iter().map(|arg| arg.value).collect())
    }

    fn record(&mut self, function: &Function) -> Result<(), Stop> {
        // To avoid a `#[panics]` condition is an obligation of the proof, and no path of the model.
        let is_avoided = !self.may_panic && !function.syntax.contract.panics.is_empty();
        if function.syntax.mode.may_panic && !is_avoided && self.run.choose(2) == 1 {
            return Err(self.panic());
        }
        self.run.calls.push(without_crate(&function.path).to_owned());
        Ok(())
    }

    pub(super) fn panic(&self) -> Stop {
        Stop::End(if self.may_panic { End::Unwind } else { End::Panic })
    }

    /// A call whose body is not followed may change all that it is lent, and give any result.
    fn unseen(&mut self, args: &[Arg], ty: &Type) -> Value {
        for arg in args {
            if let (Value::Reference(address), Some(lent)) = (&arg.value, &arg.lent) {
                self.memory.forget(address, lent);
            }
        }
        self.memory.unknown(ty)
    }

    /// The functions that `programs/standard.rs` cannot write in safe Rust, and unknown ones.
    fn primitive(&mut self, name: &str, args: Vec<Arg>, ty: &Type) -> Result<Value, Stop> {
        let values: Vec<Value> = args.iter().map(|arg| arg.value.clone()).collect();
        Ok(match (name, &values[..]) {
            ("Box::new", [value]) => Value::Box(self.memory.allocate(value.clone())),
            // This only frees the box. Its content has been moved out, or dropped on its own.
            ("Box::drop", _) => self.memory.unknown(ty),
            ("ManuallyDrop::drop", _)
                if let Some(Type::Declared(super::types::MANUALLY_DROP, contents)) =
                    &args[0].lent =>
            {
                let value = self.memory.unknown(&contents[0]);
                let address = self.memory.allocate(value);
                self.drop_at(&address).map(|()| self.memory.unknown(ty))?
            }
            ("replace", [Value::Reference(place), value]) => {
                mem::replace(self.memory.at(place), value.clone())
            }
            ("swap", [Value::Reference(left), Value::Reference(right)]) => {
                let first = self.memory.at(left).clone();
                *self.memory.at(left) = mem::replace(self.memory.at(right), first);
                self.memory.unknown(ty)
            }
            ("take", [Value::Reference(place)]) => {
                let default = index::method(self.build.program, ty, "default", true);
                let default = self.call_resolved(default, Vec::new(), ty)?;
                mem::replace(self.memory.at(place), default)
            }
            ("Option::unwrap_or_default", [option]) => {
                match self.memory.variant(option, 2, self.run) {
                    0 => {
                        let default = index::method(self.build.program, ty, "default", true);
                        self.call_resolved(default, Vec::new(), ty)?
                    }
                    _ => self.call_resolved(Callee::Other("Option::unwrap".into()), args, ty)?,
                }
            }
            _ if name.ends_with("::clamp") => {
                self.call_resolved(Callee::Other("clamp".into()), args, ty)?
            }
            (_, [_, action]) if name.ends_with("::for_each") && is_closure(action) => {
                self.call_resolved(Callee::Other("for_each".into()), args, ty)?
            }
            (_, [Value::Reference(callee), tuple])
                if name.ends_with("::call_mut") && is_closure(self.memory.at(callee)) =>
            {
                let callee = self.memory.at(callee).clone();
                self.call_once(&callee, spread(tuple), ty)?
            }
            ("null" | "null_mut", []) => Value::Number(0),
            ("*::is_null", [pointer]) => self.memory.equal(pointer, &Value::Number(0)),
            (_, [callee, tuple]) if name.ends_with("::call_once") => {
                self.call_once(callee, spread(tuple), ty)?
            }
            (_, [_, _]) if self.index_may_panic && is_indexing(name) && self.run.choose(2) == 1 => {
                return Err(self.panic());
            }
            _ if has_bounds_check(name) && self.run.choose(2) == 1 => return Err(self.panic()),
            // Running out of memory is outside the proof, so the model has no such path.
            ("handle_alloc_error", _) => return Err(Stop::Discard),
            ("unreachable_unchecked", []) => return Err(Stop::End(End::Panic)),
            _ if *ty == Type::named("!") => return Err(self.panic()),
            _ => self.unseen(&args, ty),
        })
    }

    /// Calls a closure, a function or a constructor that was passed as a value.
    fn call_once(&mut self, callee: &Value, args: Vec<Value>, ty: &Type) -> Result<Value, Stop> {
        match callee {
            Value::Data(data) if let Type::Other(closure, _) = &data.ty => {
                let body = self.build.bodies.closure(closure);
                let body = body.ok_or(Stop::Skip("the MIR of a closure is not found".into()))?;
                let captures = match body.types[&1].starts_with('&') {
                    true => Value::Reference(self.memory.allocate(callee.clone())),
                    false => callee.clone(),
                };
                self.execute(body, [vec![captures], args].concat())
            }
            Value::Function(path) => {
                let (program, mut ty) = (self.build.program, ty.clone());
                if let Some(made) = index::constructed(program, path) {
                    return Ok(self.apply(path, args, &made));
                }
                if let Callee::Annotated(function) = self.build.callee(path)
                    && let Ok(signature) = &function.signature
                {
                    ty = Type::of(&signature.result, &[]);
                }
                let args = args.into_iter().map(|value| Arg { value, lent: None });
                self.call(path, args.collect(), &ty)
            }
            other => panic!("{other:?} cannot be called"),
        }
    }

    /// What rustc's drop glue does: the type's own `drop`, then that of each field in order.
    pub(super) fn drop_at(&mut self, address: &Address) -> Result<(), Stop> {
        let (program, value) = (self.build.program, self.memory.at(address).clone());
        let data = match &value {
            Value::Box(content) => return self.drop_at(content),
            Value::Data(data) => data,
            _ => return Ok(()),
        };
        // The type of a closure, or one with a parameter in it, does not say what the value holds.
        let mut fields: Vec<usize> = data.fields.keys().copied().collect();
        if data.ty.needs_drop(program) {
            match data.ty.declaration(program).map(|adt| adt.drop) {
                Some(DropImpl::Annotated(drop)) => {
                    let lent = Some(data.ty.clone());
                    let receiver = Arg { value: Value::Reference(address.clone()), lent };
                    let callee = Callee::Annotated(program.function(drop));
                    self.call_resolved(callee, vec![receiver], &Type::Tuple(Vec::new()))?;
                }
                Some(DropImpl::Unannotated) => {
                    return Err(Stop::Skip("it drops a type with an unannotated `Drop`".into()));
                }
                None if matches!(data.ty, Type::Other(..)) => {
                    return Err(Stop::Skip("it drops a collection of values with a `Drop`".into()));
                }
                _ => {}
            }
            let value = self.memory.at(address).clone();
            let variant = self.memory.variant(&value, data.ty.variants(program), self.run);
            fields = (0..data.ty.fields(program, variant).len()).collect();
        }
        fields.into_iter().try_for_each(|index| {
            let field = self.memory.field(address.clone(), index, &Type::named("_"));
            self.drop_at(&field)
        })
    }
}

fn is_closure(value: &Value) -> bool {
    let Value::Data(data) = value else { return false };
    matches!(&data.ty, Type::Other(name, _) if name.starts_with("{closure"))
}

/// The arguments of a closure, which MIR passes as one tuple.
fn spread(tuple: &Value) -> Vec<Value> {
    match tuple {
        Value::Data(tuple) => tuple.fields.values().cloned().collect(),
        _ => Vec::new(),
    }
}

/// The model folds these away, and an assertion about them with them.
fn is_only_known_to_the_model(name: &str, result: &Type) -> bool {
    let is_option = matches!(result, Type::Declared(id, _) if *id == AdtId::OPTION.0 as usize);
    name == "Result::eq"
        || name == "Result::unwrap_or_default"
        || name == "Option::from"
        || name.ends_with("::into") && is_option
}

/// `Wrapper::from_ref(key)` is a cast to the model.
fn is_wrapping(function: &Function) -> bool {
    let Ok(signature) = &function.signature else { return false };
    let own = function.scope.self_ty.as_ref();
    let is_shared =
        |ty: &Ty, target: Option<&Ty>| matches!(ty, Ty::Ref(_, it) if Some(&**it) == target);
    matches!(&signature.params[..], [key] if is_shared(&key.ty, Some(&Ty::Param(0))))
        && own.is_some()
        && is_shared(&signature.result, own)
}

/// The models of these assert their bounds.
fn has_bounds_check(name: &str) -> bool {
    matches!(name.rsplit("::").next(), Some("get_unchecked" | "get_unchecked_mut" | "swap_remove"))
}

fn is_indexing(name: &str) -> bool {
    matches!(name.rsplit("::").next(), Some("index" | "index_mut"))
}

pub struct Arg {
    pub value: Value,
    /// The type behind it, if it is a `&mut`.
    pub lent: Option<Type>,
}
