//! An experiment file: the keys that all kinds share, and its kind's own settings.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde_json::{Map, Value};

use crate::config::{Document, Located, corpus, keys};
use crate::input::{Request, read_text};
use crate::kinds::{Comparison, KINDS, Kind, Reader, Study};
use crate::wording::choose;

pub const DEFAULT_SEED: u64 = 1;
/// The format of experiment files. A file without `version` is of version 1.
const VERSION: usize = 2;

const COMMON_KEYS: &[&str] = &["version", "kind", "title", "seed"];

pub enum Settings {
    Corpus(Box<Located<Request>>, Box<dyn Kind>),
    /// Each with its label.
    Corpora(Vec<(String, Located<Request>)>, Box<dyn Comparison>),
    Study(Box<dyn Study>),
}

impl Settings {
    pub fn requests(&self) -> Vec<&Located<Request>> {
        match self {
            Self::Corpus(request, _) => vec![request],
            Self::Corpora(requests, _) => requests.iter().map(|(_, request)| request).collect(),
            Self::Study(study) => study.corpus().into_iter().collect(),
        }
    }
}

pub struct Experiment {
    /// The file's name without `.toml`, which names the output folder.
    pub name: String,
    pub file: Option<PathBuf>,
    pub title: String,
    pub seed: u64,
    pub settings: Settings,
    /// Every setting, defaults included.
    pub resolved: Map<String, Value>,
    /// The settings as they were written, without comments or layout.
    pub written: Value,
}

impl Experiment {
    pub fn is_front_page(&self) -> bool {
        matches!(&self.settings, Settings::Corpus(_, kind) if kind.is_front_page())
    }

    /// A `seed` overrides the file's.
    pub fn read(path: &Path, seed: Option<u64>) -> Result<Self> {
        Ok(Self {
            file: Some(path.to_owned()),
            ..Self::parse(path, &read_text(path)?, seed)?
        })
    }

    /// From the `text` of a file at `path`.
    pub fn parse(path: &Path, text: &str, seed: Option<u64>) -> Result<Self> {
        let file = path.display().to_string();
        ensure!(
            !text.trim().is_empty(),
            "{file}: the file is empty; an experiment needs at least a `kind`"
        );
        let document = Document::parse(&file, text)?;

        let version = document.whole("version", 1, 1..=keys::LARGE)?;
        ensure!(
            version.value <= VERSION,
            "{}: this file is of format version {}, and this needodds reads up to {VERSION}; upgrade it",
            version.place,
            version.value
        );
        if document.get("kind").is_none() {
            // It may only be misspelt.
            let mut all = [COMMON_KEYS, &corpus::keys("corpus"), &["corpora"]].concat();
            for key in KINDS.iter().flat_map(|kind| kind.all_keys()) {
                if !all.contains(&key) {
                    all.push(key);
                }
            }
            document.allow_only(&all)?;
        }
        document.require("kind", "\"miss-ratio\"")?;
        let kinds: Vec<_> = KINDS.iter().map(|kind| (kind.name, kind)).collect();
        let kind = document.parsed("kind", "", |typed| choose("kind", typed, &kinds))?;
        let corpus_keys = match kind.read {
            Reader::Corpus(_) => corpus::keys("corpus"),
            Reader::Corpora(_) => corpus::keys("corpora"),
            Reader::Study(_) if kind.keys.contains(&"corpus") => corpus::keys("corpus"),
            Reader::Study(_) => Vec::new(),
        };
        document.allow_only(&[COMMON_KEYS, &kind.all_keys(), &corpus_keys].concat())?;

        let title = document.setting("title", kind.title.to_owned(), |entry| entry.text())?;

        let own_seed = document.setting("seed", DEFAULT_SEED, |entry| entry.whole(0..=u64::MAX))?;
        let seed = seed.unwrap_or(own_seed.value);
        document.note("seed", seed);
        Ok(Self {
            name: path
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
            file: None,
            title: title.value,
            seed,
            settings: match kind.read {
                Reader::Corpus(read) => {
                    Settings::Corpus(Box::new(corpus::one(&document, path)?), read(&document)?)
                }
                Reader::Corpora(read) => {
                    Settings::Corpora(corpus::several(&document, path)?, read(&document)?)
                }
                Reader::Study(read) => Settings::Study(read(&document)?),
            },
            resolved: document.resolved(),
            written: document.written(),
        })
    }
}
