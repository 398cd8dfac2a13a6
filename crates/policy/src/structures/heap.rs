//! A binary min-heap in which any item's key can be changed or removed.

use super::NONE;

pub(crate) struct Heap<K> {
    entries: Vec<(K, u32)>,
    slots: Vec<u32>,
}

impl<K: PartialOrd + Copy> Heap<K> {
    pub fn new(items: usize) -> Self {
        Self {
            entries: Vec::new(),
            slots: vec![NONE; items],
        }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The items in no particular order, but that the least is at 0.
    pub fn item(&self, at: usize) -> u32 {
        self.entries[at].1
    }

    /// The least key and its item.
    pub fn peek(&self) -> Option<(K, u32)> {
        self.entries.first().copied()
    }

    pub fn pop(&mut self) -> Option<u32> {
        let (_, item) = self.peek()?;
        self.remove(item);
        Some(item)
    }

    /// Inserts an item, or changes its key.
    pub fn set(&mut self, item: u32, key: K) {
        let mut slot = self.slots[item as usize] as usize;
        if slot == NONE as usize {
            slot = self.entries.len();
            self.entries.push((key, item));
        }
        self.settle(slot, (key, item));
    }

    /// Removes an item, and tells whether it was there.
    pub fn remove(&mut self, item: u32) -> bool {
        let slot = std::mem::replace(&mut self.slots[item as usize], NONE);
        if slot != NONE
            && let Some(last) = self.entries.pop()
            && last.1 != item
        {
            self.settle(slot as usize, last);
        }
        slot != NONE
    }

    /// Moves the hole at `slot` up or down to where `entry` belongs, and fills it.
    fn settle(&mut self, mut slot: usize, entry: (K, u32)) {
        while slot > 0 && entry.0 < self.entries[(slot - 1) / 2].0 {
            self.place(slot, self.entries[(slot - 1) / 2]);
            slot = (slot - 1) / 2;
        }
        while 2 * slot + 1 < self.entries.len() {
            let (left, right) = (2 * slot + 1, (2 * slot + 2).min(self.entries.len() - 1));
            let child = if self.entries[right].0 < self.entries[left].0 {
                right
            } else {
                left
            };
            if self.entries[child].0 >= entry.0 {
                break;
            }
            self.place(slot, self.entries[child]);
            slot = child;
        }
        self.place(slot, entry);
    }

    fn place(&mut self, slot: usize, entry: (K, u32)) {
        self.entries[slot] = entry;
        self.slots[entry.1 as usize] = slot as u32;
    }
}
