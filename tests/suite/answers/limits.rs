use std::time::{Duration, Instant};

use herbrand::{Cancel, Error, Limit, Limits};

use super::path;

fn limit_of<T>(result: Result<T, Error>) -> Limit {
    match result {
        Err(Error::Limit { limit, .. }) => limit,
        Err(other) => panic!("{other}"),
        Ok(_) => panic!("no limit was reached"),
    }
}

#[test]
fn limits_hold_in_grounding() {
    herbrand::datalog! {
        struct Endless;
        { n(0) }.
        #[allow(unbounded_recursion)]
        n(X + 1) :- n(X).
    }
    herbrand::datalog! {
        struct Cubic;
        { p(1..5000) }.
        :- p(X), p(Y), p(Z), X < Y, Y < Z.
    }
    let memory = Limits::new().memory(1 << 20);
    assert_eq!(limit_of(Endless::new().solver_with(&memory)), Limit::Memory(1 << 20));
    assert_eq!(limit_of(Cubic::new().solver_with(&memory)), Limit::Memory(1 << 20));
    let mut models =
        Cubic::new().answer_sets_with(Limits::new().timeout(Duration::from_millis(20)));
    assert_eq!(limit_of(models.next().unwrap()), Limit::Deadline);
    assert!(!models.resume(Limits::new()));
}

#[test]
fn a_stopped_enumeration_resumes_and_loses_nothing() {
    let cancel = Cancel::new();
    let mut models = path(4).answer_sets_with(Limits::new().cancel(&cancel));
    let mut found: Vec<_> = models.by_ref().take(5).map(|m| m.unwrap().to_string()).collect();
    cancel.cancel();
    assert_eq!(limit_of(models.next().unwrap()), Limit::Cancelled);
    assert!(models.next().is_none());
    assert!(models.resume(Limits::new()));
    found.extend(models.map(|model| model.unwrap().to_string()));
    found.sort();
    assert!(found.is_sorted_by(|a, b| a < b) && found.len() == 24);
}

#[test]
fn every_question_obeys_the_limits_and_leaves_the_solver_usable() {
    let mut solver = path(3).solver().unwrap();
    for _before_and_after_loading in 0..2 {
        solver.set_limits(Limits::new().deadline(Instant::now()));
        let limits = [
            limit_of(solver.is_satisfiable()),
            limit_of(solver.answer_set()),
            limit_of(solver.answer_sets().next().unwrap()),
            limit_of(solver.count()),
            limit_of(solver.brave()),
            limit_of(solver.cautious()),
            limit_of(solver.optimum()),
            limit_of(solver.conflicting_assumptions()),
            limit_of(solver.conflicting_constraints()),
            limit_of(solver.verify(&[])),
        ];
        assert_eq!(limits, [Limit::Deadline; 10]);
        assert!(solver.set_limits(Limits::new()).is_satisfiable().unwrap());
        assert_eq!(solver.count().unwrap(), 12);
    }
}

#[test]
fn a_limit_leaves_the_best_model_so_far() {
    // The only way to be cheaper is to fit 41 pigeons into 40 holes, which no search refutes.
    herbrand::datalog! {
        struct Pigeons;
        { try }.
        { in(P, 1..40) } = 1 :- P = 1..41, try.
        :- H = 1..40, 2 { in(_, H) }.
        :~ not try. [1]
    }
    let mut solver = Pigeons::new().solver().unwrap();
    let [attempt] = solver.parse_atoms("try.").unwrap().try_into().unwrap();
    assert!(solver.set_assumptions([(attempt, false)]).unwrap().is_satisfiable().unwrap());
    solver.set_assumptions([]).unwrap();
    // A slow machine may need longer for the first model.
    let best = (5..16).find_map(|power| {
        solver.set_limits(Limits::new().timeout(Duration::from_millis(1 << power))).optimum().ok()
    });
    let best = best.unwrap().unwrap();
    assert_eq!((best.is_proved(), best.stopped_by), (false, Some(Limit::Deadline)));
    assert_eq!(best.model.costs(), [1]);
}
