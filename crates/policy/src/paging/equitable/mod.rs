//! Equitable (Achlioptas, Chrobak & Noga 2000), whose ratio H_k is the best possible, in the form of
//! OnlineMin (Brodal, Moruz & Negoescu 2015).
//!
//! The pages that an optimal cache might hold, the support, lie in k layers. A request for p in L_i
//! merges the rest of L_i into L_(i−1), or drops it if i = 1, and makes {p} the last layer. One for a
//! page outside the support merges the last two instead. Each page draws a priority as it enters.

mod support;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use self::support::Support;
use super::EQUAL_PAGES;
use crate::policy::Policy;
use crate::{Family, PolicyInfo};

pub(crate) const INFO: PolicyInfo = PolicyInfo {
    name: "equitable",
    label: "Equitable",
    family: Family::Paging,
    summary: "the lowest random priority among those that an optimal cache might have evicted",
    params: &[],
    seeded: true,
    refuses_bytes: EQUAL_PAGES,
    build: |setup| {
        Box::new(Equitable {
            size: setup.items_held(),
            support: Support::new(setup.items(), setup.items_held()),
            missed: 0,
            rng: ChaCha8Rng::seed_from_u64(setup.seed),
        })
    },
};

struct Equitable {
    size: usize,
    support: Support,
    missed: u32,
    rng: ChaCha8Rng,
}

impl Equitable {
    /// A slot in the page's layer. To bound the support, an outside page may count as in the first.
    fn place(&self, page: u32) -> Option<usize> {
        self.support
            .slot(page)
            .or((self.support.pages() >= 3 * self.size).then_some(0))
    }
}

impl Policy for Equitable {
    fn hit(&mut self, page: u32, _now: u32) {
        let place = self.place(page);
        let priority = self
            .support
            .remove(page)
            .unwrap_or_else(|| self.rng.random());
        if place.is_some() || self.support.layers() == self.size {
            self.support.merge_down(place);
        }
        self.support.push_layer(page, priority);
    }

    fn miss(&mut self, page: u32, _weight: u64) {
        self.missed = page;
    }

    fn evict(&mut self, _now: u32) -> Option<u32> {
        self.support.uncache(self.place(self.missed))
    }

    fn admit(&mut self, page: u32, now: u32) {
        self.hit(page, now);
    }
}
