//! A CHILDES transcript that has been read, and is yet to be placed in time.

use crate::dates::Moment;

/// One file's lines, with those that continue another joined to it.
pub(super) struct Transcript {
    pub file: String,
    pub tiers: Vec<(usize, String)>,
    /// Each `@Date`, with its line.
    pub dates: Vec<(usize, Moment)>,
    /// The target child's, in days.
    pub age: Option<f64>,
}
