//! Herbrand beside clingo, where `python3` can import it.

use std::process::{Command, Stdio};
use std::time::Duration;

use herbrand_benches::asp::{Goal, Problem};

use crate::child::{self, Measurement};
use crate::report::{cost, figure, geometric_mean, time};

/// Without a measurement, an engine ran out of time. The outer `None` means it was not entered.
type Entry = Option<Option<Measurement>>;

pub struct Row {
    problem: Problem,
    herbrand: Entry,
    clingo: Entry,
}

pub struct Settings {
    /// The number of the first problem among this command's jobs.
    pub first_job: usize,
    pub herbrand: bool,
    pub clingo: bool,
    pub repeat: Duration,
    pub timeout: Duration,
}

pub fn measure(problems: &[Problem], settings: &Settings) -> Result<Vec<Row>, String> {
    let has_clingo = settings.clingo && !problems.is_empty() && is_clingo_installed();
    let mut rows = Vec::new();
    for (job, &problem) in (settings.first_job..).zip(problems) {
        let run = |engine: &str, command: Option<Command>| -> Result<Entry, String> {
            let Some(command) = command else { return Ok(None) };
            let measurement = child::run(command, settings.timeout)
                .map_err(|cause| format!("{engine} on {}: {cause}", problem.name()))?;
            let time = measurement.as_ref().map_or("stopped".to_owned(), |m| time(m.time));
            eprintln!("{} {engine}: {time}", problem.name());
            Ok(Some(measurement))
        };
        let own = child::command(job).map_err(|cause| cause.to_string())?;
        let herbrand = run("herbrand", settings.herbrand.then_some(own))?;
        let clingo = run("clingo", clingo(&problem, settings.repeat).filter(|_| has_clingo))?;
        rows.push(Row { problem, herbrand, clingo });
    }
    Ok(rows)
}

fn is_clingo_installed() -> bool {
    let import =
        Command::new("python3").args(["-c", "import clingo"]).stderr(Stdio::null()).status();
    let found = import.is_ok_and(|status| status.success());
    if !found {
        eprintln!(
            "warning: clingo is left out, as python3 cannot import it (`pip install clingo`)"
        );
    }
    found
}

fn clingo(problem: &Problem, repeat: Duration) -> Option<Command> {
    let goal = match problem.goal {
        Goal::First => "first",
        Goal::All => "all",
        Goal::Optimum => "optimum",
        Goal::WellFounded => return None,
    };
    let mut command = Command::new("python3");
    command.args(["-c", include_str!("../../../asp/measure.py"), goal]);
    command.arg(repeat.as_millis().to_string()).args(problem.files());
    Some(command)
}

pub fn print(rows: &[Row], timeout: Duration) {
    println!("| problem | result | herbrand | clingo | clingo / herbrand |");
    println!("| --- | --- | ---: | ---: | ---: |");
    let cell = |entry: &Entry| match entry {
        Some(Some(measurement)) => cost(measurement),
        Some(None) => format!("over {} s", timeout.as_secs()),
        None => String::new(),
    };
    let mean = |name: &str, rows: &[Row]| {
        if let Some(mean) = geometric_mean(rows.iter().map(Row::speedup)) {
            println!("| **{name}: geometric mean** | | | | **{}** |", figure(mean));
        }
    };
    for group in rows.chunk_by(|one, other| one.problem.group == other.problem.group) {
        let families = group.chunk_by(|one, other| one.problem.family == other.problem.family);
        for family in families.clone() {
            for row in family {
                let (name, speedup) = (row.problem.name(), row.speedup().map(figure));
                let [ours, theirs] = [&row.herbrand, &row.clingo].map(cell);
                let (result, speedup) = (row.result(), speedup.unwrap_or_default());
                println!("| {name} | {result} | {ours} | {theirs} | {speedup} |");
            }
            mean(family[0].problem.family, family);
        }
        if families.count() > 1 {
            mean(group[0].problem.group, group);
        }
    }
}

impl Row {
    fn both(&self) -> Option<(&Measurement, &Measurement)> {
        Some((self.herbrand.as_ref()?.as_ref()?, self.clingo.as_ref()?.as_ref()?))
    }

    fn speedup(&self) -> Option<f64> {
        self.both().map(|(ours, theirs)| theirs.time.div_duration_f64(ours.time))
    }

    fn result(&self) -> String {
        let measured = self.herbrand.iter().chain(&self.clingo).flatten().take(1);
        let parts = measured.flat_map(|measurement| &measurement.outputs).map(|output| {
            match (self.problem.goal, output.rows) {
                (Goal::WellFounded | Goal::All, rows) => format!("{rows} {}", output.relation),
                (_, 0) => "unsatisfiable".to_owned(),
                (Goal::First, _) => "satisfiable".to_owned(),
                (Goal::Optimum, _) => format!("cost {}", output.fingerprint),
            }
        });
        parts.collect::<Vec<_>>().join(", ")
    }

    pub fn check(&self) -> Result<(), String> {
        match self.both().map(|(ours, theirs)| (&ours.outputs, &theirs.outputs)) {
            Some((ours, theirs)) if ours != theirs => Err(format!(
                "on {}, herbrand gives {ours:?} but clingo {theirs:?}",
                self.problem.name()
            )),
            _ => Ok(()),
        }
    }
}
