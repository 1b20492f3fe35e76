//! Runs a stratum on several threads, for programs with `#![parallel]`.
//!
//! Each thread has an engine and heads of its own, and shares the views and the domains, which it
//! only reads. The heads are then merged in a fixed order, so a number of threads always gives the
//! same result in the same order. Work is divided in one of three ways:
//!
//! - A recursion that hands on whole sets is divided by the [`levels`] of its graph.
//! - Another that carries its set column is independent for each value of it. Each thread takes a
//!   range of the values to its fixpoint, with no synchronisation at all.
//! - Otherwise one large join is divided by the items of its outermost loop.

mod levels;
mod threads;

use std::borrow::Cow;

use rayon::prelude::*;
pub(super) use threads::Threads;
pub(crate) use threads::under_lock;

use super::head::Head;
use super::{Domains, Engine, Flow, Join, Part, Shared, Stratum, Values, Variant};
use crate::Error;
use crate::storage::{Ids, Table};
use crate::text::Column;

/// With fewer tuples to start from, threads cost more than they save.
const LEAST_FOR_A_JOIN: usize = 1 << 12;
const LEAST_FOR_A_RECURSION: usize = 1 << 12;

/// The domains, as one thread sees them.
struct Borrowed<'a>(&'a dyn Shared);

impl Domains for Borrowed<'_> {
    fn bytes(&self) -> usize {
        self.0.bytes()
    }

    fn column(&self, domain: usize) -> Column<'_> {
        self.0.column(domain)
    }
}

impl Values for Borrowed<'_> {
    fn call(&mut self, function: usize, join: &mut Join<'_, '_>) -> Flow {
        self.0.call(function, join)
    }

    fn freeze(&mut self) {}
}

impl Engine<'_> {
    pub(super) fn may_divide(&self) -> bool {
        self.values.shared().is_some() && self.options.trace.is_none() && self.options.threads != 1
    }

    /// The number of parts for work that starts from `tuples` tuples.
    fn parts(&mut self, tuples: usize, least: usize) -> usize {
        if self.may_divide() && tuples >= least {
            self.threads.count(self.options.threads)
        } else {
            1
        }
    }

    /// Runs a variant in parts, and tells whether it was large enough for that.
    pub(super) fn call_in_parts(
        &mut self,
        variant: &Variant,
        delta: &Table,
    ) -> Result<bool, Error> {
        let lead = variant.needs.first().map_or(0, |&relation| self.store.relations[relation].size);
        let count =
            self.parts(if delta.rows() > 0 { delta.tuples() } else { lead }, LEAST_FOR_A_JOIN);
        if count == 1 {
            return Ok(false);
        }
        let empty = || self.heads.iter().map(Head::emptied).collect();
        let jobs = std::iter::repeat_with(empty).take(count).collect();
        let views = variant.reads.iter().copied();
        let found =
            self.in_parts(views, jobs, Some(variant), &|engine| engine.call(variant, delta))?;
        let head = &mut self.heads[variant.head];
        let before = head.derived();
        let settled = head.settled.map(|view| self.store.slots[view].table());
        let are_apart = variant.grouped && head.table().rows() == 0;
        for mut heads in found {
            let table = heads[variant.head].take_table();
            if are_apart { head.concatenate(table) } else { head.adopt(table, settled) }
        }
        if let Some(statistics) = self.statistics.get_mut(variant.rule) {
            statistics.record(std::time::Duration::ZERO, head.derived() - before);
        }
        self.check_tuples(variant.rule).map(|()| true)
    }

    /// Takes a stratum that carries its set column to its fixpoint, if it is large enough.
    pub(super) fn fixpoint_in_parts(&mut self, stratum: &Stratum) -> Result<bool, Error> {
        let count = self.parts(
            self.heads.iter().map(|head| head.table().tuples()).sum(),
            LEAST_FOR_A_RECURSION,
        );
        if count == 1 {
            return Ok(false);
        }
        // A union costs as much as its bitmap is long, so the ranges are equally wide.
        let tables = || self.heads.iter().map(Head::table);
        let ids =
            tables().flat_map(|table| table.row_numbers().flat_map(|row| table.set(row).iter()));
        let (low, high) = ids.fold((u32::MAX, 0), |(low, high), id| (low.min(id), high.max(id)));
        let width = ((high - low) as usize / count + 1) as u32;
        let of_range = |from: u32| {
            tables()
                .map(|table| Head::new(within(table, from, from.saturating_add(width - 1))))
                .collect()
        };
        let jobs = (low..=high).step_by(width as usize).map(of_range).collect();
        let variants =
            || stratum.triggers.iter().flat_map(|own| own.before.iter().chain(own.after));
        let found = self.in_parts(
            variants().flat_map(|variant| variant.reads).copied(),
            jobs,
            None,
            &|engine| {
                engine.open_views(stratum);
                engine.fixpoint(stratum)
            },
        )?;
        // The parts hold all that the heads started with.
        self.heads.iter_mut().for_each(|head| _ = head.take_table());
        for heads in found {
            self.heads
                .iter_mut()
                .zip(heads)
                .for_each(|(all, mut part)| all.adopt(part.take_table(), None));
        }
        stratum.relations.iter().for_each(|&relation| self.store.drop_views(relation, false));
        variants().take(1).try_for_each(|variant| self.check_tuples(variant.rule)).map(|()| true)
    }

    /// Does `work` with each list of heads at once, and gives them back. If that is to run a part
    /// of the `divided` variant, what it has derived before is left out.
    fn in_parts(
        &mut self,
        views: impl Iterator<Item = usize> + Clone,
        jobs: Vec<Vec<Head>>,
        divided: Option<&Variant>,
        work: &(dyn Fn(&mut Engine<'_>) -> Result<(), Error> + Sync),
    ) -> Result<Vec<Vec<Head>>, Error> {
        let count = jobs.len();
        let jobs: Vec<_> =
            jobs.into_iter().map(|heads| (self.store.fork(views.clone()), heads)).collect();
        let elsewhere = self.heads.iter().map(Head::bytes).sum();
        let derived = self.derived();
        let Self { schema, schedule, options, .. } = *self;
        let old = divided.map(|variant| &self.heads[variant.head]).map(|head| match head.settled {
            Some(view) => self.store.slots[view].table(),
            None => head.table(),
        });
        let (values, constants) =
            (self.values.shared().expect("checked by `parts`"), &self.constants[..]);
        let run = |(index, (store, heads))| {
            let mut values = Borrowed(values);
            let mut engine = Engine::new(
                (schema, schedule),
                &mut values,
                (store, Cow::Borrowed(constants)),
                options,
            );
            engine.heads = heads;
            (engine.meter.derived, engine.meter.elsewhere, engine.meter.parts) =
                (derived, elsewhere, count);
            if divided.is_some() {
                (engine.part, engine.old) =
                    (Part { index, count }, old.filter(|old| old.rows() > 0));
            }
            work(&mut engine)?;
            Ok((engine.heads, engine.undefined, engine.statistics))
        };
        let outcomes: Vec<Result<_, Error>> =
            self.threads.install(|| jobs.into_par_iter().enumerate().map(run).collect());
        let mut found = Vec::new();
        for outcome in outcomes {
            let (heads, undefined, statistics) = outcome?;
            self.undefined.resize(self.undefined.len().max(undefined.len()), 0);
            self.undefined.iter_mut().zip(undefined).for_each(|(all, own)| *all += own);
            // A divided join's tuples are counted when they are merged, as its parts overlap.
            for (all, own) in self.statistics.iter_mut().zip(statistics) {
                all.record(own.time(), if divided.is_none() { own.tuples() } else { 0 });
            }
            found.push(heads);
        }
        Ok(found)
    }
}

/// The tuples whose set column is from `low` to `high`.
fn within(table: &Table, low: u32, high: u32) -> Table {
    let (mut part, mut ids, mut buffer) =
        (Table::new(table.width()), Vec::new(), Default::default());
    for row in table.row_numbers() {
        ids.clear();
        ids.extend(table.set(row).iter().filter(|id| (low..=high).contains(id)));
        ids.sort_unstable();
        if !ids.is_empty() {
            part.union(table.prefix(row), Ids::Sorted(&ids), &mut buffer);
        }
    }
    part
}
