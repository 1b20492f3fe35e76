//! Generated code is silent under strict lints, and needs no name of the prelude.
//!
//! This is a crate on edition 2021, and also a module of the test suite on edition 2024. Clippy and
//! rustdoc check it with the rest of the workspace.

#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, missing_debug_implementations, rust_2018_idioms, unused)]
#![deny(trivial_casts, trivial_numeric_casts, unused_lifetimes, unused_qualifications)]
#![deny(single_use_lifetimes, unused_import_braces, unused_results, let_underscore_drop)]
#![deny(clippy::all, clippy::pedantic, clippy::nursery, clippy::unwrap_used, clippy::panic)]
#![deny(clippy::as_conversions, clippy::indexing_slicing, clippy::unreachable)]

/// Every name that generated code might take for granted means something else here.
#[no_implicit_prelude]
pub mod hostile {
    macro_rules! shadow {
        ($($name:ident)*) => {$(
            #[allow(dead_code, non_camel_case_types)]
            struct $name;
        )*};
    }
    shadow!(Option Some None Result Ok Err Vec String Box Clone Copy Default Debug Eq Hash Sized);
    shadow!(Iterator IntoIterator Into From PartialEq PartialOrd Fn FnMut Send Sync Term Error);
    shadow!(usize u32 u64 i128 bool str);
    mod core {}
    mod std {}

    #[allow(unused_macros)]
    macro_rules! vec {
        () => {};
    }
    #[allow(unused_macros)]
    macro_rules! unreachable {
        () => {};
    }

    type Text = ::std::string::String;
    type Byte = u8;

    /// The bitwise or.
    #[derive(
        ::core::clone::Clone,
        ::core::fmt::Debug,
        ::core::hash::Hash,
        ::core::cmp::PartialEq,
        ::core::cmp::Eq,
    )]
    pub struct Bits(pub u8);

    impl ::herbrand::Lattice for Bits {
        fn join(&self, other: &Self) -> Self {
            Self(self.0 | other.0)
        }
    }

    /// The first value.
    #[derive(::core::fmt::Debug)]
    pub struct First;

    impl ::herbrand::Aggregator<u8> for First {
        type Output = u8;

        fn aggregate(values: &[&u8]) -> ::core::option::Option<u8> {
            values.first().map(|first| **first)
        }
    }

    ::herbrand::datalog! {
        #![invention_depth = 2]
        /// Has every construct of a stratified program.
        pub struct Stratified<'a, N>;

        /// Has a doc comment of its own.
        input edge(from: N, to: N, km: u8);
        input name(N, &'a Text, (Byte, nested::Unit));
        input wide(u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8, u8);
        relation distance(N, N, min Byte);
        relation rights(u8, join Bits);
        relation text(Text, f32);
        #const limit = 9.

        distance(X, Y, K) :- edge(X, Y, K).
        distance(X, Z, D + K) :- distance(X, Y, D), edge(Y, Z, K), D < limit, X != Z.
        path(X, Y) :- edge(X, Y, _).
        path(X, Z) :- path(X, Y), path(Y, Z), not edge(Z, Z, _).
        triangle(X) :- edge(X, Y, _), edge(Y, Z, _), edge(Z, X, _).
        rights(K, @Bits(K)) :- edge(_, _, K), K = u8::MAX.
        text(rome, 0.5; "a `b` [c] <d>", -1).
        letter('a'). ratio(1.5).
        length(B) :- name(_, T, (B, _)), if { T.is_empty() }, for C in { T.bytes() }, C > 1.
        pair(A) :- let (A, _) = { (1, 2) }, A = 0..3.
        total(S, C, M, F) :- S = #sum { K : edge(_, _, K) }, C = #count { X : path(X, _) },
            M = #max { K : edge(_, _, K) }, F = @First { K : edge(_, _, K) }.
        even(C) :- C = #count { X : path(X, _) }, D = #count { 1 }, if { D > 0 }.
        term(f(K, g(!Y))) :- edge(_, _, K).
        inner(T) :- term(f(_, T)).
        tagged(X, !Y) :- edge(X, _, _).
        all :- path(X, X) : edge(X, _, _).
        :- edge(X, X, 0).
    }

    /// A type behind a path.
    pub mod nested {
        /// Nothing.
        pub type Unit = ();
    }

    ::herbrand::datalog! { pub struct Asking; edge(1, 2). edge(1, X)? }
    ::herbrand::datalog! { struct Unused; }
    ::herbrand::datalog! { pub(crate) struct Private; input p(Hidden); q(X) :- p(X). }

    #[derive(::core::clone::Clone, ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::hash::Hash)]
    struct Hidden;
}

// `no_implicit_prelude` hides `#[diagnostic::...]`, which explains why this has no `run()`.
herbrand::datalog! {
    pub struct Guessing;
    1 { hue(N, red); hue(N, green) } 1 :- node(N).
    on(N) | -on(N) :- node(N).
    some(N) : node(N) :- #sum { W : on(W) } > 1, on(M) : node(M).
    :~ hue(N, red). [1@2, N]
    #show hue/2. #show f(N) : on(N).
}

#[test]
fn the_programs_run() -> Result<(), herbrand::Error> {
    let mut program = hostile::Stratified::new();
    program.edge.insert(('a', 'b', 2));
    program.edge.insert(('b', 'c', 3));
    assert!(program.run()?.distance.contains(&('a', 'c', 5)));
    Ok(())
}
