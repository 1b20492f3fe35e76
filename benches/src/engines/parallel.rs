//! `#![parallel]` programs, on a given number of threads.

use herbrand::{Options, datalog};

use super::herbrand::{alias_inputs, edges, liveness_inputs, ontology_inputs};
use crate::{Data, Trial};

macro_rules! entrants {
    ($(
        $name:ident [$($input:ident($($column:ident),*)),*] => $output:ident { $($statements:tt)* }
    )*) => {$(
        pub fn $name<const THREADS: usize>(data: &Data, trial: &mut Trial) {
            datalog! { #![parallel] struct Rules; $($statements)* }
            $(let $input = data.rows(stringify!($input));)*
            #[allow(clippy::double_parens, unused_parens)]
            let (model, _program) = trial.time(|| {
                let mut program = Rules::new();
                $(program.$input.extend($input.iter().map(|&[$($column),*]| ($($column),*)));)*
                let model = program.run_with(Options::new().threads(THREADS));
                (model.expect("the program has a model"), program)
            });
            trial.output(stringify!($output), model.$output.iter());
        }
    )*};
}

entrants! {
    closure [edge(a, b)] => path { use edges; #include "programs/closure.lp". #show path/2. }
    generation [edge(a, b)] => same { use edges; #include "programs/generation.lp". #show same/2. }
    triangles [edge(a, b)] => triangle {
        use edges;
        #include "programs/triangles.lp".
        #show triangle/3.
    }
    alias [assign(a, b), dereference(a, b)] => value_alias {
        use alias_inputs;
        #include "programs/alias.lp".
        #show value_alias/2.
    }
    ontology [
        main_class(a), occurs_left(a), told(a, b), sub_role(a, b), conj(a, b, c), exists(a, b, c)
    ] => below { use ontology_inputs; #include "programs/ontology.lp". #show below/2. }
    liveness [
        cfg_edge(a, b), var_used_at(a, b), var_defined_at(a, b), use_of_var_derefs_origin(a, b)
    ] => origin_live { use liveness_inputs; #include "programs/liveness.lp". #show origin_live/2. }
}
