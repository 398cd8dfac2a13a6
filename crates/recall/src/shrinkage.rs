//! How far each learner stands from a model that was fitted to them all.
//!
//! Each has an offset to the model's log odds. The offsets are taken to be normal around 0, with a
//! variance that is estimated from them, so a learner with few trials stays near the group.

use needodds_analysis::stats::probability;

const ROUNDS: usize = 50;
const FIRST_VARIANCE: f64 = 0.5;
/// The least and the greatest. Learners who are always right or always wrong would drive it to infinity.
const VARIANCES: (f64, f64) = (1e-6, 4.0);

/// From each learner's log odds and outcomes, by Laplace's approximation and MacKay's update of the variance.
pub(crate) fn offsets(learners: &[Vec<(f64, bool)>]) -> Vec<f64> {
    let (mut offsets, mut variance) = (vec![0.0; learners.len()], FIRST_VARIANCE);
    for _ in 0..ROUNDS {
        let (mut squares, mut determined) = (0.0, 0.0);
        for (offset, cases) in offsets.iter_mut().zip(learners) {
            let (mut score, mut information) = (-*offset / variance, variance.recip());
            for &(log_odds, recalled) in cases {
                let p = probability(log_odds + *offset);
                score += f64::from(recalled) - p;
                information += p * (1.0 - p);
            }
            *offset += (score / information).clamp(-1.0, 1.0);
            squares += offset.powi(2);
            determined += 1.0 - (information * variance).recip();
        }
        variance =
            (squares / f64::max(determined, f64::MIN_POSITIVE)).clamp(VARIANCES.0, VARIANCES.1);
    }
    offsets
}
