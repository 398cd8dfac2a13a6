//! LIRS (Jiang & Zhang 2002). Most of the cache holds LIR items, whose last two uses were close. The
//! rest is a queue of HIR items, which give the victims. A HIR item that is used again while still in
//! the recency stack, resident or not, becomes LIR in place of the least recent one.

use crate::policy::Policy;
use crate::structures::Queues;
use crate::{Family, PolicyInfo};

pub(crate) const INFO: PolicyInfo = PolicyInfo {
    name: "lirs",
    label: "LIRS",
    family: Family::Queues,
    summary: "the oldest of the few residents whose last two uses were far apart",
    params: &[],
    seeded: false,
    refuses_bytes: None,
    build: |setup| {
        let size = setup.size();
        Box::new(Lirs {
            stack: setup.queues(),
            hir: setup.queues(),
            lir_weight: 0,
            lir_share: size - (size / 100).max(1),
            stack_limit: size.saturating_mul(2),
            ghost_hit: false,
        })
    },
};

const RESIDENT: usize = 0;
const GHOSTS: usize = 1;

struct Lirs {
    /// By last use. Its oldest entry is always LIR.
    stack: Queues<1>,
    /// An item of the stack that is in neither queue is LIR.
    hir: Queues<2>,
    lir_weight: u64,
    lir_share: u64,
    stack_limit: u64,
    ghost_hit: bool,
}

impl Lirs {
    #[inline(always)]
    fn prune(&mut self) {
        while let Some(oldest) = self.stack.oldest(0)
            && let Some(queue) = self.hir.queue_of(oldest)
        {
            self.stack.pop(0);
            if queue == GHOSTS {
                self.hir.remove(oldest);
            }
        }
    }

    /// Makes the least recent LIR item HIR.
    #[inline(always)]
    fn demote(&mut self) {
        self.prune();
        if let Some(oldest) = self.stack.pop(0) {
            self.hir.insert(RESIDENT, oldest);
            self.lir_weight -= self.hir.weight(oldest);
        }
    }

    /// Counts the item on top of the stack as LIR.
    #[inline(always)]
    fn promote(&mut self, item: u32) {
        self.lir_weight += self.hir.weight(item);
        while self.lir_weight > self.lir_share {
            self.demote();
        }
    }

    #[inline(always)]
    fn tidy(&mut self) {
        self.prune();
        while self.stack.len(0) > self.stack_limit
            && let Some(ghost) = self.hir.pop(GHOSTS)
        {
            self.stack.remove(ghost);
        }
    }
}

impl Policy for Lirs {
    #[inline(always)]
    fn prefetch(&self, item: u32) {
        self.stack.prefetch(item);
        self.hir.prefetch(item);
    }

    #[inline(always)]
    fn hit(&mut self, item: u32, _now: u32) {
        let in_stack = self.stack.remove(item).is_some();
        self.stack.insert(0, item);
        match self.hir.remove(item) {
            Some(_) if in_stack => self.promote(item),
            Some(_) => self.hir.insert(RESIDENT, item),
            None => {}
        }
        self.tidy();
    }

    #[inline(always)]
    fn miss(&mut self, item: u32, weight: u64) {
        self.ghost_hit = self.hir.reweigh(item, weight).is_some();
        self.stack.reweigh(item, weight);
    }

    #[inline(always)]
    fn evict(&mut self, _now: u32) -> Option<u32> {
        // A large object can need more room than the HIR items have.
        if self.hir.len(RESIDENT) == 0 {
            self.demote();
        }
        let victim = self.hir.pop(RESIDENT)?;
        if self.stack.queue_of(victim).is_some() {
            self.hir.insert(GHOSTS, victim);
        }
        Some(victim)
    }

    #[inline(always)]
    fn admit(&mut self, item: u32, _now: u32) {
        self.stack.insert(0, item);
        if self.ghost_hit || self.hir.weight(item) <= self.lir_share - self.lir_weight {
            self.promote(item);
        } else {
            self.hir.insert(RESIDENT, item);
        }
        self.tidy();
    }
}
