//! Online knapsack and bin packing with predictions. Each item must be placed or refused as it
//! arrives. Sizes are exact fractions of a bin, so rounding never overfills one or changes a class.
//!
//! ```
//! use needodds_packing::{BinPacker, Items};
//!
//! let mut items = Items::default();
//! for size in ["2/3", "0.1", "1/3", "0.2", "0.7"] {
//!     items.push(size.parse()?)?;
//! }
//! assert_eq!(BinPacker::FirstFit.pack(&items)?.bin_of, [0, 0, 1, 0, 2]);
//! assert_eq!(needodds_packing::fewest_bins(&items).optimum(), Some(2));
//! # Ok::<(), needodds_packing::PackingError>(())
//! ```

mod bins;
mod error;
mod generators;
mod items;
mod knapsack;

pub use bins::{Advice, BinPacker, FewestBins, Packing, fewest_bins};
pub use error::PackingError;
pub use generators::Generator;
pub use items::{Fraction, Items};
pub use knapsack::{Knapsack, Selection};
