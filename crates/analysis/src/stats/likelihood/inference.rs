//! What a maximum says of each unknown.

use nalgebra::{Cholesky, DMatrix, Dyn};

use super::{Maximum, Problem, Unknown};
use crate::stats::{Blocks, Estimate, FEWEST_ITEMS, NoFit, probability};

/// A 95% interval reaches this many standard errors either way.
const Z_95: f64 = 1.96;
/// Keeps a flat direction from spoiling the other unknowns' intervals.
const RIDGE: f64 = 1e-10;
/// An interval wider than this factor either way, or than the whole range, is no estimate.
const WIDEST_FACTOR: f64 = 1000.0;

/// An unknown whose variance the others inflate by more than this is a function of them, but for rounding.
const MOST_INFLATION: f64 = 1e7;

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

/// Which unknowns some cases identify, if those are taken to be independent.
#[derive(Debug, Clone, PartialEq)]
pub struct Identification {
    /// Whether the likelihood is all but flat along each, alone or together with others.
    pub is_flat: Vec<bool>,
    /// The most that can be estimated at once. Two that only count through their ratio are one.
    pub rank: usize,
}

impl Unknown {
    fn widest_margin(self) -> f64 {
        (self.limits().1 - self.limits().0).min(WIDEST_FACTOR.ln())
    }
}

/// The information on some of the unknowns, ready to be inverted.
fn factored(information: &DMatrix<f64>, unknowns: &[usize]) -> Option<Cholesky<f64, Dyn>> {
    let mut information = information.select_rows(unknowns).select_columns(unknowns);
    information.set_diagonal(&(information.diagonal() * (1.0 + RIDGE)));
    information.cholesky()
}

impl Problem<'_> {
    /// At these values, which are those of a maximum. The unknowns must have no prior, as that is no evidence.
    pub fn identify(&self, values: &[f64]) -> Result<Identification, NoFit> {
        let position = self.at_values(values)?;
        let (_, information) = self.score(&position, &self.jacobian(&position)?);
        // Each one's margin, as a multiple of the widest that is an estimate.
        let vagueness = |open: &[usize]| {
            let inverse = factored(&information, open).map(|factor| factor.inverse());
            let of = |(row, &at): (usize, &usize)| {
                let variance = inverse.as_ref().map_or(f64::MAX, |all| all[(row, row)]);
                let margin = Z_95 * variance.sqrt() / self.unknowns[at].widest_margin();
                margin.max((variance * information[(at, at)] / MOST_INFLATION).sqrt())
            };
            Vec::from_iter(open.iter().enumerate().map(of))
        };
        let mut open = Vec::from_iter((0..values.len()).filter(|&at| information[(at, at)] > 0.0));
        let mut is_flat = vec![true; values.len()];
        for (&at, vagueness) in open.iter().zip(vagueness(&open)) {
            is_flat[at] = vagueness > 1.0;
        }
        while let Some((vaguest, _)) = (vagueness(&open).into_iter().enumerate())
            .filter(|(_, vagueness)| *vagueness > 1.0)
            .max_by(|a, b| a.1.total_cmp(&b.1))
        {
            open.remove(vaguest);
        }
        Ok(Identification {
            is_flat,
            rank: open.len(),
        })
    }
}

impl Maximum {
    /// Each unknown with a sandwich interval, which lets the cases of one item, or of one block of
    /// days, be dependent. `cases` gives every case's group, item, day and outcome.
    pub(crate) fn inferences(
        &self,
        items: usize,
        blocks: &Blocks,
        cases: impl Iterator<Item = (usize, u32, usize, bool)>,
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

        // A column for each item, and then for each part.
        let mut scores = DMatrix::<f64>::zeros(free.len(), items + blocks.parts.count());
        let mut seen = vec![false; items];
        for (group, item, day, hit) in cases {
            let residual = f64::from(hit) - probability(self.position.log_odds[group]);
            let parts = blocks.parts_of(item, day).map(|part| items + part);
            for column in parts.chain([item as usize]) {
                for (row, &at) in free.iter().enumerate() {
                    scores[(row, column)] += residual * self.jacobian[(group, at)];
                }
            }
            seen[item as usize] = true;
        }
        let enough = seen.iter().filter(|&&seen| seen).count() >= FEWEST_ITEMS;
        let spread = factored(&self.information, &free)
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
            let influence = Vec::from_iter(influence.row(row).iter().copied());
            let (by_item, by_part) = influence.split_at(items);
            let without = Vec::from_iter(by_part.iter().map(|influence| -influence));
            let of_days = blocks
                .parts
                .margins(&without, &by_part[..blocks.parts.blocks])
                .map(|[both, _]| both);
            let of_items = Z_95
                * by_item
                    .iter()
                    .map(|influence| influence * influence)
                    .sum::<f64>()
                    .sqrt();
            let margin = of_items.hypot(of_days.unwrap_or(0.0));
            if margin.max(Z_95 * inverse[(row, row)].sqrt()) > unknown.widest_margin() {
                return Inference::Unidentified;
            }
            Inference::Estimated(Estimate {
                value: Some(value),
                interval: (enough && of_days.is_some()).then(|| {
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
