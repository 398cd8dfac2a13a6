//! `needodds forecast`: on a log and a policy, or on windows observed at a real cache.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum, value_parser};
use needodds_forecast::{Forecaster, Observations, Settings};
use needodds_policy::PolicySpec;

use super::args::InputArgs;
use super::plot::Plot;
use crate::input::read_text;
use crate::input::windows::{HIT_RATIO, observations};
use crate::kinds::series_figure;
use crate::run::write_file;
use crate::size::FORECAST_SIZE;
use crate::table::Table;
use crate::table::forecast::{forecast_columns, score_columns};
use crate::terminal::{note, warn};
use crate::wording::parse_share;
use crate::wording::{count, parse_policy};
use needodds_analysis::forecasts::{TRAIN, Trials, WINDOW, observe, training};
use needodds_analysis::stats::RESAMPLES;
use needodds_figure::Heading;

#[derive(Args)]
pub struct ForecastArgs {
    /// Simulate this policy on a log. Without it, INPUT is a table of windows with a hit_ratio column
    #[arg(long, value_name = "P")]
    policy: Option<String>,

    /// The simulated cache's size [default: 8MiB]
    #[arg(
        long,
        value_name = "N",
        requires = "policy",
        allow_negative_numbers = true
    )]
    size: Option<String>,

    /// Requests in a window of the log
    #[arg(long, value_name = "REQUESTS", default_value_t = WINDOW as u32, requires = "policy", value_parser = value_parser!(u32).range(1..))]
    window: u32,

    /// A table's columns to forecast from, or `none` [default: any of mean_size, size_variance, unique_share, unique_bytes]
    #[arg(long, value_name = "C,C", value_delimiter = ',', conflicts_with_all = ["policy", "model"])]
    features: Option<Vec<String>>,

    /// A table's column of hit ratios [default: hit_ratio]
    #[arg(long, value_name = "C", conflicts_with = "policy")]
    hit_ratio_column: Option<String>,

    /// The share of the windows that is trained on and not scored [default: 0.5, or none with --model]
    #[arg(long, value_name = "SHARE", value_parser = share_or_all)]
    train: Option<f64>,

    /// Which results to print
    #[arg(long, default_value = "scores")]
    table: ForecastTable,

    /// Save the fitted model as JSON
    #[arg(long, value_name = "FILE", conflicts_with = "model")]
    save: Option<PathBuf>,

    /// Use a saved model, and fit none
    #[arg(long, value_name = "FILE", conflicts_with_all = ["states", "alpha", "segment", "ridge"])]
    model: Option<PathBuf>,

    /// Draw the forecasts too, as a .png or .svg file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    /// Replace a file that needodds did not write
    #[arg(long)]
    force: bool,

    /// The length of the state vector, c
    #[arg(long, value_name = "N", default_value_t = Settings::default().states, help_heading = PAPERS)]
    states: usize,

    /// How far the state is reset at the start of a segment, from 0 to 1
    #[arg(long, value_name = "A", default_value_t = Settings::default().alpha, allow_negative_numbers = true, help_heading = PAPERS)]
    alpha: f64,

    /// Windows in a segment
    #[arg(long, value_name = "N", default_value_t = Settings::default().segment, help_heading = PAPERS)]
    segment: usize,

    /// The penalty on the features' weights
    #[arg(long, value_name = "R", default_value_t = Settings::default().ridge, allow_negative_numbers = true, help_heading = PAPERS)]
    ridge: f64,

    #[command(flatten)]
    input: InputArgs,
}

const PAPERS: &str = "The method `smcp` (the tuned and filtered forms choose their own)";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum ForecastTable {
    /// Each method's errors
    Scores,
    /// Each method's forecast of each later window, and of the one to come
    Forecasts,
    /// Each window's features and hit ratio; nothing is fitted
    Windows,
}

/// Windows, with what they were measured on.
struct Measured {
    windows: Observations,
    policy: Option<PolicySpec>,
    /// The cache and the window's length, if it was simulated.
    subject: Option<String>,
}

pub fn forecast(args: &ForecastArgs, seed: u64) -> Result<Table> {
    let mut settings = Settings::default();
    (
        settings.states,
        settings.alpha,
        settings.segment,
        settings.ridge,
    ) = (args.states, args.alpha, args.segment, args.ridge);
    settings.check()?;
    let plot = Plot::check(&args.plot, args.force)?;
    let fits = args.table != ForecastTable::Windows;
    ensure!(
        fits || (plot.is_none() && args.save.is_none()),
        "--table windows fits nothing to plot or save"
    );
    if let Some(path) = args
        .save
        .as_ref()
        .filter(|path| path.exists() && !args.force)
    {
        open(path).context("--save replaces only a model; choose another name, or add --force")?;
    }
    let saved = args.model.as_deref().map(open).transpose()?;
    let name = args.input.inputs.join(" ");
    let Measured {
        windows,
        policy,
        subject,
    } = match &args.policy {
        Some(policy) => simulated(args, policy, seed)?,
        None => observed(args, saved.as_ref())?,
    };
    if !fits {
        return window_table(&windows);
    }

    let train = args
        .train
        .unwrap_or(if saved.is_some() { 0.0 } else { TRAIN });
    let start = training(&windows, train);
    ensure!(
        start.max(1) < windows.hit_ratios().len()
            || (args.table == ForecastTable::Forecasts && plot.is_none()),
        "{name}: no window is left to score or plot a forecast on; --table forecasts gives the one to come"
    );
    let model = match saved {
        Some(model) => {
            if let Some((then, now)) = model
                .subject
                .as_ref()
                .zip(subject.as_ref())
                .filter(|(then, now)| then != now)
            {
                warn(&format!(
                    "the model was fitted on {then}, and is used on {now}"
                ));
            }
            if args.train.is_none() {
                note(
                    "every window but the first is forecast; if the model was fitted on some of them, leave those out with --train",
                );
            }
            model
        }
        None => {
            let mut model =
                Forecaster::fit(&windows.first(start), settings, seed).context(name.clone())?;
            note(&format!(
                "fitted on the first {} of {} windows",
                count(start),
                count(windows.hit_ratios().len())
            ));
            model.subject = subject.clone();
            model
        }
    };
    let trials =
        Trials::run(&model, windows, start.max(1), RESAMPLES, seed).context(name.clone())?;
    if let Some(path) = &args.save {
        let json = model.to_json()?;
        write_file(path, |file| file.write_all(json.as_bytes()))?;
    }
    if let Some(plot) = plot {
        let heading = Heading {
            title: "Forecasts of the hit ratio".to_owned(),
            corpus: name,
            simulated: false,
        };
        let windows = subject.map_or_else(
            || "A window is a row of the table.".to_owned(),
            |subject| format!("The cache is {subject}."),
        );
        plot.write(
            &series_figure(&[("All forecasts", policy.as_ref(), &trials)], &windows)?,
            &heading,
        )?;
    }
    match args.table {
        ForecastTable::Scores => score_columns(Table::of(&trials.all), |trial| trial),
        _ => forecast_columns(
            Table::of(&(0..=trials.actual().len()).collect::<Vec<_>>()),
            |&at| (&trials, at),
        ),
    }
}

fn share_or_all(typed: &str) -> Result<f64, &'static str> {
    if typed.parse() == Ok(1.0) {
        Ok(1.0)
    } else {
        parse_share(typed).map_err(|_| "expected a number above 0 and at most 1")
    }
}

fn open(path: &Path) -> Result<Forecaster> {
    Forecaster::from_json(&read_text(path)?).context(path.display().to_string())
}

fn simulated(args: &ForecastArgs, policy: &str, seed: u64) -> Result<Measured> {
    let policy = parse_policy(policy).context("--policy")?;
    let size = args
        .size
        .as_deref()
        .map_or(Ok(FORECAST_SIZE), str::parse)
        .context("--size")?;
    let (input, length) = (args.input.request()?.load(seed)?, args.window as usize);
    let trace = &input.corpus.trace;
    let capacity = size.capacity(trace).context(input.name.clone())?;
    let windows = observe(trace, &policy, capacity, length, seed).context(input.name.clone())?;
    if let left @ 1.. = trace.requests().len() % length {
        note(&format!(
            "the last {} request(s) fill no window, and are left out",
            count(left)
        ));
    }
    let subject = format!(
        "{} of size {size}, in windows of {} requests",
        policy.in_full(),
        count(length)
    );
    Ok(Measured {
        windows,
        policy: Some(policy),
        subject: Some(subject),
    })
}

fn observed(args: &ForecastArgs, model: Option<&Forecaster>) -> Result<Measured> {
    let mut features = model
        .map(|model| model.features().to_vec())
        .or(args.features.clone());
    features
        .iter_mut()
        .for_each(|names| names.retain(|name| name != "none"));
    let hit_ratio = args
        .hit_ratio_column
        .as_deref()
        .map_or(HIT_RATIO.to_vec(), |name| vec![name]);
    let sheet = args.input.request()?.sheet(&hit_ratio).and_then(|sheet| {
        sheet.column(&hit_ratio)?;
        Ok(sheet)
    });
    let sheet = sheet.context("without --policy, the input must be a table of windows")?;
    Ok(Measured {
        windows: observations(&sheet, features, &hit_ratio)?,
        policy: None,
        subject: None,
    })
}

fn window_table(windows: &Observations) -> Result<Table> {
    let rows: Vec<usize> = (0..windows.hit_ratios().len()).collect();
    let mut table = Table::of(&rows).count("window", |&at| at + 1);
    for (column, name) in windows.names().iter().enumerate() {
        table = table.number(name, |&at| windows.features(at)[column]);
    }
    table
        .number("hit_ratio", |&at| windows.hit_ratios()[at])
        .finish()
}
