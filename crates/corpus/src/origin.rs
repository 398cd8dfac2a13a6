//! Where an input is: in memory, or on disk if it can be read as a stream.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::read::is_streamed;
use crate::source::{files_below, hexadecimal};
use crate::{CorpusError, Source};

/// One input file, for [`read_from`](crate::read_from).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Origin {
    /// A file in memory.
    Held(Source),
    /// A file on disk, perhaps compressed. If it is a trace, it is never held whole.
    Streamed(PathBuf),
    /// The same, from standard input. It can be read only once, and has no checksum.
    StandardInput,
}

impl Origin {
    /// The files that [`Source::open`] finds, but with binary traces left on disk.
    pub fn open(path: &Path) -> Result<Vec<Self>, CorpusError> {
        let open = |path: PathBuf| {
            // A pipe can be read only once.
            if path.is_file() && is_streamed(&path) {
                return Ok(Self::Streamed(path));
            }
            let bytes = fs::read(&path).map_err(CorpusError::io(&path))?;
            Ok(Self::Held(Source::bytes(path.display().to_string(), bytes)))
        };
        files_below(path)?.into_iter().map(open).collect()
    }

    /// The same, with every file left on disk.
    #[doc(hidden)]
    pub fn unopened(path: &Path) -> Result<Vec<Self>, CorpusError> {
        Ok(files_below(path)?.into_iter().map(Self::Streamed).collect())
    }

    /// The name that messages use.
    pub fn name(&self) -> String {
        match self {
            Self::Held(source) => source.name().to_owned(),
            Self::Streamed(path) => path.display().to_string(),
            Self::StandardInput => "standard input".to_owned(),
        }
    }

    /// The checksum of the content.
    pub fn sha256(&self) -> Result<String, CorpusError> {
        match self {
            Self::Held(source) => Ok(source.sha256()),
            Self::Streamed(path) => sha256_of_file(path).map_err(CorpusError::io(path)),
            Self::StandardInput => Err(CorpusError::file(&self.name(), "a stream has no checksum")),
        }
    }
}

fn sha256_of_file(path: &Path) -> io::Result<String> {
    let (mut file, mut hasher, mut block) = (File::open(path)?, Sha256::new(), Vec::new());
    while file.by_ref().take(1 << 18).read_to_end(&mut block)? > 0 {
        hasher.update(&block);
        block.clear();
    }
    Ok(hexadecimal(&hasher.finalize()))
}
