//! Effects of order in time: spacing, and recency with frequency held fixed.
//!
//! Plain practice and recency curves are no evidence of order, since any items that differ in
//! frequency give them. Nor is spacing if every use is counted, since two uses on one day have a short
//! lag. So here an item counts once a day, and each effect is set against the same corpus with its
//! days shuffled.

mod control;
mod counts;
mod statistic;

use needodds_corpus::Rearranged;
use rayon::prelude::*;

pub use self::control::{Control, FEWEST_SHUFFLES, SIGNIFICANT};
pub use self::statistic::Statistic;
use crate::curves::{Design, Effect, Subject};
use crate::error::Result;
use crate::resampled::Cases;
use crate::runs::{Progress, Replays, Runs};
use crate::stats::{Estimate, Resamples};

/// One statistic of one subject.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Finding {
    /// It has no interval if too few items have a hit, or a miss.
    pub estimate: Estimate,
    /// The percentage of the cases compared that are hits.
    pub percent_hits: Option<f64>,
    /// If it was asked for.
    pub control: Option<Control>,
}

impl Finding {
    /// Without one, nothing can be concluded.
    pub fn has_interval(&self) -> bool {
        self.estimate.interval.is_some()
    }
}

/// What is asked of a corpus.
pub struct Questions<'a> {
    /// Each is measured by every statistic.
    pub subjects: &'a [Subject],
    /// What is measured.
    pub statistics: &'a [Statistic],
    /// The most shuffles to try.
    pub shuffles: usize,
    /// Which findings are worth them, such as [`Finding::has_interval`].
    pub needs_control: fn(&Finding) -> bool,
}

impl Questions<'_> {
    fn effects(&self) -> Vec<Effect> {
        let all = [
            Effect::SpacingShort,
            Effect::SpacingLong,
            Effect::Both,
            Effect::ShortByPast,
            Effect::LongByPast,
        ]
        .into_iter();
        let is_asked = |effect: &Effect| {
            self.statistics
                .iter()
                .any(|statistic| statistic.effects().contains(effect))
        };
        all.filter(is_asked).collect()
    }

    /// The findings, by subject and then by statistic.
    pub fn answer(
        &self,
        design: Design,
        resamples: &Resamples,
        runs: Runs<impl Replays>,
        progress: Progress,
    ) -> Result<Vec<Vec<Finding>>> {
        let Rearranged {
            trace, originals, ..
        } = design.windows.trace().once_a_step()?;
        let (design, resamples) = (design.on(&trace)?, resamples.renumbered(&originals));
        let effects = self.effects();
        let cases = Cases::new(design, &resamples, &effects, usize::MAX);
        let of_subject = |subject: &Subject| {
            let hits = cases.uncorrected_hits(subject, runs)?;
            let finding = |statistic: &Statistic| Finding {
                estimate: statistic.resampled(&design, &hits).estimate(),
                percent_hits: statistic.percent_hits(&hits),
                control: None,
            };
            progress(0, self.shuffles);
            Ok(self.statistics.iter().map(finding).collect())
        };
        let subjects = self.subjects.par_iter().with_max_len(1);
        let mut findings: Vec<Vec<Finding>> = subjects.map(of_subject).collect::<Result<_>>()?;
        self.add_controls(&mut findings, design, runs.seed, progress)?;
        Ok(findings)
    }
}
