//! The kinds of experiment. Each reads its keys, runs analyses and describes figures.

mod cepeda;
mod corpora;
mod ebbinghaus;
mod effects;
mod environment;
pub mod fit;
mod forecast;
mod history;
mod laws;
mod miss_ratio;
mod order;
mod packing;
mod paging;
mod points;
mod prefetch;
pub mod recall;
mod replication;
mod sensitivity;
#[cfg(test)]
mod tests;
mod transfer;
mod web_need;
mod windowed;

use anyhow::Result;
use needodds_corpus::{Source, Trace};

pub use self::forecast::series_figure;
pub use self::miss_ratio::plain_figure;
use crate::cells::{Grid, Runs};
use crate::claims::{self, Claim};
use crate::config::{Document, Located};
use crate::input::Request;
use crate::report::Block;
use crate::table::Figure;
use crate::table::Table;

pub const KINDS: &[KindInfo] = &[
    miss_ratio::INFO,
    effects::PRACTICE,
    effects::RECENCY,
    effects::SPACING,
    environment::INFO,
    replication::INFO,
    sensitivity::INFO,
    fit::INFO,
    corpora::INFO,
    history::INFO,
    web_need::INFO,
    forecast::INFO,
    paging::INFO,
    packing::KNAPSACK,
    packing::BINS,
    prefetch::SCALING,
    prefetch::MORNINGS,
    ebbinghaus::INFO,
    cepeda::INFO,
    recall::INFO,
    transfer::INFO,
];

/// How captions name the bootstrap's intervals.
const INTERVALS: &str = "95% intervals that allow for both the items and the time sampled";

pub struct KindInfo {
    pub name: &'static str,
    /// The title of an experiment that gives none.
    pub title: &'static str,
    /// The keys it takes beyond the common ones.
    pub keys: &'static [&'static str],
    /// Those of the tables of options that it shares with a command.
    pub options: &'static [fn() -> Vec<&'static str>],
    pub read: Reader,
}

impl KindInfo {
    pub fn all_keys(&self) -> Vec<&'static str> {
        let shared = self.options.iter().flat_map(|keys| keys());
        self.keys.iter().copied().chain(shared).collect()
    }
}

pub enum Reader {
    Corpus(fn(&Document) -> Result<Box<dyn Kind>>),
    Corpora(fn(&Document) -> Result<Box<dyn Comparison>>),
    Study(fn(&Document) -> Result<Box<dyn Study>>),
}

/// The settings of an experiment on a corpus.
pub trait Kind {
    /// Checks the settings against the corpus, and returns the work to do.
    fn prepare<'a>(&'a self, trace: &'a Trace, runs: Runs<'a>) -> Result<Job<'a>>;

    /// Whether its page goes above all the experiments' folders.
    fn is_front_page(&self) -> bool {
        false
    }
}

/// The settings of an experiment on several corpora, which come with their labels.
pub trait Comparison {
    fn prepare<'a>(&'a self, corpora: &[(&'a str, &'a Trace)], runs: Runs<'a>) -> Result<Job<'a>>;
}

/// The settings of an experiment on something other than a corpus, such as measurements of people.
pub trait Study {
    /// What it is on, for its figures.
    fn source(&self) -> String;

    /// Each of the user's files that it has read, with its checksum.
    fn checksums(&self) -> Vec<(String, String)> {
        Vec::new()
    }

    /// The named sets of measurements that it needs.
    fn data_sets(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// A corpus to set beside them. Simulated data never stand in for it.
    fn corpus(&self) -> Option<&Located<Request>> {
        None
    }

    fn prepare<'a>(&'a self, supplied: &Supplied<'a>, seed: u64) -> Result<Job<'a>>;
}

/// What a study has asked for.
pub struct Supplied<'a> {
    /// Each file with its set's name.
    pub files: &'a [(&'static str, Source)],
    pub trace: Option<&'a Trace>,
}

impl<'a> Supplied<'a> {
    pub fn files(&self, set: &'static str) -> impl Iterator<Item = &'a Source> + use<'a> {
        self.files
            .iter()
            .filter(move |file| file.0 == set)
            .map(|file| &file.1)
    }
}

pub struct Job<'a> {
    /// The cells that the work will ask for, so that other processes can compute them beforehand.
    pub grids: Vec<Grid<'a>>,
    pub work: Box<dyn FnOnce() -> Result<Outcome> + 'a>,
}

impl<'a> Job<'a> {
    pub fn new(work: impl FnOnce() -> Result<Outcome> + 'a) -> Self {
        Self::needing(Vec::new(), work)
    }

    pub fn needing(grids: Vec<Grid<'a>>, work: impl FnOnce() -> Result<Outcome> + 'a) -> Self {
        Self {
            grids,
            work: Box::new(work),
        }
    }
}

#[derive(Default)]
pub struct Outcome {
    pub figures: Vec<Figure>,
    /// Tables beyond those that the figures draw, by name.
    pub tables: Vec<(&'static str, Table)>,
    /// The body of its page, in place of the figures and tables in order.
    pub page: Option<Vec<Block>>,
    /// A figure that differs from run to run, and is kept apart from all the rest.
    pub timings: Option<Figure>,
    /// Its result in a few plain sentences, for the top of its page and of the front page.
    pub finding: Option<String>,
    /// What its captions say that a command, which prints a bare table, must say too.
    pub note: Option<String>,
    /// What the front page is to say of its claims.
    pub digest: Option<serde_json::Value>,
}

impl Outcome {
    /// Its own tables, and then those that its figures draw.
    pub fn all_tables(&self) -> impl Iterator<Item = (&str, &Table)> {
        let drawn = self
            .figures
            .iter()
            .map(|figure| (figure.name.as_str(), &figure.table));
        self.tables
            .iter()
            .map(|(name, table)| (*name, table))
            .chain(drawn)
    }

    /// With a page, a table and a digest of a paper's claims.
    fn judging(mut self, paper: &str, note: &str, list: &[Claim]) -> Result<Self> {
        let mut page = vec![
            Block::Text("", format!("{paper}. {note} {}", claims::RULE)),
            claims::overview(list, &[]),
        ];
        page.extend(claims::sections(list));
        self.tables.push(("claims", claims::table(list)?));
        Ok(Self {
            page: Some(page),
            digest: Some(claims::digest(paper, note, list)),
            ..self
        })
    }
}
