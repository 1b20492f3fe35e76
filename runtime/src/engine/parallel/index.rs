//! Builds the views of inputs on several threads.
//!
//! A small view is one job. A large one is cut by the first column of its prefix, so that the parts
//! have no row in common and only have to be put end to end.

use super::cuts::ranges;
use crate::engine::{Engine, View};
use crate::storage::Table;

/// With fewer tuples in all, threads cost more than they save. A view with more is cut.
const LEAST_TUPLES: usize = 1 << 16;

/// Keys of one column are entered again when the parts are joined, so they must be far fewer.
const TUPLES_PER_KEY: usize = 2;

impl Engine<'_> {
    /// Builds those of `views` that index large inputs and are missing.
    pub(in crate::engine) fn index_in_parts(&mut self, views: impl Iterator<Item = usize>) {
        let mut views = Vec::from_iter(views.filter(|&view| self.store.inputs(view).is_some()));
        views.sort_unstable();
        views.dedup();
        let size = |&view: &usize| self.store.inputs(view).map_or(0, |tuples| tuples.len());
        let count = self.parts(views.iter().map(size).sum(), LEAST_TUPLES);
        if count == 1 {
            return;
        }
        let mut jobs = Vec::new();
        for view in views {
            let (tuples, columns) = (self.store.inputs(view), self.schedule.views[view].columns);
            let Some(tuples) = tuples else { continue };
            let parts = if self.is_worth_cutting(view, tuples.len()) { count } else { 1 };
            let keys = tuples.clone().map(|tuple| tuple[columns[0]]);
            let job = |range| (view, tuples.clone(), columns, range);
            jobs.extend(ranges(keys, tuples.len(), parts).into_iter().map(job));
        }
        let mut built =
            self.threads.deal(count, &jobs, |(): &mut (), (view, tuples, columns, range)| {
                let own = tuples.clone().filter(|tuple| range.contains(&tuple[columns[0]]));
                (*view, Table::from_some(own, tuples.len(), columns))
            });
        for parts in built.chunk_by_mut(|a, b| a.0 == b.0) {
            let table = self.threads.concatenate(parts.iter_mut().map(|part| part.1.take_rows()));
            self.store.set_index(parts[0].0, table);
        }
    }

    fn is_worth_cutting(&self, view: usize, tuples: usize) -> bool {
        let View { relation, columns, .. } = self.schedule.views[view];
        let domains = self.schedule.relations[relation].domains;
        tuples >= self.least(LEAST_TUPLES)
            && match *columns {
                [key, _] => tuples >= self.values.column(domains[key]).len * TUPLES_PER_KEY,
                _ => columns.len() > 2,
            }
    }
}
