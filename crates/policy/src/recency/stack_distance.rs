//! LRU's misses at every size from one pass (Mattson et al. 1970). A request hits in a cache of c
//! items if fewer than c other items were used since its own item last was.
//!
//! That distance is the requests in between, less those whose item has been used again since.

use fearless_simd::{Level, dispatch};
use needodds_corpus::Trace;

use crate::Counts;
use crate::structures::NONE;

const BLOCK: usize = 1024;

/// Children to a node, so that a node is one cache line and one vector addition.
const FAN: usize = 16;

/// For each child, a 1 at each child before it.
const BEFORE: [[u32; FAN]; FAN] = {
    let (mut rows, mut at) = ([[0; FAN]; FAN], 0);
    while at < FAN * FAN {
        rows[at / FAN][at % FAN] = (at % FAN < at / FAN) as u32;
        at += 1;
    }
    rows
};

/// For each child, the positions under the children after it.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Node([u32; FAN]);

/// The requests that are no longer their item's last.
struct Superseded {
    bits: Vec<u64>,
    levels: Vec<Vec<Node>>,
}

impl Superseded {
    fn new(positions: usize) -> Self {
        let words = positions.div_ceil(64);
        let above = |&nodes: &usize| (nodes > 1).then(|| nodes.div_ceil(FAN));
        let levels = std::iter::successors(above(&words), above);
        Self {
            bits: vec![0; words],
            levels: levels.map(|nodes| vec![Node([0; FAN]); nodes]).collect(),
        }
    }

    /// Adds a position, and returns how many there are after it.
    #[inline(always)]
    fn insert(&mut self, position: usize) -> u32 {
        let mut at = position / 64;
        let mut after = (self.bits[at] >> (position % 64)).count_ones();
        self.bits[at] |= 1 << (position % 64);
        for level in &mut self.levels {
            let Node(node) = &mut level[at / FAN];
            after += node[at % FAN];
            *node = std::array::from_fn(|child| node[child] + BEFORE[at % FAN][child]);
            at /= FAN;
        }
        after
    }
}

/// LRU's misses by cache size in items.
#[derive(Debug, Clone)]
pub struct LruCurve {
    /// From size 0 to the number of items.
    misses: Vec<u32>,
}

impl LruCurve {
    /// The first `warmup` requests fill the cache, and are not counted.
    ///
    /// ```
    /// let trace = needodds_corpus::Trace::from_items("abacab".chars())?;
    /// let curve = needodds_policy::LruCurve::new(&trace, 0);
    /// assert_eq!([1, 2, 3, 9].map(|size| curve.counts(size).misses), [6, 4, 3, 3]);
    /// # Ok::<(), needodds_corpus::CorpusError>(())
    /// ```
    pub fn new(trace: &Trace, warmup: usize) -> Self {
        let at_distance = dispatch!(Level::new(), _ => distances(trace, warmup));
        let mut misses = vec![trace.requests().len().saturating_sub(warmup) as u32];
        for (size, hits) in at_distance.into_iter().enumerate() {
            misses.push(misses[size] - hits);
        }
        Self { misses }
    }

    /// The counts of a cache of `size` items.
    pub fn counts(&self, size: usize) -> Counts {
        let misses = self.misses[size.min(self.misses.len() - 1)];
        Counts {
            hits: (self.misses[0] - misses).into(),
            misses: misses.into(),
            ..Counts::default()
        }
    }
}

/// The number of counted requests at each distance. Each step is a pass of its own over a block of
/// requests, in which the loads wait on nothing and overlap.
#[inline(always)]
fn distances(trace: &Trace, warmup: usize) -> Vec<u32> {
    let mut superseded = Superseded::new(trace.requests().len());
    let (mut last_uses, mut at_distance) = (vec![NONE; trace.items()], vec![0; trace.items()]);
    for (items, start) in trace.requests().chunks(BLOCK).zip((0_u32..).step_by(BLOCK)) {
        let (mut reuses, mut count) = ([(0, 0); BLOCK], 0);
        for (&item, now) in items.iter().zip(start..) {
            let last = std::mem::replace(&mut last_uses[item as usize], now);
            reuses[count] = (last, now);
            count += usize::from(last != NONE);
        }
        let mut distances = [0; BLOCK];
        for (distance, &(last, now)) in distances.iter_mut().zip(&reuses[..count]) {
            *distance = now - last - 1 - superseded.insert(last as usize);
        }
        for (&distance, &(_, now)) in distances.iter().zip(&reuses[..count]) {
            at_distance[distance as usize] += u32::from(now as usize >= warmup);
        }
    }
    at_distance
}
