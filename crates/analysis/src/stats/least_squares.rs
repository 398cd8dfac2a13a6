//! A straight line by ordinary least squares.

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::no_fit::NoFit;

/// A fitted straight line.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Line {
    /// Its y at x = 0.
    pub intercept: f64,
    /// The standard error of the intercept.
    pub intercept_se: f64,
    /// Its rise for each unit of x.
    pub slope: f64,
    /// The standard error of the slope.
    pub slope_se: f64,
    /// The two-sided p-value against a slope of 0.
    pub p: f64,
    /// R², the share of the variance of y that it explains.
    pub r2: f64,
}

impl Line {
    /// Its y at `x`.
    pub fn at(&self, x: f64) -> f64 {
        self.intercept + self.slope * x
    }
}

/// Fits a line to three or more points (x, y), weighted equally.
pub fn least_squares(points: &[(f64, f64)]) -> Result<Line, NoFit> {
    let n = points.len() as f64;
    let t = StudentsT::new(0.0, 1.0, n - 2.0).map_err(|_| NoFit::TooFewPoints)?;
    let (x0, y0) = points[0];
    if points.iter().all(|&(x, _)| x == x0) || points.iter().all(|&(_, y)| y == y0) {
        return Err(NoFit::NoVariation);
    }
    let sum = |of: &dyn Fn(f64, f64) -> f64| points.iter().map(|&(x, y)| of(x, y)).sum::<f64>();
    let (mean_x, mean_y) = (sum(&|x, _| x) / n, sum(&|_, y| y) / n);
    let sxx = sum(&|x, _| (x - mean_x).powi(2));
    let slope = sum(&|x, y| (x - mean_x) * (y - mean_y)) / sxx;
    let intercept = mean_y - slope * mean_x;
    let residual = sum(&|x, y| (y - intercept - slope * x).powi(2));
    let variance = residual / (n - 2.0);
    let slope_se = (variance / sxx).sqrt();
    Ok(Line {
        intercept,
        intercept_se: (variance * (1.0 / n + mean_x * mean_x / sxx)).sqrt(),
        slope,
        slope_se,
        p: if slope_se > 0.0 {
            2.0 * t.sf((slope / slope_se).abs())
        } else {
            0.0
        },
        r2: 1.0 - residual / sum(&|_, y| (y - mean_y).powi(2)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_scipy_linregress() {
        let line =
            least_squares(&[(1.0, 2.0), (2.0, 4.0), (3.0, 5.0), (4.0, 4.0), (5.0, 5.0)]).unwrap();
        let found = [
            line.intercept,
            line.intercept_se,
            line.slope,
            line.slope_se,
            line.p,
            line.r2,
        ];
        let expected = [
            2.2,
            0.938083151965,
            0.6,
            0.282842712475,
            0.124027062658,
            0.6,
        ];
        for (found, expected) in found.into_iter().zip(expected) {
            assert!(
                (found - expected).abs() < 1e-9,
                "{found} against {expected}"
            );
        }
    }

    #[test]
    fn degenerate_points_give_a_reason_or_finite_numbers() {
        assert_eq!(least_squares(&[]).err(), Some(NoFit::TooFewPoints));
        assert_eq!(
            least_squares(&[(1.0, 1.0), (2.0, 3.0)]).err(),
            Some(NoFit::TooFewPoints)
        );
        let flat = [(1.0, 0.1), (2.0, 0.1), (3.0, 0.1)];
        assert_eq!(least_squares(&flat).err(), Some(NoFit::NoVariation));
        let exact = least_squares(&[(1.0, 2.0), (2.0, 4.0), (3.0, 6.0)]).unwrap();
        assert_eq!(
            (exact.slope, exact.slope_se, exact.p, exact.r2),
            (2.0, 0.0, 0.0, 1.0)
        );
    }
}
