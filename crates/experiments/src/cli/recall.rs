//! `needodds recall`: models fitted to people's trials or condition means.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail, ensure};
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, ValueEnum};
use needodds_figure::Heading;
use needodds_recall::{Data, Design, Fitted, Pooling, RecallModel, fit_to_all, from_json, to_json};

use super::args::Context;
use super::plot::Plot;
use crate::input::options::READ_OPTIONS;
use crate::input::people::{self, ONLINE_RIVAL, READING, SETTINGS, Settings};
use crate::input::{data_set, read_text};
use crate::kinds::recall::{evaluate, figures};
use crate::run::write_file;
use crate::table::recall::{self, OnMeans};
use crate::table::{Figure, Table, unidentified};
use crate::terminal::note;
use crate::wording::plural;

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
    settings: SettingArgs,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum RecallTable {
    /// Each learner's scores
    Scores,
    /// Their means
    Summary,
    /// Paired differences between models
    Differences,
    /// Recall against prediction, in ten bins
    Calibration,
    /// Each scored trial's strength and prediction, or each condition's
    #[value(alias = "conditions")]
    Trials,
    /// The parameters, fitted to all the trials
    Parameters,
}

/// Each setting that was given, with its value.
struct SettingArgs(Vec<(&'static str, String)>);

fn all_settings() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    let reading = READ_OPTIONS
        .iter()
        .filter(|option| READING.contains(&option.key));
    SETTINGS
        .into_iter()
        .chain(reading.map(|option| (option.key, "VALUE", option.help)))
}

impl Args for SettingArgs {
    fn augment_args(command: Command) -> Command {
        command.args(all_settings().enumerate().map(|(at, (key, value, help))| {
            let long: &'static str = key.replace('_', "-").leak();
            // The first two are no reading options.
            Arg::new(key)
                .long(long)
                .value_name(value)
                .help(help)
                .help_heading((at > 1).then_some("Reading"))
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for SettingArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given =
            |(key, ..): (&'static str, _, _)| Some((key, matches.get_one::<String>(key)?.clone()));
        Ok(Self(all_settings().filter_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

/// Tables by name, and figures.
pub type Results<Name = String> = (Vec<(Name, Table)>, Vec<Figure>);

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

    /// Every table and figure, or only what the arguments ask for.
    pub fn results(&self, context: &Context, all: bool) -> Result<Results> {
        let mut settings = Settings::default();
        for (key, typed) in &self.settings.0 {
            settings
                .set(key, typed)
                .with_context(|| format!("--{}", key.replace('_', "-")))?;
        }
        let custom: Vec<&str> = context
            .given
            .models
            .iter()
            .map(|model| model.info().name)
            .collect();
        let model =
            |typed: &str| people::model(typed, &custom, |rest| context.model_as_typed(rest));
        let asked = self
            .model
            .iter()
            .map(|typed| model(typed))
            .collect::<Result<Vec<_>>>()
            .context("--model")?;
        if let Some(path) = &self.load {
            settings.design.fitted =
                from_json(&path.display().to_string(), &read_text(path)?, model)?;
            warn_of_unidentified(path, &settings.design.fitted);
            ensure!(
                !settings.design.fitted.is_empty(),
                "{}: the file holds no model",
                path.display()
            );
        }
        let plot = Plot::check(&self.plot, self.force)?;
        self.save
            .iter()
            .try_for_each(|path| check_save(path, self.force))?;

        let files = context
            .given
            .frame
            .clone()
            .map_or_else(|| people::open(&self.inputs), |frame| Ok(vec![frame]))?;
        let data = settings.read(
            &files,
            self.inputs.iter().any(|name| data_set(name).is_none()),
        )?;
        let models = people::models_for(&data, &asked).context("--model")?;
        people::warn_of_a_prior_that_has_seen(&self.inputs, &models);
        let wanted = if all {
            RecallTable::value_variants()
        } else {
            std::slice::from_ref(&self.table)
        };
        let draws = all || plot.is_some();
        let (tables, figures) = match data.means.is_empty() {
            true => self.on_trials(&data, &models, &settings.design, wanted, draws)?,
            false => self.on_means(&data, &models, wanted, draws)?,
        };
        if let Some(plot) = plot {
            ensure!(
                data.means.len() < 2,
                "--plot draws one group of means, and the table has {}; a `recall` experiment draws them all",
                data.means.len()
            );
            plot.write(&figures[0], &self.heading(context))?;
        }
        let name = |table: RecallTable| {
            table
                .to_possible_value()
                .map(|value| value.get_name().to_owned())
                .unwrap_or_default()
        };
        Ok((
            tables
                .into_iter()
                .map(|(kind, table)| (name(kind), table))
                .collect(),
            figures,
        ))
    }

    fn on_trials(
        &self,
        data: &Data,
        models: &[RecallModel],
        design: &Design,
        wanted: &[RecallTable],
        draws: bool,
    ) -> Result<Results<RecallTable>> {
        let trials = data
            .learners
            .iter()
            .map(|learner| learner.trials().len())
            .sum();
        note(&format!(
            "{} and {}",
            plural(data.learners.len(), "learner"),
            plural(trials, "trial")
        ));
        ensure!(
            self.load.is_none() || wanted != [RecallTable::Parameters],
            "--load fits nothing, and the parameters are in its file"
        );
        let scores = draws || wanted != [RecallTable::Parameters];
        let compares = draws || wanted.contains(&RecallTable::Differences);
        let rivalled = people::with_rival(models)?;
        let scored = match (scores, compares) {
            (false, _) => &[],
            (_, true) => &rivalled[..],
            _ => models,
        };
        if scores && !compares && rivalled.len() > models.len() && self.load.is_none() {
            note(&format!(
                "an online model has seen more than the others; --table differences sets it against {ONLINE_RIVAL}"
            ));
        }
        let mut result = evaluate(&data.learners, scored, design)?;
        let (differences, mut figures) = (recall::differences(&result)?, Vec::new());
        if draws {
            figures.extend(figures::differences(&result)?);
        }
        if self.load.is_none() {
            result.truncate(models.len());
        }
        if draws {
            figures.push(figures::calibration(&result)?);
        }
        if result.pooled {
            note("the learners share one fit; --fit chooses");
        }
        let table = |&kind: &RecallTable| {
            let table = match kind {
                RecallTable::Scores => recall::scores(&result),
                RecallTable::Summary => recall::summary(&result),
                RecallTable::Differences => Ok(differences.clone()),
                RecallTable::Calibration => recall::calibration(&result),
                RecallTable::Trials => recall::trials(&result),
                RecallTable::Parameters if self.load.is_some() => recall::parameters(&[]),
                RecallTable::Parameters => {
                    recall::parameters(&fit_to_all(&data.learners, models, design)?)
                }
            };
            Ok((kind, table?))
        };
        let tables = wanted.iter().map(table).collect::<Result<_>>()?;
        if let Some(path) = &self.save {
            let mut together = design.clone();
            together.pooling = Pooling::Pooled;
            let fitted = Vec::from_iter(
                fit_to_all(&data.learners, models, &together)?
                    .into_iter()
                    .map(|estimated| estimated.fitted),
            );
            write_file(path, |file| file.write_all(to_json(&fitted).as_bytes()))?;
            warn_of_unidentified(path, &fitted);
        }
        Ok((tables, figures))
    }

    fn on_means(
        &self,
        data: &Data,
        models: &[RecallModel],
        wanted: &[RecallTable],
        draws: bool,
    ) -> Result<Results<RecallTable>> {
        ensure!(
            self.save.is_none() && self.load.is_none(),
            "--save and --load are for single trials, and these are condition means"
        );
        let fits = OnMeans::all(&data.means, models)?;
        let mut tables = Vec::new();
        for &kind in wanted {
            tables.push((
                kind,
                match kind {
                    RecallTable::Scores => recall::means_scores(&fits)?,
                    RecallTable::Parameters => recall::means_parameters(&fits)?,
                    RecallTable::Trials => recall::conditions(&fits)?,
                    _ if wanted.len() > 1 => continue,
                    _ => bail!(
                        "--table: condition means have `scores`, `conditions` and `parameters`"
                    ),
                },
            ));
        }
        Ok((
            tables,
            if draws {
                figures::means(&fits)?
            } else {
                Vec::new()
            },
        ))
    }
}

fn warn_of_unidentified(file: &Path, saved: &[Fitted]) {
    let flaws = saved
        .iter()
        .map(|fitted| (fitted.model(), fitted.unidentified().to_vec()));
    unidentified::warn_of(&file.display().to_string(), flaws);
}

fn check_save(path: &Path, force: bool) -> Result<()> {
    let is_foreign = |bytes: Vec<u8>| {
        !bytes.is_empty() && !String::from_utf8_lossy(&bytes).contains("\"recall_models\"")
    };
    ensure!(
        force || !path.is_file() || !fs::read(path).is_ok_and(is_foreign),
        "--save: {} holds no saved recall models; choose another name, or replace it with --force",
        path.display()
    );
    Ok(())
}

pub fn recall(args: &RecallArgs, context: &Context) -> Result<Table> {
    let (mut tables, _) = args.results(context, false)?;
    Ok(tables.pop().context("no table was asked for")?.1)
}
