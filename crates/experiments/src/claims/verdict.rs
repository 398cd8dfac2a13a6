//! From intervals to verdicts.

use std::ops::Not;

use crate::wording::fixed;
use needodds_analysis::order::{Control, Finding};
use needodds_analysis::stats::{Draws, Estimate};

/// Ordered so that a conjunction is the least of its parts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Fails,
    Undecided,
    Holds,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Fails => "fails",
            Self::Undecided => "undecided",
            Self::Holds => "holds",
        }
    }

    /// Undecided if there is nothing to go by.
    pub fn all(verdicts: impl IntoIterator<Item = Self>) -> Self {
        verdicts.into_iter().min().unwrap_or(Self::Undecided)
    }

    /// Whether two verdicts agree.
    pub fn same_as(self, other: Self) -> Self {
        self.min(other).max((!self).min(!other))
    }
}

impl Not for Verdict {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Fails => Self::Holds,
            Self::Undecided => Self::Undecided,
            Self::Holds => Self::Fails,
        }
    }
}

/// Where a quantity must lie.
#[derive(Debug, Clone, Copy)]
pub enum Region {
    Above(f64),
    Below(f64),
    Between(f64, f64),
}

impl Region {
    /// Holds if the whole interval is inside, and fails if none of it is.
    pub fn verdict(self, estimate: Estimate) -> Verdict {
        let (floor, ceiling) = match self {
            Self::Above(floor) => (floor, f64::INFINITY),
            Self::Below(ceiling) => (f64::NEG_INFINITY, ceiling),
            Self::Between(floor, ceiling) => (floor, ceiling),
        };
        match estimate.interval {
            Some((low, high)) if floor < low && high < ceiling => Verdict::Holds,
            Some((low, high)) if high <= floor || ceiling <= low => Verdict::Fails,
            _ => Verdict::Undecided,
        }
    }
}

/// One measured quantity.
#[derive(Clone)]
pub struct Measure {
    pub quantity: String,
    pub estimate: Estimate,
    /// For a measure of order in time.
    pub control: Option<Control>,
    decimals: usize,
}

impl Measure {
    pub fn new(quantity: impl Into<String>, draws: &Draws, decimals: usize) -> Self {
        Self::of(quantity, draws.estimate(), decimals)
    }

    pub fn of(quantity: impl Into<String>, estimate: Estimate, decimals: usize) -> Self {
        Self {
            quantity: quantity.into(),
            estimate,
            control: None,
            decimals,
        }
    }

    /// A value whose resamples would be biased, so that it has no interval.
    pub fn plain(quantity: impl Into<String>, value: Option<f64>, decimals: usize) -> Self {
        let interval = None;
        Self::of(quantity, Estimate { value, interval }, decimals)
    }

    pub fn controlled(quantity: impl Into<String>, finding: &Finding) -> Self {
        Self {
            control: finding.control,
            ..Self::of(quantity, finding.estimate, 2)
        }
    }

    pub fn within(self, least: f64, most: f64) -> Self {
        Self {
            estimate: self.estimate.within(least, most),
            ..self
        }
    }

    /// The value with its interval in brackets, and its control.
    pub fn shown(&self) -> String {
        let show = |value: f64| fixed(value, self.decimals);
        let mut shown = match (self.estimate.value, self.estimate.interval) {
            (Some(value), Some((low, high))) => {
                format!("{} ({} to {})", show(value), show(low), show(high))
            }
            (Some(value), None) => format!("{} (no interval)", show(value)),
            (None, _) => "no estimate".to_owned(),
        };
        if let Some(control) = self.control {
            shown.extend(
                control
                    .mean
                    .map(|mean| format!("; shuffled {}", show(mean))),
            );
            shown.extend(control.spread.map(|spread| format!(" ± {}", show(spread))));
            shown += &format!(
                ", p = {}",
                fixed(control.p, if control.p < 0.001 { 4 } else { 3 })
            );
        }
        shown
    }
}

/// One statement that a claim makes, and the evidence on it.
#[derive(Clone)]
pub struct Part {
    pub statement: String,
    pub measures: Vec<Measure>,
    pub verdict: Verdict,
    pub role: Role,
}

/// Only a claim's own parts have a say in its verdict.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Claim,
    Control,
    /// What the same test finds beyond what was claimed.
    Context,
}

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Self::Claim => "claim",
            Self::Control => "control",
            Self::Context => "context",
        }
    }
}

impl Part {
    /// A statement that needs each measure in its region.
    pub fn new(
        statement: impl Into<String>,
        tests: impl IntoIterator<Item = (Measure, Region)>,
    ) -> Self {
        let (measures, verdicts): (Vec<_>, Vec<_>) = tests
            .into_iter()
            .map(|(measure, region)| (measure.clone(), region.verdict(measure.estimate)))
            .unzip();
        Self {
            statement: statement.into(),
            measures,
            verdict: Verdict::all(verdicts),
            role: Role::Claim,
        }
    }

    pub fn denied(self, statement: String) -> Self {
        Self {
            statement,
            verdict: !self.verdict,
            ..self
        }
    }

    /// Adds a measure that is shown but not tested.
    pub fn noting(mut self, measure: Measure) -> Self {
        self.measures.push(measure);
        self
    }

    /// Undecided, if a second opinion says the opposite of the verdict.
    pub fn unless_opposed(self, second_opinion: Option<bool>) -> Self {
        let opposite = second_opinion.map(|holds| {
            if holds {
                Verdict::Fails
            } else {
                Verdict::Holds
            }
        });
        opposite
            .into_iter()
            .fold(self, |part, opposite| part.withheld(opposite, true))
    }

    /// Undecided, if it has this verdict and that is `in_doubt`.
    pub fn withheld(mut self, verdict: Verdict, in_doubt: bool) -> Self {
        if in_doubt && self.verdict == verdict {
            self.verdict = Verdict::Undecided;
        }
        self
    }

    /// With `lead` before its statement.
    pub fn led_by(self, lead: &str) -> Self {
        Self {
            statement: format!("{lead} {}", self.statement),
            ..self
        }
    }

    pub fn of_control(self) -> Self {
        Self {
            role: Role::Control,
            ..self.led_by("Control:")
        }
    }
}

pub struct Claim {
    pub title: String,
    pub published: &'static str,
    pub rule: String,
    pub figure: &'static str,
    pub parts: Vec<Part>,
}

impl Claim {
    pub fn part(&self, statement: &str) -> Option<&Part> {
        self.parts.iter().find(|part| part.statement == statement)
    }

    pub fn verdict(&self) -> Verdict {
        Verdict::all(
            self.parts
                .iter()
                .filter(|part| part.role == Role::Claim)
                .map(|part| part.verdict),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::Verdict::{Fails, Holds, Undecided};
    use super::*;

    #[test]
    fn only_a_whole_interval_decides() {
        let verdict = |interval| {
            Region::Between(0.0, 1.0).verdict(Estimate {
                value: Some(0.5),
                interval,
            })
        };
        let intervals = [
            Some((0.1, 0.9)),
            Some((-0.1, 0.9)),
            Some((-1.0, 2.0)),
            Some((1.0, 2.0)),
            Some((0.0, 0.0)),
            None,
        ];
        assert_eq!(
            intervals.map(verdict),
            [Holds, Undecided, Undecided, Fails, Fails, Undecided]
        );
    }

    #[test]
    fn verdicts_combine_in_three_valued_logic() {
        assert_eq!(
            [[Holds, Holds], [Holds, Undecided], [Undecided, Fails]].map(Verdict::all),
            [Holds, Undecided, Fails]
        );
        let pairs = [
            (Fails, Fails),
            (Holds, Holds),
            (Holds, Fails),
            (Fails, Undecided),
            (Undecided, Undecided),
        ];
        assert_eq!(
            pairs.map(|(a, b)| a.same_as(b)),
            [Holds, Holds, Fails, Undecided, Undecided]
        );
    }
}
