//! Intersection and difference, into memory that is reused.

use super::ids::{Bits, Ids, covers, overlap};
use super::words;

/// A run is searched rather than scanned when it is this many times longer than the other.
const SEARCH_RATIO: usize = 64;

/// A run this short is copied rather than searched first.
const FEW: usize = 8;

/// A resulting bitmap becomes a run at this many words an id, as it may be read many times.
const SPARSE_RESULT: usize = 4;

/// Holds the result of one set operation.
#[derive(Debug, Default)]
pub struct Buffer {
    list: Vec<u32>,
    words: Vec<u64>,
}

impl Buffer {
    /// `a ∩ b`, in time proportional to the smaller, up to a logarithm.
    pub fn intersection<'a>(&'a mut self, a: Ids<'_>, b: Ids<'_>) -> Ids<'a> {
        match (a, b) {
            (Ids::Bits(a), Ids::Bits(b)) => {
                let span = overlap(&a.span(), &b.span());
                if span.is_empty() {
                    return Ids::EMPTY;
                }
                let out = room(&mut self.words, span.len());
                let len = words::and(out, a.slice(&span), b.slice(&span));
                compact(Bits { first: span.start, len, words: out }, &mut self.list)
            }
            // Testing a bit is so much cheaper than a search that the run leads unless it is long.
            (Ids::Bits(bits), list) | (list, Ids::Bits(bits))
                if list.len() <= 8 * bits.len as usize =>
            {
                self.filter(list, Ids::Bits(bits), true)
            }
            _ if a.len() <= b.len() => self.filter(a, b, true),
            _ => self.filter(b, a, true),
        }
    }

    /// `a − b`, in time proportional to `a`, up to a logarithm.
    #[inline]
    pub fn difference<'a>(&'a mut self, a: Ids<'a>, b: Ids<'_>) -> Ids<'a> {
        if b.is_empty() { a } else { self.subtract(a, b) }
    }

    fn subtract<'a>(&'a mut self, a: Ids<'a>, b: Ids<'_>) -> Ids<'a> {
        let Ids::Bits(a) = a else { return self.filter(a, b, false) };
        let a = a.trimmed();
        let (out, removed) = match b {
            Ids::Bits(b) => {
                let span = overlap(&a.span(), &b.span());
                if span.is_empty() {
                    return Ids::Bits(a);
                }
                // Most derived tuples are duplicates, and seeing that needs no writes.
                if covers(&span, &a.span()) && words::is_subset(a.words, b.slice(&span)) {
                    return Ids::EMPTY;
                }
                let out = copied(&mut self.words, a.words);
                let from = (span.start - a.first) as usize;
                let removed = words::remove(&mut out[from..], b.slice(&span));
                (out, removed)
            }
            Ids::Sorted(b) if b.len() <= 8 * a.len as usize => {
                let out = copied(&mut self.words, a.words);
                let mut removed = 0;
                for id in b {
                    if let Some(word) = out.get_mut((id / 64).wrapping_sub(a.first) as usize) {
                        removed += (*word >> (id % 64) & 1) as u32;
                        *word &= !(1 << (id % 64));
                    }
                }
                (out, removed)
            }
            _ => return self.filter(Ids::Bits(a), b, false),
        };
        compact(Bits { first: a.first, len: a.len - removed, words: out }, &mut self.list)
    }

    /// `ids` without `id`.
    #[inline]
    pub fn without<'a>(&'a mut self, ids: Ids<'a>, id: u32) -> Ids<'a> {
        match ids {
            Ids::Sorted(&[only]) if only == id => Ids::EMPTY,
            Ids::Sorted(run) if run.len() <= FEW => {
                let out = room(&mut self.list, FEW);
                let kept = keep(out, run.iter().copied(), |own| own != id);
                Ids::Sorted(&out[..kept])
            }
            _ if ids.contains(id) => self.difference(ids, Ids::Sorted(&[id])),
            _ => ids,
        }
    }

    /// The ids of `source` whose presence in `other` equals `present`.
    fn filter(&mut self, source: Ids<'_>, other: Ids<'_>, present: bool) -> Ids<'_> {
        let out = room(&mut self.list, source.len());
        let kept = match (source, other) {
            (Ids::Sorted(run), Ids::Sorted(other)) if other.len() <= SEARCH_RATIO * run.len() => {
                words::filter_run(out, run, other, present)
            }
            (Ids::Sorted(run), Ids::Bits(bits)) => {
                keep(out, run.iter().copied(), |id| bits.contains(id) == present)
            }
            _ => keep(out, source.iter(), |id| other.contains(id) == present),
        };
        if matches!(source, Ids::Scattered(_)) {
            out[..kept].sort_unstable();
        }
        Ids::Sorted(&out[..kept])
    }
}

#[inline]
fn keep(out: &mut [u32], ids: impl Iterator<Item = u32>, wanted: impl Fn(u32) -> bool) -> usize {
    let mut kept = 0;
    for id in ids {
        out[kept] = id;
        kept += usize::from(wanted(id));
    }
    kept
}

/// `bits` without zero words at the ends, or as a run in `list` if it is sparse.
#[inline]
pub(super) fn compact<'a>(bits: Bits<'a>, list: &'a mut Vec<u32>) -> Ids<'a> {
    if bits.len == 0 {
        return Ids::EMPTY;
    }
    let bits = bits.trimmed();
    if bits.words.len() <= bits.len as usize * SPARSE_RESULT {
        return Ids::Bits(bits);
    }
    let out = room(list, bits.len as usize);
    words::expand(out, bits.words, bits.first);
    Ids::Sorted(out)
}

/// `len` slots that hold anything. The vector never shrinks, so it is filled only once.
#[inline]
pub(super) fn room<T: Copy + Default>(vector: &mut Vec<T>, len: usize) -> &mut [T] {
    if vector.len() < len {
        vector.resize(len.max(16), T::default());
    }
    &mut vector[..len]
}

#[inline]
fn copied<'a>(vector: &'a mut Vec<u64>, words: &[u64]) -> &'a mut [u64] {
    let out = room(vector, words.len());
    out.copy_from_slice(words);
    out
}
