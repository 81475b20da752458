//! Writes one function of random operations on vectors or on a forest, with a random postcondition.
//!
//! Each claim is written twice, as a specification and as Rust. The client runs the function on
//! many small inputs, and asserts the Rust. A subject's text has three sections:
//!
//! | After | Come |
//! |---|---|
//! | the start | Items. `$BODY`, `$CLAIM` and `$CHECK` stand for what is drawn. |
//! | `//# operations` | Statements, one on each line, with [risky spellings](choose_spellings). |
//! | `//# claims` | Lines of the form `specification ¦ Rust`. |
//!
//! In a line, each of `$1`, `$2` and `$3` becomes one of the parameters `a`, `b` and `c`.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::containers::family::choose_spellings;
use super::feature::Feature;
use super::generate::Crate;
use crate::erasure::without_annotations;
use crate::mutants::edits_of;

const FOREST: &str = include_str!("forest.txt");

/// The items that come first, and the text that follows them.
const SUBJECTS: [(Feature, &str, &str); 4] = [
    (Feature::Vectors, "", include_str!("vectors.txt")),
    (Feature::ForestInVector, include_str!("forest_in_vector.txt"), FOREST),
    (Feature::ForestInArena, include_str!("forest_in_arena.txt"), FOREST),
    (Feature::ForestOnPointers, include_str!("forest_on_pointers.txt"), FOREST),
];

/// What a forest in a vector lacks.
const ONLY_OF_NODES: [&str; 4] = ["is_below", "is_inside", "depth", "subtree"];

struct Subject {
    feature: Feature,
    base: &'static str,
    items: &'static str,
    operations: Vec<&'static str>,
    claims: Vec<&'static str>,
}

impl Subject {
    fn parse((feature, base, text): (Feature, &'static str, &'static str)) -> Subject {
        let (items, rest) = text.split_once("//# operations\n").expect("it has operations");
        let (operations, claims) = rest.split_once("//# claims\n").expect("it has claims");
        let fits = |line: &&str| {
            feature != Feature::ForestInVector || ONLY_OF_NODES.iter().all(|it| !line.contains(it))
        };
        let [operations, claims] = [operations, claims].map(|it| it.lines().filter(fits).collect());
        Subject { feature, base, items, operations, claims }
    }

    fn items_with(&self, body: &str, [claim, check]: [&str; 2]) -> String {
        self.items.replace("$BODY", body).replace("$CLAIM", claim).replace("$CHECK", check)
    }

    fn assemble(&self, seed: u64, items: &str) -> Crate {
        let source = format!("{}{items}{}", self.base, include_str!("inputs.txt"));
        let (erased, features) = (without_annotations(&source), [self.feature].into());
        Crate { seed, erased, source, features, called: BTreeSet::new() }
    }
}

pub fn generate(seed: u64, mut rng: Rng) -> Crate {
    let subject = Subject::parse(SUBJECTS[seed as usize % SUBJECTS.len()]);
    let mut body = String::new();
    for _ in 0..[1, 1, 2, 2, 3][rng.usize(..5)] {
        let line = draw(&mut rng, &subject.operations);
        let choose = |count| if rng.u8(..5) == 0 { rng.usize(1..count) } else { 0 };
        body += &format!("{}\n", choose_spellings(&line, choose));
    }
    // Few claims hold outright, so most get a way out, which leaves them false in rare cases only.
    let cases = Vec::from_iter((0..rng.u8(1..4)).map(|_| {
        let (line, sign) = (draw(&mut rng, &subject.claims), ["", "", "!"][rng.usize(..3)]);
        let (claim, check) = line.split_once(" ¦ ").expect("a claim is written twice");
        [claim, check].map(|it| format!("{sign}({it})"))
    }));
    let [claim, check] =
        [0, 1].map(|at| Vec::from_iter(cases.iter().map(|it| &*it[at])).join(" || "));
    let mut items = subject.items_with(&body, [&claim, &check]);
    if rng.u8(..3) == 0 {
        items = rng.choice(edits_of(&items)).map_or(items.clone(), |edit| edit.apply(&items));
    }
    subject.assemble(seed, &items)
}

fn draw(rng: &mut Rng, lines: &[&str]) -> String {
    let line = lines[rng.usize(..lines.len())].to_owned();
    ["$1", "$2", "$3"]
        .iter()
        .fold(line, |line, it| line.replace(it, ["a", "b", "c"][rng.usize(..3)]))
}

/// Finding nothing means something only if right code is accepted, and if the client sees wrong code.
#[test]
fn each_subject_accepts_a_right_operation_and_its_client_sees_a_wrong_one() {
    use super::native::{Behaviour, observe};

    let (mut filter, mut crates) = (super::verdict::Filter::default(), Vec::new());
    for subject in SUBJECTS.map(Subject::parse) {
        let line = subject.operations[0].replace("$1", "a").replace("$2", "b");
        let crate_with = |spelling: usize, claim| {
            let body = choose_spellings(&line, |_| spelling);
            subject.assemble(0, &subject.items_with(&body, [claim; 2]))
        };
        let three = [crate_with(0, "true"), crate_with(1, "true"), crate_with(0, "false")];
        assert_eq!(filter.check(&three[0]), Ok(()), "{:?}", subject.feature);
        assert!(filter.check(&three[1]).is_err(), "{:?}", subject.feature);
        crates.extend(three);
    }
    let scratch = crate::harness::Scratch::new("crates_subjects");
    let seen = observe(&scratch, &Vec::from_iter(crates.iter().map(|it| &*it.erased)));
    for three in seen.chunks(3) {
        use Behaviour::{Fine, GoesWrong};
        assert!(matches!(three, [Fine, GoesWrong(_), GoesWrong(_)]), "{seen:?}");
    }
}
