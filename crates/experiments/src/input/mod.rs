//! From what the user names (a data set, files, a folder, a glob or `-`) to a corpus.

mod data_sets;
pub mod item_sizes;
pub mod options;
pub mod profiles;
mod replays;
pub mod windows;

use std::collections::HashMap;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use needodds_corpus::{
    Corpus, Format, Origin, ReadOptions, Sheet, Source, Store, decode, read_from, read_sheet,
    simulated_environment,
};

pub use self::data_sets::{data_set, set_names, with_download_bar};
pub use self::replays::{by_file, warn_of_unknown_sizes, warn_of_unused_predictions};
use crate::terminal::{note, warn};
use crate::wording::{count, nearest};

/// Its files are separate instances.
pub const PAGING_BENCHMARK: &str = "paging-benchmark";
pub const SIMULATED: &str = "simulated";
pub const SIMULATED_TITLE: &str = "Simulated environment, after Anderson & Milson (1989)";

/// A corpus, with what a figure and a run record say of it.
pub struct Input {
    pub corpus: Corpus,
    pub name: String,
    pub title: String,
    pub simulated: bool,
    /// Each file's name and SHA-256.
    pub checksums: Vec<(String, String)>,
}

impl Input {
    /// What a figure says it is of.
    pub fn description(&self) -> String {
        let trace = &self.corpus.trace;
        let (events, items) = (count(trace.requests().len()), count(trace.items()));
        format!("{}: {events} uses of {items} items", self.title)
    }
}

/// A text file in any of the usual encodings.
pub fn read_text(path: &Path) -> Result<String> {
    let (file, mut warnings) = (path.display().to_string(), Vec::new());
    let bytes = std::fs::read(path).context(file.clone())?;
    let text = decode(&file, &bytes, &mut warnings)?;
    warnings.iter().for_each(|warning| warn(warning));
    Ok(text.into_owned())
}

/// Everything that determines a corpus, apart from the seed.
#[derive(Debug, Clone, PartialEq)]
pub struct Request {
    pub names: Vec<String>,
    /// The folder that relative paths start from.
    pub base: PathBuf,
    pub options: ReadOptions,
}

impl Request {
    pub fn load(&self, seed: u64) -> Result<Input> {
        self.load_with(seed, true)
    }

    /// For what records no checksums, which take as long as a replay.
    pub fn load_unrecorded(&self, seed: u64) -> Result<Input> {
        self.load_with(seed, false)
    }

    fn load_with(&self, seed: u64, recorded: bool) -> Result<Input> {
        let input = match self.names.as_slice() {
            [name] if name == SIMULATED => {
                let mut plain = ReadOptions::default();
                plain.tokenizer = self.options.tokenizer.clone();
                plain.without_sizes = self.options.without_sizes;
                ensure!(
                    self.options == plain,
                    "{SIMULATED} is no file, so only the tokenizing options apply to it"
                );
                self.simulated(seed)?
            }
            [name] if let Some(set) = data_set(name) => {
                ensure!(
                    set.is_corpus,
                    "{name} is a table of results for the `cepeda` experiment, not a corpus"
                );
                let store = Store::from_env();
                let sources = with_download_bar(|on_bytes| store.open(set, on_bytes))?;
                let mut request = self.clone();
                if name == "email-eu" {
                    // Sender, recipient and seconds, without a header.
                    let columns = &mut request.options.columns;
                    columns.date.get_or_insert_with(|| "3".to_owned());
                    columns.item.get_or_insert_with(|| "1".to_owned());
                }
                if name == PAGING_BENCHMARK {
                    request.options.format.get_or_insert(Format::Ids);
                    if request.options.files.is_empty() {
                        request.options.files = vec!["bk*".to_owned(), "citi*".to_owned()];
                    }
                }
                let sources: Vec<Origin> = sources.into_iter().map(Origin::Held).collect();
                request.read(&sources, format!("{} ({name})", set.title), recorded)?
            }
            names => {
                let mut sources = Vec::new();
                for name in names {
                    sources.extend(self.open(name)?);
                }
                let input = self.read(
                    &sources,
                    title_of_files(names),
                    recorded || sources.len() > 1,
                )?;
                input.corpus.notes.iter().for_each(|text| note(text));
                let mut seen = HashMap::new();
                for (file, sha256) in &input.checksums {
                    if let Some(other) = seen.insert(sha256, file) {
                        warn(&format!(
                            "{file} is a copy of {other}, so its events count twice"
                        ));
                    }
                }
                input
            }
        };
        input
            .corpus
            .warnings
            .iter()
            .for_each(|warning| warn(warning));
        Ok(input)
    }

    /// The one table that is named, as it is. `wanted` are names that its header may have.
    pub fn sheet(&self, wanted: &[&str]) -> Result<Sheet> {
        let mut plain = ReadOptions::default();
        (plain.format, plain.sheet, plain.limits) = (
            self.options.format,
            self.options.sheet.clone(),
            self.options.limits.clone(),
        );
        ensure!(
            self.options == plain,
            "of the reading options, only --input-format, --sheet and the limits apply to it"
        );
        let mut origins = Vec::new();
        for name in &self.names {
            ensure!(
                !set_names().contains(&name.as_str()),
                "{name} is a data set of events"
            );
            origins.extend(self.open(name)?);
        }
        let [Origin::Held(source)] = &origins[..] else {
            bail!("{} is not one table", self.names.join(" "));
        };
        let sheet = read_sheet(source, wanted, &plain)?;
        sheet.warnings().iter().for_each(|warning| warn(warning));
        Ok(sheet)
    }

    /// The built-in environment, tokenized as this request asks.
    pub fn simulated(&self, seed: u64) -> Result<Input> {
        Ok(Input {
            corpus: simulated_environment(seed, &self.options.tokenizer)?.into(),
            name: SIMULATED.to_owned(),
            title: format!("{SIMULATED_TITLE}, seed {seed}"),
            simulated: true,
            checksums: Vec::new(),
        })
    }

    fn read(&self, sources: &[Origin], title: String, recorded: bool) -> Result<Input> {
        let checksum = |source: &Origin| {
            let path = PathBuf::from(source.name());
            let name = path.strip_prefix(&self.base).unwrap_or(&path);
            Ok((name.display().to_string(), source.sha256()?))
        };
        Ok(Input {
            corpus: read_from(sources, &self.options)?,
            name: self.names.join(" "),
            title,
            simulated: false,
            checksums: sources
                .iter()
                .filter(|_| recorded)
                .map(checksum)
                .collect::<Result<_>>()?,
        })
    }

    fn open(&self, name: &str) -> Result<Vec<Origin>> {
        if name == "-" {
            let mut bytes = Vec::new();
            io::stdin()
                .read_to_end(&mut bytes)
                .context("standard input")?;
            return Ok(vec![Origin::Held(Source::bytes("standard input", bytes))]);
        }
        let sets = set_names();
        ensure!(!name.is_empty(), "an input's name is empty");
        ensure!(
            !sets.contains(&name),
            "the data set {name} must be the only input"
        );
        let path = self.base.join(name);
        if name.contains(['*', '?', '[']) && !path.exists() {
            let pattern =
                Path::new(&glob::Pattern::escape(&self.base.to_string_lossy())).join(name);
            let hidden_apart = glob::MatchOptions {
                require_literal_leading_dot: true,
                ..glob::MatchOptions::new()
            };
            let mut sources = Vec::new();
            for path in glob::glob_with(&pattern.to_string_lossy(), hidden_apart)
                .with_context(|| name.to_owned())?
            {
                sources.extend(Origin::open(&path?)?);
            }
            ensure!(!sources.is_empty(), "{}: no file matches", path.display());
            return Ok(sources);
        }
        if let Ok(false) = path.try_exists() {
            let path = path.display();
            match nearest(name, &sets) {
                Some(set) => bail!("{path}: no such file or data set; did you mean `{set}`?"),
                None => bail!("{path}: no such file or data set (see `needodds data list`)"),
            }
        }
        Ok(Origin::open(&path)?)
    }
}

fn title_of_files(names: &[String]) -> String {
    let short = |name: &str| match Path::new(name).file_name() {
        Some(last) => last.to_string_lossy().into_owned(),
        None => name.to_owned(),
    };
    match names {
        [first, rest @ ..] if rest.len() > 2 => {
            format!("{} and {} more files", short(first), rest.len())
        }
        _ => names
            .iter()
            .map(|name| short(name))
            .collect::<Vec<_>>()
            .join(", "),
    }
}
