//! Which of a catalogue's objects a domain holds.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::{Domain, Filter, Literal};
use crate::catalogue::composed;
use crate::error::Place;
use crate::utility::{Condition, Relation};
use crate::{Catalogue, PrefetchError};

/// Without a last full stop, full-width forms, or capitals beyond ASCII. It is asked of every value, so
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
        let passes = self.meet(&domain.members)?;
        let members: Vec<u32> = (0..)
            .zip(passes)
            .filter(|pair| pair.1)
            .map(|pair| pair.0)
            .collect();
        if members.is_empty() {
            self.warn(
                domain.place,
                format!("the domain {} holds no object", domain.name),
            );
        }
        Ok(members)
    }

    /// Whether each object meets a condition.
    fn meet(&mut self, condition: &Condition<Filter>) -> Result<Vec<bool>, PrefetchError> {
        let (parts, is_all) = match condition {
            Condition::Test(filter) => return self.passes(filter),
            Condition::Not(inner) => {
                return Ok(self.meet(inner)?.into_iter().map(|meets| !meets).collect());
            }
            Condition::All(parts) => (parts, true),
            Condition::Any(parts) => (parts, false),
        };
        let mut all = vec![is_all; self.catalogue.ids.len()];
        for part in parts {
            for (meets, of_part) in all.iter_mut().zip(self.meet(part)?) {
                *meets = if is_all {
                    *meets & of_part
                } else {
                    *meets | of_part
                };
            }
        }
        Ok(all)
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
            Filter::Pattern(pattern) => {
                // Most ids lack the pattern's plain parts, which is far quicker to tell.
                let text = pattern.as_str().split('[').next().unwrap_or_default();
                let mut parts = text.split(['*', '?']);
                let start = parts.next().unwrap_or_default();
                // `**/` may match nothing, its slash included.
                let longest = parts
                    .map(|part| part.trim_start_matches('/'))
                    .max_by_key(|part| part.len())
                    .unwrap_or_default();
                let matches = |id: Cow<str>| {
                    id.starts_with(start) && id.contains(longest) && pattern.matches(&id)
                };
                Ok(catalogue
                    .ids
                    .iter()
                    .map(|id| matches(composed(id)))
                    .collect())
            }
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
        let attribute = &self.catalogue.columns[column];
        let passes = |code: usize| match attribute.numbers[code]
            .and_then(|value| value.partial_cmp(&number))
        {
            Some(ordering) => Ok(relation.holds(ordering)),
            None if Catalogue::is_missing(&attribute.values[code]) => {
                Ok(relation.holds_of_missing())
            }
            None => {
                let (name, value) = (&self.catalogue.attributes[column], &attribute.values[code]);
                let id = &self.catalogue.ids[attribute
                    .codes
                    .iter()
                    .position(|&of_object| of_object as usize == code)
                    .unwrap_or(0)];
                Err(format!(
                    "`{name}` is compared with a number, but is {value:?} for {id:?}"
                ))
            }
        };
        Ok(attribute.spread(
            &(0..attribute.values.len())
                .map(passes)
                .collect::<Result<Vec<_>, _>>()?,
        ))
    }

    fn compare_texts(
        &mut self,
        column: usize,
        place: Place,
        relation: Relation,
        text: &str,
    ) -> Result<Vec<bool>, String> {
        let (name, attribute) = (
            &self.catalogue.attributes[column],
            &self.catalogue.columns[column],
        );
        let values = attribute.values.iter().map(AsRef::<str>::as_ref);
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
        Ok(attribute.spread(&Vec::from_iter(values.map(passes))))
    }
}
