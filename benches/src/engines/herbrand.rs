//! Herbrand on the files of `programs/`, exactly as they are written. Its variants leave out the
//! declarations, reverse each body, or order it so that its first two literals share no variable.

use std::hash::Hash;

use herbrand::{Term, datalog, rules};

use crate::{Data, Trial};

/// A derived row as the peers have it.
trait Row {
    fn numbers(self) -> impl Hash;
}

impl Row for u32 {
    fn numbers(self) -> impl Hash {
        self
    }
}

impl Row for &Term {
    fn numbers(self) -> impl Hash {
        self.as_integer().expect("the inputs are numbers") as u32
    }
}

impl<A: Row, B: Row> Row for (A, B) {
    fn numbers(self) -> impl Hash {
        (self.0.numbers(), self.1.numbers())
    }
}

impl<A: Row, B: Row, C: Row> Row for (A, B, C) {
    fn numbers(self) -> impl Hash {
        (self.0.numbers(), self.1.numbers(), self.2.numbers())
    }
}

/// Defines a function for each way of writing a program with these inputs and outputs.
macro_rules! entrants {
    ($inputs:tt => $outputs:tt $($name:ident { $($statements:tt)* })*) => {$(
        pub fn $name(data: &Data, trial: &mut Trial) {
            datalog! { struct Rules; $($statements)* }
            entrants!(@measure data, trial, Rules, $inputs, $outputs);
        }
    )*};
    (
        @measure $data:ident, $trial:ident, $program:ty,
        [$($input:ident($($column:ident),*)),*], [$($output:ident),*]
    ) => {
        $(let $input = $data.rows(stringify!($input));)*
        #[allow(clippy::useless_conversion, clippy::double_parens, unused_parens)]
        let (model, _program) = $trial.time(|| {
            let mut program = <$program>::new();
            $(program.$input.extend($input.iter().map(|&[$($column),*]| ($($column.into()),*)));)*
            (program.run().expect("the program has a model"), program)
        });
        $($trial.output(stringify!($output), model.$output.iter().map(Row::numbers));)*
    };
}

rules! { pub(super) edges; input edge(u32, u32); }

entrants! {
    [edge(a, b)] => [path]
    closure { use edges; #include "programs/closure.lp". #show path/2. }
    undeclared_closure { #include "programs/closure.lp". #show path/2. }
    reversed_closure {
        use edges;
        path(X, Y) :- edge(X, Y).
        path(X, Z) :- path(Y, Z), edge(X, Y).
        #show path/2.
    }
    left_closure {
        use edges;
        path(X, Y) :- edge(X, Y).
        path(X, Z) :- path(X, Y), edge(Y, Z).
        #show path/2.
    }
    non_linear_closure {
        use edges;
        path(X, Y) :- edge(X, Y).
        path(X, Z) :- path(X, Y), path(Y, Z).
        #show path/2.
    }
}

pub fn named_closure(data: &Data, trial: &mut Trial) {
    datalog! {
        struct Closure;
        input edge(String, String);
        output path(String, String);
        #include "programs/closure.lp".
    }
    let edges = data.named_edges();
    let (model, _program) = trial.time(|| {
        let mut program = Closure::new();
        program.edge.extend(edges.iter().map(|&(from, to)| (from.to_owned(), to.to_owned())));
        (program.run().expect("the program has a model"), program)
    });
    trial.output("path", model.path.iter());
}

entrants! {
    [start(a), edge(a, b)] => [reach]
    reach { use edges; input start(u32); output reach(u32); #include "programs/reach.lp". }
}

entrants! {
    [edge(a, b)] => [same]
    generation { use edges; #include "programs/generation.lp". #show same/2. }
    undeclared_generation { #include "programs/generation.lp". #show same/2. }
    reversed_generation {
        use edges;
        same(X, Y) :- X != Y, edge(P, Y), edge(P, X).
        same(X, Y) :- edge(B, Y), same(A, B), edge(A, X).
        #show same/2.
    }
    disjoint_generation {
        use edges;
        same(X, Y) :- edge(P, X), edge(P, Y), X != Y.
        same(X, Y) :- edge(A, X), edge(B, Y), same(A, B).
        #show same/2.
    }
}

entrants! {
    [edge(a, b)] => [triangle]
    triangles { use edges; #include "programs/triangles.lp". #show triangle/3. }
    undeclared_triangles { #include "programs/triangles.lp". #show triangle/3. }
    reversed_triangles {
        use edges;
        triangle(A, B, C) :- edge(A, C), edge(B, C), edge(A, B).
        #show triangle/3.
    }
}

rules! { pub(super) alias_inputs; input assign(u32, u32); input dereference(u32, u32); }
rules! { alias_outputs; #show flow/2. #show memory_alias/2. #show value_alias/2. }
rules! {
    alias_reversed_short_rules;
    use alias_inputs;
    use alias_outputs;
    flow(X, X) :- assign(X, _).
    flow(X, X) :- assign(_, X).
    flow(X, Y) :- assign(X, Y).
    flow(X, Y) :- memory_alias(Z, Y), assign(X, Z).
    flow(X, Y) :- flow(Z, Y), flow(X, Z).
    memory_alias(X, X) :- assign(X, _).
    memory_alias(X, X) :- assign(_, X).
    value_alias(X, Y) :- flow(Z, Y), flow(Z, X).
}

entrants! {
    [assign(a, b), dereference(a, b)] => [flow, memory_alias, value_alias]
    alias { use alias_inputs; use alias_outputs; #include "programs/alias.lp". }
    undeclared_alias { use alias_outputs; #include "programs/alias.lp". }
    reversed_alias {
        use alias_reversed_short_rules;
        memory_alias(X, W) :- dereference(Z, W), value_alias(Y, Z), dereference(Y, X).
        value_alias(X, Y) :- flow(W, Y), memory_alias(Z, W), flow(Z, X).
    }
    disjoint_alias {
        use alias_reversed_short_rules;
        memory_alias(X, W) :- dereference(Y, X), dereference(Z, W), value_alias(Y, Z).
        value_alias(X, Y) :- flow(Z, X), flow(W, Y), memory_alias(Z, W).
    }
}

rules! {
    pub(super) ontology_inputs;
    input main_class(u32);
    input occurs_left(u32);
    input told(u32, u32);
    input sub_role(u32, u32);
    input conj(u32, u32, u32);
    input exists(u32, u32, u32);
}
rules! { ontology_outputs; #show wanted/1. #show below/2. #show link/3. }
rules! {
    ontology_reversed_short_rules;
    use ontology_inputs;
    use ontology_outputs;
    wanted(C) :- main_class(C).
    wanted(C) :- link(_, _, C).
    below(C, C) :- wanted(C).
    below(C, E) :- told(D, E), below(C, D).
    below(C, L) :- conj(Y, L, _), below(C, Y).
    below(C, R) :- conj(Y, _, R), below(C, Y).
    link(E, R, C) :- exists(Y, R, C), below(E, Y).
}

entrants! {
    [main_class(a), occurs_left(a), told(a, b), sub_role(a, b), conj(a, b, c), exists(a, b, c)]
        => [wanted, below, link]
    ontology { use ontology_inputs; use ontology_outputs; #include "programs/ontology.lp". }
    undeclared_ontology { use ontology_outputs; #include "programs/ontology.lp". }
    reversed_ontology {
        use ontology_reversed_short_rules;
        below(C, Y) :- occurs_left(Y), below(C, R), conj(Y, L, R), below(C, L).
        below(E, Y) :- occurs_left(Y), sub_role(R, S), exists(Y, S, D), below(C, D), link(E, R, C).
    }
    disjoint_ontology {
        use ontology_reversed_short_rules;
        below(C, Y) :- below(C, L), occurs_left(Y), below(C, R), conj(Y, L, R).
        below(E, Y) :- link(E, R, C), exists(Y, S, D), occurs_left(Y), below(C, D), sub_role(R, S).
    }
}

rules! {
    pub(super) liveness_inputs;
    input cfg_edge(u32, u32);
    input var_used_at(u32, u32);
    input var_defined_at(u32, u32);
    input use_of_var_derefs_origin(u32, u32);
}
rules! { liveness_outputs; #show var_live/2. #show origin_live/2. }

entrants! {
    [cfg_edge(a, b), var_used_at(a, b), var_defined_at(a, b), use_of_var_derefs_origin(a, b)]
        => [var_live, origin_live]
    liveness { use liveness_inputs; use liveness_outputs; #include "programs/liveness.lp". }
    undeclared_liveness { use liveness_outputs; #include "programs/liveness.lp". }
    reversed_liveness {
        use liveness_inputs;
        use liveness_outputs;
        var_live(V, P) :- var_used_at(V, P).
        var_live(V, P) :- not var_defined_at(V, P), cfg_edge(P, Q), var_live(V, Q).
        origin_live(O, P) :- use_of_var_derefs_origin(V, O), var_live(V, P).
    }
}
