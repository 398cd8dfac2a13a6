//! BlindOracle, or LFD on predictions: evict the page predicted latest. Its competitive ratio is
//! min(1 + 2ε, 4 + 4ε ÷ (k − 1)), for ε = η ÷ OPT (Rohatgi 2020; Wei 2020).

use std::sync::Arc;

use super::predictors::{ADVICE, predictions};
use super::{EQUAL_PAGES, Latest, latest};
use crate::policy::Policy;
use crate::structures::Heap;
use crate::{Family, PolicyInfo};

pub(crate) const INFO: PolicyInfo = PolicyInfo {
    name: "blind-oracle",
    label: "BlindOracle",
    family: Family::Paging,
    summary: "the one predicted latest",
    params: ADVICE,
    seeded: false,
    refuses_bytes: EQUAL_PAGES,
    build: |setup| {
        Box::new(BlindOracle {
            predictions: predictions(setup),
            residents: Heap::new(setup.items()),
        })
    },
};

struct BlindOracle {
    predictions: Arc<Vec<f64>>,
    residents: Heap<Latest>,
}

impl Policy for BlindOracle {
    fn hit(&mut self, page: u32, now: u32) {
        self.residents.set(page, latest(&self.predictions, now));
    }

    fn evict(&mut self, _now: u32) -> Option<u32> {
        self.residents.pop()
    }

    fn admit(&mut self, page: u32, now: u32) {
        self.hit(page, now);
    }
}
