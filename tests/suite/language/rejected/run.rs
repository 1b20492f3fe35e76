herbrand::datalog! {
    struct Game;
    win(X) :- move(X, Y), lose(Y).
    lose(X) :- position(X), not win(X).
}

herbrand::datalog! {
    struct Choice<T>;
    input item(T);
    { pick(X) } :- item(X).
}

pub fn calls() {
    let _ = Game::new().run(); //~ `Game` has no `run()` | `lose` depends on `not win` in `lose(X) | `win` depends on `lose` in `win(X) | answer_sets()
    let _ = Choice::<u8>::new().run_with(herbrand::Options::new()); //~ it has a choice | { pick(X) } :- item(X).
    let _ = Game::new().answer_sets();
}
