//! Reads the keys of experiment files. It knows no kind of experiment.

pub mod corpus;
mod document;
pub mod keys;
mod options;
mod sizes;
mod specs;

pub use self::document::{Document, Entry, Located};
