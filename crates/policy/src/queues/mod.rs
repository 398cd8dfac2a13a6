//! Policies that keep new items apart from proven ones.

pub(crate) mod arc;
pub(crate) mod lirs;
mod lirs_libcachesim;
pub(crate) mod s3fifo;
pub(crate) mod sieve;
pub(crate) mod slru;
pub(crate) mod two_q;
pub(crate) mod two_q_lfu;
pub(crate) mod wtinylfu;
