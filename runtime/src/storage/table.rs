//! A relation as a map from a prefix of columns to the set of ids in the last column.

use super::{ABSENT, Buffer, Directory, IdSet, Ids};

/// Below this many tuples, a load inserts them one by one and allocates nothing temporary.
const BULK_LOAD: usize = 64;

/// Rows are numbered in the order in which their prefixes arrive.
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// The number of columns in a prefix.
    width: usize,
    prefixes: Vec<u32>,
    sets: Vec<IdSet>,
    directory: Directory,
    tuples: usize,
    set_bytes: usize,
}

impl Table {
    /// An empty table whose prefixes have `width` columns.
    pub fn new(width: usize) -> Self {
        Self { width, ..Self::default() }
    }

    /// The given `columns` of `tuples`, which are `arity` ids each. The last is the set column.
    pub(crate) fn from_tuples(tuples: &[u32], arity: usize, columns: &[usize]) -> Self {
        let (&last, key_columns) = columns.split_last().expect("a table has a set column");
        let mut table = Self::new(key_columns.len());
        let count = tuples.len() / arity;
        let mut key = Vec::new();
        let mut row_of = |table: &mut Self, tuple: &[u32]| match *key_columns {
            [] => table.entry(&[]),
            [a] => table.entry(&[tuple[a]]),
            [a, b] => table.entry(&[tuple[a], tuple[b]]),
            _ => {
                key.clear();
                key.extend(key_columns.iter().map(|&column| tuple[column]));
                table.entry(&key)
            }
        };
        table.directory.expect(count);
        if count < BULK_LOAD {
            table.sets.reserve(count);
            table.prefixes.reserve(count * table.width);
            for tuple in tuples.chunks_exact(arity) {
                let row = row_of(&mut table, tuple);
                table.insert_at(row, tuple[last]);
            }
            return table;
        }
        // A counting sort by row gives each set all its ids at once.
        let rows: Vec<u32> = tuples.chunks_exact(arity).map(|t| row_of(&mut table, t)).collect();
        let mut cursors = vec![0usize; table.rows()];
        rows.iter().for_each(|&row| cursors[row as usize] += 1);
        let mut start = 0;
        for cursor in &mut cursors {
            start += std::mem::replace(cursor, start);
        }
        let mut ids = vec![0; count];
        for (tuple, &row) in tuples.chunks_exact(arity).zip(&rows) {
            ids[cursors[row as usize]] = tuple[last];
            cursors[row as usize] += 1;
        }
        let mut start = 0;
        for (set, end) in table.sets.iter_mut().zip(cursors) {
            *set = match &mut ids[start..end] {
                [id] => IdSet::single(*id),
                ids => IdSet::from_unsorted(ids),
            };
            table.tuples += set.ids().len();
            table.set_bytes += set.heap_bytes();
            start = end;
        }
        table
    }

    /// The number of columns in a prefix.
    pub(crate) fn width(&self) -> usize {
        self.width
    }

    /// The number of tuples.
    #[inline]
    pub fn tuples(&self) -> usize {
        self.tuples
    }

    /// The number of distinct prefixes.
    #[inline]
    pub fn rows(&self) -> usize {
        self.sets.len()
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        let rows = self.prefixes.capacity() * 4 + self.sets.capacity() * size_of::<IdSet>();
        rows + self.set_bytes + self.directory.heap_bytes()
    }

    /// The number of the row with this prefix, or [`ABSENT`].
    #[inline]
    pub fn find(&self, prefix: &[u32]) -> u32 {
        debug_assert_eq!(prefix.len(), self.width);
        match *prefix {
            [] if self.sets.is_empty() => ABSENT,
            [] => 0,
            [id] => self.directory.direct(id as usize).unwrap_or_else(|| self.find_one(id)),
            [a, b] => self.find_two(a, b),
            _ => self.find_many(prefix),
        }
    }

    #[inline(never)]
    fn find_one(&self, id: u32) -> u32 {
        // One id is its own hash, so equal hashes mean equal keys.
        self.directory.hashed(id, |_| true)
    }

    #[inline(never)]
    fn find_two(&self, a: u32, b: u32) -> u32 {
        self.directory.hashed(hash(&[a, b]), |row| self.prefixes[2 * row as usize..][..2] == [a, b])
    }

    #[inline(never)]
    fn find_many(&self, prefix: &[u32]) -> u32 {
        self.directory.hashed(hash(prefix), |row| self.prefix(row).iter().eq(prefix))
    }

    /// The set that follows `prefix`, which is empty if there is no such row.
    #[inline]
    pub fn get(&self, prefix: &[u32]) -> Ids<'_> {
        self.set(self.find(prefix))
    }

    /// The set of a row, which is empty for [`ABSENT`].
    #[inline]
    pub fn set(&self, row: u32) -> Ids<'_> {
        self.sets.get(row as usize).map_or(Ids::EMPTY, IdSet::ids)
    }

    #[inline]
    pub(crate) fn prefix(&self, row: u32) -> &[u32] {
        &self.prefixes[row as usize * self.width..][..self.width]
    }

    /// The prefix and set of a row. `WIDTH` is the table's.
    #[inline]
    pub fn row<const WIDTH: usize>(&self, row: u32) -> ([u32; WIDTH], Ids<'_>) {
        let prefix = &self.prefixes[row as usize * WIDTH..][..WIDTH];
        (std::array::from_fn(|column| prefix[column]), self.set(row))
    }

    /// The number of every row.
    #[inline]
    pub fn row_numbers(&self) -> std::ops::Range<u32> {
        0..self.sets.len() as u32
    }

    /// The number of the row with this prefix, which is added with an empty set if it is new.
    #[inline]
    pub fn entry(&mut self, prefix: &[u32]) -> u32 {
        match self.find(prefix) {
            ABSENT => self.push_row(prefix),
            row => row,
        }
    }

    fn push_row(&mut self, prefix: &[u32]) -> u32 {
        let row = self.sets.len() as u32;
        if row == 0 && self.width > 0 {
            self.sets.reserve(16);
            self.prefixes.reserve(16 * self.width);
        }
        self.sets.push(IdSet::default());
        match *prefix {
            [] => {}
            [id] => {
                self.prefixes.push(id);
                self.directory.insert(row, || id, |row| Some(self.prefixes[row as usize] as usize));
            }
            _ => {
                self.prefixes.extend(prefix.iter().copied());
                self.directory.insert(row, || hash(prefix), |_| None);
            }
        }
        row
    }

    /// Adds a row that can be scanned but not found.
    #[inline]
    pub(crate) fn append(&mut self, prefix: &[u32], set: IdSet) {
        match *prefix {
            [id] => self.prefixes.push(id),
            _ => self.prefixes.extend_from_slice(prefix),
        }
        self.tuples += set.ids().len();
        self.set_bytes += set.heap_bytes();
        self.sets.push(set);
    }

    /// A copy of the set of a row.
    #[inline]
    pub(crate) fn copy_set(&self, row: u32) -> IdSet {
        self.sets[row as usize].clone()
    }

    /// Calls `visit` with every tuple, whose columns the table holds in the order of `layout`.
    pub(crate) fn for_each_tuple(&self, layout: &[usize], mut visit: impl FnMut(&[u32])) {
        let mut tuple = vec![0; layout.len()];
        for row in self.row_numbers() {
            layout.iter().zip(self.prefix(row)).for_each(|(&column, &id)| tuple[column] = id);
            for id in self.set(row).iter() {
                tuple[layout[self.width]] = id;
                visit(&tuple);
            }
        }
    }

    /// Adds a tuple.
    #[inline]
    pub fn insert(&mut self, prefix: &[u32], id: u32) {
        let row = self.entry(prefix);
        self.insert_at(row, id);
    }

    /// Adds a tuple for each of `ids`, of which there are some.
    pub fn union(&mut self, prefix: &[u32], ids: Ids<'_>, buffer: &mut Buffer) {
        let row = self.entry(prefix);
        self.union_at(row, ids, buffer);
    }

    /// Adds `id` to a row, and tells whether it was new.
    #[inline]
    pub(crate) fn insert_at(&mut self, row: u32, id: u32) -> bool {
        let is_new = !self.set(row).contains(id);
        if is_new {
            self.add_at(row, id);
        }
        is_new
    }

    /// Adds `id` to a row that lacks it.
    #[inline]
    pub(crate) fn add_at(&mut self, row: u32, id: u32) {
        self.change(row, 1, |set| set.add_one(id));
    }

    /// Adds `ids` to a row, and returns those that were new.
    #[inline]
    pub(crate) fn union_at<'a>(
        &mut self,
        row: u32,
        ids: Ids<'a>,
        buffer: &'a mut Buffer,
    ) -> Ids<'a> {
        let new = buffer.difference(ids, self.set(row));
        if !new.is_empty() {
            self.change(row, new.len(), |set| set.add(new));
        }
        new
    }

    /// Makes `id` the one member of a row that has at most one.
    pub(crate) fn replace_at(&mut self, row: u32, id: u32) {
        let added = 1 - self.set(row).len();
        self.change(row, added, |set| *set = IdSet::single(id));
    }

    #[inline]
    fn change(&mut self, row: u32, added: usize, edit: impl FnOnce(&mut IdSet)) {
        let set = &mut self.sets[row as usize];
        self.set_bytes -= set.heap_bytes();
        edit(set);
        self.set_bytes += set.heap_bytes();
        self.tuples += added;
    }

    /// Empties the table for prefixes of `width` columns, in time proportional to its rows.
    pub fn reset(&mut self, width: usize) {
        let smalls = if self.width == 1 { &self.prefixes[..] } else { &[] };
        self.directory.clear(smalls.iter().map(|&id| id as usize));
        self.reset_unindexed(width);
    }

    /// [`reset`](Self::reset) for a table that only [`append`](Self::append) has filled.
    #[inline]
    pub(crate) fn reset_unindexed(&mut self, width: usize) {
        self.prefixes.clear();
        self.sets.clear();
        (self.width, self.tuples, self.set_bytes) = (width, 0, 0);
    }
}

#[inline]
fn hash(prefix: &[u32]) -> u32 {
    let mix = |state: u64, &id: &u32| {
        (state.rotate_left(29) ^ u64::from(id)).wrapping_mul(0xf135_7aea_2e62_a9c5)
    };
    (prefix.iter().fold(0, mix) >> 32) as u32
}
