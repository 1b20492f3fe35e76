//! Finds the number of a key, where keys are numbered as they arrive and stored elsewhere.
//!
//! A key that is a small integer indexes an array. The array grows only while it stays within a
//! constant factor of the number of keys; all other keys are hashed.
//!
//! Invariant: if a key has a small form below `direct.len()`, that slot is taken. It holds the key
//! itself, unless another with the same small form has it and this one is hashed.

use hashbrown::HashTable;

use super::ABSENT;
use super::set::spread;

const SLOTS_PER_KEY: usize = 16;
const FREE_SLOTS: usize = 4096;

#[derive(Clone, Debug, Default)]
pub(crate) struct Directory {
    direct: Vec<u32>,
    hashed: HashTable<Entry>,
    /// How many keys there will be, where that is known ahead.
    expected: usize,
}

/// The hash is kept so that growing and most failed comparisons never touch a key.
#[derive(Clone, Copy, Debug)]
struct Entry {
    number: u32,
    hash: u32,
}

impl Directory {
    pub(crate) fn expect(&mut self, keys: usize) {
        self.expected += keys;
    }

    /// The number, or [`ABSENT`], in the slot of a small form that the array covers.
    #[inline]
    pub(crate) fn direct(&self, small: usize) -> Option<u32> {
        self.direct.get(small).copied()
    }

    /// The number, or [`ABSENT`], of a key that is not in the array.
    #[inline]
    pub(crate) fn hashed(&self, hash: u32, is_key: impl Fn(u32) -> bool) -> u32 {
        let entry = self.hashed.find(spread(hash), |e| e.hash == hash && is_key(e.number));
        entry.map_or(ABSENT, |entry| entry.number)
    }

    /// Records a new key that is its own small form, and tells whether the array covers it.
    #[inline]
    pub(crate) fn claim(&mut self, small: usize, number: u32) -> bool {
        self.direct.get_mut(small).map(|slot| *slot = number).is_some()
    }

    /// Records a new key. `small_of` gives the small form of any key, this one included.
    #[inline]
    pub(crate) fn insert(
        &mut self,
        number: u32,
        hash: impl FnOnce() -> u32,
        small_of: impl Fn(u32) -> Option<usize>,
    ) {
        if let Some(small) = small_of(number) {
            let keys = self.expected.max(number as usize);
            if small >= self.direct.len() && small < keys * SLOTS_PER_KEY + FREE_SLOTS {
                self.cover(small, &small_of);
            }
            if let Some(slot @ &mut ABSENT) = self.direct.get_mut(small) {
                *slot = number;
                return;
            }
        }
        let hash = hash();
        self.hashed.insert_unique(spread(hash), Entry { number, hash }, |e| spread(e.hash));
    }

    #[cold]
    fn cover(&mut self, small: usize, small_of: &dyn Fn(u32) -> Option<usize>) {
        self.direct.resize(
            (small + 1).max(self.direct.len() * 2).max(self.expected.min(FREE_SLOTS)).max(16),
            ABSENT,
        );
        let direct = &mut self.direct;
        self.hashed.retain(|entry| {
            let slot = small_of(entry.number).and_then(|small| direct.get_mut(small));
            slot.filter(|slot| **slot == ABSENT).map(|slot| *slot = entry.number).is_none()
        });
    }

    /// Forgets every key, in time proportional to their number. `smalls` are their small forms.
    pub(crate) fn clear(&mut self, smalls: impl Iterator<Item = usize>) {
        for small in smalls {
            if let Some(slot) = self.direct.get_mut(small) {
                *slot = ABSENT;
            }
        }
        if self.hashed.capacity() > 64 * (self.hashed.len() + 4) {
            self.hashed = HashTable::new();
        }
        self.hashed.clear();
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        self.direct.capacity() * 4 + self.hashed.capacity() * (size_of::<Entry>() + 2)
    }
}
