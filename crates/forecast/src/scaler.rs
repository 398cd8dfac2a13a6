//! Standardises inputs and hit ratios, by the training windows alone.

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use crate::{ForecastError, Observations};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Spread {
    pub mean: f64,
    /// 0 for what never varied, and is ignored.
    pub deviation: f64,
    least: f64,
    greatest: f64,
}

impl Spread {
    fn of(values: &[f64]) -> Self {
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let deviation = (values
            .iter()
            .map(|value| (value - mean).powi(2))
            .sum::<f64>()
            / count)
            .sqrt();
        Self {
            mean,
            // The mean of equal numbers can differ from them by rounding.
            deviation: if deviation > 1e-10 * mean.abs() {
                deviation
            } else {
                0.0
            },
            least: values.iter().copied().fold(f64::INFINITY, f64::min),
            greatest: values.iter().copied().fold(f64::NEG_INFINITY, f64::max),
        }
    }

    pub fn standardise(&self, value: f64) -> f64 {
        if self.deviation > 0.0 {
            (value - self.mean) / self.deviation
        } else {
            0.0
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Scaler {
    pub inputs: Vec<Spread>,
    pub hit_ratio: Spread,
}

impl Scaler {
    pub fn of(training: &Observations) -> Result<Self, ForecastError> {
        let hit_ratio = Spread::of(training.hit_ratios());
        if hit_ratio.deviation == 0.0 {
            return Err(ForecastError::Constant(hit_ratio.least));
        }
        let mut columns = vec![Vec::new(); training.width()];
        for window in 0..training.len() {
            columns
                .iter_mut()
                .zip(training.inputs(window))
                .for_each(|(column, input)| column.push(input));
        }
        Ok(Self {
            inputs: columns.iter().map(|column| Spread::of(column)).collect(),
            hit_ratio,
        })
    }

    /// A column for each window. `clipped` holds each input to the range that training saw, as one
    /// large file can put the cube of a variance thousands of deviations out.
    pub fn inputs(&self, windows: &Observations, clipped: bool) -> DMatrix<f64> {
        let standard = |(input, spread): (f64, &Spread)| {
            spread.standardise(if clipped {
                input.max(spread.least).min(spread.greatest)
            } else {
                input
            })
        };
        let all = (0..windows.len())
            .flat_map(|window| windows.inputs(window).zip(&self.inputs).map(standard));
        DMatrix::from_iterator(self.inputs.len(), windows.len(), all)
    }

    pub fn outputs(&self, windows: &Observations) -> Vec<f64> {
        windows
            .hit_ratios()
            .iter()
            .map(|&ratio| self.hit_ratio.standardise(ratio))
            .collect()
    }

    /// Back from a standardised output, and into the range of a hit ratio.
    pub fn hit_ratio(&self, output: f64) -> f64 {
        (self.hit_ratio.mean + output * self.hit_ratio.deviation).clamp(0.0, 1.0)
    }
}
