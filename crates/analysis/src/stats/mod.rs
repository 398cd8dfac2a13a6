//! Statistics, which know nothing of traces or figures.

mod bootstrap;
mod least_squares;
mod likelihood;
mod logistic;
mod no_fit;

pub(crate) use bootstrap::FEWEST_ITEMS;
pub use bootstrap::{Draws, Estimate, FEWEST_RESAMPLES, MOST_RESAMPLES, RESAMPLES, Resamples};
pub use least_squares::{Line, least_squares};
pub use likelihood::inference::Inference;
pub(crate) use likelihood::{Maximum, Problem, RESTARTS, Unknown};
pub(crate) use logistic::probability;
pub use logistic::{Logistic, log_loss, logistic};
pub use no_fit::NoFit;
