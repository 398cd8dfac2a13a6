//! LRFU (Lee et al. 2001): strength is Σ (1/2)^(λ·age) over an item's uses.

use crate::history::{HISTORY, remembering};
use crate::strength::{Rank, Ranked};
use crate::{Family, PolicyInfo};
use needodds_memory::engine::{Domain, Param};

const LAMBDA: Param = Param {
    name: "lambda",
    default: 0.001,
    domain: Domain::Number(0.0, 1.0),
    help: "halvings of strength per request: 0 is LFU and 1 is LRU",
};

pub(crate) const INFO: PolicyInfo = PolicyInfo {
    name: "lrfu",
    label: "LRFU",
    family: Family::Frequency,
    summary: "the least sum of exponentially decaying uses",
    params: &[LAMBDA, HISTORY],
    seeded: false,
    refuses_bytes: None,
    build: |setup| {
        let lambda = setup.spec.number(&LAMBDA);
        remembering(setup, |items| Ranked::new(Lrfu { lambda }, items))
    },
};

struct Lrfu {
    lambda: f64,
}

impl Rank for Lrfu {
    /// The strength at the last use, and its time.
    type History = (f64, u32);

    fn record(&mut self, (strength, time): &mut (f64, u32), _item: u32, now: u32) {
        *strength = 1.0 + *strength * (-self.lambda * f64::from(now - *time)).exp2();
        *time = now;
    }

    fn strength(&self, &(strength, time): &(f64, u32)) -> u64 {
        // All strengths fall by one factor, so compare them as of time 0, in logs against overflow.
        (strength.log2() + self.lambda * f64::from(time)).to_bits()
    }
}
