//! Rules shared between programs and crates.

use herbrand_tests::{Node, graphs};

herbrand::rules! {
    squares;
    input number(u32);
    square(N, N ** 2) :- number(N).
    digits(N, D) :- square(N, S), D = @{ S.to_string().len() }, if { N > 0 }.
}

#[test]
fn two_programs_share_a_set() {
    herbrand::datalog! {
        struct Small;
        use squares;
        output small(u32);
        small(N) :- square(N, S), S < 10.
    }
    herbrand::datalog! {
        struct Long;
        output digits(u32, usize);
        /// A doc comment does no harm.
        use self::squares;
    }
    let (mut small, mut long) = (Small::new(), Long::new());
    small.number.extend([0, 3, 40]);
    long.number.extend([0, 3, 40]);
    assert_eq!(small.run().unwrap().to_string(), "small(0).\nsmall(3).\n");
    assert_eq!(long.run().unwrap().to_string(), "digits(3,1).\ndigits(40,4).\n");
}

#[test]
fn sets_of_another_crate_keep_their_paths_and_share_their_base() {
    herbrand::rules! {
        pub both;
        use graphs::closure;
        use herbrand_tests::graphs::evens;
    }
    herbrand::datalog! {
        struct Graph;
        use both;
        use graphs::closure;
    }
    let mut graph = Graph::new();
    graph.edge.extend([(1, 2), (2, 2), (2, 3)].map(|(from, to)| (Node(from), Node(to))));
    let model = graph.run().unwrap();
    assert_eq!(model.path.len(), 4);
    assert!(model.path.contains(&(Node(1), Node(3))));
    assert_eq!(model.to_even.to_vec(), [(Node(1), Node(2))]);
}

#[test]
fn a_set_takes_its_types_from_the_program() {
    herbrand::rules! {
        symmetric;
        link(Y, X) :- link(X, Y).
    }
    herbrand::datalog! {
        struct Links<T>;
        input output link(T, T);
        use symmetric;
    }
    let mut links = Links::new();
    links.link.insert(("a", "b"));
    assert!(links.run().unwrap().link.contains(&("b", "a")));
}

#[test]
fn macros_can_write_programs_and_sets_can_hold_macros() {
    herbrand::rules! {
        doubled;
        output doubled(u32);
        doubled(@{ macro_rules! twice { ($n:expr) => { 2 * $n } } twice!(N) }) :- big(N).
    }
    macro_rules! program {
        ($name:ident, $set:path, $ty:ty, $least:expr) => {
            herbrand::datalog! {
                struct $name;
                input number($ty);
                use $set;
                big(N) :- number(N), N ** 2 <> 25, N >= $least, if { N < 7 }.
            }
        };
    }
    program!(Doubled, doubled, u32, 2 + 2);
    let mut program = Doubled::new();
    program.number.extend(0..10);
    assert_eq!(program.run().unwrap().to_string(), "doubled(8).\ndoubled(12).\n");
}
