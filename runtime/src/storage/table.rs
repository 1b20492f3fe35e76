//! A relation as a map from a prefix of columns to the set of ids in the last column.

use super::{ABSENT, Accumulator, Buffer, Directory, IdSet, Ids};

/// Fewer ids than this, or than one for every so many rows, are not grouped but added one by one.
const BULK_LOAD: usize = 64;
const ROWS_PER_GROUPED: usize = 16;

/// No more rows than this are reserved ahead, as a load may have far fewer than it has tuples.
const MOST_RESERVED: usize = 1 << 15;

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
        let mut table = Self::new(columns.len() - 1);
        let count = tuples.len() / arity;
        table.directory.expect(count);
        // Memory that is reserved and never touched costs nothing.
        table.reserve(if table.width == 0 { count.min(1) } else { count.min(MOST_RESERVED) });
        table.extend(tuples, arity, columns);
        table
    }

    /// Makes room for `rows` more rows.
    pub(crate) fn reserve(&mut self, rows: usize) {
        self.sets.reserve(rows);
        self.prefixes.reserve(rows * self.width);
    }

    /// Adds the given `columns` of `tuples`, which are `arity` ids each.
    pub(crate) fn extend(&mut self, tuples: &[u32], arity: usize, columns: &[usize]) {
        let (&last, key_columns) = columns.split_last().expect("a table has a set column");
        let (tuples, mut key) = (tuples.chunks_exact(arity), Vec::new());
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
        // Ids go straight into a set while it is inline. The rest wait to be grouped by row.
        let mut later: Vec<(u32, u32)> = Vec::new();
        for tuple in tuples {
            let (row, id) = (row_of(self, tuple), tuple[last]);
            match self.sets[row as usize].insert_inline(id) {
                Some(is_new) => self.tuples += usize::from(is_new),
                None => later.push((row, id)),
            }
        }
        if later.len() < BULK_LOAD.max(self.rows() / ROWS_PER_GROUPED) {
            return later.into_iter().for_each(|(row, id)| _ = self.insert_at(row, id));
        }
        let mut ends = vec![0usize; self.rows()];
        later.iter().for_each(|&(row, _)| ends[row as usize] += 1);
        let mut start = 0;
        for cursor in &mut ends {
            start += std::mem::replace(cursor, start);
        }
        let mut ids = vec![0; later.len()];
        for (row, id) in later {
            ids[ends[row as usize]] = id;
            ends[row as usize] += 1;
        }
        let (mut start, mut union, mut buffer) = (0, Accumulator::default(), Buffer::default());
        for (row, end) in (0..).zip(ends) {
            let own = &ids[std::mem::replace(&mut start, end)..end];
            if !own.is_empty() {
                union.clear();
                union.extend(own);
                self.union_at(row, union.finish(), &mut buffer);
            }
        }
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
        match (self.find(prefix), prefix) {
            (ABSENT, &[id]) => self.push_one(id),
            (ABSENT, _) => self.push_row(prefix),
            (row, _) => row,
        }
    }

    #[inline(never)]
    fn push_one(&mut self, id: u32) -> u32 {
        let row = self.sets.len() as u32;
        if !self.directory.claim(id as usize, row) {
            return self.push_row(&[id]);
        }
        self.sets.push(IdSet::default());
        self.prefixes.push(id);
        row
    }

    #[inline(never)]
    fn push_row(&mut self, prefix: &[u32]) -> u32 {
        let row = self.sets.len() as u32;
        if self.sets.capacity() == 0 && self.width > 0 {
            self.reserve(16);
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

    /// Adds a row with the prefix of `row` in `other`. It can be scanned but not found, and its
    /// memory is not counted.
    #[inline(always)]
    pub(crate) fn append(&mut self, other: &Self, row: u32, set: IdSet) {
        match self.width {
            1 => self.prefixes.push(other.prefixes[row as usize]),
            _ => self.prefixes.extend(other.prefix(row).iter().copied()),
        }
        self.tuples += set.len();
        self.sets.push(set);
    }

    /// A copy of the set of a row.
    #[inline(always)]
    pub(crate) fn copy_set(&self, row: u32) -> IdSet {
        self.sets[row as usize].copy()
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
    #[inline(always)]
    pub(crate) fn insert_at(&mut self, row: u32, id: u32) -> bool {
        if let Some(is_new) = self.sets[row as usize].insert_inline(id) {
            self.tuples += usize::from(is_new);
            return is_new;
        }
        self.insert_spilling(row, id)
    }

    #[inline(never)]
    fn insert_spilling(&mut self, row: u32, id: u32) -> bool {
        let is_new = !self.set(row).contains(id);
        if is_new {
            self.change(row, 1, |set| set.add(Ids::Sorted(&[id])));
        }
        is_new
    }

    /// Gives an empty row a copy of `ids`, and tells whether it was empty.
    #[inline]
    pub(crate) fn fill_if_empty(&mut self, row: u32, ids: Ids<'_>) -> bool {
        let set = &mut self.sets[row as usize];
        let was_empty = matches!(set, IdSet::Few { len: 0, .. });
        if was_empty {
            *set = IdSet::copy_of(ids);
            self.tuples += ids.len();
            self.set_bytes += set.heap_bytes();
        }
        was_empty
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

#[cfg(feature = "parallel")]
impl Table {
    /// Takes the set out of a row of a table that is about to be dropped.
    pub(crate) fn take_set(&mut self, row: u32) -> IdSet {
        std::mem::take(&mut self.sets[row as usize])
    }

    /// Gives an empty row its set.
    pub(crate) fn fill(&mut self, row: u32, set: IdSet) {
        self.change(row, set.ids().len(), |own| *own = set);
    }
}

#[inline]
fn hash(prefix: &[u32]) -> u32 {
    let mix = |state: u64, &id: &u32| {
        (state.rotate_left(29) ^ u64::from(id)).wrapping_mul(0xf135_7aea_2e62_a9c5)
    };
    (prefix.iter().fold(0, mix) >> 32) as u32
}
