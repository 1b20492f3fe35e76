use super::{line, sorted};

herbrand::datalog! {
    struct Trip;
    input stop(name: String, fun: i64, price: i64);
    output visit(String);

    { visit(S) : stop(S, _, _) } 2.
    #maximize { F@2,S : visit(S), stop(S, F, _) }.
    :~ visit(S), stop(S, _, P). [P@1,S]
}

fn trip() -> Trip {
    let mut trip = Trip::new();
    trip.load_facts("stop(a,5,4). stop(b,3,1). stop(c,3,1). stop(d,3,2). stop(e,1,0).").unwrap();
    trip
}

#[test]
fn only_optimal_answer_sets_count() {
    let optimal = [r#"visit("a") visit("b")"#, r#"visit("a") visit("c")"#];
    assert_eq!(sorted(trip().answer_sets()), optimal);
    assert!(trip().answer_sets().all(|model| model.unwrap().costs() == [-8, 5]));
    let mut solver = trip().solver().unwrap();
    assert_eq!(solver.count().unwrap(), 2);
    assert_eq!(solver.answer_set().unwrap().unwrap().costs(), [-8, 5]);
    assert_eq!(line(&solver.cautious().unwrap().unwrap()), r#"visit("a")"#);
    assert_eq!(solver.brave().unwrap().unwrap().visit.len(), 3);
}

#[test]
fn improving_models_end_in_the_optimum() {
    let mut solver = trip().solver().unwrap();
    let costs: Vec<_> = solver.improving().map(|model| model.unwrap().costs().to_vec()).collect();
    assert!(costs.is_sorted_by(|earlier, later| earlier > later));
    assert_eq!(costs.last().unwrap(), &[-8, 5]);
}

#[test]
fn the_optimum_is_taken_under_the_assumptions() {
    let mut solver = trip().solver().unwrap();
    solver.set_assumptions([(solver.atom(|model| &model.visit, &"a".into()), false)]).unwrap();
    let best = solver.optimum().unwrap().unwrap();
    assert!(best.is_proved());
    assert_eq!(best.model.costs(), [-6, 2]);
    solver.set_assumptions([]).unwrap();
    assert_eq!(solver.optimum().unwrap().unwrap().model.costs(), [-8, 5]);
}

#[test]
fn a_stratified_program_has_costs_too() {
    herbrand::datalog! {
        struct Bill;
        item(1..3).
        :~ item(X). [X]
    }
    assert_eq!(Bill::new().answer_sets().next().unwrap().unwrap().costs(), [6]);
    assert!(Bill::new().run().unwrap().costs().is_empty());
}
