//! The tables and figures of `recall`. Fits are slow, so only those that are wanted are made.

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;
use needodds_recall::{Data, Design, Learner, RecallModel, fit_to_all};

use crate::input::people::{self, ONLINE_RIVAL};
use crate::kinds::recall::{evaluate, figures};
use crate::table::recall::{self, OnMeans};
use crate::table::{Figure, Table};
use crate::terminal::note;
use crate::wording::plural;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum RecallTable {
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

impl RecallTable {
    fn name(self) -> String {
        self.to_possible_value()
            .map_or_else(String::new, |value| value.get_name().to_owned())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Table(RecallTable),
    TableAndFigures(RecallTable),
    All,
}

impl Wanted {
    fn tables(&self) -> &[RecallTable] {
        match self {
            Self::Table(table) | Self::TableAndFigures(table) => std::slice::from_ref(table),
            Self::All => RecallTable::value_variants(),
        }
    }

    fn has_figures(self) -> bool {
        !matches!(self, Self::Table(_))
    }
}

/// Tables by name, and figures.
pub type Results = (Vec<(String, Table)>, Vec<Figure>);

pub fn on_trials(
    learners: &[Learner],
    models: &[RecallModel],
    design: &Design,
    wanted: Wanted,
) -> Result<Results> {
    let trials = learners.iter().map(|learner| learner.trials().len()).sum();
    note(&format!(
        "{} and {}",
        plural(learners.len(), "learner"),
        plural(trials, "trial")
    ));
    let is_loaded = !design.fitted.is_empty();
    ensure!(
        !is_loaded || wanted.tables() != [RecallTable::Parameters],
        "--load fits nothing, and the parameters are in its file"
    );
    let with_rival = people::with_rival(models)?;
    let scored = match wanted {
        Wanted::Table(RecallTable::Parameters) => &[],
        Wanted::Table(RecallTable::Differences) | Wanted::TableAndFigures(_) | Wanted::All => {
            &with_rival[..]
        }
        Wanted::Table(_) => {
            if with_rival.len() > models.len() && !is_loaded {
                note(&format!(
                    "an online model has seen more than the others; --table differences sets it against {ONLINE_RIVAL}"
                ));
            }
            models
        }
    };
    let mut result = evaluate(learners, scored, design)?;
    let (differences, mut figures) = (recall::differences(&result)?, Vec::new());
    if wanted.has_figures() {
        figures.extend(figures::differences(&result)?);
    }
    // The rival is in the differences only.
    if !is_loaded {
        result.truncate(models.len());
    }
    if wanted.has_figures() {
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
            RecallTable::Parameters if is_loaded => recall::parameters(&[]),
            RecallTable::Parameters => recall::parameters(&fit_to_all(learners, models, design)?),
        };
        Ok((kind.name(), table?))
    };
    Ok((
        wanted.tables().iter().map(table).collect::<Result<_>>()?,
        figures,
    ))
}

pub fn on_means(data: &Data, models: &[RecallModel], wanted: Wanted) -> Result<Results> {
    let (fits, mut tables) = (OnMeans::all(&data.means, models)?, Vec::new());
    for &kind in wanted.tables() {
        let table = match kind {
            RecallTable::Scores => recall::means_scores(&fits)?,
            RecallTable::Parameters => recall::means_parameters(&fits)?,
            RecallTable::Trials => recall::conditions(&fits)?,
            _ if wanted == Wanted::All => continue,
            _ => bail!("--table: condition means have `scores`, `conditions` and `parameters`"),
        };
        tables.push((kind.name(), table));
    }
    let figures = wanted.has_figures().then(|| figures::means(&fits));
    Ok((tables, figures.transpose()?.unwrap_or_default()))
}
