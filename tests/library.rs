//! Rule sets for the tests to use from another crate.

#![deny(warnings, missing_docs, clippy::pedantic)]

/// A place in a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node(pub u8);

/// Whether `node` has an even number.
#[must_use]
pub fn is_even(node: &Node) -> bool {
    node.0.is_multiple_of(2)
}

/// Sets that build on a private one.
pub mod graphs {
    herbrand::rules! {
        edges;
        input edge(crate::Node, crate::Node);
    }

    herbrand::rules! {
        /// Every pair of nodes joined by a path.
        pub closure;
        use edges;
        #include "suite/rules/closure.lp".
    }

    herbrand::rules! {
        /// The edges between different nodes that end at an even one.
        pub evens;
        use self::edges;
        to_even(X, Y) :- edge(X, Y), X <> Y, if { crate::is_even(Y) }.
    }
}
