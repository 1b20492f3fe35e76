//! Runs seeded random programs on random data, and compares every kind of reasoning with what
//! clingo's answer sets imply. It needs a `python3` that can import clingo.
//!
//! `HERBRAND_RANDOM_SEED` and `HERBRAND_RANDOM_PROGRAMS` choose other programs when it is built.

mod clingo;
mod subject;

use std::fmt::Debug;
use std::process::ExitCode;

use fastrand::Rng;
use herbrand::{Error, Options};

use crate::clingo::Clingo;
use crate::subject::{Answer, Atoms, Grounded, Subject};

const DATA_SETS: u64 = 12;

struct Case {
    seed: u64,
    rules: &'static str,
    typed: bool,
    ground: fn(&str, &Options) -> Box<dyn Subject>,
}

// The macro's lints rightly find much to say about random rules.
#[allow(deprecated)]
const CASES: &[Case] = include!(concat!(env!("OUT_DIR"), "/cases.rs"));

fn main() -> ExitCode {
    let mut clingo = Clingo::start();
    let (mut compared, mut with_several, mut failed) = (0, 0, 0);
    for case in CASES {
        for data in 0..DATA_SETS {
            let rng = &mut Rng::with_seed(case.seed * DATA_SETS + data);
            let facts = facts(rng, case.typed);
            let Some(all) = clingo.solve(&format!("{}{facts}", case.rules)) else { continue };
            compared += 1;
            with_several += usize::from(all.len() > 1);
            let mut subject = (case.ground)(&facts, &Options::new().seed(data));
            if let Err(difference) = compare(&mut *subject, &all, &mut clingo, rng) {
                println!("seed {}: {difference}\n{}{facts}\n", case.seed, case.rules);
                failed += 1;
                break;
            }
        }
    }
    println!("{compared} runs, {with_several} with several answer sets; {failed} programs differ");
    if failed == 0 && with_several > 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn facts(rng: &mut Rng, typed: bool) -> String {
    let values = &["0", "1", "2", "a"][..if typed || rng.bool() { 3 } else { 4 }];
    let mut facts = String::new();
    let mut add = |percent, fact: String| facts.extend((rng.u8(..100) < percent).then_some(fact));
    for x in values {
        add(55, format!("d({x}). "));
        add(10, format!("p({x}). "));
        for y in values {
            add(20, format!("e({x},{y}). "));
            add(3, format!("r({x},{y}). "));
        }
    }
    facts
}

fn same<T: PartialEq + Debug>(what: &str, ours: T, expected: T) -> Result<(), String> {
    if ours == expected { Ok(()) } else { Err(format!("{what}: {ours:?}, not {expected:?}")) }
}

fn same_answers(what: &str, ours: &[Answer], expected: &[Answer]) -> Result<(), String> {
    let missing = expected.iter().find(|answer| !ours.contains(answer));
    let extra = ours.iter().find(|answer| !expected.contains(answer));
    let counts = format!("{} answer sets, not {}", ours.len(), expected.len());
    let difference = format!("{what}: {counts}; missing {missing:?}; extra {extra:?}");
    if ours == expected { Ok(()) } else { Err(difference) }
}

fn optimal(mut answers: Vec<Answer>) -> Vec<Answer> {
    let least = answers.iter().map(|answer| answer.1.clone()).min();
    answers.retain(|answer| Some(&answer.1) == least.as_ref());
    answers
}

fn consequences(answers: &[Answer]) -> [Option<Atoms>; 2] {
    let sets = || answers.iter().map(|answer| answer.0.clone());
    [sets().reduce(|a, b| &a | &b), sets().reduce(|a, b| &a & &b)]
}

fn compare(
    subject: &mut dyn Subject,
    all: &[Answer],
    clingo: &mut Clingo,
    rng: &mut Rng,
) -> Result<(), String> {
    same_answers("the program", &subject.all(), &optimal(all.to_vec()))?;
    for (format, ground) in ["text", "aspif"].into_iter().zip(subject.ground()) {
        let answers = clingo.solve(&String::from_utf8(ground).unwrap());
        same_answers(format, &answers.unwrap_or_default(), all)?;
    }
    let [brave, cautious] = consequences(all);
    match subject.well_founded() {
        None | Some(Err(Error::NotNormal { .. })) => {}
        Some(Err(Error::Violated { .. })) => same("answer sets despite a violation", all, &[])?,
        Some(model) => {
            let [sure, undefined] = model.unwrap();
            let within = cautious.is_none_or(|cautious| sure.is_subset(&cautious))
                && brave.as_ref().is_none_or(|brave| brave.is_subset(&(&sure | &undefined)));
            same(&format!("{sure:?} and {undefined:?} bound the answer sets"), within, true)?;
        }
    }
    let atoms = Vec::from_iter(brave.unwrap_or_default());
    for (model, _) in all.iter().take(5) {
        let flipped = model ^ &rng.choice(&atoms).into_iter().cloned().collect();
        for candidate in [model, &flipped] {
            let facts: String = candidate.iter().map(|atom| format!("{atom}. ")).collect();
            let is_answer = all.iter().any(|answer| answer.0 == *candidate);
            same(&format!("verify {facts}"), subject.accepts(&facts), is_answer)?;
        }
    }
    for count in [0, 2, 1] {
        let assumptions: Vec<(&str, bool)> =
            (0..count).filter_map(|_| Some((rng.choice(&atoms)?.as_str(), rng.bool()))).collect();
        let meets = |answer: &&Answer| {
            assumptions.iter().all(|&(atom, holds)| answer.0.contains(atom) == holds)
        };
        let mut expected = optimal(all.iter().filter(meets).cloned().collect());
        let what = |question| format!("{question} under {assumptions:?}");
        subject.assume(&assumptions);
        same_answers(&what("the solver"), &subject.answer_sets(false), &expected)?;
        same(&what("consequences"), subject.consequences(), consequences(&expected))?;
        expected.dedup();
        same_answers(&what("projection"), &subject.answer_sets(true), &expected)?;
    }
    Ok(())
}
