//! Solves a game by its well-founded model: true is a win, false a loss, and undefined a draw.
//!
//! Two players take turns to move one token along one-way roads. Whoever cannot move loses.

herbrand::datalog! {
    struct Game;

    input road(from: char, to: char);
    output wins(at: char);
    output best(from: char, to: char);

    best(X, Y) :- road(X, Y), not wins(Y).
    wins(X) :- best(X, _).
}

fn report() -> Result<String, herbrand::Error> {
    let mut game = Game::new();
    game.road.extend([('a', 'b'), ('b', 'a'), ('b', 'c'), ('c', 'd')]);
    game.road.extend([('e', 'a'), ('e', 'd'), ('f', 'c'), ('f', 'e')]);

    let model = game.well_founded()?;
    let describe = |place| match model.true_atoms.best.iter().find(|&(from, _)| from == place) {
        Some((_, to)) => format!("{place}: wins by moving to {to}\n"),
        None if model.undefined.wins.contains(&place) => format!("{place}: draws\n"),
        None => format!("{place}: loses\n"),
    };
    Ok(('a'..='f').map(describe).collect())
}

fn main() -> Result<(), herbrand::Error> {
    print!("{}", report()?);
    Ok(())
}

#[test]
fn output() {
    let expected = "\
a: draws
b: draws
c: wins by moving to d
d: loses
e: wins by moving to d
f: loses
";
    assert_eq!(report().unwrap(), expected);
}
