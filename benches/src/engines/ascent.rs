//! Ascent joins in the order written, so each body leads with its recursive literal and filters early.

#![allow(clippy::all, reason = "the lints fire in Ascent's expansion")]

use std::hash::Hash;

use ascent::{ascent, ascent_source};

use crate::{Data, Trial};

/// Times a program on the given inputs, and records the outputs.
macro_rules! measure {
    ($trial:ident, $program:ty, { $($input:ident: $rows:expr),* }, $($output:ident),*) => {{
        let program = $trial.time(|| {
            let mut program = <$program>::default();
            $(program.$input = $rows.collect();)*
            program.run();
            program
        });
        $($trial.output(stringify!($output), &program.$output);)*
    }};
}

ascent! {
    struct Closure<N: Clone + Eq + Hash>;
    relation edge(N, N);
    relation path(N, N);
    path(x, y) <-- edge(x, y);
    path(x, z) <-- edge(x, y), path(y, z);
}

ascent! {
    struct LeftClosure<N: Clone + Eq + Hash>;
    relation edge(N, N);
    relation path(N, N);
    path(x, y) <-- edge(x, y);
    path(x, z) <-- path(x, y), edge(y, z);
}

pub fn closure(data: &Data, trial: &mut Trial) {
    measure!(trial, Closure<u32>, { edge: data.pairs("edge") }, path);
}

pub fn left_closure(data: &Data, trial: &mut Trial) {
    measure!(trial, LeftClosure<u32>, { edge: data.pairs("edge") }, path);
}

pub fn named_closure(data: &Data, trial: &mut Trial) {
    let edges = data.named_edges();
    measure!(trial, Closure<&str>, { edge: edges.iter().copied() }, path);
}

pub fn named_left_closure(data: &Data, trial: &mut Trial) {
    let edges = data.named_edges();
    measure!(trial, LeftClosure<&str>, { edge: edges.iter().copied() }, path);
}

ascent! {
    struct Reach;
    relation edge(u32, u32);
    relation reach(u32);
    reach(y) <-- reach(x), edge(x, y);
}

pub fn reach(data: &Data, trial: &mut Trial) {
    measure!(trial, Reach, { edge: data.pairs("edge"), reach: data.values("start").map(|x| (x,)) }, reach);
}

ascent! {
    struct Generation;
    relation edge(u32, u32);
    relation same(u32, u32);
    same(x, y) <-- edge(p, x), edge(p, y), if x != y;
    same(x, y) <-- same(a, b), edge(a, x), edge(b, y);
}

ascent! {
    struct SplitGeneration;
    relation edge(u32, u32);
    relation same(u32, u32);
    relation half(u32, u32);
    same(x, y) <-- edge(p, x), edge(p, y), if x != y;
    half(x, b) <-- same(a, b), edge(a, x);
    same(x, y) <-- half(x, b), edge(b, y);
}

pub fn generation(data: &Data, trial: &mut Trial) {
    measure!(trial, Generation, { edge: data.pairs("edge") }, same);
}

pub fn split_generation(data: &Data, trial: &mut Trial) {
    measure!(trial, SplitGeneration, { edge: data.pairs("edge") }, same);
}

ascent! {
    struct Triangles;
    relation edge(u32, u32);
    relation triangle(u32, u32, u32);
    triangle(a, b, c) <-- edge(a, b), edge(b, c), edge(a, c);
}

pub fn triangles(data: &Data, trial: &mut Trial) {
    measure!(trial, Triangles, { edge: data.pairs("edge") }, triangle);
}

ascent_source! { alias_base:
    relation assign(u32, u32);
    relation dereference(u32, u32);
    relation flow(u32, u32);
    relation memory_alias(u32, u32);
    relation value_alias(u32, u32);
    flow(x, x), flow(y, y), flow(x, y), memory_alias(x, x), memory_alias(y, y) <-- assign(x, y);
    flow(x, y) <-- assign(x, z), memory_alias(z, y);
    flow(x, y) <-- flow(x, z), flow(z, y);
    value_alias(x, y) <-- flow(z, x), flow(z, y);
}

ascent! {
    struct Alias;
    include_source!(alias_base);
    memory_alias(x, w) <-- value_alias(y, z), dereference(y, x), dereference(z, w);
    value_alias(x, y) <-- flow(z, x), memory_alias(z, w), flow(w, y);
}

ascent! {
    struct SplitAlias;
    include_source!(alias_base);
    relation loaded(u32, u32);
    relation through(u32, u32);
    loaded(x, z) <-- value_alias(y, z), dereference(y, x);
    memory_alias(x, w) <-- loaded(x, z), dereference(z, w);
    through(x, w) <-- flow(z, x), memory_alias(z, w);
    value_alias(x, y) <-- through(x, w), flow(w, y);
}

macro_rules! measure_alias {
    ($program:ty, $data:ident, $trial:ident) => {
        measure!(
            $trial,
            $program,
            { assign: $data.pairs("assign"), dereference: $data.pairs("dereference") },
            flow, memory_alias, value_alias
        )
    };
}

pub fn alias(data: &Data, trial: &mut Trial) {
    measure_alias!(Alias, data, trial);
}

pub fn split_alias(data: &Data, trial: &mut Trial) {
    measure_alias!(SplitAlias, data, trial);
}

ascent_source! { ontology_base:
    relation main_class(u32);
    relation occurs_left(u32);
    relation told(u32, u32);
    relation sub_role(u32, u32);
    relation conj(u32, u32, u32);
    relation exists(u32, u32, u32);
    relation wanted(u32);
    relation below(u32, u32);
    relation link(u32, u32, u32);
    wanted(c) <-- main_class(c);
    below(c, c) <-- wanted(c);
    below(c, e) <-- below(c, d), told(d, e);
    below(c, l), below(c, r) <-- below(c, y), conj(y, l, r);
    link(e, r, c), wanted(c) <-- below(e, y), exists(y, r, c);
}

ascent! {
    struct Ontology;
    include_source!(ontology_base);
    below(c, y) <-- below(c, l), conj(y, l, r), occurs_left(y), below(c, r);
    below(e, y) <-- below(c, d), exists(y, s, d), occurs_left(y), sub_role(r, s), link(e, r, c);
}

ascent! {
    struct SplitOntology;
    include_source!(ontology_base);
    relation left_conj(u32, u32, u32);
    relation left_exists(u32, u32, u32);
    relation linked(u32, u32);
    relation fills(u32, u32, u32);
    left_conj(y, l, r) <-- conj(y, l, r), occurs_left(y);
    left_exists(y, r, d) <-- exists(y, s, d), occurs_left(y), sub_role(r, s);
    below(c, y) <-- below(c, l), left_conj(y, l, r), below(c, r);
    linked(r, c) <-- link(_, r, c);
    fills(y, r, c) <-- linked(r, c), below(c, d), left_exists(y, r, d);
    below(e, y) <-- link(e, r, c), fills(y, r, c);
}

macro_rules! measure_ontology {
    ($program:ty, $data:ident, $trial:ident) => {
        measure!(
            $trial,
            $program,
            {
                main_class: $data.values("main_class").map(|class| (class,)),
                occurs_left: $data.values("occurs_left").map(|class| (class,)),
                told: $data.pairs("told"),
                sub_role: $data.pairs("sub_role"),
                conj: $data.triples("conj"),
                exists: $data.triples("exists")
            },
            wanted, below, link
        )
    };
}

pub fn ontology(data: &Data, trial: &mut Trial) {
    measure_ontology!(Ontology, data, trial);
}

pub fn split_ontology(data: &Data, trial: &mut Trial) {
    measure_ontology!(SplitOntology, data, trial);
}

ascent! {
    struct Liveness;
    relation cfg_edge(u32, u32);
    relation var_used_at(u32, u32);
    relation var_defined_at(u32, u32);
    relation derefs_origin(u32, u32);
    relation var_live(u32, u32);
    relation origin_live(u32, u32);
    var_live(v, p) <-- var_used_at(v, p);
    var_live(v, p) <-- var_live(v, q), cfg_edge(p, q), !var_defined_at(v, p);
    origin_live(o, p) <-- var_live(v, p), derefs_origin(v, o);
}

pub fn liveness(data: &Data, trial: &mut Trial) {
    measure!(
        trial,
        Liveness,
        {
            cfg_edge: data.pairs("cfg_edge"),
            var_used_at: data.pairs("var_used_at"),
            var_defined_at: data.pairs("var_defined_at"),
            derefs_origin: data.pairs("use_of_var_derefs_origin")
        },
        var_live, origin_live
    );
}
