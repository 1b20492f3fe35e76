//! Turns dense sets round, 64 by 64 bits at a time.
//!
//! Each set belongs to an *owner*, which is an id too. The sets of up to [`STRIP`] neighbouring
//! owners are laid out as a matrix of bits, whose columns are then the owners of each id.

use super::algebra::compact;
use super::{Bits, Ids, words};

const STRIP_WORDS: usize = 8;

/// The owners of one call agree when they are divided by this.
pub(crate) const STRIP: u32 = 64 * STRIP_WORDS as u32;

/// Keeps its memory for the next strip.
#[derive(Debug, Default)]
pub(crate) struct Transposer {
    matrix: Vec<u64>,
    list: Vec<u32>,
}

impl Transposer {
    /// Calls `visit` with each id of the `sets` and all its owners, and tells whether it did. It
    /// does not if the matrix would have more words than there are ids. Owners may repeat.
    pub(crate) fn transpose<'a>(
        &mut self,
        sets: impl Iterator<Item = (u32, Ids<'a>)> + Clone,
        mut visit: impl FnMut(u32, Ids<'_>),
    ) -> bool {
        let sets = sets.filter(|(_, ids)| !ids.is_empty());
        let (mut first_owner, mut last_owner, mut first, mut end) = (u32::MAX, 0, u32::MAX, 0);
        for (owner, ids) in sets.clone() {
            let span = ids.span();
            (first_owner, last_owner) = (first_owner.min(owner), last_owner.max(owner));
            (first, end) = (first.min(span.start), end.max(span.end));
        }
        let (first_block, width) = (first_owner / 64, (first..end).len());
        let blocks = (first_block..last_owner / 64 + 1).len();
        if width == 0 || width > sets.clone().map(|(_, ids)| ids.len()).sum::<usize>() / 64 / blocks
        {
            return false;
        }
        self.matrix.clear();
        self.matrix.resize(64 * blocks * width, 0);
        for (owner, ids) in sets {
            let line = (owner - 64 * first_block) as usize;
            ids.write_bits(first, &mut self.matrix[line * width..][..width]);
        }
        let mut tiles = [[0; 64]; STRIP_WORDS];
        for (column, word) in (first..end).enumerate() {
            for (tile, block) in tiles.iter_mut().zip(self.matrix.chunks_exact(64 * width)) {
                *tile = std::array::from_fn(|line| block[line * width + column]);
                words::transpose(tile);
            }
            for bit in 0..64 {
                let owners = &tiles.each_ref().map(|tile| tile[bit])[..blocks];
                let bits = Bits { first: first_block, len: words::count(owners), words: owners };
                if bits.len > 0 {
                    visit(64 * word + bit as u32, compact(bits, &mut self.list));
                }
            }
        }
        true
    }
}
