//! What the models are built from. The policies share it, but it is not a supported interface.

mod clusters;
pub mod lanes;
mod memory;
mod param;
mod power_sum;
mod settings;
mod strength;

pub(crate) use clusters::Clusters;
pub use memory::{Bracket, Memory};
pub use param::{Domain, FreeParam, Param};
pub(crate) use power_sum::PowerSum;
pub use settings::Settings;
pub use strength::ModelInfo;
pub(crate) use strength::{Strength, scale};
