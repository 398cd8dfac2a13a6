//! Which of a catalogue's objects a domain holds.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::{Domain, Filter, Literal};
use crate::catalogue::composed;
use crate::error::Place;
use crate::utility::Relation;
use crate::{Catalogue, PrefetchError};

/// Without a last full stop, full-width forms, or capitals beyond ASCII. It is asked of every cell, so
/// ASCII is not copied.
fn loosened(text: &str) -> Cow<'_, str> {
    match text.trim_end_matches('.') {
        text if text.is_ascii() => Cow::Borrowed(text),
        text => Cow::Owned(text.nfkc().flat_map(char::to_lowercase).collect()),
    }
}

/// Tests each of a catalogue's objects against the filters in one file.
pub(crate) struct Selector<'a> {
    pub file: &'a str,
    pub catalogue: &'a Catalogue,
    pub warnings: &'a mut Vec<String>,
}

impl Selector<'_> {
    /// In order.
    pub fn members(&mut self, domain: &Domain) -> Result<Vec<u32>, PrefetchError> {
        let tests = domain.members.try_map(&mut |filter| self.passes(filter))?;
        let members: Vec<u32> = (0..self.catalogue.ids.len() as u32)
            .filter(|&object| tests.holds(&|passes| passes[object as usize]))
            .collect();
        if members.is_empty() {
            self.warn(
                domain.place,
                format!("the domain {} holds no object", domain.name),
            );
        }
        Ok(members)
    }

    fn warn(&mut self, place: Place, problem: String) {
        self.warnings
            .push(place.fault(self.file, problem).to_string());
    }

    fn passes(&mut self, filter: &Filter) -> Result<Vec<bool>, PrefetchError> {
        let catalogue = self.catalogue;
        match filter {
            Filter::Listed(ids) => {
                let mut passes = vec![false; catalogue.ids.len()];
                for (id, place) in ids {
                    let missing =
                        || place.fault(self.file, format!("the catalogue has no object {id:?}"));
                    passes[*catalogue.numbers.get(id.as_str()).ok_or_else(missing)? as usize] =
                        true;
                }
                Ok(passes)
            }
            Filter::Pattern(pattern) => Ok(catalogue
                .ids
                .iter()
                .map(|id| pattern.matches(&composed(id)))
                .collect()),
            Filter::Attribute(name, place, relation, literal) => {
                let passes = self.column(name).and_then(|column| match literal {
                    Literal::Text(text) => self.compare_texts(column, *place, *relation, text),
                    Literal::Number(number) => self.compare_numbers(column, *relation, *number),
                });
                passes.map_err(|problem| place.fault(self.file, problem))
            }
        }
    }

    fn column(&self, name: &str) -> Result<usize, String> {
        let names = &self.catalogue.attributes;
        let exactly = names.iter().position(|other| composed(other) == name);
        exactly
            .or(names
                .iter()
                .position(|other| composed(other).eq_ignore_ascii_case(name)))
            .ok_or_else(|| {
                format!(
                    "the catalogue has no attribute `{name}`; it has [{}]",
                    names.join(", ")
                )
            })
    }

    fn compare_numbers(
        &self,
        column: usize,
        relation: Relation,
        number: f64,
    ) -> Result<Vec<bool>, String> {
        let passes = |(value, id): (&str, _)| {
            if Catalogue::is_missing(value) {
                return Ok(relation.holds_of_missing());
            }
            let ordering = value
                .parse::<f64>()
                .ok()
                .and_then(|own| own.partial_cmp(&number));
            ordering
                .map(|ordering| relation.holds(ordering))
                .ok_or_else(|| {
                    let name = &self.catalogue.attributes[column];
                    format!("`{name}` is compared with a number, but is {value:?} for {id:?}")
                })
        };
        self.catalogue
            .values(column)
            .zip(&self.catalogue.ids)
            .map(passes)
            .collect()
    }

    fn compare_texts(
        &mut self,
        column: usize,
        place: Place,
        relation: Relation,
        text: &str,
    ) -> Result<Vec<bool>, String> {
        let (name, values) = (
            &self.catalogue.attributes[column],
            self.catalogue.values(column),
        );
        let is_number = |value: &str| !Catalogue::is_missing(value) && value.parse::<f64>().is_ok();
        // As text, 90 comes after 250.
        if relation.orders()
            && (is_number(text)
                || values.clone().any(is_number)
                    && values
                        .clone()
                        .all(|value| is_number(value) || Catalogue::is_missing(value)))
        {
            return Err(format!(
                "`{name}` would be put in alphabetical order with {text:?}; write a number without quotes"
            ));
        }
        let (wanted, number) = (loosened(text), text.parse::<f64>().ok());
        let is_near = |value: &&str| {
            let is_alike = number.is_some_and(|number| value.parse() == Ok(number))
                || loosened(value).eq_ignore_ascii_case(&wanted);
            is_alike && composed(value) != text
        };
        if let Some(near) = values.clone().find(is_near) {
            self.warn(
                place,
                format!(
                    "`{name}` is {near:?} for some object, which is not the same text as {text:?}"
                ),
            );
        }
        let passes = |value: &str| match value {
            "" if relation.orders() => false,
            _ => relation.holds((*composed(value)).cmp(text)),
        };
        Ok(values.map(passes).collect())
    }
}
