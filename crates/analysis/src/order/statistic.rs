//! The measures of order in time, from the tallies of curves.

use std::ops::RangeInclusive;

use crate::curves::{Design, Effect, Tally};
use crate::octaves;
use crate::resampled::Hits;
use crate::stats::{Draws, FEWEST_ITEMS, common_slope};

/// A measure of order in time.
///
/// The *spacing advantage* is P(hit after a long lag) − P(hit after a short one), in percentage points.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Statistic {
    /// The spacing advantage over the recencies from this one on. Spacing makes it positive.
    LongRecency(usize),
    /// The same, up to this recency. There it is negative: the other half of the crossover.
    ShortRecency(usize),
    /// The d in odds ∝ recency^(−d), among items that were used on about as many days.
    RecencyExponent,
    /// As `LongRecency`, among items that were used on about as many days before the window. A long
    /// lag is also a sign of a steadily common item, and this takes that away.
    EquallyCommon(usize),
}

/// An effect's points.
pub(super) type Tallies = Vec<(usize, Tally)>;

impl Statistic {
    /// The sign that it has where there is order in time.
    pub fn direction(self) -> f64 {
        match self {
            Self::ShortRecency(_) => -1.0,
            _ => 1.0,
        }
    }

    /// The curves that it is taken from.
    pub fn effects(self) -> &'static [Effect] {
        match self {
            Self::EquallyCommon(_) => &[
                Effect::SpacingShort,
                Effect::SpacingLong,
                Effect::ShortByPast,
                Effect::LongByPast,
            ],
            _ => self.counted(),
        }
    }

    /// Those that hold each of its cases once.
    fn counted(self) -> &'static [Effect] {
        match self {
            Self::RecencyExponent => &[Effect::Both],
            _ => &[Effect::SpacingShort, Effect::SpacingLong],
        }
    }

    fn xs(self) -> RangeInclusive<usize> {
        match self {
            Self::LongRecency(from) | Self::EquallyCommon(from) => from..=usize::MAX,
            Self::ShortRecency(to) => 0..=to,
            Self::RecencyExponent => 0..=usize::MAX,
        }
    }

    /// It is not finite where undefined.
    pub(super) fn of(self, design: &Design, tallies: impl Fn(Effect) -> Tallies) -> f64 {
        match *self.effects() {
            [.., short, long] => {
                let counts = |x: usize| self.xs().contains(&(x % design.by_past(1, 0)));
                advantage(&tallies(short), &tallies(long), counts)
            }
            _ => exponent(&tallies(Effect::Both), design.windows.length()),
        }
    }

    /// In the data and every resample, of cases that include its [`effects`](Self::effects).
    pub fn resampled(self, design: &Design, hits: &Hits) -> Draws {
        let has_cases =
            |&effect: &Effect| hits.items(&[effect], self.xs()).with_a_case >= FEWEST_ITEMS;
        let draws = match (
            self.counted().iter().all(has_cases),
            hits.items(self.counted(), self.xs()).are_enough(),
        ) {
            (false, _) => 0,
            (true, false) => 1,
            (true, true) => usize::MAX,
        };
        hits.draws(|draw| match draw < draws {
            true => self.of(design, |effect| hits.tallies(effect, draw)),
            false => f64::NAN,
        })
    }

    pub(super) fn percent_hits(self, hits: &Hits) -> Option<f64> {
        let all = self
            .counted()
            .iter()
            .flat_map(|&effect| hits.tallies(effect, 0));
        let (cases, hits) = all
            .filter(|(x, _)| self.xs().contains(x))
            .fold((0.0, 0.0), |sum, (_, tally)| {
                (sum.0 + tally.cases, sum.1 + tally.hits)
            });
        (cases > 0.0).then(|| 100.0 * hits / cases)
    }
}

/// Lags are compared at equal recency, with Mantel–Haenszel weights, since a long lag leaves less of
/// the window for a long recency.
fn advantage(short: &Tallies, long: &Tallies, counts: impl Fn(usize) -> bool) -> f64 {
    let (mut difference, mut weight) = (0.0, 0.0);
    for (x, long) in long.iter().filter(|(x, _)| counts(*x)) {
        if let Ok(at) = short.binary_search_by_key(x, |point| point.0) {
            let short = short[at].1;
            let cases = (long.cases + short.cases).max(1.0);
            difference += (long.hits * short.cases - short.hits * long.cases) / cases;
            weight += long.cases * short.cases / cases;
        }
    }
    100.0 * difference / weight
}

/// A logistic regression on ln recency, with an intercept for each class of frequency.
fn exponent(tallies: &Tallies, window: usize) -> f64 {
    let mut strata = Vec::new();
    for (x, Tally { cases, hits }) in tallies {
        let (frequency, recency) = octaves::unpair(*x, window);
        strata.resize(frequency + 1, Vec::new());
        strata[frequency].push((recency.ln(), *cases, *hits));
    }
    common_slope(&strata).map_or(f64::NAN, |slope| -slope)
}
