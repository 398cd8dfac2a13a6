//! Ways to fill a cache.

mod annealing;
mod exact;
mod greedy;

pub use self::annealing::Annealing;
