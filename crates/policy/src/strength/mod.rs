//! Machinery for policies that evict the weakest resident.

mod decaying;
mod expiries;
mod ranked;

pub(crate) use decaying::{CLOCK, Decaying};
use needodds_memory::engine::{Domain, Param};
pub(crate) use ranked::{Rank, Ranked};

pub(crate) const HISTORY: Param = Param {
    name: "history",
    default: 0.0,
    domain: Domain::Choice(&["full", "resident"]),
    help: "whether an item's past uses are remembered after its eviction (full) or not",
};
