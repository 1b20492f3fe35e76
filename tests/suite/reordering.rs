//! Derived relations that are read in another order of their columns.

use std::collections::BTreeSet;

use fastrand::Rng;
use herbrand::{Error, Limit, Limits, Options, datalog};

datalog! {
    struct Turned;
    input triple(u32, u32, u32);
    input link(u32, u32);
    output swapped(u32, u32, u32);
    output mutual(u32, u32);
    output linked(u32, u32);
    held(A, B, C) :- triple(A, B, C).
    swapped(A, B, C) :- held(A, B, C), held(A, C, B).
    mutual(B, C) :- held(0, B, C), held(_, C, B).
    linked(B, C) :- link(B, C).
    linked(B, C) :- linked(C, B).
}

/// Pairs that are dense among the first ids, and sparse among the rest.
fn pairs(random: &mut Rng) -> Vec<(u32, u32)> {
    let mut pair = |end| (random.u32(..end), random.u32(..end));
    (0..60_000).map(|at| pair(if at < 58_000 { 700 } else { 5000 })).collect()
}

#[test]
fn dense_and_sparse_rows_are_turned_round() -> Result<(), Error> {
    let (mut random, mut turned) = (Rng::with_seed(1), Turned::new());
    let triples = (0..3).flat_map(|a| pairs(&mut random).into_iter().map(move |(b, c)| (a, b, c)));
    let triples = BTreeSet::from_iter(triples);
    let links = pairs(&mut random);
    turned.triple.extend(triples.iter().copied());
    turned.link.extend(links.iter().copied());
    let model = turned.run()?;

    let swapped = triples.iter().copied().filter(|&(a, b, c)| triples.contains(&(a, c, b)));
    assert!(BTreeSet::from_iter(model.swapped.to_vec()).into_iter().eq(swapped));
    let is_mutual = |&(b, c): &_| (0..3).any(|a| triples.contains(&(a, c, b)));
    let mutual = triples.range(..(1, 0, 0)).map(|&(_, b, c)| (b, c)).filter(is_mutual);
    assert!(BTreeSet::from_iter(model.mutual.to_vec()).into_iter().eq(mutual));
    let linked = BTreeSet::from_iter(links.iter().flat_map(|&(b, c)| [(b, c), (c, b)]));
    assert_eq!(model.linked.len(), linked.len());
    assert!(linked.iter().all(|pair| model.linked.contains(pair)));
    Ok(())
}

datalog! {
    #![parallel]
    struct Cycles;
    input edge(u32, u32);
    output together(u32, u32);
    path(X, Y) :- edge(X, Y).
    path(X, Z) :- edge(X, Y), path(Y, Z).
    together(X, Y) :- path(X, Y), path(Y, X).
    query on_cycle(X) :- path(X, Y), path(Y, X).
}

/// A cycle of `nodes`, and one edge that leads to it.
fn cycle(nodes: u32) -> Cycles {
    let mut cycles = Cycles::new();
    cycles.edge.extend((0..nodes).map(|node| (node, (node + 1) % nodes)).chain([(nodes, 0)]));
    cycles
}

#[test]
fn a_view_that_is_built_under_limits_is_whole() -> Result<(), Error> {
    let (cycles, limits) = (cycle(2000), || Limits::new().memory(1 << 30));
    assert_eq!(cycles.run_with(limits())?.together.len(), 2000 * 2000);
    // The second call finds the view that the first has built.
    for _ in 0..2 {
        assert_eq!(cycles.on_cycle_with(limits())?.len(), 2000);
    }
    Ok(())
}

/// Checks that a budget stops `run` in a rule for `head`, before far more has been allocated.
#[track_caller]
fn assert_stopped(head: &str, run: impl FnOnce(Limits) -> Error) {
    const BUDGET: usize = 4 << 20;
    let allocations = allocation_counter::measure(|| {
        let message = run(Limits::new().memory(BUDGET)).to_string();
        let expected = format!("{} in the rule `{head}(", Limit::Memory(BUDGET));
        assert!(message.starts_with(&expected), "{message}");
    });
    assert!(allocations.bytes_max < 3 * BUDGET as u64, "{allocations:?}");
}

#[test]
fn a_memory_budget_stops_a_view_that_is_far_larger_than_its_relation() {
    // The rows of `path` share one set, and in the other order they would take 50 MB.
    let cycles = cycle(20_000);
    for threads in [1, 2] {
        let options = |limits| Options::from(limits).threads(threads);
        assert_stopped("together", |limits| cycles.run_with(options(limits)).unwrap_err());
    }
}

datalog! {
    #![incremental]
    struct Growing;
    input edge(u32, u32);
    output path(u32, u32);
    path(X, Y) :- edge(X, Y).
    path(X, Z) :- path(X, Y), path(Y, Z).
}

#[test]
fn a_memory_budget_stops_a_view_that_only_updates_will_read() {
    let mut growing = Growing::new();
    growing.edge = cycle(20_000).edge;
    assert_stopped("path", |limits| growing.run_with(limits).map(|_| ()).unwrap_err());
}
