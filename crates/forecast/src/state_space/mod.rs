//! The linear Gaussian state-space model with inputs:
//!
//! X_t = A X_(t−1) + B U_t + w,  Y_t = C X_t + v,  with w ~ N(0, Q), v ~ N(0, R), X_0 ~ N(μ, Σ).

mod em;
mod kalman;
mod stored;
#[cfg(test)]
mod tests;

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

pub(crate) use self::em::fit;

pub(crate) type Matrix = DMatrix<f64>;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(into = "stored::Stored", try_from = "stored::Stored")]
pub(crate) struct System {
    pub a: Matrix,
    pub b: Matrix,
    /// One row.
    pub c: Matrix,
    pub q: Matrix,
    pub r: f64,
    /// μ, as one column.
    pub initial_mean: Matrix,
    pub initial_covariance: Matrix,
}

/// Independent stretches of one length, side by side: at each step, a column for each. They then
/// share all their covariances, which depend on no data.
pub(crate) struct Segments {
    inputs: Vec<Matrix>,
    outputs: Vec<Matrix>,
}

impl Segments {
    /// What is left over is dropped from the start, which is the least like the future.
    pub fn new(inputs: &Matrix, outputs: &[f64], length: usize) -> Self {
        let (count, skipped) = (outputs.len() / length, outputs.len() % length);
        let at = |step: usize, segment: usize| skipped + segment * length + step;
        let inputs_at = |step| {
            Matrix::from_fn(inputs.nrows(), count, |row, segment| {
                inputs[(row, at(step, segment))]
            })
        };
        let outputs_at = |step| Matrix::from_fn(1, count, |_, segment| outputs[at(step, segment)]);
        Self {
            inputs: (0..length).map(inputs_at).collect(),
            outputs: (0..length).map(outputs_at).collect(),
        }
    }

    fn count(&self) -> usize {
        self.outputs[0].ncols()
    }
}
