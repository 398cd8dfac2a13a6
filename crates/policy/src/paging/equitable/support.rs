//! Equitable's layers, with every operation in O(log k), amortised.
//!
//! Layers are runs of the support in order of last request. So each request takes the next slot of a
//! row, and a layer is only a mark at its last slot. A segment tree over the row counts +1 for a cached
//! page and −1 for a mark: the first j layers hold j cached pages where that sum is back at 0.

use std::collections::BTreeSet;

use crate::structures::NONE;

#[derive(Clone, Copy, Default)]
struct Slot {
    /// The page and its priority.
    page: Option<(u32, u64)>,
    is_cached: bool,
}

#[derive(Clone, Copy)]
struct Node {
    sum: i64,
    /// The greatest sum from the node's start to one of its marks.
    peak: i64,
    /// The least priority of a cached page, and its slot.
    least: (u64, usize),
}

const NO_MARK: i64 = i64::MIN / 2;
const EMPTY: Node = Node {
    sum: 0,
    peak: NO_MARK,
    least: (u64::MAX, usize::MAX),
};

pub(super) struct Support {
    row: Vec<Slot>,
    /// The slots before this have been dropped.
    first: usize,
    marks: BTreeSet<usize>,
    slots: Vec<u32>,
    pages: usize,
    /// The root is at 1, and the leaves are the second half.
    tree: Vec<Node>,
}

impl Support {
    pub fn new(items: usize, size: usize) -> Self {
        // At most 3k pages and k marks are live, so closing up frees half of the row.
        let width = (8 * size).next_power_of_two();
        Self {
            row: Vec::new(),
            first: 0,
            marks: BTreeSet::new(),
            slots: vec![NONE; items],
            pages: 0,
            tree: vec![EMPTY; 2 * width],
        }
    }

    pub fn pages(&self) -> usize {
        self.pages
    }

    pub fn layers(&self) -> usize {
        self.marks.len()
    }

    pub fn slot(&self, page: u32) -> Option<usize> {
        Some(self.slots[page as usize])
            .filter(|&slot| slot != NONE)
            .map(|slot| slot as usize)
    }

    /// Returns its priority, if it was in the support.
    pub fn remove(&mut self, page: u32) -> Option<u64> {
        let slot = self.slot(page)?;
        let Slot {
            page: entry,
            is_cached,
        } = std::mem::take(&mut self.row[slot]);
        self.slots[page as usize] = NONE;
        self.pages -= 1;
        if is_cached {
            self.refresh(slot);
        }
        entry.map(|(_, priority)| priority)
    }

    /// Merges the layer of a slot, or else the last, into the one before. The first is dropped.
    pub fn merge_down(&mut self, slot: Option<usize>) {
        let within = slot.or(self.marks.last().copied()).unwrap_or(0);
        let before = self.marks.range(..within).next_back().copied();
        let Some(mark) = before.or(self.marks.first().copied()) else {
            return;
        };
        self.marks.remove(&mark);
        self.refresh(mark);
        while before.is_none() && self.first <= mark {
            self.row[self.first].page.map(|(page, _)| self.remove(page));
            self.first += 1;
        }
    }

    pub fn push_layer(&mut self, page: u32, priority: u64) {
        if self.row.len() == self.width() {
            self.close_up();
        }
        self.push(
            Slot {
                page: Some((page, priority)),
                is_cached: true,
            },
            true,
        );
        self.pages += 1;
        self.refresh(self.row.len() - 1);
    }

    /// The cached page of least priority, up to the first full run of layers that takes in the slot; or
    /// in all layers, without a slot.
    pub fn uncache(&mut self, slot: Option<usize>) -> Option<u32> {
        let least = match slot {
            None => self.tree[1].least,
            Some(slot) => {
                let mut least = EMPTY.least;
                self.scan(1, 0, self.width(), slot, &mut 0, &mut least);
                least
            }
        };
        self.row.get_mut(least.1)?.is_cached = false;
        self.refresh(least.1);
        self.row[least.1].page.map(|(page, _)| page)
    }

    /// Adds up a node of `width` slots from `start`, and stops at the first mark from `from` on where
    /// the sum is 0. Returns whether it has stopped.
    fn scan(
        &self,
        node: usize,
        start: usize,
        width: usize,
        from: usize,
        sum: &mut i64,
        least: &mut (u64, usize),
    ) -> bool {
        let subtree = self.tree[node];
        let may_stop = start + width > from && *sum + subtree.peak >= 0;
        if may_stop && width > 1 {
            let half = width / 2;
            return self.scan(2 * node, start, half, from, sum, least)
                || self.scan(2 * node + 1, start + half, half, from, sum, least);
        }
        *sum += subtree.sum;
        *least = subtree.least.min(*least);
        may_stop
    }

    fn width(&self) -> usize {
        self.tree.len() / 2
    }

    fn push(&mut self, slot: Slot, is_marked: bool) {
        if let Some((page, _)) = slot.page {
            self.slots[page as usize] = self.row.len() as u32;
        }
        self.marks.extend(is_marked.then_some(self.row.len()));
        self.row.push(slot);
    }

    fn close_up(&mut self) {
        let (row, marks, width) = (
            std::mem::take(&mut self.row),
            std::mem::take(&mut self.marks),
            self.width(),
        );
        for (at, slot) in row.into_iter().enumerate() {
            if slot.page.is_some() || marks.contains(&at) {
                self.push(slot, marks.contains(&at));
            }
        }
        self.first = 0;
        (0..width).for_each(|slot| self.tree[width + slot] = self.leaf(slot));
        (1..width).rev().for_each(|node| self.join(node));
    }

    fn leaf(&self, slot: usize) -> Node {
        let cached = self
            .row
            .get(slot)
            .filter(|entry| entry.is_cached)
            .and_then(|entry| entry.page);
        let is_marked = self.marks.contains(&slot);
        let sum = i64::from(cached.is_some()) - i64::from(is_marked);
        Node {
            sum,
            peak: if is_marked { sum } else { NO_MARK },
            least: cached.map_or(EMPTY.least, |(_, priority)| (priority, slot)),
        }
    }

    fn join(&mut self, node: usize) {
        let (left, right) = (self.tree[2 * node], self.tree[2 * node + 1]);
        self.tree[node] = Node {
            sum: left.sum + right.sum,
            peak: left.peak.max(left.sum + right.peak),
            least: left.least.min(right.least),
        };
    }

    fn refresh(&mut self, slot: usize) {
        let mut node = self.width() + slot;
        self.tree[node] = self.leaf(slot);
        while node > 1 {
            node /= 2;
            self.join(node);
        }
    }
}
