//! A compiled program with its type erased, so that the checks are compiled once.

use std::collections::BTreeSet;
use std::fmt::Display;

use herbrand::{AnswerSets, Error, Loader, Options, Program, Solver, Verdict, WellFounded};

pub type Atoms = BTreeSet<String>;

/// An answer set's shown atoms, and its costs.
pub type Answer = (Atoms, Vec<i64>);

pub trait Subject {
    /// From the program's own method, which takes no assumptions.
    fn all(&self) -> Vec<Answer>;
    /// The true and the undefined atoms, if the program is normal.
    fn well_founded(&self) -> Option<Result<[Atoms; 2], Error>>;
    fn assume(&mut self, assumptions: &[(&str, bool)]);
    fn answer_sets(&mut self, project: bool) -> Vec<Answer>;
    /// Brave, then cautious.
    fn consequences(&mut self) -> [Option<Atoms>; 2];
    fn accepts(&self, facts: &str) -> bool;
    /// As text, then as aspif.
    fn ground(&self) -> [Vec<u8>; 2];
}

type Founding<P> = fn(&P) -> Result<WellFounded<<P as Program>::Model>, Error>;

pub struct Grounded<P: Program> {
    program: P,
    solver: Solver<P>,
    answer_sets: fn(&P) -> AnswerSets<P>,
    well_founded: Option<Founding<P>>,
    costs: fn(&P::Model) -> &[i64],
}

impl<P: Program<Model: Display> + 'static> Grounded<P> {
    pub fn boxed(
        facts: &str,
        options: &Options,
        answer_sets: fn(&P) -> AnswerSets<P>,
        well_founded: Option<Founding<P>>,
        costs: fn(&P::Model) -> &[i64],
    ) -> Box<dyn Subject> {
        let mut program = P::default();
        Loader::new().load_facts(&mut program, facts).unwrap();
        let solver = Solver::new(&program, options).unwrap();
        Box::new(Self { program, solver, answer_sets, well_founded, costs })
    }
}

fn atoms(model: &dyn Display) -> Atoms {
    model.to_string().lines().map(|fact| fact.trim_end_matches('.').to_owned()).collect()
}

fn sorted<P: Program<Model: Display>>(
    models: AnswerSets<P>,
    costs: fn(&P::Model) -> &[i64],
) -> Vec<Answer> {
    let mut answers = Vec::new();
    for model in models {
        let model = model.unwrap();
        answers.push((atoms(&model), costs(&model).to_vec()));
    }
    answers.sort();
    answers
}

impl<P: Program<Model: Display>> Subject for Grounded<P> {
    fn all(&self) -> Vec<Answer> {
        sorted((self.answer_sets)(&self.program), self.costs)
    }

    fn well_founded(&self) -> Option<Result<[Atoms; 2], Error>> {
        let model = self.well_founded?(&self.program);
        Some(model.map(|model| [atoms(&model.true_atoms), atoms(&model.undefined)]))
    }

    fn assume(&mut self, assumptions: &[(&str, bool)]) {
        let mut named = Vec::new();
        for (atom, holds) in assumptions {
            named.push((self.solver.parse_atoms(&format!("{atom}.")).unwrap().remove(0), *holds));
        }
        self.solver.set_assumptions(named).unwrap();
    }

    fn answer_sets(&mut self, project: bool) -> Vec<Answer> {
        sorted(self.solver.set_projection(project).answer_sets(), self.costs)
    }

    fn consequences(&mut self) -> [Option<Atoms>; 2] {
        let mut found = [None, None];
        for (slot, model) in found.iter_mut().zip([self.solver.brave(), self.solver.cautious()]) {
            *slot = model.unwrap().map(|model| atoms(&model));
        }
        found
    }

    fn accepts(&self, facts: &str) -> bool {
        self.solver.verify(&self.solver.parse_atoms(facts).unwrap()).unwrap() == Verdict::AnswerSet
    }

    fn ground(&self) -> [Vec<u8>; 2] {
        let (mut text, mut aspif) = (Vec::new(), Vec::new());
        self.solver.write_ground(&mut text).unwrap();
        self.solver.write_aspif(&mut aspif).unwrap();
        [text, aspif]
    }
}
