//! A cache's misses item by item, so that a bootstrap can resample them.
//!
//! A resample reweights what happened to each item, and is not replayed. So it may hold more or
//! fewer items than the cache does, and its results would be those of another size. A second replay
//! in a larger cache gives each result's rate of change with size, which corrects that.

use std::ops::Range;

use needodds_corpus::{Calendar, Trace};
use needodds_policy::{Eviction, PolicySpec};

use crate::error::Result;
use crate::runs::{Replays, Runs};
use crate::stats::{Amounts, Draws, Resamples};

/// How many times in a trace the items in the cache are noted.
const CENSUSES: usize = 200;
/// If the larger cache holds no more than this share extra, it hardly fills, and size does not matter.
const LEAST_GROWTH: f64 = 0.05;

/// A replay, played back from its evictions.
pub(crate) struct Playback<'a> {
    evictions: &'a [Eviction],
    residents: Vec<u32>,
    /// For each resident, its place in that list.
    places: Vec<Option<u32>>,
    requests: &'a [u32],
    served: usize,
}

impl<'a> Playback<'a> {
    pub(crate) fn new(trace: &'a Trace, evictions: &'a [Eviction]) -> Self {
        Self {
            evictions,
            residents: Vec::new(),
            places: vec![None; trace.items()],
            requests: trace.requests(),
            served: 0,
        }
    }

    /// Serves the requests before `position`, and tells `missed` of each miss.
    pub(crate) fn advance_to(&mut self, position: usize, mut missed: impl FnMut(u32)) {
        for &item in &self.requests[self.served..position] {
            if self.places[item as usize].is_none() {
                missed(item);
                self.places[item as usize] = Some(self.residents.len() as u32);
                self.residents.push(item);
            }
            while let [next, later @ ..] = self.evictions
                && next.position as usize == self.served
            {
                self.evictions = later;
                self.leave(next.item);
            }
            self.served += 1;
        }
    }

    fn leave(&mut self, item: u32) {
        if let Some(place) = self.places[item as usize].take() {
            self.residents.swap_remove(place as usize);
            if let Some(&moved) = self.residents.get(place as usize) {
                self.places[moved as usize] = Some(place);
            }
        }
    }

    pub(crate) fn residents(&self) -> &[u32] {
        &self.residents
    }
}

/// Each day with the positions of its requests. An undated trace is one day.
fn days(trace: &Trace) -> impl Iterator<Item = (usize, Range<usize>)> {
    let (steps, all) = (trace.steps(), 0..trace.requests().len());
    let of_day = move |day| (day, steps.map_or(all.clone(), |steps| steps.events(day)));
    (0..steps.map_or(1, Calendar::days)).map(of_day)
}

/// Means over runs, in every resample.
pub(crate) struct Totals {
    pub misses: Draws,
    /// The items in the cache, summed over the censuses.
    occupancy: Draws,
}

/// [`Totals`], as the runs come in.
pub(crate) struct Gathering<'a> {
    misses: Amounts<'a>,
    occupancy: Amounts<'a>,
    runs: usize,
}

impl<'a> Gathering<'a> {
    pub(crate) fn new(resamples: &'a Resamples) -> Self {
        Self {
            misses: resamples.amounts(),
            occupancy: resamples.amounts(),
            runs: 0,
        }
    }

    pub(crate) fn add(&mut self, trace: &Trace, evictions: &[Eviction]) {
        let every = trace.requests().len().div_ceil(CENSUSES);
        let mut cache = Playback::new(trace, evictions);
        for (day, Range { start, end }) in days(trace) {
            for census in (start.next_multiple_of(every)..end).step_by(every) {
                cache.advance_to(census, |item| self.misses.add(item, day, 1.0));
                for &item in cache.residents() {
                    self.occupancy.add(item, day, 1.0);
                }
            }
            cache.advance_to(end, |item| self.misses.add(item, day, 1.0));
        }
        self.runs += 1;
    }

    pub(crate) fn finish(self) -> Totals {
        let [misses, occupancy] = [self.misses, self.occupancy].map(|amounts| {
            amounts
                .sum_of_requests()
                .map(|sum| sum / self.runs.max(1) as f64)
        });
        Totals { misses, occupancy }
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

    /// For each resample, how far to go from `at_size` towards `larger`. It is 0 for the real data.
    pub(crate) fn new(at_size: &Totals, larger: &Totals) -> Self {
        let (occupancy, room) = (&at_size.occupancy, &larger.occupancy - &at_size.occupancy);
        let matters = room.observed() > LEAST_GROWTH * occupancy.observed();
        Self(occupancy.like(|draw| match occupancy.share_of_items(draw) {
            Some(share) if matters => {
                (share * occupancy.observed() - occupancy[draw]) / room.observed()
            }
            _ => 0.0,
        }))
    }

    /// Corrects a count, which can't be below 0 or above `most`.
    pub(crate) fn apply(&self, at_size: &Draws, larger: &Draws, most: &Draws) -> Draws {
        at_size.like(|draw| {
            (at_size[draw] + self.0[draw] * (larger.observed() - at_size.observed()))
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
        let mut totals = Gathering::new(resamples);
        for seed in runs.seeds(Some(policy)) {
            totals.add(trace, &runs.store.evictions(trace, policy, size, seed)?);
        }
        Ok(totals.finish())
    };
    let at_size = at(size)?;
    if !corrected {
        return Ok(at_size.misses);
    }
    let larger = at(Correction::larger_size(size))?;
    Ok(Correction::new(&at_size, &larger).apply(
        &at_size.misses,
        &larger.misses,
        &resamples.constant(f64::INFINITY),
    ))
}

/// The number of requests, to divide [`misses`] by.
pub fn requests(trace: &Trace, resamples: &Resamples) -> Draws {
    let mut uses = resamples.amounts();
    for (day, positions) in days(trace) {
        for &item in &trace.requests()[positions] {
            uses.add(item, day, 1.0);
        }
    }
    uses.sum_of_requests()
}
