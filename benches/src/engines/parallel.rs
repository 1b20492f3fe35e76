//! `#![parallel]` programs, on a given number of threads.

use herbrand::{Options, datalog};

use crate::{Data, Trial};

macro_rules! entrants {
    ($($name:ident => $output:ident { $($statements:tt)* })*) => {$(
        pub fn $name<const THREADS: usize>(data: &Data, trial: &mut Trial) {
            datalog! { #![parallel] struct Rules; input edge(u32, u32); $($statements)* }
            let edges = data.rows("edge");
            let (model, _program) = trial.time(|| {
                let mut program = Rules::new();
                program.edge.extend(edges.iter().map(|&[from, to]| (from, to)));
                let model = program.run_with(Options::new().threads(THREADS));
                (model.expect("the program has a model"), program)
            });
            trial.output(stringify!($output), model.$output.iter());
        }
    )*};
}

entrants! {
    closure => path { #include "programs/closure.lp". #show path/2. }
    generation => same { #include "programs/generation.lp". #show same/2. }
    triangles => triangle { #include "programs/triangles.lp". #show triangle/3. }
}
