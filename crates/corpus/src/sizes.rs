//! A column of sizes in bytes. It takes four bytes a request unless some size needs more.

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Sizes {
    Narrow(Vec<u32>),
    Wide(Vec<u64>),
}

impl Default for Sizes {
    fn default() -> Self {
        Self::Narrow(Vec::new())
    }
}

impl Sizes {
    pub fn len(&self) -> usize {
        match self {
            Self::Narrow(sizes) => sizes.len(),
            Self::Wide(sizes) => sizes.len(),
        }
    }

    #[inline]
    pub fn get(&self, position: usize) -> Option<u64> {
        match self {
            Self::Narrow(sizes) => sizes.get(position).copied().map(u64::from),
            Self::Wide(sizes) => sizes.get(position).copied(),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = u64> {
        (0..).map_while(|position| self.get(position))
    }

    pub fn push(&mut self, size: u64) {
        match (&mut *self, u32::try_from(size)) {
            (Self::Narrow(sizes), Ok(size)) => sizes.push(size),
            (Self::Narrow(_), Err(_)) => *self = Self::Wide(self.iter().chain([size]).collect()),
            (Self::Wide(sizes), _) => sizes.push(size),
        }
    }

    pub fn append(&mut self, more: &[u32]) {
        match self {
            Self::Narrow(sizes) => sizes.extend_from_slice(more),
            Self::Wide(sizes) => sizes.extend(more.iter().copied().map(u64::from)),
        }
    }
}

impl Extend<u64> for Sizes {
    fn extend<I: IntoIterator<Item = u64>>(&mut self, sizes: I) {
        sizes.into_iter().for_each(|size| self.push(size));
    }
}
