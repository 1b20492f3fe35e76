//! Limits in the library, panics in Rust blocks, threads, and memory that is given back.

#[path = "../bin/endless.rs"]
mod endless;

use std::panic::catch_unwind;
use std::sync::{Barrier, Once, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use endless::{Endless, Guesses};
use herbrand::{AnswerSets, Cancel, Error, Limit, Limits, Options, Solver, Term};

use crate::child::PATIENCE;

fn endless(kind: &str) -> Endless {
    let mut program = Endless::new();
    program.kind.insert(kind.to_owned());
    program
}

/// Runs until a limit, checks that the program can still be used, and gives the message.
fn stop(kind: &str, limits: Limits, expected: Limit) -> String {
    let (mut program, (done, waiting)) = (endless(kind), mpsc::channel());
    thread::spawn(move || {
        let error = program.run_with(limits).unwrap_err();
        program.kind.clear();
        done.send((error, program.run().unwrap().small.len()))
    });
    let (error, facts) = waiting.recv_timeout(PATIENCE).unwrap();
    assert!(matches!(error, Error::Limit { limit, .. } if limit == expected), "{kind}: {error}");
    assert_eq!(facts, 3);
    error.to_string()
}

#[test]
fn a_deadline_stops_a_join_that_derives_nothing() {
    let message = stop("search", Limits::new().timeout(Duration::from_secs(1)), Limit::Deadline);
    assert!(message.starts_with("the time limit was reached in the rule `found :- "), "{message}");
    stop("numbers", Limits::new().deadline(Instant::now()), Limit::Deadline);
}

#[test]
fn a_tuple_budget_stops_a_recursion_and_a_join() {
    for (kind, rule) in [("numbers", "`number(N + 1) :- "), ("join", "`triple(")] {
        let message = stop(kind, Limits::new().tuples(50_000), Limit::Tuples(50_000));
        assert!(message.contains("50000 tuples") && message.contains(rule), "{message}");
    }
    assert!(Endless::new().run_with(Limits::new().tuples(3)).is_ok());
    assert!(Endless::new().run_with(Limits::new().tuples(2)).is_err());
}

#[test]
fn a_cancel_from_another_thread_stops_a_join() {
    static RUNNING: Barrier = Barrier::new(2);
    static FIRST: Once = Once::new();
    herbrand::datalog! {
        struct Long;
        n(1..3000).
        never :- n(A), n(B), n(C), n(D),
            if { FIRST.call_once(|| _ = RUNNING.wait()); [A, B, C, D].contains(&&0.into()) }.
    }
    let cancel = Cancel::new();
    let limits = Limits::new().cancel(&cancel).timeout(PATIENCE);
    let run = thread::spawn(|| Long::new().run_with(limits).unwrap_err().to_string());
    RUNNING.wait();
    cancel.cancel();
    assert!(run.join().unwrap().starts_with("the run was cancelled in the rule `never :- "));
    stop("numbers", Limits::new().cancel(&cancel), Limit::Cancelled);
}

/// The most that was allocated at once, as a share of the budget that stopped `run`.
fn share_of_budget(run: impl FnOnce(Limits) -> Error) -> f64 {
    const BUDGET: usize = 6 << 20;
    let allocations = allocation_counter::measure(|| {
        let error = run(Limits::new().memory(BUDGET).timeout(PATIENCE));
        assert!(matches!(error, Error::Limit { limit: Limit::Memory(BUDGET), rule: Some(_), .. }));
    });
    allocations.bytes_max as f64 / BUDGET as f64
}

#[test]
fn a_memory_budget_is_near_what_is_allocated() {
    // The counter holds both the old and the new block of a vector that doubles.
    let near = 0.5..2.5;
    for kind in ["numbers", "terms", "nests", "strings", "pages", "join", "aggregate"] {
        let share = share_of_budget(|limits| endless(kind).run_with(limits).unwrap_err());
        assert!(near.contains(&share), "{kind}: {share}");
    }
    let mut guesses = Guesses::new();
    guesses.size.insert(500);
    let share = share_of_budget(|limits| guesses.solver_with(limits).unwrap_err());
    assert!(near.contains(&share), "grounding: {share}");
}

#[test]
fn a_memory_budget_stops_a_value_that_doubles() {
    let share = share_of_budget(|limits| endless("doubling").run_with(limits).unwrap_err());
    assert!(share < 3.0, "{share}");
    let message = stop("doubling", Limits::new().memory(1 << 20), Limit::Memory(1 << 20));
    assert!(message.contains("1048576 bytes") && message.contains("`list(M) :- "), "{message}");
}

herbrand::datalog! {
    struct Fragile;
    input word(String);
    output stem(String);
    stem(W) :- word(W).
    stem(S) :- stem(W), if { !W.is_empty() }, S = @{ W[1..].to_owned() }.
}

#[test]
fn a_panic_in_a_rust_block_unwinds_and_frees_everything() {
    let mut program = Fragile::new();
    program.word.extend(["abé".to_owned(), "xy".to_owned()]);
    assert!(catch_unwind(|| program.run()).is_err());
    program.word.remove(&"abé".to_owned());
    assert_eq!(program.run().unwrap().stem.len(), 3);

    // Unlike `panic!`, this prints nothing, which would allocate.
    herbrand::datalog! {
        struct Silent;
        n(f(0), 0).
        n(f(T), N + 1) :- n(T, N), if { *N < 99.into() || std::panic::resume_unwind(Box::new(())) }.
    }
    let unwind = || assert!(catch_unwind(|| Silent::new().run()).is_err());
    assert_eq!(allocation_counter::measure(unwind).bytes_current, 0);
}

#[test]
fn programs_and_results_cross_threads() {
    fn shared<T: Send + Sync + 'static>() {}
    shared::<(Endless, endless::EndlessModel, Solver<Guesses>, AnswerSets<Guesses>)>();
    shared::<(Error, Limits, Options, Cancel, Term)>();

    let mut program = Fragile::new();
    program.word.insert("abc".to_owned());
    let models = thread::scope(|scope| {
        [(); 2].map(|()| scope.spawn(|| program.run().unwrap())).map(|run| run.join().unwrap())
    });
    assert!(models[0] == models[1] && models[0].stem.len() == 4);
}

#[test]
fn a_thousand_runs_with_fresh_symbols_keep_nothing() {
    herbrand::datalog! {
        struct Fresh;
        pair(f(X, Y)) :- name(X), name(Y).
        { pick(P) } :- pair(P).
    }
    let allocations = allocation_counter::measure(|| {
        for run in 0..1000 {
            let mut program = Fresh::new();
            program.load_facts(&format!(r#"name(symbol_{run}; "string {run}")."#)).unwrap();
            assert_eq!(program.answer_sets().next().unwrap().unwrap().pair.len(), 4);
        }
    });
    assert!(allocations.count_total > 1000);
    assert_eq!(allocations.bytes_current, 0);
}

#[test]
fn a_term_a_million_levels_deep_is_compared_printed_and_dropped() {
    herbrand::datalog! {
        struct Deep;
        relation level(u32, Term);
        output top(Term);
        output ordered();
        level(0, z).
        level(N + 1, s(T)) :- level(N, T), N < 1000000.
        top(T) :- level(1000000, T).
        ordered :- level(999999, S), top(T), S < T.
    }
    let model = Deep::new().run().unwrap();
    let term = format!("{}z{}", "s(".repeat(1_000_000), ")".repeat(1_000_000));
    assert!(model.to_string() == format!("ordered.\ntop({term}).\n"));

    let zero = Term::symbol("z").unwrap();
    let copy = (0..1_000_000).fold(zero, |term, _| Term::function("s", [term]).unwrap());
    assert!(model.top.contains(&copy));
}
