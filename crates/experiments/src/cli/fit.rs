//! `needodds fit`: models fitted on the earlier days, and scored on the later.

use std::num::NonZeroU32;
use std::sync::Arc;

use anyhow::{Context as _, Result};
use clap::{Args, ValueEnum, value_parser};

use super::args::Context;
use super::args::{InputArgs, share};
use crate::input::Input;
use crate::kinds::{compare_models, whole_past_note};
use crate::table::{Table, fit};
use crate::terminal::note;
use crate::window::Window;
use crate::wording::parse_count;
use needodds_analysis::fitting::{COST, Comparison, TRAIN};
use needodds_analysis::stats::{FEWEST_RESAMPLES, MOST_RESAMPLES, RESAMPLES};

#[derive(Args)]
pub struct FitArgs {
    /// Models (see `needodds models`); a parameter that is given, as in `actr:d=0.5`, is not fitted
    #[arg(long, value_name = "M,M", value_delimiter = ',', required = true)]
    model: Vec<String>,

    /// Which results to print
    #[arg(long, default_value = "scores")]
    table: FitTable,

    /// The days, or other steps, of history that a model sees
    #[arg(long, value_name = "N|all", default_value = "100")]
    window: Window,

    /// With --window all: an item is a case if it was used in so many steps back [default: 100, or half a shorter corpus]
    #[arg(long, value_name = "N|all")]
    case_window: Option<Window>,

    /// The share of the target days to fit on
    #[arg(long, value_name = "SHARE", default_value_t = TRAIN, value_parser = share)]
    train: f64,

    /// Fit on every N-th of those days only, for speed
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..))]
    train_every: u32,

    /// Keep evenly spaced days, to fit on about so many cases and score on as many [default: 5M, if there are over 25M]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    max_cases: Option<NonZeroU32>,

    /// For the retrieval rule, the cost of searching an item as a share of the gain of finding one
    #[arg(long, value_name = "SHARE", default_value_t = COST, value_parser = share)]
    cost: f64,

    /// Bootstrap resamples of the items
    #[arg(long, value_name = "N", default_value_t = RESAMPLES as u32)]
    #[arg(value_parser = value_parser!(u32).range(FEWEST_RESAMPLES as i64..=MOST_RESAMPLES as i64))]
    resamples: u32,

    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum FitTable {
    Scores,
    Parameters,
    Differences,
    Calibration,
}

impl FitArgs {
    pub fn compare(&self, context: &Context) -> Result<(Arc<Input>, Comparison)> {
        let models = self.model.iter().map(|model| context.model(model));
        let models = models.collect::<Result<Vec<_>>>()?;
        let input = context.load(&self.input.request()?)?;
        let cases = self.window.cases(&input.corpus.trace, self.case_window);
        let split = cases
            .and_then(|cases| {
                self.window.split(
                    cases,
                    self.train,
                    self.train_every as usize,
                    self.max_cases.map(|most| most.get() as usize),
                )
            })
            .context(input.name.clone())?;
        input.warn_of_empty_steps();
        let comparison = compare_models(
            &split,
            &models,
            self.resamples as usize,
            self.cost,
            context.seed,
        )?;
        whole_past_note(&comparison).inspect(|text| note(text));
        Ok((input, comparison))
    }
}

pub fn fit(args: &FitArgs, context: &Context) -> Result<Table> {
    let (_, comparison) = args.compare(context)?;
    match args.table {
        FitTable::Scores => fit::scores(&comparison),
        FitTable::Parameters => fit::parameters(&comparison),
        FitTable::Differences => fit::differences(&comparison),
        FitTable::Calibration => fit::calibration(&comparison, 0),
    }
}
