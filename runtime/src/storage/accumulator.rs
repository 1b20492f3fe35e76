//! The union of many sets, which is how a join projects away a variable in mid-rule.
//!
//! Ids are first only listed, and sorted at the end. Once there are enough of them to pay for
//! scanning a bitmap of every id seen so far, they are written to that bitmap instead. Either
//! way the cost follows what was added, not the size of the domain.

use super::algebra::compact;
use super::ids::{Bits, Ids};
use super::words;

/// Counting and clearing this many words costs about as much as listing and sorting one id.
const WORDS_PER_ID: usize = 8;

/// This many ids are listed without a thought of a bitmap.
const SHORT: usize = 16;

/// Builds one set at a time, and keeps its memory for the next.
#[derive(Debug, Default)]
pub struct Accumulator {
    list: Vec<u32>,
    /// From id 0. All zero unless `dense`.
    words: Vec<u64>,
    dense: bool,
    /// One more than the index of the last word that this union needs.
    end: usize,
}

impl Accumulator {
    /// Starts a new union.
    #[inline]
    pub fn clear(&mut self) {
        if self.dense {
            self.words[..self.end].fill(0);
        }
        self.list.clear();
        (self.dense, self.end) = (false, 0);
    }

    /// Adds one id.
    #[inline]
    pub fn insert(&mut self, id: u32) {
        if self.dense && (id as usize / 64) < self.end {
            self.words[id as usize / 64] |= 1 << (id % 64);
        } else {
            self.union(Ids::Sorted(&[id]));
        }
    }

    /// Adds a set of ids.
    #[inline(always)]
    pub fn union(&mut self, ids: Ids<'_>) {
        match ids {
            Ids::Sorted(run @ &[.., last]) if self.dense && (last as usize / 64) < self.end => {
                run.iter().for_each(|&id| self.words[id as usize / 64] |= 1 << (id % 64));
            }
            Ids::Sorted(few @ &[.., last])
                if !self.dense
                    && self.list.len() + few.len() <= SHORT.max(self.end / WORDS_PER_ID) =>
            {
                self.end = self.end.max(last as usize / 64 + 1);
                few.iter().for_each(|&id| self.list.push(id));
            }
            Ids::Bits(bits) if self.dense && bits.span().end as usize <= self.end => {
                words::or(&mut self.words[bits.first as usize..], bits.words);
            }
            _ => self.union_any(ids),
        }
    }

    #[inline(never)]
    fn union_any(&mut self, ids: Ids<'_>) {
        let end = match ids {
            _ if ids.is_empty() => return,
            Ids::Bits(bits) => bits.span().end as usize,
            _ => ids.span().end as usize,
        };
        self.prepare(end, ids.len());
        match ids {
            _ if self.dense => ids.write_bits(0, &mut self.words),
            Ids::Sorted(ids) => self.list.extend_from_slice(ids),
            _ => self.list.extend(ids.iter()),
        }
    }

    /// Adds ids that may repeat and come in any order.
    pub(super) fn extend(&mut self, ids: &[u32]) {
        self.prepare(ids.iter().max().map_or(0, |&last| last as usize / 64 + 1), ids.len());
        if self.dense {
            ids.iter().for_each(|&id| self.words[id as usize / 64] |= 1 << (id % 64));
        } else {
            self.list.extend_from_slice(ids);
        }
    }

    /// Chooses the form for `added` more ids that reach up to the word before `end`.
    #[inline]
    fn prepare(&mut self, end: usize, added: usize) {
        if !self.dense || end > self.end {
            self.reform(end.max(self.end), added);
        }
    }

    fn reform(&mut self, end: usize, added: usize) {
        if self.dense && end > 2 * self.end + 64 {
            // A few low ids made a bitmap look cheap, and now comes a high one.
            let words = &mut self.words[..self.end];
            self.list.resize(words::count(words) as usize, 0);
            words::expand(&mut self.list, words, 0);
            words.fill(0);
            self.dense = false;
        }
        self.end = end;
        if self.dense || end <= (self.list.len() + added) * WORDS_PER_ID {
            if self.words.len() < end {
                self.words.resize(end, 0);
            }
            for id in self.list.drain(..) {
                self.words[id as usize / 64] |= 1 << (id % 64);
            }
            self.dense = true;
        }
    }

    /// Everything added since the last [`clear`](Self::clear).
    #[inline(always)]
    pub fn finish(&mut self) -> Ids<'_> {
        if self.dense {
            return self.compacted();
        }
        if !self.list.is_sorted_by(|a, b| a < b) {
            self.sort();
        }
        Ids::Sorted(&self.list)
    }

    fn compacted(&mut self) -> Ids<'_> {
        let words = &self.words[..self.end];
        compact(Bits { first: 0, len: words::count(words), words }, &mut self.list)
    }

    fn sort(&mut self) {
        self.list.sort_unstable();
        self.list.dedup();
    }
}
