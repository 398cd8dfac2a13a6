//! What the programs for the two priors share.

use anyhow::Result;
use needodds_corpus::{Source, Store, data_sets};

/// The files of a named data set, or else the file at a path.
pub fn open(name: &str) -> Result<Vec<Source>> {
    Ok(match data_sets().iter().find(|set| set.name == name) {
        Some(set) => Store::from_env().open(set, &|_, _| ())?,
        None => vec![Source::bytes(
            name,
            std::fs::read(name).map_err(|error| anyhow::anyhow!("{name}: {error}"))?,
        )],
    })
}

/// How close some derived weights are to the built-in ones, given each pair.
pub fn closeness(pairs: &[(f64, f64)]) -> String {
    let mean = |of: &dyn Fn(f64, f64) -> f64| {
        pairs.iter().map(|&(a, b)| of(a, b)).sum::<f64>() / pairs.len() as f64
    };
    let (first, second) = (mean(&|a, _| a), mean(&|_, b| b));
    let spreads = mean(&|a, _| (a - first).powi(2)) * mean(&|_, b| (b - second).powi(2));
    format!(
        "{} weights: correlation with the built-in ones {:.2}, mean absolute difference {:.2}",
        pairs.len(),
        mean(&|a, b| (a - first) * (b - second)) / spreads.sqrt(),
        mean(&|a, b| (a - b).abs())
    )
}
