//! Decides which rows' new tuples are joined next.
//!
//! Any order gives the same result, but not at the same cost: a row that is joined before the
//! rows that feed it has to be joined again. So the first turn of each row is used to learn which
//! rows it writes to. Once enough rows have come round again to pay for it, the rows are ranked
//! by that graph: components in topological order, and each in reverse postorder. From then on
//! they are swept in rank order, and a cyclic component back and forth until it is stable. On an
//! acyclic graph each row then has just one more turn, with all its tuples. A later turn that
//! wakes a row against that order adds a link, and the rows are ranked again when that has paid.

mod marks;
mod ranking;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use ranking::Ranking;

/// Rows in a batch. Rows further back go on collecting tuples meanwhile.
const BATCH: usize = 64;

/// Fewer rows are never ranked.
const FEWEST_RANKED: usize = 64;

/// A turn of an unranked row is taken as a sign of enough more to pay for ranking this many rows
/// or links. A turn of a ranked one pays for about what it costs itself.
const CREDIT_UNRANKED: usize = 16;
const CREDIT_RANKED: usize = 2;

/// Links beyond this many a row, and beyond [`FREE_LINKS`], are not kept.
const LINKS_PER_ROW: usize = 8;
const FREE_LINKS: usize = 1 << 18;

#[derive(Debug, Default)]
pub(super) struct Worklist {
    /// Whether rows simply take turns, as a trace and a lattice need.
    fair: bool,
    /// The number of rows, and of those that have had a turn. They have their first in order.
    rows: u32,
    started: u32,
    /// Waiting rows that have had a turn but have no rank.
    unranked: VecDeque<u32>,
    /// What repeated turns have paid towards the next ranking.
    credit: usize,
    /// How many links the ranking knows.
    ranked_links: usize,
    ranking: Option<Box<Ranking>>,
    links: Vec<(u32, u32)>,
    /// The rows of the current batch.
    batch: Vec<u32>,
    /// Whether every link is being noted, and the position in the batch of the row that is running.
    learning: bool,
    running: u32,
}

impl Worklist {
    /// A list on which all of `rows` wait.
    pub(super) fn new(rows: usize, fair: bool) -> Self {
        Self { fair, rows: rows as u32, ..Self::default() }
    }

    /// A list on which none of `rows` waits.
    pub(super) fn idle(rows: usize) -> Self {
        Self { started: rows as u32, ..Self::new(rows, false) }
    }

    pub(super) fn bytes(&self) -> usize {
        let ranked = self.ranking.as_ref().map_or(0, |ranking| ranking.bytes());
        self.unranked.capacity() * 4 + self.links.capacity() * 8 + ranked
    }

    /// Adds the next row, which waits for its first turn.
    #[inline]
    pub(super) fn add_row(&mut self) {
        if !self.learning {
            self.link(self.rows);
        }
        self.rows += 1;
    }

    /// Adds a row that has had a turn and is not waiting.
    #[inline]
    pub(super) fn requeue(&mut self, row: u32) {
        let in_order = self.ranking.as_mut().and_then(|ranking| ranking.mark(row));
        if in_order.is_none() {
            self.unranked.push_back(row);
        }
        if in_order != Some(true) && !self.learning {
            self.link(row);
        }
    }

    /// Notes which row of the batch is being joined.
    #[inline]
    pub(super) fn enter(&mut self, position: u32) {
        self.running = position;
    }

    /// Notes that the row that is being joined writes to `row`.
    #[inline]
    pub(super) fn reach(&mut self, row: u32) {
        if self.learning {
            self.link(row);
        }
    }

    #[inline]
    fn link(&mut self, to: u32) {
        if !self.fair && self.rows as usize >= FEWEST_RANKED {
            self.add_link(to);
        }
    }

    #[inline(never)]
    fn add_link(&mut self, to: u32) {
        let Some(&from) = self.batch.get(self.running as usize) else { return };
        let link = (from, to);
        let room = FREE_LINKS + LINKS_PER_ROW * self.rows as usize;
        if link.0 != to && self.links.len() < room && self.links.last() != Some(&link) {
            self.links.push(link);
        }
    }

    /// Every row that waits. A list that is asked this must never be asked for a batch.
    pub(super) fn take_all(&mut self) -> &[u32] {
        self.fair = true;
        self.batch.clear();
        self.batch.extend(self.unranked.drain(..).chain(self.started..self.rows));
        self.started = self.rows;
        &self.batch
    }

    /// The next batch, which is empty when no row waits.
    #[inline]
    pub(super) fn take(&mut self) -> &[u32] {
        self.batch.clear();
        self.batch.reserve(BATCH);
        let starts = self.started < self.rows && !(self.fair && self.owes_repeats());
        self.learning = starts && !self.fair && self.rows as usize >= FEWEST_RANKED;
        if starts {
            let end = self.rows.min(self.started + BATCH as u32);
            self.batch.extend(std::mem::replace(&mut self.started, end)..end);
            return &self.batch;
        }
        if self.ranking_pays() {
            self.rank();
        }
        if !self.unranked.is_empty() {
            let count = self.unranked.len().min(BATCH);
            self.batch.extend((0..count).map(|_| self.unranked.pop_front().unwrap_or_default()));
            self.credit += count * CREDIT_UNRANKED;
        } else if let Some(ranking) = &mut self.ranking {
            ranking.sweep(&mut self.batch, BATCH);
            self.credit += self.batch.len() * CREDIT_RANKED;
        }
        &self.batch
    }

    /// Keeps a fair list from running ahead on new rows with values that are already superseded.
    fn owes_repeats(&self) -> bool {
        self.unranked.len() >= (self.rows - self.started) as usize
    }

    fn ranking_pays(&self) -> bool {
        let credit = self.credit + self.unranked.len() * CREDIT_UNRANKED;
        self.links.len() > self.ranked_links
            && self.rows as usize >= FEWEST_RANKED
            && credit >= self.rows as usize + self.links.len()
    }

    #[cold]
    fn rank(&mut self) {
        let mut ranking = Box::new(Ranking::of(self.rows as usize, &self.links));
        let marked = self.ranking.iter().flat_map(|old| old.marked());
        self.unranked.drain(..).chain(marked).for_each(|row| _ = ranking.mark(row));
        (self.ranking, self.credit, self.ranked_links) = (Some(ranking), 0, self.links.len());
    }
}
