//! Rewrites that turn features into plainer rules, ahead of the one planner.

mod base;
mod equalities;
mod ground;
mod lattices;

use crate::check::{left_to_solver, why_not_stratified};
use crate::diagnostic::Diagnostic;
use crate::program::{Dependencies, Head, Logic, Program};

/// The rules behind a program's methods.
pub struct Rewritten {
    /// Those for `run()`, or why there is no such method.
    pub run: Result<Logic, Diagnostic>,
    /// Those that ground the program, unless `run` leaves nothing to a solver.
    pub ground: Option<Logic>,
}

pub fn rewrite(program: &mut Program) -> Rewritten {
    program.logic.rules.iter_mut().for_each(equalities::merge);
    let dependencies = Dependencies::of(&program.logic);
    let reason = why_not_stratified(program, &dependencies).into_iter().next();
    let is_cost = |head: &Head| matches!(head, Head::Cost(_));
    let guessed = left_to_solver(&program.logic, &dependencies);
    let needs_solver = reason.is_some()
        || guessed.contains(&true)
        || program.logic.rules.iter().any(|rule| is_cost(&rule.head));

    let ground = needs_solver.then(|| {
        let mut logic = program.logic.clone();
        logic
            .relations
            .iter_mut()
            .zip(guessed)
            .for_each(|(relation, guessed)| relation.guessed = guessed);
        ground::rewrite(&mut logic, &mut program.sources);
        lattices::rewrite(&mut logic, &mut program.sources);
        logic
    });
    let run = reason.map_or(Ok(()), Err).map(|()| {
        let mut logic = program.logic.clone();
        logic.rules.retain(|rule| !is_cost(&rule.head));
        lattices::rewrite(&mut logic, &mut program.sources);
        logic
    });
    Rewritten { run, ground }
}
