//! Why there is no forecast.

/// What is wrong with the windows, the settings or a saved model.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ForecastError {
    /// Not enough to learn from.
    #[error(
        "{found} window(s) to train on are too few, as {needed} are needed; use more data or shorter windows, or lower `segment` if that is what asks for so many"
    )]
    TooFewWindows {
        /// How many there are.
        found: usize,
        /// How many would do.
        needed: usize,
    },

    /// Nothing to learn.
    #[error("the hit ratio is {0} in every training window, so there is nothing to forecast")]
    Constant(f64),

    /// The likelihood has no maximum.
    #[error(
        "a covariance of the model became singular, as the training hit ratios follow a rule without any error; fewer states or a ridge may help, but they may need no forecast"
    )]
    Singular,

    /// A value outside its range.
    #[error("{0}")]
    Invalid(String),

    /// A saved model that can't be used.
    #[error("not a usable forecast model: {0}")]
    Model(String),
}

pub(crate) fn require(holds: bool, problem: impl FnOnce() -> String) -> Result<(), ForecastError> {
    if holds {
        Ok(())
    } else {
        Err(ForecastError::Invalid(problem()))
    }
}
