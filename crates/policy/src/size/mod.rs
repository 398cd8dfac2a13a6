//! Policies that go by objects' sizes. In a cache of items, every size is 1.

pub(crate) mod gdsf;
pub(crate) mod largest;
pub(crate) mod recker_pitkow;
