//! What reading gives.

use crate::Trace;

/// A trace, with an account of its reading.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Corpus {
    /// The events.
    pub trace: Trace,
    /// Rows that were unreadable or had nothing to count. Blank ones are not rows.
    pub skipped: usize,
    /// Sound rows that the options or the format's rules left out.
    pub filtered: usize,
    /// What may be wrong, including where rows were skipped.
    pub warnings: Vec<String>,
    /// The choices that were made: formats, columns, filters.
    pub notes: Vec<String>,
}

impl From<Trace> for Corpus {
    fn from(trace: Trace) -> Self {
        Self {
            trace,
            skipped: 0,
            filtered: 0,
            warnings: Vec::new(),
            notes: Vec::new(),
        }
    }
}
