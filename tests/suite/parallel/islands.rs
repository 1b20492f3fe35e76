//! Recursions that are divided by the connected parts of their data.

use std::collections::HashMap;
use std::thread;

use fastrand::Rng;
use herbrand::{Error, Options, datalog};

use super::{Visits, same_on_any_threads};

static VISITS: Visits = Visits::new();

datalog! {
    #![parallel]
    struct Grammar;
    input output path(u32, u8, u32);
    input production(u8, u8, u8);
    input blocked(u32, u32);
    path(X, A, Z) :-
        path(X, B, Y), path(Y, C, Z), production(A, B, C), not blocked(X, Z), if { VISITS.note(X) }.
}

/// The nodes of one part of the graph.
const PART: u32 = 6;

/// How many parts of the graph each of two threads has worked on.
fn parts_by_thread(grammar: &Grammar) -> Result<[usize; 2], Error> {
    same_on_any_threads(|options| grammar.run_with(options))?;
    let (outcome, visits) = VISITS.during(|| grammar.run_with(Options::new().threads(2)));
    outcome?;
    let mut owners = HashMap::new();
    for (node, own) in visits {
        assert_eq!(*owners.entry(node / PART).or_insert(own), own, "a part has one thread");
    }
    let here = owners.values().filter(|&&own| own == thread::current().id()).count();
    Ok([here, owners.len() - here])
}

#[test]
fn threads_take_parts_that_only_labels_and_negated_atoms_connect() -> Result<(), Error> {
    let mut grammar = Grammar::new();
    grammar.production.extend([(2, 0, 1), (3, 2, 2)]);
    let step = |node: u32| (node, (node % 2) as u8, node + 1);
    grammar.path.extend((0..1000 * PART).filter(|node| (node + 1) % PART != 0).map(step));
    Rng::with_seed(10).shuffle(grammar.path.rows_mut());
    grammar.blocked.extend((0..1000 * PART).map(|node| (node, node + PART)));
    assert_eq!(parts_by_thread(&grammar)?, [500, 500]);
    // A tenth of the parts, joined, outweighs the rest.
    grammar.path.extend((1..100).map(|part| (part * PART, 9, 0)));
    assert_eq!(parts_by_thread(&grammar)?, [1000, 0]);
    Ok(())
}

datalog! {
    #![parallel]
    struct Shapes;
    input e(u32, u32);
    input f(u32, u32);
    input holds(u32, i64);
    input wide(u32, u32, u32);

    // Only a finished relation connects the recursive atoms, or the head with them.
    p(X, Y) :- e(X, Y).
    p(X, W) :- p(X, Y), f(Y, Z), p(Z, W).
    q(X, Y) :- e(X, Y).
    q(W, Z) :- q(X, Y), q(Y, Z), wide(X, _, W).
    // Two domains of nodes.
    owns(X, V) :- holds(X, V).
    shares(X, Y) :- owns(X, V), owns(Y, V).
    owns(Z, V) :- shares(X, Y), shares(Y, Z), e(X, W), owns(W, V).
    // Constant labels, in the prefix and in the sets.
    first(a, X, Y) :- e(X, Y).
    first(b, X, Z) :- first(a, X, Y), first(_, Y, Z).
    last(X, Y, a) :- f(X, Y).
    last(X, Z, b) :- last(X, Y, _), last(Y, Z, a), not e(X, Z).
    // A relation whose only nodes are in its sets.
    marked(X) :- f(X, _).
    near(X, Y) :- e(X, Y), marked(X).
    near(X, Z) :- near(X, Y), near(Y, Z).
    marked(Z) :- near(X, Y), marked(Y), wide(X, Y, Z).
}

#[test]
fn small_random_islands_agree_with_one_thread() -> Result<(), Error> {
    assert_eq!(Shapes::plan().matches("islands of its data").count(), 6);
    let mut random = Rng::with_seed(11);
    for round in 0..60 {
        let (parts, mut shapes) = ([2, 5, 30][round % 3], Shapes::new());
        // Rarely, a tuple joins two parts.
        let mut tuple = |_| {
            let part = random.u32(..parts);
            [(); 3].map(|()| random.u32(..4) * parts + part + u32::from(random.u32(..40) == 0))
        };
        shapes.e.extend((0..3 * parts).map(&mut tuple).map(|[x, y, _]| (x, y)));
        shapes.f.extend((0..3 * parts).map(&mut tuple).map(|[x, y, _]| (x, y)));
        shapes.holds.extend((0..2 * parts).map(&mut tuple).map(|[x, v, _]| (x, i64::from(v))));
        shapes.wide.extend((0..5 * parts).map(&mut tuple).map(|[x, y, z]| (x, y, z)));
        same_on_any_threads(|options| shapes.run_with(options.__divide_all()))?;
    }
    Ok(())
}
