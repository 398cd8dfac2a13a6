//! `needodds run`: from experiment files to folders of figures.

mod corpora;
mod experiments;
mod folder;
mod own_input;
mod pages;
mod provenance;
mod shard;
mod slurm;

use std::collections::HashSet;
use std::path::PathBuf;
use std::rc::Rc;

use anyhow::{Context, Result};
use needodds_corpus::{Source, Store};
use rayon::prelude::*;

use self::corpora::Corpora;
use self::folder::File;
pub use self::folder::{write_file, write_loose};
use self::provenance::Provenance;
pub use self::shard::Shard;
pub use self::slurm::Slurm;
use self::slurm::Step;
use crate::cells::{Cell, CellStore, Grid, Runs};
use crate::config::{DEFAULT_SEED, Experiment, Plan};
use crate::figure::{Figure, Heading};
use crate::input::{Input, Request, SIMULATED, data_set, with_download_bar};
use crate::kinds::{Comparison, Job, Kind, Outcome, Study};
use crate::table::Table;
use crate::terminal::{note, progress, warn};

pub enum Experiments {
    Files(Vec<PathBuf>),
    /// The paper's, on a corpus that is also given as the keys of an experiment file.
    OnInput(Box<Request>, serde_json::Map<String, serde_json::Value>),
}

/// Where the cells are computed.
pub enum Place {
    Here,
    /// One part of them here, and nothing drawn.
    Shard(Shard),
    Slurm(Slurm),
}

pub struct Options {
    pub place: Place,
    pub cells: Option<PathBuf>,
    pub experiments: Experiments,
    pub out: Option<PathBuf>,
    pub parquet: bool,
    pub require_data: bool,
    pub svg: bool,
    pub seed: Option<u64>,
}

/// An experiment with its data at hand.
enum Loaded<'a> {
    Corpus(&'a dyn Kind, Rc<Input>),
    Corpora(&'a dyn Comparison, Vec<(&'a str, Rc<Input>)>),
    Study(&'a dyn Study, Vec<Source>),
}

/// Returns a row an experiment. Every file and corpus is checked before anything is written.
pub fn run(options: &Options) -> Result<Table> {
    let cell_folder = options
        .cells
        .clone()
        .unwrap_or_else(|| Store::from_env().cache.join("cells"));
    let store = CellStore::at(&cell_folder, !matches!(options.place, Place::Here));
    let mut corpora = Corpora::new(options.require_data);
    let mut out = PathBuf::from("figures");
    let experiments = match &options.experiments {
        Experiments::Files(paths) => experiments::read(paths, options.seed)?,
        Experiments::OnInput(request, keys) => {
            // Apart from the figures of the shipped experiments, which have the same names.
            out.push(own_input::folder_name(&request.names[0]));
            let input = corpora.real(request, options.seed.unwrap_or(DEFAULT_SEED))?;
            own_input::experiments(&input.corpus.trace, keys, options.seed)?
        }
    };
    let out = options.out.as_ref().unwrap_or(&out);
    let mut loaded = Vec::new();
    for experiment in &experiments {
        loaded.extend(load(experiment, &mut corpora)?.map(|data| (experiment, data)));
    }
    let mut jobs: Vec<(&Experiment, Provenance, PathBuf, Job)> = Vec::new();
    for (experiment, data) in &loaded {
        let runs = Runs::once(experiment.seed, &store);
        let (provenance, job) = match data {
            Loaded::Corpus(kind, input) => (
                Provenance::of_corpus(input),
                kind.prepare(&input.corpus.trace, runs)?,
            ),
            Loaded::Corpora(comparison, inputs) => {
                let traces: Vec<_> = inputs
                    .iter()
                    .map(|(label, input)| (*label, &input.corpus.trace))
                    .collect();
                (
                    Provenance::of_corpora(inputs),
                    comparison.prepare(&traces, runs)?,
                )
            }
            Loaded::Study(study, files) => (
                Provenance::of_study(*study, files),
                study.prepare(files, experiment.seed)?,
            ),
        };
        let root = if provenance.simulated {
            out.join(SIMULATED)
        } else {
            out.clone()
        };
        if experiment.is_front_page() {
            pages::check_front(&root)?;
        }
        jobs.push((experiment, provenance, root, job));
    }

    let cells = || distinct_cells(jobs.iter().flat_map(|(.., job)| &job.grids));
    match (&options.place, Step::own()) {
        (Place::Here, _) => {}
        (Place::Shard(shard), _) => return shard.run(&cells(), &store),
        (Place::Slurm(slurm), None) => return slurm.submit(&cells(), &store, &cell_folder),
        (Place::Slurm(_), Some(Step::Cells { shards })) => {
            return Step::own_shard(shards)?.run(&cells(), &store);
        }
        (Place::Slurm(_), Some(Step::Figures { shards, array })) => {
            slurm::check_finished(&cells(), shards, array.as_deref(), &store, &cell_folder)?
        }
    }
    let table = finish(jobs, options)?;
    store.report();
    Ok(table)
}

/// In an order that every process of a run agrees on.
fn distinct_cells<'a>(grids: impl Iterator<Item = &'a Grid<'a>>) -> Vec<Cell<'a>> {
    let mut seen = HashSet::new();
    grids
        .flat_map(Grid::cells)
        .filter(|cell| seen.insert(cell.key()))
        .collect()
}

/// Does the jobs, and writes each one's folder below its root.
fn finish(jobs: Vec<(&Experiment, Provenance, PathBuf, Job)>, options: &Options) -> Result<Table> {
    let mut rows = Vec::new();
    for (experiment, provenance, root, job) in jobs {
        let outcome = (job.work)().context(experiment.name.clone())?;
        let heading = Heading {
            title: experiment.title.clone(),
            corpus: provenance.title.clone(),
            simulated: provenance.simulated,
        };
        let mut files = files(&outcome, &heading, options)?;
        let (own, front) = pages::pages(experiment, &heading, &outcome, &files, &root)?;
        files.extend(own);
        let path = root.join(&experiment.name);
        let mut record = provenance.record(experiment);
        if let Some(digest) = outcome.digest {
            record["claims"] = digest;
        }
        folder::write(&path, files, record)?;
        if let Some(figure) = outcome.timings {
            let timings = Outcome {
                figures: vec![figure],
                ..Outcome::default()
            };
            let path = path.join("timings");
            folder::write_loose(&path, &self::files(&timings, &heading, options)?)?;
            note(&format!("the times of this run are in {}", path.display()));
        }
        folder::write_loose(&root, &front)?;
        rows.push((experiment, provenance.name, outcome.figures.len(), path));
    }
    Table::of(&rows)
        .text("experiment", |(experiment, ..)| &experiment.name)
        .text("corpus", |(_, corpus, ..)| corpus)
        .count("figures", |&(_, _, figures, _)| figures)
        .text("folder", |(.., path)| path.display())
        .finish()
}

/// Nothing, if data can't be had and simulated data would mean nothing in their place.
fn load<'a>(experiment: &'a Experiment, corpora: &mut Corpora) -> Result<Option<Loaded<'a>>> {
    let seed = experiment.seed;
    let loaded = match &experiment.plan {
        Plan::Corpus(corpus, kind) => corpus
            .check(|request| corpora.get(request, seed))
            .map(|input| Loaded::Corpus(kind.as_ref(), input)),
        Plan::Corpora(requests, comparison) => {
            let inputs = requests.iter().map(|(label, corpus)| {
                Ok((
                    label.as_str(),
                    corpus.check(|request| corpora.real(request, seed))?,
                ))
            });
            inputs
                .collect::<Result<_>>()
                .map(|inputs| Loaded::Corpora(comparison.as_ref(), inputs))
        }
        Plan::Study(study) => {
            let open = |set| with_download_bar(|on_bytes| Store::from_env().open(set, on_bytes));
            let files = study
                .data_set()
                .and_then(data_set)
                .map_or(Ok(Vec::new()), open);
            files
                .map(|files| Loaded::Study(study.as_ref(), files))
                .context(experiment.name.clone())
        }
    };
    match loaded {
        Err(error) if corpora.tolerates(&error) => {
            warn(&format!(
                "skipping the experiment {}: {}",
                experiment.name,
                error.root_cause()
            ));
            Ok(None)
        }
        loaded => loaded.map(Some),
    }
}

fn files(outcome: &Outcome, heading: &Heading, options: &Options) -> Result<Vec<File>> {
    let bar = progress("drawing", outcome.figures.len());
    let draw = |figure: &Figure| {
        let (name, picture) = (&figure.name, figure.draw(heading)?);
        let mut files = vec![(format!("{name}.png"), picture.png()?)];
        if options.svg {
            files.push((format!("{name}.svg"), picture.svg().into_bytes()));
        }
        bar.inc(1);
        Ok(files)
    };
    let mut files = outcome
        .figures
        .par_iter()
        .map(draw)
        .collect::<Result<Vec<_>>>()?
        .concat();
    let drawn = outcome
        .figures
        .iter()
        .map(|figure| (figure.name.as_str(), &figure.table));
    for (name, table) in drawn.chain(outcome.tables.iter().map(|(name, table)| (*name, table))) {
        files.push((format!("{name}.csv"), table.csv()?));
        if options.parquet {
            files.push((format!("{name}.parquet"), table.parquet()?));
        }
    }
    Ok(files)
}
