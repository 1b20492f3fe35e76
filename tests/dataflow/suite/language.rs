//! The parts of the language that random programs seldom or never have.

use herbrand::{Aggregator, Lattice};
use serde::{Deserialize, Serialize};

use crate::follow::COMMITS;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Rights(u8);

impl Lattice for Rights {
    fn join(&self, other: &Self) -> Self {
        Self(self.0 | other.0)
    }
}

struct Median;

impl Aggregator<u32> for Median {
    type Output = u32;

    fn aggregate(values: &[&u32]) -> Option<u32> {
        let mut sorted = values.to_vec();
        sorted.sort();
        sorted.get(sorted.len() / 2).map(|middle| **middle)
    }
}

#[test]
fn lattices_and_aggregates() {
    herbrand::datalog! {
        #![dataflow]
        struct Graph;
        input edge(u32, u32, u32);
        output dist(u32, min u32, u32);
        relation step(u32, u32, u32);
        output near(u32, u32);
        output widest(u32, max u32);
        output may(u32, join Rights);
        output typical(u32, u32);
        output lightest(u32, u32);
        output sink(u32);
        output active(u32);
        output safe(u32);

        dist(X, W, Y) :- edge(X, Y, W).
        step(X, Z, D + W) :- dist(X, D, Y), edge(Y, Z, W).
        dist(X, D, Z) :- step(X, Z, D).
        near(X, Z) :- step(X, Z, D), D < 6.
        widest(Y, W) :- edge(0, Y, W).
        widest(Z, M) :- widest(Y, V), edge(Y, Z, W), M = @{ V.min(W) }.
        may(Y, R) :- edge(_, Y, W), R = @{ Rights(1 << W) }.
        may(Y, R) :- may(X, R), edge(X, Y, _).
        typical(X, M) :- edge(_, X, _), M = @Median { W, Y : edge(X, Y, W) }.
        lightest(X, M) :- edge(_, X, _), M = #min { W : edge(X, _, W) }.
        sink(X) :- edge(_, X, _), #max { W : edge(X, _, W) } < 3.
        active(0).
        active(Y) :- edge(_, Y, _), #sum { W, X : edge(X, Y, W), active(X) } >= 3.
        safe(X) :- edge(_, X, _), safe(Y) : edge(X, Y, _).
    }
    let edges = "edge(0,1..2,3). edge(0..4,3,1). edge(3,4..5,2). edge(5,0,4). edge(2,1,(0;5)).";
    for seed in 0..3 {
        let successes = follow!(seed, Graph, edges;
            edge; dist near widest may typical lightest sink active safe);
        assert_eq!(successes, COMMITS);
    }
}

#[test]
fn rust_blocks_see_only_what_their_guards_allow() {
    herbrand::datalog! {
        #![dataflow]
        struct Words;
        input line(String);
        input banned(String);
        input pair(String, u16);
        output word(String, usize);
        output port(u16);
        output initial(char, u16);
        output long(String);

        word(W, N) :- line(L), for W in { L.split(' ').map(String::from) }, not banned(W), N = @{ W.len() }.
        port(P) :- word(W, _), let Ok(P) = { W.parse::<u16>() }.
        banned(L) :- line(L), if { L.is_empty() }.
        initial(C, P) :- line(L), not banned(L), pair(L, P), C = @{ L.chars().next().unwrap() }.
        long(L) :- line(L), N = @{ L.len() }, N > 4, not pair(L, _).
    }
    let facts = r#"line("";"a b";"80 a 443";"é";"a line that is too long to be kept inline").
        banned(a;"80";"é"). pair(("";"a b";"é"),1..2)."#;
    for seed in 0..3 {
        let successes = follow!(seed, Words, facts; line banned pair; word port initial long);
        assert_eq!(successes, COMMITS);
    }
}

#[test]
fn terms_floats_and_type_parameters() {
    type Weight = f64;
    herbrand::datalog! {
        #![dataflow]
        #![explain]
        #![incremental]
        struct Mixed<N>;
        input item(herbrand::Term);
        input weight(N, Weight);
        input on;
        output inner(herbrand::Term);
        output least(herbrand::Term);
        output level(Weight);
        output total(N, Weight);
        output idle;

        inner(-X) :- item(f(X, _)).
        inner((X, Y)) :- item(f(X, Y)), not item(X), on.
        least(M) :- M = #min { X : item(X) }.
        level(W * -1.0) :- weight(_, W).
        level(W) :- weight(_, W).
        total(N, S) :- weight(N, _), S = #sum { W : weight(N, W) }.
        idle :- not on.
        query weights(+N, W) :- weight(N, W).
    }
    let facts = r#"item(f(1,a); f(-g(b,""),()); f("s",(2,)); 1; -9223372036854775807; #sup; -a). on.
        weight((a;b),(0;0.5;2))."#;
    for seed in 0..3 {
        let successes =
            follow!(seed, Mixed<String>, facts; item weight on; inner least level total idle);
        assert_eq!(successes, COMMITS);
    }
}

#[test]
fn errors_come_and_go_with_their_facts() {
    herbrand::datalog! {
        #![dataflow]
        struct Small;
        input n(u8);
        output double(u8);
        output sum(u8);
        double(2 * X) :- n(X).
        sum(S) :- S = #sum { X : n(X) }.
    }
    herbrand::datalog! {
        #![dataflow]
        struct Votes;
        input vote(u8, u8, i32);
        output wins(u8);
        wins(0).
        wins(Y) :- vote(_, Y, _), #sum { W, X : vote(X, Y, W), wins(X) } > 0.
    }
    for seed in 0..3 {
        let small = follow!(seed, Small, "n(1; 100; 110; 120; 200).";  n; double sum);
        let votes = follow!(seed, Votes, "vote(0,1,1). vote(1,1,-2). vote(1,2,1)."; vote; wins);
        assert!([small, votes].iter().all(|count| (1..COMMITS).contains(count)), "{small} {votes}");
    }
}
