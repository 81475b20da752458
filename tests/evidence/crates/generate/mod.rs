//! Writes a small crate from a seed: some structs, some verified functions, and a safe client.
//!
//! The generator follows types, moves and borrows well enough that most crates compile. It knows
//! nothing of what the verifier accepts, nor whether what it asserts is true.
//!
//! Types, values, statements and clauses each come from a table of [`Rule`]s. To add a construct,
//! add a row to its table, under a [`Feature`] of its own.

mod call;
mod claim;
mod client;
mod control;
mod data;
mod function;
mod ghost;
mod impls;
mod loops;
mod order;
mod palette;
mod place;
mod scope;
mod spec;
mod stmt;
mod text;
mod ty;
mod value;

use std::collections::BTreeSet;

use fastrand::Rng;

use super::feature::{self, Feature, Features};
use data::Struct;
use function::Function;
use scope::Scope;

/// The message of each panic that `may_panic` allows.
pub const ALLOWED: &str = "may_panic allows this";

pub struct Crate {
    pub seed: u64,
    /// Its entry point is `pub fn client()`, which has no annotation and no `unsafe`.
    pub source: String,
    /// The same without annotations, for plain rustc.
    pub erased: String,
    /// The features that it uses.
    pub features: Features,
    /// The annotated functions that the client calls by name.
    pub called: BTreeSet<String>,
}

impl Crate {
    pub fn generate(seed: u64, mut rng: Rng) -> Crate {
        let mut generator =
            Generator { enabled: feature::draw(&mut rng), rng, ..Default::default() };
        generator.declare_structs();
        generator.declare_functions();
        generator.declare_client();
        let Generator { items, mut used, called, .. } = generator;
        used.remove(&Feature::Core);
        let (source, erased) = text::render(&items);
        Crate { seed, source, erased, features: used, called }
    }
}

#[derive(Default)]
struct Generator {
    rng: Rng,
    enabled: Features,
    used: Features,
    structs: Vec<Struct>,
    functions: Vec<Function>,
    /// The text of the finished items.
    items: Vec<String>,
    called: BTreeSet<String>,
    /// The body that is being written.
    scope: Scope,
    names: usize,
}

/// One way to make an `Output` for an `Input`: its weight, the feature that it needs, and a
/// function that gives `None` where it does not apply.
type Rule<Input, Output = String> = (u32, Feature, fn(&mut Generator, &Input) -> Option<Output>);

impl Generator {
    /// Tries the enabled rules in a random order, heavy ones first, until one applies.
    fn apply<I: ?Sized, O>(&mut self, rules: &[Rule<I, O>], input: &I) -> Option<O> {
        let mut left: Vec<_> = rules.iter().filter(|rule| self.has(rule.1)).collect();
        while !left.is_empty() {
            let mut ticket = self.rng.u32(..left.iter().map(|rule| rule.0).sum::<u32>());
            let mut index = 0;
            while ticket >= left[index].0 {
                ticket -= left[index].0;
                index += 1;
            }
            let (_, feature, rule) = left.swap_remove(index);
            if let Some(output) = self.attempt(|this| rule(this, input)) {
                self.used.insert(*feature);
                return Some(output);
            }
        }
        None
    }

    /// Undoes what `write` did to the current body if it gives up.
    fn attempt<O>(&mut self, write: impl FnOnce(&mut Self) -> Option<O>) -> Option<O> {
        let before = (self.scope.clone(), self.used.clone());
        let output = write(self);
        if output.is_none() {
            (self.scope, self.used) = before;
        }
        output
    }

    fn has(&self, feature: Feature) -> bool {
        self.enabled.contains(&feature)
    }

    /// Whether to use a feature here: `percent` times in a hundred, if it is enabled.
    fn uses(&mut self, feature: Feature, percent: u8) -> bool {
        let uses = self.has(feature) && self.chance(percent);
        self.used.extend(uses.then_some(feature));
        uses
    }

    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn choose<T>(&mut self, options: impl IntoIterator<Item = T>) -> Option<T> {
        self.rng.choice(Vec::from_iter(options))
    }

    fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())]
    }

    fn fresh_name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }
}

/// For `?` in a rule that applies only under a condition.
fn only_if(condition: bool) -> Option<()> {
    condition.then_some(())
}
