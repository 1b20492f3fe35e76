//! `min`, `max` and `join` columns.

use std::collections::BTreeSet;

use herbrand::Lattice;

use super::{facts, sorted};

herbrand::datalog! {
    struct Distances;
    input edge(u32, u32, u32);
    output dist(from: u32, to: u32, min km: u32);
    output far(u32, u32);
    output seen(u32);
    output not_five(u32, u32);
    dist(X, Y, W) :- edge(X, Y, W).
    dist(X, Z, A + B) :- dist(X, Y, A), dist(Y, Z, B).
    far(X, Y) :- dist(X, Y, D), D > 20.
    seen(D) :- dist(_, _, D).
    not_five(X, Y) :- edge(X, Y, _), not dist(X, Y, 5).
}

#[test]
fn shortest_paths_agree_with_floyd_and_warshall() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..50 {
        let mut edge = || (random.u32(..9), random.u32(..9), random.u32(..30));
        let edges: Vec<_> = (0..20).map(|_| edge()).collect();
        let mut best = std::collections::BTreeMap::new();
        let mut pending = edges.clone();
        while let Some((x, y, d)) = pending.pop() {
            if best.get(&(x, y)).is_none_or(|&old| d < old) {
                best.insert((x, y), d);
                pending.extend(edges.iter().filter(|e| e.0 == y).map(|e| (x, e.1, d + e.2)));
            }
        }
        let mut program = Distances::new();
        program.edge.extend(edges.iter().copied());
        let model = program.run().unwrap();
        assert_eq!(sorted(&model.dist), sorted(best.iter().map(|(&(x, y), &d)| (x, y, d))));
        assert_eq!(sorted(&model.far), sorted(best.keys().copied().filter(|key| best[key] > 20)));
        assert_eq!(BTreeSet::from_iter(&model.seen), best.values().copied().collect());
        let not_five = edges.iter().map(|e| (e.0, e.1)).filter(|key| best[key] != 5);
        assert_eq!(BTreeSet::from_iter(&model.not_five), not_five.collect());
    }
}

#[test]
fn inputs_and_facts_are_merged() {
    herbrand::datalog! {
        struct Scores;
        input output best(max points: i32, who: String);
        input output cheapest(min f32);
        input first(u8, min String);
        output copy(u8, String);
        output count(usize);
        best(5, ada). best(-1, bob).
        copy(K, S) :- first(K, S).
        count(N) :- N = #count { P, W : best(P, W) }.
    }
    let mut scores = Scores::new();
    scores.best.extend([(3, "ada".into()), (2, "bob".into()), (0, "bob".into())]);
    scores.cheapest.extend([2.5, -1.0, 7.0]);
    scores.first.extend([(1, "b".into()), (1, "a".into()), (1, "c".into())]);
    let model = scores.run().unwrap();
    assert_eq!(
        facts(&model),
        r#"cheapest(-1.0). count(2). best(2,"bob"). best(5,"ada"). copy(1,"a")."#
    );
    assert!(!model.best.contains(&(3, "ada".into())));
}

#[test]
fn a_plain_relation_in_the_recursion_keeps_no_superseded_value() {
    herbrand::datalog! {
        struct Offers;
        input edge(u8, u8, u8);
        output best(u8, min u8);
        output offer(u8, u8);
        best(0, 0).
        offer(Y, D + W) :- best(X, D), edge(X, Y, W).
        best(Y, D) :- offer(Y, D).
    }
    let mut offers = Offers::new();
    offers.edge.extend([(0, 1, 50), (0, 2, 1), (2, 3, 1), (3, 1, 1), (1, 4, 1)]);
    let model = offers.run().unwrap();
    assert_eq!(sorted(&model.best), [(0, 0), (1, 3), (2, 1), (3, 2), (4, 4)]);
    assert_eq!(sorted(&model.offer), [(1, 3), (1, 50), (2, 1), (3, 2), (4, 4)]);
}

#[test]
fn lattices_recurse_through_each_other() {
    herbrand::datalog! {
        struct Parity;
        input edge(u8, u8);
        output even(u8, min u8);
        output odd(u8, min u8);
        output component(u8, max u8);
        even(0, 0).
        odd(Y, D + 1) :- even(X, D), edge(X, Y).
        even(Y, D + 1) :- odd(X, D), edge(X, Y).
        component(X, X) :- edge(X, _).
        component(Y, C) :- component(X, C), edge(X, Y).
    }
    let mut parity = Parity::new();
    parity.edge.extend([(0, 1), (1, 2), (2, 0)]);
    let model = parity.run().unwrap();
    assert_eq!(sorted(&model.even), [(0, 0), (1, 4), (2, 2)]);
    assert_eq!(sorted(&model.odd), [(0, 3), (1, 1), (2, 5)]);
    assert_eq!(sorted(&model.component), [(0, 2), (1, 2), (2, 2)]);
}

#[test]
fn a_users_lattice_propagates_constants() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash)]
    enum Known {
        Exactly(i32),
        Varies,
    }
    impl Lattice for Known {
        fn join(&self, other: &Self) -> Self {
            if self == other { self.clone() } else { Self::Varies }
        }
    }
    fn add(known: &Known, step: i32) -> Known {
        if let Known::Exactly(n) = known { Known::Exactly(n + step) } else { Known::Varies }
    }
    herbrand::datalog! {
        struct Propagate;
        input set(char, i32);
        input increment(to: char, from: char, by: i32);
        relation value(char, join Known);
        output constant(char, i32);
        output varies(char);
        value(V, @Known::Exactly(N)) :- set(V, N).
        value(V, @add(K, S)) :- increment(V, W, S), value(W, K).
        constant(V, N) :- value(V, K), let Known::Exactly(N) = { K }.
        varies(V) :- value(V, Known::Varies).
    }
    let mut propagate = Propagate::new();
    propagate.set.extend([('a', 1), ('i', 0)]);
    propagate.increment.extend([('b', 'a', 2), ('i', 'i', 1), ('j', 'i', 0)]);
    let model = propagate.run().unwrap();
    assert_eq!(
        (sorted(&model.constant), sorted(&model.varies)),
        (vec![('a', 1), ('b', 3)], vec!['i', 'j'])
    );
}

#[test]
fn a_tuple_keeps_the_witness_of_its_minimum() {
    herbrand::datalog! {
        struct Route;
        input edge(char, char, u32);
        output route(char, min (u32, String));
        route('a', @{ (0, "a".to_owned()) }).
        route(Y, @{ (R.0 + W, format!("{}{Y}", R.1)) }) :- route(X, R), edge(X, Y, W).
    }
    let mut route = Route::new();
    route.edge.extend([('a', 'c', 9), ('a', 'b', 1), ('b', 'c', 1), ('c', 'a', 1)]);
    assert!(route.run().unwrap().route.contains(&('c', (2, "abc".to_owned()))));
}

#[test]
fn a_constraint_sees_final_values_only() {
    herbrand::datalog! {
        struct Bounded;
        relation cost(min u8);
        cost(9).
        cost(C - 1) :- cost(C), C > 3.
        :- cost(C), C > 3.
    }
    assert_eq!(facts(&Bounded::new().run().unwrap()), "cost(3).");
}
