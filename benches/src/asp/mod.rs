//! The answer-set programs of `asp/`, exactly as clingo reads them, and games for the well-founded
//! model.

mod game;

use std::fs;
use std::path::PathBuf;

use herbrand::{Error, datalog};

use crate::{Output, Trial};

/// How far a problem is solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    First,
    /// Every answer set, each built as a typed model.
    All,
    /// One answer set that is proved optimal.
    Optimum,
    WellFounded,
}

/// A program on one instance.
#[derive(Clone, Copy)]
pub struct Problem {
    /// Problems of one group share a geometric mean.
    pub group: &'static str,
    pub family: &'static str,
    pub instance: &'static str,
    pub goal: Goal,
    run: fn(&Problem, &mut Trial),
}

macro_rules! problems {
    ($($group:ident $family:ident $goal:ident [$($instance:ident)*])*) => {
        vec![$($(Problem {
            group: stringify!($group),
            family: stringify!($family),
            instance: stringify!($instance),
            goal: Goal::$goal,
            run: $family,
        },)*)*]
    };
}

macro_rules! families {
    ($($family:ident $rules:literal)*) => {$(
        fn $family(problem: &Problem, trial: &mut Trial) {
            datalog! { struct Rules; #include $rules. }
            let facts = fs::read_to_string(&problem.files()[1]).expect("the instance is readable");
            let solve = || -> Result<[u64; 2], Error> {
                let mut program = Rules::new();
                program.load_facts(&facts)?;
                let wanted = if problem.goal == Goal::All { usize::MAX } else { 1 };
                let [mut models, mut cost] = [0, 0];
                for model in program.answer_sets().take(wanted) {
                    models += 1;
                    cost = model?.costs().first().map_or(0, |&cost| cost as u64);
                }
                Ok([models, cost])
            };
            let [rows, fingerprint] = trial.time(solve).expect("the program runs");
            trial.outputs.push(Output { relation: "models".to_owned(), rows, fingerprint });
        }
    )*};
}

families! {
    queens "asp/queens/rules.lp"
    marriage "asp/marriage/rules.lp"
    colouring "asp/colouring/rules.lp"
    blocks "asp/blocks/rules.lp"
    tour "asp/tour/rules.lp"
    qbf "asp/qbf/rules.lp"
    cover "asp/cover/rules.lp"
    latin "asp/latin/rules.lp"
}

pub fn problems() -> Vec<Problem> {
    use game::{chain, random};
    problems! {
        asp queens First [n50 n60 n70]
        asp marriage First [n35 n40 n45]
        asp colouring First [g1 g2 g3]
        asp blocks First [b1 b2 b3]
        asp tour First [n30 n40 n50]
        asp qbf First [f1 f2 f3]
        asp cover Optimum [c1 c2 c3]
        asp latin All [n5 n6]
        call colouring First [petersen]
        game chain WellFounded [million]
        game random WellFounded [million]
    }
}

impl Problem {
    /// `group/family/instance`
    pub fn name(&self) -> String {
        format!("{}/{}/{}", self.group, self.family, self.instance)
    }

    /// The rules, and the facts.
    pub fn files(&self) -> [PathBuf; 2] {
        let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("asp").join(self.family);
        ["rules", self.instance].map(|name| folder.join(name).with_extension("lp"))
    }

    /// Times Herbrand, from the facts' text to the last model. The one output has the number of
    /// models as its rows, and the cost as its fingerprint.
    pub fn run(&self, trial: &mut Trial) {
        (self.run)(self, trial);
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn every_instance_has_its_files_and_the_smallest_is_solved() {
        let mut all = problems();
        all.retain(|problem| problem.goal != Goal::WellFounded);
        assert!(all.iter().flat_map(Problem::files).all(|file| file.is_file()));
        let mut trial = Trial::new(1, Duration::ZERO);
        all.iter().find(|problem| problem.group == "call").unwrap().run(&mut trial);
        assert_eq!(trial.outputs[0].rows, 1);
    }
}
