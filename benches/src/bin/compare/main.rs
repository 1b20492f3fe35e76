//! Prints the whole comparison as Markdown, and fails if two engines disagree.

mod asp;
mod build_time;
mod child;
mod report;

use std::process::ExitCode;
use std::time::Duration;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use herbrand_benches::asp::{Problem, problems};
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
                .value_parser([&Engine::ALL.map(Engine::name)[..], &["clingo"]].concat())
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
    let is_wanted =
        |name: &str| filters.is_empty() || filters.iter().any(|filter| name.contains(*filter));
    let is_entered =
        |engine: &str| engines.is_empty() || engines.iter().any(|name| *name == engine);
    let mut jobs = Vec::new();
    for workload in all.iter().filter(|workload| is_wanted(&workload.name)) {
        let entrants = workload.entrants.iter().filter(|entrant| is_entered(entrant.engine.name()));
        jobs.extend(entrants.map(|entrant| (workload, *entrant)));
    }
    let (herbrand, clingo) = (is_entered(Engine::Herbrand.name()), is_entered("clingo"));
    let mut wanted = problems();
    wanted.retain(|problem| (herbrand || clingo) && is_wanted(&problem.name()));
    let (mut sizes, mut builders) = (build_time::SIZES.to_vec(), build_time::ENGINES.to_vec());
    builders.retain(|engine| is_entered(engine.name()));
    sizes.retain(|&rules| !builders.is_empty() && is_wanted(&build_time::name(rules)));
    if jobs.is_empty() && wanted.is_empty() && sizes.is_empty() {
        let mut names: Vec<_> = all.iter().map(|workload| workload.name.clone()).collect();
        names.extend(problems().iter().map(Problem::name));
        names.extend(build_time::SIZES.map(build_time::name));
        return Err(format!("nothing matches; the workloads are\n{}", names.join("\n")));
    }
    let repeat = Duration::from_millis(number("repeat").into());
    if let Some(&job) = arguments.get_one::<usize>("child") {
        if let Some((workload, entrant)) = jobs.get(job) {
            let data = workload.data()?;
            child::serve(|trial| (entrant.run)(&data, trial), repeat);
        } else {
            let problem = wanted.get(job - jobs.len()).ok_or("no such job")?;
            child::serve(|trial| problem.run(trial), repeat);
        }
        return Ok(());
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
        let measurement = child::command(job)
            .and_then(|command| child::run(command, limit))
            .map_err(|cause| format!("{} on {}: {cause}", entrant.name(), workload.name))?;
        let time = measurement.as_ref().map_or("stopped".to_owned(), |m| report::time(m.time));
        eprintln!("{} {}: {time}", workload.name, entrant.name());
        row.results.push((entrant, measurement));
    }
    let settings = asp::Settings { first_job: jobs.len(), herbrand, clingo, repeat, timeout };
    let solved = asp::measure(&wanted, &settings)?;
    if !rows.is_empty() {
        report::print(&rows, timeout);
        println!();
    }
    if !solved.is_empty() {
        asp::print(&solved, timeout);
    }
    if !sizes.is_empty() {
        build_time::print(&sizes, &builders).map_err(|cause| format!("timing builds: {cause}"))?;
    }
    rows.iter().try_for_each(Row::check)?;
    solved.iter().try_for_each(asp::Row::check)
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
