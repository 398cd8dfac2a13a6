//! Maximum likelihood for any model of binomial counts, by damped Fisher scoring within bounds.
//!
//! It takes few evaluations of the model, which are all the cost, and leaves what intervals need.

mod standings;

use nalgebra::{DMatrix, DVector};

pub use self::standings::Standing;
use super::{NoFit, log_loss, probability};

const MOST_ITERATIONS: usize = 100;
/// In nats. A 95% interval spans a loss of about 2.
const TOLERANCE: f64 = 0.01;
/// The rule of thumb for logistic models: this many hits, and misses, for each unknown.
const CASES_PER_UNKNOWN: f64 = 10.0;
const DIFFERENCE: f64 = 1e-5;
const LONGEST_STEP: f64 = 2.0;

/// A parameter to estimate. One that must be positive is searched for on a log scale.
#[derive(Debug, Clone, Copy)]
pub struct Unknown {
    pub start: f64,
    pub low: f64,
    pub high: f64,
}

impl Unknown {
    fn to_search(self, value: f64) -> f64 {
        if self.low > 0.0 { value.ln() } else { value }
    }

    fn value(self, searched: f64) -> f64 {
        if self.low > 0.0 {
            searched.exp()
        } else {
            searched
        }
        .clamp(self.low, self.high)
    }

    fn limits(self) -> (f64, f64) {
        (self.to_search(self.low), self.to_search(self.high))
    }
}

pub struct Problem<'a> {
    /// The counts of each group of like cases.
    pub cases: &'a [f64],
    pub hits: &'a [f64],
    pub unknowns: &'a [Unknown],
    /// Whether the first unknown just multiplies the odds, which spares evaluations.
    pub scaled: bool,
    /// A step that promises fewer nats than this is the last. What is left after it is a fraction
    /// of that, and checking it would take an evaluation for each unknown. 0 always checks.
    pub last_step: f64,
    /// Each group's log odds, finite, given the unknowns' values.
    pub log_odds: &'a dyn Fn(&[f64]) -> Vec<f64>,
}

/// A place in the search.
struct Position {
    searched: Vec<f64>,
    log_odds: Vec<f64>,
    loss: f64,
}

pub struct Maximum {
    unknowns: Vec<Unknown>,
    position: Position,
    /// The derivatives of the log odds: a row a group, a column an unknown.
    jacobian: DMatrix<f64>,
    information: DMatrix<f64>,
}

impl Problem<'_> {
    /// The best of the local maxima reached from the unknowns' own starts times each set of
    /// `factors`. Among equals, the first.
    pub fn maximise_from_each(
        &self,
        factors: impl IntoIterator<Item = Vec<f64>>,
    ) -> Result<Maximum, NoFit> {
        let mut best = self.maximise();
        for factors in factors {
            let start: Vec<f64> = self
                .unknowns
                .iter()
                .zip(factors)
                .map(|(unknown, factor)| unknown.start * factor)
                .collect();
            if let Ok(other) = self.maximise_from(&start)
                && !best
                    .as_ref()
                    .is_ok_and(|best| best.loss() < other.loss() + TOLERANCE)
            {
                best = Ok(other);
            }
        }
        best
    }

    pub fn maximise(&self) -> Result<Maximum, NoFit> {
        self.maximise_from(
            &self
                .unknowns
                .iter()
                .map(|unknown| unknown.start)
                .collect::<Vec<_>>(),
        )
    }

    pub fn maximise_from(&self, start: &[f64]) -> Result<Maximum, NoFit> {
        let (cases, hits) = (
            self.cases.iter().sum::<f64>(),
            self.hits.iter().sum::<f64>(),
        );
        if hits.min(cases - hits) < CASES_PER_UNKNOWN * self.unknowns.len() as f64 {
            return Err(NoFit::TooFewCases);
        }
        let mut position = self.at(self
            .unknowns
            .iter()
            .zip(start)
            .map(|(unknown, &start)| unknown.to_search(start))
            .collect());
        let mut damping = 1e-3;
        for _ in 0..MOST_ITERATIONS {
            if position.loss < 1.0 && !self.unknowns.is_empty() {
                return Err(NoFit::Separated);
            }
            let jacobian = self.jacobian(&position);
            let (score, information) = self.score(&position, &jacobian);
            let step = |damping: f64| self.step(&position, &score, &information, damping);
            let mut better = None;
            let promised = step(1e-6).dot(&score) / 2.0;
            if promised > TOLERANCE {
                // At a kink the score is not 0, but then no step of any length improves.
                while better.is_none() && damping < 1e4 {
                    let step = step(damping);
                    let step = &step * (LONGEST_STEP / step.amax()).min(1.0);
                    let tried = self.at(position
                        .searched
                        .iter()
                        .zip(&step)
                        .map(|(at, step)| at + step)
                        .collect());
                    better = (tried.loss < position.loss - TOLERANCE / 10.0).then_some(tried);
                    damping = if better.is_some() {
                        (damping / 10.0).max(1e-6)
                    } else {
                        damping * 10.0
                    };
                }
            }
            match better {
                Some(better) if promised >= self.last_step => position = better,
                last => {
                    let position = last.unwrap_or(position);
                    let unknowns = self.unknowns.to_vec();
                    return Ok(Maximum {
                        unknowns,
                        position,
                        jacobian,
                        information,
                    });
                }
            }
        }
        Err(NoFit::NoConvergence)
    }

    fn evaluate(&self, searched: &[f64]) -> Vec<f64> {
        (self.log_odds)(&values(self.unknowns, searched))
    }

    fn groups<'b>(&'b self, log_odds: &'b [f64]) -> impl Iterator<Item = (f64, f64, f64)> {
        (0..log_odds.len()).map(|group| (log_odds[group], self.cases[group], self.hits[group]))
    }

    fn at(&self, mut searched: Vec<f64>) -> Position {
        for (at, unknown) in searched.iter_mut().zip(self.unknowns) {
            *at = at.clamp(unknown.limits().0, unknown.limits().1);
        }
        let mut log_odds = self.evaluate(&searched);
        if self.scaled {
            // The best scale for the other values needs no further evaluation.
            let (low, high) = self.unknowns[0].limits();
            let shift = self
                .best_shift(&log_odds)
                .clamp(low - searched[0], high - searched[0]);
            searched[0] += shift;
            log_odds.iter_mut().for_each(|log_odds| *log_odds += shift);
        }
        let loss = self
            .groups(&log_odds)
            .map(|(z, cases, hits)| log_loss(z, cases, hits))
            .sum();
        Position {
            searched,
            log_odds,
            loss,
        }
    }

    fn best_shift(&self, log_odds: &[f64]) -> f64 {
        let (mut shift, mut reach, mut last) = (0.0, 4.0, 0.0);
        for _ in 0..40 {
            let (score, information) =
                self.groups(log_odds)
                    .fold((0.0, 1e-300), |sums, (z, cases, hits)| {
                        let p = probability(z + shift);
                        (sums.0 + hits - cases * p, sums.1 + cases * p * (1.0 - p))
                    });
            if score * last < 0.0 {
                reach /= 2.0;
            }
            last = (score / information).clamp(-reach, reach);
            shift += last;
            if last.abs() < 1e-5 {
                break;
            }
        }
        shift
    }

    fn jacobian(&self, position: &Position) -> DMatrix<f64> {
        let mut jacobian = DMatrix::repeat(self.cases.len(), self.unknowns.len(), 1.0);
        for (at, unknown) in self
            .unknowns
            .iter()
            .enumerate()
            .skip(usize::from(self.scaled))
        {
            let mut moved = position.searched.clone();
            let step = if moved[at] + DIFFERENCE > unknown.limits().1 {
                -DIFFERENCE
            } else {
                DIFFERENCE
            };
            moved[at] += step;
            for (group, moved) in self.evaluate(&moved).into_iter().enumerate() {
                // Less than this is rounding, and must not pass for an effect.
                let change =
                    Some(moved - position.log_odds[group]).filter(|change| change.abs() > 1e-12);
                jacobian[(group, at)] = change.unwrap_or(0.0) / step;
            }
        }
        jacobian
    }

    fn score(&self, position: &Position, jacobian: &DMatrix<f64>) -> (DVector<f64>, DMatrix<f64>) {
        let mut residuals = DVector::zeros(self.cases.len());
        let mut weighted = jacobian.clone();
        for (group, (z, cases, hits)) in self.groups(&position.log_odds).enumerate() {
            let p = probability(z);
            residuals[group] = hits - cases * p;
            weighted.row_mut(group).scale_mut(cases * p * (1.0 - p));
        }
        (jacobian.tr_mul(&residuals), jacobian.tr_mul(&weighted))
    }

    /// Marquardt's step in the unknowns that matter and are not pressed against a limit.
    fn step(
        &self,
        position: &Position,
        score: &DVector<f64>,
        information: &DMatrix<f64>,
        damping: f64,
    ) -> DVector<f64> {
        let pressed = |at: usize, direction: f64| {
            let (low, high) = self.unknowns[at].limits();
            (position.searched[at] <= low && direction < 0.0)
                || (position.searched[at] >= high && direction > 0.0)
        };
        let mut moving: Vec<usize> = (0..score.len())
            .filter(|&at| information[(at, at)] > 0.0 && !pressed(at, score[at]))
            .collect();
        let mut step = DVector::zeros(score.len());
        while !moving.is_empty() {
            let mut damped = information.select_rows(&moving).select_columns(&moving);
            // The constant holds back an unknown with so little effect that its step would be wild.
            damped.set_diagonal(&damped.diagonal().map(|own| own + damping * (own + 100.0)));
            let Some(solved) = damped
                .cholesky()
                .map(|factor| factor.solve(&score.select_rows(&moving)))
            else {
                break;
            };
            match moving
                .iter()
                .zip(&solved)
                .position(|(&at, &step)| pressed(at, step))
            {
                Some(blocked) => drop(moving.remove(blocked)),
                None => {
                    moving
                        .iter()
                        .zip(&solved)
                        .for_each(|(&at, &solved)| step[at] = solved);
                    break;
                }
            }
        }
        step
    }
}

fn values(unknowns: &[Unknown], searched: &[f64]) -> Vec<f64> {
    unknowns
        .iter()
        .zip(searched)
        .map(|(unknown, &searched)| unknown.value(searched))
        .collect()
}

impl Maximum {
    /// To six digits, so that a model as printed gives the results as printed.
    pub fn values(&self) -> Vec<f64> {
        let rounded = |value: f64| format!("{value:.5e}").parse().unwrap_or(value);
        values(&self.unknowns, &self.position.searched)
            .into_iter()
            .map(rounded)
            .collect()
    }

    pub fn loss(&self) -> f64 {
        self.position.loss
    }
}

#[cfg(test)]
mod tests;
