//! `needodds fit`: models fitted on the earlier days, and scored on the later.

use anyhow::{Context, Result};
use clap::{Args, ValueEnum, value_parser};
use needodds_corpus::Windows;

use super::args::{InputArgs, share};
use super::load;
use crate::analysis::curves::{self};
use crate::analysis::fitting::{COST, Split, TRAIN, compare};
use crate::stats::{FEWEST_RESAMPLES, MOST_RESAMPLES, RESAMPLES};
use crate::table::Table;
use crate::wording::parse_model;

#[derive(Args)]
pub struct FitArgs {
    /// Models (see `needodds models`); a parameter that is given, as in `actr:d=0.5`, is not fitted
    #[arg(long, value_name = "M,M", value_delimiter = ',', required = true)]
    model: Vec<String>,

    /// Which results to print
    #[arg(long, default_value = "scores")]
    table: FitTable,

    /// Days of history before each target day
    #[arg(long, value_name = "DAYS", default_value_t = curves::WINDOW)]
    window: usize,

    /// The share of the target days to fit on
    #[arg(long, value_name = "SHARE", default_value_t = TRAIN, value_parser = share)]
    train: f64,

    /// Fit on every N-th of those days only, for speed
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..))]
    train_every: u32,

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

pub fn fit(args: &FitArgs, seed: u64) -> Result<Table> {
    let models: Result<Vec<_>> = args.model.iter().map(|model| parse_model(model)).collect();
    let models = models.context("--model")?;
    let input = load(&args.input, seed)?;
    let windows = Windows::new(&input.corpus.trace, args.window).context(input.name.clone())?;
    let split =
        Split::new(windows, args.train, args.train_every as usize).context(input.name.clone())?;
    let comparison = compare(&split, &models, args.resamples as usize, args.cost, seed)?;
    match args.table {
        FitTable::Scores => comparison.scores(),
        FitTable::Parameters => comparison.parameters(),
        FitTable::Differences => comparison.differences(),
        FitTable::Calibration => comparison.calibration(0),
    }
}
