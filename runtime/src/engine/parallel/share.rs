//! The tuples of a relation that one thread owns, and those that it has derived for others.

use crate::engine::{Part, Variant};
use crate::storage::{Bits, Buffer, Ids, Table};

/// Ids that are close tend to cost alike, so a thread owns this many blocks of them, in turn with
/// the others. Shorter blocks would leave bitmaps half empty.
const BLOCKS: usize = 16;

/// How a relation is divided.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cut {
    /// The width of the relation's prefix, and the pivot's position in its layout.
    pub(super) width: usize,
    pub(super) position: usize,
    /// The size of the pivot's domain.
    pub(super) ids: usize,
    /// Whether each thread owns one block of ids, and every variant crosses.
    pub(super) into_regions: bool,
}

#[derive(Debug)]
pub(in crate::engine) struct Share {
    cut: Cut,
    /// A bit for each id of the pivot's domain, and how many are set.
    words: Vec<u64>,
    len: u32,
    buffer: Buffer,
    pub(super) outbox: Table,
}

impl Share {
    pub(super) fn new(cut: Cut, part: Part) -> Self {
        let blocks = part.count * if cut.into_regions { 1 } else { BLOCKS };
        let block = cut.ids.div_ceil(blocks).max(1);
        let owns = |unit: usize, block: usize| u64::from(unit / block % part.count == part.index);
        let word = |at: usize| match block / 64 {
            0 => (0..64).map(|bit| owns(at * 64 + bit, block) << bit).sum(),
            _ => owns(at, block.div_ceil(64)) * u64::MAX,
        };
        let words: Vec<u64> = (0..cut.ids.div_ceil(64)).map(word).collect();
        let len = words.iter().map(|word| word.count_ones()).sum();
        Self { cut, words, len, buffer: Buffer::default(), outbox: Table::new(cut.width) }
    }

    /// Whether no other thread has tuples in its rows.
    pub(super) fn has_whole_rows(&self) -> bool {
        self.cut.position < self.cut.width
    }

    /// Whether a variant may derive other threads' tuples.
    #[inline]
    pub(in crate::engine) fn is_left_by(&self, variant: &Variant) -> bool {
        variant.crosses || self.cut.into_regions
    }

    pub(in crate::engine) fn bytes(&self) -> usize {
        self.outbox.heap_bytes()
    }

    /// Those of some tuples that the thread owns.
    pub(super) fn own<'a>(&'a mut self, prefix: &[u32], ids: Ids<'a>) -> Ids<'a> {
        match prefix.get(self.cut.position) {
            Some(_) if self.owns_row(prefix) => ids,
            Some(_) => Ids::EMPTY,
            None => self.buffer.intersection(ids, bits(&self.words, self.len)),
        }
    }

    /// Puts derived tuples in the outbox, and tells whether it did. It takes a set of pivots whole,
    /// as splitting each costs more than splitting their union.
    #[inline]
    pub(in crate::engine) fn sends(&mut self, prefix: &[u32], ids: Ids<'_>) -> bool {
        let sends = !self.owns_row(prefix);
        if sends {
            self.outbox.union(prefix, ids, &mut self.buffer);
        }
        sends
    }

    #[inline]
    pub(super) fn owns_row(&self, prefix: &[u32]) -> bool {
        prefix
            .get(self.cut.position)
            .is_some_and(|&pivot| bits(&self.words, self.len).contains(pivot))
    }
}

#[inline]
fn bits(words: &[u64], len: u32) -> Ids<'_> {
    Ids::Bits(Bits { first: 0, len, words })
}
