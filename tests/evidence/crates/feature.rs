//! The features that a crate may use, and the kinds of false proof that they point to.
//!
//! A crate that used everything would be large, and would hardly ever verify. So each one draws a
//! few features, and only their rules apply ("swarm testing").

use std::collections::BTreeSet;

use fastrand::Rng;

pub type Features = BTreeSet<Feature>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    /// Always on: nodes, owners, assignments, calls and assertions.
    Core,
    Arenas,
    /// Fields that are references.
    Borrowers,
    BoxLinks,
    /// Casts between pointers to nodes with different type arguments.
    Casts,
    Closures,
    /// A crate from [`super::containers`].
    Containers,
    Contracts,
    Derives,
    /// Verified code that reaches a trait's method through std or a bound.
    Dispatch,
    /// `break` and `return` inside expressions.
    Exits,
    /// Values that break an invariant, and frees of nodes that are still owned.
    Faults,
    /// A client that forgets owners and borrowers.
    Forgetting,
    /// Parent links in a vector, in an arena and on pointers.
    ForestInVector,
    ForestInArena,
    ForestOnPointers,
    GenericFunctions,
    GenericTypes,
    /// Lemmas and ghost parameters.
    Ghosts,
    /// Trait impls under `#[fwyb]`, besides `Drop`.
    Impls,
    /// Fields that may be empty.
    Initialisation,
    Inline,
    LinkArrays,
    /// Nodes that link to nodes of another owner.
    Links,
    Loops,
    MayPanic,
    /// Structs inside structs.
    Nesting,
    /// Nodes by value and by reference, not only behind raw pointers.
    NodeValues,
    /// `Box<dyn Any>`, which can hide an owner.
    Opaque,
    Open,
    /// Operands, guards and indices with effects.
    Order,
    /// A type whose `==` ignores a field.
    OwnEquality,
    /// A client whose closures, clones and drops panic.
    Panics,
    Payloads,
    /// Copies of raw pointers.
    Pointers,
    /// Results that hold references.
    ReturnedReferences,
    Shapes,
    /// Vectors of integers, with exact contents.
    Vectors,
    /// `Option`, `Box` and tuples.
    Wrappers,
}

use Feature::*;

/// Features that have much to do with each other. Those in no group are for containers and operations.
const GROUPS: &[&[Feature]] = &[
    &[Ghosts, Arenas, Wrappers, Contracts],
    &[Contracts, Arenas, ReturnedReferences, Wrappers],
    &[GenericFunctions, NodeValues, Pointers, GenericTypes],
    &[GenericFunctions, Open, Inline, Faults],
    &[GenericTypes, OwnEquality, GenericFunctions],
    &[Nesting, Payloads, GenericTypes, Pointers],
    &[Nesting, Borrowers, GenericTypes, Faults],
    &[Inline, Open, Faults, MayPanic],
    &[Derives, Impls, Nesting, NodeValues, Arenas],
    &[ReturnedReferences, Wrappers, Faults, Borrowers],
    &[Order, Pointers, Arenas],
    &[Exits, Closures, Pointers],
    &[Casts, Pointers],
    &[Loops, ReturnedReferences],
    &[Impls, Dispatch, Faults, MayPanic],
    &[Links, Opaque, Pointers],
];

/// Most of one group, and up to two features of any other.
pub fn draw(rng: &mut Rng) -> Features {
    let group = GROUPS[rng.usize(..GROUPS.len())];
    let mut features: Features = group.iter().copied().filter(|_| rng.u8(..6) > 0).collect();
    for _ in 0..rng.u8(..3) {
        let other = GROUPS[rng.usize(..GROUPS.len())];
        features.insert(other[rng.usize(..other.len())]);
    }
    features.insert(Core);
    features
}

/// Each kind of false proof, with the features that are signs of it.
const KINDS: [(&str, &[Feature]); 10] = [
    ("a contract with two meanings", &[Ghosts, Contracts]),
    ("a proof for `T` at a type that it does not cover", &[GenericFunctions, OwnEquality]),
    ("an owner that holds more than its nodes", &[Borrowers, Payloads, GenericTypes]),
    ("a way in for safe code", &[Inline, Derives, NodeValues, ReturnedReferences]),
    ("order of evaluation", &[Order]),
    ("a missed drop", &[Exits, Closures]),
    ("a type that loses a part", &[Casts]),
    ("one place for all rounds of a loop", &[Loops]),
    ("an entry through std or a trait", &[Dispatch]),
    ("a node that is reachable but not owned", &[Links]),
];

/// The kinds of false proof that these features point to. It is a hint: to be sure, read the crate.
pub fn kinds(used: &Features) -> Vec<&'static str> {
    let possible = KINDS.iter().filter(|(_, signs)| signs.iter().any(|sign| used.contains(sign)));
    possible.map(|(name, _)| *name).collect()
}
