use herbrand::Error;

use super::line;

herbrand::datalog! {
    struct Game;
    input step(u32, u32);
    input must_lose(u32);
    output wins(u32);
    output position(u32);

    position(X) :- step(X, _).
    wins(X) :- step(X, Y), not wins(Y).
    :- must_lose(X), wins(X).
}

fn game() -> Game {
    let mut game = Game::new();
    game.step.extend([(1, 2), (2, 3), (4, 5), (5, 4)]);
    game
}

#[test]
fn atoms_are_true_false_or_undefined() {
    let model = game().well_founded().unwrap();
    assert_eq!(model.true_atoms.wins.to_vec(), [2]);
    assert_eq!(model.true_atoms.position.len(), 4);
    assert_eq!(line(&model.undefined), "wins(4) wins(5)");
    assert!(!model.undefined.position.contains(&1));
    assert!(!model.is_total());
    assert!(model.to_string().ends_with("wins(2).\n% undefined: wins(4)\n% undefined: wins(5)\n"));
}

#[test]
fn a_long_chain_is_total() {
    let mut game = Game::new();
    game.step.extend((0..20_000).map(|position| (position, position + 1)));
    let model = game.well_founded().unwrap();
    assert!(model.is_total());
    assert_eq!(model.true_atoms.wins.len(), 10_000);
    assert!(model.true_atoms.wins.iter().all(|position| position % 2 == 1));
}

#[test]
fn only_a_constraint_whose_body_is_true_is_violated() {
    let mut game = game();
    game.must_lose.extend([1, 4]);
    assert!(game.well_founded().is_ok());
    game.must_lose.insert(2);
    let Err(Error::Violated { rule, .. }) = game.well_founded() else { panic!("no violation") };
    assert_eq!(rule.text(), ":- must_lose(X), wins(X).");
}

#[test]
fn an_aggregate_is_decided_when_its_undefined_elements_cannot_matter() {
    herbrand::datalog! {
        struct Votes;
        yes(1).
        yes(2) :- not yes(3).
        yes(3) :- not yes(2).
        at_least(N) :- N = 1..4, #count { X : yes(X) } >= N.
        #show at_least/1.
    }
    let model = Votes::new().well_founded().unwrap();
    assert_eq!(line(&model.true_atoms), "at_least(1)");
    assert_eq!(line(&model.undefined), "at_least(2) at_least(3)");
}

#[test]
fn recursion_through_an_aggregate_that_is_not_convex_is_refused() {
    herbrand::datalog! {
        struct Parity;
        p(1) :- #count { X : p(X) } != 1.
        p(1) :- p(2).
        p(2) :- p(1).
    }
    let Err(Error::NotNormal { rule, .. }) = Parity::new().well_founded() else {
        panic!("accepted")
    };
    assert!(rule.text().contains("!= 1"));
}
