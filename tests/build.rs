//! Writes the random programs of `random/main.rs`, each with its test.

#[path = "random/driver.rs"]
mod driver;

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use herbrand_oracle::program::Program;
use herbrand_oracle::{flat_program, random_program};

use crate::driver::{Driver, driver, expressions};

fn setting(name: &str, default: u64) -> u64 {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).map_or(default, |text| {
        text.parse().unwrap_or_else(|_| panic!("{name} must be a whole number, not `{text}`"))
    })
}

fn main() {
    let first = setting("HERBRAND_RANDOM_SEED", 0);
    let mut code = String::new();
    let count = setting("HERBRAND_RANDOM_PROGRAMS", 64) as usize;
    for program in (first..).take(count).map(random_program) {
        code += &test("random_program", &program, driver(&program));
    }
    for program in (first..).take(count / 4).map(flat_program) {
        code += &test("flat_program", &program, expressions(&program));
    }
    fs::write(Path::new(&env::var_os("OUT_DIR").unwrap()).join("random.rs"), code).unwrap();
}

/// `generator` names the function that makes the program from its seed.
fn test(
    generator: &str,
    program: &Program,
    Driver { attribute, statements, run }: Driver,
) -> String {
    let (seed, load) = (program.seed, loading(program));
    format!(
        "#[test]
fn {generator}_{seed}() {{
    herbrand::datalog! {{
{attribute} struct Random;
{program}{statements}    }}
    fn load(facts: &Facts) -> Result<Random, Error> {{
        let mut program = Random::new();
{load}        Ok(program)
    }}
    check(herbrand_oracle::{generator}({seed}), &|facts| {{
{run}        Ok(model.to_string())
    }});
}}
"
    )
}

/// Statements that put `facts` into `program`: as Rust values where it is typed, else as text.
fn loading(program: &Program) -> String {
    if !program.dialect.is_typed() {
        return "        program.load_facts(&text(facts))?;\n".to_owned();
    }
    let mut code = String::new();
    for (index, relation) in program.relations.iter().enumerate().filter(|(_, r)| r.input) {
        let cells: Vec<_> =
            (0..relation.columns.len()).map(|at| format!("Column::of(&row[{at}])")).collect();
        let row = cells.join(", ");
        writeln!(code, "        program.p{index}.extend(rows(facts, {index}).map(|row| ({row})));")
            .unwrap();
    }
    code
}
