//! Programs with type, lifetime and const parameters.

use std::fmt::Display;
use std::hash::Hash;

use herbrand::{Aggregator, Lattice, Number};

use super::{facts, sorted};

herbrand::datalog! {
    struct Closure<N>;
    input edge(N, N);
    output path(N, N);
    path(X, Y) :- edge(X, Y).
    path(X, Z) :- path(X, Y), edge(Y, Z).
}

fn closure<N: Clone + Eq + Hash>(edges: &[(N, N)]) -> Vec<(N, N)> {
    let mut program = Closure::new();
    program.edge.extend(edges.iter().cloned());
    program.run().unwrap().path.to_vec()
}

#[test]
fn a_parameter_needs_no_written_bounds() {
    assert_eq!(sorted(closure(&[(1, 2), (2, 3)])), [(1, 2), (1, 3), (2, 3)]);
    let text = String::from("a b c");
    let words: Vec<&str> = text.split(' ').collect();
    assert_eq!(closure(&[(words[0], words[1]), (words[1], words[2])]).len(), 3);
}

#[test]
fn a_generic_program_reads_and_prints_facts() {
    let mut program = Closure::<u8>::new();
    program.load_facts("edge(1,2). edge(2,10).").unwrap();
    assert_eq!(facts(&program.run().unwrap()), "path(1,2). path(1,10). path(2,10).");
}

#[test]
fn bounds_defaults_and_const_parameters_carry_over() {
    herbrand::datalog! {
        struct Labels<'a, 'b: 'a, T: Display + ?Sized, K = u8, const WIDTH: usize = 3>
        where
            K: Copy + Into<usize>;
        input item(&'a T, K, [u8; WIDTH]);
        output label(String, usize);
        label(@{ format!("{T:>WIDTH$}") }, @{ (*Key).into() + WIDTH }) :- item(T, Key, _).
    }
    let mut labels: Labels<'_, '_, str> = Labels::new();
    labels.item.insert(("x", 4, [0; 3]));
    let model: LabelsModel<'_, '_, str> = labels.run().unwrap();
    assert_eq!(model.label.to_vec(), [("  x".to_owned(), 7)]);
}

#[test]
fn associated_types_are_columns() {
    trait Facts {
        type Point: Clone + Eq + Hash;
        type Loan;
        const START: Self::Point;
    }
    struct Small;
    impl Facts for Small {
        type Point = u8;
        type Loan = &'static str;
        const START: u8 = 0;
    }
    herbrand::datalog! {
        struct Live<F: Facts>;
        input issued(F::Loan, F::Point);
        input next(F::Point, <F as Facts>::Point);
        output live(F::Loan, F::Point);
        live(L, P) :- issued(L, P), P != F::START.
        live(L, Q) :- live(L, P), next(P, Q).
    }
    let mut live = Live::<Small>::new();
    live.issued.extend([("a", 0), ("b", 1)]);
    live.next.extend([(0, 1), (1, 2)]);
    assert_eq!(sorted(live.clone().run().unwrap().live.to_vec()), [("b", 1), ("b", 2)]);
}

#[test]
fn rules_add_the_bounds_that_they_need() {
    herbrand::datalog! {
        struct Paths<N, W>;
        input edge(N, N, W);
        output distance(N, N, min W);
        output total(W);
        output forward(N);
        distance(X, X, 0) :- edge(X, _, _).
        distance(X, Z, D + W) :- distance(X, Y, D), edge(Y, Z, W).
        total(T) :- T = #sum { W, X, Y : edge(X, Y, W) }.
        forward(X) :- edge(X, Y, _), X < Y, X != hub.
    }
    fn total<W: Number + Eq + Hash>(edges: [(&'static str, &'static str, W); 3]) -> (W, usize) {
        let mut paths = Paths::new();
        paths.edge.extend(edges);
        let model = paths.run().unwrap();
        assert_eq!(model.forward.to_vec(), ["a"]);
        (model.total.to_vec().remove(0), model.distance.len())
    }
    assert_eq!(total([("a", "hub", 1_u8), ("hub", "z", 2), ("z", "a", 3)]), (6, 9));
    assert_eq!(total([("a", "hub", 1_i128), ("hub", "z", 2), ("z", "a", 3)]), (6, 9));
}

#[test]
fn lattices_and_aggregators_may_be_parameters() {
    #[derive(Clone, Debug, PartialEq, Eq, Hash)]
    struct Bits(u8);
    impl Lattice for Bits {
        fn join(&self, other: &Self) -> Self {
            Self(self.0 | other.0)
        }
    }
    struct Size;
    impl<T> Aggregator<T> for Size {
        type Output = usize;
        fn aggregate(values: &[&T]) -> Option<usize> {
            Some(values.len())
        }
    }
    herbrand::datalog! {
        struct Flow<L, A: Aggregator<L, Output = usize>>;
        input output state(u8, join L);
        output size(usize);
        state(N + 1, S) :- state(N, S), N < 2.
        size(N) :- N = @A { S : state(_, S) }.
    }
    let mut flow = Flow::<Bits, Size>::new();
    flow.state.extend([(0, Bits(1)), (1, Bits(2))]);
    let model = flow.run().unwrap();
    assert!(model.state.contains(&(2, Bits(3))));
    assert_eq!(model.size.to_vec(), [2]);
}

#[test]
fn parameters_may_have_any_name() {
    herbrand::datalog! {
        struct Clash<'a, 'de, T0, K0, Row, F, P>;
        input p(&'a T0, &'de K0, Row, Option<F>, Vec<P>);
        q(A, B) :- p(A, B, _, _, _).
    }
    let mut clash = Clash::new();
    clash.p.insert((&1, &'k', (), Some(2), vec![3]));
    assert_eq!(clash.run().unwrap().q.to_vec(), [(&1, &'k')]);
}

#[test]
fn a_borrowing_model_outlives_its_program() {
    herbrand::datalog! {
        struct Words<'a>;
        input line(&'a str);
        output word(&'a str);
        word(W) :- line(L), for W in { L.split(' ') }.
    }
    fn words(text: &str) -> WordsModel<'_> {
        let mut words = Words::new();
        words.line.extend(text.lines());
        words.run().unwrap()
    }
    let text = String::from("to be\nor not to be");
    assert_eq!(sorted(words(&text).word.to_vec()), ["be", "not", "or", "to"]);
}
