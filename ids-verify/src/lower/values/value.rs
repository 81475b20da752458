//! The values of specifications, and how two of them are brought to one type.

use super::{Contents, Seq, Table, Values, table};
use crate::ir::Shown;
use crate::logic::{ClassId, Scalar, Sort, Term};
use crate::lower::Lowering;
use crate::lower::builder::Nesting;
use crate::lower::memory::Val;
use crate::lower::memory::elements::VectorType;
use crate::types::{AdtId, Role, Ty};
use crate::verdict::Refusal;

#[derive(Clone, Debug)]
pub enum Value {
    /// A `bool`, an `Int`, a `Real`, a node, or a set of one of these.
    Term(Term),
    /// A value of a type parameter or an opaque type, or a set of them. It has an order but no
    /// arithmetic. A vector comes with its type, and also reads as a `Seq`.
    Abstract(Term, Option<VectorType>),
    /// `nil`, whose node type is not known yet.
    Nil,
    /// `set![]`, whose element type is not known yet.
    Empty,
    Tuple(Vec<Value>),
    Data(Data),
    /// An arena. The length is part of the value, so that `old(arena)` has only the slots that the
    /// arena had then.
    Arena {
        class: ClassId,
        header: Term,
        len: Term,
    },
    /// A `HashMap`.
    Map(Box<Map>),
    Seq(Box<Seq>),
    /// A `Map` of specifications.
    Table(Box<Table>),
}

impl From<Seq> for Value {
    fn from(seq: Seq) -> Value {
        Value::Seq(Box::new(seq))
    }
}

impl From<Table> for Value {
    fn from(table: Table) -> Value {
        Value::Table(Box::new(table))
    }
}

/// A struct or enum value.
#[derive(Clone, Debug)]
pub struct Data {
    pub adt: AdtId,
    /// `None` for a value that a specification builds.
    pub args: Option<Vec<Ty>>,
    pub tag: Term,
    /// `None` for a variant that it is known not to be.
    pub variants: Vec<Option<Vec<Value>>>,
    /// A defined field, which has no storage, is the empty tuple.
    pub ghost: Vec<Value>,
    /// Whether its ghost fields are variables that ghost code may assign.
    pub writable: bool,
    /// For an id in a `#[link]` field, the slot that it names: see `links.rs`.
    pub slot: Option<Term>,
}

#[derive(Clone, Debug)]
pub struct Map {
    pub keys: Term,
    pub key_type: Ty,
    /// In a node map, the index of the field that its keys point at.
    pub key_field: Option<usize>,
    pub values: Val,
    pub value_type: Ty,
    pub len: Term,
    pub home: Option<(ClassId, Term)>,
}

impl Value {
    pub const UNIT: Value = Value::Tuple(Vec::new());

    /// This value with each of its terms changed. The result is no longer storage.
    pub fn map(&self, change: &mut impl FnMut(Term) -> Term) -> Value {
        let mut all =
            |values: &[Value]| values.iter().map(|value| value.map(change)).collect::<Vec<_>>();
        match self {
            Value::Nil | Value::Empty => self.clone(),
            Value::Tuple(parts) => Value::Tuple(all(parts)),
            Value::Data(data) => {
                let variants =
                    data.variants.iter().map(|fields| fields.as_deref().map(&mut all)).collect();
                let (ghost, args) = (all(&data.ghost), data.args.clone());
                Value::Data(Data {
                    adt: data.adt,
                    args,
                    tag: change(data.tag),
                    variants,
                    ghost,
                    writable: false,
                    slot: data.slot.map(change),
                })
            }
            Value::Seq(seq) => seq.map_terms(change).into(),
            Value::Table(table) => table.map_terms(change).into(),
            Value::Term(term) => Value::Term(change(*term)),
            Value::Abstract(term, element) => Value::Abstract(change(*term), *element),
            &Value::Arena { class, header, len } => {
                Value::Arena { class, header: change(header), len: change(len) }
            }
            Value::Map(map) => Value::Map(Box::new(Map {
                keys: change(map.keys),
                values: map.values.map(change),
                len: change(map.len),
                home: map.home.map(|(class, header)| (class, change(header))),
                ..(**map).clone()
            })),
        }
    }

    /// This value with only what a variable of its type can keep up: no sequence has an inverse,
    /// and no id a slot.
    pub fn plain(&self) -> Value {
        let all = |values: &[Value]| values.iter().map(Value::plain).collect();
        match self {
            Value::Seq(seq) => Seq::new(seq.len, seq.items.clone()).into(),
            Value::Tuple(parts) => Value::Tuple(all(parts)),
            Value::Data(data) => {
                let variants = data.variants.iter().map(|it| it.as_deref().map(all)).collect();
                Value::Data(Data { variants, ghost: all(&data.ghost), slot: None, ..data.clone() })
            }
            other => other.clone(),
        }
    }

    /// A value of the same kind as this scalar or set.
    pub(in crate::lower) fn like(&self, term: Term) -> Value {
        if let Value::Abstract(_, element) = self {
            Value::Abstract(term, *element)
        } else {
            Value::Term(term)
        }
    }
}

impl Values<'_> {
    pub(in crate::lower) fn type_error<T>(&self, wanted: &str, found: &Value) -> Lowering<T> {
        let message = format!("expected {wanted}, found {}", self.describe(found));
        // A pointer to a type that is no node is an opaque value, or an `Option` of one.
        let may_be_link = match found {
            Value::Data(data) => data.adt == AdtId::OPTION,
            other => matches!(other, Value::Nil | Value::Abstract(_, None)),
        };
        let advice = may_be_link.then(|| self.program.any_node_advice()).flatten();
        let help =
            advice.as_deref().unwrap_or("see docs/language.md for the types of specifications");
        Err(Refusal::annotation(self.loc, message, help))
    }

    pub(in crate::lower) fn describe(&self, value: &Value) -> String {
        let scalar = |scalar| match (value, scalar) {
            (Value::Abstract(_, _), _) => "opaque value".to_owned(),
            (_, Scalar::Bool) => "`bool`".to_owned(),
            (_, Scalar::Int) => "integer".to_owned(),
            (_, Scalar::Real) => "`Real`".to_owned(),
            (_, Scalar::Node(class)) => format!("`Ptr<{}>`", self.classes[class.0 as usize].name),
        };
        match value {
            Value::Term(term) | Value::Abstract(term, _) => match self.terms.sort(*term) {
                Sort::Set(element) => format!("a set of {}s", scalar(element)),
                Sort::Scalar(one)
                | Sort::Map(_, one)
                | Sort::SetMap(_, one)
                | Sort::MapMap(.., one) => {
                    format!("one {}", scalar(one))
                }
            },
            Value::Nil => "`nil`".to_owned(),
            Value::Empty => "an empty set".to_owned(),
            Value::Tuple(parts) => format!("a tuple of {}", parts.len()),
            Value::Data(data) => format!("a value of `{}`", self.program.adt(data.adt).name),
            Value::Arena { .. } => "an arena".to_owned(),
            Value::Map(_) => "a `HashMap`".to_owned(),
            Value::Seq(_) => "a `Seq`".to_owned(),
            Value::Table(_) => "a `Map`".to_owned(),
        }
    }

    pub(in crate::lower) fn as_truth(&self, value: &Value) -> Lowering<Term> {
        match value {
            Value::Term(term) if self.terms.sort(*term) == Sort::BOOL => Ok(*term),
            other => self.type_error("a `bool`", other),
        }
    }

    /// Reads a link as a node, whatever its Rust type: `Term` of a node, or `Nil`.
    pub(in crate::lower) fn as_link(&mut self, value: &Value) -> Option<Value> {
        match value {
            Value::Nil => Some(Value::Nil),
            Value::Term(term)
                if matches!(self.terms.sort(*term), Sort::Scalar(Scalar::Node(_))) =>
            {
                Some(value.clone())
            }
            Value::Data(data) if data.adt == AdtId::OPTION => match data.variants[1].as_deref() {
                None => Some(Value::Nil),
                Some(content) => match self.as_link(&content[0])? {
                    Value::Term(node) => {
                        let (present, nil) =
                            (self.has_variant(data, 1), self.terms.zero_like(node));
                        Some(Value::Term(self.terms.ite(present, node, nil)))
                    }
                    nil => Some(nil),
                },
            },
            Value::Data(Data { slot: Some(slot), .. }) => Some(Value::Term(*slot)),
            Value::Data(data) => self.as_link(self.newtype_content(data)?),
            _ => None,
        }
    }

    pub(in crate::lower) fn newtype_content<'v>(&self, data: &'v Data) -> Option<&'v Value> {
        match &data.variants[..] {
            [Some(fields)] if fields.len() == 1 && self.program.role(data.adt) == Role::Plain => {
                fields.first()
            }
            _ => None,
        }
    }

    /// `None` for a plain `nil`.
    pub(in crate::lower) fn as_node(&mut self, value: &Value) -> Lowering<Option<Term>> {
        match self.as_link(value) {
            Some(Value::Term(node)) => Ok(Some(node)),
            Some(_) => Ok(None),
            None => self.type_error("a node", value),
        }
    }

    pub(in crate::lower) fn has_variant(&mut self, data: &Data, variant: usize) -> Term {
        let variant = self.terms.int(variant);
        self.terms.eq(data.tag, variant)
    }

    /// Converts two values to one type, or refuses: `nil` gets the node type of the other side, and
    /// an `Int` beside a `Real` becomes a `Real`.
    pub(in crate::lower) fn unify(
        &mut self,
        left: &Value,
        right: &Value,
    ) -> Lowering<(Value, Value)> {
        use Value::{Abstract, Empty, Nil, Term};
        let is_set = |this: &Self, term| matches!(this.terms.sort(term), Sort::Set(_));
        Ok(match (left, right) {
            (Term(one), Term(other)) | (Abstract(one, _), Abstract(other, _))
                if self.terms.sort(*one) == self.terms.sort(*other) =>
            {
                (left.clone(), right.clone())
            }
            (Term(one), Term(other))
                if [*one, *other]
                    .iter()
                    .all(|&term| matches!(self.terms.sort(term), Sort::INT | Sort::REAL)) =>
            {
                (Term(self.terms.to_real(*one)), Term(self.terms.to_real(*other)))
            }
            (Value::Seq(_), Abstract(it, Some(_))) | (Abstract(it, Some(_)), Value::Seq(_))
                if !is_set(self, *it) =>
            {
                (Contents::as_seq(self, left), Contents::as_seq(self, right))
            }
            // `[x, y]` is a tuple here.
            (Abstract(it, Some(_)), Value::Tuple(parts)) if !is_set(self, *it) => {
                let mut all = Seq::new(self.terms.int(0), None);
                for part in parts {
                    let single = Seq::single(self, part)?;
                    all = all.concat(self, &single)?;
                }
                (Contents::as_seq(self, left), all.into())
            }
            (Value::Tuple(_), Abstract(it, Some(_))) if !is_set(self, *it) => {
                self.unify(right, left).map(|(right, left)| (left, right))?
            }
            (Empty, Empty)
            | (Value::Map(_), Value::Map(_))
            | (Value::Seq(_), Value::Seq(_))
            | (Value::Table(_), Value::Table(_)) => (left.clone(), right.clone()),
            (Value::Seq(_), set) | (set, Value::Seq(_)) if self.is_set(set) => {
                let (left, right) = (self.as_set(left)?, self.as_set(right)?);
                self.unify(&left, &right)?
            }
            (Value::Arena { class: one, .. }, Value::Arena { class: other, .. })
                if one == other =>
            {
                (left.clone(), right.clone())
            }
            (Term(set) | Abstract(set, _), Empty) if is_set(self, *set) => {
                (left.clone(), left.like(self.terms.zero_like(*set)))
            }
            (Empty, Term(_) | Abstract(_, _)) => {
                self.unify(right, left).map(|(right, left)| (left, right))?
            }
            (Value::Tuple(one), Value::Tuple(other)) if one.len() == other.len() => {
                let (one, other) = self.unify_all(one, other)?;
                (Value::Tuple(one), Value::Tuple(other))
            }
            (Value::Data(one), Value::Data(other)) if one.adt == other.adt => {
                let (mut one, mut other) = (one.clone(), other.clone());
                for pair in one.variants.iter_mut().zip(&mut other.variants) {
                    if let (Some(first), Some(second)) = pair {
                        (*first, *second) = self.unify_all(first, second)?;
                    }
                }
                (Value::Data(one), Value::Data(other))
            }
            _ => match (self.as_link(left), self.as_link(right)) {
                (Some(Term(node)), Some(Nil)) => (Term(node), Term(self.terms.zero_like(node))),
                (Some(Nil), Some(Term(node))) => (Term(self.terms.zero_like(node)), Term(node)),
                (Some(Nil), Some(Nil)) => (Nil, Nil),
                (Some(Term(one)), Some(Term(other)))
                    if self.terms.sort(one) == self.terms.sort(other) =>
                {
                    (Term(one), Term(other))
                }
                _ => return self.type_error(&self.describe(left), right),
            },
        })
    }

    fn unify_all(&mut self, left: &[Value], right: &[Value]) -> Lowering<(Vec<Value>, Vec<Value>)> {
        left.iter().zip(right).map(|(left, right)| self.unify(left, right)).collect()
    }

    pub(in crate::lower) fn same(&mut self, left: &Value, right: &Value) -> Lowering<Term> {
        Ok(match self.unify(left, right)? {
            (Value::Term(one), Value::Term(other))
            | (Value::Abstract(one, _), Value::Abstract(other, _)) => self.terms.eq(one, other),
            (
                Value::Arena { header, len, .. },
                Value::Arena { header: other, len: other_len, .. },
            ) => {
                let both = [self.terms.eq(header, other), self.terms.eq(len, other_len)];
                self.terms.all(both)
            }
            (Value::Nil, Value::Nil) | (Value::Empty, Value::Empty) => self.terms.bool(true),
            (Value::Tuple(one), Value::Tuple(other)) => self.all_same(&one, &other)?,
            (Value::Data(one), Value::Data(other)) => {
                let mut all = vec![
                    self.terms.eq(one.tag, other.tag),
                    self.all_same(&one.ghost, &other.ghost)?,
                ];
                for (variant, pair) in one.variants.iter().zip(&other.variants).enumerate() {
                    if let (Some(first), Some(second)) = pair {
                        let (chosen, same) =
                            (self.has_variant(&one, variant), self.all_same(first, second)?);
                        all.push(self.terms.implies(chosen, same));
                    }
                }
                self.terms.all(all)
            }
            (Value::Map(one), Value::Map(other)) => {
                let (key, same) = self.under_binder(Scalar::Int, |this, key| {
                    let (first, second) =
                        (this.map_value(&one, key)?, this.map_value(&other, key)?);
                    this.same(&first, &second)
                });
                let (same, present) = (same?, self.terms.select(one.keys, key));
                let agrees = self.terms.implies(present, same);
                let all = [
                    self.terms.eq(one.keys, other.keys),
                    self.terms.eq(one.len, other.len),
                    self.terms.forall(key, agrees),
                ];
                self.terms.all(all)
            }
            (Value::Seq(one), Value::Seq(other)) => one.same(self, &other)?,
            (Value::Table(one), Value::Table(other)) => one.same(self, &other)?,
            _ => unreachable!("unified values have one shape"),
        })
    }

    fn all_same(&mut self, left: &[Value], right: &[Value]) -> Lowering<Term> {
        let each = left.iter().zip(right).map(|(left, right)| self.same(left, right));
        let each = each.collect::<Lowering<Vec<_>>>()?;
        Ok(self.terms.all(each))
    }

    /// `if condition { then } else { otherwise }`.
    pub(in crate::lower) fn choose(
        &mut self,
        condition: Term,
        then: &Value,
        otherwise: &Value,
    ) -> Lowering<Value> {
        Ok(match self.unify(then, otherwise)? {
            (
                first @ (Value::Term(one) | Value::Abstract(one, _)),
                Value::Term(other) | Value::Abstract(other, _),
            ) => first.like(self.terms.ite(condition, one, other)),
            (same @ (Value::Nil | Value::Empty), _) => same,
            (Value::Tuple(one), Value::Tuple(other)) => {
                Value::Tuple(self.choose_all(condition, &one, &other)?)
            }
            (Value::Data(one), Value::Data(other)) => {
                let mut variants = Vec::new();
                for pair in one.variants.into_iter().zip(other.variants) {
                    variants.push(match pair {
                        (Some(first), Some(second)) => {
                            Some(self.choose_all(condition, &first, &second)?)
                        }
                        (first, second) => first.or(second),
                    });
                }
                let ghost = self.choose_all(condition, &one.ghost, &other.ghost)?;
                let (tag, args) =
                    (self.terms.ite(condition, one.tag, other.tag), one.args.or(other.args));
                let slot = one.slot.zip(other.slot);
                let slot = slot.filter(|it| self.terms.sort(it.0) == self.terms.sort(it.1));
                let slot = slot.map(|(one, other)| self.terms.ite(condition, one, other));
                Value::Data(Data {
                    adt: one.adt,
                    args,
                    tag,
                    variants,
                    ghost,
                    writable: false,
                    slot,
                })
            }
            (Value::Seq(one), Value::Seq(other)) => one.choose(self, condition, &other)?.into(),
            (Value::Table(one), Value::Table(other)) => one.choose(self, condition, &other)?.into(),
            (other, _) => return self.type_error("a value that an `if` can choose", &other),
        })
    }

    fn choose_all(
        &mut self,
        condition: Term,
        then: &[Value],
        otherwise: &[Value],
    ) -> Lowering<Vec<Value>> {
        then.iter()
            .zip(otherwise)
            .map(|(then, otherwise)| self.choose(condition, then, otherwise))
            .collect()
    }

    /// What must be assigned to each term of `storage` for it to hold `value`.
    pub(in crate::lower) fn assignments(
        &mut self,
        storage: &Value,
        value: &Value,
    ) -> Lowering<Vec<(Term, Term)>> {
        let mut pairs = Vec::new();
        let mut add_all = |this: &mut Self, storage: &[Value], values: &[Value]| {
            storage.iter().zip(values).try_for_each(|(storage, value)| {
                this.assignments(storage, value).map(|more| pairs.extend(more))
            })
        };
        match (storage, value) {
            (Value::Tuple(into), Value::Tuple(from)) if into.len() == from.len() => {
                add_all(self, into, from)?
            }
            (Value::Data(into), Value::Data(from)) if into.adt == from.adt => {
                for pair in into.variants.iter().zip(&from.variants) {
                    match pair {
                        (Some(into), Some(from)) => add_all(self, into, from)?,
                        (None, Some(_)) => return self.needs_type(),
                        (_, None) => {}
                    }
                }
                add_all(self, &into.ghost, &from.ghost)?;
                pairs.extend(self.program.adt(into.adt).is_enum.then_some((into.tag, from.tag)));
            }
            (Value::Term(into) | Value::Abstract(into, _), _) => {
                match self.unify(storage, value)? {
                    (_, Value::Term(from) | Value::Abstract(from, _))
                        if self.terms.sort(from) == self.terms.sort(*into) =>
                    {
                        pairs.push((*into, from));
                    }
                    _ => return self.type_error(&self.describe(storage), value),
                }
            }
            (Value::Seq(into), _) if let Value::Seq(from) = Contents::as_seq(self, value) => {
                let (items, given) = (into.items.as_ref(), from.items.as_ref());
                pairs = table::assignments(self, Scalar::Int, items, given)?;
                pairs.push((into.len, from.len));
            }
            (Value::Table(into), Value::Table(from)) => pairs = into.assignments(self, from)?,
            (Value::Nil | Value::Empty, _) => return self.needs_type(),
            (Value::Map(_) | Value::Arena { .. }, _) => {
                return self.unsupported(
                    "ghost code cannot assign a `HashMap` or an arena",
                    "keep the set of its keys or slots",
                );
            }
            _ => return self.type_error(&self.describe(storage), value),
        }
        Ok(pairs)
    }

    /// `Some(value)` if the condition holds, and otherwise `None`.
    pub(in crate::lower) fn option_of(&mut self, content: Option<(Term, Value)>) -> Value {
        let (some, none) = (self.terms.int(1), self.terms.int(0));
        let tag = content.as_ref().map_or(none, |it| self.terms.ite(it.0, some, none));
        let variants = vec![Some(Vec::new()), content.map(|it| vec![it.1])];
        let (args, ghost) = Default::default();
        Value::Data(Data {
            adt: AdtId::OPTION,
            args,
            tag,
            variants,
            ghost,
            writable: false,
            slot: None,
        })
    }

    pub(super) fn needs_type<T>(&self) -> Lowering<T> {
        let help = "declare it with a type, as in `let mut s: Set<Int> = set![];`";
        Err(Refusal::annotation(self.loc, "the type of this ghost variable is not known", help))
    }

    /// How a counterexample shows a value.
    pub(in crate::lower) fn shown(&mut self, value: &Value) -> Shown {
        let word = |word: &str| Shown::Compound(word.to_owned(), Vec::new());
        match self.as_link(value).as_ref().unwrap_or(value) {
            // A vector inside another is left closed, as it may hold its own type.
            Value::Abstract(identity, _)
                if !table::is_shown_entry(&mut self.terms, *identity)
                    && let Value::Seq(seq) = Contents::as_seq(self, value) =>
            {
                seq.shown(self)
            }
            Value::Term(term) | Value::Abstract(term, _) => Shown::Term(*term),
            Value::Nil => word("nil"),
            Value::Empty => word("{}"),
            Value::Seq(seq) => seq.shown(self),
            Value::Table(table) => table.shown(self),
            Value::Tuple(parts) if parts.is_empty() => word("()"),
            Value::Tuple(parts) => {
                Shown::Compound(String::new(), parts.iter().map(|part| self.shown(part)).collect())
            }
            Value::Arena { len, .. } => {
                Shown::Compound("arena of length".to_owned(), vec![Shown::Term(*len)])
            }
            Value::Map(map) => {
                Shown::Compound("map with keys".to_owned(), vec![Shown::Term(map.keys)])
            }
            Value::Data(data) => {
                let mut choices = Vec::new();
                for (index, fields) in data.variants.iter().enumerate() {
                    let Some(fields) = fields else { continue };
                    let name = self.program.adt(data.adt).variants[index].name.clone();
                    let fields = fields.iter().map(|field| self.shown(field)).collect();
                    choices.push((self.has_variant(data, index), Shown::Compound(name, fields)));
                }
                Shown::Choice(choices)
            }
        }
    }
}
