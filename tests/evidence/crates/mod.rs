//! Random crates: whatever verifies with nothing left open must run without a fault.
//!
//! Each crate is verified in this process. Those that pass are compiled and run. One that then goes
//! wrong is a false proof if the command accepts it too. A sample of the others also goes through
//! the command, to show that the two ways of verifying agree.
//!
//! | Variable | Meaning |
//! |---|---|
//! | `IDS_CRATES` | How many crates to try. |
//! | `IDS_SEED` | The seed of the first. |
//! | `IDS_EXPLAIN` | If set, each crate is printed with what became of it. |

mod containers;
mod feature;
mod generate;
mod native;
mod operations;
mod verdict;

use std::collections::BTreeMap;
use std::env;

use fastrand::Rng;

use crate::harness::Scratch;
use feature::Feature;
use generate::Crate;
use native::Behaviour;
use verdict::Filter;

/// So many seeds share a run of rustc.
const BATCH: usize = 1000;
/// Of the crates that run well, one in so many goes through the command.
const SAMPLE_EVERY: usize = 200;

const VERIFIED: &str = "verify, compile and run well";
const SAMPLED: &str = "of those also went through the command";
const DISPUTED: &str = "of that sample are rejected by it";
const FALSE_PROOFS: &str = "are false proofs";

struct Search {
    scratch: Scratch,
    filter: Filter,
    figures: BTreeMap<String, usize>,
    explains: bool,
}

#[test]
fn what_verifies_runs_without_a_fault() {
    search("crates", crate_of, 80);
}

#[test]
fn operations_on_vectors_and_forests_keep_their_contracts() {
    search("operations", operations::generate, 12);
}

/// `quick` is the number of crates, unless the environment gives one.
fn search(name: &str, crate_of: fn(u64, Rng) -> Crate, quick: u64) {
    let setting = |name, default| env::var(name).map_or(default, |text| text.parse().unwrap());
    let (first, count) = (setting("IDS_SEED", 0), setting("IDS_CRATES", quick));
    let mut search = Search {
        scratch: Scratch::new(&format!("{name}_{first}")),
        filter: Filter::default(),
        figures: BTreeMap::new(),
        explains: env::var_os("IDS_EXPLAIN").is_some(),
    };
    for seeds in Vec::from_iter(first..first + count).chunks(BATCH) {
        // Neighbouring seeds would start with similar numbers.
        let rng = |seed| Rng::with_seed(Rng::with_seed(seed).u64(..));
        search.try_batch(seeds.iter().map(|&seed| crate_of(seed, rng(seed))));
        let (done, found) = (seeds[seeds.len() - 1] + 1 - first, search.figure(FALSE_PROOFS));
        println!("{done} crates, {} verify, {found} false proofs", search.figure(VERIFIED));
    }
    search.figures.iter().for_each(|(what, count)| println!("{count:>7} {what}"));
    let repeat = "`IDS_SEED=N IDS_CRATES=1 IDS_EXPLAIN=1` repeats crate N";
    assert_eq!(search.figure(FALSE_PROOFS), 0, "{repeat}");
    assert!(search.figure(DISPUTED) * 10 <= search.figure(SAMPLED), "the filter is too lenient");
    assert!(search.figure(VERIFIED) as u64 >= count / 10, "too few crates verify");
}

/// One seed in four gives a container.
fn crate_of(seed: u64, mut rng: Rng) -> Crate {
    if seed % 4 == 3 { containers::generate(seed, &mut rng) } else { Crate::generate(seed, rng) }
}

impl Search {
    fn try_batch(&mut self, crates: impl Iterator<Item = Crate>) {
        let mut survivors = Vec::new();
        for generated in crates {
            match self.filter.check(&generated) {
                Ok(()) => survivors.push(generated),
                Err(objection) => self.record(&generated, "are rejected in process", &objection),
            }
        }
        let sources = Vec::from_iter(survivors.iter().map(|each| each.erased.as_str()));
        for (generated, behaviour) in survivors.iter().zip(native::observe(&self.scratch, &sources))
        {
            match behaviour {
                Behaviour::DoesNotCompile(error) => {
                    self.record(generated, "are rejected by rustc", &error)
                }
                Behaviour::NeverReturns => self.record(generated, "verify and never return", ""),
                Behaviour::Fine => self.ran_well(generated),
                Behaviour::GoesWrong(fault) => self.went_wrong(generated, &fault),
            }
        }
    }

    fn ran_well(&mut self, generated: &Crate) {
        // Only rustc tells array lengths apart, so the command rejects many of these.
        if generated.features.contains(&Feature::Casts) {
            return self.record(generated, "run well, but may have a cast that is refused", "");
        }
        if self.figure(VERIFIED).is_multiple_of(SAMPLE_EVERY) {
            self.count(SAMPLED);
            if let Err(objection) = verdict::by_command(&self.scratch, generated) {
                println!("only the command rejects crate {}: {objection}", generated.seed);
                self.count(DISPUTED);
            }
        }
        self.record(generated, VERIFIED, "");
        generated.features.iter().for_each(|it| self.count(&format!("verify with {it:?}")));
    }

    fn went_wrong(&mut self, generated: &Crate, fault: &str) {
        if let Err(objection) = verdict::by_command(&self.scratch, generated) {
            return self.record(
                generated,
                "go wrong, and only the command rejects them",
                &objection,
            );
        }
        let Crate { seed, source, features, .. } = generated;
        let kinds = feature::kinds(features);
        let header = format!(
            "//! Crate {seed} verifies, and ends in {fault}\n//! {features:?}\n//! {kinds:?}\n"
        );
        let file = format!("false_proofs/{seed}.rs");
        self.scratch.write(&file, header + source);
        println!("false proof: {}", self.scratch.root.join(file).display());
        self.record(generated, FALSE_PROOFS, fault);
        let certainty = if kinds.len() == 1 { "point only to" } else { "point, among others, to" };
        kinds.iter().for_each(|kind| self.count(&format!("false proofs {certainty}: {kind}")));
    }

    fn record(&mut self, Crate { seed, source, features, .. }: &Crate, fate: &str, detail: &str) {
        if self.explains {
            println!("// Crate {seed}, {features:?}, is of those that {fate}: {detail}\n{source}");
        }
        self.count(fate);
    }

    fn count(&mut self, what: &str) {
        *self.figures.entry(what.to_owned()).or_default() += 1;
    }

    fn figure(&self, what: &str) -> usize {
        self.figures.get(what).copied().unwrap_or(0)
    }
}
