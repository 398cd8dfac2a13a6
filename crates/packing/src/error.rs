//! What can be wrong with sizes or advice.

/// Why items can't be taken or packed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PackingError {
    /// Text that is no decimal or fraction above 0.
    #[error("expected a size above 0, such as 0.25 or 1/3, and found `{0}`")]
    NotASize(String),

    /// An item that fits in no bin.
    #[error(
        "a size must be at most a bin's capacity, which is 1 unless another is given, and this is {0} times that"
    )]
    TooLarge(f64),

    /// Sizes that can't all be counted in one unit.
    #[error(
        "this size is too fine to be added exactly to the others; their common denominator must be under 1e36, so round them to 30 decimals or fewer"
    )]
    TooFine,

    /// A prediction or a setting outside its range.
    #[error("{name} must be {range}, not {value}")]
    Range {
        /// What it is.
        name: &'static str,
        /// What would do.
        range: &'static str,
        /// What was given.
        value: f64,
    },
}

pub(crate) fn check(
    holds: bool,
    name: &'static str,
    range: &'static str,
    value: f64,
) -> Result<(), PackingError> {
    if holds {
        Ok(())
    } else {
        Err(PackingError::Range { name, range, value })
    }
}
