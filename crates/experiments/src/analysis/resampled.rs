//! Curves and miss counts in every bootstrap resample, and the statistics that verdicts rest on.

use std::collections::{BTreeMap, HashMap, HashSet};

use anyhow::Result;

use super::by_item::{Correction, Fates, Totals};
use super::curves::{Design, Effect, Subject};
use crate::cells::{CellStore, Runs};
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
    /// For each effect, each item's greatest x.
    reach: Vec<HashMap<u32, usize>>,
}

/// One subject's hits on those cases, and its misses over the whole trace.
pub struct Hits<'a> {
    cases: &'a Cases<'a>,
    hits: Vec<Counts>,
    pub misses: Draws,
}

/// For each effect, a count by x and item.
type ByItem = Vec<HashMap<(usize, u32), u32>>;

impl<'a> Cases<'a> {
    pub fn new(
        design: Design<'a>,
        resamples: &'a Resamples,
        effects: &'a [Effect],
        max_x: usize,
    ) -> Result<Self> {
        let mut this = Self {
            design,
            resamples,
            effects,
            max_x,
            cases: Vec::new(),
            reach: Vec::new(),
        };
        let (by_item, _) = this.count(
            &Subject::Environment,
            Runs::once(0, &CellStore::none()),
            true,
        )?;
        for counts in &by_item {
            let mut reach: HashMap<u32, usize> = HashMap::new();
            for &(x, item) in counts.keys() {
                let greatest = reach.entry(item).or_default();
                *greatest = x.max(*greatest);
            }
            this.reach.push(reach);
        }
        this.cases = this.resample(by_item, 1);
        Ok(this)
    }

    /// Means over the seeds. For a cache, resamples are corrected to its size.
    pub fn hits(&self, subject: &Subject, runs: Runs) -> Result<Hits<'_>> {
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

    /// At half the cost. Intervals for spacing stay sound, and those for misses saved grow too wide.
    pub fn uncorrected_hits(&self, subject: &Subject, runs: Runs) -> Result<Hits<'_>> {
        Ok(self.measure(subject, runs)?.0)
    }

    fn measure(&self, subject: &Subject, runs: Runs) -> Result<(Hits<'_>, Totals)> {
        let (by_item, fates) = self.count(subject, runs, false)?;
        let totals = Totals::of(&fates, self.resamples);
        Ok((
            Hits {
                cases: self,
                hits: self.resample(by_item, runs.seeds(subject.policy()).len()),
                misses: totals.misses.clone(),
            },
            totals,
        ))
    }

    fn count(&self, subject: &Subject, runs: Runs, all: bool) -> Result<(ByItem, Vec<Fates>)> {
        let mut by_item: ByItem = vec![HashMap::new(); self.effects.len()];
        let mut misses = Vec::new();
        for seed in runs.seeds(subject.policy()) {
            misses.extend(
                self.design
                    .for_each_case(subject, seed, runs.store, |case, hit| {
                        for (&effect, counts) in
                            self.effects.iter().zip(&mut by_item).filter(|_| hit || all)
                        {
                            if let Some(x) =
                                self.design.x(effect, case).filter(|&x| x <= self.max_x)
                            {
                                *counts.entry((x, case.item)).or_default() += 1;
                            }
                        }
                    })?,
            );
        }
        Ok((by_item, misses))
    }

    fn resample(&self, by_item: ByItem, runs: usize) -> Vec<Counts> {
        let resample = |by_item: HashMap<(usize, u32), u32>| {
            let mut counts = Counts::new();
            // Sums of whole numbers are exact, so the map's order leaves no trace.
            for ((x, item), count) in by_item {
                let sum = counts
                    .entry(x)
                    .or_insert_with(|| self.resamples.constant(0.0));
                self.resamples.add(sum, item, f64::from(count));
            }
            counts
                .into_iter()
                .map(|(x, sum)| (x, sum.map(|sum| sum / runs as f64)))
                .collect()
        };
        by_item.into_iter().map(resample).collect()
    }
}

/// The shape of log odds over x.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Law {
    Power,
    Exponential,
}

impl Law {
    pub const BOTH: [Self; 2] = [Self::Power, Self::Exponential];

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
pub struct LawFit {
    pub fit: Result<Logistic, NoFit>,
    pub slope: Draws,
    pub explained: Draws,
}

impl Hits<'_> {
    /// Each x with its cases and hits; nothing for an effect that was not counted.
    pub fn points(&self, effect: Effect) -> Vec<(usize, &Draws, Draws)> {
        let Some(at) = self.cases.effects.iter().position(|&other| other == effect) else {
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
        let fit = |draw: usize| {
            logistic(
                &points
                    .iter()
                    .map(|(x, cases, hits)| (*x, cases[draw], hits[draw]))
                    .collect::<Vec<_>>(),
            )
        };
        let fits: Vec<_> = (0..self.misses.count()).map(fit).collect();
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
        let Cases {
            resamples,
            effects,
            reach,
            ..
        } = self.cases;
        let items = |effect: Effect| -> HashSet<u32> {
            let reach = effects
                .iter()
                .zip(reach)
                .filter(|(other, _)| **other == effect)
                .flat_map(|(_, reach)| reach);
            reach
                .filter(|(_, x)| **x >= from)
                .map(|(&item, _)| item)
                .collect()
        };
        if items(Effect::SpacingShort)
            .len()
            .min(items(Effect::SpacingLong).len())
            < FEWEST_ITEMS
        {
            return resamples.constant(f64::NAN);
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
