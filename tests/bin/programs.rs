//! The programs that the command line's tests run. `PROGRAM` picks one.

mod endless;

use std::process::ExitCode;

use herbrand::cli;

herbrand::datalog! {
    struct Routes;
    input flight(from: String, to: String, km: u32);
    output reach(from: String, to: String);
    output long(from: String, km: u32);
    #const far = 1000.

    reach(X, Y) :- flight(X, Y, _).
    reach(X, Z) :- reach(X, Y), flight(Y, Z, _).
    long(X, K) :- flight(X, _, K), K > far, 1 / (K % 9999) = 0.
    :- flight(X, X, K), K > 0.
}

herbrand::datalog! {
    struct Colouring;
    hue(N, red) | hue(N, green) | hue(N, blue) :- node(N).
    :- arc(A, B), hue(A, H), hue(B, H).
    :- node(N), N < 0.
    { spare } :- optional.
    #show hue/2.
}

herbrand::datalog! {
    struct Game;
    wins(X) :- move(X, Y), not wins(Y).
    #show wins/1.
}

// Any placement is easy to find, but with many holes it takes ages to prove that one bird is left.
herbrand::datalog! {
    struct Pigeons;
    #const holes = 2.
    { sits(P, 1..holes) } :- P = 0..holes.
    :- sits(P, H), sits(Q, H), P < Q.
    :- sits(P, H), sits(P, I), H < I.
    housed(P) :- sits(P, _).
    :~ P = 0..holes, not housed(P). [1, P]
    #show sits/2.
}

herbrand::datalog! {
    #![explain]
    struct Explained;
    input bird(u32);
    input hurt(u32);
    flies(B) :- bird(B), not hurt(B).
}

fn main() -> ExitCode {
    match std::env::var("PROGRAM").unwrap_or_default().as_str() {
        "routes" => cli::main::<Routes>(),
        "colouring" => cli::main::<Colouring>(),
        "game" => cli::main::<Game>(),
        "pigeons" => cli::main::<Pigeons>(),
        "explained" => cli::main::<Explained>(),
        "endless" => cli::main::<endless::Endless>(),
        "guesses" => cli::main::<endless::Guesses>(),
        other => panic!("`{other}` is not listed in {}", file!()),
    }
}
