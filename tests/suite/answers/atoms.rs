use std::collections::HashSet;

use herbrand::{Error, Program, Solver, Verdict};

use super::{Colouring, Hue, line, path};

fn assume(solver: &mut Solver<Colouring>, wishes: &[(u32, Hue, bool)]) {
    let named = |&(node, hue, holds): &_| (solver.atom(|model| &model.hue, &(node, hue)), holds);
    solver.set_assumptions(wishes.iter().map(named).collect::<Vec<_>>()).unwrap();
}

#[test]
fn assumptions_hold_for_every_question_until_they_are_replaced() {
    let mut solver = path(3).solver().unwrap();
    assume(&mut solver, &[(1, Hue::Red, true), (2, Hue::Blue, false)]);
    assert_eq!(solver.count().unwrap(), 2);
    assert_eq!(solver.answer_sets().count(), 2);
    assert!(solver.answer_set().unwrap().unwrap().hue.contains(&(2, Hue::Green)));
    assert_eq!(line(&solver.cautious().unwrap().unwrap()), r#"hue(1,"Red") hue(2,"Green")"#);
    assert_eq!(solver.brave().unwrap().unwrap().hue.len(), 4);
    assert_eq!(solver.conflicting_assumptions().unwrap(), None);
    assume(&mut solver, &[]);
    assert_eq!(solver.count().unwrap(), 12);
}

#[test]
fn a_conflict_names_only_the_assumptions_in_it() {
    let mut solver = path(6).solver().unwrap();
    let wishes =
        [(6, Hue::Red, true), (1, Hue::Red, true), (2, Hue::Blue, false), (3, Hue::Green, true)];
    assume(&mut solver, &wishes);
    assert!(!solver.is_satisfiable().unwrap());
    assert_eq!(solver.conflicting_assumptions().unwrap(), Some(vec![1, 2, 3]));
    assume(&mut solver, &wishes[..3]);
    assert!(solver.is_satisfiable().unwrap());
}

#[test]
fn an_atom_that_nothing_derives_is_false() {
    let mut solver = path(2).solver().unwrap();
    assume(&mut solver, &[(9, Hue::Red, false)]);
    assert_eq!(solver.count().unwrap(), 6);
    assume(&mut solver, &[(1, Hue::Red, true), (9, Hue::Red, true)]);
    assert_eq!(solver.count().unwrap(), 0);
    assert_eq!(solver.conflicting_assumptions().unwrap(), Some(vec![1]));
}

#[test]
fn text_names_the_same_atoms_as_types_do() {
    let solver = path(3).solver().unwrap();
    let typed = [1, 2].map(|node| solver.atom(|model| &model.hue, &(node, Hue::Red)));
    assert_eq!(solver.parse_atoms(r#"hue(1..2, "Red")."#).unwrap(), typed);
    assert_eq!(typed[0].to_string(), r#"hue(1,"Red")"#);
    assert_eq!(solver.parse_atoms(r#"hue(9,"Red")."#).unwrap()[0].to_string(), r#"hue(9,"Red")"#);

    herbrand::datalog! {
        struct Mixed;
        input offer(String, f64, bool);
        output take(String, f64, bool);
        { take(A, B, C) } :- offer(A, B, C).
    }
    let mut mixed = Mixed::new();
    mixed.offer.insert(("rome".into(), 2.0, true));
    let solver = mixed.solver().unwrap();
    let typed = solver.atom(|model| &model.take, &("rome".into(), 2.0, true));
    let spellings = solver.parse_atoms(r#"take(rome,2,true). take("rome",2.00,true)."#).unwrap();
    assert_eq!(HashSet::from_iter(spellings), HashSet::from([typed]));
}

#[test]
fn text_reaches_guessed_relations_that_are_not_outputs() {
    let mut solver = path(2).solver().unwrap();
    let atoms = solver.parse_atoms("warm(1).").unwrap();
    solver.set_assumptions(atoms.into_iter().map(|atom| (atom, true))).unwrap();
    assert_eq!(line(&solver.cautious().unwrap().unwrap()), r#"hue(1,"Red")"#);
}

#[test]
fn bad_text_is_an_error_with_its_place() {
    let solver = path(2).solver().unwrap();
    let message = |text| solver.parse_atoms(text).unwrap_err().to_string();
    for (text, parts) in [
        ("warm(1).\n wram(1).", ["line 2, column 2", "`wram/1`", "did you mean `warm/1`?"]),
        ("node(1).", ["line 1, column 1", "`node/1`", "neither an output nor guessed"]),
        ("warm(1)", ["line 1, column 8", "expected `.`", "found"]),
        ("42.", ["line 1, column 1", "an atom", "`42`"]),
        ("warm(1..9999999999).", ["line 1, column 1", "intervals", "at most"]),
    ] {
        assert!(parts.iter().all(|part| message(text).contains(part)), "{}", message(text));
    }
}

#[test]
fn another_solvers_atom_is_refused() {
    let atoms = path(2).solver().unwrap().parse_atoms("warm(1).").unwrap();
    let mut solver = path(2).solver().unwrap();
    let refusal = solver.set_assumptions([(atoms[0].clone(), true)]).unwrap_err();
    assert_eq!(refusal.to_string(), "the atom `warm(1)` belongs to another solver");
    assert!(matches!(solver.verify(&atoms), Err(Error::ForeignAtom { .. })));
    assert_eq!(solver.count().unwrap(), 6);
}

fn verdict<P: Program>(solver: &Solver<P>, facts: &str) -> String {
    match solver.verify(&solver.parse_atoms(facts).unwrap()).unwrap() {
        Verdict::Violated(rule) => rule.text().to_owned(),
        other => other.to_string(),
    }
}

#[test]
fn verify_says_what_is_wrong() {
    herbrand::datalog! {
        struct Loop;
        base(1).
        { start; stop }.
        a :- b.
        b :- a.
        a :- start.
        :- start, stop.
    }
    let solver = Loop::new().solver().unwrap();
    for (facts, expected) in [
        ("base(1).", "it is an answer set"),
        ("base(1). start. a. b.", "it is an answer set"),
        ("start. a. b.", "it lacks base(1), which follows from the facts"),
        ("base(1). start. a.", "b :- a."),
        ("base(1). start. stop. a. b.", ":- start, stop."),
        ("base(1). a. b.", "it has the unfounded set {a, b}"),
        ("base(1..2).", "it has the unfounded set {base(2)}"),
    ] {
        assert_eq!(verdict(&solver, facts), expected, "{facts}");
    }
}

#[test]
fn verify_accepts_what_models_print_and_leaves_the_rest_open() {
    herbrand::datalog! {
        struct Shown;
        { p(1..3) } 2.
        { q(1) }.
        #show q/1.
        #show p(X) : p(X), X > 1.
        #show X : p(X), X = 3.
        #show (a, b).
        #show q(1) : p(1).
    }
    let mut solver = Shown::new().solver().unwrap();
    for model in solver.answer_sets() {
        let facts = model.unwrap().to_string();
        assert_eq!(verdict(&solver, &facts), "it is an answer set", "{facts}");
    }
    assert_ne!(verdict(&solver, "(a,b). p(3)."), "it is an answer set");
    assert_eq!(verdict(&solver, "p(2)."), "it lacks (a,b), which follows from the facts");
}
