//! Adds many tuples to a table at once, in any order.

use super::{ABSENT, Accumulator, Buffer, Table};
use crate::lists::Lists;

/// Fewer ids than this, or than one for every so many rows, are not grouped but added one by one.
const BULK_LOAD: usize = 64;
const ROWS_PER_GROUPED: usize = 16;

/// What [`Lists`] can hold.
const MOST_GROUPED: usize = u32::MAX as usize;

/// No more rows than this are reserved ahead, as a load may have far fewer than it has tuples.
const MOST_RESERVED: usize = 1 << 15;

impl Table {
    /// The given `columns` of `tuples`, which are `arity` ids each. The last is the set column.
    pub(crate) fn from_tuples(tuples: &[u32], arity: usize, columns: &[usize]) -> Self {
        Self::from_some(tuples.chunks_exact(arity), tuples.len() / arity, columns)
    }

    /// [`from_tuples`](Self::from_tuples) for up to `most` tuples.
    pub(crate) fn from_some<'a>(
        tuples: impl Iterator<Item = &'a [u32]>,
        most: usize,
        columns: &[usize],
    ) -> Self {
        let mut table = Self::new(columns.len() - 1);
        if most > 0 {
            // Memory that is reserved and never touched costs nothing.
            table.expect(most, if table.width() == 0 { 1 } else { most.min(MOST_RESERVED) });
            table.extend(tuples, columns, false);
        }
        table
    }

    /// Adds the given `columns` of `tuples`. It takes less time if they `are_new`.
    pub(crate) fn extend<'a>(
        &mut self,
        tuples: impl Iterator<Item = &'a [u32]>,
        columns: &[usize],
        are_new: bool,
    ) {
        let (&last, key_columns) = columns.split_last().expect("a table has a set column");
        // Ids go straight into a set while it is inline. The rest wait to be grouped by row.
        let mut later = Vec::new();
        match *key_columns {
            [] => tuples.for_each(|tuple| self.load(&[], tuple[last], &mut later)),
            [a] => tuples.for_each(|tuple| self.load(&[tuple[a]], tuple[last], &mut later)),
            [a, b] => {
                tuples.for_each(|tuple| self.load(&[tuple[a], tuple[b]], tuple[last], &mut later));
            }
            _ => {
                let mut key = Vec::new();
                for tuple in tuples {
                    key.clear();
                    key.extend(key_columns.iter().map(|&column| tuple[column]));
                    self.load(&key, tuple[last], &mut later);
                }
            }
        }
        if later.len() < BULK_LOAD.max(self.rows() / ROWS_PER_GROUPED) {
            later.into_iter().for_each(|(row, id)| _ = self.sets.insert(row, id));
        } else {
            later.chunks(MOST_GROUPED).for_each(|pairs| self.add_grouped(pairs, are_new));
        }
    }

    #[inline(always)]
    fn load(&mut self, prefix: &[u32], id: u32, later: &mut Vec<(u32, u32)>) {
        let row = match self.find(prefix) {
            ABSENT => self.push_inline(prefix),
            row => row,
        };
        if self.sets.insert_inline(row, id).is_none() {
            later.push((row, id));
        }
    }

    fn add_grouped(&mut self, pairs: &[(u32, u32)], are_new: bool) {
        let by_row = Lists::group(self.rows(), pairs.iter().map(|&(row, id)| (row as usize, id)));
        let (mut union, mut buffer) = (Accumulator::default(), Buffer::default());
        for (row, own) in (0..).zip(by_row.iter()) {
            if !own.is_empty() {
                union.clear();
                union.extend(own);
                self.add_at(row, union.finish(), are_new, &mut buffer);
            }
        }
    }
}
