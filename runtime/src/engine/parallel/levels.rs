//! Unites the sets of a recursion's [components](crate::engine::flows) on several threads.
//!
//! A component's level is one more than the highest among those that it contains. The components
//! of one level only read sets that are final, so threads can unite them at once.

use std::convert::Infallible;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::components::for_each_component;
use crate::engine::flows::{Sources, united};
use crate::engine::{Engine, Flow, Variant};
use crate::lists::Lists;
use crate::storage::{Accumulator, IdSet};

/// With fewer links, finding the levels costs more than threads save.
const LEAST_LINKS: usize = 1 << 14;

/// A level that reads fewer ids is not worth waking a thread for.
const LEAST_IDS: usize = 1 << 20;

/// The limits are checked after this many components.
const MOST_AT_ONCE: usize = 1024;

impl Engine<'_> {
    /// Gives every row its final set, if the graph is large enough, and tells whether it was.
    pub(in crate::engine) fn unite_in_levels(
        &mut self,
        variant: &Variant,
        contained: &Lists<u32>,
    ) -> Flow<bool> {
        let threads = self.parts(contained.items().len(), LEAST_LINKS);
        if threads == 1 {
            return Ok(false);
        }
        let (mut members, mut sources) = (Lists::default(), Lists::default());
        let (mut finder, mut row_levels) =
            (Sources::new(contained.len()), vec![0; contained.len()]);
        let Ok(()) = for_each_component::<_, Infallible>(
            contained,
            |row| row as usize,
            |own| {
                let read = finder.of(own, contained);
                let level = read.iter().map(|&row| row_levels[row as usize] + 1).max().unwrap_or(0);
                row_levels[own[0] as usize] = level;
                members.push(own.iter().copied());
                sources.push(read.iter().copied());
                Ok(())
            },
        );
        let level_of = |component: usize| (row_levels[members[component][0] as usize], component);
        let depth = row_levels.iter().max().map_or(0, |deepest| deepest + 1);
        let levels = Lists::group(depth, (0..members.len()).map(level_of));
        let mut accumulators = Vec::from_iter((0..threads).map(|_| Accumulator::default()));
        for components in levels.iter().flat_map(|level| level.chunks(MOST_AT_ONCE)) {
            let (sets, next) = (&self.heads[0].table().sets, AtomicUsize::new(0));
            let unite = |accumulator: &mut Accumulator| -> Vec<(usize, IdSet)> {
                let taken =
                    std::iter::from_fn(|| components.get(next.fetch_add(1, Ordering::Relaxed)));
                let unite = |&own: &usize| {
                    Some((own, united(sets, (&members[own], &sources[own]), accumulator)?))
                };
                taken.filter_map(unite).collect()
            };
            let read = components.iter().flat_map(|&component| &sources[component]);
            let found = if read.map(|&row| sets.get(row).len()).sum::<usize>() >= LEAST_IDS {
                self.threads.map(accumulators.iter_mut(), unite)
            } else {
                vec![unite(&mut accumulators[0])]
            };
            for (component, set) in found.into_iter().flatten() {
                self.assign(variant, &members[component], set)?;
            }
        }
        Ok(true)
    }
}
