//! The fixed list of invariants that are guessed for a loop. `solve/infer.rs` drops those that fail.
//!
//! Each is text, which is evaluated as if it stood in an `#[invariant]`. One that means nothing for
//! the types at hand, or speaks of nothing that the loop changes, is passed over.

use std::collections::BTreeSet;
use std::ops::Range;

use super::Lowerer;
use super::loops::LoopHead;
use crate::ir::{Claim, Guess, Stmt, Wording};
use crate::logic::{ClassId, Sort, Term};
use crate::lower::Effects;
use crate::lower::builder::{Nesting, claim};
use crate::lower::effects::Column;
use crate::lower::memory::boxes;
use crate::lower::spec::{Env, Safety};
use crate::lower::values::{Data, Value};
use crate::types::Role;
use crate::types::spec::Expr;
use crate::verdict::Kind;

/// The most guesses for one loop, and for one function.
const MAX_FOR_LOOP: usize = 160;
const MAX_FOR_FUNCTION: usize = 640;
/// How many fields deep a variable is looked into.
const MAX_DEPTH: usize = 3;
/// Pairs are guessed only among this many owners or counts.
const MAX_PAIRED: usize = 4;

/// What the rounds of a loop may change.
pub(super) struct Rounds<'a> {
    pub changed: &'a BTreeSet<Term>,
    pub effects: &'a Effects,
}

/// Adds the guesses for a loop to the procedure, but for those among the invariants it has.
pub(super) fn guess_invariants<'p>(
    lowerer: &mut Lowerer<'p>,
    (head, env): (&LoopHead<'_, 'p>, &Env<'p>),
    rounds: Rounds,
    invariants: &[Claim],
) -> Range<usize> {
    let first = lowerer.guesses.len();
    // The function's own proof has no such copy of the loop, so it has shown nothing of it.
    if lowerer.unwinding.as_ref().is_some_and(|it| it.is_after_foreign_panic) {
        return first..first;
    }
    let occurrence = lowerer.loops.iter().filter(|&&loc| loc == head.loc).count();
    lowerer.loops.push(head.loc);
    let found = Found::default();
    let mut guesser = Guesser { lowerer, head, env, rounds, invariants, occurrence, first, found };
    env.visible_names().into_iter().for_each(|name| guesser.look_into(name, 0, false));
    guesser.of_owners();
    guesser.of_cursors();
    guesser.of_node_sets();
    guesser.of_values();
    guesser.of_counts();
    first..lowerer.guesses.len()
}

/// The expressions that guesses are about.
#[derive(Default)]
struct Found {
    owners: Vec<String>,
    /// What the owners own.
    node_sets: Vec<(String, ClassId)>,
    /// Links, with whether the loop changes them.
    cursors: Vec<(String, ClassId, bool)>,
    /// The variables and fields that the loop changes.
    values: Vec<String>,
    /// Those of them that are integers, and the lengths that it changes.
    counts: Vec<String>,
    lengths: Vec<String>,
}

struct Guesser<'a, 'p> {
    lowerer: &'a mut Lowerer<'p>,
    head: &'a LoopHead<'a, 'p>,
    env: &'a Env<'p>,
    rounds: Rounds<'a>,
    invariants: &'a [Claim],
    occurrence: usize,
    /// The index of the loop's first guess.
    first: usize,
    found: Found,
}

impl Guesser<'_, '_> {
    fn look_into(&mut self, place: String, depth: usize, is_in_owner: bool) {
        let Some(value) = self.value_of(&place).filter(|_| place != "rounds") else { return };
        let is_changed = self.is_changed(&value);
        if let Some(Value::Term(node)) = self.lowerer.as_link(&value) {
            if boxes::class_at(self.lowerer, node).is_some() {
                if is_changed && !is_in_owner {
                    self.guess(format!("lc({place})"), None);
                }
                return self.found.values.extend(is_changed.then_some(place));
            }
            // An owner's validity says more of its links.
            let class = self.lowerer.heap_of(node).class;
            self.found.cursors.extend((!is_in_owner).then(|| (place.clone(), class, is_changed)));
            return self.found.values.extend(is_changed.then_some(place));
        }
        let program = self.lowerer.program;
        let fields: Vec<String> = match &value {
            Value::Tuple(parts) => (0..parts.len()).map(|index| index.to_string()).collect(),
            Value::Data(data) if !program.adt(data.adt).is_enum => {
                self.note_owner(&place, data);
                let adt = program.adt(data.adt);
                adt.fields().chain(&adt.ghost_fields).map(|field| field.name.clone()).collect()
            }
            _ => return self.note_value(place, &value, is_changed),
        };
        let is_in_owner = is_in_owner || self.found.owners.last() == Some(&place);
        for field in fields.iter().filter(|_| depth < MAX_DEPTH) {
            self.look_into(format!("{place}.{field}"), depth + 1, is_in_owner);
        }
    }

    fn note_owner(&mut self, place: &str, data: &Data) {
        if self.lowerer.program.role(data.adt) != Role::Owner {
            return;
        }
        self.found.owners.push(place.to_owned());
        for owns in &self.lowerer.program.adt(data.adt).owns {
            let set = about(&self.lowerer.sources.text(owns.loc), place);
            if let Some(value) = self.value_of(&set)
                && !matches!(value, Value::Arena { .. })
                && let Ok(Some((class, _))) = self.lowerer.as_nodes(&value)
            {
                self.found.node_sets.push((set, class));
            }
        }
    }

    fn note_value(&mut self, place: String, value: &Value, is_changed: bool) {
        match value {
            // An `Option` of an owner, for one.
            Value::Data(_) => self.found.owners.push(place.clone()),
            Value::Term(term) if is_changed && self.lowerer.terms.sort(*term) == Sort::INT => {
                return self.found.counts.push(place);
            }
            _ => {}
        }
        let length = format!("{place}.len()");
        if let Some(value) = self.value_of(&length) {
            if self.is_changed(&value) {
                self.found.counts.push(length.clone());
            }
            self.found.lengths.push(length);
        }
        if let Value::Arena { class, .. } = value {
            self.found.node_sets.push((place.clone(), *class));
        }
        self.found.values.extend(is_changed.then_some(place));
    }

    fn of_owners(&mut self) {
        for owner in self.found.owners.clone() {
            self.expect(format!("valid({owner})"), None);
        }
    }

    /// A cursor stays in its structure. One that has its own set of nodes walks through that set.
    fn of_cursors(&mut self) {
        for (at, class, is_changed) in self.found.cursors.clone() {
            for (set, _) in self.found.node_sets.clone().iter().filter(|it| it.1 == class) {
                self.expect(format!("{at} == nil || {set}.contains({at})"), None);
            }
            self.expect(format!("live({at})"), None);
            if !is_changed {
                continue;
            }
            self.guess(format!("{at} != nil"), None);
            let adt = self.lowerer.program.adt(self.lowerer.heap(class).adt);
            for field in &adt.ghost_fields {
                let now = format!("{at}.{}", field.name);
                let Some(value) = self.value_of(&now) else { continue };
                if self.lowerer.is_set(&value) {
                    self.guess(format!("{now}.is_subset(before_loop({now}))"), None);
                    self.guess(format!("freed(before_loop({now}) - {now})"), None);
                } else {
                    self.guess(format!("{at} == nil || {now} == before_loop({now})"), None);
                }
            }
        }
    }

    fn of_node_sets(&mut self) {
        let sets = self.found.node_sets.clone();
        for (index, (set, class)) in sets.iter().enumerate() {
            self.of_gains_and_losses(set);
            self.of_nodes(set, *class);
            let earlier = sets[..index].iter().filter(|it| it.1 == *class && index < MAX_PAIRED);
            for (other, _) in earlier {
                self.expect(format!("{other}.is_disjoint({set})"), None);
                self.of_gains_and_losses(&format!("({other} | {set})"));
            }
        }
    }

    fn of_gains_and_losses(&mut self, set: &str) {
        let before = format!("before_loop({set})");
        let no_gain = self.guess(format!("{set}.is_subset({before})"), None);
        let no_loss = self.guess(format!("{before}.is_subset({set})"), None);
        self.expect(format!("fresh({set} - {before})"), no_gain);
        self.expect(format!("freed({before} - {set})"), no_loss);
    }

    /// The fields that the loop writes in some nodes may stay as they are in these.
    fn of_nodes(&mut self, set: &str, class: ClassId) {
        let heap = self.lowerer.heap(class);
        let adt = self.lowerer.program.adt(heap.adt);
        for column in heap.columns(adt) {
            let field = match column {
                _ if !self.rounds.effects.writes.contains(&(heap.ty.clone(), column)) => continue,
                Column::Tag => continue,
                Column::Real { variant, field } => &adt.variants[variant].fields[field].name,
                Column::Ghost(index) => &adt.ghost_fields[index].name,
            };
            let same = format!("n.{field} == before_loop(n.{field})");
            self.guess(format!("({set} & before_loop({set})).all(|n| {same})"), None);
        }
    }

    fn of_values(&mut self) {
        for value in self.found.values.clone() {
            let same = self.guess(format!("{value} == before_loop({value})"), None);
            self.guess(format!("{value}.is_subset(before_loop({value}))"), same);
            self.guess(format!("before_loop({value}).is_subset({value})"), same);
        }
    }

    fn of_counts(&mut self) {
        let Found { counts, lengths, .. } = std::mem::take(&mut self.found);
        for (index, count) in counts.iter().enumerate() {
            let before = format!("before_loop({count})");
            let same = self.guess(format!("{count} == {before}"), None);
            self.guess(format!("{count} <= {before}"), same);
            self.guess(format!("{count} >= {before}"), same);
            self.guess(format!("{count} == {before} + rounds"), None);
            self.guess(format!("{count} == {before} - rounds"), None);
            for length in lengths.iter().filter(|_| !lengths.contains(count)).take(MAX_PAIRED) {
                let inside = self.guess(format!("{count} < {length}"), None);
                self.guess(format!("{count} <= {length}"), inside);
            }
            for other in counts[..index].iter().filter(|_| index < MAX_PAIRED) {
                for pair in [format!("{other} + {count}"), format!("{other} - {count}")] {
                    self.guess(format!("{pair} == before_loop({pair})"), None);
                }
            }
        }
    }

    /// Guesses something that most correct loops keep.
    fn expect(&mut self, text: String, implied_by: Option<usize>) {
        if let Some(index) = self.guess(text, implied_by) {
            self.lowerer.guesses[index].is_expected = true;
        }
    }

    /// Gives the index of the guess, unless it is passed over.
    fn guess(&mut self, text: String, implied_by: Option<usize>) -> Option<usize> {
        let (clause, env) = (Expr::parse(&text).filter(|_| self.has_room())?, self.env);
        let stated =
            self.lowerer.capture(|it| it.stated(Kind::LoopInvariant, "", &[clause], env, false));
        let (mut names, (claims, _)) = stated.ok()?;
        let term = claims[0].term;
        let earlier = self.lowerer.guesses[self.first..].iter().map(|guess| &guess.claim);
        if self.invariants.iter().chain(earlier).any(|it| self.lowerer.is_conjunct(term, it.term))
            || !self.reads_changed(term)
        {
            return None;
        }
        // The texts of these names were looked up in the user's files, where this one is not.
        for stmt in &mut names {
            if let Stmt::Name(_, text) = stmt {
                text.clear();
            }
        }
        let wording = Wording { loc: self.head.loc, occurrence: self.occurrence, text };
        let claim = claim(Kind::LoopInvariant, self.head.loc, term, "");
        self.lowerer.guesses.push(Guess { wording, claim, names, implied_by, is_expected: false });
        Some(self.lowerer.guesses.len() - 1)
    }

    fn value_of(&mut self, text: &str) -> Option<Value> {
        let (expr, env) = (Expr::parse(text).filter(|_| self.has_room())?, self.env);
        let evaluated = self.lowerer.capture(|it| it.with_safety(|it| it.spec(&expr, env)));
        evaluated.ok().map(|(_, (value, _))| value)
    }

    fn has_room(&self) -> bool {
        let count = self.lowerer.guesses.len();
        count < MAX_FOR_FUNCTION.min(self.first + MAX_FOR_LOOP) && self.lowerer.is_small()
    }

    fn is_changed(&self, value: &Value) -> bool {
        let mut is_changed = false;
        value.map(&mut |term| {
            is_changed |= self.reads_changed(term);
            term
        });
        is_changed
    }

    fn reads_changed(&self, term: Term) -> bool {
        self.lowerer.terms.mentions_any(term, self.rounds.changed)
    }
}

/// The text of a type's clause with `subject` in the place of `self`, ready to take a method.
fn about(clause: &str, subject: &str) -> String {
    let is_in_word = |char: char| char.is_alphanumeric() || char == '_';
    let words = clause.split_inclusive(|char| !is_in_word(char));
    let text: String = words
        .map(|word| match word.strip_prefix("self") {
            Some(rest) if !rest.starts_with(is_in_word) => format!("{subject}{rest}"),
            _ => word.to_owned(),
        })
        .collect();
    if text.chars().all(|char| is_in_word(char) || char == '.') {
        text
    } else {
        format!("({text})")
    }
}
