//! A bootstrap that resamples items, each with all its cases, and leaves out blocks of days.
//!
//! Every statistic here is a function of sums over items and days, each of which is a [`Draws`].

use std::sync::Arc;

use fearless_simd::{Level, dispatch};
use needodds_corpus::Windows;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::blocks::{Blocks, Parts};
use super::draws::Draws;

/// The default number of resamples.
pub const RESAMPLES: usize = 1000;
/// The fewest resamples to ask for.
pub const FEWEST_RESAMPLES: usize = 100;
/// The most resamples to ask for.
pub const MOST_RESAMPLES: usize = 10_000;
/// With fewer items, resampling them says too little about other samples.
pub const FEWEST_ITEMS: usize = 30;
/// Beyond this, items are dealt at random into this many clusters, to bound the memory.
const MOST_CLUSTERS: usize = 20_000;

/// Random samples of the items, drawn with replacement, to show how much a statistic varies.
#[derive(Debug, Clone)]
pub struct Resamples {
    /// The data itself, then each resample.
    width: usize,
    cluster_of: Vec<u32>,
    /// How often each cluster is drawn: a row a cluster.
    weights: Arc<[u8]>,
    greatest_weight: u8,
    blocks: Arc<Blocks>,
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
            blocks: Arc::default(),
        }
    }

    /// Resamples the items of these windows' trace, and its days in blocks.
    pub fn of_windows(windows: &Windows, resamples: usize, seed: u64) -> Self {
        let (targets, calendar) = (Vec::from_iter(windows.targets()), windows.calendar());
        let before = (0..targets[0]).filter(|&day| !calendar.events(day).is_empty());
        Self::new(windows.trace().items(), resamples, seed).with(Blocks::new(
            &Vec::from_iter(before),
            &targets,
            windows.length(),
        ))
    }

    pub(crate) fn with(self, blocks: Blocks) -> Self {
        Self {
            blocks: Arc::new(if self.width > 1 {
                blocks
            } else {
                Blocks::default()
            }),
            ..self
        }
    }

    pub(crate) fn parts(&self) -> Parts {
        self.blocks.parts
    }

    /// The parts that hold what an item did on a day: two, or none where days are not resampled.
    #[inline]
    pub(crate) fn parts_of(&self, item: u32, day: usize) -> impl Iterator<Item = usize> + use<> {
        self.blocks.parts_of(self.cluster_of[item as usize], day)
    }

    /// Nothing yet, to add amounts to.
    pub(crate) fn amounts(&self) -> Amounts<'_> {
        Amounts {
            resamples: self,
            by_item: vec![0.0; self.cluster_of.len()],
            by_part: vec![0.0; self.parts().count()],
        }
    }

    /// For a series in time, each step of which is both an item and a day.
    pub fn of_series(steps: usize, resamples: usize, seed: u64) -> Self {
        Self::new(steps, resamples, seed).with(Blocks::new(&[], &Vec::from_iter(0..steps), 0))
    }

    /// The sum of an amount for each step of such a series.
    pub fn sum_of_series(&self, amounts: impl IntoIterator<Item = f64>) -> Draws {
        let mut sum = self.amounts();
        for (step, amount) in amounts.into_iter().enumerate() {
            sum.add(step as u32, step, amount);
        }
        sum.sum()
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
        Draws {
            values: vec![value; self.width + self.parts().count() + self.parts().blocks],
            parts: self.parts(),
        }
    }

    /// Adds an amount for each of some items. It is for the caller to [leave out](Draws::leave_out) the parts.
    pub(crate) fn add_all(&self, sum: &mut Draws, amounts: &[(u32, f64)]) {
        let (resampled, whole) = sum.values.split_at_mut(self.width);
        dispatch!(Level::new(), _ => self.add_in_vectors(resampled, amounts));
        let total: f64 = amounts.iter().map(|&(_, amount)| amount).sum();
        whole.iter_mut().for_each(|sum| *sum += total);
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

    /// The sum of an amount for each item, in order. It is of no day, so only the items add to its interval.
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

/// A sum that is gathered an item and a day at a time.
pub(crate) struct Amounts<'a> {
    resamples: &'a Resamples,
    by_item: Vec<f64>,
    by_part: Vec<f64>,
}

impl Amounts<'_> {
    #[inline]
    pub(crate) fn add(&mut self, item: u32, day: usize, amount: f64) {
        self.by_item[item as usize] += amount;
        for part in self.resamples.parts_of(item, day) {
            self.by_part[part] += amount;
        }
    }

    /// How many items have any.
    pub(crate) fn items(&self) -> usize {
        self.by_item.iter().filter(|&&amount| amount != 0.0).count()
    }

    pub(crate) fn sum(&self) -> Draws {
        let mut sum = self.resamples.sum(self.by_item.iter().copied());
        sum.leave_out(self.by_part.iter().copied().enumerate());
        sum
    }

    /// The same, where the amounts are of requests and not of the cases of windows.
    pub(crate) fn sum_of_requests(&self) -> Draws {
        Draws {
            parts: self.resamples.parts().without_overlap(),
            ..self.sum()
        }
    }
}

#[inline(always)]
fn carry(counts: &mut [i16], sums: &mut [f64]) {
    for (count, sum) in counts.iter_mut().zip(sums) {
        *sum += f64::from(std::mem::take(count));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::Estimate;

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
    fn the_interval_of_a_mean_is_never_narrower_than_items_days_and_noise_make_it() {
        // The three have these variances, so the mean's is their sum over 200 items, 400 days and both.
        // Where the items decide, the interval is the textbook one. Only the days' part errs on the wide side.
        for (variances, most) in [
            ([1.0, 0.0, 1.0], 1.05),
            ([0.0, 0.0, 1.0], 1.25),
            ([0.0, 1.0, 1.0], 1.65),
            ([1.0, 2.0, 400.0], 1.35),
        ] {
            let days = Vec::from_iter(0..400);
            let width = |seed: u64| {
                let mut rng = ChaCha8Rng::seed_from_u64(seed);
                let mut draw =
                    |of: usize| (rng.random::<f64>() - 0.5) * f64::sqrt(12.0 * variances[of]);
                let resamples = Resamples::new(200, 200, seed).with(Blocks::new(&[], &days, 0));
                let (mut sum, mut count) = (resamples.amounts(), resamples.amounts());
                let of_day = Vec::from_iter(days.iter().map(|_| draw(1)));
                for item in 0..200 {
                    let of_item = draw(0);
                    for &day in &days {
                        sum.add(item, day, of_item + of_day[day] + draw(2));
                        count.add(item, day, 1.0);
                    }
                }
                let (low, high) = (&sum.sum() / &count.sum()).estimate().interval.unwrap();
                high - low
            };
            let variance = variances[0] / 200.0 + variances[1] / 400.0 + variances[2] / 80_000.0;
            let ratio = (0..30).map(width).sum::<f64>() / 30.0 / (2.0 * 1.96 * variance.sqrt());
            assert!((0.95..most).contains(&ratio), "{variances:?}: {ratio}");
        }
    }

    #[test]
    fn the_scores_of_a_forecast_with_lasting_errors_are_covered() {
        // Errors of variance 1 that keep 0.6 of the last. A second forecast adds noise of variance 1.
        const STEPS: usize = 150;
        let truths = [1.0, 0.5_f64.sqrt(), 0.5];
        let mut covered = [0; 3];
        for seed in 0..400 {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let mut normal = || (0..12).map(|_| rng.random::<f64>()).sum::<f64>() - 6.0;
            let mut error = normal();
            let errors = Vec::from_iter((0..STEPS).map(|_| {
                error = 0.6 * error + 0.8 * normal();
                (error, error + normal())
            }));
            let resamples = Resamples::of_series(STEPS, 200, seed);
            let mean = |of: fn(&(f64, f64)) -> f64| {
                &resamples.sum_of_series(errors.iter().map(of))
                    / &resamples.sum_of_series([1.0; STEPS])
            };
            let [first, other] = [mean(|pair| pair.0 * pair.0), mean(|pair| pair.1 * pair.1)]
                .map(|variance| variance.map(f64::sqrt));
            let within = mean(|pair| f64::from(pair.0.abs() < 0.6745));
            for (at, draws) in [&first, &(&first / &other), &within]
                .into_iter()
                .enumerate()
            {
                let (low, high) = draws.estimate().interval.unwrap();
                covered[at] += usize::from((low..=high).contains(&truths[at]));
            }
        }
        assert!(covered.iter().all(|&count| count >= 360), "{covered:?}");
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
