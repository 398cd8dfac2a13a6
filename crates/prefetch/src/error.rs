//! What can be wrong with a profile, a catalogue or a request to solve.

/// Why there is no plan.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PrefetchError {
    /// A mistake in a profile, or something in it that the catalogue lacks.
    #[error("{file}:{line}:{column}: {problem}")]
    Profile {
        /// The file's name.
        file: String,
        /// From 1.
        line: usize,
        /// In characters, from 1.
        column: usize,
        /// What is wrong.
        problem: String,
    },

    /// An object or a setting that can't be taken.
    #[error("{0}")]
    Invalid(String),

    /// More possible caches than the exact solver will try.
    #[error(
        "there are over {0} caches to compare, too many for the exact solver; use greedy or annealing"
    )]
    TooLarge(u64),
}

/// Where something is written in its file.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Place {
    pub line: usize,
    pub column: usize,
}

impl Place {
    pub fn fault(self, file: &str, problem: impl Into<String>) -> PrefetchError {
        PrefetchError::Profile {
            file: file.to_owned(),
            line: self.line,
            column: self.column,
            problem: problem.into(),
        }
    }
}
