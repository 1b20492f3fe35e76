//! What each mode does.

use std::io::{self, Write};

use super::arguments::{Arguments, Mode};
use super::failure::Failure;
use super::printer::Printer;
use super::subject::Subject;
use super::watch::Watch;
use crate::{Error, Options};

/// What every mode works with.
pub(super) struct Session<'a> {
    pub arguments: &'a Arguments,
    pub options: Options,
    pub watch: &'a Watch,
}

pub(super) fn run(subject: &mut dyn Subject, session: &Session<'_>) -> Result<(), Failure> {
    match session.arguments.mode {
        Mode::Plan => session.print(subject.schema().plan),
        Mode::Graph => session.print(subject.schema().graph),
        Mode::Models => session.answer(subject, models),
    }
}

type Reasoning = fn(&dyn Subject, &Session<'_>, &mut Printer<'_>) -> Result<(), Failure>;

impl Session<'_> {
    fn print(&self, text: &str) -> Result<(), Failure> {
        Ok(writeln!(self.watch.stdout(), "{}", text.trim_end())?)
    }

    /// Loads the facts, reasons, and prints a summary even if a limit cut that short.
    fn answer(&self, subject: &mut dyn Subject, reason: Reasoning) -> Result<(), Failure> {
        let mut printer = Printer::new(self.arguments, self.watch);
        let loaded = self.load(subject).map_err(Failure::from);
        let outcome = loaded.and_then(|()| reason(subject, self, &mut printer));
        printer.finish(outcome.map_err(|failure| self.watch.explain(failure)))
    }

    fn load(&self, subject: &mut dyn Subject) -> Result<(), Error> {
        let Self { arguments, watch, .. } = self;
        let loader = arguments.loader.clone().limits(watch.limits());
        let program = subject.inputs();
        if let Some(directory) = &arguments.facts {
            watch.doing(format!("reading {}", directory.display()));
            watch.warn(loader.load_tables(program, directory)?.warnings());
        }
        for file in &arguments.files {
            let loaded = if file.as_os_str() == "-" {
                // No progress line, since someone may be typing.
                watch.doing(String::new());
                loader.load_facts_from(program, io::stdin().lock())?
            } else {
                watch.doing(format!("reading {}", file.display()));
                loader.load_facts_file(program, file)?
            };
            watch.warn(loaded.warnings());
        }
        watch.doing("running".to_owned());
        Ok(())
    }
}

fn models(
    subject: &dyn Subject,
    session: &Session<'_>,
    printer: &mut Printer<'_>,
) -> Result<(), Failure> {
    printer.model(&*subject.run(&session.options)?)?;
    printer.summary.exhausted = true;
    Ok(())
}
