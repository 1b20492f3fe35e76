//! Programs that outgrow any limit, in whichever way the fact `kind` names.

#![allow(deprecated)]

use herbrand::Term;

herbrand::datalog! {
    pub struct Endless;
    input kind(String);
    relation text(String);
    relation list(Vec<u64>);
    output small(u32);

    small(1..3).
    many(1..3000) :- kind(_).

    number(0) :- kind(numbers).
    number(N + 1) :- number(N).

    term(z) :- kind(terms).
    term(s(T)) :- term(T).

    nest(z) :- kind(nests).
    nest(f(g(h(T, T, T), i(T)), j(k(T), T))) :- nest(T).

    text("") :- kind(strings).
    text(T) :- text(S), T = @{ format!("{S}x") }.

    list(L) :- kind(doubling), L = @{ vec![0] }.
    list(M) :- list(L), M = @{ L.repeat(2) }.

    page(P) :- kind(pages), many(A), many(B), P = @{ Term::string(&format!("{A} {B}").repeat(9000)) }.

    triple(A, B, A * 9000000 + B * 3000 + C) :- kind(join), many(A), many(B), many(C).

    total(N) :- kind(aggregate), N = #count { A, B, C, D : many(A), many(B), many(C), many(D) }.

    found :- kind(search), many(A), many(B), many(C), many(D), A * B + C * D < 0.

    slept(A) :- kind(sleep), many(A), if { std::thread::sleep(std::time::Duration::MAX); true }.
}

herbrand::datalog! {
    pub struct Guesses;
    input size(i64);

    n(1..N) :- size(N).
    { p(X) } :- n(X).
    :- p(A), p(B), p(C), not p(D), n(D), A < B, B < C, C < D.
}
