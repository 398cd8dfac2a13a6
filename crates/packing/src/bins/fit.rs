//! Next Fit, First Fit and Best Fit.

use std::collections::BTreeSet;

use crate::Items;

/// The room left in a row of bins, under a tree of maxima.
pub(super) struct Row {
    /// The root is at 1, and the leaves are the second half.
    rooms: Vec<u128>,
    bins: usize,
}

impl Row {
    pub fn new(most_bins: usize) -> Self {
        Self {
            rooms: vec![0; 2 * most_bins.next_power_of_two()],
            bins: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.bins
    }

    /// Returns the new bin.
    pub fn open(&mut self, room: u128) -> usize {
        self.set(self.rooms.len() / 2 + self.bins, room);
        self.bins += 1;
        self.bins - 1
    }

    /// Into the first bin with room, if there is one.
    pub fn place(&mut self, size: u128) -> Option<usize> {
        let (mut node, leaves) = (1, self.rooms.len() / 2);
        let room = self.rooms[node].checked_sub(size).map(|_| {
            while node < leaves {
                node = 2 * node + usize::from(self.rooms[2 * node] < size);
            }
            self.rooms[node] - size
        })?;
        self.set(node, room);
        Some(node - leaves)
    }

    fn set(&mut self, mut node: usize, room: u128) {
        self.rooms[node] = room;
        while node > 1 {
            node /= 2;
            self.rooms[node] = self.rooms[2 * node].max(self.rooms[2 * node + 1]);
        }
    }
}

pub(super) fn first_fit(sizes: &[u128], capacity: u128) -> Vec<usize> {
    let mut row = Row::new(sizes.len());
    sizes
        .iter()
        .map(|&size| row.place(size).unwrap_or_else(|| row.open(capacity - size)))
        .collect()
}

pub(super) fn next_fit(items: &Items) -> Vec<usize> {
    let (mut bin, mut room) = (0, items.capacity);
    let place = |&size: &u128| {
        if size > room {
            (bin, room) = (bin + 1, items.capacity);
        }
        room -= size;
        bin
    };
    items.sizes.iter().map(place).collect()
}

pub(super) fn best_fit(items: &Items) -> Vec<usize> {
    let mut by_room = BTreeSet::new();
    let place = |&size: &u128| {
        let tightest = by_room.range((size, 0)..).next().copied();
        let (room, bin) = tightest.unwrap_or((items.capacity, by_room.len()));
        by_room.remove(&(room, bin));
        by_room.insert((room - size, bin));
        bin
    };
    items.sizes.iter().map(place).collect()
}
