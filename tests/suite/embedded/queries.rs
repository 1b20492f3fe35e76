use fastrand::Rng;
use herbrand::{Error, Limits, Term, datalog};

use super::{random_edges, set};

datalog! {
    struct Graph;
    input edge(u32, u32);
    input closed(u32);
    input output right(u32, u32);
    output left(u32, u32);
    output both(u32, u32);
    output one_way(u32, u32);
    output open(u32, u32);
    output fan(u32, u32);
    output hops(u32, u32, min u32);
    output exactly_two(u32, u32);
    output safe(u32);

    right(X, Y) :- edge(X, Y).
    right(X, Z) :- edge(X, Y), right(Y, Z).
    left(X, Y) :- edge(X, Y).
    left(X, Z) :- left(X, Y), edge(Y, Z).
    both(X, Y) :- edge(X, Y).
    both(X, Z) :- both(X, Y), both(Y, Z).
    one_way(X, Y) :- left(X, Y), not right(Y, X).
    barred(X) :- closed(X), edge(X, _).
    open(X, Y) :- edge(X, Y).
    open(X, Z) :- open(X, Y), not barred(Y), edge(Y, Z).
    fan(X, N) :- edge(X, _), N = #count { Y : left(X, Y) }.
    hops(X, Y, 1) :- edge(X, Y).
    hops(X, Z, N + 1) :- hops(X, Y, N), edge(Y, Z).
    exactly_two(X, Y) :- hops(X, Y, 2).
    safe(X) :- edge(_, X), not closed(X), safe(Y) : edge(X, Y).

    /// What a node leads to.
    query from_right(+X, Y) :- right(X, Y).
    query to_right(X, +Y) :- right(X, Y).
    query from_left(+X, Y) :- left(X, Y).
    query to_left(X, +Y) :- left(X, Y).
    query joined(+X, +Y) :- both(X, Y).
    query one_way_from(+X, Y) :- one_way(X, Y).
    query open_from(+X, Y) :- open(X, Y).
    query fan_of(+X, N) :- fan(X, N).
    query hops_from(+X, Y, N) :- hops(X, Y, N).
    query two_from(+X, Y) :- exactly_two(X, Y).
    query is_safe(+X) :- safe(X).
    query near(+X, Y) :- edge(X, Y).
    query near(+X, Y) :- edge(Y, X).
    query cyclic(X) :- left(X, X).
}

#[test]
fn a_query_equals_the_filtered_model() -> Result<(), Error> {
    let mut random = Rng::with_seed(1);
    let mut graph = Graph::new();
    for _ in 0..40 {
        // One program is reused, so each query also has to notice that its inputs changed.
        graph.edge = random_edges(&mut random, 12).into();
        graph.closed = (0..3).map(|_| random.u32(..12)).collect();
        graph.right.clear();
        graph.right.insert((random.u32(..14), random.u32(..14)));
        let model = graph.run()?;
        for node in 0..14 {
            let from =
                |rows: Vec<(u32, u32)>| set(rows.into_iter().filter(|r| r.0 == node).map(|r| r.1));
            let to =
                |rows: Vec<(u32, u32)>| set(rows.into_iter().filter(|r| r.1 == node).map(|r| r.0));
            assert_eq!(set(graph.from_right(node)?), from(model.right.to_vec()));
            assert_eq!(set(graph.to_right(node)?), to(model.right.to_vec()));
            assert_eq!(set(graph.from_left(node)?), from(model.left.to_vec()));
            assert_eq!(set(graph.to_left(node)?), to(model.left.to_vec()));
            assert_eq!(set(graph.one_way_from(node)?), from(model.one_way.to_vec()));
            assert_eq!(set(graph.open_from(node)?), from(model.open.to_vec()));
            assert_eq!(set(graph.fan_of(node)?), from(model.fan.to_vec()));
            assert_eq!(set(graph.two_from(node)?), from(model.exactly_two.to_vec()));
            assert_eq!(graph.is_safe(node)?, model.safe.contains(&node));
            let hops = model.hops.iter().filter(|row| row.0 == node).map(|row| (row.1, row.2));
            assert_eq!(set(graph.hops_from(node)?), set(hops));
            let other = random.u32(..12);
            assert_eq!(graph.joined(node, other)?, model.both.contains(&(node, other)));
            let linked =
                |&end: &u32| graph.edge.iter().any(|&e| e == (node, end) || e == (end, node));
            assert_eq!(set(graph.near(node)?), set((0..12).filter(linked)));
        }
        assert_eq!(set(graph.cyclic()?), set((0..12).filter(|&n| model.left.contains(&(n, n)))));
    }
    Ok(())
}

#[test]
fn a_query_derives_only_what_it_needs() -> Result<(), Error> {
    let mut graph = Graph::new();
    graph.edge.extend((0..5000).map(|node| (node, node + 1)));
    let (few, linear) = (Limits::new().tuples(200), Limits::new().tuples(4 * 5000));
    assert_eq!(graph.from_right_with(4990, &few)?.len(), 10);
    assert_eq!(graph.from_left_with(4990, &few)?.len(), 10);
    assert_eq!(graph.one_way_from_with(4990, &few)?.len(), 10);
    assert_eq!(graph.hops_from_with(4990, &few)?.len(), 10);
    assert_eq!(graph.fan_of_with(4990, &few)?, [10]);
    assert_eq!(graph.from_right_with(0, &linear)?.len(), 5000);
    assert_eq!(graph.from_left_with(0, &linear)?.len(), 5000);
    assert_eq!(graph.to_right_with(5000, &linear)?.len(), 5000);
    assert_eq!(graph.to_left_with(5000, &linear)?.len(), 5000);
    assert!(matches!(graph.from_left_with(0, &few), Err(Error::Limit { .. })));
    Ok(())
}

#[test]
fn threads_share_a_program() {
    let mut graph = Graph::new();
    graph.edge.extend((0..100).map(|node| (node, node + 1)));
    std::thread::scope(|scope| {
        for start in [0, 30, 60, 90] {
            let graph = &graph;
            scope.spawn(move || {
                assert_eq!(set(graph.from_left(start).unwrap()), set(start + 1..=100))
            });
        }
    });
}

datalog! {
    struct Routes<N>;
    input flight(from: N, to: N);
    reach(X, Y) :- flight(X, Y).
    reach(X, Z) :- reach(X, Y), flight(Y, Z).
    query reachable_from(+From, To) :- reach(From, To).
}

#[test]
fn arguments_are_values_or_references() -> Result<(), Error> {
    let mut routes = Routes::<String>::new();
    routes.flight.insert(("graz".into(), "rome".into()));
    assert_eq!(routes.reachable_from("graz")?, ["rome"]);
    assert!(routes.reachable_from(String::from("nowhere"))?.is_empty());
    let before = routes.clone();
    routes.load_facts("flight(rome, oslo).")?;
    assert_eq!(set(routes.reachable_from(&routes.flight.iter().next().unwrap().0)?).len(), 2);
    assert_eq!(before.reachable_from("graz")?, ["rome"]);
    Ok(())
}

datalog! {
    struct Numbers;
    #const top = 14.
    fib(0, 1). fib(1, 1).
    fib(N + 2, A + B) :- fib(N, A), fib(N + 1, B), N < top.
    { on }.
    query fibonacci(+N, F) :- fib(N, F).
    query square(+N, S) :- S = N * N.
}

#[test]
fn arithmetic_does_not_make_a_query_endless() -> Result<(), Error> {
    let numbers = Numbers::new();
    assert_eq!(numbers.fibonacci(10)?, [Term::from(89)]);
    assert!(numbers.fibonacci(20)?.is_empty());
    let options = herbrand::Options::new().constant("top", 30);
    assert_eq!(numbers.fibonacci_with(20, options)?, [Term::from(10946)]);
    assert_eq!(numbers.square(12345)?, [Term::from(152_399_025)]);
    assert!(matches!(numbers.square(i64::MAX), Err(Error::Overflow { .. })));
    Ok(())
}
