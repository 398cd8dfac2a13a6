//! Binomial logistic regression on one predictor. It keeps points at probability 0 or 1.

use super::no_fit::NoFit;

/// A line passes through any two points, so they can't test it.
const FEWEST_POINTS: usize = 3;
const MOST_ITERATIONS: usize = 100;
const MOST_HALVINGS: i32 = 40;
/// If a perfect fit would save no more than this share of a flat line's loss, the points are flat.
const LEAST_VARIATION: f64 = 1e-9;
/// The search ends when a step's gain is under this share of a flat line's loss.
const TOLERANCE: f64 = 1e-11;

/// A fitted straight line through the log odds of a hit.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Logistic {
    /// The log odds at x = 0.
    pub intercept: f64,
    /// Their rise for each unit of x.
    pub slope: f64,
    /// The share of a flat line's deviance that the slope removes: the counterpart of R².
    pub explained: f64,
}

/// The probability that has these log odds.
pub fn probability(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

/// Minus the log likelihood of `hits` in `cases`, in nats.
pub fn log_loss(log_odds: f64, cases: f64, hits: f64) -> f64 {
    cases * (log_odds.max(0.0) + (-log_odds.abs()).exp().ln_1p()) - hits * log_odds
}

/// Fits log odds to points (x, cases, hits), in order of x. A like fit as `start` saves steps.
pub fn logistic(points: &[(f64, f64, f64)], start: Option<Logistic>) -> Result<Logistic, NoFit> {
    if points.iter().filter(|point| point.1 > 0.0).count() < FEWEST_POINTS {
        return Err(NoFit::TooFewPoints);
    }
    let span = |has: fn(&&(f64, f64, f64)) -> bool| {
        Some((points.iter().find(has)?.0, points.iter().rfind(has)?.0))
    };
    let spans = span(|(_, _, hits)| *hits > 0.0).zip(span(|(_, cases, hits)| hits < cases));
    let (hits, misses) = spans.ok_or(NoFit::NoVariation)?;
    if hits.1 <= misses.0 || misses.1 <= hits.0 {
        return Err(NoFit::Separated);
    }

    let sum =
        |of: fn(f64, f64) -> f64| -> f64 { points.iter().map(|point| of(point.1, point.2)).sum() };
    let (cases, hits) = (sum(|cases, _| cases), sum(|_, hits| hits));
    let (flat, saturated) = (least_loss(cases, hits), sum(least_loss));
    if flat - saturated <= LEAST_VARIATION * flat {
        return Err(NoFit::NoVariation);
    }

    // Newton's method, halving a step that overshoots.
    let start = start.map(|fit| Position::at(points, fit.intercept, fit.slope));
    let level = || Position::at(points, (hits / (cases - hits)).ln(), 0.0);
    let mut position = start
        .filter(|start| start.loss < flat)
        .unwrap_or_else(level);
    for _ in 0..MOST_ITERATIONS {
        let Position {
            line: (a, b),
            step: (da, db),
            loss,
            gain,
            ..
        } = position;
        if gain.abs() < TOLERANCE * flat {
            return Ok(Logistic {
                intercept: a + da,
                slope: b + db,
                explained: (flat - loss) / (flat - saturated),
            });
        }
        let shares = (0..MOST_HALVINGS).map(|halvings| 0.5_f64.powi(halvings));
        let mut tries = shares.map(|share| Position::at(points, a + share * da, b + share * db));
        position = tries
            .find(|tried| tried.loss < loss)
            .ok_or(NoFit::NoConvergence)?;
    }
    Err(NoFit::NoConvergence)
}

/// The one slope that fits several strata of points, each of which has its own intercept. A stratum
/// of all hits or all misses says nothing of it.
pub(crate) fn common_slope(strata: &[Vec<(f64, f64, f64)>]) -> Option<f64> {
    /// Newton's steps are cut to this, as they can overshoot from far off.
    const LONGEST_STEP: f64 = 0.5;
    const SHORTEST_STEP: f64 = 1e-7;
    let with_intercept = |points: &Vec<(f64, f64, f64)>| {
        let sum = |of: fn(&(f64, f64, f64)) -> f64| points.iter().map(of).sum::<f64>();
        let (cases, hits) = (sum(|point| point.1), sum(|point| point.2));
        // About its own mean x, an intercept hardly moves with the slope.
        let centre = sum(|point| point.0 * point.1) / cases;
        let centred = points
            .iter()
            .map(|point| (point.0 - centre, point.1, point.2));
        let level = (hits / (cases - hits)).ln();
        level.is_finite().then(|| (Vec::from_iter(centred), level))
    };
    let (mut strata, mut slope) = (
        Vec::from_iter(strata.iter().filter_map(with_intercept)),
        0.0,
    );
    for _ in 0..MOST_ITERATIONS {
        let (mut score, mut information, mut longest) = (0.0, 0.0, 0.0_f64);
        for (points, intercept) in &mut strata {
            let [ga, gb, haa, hab, hbb] = Position::at(points, *intercept, slope).sums;
            score += gb - ga * hab / haa;
            information += hbb - hab * hab / haa;
            *intercept += (ga / haa).clamp(-LONGEST_STEP, LONGEST_STEP);
            longest = longest.max((ga / haa).abs());
        }
        let step = Some(score / information).filter(|_| information > LEAST_VARIATION)?;
        slope += step.clamp(-LONGEST_STEP, LONGEST_STEP);
        if longest.max(step.abs()) < SHORTEST_STEP {
            return Some(slope);
        }
    }
    None
}

/// The loss of predicting the observed share of hits.
fn least_loss(cases: f64, hits: f64) -> f64 {
    let of = |count: f64| {
        if count > 0.0 {
            -count * (count / cases).ln()
        } else {
            0.0
        }
    };
    of(hits) + of(cases - hits)
}

/// An intercept and a slope, with Newton's step from them.
struct Position {
    line: (f64, f64),
    loss: f64,
    step: (f64, f64),
    /// Twice the fall in loss that the step promises.
    gain: f64,
    /// The score for the intercept and the slope, then the information for one, both and the other.
    sums: [f64; 5],
}

impl Position {
    fn at(points: &[(f64, f64, f64)], a: f64, b: f64) -> Self {
        let [mut loss, mut ga, mut gb, mut haa, mut hab, mut hbb] = [0.0; 6];
        for &(x, cases, hits) in points {
            // One exponential serves both the loss and the probability.
            let log_odds = a + b * x;
            let lesser_odds = (-log_odds.abs()).exp();
            loss += cases * (log_odds.max(0.0) + (1.0 + lesser_odds).ln()) - hits * log_odds;
            let p = if log_odds < 0.0 { lesser_odds } else { 1.0 } / (1.0 + lesser_odds);
            let (residual, weight) = (hits - cases * p, cases * p * (1.0 - p));
            (ga, gb) = (ga + residual, gb + residual * x);
            (haa, hab, hbb) = (haa + weight, hab + weight * x, hbb + weight * x * x);
        }
        let determinant = haa * hbb - hab * hab;
        let step = (
            (hbb * ga - hab * gb) / determinant,
            (haa * gb - hab * ga) / determinant,
        );
        Self {
            line: (a, b),
            loss,
            step,
            gain: ga * step.0 + gb * step.1,
            sums: [ga, gb, haa, hab, hbb],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_statsmodels_glm() {
        let fit = logistic(
            &[
                (0.0, 10.0, 0.0),
                (1.0, 20.0, 7.0),
                (2.0, 15.0, 8.0),
                (4.0, 5.0, 5.0),
            ],
            None,
        )
        .unwrap();
        for (found, expected) in [fit.intercept, fit.slope, fit.explained].into_iter().zip([
            -2.536837828,
            1.498017473,
            0.855408101,
        ]) {
            assert!(
                (found - expected).abs() < 1e-7,
                "{found} against {expected}"
            );
        }
    }

    #[test]
    fn a_common_slope_is_not_misled_by_strata_that_differ() {
        // Exact shares on two lines of slope −0.5. Pooled, the odds would rise with x.
        let stratum = |intercept: f64, xs: [f64; 3]| {
            Vec::from(xs.map(|x| (x, 1000.0, 1000.0 * probability(intercept - 0.5 * x))))
        };
        let strata = [
            stratum(-4.0, [0.0, 1.0, 2.0]),
            stratum(2.0, [2.0, 3.0, 5.0]),
            vec![(1.0, 9.0, 0.0)],
        ];
        assert!((common_slope(&strata).unwrap() + 0.5).abs() < 1e-6);
        assert_eq!(common_slope(&[vec![(1.0, 9.0, 3.0)]]), None);
    }

    #[test]
    fn hopeless_counts_give_a_reason() {
        let reason = |hits: [f64; 3]| {
            logistic(
                &[
                    (0.0, 4.0, hits[0]),
                    (1.0, 4.0, hits[1]),
                    (2.0, 4.0, hits[2]),
                ],
                None,
            )
            .err()
        };
        assert_eq!(reason([0.0; 3]), Some(NoFit::NoVariation));
        assert_eq!(reason([1.0; 3]), Some(NoFit::NoVariation));
        assert_eq!(reason([4.0, 1.0, 0.0]), Some(NoFit::Separated));
        assert_eq!(
            logistic(&[(0.0, 4.0, 1.0)], None).err(),
            Some(NoFit::TooFewPoints)
        );
    }
}
