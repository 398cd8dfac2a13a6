//! Which of a catalogue's objects a domain holds.

use super::{Domain, Filter, Literal};
use crate::{Catalogue, PrefetchError};

impl Domain {
    /// In order. `file` is its profile's.
    pub(crate) fn members(
        &self,
        file: &str,
        catalogue: &Catalogue,
    ) -> Result<Vec<u32>, PrefetchError> {
        let tests = self
            .members
            .try_map(&mut |filter| filter.passes(file, catalogue))?;
        Ok((0..catalogue.ids.len() as u32)
            .filter(|&object| tests.holds(&|passes| passes[object as usize]))
            .collect())
    }
}

impl Filter {
    /// For each object.
    fn passes(&self, file: &str, catalogue: &Catalogue) -> Result<Vec<bool>, PrefetchError> {
        let (name, place, relation, literal) = match self {
            Self::Listed(ids) => {
                let mut passes = vec![false; catalogue.ids.len()];
                for (id, place) in ids {
                    let object = catalogue.numbers.get(id.as_str());
                    passes[*object.ok_or_else(|| {
                        place.fault(file, format!("the catalogue has no object {id:?}"))
                    })? as usize] = true;
                }
                return Ok(passes);
            }
            Self::Pattern(pattern) => {
                return Ok(catalogue.ids.iter().map(|id| pattern.matches(id)).collect());
            }
            Self::Attribute(name, place, relation, literal) => (name, place, relation, literal),
        };
        let names = &catalogue.attributes;
        let column = names.iter().position(|other| other == name).or(names
            .iter()
            .position(|other| other.eq_ignore_ascii_case(name)));
        let column = column.ok_or_else(|| {
            place.fault(
                file,
                format!(
                    "the catalogue has no attribute `{name}`; it has [{}]",
                    names.join(", ")
                ),
            )
        })?;
        let passes = |object: usize| match (catalogue.value(object, column), literal) {
            (value, Literal::Text(text)) if !value.is_empty() || !relation.orders() => {
                Ok(relation.holds(value.cmp(text)))
            }
            // A missing value is neither less nor greater.
            ("" | "NA", _) => Ok(!relation.orders() && relation.0[0]),
            (value, literal) => {
                let ordering = match (value.parse::<f64>(), literal) {
                    (Ok(own), Literal::Number(number)) => own.partial_cmp(number),
                    _ => None,
                };
                let problem = || {
                    format!(
                        "`{name}` is compared with a number, but is {value:?} for {:?}",
                        catalogue.ids[object]
                    )
                };
                ordering
                    .map(|ordering| relation.holds(ordering))
                    .ok_or_else(|| place.fault(file, problem()))
            }
        };
        (0..catalogue.ids.len()).map(passes).collect()
    }
}
