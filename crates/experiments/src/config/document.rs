//! A TOML file read key by key, so that every mistake is reported with its line.

use std::cell::RefCell;
use std::fmt::Display;
use std::ops::{Range, RangeInclusive};
use std::path::Path;

use anyhow::{Context, Error, Result, anyhow};
use serde_json::{Map, Value};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::wording::unknown;

/// A value with where it was written, for faults that show only once the corpus is read.
#[derive(Debug, Clone)]
pub struct Located<T> {
    pub value: T,
    /// `file:line`.
    pub place: String,
}

impl<T> Located<T> {
    pub fn check<'a, U, E: Into<Error>>(
        &'a self,
        test: impl FnOnce(&'a T) -> Result<U, E>,
    ) -> Result<U> {
        test(&self.value).map_err(|error| error.into().context(self.place.clone()))
    }
}

pub struct Document<'a> {
    file: &'a str,
    text: &'a str,
    table: DeTable<'a>,
    /// Every setting that was read, defaults included.
    resolved: RefCell<Map<String, Value>>,
}

/// One value in a document.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    document: &'a Document<'a>,
    pub key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Document<'a> {
    pub fn parse(file: &'a str, text: &'a str) -> Result<Self> {
        let table = DeTable::parse(text).map_err(|error| {
            let span = error.span().unwrap_or(0..0);
            let line = text
                .lines()
                .nth(line_at(text, span.start) - 1)
                .unwrap_or_default();
            // Word processors and web pages put these in, and they look like the right characters.
            let hint = if line.contains(['\u{a0}', '“', '”', '‘', '’']) {
                "; retype the line's curly quotes or non-breaking spaces"
            } else {
                ""
            };
            anyhow!(
                "{}: not valid TOML: {}{hint}",
                place(file, text, span),
                error.message()
            )
        })?;
        Ok(Self {
            file,
            text,
            table: table.into_inner(),
            resolved: RefCell::default(),
        })
    }

    /// Refuses the first key that is not among `valid`.
    pub fn allow_only(&self, valid: &[&str]) -> Result<()> {
        match self
            .table
            .keys()
            .find(|key| !valid.contains(&key.get_ref().as_ref()))
        {
            Some(key) => {
                let place = place(self.file, self.text, key.span());
                Err(unknown("key", key.get_ref(), valid).context(place))
            }
            None => Ok(()),
        }
    }

    pub fn get(&self, key: &str) -> Option<Entry<'_>> {
        let (key, value) = self.table.iter().find(|(name, _)| name.get_ref() == key)?;
        Some(Entry {
            document: self,
            key: key.get_ref(),
            value,
        })
    }

    pub fn require(&self, key: &str, example: &str) -> Result<Entry<'_>> {
        let file = self.file;
        self.get(key).with_context(|| {
            format!("{file}: `{key}` is missing; add a line such as {key} = {example}")
        })
    }

    /// Reads a key or takes its default, and notes the value for the run's record.
    pub fn setting<T: Clone + Into<Value>>(
        &self,
        key: &str,
        default: T,
        read: impl FnOnce(Entry) -> Result<T>,
    ) -> Result<Located<T>> {
        let value = self.get(key).map_or(Ok(default), read)?;
        self.note(key, value.clone());
        let place = self.place_of(key);
        Ok(Located { value, place })
    }

    pub fn place_of(&self, key: &str) -> String {
        self.get(key)
            .map_or_else(|| format!("{} (default {key})", self.file), Entry::place)
    }

    pub fn whole(
        &self,
        key: &str,
        default: usize,
        range: RangeInclusive<usize>,
    ) -> Result<Located<usize>> {
        self.setting(key, default, |entry| entry.whole(range))
    }

    pub fn number(&self, key: &str, default: f64, range: RangeInclusive<f64>) -> Result<f64> {
        Ok(self
            .setting(key, default, |entry| entry.number(range))?
            .value)
    }

    /// A list of numbers, in order and without repeats.
    pub fn rising(
        &self,
        key: &str,
        default: &[f64],
        range: RangeInclusive<f64>,
    ) -> Result<Vec<f64>> {
        let read = |entry: Entry| {
            entry
                .some_members()?
                .into_iter()
                .map(|member| member.number(range.clone()))
                .collect()
        };
        let mut numbers: Vec<f64> = self.setting(key, default.to_vec(), read)?.value;
        numbers.sort_by(f64::total_cmp);
        numbers.dedup();
        Ok(numbers)
    }

    /// Such a file keeps the defaults that it was written for. Its version must have been read.
    pub fn is_version_1(&self) -> bool {
        self.resolved.borrow().get("version") == Some(&1.into())
    }

    /// Where the paths in it start from.
    pub fn folder(&self) -> &'a Path {
        Path::new(self.file).parent().unwrap_or(Path::new(""))
    }

    /// A string that `parse` makes sense of.
    pub fn parsed<T>(
        &self,
        key: &str,
        default: &str,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> Result<T> {
        let text = self.setting(key, default.to_owned(), |entry| entry.text())?;
        text.check(|text| parse(text))
    }

    pub fn texts(&self, key: &str, default: &[&str]) -> Result<Vec<String>> {
        let default = default.iter().map(|&text| text.to_owned()).collect();
        Ok(self
            .setting(key, default, |entry| {
                entry.members().into_iter().map(Entry::text).collect()
            })?
            .value)
    }

    pub fn note(&self, key: &str, value: impl Into<Value>) {
        self.resolved
            .borrow_mut()
            .insert(key.to_owned(), value.into());
    }

    pub fn resolved(&self) -> Map<String, Value> {
        self.resolved.borrow().clone()
    }

    /// Every key with its value's own text, which leaves out comments and layout.
    pub fn written(&self) -> Value {
        let entries = self.table.keys().filter_map(|key| self.get(key.get_ref()));
        entries.map(|entry| (entry.key, entry.written())).collect()
    }
}

impl<'a> Entry<'a> {
    pub fn place(self) -> String {
        place(self.document.file, self.document.text, self.value.span())
    }

    pub fn located<T>(self, value: Result<T>) -> Result<Located<T>> {
        Ok(Located {
            value: value.context(self.place())?,
            place: self.place(),
        })
    }

    pub fn fault(self, problem: impl Display) -> Error {
        anyhow!("{}: {problem}", self.place())
    }

    pub fn expected(self, what: &str) -> Error {
        let found = match self.value.get_ref() {
            DeValue::Array(_) => "a list",
            DeValue::Table(_) => "a table",
            _ => &self.document.text[self.value.span()],
        };
        self.fault(format!("`{}` must be {what}, not {found}", self.key))
    }

    pub fn text(self) -> Result<String> {
        let text = self.value.get_ref().as_str().map(str::to_owned);
        text.ok_or_else(|| self.expected("text in quotes"))
    }

    pub fn flag(self) -> Result<bool> {
        self.value
            .get_ref()
            .as_bool()
            .ok_or_else(|| self.expected("true or false"))
    }

    fn integer(self) -> Option<i128> {
        let integer = self.value.get_ref().as_integer()?;
        i128::from_str_radix(integer.as_str(), integer.radix()).ok()
    }

    pub fn whole<T: TryFrom<i128> + PartialOrd + Display>(
        self,
        range: RangeInclusive<T>,
    ) -> Result<T> {
        let whole = self.integer().and_then(|integer| T::try_from(integer).ok());
        whole.filter(|whole| range.contains(whole)).ok_or_else(|| {
            self.expected(&format!(
                "a whole number from {} to {}",
                range.start(),
                range.end()
            ))
        })
    }

    pub fn number(self, range: RangeInclusive<f64>) -> Result<f64> {
        let float = self
            .value
            .get_ref()
            .as_float()
            .and_then(|number| number.as_str().parse().ok());
        let number = float.or(self.integer().map(|integer| integer as f64));
        number
            .filter(|number| range.contains(number))
            .ok_or_else(|| {
                self.expected(&format!(
                    "a number from {} to {}",
                    range.start(),
                    range.end()
                ))
            })
    }

    pub fn share(self) -> Result<f64> {
        let share = self
            .value
            .get_ref()
            .as_float()
            .and_then(|number| number.as_str().parse().ok());
        share
            .filter(|&share| 0.0 < share && share < 1.0)
            .ok_or_else(|| self.expected("a number above 0 and below 1"))
    }

    /// A string or a number, as it would be typed on the command line.
    pub fn typed(self) -> Result<String> {
        match (self.value.get_ref(), self.integer()) {
            (_, Some(integer)) => Ok(integer.to_string()),
            (DeValue::Float(number), _) => Ok(number.as_str().to_owned()),
            (DeValue::String(text), _) => Ok(text.to_string()),
            (DeValue::Datetime(date), _) => Ok(date.to_string()),
            _ => Err(self.expected("a number or text in quotes")),
        }
    }

    fn written(self) -> Value {
        match self.entries() {
            Some(entries) => entries
                .iter()
                .map(|entry| (entry.key, entry.written()))
                .collect(),
            None if self.is_list() => self.members().into_iter().map(Self::written).collect(),
            None => self.document.text[self.value.span()].into(),
        }
    }

    pub fn is_list(self) -> bool {
        self.value.get_ref().is_array()
    }

    /// The members of a list. A single value is a list of one.
    pub fn members(self) -> Vec<Self> {
        match self.value.get_ref().as_array() {
            Some(array) => array.iter().map(|value| Self { value, ..self }).collect(),
            None => vec![self],
        }
    }

    /// The members of a list that must have some.
    pub fn some_members(self) -> Result<Vec<Self>> {
        let members = Some(self.members()).filter(|members| !members.is_empty());
        members.ok_or_else(|| self.fault(format!("`{}` is empty; list at least one", self.key)))
    }

    /// The entries of a table.
    pub fn entries(self) -> Option<Vec<Self>> {
        let entries = self.value.get_ref().as_table()?.iter();
        Some(
            entries
                .map(|(key, value)| Self {
                    key: key.get_ref(),
                    value,
                    ..self
                })
                .collect(),
        )
    }
}

fn place(file: &str, text: &str, span: Range<usize>) -> String {
    format!("{file}:{}", line_at(text, span.start))
}

fn line_at(text: &str, offset: usize) -> usize {
    1 + text
        .bytes()
        .take(offset)
        .filter(|&byte| byte == b'\n')
        .count()
}
