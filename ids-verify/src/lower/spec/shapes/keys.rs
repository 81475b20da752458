//! The nodes of a shape by their keys, which `keys()` and `to_map` read.

use super::ShapeReader;
use crate::logic::{Op, Scalar, Sort};
use crate::lower::Lowering;
use crate::lower::values::{Table, Value};

impl ShapeReader<'_, '_> {
    /// Adds that table to the value of a shape with `by = key`, if its keys are integers or opaque.
    pub(super) fn with_keys(&mut self, mut shape: Value) -> Lowering<Value> {
        let (Some(name), Value::Seq(seq)) = (self.arguments.field("by"), &mut shape) else {
            return Ok(shape);
        };
        let Some(members) = seq.distinct().map(|it| it.members) else { return Ok(shape) };
        let Sort::Set(class) = self.evaluator.terms.sort(members) else { unreachable!("no set") };
        let node = self.evaluator.terms.bound(0, class);
        let kind = self.field(node, name)?;
        let terms = &mut self.evaluator.terms;
        if let Value::Term(key) | Value::Abstract(key, _) = kind
            && terms.sort(key) == Sort::INT
        {
            let (keys, wanted) = (terms.map_of(node, key), terms.bound(0, Scalar::Int));
            let nodes = terms.intern(Op::Lookup, &[members, keys], Sort::Map(Scalar::Int, class));
            let has_key = terms.has_key([members, keys, nodes], wanted);
            let keys = kind.like(terms.set_of(wanted, has_key));
            seq.by_key = Some(Table { keys, values: Some(Value::Term(nodes)) });
        }
        Ok(shape)
    }
}
