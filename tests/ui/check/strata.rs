herbrand::datalog! {
    #![stratified]
    struct Strict;
    win(X) :- move(X, Y), safe(Y).
    safe(Y) :- position(Y), not win(Y).
    few(X) :- position(X), #count { Y : few(Y) } < 3.
    { pick(X) } :- position(X).
    left | right.
}

herbrand::datalog! {
    struct Guesses;
    input price(u32, f64);
    output best(min u32);
    { buy(X) } :- price(X, _).
    best(X) :- buy(X).
    typical(M) :- M = @Median { X : buy(X) }.
    :- #sum { P, X : buy(X), price(X, P) } > 10.
    :~ buy(X), price(X, P). [P, X]
}

herbrand::datalog! {
    struct Endless;
    parent(X, !P) :- person(X).
    person(P) :- parent(_, P).
}

fn main() {
    let _ = Strict::new().run();
}
