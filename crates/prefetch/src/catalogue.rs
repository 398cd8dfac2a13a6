//! The objects that could be cached.

use std::borrow::Cow;

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;

use crate::PrefetchError;

/// Objects with their sizes and attributes. They are numbered from 0, in the order they were added.
#[derive(Debug, Clone, Default)]
pub struct Catalogue {
    pub(crate) attributes: Vec<String>,
    pub(crate) ids: Vec<Box<str>>,
    pub(crate) sizes: Vec<u64>,
    /// One for each attribute.
    pub(crate) columns: Vec<Column>,
    /// By composed id.
    pub(crate) numbers: HashMap<Box<str>, u32>,
    bytes: u64,
}

/// How a cell says that its value is missing, in any case.
const MISSING: [&str; 5] = ["", "NA", "N/A", "NaN", "null"];

/// An accent may be typed with its letter or after it, and looks the same.
pub(crate) fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(text.nfc().collect())
    }
}

impl Catalogue {
    /// Whether a cell of a column of numbers stands for none.
    pub fn is_missing(cell: &str) -> bool {
        MISSING
            .iter()
            .any(|missing| cell.eq_ignore_ascii_case(missing))
    }

    /// No objects yet. Each will have the named attributes.
    pub fn new(attributes: Vec<String>) -> Self {
        Self {
            columns: vec![Column::default(); attributes.len()],
            attributes,
            ..Self::default()
        }
    }

    /// Adds an object of at least one byte, with a value for each attribute.
    pub fn push(&mut self, id: &str, size: u64, values: &[&str]) -> Result<(), PrefetchError> {
        let bytes = self
            .bytes
            .checked_add(size)
            .filter(|_| self.ids.len() < u32::MAX as usize);
        let problem = match bytes {
            _ if id.is_empty() => "an object needs an id".to_owned(),
            _ if self.numbers.contains_key(&*composed(id)) => format!("`{id}` is listed twice"),
            _ if size == 0 => format!("`{id}` must have a size of at least 1 byte"),
            _ if values.len() != self.attributes.len() => format!(
                "`{id}` has {} attribute(s), not {}",
                values.len(),
                self.attributes.len()
            ),
            None => "the catalogue has more bytes or objects than can be counted".to_owned(),
            Some(bytes) => {
                self.numbers
                    .insert(composed(id).into(), self.ids.len() as u32);
                self.ids.push(id.into());
                self.sizes.push(size);
                self.columns
                    .iter_mut()
                    .zip(values)
                    .for_each(|(column, value)| column.push(value));
                self.bytes = bytes;
                return Ok(());
            }
        };
        Err(PrefetchError::Invalid(problem))
    }

    /// An object's id and size.
    pub fn get(&self, object: u32) -> Option<(&str, u64)> {
        Some((self.ids.get(object as usize)?, self.sizes[object as usize]))
    }
}

/// One attribute of all the objects. A profile's test is then made once for each distinct value.
#[derive(Debug, Clone, Default)]
pub(crate) struct Column {
    /// In order of first appearance.
    pub values: Vec<Box<str>>,
    /// Each value as a number, if it is one and does not stand for a missing one.
    pub numbers: Vec<Option<f64>>,
    /// Each object's place among the values.
    pub codes: Vec<u32>,
    places: HashMap<Box<str>, u32>,
}

impl Column {
    fn push(&mut self, value: &str) {
        let code = self.places.get(value).copied().unwrap_or_else(|| {
            self.places.insert(value.into(), self.values.len() as u32);
            self.values.push(value.into());
            self.numbers
                .push(value.parse().ok().filter(|_| !Catalogue::is_missing(value)));
            self.values.len() as u32 - 1
        });
        self.codes.push(code);
    }

    /// Whether each object passes, given whether each value does.
    pub fn spread(&self, passes: &[bool]) -> Vec<bool> {
        self.codes
            .iter()
            .map(|&code| passes[code as usize])
            .collect()
    }
}
