//! Bin packing: put every item into one of as few bins as possible.

mod fit;
mod optimum;
mod reserve;

pub use self::optimum::{FewestBins, fewest_bins};
pub use self::reserve::Advice;
use crate::error::check;
use crate::{Items, PackingError};

/// An online algorithm.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum BinPacker {
    /// Into the last bin, or else a new one.
    NextFit,
    /// Into the first bin with room.
    FirstFit,
    /// Into the fullest bin with room, and the first among equals.
    BestFit,
    /// Boyar, Kamali, Larsen & López-Ortiz (2016), advised of this number of critical items.
    ReserveCritical(usize),
    /// Robust-Reserve-Critical. With full trust it is the k-bit form of ReserveCritical (Angelopoulos,
    /// Dürr, Kamali, Renault & Rosén 2018).
    RobustReserveCritical {
        /// γ, the advised share of critical bins: 0 to 1. It is rounded down to `bits`.
        share: f64,
        /// k: 1 to 52.
        bits: u32,
        /// α, the greatest share that is believed: 0 to 1.
        trust: f64,
    },
}

/// Where the items went.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Packing {
    /// Each item's bin. Bins are numbered from 0 by their first item.
    pub bin_of: Vec<usize>,
    /// The number of bins that hold anything.
    pub bins: usize,
}

impl Packing {
    /// From any numbering of the bins.
    fn new(mut bin_of: Vec<usize>) -> Self {
        let (mut numbers, mut bins) = (
            vec![None; bin_of.iter().max().map_or(0, |last| last + 1)],
            0,
        );
        for bin in &mut bin_of {
            *bin = *numbers[*bin].get_or_insert(bins);
            bins = bins.max(*bin + 1);
        }
        Self { bin_of, bins }
    }
}

impl BinPacker {
    /// Each takes O(n log n) at most.
    pub fn pack(self, items: &Items) -> Result<Packing, PackingError> {
        Ok(Packing::new(match self {
            Self::NextFit => fit::next_fit(items),
            Self::FirstFit => fit::first_fit(&items.sizes, items.capacity),
            Self::BestFit => fit::best_fit(items),
            Self::ReserveCritical(critical) => reserve::pack(items, critical, 0.0).bin_of,
            Self::RobustReserveCritical { share, bits, trust } => {
                check(
                    (0.0..=1.0).contains(&share),
                    "the advice",
                    "from 0 to 1",
                    share,
                )?;
                check(
                    (1..=52).contains(&bits),
                    "the number of bits",
                    "from 1 to 52",
                    bits.into(),
                )?;
                check(
                    (0.0..=1.0).contains(&trust),
                    "the trust",
                    "from 0 to 1",
                    trust,
                )?;
                reserve::pack(items, 0, trust.min(in_bits(share, bits))).bin_of
            }
        }))
    }

    /// Its proven ratio to the optimum, but for a constant number of bins, given what the right advice is.
    /// None for ReserveCritical with wrong advice.
    pub fn guarantee(self, right: Advice) -> Option<f64> {
        match self {
            Self::NextFit => Some(2.0),
            Self::FirstFit | Self::BestFit => Some(1.7),
            Self::ReserveCritical(critical) => (critical == right.critical).then_some(1.5),
            Self::RobustReserveCritical { share, bits, trust } => {
                let is_right = in_bits(share, bits) == in_bits(right.share, bits);
                let any = Self::robustness(trust);
                Some(if is_right {
                    any.min(Self::consistency(trust, bits))
                } else {
                    any
                })
            }
        }
    }

    /// Robust-Reserve-Critical's ratio with right advice.
    pub fn consistency(trust: f64, bits: u32) -> f64 {
        1.5 + (1.0 - trust) / (4.0 - 3.0 * trust) + 15.0 / (f64::from(bits) / 2.0 + 1.0).exp2()
    }

    /// Its ratio with any advice.
    pub fn robustness(trust: f64) -> f64 {
        1.5 + (9.0 * trust / (8.0 - 6.0 * trust)).max(0.25)
    }
}

/// The greatest multiple of 2^−k that is at most the share, and below 1.
fn in_bits(share: f64, bits: u32) -> f64 {
    let steps = f64::from(bits).exp2();
    (share * steps).floor().min(steps - 1.0) / steps
}
