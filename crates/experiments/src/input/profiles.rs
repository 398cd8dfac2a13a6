//! Profiles and their catalogue, from files.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use needodds_corpus::ReadOptions;
use needodds_prefetch::{Catalogue, Profile};

use super::{Request, read_text};
use crate::wording::parse_bytes;

const ID: [&str; 6] = ["id", "object", "url", "path", "file", "name"];
const SIZE: [&str; 3] = ["size", "bytes", "size_bytes"];

pub fn profiles(paths: &[PathBuf]) -> Result<Vec<Profile>> {
    let of_file = |path: &PathBuf| {
        ensure!(
            !path.is_dir(),
            "{} is a folder; name the files of profiles in it",
            path.display()
        );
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
                && numerals
                    .iter()
                    .all(|numeral| Catalogue::is_missing(numeral) || numeral.parse::<f64>().is_ok())
        };
        sheet
            .numerals(column)
            .ok()
            .filter(is_numeric)
            .unwrap_or_else(|| texts(column))
    };
    let mut columns: Vec<Vec<String>> = (0..sheet.names().len()).map(cells).collect();
    let mut catalogue = Catalogue::new(sheet.names().to_vec());
    for (row, (typed, whole)) in sheet.texts(size).zip(sheet.wholes(size)).enumerate() {
        let with_unit = || {
            parse_bytes(typed)
                .ok()
                .filter(|_| typed.ends_with(['B', 'b']))
        };
        let Some(bytes @ 1..) = whole.or_else(with_unit) else {
            let found = if typed.is_empty() {
                "no such cell, or an empty one".to_owned()
            } else {
                format!("`{typed}`")
            };
            let expected = "a size of at least 1 byte, such as 12500 or 1.5MB";
            return Err(sheet
                .fault(row, format!("expected {expected}, and found {found}"))
                .into());
        };
        columns[size][row] = bytes.to_string();
        let values: Vec<&str> = columns.iter().map(|column| &column[row][..]).collect();
        catalogue
            .push(values[id], bytes, &values)
            .map_err(|error| sheet.fault(row, error.to_string()))?;
    }
    Ok(catalogue)
}
