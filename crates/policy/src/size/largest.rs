//! SIZE (Williams et al. 1996): evict the largest object.

use crate::strength::{Rank, Ranked};
use crate::{Family, PolicyInfo};

pub(crate) const INFO: PolicyInfo = PolicyInfo {
    name: "size",
    label: "SIZE",
    family: Family::Size,
    summary: "the largest",
    params: &[],
    seeded: false,
    refuses_bytes: None,
    build: |setup| Box::new(Ranked::new(Largest, setup.items())),
};

struct Largest;

impl Rank for Largest {
    /// The object's size.
    type History = u64;
    const REMEMBERS: bool = false;

    fn weigh(&self, size: &mut u64, weight: u64) {
        *size = weight;
    }

    fn record(&mut self, _size: &mut u64, _item: u32, _now: u32) {}

    fn strength(&self, size: &u64) -> u64 {
        u64::MAX - size
    }
}
