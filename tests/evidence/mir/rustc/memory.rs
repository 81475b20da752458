//! The values of one run of MIR: constants, or unknowns that are decided when a switch needs them.
//!
//! Nothing is ever marked as moved. rustc has already made each drop depend on a flag.

use std::collections::{BTreeMap, HashMap};

use ids_verify::types::Program;

use super::types::Type;
use crate::mir::paths::Run;

#[derive(Clone, Debug)]
pub enum Value {
    /// Also a `bool`, and the null pointer.
    Number(i128),
    Not(Box<Value>),
    Reference(Address),
    Box(Address),
    /// A function's name, as it is passed to `map`.
    Function(String),
    Data(Data),
}

/// A value that may be known only in part.
#[derive(Clone, Debug)]
pub struct Data {
    pub ty: Type,
    /// Copies share it, and with it all that is found out about the value later.
    identity: usize,
    /// The fields that have been written or used.
    pub fields: BTreeMap<usize, Value>,
}

/// A cell, and the way through fields to a part of it.
#[derive(Clone, Debug)]
pub struct Address {
    cell: usize,
    fields: Vec<usize>,
}

pub struct Memory<'p> {
    program: &'p Program,
    cells: Vec<Value>,
    /// By identity, the variant if it is known. That of a `bool` is its value.
    variants: Vec<Option<usize>>,
    /// By identity and index, the unknown that a field first held.
    first_fields: HashMap<(usize, usize), Value>,
    /// The unknown result of each comparison so far.
    comparisons: HashMap<String, Value>,
}

impl<'p> Memory<'p> {
    pub fn new(program: &'p Program) -> Memory<'p> {
        let (cells, variants, first_fields, comparisons) = Default::default();
        Memory { program, cells, variants, first_fields, comparisons }
    }

    pub fn allocate(&mut self, value: Value) -> Address {
        self.cells.push(value);
        Address { cell: self.cells.len() - 1, fields: Vec::new() }
    }

    pub fn unknown(&mut self, ty: &Type) -> Value {
        let (Type::Reference(target) | Type::Box(target)) = ty else {
            return self.data(ty, None, Vec::new());
        };
        let content = self.unknown(target);
        let address = self.allocate(content);
        if let Type::Box(_) = ty { Value::Box(address) } else { Value::Reference(address) }
    }

    pub fn data(&mut self, ty: &Type, variant: Option<usize>, fields: Vec<Value>) -> Value {
        self.variants.push(variant);
        let fields = fields.into_iter().enumerate().collect();
        Value::Data(Data { ty: ty.clone(), identity: self.variants.len() - 1, fields })
    }

    pub fn at(&mut self, address: &Address) -> &mut Value {
        address.fields.iter().fold(&mut self.cells[address.cell], |value, index| match value {
            Value::Data(data) => data.fields.get_mut(index).expect("`field` has filled it"),
            other => panic!("{other:?} has no fields"),
        })
    }

    /// `ty` is the field's type, in case the value does not know it.
    pub fn field(&mut self, mut address: Address, index: usize, ty: &Type) -> Address {
        // rustc follows a box through its private fields, which lead to the same content.
        let Value::Data(data) = self.at(&address) else { return address };
        if !data.fields.contains_key(&index) {
            let (identity, whole) = (data.identity, data.ty.clone());
            if !self.first_fields.contains_key(&(identity, index)) {
                let declared = whole.fields(self.program, self.variants[identity].unwrap_or(0));
                let unknown = self.unknown(declared.get(index).unwrap_or(ty));
                self.first_fields.insert((identity, index), unknown);
            }
            let first = self.first_fields[&(identity, index)].clone();
            let Value::Data(data) = self.at(&address) else { unreachable!() };
            data.fields.insert(index, first);
        }
        address.fields.push(index);
        address
    }

    /// Makes the value at an address unknown. `ty` is its type, in case the value does not know it.
    pub fn forget(&mut self, address: &Address, ty: &Type) {
        let ty =
            if let Value::Data(data) = self.at(address) { data.ty.clone() } else { ty.clone() };
        *self.at(address) = self.unknown(&ty);
    }

    /// Which of its `variants` a value is. The run chooses if that is still open.
    pub fn variant(&mut self, value: &Value, variants: usize, run: &mut Run) -> usize {
        match value {
            Value::Number(number) => *number as usize,
            Value::Not(inner) => 1 - self.variant(inner, 2, run),
            Value::Data(data) => {
                *self.variants[data.identity].get_or_insert_with(|| run.choose(variants))
            }
            other => panic!("{other:?} has no variant"),
        }
    }

    pub fn equal(&mut self, left: &Value, right: &Value) -> Value {
        let mut names = [name(left), name(right)];
        names.sort();
        self.compare(left, right, i128::eq, names, "==")
    }

    pub fn at_most(&mut self, left: &Value, right: &Value) -> Value {
        self.compare(left, right, i128::le, [name(left), name(right)], "<=")
    }

    /// Comparing the same values again gives the same unknown.
    fn compare(
        &mut self,
        left: &Value,
        right: &Value,
        holds: fn(&i128, &i128) -> bool,
        [first, second]: [String; 2],
        operator: &str,
    ) -> Value {
        match (left, right) {
            (Value::Number(left), Value::Number(right)) => Value::Number(holds(left, right).into()),
            _ if first == second => Value::Number(1),
            _ => {
                let unknown = self.unknown(&Type::named("bool"));
                let key = format!("{first} {operator} {second}");
                self.comparisons.entry(key).or_insert(unknown).clone()
            }
        }
    }
}

fn name(value: &Value) -> String {
    match value {
        Value::Data(data) => format!("#{}", data.identity),
        other => format!("{other:?}"),
    }
}
