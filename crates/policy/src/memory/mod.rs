//! The models of memory as policies: each evicts the resident that its model holds weakest.

pub(crate) mod need_odds;

use needodds_memory::engine::Memory;
use needodds_memory::models::{actr, ampe, as91, gpe, mcm, pavlik, ppe};

use crate::history::HISTORY;
use crate::strength::{CLOCK, Decaying};
use crate::{Family, ModelInfo, Param, PolicyInfo};

/// The decay that ACT-R itself uses.
const ACT_R_D: Param = Param {
    default: 0.5,
    ..actr::D
};

pub(crate) const AS91: PolicyInfo = weakest::<as91::As91>(
    as91::MODEL,
    "the weakest by Anderson & Schooler's (1991) strength",
    &[as91::D1, as91::B, CLOCK, HISTORY],
);
pub(crate) const GPE: PolicyInfo = weakest::<gpe::Gpe>(
    gpe::MODEL,
    "the weakest by the general performance equation",
    &[gpe::C, gpe::D, CLOCK, HISTORY],
);
pub(crate) const ACTR: PolicyInfo = weakest::<actr::ActR>(
    actr::MODEL,
    "the weakest by ACT-R's base-level activation",
    &[ACT_R_D, CLOCK, HISTORY],
);
pub(crate) const PAVLIK: PolicyInfo = weakest::<pavlik::Pavlik>(
    pavlik::MODEL,
    "the weakest by Pavlik & Anderson's (2005) strength",
    &[pavlik::A, pavlik::C, CLOCK, HISTORY],
);
pub(crate) const PPE: PolicyInfo = weakest::<ppe::Ppe>(
    ppe::MODEL,
    "the weakest by the predictive performance equation",
    &[ppe::X, ppe::C, ppe::B, ppe::M, CLOCK, HISTORY],
);
pub(crate) const MCM: PolicyInfo = weakest::<mcm::Mcm>(
    mcm::MODEL,
    "the weakest by the multiscale context model",
    &[mcm::MU, mcm::NU, mcm::OMEGA, mcm::XI, CLOCK, HISTORY],
);
pub(crate) const AMPE: PolicyInfo = weakest::<ampe::Ampe>(
    ampe::MODEL,
    "the weakest by the Anderson–Milson prediction equation",
    &[ampe::B, ampe::TP, ampe::GP, CLOCK, HISTORY],
);

const fn weakest<M: Memory + 'static>(
    model: ModelInfo,
    summary: &'static str,
    params: &'static [Param],
) -> PolicyInfo {
    PolicyInfo {
        name: model.name,
        label: model.label,
        family: Family::Memory,
        summary,
        params,
        seeded: false,
        refuses_bytes: None,
        build: Decaying::<M>::build,
    }
}
