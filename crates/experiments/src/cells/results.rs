//! Cells' results: from the store if they are there, and else computed and stored.

use anyhow::Result;
use needodds_analysis::{AnalysisError, Replays};
use needodds_corpus::Trace;
use needodds_policy::{Capacity, Counts, Eviction, Family, LruCurve, Memo, PolicySpec, Replay};
use rayon::prelude::*;

use super::{Cell, CellStore, Product, evictions, seed_of_file};
use crate::terminal::{Progress, progress};

/// Requests between steps of the progress bar.
const STRIDE: usize = 1 << 18;
/// From this many sizes on, LRU's whole curve is quicker than a count for each.
const SIZES_FOR_A_CURVE: usize = 5;

impl Cell<'_> {
    fn replay(&self, file: usize, memo: &Memo) -> Result<Replay<'_>> {
        Ok(memo.replay(
            &self.traces[file],
            self.policy,
            self.capacity,
            seed_of_file(self.seed, file),
        )?)
    }

    fn warmup(&self) -> usize {
        match self.product {
            Product::Counts { warmup } => warmup,
            Product::Evictions => 0,
        }
    }

    fn strides(&self) -> usize {
        self.traces.iter().map(|trace| self.strides_in(trace)).sum()
    }

    fn strides_in(&self, trace: &Trace) -> usize {
        trace
            .events()
            .saturating_sub(self.warmup())
            .div_ceil(STRIDE)
    }

    /// Whether both are LRU's counts, and differ in their number of items alone.
    fn is_on_curve_of(&self, other: &Self) -> bool {
        let is_lru = |cell: &Self| {
            (cell.policy.info().name, cell.policy.info().family) == ("lru", Family::Recency)
                && matches!(cell.capacity, Capacity::Items(_))
        };
        is_lru(self)
            && is_lru(other)
            && matches!(self.traces, [only] if !only.is_spilled())
            && std::ptr::eq(self.traces, other.traces)
            && self.product == other.product
    }

    fn count(&self, memo: &Memo, bar: &Progress) -> Result<Counts> {
        let mut total = Counts::default();
        for (file, trace) in self.traces.iter().enumerate() {
            if let Some(counts) = self
                .policy
                .quick_counts(trace, self.capacity, self.warmup())
            {
                bar.inc(self.strides_in(trace) as u64);
                total += counts;
                continue;
            }
            let mut replay = self.replay(file, memo)?;
            replay.advance_to(self.warmup());
            let before = replay.counts();
            for stride in 1..=self.strides_in(trace) {
                replay.advance_to(self.warmup() + stride * STRIDE);
                bar.inc(1);
            }
            total += replay.counts().since(before);
        }
        Ok(total)
    }
}

impl CellStore {
    /// The cells must be of [`Product::Counts`].
    pub fn counts(&self, cells: &[Cell]) -> Result<Vec<Counts>> {
        let mut counts: Vec<Option<Counts>> =
            cells.iter().map(|cell| self.get(cell, decode)).collect();
        let missing: Vec<usize> = (0..cells.len())
            .filter(|&at| counts[at].is_none())
            .collect();
        let bar = progress(
            "replaying",
            missing.iter().map(|&at| cells[at].strides()).sum(),
        );
        let tasks: Vec<&[usize]> = missing
            .chunk_by(|&a, &b| cells[a].is_on_curve_of(&cells[b]))
            .flat_map(|sizes| {
                sizes.chunks(if sizes.len() < SIZES_FOR_A_CURVE {
                    1
                } else {
                    sizes.len()
                })
            })
            .collect();
        let work = |task: &&[usize]| {
            let first = &cells[task[0]];
            let curve = (task.len() > 1).then(|| LruCurve::new(&first.traces[0], first.warmup()));
            let of_cell = |&at: &usize| {
                let cell = &cells[at];
                let counts = match &curve {
                    Some(curve) => {
                        bar.inc(cell.strides() as u64);
                        curve.counts(cell.capacity.amount() as usize)
                    }
                    None => cell.count(&self.memo, &bar)?,
                };
                self.put(cell, || Ok(encode(counts)))?;
                Ok((at, counts))
            };
            task.iter().map(of_cell).collect::<Result<Vec<_>>>()
        };
        let computed: Result<Vec<_>> = tasks.par_iter().with_max_len(1).map(work).collect();
        for (at, of_cell) in computed?.concat() {
            counts[at] = Some(of_cell);
        }
        Ok(counts.into_iter().flatten().collect())
    }

    /// The cell must be of [`Product::Evictions`].
    fn evictions_of(&self, cell: &Cell) -> Result<Vec<Eviction>> {
        let requests = cell.traces[0].requests();
        if let Some(stored) = self.get(cell, |stored| evictions::decode(stored, requests)) {
            return Ok(stored);
        }
        let all = cell.replay(0, &self.memo)?.evictions();
        self.put(cell, || {
            evictions::encode(&all, requests, cell.traces[0].items())
        })?;
        Ok(all)
    }

    /// Computes and stores those that are missing.
    pub fn fill(&self, cells: &[Cell]) -> Result<()> {
        let (watched, counted): (Vec<Cell>, Vec<Cell>) = cells
            .iter()
            .partition(|cell| cell.product == Product::Evictions);
        self.counts(&counted)?;
        let bar = progress("replaying", watched.len());
        watched
            .par_iter()
            .with_max_len(1)
            .try_for_each(|cell| self.evictions_of(cell).map(|_| bar.inc(1)))
    }
}

impl Replays for CellStore {
    fn evictions(
        &self,
        trace: &Trace,
        policy: &PolicySpec,
        size: usize,
        seed: u64,
    ) -> Result<Vec<Eviction>, AnalysisError> {
        let cell = Cell {
            traces: std::slice::from_ref(trace),
            policy,
            capacity: Capacity::Items(size),
            seed,
            product: Product::Evictions,
        };
        self.evictions_of(&cell)
            .map_err(|error| AnalysisError::Replays(error.into()))
    }
}

fn encode(counts: Counts) -> Vec<u8> {
    let Counts {
        hits,
        misses,
        hit_bytes,
        miss_bytes,
        ..
    } = counts;
    format!("{hits} {misses} {hit_bytes} {miss_bytes}\n").into_bytes()
}

fn decode(stored: &[u8]) -> Option<Counts> {
    let mut numbers = str::from_utf8(stored).ok()?.split_whitespace();
    let mut counts = Counts::default();
    for field in [
        &mut counts.hits,
        &mut counts.misses,
        &mut counts.hit_bytes,
        &mut counts.miss_bytes,
    ] {
        *field = numbers.next()?.parse().ok()?;
    }
    Some(counts)
}
