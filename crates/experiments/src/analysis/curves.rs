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

    /// Calls `visit` with every case, and whether it is a hit for the subject. For a cache,
    /// returns what became of each item.
    pub fn for_each_case(
        &self,
        subject: &Subject,
        seed: u64,
        store: &CellStore,
        mut visit: impl FnMut(&Case, bool),
    ) -> Result<Option<Fates>> {
        let mut cache = match subject {
            Subject::Environment => None,
            Subject::Cache { policy, size } => Some(Watched::new(
                self.windows.trace(),
                policy,
                *size,
                seed,
                store,
            )?),
        };
        self.windows.for_each(|day, cases| {
            if let Some(cache) = &mut cache {
                cache.advance_to(self.windows.calendar().events(day).start);
            }
            for case in cases {
                visit(
                    case,
                    cache
                        .as_ref()
                        .map_or(case.needed, |cache| cache.contains(case.item)),
                );
            }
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
    let curves_of = |subject: &Subject| {
        let seeds = runs.seeds(subject.policy());
        let mut curves = Effect::ALL.map(|effect| Curve {
            subject: subject.clone(),
            effect,
            runs: seeds.len(),
            by_x: Vec::new(),
        });
        for &seed in &seeds {
            design.for_each_case(subject, seed, runs.store, |case, hit| {
                for (effect, Curve { by_x, .. }) in Effect::ALL.into_iter().zip(&mut curves) {
                    let Some(x) = design.x(effect, case) else {
                        continue;
                    };
                    if by_x.len() <= x {
                        by_x.resize(x + 1, Tally::default());
                    }
                    by_x[x].cases += 1.0;
                    by_x[x].hits += f64::from(hit);
                }
            })?;
            bar.inc(1);
        }
        Ok(curves)
    };
    let curves: Result<Vec<_>> = subjects.par_iter().with_max_len(1).map(curves_of).collect();
    Ok(curves?.into_iter().flatten().collect())
}
