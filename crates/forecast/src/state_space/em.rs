//! Fitting by expectation–maximisation (Ghahramani & Hinton 1996), with inputs and a ridge.
//!
//! The objective is the log likelihood less ridge × tr(BᵀQ⁻¹B) ÷ 2. A penalty on B alone would do
//! nothing, as the state could shrink and C grow.

use std::f64::consts::PI;

use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use super::kalman::{Smoothed, solve, symmetric};
use super::{Matrix, Segments, System};
use crate::ForecastError;

const MOST_ITERATIONS: usize = 100;
/// Of those, the ones after which the better of two starts is kept.
const TRIAL_ITERATIONS: usize = 10;
/// The gain for each window, in nats, at which to stop.
const TOLERANCE: f64 = 1e-5;
/// Of an output whose variance is 1.
const LEAST_NOISE: f64 = 1e-12;

pub(crate) fn fit(
    segments: &Segments,
    states: usize,
    ridge: f64,
    rng: &mut impl Rng,
) -> Result<System, ForecastError> {
    let em = Em::new(segments, ridge);
    let plain = start(states, segments.inputs[0].nrows(), rng);
    let mut best = em.climb(plain.clone(), TRIAL_ITERATIONS)?;
    // From states that only fade, EM may never find a cycle.
    if states > 1 {
        let turning = em.climb(turning(plain, segments), TRIAL_ITERATIONS)?;
        best = if turning.0 > best.0 { turning } else { best };
    }
    Ok(em.climb(best.1, MOST_ITERATIONS - TRIAL_ITERATIONS)?.1)
}

/// With the first two states circling at the outputs' strongest frequency.
fn turning(mut system: System, segments: &Segments) -> System {
    let power = |angle: &f64| {
        let wave = |of: fn(f64) -> f64| {
            let terms = segments
                .outputs
                .iter()
                .zip(0..)
                .map(|(outputs, step)| outputs * of(angle * f64::from(step)));
            terms.sum::<Matrix>().norm_squared()
        };
        wave(f64::sin) + wave(f64::cos)
    };
    let steps = segments.outputs.len().min(100);
    let angles = (1..=steps)
        .map(|step| PI * step as f64 / steps as f64)
        .map(|angle| (power(&angle), angle));
    let (sin, cos) = angles
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(0.0, |(_, angle)| angle)
        .sin_cos();
    system
        .a
        .view_mut((0, 0), (2, 2))
        .copy_from_slice(&[cos, sin, -sin, cos].map(|entry| 0.8 * entry));
    system
}

/// Stable states that ignore the inputs, and give about half the output's variance.
pub(super) fn start(states: usize, inputs: usize, rng: &mut impl Rng) -> System {
    let identity = Matrix::identity(states, states);
    System {
        a: identity.map(|one| one * rng.random_range(0.1..0.9)),
        b: Matrix::zeros(states, inputs),
        c: Matrix::from_fn(1, states, |_, _| rng.sample(StandardNormal)).normalize(),
        q: &identity * 0.3,
        r: 0.5,
        initial_mean: Matrix::zeros(states, 1),
        initial_covariance: identity,
    }
}

pub(super) struct Em<'a> {
    segments: &'a Segments,
    ridge: f64,
    windows: f64,
    inputs_transposed: Vec<Matrix>,
    /// Σ U Uᵀ, with the ridge on its diagonal.
    input_moments: Matrix,
}

impl<'a> Em<'a> {
    pub fn new(segments: &'a Segments, ridge: f64) -> Self {
        let width = segments.inputs[0].nrows();
        let add = |sum: Matrix, inputs: &Matrix| sum + inputs * inputs.transpose();
        Self {
            segments,
            ridge,
            windows: (segments.count() * segments.inputs.len()) as f64,
            inputs_transposed: segments.inputs.iter().map(Matrix::transpose).collect(),
            input_moments: segments
                .inputs
                .iter()
                .fold(Matrix::identity(width, width) * ridge, add),
        }
    }

    /// The last objective that was seen, and the system after it.
    fn climb(&self, mut system: System, iterations: usize) -> Result<(f64, System), ForecastError> {
        let mut last = f64::NEG_INFINITY;
        for _ in 0..iterations {
            let (objective, next) = self.step(&system)?;
            let gain = objective - std::mem::replace(&mut last, objective);
            system = next;
            if gain < TOLERANCE * self.windows {
                break;
            }
        }
        Ok((last, system))
    }

    /// A system's objective, and a system whose objective is no less.
    pub fn step(&self, system: &System) -> Result<(f64, System), ForecastError> {
        let filtered = system.filter(self.segments)?;
        let penalty = self.ridge * solve(system.q.clone(), &system.b)?.dot(&system.b) / 2.0;
        Ok((
            filtered.log_likelihood - penalty,
            self.maximise(&system.smooth(filtered)?)?,
        ))
    }

    /// X_t is regressed on Z_t = (X_(t−1), U_t), and Y_t on X_t.
    fn maximise(&self, Smoothed { states, lagged }: &Smoothed) -> Result<System, ForecastError> {
        let (c, d, count) = (
            states[0].means.nrows(),
            self.input_moments.nrows(),
            self.segments.count() as f64,
        );
        let transposed: Vec<Matrix> = states.iter().map(|state| state.means.transpose()).collect();
        let moment =
            |at: usize| &states[at].means * &transposed[at] + &states[at].covariance * count;
        let [mut xx, mut xp] = [0; 2].map(|_| Matrix::zeros(c, c));
        let [mut xu, mut pu] = [0; 2].map(|_| Matrix::zeros(c, d));
        let (mut yx, mut yy) = (Matrix::zeros(1, c), 0.0);
        for (step, outputs) in self.segments.outputs.iter().enumerate() {
            let (previous, present) = (&states[step].means, &states[step + 1].means);
            xx += moment(step + 1);
            xp += present * &transposed[step] + &lagged[step] * count;
            xu.gemm(1.0, present, &self.inputs_transposed[step], 1.0);
            pu.gemm(1.0, previous, &self.inputs_transposed[step], 1.0);
            yx.gemm(1.0, outputs, &transposed[step + 1], 1.0);
            yy += outputs.norm_squared();
        }
        let pp = &xx + moment(0) - moment(states.len() - 1);
        let zz = Matrix::from_fn(c + d, c + d, |row, column| match (row < c, column < c) {
            (true, true) => pp[(row, column)],
            (true, false) => pu[(row, column - c)],
            (false, true) => pu[(column, row - c)],
            (false, false) => self.input_moments[(row - c, column - c)],
        });
        let zx = Matrix::from_fn(c + d, c, |row, column| {
            if row < c {
                xp[(column, row)]
            } else {
                xu[(column, row - c)]
            }
        });
        let weights = solve(zz, &zx)?.transpose();
        let loading = solve(xx.clone(), &yx.transpose())?.transpose();
        let initial_mean = &states[0].means * Matrix::repeat(count as usize, 1, 1.0 / count);
        let system = System {
            a: weights.columns(0, c).into(),
            b: weights.columns(c, d).into(),
            q: symmetric(xx - weights * zx) / self.windows,
            r: (yy - loading.dot(&yx)) / self.windows,
            c: loading,
            initial_covariance: symmetric(
                moment(0) / count - &initial_mean * initial_mean.transpose(),
            ),
            initial_mean,
        };
        if system.r > LEAST_NOISE {
            Ok(system)
        } else {
            Err(ForecastError::Singular)
        }
    }
}
