//! Combiners (Fiat et al. 1991; Blum & Burch 2000; Wei 2020). They simulate two policies, follow one
//! at a time, and on a miss evict a page that the followed one does not hold.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::EQUAL_PAGES;
use super::predictors::{PREDICTOR, SIGMA};
use crate::driver::Cache;
use crate::policy::{Policy, Setup};
use crate::structures::Heap;
use crate::{Eviction, Family, PolicyInfo, Replay};
use needodds_memory::engine::{Domain, Param};

const fn part(name: &'static str, default: &'static str) -> Param {
    Param {
        name,
        default: 0.0,
        domain: Domain::Policy(default),
        help: "one of the two policies; it takes the combiner's predictor unless it names its own",
    }
}

const A: Param = part("a", "blind-oracle");
const GAMMA: Param = Param::number(
    "gamma",
    0.1,
    1e-6,
    0.25,
    "how fast the weights move, and the share of misses that this may cost",
);

/// At most twice the better one's misses, plus O(k).
pub(crate) const FOLLOW_LEADER: PolicyInfo = PolicyInfo {
    name: "follow-leader",
    label: "FollowLeader",
    family: Family::Paging,
    summary: "one that is not held by whichever of two policies has missed less",
    params: &[A, part("b", "lru"), PREDICTOR, SIGMA],
    seeded: false,
    refuses_bytes: EQUAL_PAGES,
    build: |setup| Combiner::build(setup, Rule::Leader),
};

/// The same guarantee.
pub(crate) const ALTERNATE: PolicyInfo = PolicyInfo {
    name: "alternate",
    label: "Alternate",
    summary: "one that is not held by each of two policies in turn",
    build: |setup| Combiner::build(setup, Rule::Alternate),
    ..FOLLOW_LEADER
};

/// In the mean, at most 1 + γ times the better one's misses, plus O(k ÷ γ).
pub(crate) const WEIGHTED_MAJORITY: PolicyInfo = PolicyInfo {
    name: "weighted-majority",
    label: "WeightedMajority",
    summary: "one that is not held by one of two policies, drawn by weights that fall with their misses",
    params: &[A, part("b", "equitable"), GAMMA, PREDICTOR, SIGMA],
    seeded: true,
    build: |setup| {
        let mut rng = Box::new(ChaCha8Rng::seed_from_u64(setup.seed));
        // Apart from the noise, and from the streams of the policies within it.
        rng.set_stream(1 + setup.spec.height() as u64);
        let beta = 1.0 - setup.spec.number(&GAMMA) / setup.size() as f64;
        Combiner::build(setup, Rule::Weighted { beta, rng })
    },
    ..FOLLOW_LEADER
};

enum Rule {
    Leader,
    Alternate,
    Weighted { beta: f64, rng: Box<ChaCha8Rng> },
}

/// A policy's own replay, played back one request at a time.
struct Simulated {
    evictions: Arc<Vec<Eviction>>,
    played: usize,
    holds: Vec<bool>,
    misses: u64,
    /// The combiner's pages that it does not hold, by last use.
    lacks: Heap<u32>,
}

struct Combiner {
    rule: Rule,
    both: [Simulated; 2],
    followed: usize,
    /// Of the combiner's own pages.
    last_uses: Vec<Option<u32>>,
    served: u32,
}

impl Combiner {
    fn build(setup: &Setup, mut rule: Rule) -> Box<dyn Cache> {
        let parts = setup.spec.parts();
        let simulated = |at: usize| {
            let spec = &parts[at];
            let seed = spec.is_seeded().then_some(setup.seed);
            let what = format!("{} in {} from {seed:?}", spec.in_full(), setup.size());
            let replay = || {
                Replay::start(setup.trace, &Setup { spec, ..*setup })
                    .expect("a part is built in")
                    .evictions()
            };
            Simulated {
                evictions: setup.memo.get(setup.trace, &what, replay),
                played: 0,
                holds: vec![false; setup.items()],
                misses: 0,
                lacks: Heap::new(setup.items()),
            }
        };
        let followed = match &mut rule {
            Rule::Weighted { rng, .. } => rng.random_range(0..2),
            _ => 0,
        };
        Box::new(Self {
            rule,
            both: [0, 1].map(simulated),
            followed,
            last_uses: vec![None; setup.items()],
            served: 0,
        })
    }

    /// How many more misses the followed policy has than the other.
    fn deficit(&self) -> f64 {
        self.both[self.followed].misses as f64 - self.both[1 - self.followed].misses as f64
    }

    /// Lets both policies serve the request, and decides whom to follow.
    fn simulate(&mut self, page: u32) {
        let (now, before) = (self.served, self.deficit());
        self.served += 1;
        self.last_uses[page as usize] = Some(now);
        for policy in &mut self.both {
            policy.misses += u64::from(!std::mem::replace(&mut policy.holds[page as usize], true));
            policy.lacks.remove(page);
            while let Some(&Eviction { item, position }) = policy.evictions.get(policy.played)
                && position == now
            {
                policy.played += 1;
                policy.holds[item as usize] = false;
                if let Some(last_use) = self.last_uses[item as usize] {
                    policy.lacks.set(item, last_use);
                }
            }
        }
        let after = self.deficit();
        let switches = match &mut self.rule {
            Rule::Leader => after > 0.0,
            Rule::Alternate => false,
            Rule::Weighted { beta, rng } => {
                // The share falls from p to p′, which is 1 ÷ (1 + β^−deficit). This is (p − p′) ÷ p.
                after > before && rng.random::<f64>() < (1.0 - *beta) / (1.0 + beta.powf(after))
            }
        };
        self.followed ^= usize::from(switches);
    }
}

impl Policy for Combiner {
    fn hit(&mut self, page: u32, _now: u32) {
        self.simulate(page);
    }

    fn miss(&mut self, page: u32, _weight: u64) {
        self.simulate(page);
    }

    fn evict(&mut self, _now: u32) -> Option<u32> {
        let victim = self.both[self.followed].lacks.pop()?;
        self.both[1 - self.followed].lacks.remove(victim);
        self.last_uses[victim as usize] = None;
        self.followed ^= usize::from(matches!(self.rule, Rule::Alternate));
        Some(victim)
    }

    fn admit(&mut self, _page: u32, _now: u32) {}
}
