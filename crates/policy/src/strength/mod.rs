//! Machinery for policies that evict the weakest resident.

mod decaying;
mod expiries;
mod ranked;

pub(crate) use decaying::{CLOCK, Decaying};
pub(crate) use ranked::{Rank, Ranked};
