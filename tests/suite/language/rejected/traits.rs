#[derive(Clone, PartialEq, Eq)]
struct Unhashed;

#[derive(Clone, PartialEq, Eq, Hash)]
struct City;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Person;

herbrand::datalog! {
    struct Column;
    input edge(Unhashed, Unhashed); //~ `Unhashed` cannot be a column | #[derive(Clone, PartialEq, Eq, Hash)]
    input pair((u8, f32)); //~ `(u8, f32)` cannot be a column
    output path(Unhashed, Unhashed);
    path(X, Y) :- edge(X, Y).
    path(X, Z) :- path(X, Y), edge(Y, Z), if { X != Z }.
}

herbrand::datalog! {
    struct Clash;
    input city(City);
    input person(Person);
    output both(Person);
    both(X) :- city(X), person(X). //~ mismatched column types: `Person` and `City`
}

herbrand::datalog! {
    struct Arithmetic;
    input city(City);
    city(X + 1) :- city(X), X != @{ City }. //~ `City` is not a number
}

herbrand::datalog! {
    struct Sum;
    input city(City);
    total(S) :- S = #sum { X : city(X) }. //~ `City` is not a number
}

herbrand::datalog! {
    struct Order;
    input city(City);
    before(X, Y) :- city(X), city(Y), X < Y. //~ `City` | PartialOrd
}

herbrand::datalog! {
    struct Least;
    input city(City);
    least(M) :- M = #min { X : city(X) }. //~ `City` | PartialOrd
}

herbrand::datalog! {
    struct Lattices;
    input output least(min City); //~ `City` | PartialOrd
    input output joined(join Person); //~ `Person` cannot be a `join` column | herbrand::Lattice
}

herbrand::datalog! {
    struct Constants;
    output city(City);
    city(rome). //~ a lower-case constant is not a value of `City`
    city("Oslo"). //~ a string is not a value of `City`
    city(1). //~ `City` is not a number
    city('c'). //~ expected `City`, found `char`
    city(u8::MAX). //~ expected `City`, found `u8`
}

herbrand::datalog! {
    struct Terms;
    input city(City);
    at(place(X)) :- city(X). //~ `City` cannot be part of a term
}

herbrand::datalog! {
    struct Aggregate;
    input city(City);
    output n(u8);
    n(N) :- N = @Person { X : city(X) }. //~ `Person` is not an aggregate over `City`
}

pub fn calls() {
    let _ = Column::new().run().map(|model| model.path.len());
    let _ = Order::new().run().map(|model| model.before.len());
}
