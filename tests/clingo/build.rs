//! Writes the random programs, and the list of them that `main.rs` includes.

mod generate;

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

fn setting(name: &str, default: u64) -> u64 {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).map_or(default, |text| {
        text.parse().unwrap_or_else(|_| panic!("{name} must be a whole number, not `{text}`"))
    })
}

fn main() {
    let folder = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    let first = setting("HERBRAND_RANDOM_SEED", 0);
    let mut cases = String::new();
    for seed in (first..).take(setting("HERBRAND_RANDOM_PROGRAMS", 60) as usize) {
        let generate::Generated { rules, declarations, normal } = generate::program(seed);
        let (path, typed) = (folder.join(format!("{seed}.lp")), !declarations.is_empty());
        fs::write(&path, &rules).unwrap();
        let well_founded = if normal { "Some(|p| p.well_founded())" } else { "None" };
        writeln!(
            cases,
            "Case {{ seed: {seed}, rules: {rules:?}, typed: {typed}, ground: |facts, options| {{
    herbrand::datalog! {{ struct Random; {declarations} #include {path:?}. }}
    Grounded::<Random>::boxed(facts, options, |p| p.answer_sets(), {well_founded}, |m| m.costs())
}} }},"
        )
        .unwrap();
    }
    fs::write(folder.join("cases.rs"), format!("&[{cases}]")).unwrap();
}
