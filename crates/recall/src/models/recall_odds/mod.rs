//! Our own model, the idea of `need-odds` applied to recall: log odds = weights · features of the
//! item's past, with weights that start from a prior and are learned from the learner's own cases.
//!
//! Online, an extended Kalman filter updates the weights after every case, and three more features
//! follow the model's errors on this learner. By block, it sees just what FSRS does.

mod features;

use std::array::from_fn;

use foldhash::HashMap;
use needodds_analysis::stats::{NoFit, probability};

use self::features::{COUNT, FEATURES};
use super::regression::{self, Row, dot};
use super::{Method, Prediction};
use crate::cases::{Case, Part, usual_unit};

/// What stands for a day in a lab, in seconds.
const LAB_UNIT: f64 = 60.0;
/// How much learners differ in their intercept, and in each other weight.
const INTERCEPT_VARIANCE: f64 = 0.5;
const VARIANCE: f64 = 0.05;
/// Learners change, so the oldest case counts for this much, and the weight rises with the cube, as in FSRS.
const OLDEST_WEIGHT: f64 = 0.2;

/// The rates of two moving averages of the errors: over about 10 cases, and about 50.
const RATES: [f64; 2] = [0.1, 0.02];
/// The prior weights of those, and of the errors on the items first met on the same day as this one.
const ERROR_WEIGHTS: [f64; 3] = [0.6, 1.2, 0.33];
const ERROR_VARIANCE: f64 = 0.1;
/// The errors on a day's items count for half once they hold this much information.
const COHORT_PRECISION: f64 = 5.0;
/// The share of its prior variance that a weight regains per unit of information.
const DRIFT: f64 = 1e-3;
const ONLINE: usize = COUNT + ERROR_WEIGHTS.len();

pub(super) struct RecallOdds {
    pub online: bool,
}

fn variance(feature: usize) -> f64 {
    match feature {
        0 => INTERCEPT_VARIANCE,
        1..COUNT => VARIANCE,
        _ => ERROR_VARIANCE,
    }
}

impl Method for RecallOdds {
    fn names(&self) -> Vec<&str> {
        ["unit"]
            .into_iter()
            .chain(FEATURES.map(|feature| feature.0))
            .collect()
    }

    fn fit(&self, train: &[Part], earlier: Option<&[f64]>) -> Result<Vec<f64>, NoFit> {
        let unit = usual_unit(train, LAB_UNIT);
        let mut rows = Vec::new();
        for part in train {
            // Among several learners, the early cases are what a new one will be like.
            let oldest = if train.len() == 1 { OLDEST_WEIGHT } else { 1.0 };
            rows.extend((1..).zip(part.iter()).map(|(place, case): (u32, _)| Row {
                features: features::of(part.of.learner, case, unit),
                recalled: case.recalled(),
                weight: oldest
                    + (1.0 - oldest) * (f64::from(place) / part.range.len() as f64).powi(3),
            }));
        }
        let prior = from_fn(|at| (FEATURES[at].1, variance(at)));
        let weights = regression::fit(&rows, prior, earlier.map(|values| &values[1..]))?;
        Ok([vec![unit], weights].concat())
    }

    fn predict(&self, values: &[f64], part: &Part) -> Option<Vec<Prediction>> {
        let (unit, weights) = (values[0], &values[1..]);
        let features = |case: Case| features::of(part.of.learner, case, unit);
        if !self.online {
            return Some(
                part.iter()
                    .map(|case| dot(weights, &features(case)).into())
                    .collect(),
            );
        }
        let mut filter = Filter::new(weights);
        let step = |case: Case| {
            filter
                .step(features(case), case.past[0].day, case.recalled())
                .into()
        };
        let all: Vec<Prediction> = part.of.part(0..part.range.end).iter().map(step).collect();
        Some(all[part.range.clone()].to_vec())
    }

    fn is_online(&self) -> bool {
        self.online
    }
}

struct Filter {
    weights: [f64; ONLINE],
    covariance: [[f64; ONLINE]; ONLINE],
    recent_errors: [f64; 2],
    /// The sums of the errors and of the information, by the day on which an item was first met.
    cohorts: HashMap<i32, (f64, f64)>,
}

impl Filter {
    fn new(weights: &[f64]) -> Self {
        Self {
            weights: from_fn(|at| {
                if at < COUNT {
                    weights[at]
                } else {
                    ERROR_WEIGHTS[at - COUNT]
                }
            }),
            covariance: from_fn(|row| {
                from_fn(|column| if row == column { variance(row) } else { 0.0 })
            }),
            recent_errors: [0.0; 2],
            cohorts: HashMap::default(),
        }
    }

    /// Gives a case's log odds, and only then learns from its outcome.
    fn step(&mut self, own: [f64; COUNT], cohort: i32, recalled: bool) -> f64 {
        let cohort = self.cohorts.entry(cohort).or_default();
        let errors = [
            self.recent_errors[0],
            self.recent_errors[1],
            cohort.0 / (cohort.1 + COHORT_PRECISION),
        ];
        let features: [f64; ONLINE] = from_fn(|at| {
            if at < COUNT {
                own[at]
            } else {
                errors[at - COUNT]
            }
        });
        let log_odds = dot(&self.weights, &features);
        let error = f64::from(recalled) - probability(log_odds);
        let information = probability(log_odds) * probability(-log_odds);

        // These are the errors of the item's own features, or they would cancel themselves out.
        let own_error = f64::from(recalled) - probability(dot(&self.weights, &own));
        for (recent, rate) in self.recent_errors.iter_mut().zip(RATES) {
            *recent += rate * (own_error - *recent);
        }
        *cohort = (cohort.0 + own_error, cohort.1 + information);

        let gain: [f64; ONLINE] = from_fn(|row| dot(&self.covariance[row], &features));
        let damping = (1.0 + information * dot(&gain, &features)).recip();
        for (at, row) in self.covariance.iter_mut().enumerate() {
            self.weights[at] += error * damping * gain[at];
            for (entry, other) in row.iter_mut().zip(gain) {
                *entry -= gain[at] * other * (information * damping);
            }
            // The variance of a weight that no case informs would otherwise grow without end.
            if row[at] < variance(at) {
                row[at] += DRIFT * variance(at) * information;
            }
        }
        log_odds
    }
}
