//! Need odds: learns from past requests the odds that an item is next needed at each age, and
//! evicts the resident that promises the fewest hits for the time it would hold its place:
//!
//! hit rate = max over horizons of P(needed by the horizon) ÷ E[wait, up to the horizon].
//!
//! A miss always admits, so nothing after an item's next use depends on keeping it until then. In a
//! cache of bytes the rate is per byte.

use needodds_corpus::Trace;
use needodds_memory::{NeedOdds, StageOdds};

use crate::policy::Policy;
use crate::structures::Heap;
use crate::{Family, PolicyInfo};

pub(crate) const INFO: PolicyInfo = PolicyInfo {
    name: "need-odds",
    label: "Need odds",
    family: Family::Memory,
    summary: "the least likely to be needed, by odds learned from past requests",
    params: &[],
    seeded: false,
    refuses_bytes: None,
    build: |setup| {
        Box::new(ByHitRate {
            model: NeedOdds::new(setup.items(), setup.items_held()),
            residents: Heap::new(setup.items()),
            weights: vec![0; setup.items()],
        })
    },
};

/// The stages looked at, the present one included. From a use, six reach twice the cache's size.
const HORIZONS: usize = 6;

struct ByHitRate {
    model: NeedOdds,
    /// Keyed by the hit rate as of the start of the item's stage, then by last use.
    residents: Heap<(f64, u32)>,
    /// The room that each item takes: 0 unless it is resident.
    weights: Vec<u64>,
}

impl Policy for ByHitRate {
    fn hit(&mut self, item: u32, now: u32) {
        self.model.observe(item, now);
        for &item in self.model.in_new_stage() {
            if let weight @ 1.. = self.weights[item as usize] {
                let rate = hit_rate(self.model.forecast(item, now)) / weight as f64;
                self.residents.set(item, (rate, self.model.last_use(item)));
            }
        }
    }

    fn miss(&mut self, item: u32, weight: u64) {
        self.weights[item as usize] = weight;
    }

    fn evict(&mut self, _now: u32) -> Option<u32> {
        let victim = self.residents.pop()?;
        self.weights[victim as usize] = 0;
        Some(victim)
    }

    fn admit(&mut self, item: u32, now: u32) {
        self.hit(item, now);
    }

    fn bypass(&mut self, item: u32, now: u32) {
        self.hit(item, now);
    }
}

/// The hit rate of each request's item as of that request, for a cache of `size` items.
pub(crate) fn rates(trace: &Trace, size: usize) -> Vec<f64> {
    let mut model = NeedOdds::new(trace.items(), size);
    let rate = |(&item, now): (&u32, u32)| {
        model.observe(item, now);
        hit_rate(model.forecast(item, now))
    };
    trace.requests().iter().zip(0..).map(rate).collect()
}

/// Looking past the present stage keeps an item whose need is yet to rise, as in a loop.
fn hit_rate(stages: impl Iterator<Item = StageOdds>) -> f64 {
    let (mut unneeded, mut wait, mut best) = (1.0, 0.0, 0.0_f64);
    for StageOdds { length, odds } in stages.take(HORIZONS) {
        debug_assert!(odds > 0.0 && odds.is_finite());
        let probability = odds / (1.0 + odds);
        // A need comes halfway through its stage, on average.
        wait += unneeded * length * (1.0 - probability / 2.0);
        unneeded *= 1.0 - probability;
        best = best.max((1.0 - unneeded) / wait);
        // Even a certain hit could no longer do better.
        if 1.0 / wait <= best {
            break;
        }
    }
    best
}
