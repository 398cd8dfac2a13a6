//! Practice, recency and spacing: how often a case is a hit, by its history in the window.

use std::fmt;

use anyhow::Result;
use needodds_corpus::{Case, Windows};
use needodds_policy::PolicySpec;
use rayon::prelude::*;

use super::by_item::{Fates, Watched};
use crate::cells::{CellStore, Runs};
use crate::size::Size;
use crate::terminal::progress;
use crate::wording::choose;

// The papers' values.
pub const WINDOW: usize = 100;
pub const LAG_THRESHOLD: usize = 10;
pub const SIZE: Size = Size::Items(128);

/// What decides whether a case is a hit.
#[derive(Debug, Clone)]
pub enum Subject {
    /// The item is used on the target day.
    Environment,
    /// The item is in the cache as the target day begins.
    Cache { policy: PolicySpec, size: usize },
}

impl Subject {
    pub fn policy(&self) -> Option<&PolicySpec> {
        match self {
            Self::Environment => None,
            Self::Cache { policy, .. } => Some(policy),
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

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Practice,
    Recency,
    SpacingShort,
    SpacingLong,
}

impl Effect {
    pub const ALL: [Self; 4] = [
        Self::Practice,
        Self::Recency,
        Self::SpacingShort,
        Self::SpacingLong,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Practice => "practice",
            Self::Recency => "recency",
            Self::SpacingShort => "spacing-short",
            Self::SpacingLong => "spacing-long",
        }
    }
}

/// What the practice curve counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Practice {
    Uses,
    Days,
}

impl Practice {
    pub fn parse(typed: &str) -> Result<Self> {
        choose(
            "practice unit",
            typed,
            &[("uses", Self::Uses), ("days", Self::Days)],
        )
    }
}

/// How cases are formed and classed.
#[derive(Clone, Copy)]
pub struct Design<'a> {
    pub windows: Windows<'a>,
    pub lag_threshold: usize,
    pub practice: Practice,
}

impl Design<'_> {
    /// Where a case falls on an effect's curve, if it is on it.
    pub fn x(&self, effect: Effect, case: &Case) -> Option<usize> {
        let short = || Some(case.lag.filter(|_| case.uses == 2)? as usize <= self.lag_threshold);
        let x = match effect {
            Effect::Practice if self.practice == Practice::Days => case.days_used,
            Effect::Practice => case.uses,
            Effect::Recency => case.recency,
            Effect::SpacingShort if short()? => case.recency,
            Effect::SpacingLong if !short()? => case.recency,
            _ => return None,
        };
        Some(x as usize)
    }

    pub fn for_each_case(&self, mut visit: impl FnMut(&Case)) {
        self.windows
            .for_each(|_, cases| cases.iter().for_each(&mut visit));
    }

    /// Calls `visit` with every case that is a hit for the subject. For a cache, returns what
    /// became of each item.
    pub fn for_each_hit(
        &self,
        subject: &Subject,
        seed: u64,
        store: &CellStore,
        mut visit: impl FnMut(&Case),
    ) -> Result<Option<Fates>> {
        let (trace, calendar) = (self.windows.trace(), self.windows.calendar());
        let mut cache = match subject {
            Subject::Environment => None,
            Subject::Cache { policy, size } => {
                Some(Watched::new(trace, policy, *size, seed, store)?)
            }
        };
        let mut used = Vec::new();
        self.windows.for_each_target(|target| {
            let events = calendar.events(target.day());
            let items = match &mut cache {
                Some(cache) => {
                    cache.advance_to(events.start);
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
                .for_each(|case| visit(&case));
        });
        Ok(cache.map(Watched::finish))
    }
}

/// Counts of cases and hits.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Tally {
    pub cases: f64,
    pub hits: f64,
}

impl Tally {
    pub fn probability(self) -> f64 {
        self.hits / self.cases
    }

    /// Binomial, as in the papers. Windows overlap, so it understates the uncertainty.
    pub fn standard_error(self) -> f64 {
        (self.probability() * (1.0 - self.probability()) / self.cases).sqrt()
    }

    pub fn log_odds_error(self) -> f64 {
        (1.0 / self.hits + 1.0 / (self.cases - self.hits)).sqrt()
    }

    /// Undefined at probability 0 or 1.
    pub fn log_odds(self) -> Option<f64> {
        (self.hits > 0.0 && self.hits < self.cases)
            .then(|| (self.hits / (self.cases - self.hits)).ln())
    }
}

pub struct Curve {
    pub subject: Subject,
    pub effect: Effect,
    /// The seeds that the tallies are summed over.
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

/// The four curves of each subject.
pub fn measure(design: &Design, subjects: &[Subject], runs: Runs) -> Result<Vec<Curve>> {
    for policy in subjects.iter().filter_map(Subject::policy) {
        policy.check(design.windows.trace())?;
    }
    let steps = subjects
        .iter()
        .map(|subject| runs.seeds(subject.policy()).len())
        .sum();
    let bar = progress("counting cases", steps);
    // For each effect, a count at each x.
    let count = |counts: &mut [Vec<u64>; 4], case: &Case| {
        for (effect, counts) in Effect::ALL.into_iter().zip(counts) {
            design
                .x(effect, case)
                .into_iter()
                .for_each(|x| increment(counts, x));
        }
    };
    let mut cases = Default::default();
    design.for_each_case(|case| count(&mut cases, case));
    let curves_of = |subject: &Subject| {
        let (seeds, mut hits) = (runs.seeds(subject.policy()), Default::default());
        for &seed in &seeds {
            design.for_each_hit(subject, seed, runs.store, |case| count(&mut hits, case))?;
            bar.inc(1);
        }
        Ok(std::array::from_fn::<_, 4, _>(|at| {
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
        }))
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
