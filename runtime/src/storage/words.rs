//! Loops over bitmap words and sorted runs.
//!
//! Each is written once, in safe Rust, and compiled twice: for the baseline processor, and for
//! one with AVX2, which is chosen at run time. Calling the second is the only `unsafe` here.

/// Defines each function with its dispatch, and its baseline twin in `portable`.
macro_rules! vectorised {
    ($($(#[$doc:meta])* fn $name:ident($($arg:ident: $ty:ty),*) $(-> $ret:ty)? $body:block)*) => {
        pub(super) mod portable {
            $(#[inline(always)] pub fn $name($($arg: $ty),*) $(-> $ret)? $body)*
        }
        $(
            $(#[$doc])*
            #[inline]
            #[allow(unsafe_code)]
            pub(super) fn $name($($arg: $ty),*) $(-> $ret)? {
                #[cfg(target_arch = "x86_64")]
                if has_wide_instructions() {
                    #[target_feature(enable = "avx2,bmi1,popcnt")]
                    fn wide($($arg: $ty),*) $(-> $ret)? {
                        portable::$name($($arg),*)
                    }
                    // SAFETY: `wide` is safe code that needs only the features just detected.
                    return unsafe { wide($($arg),*) };
                }
                portable::$name($($arg),*)
            }
        )*
    };
}

#[cfg(target_arch = "x86_64")]
#[inline]
fn has_wide_instructions() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("popcnt")
}

/// Up to this many words are not worth a call.
const SHORT: usize = 4;

/// `into |= from`
#[inline]
pub(super) fn or(into: &mut [u64], from: &[u64]) {
    if from.len() > SHORT {
        return or_long(into, from);
    }
    // The fixed bound makes this a few plain instructions.
    for (_, (into, from)) in (0..SHORT).zip(into.iter_mut().zip(from)) {
        *into |= from;
    }
}

vectorised! {
    fn or_long(into: &mut [u64], from: &[u64]) {
        for (into, from) in into.iter_mut().zip(from) {
            *into |= from;
        }
    }

    /// `out = a & b`. Returns the number of bits in `out`.
    fn and(out: &mut [u64], a: &[u64], b: &[u64]) -> u32 {
        let mut count = 0u64;
        for ((out, a), b) in out.iter_mut().zip(a).zip(b) {
            *out = a & b;
            count += u64::from(out.count_ones());
        }
        count as u32
    }

    /// `from &= !these`. Returns the number of bits cleared.
    fn remove(from: &mut [u64], these: &[u64]) -> u32 {
        let mut count = 0u64;
        for (from, these) in from.iter_mut().zip(these) {
            count += u64::from((*from & these).count_ones());
            *from &= !these;
        }
        count as u32
    }

    /// Whether every bit of `a` is in `b`.
    fn is_subset(a: &[u64], b: &[u64]) -> bool {
        a.iter().zip(b).fold(0, |extra, (a, b)| extra | (a & !b)) == 0
    }

    fn count(words: &[u64]) -> u32 {
        words.iter().map(|word| u64::from(word.count_ones())).sum::<u64>() as u32
    }

    /// Swaps bit `b` of word `a` with bit `a` of word `b`, by swapping ever smaller quarters.
    fn transpose(tile: &mut [u64; 64]) {
        let mut low = u64::MAX;
        for half in [32, 16, 8, 4, 2, 1] {
            low ^= low << half;
            for pair in tile.chunks_exact_mut(2 * half) {
                let (upper, lower) = pair.split_at_mut(half);
                for (upper, lower) in upper.iter_mut().zip(lower) {
                    let differing = (*upper >> half ^ *lower) & low;
                    *upper ^= differing << half;
                    *lower ^= differing;
                }
            }
        }
    }

    /// Writes the ids of the set bits to `out`, which has room for exactly those.
    fn expand(out: &mut [u32], words: &[u64], first_word: u32) {
        let mut out = out.iter_mut();
        for (index, &word) in words.iter().enumerate() {
            let (mut word, base) = (word, (first_word + index as u32).wrapping_mul(64));
            while word != 0 && let Some(slot) = out.next() {
                *slot = base + word.trailing_zeros();
                word &= word - 1;
            }
        }
    }

    /// Copies to `out` the ids of `run` whose presence in `other` equals `present`, and returns
    /// how many. Both are sorted. An id is compared with eight of `other` at once.
    fn filter_run(out: &mut [u32], run: &[u32], other: &[u32], present: bool) -> usize {
        let (mut kept, mut rest) = (0, other);
        for &id in run {
            while let Some((block, after)) = rest.split_first_chunk::<8>() && block[7] < id {
                rest = after;
            }
            let found = match rest.first_chunk::<8>().or(other.last_chunk::<8>()) {
                Some(block) => block.iter().fold(false, |found, &each| found | (each == id)),
                None => rest.contains(&id),
            };
            out[kept] = id;
            kept += usize::from(found == present);
        }
        kept
    }
}
