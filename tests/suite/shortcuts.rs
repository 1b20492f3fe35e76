//! The engine's shorter ways for rules of some shapes.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use fastrand::Rng;
use herbrand::{Error, Limit, Limits, Options, datalog};

datalog! {
    struct Flows;
    input edge(u32, u32);
    input back(u32, u32);
    input output holds(u32, u32);
    holds(X, V) :- edge(X, Y), holds(Y, V).
    holds(X, V) :- back(Y, X), holds(Y, V).
}

/// What a search from each node finds, in a graph of few nodes.
fn flooded(nodes: u32, links: &[(u32, u32)], given: &[(u32, u32)]) -> Vec<(u32, u32)> {
    let mut found = Vec::new();
    for start in 0..nodes {
        let (mut seen, mut open) = (vec![false; nodes as usize], vec![start]);
        while let Some(node) = open.pop() {
            if !std::mem::replace(&mut seen[node as usize], true) {
                open.extend(links.iter().filter(|link| link.0 == node).map(|link| link.1));
            }
        }
        found.extend(given.iter().filter(|own| seen[own.0 as usize]).map(|own| (start, own.1)));
    }
    sorted(found)
}

datalog! {
    struct Sieved;
    input e(u32, u32);
    input f(u32, u32);
    p(X, Y) :- e(X, Y).
    p(X, Z) :- p(X, Y), e(Y, Z).
    q(X, C) :- p(X, Y), e(Y, C), not e(C, X).
    p(X, Z) :- q(X, C), p(C, D), f(D, Z).
}

#[test]
fn a_sieved_view_gives_what_the_whole_one_would() -> Result<(), Error> {
    assert!(Sieved::plan().contains("kept for the keys of f[?, *]"));
    let mut sieved = Sieved::new();
    sieved.e.extend([(1, 2), (2, 3), (3, 4), (3, 5), (6, 7)]);
    sieved.f.extend([(4, 6), (7, 8), (9, 1)]);
    let model = sieved.run()?;
    let from =
        |start| sorted(model.p.iter().filter(|own| own.0 == start).map(|own| own.1).collect());
    assert_eq!((from(1), from(2)), (vec![2, 3, 4, 5, 6, 7], vec![3, 4, 5]));
    Ok(())
}

datalog! {
    struct Copied;
    input output given(u32, u32);
    fact(1). fact(2).
    from_input(X, Y) :- given(X, Y).
    from_fact(X) :- fact(X).
    #show from_input/2. #show from_fact/1. #show fact/1.
}

datalog! {
    struct CopiedAndGuessed;
    e(1). e(2).
    p(X) :- e(X).
    { q(X) } :- p(X).
    :- q(_).
    #show e/1. #show q/1.
}

#[test]
fn a_shown_relation_stays_whole_when_a_rule_copies_it() -> Result<(), Error> {
    let mut copied = Copied::new();
    copied.given.extend([(1, 2), (2, 3)]);
    let model = copied.run()?;
    assert_eq!((model.given.len(), model.from_input.len()), (2, 2));
    assert_eq!((model.fact.len(), model.from_fact.len()), (2, 2));
    let sets: Vec<_> = CopiedAndGuessed::new().answer_sets().collect::<Result<_, _>>()?;
    assert_eq!(Vec::from_iter(sets.iter().map(|set| set.e.len())), [2]);
    Ok(())
}

fn sorted<T: Ord>(mut rows: Vec<T>) -> Vec<T> {
    rows.sort();
    rows.dedup();
    rows
}

#[test]
fn sets_that_are_handed_on_reach_every_row_that_leads_to_them() -> Result<(), Error> {
    let mut random = Rng::with_seed(1);
    for (nodes, links, values) in [(5, 6, 3), (40, 30, 500), (40, 60, 9), (150, 110, 3000)] {
        let mut pairs = |count, high| {
            Vec::from_iter((0..count).map(|_| (random.u32(..nodes), random.u32(..high))))
        };
        let (edges, back, given) =
            (pairs(links, nodes), pairs(links / 3, nodes), pairs(values, 2 * values));
        let all = [edges.clone(), back.iter().map(|&(to, from)| (from, to)).collect()].concat();
        let expected = flooded(nodes, &all, &given);
        let mut flows = Flows::new();
        (flows.edge, flows.back, flows.holds) = (edges.into(), back.into(), given.into());
        for statistics in [false, true] {
            let model = flows.run_with(Options::new().statistics(statistics))?;
            assert_eq!(
                (model.holds.len(), sorted(model.holds.to_vec())),
                (expected.len(), expected.clone())
            );
        }
    }
    assert!(Flows::plan().contains("solved on the graph of its rows"));
    Ok(())
}

datalog! {
    struct Crowded;
    input node(u32);
    input output holds(u32, u32);
    holds(X, V) :- holds(Y, V), node(X), Y < X, X < Y + 300.
}

#[test]
fn a_recursion_with_far_more_links_than_tuples_is_finished_too() -> Result<(), Error> {
    let mut crowded = Crowded::new();
    crowded.node.extend(0..1500);
    crowded.holds.extend([(0, 7), (1400, 8)]);
    let expected = (0..1500).map(|node| (node, 7)).chain((1400..1500).map(|node| (node, 8)));
    assert_eq!(sorted(crowded.run()?.holds.to_vec()), sorted(expected.collect()));
    assert!(Crowded::plan().contains("solved on the graph of its rows"));
    Ok(())
}

#[test]
fn the_rows_of_a_cycle_take_the_memory_of_one() -> Result<(), Error> {
    const NODES: u32 = 20_000;
    let mut flows = Flows::new();
    flows.edge.extend((0..NODES).map(|node| (node, (node + 1) % NODES)));
    flows.holds.extend((0..NODES).map(|node| (node, node)));
    // A bitmap for each row would take 50 MB.
    let model = flows.run_with(Limits::new().memory(5_000_000))?;
    assert_eq!(model.holds.len(), NODES as usize * NODES as usize);
    Ok(())
}

datalog! {
    #![allow(unbounded_recursion)]
    struct Endless;
    input output holds(u64, u32);
    holds(N + 1, V) :- holds(N, V).
}

#[test]
fn limits_stop_a_recursion_that_hands_its_set_to_ever_new_rows() {
    let mut endless = Endless::new();
    endless.holds.insert((0, 1));
    let limit = |limits: Limits| match endless.run_with(limits) {
        Err(Error::Limit { limit, rule: Some(_), .. }) => limit,
        other => panic!("{other:?}"),
    };
    assert_eq!(limit(Limits::new().tuples(100)), Limit::Tuples(100));
    assert_eq!(limit(Limits::new().memory(1 << 20)), Limit::Memory(1 << 20));
}

datalog! {
    struct Wide;
    input output edge(u32, u32);
    output copy(u32, u32);
    output walk(u32, u32, u32);
    output closed(u32, u32);
    copy(X, Y) :- edge(X, Y).
    copy(X, X) :- edge(X, _).
    walk(A, B, C) :- edge(A, B), edge(B, C).
    walk(A, B, A) :- edge(A, B).
    closed(A, B) :- edge(C, A), edge(B, C), walk(A, B, C).
}

#[test]
fn copied_and_appended_rows_can_be_added_to_and_found() -> Result<(), Error> {
    let mut wide = Wide::new();
    wide.edge.extend([(1, 2), (2, 3), (3, 1), (2, 4)]);
    let model = wide.run()?;
    assert_eq!((model.edge.len(), model.copy.len(), model.walk.len()), (4, 7, 8));
    assert!(model.walk.contains(&(1, 2, 4)) && !model.walk.contains(&(2, 1, 4)));
    assert_eq!(sorted(model.closed.to_vec()), [(1, 2), (2, 3), (3, 1)]);
    Ok(())
}

static INSTANCES: AtomicUsize = AtomicUsize::new(0);

fn counted(_: u32, _: u32) -> bool {
    INSTANCES.fetch_add(1, Relaxed);
    true
}

datalog! {
    struct Burst;
    input n(u32);
    input output holds(u32, u32, u32);
    holds(A, B, V) :- holds(0, 0, V), n(A), n(B), if { counted(A, B) }.
    holds(A, B, V) :- holds(B, A, V).
}

#[test]
fn rows_count_towards_a_tuple_limit_before_they_have_their_sets() {
    let mut burst = Burst::new();
    burst.n.extend(0..1500);
    burst.holds.insert((0, 0, 0));
    let error = burst.run_with(Limits::new().tuples(1000)).unwrap_err();
    assert!(matches!(error, Error::Limit { limit: Limit::Tuples(1000), .. }));
    assert!(INSTANCES.load(Relaxed) < 5000 && Burst::plan().contains("solved on the graph"));
}
