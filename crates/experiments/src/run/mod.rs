//! `needodds run`: from experiment files to folders of figures.

mod corpora;
mod data;
mod experiments;
mod files;
mod folder;
mod front_page;
mod ledger;
mod options;
mod own_input;
mod pages;
mod provenance;
mod shard;
mod slurm;
mod summary;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use needodds_corpus::Store;

use self::corpora::Corpora;
use self::data::Data;
pub use self::files::{write_all, write_file};
use self::folder::Folder;
use self::ledger::{Entry, Identity, Ledger};
pub use self::options::{Experiments, Options, Place};
pub use self::own_input::OwnInput;
use self::provenance::Provenance;
pub use self::shard::Shard;
pub use self::slurm::Slurm;
use self::slurm::Step;
use self::summary::{Row, Status, Summary};
use crate::cells::{Cell, CellStore, Grid, Runs};
use crate::experiment::Experiment;
use crate::input::SIMULATED;
use crate::kinds::Job;
use crate::table::Table;
use crate::terminal::warn_of_missing_glyphs;
use needodds_figure::Heading;

/// An experiment that has been checked against its data, and is to be done.
struct Task<'a> {
    experiment: &'a Experiment,
    folder: Folder<'a>,
    entry: Entry,
    provenance: Provenance,
    job: Job<'a>,
}

/// Returns a row an experiment, and a summary if any were drawn here. Every file and corpus is
/// checked before anything is written.
pub fn run(options: &Options) -> Result<(Table, Vec<String>)> {
    let cache = Store::from_env().cache;
    let cell_folder = options.cells.clone().unwrap_or_else(|| cache.join("cells"));
    let store = CellStore::at(&cell_folder, !matches!(options.place, Place::Here));
    let ledger = Ledger::new(&cache, &[options.svg, options.parquet]);
    let mut corpora = Corpora::new(options.require_data);
    let (experiments, out) = match &options.experiments {
        Experiments::Files(paths) => (
            experiments::read(paths, options.seed)?,
            options.out.clone().unwrap_or_else(|| "figures".into()),
        ),
        Experiments::OnInput(input) => input.plan(options, &mut corpora, &ledger)?,
    };
    let found = experiments
        .iter()
        .map(|experiment| Data::find(experiment, &mut corpora))
        .collect::<Result<Vec<_>>>()?;

    let mut summary = Summary::new(&out, corpora.finish());
    let mut tasks = Vec::new();
    for (experiment, data) in experiments.iter().zip(&found) {
        let runs = Runs::once(experiment.seed, &store);
        let folder = Folder::new(&root(&out, data), &experiment.name, &ledger);
        tasks.extend(check(
            experiment,
            data,
            folder,
            runs,
            options,
            &mut summary,
        )?);
    }

    let cells = || distinct_cells(tasks.iter().flat_map(|task| &task.job.grids));
    match (&options.place, Step::current()) {
        (Place::Here, _) => {}
        (Place::Shard(shard), _) => return Ok((shard.run(&cells(), &store)?, Vec::new())),
        (Place::Slurm(slurm), None) => {
            return Ok((slurm.submit(&cells(), &store, &cell_folder)?, Vec::new()));
        }
        (Place::Slurm(_), Some(Step::Cells { shards })) => {
            return Ok((Step::own_shard(shards)?.run(&cells(), &store)?, Vec::new()));
        }
        (Place::Slurm(_), Some(Step::Figures { shards, array })) => {
            slurm::check_finished(&cells(), shards, array.as_deref(), &store, &cell_folder)?
        }
    }

    if let Experiments::OnInput(_) = options.experiments {
        own_input::tend_the_rest(
            experiments.len(),
            &Identity::of(found[0].corpora()),
            &out,
            &ledger,
        )?;
    }
    for (experiment, data) in experiments.iter().zip(&found) {
        Folder::new(&out, &experiment.name, &ledger).note_skipped(!data.missing.is_empty());
    }
    let done = tasks
        .into_iter()
        .try_for_each(|task| finish(task, options).map(|row| summary.add(row)));
    // Even after a failure, or it would tell of results that have since been replaced.
    let refreshed = front_page::refresh(&out, &ledger, &experiments);
    done.and(refreshed)?;
    store.report();
    Ok((summary.table(&experiments)?, summary.lines()))
}

/// Results on simulated data are kept apart, so that they never replace real ones.
fn root(out: &Path, data: &Data) -> PathBuf {
    match data.is_simulated() {
        true => out.join(SIMULATED),
        false => out.to_owned(),
    }
}

/// Nothing, if the experiment lacks its data or is up to date. The summary then says which.
fn check<'a>(
    experiment: &'a Experiment,
    data: &'a Data,
    folder: Folder<'a>,
    runs: Runs<'a>,
    options: &Options,
    summary: &mut Summary,
) -> Result<Option<Task<'a>>> {
    let entry = folder.ledger.entry_for(experiment, data);
    // The processes of a sweep must agree on its cells, whatever each finds in the folders.
    if matches!(options.place, Place::Here)
        && !options.force
        && let Some(last) = folder.current(&entry)
    {
        warn_of_missing_glyphs(&experiment.name, &last.missing_glyphs);
        summary.add(Row::new(experiment, &folder, last, Status::Unchanged));
        return Ok(None);
    }
    let Some((provenance, job)) = data.prepare(runs, &mut |why| summary.skip(experiment, why))?
    else {
        return Ok(None);
    };
    if !options.force && !matches!(options.place, Place::Shard(_)) {
        ensure!(
            !folder.holds_other_data(&entry),
            "{} holds results on other data; keep both by choosing another --out, or replace them with --force",
            folder.path().display()
        );
        folder.check_pages(experiment.is_front_page())?;
    }
    Ok(Some(Task {
        experiment,
        folder,
        entry,
        provenance,
        job,
    }))
}

/// In an order that every process of a run agrees on.
fn distinct_cells<'a>(grids: impl Iterator<Item = &'a Grid<'a>>) -> Vec<Cell<'a>> {
    let mut seen = HashSet::new();
    grids
        .flat_map(Grid::cells)
        .filter(|cell| seen.insert(cell.key()))
        .collect()
}

/// Does the work, and writes the experiment's folder.
fn finish(mut task: Task, options: &Options) -> Result<Row> {
    let experiment = task.experiment;
    let outcome = (task.job.work)().context(experiment.name.clone())?;
    let heading = Heading {
        title: experiment.title.clone(),
        corpus: task.provenance.title.clone(),
        simulated: task.provenance.simulated,
    };
    let rendered = pages::render(experiment, &heading, &outcome, options)?;
    warn_of_missing_glyphs(&experiment.name, &rendered.missing_glyphs);
    let mut record = task.provenance.record(experiment);
    if let Some(digest) = outcome.digest {
        record["claims"] = digest;
    }
    if let Some(finding) = outcome.finding {
        record["finding"] = finding.into();
    }
    task.entry.corpus = task.provenance.name;
    task.entry.figures = outcome.figures.len();
    task.entry.missing_glyphs = rendered.missing_glyphs.clone();
    let row = Row::new(experiment, &task.folder, &task.entry, Status::Drawn);
    task.folder
        .write(rendered, record, task.entry, options.force)?;
    Ok(row)
}
