//! Input files, held with the name to call them by in messages.

use std::fs;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::CorpusError;

/// One input file.
#[derive(Debug, Clone)]
pub struct Source {
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
}

impl Source {
    /// Content that is already in memory.
    pub fn bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            name: name.into(),
            bytes: bytes.into(),
        }
    }

    /// A file, or every file below a folder in order of name, leaving out hidden ones and Spark's marker.
    pub fn open(path: &Path) -> Result<Vec<Self>, CorpusError> {
        let open = |path: PathBuf| {
            let bytes = fs::read(&path).map_err(CorpusError::io(&path))?;
            Ok(Self::bytes(path.display().to_string(), bytes))
        };
        files_below(path)?.into_iter().map(open).collect()
    }

    /// The name that messages use: the path, for a file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The content, as it is in the file.
    pub fn content(&self) -> &[u8] {
        &self.bytes
    }

    /// The checksum of the content.
    pub fn sha256(&self) -> String {
        sha256(&self.bytes)
    }
}

pub(crate) fn files_below(path: &Path) -> Result<Vec<PathBuf>, CorpusError> {
    let mut files = Vec::new();
    collect(path, &mut files)?;
    if files.is_empty() {
        let folder = path.display().to_string();
        return Err(CorpusError::file(&folder, "the folder holds no files"));
    }
    Ok(files)
}

fn collect(path: &Path, files: &mut Vec<PathBuf>) -> Result<(), CorpusError> {
    if !path.is_dir() {
        files.push(path.to_owned());
        return Ok(());
    }
    let mut entries: Vec<PathBuf> = Vec::new();
    for entry in fs::read_dir(path).map_err(CorpusError::io(path))? {
        let entry = entry.map_err(CorpusError::io(path))?;
        if entry.file_name().as_encoded_bytes().starts_with(b".") || entry.file_name() == "_SUCCESS"
        {
            continue;
        }
        let entry = entry.path();
        // A link back up the tree would count every file many times over.
        if entry.is_symlink() && entry.is_dir() {
            let problem = "a link to a folder, which is not followed; pass it as its own input";
            return Err(CorpusError::file(&entry.display().to_string(), problem));
        }
        entries.push(entry);
    }
    entries.sort();
    entries.iter().try_for_each(|entry| collect(entry, files))
}

/// SHA-256, in lower-case hexadecimal.
pub fn sha256(bytes: &[u8]) -> String {
    hexadecimal(&Sha256::digest(bytes))
}

pub(crate) fn hexadecimal(digest: &[u8]) -> String {
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}
