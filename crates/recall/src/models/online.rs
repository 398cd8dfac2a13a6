//! Learning online: an extended Kalman filter that updates a regression's weights after every case.
//!
//! To a model's own features it adds three that follow the model's errors on this learner. Every
//! online model but the moving average goes through it, so that they can be compared fairly.

use std::array::from_fn;

use foldhash::HashMap;
use needodds_analysis::stats::probability;

use super::regression::dot;
use crate::cases::Case;

/// How much learners differ in their intercept, and in each other weight.
const INTERCEPT_VARIANCE: f64 = 0.5;
const VARIANCE: f64 = 0.05;

/// The rates of two moving averages of the errors: over about 10 cases, and about 50.
const RATES: [f64; 2] = [0.1, 0.02];
/// The prior weights of those, and of the errors on the items first met on the same day as this one.
const ERROR_WEIGHTS: [f64; ERRORS] = [0.6, 1.2, 0.33];
pub(super) const ERRORS: usize = 3;
const ERROR_VARIANCE: f64 = 0.1;
/// The errors on a day's items count for half once they hold this much information.
const COHORT_PRECISION: f64 = 5.0;
/// The share of its prior variance that a weight regains per unit of information.
const DRIFT: f64 = 1e-3;

/// Of the weight of a model's feature. The first is the intercept.
pub(super) fn variance(feature: usize) -> f64 {
    if feature == 0 {
        INTERCEPT_VARIANCE
    } else {
        VARIANCE
    }
}

/// `N` counts the model's features and the [`ERRORS`].
pub(super) struct Filter<const N: usize> {
    weights: [f64; N],
    covariance: [[f64; N]; N],
    recent_errors: [f64; 2],
    /// The sums of the errors and of the information, by the day on which an item was first met.
    cohorts: HashMap<i32, (f64, f64)>,
}

impl<const N: usize> Filter<N> {
    fn variance(feature: usize) -> f64 {
        if feature < N - ERRORS {
            variance(feature)
        } else {
            ERROR_VARIANCE
        }
    }

    fn joined(of_model: &[f64], of_errors: [f64; ERRORS]) -> [f64; N] {
        from_fn(|at| {
            at.checked_sub(N - ERRORS)
                .map_or_else(|| of_model[at], |error| of_errors[error])
        })
    }

    /// From the weights of the model's features.
    pub fn new(weights: &[f64]) -> Self {
        Self {
            weights: Self::joined(weights, ERROR_WEIGHTS),
            covariance: from_fn(|row| {
                from_fn(|column| f64::from(row == column) * Self::variance(row))
            }),
            recent_errors: [0.0; 2],
            cohorts: HashMap::default(),
        }
    }

    /// Gives a case's log odds, and only then learns from its outcome.
    pub fn step(&mut self, of_model: &[f64], case: Case) -> f64 {
        let (cohort, recalled) = (
            self.cohorts.entry(case.past[0].day).or_default(),
            case.recalled(),
        );
        let errors = [
            self.recent_errors[0],
            self.recent_errors[1],
            cohort.0 / (cohort.1 + COHORT_PRECISION),
        ];
        let features = Self::joined(of_model, errors);
        let log_odds = dot(&self.weights, &features);
        let error = f64::from(recalled) - probability(log_odds);
        let information = probability(log_odds) * probability(-log_odds);

        // These are the errors of the model's features alone, or they would cancel themselves out.
        let model_error = f64::from(recalled) - probability(dot(&self.weights, of_model));
        for (recent, rate) in self.recent_errors.iter_mut().zip(RATES) {
            *recent += rate * (model_error - *recent);
        }
        *cohort = (cohort.0 + model_error, cohort.1 + information);

        let gain: [f64; N] = from_fn(|row| dot(&self.covariance[row], &features));
        let damping = (1.0 + information * dot(&gain, &features)).recip();
        for (at, row) in self.covariance.iter_mut().enumerate() {
            self.weights[at] += error * damping * gain[at];
            for (entry, other) in row.iter_mut().zip(gain) {
                *entry -= gain[at] * other * (information * damping);
            }
            // The variance of a weight that no case informs would otherwise grow without end.
            if row[at] < Self::variance(at) {
                row[at] += DRIFT * Self::variance(at) * information;
            }
        }
        log_odds
    }
}
