use fastrand::Rng;
use herbrand::{Error, Limits, Options, datalog};

use super::{random_edges, set};

datalog! {
    #![incremental]
    #![explain]
    struct Network;
    input edge(u32, u32);
    input output down(u32);
    output path(u32, u32);
    output both(u32, u32);
    output even(u32, u32);
    output loop_of_three(u32, u32, u32);
    output alive(u32);
    output served(u32, u32);
    output degree(u32, u32);
    output hops(u32, u32, min u32);
    output popular(u32);

    path(X, Y) :- edge(X, Y).
    path(X, Z) :- edge(X, Y), path(Y, Z).
    both(X, Y) :- edge(X, Y).
    both(X, Z) :- both(X, Y), both(Y, Z).
    odd(X, Y) :- edge(X, Y).
    odd(X, Z) :- even(X, Y), edge(Y, Z).
    even(X, Z) :- odd(X, Y), edge(Y, Z).
    loop_of_three(X, Y, Z) :- edge(X, Y), edge(Y, Z), edge(Z, X).
    down(Y) :- down(X), loop_of_three(X, Y, _).
    alive(X) :- path(_, X), not down(X).
    served(X, Y) :- alive(X), even(Y, X).
    degree(X, N) :- edge(X, _), N = #count { Y : path(X, Y) }.
    hops(X, Y, 1) :- edge(X, Y).
    hops(X, Z, N + 1) :- hops(X, Y, N), edge(Y, Z).
    popular(0).
    popular(Y) :- edge(_, Y), #count { X : edge(X, Y), popular(X) } >= 1.
    :- edge(X, 99), down(X).
}

macro_rules! assert_changes {
    ($old:ident $new:ident $changes:ident: $($relation:ident)*) => {$(
        let (before, after) = (set($old.$relation.to_vec()), set($new.$relation.to_vec()));
        assert_eq!(set($changes.$relation.added), &after - &before, stringify!($relation));
        assert_eq!(set($changes.$relation.removed), &before - &after, stringify!($relation));
    )*};
}

#[test]
fn any_sequence_of_updates_equals_a_fresh_run() -> Result<(), Error> {
    let mut random = Rng::with_seed(2);
    for nodes in [5, 10, 20, 40, 90].repeat(3) {
        let (mut all, mut edges) = (Network::new(), random_edges(&mut random, nodes));
        all.edge = edges.split_off(random.usize(..=edges.len())).into();
        let (mut model, mut old) = (all.run()?, all.run()?);
        for _ in 0..8 {
            let mut more = Network::new();
            more.edge = edges.split_off(edges.len().saturating_sub(random.usize(..6))).into();
            more.down.extend((random.u8(..4) == 0).then(|| random.u32(..nodes)));
            all.edge.extend(more.edge.iter().copied());
            all.down.extend(more.down.iter().copied());
            // Explaining builds views, which the update then has to keep current.
            for (from, to) in model.even.iter().take(1) {
                assert!(model.why_even(&(from, to))?.proof().is_some());
            }
            let fallback = random.bool().then(|| model.clone());
            let (changes, fresh);
            ((model, changes), fresh) = (model.update(&more)?, all.run()?);
            assert_eq!(model, fresh);
            assert!(fallback.is_none_or(|fallback| fallback == old));
            assert_changes!(old fresh changes: down path both even loop_of_three alive served degree hops popular);
            old = fresh;
        }
    }
    Ok(())
}

#[test]
fn an_update_runs_only_the_rules_that_it_reaches() -> Result<(), Error> {
    let mut network = Network::new();
    network.edge.extend((0..30).map(|node| (node, node + 1)));
    let mut more = Network::new();
    more.down.insert(3);
    let (model, changes) = network.run()?.update_with(&more, Options::new().statistics(true))?;
    assert_eq!(changes.alive.removed, [3]);
    let busy = model.statistics().iter().filter(|rule| rule.tuples() > 0);
    let heads = busy.map(|rule| rule.rule().text().split('(').next().unwrap());
    assert_eq!(set(heads), set(["alive", "served", "the given facts of down/1"]));
    assert!(model.update(&more)?.1.is_empty());
    Ok(())
}

#[test]
fn a_failed_update_leaves_clones_as_they_were() -> Result<(), Error> {
    let mut network = Network::new();
    network.edge.extend([(1, 2), (2, 99)]);
    let model = network.run()?;
    let mut more = Network::new();
    more.edge.extend((100..200).map(|node| (node, node + 1)));
    let limited = model.clone().update_with(&more, Limits::new().tuples(50));
    assert!(matches!(limited, Err(Error::Limit { .. })));
    more.down.insert(2);
    assert!(matches!(model.clone().update(&more), Err(Error::Violated { .. })));
    assert_eq!(model, network.run()?);
    Ok(())
}
