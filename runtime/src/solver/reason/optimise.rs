//! Optimisation, one priority after another.
//!
//! Two searches take turns in one engine, with budgets that double. Branch and bound asks for any
//! cheaper model, and [`Cores`] raises the lower bound. The bound on the cost holds only under a
//! guard, so the optimal models survive the proof that none is cheaper. Once a level is settled,
//! its optimum becomes a constraint.

use std::collections::BTreeMap;

use super::cores::Cores;
use crate::solver::engine::{Bound, Engine, Lit, Outcome};
use crate::solver::{AnswerSet, Solver};
use crate::{Limit, Limits};

/// The conflicts in each search's first turn.
const FIRST_TURN: u64 = if cfg!(test) { 1 } else { 500 };
/// The conflicts spent on dropping one member of a core.
const SHRINK_EFFORT: u64 = 20;

/// Answer sets that get cheaper and cheaper.
#[derive(Clone, Debug)]
pub struct Improving {
    solver: Solver,
    optimiser: Optimiser,
}

impl Solver {
    /// Its answer sets, each cheaper than the one before.
    pub fn improving(self) -> Improving {
        Improving { solver: self, optimiser: Optimiser::default() }
    }
}

impl Improving {
    /// A cheaper answer set. `None` proves that the last one is optimal, or that there is none.
    /// After a limit nothing is proved, and another call goes on from where this one stopped.
    pub fn next(&mut self, limits: &Limits) -> Result<Option<AnswerSet<'_>>, Limit> {
        limits.check(self.solver.bytes())?;
        Ok(self.optimiser.improve(&mut self.solver, limits)?.then_some(AnswerSet(&self.solver)))
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Optimiser {
    best: Option<Best>,
    /// How many levels are settled.
    settled: usize,
    level: Option<Level>,
}

#[derive(Clone, Debug)]
struct Best {
    costs: Vec<i64>,
    lits: Vec<Lit>,
}

impl Best {
    fn of(solver: &Solver) -> Self {
        Self { costs: AnswerSet(solver).costs(), lits: solver.engine.assigned().to_vec() }
    }

    /// Steers the next search towards this model.
    fn approach(&self, engine: &mut Engine) {
        engine.assume(&[]);
        self.lits.iter().for_each(|&lit| engine.prefer(lit));
    }
}

impl Optimiser {
    /// Leaves the solver with only its optimal models.
    pub fn finish(&mut self, solver: &mut Solver, limits: &Limits) -> Result<(), Limit> {
        while self.improve(solver, limits)? {}
        Ok(())
    }

    /// Whether there is a cheaper model. If so, the engine holds it.
    pub fn improve(&mut self, solver: &mut Solver, limits: &Limits) -> Result<bool, Limit> {
        let Some(best) = &mut self.best else {
            let found = solver.search_under(&[], u64::MAX, limits)? == Outcome::Model;
            self.best = found.then(|| Best::of(solver));
            return Ok(found);
        };
        while let Some(&upper) = best.costs.get(self.settled) {
            let level = self.level.get_or_insert_with(|| Level::new(solver, self.settled));
            match level.step(upper.into(), solver, limits)? {
                Outcome::Model if AnswerSet(solver).costs() < best.costs => {
                    *best = Best::of(solver);
                    return Ok(true);
                }
                Outcome::Model | Outcome::Undecided => {}
                Outcome::Refuted => {
                    level.settle(upper.into(), &mut solver.engine);
                    self.level = None;
                    self.settled += 1;
                }
            }
        }
        best.approach(&mut solver.engine);
        Ok(false)
    }
}

/// The search for one level's optimum.
#[derive(Clone, Debug)]
struct Level {
    /// The cost is `offset` plus the true `terms`.
    offset: i128,
    terms: Vec<(Lit, u64)>,
    guard: Lit,
    bound: Bound,
    cores: Cores,
    /// Whether the last search for a core found a model instead.
    coreless: bool,
    turn: u32,
    /// The effort left in this turn.
    budget: u64,
}

impl Level {
    fn new(solver: &mut Solver, level: usize) -> Self {
        let engine = &mut solver.engine;
        let mut offset = 0;
        let mut weights = BTreeMap::new();
        for &(lit, weight) in &solver.levels[level] {
            let weight = i128::from(weight);
            offset += if lit.is_negative() { weight } else { 0 };
            *weights.entry(lit.variable()).or_insert(0) +=
                if lit.is_negative() { -weight } else { weight };
        }
        offset += weights.remove(&Lit::TRUE.variable()).unwrap_or(0);
        let mut terms = Vec::new();
        for (variable, weight) in weights.into_iter().filter(|term| term.1 != 0) {
            offset += weight.min(0);
            terms.push((
                Lit::positive(variable).negated_if(weight < 0),
                weight.unsigned_abs() as u64,
            ));
        }
        let guard = engine.add_variable();
        let bound = engine.add_bound(guard, terms.iter().copied(), i128::MAX);
        let cores = Cores::new(offset, &terms);
        Self { offset, terms, guard, bound, cores, coreless: false, turn: 0, budget: FIRST_TURN }
    }

    /// Does one search. `Refuted` means that no model costs less than `upper`.
    fn step(
        &mut self,
        upper: i128,
        solver: &mut Solver,
        limits: &Limits,
    ) -> Result<Outcome, Limit> {
        if self.cores.lower >= upper {
            return Ok(Outcome::Refuted);
        }
        if self.budget == 0 {
            self.turn += 1;
            self.budget = FIRST_TURN << (self.turn / 2).min(40);
        }
        let before = solver.engine.conflicts();
        let outcome = if self.turn.is_multiple_of(2) {
            solver.engine.tighten(&mut self.bound, upper - 1 - self.offset);
            self.terms.iter().for_each(|term| solver.engine.prefer(!term.0));
            solver.search_under(&[self.guard], self.budget, limits)?
        } else {
            self.find_core(upper, solver, limits)?
        };
        self.budget = self.budget.saturating_sub(1 + solver.engine.conflicts() - before);
        Ok(outcome)
    }

    fn find_core(
        &mut self,
        upper: i128,
        solver: &mut Solver,
        limits: &Limits,
    ) -> Result<Outcome, Limit> {
        if std::mem::take(&mut self.coreless) {
            self.cores.note_model(&mut solver.engine);
        }
        self.cores.harden(upper, &mut solver.engine);
        let outcome = solver.search_under(&self.cores.assumptions(), self.budget, limits)?;
        self.coreless = outcome == Outcome::Model;
        if outcome != Outcome::Refuted {
            return Ok(outcome);
        }
        let mut core = solver.engine.core();
        if core.len() > 1 {
            core = solver.shrink(core, SHRINK_EFFORT, limits)?;
        }
        self.cores.note_core(&core, &mut solver.engine);
        Ok(Outcome::Undecided)
    }

    /// Keeps only the models that cost `optimum`.
    fn settle(&mut self, optimum: i128, engine: &mut Engine) {
        engine.add_clause([!self.guard]);
        self.cores.harden(optimum, engine);
        engine.add_at_most(Lit::TRUE, self.terms.iter().copied(), optimum - self.offset);
    }
}
