//! What the days add to a statistic's uncertainty, beyond what the items do.
//!
//! A busy day, or a big story, moves many items together, and resampling items can't imitate that. So
//! the days are cut into blocks, and the statistic is taken without each block in turn: a jackknife.
//! That variance and the items' both include the noise of each *cell*, one item in a few blocks. A second
//! jackknife, over random sets of cells, measures that noise so that it is counted once. This is the
//! two-way clustering of Cameron, Gelbach & Miller (2011).
//!
//! Windows overlap, so neighbouring blocks are alike. Their variance is therefore read from the slower
//! half of the cosine waves through them, as in Lazarus, Lewis, Stock & Watson (2018).

use std::f64::consts::PI;

use statrs::distribution::{ContinuousCDF, StudentsT};

const BLOCKS: usize = 30;
/// With fewer, their spread says too little.
const FEWEST_BLOCKS: usize = 6;
const BLOCKS_IN_A_CELL: u8 = 3;
/// The days' own variance is multiplied by 2 + 36 ÷ the number of windows that they span, up to 8. A
/// corpus of few windows that happens to lack busy days understates both a statistic's error and its
/// own. These round numbers are frozen. `derive/allowances.rs` finds the least that give 90% coverage.
const LEAST_ALLOWANCE: f64 = 2.0;
const ALLOWANCE_FOR_OVERLAP: f64 = 36.0;
const MOST_ALLOWANCE: f64 = 8.0;
/// The cells are dealt into 2 to this power sets, whose variance is then known to about an eighth.
const SET_BITS: u32 = 7;
const SETS: usize = 1 << SET_BITS;

/// Runs of neighbouring days.
#[derive(Debug, Clone, Default)]
pub(crate) struct Blocks {
    of_day: Vec<u8>,
    pub parts: Parts,
}

/// What the jackknives leave out in turn: each block, and then each set of cells.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Parts {
    pub blocks: usize,
    waves: usize,
    /// How many standard errors a 95% interval reaches, given so few waves.
    reach: f64,
    allowance: f64,
}

impl Blocks {
    /// Of the rising `targets`, and of the days before them, which a cache's misses include. A day
    /// bears on the cases of the next `window` days.
    pub(crate) fn new(before: &[usize], targets: &[usize], window: usize) -> Self {
        let of_targets = BLOCKS.min(targets.len());
        let earlier = (before.len() * of_targets).div_ceil(targets.len().max(1));
        let (mut of_day, mut blocks) = (Vec::new(), 0);
        for (days, count) in [(before, earlier.min(BLOCKS)), (targets, of_targets)] {
            for (at, &day) in days.iter().enumerate() {
                of_day.resize(day + 1, (blocks + at * count / days.len()) as u8);
            }
            blocks += count;
        }
        let spread = StudentsT::new(0.0, 1.0, (of_targets / 2) as f64).ok();
        let spread = spread.filter(|_| of_targets >= FEWEST_BLOCKS);
        let reach = spread.map_or(f64::NAN, |spread| spread.inverse_cdf(0.975));
        let span = targets.last().map_or(0, |last| last - targets[0]) + 1;
        let overlap = ALLOWANCE_FOR_OVERLAP * window as f64 / span as f64;
        Self {
            of_day,
            parts: Parts {
                blocks,
                waves: of_targets / 2,
                reach,
                allowance: (LEAST_ALLOWANCE + overlap).min(MOST_ALLOWANCE),
            },
        }
    }

    /// The two parts that hold what an item did on a day, unless there are no blocks.
    #[inline]
    pub(crate) fn parts_of(&self, item: u32, day: usize) -> impl Iterator<Item = usize> + use<> {
        let block = self.of_day.get(day).copied().unwrap_or(0);
        // SplitMix64's constants, which scatter neighbouring numbers.
        let mixed = (u64::from(item) << 8 | u64::from(block / BLOCKS_IN_A_CELL))
            .wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let set = (mixed ^ mixed >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> (64 - SET_BITS);
        let parts = [block.into(), self.parts.blocks + set as usize];
        parts.into_iter().take(self.parts.blocks.min(1) * 2)
    }
}

impl Parts {
    /// The share of the data that is kept when a set of cells is left out.
    pub(crate) const KEPT: f64 = 1.0 - 1.0 / SETS as f64;

    /// For sums over requests, which belong to one day each and to no window.
    pub(crate) fn without_overlap(self) -> Self {
        self.allowing(LEAST_ALLOWANCE)
    }

    pub(crate) fn allowing(self, allowance: f64) -> Self {
        Self { allowance, ..self }
    }

    pub(crate) fn count(self) -> usize {
        if self.blocks == 0 {
            0
        } else {
            self.blocks + SETS
        }
    }

    /// The margins to add in quadrature, below and above, to an interval over items. They go by how the
    /// statistic changes `without` each part, and with each block `doubled`. One odd block can move it
    /// much further one way than the other.
    ///
    /// There are none if blocks are too few, or if some change is undefined.
    pub(crate) fn margins(self, without: &[f64], doubled: &[f64]) -> Option<[f64; 2]> {
        if self.blocks == 0 {
            return Some([0.0; 2]);
        }
        let noise = jackknife_variance(&without[self.blocks..]);
        let margin = |side: f64| {
            let towards = |(&out, &twice): (&f64, &f64)| {
                if side * out > side * twice {
                    out
                } else {
                    -twice
                }
            };
            let changes = Vec::from_iter(without.iter().zip(doubled).map(towards));
            let excess = slow_variance(&changes, self.waves) - noise;
            self.reach * (self.allowance * excess.max(0.0)).sqrt()
        };
        let all = without.iter().chain(doubled).chain([&self.reach]);
        all.copied()
            .all(f64::is_finite)
            .then(|| [-1.0, 1.0].map(margin))
    }
}

fn jackknife_variance(values: &[f64]) -> f64 {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    squares * (count - 1.0) / count
}

/// What `jackknife_variance` would be if the values were independent, from so many of the slowest waves.
fn slow_variance(values: &[f64], waves: usize) -> f64 {
    let power = |wave: usize| {
        let angle = PI * wave as f64 / values.len() as f64;
        let term = |(at, value): (usize, &f64)| value * (angle * (at as f64 + 0.5)).cos();
        2.0 * values.iter().enumerate().map(term).sum::<f64>().powi(2)
    };
    (1..=waves).map(power).sum::<f64>() / waves as f64
}
