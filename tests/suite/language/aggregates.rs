//! Aggregates over typed columns, and users' own.

use herbrand::{Aggregator, Error, Term};

use super::{facts, sorted};

#[test]
fn empty_groups_count_zero_and_have_no_extreme() {
    herbrand::datalog! {
        struct Teams;
        input team(String);
        input pay(team: String, who: String, amount: u32);
        output size(String, usize);
        output total(String, u64);
        output top(String, u32);
        output first(String, String);
        output modest(String);
        output middling(String);
        size(T, N) :- team(T), N = #count { W : pay(T, W, _) }.
        total(T, S) :- team(T), S = #sum { A, W : pay(T, W, A) }.
        top(T, M) :- team(T), M = #max { A : pay(T, _, A) }.
        first(T, M) :- team(T), #min { W : pay(T, W, _) } = M.
        modest(T) :- team(T), #max { A : pay(T, _, A) } < 5.
        middling(T) :- team(T), 1 <= #count { A : pay(T, _, A); W : pay(T, W, _) } <= 3.
    }
    let mut teams = Teams::new();
    teams.team.extend(["a", "b"].map(String::from));
    teams.pay.extend([("a".into(), "y".into(), 7), ("a".into(), "x".into(), 7)]);
    assert_eq!(
        facts(&teams.run().unwrap()),
        r#"middling("a"). modest("b"). first("a","x"). size("a",2). size("b",0). top("a",7). total("a",14). total("b",0)."#
    );
}

#[test]
fn a_count_takes_the_type_that_it_meets() {
    herbrand::datalog! {
        struct Quota;
        input quota(char, u8);
        input task(char, String);
        over(W) :- quota(W, Q), #count { T : task(W, T) } > Q.
        left(W, Q - N) :- quota(W, Q), N = #count { T : task(W, T) }, N <= Q.
        busy(W, N) :- quota(W, _), N = #count { T : task(W, T) }.
        rust(W) :- quota(W, _), N = #count { T : task(W, T) }, if { N % 2 == 0 }.
    }
    let mut quota = Quota::new();
    quota.quota.extend([('a', 1), ('b', 3)]);
    quota.task.extend([('a', "x".into()), ('a', "y".into()), ('b', "x".into())]);
    let model = quota.run().unwrap();
    assert_eq!((model.over.to_vec(), model.left.to_vec()), (vec!['a'], vec![('b', 2_u8)]));
    assert_eq!(sorted(model.busy.to_vec()), [('a', Term::from(2)), ('b', Term::from(1))]);
    assert_eq!(model.rust.to_vec(), ['a']);
}

struct Mean;

impl Aggregator<u32> for Mean {
    type Output = f64;

    fn aggregate(values: &[&u32]) -> Option<f64> {
        let sum: f64 = values.iter().map(|&&value| f64::from(value)).sum();
        (!values.is_empty()).then(|| sum / values.len() as f64)
    }
}

struct Sorted;

impl<T: Clone + Ord> Aggregator<T> for Sorted {
    type Output = Vec<T>;

    fn aggregate(values: &[&T]) -> Option<Vec<T>> {
        Some(sorted(values.iter().map(|&value| value.clone())))
    }
}

struct Rank<const N: usize>;

impl<T: Clone + Ord, const N: usize> Aggregator<T> for Rank<N> {
    type Output = T;

    fn aggregate(values: &[&T]) -> Option<T> {
        sorted(values).get(N).map(|&&value| value.clone())
    }
}

#[test]
fn users_define_aggregates() {
    herbrand::datalog! {
        struct Grades;
        input class(char);
        input grade(class: char, who: String, points: u32);
        output mean(char, f64);
        output roll(char, Vec<String>);
        output good(char);
        output second(u32);
        output above(String);
        output rounded(u32);
        mean(C, M) :- class(C), M = @Mean { P, W : grade(C, W, P) }.
        roll(C, R) :- class(C), R = @self::Sorted { W : grade(C, W, _) }.
        good(C) :- class(C), @Mean { P, W : grade(C, W, P) } > 2.5.
        second(S) :- S = @Rank::<1> { P : grade(_, _, P) }.
        above(W) :- grade(C, W, P), M = @Mean { Q, V : grade(C, V, Q) }, if { f64::from(P) > M }.
        rounded(@{ M.ceil() as u32 }) :- M = @Mean { P : grade(_, _, P) }.
    }
    let mut grades = Grades::new();
    grades.class.extend(['a', 'b']);
    grades.grade.extend([('a', "z".into(), 2), ('a', "y".into(), 2), ('a', "x".into(), 5)]);
    let model = grades.run().unwrap();
    assert_eq!(model.mean.to_vec(), [('a', 3.0)]);
    assert_eq!(
        sorted(model.roll.to_vec()),
        [('a', ["x", "y", "z"].map(String::from).to_vec()), ('b', vec![])]
    );
    assert_eq!((model.good.to_vec(), model.second.to_vec()), (vec!['a'], vec![5]));
    assert_eq!((model.above.to_vec(), model.rounded.to_vec()), (vec!["x".to_owned()], vec![4]));
}

#[test]
fn a_users_aggregate_works_on_terms() {
    herbrand::datalog! { struct Second; t(3; a; 1). second(S) :- S = @Rank::<1> { T : t(T) }. #show second/1. }
    assert_eq!(facts(&Second::new().run().unwrap()), "second(3).");
}

herbrand::datalog! {
    struct Control;
    input owns(&'static str, &'static str, i32);
    output controls(&'static str, &'static str);
    controls(X, Y) :- owns(X, _, _), owns(_, Y, _), X != Y,
        #sum { S, X : owns(X, Y, S); S, Z : controls(X, Z), owns(Z, Y, S) } > 50.
}

#[test]
fn a_monotone_sum_may_be_recursive() {
    let mut control = Control::new();
    control.owns.extend([
        ("a", "b", 60),
        ("a", "c", 30),
        ("b", "c", 30),
        ("c", "d", 51),
        ("e", "d", 49),
    ]);
    assert_eq!(
        sorted(control.run().unwrap().controls.to_vec()),
        [("a", "b"), ("a", "c"), ("a", "d"), ("c", "d")]
    );
    control.owns.insert(("b", "d", -5));
    let error = control.run().unwrap_err();
    assert!(matches!(error, Error::NegativeWeight { .. }));
    assert!(error.to_string().contains("answer_sets()"));
}

#[test]
fn counts_and_conditional_literals_may_be_recursive() {
    herbrand::datalog! {
        struct Spread;
        input friend(u8, u8);
        input output goes(u8);
        input needs(String, String);
        input task(String);
        output done(String);
        goes(X) :- friend(X, _), #count { Y : friend(X, Y), goes(Y) } >= 2.
        done(T) :- task(T), done(U) : needs(T, U).
    }
    let mut spread = Spread::new();
    spread.goes.extend([1, 2]);
    spread.friend.extend([(3, 1), (3, 2), (4, 3), (4, 1), (5, 4), (5, 6), (6, 5), (6, 1)]);
    spread.load_facts("task(a;b;c;d). needs(b,a). needs(c,b). needs(c,d). needs(d,c).").unwrap();
    assert_eq!(
        facts(&spread.run().unwrap()),
        r#"done("a"). done("b"). goes(1). goes(2). goes(3). goes(4)."#
    );
}

#[test]
fn any_value_will_do_for_a_variable_that_only_a_consequent_has() {
    herbrand::datalog! {
        #![allow(singleton_variable)]
        struct Covered;
        p(1; 2). q(1, a; 2, f(b)).
        all :- q(X, Y) : p(X).
        all_nested :- q(X, f(Y)) : p(X).
        #show all/0. #show all_nested/0.
    }
    assert_eq!(facts(&Covered::new().run().unwrap()), "all.");
}
