//! Semi-naive evaluation, stratum by stratum.
//!
//! In a recursive stratum, new tuples wait in their relation's [`Head`]. The engine takes one
//! batch of one relation at a time, and runs the variants that start from it. Views hold exactly
//! the batches taken before, plus the current one where a variant asks for that. So each
//! combination of body tuples is joined once: when the last of them has its turn.

use std::sync::Arc;

use super::grounder::Numbering;
use super::head::Head;
use super::store::Store;
use super::worklist::Turns;
use super::{Engine, Inputs, Kept, Predicate, Schedule, Schema, Stratum, Trigger, Values, Variant};
use crate::ground::{BuildError, Builder, GroundProgram};
use crate::report::Report;
use crate::storage::Table;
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
    /// If the schedule keeps its relations.
    pub(crate) kept: Option<Arc<Kept>>,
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
    let state = (Store::new(schedule, relations), constants.into());
    let mut engine = Engine::new((schema, schedule), values, state, options);
    engine.grounder = grounding.then(Box::default);
    options.limits.check(0)?;
    schedule.strata.iter().try_for_each(|stratum| engine.stratum(stratum))?;
    engine.finish()
}

impl Engine<'_> {
    pub(super) fn stratum(&mut self, stratum: &Stratum) -> Result<(), Error> {
        self.meter.start_stratum();
        if stratum.grounds {
            self.number_atoms()?;
        }
        self.heads.clear();
        let loaded = stratum.relations.iter().map(|&relation| self.store.take_loaded(relation));
        self.heads.extend(loaded.map(Head::new));
        if self.heads.is_empty() {
            self.heads.push(Head::default());
        }
        self.open_views(stratum);
        let guesses = stratum.relations.iter().any(|&own| self.schedule.relations[own].guessed);
        let undefined = guesses.then(|| self.undefined.clone());
        self.call_all(stratum.initial, &Table::default())?;
        let is_done = stratum.triggers.is_empty()
            || self.may_follow_links(stratum) && self.follow_links(stratum)?
            || stratum.carries && self.fixpoint_in_parts(stratum)?;
        if !is_done {
            let own = stratum.relations.iter().zip(stratum.triggers);
            for (head, (&relation, trigger)) in self.heads.iter_mut().zip(own) {
                let is_lattice = self.schedule.relations[relation].lattice;
                head.settled =
                    (trigger.views.contains(&relation) && !is_lattice).then_some(relation);
            }
            self.fixpoint(stratum)?;
        }
        // These instances are met again, and counted, when their ground rules are written.
        if let Some(before) = undefined {
            self.undefined = before;
        }
        for (position, &relation) in stratum.relations.iter().enumerate() {
            self.meter.derived += self.heads[position].derived();
            let table = self.heads[position].take_table();
            if stratum.triggers.is_empty() {
                self.round += 1;
                self.trace(relation, &table);
            }
            self.store.finish(relation, table);
        }
        self.heads.clear();
        stratum.released.iter().for_each(|&relation| self.store.release(relation));
        Ok(())
    }

    /// Links have no rounds to trace, and do not tell which of several rules derived a tuple.
    fn may_follow_links(&self, stratum: &Stratum) -> bool {
        stratum.hands_on
            && self.options.trace.is_none()
            && (stratum.triggers[0].before.len() == 1 || !self.options.statistics)
    }

    pub(super) fn open_views(&mut self, stratum: &Stratum) {
        for trigger in stratum.triggers {
            trigger.views.iter().chain(trigger.lagging).for_each(|&view| self.store.open(view));
        }
    }

    #[cfg(not(feature = "parallel"))]
    fn fixpoint_in_parts(&mut self, _: &Stratum) -> Result<bool, Error> {
        Ok(false)
    }

    #[cfg(not(feature = "parallel"))]
    fn may_divide(&self) -> bool {
        false
    }

    /// Hands out the heads' tuples, and all that follow from them.
    pub(super) fn fixpoint(&mut self, stratum: &Stratum) -> Result<(), Error> {
        let Some(variant) = self.sole_variant(stratum) else {
            return self.take_turns(stratum, &mut |_, _| ());
        };
        let relation = stratum.relations[0];
        self.track(0, relation, Turns::Single);
        self.store.relations[relation].size = self.heads[0].table().tuples();
        if self.may_derive(variant) { self.call_until_stable(variant) } else { Ok(()) }
    }

    /// The variant of a linear recursion that has only one, if nothing has to come between batches.
    fn sole_variant<'s>(&self, stratum: &'s Stratum) -> Option<&'s Variant> {
        let [Trigger { before: [variant], views: [], after: [], lagging: [] }] = stratum.triggers
        else {
            return None;
        };
        (self.options.trace.is_none() && !(variant.divides && self.may_divide())).then_some(variant)
    }

    fn track(&mut self, position: usize, relation: usize, usual: Turns) {
        self.heads[position].track(match self.options.trace {
            Some(_) => Turns::Rounds,
            None if self.schedule.relations[relation].lattice => Turns::Fair,
            None => usual,
        });
    }

    /// [`fixpoint`](Self::fixpoint) for any stratum. `log` sees each batch and its head.
    pub(super) fn take_turns(
        &mut self,
        stratum: &Stratum,
        log: &mut dyn FnMut(usize, &Table),
    ) -> Result<(), Error> {
        for (position, (&relation, own)) in
            stratum.relations.iter().zip(stratum.triggers).enumerate()
        {
            let divides =
                self.may_divide() && own.before.iter().chain(own.after).any(|v| v.divides);
            self.track(position, relation, if divides { Turns::Shared } else { Turns::Ranked });
        }
        let (mut batch, mut progressed) = (Table::default(), true);
        while std::mem::take(&mut progressed) {
            for (position, trigger) in stratum.triggers.iter().enumerate() {
                while self.heads[position].drain(&mut batch) {
                    self.round += usize::from(!std::mem::replace(&mut progressed, true));
                    log(position, &batch);
                    self.propagate((position, stratum.relations[position]), trigger, &batch)?;
                    // A trace shows classical rounds. Otherwise a relation goes on until stable.
                    if self.options.trace.is_some() {
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    fn propagate(
        &mut self,
        (position, relation): (usize, usize),
        trigger: &Trigger,
        batch: &Table,
    ) -> Result<(), Error> {
        self.trace(relation, batch);
        self.store.relations[relation].size += batch.tuples();
        self.call_all(trigger.before, batch)?;
        let settled = self.heads[position].settled;
        if let Some(view) = settled {
            self.store.absorb(view, batch);
            self.heads[position].settle();
        }
        let others = trigger.views.iter().filter(|&&view| Some(view) != settled);
        others.for_each(|&view| self.store.absorb(view, batch));
        self.meter.spend_on(batch.tuples() * trigger.views.len());
        self.call_all(trigger.after, batch)?;
        trigger.lagging.iter().for_each(|&view| self.store.absorb(view, batch));
        Ok(())
    }

    fn number_atoms(&mut self) -> Result<(), Error> {
        let Some(grounder) = &mut self.grounder else { return Ok(()) };
        for (relation, predicate) in self.schedule.relations.iter().enumerate() {
            if predicate.guessed {
                grounder.number(
                    relation,
                    self.store.table(relation),
                    self.schedule.layout(relation),
                )?;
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

    /// Answers one call of a query: gives `seed` its one tuple, and derives `result`.
    pub(crate) fn answer(
        mut self,
        (seed, tuple): (usize, Vec<u32>),
        result: usize,
    ) -> Result<Table, Error> {
        self.options.limits.check(0)?;
        let stored = &mut self.store.relations[seed];
        (stored.loaded, stored.size) = (tuple, 1);
        self.schedule.later.iter().try_for_each(|stratum| self.stratum(stratum))?;
        Ok(self.store.take(result))
    }

    pub(super) fn finish(mut self) -> Result<Evaluation, Error> {
        let Self { schema, schedule, .. } = self;
        if schedule.updates {
            self.prepare_updates();
        }
        let output = |(relation, predicate): (usize, &Predicate)| {
            predicate.output.then(|| self.store.share(relation))
        };
        let tables = schedule.relations.iter().enumerate().map(output).collect();
        let dropped = schema.rules.iter().zip(self.undefined).filter(|&(_, count)| count > 0);
        let warnings = dropped.map(|(&rule, count)| Warning::Undefined { rule, count }).collect();
        let report = Report { warnings, statistics: self.statistics, costs: Vec::new() };
        let (store, constants) = (self.store, self.constants);
        let kept = schedule.keeps.then(move || Arc::new(store.keep(constants.into_owned())));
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
        Ok(Evaluation { tables, report, ground, kept })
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
