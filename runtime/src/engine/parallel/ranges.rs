//! Cuts ids into ranges that hold about equally many tuples.

use std::ops::RangeInclusive;

/// The tuples by which the cuts are placed.
const SAMPLE: usize = 1024;

/// Up to `parts` ranges that cover all ids. `ids` gives one for each of `tuples` tuples.
pub(super) fn ranges(
    ids: impl Iterator<Item = u32>,
    tuples: usize,
    parts: usize,
) -> Vec<RangeInclusive<u32>> {
    let mut sample = Vec::from_iter(ids.step_by((tuples / SAMPLE).max(1)));
    sample.sort_unstable();
    let mut starts = vec![0];
    starts.extend((1..parts).filter_map(|part| sample.get(part * sample.len() / parts)));
    starts.dedup();
    let ends = starts[1..].iter().map(|next| next - 1).chain([u32::MAX]);
    starts.iter().zip(ends).map(|(&start, end)| start..=end).collect()
}
