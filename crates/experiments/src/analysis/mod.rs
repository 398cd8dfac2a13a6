//! Measurements on a trace. An analysis returns numbers and draws nothing.

pub mod advice;
pub mod bins;
pub mod by_item;
pub mod curves;
pub mod documents;
pub mod fitting;
pub mod forecasts;
mod item_counts;
pub mod misses;
pub mod mornings;
pub mod packing;
pub mod people;
pub mod resampled;
pub mod stop_list;
pub mod summary;
