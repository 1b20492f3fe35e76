#![deny(deprecated)]

herbrand::datalog! {
    struct Suspect;
    reach(X) :- start(X), edge(X, Y).
    reach(Node) :- reach(From), edge(Form, Node).
    raech(X) :- start(X).
    depth(X, 0) :- start(X).
    depth(Y, D + 1) :- depth(X, D), edge(X, Y).
    nested(f(X)) :- nested(X).
    empty(X) :- slot(X, None).
    count(N) :- N = #count { X : edge(X, Y) }.
}

herbrand::datalog! {
    #![allow(unread_relation)]
    struct Allowed;
    #[allow(singleton_variable)]
    reach(X) :- start(X), edge(X, Y).
    reach(Y) :- reach(X), edge(X, Y), start(_Any).
    raech(X) :- start(X).
    swapped(f(Y, X)) :- swapped(f(X, Y)).
    boxed(f(X)) :- plain(X).
    plain(X) :- boxed(f(X)).
    #[allow(unbounded_recursion)]
    depth(Y, D + 1) :- depth(X, D), edge(X, Y).
}

herbrand::datalog! {
    struct Complement;
    colour(X) | ncolour(X) :- node(X).
    :- colour(1).
}

fn main() {}
