//! LFU: strength is the number of uses.

use crate::history::{HISTORY, remembering};
use crate::strength::{Rank, Ranked};
use crate::{Family, PolicyInfo};

pub(crate) const INFO: PolicyInfo = PolicyInfo {
    name: "lfu",
    label: "LFU",
    family: Family::Frequency,
    summary: "the least frequently used",
    params: &[HISTORY],
    seeded: false,
    refuses_bytes: None,
    build: |setup| remembering(setup, |items| Ranked::new(Lfu, items)),
};

struct Lfu;

impl Rank for Lfu {
    type History = u32;

    fn record(&mut self, uses: &mut u32, _item: u32, _now: u32) {
        *uses += 1;
    }

    fn strength(&self, uses: &u32) -> u64 {
        u64::from(*uses)
    }
}
