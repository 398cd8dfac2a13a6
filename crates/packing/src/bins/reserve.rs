//! ReserveCritical and its kin. Items are tiny (≤ 1/3), small (≤ 1/2), critical (≤ 2/3) or large. Large
//! ones go alone and small ones in pairs. A critical bin keeps 2/3 for one critical item, and tiny items
//! go by First Fit into the spare thirds, then into bins of their own.

use super::fit::Row;
use crate::Items;

/// What the algorithms want to be told.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Advice {
    /// The number of critical items.
    pub critical: usize,
    /// c ÷ (c + t), for the c critical and t tiny bins that ReserveCritical then uses; 0 without either.
    pub share: f64,
}

impl Advice {
    /// The right advice for some items.
    pub fn of(items: &Items) -> Self {
        let critical = items
            .sizes
            .iter()
            .filter(|&&size| class(size, items.capacity) == Class::Critical)
            .count();
        Self {
            critical,
            share: pack(items, critical, 0.0).share,
        }
    }
}

#[derive(PartialEq)]
enum Class {
    Tiny,
    Small,
    Critical,
    Large,
}

fn class(size: u128, capacity: u128) -> Class {
    match size.div_ceil(capacity / 6) {
        ..=2 => Class::Tiny,
        3 => Class::Small,
        4 => Class::Critical,
        _ => Class::Large,
    }
}

pub(super) struct Reserved {
    pub bin_of: Vec<usize>,
    share: f64,
}

/// Opens `reserved` critical bins at the start. A tiny item that fits nowhere opens another while their
/// share is below `target`.
pub(super) fn pack(items: &Items, reserved: usize, target: f64) -> Reserved {
    let (count, third) = (items.sizes.len(), items.capacity / 3);
    let (mut spares, mut tiny) = (Row::new(count), Row::new(count));
    // More than one an item could never be used.
    (0..reserved.min(count)).for_each(|_| _ = spares.open(third));
    let share = |critical: &Row, tiny: &Row| {
        critical.len() as f64 / (critical.len() + tiny.len()).max(1) as f64
    };
    let (mut criticals, mut smalls) = (0, 0);
    // Each class numbers its own bins, and they are dealt out in turn.
    let place = |(at, &size): (usize, &u128)| match class(size, items.capacity) {
        Class::Large => 4 * at,
        Class::Small => {
            smalls += 1;
            4 * ((smalls - 1) / 2) + 1
        }
        Class::Critical => {
            if criticals == spares.len() {
                spares.open(third);
            }
            criticals += 1;
            4 * (criticals - 1) + 2
        }
        Class::Tiny if let Some(bin) = spares.place(size) => 4 * bin + 2,
        Class::Tiny if let Some(bin) = tiny.place(size) => 4 * bin + 3,
        Class::Tiny if share(&spares, &tiny) < target => 4 * spares.open(third - size) + 2,
        Class::Tiny => 4 * tiny.open(items.capacity - size) + 3,
    };
    Reserved {
        bin_of: items.sizes.iter().enumerate().map(place).collect(),
        share: share(&spares, &tiny),
    }
}
