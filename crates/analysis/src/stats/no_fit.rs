//! Why a regression or a model could not be fitted.

use std::fmt;

/// Why there is no estimate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoFit {
    /// There are too few points for the number of parameters.
    TooFewPoints,
    /// There are too few hits, or too few misses, for the number of parameters.
    TooFewCases,
    /// The points all have the same x, or the same outcome.
    NoVariation,
    /// The likelihood has no maximum, as the history tells hits from misses without error.
    Separated,
    /// The search for the best fit did not settle.
    NoConvergence,
    /// The model gave no odds for some values of its parameters.
    NoOdds,
}

impl fmt::Display for NoFit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::TooFewPoints => "too few points",
            Self::TooFewCases => "too few cases",
            Self::NoVariation => "no variation",
            Self::Separated => "did not converge: hits and misses are separated",
            Self::NoConvergence => "did not converge",
            Self::NoOdds => "the model gave no odds",
        })
    }
}
