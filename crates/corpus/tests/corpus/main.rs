//! The crate through its public interface.
#![allow(clippy::unwrap_used)]

mod damage;
mod formats;
mod mending;
mod reading;
mod sheets;
mod simulated;
mod steps;
mod strangers;
mod streams;
mod tables;
mod windows;
