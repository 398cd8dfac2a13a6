//! `needodds recall`: models fitted to people's trials or condition means.

mod results;
mod saved;

use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use clap::Args;
use needodds_figure::Heading;

pub use self::results::Wanted;
use self::results::{RecallTable, Results, on_means, on_trials};
use super::args::Context;
use super::plot::Plot;
use crate::input::data_set;
use crate::input::people::{self, Settings};
use crate::input::people_options::{Scoring, TrialColumns, TrialFiles};
use crate::options::Chosen;
use crate::table::Table;

#[derive(Args)]
pub struct RecallArgs {
    /// A lab's table, an Anki collection or export, FSRS's CSV, SuperMemo's history, a table of condition means, or a data set's name
    #[arg(value_name = "INPUT", required = true, help_heading = "Arguments")]
    inputs: Vec<String>,

    /// Any of `needodds models`, also as in `ppe:outcomes=yes`, and constant, moving-average, dash, fsrs or recall-odds [default: a selection]
    #[arg(long, value_name = "M,M", value_delimiter = ',')]
    model: Vec<String>,

    /// Which results to print
    #[arg(long, default_value = "scores")]
    table: RecallTable,

    /// Also fit each model to all the trials of all the learners, and write its parameters to this JSON file
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,

    /// Fit nothing, and score the models saved in this file on every trial
    #[arg(long, value_name = "FILE", conflicts_with_all = ["model", "save", "fit"])]
    load: Option<PathBuf>,

    /// Draw the models' differences, or for condition means the data beside them, as a .png or .svg
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    /// Let --plot and --save replace a file that needodds did not write
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    scoring: Chosen<Scoring>,

    #[command(flatten)]
    columns: Chosen<TrialColumns>,

    #[command(flatten)]
    files: Chosen<TrialFiles>,
}

impl RecallArgs {
    pub fn heading(&self, context: &Context) -> Heading {
        let held = context
            .given
            .frame
            .as_ref()
            .map(|frame| frame.name().to_owned());
        Heading {
            title: "Predicting recall".to_owned(),
            corpus: held.unwrap_or_else(|| people::title(&self.inputs)),
            simulated: false,
        }
    }

    fn settings(&self) -> Result<Settings> {
        let (design, mut options) = (self.scoring.settings()?, self.columns.settings()?);
        self.files.apply(&mut options.reading)?;
        Ok(Settings { options, design })
    }

    pub fn results(&self, context: &Context, wanted: Wanted) -> Result<Results> {
        let mut settings = self.settings()?;
        let custom = Vec::from_iter(context.given.models.iter().map(|model| model.info().name));
        let model =
            |typed: &str| people::model(typed, &custom, |rest| context.model_as_typed(rest));
        let asked = self.model.iter().map(|typed| model(typed));
        let asked = asked.collect::<Result<Vec<_>>>().context("--model")?;
        if let Some(path) = &self.load {
            settings.design.fitted = saved::load(path, model)?;
        }
        let plot = Plot::check(&self.plot, self.force)?;
        if let Some(path) = self.save.as_ref().filter(|_| !self.force) {
            saved::check_replaceable(path)?;
        }

        let files = match &context.given.frame {
            Some(frame) => vec![frame.clone()],
            None => people::open(&self.inputs)?,
        };
        let has_own_files = self.inputs.iter().any(|name| data_set(name).is_none());
        let data = settings.read(&files, has_own_files)?;
        let models = people::models_for(&data, &asked).context("--model")?;
        people::warn_of_a_prior_that_has_seen(&self.inputs, &models);
        let (tables, figures) = if data.means.is_empty() {
            on_trials(&data.learners, &models, &settings.design, wanted)?
        } else {
            ensure!(
                self.save.is_none() && self.load.is_none(),
                "--save and --load are for single trials, and these are condition means"
            );
            on_means(&data, &models, wanted)?
        };
        if let Some(path) = &self.save {
            saved::save(path, &data.learners, &models, &settings.design)?;
        }
        if let Some(plot) = plot {
            ensure!(
                data.means.len() < 2,
                "--plot draws one group of means, and the table has {}; a `recall` experiment draws them all",
                data.means.len()
            );
            plot.write(&figures[0], &self.heading(context))?;
        }
        Ok((tables, figures))
    }
}

pub fn recall(args: &RecallArgs, context: &Context) -> Result<Table> {
    let wanted = match args.plot {
        Some(_) => Wanted::TableAndFigures(args.table),
        None => Wanted::Table(args.table),
    };
    let (mut tables, _) = args.results(context, wanted)?;
    Ok(tables.pop().context("no table was asked for")?.1)
}
