//! Keys that several kinds of experiment take.

use anyhow::Result;

pub use super::sizes::{
    capacities, check_evicts, evicting, in_items, item_size, item_sizes, one_size, sizes,
};
pub use super::specs::{Policies, models, models_by, policy};
use super::{Document, Located};
use crate::warmup::Warmup;
use needodds_analysis::bins::Bins;
use needodds_analysis::stats::{FEWEST_RESAMPLES, MOST_RESAMPLES, RESAMPLES};

/// The limit on counts that have no natural one.
pub const LARGE: usize = 1_000_000_000;

pub fn repeats(document: &Document) -> Result<usize> {
    Ok(document.whole("repeats", 10, 1..=10_000)?.value)
}

pub fn resamples(document: &Document) -> Result<usize> {
    Ok(document
        .whole("resamples", RESAMPLES, FEWEST_RESAMPLES..=MOST_RESAMPLES)?
        .value)
}

pub fn warmup(document: &Document) -> Result<Located<Warmup>> {
    let typed = document.setting("warmup", "0".to_owned(), |entry| entry.typed())?;
    Ok(Located {
        value: typed.check(|typed| typed.parse::<Warmup>())?,
        place: typed.place,
    })
}

/// A width, for bins up to the window's length, or a list of upper edges.
pub fn bins(document: &Document, key: &str, default: Bins, window: usize) -> Result<Bins> {
    let bins = match document.get(key) {
        None => default,
        Some(entry) if entry.is_list() => {
            let mut edges: Vec<usize> = Vec::new();
            for member in entry.some_members()? {
                let edge = member.whole(1..=LARGE)?;
                if let Some(last) = edges.last().filter(|&&last| last >= edge) {
                    return Err(
                        member.fault(format!("`{key}` must rise, but {edge} follows {last}"))
                    );
                }
                edges.push(edge);
            }
            Bins::Edges(edges)
        }
        Some(entry) => Bins::Width {
            width: entry.whole(1..=LARGE)?,
            max: window,
        },
    };
    match &bins {
        Bins::Width { width, .. } => document.note(key, *width),
        Bins::Edges(edges) => document.note(key, edges.clone()),
    }
    Ok(bins)
}
