herbrand::datalog! {
    struct Types;

    input age(name: String, years: u8);
    input id(u32);
    input ratio(f64);
    input flag(bool);
    input point((i32, i32));
    output out(u32);

    out(X) :- age(_, X).
    out(X) :- id(X), age(N, _), N = X.
    out(X) :- id(X), age(_, Y), X < Y.
    out(X + Y) :- id(X), age(_, Y).
    helper(N) :- age(N, _).
    out(X) :- helper(X).
    out(f(X)) :- id(X).
    out(!Y) :- id(_).
    out(1) :- point((_, 1, 2)).
    out(1) :- point((X, _)), id(X).

    age(ada, 300). age(bob, 301).
    age(7, 7).
    id(-1).
    id(rome).
    id(f(1)).
    id(0.5).
    flag(yes).
    loose(9223372036854775808).
    mixed(1.5; a).

    out(1) :- age(N, _), age(N + 1, _).
    out(1) :- ratio(R), ratio(R & 1).
    out(S) :- S = #sum { N : age(N, _) }.
}

fn main() {
    let mut types = Types::new();
    types.age.insert(("ada".to_owned(), 36));
    let _: Vec<u32> = types.run().unwrap().out.to_vec();
}
