//! Logistic regression, fitted one case at a time by an extended Kalman filter.
//!
//! The features are strongly correlated, so plain gradient steps learn far less from each case.

use fearless_simd::{Level, dispatch};

use super::history::FEATURES;

type Vector = [f64; FEATURES];

const PRIOR_VARIANCE: f64 = 0.25;

/// The variance that each weight regains per unit of information, so that learning never stops.
const DRIFT: f64 = 3e-6;

/// Keeps all odds positive and finite.
const MAX_LOG_FACTOR: f64 = 30.0;

pub(super) struct Regression {
    pub weights: Vector,
    covariance: [Vector; FEATURES],
}

impl Regression {
    pub(super) fn new() -> Self {
        let mut covariance = [[0.0; FEATURES]; FEATURES];
        for (i, row) in covariance.iter_mut().enumerate() {
            row[i] = PRIOR_VARIANCE;
        }
        Self {
            weights: [0.0; FEATURES],
            covariance,
        }
    }

    #[inline(always)]
    pub(super) fn odds(&self, prior_odds: f64, features: &Vector) -> f64 {
        let log_factor = dot(&self.weights, features);
        prior_odds * log_factor.clamp(-MAX_LOG_FACTOR, MAX_LOG_FACTOR).exp()
    }

    pub(super) fn learn(&mut self, prior_odds: f64, features: &Vector, needed: bool) {
        dispatch!(Level::new(), _ => self.update(prior_odds, features, needed));
    }

    #[inline(always)]
    fn update(&mut self, prior_odds: f64, features: &Vector, needed: bool) {
        let odds = self.odds(prior_odds, features);
        let probability = odds / (1.0 + odds);
        let error = f64::from(needed) - probability;
        // The likelihood is flat at a confident mistake, where a full step would overshoot.
        let information = (probability * (1.0 - probability)).max(error * error / 4.0);

        // Covariance × features, summed by rows, which vectorises: the matrix is symmetric.
        let mut gain = [0.0; FEATURES];
        for (row, feature) in self.covariance.iter().zip(features) {
            for (sum, entry) in gain.iter_mut().zip(row) {
                *sum += entry * feature;
            }
        }
        let damping = 1.0 / (1.0 + information * dot(&gain, features));

        for (weight, gain) in self.weights.iter_mut().zip(&gain) {
            *weight += error * damping * gain;
        }
        // Scaling both factors alike keeps the matrix exactly symmetric.
        let shrink = gain.map(|gain| gain * (information * damping).sqrt());
        for (row, factor) in self.covariance.iter_mut().zip(&shrink) {
            for (entry, other) in row.iter_mut().zip(&shrink) {
                *entry -= factor * other;
            }
        }
        for (i, row) in self.covariance.iter_mut().enumerate() {
            // The variance of a weight that no case informs would otherwise grow without end.
            if row[i] < PRIOR_VARIANCE {
                row[i] += DRIFT * information;
            }
        }
    }
}

/// As four sums side by side, which need not wait for each other.
#[inline(always)]
pub(super) fn dot<const N: usize>(a: &[f64; N], b: &[f64; N]) -> f64 {
    const { assert!(N.is_multiple_of(4)) };
    let mut sums = [0.0; 4];
    for (a, b) in a.as_chunks::<4>().0.iter().zip(b.as_chunks::<4>().0) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    (sums[0] + sums[2]) + (sums[1] + sums[3])
}
