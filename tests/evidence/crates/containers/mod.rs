//! Writes a small container library from a seed, with a safe client that tries to break it.
//!
//! Random statements hardly ever make a linked list that verifies. So these crates start from a
//! [`Family`] of right code, and take a few of its parts, a few of its risky spellings, and up to two
//! blind edits. The client runs some of the parts' steps on containers of several sizes, once for
//! each point at which a closure, a `clone` or a `drop` could panic.

pub(super) mod family;

use std::collections::BTreeSet;

use fastrand::Rng;

use super::feature::{Feature, Features};
use super::generate::{ALLOWED, Crate};
use crate::erasure::without_annotations;
use crate::mutants::edits_of;
use family::Family;

const FAMILIES: &[(&str, &[Feature])] = &[
    (include_str!("families/by_hand.txt"), &[Feature::Borrowers, Feature::Closures]),
    (include_str!("families/shaped_list.txt"), &[Feature::Shapes]),
    (
        include_str!("families/sentinel_ring.txt"),
        &[Feature::Shapes, Feature::Initialisation, Feature::LinkArrays],
    ),
    (include_str!("families/boxed_list.txt"), &[Feature::Shapes, Feature::BoxLinks]),
    (include_str!("families/search_tree.txt"), &[Feature::Shapes]),
];

/// How many calls of foreign code in a run get a turn to panic.
const FUSES: usize = 10;

pub fn generate(seed: u64, rng: &mut Rng) -> Crate {
    let (text, features) = FAMILIES[rng.usize(..FAMILIES.len())];
    let mut features = Features::from_iter(features.iter().copied());
    let family = Family::parse(&family::choose_spellings(text, |count| risky_choice(rng, count)));
    let parts = Vec::from_iter(family.parts.iter().filter(|_| rng.u8(..3) == 0));

    let mut library = family.base.code.clone();
    parts.iter().for_each(|part| library += &part.code);
    for _ in 0..[0, 0, 1, 1, 1, 2][rng.usize(..6)] {
        library = rng.choice(edits_of(&library)).expect("it has code").apply(&library);
    }

    // Each part's steps are taken at least once, in any order, among some of the base's.
    let mut steps = Vec::from_iter(parts.iter().flat_map(|part| &part.steps));
    steps.extend((0..3).filter_map(|_| rng.choice(&family.base.steps)));
    rng.shuffle(&mut steps);
    features.extend(steps.iter().any(|it| it.contains("forget(")).then_some(Feature::Forgetting));
    let panics = rng.u8(..3) > 0;
    features.extend(panics.then_some(Feature::Panics));
    features.insert(Feature::Containers);
    assemble(seed, library, &steps, features)
}

/// The first of `count` spellings is right, and comes up far more often than the others.
fn risky_choice(rng: &mut Rng, count: usize) -> usize {
    if rng.u8(..8) == 0 { rng.usize(1..count) } else { 0 }
}

fn assemble(seed: u64, library: String, steps: &[&String], features: Features) -> Crate {
    let fuses = if features.contains(&Feature::Panics) { FUSES } else { 0 };
    let steps: String =
        steps.iter().map(|step| format!("    |it, model| {{\n{step}}},\n")).collect();
    let source = format!(
        "{library}{}\nconst ALLOWED: &str = {ALLOWED:?};\nconst FUSES: usize = {fuses};\n\
         const STEPS: &[Step] = &[\n{steps}];\n",
        include_str!("client.txt")
    );
    Crate { seed, erased: without_annotations(&source), source, features, called: BTreeSet::new() }
}

/// Finding nothing means something only if the right code is accepted, and if the client would see
/// what is wrong with the rest. `IDS_LONG=1` has each wrong spelling rejected, not only some.
#[test]
fn each_family_is_right_and_its_client_sees_most_risky_spellings() {
    use super::native::{Behaviour, observe};

    let scratch = crate::harness::Scratch::new("crates_families");
    let mut filter = super::verdict::Filter::default();
    for (text, _) in FAMILIES {
        let whole = |risky: Option<(usize, usize)>| {
            let mut places = 0..;
            let family = Family::parse(&family::choose_spellings(text, |_| {
                let place = places.next();
                risky.filter(|it| Some(it.0) == place).map_or(0, |(_, spelling)| spelling)
            }));
            let parts = || [&family.base].into_iter().chain(&family.parts);
            let steps = Vec::from_iter(parts().flat_map(|part| &part.steps));
            assemble(0, parts().map(|it| &*it.code).collect(), &steps, [Feature::Panics].into())
        };
        let mut crates = vec![whole(None)];
        let mut counts = Vec::new();
        family::choose_spellings(text, |count| {
            counts.push(count);
            0
        });
        for (place, &count) in counts.iter().enumerate() {
            crates.extend((1..count).map(|spelling| whole(Some((place, spelling)))));
        }
        let seen = observe(&scratch, &Vec::from_iter(crates.iter().map(|it| &*it.erased)));
        assert_eq!((filter.check(&crates[0]), &seen[0]), (Ok(()), &Behaviour::Fine));
        assert_eq!(super::verdict::by_command(&scratch, &crates[0]), Ok(()));
        let is_wrong = |at: &usize| matches!(seen[*at], Behaviour::GoesWrong(_));
        let wrong = Vec::from_iter((1..crates.len()).filter(is_wrong));
        assert!(wrong.len() * 3 >= (crates.len() - 1) * 2, "{seen:?}");
        let one_in = if std::env::var_os("IDS_LONG").is_some() { 1 } else { 5 };
        for at in wrong.into_iter().step_by(one_in) {
            assert!(filter.check(&crates[at]).is_err(), "{:?}\n{}", seen[at], crates[at].source);
        }
    }
}
