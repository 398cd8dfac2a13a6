//! Random inputs, and inputs built to be hard.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Items;

/// A bin, in units that 2, 3 and 7 divide.
const BIN: u128 = 42_000_000_000;
/// Just enough to break a fit.
const MORE: u128 = BIN / 1_000_000;

/// A family of inputs.
#[derive(Debug, Clone, Copy)]
pub struct Generator {
    /// The name to type.
    pub name: &'static str,
    /// What its sizes are.
    pub summary: &'static str,
    /// Whether they depend on the seed.
    pub seeded: bool,
    /// From the item's position, the number of items, and chance.
    size: fn(usize, usize, &mut ChaCha8Rng) -> u128,
}

impl Generator {
    /// Every generator.
    pub const ALL: &[Self] = &[
        Self {
            name: "uniform",
            summary: "uniform up to 1",
            seeded: true,
            size: |_, _, rng| rng.random_range(1..=BIN),
        },
        Self {
            name: "tiny-and-critical",
            summary: "three in four uniform up to 1/3, and the rest from 1/2 to 2/3",
            seeded: true,
            size: |_, _, rng| {
                if rng.random_ratio(3, 4) {
                    rng.random_range(1..=BIN / 3)
                } else {
                    rng.random_range(BIN / 2 + 1..=2 * BIN / 3)
                }
            },
        },
        Self {
            name: "sixths",
            summary: "all just over 1/6, which wastes every reservation",
            seeded: false,
            size: |_, _, _| BIN / 6 + MORE,
        },
        Self {
            name: "late-critical",
            summary: "two thirds just under 1/4, then just over 1/2, which needs reservations",
            seeded: false,
            size: |at, count, _| {
                if 3 * at < 2 * count {
                    BIN / 4 - MORE
                } else {
                    BIN / 2 + MORE
                }
            },
        },
        Self {
            name: "first-fit-trap",
            summary: "just over 1/7, then 1/3, then 1/2, on which First Fit takes 5/3 of the optimum",
            seeded: false,
            size: |at, count, _| BIN / [7, 3, 2][3 * at / count] + MORE,
        },
        Self {
            name: "next-fit-trap",
            summary: "1/2 and a crumb by turns, on which Next Fit takes twice the optimum",
            seeded: false,
            size: |at, _, _| if at % 2 == 0 { BIN / 2 } else { MORE },
        },
        Self {
            name: "equal",
            summary: "all 1/n, so that the knapsack could take them all",
            seeded: false,
            size: |_, count, _| (BIN / count as u128).max(1),
        },
        Self {
            name: "falling",
            summary: "falling from 1 to 4/n and then staying there, to bait the knapsack with large items",
            seeded: false,
            size: |at, count, _| {
                let least = (4.0 / count as f64).min(1.0);
                ((BIN as f64 * least.powf((1.5 * at as f64 / count as f64).min(1.0))) as u128)
                    .max(1)
            },
        },
    ];

    /// So many items.
    pub fn items(&self, count: usize, seed: u64) -> Items {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        Items {
            sizes: (0..count)
                .map(|at| (self.size)(at, count, &mut rng))
                .collect(),
            capacity: BIN,
        }
    }
}
