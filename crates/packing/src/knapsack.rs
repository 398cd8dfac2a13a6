//! The unit-profit knapsack (Boyar, Favrholdt & Larsen 2022): pack as many items as possible into one
//! bin. The prediction â is of a, the mean size of the items in the optimum.

use std::f64::consts::E;

use crate::error::check;
use crate::{Items, PackingError};

/// A way to fill the knapsack. A threshold algorithm accepts an item if it fits and, with it, the i-th
/// largest accepted item is at most T(i) for every i.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Knapsack {
    /// Accepts whatever fits.
    Greedy,
    /// T(i) = âe ÷ (âe (i − 1) + 1), for this â.
    AdaptiveThreshold(f64),
    /// T(i) = √(â ÷ 2i), for this â.
    RobustThreshold(f64),
    /// Sees all the items, and takes the smallest.
    Optimum,
}

/// What is in the knapsack.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Selection {
    /// The accepted items' positions, in order.
    pub accepted: Vec<usize>,
    /// Their mean size, or 0 if there are none.
    pub mean_size: f64,
}

impl Knapsack {
    /// A prediction must be above 0 and finite.
    pub fn fill(self, items: &Items) -> Result<Selection, PackingError> {
        let mut order: Vec<usize> = (0..items.sizes.len()).collect();
        if self == Self::Optimum {
            order.sort_by_key(|&at| items.sizes[at]);
        }
        if let Some(prediction) = self.prediction() {
            check(
                prediction > 0.0 && prediction <= 1e6,
                "a prediction",
                "above 0 and at most 1e6",
                prediction,
            )?;
        }
        let thresholds: Vec<f64> = (1..=order.len())
            .map(|rank| self.threshold(rank as f64))
            .collect();
        let (mut ranks, mut level) = (Ranks((0..=order.len()).collect()), 0);
        order.retain(|&at| {
            let size = items.sizes[at];
            let accepts = level + size <= items.capacity
                && ranks.claim(thresholds.partition_point(|&limit| items.share(size) <= limit));
            level += if accepts { size } else { 0 };
            accepts
        });
        order.sort_unstable();
        Ok(Selection {
            mean_size: items.share(level) / order.len().max(1) as f64,
            accepted: order,
        })
    }

    /// The share of the optimum's items that it is proven to pack, but for a constant number, when the
    /// true mean is `mean_size`. None for those without a prediction.
    pub fn guarantee(self, mean_size: f64) -> Option<f64> {
        let r = mean_size / self.prediction()?;
        Some(match self {
            Self::AdaptiveThreshold(_) => (r * (E - 1.0) / E).min((E - r) / E).max(0.0),
            _ => r.min(1.0 / r) / 2.0,
        })
    }

    /// Its â.
    pub fn prediction(self) -> Option<f64> {
        match self {
            Self::AdaptiveThreshold(prediction) | Self::RobustThreshold(prediction) => {
                Some(prediction)
            }
            _ => None,
        }
    }

    fn threshold(self, rank: f64) -> f64 {
        match self {
            Self::AdaptiveThreshold(a) => a * E / (a * E * (rank - 1.0) + 1.0),
            Self::RobustThreshold(a) => (a / (2.0 * rank)).sqrt(),
            _ => f64::INFINITY,
        }
    }
}

/// The thresholds hold just if every item can have a rank of its own, at or before the last whose
/// threshold admits it. Each rank points towards the last free one before it, and 0 means none.
struct Ranks(Vec<usize>);

impl Ranks {
    fn claim(&mut self, mut rank: usize) -> bool {
        while self.0[rank] != rank {
            self.0[rank] = self.0[self.0[rank]];
            rank = self.0[rank];
        }
        self.0[rank] = rank.saturating_sub(1);
        rank > 0
    }
}
