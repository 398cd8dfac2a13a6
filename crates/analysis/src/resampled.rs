//! Curves and miss counts in every bootstrap resample, and the statistics that verdicts rest on.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use needodds_corpus::Case;

use crate::by_item::{Correction, Gathering, Totals};
use crate::curves::{Design, Effect, Subject, Tally};
use crate::error::Result;
use crate::item_counts::ItemCounts;
use crate::runs::{Replays, Runs};
use crate::stats::{Draws, FEWEST_ITEMS, Logistic, NoFit, Resamples, logistic, probability};

/// A point with more of its hits than this in one block of days is one event, and has no interval.
const MOST_IN_A_BLOCK: f64 = 1.0 / 3.0;

/// A count for each x.
type Counts = BTreeMap<usize, Draws>;

/// The cases of a design, which all subjects share.
pub struct Cases<'a> {
    design: Design<'a>,
    resamples: &'a Resamples,
    effects: &'a [Effect],
    max_x: usize,
    cases: Vec<Counts>,
    by_item: ByItem<'a>,
}

/// One subject's hits on those cases, and its misses over the whole trace.
pub struct Hits<'a> {
    cases: &'a Cases<'a>,
    hits: Vec<Counts>,
    /// Summed over the runs.
    by_item: ByItem<'a>,
    runs: usize,
    /// The cache's misses. They are 0 for the environment.
    pub misses: Draws,
}

/// For each effect.
type ByItem<'a> = Vec<ItemCounts<'a>>;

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
        design.for_each_case(|day, case| this.count(&mut by_item, day, case));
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
            for ((at_size, larger), cases) in
                hits.hits.iter_mut().zip(&larger.hits).zip(&self.cases)
            {
                for (x, cases) in cases {
                    let [before, larger] =
                        [&*at_size, larger].map(|hits| hits.get(x).unwrap_or(&zero));
                    at_size.insert(*x, correction.apply(before, larger, cases));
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
        let (seeds, trace) = (runs.seeds(subject.policy()), self.design.windows.trace());
        let (mut by_item, mut totals) = (self.none(), Gathering::new(self.resamples));
        for &seed in &seeds {
            let evictions = subject.evictions(trace, seed, runs.store)?;
            let count = |day, case: &Case| self.count(&mut by_item, day, case);
            self.design.for_each_hit(evictions.as_deref(), count);
            evictions.inspect(|evictions| totals.add(trace, evictions));
        }
        let totals = totals.finish();
        let hits = Hits {
            cases: self,
            hits: self.resample(&by_item, seeds.len()),
            by_item,
            runs: seeds.len(),
            misses: totals.misses.clone(),
        };
        Ok((hits, totals))
    }

    fn position(&self, effect: Effect) -> Option<usize> {
        self.effects.iter().position(|&other| other == effect)
    }

    fn none(&self) -> ByItem<'a> {
        let items = self.design.windows.trace().items();
        vec![ItemCounts::new(items, self.resamples); self.effects.len()]
    }

    #[inline]
    fn count(&self, by_item: &mut ByItem, day: usize, case: &Case) {
        for (&effect, counts) in self.effects.iter().zip(by_item) {
            if let Some(x) = self.design.x(effect, case).filter(|&x| x <= self.max_x) {
                counts.add(case.item, day, x);
            }
        }
    }

    fn resample(&self, by_item: &ByItem, runs: usize) -> Vec<Counts> {
        let mean = |(x, sum): (usize, Draws)| (x, sum.map(|sum| sum / runs as f64));
        let means = |counts: &ItemCounts| counts.resample().into_iter().map(mean).collect();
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

    /// A statistic of the cases, computed draw by draw.
    pub(crate) fn draws(&self, of: impl FnMut(usize) -> f64) -> Draws {
        self.cases.resamples.constant(0.0).like(of)
    }

    /// The points of one draw.
    pub(crate) fn tallies(&self, effect: Effect, draw: usize) -> Vec<(usize, Tally)> {
        let Some(at) = self.cases.position(effect) else {
            return Vec::new();
        };
        let tally = |(&x, cases): (&usize, &Draws)| {
            let (cases, hits) = (cases[draw], self.hits[at].get(&x));
            let hits = hits.map_or(0.0, |hits| hits[draw]);
            (x, Tally { cases, hits })
        };
        self.cases.cases[at].iter().map(tally).collect()
    }

    /// How many items have a case, a hit and a miss, on these effects' curves at these x.
    pub(crate) fn items(&self, effects: &[Effect], xs: RangeInclusive<usize>) -> Items {
        let mut sums = vec![(0, 0); self.cases.design.windows.trace().items()];
        for at in effects
            .iter()
            .filter_map(|&effect| self.cases.position(effect))
        {
            let counts = self.cases.by_item[at].within(&xs);
            for (sum, of_item) in sums
                .iter_mut()
                .zip(counts.zip(self.by_item[at].within(&xs)))
            {
                *sum = (sum.0 + of_item.0 * self.runs, sum.1 + of_item.1);
            }
        }
        let count = |has: fn(&&(usize, usize)) -> bool| sums.iter().filter(has).count();
        Items {
            with_a_case: count(|(cases, _)| *cases > 0),
            with_a_hit: count(|(_, hits)| *hits > 0),
            with_a_miss: count(|(cases, hits)| hits < cases),
        }
    }

    /// Each x with its log odds of a hit.
    pub fn log_odds(&self, effect: Effect) -> Vec<(usize, Draws)> {
        let log_odds = |(x, cases, hits): (usize, &Draws, Draws)| {
            let log_odds = (&hits / &(cases - &hits)).map(f64::ln);
            let is_sound =
                hits.largest_share() <= MOST_IN_A_BLOCK && self.are_enough(effect, x..=x);
            (x, log_odds.interval_if(is_sound))
        };
        self.points(effect).into_iter().map(log_odds).collect()
    }

    /// Whether so many items have a hit, and a miss, at these x that resampling them gives a sound interval.
    fn are_enough(&self, effect: Effect, xs: RangeInclusive<usize>) -> bool {
        self.items(&[effect], xs).are_enough()
    }

    /// Fits a law to an effect's curve by logistic regression.
    pub fn law(&self, effect: Effect, law: Law) -> LawFit {
        self.law_over(effect, law, 0..=usize::MAX)
    }

    fn law_over(&self, effect: Effect, law: Law, xs: RangeInclusive<usize>) -> LawFit {
        let points = self.points(effect);
        let points: Vec<_> = points
            .iter()
            .filter(|point| xs.contains(&point.0))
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
        if self.are_enough(effect, xs) {
            fits.extend((1..self.misses.count()).map(|draw| fit(draw, start)));
        }
        let draws = |of: fn(Logistic) -> f64| {
            let in_draw = |draw: usize| Some(of(*fits.get(draw)?.as_ref().ok()?));
            self.draws(|draw| in_draw(draw).unwrap_or(f64::NAN))
        };
        LawFit {
            fit: fits[0],
            slope: draws(|fit| fit.slope),
            explained: draws(|fit| fit.explained),
        }
    }

    /// Compares the log-log slopes over the two halves of the range of ln x.
    pub fn bend(&self, effect: Effect) -> Bend {
        let middle = (self.cases.max_x as f64).sqrt();
        let upper = middle.ceil() as usize..=usize::MAX;
        let lower = self.law_over(effect, Law::Power, 0..=middle as usize);
        let expected = |fit: Logistic| {
            let mut tallies = self.tallies(effect, 0).into_iter();
            let (x, tally) = tallies.find(|(x, _)| upper.contains(x))?;
            let p = probability(fit.intercept + fit.slope * (x as f64).ln());
            Some(tally.cases * p.min(1.0 - p))
        };
        Bend {
            expected: lower.fit.ok().and_then(expected),
            ratio: &self.law_over(effect, Law::Power, upper.clone()).slope / &lower.slope,
        }
    }
}

/// How a curve departs from a power law.
#[derive(Debug)]
#[non_exhaustive]
pub struct Bend {
    /// The slope over the upper half divided by that over the lower half. It is 1 for a power law.
    pub ratio: Draws,
    /// The hits (or misses, if fewer) that the lower half's power law expects at the first x of the
    /// upper half. If they are few, the curve could not have shown that law going on.
    pub expected: Option<f64>,
}

/// Numbers of different items.
pub(crate) struct Items {
    pub with_a_case: usize,
    with_a_hit: usize,
    with_a_miss: usize,
}

impl Items {
    pub(crate) fn are_enough(&self) -> bool {
        self.with_a_hit.min(self.with_a_miss) >= FEWEST_ITEMS
    }
}
