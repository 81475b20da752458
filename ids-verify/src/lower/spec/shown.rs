//! What a counterexample shows: the user's variables, and the fields and clauses of each node.

use super::Evaluator;
use crate::ir::{ClassView, Shown};
use crate::logic::Scalar;
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::memory::Val;
use crate::lower::values::Value;
use crate::types::{Role, Ty};

pub(super) struct ShownLocal {
    name: String,
    ty: Ty,
    storage: Val,
    /// See [`crate::ir::View::scope_ends`]. There is none while its scope is open.
    scope_end: Option<u32>,
}

impl Evaluator<'_> {
    pub(in crate::lower) fn show_local(&mut self, name: &str, ty: &Ty, storage: &Val) {
        let (name, ty, storage) = (name.to_owned(), ty.clone(), storage.clone());
        self.locals.push(ShownLocal { name, ty, storage, scope_end: None });
    }

    /// Ends the scopes of all but the first `kept` variables.
    pub(in crate::lower) fn end_scopes(&mut self, kept: usize, end: u32) {
        for local in &mut self.locals[kept..] {
            local.scope_end.get_or_insert(end);
        }
    }

    /// How many variables have been shown so far.
    pub(in crate::lower) fn shown_count(&self) -> usize {
        self.locals.len()
    }

    /// Fills in what counterexamples show of each node type, and of the variables.
    pub(in crate::lower) fn describe_classes(&mut self) -> Lowering<()> {
        for class in self.all_classes() {
            let (node, built) = self.under_binder(Scalar::Node(class), |this, node| {
                Ok((this.single_fields(node)?, this.conditions(node)?))
            });
            let (fields, conditions) = built?;
            let fields = fields
                .into_iter()
                .map(|(name, ghost, value)| (name, ghost, self.shown(&value)))
                .collect();
            let clauses =
                conditions.iter().map(|each| (each.name.clone(), each.claim.term)).collect();
            let live = self.is_live(node);
            self.view.classes.push(ClassView { class, node, live, fields, clauses });
        }
        for ShownLocal { name, ty, storage, scope_end } in std::mem::take(&mut self.locals) {
            // A reference whose scope has ended cannot be viewed, and need not be.
            if let Ok(value) = self.view(&ty, &storage) {
                let shown = self.shown_by_field(&name, &value);
                self.view.locals.extend(shown);
                let count = self.view.locals.len();
                self.view.scope_ends.resize(count, scope_end.unwrap_or(u32::MAX));
            }
        }
        Ok(())
    }

    /// How a counterexample shows a variable: an owner field by field.
    pub(in crate::lower) fn shown_by_field(
        &mut self,
        name: &str,
        value: &Value,
    ) -> Vec<(String, Shown)> {
        let (Value::Data(data), true) = (
            value,
            matches!(value, Value::Data(data) if self.program.role(data.adt) == Role::Owner),
        ) else {
            return vec![(name.to_owned(), self.shown(value))];
        };
        let adt = self.program.adt(data.adt);
        let real = adt
            .variants
            .iter()
            .zip(&data.variants)
            .flat_map(|(variant, values)| variant.fields.iter().zip(values.iter().flatten()));
        let fields = real.chain(adt.ghost_fields.iter().zip(&data.ghost));
        let stored =
            fields.filter(|(_, value)| !matches!(value, Value::Tuple(parts) if parts.is_empty()));
        stored
            .flat_map(|(field, value)| {
                self.shown_by_field(&format!("{name}.{}", field.name), value)
            })
            .collect()
    }
}
