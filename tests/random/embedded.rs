//! The checks of updates, queries and explanations, which the generated tests call.

#![allow(dead_code, reason = "a short run of seeds may need only some of these")]

use std::collections::BTreeSet;
use std::fmt::Debug;

use fastrand::Rng;
use herbrand::{Error, Explanation};
use herbrand_oracle::program::Program;
use herbrand_oracle::{Grounding, Row, evaluate, random_program};

use super::Facts;

/// The facts shuffled, and where each batch of them ends. The last batch is a single fact.
pub fn batches(facts: &Facts) -> (Vec<(usize, Row)>, Vec<usize>) {
    let (mut rng, mut facts) = (Rng::with_seed(facts.len() as u64), facts.to_vec());
    rng.shuffle(&mut facts);
    let count = facts.len();
    let ends = vec![rng.usize(..=count), rng.usize(..=count), count.saturating_sub(1), count];
    (facts, sorted(ends))
}

pub fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items
}

pub fn check_changes<T: Clone + Debug + Ord>(models: [Vec<T>; 2], added: Vec<T>, removed: Vec<T>) {
    let [before, after] = models.map(BTreeSet::from_iter);
    assert_eq!(sorted(added), Vec::from_iter(&after - &before), "the rows added");
    assert_eq!(sorted(removed), Vec::from_iter(&before - &after), "the rows removed");
}

/// A few of the rows, and a few made of constants, which may be absent.
pub fn samples<T>(rows: Vec<T>, constants: impl Fn(i64) -> T) -> Vec<T> {
    let step = rows.len() / 4 + 1;
    rows.into_iter().step_by(step).chain((0..3).map(constants)).collect()
}

/// Facts of the oracle's model have proofs from that model, and others have none.
pub fn check_explanations(
    seed: u64,
    facts: &Facts,
    why: &dyn Fn(&str) -> Result<Explanation, Error>,
) -> Result<(), Error> {
    let program = random_program(seed);
    let Ok(Some(model)) = evaluate(&program, facts, Grounding::Matching) else { return Ok(()) };
    let atom = |relation, row: &Row| Program::fact(relation, row).trim_end_matches('.').to_owned();
    let all =
        model.iter().enumerate().flat_map(|(p, rows)| rows.iter().map(move |row| atom(p, row)));
    let all: BTreeSet<_> = all.collect();
    // A lattice's proof may pass through values that were later improved.
    let is_lattice = |atom: &str| {
        let number = atom[1..].split('(').next().unwrap();
        program.relations[number.parse::<usize>().unwrap()].merge.is_some()
    };
    for (relation, rows) in model.iter().enumerate().filter(|(p, _)| program.relations[*p].output) {
        for row in rows.iter().step_by(rows.len() / 3 + 1) {
            let fact = atom(relation, row);
            let explanation = why(&fact)?;
            let proof = explanation.proof().unwrap_or_else(|| panic!("{explanation}"));
            assert_eq!(proof.root().fact(), fact);
            for step in proof.steps() {
                assert!(all.contains(step.fact()) || is_lattice(step.fact()), "{explanation}");
                assert!(step.absent().all(|atom| !all.contains(atom)), "{explanation}");
                assert!(step.premises().all(|premise| premise.height() < step.height()));
            }
            let (Some(first), [.., last]) = (rows.first(), &row[..]) else { continue };
            let mixed =
                atom(relation, &[&first[..row.len() - 1], std::slice::from_ref(last)].concat());
            assert_eq!(why(&mixed)?.proof().is_some(), all.contains(&mixed), "{mixed}");
        }
    }
    Ok(())
}
