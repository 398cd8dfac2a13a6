//! The permutation control: the same statistic, with whole days in a random order.
//!
//! A shuffle keeps all that is within a day, and destroys only the order in time. Shuffling stops for
//! a statistic once it can no longer be significant (Besag & Clifford 1991).

use needodds_policy::Memo;
use rayon::prelude::*;

use super::counts::Counts;
use super::{Finding, Questions, Statistic};
use crate::curves::Design;
use crate::error::Result;
use crate::runs::Progress;

/// A statistic beats its control if p is no more than this.
pub const SIGNIFICANT: f64 = 0.05;
/// With fewer, p could never be that low.
pub const FEWEST_SHUFFLES: usize = 19;
/// Shuffles run side by side in rounds: this many, and then as many again as have been run.
const FIRST_ROUND: usize = 4;
/// A shuffle within this of the real value ties with it.
const ROUNDING: f64 = 1e-9;

/// A statistic in corpora whose days were shuffled.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Control {
    /// Its mean over the shuffles in which it is defined.
    pub mean: Option<f64>,
    /// Its standard deviation over those.
    pub spread: Option<f64>,
    /// The share of the corpora, the real one included, in which it is at least as strong as in the
    /// real one. A shuffle in which it is undefined counts as one of those.
    pub p: f64,
    /// How many were run.
    pub shuffles: usize,
}

impl Control {
    /// Whether the real statistic is stronger than chance allows.
    pub fn is_beaten(&self) -> bool {
        self.p <= SIGNIFICANT
    }
}

/// One finding's shuffles so far.
#[derive(Clone, Default)]
struct Trial {
    values: Vec<f64>,
    /// Those that matched the real value, or went beyond it.
    matched: usize,
}

impl Trial {
    /// If so many shuffles were run in all, and no more of them matched.
    fn p(&self, shuffles: usize) -> f64 {
        (self.matched + 1) as f64 / (shuffles + 1) as f64
    }

    fn control(&self) -> Control {
        let defined = Vec::from_iter(self.values.iter().filter(|value| value.is_finite()));
        let count = defined.len() as f64;
        let mean = defined.iter().copied().sum::<f64>() / count;
        let squares: f64 = defined.iter().map(|&value| (value - mean).powi(2)).sum();
        Control {
            mean: (count > 0.0).then_some(mean),
            spread: (count > 1.0).then(|| (squares / (count - 1.0)).sqrt()),
            p: self.p(self.values.len()),
            shuffles: self.values.len(),
        }
    }
}

impl Questions<'_> {
    pub(super) fn add_controls(
        &self,
        findings: &mut [Vec<Finding>],
        design: Design,
        seed: u64,
        progress: Progress,
    ) -> Result<()> {
        let mut trials = vec![vec![Trial::default(); self.statistics.len()]; findings.len()];
        let mut done = 0;
        while done < self.shuffles {
            let is_open = |(finding, trial): (&Finding, &Trial)| {
                (self.needs_control)(finding) && trial.p(self.shuffles) <= SIGNIFICANT
            };
            let mut open = Vec::from_iter(0..findings.len());
            open.retain(|&at| findings[at].iter().zip(&trials[at]).any(is_open));
            if open.is_empty() {
                break;
            }
            let round = done..(2 * done).max(FIRST_ROUND).min(self.shuffles);
            done = round.end;
            let shuffle = |number: usize| {
                // Far from the seeds that other shuffles of this corpus, or of the next seed's, start from.
                let of_shuffle = seed.rotate_left(32).wrapping_add(1 + number as u64);
                self.in_shuffle(&open, design, of_shuffle)
                    .inspect(|_| progress(1, self.shuffles))
            };
            let round = round.into_par_iter().with_max_len(1).map(shuffle);
            for shuffle in round.collect::<Result<Vec<_>>>()? {
                for (&subject, values) in open.iter().zip(shuffle) {
                    for (at, value) in values.into_iter().enumerate() {
                        let real = findings[subject][at].estimate.value.unwrap_or(f64::NAN);
                        let is_beaten = self.statistics[at].direction() * (real - value) > ROUNDING;
                        trials[subject][at].matched += usize::from(!is_beaten);
                        trials[subject][at].values.push(value);
                    }
                }
            }
        }
        for (finding, trial) in findings.iter_mut().flatten().zip(trials.iter().flatten()) {
            let is_tested = (self.needs_control)(finding) && !trial.values.is_empty();
            finding.control = is_tested.then(|| trial.control());
        }
        Ok(())
    }

    /// The statistics of some of the subjects. A random policy runs once, which only makes it harder to beat.
    fn in_shuffle(&self, subjects: &[usize], design: Design, seed: u64) -> Result<Vec<Vec<f64>>> {
        let (trace, memo) = (
            design.windows.trace().shuffled(seed)?.trace,
            Memo::default(),
        );
        let design = design.on(&trace)?;
        let cases = Counts::cases(&design);
        let of_subject = |&subject: &usize| {
            let evictions = self.subjects[subject].evictions(&trace, seed, &memo)?;
            let hits = Counts::hits(&design, evictions.as_deref());
            let value = |statistic: &Statistic| {
                statistic.of(&design, |effect| cases.tallies(&hits, &design, effect))
            };
            Ok(self.statistics.iter().map(value).collect())
        };
        subjects.par_iter().map(of_subject).collect()
    }
}
