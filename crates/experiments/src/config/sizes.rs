//! Keys that hold cache sizes.

use anyhow::{Result, ensure};
use needodds_corpus::Trace;
use needodds_policy::Capacity;
use serde_json::Value;

use super::{Document, Entry, Located};
use crate::input::warn_of_unknown_sizes;
use crate::size::Size;

fn size(entry: Entry) -> Result<Located<Size>> {
    entry.located(entry.typed()?.parse())
}

/// Reads a key that holds cache sizes of one unit.
pub fn sizes(document: &Document, key: &str, default: &[usize]) -> Result<Vec<Located<Size>>> {
    let sizes = match document.get(key) {
        Some(entry) => entry
            .some_members()?
            .into_iter()
            .map(size)
            .collect::<Result<Vec<_>>>()?,
        None => default
            .iter()
            .map(|&items| unplaced(Size::Items(items)))
            .collect(),
    };
    for size in &sizes {
        let first = sizes[0].value;
        size.check(|size| {
            ensure!(
                size.is_bytes() == first.is_bytes(),
                "of `{first}` and `{size}`, one is in items and one in bytes; make an experiment for each"
            );
            Ok(())
        })?;
    }
    document.note(
        key,
        sizes
            .iter()
            .map(|size| as_written(size.value))
            .collect::<Value>(),
    );
    Ok(sizes)
}

/// The same, for experiments that take no bytes.
pub fn item_sizes(document: &Document, key: &str, default: &[usize]) -> Result<Vec<Located<Size>>> {
    let sizes = sizes(document, key, default)?;
    sizes[0].check(|size| size.in_items())?;
    Ok(sizes)
}

/// Reads a key that holds one cache size, in items.
pub fn item_size(document: &Document, key: &str, default: Size) -> Result<Located<Size>> {
    let size = one_size(document, key, default)?;
    size.check(|size| size.in_items())?;
    Ok(size)
}

/// Reads a key that holds one cache size.
pub fn one_size(document: &Document, key: &str, default: Size) -> Result<Located<Size>> {
    let size = document.get(key).map_or(Ok(unplaced(default)), size)?;
    document.note(key, as_written(size.value));
    Ok(size)
}

/// The size in items, for experiments on what a cache forgets.
pub fn evicting(size: &Located<Size>, trace: &Trace) -> Result<usize> {
    size.check(|size| {
        let items = size.items(trace)?;
        check_evicts(Capacity::Items(items), trace).map(|()| items)
    })
}

pub fn check_evicts(capacity: Capacity, trace: &Trace) -> Result<()> {
    let all = match capacity {
        Capacity::Items(_) => trace.items() as u128,
        Capacity::Bytes(_) => trace.bytes().map_or(u128::MAX, |bytes| bytes.distinct),
    };
    ensure!(
        u128::from(capacity.amount()) < all,
        "a cache of {} holds all {all} {} and never evicts; use a smaller size",
        capacity.amount(),
        capacity.unit()
    );
    Ok(())
}

/// Rising and without repeats.
pub fn capacities(sizes: &[Located<Size>], trace: &Trace) -> Result<Vec<Capacity>> {
    let mut all = Vec::new();
    for size in sizes {
        all.extend(size.check(|size| size.capacities(trace))?);
    }
    all.sort_unstable();
    all.dedup();
    warn_of_unknown_sizes(trace, &all);
    Ok(all)
}

/// The same, for sizes in items.
pub fn in_items(sizes: &[Located<Size>], trace: &Trace) -> Result<Vec<usize>> {
    let capacities = capacities(sizes, trace)?;
    Ok(capacities
        .iter()
        .map(|size| size.amount() as usize)
        .collect())
}

fn unplaced(value: Size) -> Located<Size> {
    let place = "the default size".to_owned();
    Located { value, place }
}

fn as_written(size: Size) -> Value {
    match size {
        Size::Items(items) => items.into(),
        other => other.to_string().into(),
    }
}
