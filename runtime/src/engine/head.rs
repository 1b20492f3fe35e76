//! A relation while its stratum derives it.
//!
//! Joins only write here, and read from views. Each tuple is handed out by [`Head::drain`] exactly
//! once. Until then it waits with the other new tuples of its row, so a row that grows many times
//! before its turn is joined once, with all of them.

use std::collections::VecDeque;

use crate::storage::{Buffer, IdSet, Ids, Table};

/// A row with nothing new.
const CLEAN: u32 = u32::MAX;
/// A row that is new as a whole, and needs no second copy.
const WHOLE: u32 = u32::MAX - 1;

#[derive(Debug, Default)]
pub(super) struct Head {
    known: Table,
    /// Whether new tuples are recorded. They are not without recursion.
    tracking: bool,
    /// For each row: [`CLEAN`], [`WHOLE`], or the index in `pending` of its new ids.
    states: Vec<u32>,
    pending: Vec<IdSet>,
    unused: Vec<u32>,
    /// The rows that are not clean.
    queue: VecDeque<u32>,
    buffer: Buffer,
    loaded: usize,
    replaced: usize,
}

impl Head {
    pub(super) fn new(loaded: Table) -> Self {
        Self { loaded: loaded.tuples(), known: loaded, ..Self::default() }
    }

    /// Makes every tuple so far new, and records those to come.
    pub(super) fn track(&mut self) {
        self.tracking = true;
        self.states = vec![WHOLE; self.known.rows()];
        self.queue = self.known.row_numbers().collect();
    }

    pub(super) fn into_table(self) -> Table {
        self.known
    }

    /// How many tuples rules have added.
    pub(super) fn derived(&self) -> u64 {
        (self.known.tuples() - self.loaded + self.replaced) as u64
    }

    pub(super) fn bytes(&self) -> usize {
        let rows = (self.states.capacity() + self.queue.capacity()) * 4;
        self.known.heap_bytes() + rows + self.pending.capacity() * size_of::<IdSet>()
    }

    /// The number of rows with new tuples.
    pub(super) fn waiting(&self) -> usize {
        self.queue.len()
    }

    #[inline]
    pub(super) fn row(&mut self, prefix: &[u32]) -> u32 {
        self.known.entry(prefix)
    }

    #[inline]
    pub(super) fn insert(&mut self, row: u32, id: u32) {
        if !self.known.set(row).contains(id) {
            self.add(row, id);
        }
    }

    #[inline(never)]
    fn add(&mut self, row: u32, id: u32) {
        self.known.add_at(row, id);
        if let Some(pending) = self.pending_of(row) {
            pending.add_one(id);
        }
    }

    #[inline(never)]
    pub(super) fn union(&mut self, row: u32, ids: Ids<'_>) {
        if let Ids::Sorted(&[id]) = ids {
            return self.insert(row, id);
        }
        let mut buffer = std::mem::take(&mut self.buffer);
        let new = self.known.union_at(row, ids, &mut buffer);
        if !new.is_empty()
            && let Some(pending) = self.pending_of(row)
        {
            pending.add(new);
        }
        self.buffer = buffer;
    }

    /// The one value of a lattice's row, if it has one yet.
    #[inline]
    pub(super) fn current(&self, row: u32) -> Option<u32> {
        self.known.set(row).iter().next()
    }

    /// Gives a lattice's row a better value.
    pub(super) fn replace(&mut self, row: u32, id: u32) {
        self.replaced += self.known.set(row).len();
        self.known.replace_at(row, id);
        if self.tracking {
            self.states.resize(self.known.rows(), CLEAN);
            if std::mem::replace(&mut self.states[row as usize], WHOLE) == CLEAN {
                self.queue.push_back(row);
            }
        }
    }

    /// Queues a row that has grown, and gives the set for its new ids if it needs one.
    #[inline]
    fn pending_of(&mut self, row: u32) -> Option<&mut IdSet> {
        if !self.tracking {
            return None;
        }
        let Some(state) = self.states.get_mut(row as usize) else {
            self.states.push(WHOLE);
            self.queue.push_back(row);
            return None;
        };
        if *state == CLEAN {
            self.queue.push_back(row);
            *state = self.unused.pop().unwrap_or_else(|| {
                self.pending.push(IdSet::default());
                self.pending.len() as u32 - 1
            });
        }
        self.pending.get_mut(*state as usize)
    }

    /// Moves the new tuples of the next `rows` rows to `batch`.
    pub(super) fn drain(&mut self, rows: usize, batch: &mut Table) {
        batch.reset_unindexed(self.known.width());
        for row in self.queue.drain(..rows) {
            let set = match std::mem::replace(&mut self.states[row as usize], CLEAN) {
                WHOLE => self.known.copy_set(row),
                index => {
                    self.unused.push(index);
                    std::mem::take(&mut self.pending[index as usize])
                }
            };
            batch.append(self.known.prefix(row), set);
        }
    }
}
