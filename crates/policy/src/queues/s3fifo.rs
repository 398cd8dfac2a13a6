//! S3-FIFO (Yang et al. 2023). New items enter a small FIFO, and move to the main one if hit twice
//! there; the rest become ghosts, which enter main if they return. In main, hits buy further turns.

use prefetch_index::prefetch_index;

use crate::policy::Policy;
use crate::structures::Queues;
use crate::{Family, PolicyInfo};

pub(crate) const INFO: PolicyInfo = PolicyInfo {
    name: "s3fifo",
    label: "S3-FIFO",
    family: Family::Queues,
    summary: "from a small FIFO of new items, or a main one in which hits buy turns",
    params: &[],
    seeded: false,
    refuses_bytes: None,
    build: |setup| {
        Box::new(S3Fifo {
            queues: setup.queues(),
            hits: vec![0; setup.items()],
            main_share: setup.size() - setup.size() / 10,
            ghost_limit: setup.size() - setup.size().div_ceil(10),
            ghost_hit: false,
        })
    },
};

const SMALL: usize = 0;
const MAIN: usize = 1;
const GHOSTS: usize = 2;
const HITS_TO_MOVE: u8 = 2;
const MOST_HITS: u8 = 3;

struct S3Fifo {
    queues: Queues<3>,
    hits: Vec<u8>,
    main_share: u64,
    ghost_limit: u64,
    ghost_hit: bool,
}

impl S3Fifo {
    /// Nothing, if all of them move to main.
    #[inline(always)]
    fn evict_small(&mut self) -> Option<u32> {
        loop {
            let item = self.queues.pop(SMALL)?;
            if std::mem::take(&mut self.hits[item as usize]) >= HITS_TO_MOVE {
                self.queues.insert(MAIN, item);
                continue;
            }
            self.queues.insert(GHOSTS, item);
            while self.queues.len(GHOSTS) > self.ghost_limit {
                self.queues.pop(GHOSTS);
            }
            return Some(item);
        }
    }

    #[inline(always)]
    fn evict_main(&mut self) -> Option<u32> {
        loop {
            let item = self.queues.pop(MAIN)?;
            if self.hits[item as usize] == 0 {
                return Some(item);
            }
            self.hits[item as usize] -= 1;
            self.queues.insert(MAIN, item);
        }
    }
}

impl Policy for S3Fifo {
    #[inline(always)]
    fn prefetch(&self, item: u32) {
        self.queues.prefetch(item);
        prefetch_index(&self.hits, item as usize);
    }

    #[inline(always)]
    fn hit(&mut self, item: u32, _now: u32) {
        self.hits[item as usize] = MOST_HITS.min(self.hits[item as usize] + 1);
    }

    #[inline(always)]
    fn miss(&mut self, item: u32, weight: u64) {
        self.ghost_hit = self.queues.reweigh(item, weight).is_some();
    }

    #[inline(always)]
    fn evict(&mut self, _now: u32) -> Option<u32> {
        let from_small = if self.queues.len(MAIN) > self.main_share {
            None
        } else {
            self.evict_small()
        };
        from_small.or_else(|| self.evict_main())
    }

    #[inline(always)]
    fn admit(&mut self, item: u32, _now: u32) {
        self.queues
            .insert(if self.ghost_hit { MAIN } else { SMALL }, item);
    }
}
