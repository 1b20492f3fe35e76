use std::hash::Hash;

use herbrand::{Error, query};

use super::set;

#[test]
fn reads_borrowed_data_and_local_variables() -> Result<(), Error> {
    let (edges, start) = (vec![(1, 2), (2, 3), (7, 8)], 1);
    let seen = query! {
        input edge(u32, u32) = &edges;
        seen(@{ start }).
        seen(Y) :- seen(X), edge(X, Y).
        seen(Y)?
    }?;
    assert_eq!(set(seen), set([1, 2, 3]));
    Ok(())
}

#[test]
fn reads_iterators_and_borrowed_columns() -> Result<(), Error> {
    let (text, shortest) = (String::from("to be or not"), 3);
    let long = query! {
        input word(usize, &str) = text.split(' ').enumerate();
        input weight(f64) = [0.5];
        long(W, I, S) :- word(I, W), weight(S), if { W.len() >= shortest && S < 1.0 }.
        long(W, I, S)?
    }?;
    assert_eq!(long, [("not", 3, 0.5)]);
    Ok(())
}

fn leads_to<N: Clone + Eq + Hash>(edges: &[(N, N)], from: &N, to: &N) -> Result<bool, Error> {
    query! {
        input edge(N, N) = edges;
        path(X, Y) :- edge(X, Y).
        path(X, Z) :- edge(X, Y), path(Y, Z).
        found :- path(@{ from.clone() }, @{ to.clone() }).
        found?
    }
}

#[test]
fn works_in_a_generic_function() -> Result<(), Error> {
    let edges = [('a', 'b'), ('b', 'c')];
    assert!(leads_to(&edges, &'a', &'c')?);
    assert!(!leads_to(&edges, &'c', &'a')?);
    Ok(())
}

#[test]
fn a_goal_gives_its_variables() -> Result<(), Error> {
    let edges: Vec<(u8, u8)> = vec![(1, 2), (2, 3), (3, 3)];
    let ends = query! {
        input edge(u8, u8) = &edges;
        path(X, Y) :- edge(X, Y).
        path(X, Z) :- edge(X, Y), path(Y, Z).
        path(1, To)?
    }?;
    assert_eq!(set(ends), set([2, 3]));
    assert_eq!(query! { input edge(u8, u8) = &edges; edge(X, X)? }?, [3]);
    let checked = query! { input edge(u8, u8) = &edges; :- edge(X, X). edge(X, _)? };
    assert!(matches!(checked, Err(Error::Violated { .. })));
    Ok(())
}
