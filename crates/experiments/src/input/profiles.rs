//! Profiles and their catalogue, from files.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use needodds_corpus::ReadOptions;
use needodds_prefetch::{Catalogue, Profile};

use super::{Request, read_text};
use crate::wording::parse_bytes;

const ID: [&str; 6] = ["id", "object", "url", "path", "file", "name"];
const SIZE: [&str; 3] = ["size", "bytes", "size_bytes"];

pub fn profiles(paths: &[PathBuf]) -> Result<Vec<Profile>> {
    let of_file = |path: &PathBuf| {
        Ok(Profile::parse(
            &path.display().to_string(),
            &read_text(path)?,
        )?)
    };
    Ok(paths
        .iter()
        .map(of_file)
        .collect::<Result<Vec<_>>>()?
        .concat())
}

/// Every column is an attribute. Numbers are spelt plainly, so that a profile can compare them.
pub fn catalogue(name: &str) -> Result<Catalogue> {
    let request = Request {
        names: vec![name.to_owned()],
        base: Path::new("").to_owned(),
        options: ReadOptions::default(),
    };
    let sheet = request
        .sheet(&[&ID[..], &SIZE].concat())
        .context("--catalogue")?;
    let (id, size) = (sheet.column(&ID)?, sheet.column(&SIZE)?);
    let texts = |column: usize| sheet.texts(column).map(str::to_owned).collect::<Vec<_>>();
    let cells = |column: usize| {
        let is_numeric = |numerals: &Vec<String>| {
            column != id
                && numerals.iter().all(|numeral| {
                    ["", "NA"].contains(&&numeral[..]) || numeral.parse::<f64>().is_ok()
                })
        };
        sheet
            .numerals(column)
            .ok()
            .filter(is_numeric)
            .unwrap_or_else(|| texts(column))
    };
    let mut columns: Vec<Vec<String>> = (0..sheet.names().len()).map(cells).collect();
    let mut catalogue = Catalogue::new(sheet.names().to_vec());
    for (row, typed) in sheet.texts(size).enumerate() {
        let bytes = whole_bytes(typed).ok_or_else(|| sheet.fault(row, format!("expected a size of at least 1 byte, such as 12500 or 1.5MB, and found `{typed}`")))?;
        columns[size][row] = bytes.to_string();
        let values: Vec<&str> = columns.iter().map(|column| &column[row][..]).collect();
        catalogue
            .push(values[id], bytes, &values)
            .map_err(|error| sheet.fault(row, error.to_string()))?;
    }
    Ok(catalogue)
}

/// Bytes come whole, so a mark before three digits sets thousands apart.
fn whole_bytes(typed: &str) -> Option<u64> {
    let mut groups = typed.split([',', '.', ' ', '\u{a0}', '\u{202f}', '\'']);
    let is_digits = |group: &str, lengths: std::ops::RangeInclusive<usize>| {
        lengths.contains(&group.len()) && group.bytes().all(|byte| byte.is_ascii_digit())
    };
    let is_grouped = groups
        .next()
        .is_some_and(|first| is_digits(first, 1..=3) && !first.starts_with('0'))
        && groups.all(|group| is_digits(group, 3..=3));
    match typed.parse::<f64>() {
        _ if is_grouped => typed
            .replace(|c: char| !c.is_ascii_digit(), "")
            .parse()
            .ok(),
        Ok(bytes) => (bytes.fract() == 0.0 && (1.0..9e15).contains(&bytes)).then_some(bytes as u64),
        Err(_) => parse_bytes(typed).ok(),
    }
}
