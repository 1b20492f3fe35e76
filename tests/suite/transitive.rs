//! Recursions that only make a relation transitive, and perhaps symmetric.

use std::collections::BTreeSet;

use fastrand::Rng;
use herbrand::{Error, Limit, Limits, Options, datalog};

datalog! {
    #![incremental]
    #![parallel]
    struct Closed;
    input edge(u32, u32, u32);
    input blocked(u32);
    input output before(u32, u32);
    output same(u32, u32);
    output within(u32, u32, u32);
    output mutual(u32, u32);
    before(X, Y) :- edge(_, X, Y), not blocked(X).
    before(X, Z) :- before(Y, Z), before(X, Y).
    same(X, Y) :- edge(0, X, Y).
    same(Y, X) :- same(X, Y).
    same(X, Z) :- same(X, Y), same(Y, Z).
    within(X, G, Y) :- edge(G, X, Y).
    within(X, G, Z) :- within(X, G, Y), within(Y, G, Z).
    mutual(X, Y) :- before(X, Y), before(Y, X).
}

type Pairs = BTreeSet<(u32, u32)>;

/// Warshall's algorithm.
fn closure(pairs: impl Iterator<Item = (u32, u32)>) -> Pairs {
    let mut all = Pairs::from_iter(pairs);
    for middle in BTreeSet::from_iter(all.iter().map(|pair| pair.0)) {
        let ends = Vec::from_iter(all.range((middle, 0)..(middle + 1, 0)).map(|pair| pair.1));
        let starts = Vec::from_iter(all.iter().filter(|pair| pair.1 == middle).map(|pair| pair.0));
        all.extend(starts.iter().flat_map(|&start| ends.iter().map(move |&end| (start, end))));
    }
    all
}

#[track_caller]
fn assert_closed(inputs: &Closed, model: &ClosedModel) {
    let graph = |label| inputs.edge.iter().filter(move |own| own.0 == label).map(|e| (e.1, e.2));
    let is_open = |pair: &(u32, u32)| !inputs.blocked.iter().any(|&node| node == pair.0);
    let before =
        closure((0..2).flat_map(graph).filter(is_open).chain(inputs.before.iter().copied()));
    assert_eq!(Pairs::from_iter(model.before.to_vec()), before);
    let mutual = before.iter().copied().filter(|&(x, y)| before.contains(&(y, x)));
    assert_eq!(Pairs::from_iter(model.mutual.to_vec()), Pairs::from_iter(mutual));
    let same = closure(graph(0).flat_map(|(x, y)| [(x, y), (y, x)]));
    assert_eq!(Pairs::from_iter(model.same.to_vec()), same);
    for label in 0..2 {
        let within = model.within.iter().filter(|own| own.1 == label).map(|own| (own.0, own.2));
        assert_eq!(Pairs::from_iter(within), closure(graph(label)));
    }
}

#[test]
fn runs_and_updates_give_the_closure_of_the_first_tuples() -> Result<(), Error> {
    assert_eq!(Closed::plan().matches("solved on the graph of its rows").count(), 3);
    let mut random = Rng::with_seed(3);
    for nodes in [2, 6, 15, 40].repeat(4) {
        let mut inputs = |edges| {
            let (mut closed, mut node) = (Closed::new(), || random.u32(..nodes));
            closed.edge.extend((0..edges).map(|at| (at % 2, node(), node())));
            closed.before.insert((node(), node()));
            closed.blocked.extend((node() % 2 == 0).then(node));
            closed
        };
        let mut all = inputs(3 * nodes / 2);
        assert_closed(&all, &all.run_with(Options::new().threads(3).__divide_all())?);
        let mut model = all.run_with(Options::new().statistics(true))?;
        // In an incremental program a rule copies the inputs of `before`, so those count too.
        let derived: u64 = model.statistics().iter().map(|rule| rule.tuples()).sum();
        let sizes = [model.before.len(), model.same.len(), model.within.len(), model.mutual.len()];
        assert_eq!(derived, sizes.iter().sum::<usize>() as u64);
        for _ in 0..4 {
            assert_closed(&all, &model);
            let more = inputs(3);
            all.edge.extend(more.edge.iter().copied());
            all.before.extend(more.before.iter().copied());
            all.blocked.extend(more.blocked.iter().copied());
            model = model.update(&more)?.0;
        }
    }
    Ok(())
}

datalog! {
    struct Equal;
    input output same(u32, u32);
    same(Y, X) :- same(X, Y).
    same(X, Z) :- same(X, Y), same(Y, Z).
}

#[test]
fn an_equivalence_takes_memory_for_its_members_and_counts_its_pairs() -> Result<(), Error> {
    let mut equal = Equal::new();
    equal.same.extend((2..20_000).map(|node| (node, node - 2)));
    assert_eq!(equal.run_with(Limits::new().memory(3_000_000))?.same.len(), 2 * 10_000 * 10_000);
    let error = equal.run_with(Limits::new().tuples(100_000)).unwrap_err();
    assert!(matches!(error, Error::Limit { limit: Limit::Tuples(_), rule: Some(_), .. }));
    Ok(())
}

#[test]
fn a_relation_that_starts_dense_is_closed_too() -> Result<(), Error> {
    let mut equal = Equal::new();
    equal.same.extend((0..250).flat_map(|x| (250..500).map(move |y| (x, y))));
    assert_eq!(equal.run()?.same.len(), 500 * 500);
    Ok(())
}
