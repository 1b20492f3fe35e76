//! Runs the binaries of `bin/` as a user would.

mod process;

use std::process::Command;

pub use process::*;

/// The command of one of the programs in `bin/programs.rs`.
pub fn program(name: &str, flags: &str) -> Command {
    command(env!("CARGO_BIN_EXE_programs"), name, flags)
}

/// Runs a program on `facts`.
pub fn run(name: &str, flags: &str, facts: &str) -> Outcome {
    finish(start(program(name, flags).arg("-"), facts))
}
