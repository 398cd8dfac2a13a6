//! A bootstrap that resamples items, each with all its cases.
//!
//! Every statistic here is a function of sums over items. A [`Draws`] holds one such quantity in
//! the data and in every resample at once, so differences and ratios stay paired.

use std::ops::{Add, Div, Index, Mul, Sub};
use std::sync::Arc;

use fearless_simd::{Level, dispatch};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The default number of resamples.
pub const RESAMPLES: usize = 1000;
/// The fewest resamples to ask for.
pub const FEWEST_RESAMPLES: usize = 100;
/// The most resamples to ask for.
pub const MOST_RESAMPLES: usize = 10_000;
/// With fewer items, resampling them says too little about other samples.
pub(crate) const FEWEST_ITEMS: usize = 30;
/// Beyond this, items are dealt at random into this many clusters, to bound the memory.
const MOST_CLUSTERS: usize = 20_000;
/// Each tail beyond a 95% interval holds one in this many draws.
const TAIL: usize = 40;

/// Random samples of the items, drawn with replacement, to show how much a statistic varies.
#[derive(Debug, Clone)]
pub struct Resamples {
    /// The data itself, then each resample.
    width: usize,
    cluster_of: Vec<u32>,
    /// How often each cluster is drawn: a row a cluster.
    weights: Arc<[u8]>,
    greatest_weight: u8,
}

impl Resamples {
    /// Resamples the items numbered below `items`. With fewer than 30, there are no resamples.
    pub fn new(items: usize, resamples: usize, seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        // Apart from the stream that drives Random and the simulated environment.
        rng.set_stream(1);
        let clusters = items.min(MOST_CLUSTERS);
        let mut cluster_of: Vec<u32> = (0..items).map(|item| (item % clusters) as u32).collect();
        cluster_of.shuffle(&mut rng);
        let width = 1 + if items < FEWEST_ITEMS { 0 } else { resamples };
        let mut weights = vec![0_u8; clusters * width];
        weights
            .iter_mut()
            .step_by(width)
            .for_each(|weight| *weight = 1);
        // Draws are counted in a few rows of their own, which stay in the processor's cache.
        const BATCH: usize = 32;
        for first in (1..width).step_by(BATCH) {
            let (mut counts, batch) = (vec![[0; BATCH]; clusters], BATCH.min(width - first));
            #[allow(
                clippy::needless_range_loop,
                reason = "it indexes a row picked at random"
            )]
            for draw in 0..batch {
                (0..clusters).for_each(|_| counts[rng.random_range(0..clusters)][draw] += 1);
            }
            for (row, counts) in weights.chunks_mut(width).zip(&counts) {
                row[first..first + batch].copy_from_slice(&counts[..batch]);
            }
        }
        Self {
            width,
            cluster_of,
            greatest_weight: weights.iter().copied().max().unwrap_or(0),
            weights: weights.into(),
        }
    }

    /// For a series in time, whose "items" are its steps. Neighbours are alike, so it draws whole blocks,
    /// as long as the cube root of the series if that leaves enough of them.
    pub fn of_series(steps: usize, resamples: usize, seed: u64) -> Self {
        let length = ((steps as f64).cbrt() as usize)
            .min(steps / FEWEST_ITEMS)
            .max(1);
        let blocks: Vec<u32> = (0..steps).map(|step| (step / length) as u32).collect();
        Self::new(steps.div_ceil(length), resamples, seed).renumbered(&blocks)
    }

    /// The same resamples, for a trace in which item `i` is this one's `originals[i]`.
    pub fn renumbered(&self, originals: &[u32]) -> Self {
        Self {
            cluster_of: originals
                .iter()
                .map(|&item| self.cluster_of[item as usize])
                .collect(),
            ..self.clone()
        }
    }

    /// A quantity that is the same in the data and in every resample.
    pub fn constant(&self, value: f64) -> Draws {
        Draws(vec![value; self.width])
    }

    /// Adds an amount for each of some items.
    pub(crate) fn add_all(&self, sum: &mut Draws, amounts: &[(u32, f64)]) {
        dispatch!(Level::new(), _ => self.add_in_vectors(&mut sum.0, amounts));
    }

    /// Nearly all of a bootstrap's time, so it is compiled for each width of vector. Most amounts are
    /// small counts, which are summed in 16 bits, four times as many to a vector.
    #[inline(always)]
    fn add_in_vectors(&self, sums: &mut [f64], amounts: &[(u32, f64)]) {
        let most = i16::MAX / i16::from(self.greatest_weight.max(1));
        let (mut counts, mut room) = (vec![0_i16; sums.len()], most);
        for &(item, amount) in amounts {
            let weights = &self.weights[self.cluster_of[item as usize] as usize * self.width..];
            let count = amount as i16;
            if f64::from(count) != amount || !(-most..=most).contains(&count) {
                for (sum, &weight) in sums.iter_mut().zip(weights) {
                    *sum += amount * f64::from(weight);
                }
                continue;
            }
            if count.abs() > room {
                carry(&mut counts, sums);
                room = most;
            }
            room -= count.abs();
            for (sum, &weight) in counts.iter_mut().zip(weights) {
                *sum += count * i16::from(weight);
            }
        }
        carry(&mut counts, sums);
    }

    /// The sum of an amount for each item, in order.
    pub fn sum(&self, amounts: impl IntoIterator<Item = f64>) -> Draws {
        let amounts: Vec<_> = (0..)
            .zip(amounts)
            .filter(|&(_, amount)| amount != 0.0)
            .collect();
        let mut sum = self.constant(0.0);
        self.add_all(&mut sum, &amounts);
        sum
    }
}

#[inline(always)]
fn carry(counts: &mut [i16], sums: &mut [f64]) {
    for (count, sum) in counts.iter_mut().zip(sums) {
        *sum += f64::from(std::mem::take(count));
    }
}

/// A quantity in the real data (draw 0), then in each resample. It is not finite where undefined.
#[derive(Debug, Clone)]
pub struct Draws(Vec<f64>);

/// A value with its 95% interval, as far as they are defined.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Estimate {
    /// The value in the real data.
    pub value: Option<f64>,
    /// The low and high ends.
    pub interval: Option<(f64, f64)>,
}

impl Draws {
    /// The quantity in the real data, which is draw 0.
    pub fn observed(&self) -> f64 {
        self.0[0]
    }

    /// A quantity over the same resamples, computed draw by draw.
    pub fn like(&self, of: impl FnMut(usize) -> f64) -> Self {
        Self((0..self.0.len()).map(of).collect())
    }

    /// Applies a function to every draw.
    pub fn map(&self, of: impl Fn(f64) -> f64) -> Self {
        self.like(|draw| of(self[draw]))
    }

    /// The number of draws: the resamples, and one for the real data.
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The value with its 95% percentile interval, which is absent if over 2.5% of resamples are
    /// undefined.
    pub fn estimate(&self) -> Estimate {
        let value = Some(self.observed()).filter(|value| value.is_finite());
        let mut draws: Vec<f64> = self.0[1..]
            .iter()
            .copied()
            .filter(|draw| draw.is_finite())
            .collect();
        draws.sort_by(f64::total_cmp);
        let enough = value.is_some()
            && !draws.is_empty()
            && draws.len() * TAIL >= (self.count() - 1) * (TAIL - 1);
        let tail = (draws.len() + 1) / TAIL;
        Estimate {
            value,
            interval: enough.then(|| {
                (
                    draws[tail.saturating_sub(1)],
                    draws[draws.len() - tail.max(1)],
                )
            }),
        }
    }

    /// 100 × (1 − this ÷ `baseline`).
    pub fn percent_below(&self, baseline: &Self) -> Self {
        (self / baseline).map(|ratio| 100.0 * (1.0 - ratio))
    }
}

impl Index<usize> for Draws {
    type Output = f64;

    fn index(&self, draw: usize) -> &f64 {
        &self.0[draw]
    }
}

macro_rules! drawwise {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for &Draws {
            type Output = Draws;

            fn $method(self, other: Self) -> Draws {
                Draws(self.0.iter().zip(&other.0).map(|(a, b)| a.$method(b)).collect())
            }
        }
    )*};
}
drawwise!(Add add, Sub sub, Mul mul, Div div);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_of_a_mean_is_the_textbook_one() {
        // Half the items are 1 and half 0, so the standard error is 0.5 ÷ √n.
        for items in [400, 2 * MOST_CLUSTERS] {
            let resamples = Resamples::new(items, 2000, 1);
            let ones = resamples.sum((0..items).map(|item| (item % 2) as f64));
            let Estimate { value, interval } =
                (&ones / &resamples.sum(vec![1.0; items])).estimate();
            let ((low, high), expected) = (interval.unwrap(), 1.96 * 0.5 / (items as f64).sqrt());
            assert_eq!(value, Some(0.5));
            assert!(
                ((high - low) / 2.0 / expected - 1.0).abs() < 0.06,
                "{low} {high}"
            );
        }
    }

    #[test]
    fn counts_of_any_size_are_summed_exactly() {
        let resamples = Resamples::new(500, 100, 1);
        let amount = |item: u32| [1.0, -2.0, 900.0, 40_000.0, 0.5][item as usize % 5];
        let sum = resamples.sum((0..500).map(amount));
        for draw in 0..sum.count() {
            let weight = |item: u32| {
                resamples.weights[resamples.cluster_of[item as usize] as usize * 101 + draw]
            };
            let plain: f64 = (0..500)
                .map(|item| amount(item) * f64::from(weight(item)))
                .sum();
            assert_eq!(sum[draw], plain);
        }
    }

    #[test]
    fn too_few_items_or_undefined_resamples_give_no_interval() {
        let few = Resamples::new(FEWEST_ITEMS - 1, 100, 1).sum([1.0, 2.0]);
        assert_eq!(
            few.estimate(),
            Estimate {
                value: Some(3.0),
                interval: None
            }
        );
        // One item alone is left out of a third of the resamples.
        let lone = Resamples::new(100, 100, 1).sum([1.0]);
        assert_eq!(
            (&lone / &lone).estimate(),
            Estimate {
                value: Some(1.0),
                interval: None
            }
        );
    }
}
