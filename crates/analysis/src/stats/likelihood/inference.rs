//! What a maximum says of each unknown.

use nalgebra::DMatrix;

use super::Maximum;
use crate::stats::{Blocks, Estimate, FEWEST_ITEMS, probability};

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
            let influence = Vec::from_iter(influence.row(row).iter().copied());
            let (by_item, by_part) = influence.split_at(items);
            let without = Vec::from_iter(by_part.iter().map(|own| -own));
            let of_days = blocks
                .parts
                .margins(&without, &by_part[..blocks.parts.blocks])
                .map(|[both, _]| both);
            let of_items = Z_95 * by_item.iter().map(|own| own * own).sum::<f64>().sqrt();
            let margin = of_items.hypot(of_days.unwrap_or(0.0));
            let widest = (unknown.limits().1 - unknown.limits().0).min(WIDEST_FACTOR.ln());
            if margin.max(Z_95 * inverse[(row, row)].sqrt()) > widest {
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
