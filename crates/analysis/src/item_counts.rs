//! Counts by item and x, and their sums over the items of every resample.

use std::collections::BTreeMap;

use crate::stats::{Draws, Resamples};

/// For each item, a count at each x from its least to its greatest.
#[derive(Clone)]
pub(crate) struct ItemCounts(Vec<(usize, Vec<u32>)>);

impl ItemCounts {
    pub(crate) fn new(items: usize) -> Self {
        Self(vec![(0, Vec::new()); items])
    }

    #[inline]
    pub(crate) fn add(&mut self, item: u32, x: usize) {
        let (least, counts) = &mut self.0[item as usize];
        if x.wrapping_sub(*least) >= counts.len() {
            if counts.is_empty() {
                *least = x;
            }
            counts.splice(..0, std::iter::repeat_n(0, least.saturating_sub(x)));
            *least = x.min(*least);
            counts.resize(counts.len().max(x + 1 - *least), 0);
        }
        counts[x - *least] += 1;
    }

    /// How many items have a count at `from` or beyond.
    pub(crate) fn reaching(&self, from: usize) -> usize {
        let reaches =
            |(least, counts): &&(usize, Vec<u32>)| least + counts.len() > from.max(*least);
        self.0.iter().filter(reaches).count()
    }

    /// The sum at each x that has a count.
    ///
    /// An item's count is mostly the same from one x to the next, so only its changes are resampled.
    /// They are whole numbers, whose sums are exact.
    pub(crate) fn resample(&self, resamples: &Resamples) -> BTreeMap<usize, Draws> {
        let mut changes: BTreeMap<usize, Vec<(u32, f64)>> = BTreeMap::new();
        for (item, (least, counts)) in (0..).zip(&self.0) {
            let mut last = 0.0;
            for (x, count) in (*least..).zip(counts.iter().chain([&0]).copied().map(f64::from)) {
                if count != last {
                    changes.entry(x).or_default().push((item, count - last));
                }
                last = count;
            }
        }
        let (mut sums, mut sum) = (BTreeMap::new(), resamples.constant(0.0));
        for ((&x, own), &next) in changes.iter().zip(changes.keys().skip(1)) {
            resamples.add_all(&mut sum, own);
            if sum.observed() > 0.0 {
                sums.extend((x..next).map(|x| (x, sum.clone())));
            }
        }
        sums
    }
}
