//! Recursions that are divided as a whole.

use std::collections::HashMap;
use std::thread::{self, ThreadId};

use fastrand::Rng;
use herbrand::{Error, Limit, Limits, Options, datalog};

use super::{Visits, same_on_any_threads};

datalog! {
    #![parallel]
    struct Classes;
    input class(u32);
    input told(u32, u32);
    input exists(u32, u32, u32);
    wanted(C) :- class(C).
    wanted(C) :- link(_, _, C).
    below(C, C) :- wanted(C).
    below(C, E) :- below(C, D), told(D, E).
    link(E, R, C) :- below(E, Y), exists(Y, R, C).
    below(E, Y) :- link(E, R, C), below(C, D), exists(Y, R, D).
}

fn classes() -> Classes {
    let (mut random, mut classes) = (Rng::with_seed(6), Classes::new());
    classes.class.extend(500..5000);
    classes.told.extend((40..5000).map(|class| (class, random.u32(..class / 8))));
    let restriction = |at: u32| (at * 5, random.u32(..20), random.u32(..1000));
    classes.exists.extend((20..1000).map(restriction));
    classes
}

#[test]
fn threads_exchange_what_rules_derive_for_each_other() -> Result<(), Error> {
    assert!(Classes::plan().contains("by wanted(?), link(_, _, ?), below(?, _)"));
    let classes = classes();
    let model = same_on_any_threads(|options| classes.run_with(options))?;
    assert!(model.wanted.len() > 4500 && model.link.len() > 1000);
    let again = || classes.run_with(Options::new().threads(3));
    assert!(again()?.below.iter().eq(&again()?.below), "the order is repeatable");
    Ok(())
}

#[test]
fn a_tuple_that_is_exchanged_counts_once() -> Result<(), Error> {
    let classes = classes();
    let model = classes.run_with(Options::new().threads(2).statistics(true))?;
    let tuples = (model.wanted.len() + model.below.len() + model.link.len()) as u64;
    assert_eq!(model.statistics().iter().map(|rule| rule.tuples()).sum::<u64>(), tuples);
    let run = |most| classes.run_with(Options::new().threads(2).limits(Limits::new().tuples(most)));
    assert!(run(tuples)? == model);
    assert!(matches!(run(tuples - 1), Err(Error::Limit { limit: Limit::Tuples(_), .. })));
    Ok(())
}

static VISITS: Visits = Visits::new();

datalog! {
    #![parallel]
    struct Liveness;
    input next(u32, u32);
    input used(u32, u32);
    input defined(u32, u32);
    live(V, P) :- used(V, P).
    live(V, P) :- live(V, Q), next(P, Q), not defined(V, P), if { VISITS.note(P) }.
}

/// The share of the points at which more than one thread has worked.
fn shared_points(liveness: &Liveness) -> Result<f64, Error> {
    same_on_any_threads(|options| liveness.run_with(options))?;
    let (outcome, visits) = VISITS.during(|| liveness.run_with(Options::new().threads(2)));
    outcome?;
    let mut points = HashMap::<u32, Vec<ThreadId>>::new();
    visits.into_iter().for_each(|(at, own)| points.entry(at).or_default().push(own));
    let caller = thread::current().id();
    assert!(points.values().flatten().any(|&own| own != caller));
    let is_shared = |threads: &&Vec<ThreadId>| threads.iter().any(|&own| own != threads[0]);
    Ok(points.values().filter(is_shared).count() as f64 / points.len() as f64)
}

#[test]
fn threads_take_regions_only_where_rows_feed_their_neighbours() -> Result<(), Error> {
    let (mut near, mut far) = (Liveness::new(), Liveness::new());
    near.next.extend((0..6000).map(|point| (point, point + 1)));
    // Ids follow the order of the inputs, which here is not that of the points.
    far.next = near.next.clone();
    Rng::with_seed(7).shuffle(far.next.rows_mut());
    for liveness in [&mut near, &mut far] {
        let at = |variable: u32| variable * 1237 % 5990;
        liveness.defined.extend((0..5990).map(|variable| (variable, at(variable))));
        liveness.used.extend((0..5990).map(|variable| (variable, at(variable) + 9)));
    }
    assert!(shared_points(&near)? < 0.01);
    assert!(shared_points(&far)? > 0.9);
    Ok(())
}

static RELAYS: Visits = Visits::new();

datalog! {
    #![parallel]
    struct Relay;
    input start(u32);
    input step(u32, u32);
    input open(u32);
    at(X) :- start(X).
    ready(X) :- at(X), open(X), 10 / (X / 10) >= 0, if { RELAYS.note(X) }.
    at(Y) :- ready(X), step(X, Y).
}

#[test]
fn a_recursion_of_many_small_exchanges_is_finished_by_one_thread() -> Result<(), Error> {
    let mut relay = Relay::new();
    relay.start.extend(0..6000);
    relay.open.extend(0..7000);
    relay.step.extend((5999..7500).map(|node| (node, node + 1)));
    let model = same_on_any_threads(|options| relay.run_with(options))?;
    assert_eq!((model.at.len(), model.ready.len()), (7001, 6990));
    let (divided, relays) = RELAYS.during(|| relay.run_with(Options::new().threads(2)));
    let divided = divided?;
    assert!(!model.warnings().is_empty() && divided.warnings() == model.warnings());
    let elsewhere = relays.iter().filter(|own| own.1 != thread::current().id());
    assert!((6001..6100).contains(&elsewhere.map(|own| own.0).max().unwrap()));
    Ok(())
}

datalog! {
    #![parallel]
    struct Shapes;
    input e(u32, u32);
    input f(u32, u32);
    input output given(u32, u32);

    // Pivots in the set column, with a rule that reads one relation twice and one that crosses.
    given(X, Z) :- given(X, Y), e(Y, Z).
    given(X, Z) :- given(X, A), given(X, B), f(A, B), f(B, Z).
    given(Z, Y) :- given(X, Y), f(X, Z), e(Y, _).
    // Pivots in a wide prefix, and a relation of one column.
    wide(X, Y, Z) :- e(X, Y), f(Y, Z).
    seen(X) :- wide(X, _, _), f(_, X).
    wide(X, X, Z) :- seen(X), wide(X, _, Z).
    wide(Y, X, Z) :- wide(X, _, Z), e(X, Y).
    // Only regions.
    same(X, Y) :- f(P, X), f(P, Y).
    same(X, Y) :- e(A, X), same(A, B), e(B, Y).
    turned(X, Y, Z) :- e(X, Y), f(X, Z).
    turned(Y, W, Z) :- turned(X, Y, Z), e(Y, W), not f(X, Z).
}

#[test]
fn small_random_recursions_agree_with_one_thread() -> Result<(), Error> {
    assert_eq!(Shapes::plan().matches("(recursive, divided among threads").count(), 4);
    let mut random = Rng::with_seed(9);
    for round in 0..48 {
        let (nodes, mut shapes) = ([4, 12, 40, 90][round % 4], Shapes::new());
        // A path that is far apart in ids needs many exchanges, and one that is not suits regions.
        let stride = [1, 7, 43][round % 3];
        shapes.given.extend((0..nodes).map(|node| (node, random.u32(..nodes))));
        shapes.f.extend((0..nodes / 2).map(|node| (2 * node, random.u32(..nodes))));
        shapes.e.extend((1..nodes).map(|at| ((at - 1) * stride % nodes, at * stride % nodes)));
        same_on_any_threads(|options| shapes.run_with(options.__divide_all()))?;
    }
    Ok(())
}
