//! Policies that go by when items were used or inserted.

pub(crate) mod clock;
pub(crate) mod fifo;
pub(crate) mod lhd;
pub(crate) mod lifo;
pub(crate) mod lru;
pub(crate) mod lru_k;
pub(crate) mod stack_distance;
