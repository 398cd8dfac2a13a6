//! Objects that lie in the same domains, and differ only in size.

#[derive(Debug, Clone)]
pub(crate) struct Class {
    pub domains: Vec<usize>,
    /// The smallest first, and among equals the first in the catalogue.
    pub objects: Vec<u32>,
    /// The bytes of the first 0, 1, 2, … of them.
    pub bytes: Vec<u64>,
}

impl Class {
    pub fn new(domains: Vec<usize>, mut sized: Vec<(u64, u32)>) -> Self {
        sized.sort_unstable();
        let mut bytes = Vec::with_capacity(sized.len() + 1);
        bytes.push(0);
        sized
            .iter()
            .enumerate()
            .for_each(|(at, (size, _))| bytes.push(bytes[at] + size));
        Self {
            domains,
            objects: sized.iter().map(|&(_, object)| object).collect(),
            bytes,
        }
    }

    pub fn size(&self, at: usize) -> Option<u64> {
        Some(self.bytes.get(at + 1)? - self.bytes[at])
    }

    /// How many of the smallest fit.
    pub fn fitting(&self, room: u64) -> usize {
        self.bytes.partition_point(|&bytes| bytes <= room) - 1
    }
}
