//! Why a figure could not be drawn.

use plotters::drawing::DrawingAreaErrorKind;

pub(crate) type Result<T> = std::result::Result<T, FigureError>;

/// Why a figure could not be drawn.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum FigureError {
    #[error("the figure's table has no column {0}")]
    NoColumn(String),

    #[error("the figure is too large")]
    TooLarge,

    #[error("can't draw the figure: {0}")]
    Drawing(String),
}

impl FigureError {
    pub(crate) fn drawing(cause: impl ToString) -> Self {
        Self::Drawing(cause.to_string())
    }
}

impl From<DrawingAreaErrorKind<std::io::Error>> for FigureError {
    fn from(cause: DrawingAreaErrorKind<std::io::Error>) -> Self {
        Self::drawing(cause)
    }
}
