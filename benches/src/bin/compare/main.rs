//! Prints the whole comparison as Markdown, and fails if two engines disagree.

mod child;
mod report;

use std::process::ExitCode;
use std::time::Duration;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use herbrand_benches::{Engine, Entrant, FOLDER_VARIABLE, Source, Workload, workloads};

use crate::child::Measurement;

/// A workload's entrants, each with its measurement unless it ran out of time.
struct Row<'a> {
    workload: &'a Workload,
    results: Vec<(Entrant, Option<Measurement>)>,
}

fn command() -> Command {
    let number = |name: &'static str, default: &'static str| {
        Arg::new(name).long(name).default_value(default).value_parser(value_parser!(u32).range(1..))
    };
    Command::new("compare")
        .about("Measures Herbrand beside its peers, each in a process of its own")
        .after_help(format!("Data is generated, unless {FOLDER_VARIABLE} names a folder of it."))
        .args([
            Arg::new("workload")
                .action(ArgAction::Append)
                .help("Only the workloads whose group/program/data holds one of these"),
            Arg::new("engine")
                .long("engine")
                .short('e')
                .action(ArgAction::Append)
                .value_delimiter(',')
                .value_parser(Engine::ALL.map(Engine::name))
                .help("Only these engines; `variant` is Herbrand on rewritten programs"),
            number("timeout", "60").help("Seconds for each process"),
            number("repeat", "1000").help("Milliseconds to keep running; the fastest run counts"),
            number("shrink", "1").help("Divides the size of generated data"),
            Arg::new("child").long("child").value_parser(value_parser!(usize)).hide(true),
        ])
}

fn main() -> ExitCode {
    match compare(&command().get_matches()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}

fn compare(arguments: &ArgMatches) -> Result<(), String> {
    let number = |name| *arguments.get_one::<u32>(name).expect("it has a default");
    let list = |name| arguments.get_many::<String>(name).into_iter().flatten().collect::<Vec<_>>();
    let source = Source { shrink: number("shrink"), ..Source::from_environment() };
    let (filters, engines) = (list("workload"), list("engine"));
    let all = workloads(&source);
    let is_wanted = |workload: &&Workload| {
        filters.is_empty() || filters.iter().any(|filter| workload.name.contains(*filter))
    };
    let mut jobs = Vec::new();
    for workload in all.iter().filter(is_wanted) {
        for entrant in &workload.entrants {
            if engines.is_empty() || engines.iter().any(|name| *name == entrant.engine.name()) {
                jobs.push((workload, *entrant));
            }
        }
    }
    if jobs.is_empty() {
        let names: Vec<_> = all.iter().map(|workload| workload.name.as_str()).collect();
        return Err(format!("nothing matches; the workloads are\n{}", names.join("\n")));
    }
    if let Some(&job) = arguments.get_one::<usize>("child") {
        let (workload, entrant) = jobs.get(job).ok_or("no such job")?;
        return child::serve(workload, entrant, Duration::from_millis(number("repeat").into()));
    }
    if cfg!(debug_assertions) {
        eprintln!("warning: this is a debug build; pass --release to cargo");
    }

    let timeout = Duration::from_secs(number("timeout").into());
    let mut rows: Vec<Row> = Vec::new();
    for (job, &(workload, entrant)) in jobs.iter().enumerate() {
        if rows.last().is_none_or(|row| row.workload.name != workload.name) {
            rows.push(Row { workload, results: Vec::new() });
        }
        let row = rows.last_mut().expect("it was just added");
        // A peer's other form matters only if it can win.
        let to_beat = row.best(entrant.engine).filter(|_| entrant.engine != Engine::Variant);
        let limit = to_beat.map_or(timeout, |best| timeout.min(2 * best.process_time));
        let measurement = child::measure(job, limit)
            .map_err(|cause| format!("{} on {}: {cause}", entrant.name(), workload.name))?;
        let time = measurement.as_ref().map_or("stopped".to_owned(), |m| report::time(m.time));
        eprintln!("{} {}: {time}", workload.name, entrant.name());
        row.results.push((entrant, measurement));
    }
    report::print(&rows, timeout);
    rows.iter().try_for_each(Row::check)
}

impl Row<'_> {
    fn measured(&self) -> impl Iterator<Item = (&Entrant, &Measurement)> {
        self.results.iter().filter_map(|(entrant, result)| Some((entrant, result.as_ref()?)))
    }

    /// The engine's fastest form.
    fn best(&self, engine: Engine) -> Option<&Measurement> {
        let own = self.measured().filter(|(entrant, _)| entrant.engine == engine);
        own.map(|(_, measurement)| measurement).min_by_key(|measurement| measurement.time)
    }

    fn check(&self) -> Result<(), String> {
        for ((one, first), (other, second)) in self.measured().zip(self.measured().skip(1)) {
            if first.outputs != second.outputs {
                let (name, one, other) = (&self.workload.name, one.name(), other.name());
                let (first, second) = (&first.outputs, &second.outputs);
                return Err(format!("on {name}, {one} gives {first:?} but {other} {second:?}"));
            }
        }
        Ok(())
    }
}
