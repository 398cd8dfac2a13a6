//! The Kalman filter and the Rauch–Tung–Striebel smoother.

use std::f64::consts::TAU;

use super::{Matrix, Segments, System};
use crate::ForecastError;

/// A state's distribution, with a column of means for each segment.
#[derive(Clone)]
pub(crate) struct Belief {
    pub means: Matrix,
    pub covariance: Matrix,
}

pub(crate) struct Filtered {
    /// X_1 onwards, each before its output is seen.
    pub predicted: Vec<Belief>,
    /// X_0 onwards, each after it.
    pub updated: Vec<Belief>,
    pub log_likelihood: f64,
}

pub(crate) struct Smoothed {
    /// X_0 onwards, given all outputs.
    pub states: Vec<Belief>,
    /// Cov(X_t, X_(t−1)), from t = 1.
    pub lagged: Vec<Matrix>,
}

impl System {
    /// The variance of the output, given a belief about the state.
    pub fn output_variance(&self, belief: &Belief) -> f64 {
        (&self.c * &belief.covariance).dot(&self.c) + self.r
    }

    pub fn filter(&self, segments: &Segments) -> Result<Filtered, ForecastError> {
        let (count, a_transposed, c_transposed) =
            (segments.count(), self.a.transpose(), self.c.transpose());
        let initial = Belief {
            means: &self.initial_mean * Matrix::repeat(1, count, 1.0),
            covariance: self.initial_covariance.clone(),
        };
        let mut filtered = Filtered {
            predicted: Vec::new(),
            updated: vec![initial],
            log_likelihood: 0.0,
        };
        for (step, (inputs, outputs)) in segments.inputs.iter().zip(&segments.outputs).enumerate() {
            let last = &filtered.updated[step];
            let predicted = Belief {
                means: &self.a * &last.means + &self.b * inputs,
                covariance: symmetric(&self.a * &last.covariance * &a_transposed + &self.q),
            };
            let (variance, errors) = (
                self.output_variance(&predicted),
                outputs - &self.c * &predicted.means,
            );
            filtered.log_likelihood -=
                (count as f64 * (TAU * variance).ln() + errors.norm_squared() / variance) / 2.0;
            let gain = &predicted.covariance * &c_transposed / variance;
            filtered.updated.push(Belief {
                means: &gain * errors + &predicted.means,
                covariance: &gain * gain.transpose() * -variance + &predicted.covariance,
            });
            filtered.predicted.push(predicted);
        }
        if filtered.log_likelihood.is_finite() {
            Ok(filtered)
        } else {
            Err(ForecastError::Singular)
        }
    }

    pub fn smooth(&self, filtered: Filtered) -> Result<Smoothed, ForecastError> {
        let (mut states, mut lagged) = (filtered.updated, Vec::new());
        for (step, predicted) in filtered.predicted.iter().enumerate().rev() {
            let gain_transposed = solve(
                predicted.covariance.clone(),
                &(&self.a * &states[step].covariance),
            )?;
            let (gain, later) = (gain_transposed.transpose(), &states[step + 1]);
            let shift = &gain * (&later.means - &predicted.means);
            let change = gain * (&later.covariance - &predicted.covariance) * &gain_transposed;
            lagged.push(&later.covariance * gain_transposed);
            states[step].means += shift;
            states[step].covariance += change;
        }
        lagged.reverse();
        Ok(Smoothed { states, lagged })
    }
}

/// `covariance`⁻¹ × `right`.
pub(super) fn solve(covariance: Matrix, right: &Matrix) -> Result<Matrix, ForecastError> {
    Ok(covariance
        .cholesky()
        .ok_or(ForecastError::Singular)?
        .solve(right))
}

/// Or rounding would grow from step to step.
pub(super) fn symmetric(matrix: Matrix) -> Matrix {
    (matrix.transpose() + matrix) / 2.0
}
