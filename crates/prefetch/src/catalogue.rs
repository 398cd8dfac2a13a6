//! The objects that could be cached.

use std::borrow::Cow;
use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use crate::PrefetchError;

/// Objects with their sizes and attributes. They are numbered from 0, in the order they were added.
#[derive(Debug, Clone, Default)]
pub struct Catalogue {
    pub(crate) attributes: Vec<String>,
    pub(crate) ids: Vec<Box<str>>,
    pub(crate) sizes: Vec<u64>,
    /// Object by object.
    cells: Vec<Box<str>>,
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
                self.cells.extend(values.iter().map(|&value| value.into()));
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

    /// For each object.
    pub(crate) fn values(&self, attribute: usize) -> impl Iterator<Item = &str> + Clone {
        self.cells
            .iter()
            .skip(attribute)
            .step_by(self.attributes.len())
            .map(AsRef::as_ref)
    }
}
