//! `needodds init`: the shipped experiments, for a user to edit.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

use crate::run::write_loose;
use crate::table::Table;

macro_rules! shipped {
    ($($name:literal),* $(,)?) => {
        // `shipped` links to the project's experiments folder, so that a package holds them too.
        &[$((concat!($name, ".toml"), include_str!(concat!("../../shipped/", $name, ".toml")))),*]
    };
}

const SHIPPED: &[(&str, &str)] = shipped![
    "corpora",
    "environment",
    "figure1-miss-ratio",
    "figure2-practice",
    "figure3-recency",
    "figure4-spacing",
    "memory-policies",
    "model-fits",
    "modern-policies",
    "packing-bins",
    "packing-knapsack",
    "paging-advice",
    "paging-noise",
    "people-cepeda",
    "people-ebbinghaus",
    "replication",
    "sensitivity",
    "web-caching-1994",
    "web-caching-1995",
    "web-forecast",
    "web-need",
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
