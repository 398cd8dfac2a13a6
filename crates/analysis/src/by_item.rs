//! A cache's misses item by item, so that a bootstrap can resample them.
//!
//! A resample reweights what happened to each item, and is not replayed. So it may hold more or
//! fewer items than the cache does, and its results would be those of another size. A second replay
//! in a larger cache gives each result's rate of change with size, which corrects that.

use std::iter::Peekable;
use std::vec::IntoIter;

use needodds_corpus::Trace;
use needodds_policy::{Eviction, PolicySpec};

use crate::error::Result;
use crate::runs::{Replays, Runs};
use crate::stats::{Draws, Resamples};

/// How many times in a trace the items in the cache are noted.
const CENSUSES: u32 = 200;
/// If the larger cache holds no more than this share extra, it hardly fills, and size does not matter.
const LEAST_GROWTH: f64 = 0.05;

/// What a run did with each item.
pub(crate) struct ItemMisses {
    misses: Vec<u32>,
    /// The number of censuses at which it was in the cache.
    resident: Vec<u32>,
}

/// A replay, played back from its evictions, that keeps those counts.
pub(crate) struct Playback<'a> {
    evictions: Peekable<IntoIter<Eviction>>,
    residents: Vec<u32>,
    /// For each resident, its place in that list and the censuses before it came.
    stays: Vec<Option<(u32, u32)>>,
    requests: &'a [u32],
    served: usize,
    per_item: ItemMisses,
}

impl<'a> Playback<'a> {
    pub(crate) fn new(
        trace: &'a Trace,
        policy: &PolicySpec,
        size: usize,
        seed: u64,
        store: &impl Replays,
    ) -> Result<Self> {
        let zeros = || vec![0; trace.items()];
        Ok(Self {
            evictions: store
                .evictions(trace, policy, size, seed)?
                .into_iter()
                .peekable(),
            residents: Vec::new(),
            stays: vec![None; trace.items()],
            requests: trace.requests(),
            served: 0,
            per_item: ItemMisses {
                misses: zeros(),
                resident: zeros(),
            },
        })
    }

    pub(crate) fn advance_to(&mut self, position: usize) {
        for &item in &self.requests[self.served..position] {
            if self.stays[item as usize].is_none() {
                self.per_item.misses[item as usize] += 1;
                self.stays[item as usize] = Some((self.residents.len() as u32, self.censuses()));
                self.residents.push(item);
            }
            while let Some(eviction) = self
                .evictions
                .next_if(|next| next.position as usize == self.served)
            {
                self.leave(eviction.item);
            }
            self.served += 1;
        }
    }

    /// How many censuses there have been. Each is taken just before a request.
    fn censuses(&self) -> u32 {
        let last = self.requests.len() as u32 - 1;
        (self.served as u32).min(last) / (last / CENSUSES + 1) + 1
    }

    fn leave(&mut self, item: u32) {
        if let Some((place, before)) = self.stays[item as usize].take() {
            self.per_item.resident[item as usize] += self.censuses() - before;
            self.residents.swap_remove(place as usize);
            let moved = self.residents.get(place as usize);
            if let Some((own, _)) = moved.and_then(|&moved| self.stays[moved as usize].as_mut()) {
                *own = place;
            }
        }
    }

    pub(crate) fn residents(&self) -> &[u32] {
        &self.residents
    }

    pub(crate) fn finish(mut self) -> ItemMisses {
        self.advance_to(self.requests.len());
        while let Some(&item) = self.residents.last() {
            self.leave(item);
        }
        self.per_item
    }
}

/// Means over runs, in every resample.
pub(crate) struct Totals {
    pub misses: Draws,
    occupancy: Draws,
}

impl Totals {
    pub(crate) fn of(runs: &[ItemMisses], resamples: &Resamples) -> Self {
        let items = runs.first().map_or(0, |run| run.misses.len());
        let mean = |of: fn(&ItemMisses) -> &[u32]| {
            let sum = resamples
                .sum((0..items).map(|item| runs.iter().map(|run| f64::from(of(run)[item])).sum()));
            sum.map(|sum| sum / runs.len().max(1) as f64)
        };
        Self {
            misses: mean(|run| &run.misses),
            occupancy: mean(|run| &run.resident),
        }
    }
}

/// Adjusts a resample's counts so that its cache holds as many items as the real one.
#[derive(Debug)]
pub struct Correction(Draws);

impl Correction {
    /// The size of the second replay: a quarter larger.
    pub(crate) fn larger_size(size: usize) -> usize {
        size.saturating_add(size.div_ceil(4))
    }

    /// The sizes that are replayed to correct the results at these.
    pub fn sizes(sizes: &[usize]) -> Vec<usize> {
        sizes
            .iter()
            .flat_map(|&size| [size, Self::larger_size(size)])
            .collect()
    }

    /// For each resample, how far to go from `own` towards `larger`. It is 0 for the real data.
    pub(crate) fn new(own: &Totals, larger: &Totals) -> Self {
        let (own, room) = (&own.occupancy, &larger.occupancy - &own.occupancy);
        let matters = room.observed() > LEAST_GROWTH * own.observed();
        Self(own.like(|draw| {
            if matters {
                (own.observed() - own[draw]) / room.observed()
            } else {
                0.0
            }
        }))
    }

    /// Corrects a count, which can't be below 0 or above `most`.
    pub(crate) fn apply(&self, own: &Draws, larger: &Draws, most: &Draws) -> Draws {
        own.like(|draw| {
            (own[draw] + self.0[draw] * (larger.observed() - own.observed()))
                .min(most[draw])
                .max(0.0)
        })
    }
}

/// A policy's misses, averaged over its seeds. `corrected` adds a [`Correction`], at twice the
/// work.
pub fn misses(
    trace: &Trace,
    policy: &PolicySpec,
    size: usize,
    runs: Runs<impl Replays>,
    resamples: &Resamples,
    corrected: bool,
) -> Result<Draws> {
    let at = |size: usize| -> Result<Totals> {
        let per_item = runs
            .seeds(Some(policy))
            .into_iter()
            .map(|seed| Ok(Playback::new(trace, policy, size, seed, runs.store)?.finish()));
        Ok(Totals::of(
            &per_item.collect::<Result<Vec<_>>>()?,
            resamples,
        ))
    };
    let own = at(size)?;
    if !corrected {
        return Ok(own.misses);
    }
    let larger = at(Correction::larger_size(size))?;
    Ok(Correction::new(&own, &larger).apply(
        &own.misses,
        &larger.misses,
        &resamples.constant(f64::INFINITY),
    ))
}

/// The number of requests, to divide [`misses`] by.
pub fn requests(trace: &Trace, resamples: &Resamples) -> Draws {
    let mut uses = vec![0.0; trace.items()];
    trace
        .requests()
        .iter()
        .for_each(|&item| uses[item as usize] += 1.0);
    resamples.sum(uses)
}
