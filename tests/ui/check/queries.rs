herbrand::datalog! {
    struct Queries;
    input edge(u32, u32);
    query constant(+1, Y) :- edge(1, Y).
    query bodiless(+X).
    query run(+X) :- edge(X, _).
    query near(+X, Y) :- edge(X, Y).
    query near(X, +Y) :- edge(X, Y).
    query near_with(+X) :- edge(X, _).
    query super(+X) :- edge(X, _).
}

herbrand::datalog! {
    struct Guessed;
    { on(1) }.
    query is_on(+X) :- on(X).
}

herbrand::datalog! { #![explain] struct Explained; { on }. }
herbrand::datalog! { #![incremental] struct Updated; a :- not b. b :- not a. }

fn main() {
    let _ = herbrand::query! { a(1). };
    let _ = herbrand::query! { input edge(u32, u32); edge(X, Y)? };
    let _ = herbrand::query! { a(1). query has(+X) :- a(X). a(X)? };
    let _ = herbrand::query! { #![explain] a(1). a(X)? };
    let _ = herbrand::query! { { a }. a? };
}
