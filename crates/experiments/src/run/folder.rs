//! Writes an experiment's folder so that an interruption leaves only whole files.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use atomic_write_file::AtomicWriteFile;
use needodds_corpus::sha256;
use serde_json::Value;

const RECORD: &str = "run.json";

/// A name and its content.
pub type File = (String, Vec<u8>);

/// Writes the files, then the record with their checksums as `outputs`.
pub fn write(folder: &Path, mut files: Vec<File>, mut record: Value) -> Result<()> {
    record["outputs"] = files
        .iter()
        .map(|(name, bytes)| (name.as_str(), sha256(bytes)))
        .collect();
    files.push((
        RECORD.to_owned(),
        (serde_json::to_string_pretty(&record)? + "\n").into_bytes(),
    ));

    let staged = stage_all(folder, &files)?;
    remove_outdated(folder, &record["outputs"]).with_context(|| failed(folder))?;
    commit(staged)
}

/// Writes files that no record lists.
pub fn write_loose(folder: &Path, files: &[File]) -> Result<()> {
    commit(stage_all(folder, files)?)
}

/// Writes one file, whole or not at all.
pub fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let written = || {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        let mut file = AtomicWriteFile::open(path)?;
        write(&mut file)?;
        file.commit()
    };
    written().with_context(|| failed(path))
}

fn failed(path: &Path) -> String {
    format!("can't write {}", path.display())
}

/// All are written before any takes its name, so a full disk leaves the last run as it was.
fn stage_all(folder: &Path, files: &[File]) -> Result<Vec<(AtomicWriteFile, PathBuf)>> {
    fs::create_dir_all(folder).with_context(|| failed(folder))?;
    let staged = |(name, bytes): &File| {
        let path = folder.join(name);
        Ok((stage(&path, bytes).with_context(|| failed(&path))?, path))
    };
    files.iter().map(staged).collect()
}

fn commit(staged: Vec<(AtomicWriteFile, PathBuf)>) -> Result<()> {
    staged
        .into_iter()
        .try_for_each(|(file, path)| file.commit().with_context(|| failed(&path)))
}

/// On Linux the file has no name until it is committed, so even a kill leaves nothing behind.
fn stage(path: &Path, bytes: &[u8]) -> io::Result<AtomicWriteFile> {
    let mut file = AtomicWriteFile::open(path)?;
    file.write_all(bytes)?;
    Ok(file)
}

/// The record of the last run, or null.
pub fn record(folder: &Path) -> Value {
    serde_json::from_slice(&fs::read(folder.join(RECORD)).unwrap_or_default()).unwrap_or_default()
}

/// Removes what the last run wrote and this one does not, unless the user has since changed it.
fn remove_outdated(folder: &Path, outputs: &Value) -> io::Result<()> {
    let last_record = record(folder);
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if let Some(checksum) = last_record["outputs"][&name].as_str()
            && outputs[&name].is_null()
            && fs::read(entry.path()).is_ok_and(|bytes| sha256(&bytes) == checksum)
        {
            fs::remove_file(entry.path())?;
        }
    }
    Ok(())
}
