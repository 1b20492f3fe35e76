//! Checks that a candidate is a minimal model of its reduct, in a component with a head cycle.
//!
//! A second engine looks for a smaller model. Its clauses are written once, for all candidates:
//! what they need to know about one comes in as assumptions, so what it learns is kept. The atoms
//! that a smaller model drops are an unfounded set, from which the first engine learns.

use foldhash::fast::FixedState;
use hashbrown::HashMap;

use super::cycles::Cycles;
use crate::ground::graph::Pace;
use crate::solver::engine::{Conflict, Engine, Lit, Outcome};
use crate::{Limit, Limits};

#[derive(Clone, Debug)]
pub(super) struct Minimality {
    tester: Engine,
    /// The component's nodes, ascending. Variable `n + 1` says that the smaller model keeps the
    /// node at place `n`.
    nodes: Vec<u32>,
    bodies: Vec<u32>,
    /// Literals of the first engine, each with its copy in the tester.
    copies: Vec<(Lit, Lit)>,
}

impl Minimality {
    pub fn new(cycles: &Cycles, nodes: &[u32], pace: &mut Pace) -> Result<Self, Limit> {
        let mut bodies: Vec<u32> =
            nodes.iter().flat_map(|&node| &cycles.derivers[node as usize]).copied().collect();
        bodies.sort_unstable();
        bodies.dedup();
        let mut tester = Engine::new(1 + nodes.len());
        let mut copies = Vec::new();
        let mut known = HashMap::with_hasher(FixedState::default());
        known.insert(0, Lit::TRUE);
        let mut copy = |lit: Lit, tester: &mut Engine| {
            let copy = known.entry(lit.variable()).or_insert_with(|| {
                let copy = tester.add_variable();
                copies.push((Lit::positive(lit.variable()), copy));
                copy
            });
            copy.negated_if(lit.is_negative())
        };
        let kept = |node: &u32| Lit::positive(1 + nodes.partition_point(|other| other < node));

        let mut some_dropped = Vec::new();
        for node in nodes {
            let holds = copy(cycles.lits[*node as usize], &mut tester);
            let dropped = tester.add_variable();
            tester.add_binary(!kept(node), holds);
            tester.add_binary(!dropped, holds);
            tester.add_binary(!dropped, !kept(node));
            tester.add_clause([dropped, !holds, kept(node)]);
            some_dropped.push(dropped);
        }
        tester.add_clause(some_dropped);
        for &body in &bodies {
            let (heads, needs) = (&cycles.heads[body as usize], &cycles.needs[body as usize]);
            pace.step(heads.len() + needs.len())?;
            if let Some(sum) = cycles.sum(body) {
                let terms = sum.terms.iter().map(|term| match &term.node {
                    Some(node) => (kept(node), term.weight),
                    None => (copy(term.lit, &mut tester), term.weight),
                });
                let terms: Vec<_> = terms.collect();
                tester.add_at_most(!kept(&heads[0]), terms.into_iter(), i128::from(sum.bound) - 1);
                continue;
            }
            let support = copy(cycles.bodies[body as usize].support, &mut tester);
            let fails = needs.iter().map(|node| !kept(node)).chain([!support]);
            if cycles.bodies[body as usize].optional {
                for head in heads {
                    let holds = copy(cycles.lits[*head as usize], &mut tester);
                    tester.add_clause(fails.clone().chain([!holds, kept(head)]));
                }
            } else {
                tester.add_clause(fails.chain(heads.iter().map(kept)));
            }
        }
        tester.seal(0);
        Ok(Self { tester, nodes: nodes.to_vec(), bodies, copies })
    }

    /// `unfounded` has a false entry for each node, before and after.
    pub fn check(
        &mut self,
        cycles: &Cycles,
        unfounded: &mut [bool],
        engine: &mut Engine,
        limits: &Limits,
    ) -> Result<Option<Conflict>, Limit> {
        let candidate =
            self.copies.iter().map(|&(lit, copy)| copy.negated_if(engine.is_false(lit)));
        self.tester.assume(&candidate.collect::<Vec<_>>());
        self.tester.outside_bytes = engine.bytes();
        engine.add_work(self.copies.len());
        if self.tester.search(&mut (), u64::MAX, limits)? == Outcome::Refuted {
            return Ok(None);
        }
        for (place, &node) in self.nodes.iter().enumerate() {
            unfounded[node as usize] = engine.is_true(cycles.lits[node as usize])
                && self.tester.is_false(Lit::positive(1 + place));
        }
        let mut clause = Vec::new();
        for &body in &self.bodies {
            if cycles.heads[body as usize].iter().any(|&node| unfounded[node as usize]) {
                cycles.blame(body, unfounded, engine, &mut clause);
            }
        }
        let set = self.nodes.iter().filter(|&&node| std::mem::take(&mut unfounded[node as usize]));
        let earliest = set.map(|&n| !cycles.lits[n as usize]).min_by_key(|&l| engine.level_of(l));
        let conflict = engine.fail(clause.into_iter().chain(earliest));
        engine.keep_conflict();
        Ok(Some(conflict))
    }

    pub fn bytes(&self) -> usize {
        self.tester.bytes() - self.tester.outside_bytes
    }
}
