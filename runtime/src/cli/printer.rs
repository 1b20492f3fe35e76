//! Writes results as they come, and the summary after them.
//!
//! Without `--json`, standard output is fact text: whatever is no atom is a `%` comment.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use super::arguments::Arguments;
use super::failure::Failure;
use super::json::Json;
use super::summary::{self, Summary};
use super::watch::{Stdout, Watch};
use crate::Error;
use crate::tables::write_tables;
use crate::text::{Print, for_each_atom};

pub(super) struct Printer<'a> {
    arguments: &'a Arguments,
    watch: &'a Watch,
    out: BufWriter<Stdout<'a>>,
    json: Option<Json>,
    pub summary: Summary,
}

impl<'a> Printer<'a> {
    pub fn new(arguments: &'a Arguments, watch: &'a Watch) -> Self {
        let inputs = arguments.facts.iter().chain(&arguments.files);
        let inputs = inputs.map(|path| path.display().to_string()).collect();
        let json = arguments.json.then(|| Json::new(inputs));
        let out = BufWriter::with_capacity(1 << 16, watch.stdout());
        Self { arguments, watch, out, json, summary: Summary::default() }
    }

    pub fn model(&mut self, model: &dyn Print) -> Result<(), Failure> {
        self.watch.doing("writing".to_owned());
        self.summary.models += 1;
        if let Some(report) = model.report() {
            self.watch.warn(&report.warnings);
            if self.arguments.stats {
                self.watch.tell(&summary::statistics(&report.statistics));
            }
        }
        if let Some((directory, format)) = &self.arguments.output {
            write_tables(model, directory, *format)?;
        }
        if self.arguments.quiet || self.arguments.output.is_some() {
            self.summary.sizes = summary::sizes(model);
        } else if let Some(json) = &mut self.json {
            json.witness(&mut self.out, &[("Value", model)], &[])?;
        } else {
            for_each_atom(model, &mut |atom| {
                self.out.write_all(atom.as_bytes())?;
                self.out.write_all(b".\n")
            })?;
        }
        Ok(self.out.flush()?)
    }

    /// Prints the summary. After a limit, that tells how far the run got.
    pub fn finish(mut self, outcome: Result<(), Failure>) -> Result<(), Failure> {
        let failure = match outcome {
            Err(Failure::Run(violation @ Error::Violated { .. })) => {
                (self.summary.violation, self.summary.exhausted) = (Some(violation), true);
                None
            }
            outcome => outcome.err(),
        };
        self.summary.limit = failure.as_ref().and_then(Failure::limit);
        let has_begun = self.json.as_ref().is_some_and(Json::has_begun);
        let mut written = Ok(());
        if failure.is_none() || self.summary.limit.is_some() || has_begun {
            written = match &self.json {
                Some(json) => {
                    json.close(&mut self.out, &self.summary, self.watch.started.elapsed())
                }
                None => comments(&mut self.out, &self.summary),
            };
        }
        let written = written.and_then(|()| self.out.flush());
        failure.map_or(written.map_err(Failure::from), Err)
    }
}

fn comments(out: &mut dyn Write, summary: &Summary) -> io::Result<()> {
    summary
        .sizes
        .iter()
        .try_for_each(|(name, size)| comment(out, format_args!("{name}: {size}")))?;
    if summary.models == 0 {
        comment(out, summary.verdict())?;
    }
    summary.violation.iter().try_for_each(|violation| comment(out, violation))
}

fn comment(out: &mut dyn Write, text: impl Display) -> io::Result<()> {
    text.to_string().split(['\n', '\r']).try_for_each(|line| writeln!(out, "% {line}"))
}
