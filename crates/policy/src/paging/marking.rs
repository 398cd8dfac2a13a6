//! Marking algorithms. A request marks its page; one that would mark a page beyond the k-th starts a
//! phase and clears the marks. A page is clean if it was not cached when the phase began. The algorithms differ
//! only in whom a miss evicts.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::predictors::{ADVICE, predictions};
use super::{EQUAL_PAGES, Latest, latest};
use crate::driver::Cache;
use crate::policy::{Policy, Setup};
use crate::structures::Heap;
use crate::{Family, PolicyInfo};

/// Fiat et al. (1991): ratio 2H_k − 1.
pub(crate) const MARKER: PolicyInfo = PolicyInfo {
    name: "marker",
    label: "Marker",
    family: Family::Paging,
    summary: "a random unmarked one",
    params: &[],
    seeded: true,
    refuses_bytes: EQUAL_PAGES,
    build: |setup| {
        Marking::build(
            setup,
            vec![0.0; setup.trace.requests().len()].into(),
            |_, _| Victim::RandomUnmarked,
        )
    },
};

/// Ratio k.
pub(crate) const MARKING_ORACLE: PolicyInfo = PolicyInfo {
    name: "marking-oracle",
    label: "MarkingOracle",
    summary: "the unmarked one predicted latest",
    params: ADVICE,
    seeded: false,
    build: |setup| Marking::build(setup, predictions(setup), |_, _| Victim::LatestUnmarked),
    ..MARKER
};

/// Lykouris & Vassilvitskii (2018): ratio 2 min(1 + 2√(5ε), 2H_k).
pub(crate) const PREDICTIVE_MARKER: PolicyInfo = PolicyInfo {
    name: "predictive-marker",
    label: "PredictiveMarker",
    summary: "the unmarked one predicted latest, or a random one after a long chain of mistakes",
    params: ADVICE,
    build: |setup| {
        Marking::build(setup, predictions(setup), |chain, harmonic| {
            if f64::from(chain) <= harmonic {
                Victim::LatestUnmarked
            } else {
                Victim::RandomUnmarked
            }
        })
    },
    ..MARKER
};

/// Rohatgi (2020): ratio 2 (2 + min(H_2ε, H_k)).
pub(crate) const LMARKER: PolicyInfo = PolicyInfo {
    name: "lmarker",
    label: "LMarker",
    summary: "the unmarked one predicted latest for a clean page, else a random unmarked one",
    params: ADVICE,
    build: |setup| {
        Marking::build(setup, predictions(setup), |chain, _| match chain {
            1 => Victim::LatestUnmarked,
            _ => Victim::RandomUnmarked,
        })
    },
    ..MARKER
};

/// Rohatgi (2020). It has a guarantee only in a combiner. It alone evicts marked pages, which keep
/// their marks, so that the phases are the same for all.
pub(crate) const LNONMARKER: PolicyInfo = PolicyInfo {
    name: "lnonmarker",
    label: "LNonMarker",
    summary: "as lmarker, but any page at random when a prediction has just proved wrong",
    params: ADVICE,
    build: |setup| {
        Marking::build(setup, predictions(setup), |chain, _| match chain {
            1 => Victim::LatestUnmarked,
            2 => Victim::Random,
            _ => Victim::RandomUnmarked,
        })
    },
    ..MARKER
};

enum Victim {
    LatestUnmarked,
    RandomUnmarked,
    Random,
}

/// From the length of a miss's chain, and H_k. A clean miss starts a chain, and a miss on a chain's
/// last victim lengthens it.
type Rule = fn(u32, f64) -> Victim;

#[derive(Clone, Copy, Default)]
struct Page {
    /// The last phase that it was cached at the start of.
    stale_in: u32,
    /// The last phase that it was requested in.
    marked_in: u32,
    /// The length of the chain that last evicted it.
    chain: u32,
}

struct Marking {
    rule: Rule,
    harmonic: f64,
    predictions: Arc<Vec<f64>>,
    marked: Heap<Latest>,
    unmarked: Heap<Latest>,
    pages: Vec<Page>,
    phase: u32,
    /// The marks that this phase has room for.
    marks_left: usize,
    size: usize,
    missed: u32,
    rng: ChaCha8Rng,
}

impl Marking {
    fn build(setup: &Setup, predictions: Arc<Vec<f64>>, rule: Rule) -> Box<dyn Cache> {
        Box::new(Self {
            rule,
            harmonic: (1..=setup.items_held()).map(|k| 1.0 / k as f64).sum(),
            predictions,
            marked: Heap::new(setup.items()),
            unmarked: Heap::new(setup.items()),
            pages: vec![Page::default(); setup.items()],
            phase: 1,
            marks_left: setup.items_held(),
            size: setup.items_held(),
            missed: 0,
            rng: ChaCha8Rng::seed_from_u64(setup.seed),
        })
    }

    fn mark(&mut self, page: u32) {
        if self.pages[page as usize].marked_in == self.phase {
            return;
        }
        if self.marks_left == 0 {
            (self.phase, self.marks_left) = (self.phase + 1, self.size);
            std::mem::swap(&mut self.marked, &mut self.unmarked);
            while let Some((key, left)) = self.marked.peek() {
                self.marked.pop();
                self.unmarked.set(left, key);
            }
            (0..self.unmarked.len())
                .for_each(|at| self.pages[self.unmarked.item(at) as usize].stale_in = self.phase);
        }
        self.pages[page as usize].marked_in = self.phase;
        self.marks_left -= 1;
    }
}

impl Policy for Marking {
    fn hit(&mut self, page: u32, now: u32) {
        self.mark(page);
        self.unmarked.remove(page);
        self.marked.set(page, latest(&self.predictions, now));
    }

    fn miss(&mut self, page: u32, _weight: u64) {
        self.mark(page);
        self.missed = page;
    }

    fn evict(&mut self, _now: u32) -> Option<u32> {
        let missed = self.pages[self.missed as usize];
        let chain = 1 + if missed.stale_in == self.phase {
            missed.chain
        } else {
            0
        };
        let unmarked = self.unmarked.len();
        let at = match (self.rule)(chain, self.harmonic) {
            Victim::LatestUnmarked => 0,
            Victim::RandomUnmarked => self.rng.random_range(0..unmarked),
            Victim::Random => self.rng.random_range(0..unmarked + self.marked.len()),
        };
        let (heap, at) = if at < unmarked {
            (&mut self.unmarked, at)
        } else {
            (&mut self.marked, at - unmarked)
        };
        let victim = heap.item(at);
        heap.remove(victim);
        self.pages[victim as usize].chain = chain;
        Some(victim)
    }

    fn admit(&mut self, page: u32, now: u32) {
        self.hit(page, now);
    }
}
