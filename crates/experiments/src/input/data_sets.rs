//! The named data sets, as the commands offer them.

use std::cell::OnceCell;

use anyhow::Result;
use needodds_corpus::{CorpusError, DataFile, DataSet, data_sets};

use super::SIMULATED;
use crate::terminal::progress;

pub fn data_set(name: &str) -> Option<&'static DataSet> {
    data_sets().iter().find(|set| set.name == name)
}

pub fn set_names() -> Vec<&'static str> {
    data_sets()
        .iter()
        .map(|set| set.name)
        .chain([SIMULATED])
        .collect()
}

/// Runs a store's operation, with a progress bar if it comes to a download.
pub fn with_download_bar<T>(
    operation: impl FnOnce(&dyn Fn(&DataFile, u64)) -> Result<T, CorpusError>,
) -> Result<T, CorpusError> {
    let bar = OnceCell::new();
    operation(&|file, received| {
        let bar = bar.get_or_init(|| progress("downloading", 0));
        bar.set(received, file.bytes);
    })
}
