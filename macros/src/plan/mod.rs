//! Decides everything about evaluation: the order of strata, the layout of each relation, the
//! indexes, and the steps of every join. Emission only spells the result.

mod constants;
mod graph;
mod join;
mod layout;
mod print;
mod schedule;
mod step;
mod views;

pub use constants::{Constants, Slot};
pub use graph::dot;
pub use schedule::{Schedule, Stratum, Trigger, Variant};
pub use step::*;
pub use views::{View, ViewId};

use crate::diagnostic::Diagnostic;
use crate::program::Program;
use crate::rewrite::Rewritten;

pub struct Plan {
    pub constants: Constants,
    pub functions: Vec<Function>,
    /// The schedule of `run()`, or why there is none.
    pub run: Result<Schedule, Diagnostic>,
    /// The schedule that grounds the program, unless `run` leaves nothing to a solver.
    pub ground: Option<Schedule>,
}

pub fn plan(program: &Program, Rewritten { run, ground }: Rewritten) -> Plan {
    let constants = Constants::collect(program);
    let mut functions = Vec::new();
    let mut schedule = |logic| Schedule::of(program, logic, &constants, &mut functions);
    let (run, ground) = (run.map(&mut schedule), ground.map(&mut schedule));
    Plan { constants, functions, run, ground }
}
