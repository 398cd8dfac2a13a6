//! The units of a Parquet file's durations.
//!
//! Parquet has no such type. Writers store plain numbers, and give the unit only in a copy of their
//! Arrow schema, which is a FlatBuffer. Reading these few fields of it spares building all of Arrow.

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::TimeUnit;

// The numbers of fields in Arrow's Message, Schema and Field, and of its type Duration.
const SCHEMA: usize = 2;
const FIELDS: usize = 1;
const NAME: usize = 0;
const KIND: usize = 2;
const TYPE: usize = 3;
const DURATION: u8 = 18;

struct Buffer<'a>(&'a [u8]);

impl Buffer<'_> {
    fn bytes<const N: usize>(&self, at: usize) -> Option<[u8; N]> {
        self.0.get(at..)?.first_chunk().copied()
    }

    fn number(&self, at: usize) -> Option<usize> {
        Some(u32::from_le_bytes(self.bytes(at)?) as usize)
    }

    /// Where the pointer at `at` leads.
    fn follow(&self, at: usize) -> Option<usize> {
        at.checked_add(self.number(at)?)
    }

    /// Where a table's field is, unless it has its default.
    fn field(&self, table: usize, number: usize) -> Option<usize> {
        let index = table
            .checked_add_signed((i32::from_le_bytes(self.bytes(table)?) as isize).checked_neg()?)?;
        let short = |at: usize| Some(usize::from(u16::from_le_bytes(self.bytes(index + at)?)));
        let place = 4 + 2 * number;
        let offset = if place < short(0)? { short(place)? } else { 0 };
        (offset > 0).then_some(table + offset)
    }

    fn child(&self, table: usize, number: usize) -> Option<usize> {
        self.follow(self.field(table, number)?)
    }

    fn duration(&self, field: usize) -> Option<(String, TimeUnit)> {
        self.bytes(self.field(field, KIND)?)
            .filter(|&kind| kind == [DURATION])?;
        let name = self.child(field, NAME)?;
        let name = self.0.get(name + 4..)?.get(..self.number(name)?)?;
        let unit = match self
            .field(self.child(field, TYPE)?, 0)
            .and_then(|at| self.bytes(at))
        {
            Some([0]) => TimeUnit::Seconds,
            Some([2]) => TimeUnit::Microseconds,
            Some([3]) => TimeUnit::Nanoseconds,
            _ => TimeUnit::Milliseconds,
        };
        Some((String::from_utf8_lossy(name).into_owned(), unit))
    }
}

/// The name and unit of each column that is a duration, given the value of the key `ARROW:schema`.
pub(super) fn durations(encoded: &str) -> Option<Vec<(String, TimeUnit)>> {
    let bytes = BASE64_STANDARD.decode(encoded).ok()?;
    // After a marker, which old writers leave out, and a length.
    let buffer = Buffer(bytes.strip_prefix(&[0xff; 4]).unwrap_or(&bytes).get(4..)?);
    let fields = buffer.child(buffer.child(buffer.follow(0)?, SCHEMA)?, FIELDS)?;
    let each = (0..buffer.number(fields)?).map_while(|at| buffer.follow(fields + 4 + 4 * at));
    Some(each.filter_map(|field| buffer.duration(field)).collect())
}
