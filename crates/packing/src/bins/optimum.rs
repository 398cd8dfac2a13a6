//! The fewest bins that some items need: bounds for any number of them, and the optimum for a few.

use super::fit::first_fit;
use crate::Items;

/// Up to this many items, every subset is tried.
const MOST_EXACT: usize = 20;

/// What is known of the optimum.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct FewestBins {
    /// No packing has fewer.
    pub at_least: usize,
    /// Some packing has this many.
    pub at_most: usize,
}

impl FewestBins {
    /// Known for up to 20 items, and wherever First Fit Decreasing meets the lower bound.
    pub fn optimum(self) -> Option<usize> {
        (self.at_least == self.at_most).then_some(self.at_least)
    }
}

/// The lower bound is the best of Martello & Toth's L2 and of Fekete & Schepers's roundings.
pub fn fewest_bins(items: &Items) -> FewestBins {
    let (mut sizes, capacity) = (items.sizes.clone(), items.capacity);
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    let at_most = first_fit(&sizes, capacity)
        .into_iter()
        .max()
        .map_or(0, |last| last + 1);
    let at_least = lower_bound(&sizes, capacity);
    if at_least < at_most && sizes.len() <= MOST_EXACT {
        let optimum = exact(&sizes, capacity);
        return FewestBins {
            at_least: optimum,
            at_most: optimum,
        };
    }
    FewestBins { at_least, at_most }
}

/// The sizes fall.
fn lower_bound(sizes: &[u128], capacity: u128) -> usize {
    // As whole bins and a remainder, since the plain sum could overflow.
    let mut totals = vec![(0, 0)];
    for (at, size) in sizes.iter().enumerate() {
        let (bins, rest): (usize, u128) = totals[at];
        totals.push(if rest + size >= capacity {
            (bins + 1, rest + size - capacity)
        } else {
            (bins, rest + size)
        });
    }
    // Items that leave no room for one of this size count as a bin each, and smaller ones not at all.
    let l2 = |(at, &least): (usize, &u128)| {
        let alone = sizes.partition_point(|&size| size > capacity - least);
        let (from, to) = (totals[alone], totals[at + 1]);
        alone + to.0 - from.0 + usize::from(to.1 > from.1)
    };
    // A bin holds at most k whole steps of just over 1 ÷ (k + 1).
    let rounded = |k: u128| {
        sizes
            .iter()
            .map(|size| ((k + 1) * size - 1) / capacity)
            .sum::<u128>()
            .div_ceil(k) as usize
    };
    let halves = sizes
        .iter()
        .enumerate()
        .filter(|(_, size)| 2 * **size <= capacity);
    halves
        .map(l2)
        .chain((1..=12).map(rounded))
        .max()
        .unwrap_or(0)
}

/// For each subset, the fewest bins and then the least in the last of them.
fn exact(sizes: &[u128], capacity: u128) -> usize {
    let mut best = vec![(1, 0); 1 << sizes.len()];
    for subset in 1..best.len() {
        let last = |at: usize| match best[subset ^ 1 << at] {
            (bins, level) if level + sizes[at] <= capacity => (bins, level + sizes[at]),
            (bins, _) => (bins + 1, sizes[at]),
        };
        best[subset] = (0..sizes.len())
            .filter(|at| subset >> at & 1 == 1)
            .map(last)
            .min()
            .unwrap_or_default();
    }
    best[best.len() - 1].0
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// Every way to put each item into an open bin or a new one.
    fn by_search(sizes: &[u128], rooms: &mut Vec<u128>) -> usize {
        let Some((&size, rest)) = sizes.split_first() else {
            return rooms.len();
        };
        rooms.push(30 - size);
        let mut best = by_search(rest, rooms);
        rooms.pop();
        for at in 0..rooms.len() {
            if rooms[at] >= size {
                rooms[at] -= size;
                best = best.min(by_search(rest, rooms));
                rooms[at] += size;
            }
        }
        best
    }

    #[test]
    fn the_optimum_is_that_of_a_search_and_the_bound_is_never_above_it() {
        let (mut rng, mut below) = (ChaCha8Rng::seed_from_u64(1), 0);
        for case in 0..3000 {
            let range = [1..=30, 6..=18, 8..=22][case % 3].clone();
            let mut sizes: Vec<u128> = (0..1 + case % 10)
                .map(|_| rng.random_range(range.clone()))
                .collect();
            let optimum = by_search(&sizes, &mut Vec::new());
            assert_eq!(
                fewest_bins(&Items {
                    sizes: sizes.clone(),
                    capacity: 30
                })
                .optimum(),
                Some(optimum),
                "{sizes:?}"
            );
            sizes.sort_unstable_by(|a, b| b.cmp(a));
            assert_eq!(exact(&sizes, 30), optimum);
            assert!(
                (sizes.iter().sum::<u128>().div_ceil(30) as usize..=optimum)
                    .contains(&lower_bound(&sizes, 30)),
                "{sizes:?}"
            );
            below += usize::from(lower_bound(&sizes, 30) < optimum);
        }
        assert!(below > 0);
    }
}
