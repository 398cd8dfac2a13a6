//! The prior of `recall-odds`, derived from some learners: the mean of their weights.
//!
//! Each learner's weights are themselves shrunk toward that mean, so all are found together, by Newton's method.

use nalgebra::{DMatrix, DVector};
use needodds_analysis::stats::{NoFit, probability};

use super::features::{self, COUNT, FEATURES, LAB_UNIT};
use crate::cases::{Cases, Part, usual_unit};
use crate::error::RecallError;
use crate::models::online::variance;
use crate::protocol::Protocol;
use crate::trials::Learner;

/// The mean has a prior too, for features that these learners hardly have. Its variance is this many
/// times that by which learners differ.
const WIDTH_OF_MEAN: f64 = 20.0;
/// More learners hardly move the mean, and each learner who is scored needs a mean of their own.
const MOST_LEARNERS: usize = 32;
const MOST_ITERATIONS: usize = 50;
/// The search ends when no weight moves further, and a longer step than the second is cut.
const SHORTEST_STEP: f64 = 1e-3;
const LONGEST_STEP: f64 = 2.0;

/// One learner's cases, and their weights so far.
struct Regression {
    /// A column a case.
    features: DMatrix<f64>,
    outcomes: DVector<f64>,
    weights: DVector<f64>,
}

impl Regression {
    fn of(part: &Part) -> Self {
        let unit = usual_unit(std::slice::from_ref(part), LAB_UNIT);
        let features = part
            .iter()
            .flat_map(|case| features::of(part.of.learner, case, unit));
        let outcomes = part.iter().map(|case| f64::from(case.recalled()));
        Self {
            features: DMatrix::from_iterator(COUNT, part.range.len(), features),
            outcomes: DVector::from_iterator(part.range.len(), outcomes),
            weights: DVector::zeros(COUNT),
        }
    }

    /// Near the present weights, the best ones for a mean m are `fixed` + `pull` × m.
    fn linearised(&self, precision: &DMatrix<f64>) -> Option<(DVector<f64>, DMatrix<f64>)> {
        let chances = self.features.tr_mul(&self.weights).map(probability);
        let mut weighted = self.features.transpose();
        for (mut case, chance) in weighted.row_iter_mut().zip(&chances) {
            case *= chance * (1.0 - chance);
        }
        let information = &self.features * weighted;
        let evidence = &self.features * (&self.outcomes - chances) + &information * &self.weights;
        let posterior = (information + precision).cholesky()?;
        Some((posterior.solve(&evidence), posterior.solve(precision)))
    }
}

pub(super) fn of(learners: &[Part]) -> Result<[f64; COUNT], NoFit> {
    let every = learners.len().div_ceil(MOST_LEARNERS).max(1);
    let mut learners = Vec::from_iter(learners.iter().step_by(every).map(Regression::of));
    let precision = DMatrix::from_diagonal(&DVector::from_fn(COUNT, |at, _| variance(at).recip()));
    let identity = DMatrix::<f64>::identity(COUNT, COUNT);
    for _ in 0..MOST_ITERATIONS {
        let lines = learners
            .iter()
            .map(|learner| learner.linearised(&precision));
        let lines: Vec<_> = lines.collect::<Option<_>>().ok_or(NoFit::NoConvergence)?;
        let (mut information, mut evidence) = (&precision / WIDTH_OF_MEAN, DVector::zeros(COUNT));
        for (fixed, pull) in &lines {
            information += &precision * (&identity - pull);
            evidence += &precision * fixed;
        }
        let mean = information
            .cholesky()
            .ok_or(NoFit::NoConvergence)?
            .solve(&evidence);
        let mut longest = 0.0_f64;
        for (learner, (fixed, pull)) in learners.iter_mut().zip(&lines) {
            let step = fixed + pull * &mean - &learner.weights;
            longest = longest.max(step.amax());
            learner.weights += &step * (LONGEST_STEP / step.amax()).min(1.0);
        }
        if longest < SHORTEST_STEP {
            return Ok(std::array::from_fn(|at| mean[at]));
        }
    }
    Err(NoFit::NoConvergence)
}

/// Each feature's name, its built-in prior weight, and the one that these learners give.
#[doc(hidden)]
pub fn recall_odds_prior(
    learners: &[Learner],
) -> Result<Vec<(&'static str, f64, f64)>, RecallError> {
    let cases = Vec::from_iter(
        learners
            .iter()
            .map(|learner| Cases::of(learner, Protocol::Future)),
    );
    let derived =
        of(&Vec::from_iter(cases.iter().map(Cases::all))).map_err(|reason| RecallError::NoFit {
            model: "recall-odds".to_owned(),
            reason,
        })?;
    let rows = FEATURES.iter().zip(derived);
    Ok(rows
        .map(|(feature, derived)| (feature.0, feature.1, derived))
        .collect())
}
