//! Forecasts without a state: the paper's three, the training mean and AR(1).

use nalgebra::DVector;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

use crate::scaler::Scaler;
use crate::smcp::LEAST_RIDGE;
use crate::state_space::Matrix;
use crate::{ForecastError, Observations};

/// Each method gives a forecast for the window after each one. Weights are on standardised values.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Baselines {
    scaler: Scaler,
    regression: Vec<f64>,
    ar1_intercept: f64,
    ar1_slope: f64,
}

impl Baselines {
    pub fn fit(training: &Observations) -> Result<Self, ForecastError> {
        let scaler = Scaler::of(training)?;
        let (inputs, outputs) = (scaler.inputs(training, false), scaler.outputs(training));
        let ridge =
            Matrix::identity(inputs.nrows(), inputs.nrows()) * LEAST_RIDGE * outputs.len() as f64;
        let moments = (&inputs * inputs.transpose() + ridge)
            .cholesky()
            .ok_or(ForecastError::Singular)?;
        let regression = moments.solve(&(inputs * DVector::from_column_slice(&outputs)));

        let [before, after] =
            [&outputs[..outputs.len() - 1], &outputs[1..]].map(DVector::from_column_slice);
        let centred = before.add_scalar(-before.mean());
        let spread = centred.norm_squared();
        let ar1_slope = if spread > 1e-12 {
            centred.dot(&after) / spread
        } else {
            0.0
        };
        Ok(Self {
            scaler,
            regression: regression.iter().copied().collect(),
            ar1_intercept: after.mean() - ar1_slope * before.mean(),
            ar1_slope,
        })
    }

    pub fn takes(&self, width: usize) -> bool {
        self.scaler.inputs.len() == width && self.regression.len() == width
    }

    /// As the paper has it: a window's fitted hit ratio stands for the next window's.
    pub fn regression(&self, windows: &Observations) -> Vec<f64> {
        let fitted = self
            .scaler
            .inputs(windows, false)
            .tr_mul(&DVector::from_column_slice(&self.regression));
        fitted
            .iter()
            .map(|&output| self.scaler.hit_ratio(output))
            .collect()
    }

    pub fn ar1(&self, windows: &Observations) -> Vec<f64> {
        let next = |output: f64| {
            self.scaler
                .hit_ratio(self.ar1_intercept + self.ar1_slope * output)
        };
        self.scaler.outputs(windows).into_iter().map(next).collect()
    }

    pub fn mean(&self, windows: &Observations) -> Vec<f64> {
        vec![self.scaler.hit_ratio(0.0); windows.len()]
    }

    /// Normal, with the training windows' mean and variance.
    pub fn random(&self, windows: &Observations, seed: u64) -> Vec<f64> {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(2);
        (0..windows.len())
            .map(|_| self.scaler.hit_ratio(rng.sample(StandardNormal)))
            .collect()
    }
}
