//! Writes the random programs of `suite/random.rs`, each with its test.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use herbrand_oracle::random_program;

fn setting(name: &str, default: u64) -> u64 {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).map_or(default, |text| {
        text.parse().unwrap_or_else(|_| panic!("{name} must be a whole number, not `{text}`"))
    })
}

fn main() {
    let programs = (setting("HERBRAND_RANDOM_SEED", 0)..).map(|seed| (seed, random_program(seed)));
    let owned = programs.filter(|(_, program)| program.dialect.name == "String");
    let mut code = String::new();
    for (seed, program) in owned.take(setting("HERBRAND_RANDOM_PROGRAMS", 16) as usize) {
        let text = program.to_string();
        let (mut inputs, mut outputs) = (String::new(), String::new());
        for (index, relation) in program.relations.iter().enumerate() {
            let name = format!("p{index}");
            // A relation that is neither declared nor used has no field.
            if text.split(|c: char| !c.is_alphanumeric()).any(|word| word == name) {
                inputs.extend(relation.input.then(|| format!("{name} ")));
                outputs.extend(relation.output.then(|| format!("{name} ")));
            }
        }
        writeln!(
            code,
            "#[test]
fn seed_{seed}() {{
    herbrand::datalog! {{
#![dataflow]
struct Random;
{text}    }}
    for facts in super::pools({seed}) {{
        follow!({seed}, Random, &facts; {inputs}; {outputs});
    }}
}}
"
        )
        .unwrap();
    }
    fs::write(Path::new(&env::var_os("OUT_DIR").unwrap()).join("random.rs"), code).unwrap();
}
