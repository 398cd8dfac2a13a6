//! Practice, recency and spacing: how often a case is a hit, by its history in the window.
//!
//! The *window* is a fixed number of days before a *target day*. Each item used in it is one *case*,
//! which is a *hit* if the item is used, or is in a cache, on the target day.

use std::fmt;

use needodds_corpus::{Case, Trace, Windows};
use needodds_policy::{Eviction, PolicySpec};
use rayon::prelude::*;

use crate::by_item::Playback;
use crate::error::Result;
use crate::octaves;
use crate::runs::{Progress, Replays, Runs};

/// The papers' window, in days.
pub const WINDOW: usize = 100;
/// The papers' longest lag (the days between two uses) that counts as short.
pub const LAG_THRESHOLD: usize = 10;

/// What decides whether a case is a hit.
#[derive(Debug, Clone)]
pub enum Subject {
    /// The item is used on the target day.
    Environment,
    /// The item is in the cache as the target day begins.
    Cache {
        /// What decides which item to evict.
        policy: PolicySpec,
        /// How many items it holds.
        size: usize,
    },
}

impl Subject {
    /// The cache's policy, if the subject is a cache.
    pub fn policy(&self) -> Option<&PolicySpec> {
        match self {
            Self::Environment => None,
            Self::Cache { policy, .. } => Some(policy),
        }
    }

    /// The cache's evictions, if the subject is a cache.
    pub(crate) fn evictions(
        &self,
        trace: &Trace,
        seed: u64,
        store: &impl Replays,
    ) -> Result<Option<Vec<Eviction>>> {
        match self {
            Self::Environment => Ok(None),
            Self::Cache { policy, size } => store.evictions(trace, policy, *size, seed).map(Some),
        }
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.policy() {
            None => formatter.write_str("environment"),
            Some(policy) => policy.fmt(formatter),
        }
    }
}

/// Which feature of an item's history a curve has as its x.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    /// How much the item was used in the window.
    Practice,
    /// The days since its last use: 1 for yesterday.
    Recency,
    /// Recency, for items used exactly twice with a short lag between.
    SpacingShort,
    /// Recency, for items used exactly twice with a long lag between.
    SpacingLong,
    /// Practice and recency together, for [`order`](crate::order). Its x stands for a pair of them.
    #[doc(hidden)]
    Both,
    /// Spacing by how common the item was before the window. Its x stands for that and the recency.
    #[doc(hidden)]
    ShortByPast,
    #[doc(hidden)]
    LongByPast,
}

impl Effect {
    /// Every effect, in the order that [`measure`] gives them.
    pub const ALL: [Self; 4] = [
        Self::Practice,
        Self::Recency,
        Self::SpacingShort,
        Self::SpacingLong,
    ];

    /// Its name in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Practice => "practice",
            Self::Recency => "recency",
            Self::SpacingShort => "spacing-short",
            Self::SpacingLong => "spacing-long",
            Self::Both => "practice-and-recency",
            Self::ShortByPast => "spacing-short-by-past",
            Self::LongByPast => "spacing-long-by-past",
        }
    }
}

/// What the practice curve counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Practice {
    /// Every use in the window.
    Uses,
    /// The days with at least one use.
    Days,
}

/// How cases are formed and classed.
#[derive(Clone, Copy)]
pub struct Design<'a> {
    /// The target days, each with its window.
    pub windows: Windows<'a>,
    /// The most days between two uses that count as a short lag.
    pub lag_threshold: usize,
    /// What the practice curve counts.
    pub practice: Practice,
}

impl<'a> Design<'a> {
    /// The papers' design, on these windows.
    pub fn new(windows: Windows<'a>) -> Self {
        Self {
            windows,
            lag_threshold: LAG_THRESHOLD,
            practice: Practice::Uses,
        }
    }

    /// The same design on another trace.
    pub fn on<'b>(&self, trace: &'b Trace) -> Result<Design<'b>> {
        Ok(Design {
            windows: Windows::new(trace, self.windows.length())?,
            lag_threshold: self.lag_threshold,
            practice: self.practice,
        })
    }

    /// Where a case falls on an effect's curve, if it is on it.
    #[inline]
    pub(crate) fn x(&self, effect: Effect, case: &Case) -> Option<usize> {
        let short = || Some(case.lag.filter(|_| case.uses == 2)? as usize <= self.lag_threshold);
        let x = match effect {
            Effect::Practice if self.practice == Practice::Days => case.days_used,
            Effect::Practice => case.uses,
            Effect::Recency => case.recency,
            Effect::SpacingShort if short()? => case.recency,
            Effect::SpacingLong if !short()? => case.recency,
            Effect::Both => octaves::pair(case.days_used, case.recency, self.windows.length()),
            Effect::ShortByPast | Effect::LongByPast
                if short()? == (effect == Effect::ShortByPast) =>
            {
                let class = octaves::class(case.earlier_days_used) as usize;
                return Some(self.by_past(class, case.recency as usize));
            }
            _ => return None,
        };
        Some(x as usize)
    }

    /// One x for a class of use before the window, and a recency. The remainder by `by_past(1, 0)` is that recency.
    pub(crate) fn by_past(&self, class: usize, recency: usize) -> usize {
        class * (self.windows.length() + 1) + recency
    }

    /// Calls `visit` with every case and its target day.
    pub(crate) fn for_each_case(&self, mut visit: impl FnMut(usize, &Case)) {
        self.windows
            .for_each(|day, cases| cases.iter().for_each(|case| visit(day, case)));
    }

    /// The same for the hits: those of the cache with these `evictions`, or else of the environment.
    pub(crate) fn for_each_hit(
        &self,
        evictions: Option<&[Eviction]>,
        mut visit: impl FnMut(usize, &Case),
    ) {
        let (trace, calendar) = (self.windows.trace(), self.windows.calendar());
        let mut cache = evictions.map(|evictions| Playback::new(trace, evictions));
        let mut used = Vec::new();
        self.windows.for_each_target(|target| {
            let events = calendar.events(target.day());
            let items = match &mut cache {
                Some(cache) => {
                    cache.advance_to(events.start, |_| ());
                    cache.residents()
                }
                None => {
                    trace.requests()[events].clone_into(&mut used);
                    used.sort_unstable();
                    used.dedup();
                    &used
                }
            };
            items
                .iter()
                .filter_map(|&item| target.case(item))
                .for_each(|case| visit(target.day(), &case));
        });
    }
}

/// Counts of cases and hits.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Tally {
    /// How many cases there were.
    pub cases: f64,
    /// How many of them were hits.
    pub hits: f64,
}

impl Tally {
    /// The share of the cases that were hits.
    pub fn probability(self) -> f64 {
        self.hits / self.cases
    }

    /// The binomial standard error of the probability. Windows overlap, so it is too small.
    pub fn standard_error(self) -> f64 {
        (self.probability() * (1.0 - self.probability()) / self.cases).sqrt()
    }

    /// The binomial standard error of the log odds.
    pub fn log_odds_error(self) -> f64 {
        (1.0 / self.hits + 1.0 / (self.cases - self.hits)).sqrt()
    }

    /// ln(hits ÷ misses), unless either is 0.
    pub fn log_odds(self) -> Option<f64> {
        (self.hits > 0.0 && self.hits < self.cases)
            .then(|| (self.hits / (self.cases - self.hits)).ln())
    }
}

/// How often a case is a hit, at each x of one effect.
#[derive(Debug)]
pub struct Curve {
    /// What decided the hits.
    pub subject: Subject,
    /// What x is.
    pub effect: Effect,
    /// How many seeds the tallies are summed over.
    pub runs: usize,
    by_x: Vec<Tally>,
}

impl Curve {
    /// Each x that has cases, in order.
    pub fn tallies(&self) -> impl Iterator<Item = (usize, Tally)> {
        self.by_x
            .iter()
            .copied()
            .enumerate()
            .filter(|(_, tally)| tally.cases > 0.0)
    }
}

/// Counts the four curves of each subject, in the order of [`Effect::ALL`].
pub fn measure(
    design: &Design,
    subjects: &[Subject],
    runs: Runs<impl Replays>,
    progress: Progress,
) -> Result<Vec<Curve>> {
    for policy in subjects.iter().filter_map(Subject::policy) {
        policy.check(design.windows.trace())?;
    }
    let steps = subjects
        .iter()
        .map(|subject| runs.seeds(subject.policy()).len())
        .sum();
    // For each effect, a count at each x.
    let count = |counts: &mut [Vec<u64>], case: &Case| {
        for (effect, counts) in Effect::ALL.into_iter().zip(counts) {
            design
                .x(effect, case)
                .into_iter()
                .for_each(|x| increment(counts, x));
        }
    };
    let none = || vec![Vec::new(); Effect::ALL.len()];
    let mut cases = none();
    design.for_each_case(|_, case| count(&mut cases, case));
    let curves_of = |subject: &Subject| {
        let (seeds, mut hits) = (runs.seeds(subject.policy()), none());
        for &seed in &seeds {
            let evictions = subject.evictions(design.windows.trace(), seed, runs.store)?;
            design.for_each_hit(evictions.as_deref(), |_, case| count(&mut hits, case));
            progress(1, steps);
        }
        let curve = |at: usize| {
            let tally = |(x, cases): (usize, &u64)| Tally {
                cases: (cases * seeds.len() as u64) as f64,
                hits: hits[at].get(x).map_or(0.0, |&hits| hits as f64),
            };
            Curve {
                subject: subject.clone(),
                effect: Effect::ALL[at],
                runs: seeds.len(),
                by_x: cases[at].iter().enumerate().map(tally).collect(),
            }
        };
        Ok(Vec::from_iter((0..Effect::ALL.len()).map(curve)))
    };
    let curves: Result<Vec<_>> = subjects.par_iter().with_max_len(1).map(curves_of).collect();
    Ok(curves?.into_iter().flatten().collect())
}

fn increment(counts: &mut Vec<u64>, at: usize) {
    if counts.len() <= at {
        counts.resize(at + 1, 0);
    }
    counts[at] += 1;
}
