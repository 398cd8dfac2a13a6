//! Items to pack: generated, or from a column of sizes.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use needodds_corpus::{ReadOptions, Sheet};
use needodds_packing::{Fraction, Generator, Items};

use super::Request;
use crate::terminal::note;
use crate::wording::nearest;

pub const COUNT: usize = 6000;
pub const MOST_ITEMS: usize = 50_000_000;
const SIZE: [&str; 3] = ["size", "item_size", "weight"];

pub enum Sequence {
    Generated(&'static Generator, usize),
    Read(Items, Sheet),
}

/// How to read a file of sizes, and how many to generate.
pub struct Settings<'a> {
    pub base: &'a Path,
    pub column: Option<&'a str>,
    pub capacity: Option<Fraction>,
    pub count: usize,
}

impl Sequence {
    pub fn open(name: &str, settings: &Settings) -> Result<Self> {
        if let Some(generator) = Generator::ALL
            .iter()
            .find(|generator| generator.name == name)
        {
            return Ok(Self::Generated(generator, settings.count));
        }
        let names: Vec<&str> = Generator::ALL
            .iter()
            .map(|generator| generator.name)
            .collect();
        let hint = nearest(name, &names).map_or_else(
            || format!("the generators are {}", names.join(", ")),
            |near| format!("did you mean `{near}`?"),
        );
        ensure!(
            name == "-" || settings.base.join(name).exists(),
            "{name}: no such file or generator; {hint}"
        );
        let wanted = settings.column.map_or(SIZE.to_vec(), |column| vec![column]);
        let request = Request {
            names: vec![name.to_owned()],
            base: settings.base.to_owned(),
            options: ReadOptions::default(),
        };
        let sheet = request.sheet(&wanted)?;
        let by_number = settings
            .column
            .and_then(|column| column.parse::<usize>().ok()?.checked_sub(1));
        let column = match by_number.filter(|&at| at < sheet.names().len()) {
            Some(column) => column,
            None if sheet.names().len() == 1 && settings.column.is_none() => 0,
            None => sheet.column(&wanted).context(
                "write one size a line, or name the sizes' column or its number with --size-column",
            )?,
        };
        Ok(Self::Read(read(&sheet, column, settings.capacity)?, sheet))
    }

    pub fn is_seeded(&self) -> bool {
        matches!(self, Self::Generated(generator, _) if generator.seeded)
    }

    pub fn items(&self, seed: u64) -> Items {
        match self {
            Self::Generated(generator, count) => generator.items(*count, seed),
            Self::Read(items, _) => items.clone(),
        }
    }
}

fn read(sheet: &Sheet, column: usize, mut capacity: Option<Fraction>) -> Result<Items> {
    let numerals = sheet.numerals(column)?;
    // The field's benchmark files open with the number of items and the capacity.
    let wholes: Option<Vec<usize>> = numerals
        .iter()
        .map(|numeral| numeral.parse().ok())
        .collect();
    let mut skipped = 0;
    if let Some([count, capacity_given, sizes @ ..]) = wholes.as_deref()
        && sheet.names() == [""]
        && *count == sizes.len()
        && sizes
            .iter()
            .max()
            .is_some_and(|largest| largest <= capacity_given)
        && let Ok(stated) = numerals[1].parse::<Fraction>()
    {
        ensure!(
            capacity.is_none_or(|capacity| capacity == stated),
            sheet.fault(1, "this looks like a capacity, and is not the one given; if it is an item, put the header `size` above the first line")
        );
        note(&format!(
            "took the first two lines for the number of items, {count}, and the capacity, {capacity_given}; a header above sizes prevents that"
        ));
        (capacity, skipped) = (Some(stated), 2);
    }
    let mut items = Items::default();
    for (row, numeral) in numerals.iter().enumerate().skip(skipped) {
        let size = numeral
            .parse::<Fraction>()
            .and_then(|size| capacity.map_or(Ok(size), |capacity| size.of(capacity)));
        size.and_then(|size| items.push(size))
            .map_err(|error| sheet.fault(row, error.to_string()))?;
    }
    Ok(items)
}

pub fn parse_capacity(typed: &str) -> Result<Fraction> {
    Ok(typed.parse()?)
}
