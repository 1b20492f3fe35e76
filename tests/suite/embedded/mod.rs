//! Queries, explanations and updates, against full runs on seeded random graphs.

mod explain;
mod expression;
mod queries;
mod updates;

use std::collections::BTreeSet;

use fastrand::Rng;

/// From nearly empty to dense.
fn random_edges(random: &mut Rng, nodes: u32) -> Vec<(u32, u32)> {
    let most = nodes * [1, 2, 4][random.usize(..3)];
    let count = random.u32(..most);
    (0..count).map(|_| (random.u32(..nodes), random.u32(..nodes))).collect()
}

/// The rows as a set, of which none may repeat.
#[track_caller]
fn set<T: Ord>(rows: impl IntoIterator<Item = T>) -> BTreeSet<T> {
    let mut set = BTreeSet::new();
    rows.into_iter().for_each(|row| assert!(set.insert(row), "a row is repeated"));
    set
}
