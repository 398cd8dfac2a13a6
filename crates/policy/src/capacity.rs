//! How much a cache holds.

/// The size of a cache. Objects' sizes count only if it is in bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Capacity {
    /// Each item takes one place.
    Items(usize),
    /// Each object takes its size when it was admitted, and at least one byte.
    Bytes(u64),
}

impl Capacity {
    /// The number of items or bytes.
    pub fn amount(self) -> u64 {
        match self {
            Self::Items(items) => items as u64,
            Self::Bytes(bytes) => bytes,
        }
    }

    /// `items` or `bytes`.
    pub fn unit(self) -> &'static str {
        match self {
            Self::Items(_) => "items",
            Self::Bytes(_) => "bytes",
        }
    }

    /// Whether it is in bytes.
    pub fn is_bytes(self) -> bool {
        matches!(self, Self::Bytes(_))
    }
}
