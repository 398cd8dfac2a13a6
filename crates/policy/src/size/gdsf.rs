//! Greedy-Dual-Size-Frequency (Cherkasova 1998): priority is L + uses ÷ size, set at each use. L is
//! the last victim's priority, so what is not used falls behind. Uses are forgotten on eviction.

use crate::strength::{Rank, Ranked};
use crate::{Family, PolicyInfo};

pub(crate) const INFO: PolicyInfo = PolicyInfo {
    name: "gdsf",
    label: "GDSF",
    family: Family::Size,
    summary: "the fewest uses per byte, with an allowance that favours recent ones",
    params: &[],
    seeded: false,
    refuses_bytes: None,
    build: |setup| Box::new(Ranked::new(Gdsf { inflation: 0 }, setup.items())),
};

/// Priorities are in fixed point, with far more bits than are compared. Rounding then can't break a
/// tie such as 1/3 + 1/3 + 1/3 against 1.
const ONE: u128 = 1 << 94;

struct Gdsf {
    /// L.
    inflation: u128,
}

#[derive(Default, Clone)]
struct Object {
    size: u64,
    uses: u32,
    priority: u128,
}

impl Rank for Gdsf {
    type History = Object;
    const REMEMBERS: bool = false;

    fn weigh(&self, object: &mut Object, weight: u64) {
        object.size = weight;
    }

    fn record(&mut self, object: &mut Object, _item: u32, _now: u32) {
        object.uses += 1;
        object.priority = self.inflation + u128::from(object.uses) * ONE / u128::from(object.size);
    }

    fn strength(&self, object: &Object) -> u64 {
        (object.priority as f64).to_bits()
    }

    fn evicted(&mut self, object: &mut Object) {
        self.inflation = std::mem::take(object).priority;
    }
}
