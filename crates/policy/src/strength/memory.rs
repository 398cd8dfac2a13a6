//! What a model of memory must define, once, to be both a cache policy and a predictor of need.

use crate::settings::Settings;

/// Strength must never rise between uses.
pub(crate) trait Memory {
    /// What is kept of one item's uses.
    type History: Default;

    /// Whether a use never lowers the strength at any later time.
    const USES_STRENGTHEN: bool = true;

    /// The most that one use can add to the strength.
    const MOST_PER_USE: f64 = f64::INFINITY;

    fn new(settings: &Settings) -> Self;

    /// Notes a use. Times never decrease.
    fn record(&self, history: &mut Self::History, time: u32);

    /// The strength at `now`, which is later than every use.
    fn strength(&self, history: &Self::History, now: u32) -> f64;

    /// Bounds on `strength`, for models that can give them faster.
    fn bracket(&self, history: &mut Self::History, now: u32) -> Bracket {
        Bracket::exactly(self.strength(history, now))
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Bracket {
    pub low: f64,
    pub high: f64,
}

impl Bracket {
    pub fn exactly(value: f64) -> Self {
        Self {
            low: value,
            high: value,
        }
    }

    /// Bounds that hold in exact arithmetic, widened to allow for rounding.
    pub fn between(low: f64, high: f64) -> Self {
        Self {
            low: low * (1.0 - 1e-9),
            high: high * (1.0 + 1e-9),
        }
    }
}
