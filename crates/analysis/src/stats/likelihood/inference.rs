//! What a maximum says of each unknown.

use nalgebra::DMatrix;

use super::Maximum;
use crate::stats::bootstrap::{Estimate, FEWEST_ITEMS};
use crate::stats::logistic::probability;

/// A 95% interval reaches this many standard errors either way.
const Z_95: f64 = 1.96;
/// Keeps a flat direction from spoiling the other unknowns' intervals.
const RIDGE: f64 = 1e-10;
/// An interval wider than this factor either way, or than the whole range, is no estimate.
const WIDEST_FACTOR: f64 = 1000.0;

/// What the data say of one fitted parameter.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Inference {
    /// Its best value lies inside its range.
    Estimated(Estimate),
    /// Its best value is this end of its range.
    AtLimit(f64),
    /// The likelihood is all but flat in it.
    Unidentified,
}

impl Maximum {
    /// Each unknown with a sandwich interval, which lets the cases of one cluster be dependent.
    /// `cases` gives every case's group, cluster and outcome.
    pub(crate) fn inferences(
        &self,
        clusters: usize,
        cases: impl Iterator<Item = (usize, usize, bool)>,
    ) -> Vec<Inference> {
        let searched = &self.position.searched;
        let inside = |at: usize| {
            let (low, high) = self.unknowns[at].limits();
            low < searched[at] && searched[at] < high
        };
        let matters = |at: usize| self.information[(at, at)] > 0.0;
        let free: Vec<usize> = (0..searched.len())
            .filter(|&at| inside(at) && matters(at))
            .collect();

        let mut scores = DMatrix::<f64>::zeros(free.len(), clusters);
        let mut seen = vec![false; clusters];
        for (group, cluster, hit) in cases {
            let residual = f64::from(hit) - probability(self.position.log_odds[group]);
            for (row, &at) in free.iter().enumerate() {
                scores[(row, cluster)] += residual * self.jacobian[(group, at)];
            }
            seen[cluster] = true;
        }
        let enough = seen.iter().filter(|&&seen| seen).count() >= FEWEST_ITEMS;
        let mut information = self.information.select_rows(&free).select_columns(&free);
        information.set_diagonal(&(information.diagonal() * (1.0 + RIDGE)));
        let spread = information
            .cholesky()
            .map(|factor| (factor.inverse(), factor.solve(&scores)));

        let inference = |at: usize| {
            let unknown = self.unknowns[at];
            let value = unknown.value(searched[at]);
            let Some((row, (inverse, influence))) = free
                .iter()
                .position(|&other| other == at)
                .zip(spread.as_ref())
            else {
                return if matters(at) && !inside(at) {
                    Inference::AtLimit(value)
                } else {
                    Inference::Unidentified
                };
            };
            let margin = Z_95 * influence.row(row).norm();
            let widest = (unknown.limits().1 - unknown.limits().0).min(WIDEST_FACTOR.ln());
            if margin.max(Z_95 * inverse[(row, row)].sqrt()) > widest {
                return Inference::Unidentified;
            }
            Inference::Estimated(Estimate {
                value: Some(value),
                interval: enough.then(|| {
                    (
                        unknown.value(searched[at] - margin),
                        unknown.value(searched[at] + margin),
                    )
                }),
            })
        };
        (0..searched.len()).map(inference).collect()
    }
}
