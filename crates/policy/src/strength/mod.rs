//! Machinery for policies that evict the weakest resident.

mod decaying;
mod expiries;
pub(crate) mod lanes;
mod memory;
mod power_sum;
mod ranked;

use crate::param::{Domain, Param};
pub(crate) use decaying::{CLOCK, Decaying};
pub(crate) use memory::{Bracket, Memory};
pub(crate) use power_sum::PowerSum;
pub(crate) use ranked::{Rank, Ranked};

pub(crate) const HISTORY: Param = Param {
    name: "history",
    default: 0.0,
    domain: Domain::Choice(&["full", "resident"]),
    help: "whether an item's past uses are remembered after its eviction (full) or not",
};
