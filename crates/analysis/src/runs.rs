//! What an analysis needs from its caller: replays of caches, and someone to tell of progress.

use needodds_corpus::Trace;
use needodds_policy::{Capacity, Eviction, Memo, PolicySpec};

use crate::error::Result;

/// Called now and then, from any thread, with the steps just done (perhaps none) and the steps in all.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// The [`Progress`] that tells no one.
pub fn quietly(_done: usize, _total: usize) {}

/// A source of replays. A [`Memo`] computes each afresh, and the command keeps them on disk.
pub trait Replays: Sync {
    /// Every eviction of a cache of `size` items, in order.
    fn evictions(
        &self,
        trace: &Trace,
        policy: &PolicySpec,
        size: usize,
        seed: u64,
    ) -> Result<Vec<Eviction>>;
}

impl Replays for Memo {
    fn evictions(
        &self,
        trace: &Trace,
        policy: &PolicySpec,
        size: usize,
        seed: u64,
    ) -> Result<Vec<Eviction>> {
        Ok(self
            .replay(trace, policy, Capacity::Items(size), seed)?
            .evictions())
    }
}

/// How policies are run: the seeds that a random one is averaged over, and where replays come from.
pub struct Runs<'a, S> {
    /// The first seed. The others are `seed + 1` and so on.
    pub seed: u64,
    /// How many seeds.
    pub repeats: usize,
    /// The source of the replays.
    pub store: &'a S,
}

impl<S> Copy for Runs<'_, S> {}

impl<S> Clone for Runs<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'a, S> Runs<'a, S> {
    /// With one seed.
    pub fn once(seed: u64, store: &'a S) -> Self {
        Self {
            seed,
            repeats: 1,
            store,
        }
    }

    /// With so many seeds.
    pub fn repeated(self, repeats: usize) -> Self {
        Self { repeats, ..self }
    }

    /// The seeds to run a policy with. One that ignores the seed runs once.
    pub fn seeds(self, policy: Option<&PolicySpec>) -> Vec<u64> {
        let seeded = policy.is_some_and(PolicySpec::is_seeded);
        let runs = if seeded { self.repeats } else { 1 };
        (0..runs as u64)
            .map(|run| self.seed.wrapping_add(run))
            .collect()
    }
}
