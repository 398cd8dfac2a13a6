//! The models, one to a file. Their types are for the policies, and are not a supported interface.

pub mod actr;
pub mod ampe;
mod anderson_milson;
pub mod as91;
mod base_rate;
pub mod gpe;
pub mod mcm;
pub mod pavlik;
pub mod ppe;

use crate::engine::ModelInfo;

/// Every predictor of need: the models of memory, then the baselines.
pub fn models() -> &'static [ModelInfo] {
    &[
        as91::MODEL,
        gpe::MODEL,
        actr::MODEL,
        pavlik::MODEL,
        ppe::MODEL,
        mcm::MODEL,
        ampe::MODEL,
        anderson_milson::MODEL,
        base_rate::MODEL,
        gpe::CONSTANT,
        gpe::FREQUENCY,
        gpe::RECENCY,
        base_rate::PAST_FREQUENCY,
    ]
}
