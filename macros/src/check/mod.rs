//! Checks a lowered program, and gives its columns and variables their types.

mod growth;
mod safety;
mod strata;
mod types;
mod unread;

pub use strata::{left_to_solver, why_not_stratified};

use crate::diagnostic::Diagnostics;
use crate::program::{Dependencies, Program};

/// After an error, the program keeps its relations and types but has no rules, so that the code
/// that uses it still compiles.
pub fn check(program: &mut Program, diagnostics: &mut Diagnostics) {
    program.logic.rules.iter().for_each(|rule| safety::check(rule, diagnostics));
    types::infer(program, diagnostics);
    let dependencies = Dependencies::of(&program.logic);
    strata::check(program, &dependencies, diagnostics);
    growth::check(program, &dependencies, diagnostics);
    unread::check(program, diagnostics);
    if !diagnostics.errors.is_empty() {
        diagnostics.warnings.clear();
        program.logic.rules.clear();
        program.logic.relations.iter_mut().for_each(|relation| relation.facts.clear());
    }
}
