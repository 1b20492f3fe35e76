//! How long a release build of one program takes, by its number of rules.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs, io};

use herbrand_benches::Engine;

use crate::report::time;

pub const SIZES: [usize; 3] = [75, 150, 300];
pub const ENGINES: [Engine; 2] = [Engine::Herbrand, Engine::Ascent];

pub fn name(rules: usize) -> String {
    format!("build/rules-{rules}")
}

pub fn print(sizes: &[usize], engines: &[Engine]) -> io::Result<()> {
    let names: String = engines.iter().map(|engine| format!(" {} |", engine.name())).collect();
    println!("\n| release build |{names}\n| --- |{}", " ---: |".repeat(engines.len()));
    for &engine in engines {
        // This builds the dependencies, which are not counted.
        build(engine, 3)?;
    }
    for &rules in sizes {
        let cell = |&engine| Ok(format!(" {} |", time(build(engine, rules)?)));
        let cells = engines.iter().map(cell).collect::<io::Result<String>>()?;
        println!("| {} |{cells}", name(rules));
    }
    Ok(())
}

fn build(engine: Engine, rules: usize) -> io::Result<Duration> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let (target, runtime) = (root.join("target"), root.join("runtime"));
    let folder = target.join("build-time").join(engine.name());
    let dependency = match engine {
        Engine::Ascent => r#"ascent = { version = "0.8", default-features = false }"#.to_owned(),
        _ => format!("herbrand = {{ path = {:?} }}", runtime.to_string_lossy()),
    };
    fs::create_dir_all(folder.join("src"))?;
    fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock"))?;
    let package = "[package]\nname = \"many-rules\"\nedition = \"2024\"\n[workspace]";
    fs::write(folder.join("Cargo.toml"), format!("{package}\n[dependencies]\n{dependency}\n"))?;
    fs::write(folder.join("src/main.rs"), source(engine, rules))?;

    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(["build", "--release", "--quiet", "--target-dir"]).arg(target).current_dir(folder);
    let start = Instant::now();
    match cargo.status()? {
        status if status.success() => Ok(start.elapsed()),
        status => Err(io::Error::other(format!("cargo failed ({status})"))),
    }
}

/// Layers of three rules: a filtered copy, a recursion, and a join of three with a negation.
fn source(engine: Engine, rules: usize) -> String {
    let layers = 1..=rules / 3;
    let layer = |n: usize| {
        let (below, side) = (n - 1, n / 2);
        match engine {
            Engine::Ascent => format!(
                "relation r{n}(u32, u32);
                 r{n}(x, y) <-- r{below}(x, y), if x != y;
                 r{n}(x, z) <-- r{n}(x, y), r{side}(y, z);
                 r{n}(x, w) <-- r{below}(x, y), r0(y, z), r{side}(z, w), !r{below}(w, x);\n"
            ),
            _ => format!(
                "output r{n}(u32, u32);
                 r{n}(X, Y) :- r{below}(X, Y), X != Y.
                 r{n}(X, Z) :- r{n}(X, Y), r{side}(Y, Z).
                 r{n}(X, W) :- r{below}(X, Y), r0(Y, Z), r{side}(Z, W), not r{below}(W, X).\n"
            ),
        }
    };
    let (start, run) = match engine {
        Engine::Ascent => ("ascent::ascent! { struct Rules; relation", "p.run()"),
        _ => ("herbrand::datalog! { struct Rules; input", "let p = p.run().unwrap()"),
    };
    format!(
        "{start} r0(u32, u32);\n{} }}
         fn main() {{
             let mut p = Rules::default();
             p.r0.extend((0..std::env::args().count() as u32).map(|n| (n, n + 1)));
             {run};
             println!(\"{{}}\", p.r{}.len());
         }}\n",
        layers.clone().map(layer).collect::<String>(),
        layers.end(),
    )
}
