//! The oracle's random programs. `HERBRAND_RANDOM_SEED` and `HERBRAND_RANDOM_PROGRAMS` pick others.

use herbrand_oracle::program::Program;
use herbrand_oracle::{Shape, random_facts, random_program};

#[allow(warnings, clippy::all, reason = "random rules are full of what lints warn about")]
mod programs {
    include!(concat!(env!("OUT_DIR"), "/random.rs"));
}

/// Facts to draw from: a few dense ones, and more that are sparse.
fn pools(seed: u64) -> [String; 2] {
    let program = random_program(seed);
    [(3, 10), (6, 20)].map(|(values, rows)| {
        let facts = random_facts(&program, Shape { values, rows, stride: 1 }, seed);
        facts.iter().map(|(relation, row)| Program::fact(*relation, row) + " ").collect()
    })
}
