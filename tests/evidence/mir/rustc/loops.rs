//! The loops of a MIR function, and what a round of each may change.

use std::collections::{BTreeMap, BTreeSet};

use super::syntax::{Body, Place, Rvalue, Statement};

/// For the block at the head of each loop, the blocks of the loop.
pub fn loops(body: &Body) -> BTreeMap<usize, BTreeSet<usize>> {
    let mut loops: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
    let mut back_edges = Vec::new();
    visit(body, 0, &mut Vec::new(), &mut BTreeSet::new(), &mut back_edges);
    for (from, head) in back_edges {
        let members = loops.entry(head).or_insert(BTreeSet::from([head]));
        let mut pending = vec![from];
        while let Some(block) = pending.pop() {
            if members.insert(block) {
                let all = body.blocks.keys().copied();
                pending.extend(all.filter(|&other| successors(body, other).contains(&block)));
            }
        }
    }
    loops
}

/// The parts of the user's variables that these blocks assign or borrow mutably.
pub fn changed<'b, 't>(body: &'b Body<'t>, blocks: &BTreeSet<usize>) -> Vec<&'b Place<'t>> {
    let mut places = Vec::new();
    for statement in blocks.iter().flat_map(|block| &body.blocks[block]) {
        if let Statement::Assign(place, _) | Statement::Call { result: place, .. } = statement {
            places.push(place);
        }
        if let Statement::Assign(_, Rvalue::Borrow { place, is_mutable: true }) = statement {
            places.push(place);
        }
    }
    places.retain(|place| root(place).is_some_and(|local| body.named.contains(&local)));
    places
}

fn root(place: &Place) -> Option<usize> {
    match place {
        Place::Local(local) => Some(*local),
        Place::Deref(base) | Place::Field(base, ..) => root(base),
        Place::Element(..) => None,
    }
}

fn visit(
    body: &Body,
    block: usize,
    open: &mut Vec<usize>,
    seen: &mut BTreeSet<usize>,
    back_edges: &mut Vec<(usize, usize)>,
) {
    open.push(block);
    for next in successors(body, block) {
        if open.contains(&next) {
            back_edges.push((block, next));
        } else if seen.insert(next) {
            visit(body, next, open, seen, back_edges);
        }
    }
    open.pop();
}

fn successors(body: &Body, block: usize) -> Vec<usize> {
    match body.blocks[&block].last().unwrap() {
        Statement::Call { edges, .. } | Statement::BoundsCheck(edges) => {
            edges.returns.into_iter().collect()
        }
        Statement::Drop(_, next) | Statement::Goto(next) => vec![*next],
        Statement::Switch(_, cases) => cases.iter().map(|(_, next)| *next).collect(),
        _ => Vec::new(),
    }
}
