//! Continues a finished run with more inputs.
//!
//! Strata are visited in order, each with the differences of those before it. One that reads
//! nothing that changed is skipped. One that only joins relations that only grew is resumed: the
//! new tuples are joined with its old ones, and the results set off its recursion. Any other is
//! computed again, and compared with what it was.

use std::sync::Arc;

use super::head::Head;
use super::store::Store;
use super::{Engine, Evaluation, Inputs, Kept, Schema, Stratum, Values};
use crate::storage::{Buffer, Table};
use crate::{Error, Options};

/// How a relation changed, in the layout of its primary view.
#[derive(Debug, Default)]
pub struct Difference {
    pub(crate) added: Table,
    pub(crate) removed: Table,
}

impl Difference {
    fn is_empty(&self) -> bool {
        self.added.rows() + self.removed.rows() == 0
    }
}

/// Gives the new state, and each relation's difference.
pub(crate) fn update(
    schema: &'static Schema,
    kept: Kept,
    values: &mut dyn Values,
    inputs: Inputs<'_>,
    options: &Options,
) -> Result<(Evaluation, Vec<Difference>), Error> {
    let schedule = kept.schedule;
    let (store, constants) = Store::resume(kept);
    let mut engine = Engine::new((schema, schedule), values, (store, constants.into()), options);
    options.limits.check(0)?;
    let more = inputs.finish().1.into_iter().enumerate();
    let mut differences: Vec<_> =
        more.map(|(relation, more)| engine.load(relation, &more.loaded)).collect();
    for stratum in schedule.strata {
        let joined = || stratum.updates.iter().map(|&(relation, _)| &differences[relation]);
        if stratum.strict.iter().any(|&relation| !differences[relation].is_empty())
            || joined().any(|difference| difference.removed.rows() > 0)
        {
            engine.recompute(stratum, &mut differences)?;
        } else if joined().any(|difference| !difference.is_empty()) {
            engine.resume(stratum, &mut differences)?;
        }
    }
    Ok((engine.finish()?, differences))
}

impl Engine<'_> {
    /// Builds every view that an update may read, so that the first costs no more than the rest.
    pub(super) fn prepare_updates(&mut self) {
        for stratum in self.schedule.strata {
            for &(relation, variants) in stratum.updates {
                let reads = variants.iter().flat_map(|variant| variant.reads);
                reads.chain([&relation]).for_each(|&view| _ = self.store.require(view));
            }
        }
    }

    /// Adds inputs to a relation that no rule derives.
    fn load(&mut self, relation: usize, tuples: &[u32]) -> Difference {
        if tuples.is_empty() {
            return Difference::default();
        }
        let layout = self.schedule.layout(relation);
        let added =
            without(&Table::from_tuples(tuples, layout.len(), layout), self.store.table(relation));
        let stored = &mut self.store.relations[relation];
        added.for_each_tuple(layout, |tuple| stored.loaded.extend(tuple));
        stored.size += added.tuples();
        self.spread(relation, &added, &|_| false);
        Difference { added, removed: Table::default() }
    }

    /// Gives new tuples to the views of their relation, but for those that have them.
    fn spread(&mut self, relation: usize, added: &Table, has_them: &dyn Fn(usize) -> bool) {
        for (index, view) in self.schedule.views.iter().enumerate() {
            if view.relation == relation && self.store.is_built(index) && !has_them(index) {
                self.store.absorb(index, added);
            }
        }
    }

    fn recompute(
        &mut self,
        stratum: &Stratum,
        differences: &mut [Difference],
    ) -> Result<(), Error> {
        let mut old = Vec::new();
        for &relation in stratum.relations {
            old.push(self.store.share(relation));
            self.store.drop_views(relation, false);
        }
        self.stratum(stratum)?;
        for (&relation, old) in stratum.relations.iter().zip(old) {
            let new = self.store.table(relation);
            differences[relation] =
                Difference { added: without(new, &old), removed: without(&old, new) };
        }
        Ok(())
    }

    fn resume(&mut self, stratum: &Stratum, differences: &mut [Difference]) -> Result<(), Error> {
        let empty = |&relation: &usize| Table::new(self.schedule.layout(relation).len() - 1);
        let mut added: Vec<Table> = stratum.relations.iter().map(empty).collect();
        // The first joins may read the stratum's own relations, so they write to empty heads.
        self.heads = added.iter().cloned().map(Head::new).collect();
        self.heads.resize_with(added.len().max(1), Head::default);
        for &(relation, variants) in stratum.updates {
            if !differences[relation].is_empty() {
                self.call_all(variants, &differences[relation].added)?;
            }
        }
        let is_kept_up = |view: usize| {
            stratum
                .triggers
                .iter()
                .any(|trigger| trigger.views.contains(&view) || trigger.lagging.contains(&view))
        };
        for (head, &relation) in self.heads.iter_mut().zip(stratum.relations) {
            let known = match self.store.relations[relation].head.take() {
                Some(copy) => Arc::unwrap_or_clone(copy),
                None => self.store.take(relation),
            };
            let found = std::mem::replace(head, Head::resume(known)).into_table();
            for row in found.row_numbers() {
                let target = head.row(found.prefix(row));
                head.union(target, found.set(row));
            }
        }
        if stratum.triggers.is_empty() {
            self.heads.iter_mut().zip(&mut added).for_each(|(head, all)| _ = head.drain(true, all));
        } else {
            let mut buffer = Buffer::default();
            self.fixpoint(stratum, &mut |head, batch| {
                batch.row_numbers().for_each(|row| {
                    added[head].union(batch.prefix(row), batch.set(row), &mut buffer)
                });
            })?;
        }
        for ((head, &relation), added) in
            std::mem::take(&mut self.heads).into_iter().zip(stratum.relations).zip(added)
        {
            self.meter.derived += head.derived();
            self.store.finish(relation, head.into_table());
            self.spread(relation, &added, &|view| view == relation || is_kept_up(view));
            differences[relation].added = added;
        }
        Ok(())
    }
}

/// The tuples of `table` that `other` lacks.
fn without(table: &Table, other: &Table) -> Table {
    let (mut rest, mut buffers) =
        (Table::new(table.width()), [Buffer::default(), Buffer::default()]);
    let [first, second] = &mut buffers;
    for row in table.row_numbers() {
        let prefix = table.prefix(row);
        if let Some(ids) = first.difference(table.set(row), other.get(prefix)).occupied() {
            rest.union(prefix, ids, second);
        }
    }
    rest
}
