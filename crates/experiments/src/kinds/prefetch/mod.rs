//! Prefetching: how the solvers scale, and whether need odds make a good profile.

mod mornings;
mod scaling;

pub use self::mornings::INFO as MORNINGS;
pub use self::scaling::INFO as SCALING;
