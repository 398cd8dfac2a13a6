//! A system in a saved model: each matrix as a list of rows.

use serde::{Deserialize, Serialize};

use super::{Matrix, System};

type Rows = Vec<Vec<f64>>;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Stored {
    a: Rows,
    b: Rows,
    c: Rows,
    q: Rows,
    r: f64,
    initial_mean: Rows,
    initial_covariance: Rows,
}

impl From<System> for Stored {
    fn from(system: System) -> Self {
        let rows = |matrix: Matrix| {
            matrix
                .row_iter()
                .map(|row| row.iter().copied().collect())
                .collect()
        };
        Self {
            a: rows(system.a),
            b: rows(system.b),
            c: rows(system.c),
            q: rows(system.q),
            r: system.r,
            initial_mean: rows(system.initial_mean),
            initial_covariance: rows(system.initial_covariance),
        }
    }
}

impl TryFrom<Stored> for System {
    type Error = String;

    fn try_from(stored: Stored) -> Result<Self, String> {
        let (states, inputs) = (stored.a.len().max(1), stored.b.first().map_or(0, Vec::len));
        let matrix = |name: &str, rows: Rows, (height, width): (usize, usize)| {
            if rows.len() != height || rows.iter().any(|row| row.len() != width) {
                return Err(format!("`{name}` must have {height} row(s) of {width}"));
            }
            Ok(Matrix::from_row_iterator(
                height,
                width,
                rows.into_iter().flatten(),
            ))
        };
        let covariance = |name: &str, rows: Rows| {
            let matrix = matrix(name, rows, (states, states))?;
            let slack = Matrix::identity(states, states) * 1e-9 * matrix.amax().max(1.0);
            let is_valid = matrix == matrix.transpose() && (&matrix + slack).cholesky().is_some();
            is_valid
                .then_some(matrix)
                .ok_or(format!("`{name}` is not a covariance"))
        };
        Ok(Self {
            a: matrix("a", stored.a, (states, states))?,
            b: matrix("b", stored.b, (states, inputs))?,
            c: matrix("c", stored.c, (1, states))?,
            q: covariance("q", stored.q)?,
            r: Some(stored.r)
                .filter(|&r| r > 0.0)
                .ok_or("`r` must be above 0")?,
            initial_mean: matrix("initial_mean", stored.initial_mean, (states, 1))?,
            initial_covariance: covariance("initial_covariance", stored.initial_covariance)?,
        })
    }
}
