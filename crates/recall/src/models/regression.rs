//! Logistic regression with a normal prior on each weight.

use needodds_analysis::stats::{NoFit, Problem, Unknown};

use super::identified::{ANY, flatness};

/// No weight of a feature that varies by about 1 comes near this.
const GREATEST_WEIGHT: f64 = 100.0;

/// A case's features, whether it was recalled, and how much it counts.
pub(super) struct Row<const N: usize> {
    pub features: [f64; N],
    pub recalled: bool,
    pub weight: f64,
}

pub(super) fn dot(weights: &[f64], features: &[f64]) -> f64 {
    weights.iter().zip(features).map(|(a, b)| a * b).sum()
}

/// `prior` is each weight's mean and variance.
pub(super) fn fit<const N: usize>(
    rows: &[Row<N>],
    prior: [(f64, f64); N],
    start: Option<&[f64]>,
) -> Result<Vec<f64>, NoFit> {
    let problem = Problem {
        cases: &Vec::from_iter(rows.iter().map(|row| row.weight)),
        hits: &Vec::from_iter(rows.iter().map(|row| row.weight * f64::from(row.recalled))),
        unknowns: &prior.map(|(mean, variance)| {
            Unknown::new(mean, -GREATEST_WEIGHT, GREATEST_WEIGHT).with_prior(variance)
        }),
        scaled: false,
        last_step: 1.0,
        log_odds: &|weights| Some(rows.iter().map(|row| dot(weights, &row.features)).collect()),
    };
    Ok(problem
        .maximise_from(start.unwrap_or(&prior.map(|(mean, _)| mean)))?
        .values())
}

/// Whether the rows fail to identify each of the fitted `weights`.
pub(super) fn is_flat<const N: usize>(
    rows: &[Row<N>],
    weights: &[f64],
) -> Result<Vec<bool>, NoFit> {
    let log_odds =
        |weights: &[f64]| Some(rows.iter().map(|row| dot(weights, &row.features)).collect());
    let cases = Vec::from_iter(rows.iter().map(|row| row.weight));
    Ok(flatness(weights, &[Some(ANY); N], &cases, &log_odds)?.0)
}
