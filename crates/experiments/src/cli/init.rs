//! `needodds init`: the shipped experiments, for a user to edit.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

use crate::run::write_loose;
use crate::table::Table;

macro_rules! shipped {
    ($($name:literal),* $(,)?) => {
        // `shipped` links to the project's experiments folder, so that a package holds them too.
        &[$(($name, include_str!(concat!("../../shipped/", $name)))),*]
    };
}

const SHIPPED: &[(&str, &str)] = shipped![
    "boston.csv",
    "corpora.toml",
    "environment.toml",
    "figure1-miss-ratio.toml",
    "figure2-practice.toml",
    "figure3-recency.toml",
    "figure4-spacing.toml",
    "gourmet.profile",
    "memory-policies.toml",
    "model-fits.toml",
    "modern-policies.toml",
    "packing-bins.toml",
    "packing-knapsack.toml",
    "paging-advice.toml",
    "paging-noise.toml",
    "people-cepeda.toml",
    "people-ebbinghaus.toml",
    "prefetch-mornings.toml",
    "prefetch-scaling.toml",
    "replication.toml",
    "sensitivity.toml",
    "traveler.profile",
    "web-caching-1994.toml",
    "web-caching-1995.toml",
    "web-forecast.toml",
    "web-need.toml",
];

pub fn init(folder: &Path) -> Result<Table> {
    for (name, text) in SHIPPED {
        let path = folder.join(name);
        let differs = fs::read(&path).is_ok_and(|bytes| bytes != text.as_bytes());
        ensure!(
            !differs,
            "{} is there already, with other content; choose another folder",
            path.display()
        );
    }
    let files: Vec<_> = SHIPPED
        .iter()
        .map(|&(name, text)| (name.to_owned(), text.into()))
        .collect();
    write_loose(folder, &files)?;
    Table::of(SHIPPED)
        .text("file", |(name, _)| folder.join(name).display().to_string())
        .finish()
}
