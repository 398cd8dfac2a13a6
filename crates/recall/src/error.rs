//! What can go wrong between a file of trials and their scores.

use needodds_analysis::stats::NoFit;
use needodds_corpus::CorpusError;
use needodds_memory::SpecError;

/// Why trials could not be read, or a model fitted to them.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum RecallError {
    #[error(transparent)]
    Corpus(#[from] CorpusError),

    #[error(transparent)]
    Spec(#[from] SpecError),

    #[error("{file}: {problem}")]
    File { file: String, problem: String },

    #[error("{model}: {problem}")]
    Model { model: String, problem: String },

    #[error("{model} has no estimate: {reason}")]
    NoFit { model: String, reason: NoFit },

    #[error("{0}")]
    Unfit(String),
}

pub(crate) type Result<T> = std::result::Result<T, RecallError>;

impl RecallError {
    pub(crate) fn file(file: &str, problem: impl ToString) -> Self {
        Self::File {
            file: file.to_owned(),
            problem: problem.to_string(),
        }
    }
}
