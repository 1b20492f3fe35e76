use std::collections::BTreeSet;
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

#[test]
fn either_relation_of_a_join_may_be_the_larger() -> Result<(), Error> {
    for (orders, customers) in [(0, 3), (10, 3), (3, 10), (9000, 700), (700, 9000)] {
        let orders: Vec<_> = (0..orders).map(|at: u32| (at * 7 % 800, at % 6000)).collect();
        let customers: Vec<_> =
            (0..customers).map(|at: u32| (at, format!("r{}", at % 5))).collect();
        let mut sold = query! {
            input order(u32, u32) = &orders;
            input customer(u32, String) = &customers;
            sold(R, P) :- order(C, P), customer(C, R), not order(P, C).
            sold(R, P)?
        }?;
        let all = BTreeSet::from_iter(orders.iter().copied());
        let kept = orders.iter().filter(|&&(c, p)| !all.contains(&(p, c)));
        let expected = kept.filter_map(|&(c, p)| Some((customers.get(c as usize)?.1.clone(), p)));
        sold.sort();
        assert_eq!(sold, Vec::from_iter(BTreeSet::from_iter(expected)));
    }
    Ok(())
}

#[test]
fn a_join_with_far_more_instances_than_rows_is_not_enumerated() -> Result<(), Error> {
    let pairs = Vec::from_iter((0..60u32).flat_map(|a| (0..60).map(move |b| (a, b))));
    let mut steps = 0;
    let ends = query! {
        input edge(u32, u32) = pairs;
        far(A, E) :- edge(A, B), edge(B, C), edge(C, D), edge(D, E), if { steps += 1; E < 2 }.
        far(A, E)?
    }?;
    assert_eq!(ends.len(), 120);
    // The engine tests each `A`, `D` and `E`, after four steps for each row were tried without it.
    assert!(steps < 60 * 60 * 60 + 5 * 3600, "{steps} of 60^5 instances");
    Ok(())
}

#[test]
fn a_query_without_recursion_has_every_kind_of_literal() -> Result<(), Error> {
    let items = [("tea", 3, 2), ("tea", 3, 2), ("tea", 4, 2), ("jam", 5, 0), ("oat", 9, 1)];
    let bills = query! {
        input item(&str, i32, i32) = items;
        relation bill(&str, i32, i32);
        each(N, P, P / Q) :- item(N, P, Q).
        bill(N, S, L) :- item(N, _, _), N != oat, S = #sum { U, P : each(N, P, U) }, L = 1..2,
            P < 5 : each(N, P, _).
        bill(N, S, L)?
    }?;
    assert_eq!(set(bills), set([("jam", 0, 1), ("jam", 0, 2), ("tea", 3, 1), ("tea", 3, 2)]));
    let doubled = query! { input n(u8) = [1, 200]; twice(X * 2) :- n(X). twice(X)? };
    assert!(matches!(doubled, Err(Error::Overflow { .. })));
    Ok(())
}

#[test]
fn a_column_may_be_a_reference_into_a_slice() -> Result<(), Error> {
    let names = vec!["a".to_owned(), "b".to_owned(), "a".to_owned()];
    let twice = query! {
        input first(&String) = &names;
        input second(&String) = &names[1..];
        both(X) :- first(X), second(X).
        both(X)?
    }?;
    assert_eq!(set(twice), set([&names[0], &names[1]]));
    Ok(())
}

#[test]
fn a_block_is_guarded_whichever_relation_is_the_larger() -> Result<(), Error> {
    let table = [5, 6];
    for (lengths, indexes) in [(vec![2], vec![0, 1, 50]), (vec![0, 1, 2, 2], vec![0, 1, 50])] {
        let found = query! {
            input length(usize) = &lengths;
            input index(usize) = &indexes;
            q(I) :- length(N), index(I), I < N, if { table[I] > 0 }.
            q(I) :- length(N), index(I), I = N * N, I != 4, if { table[I] > 0 }.
            q(I)?
        }?;
        assert_eq!(set(found), set([0, 1]));
    }
    Ok(())
}
