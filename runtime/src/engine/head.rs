//! A relation while its stratum derives it.
//!
//! Joins only write here, and read from views. Each tuple is handed out by [`Head::drain`] exactly
//! once. Until then it waits with the other new tuples of its row, so a row that grows many times
//! before its turn is joined once, with all of them.

use super::worklist::Worklist;
use crate::storage::{Buffer, IdSet, Ids, Table};

/// A row with nothing new.
const CLEAN: u32 = u32::MAX;
/// A row that is new as a whole, and needs no second copy.
const WHOLE: u32 = u32::MAX - 1;

/// So few ids are cheaper to insert than to treat as a set.
const ONE_BY_ONE: usize = 3;

#[derive(Debug, Default)]
pub(super) struct Head {
    known: Table,
    news: News,
    buffer: Buffer,
    loaded: usize,
    replaced: usize,
}

/// The tuples that have not been handed out.
#[derive(Debug, Default)]
struct News {
    /// Whether any are recorded. None are without recursion.
    tracking: bool,
    /// For each row: [`CLEAN`], [`WHOLE`], or the index in `sets` of its new ids.
    states: Vec<u32>,
    sets: Vec<IdSet>,
    unused: Vec<u32>,
    /// The rows that are not clean.
    worklist: Worklist,
}

impl Head {
    pub(super) fn new(loaded: Table) -> Self {
        Self { loaded: loaded.tuples(), known: loaded, ..Self::default() }
    }

    /// Makes every tuple so far new, and records those to come. If `fair`, rows just take turns.
    pub(super) fn track(&mut self, fair: bool) {
        let rows = self.known.rows();
        (self.news.tracking, self.news.states) = (true, vec![WHOLE; rows]);
        self.news.worklist = Worklist::new(rows, fair);
    }

    /// Goes on with a relation whose tuples have all been handed out.
    pub(super) fn resume(known: Table) -> Self {
        let mut head = Self::new(known);
        let rows = head.known.rows();
        (head.news.tracking, head.news.states) = (true, vec![CLEAN; rows]);
        head.news.worklist = Worklist::idle(rows);
        head
    }

    pub(super) fn into_table(self) -> Table {
        self.known
    }

    /// How many tuples rules have added.
    pub(super) fn derived(&self) -> u64 {
        (self.known.tuples() - self.loaded + self.replaced) as u64
    }

    pub(super) fn bytes(&self) -> usize {
        let News { states, sets, worklist, .. } = &self.news;
        let news = states.capacity() * 4 + sets.capacity() * size_of::<IdSet>();
        self.known.heap_bytes() + news + worklist.bytes()
    }

    /// Notes which row of the batch is being joined.
    #[inline]
    pub(super) fn enter(&mut self, position: u32) {
        self.news.worklist.enter(position);
    }

    #[inline]
    pub(super) fn row(&mut self, prefix: &[u32]) -> u32 {
        let row = self.known.entry(prefix);
        self.news.worklist.reach(row);
        row
    }

    #[inline]
    pub(super) fn insert(&mut self, row: u32, id: u32) {
        if self.known.insert_at(row, id) {
            self.note(row, id);
        }
    }

    #[inline(never)]
    fn note(&mut self, row: u32, id: u32) {
        if let Some(news) = self.news.of(row) {
            news.add_one(id);
        }
    }

    #[inline(never)]
    pub(super) fn union(&mut self, row: u32, ids: Ids<'_>) {
        match ids {
            // Such a row is new, and so needs no second copy.
            _ if self.known.fill_if_empty(row, ids) => _ = self.news.of(row),
            Ids::Sorted(few) if few.len() <= ONE_BY_ONE => {
                for &id in few {
                    if self.known.insert_at(row, id)
                        && let Some(news) = self.news.of(row)
                    {
                        news.add_one(id);
                    }
                }
            }
            _ => self.union_many(row, ids),
        }
    }

    #[inline(never)]
    fn union_many(&mut self, row: u32, ids: Ids<'_>) {
        let new = self.known.union_at(row, ids, &mut self.buffer);
        if !new.is_empty()
            && let Some(news) = self.news.of(row)
        {
            news.add(new);
        }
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
        match self.news.states.get_mut(row as usize) {
            Some(state @ &mut CLEAN) => {
                *state = WHOLE;
                self.news.worklist.requeue(row);
            }
            _ => _ = self.news.of(row),
        }
    }

    /// Moves the new tuples of the next rows, or of `all`, to `batch`, and tells whether any were.
    #[inline]
    pub(super) fn drain(&mut self, all: bool, batch: &mut Table) -> bool {
        let News { states, sets, unused, worklist, .. } = &mut self.news;
        batch.reset_unindexed(self.known.width());
        for &row in if all { worklist.take_all() } else { worklist.take() } {
            let set = match std::mem::replace(&mut states[row as usize], CLEAN) {
                WHOLE => self.known.copy_set(row),
                index => {
                    unused.push(index);
                    std::mem::take(&mut sets[index as usize])
                }
            };
            batch.append(&self.known, row, set);
        }
        batch.rows() > 0
    }
}

#[cfg(feature = "parallel")]
impl Head {
    pub(super) fn table(&self) -> &Table {
        &self.known
    }

    pub(super) fn is_tracking(&self) -> bool {
        self.news.tracking
    }

    /// An empty head for the same relation.
    pub(super) fn emptied(&self) -> Self {
        Self::new(Table::new(self.known.width()))
    }

    /// Forgets the tuples, but not how many were loaded.
    pub(super) fn clear(&mut self) {
        self.known = Table::new(self.known.width());
    }

    /// Adds what another thread has derived.
    pub(super) fn adopt(&mut self, mut found: Table) {
        if self.known.rows() == 0 && !self.news.tracking {
            self.known = found;
            return;
        }
        self.enter(u32::MAX);
        for row in found.row_numbers() {
            let target = self.row(found.prefix(row));
            if self.known.set(target).is_empty() {
                self.known.fill(target, found.take_set(row));
                self.news.of(target);
            } else {
                self.union_many(target, found.set(row));
            }
        }
    }
}

impl News {
    /// Queues a row that has grown, and gives the set for its new ids if it needs one.
    #[inline(always)]
    fn of(&mut self, row: u32) -> Option<&mut IdSet> {
        let Some(state) = self.states.get_mut(row as usize) else {
            if self.tracking {
                self.states.push(WHOLE);
                self.worklist.add_row();
            }
            return None;
        };
        if *state == CLEAN {
            self.worklist.requeue(row);
            *state = self.unused.pop().unwrap_or_else(|| {
                self.sets.push(IdSet::default());
                self.sets.len() as u32 - 1
            });
        }
        self.sets.get_mut(*state as usize)
    }
}
