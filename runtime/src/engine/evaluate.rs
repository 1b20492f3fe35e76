//! Semi-naive evaluation, stratum by stratum.
//!
//! In a recursive stratum, new tuples wait in their relation's [`Head`]. The engine takes one
//! batch of one relation at a time, and runs the variants that start from it. Views hold exactly
//! the batches taken before, plus the current one where a variant asks for that. So each
//! combination of body tuples is joined once: when the last of them has its turn.

use std::sync::Arc;
use std::time::Instant;

use super::grounder::{Grounder, Numbering};
use super::head::Head;
use super::meter::Meter;
use super::store::Store;
use super::{Group, Inputs, Join, Schedule, Schema, Sink, Stop, Stratum, Trigger, Values, Variant};
use crate::ground::{BuildError, Builder, GroundProgram};
use crate::report::{Report, RuleStatistics};
use crate::storage::{Accumulator, Buffer, Table};
use crate::text::{self, Print, Signature, Source};
use crate::{Error, Options, Warning};

/// What is left of a run.
#[derive(Debug)]
pub(crate) struct Evaluation {
    /// By relation, the primary view of each output. For a guessed one, its possible atoms.
    pub(crate) tables: Vec<Option<Arc<Table>>>,
    pub(crate) report: Report,
    /// If grounding was asked for: the rules, and by relation the numbers of the guessed atoms.
    pub(crate) ground: Option<(GroundProgram, Vec<Option<Numbering>>)>,
}

/// Runs a schedule. While `grounding`, a violated constraint is a ground rule and no error.
pub(crate) fn evaluate(
    (schema, schedule): (&'static Schema, &'static Schedule),
    values: &mut dyn Values,
    inputs: Inputs<'_>,
    options: &Options,
    grounding: bool,
) -> Result<Evaluation, Error> {
    let (constants, relations) = inputs.finish();
    let timed = if options.statistics { schema.rules } else { &[] };
    let mut engine = Engine {
        schema,
        schedule,
        options,
        values,
        constants,
        store: Store::new(schedule, relations),
        heads: Vec::new(),
        buffers: defaults(schedule.buffers),
        accumulators: defaults(schedule.accumulators),
        groups: defaults(schedule.groups),
        meter: Meter::new(options),
        grounder: grounding.then(Box::default),
        undefined: Vec::new(),
        statistics: timed.iter().copied().map(RuleStatistics::new).collect(),
        round: 0,
    };
    options.limits.check(0)?;
    schedule.strata.iter().try_for_each(|stratum| engine.stratum(stratum))?;
    engine.finish()
}

fn defaults<T: Default>(count: usize) -> Vec<T> {
    std::iter::repeat_with(T::default).take(count).collect()
}

struct Engine<'a> {
    schema: &'static Schema,
    schedule: &'static Schedule,
    options: &'a Options,
    values: &'a mut dyn Values,
    constants: Vec<u32>,
    store: Store,
    heads: Vec<Head>,
    buffers: Vec<Buffer>,
    accumulators: Vec<Accumulator>,
    groups: Vec<Group>,
    meter: Meter<'a>,
    grounder: Option<Box<Grounder>>,
    /// By rule, as far as the last that has any, the instances that were dropped.
    undefined: Vec<u64>,
    statistics: Vec<RuleStatistics>,
    round: usize,
}

impl Engine<'_> {
    fn stratum(&mut self, stratum: &Stratum) -> Result<(), Error> {
        self.meter.start_stratum();
        if stratum.grounds {
            self.number_atoms()?;
        }
        let loaded = stratum.relations.iter().map(|&relation| self.store.take_loaded(relation));
        self.heads.extend(loaded.map(Head::new));
        if self.heads.is_empty() {
            self.heads.push(Head::default());
        }
        for trigger in stratum.triggers {
            trigger.views.iter().chain(trigger.lagging).for_each(|&view| self.store.open(view));
        }
        let guesses = stratum.relations.iter().any(|&own| self.schedule.relations[own].guessed);
        let undefined = guesses.then(|| self.undefined.clone());
        self.call_all(stratum.initial, &Table::default())?;
        if !stratum.triggers.is_empty() {
            self.fixpoint(stratum)?;
        }
        // These instances are met again, and counted, when their ground rules are written.
        if let Some(before) = undefined {
            self.undefined = before;
        }
        let mut heads = std::mem::take(&mut self.heads);
        for (head, &relation) in heads.drain(..).zip(stratum.relations) {
            self.meter.derived += head.derived();
            let table = head.into_table();
            if stratum.triggers.is_empty() {
                self.round += 1;
                self.trace(relation, &table);
            }
            self.store.finish(relation, table);
        }
        self.heads = heads;
        stratum.released.iter().for_each(|&relation| self.store.release(relation));
        Ok(())
    }

    fn fixpoint(&mut self, stratum: &Stratum) -> Result<(), Error> {
        // A trace shows classical rounds. Otherwise a relation goes on until it is stable.
        let in_rounds = self.options.trace.is_some();
        for (head, &relation) in self.heads.iter_mut().zip(stratum.relations) {
            head.track(in_rounds || self.schedule.relations[relation].lattice);
        }
        let (mut batch, mut progressed) = (Table::default(), true);
        while std::mem::take(&mut progressed) {
            for (position, trigger) in stratum.triggers.iter().enumerate() {
                while self.heads[position].drain(in_rounds, &mut batch) {
                    self.round += usize::from(!std::mem::replace(&mut progressed, true));
                    self.propagate(stratum.relations[position], trigger, &batch)?;
                    if in_rounds {
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    fn propagate(
        &mut self,
        relation: usize,
        trigger: &Trigger,
        batch: &Table,
    ) -> Result<(), Error> {
        self.trace(relation, batch);
        self.store.relations[relation].size += batch.tuples();
        self.call_all(trigger.before, batch)?;
        trigger.views.iter().for_each(|&view| self.store.absorb(view, batch));
        self.meter.spend_on(batch.tuples() * trigger.views.len());
        self.call_all(trigger.after, batch)?;
        trigger.lagging.iter().for_each(|&view| self.store.absorb(view, batch));
        Ok(())
    }

    #[inline]
    fn call_all(&mut self, variants: &[Variant], delta: &Table) -> Result<(), Error> {
        for variant in variants {
            let size = |relation: usize| self.store.relations[relation].size;
            if variant.needs.iter().all(|&relation| size(relation) > 0) {
                let plans = [variant].into_iter().chain(variant.alternatives);
                let best = plans.min_by_key(|plan| plan.needs.first().copied().map(size));
                self.call(best.unwrap_or(variant), delta)?;
            }
        }
        Ok(())
    }

    fn call(&mut self, variant: &Variant, delta: &Table) -> Result<(), Error> {
        let started = self.options.statistics.then(Instant::now);
        self.meter.start_join(|| self.values.bytes());
        for &view in variant.reads {
            if self.store.require(view) {
                self.meter.hasten();
            }
        }
        if let Some(grounder) = &mut self.grounder {
            grounder.builder.set_source(variant.rule as u32);
        }
        let (before, rest) = self.heads.split_at_mut(variant.head);
        let (head, after) = rest.split_first_mut().expect("every stratum has a head");
        let (derived, mut undefined) = (head.derived(), 0);
        let rule = &self.schema.rules[variant.rule];
        let mut sink = Sink {
            head,
            meter: &mut self.meter,
            undefined: &mut undefined,
            grounder: self.grounder.as_deref_mut(),
            store: &self.store,
            other_heads: [before, after],
            rule,
        };
        let mut flow = sink.tick(|| self.values.bytes());
        if flow.is_ok() {
            let join = Join {
                tables: &self.store.tables,
                delta,
                constants: &self.constants,
                buffers: &mut self.buffers,
                accumulators: &mut self.accumulators,
                groups: &mut self.groups,
                sink,
            };
            flow = self.values.call(variant.function, join);
        }
        if undefined > 0 {
            self.undefined.resize(self.undefined.len().max(variant.rule + 1), 0);
            self.undefined[variant.rule] += undefined;
        }
        if let Some(started) = started {
            let added = self.heads[variant.head].derived() - derived;
            self.statistics[variant.rule].record(started.elapsed(), added);
        }
        if flow.is_ok() && self.options.limits.counts_tuples() {
            let all = self.meter.derived + self.heads.iter().map(Head::derived).sum::<u64>();
            flow = self.options.limits.check_tuples(all).map_err(Stop::Limit);
        }
        flow.or_else(|stop| self.stopped(stop, variant.rule))
    }

    #[cold]
    fn stopped(&mut self, stop: Stop, rule: usize) -> Result<(), Error> {
        let rule = self.schema.rules[rule];
        Err(match (stop, &mut self.grounder) {
            (Stop::Violated(_), Some(grounder)) => {
                grounder.builder.rule(&[], &[]);
                return Ok(());
            }
            (Stop::Violated(variables), None) => {
                let describe =
                    |&(name, domain, id)| (name, self.values.column(domain).describe(id));
                Error::Violated { rule, bindings: variables.iter().map(describe).collect() }
            }
            (Stop::Overflow, _) => Error::Overflow { rule },
            (Stop::NegativeWeight, _) => Error::NegativeWeight { rule },
            (Stop::Limit(limit), _) => Error::Limit { limit, rule: Some(rule) },
        })
    }

    fn number_atoms(&mut self) -> Result<(), Error> {
        let Some(grounder) = &mut self.grounder else { return Ok(()) };
        for (relation, predicate) in self.schedule.relations.iter().enumerate() {
            if predicate.guessed {
                self.store.require(relation);
                let layout = self.schedule.layout(relation);
                grounder.number(relation, &self.store.tables[relation], layout)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn trace(&self, relation: usize, table: &Table) {
        if let Some(trace) = &self.options.trace
            && !self.schedule.relations[relation].hidden
            && table.tuples() > 0
        {
            let facts = Facts { schedule: self.schedule, relation, table, values: self.values };
            (trace.0)(self.round, &text::atoms(&facts));
        }
    }

    fn finish(mut self) -> Result<Evaluation, Error> {
        let Self { schema, schedule, .. } = self;
        let output = |(relation, predicate): (usize, &super::Predicate)| {
            predicate.output.then(|| {
                self.store.require(relation);
                Arc::new(std::mem::take(&mut self.store.tables[relation]))
            })
        };
        let tables = schedule.relations.iter().enumerate().map(output).collect();
        let dropped = schema.rules.iter().zip(self.undefined).filter(|&(_, count)| count > 0);
        let warnings = dropped.map(|(&rule, count)| Warning::Undefined { rule, count }).collect();
        let report = Report { warnings, statistics: self.statistics, costs: Vec::new() };
        drop(self.store);
        let finish = |builder: Builder| {
            builder.finish(&self.options.limits).map_err(|error| match error {
                BuildError::Limit(limit) => limit.into(),
                BuildError::Overflow { source } => {
                    Error::Overflow { rule: schema.rules[source as usize] }
                }
            })
        };
        let ground = match self.grounder {
            Some(grounder) => Some((finish(grounder.builder)?, grounder.numberings)),
            None => None,
        };
        self.values.freeze();
        Ok(Evaluation { tables, report, ground })
    }
}

/// Some tuples of one relation, for printing.
struct Facts<'a> {
    schedule: &'static Schedule,
    relation: usize,
    table: &'a Table,
    values: &'a dyn Values,
}

impl Print for Facts<'_> {
    fn sources(&self) -> Vec<Source<'_>> {
        let predicate = &self.schedule.relations[self.relation];
        let signature = Signature::new(predicate.name, predicate.domains.len());
        let columns = predicate.domains.iter().map(|&domain| self.values.column(domain)).collect();
        vec![crate::program::source(
            signature,
            self.table,
            self.schedule.layout(self.relation),
            columns,
        )]
    }
}
