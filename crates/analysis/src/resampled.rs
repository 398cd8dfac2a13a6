//! Curves and miss counts in every bootstrap resample, and the statistics that verdicts rest on.

use std::collections::BTreeMap;

use needodds_corpus::Case;

use crate::by_item::{Correction, Totals};
use crate::curves::{Design, Effect, Subject};
use crate::error::Result;
use crate::item_counts::ItemCounts;
use crate::runs::{Replays, Runs};
use crate::stats::{Draws, FEWEST_ITEMS, Logistic, NoFit, Resamples, logistic};

/// A count for each x.
type Counts = BTreeMap<usize, Draws>;

/// The cases of a design, which all subjects share.
pub struct Cases<'a> {
    design: Design<'a>,
    resamples: &'a Resamples,
    effects: &'a [Effect],
    max_x: usize,
    cases: Vec<Counts>,
    by_item: Vec<ItemCounts>,
}

/// One subject's hits on those cases, and its misses over the whole trace.
pub struct Hits<'a> {
    cases: &'a Cases<'a>,
    hits: Vec<Counts>,
    /// The cache's misses. They are 0 for the environment.
    pub misses: Draws,
}

/// For each effect.
type ByItem = Vec<ItemCounts>;

impl<'a> Cases<'a> {
    /// Counts the cases of these effects, for x up to `max_x`.
    pub fn new(
        design: Design<'a>,
        resamples: &'a Resamples,
        effects: &'a [Effect],
        max_x: usize,
    ) -> Self {
        let mut this = Self {
            design,
            resamples,
            effects,
            max_x,
            cases: Vec::new(),
            by_item: Vec::new(),
        };
        let mut by_item = this.none();
        design.for_each_case(|case| this.count(&mut by_item, case));
        (this.cases, this.by_item) = (this.resample(&by_item, 1), by_item);
        this
    }

    /// A subject's hits, averaged over the seeds. A cache's have a [`Correction`] for its size.
    pub fn hits(&self, subject: &Subject, runs: Runs<impl Replays>) -> Result<Hits<'_>> {
        let (mut hits, totals) = self.measure(subject, runs)?;
        if let Subject::Cache { policy, size } = subject {
            let larger = Subject::Cache {
                policy: policy.clone(),
                size: Correction::larger_size(*size),
            };
            let (larger, larger_totals) = self.measure(&larger, runs)?;
            let (correction, zero) = (
                Correction::new(&totals, &larger_totals),
                self.resamples.constant(0.0),
            );
            hits.misses = correction.apply(
                &hits.misses,
                &larger.misses,
                &self.resamples.constant(f64::INFINITY),
            );
            for ((own, larger), cases) in hits.hits.iter_mut().zip(&larger.hits).zip(&self.cases) {
                for (x, cases) in cases {
                    let [before, larger] = [&*own, larger].map(|hits| hits.get(x).unwrap_or(&zero));
                    own.insert(*x, correction.apply(before, larger, cases));
                }
            }
        }
        Ok(hits)
    }

    /// The hits at half the cost. Intervals for spacing stay sound; those for misses saved grow too
    /// wide.
    pub fn uncorrected_hits(
        &self,
        subject: &Subject,
        runs: Runs<impl Replays>,
    ) -> Result<Hits<'_>> {
        Ok(self.measure(subject, runs)?.0)
    }

    fn measure(&self, subject: &Subject, runs: Runs<impl Replays>) -> Result<(Hits<'_>, Totals)> {
        let (seeds, mut by_item, mut per_item) =
            (runs.seeds(subject.policy()), self.none(), Vec::new());
        for &seed in &seeds {
            let count = |case: &Case| self.count(&mut by_item, case);
            per_item.extend(self.design.for_each_hit(subject, seed, runs.store, count)?);
        }
        let totals = Totals::of(&per_item, self.resamples);
        let hits = Hits {
            cases: self,
            hits: self.resample(&by_item, seeds.len()),
            misses: totals.misses.clone(),
        };
        Ok((hits, totals))
    }

    fn position(&self, effect: Effect) -> Option<usize> {
        self.effects.iter().position(|&other| other == effect)
    }

    fn none(&self) -> ByItem {
        vec![ItemCounts::new(self.design.windows.trace().items()); self.effects.len()]
    }

    #[inline]
    fn count(&self, by_item: &mut ByItem, case: &Case) {
        for (&effect, counts) in self.effects.iter().zip(by_item) {
            if let Some(x) = self.design.x(effect, case).filter(|&x| x <= self.max_x) {
                counts.add(case.item, x);
            }
        }
    }

    fn resample(&self, by_item: &ByItem, runs: usize) -> Vec<Counts> {
        let mean = |(x, sum): (usize, Draws)| (x, sum.map(|sum| sum / runs as f64));
        let means = |counts: &ItemCounts| {
            counts
                .resample(self.resamples)
                .into_iter()
                .map(mean)
                .collect()
        };
        by_item.iter().map(means).collect()
    }
}

/// The shape of log odds over x.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Law {
    /// Log odds are linear in ln x.
    Power,
    /// Log odds are linear in x.
    Exponential,
}

impl Law {
    /// The two laws, to compare them.
    pub const BOTH: [Self; 2] = [Self::Power, Self::Exponential];

    /// Its name in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Power => "power",
            Self::Exponential => "exponential",
        }
    }

    /// What log odds are linear in.
    pub fn of(self, x: f64) -> f64 {
        match self {
            Self::Power => x.ln(),
            Self::Exponential => x,
        }
    }
}

/// A logistic regression, in the data and over the resamples.
#[derive(Debug)]
#[non_exhaustive]
pub struct LawFit {
    /// The regression on the real data.
    pub fit: Result<Logistic, NoFit>,
    /// Its slope.
    pub slope: Draws,
    /// How well it fits: see [`Logistic::explained`].
    pub explained: Draws,
}

impl Hits<'_> {
    /// Each x with its cases and hits; nothing for an effect that was not counted.
    pub fn points(&self, effect: Effect) -> Vec<(usize, &Draws, Draws)> {
        let Some(at) = self.cases.position(effect) else {
            return Vec::new();
        };
        let hits = |x: &usize| {
            self.hits[at]
                .get(x)
                .cloned()
                .unwrap_or_else(|| self.cases.resamples.constant(0.0))
        };
        self.cases.cases[at]
            .iter()
            .map(|(x, cases)| (*x, cases, hits(x)))
            .collect()
    }

    /// Fits a law to an effect's curve by logistic regression.
    pub fn law(&self, effect: Effect, law: Law) -> LawFit {
        self.law_over(effect, law, |_| true)
    }

    fn law_over(&self, effect: Effect, law: Law, keep: impl Fn(f64) -> bool) -> LawFit {
        let points = self.points(effect);
        let points: Vec<_> = points
            .iter()
            .filter(|point| keep(point.0 as f64))
            .map(|(x, cases, hits)| (law.of(*x as f64), cases, hits))
            .collect();
        let fit = |draw: usize, start: Option<Logistic>| {
            let points = points
                .iter()
                .map(|(x, cases, hits)| (*x, cases[draw], hits[draw]));
            logistic(&points.collect::<Vec<_>>(), start)
        };
        let mut fits = vec![fit(0, None)];
        let start = fits[0].ok();
        fits.extend((1..self.misses.count()).map(|draw| fit(draw, start)));
        let draws =
            |of: fn(Logistic) -> f64| self.misses.like(|draw| fits[draw].map_or(f64::NAN, of));
        LawFit {
            fit: fits[0],
            slope: draws(|fit| fit.slope),
            explained: draws(|fit| fit.explained),
        }
    }

    /// The log-log slope over the upper half of the range of ln x, divided by that over the lower
    /// half. It is 1 for a power law.
    pub fn bend(&self, effect: Effect) -> Draws {
        let middle = (self.cases.max_x as f64).sqrt();
        &self.law_over(effect, Law::Power, |x| x >= middle).slope
            / &self.law_over(effect, Law::Power, |x| x <= middle).slope
    }

    /// P(hit after a long lag) − P(hit after a short one) in percentage points, over recencies from
    /// `from` on. Lags are compared at equal recency, with Mantel–Haenszel weights, since a long lag
    /// leaves less of the window for a long recency.
    pub fn spacing_advantage(&self, from: usize) -> Draws {
        let items = |effect: Effect| {
            let at = self.cases.position(effect);
            at.map_or(0, |at| self.cases.by_item[at].reaching(from))
        };
        if items(Effect::SpacingShort).min(items(Effect::SpacingLong)) < FEWEST_ITEMS {
            return self.cases.resamples.constant(f64::NAN);
        }
        let (short, long) = (
            self.points(Effect::SpacingShort),
            self.points(Effect::SpacingLong),
        );
        let strata: Vec<_> = long
            .iter()
            .filter(|long| long.0 >= from)
            .filter_map(|long| Some((long, short.iter().find(|short| short.0 == long.0)?)))
            .collect();
        self.misses.like(|draw| {
            let (mut difference, mut weight) = (0.0, 0.0);
            for ((_, long_cases, long_hits), (_, short_cases, short_hits)) in &strata {
                let cases = (long_cases[draw] + short_cases[draw]).max(1.0);
                difference += (long_hits[draw] * short_cases[draw]
                    - short_hits[draw] * long_cases[draw])
                    / cases;
                weight += long_cases[draw] * short_cases[draw] / cases;
            }
            100.0 * difference / weight
        })
    }
}

#[cfg(test)]
mod tests;
