//! Hit-ratio forecasts: the windows of a simulated cache, and the scores of each method.

use anyhow::{Context, Result};
use needodds_corpus::Trace;
use needodds_forecast::{Forecast, Forecaster, Method, Observations, SIZE_FEATURES, size_features};
use needodds_policy::{Capacity, PolicySpec, Replay};

use crate::size::{Size, share};
use crate::stats::{Draws, Resamples};
use crate::table::{Columns, Table};

// The paper's values.
pub const WINDOW: usize = 500;
pub const SIZE: Size = Size::Bytes(8 << 20);
pub const TRAIN: f64 = 0.5;
const CLOSE: f64 = 0.05;

/// Whole windows of `length` requests, through a cache that starts empty.
pub fn observe(
    trace: &Trace,
    policy: &PolicySpec,
    capacity: Capacity,
    length: usize,
    seed: u64,
) -> Result<Observations> {
    trace.bytes().context("a window's features are of the objects' sizes, and this log has none; give it a size column")?;
    let mut replay = Replay::with_capacity(trace, policy, capacity, seed)?;
    let mut windows = Observations::new(SIZE_FEATURES.map(String::from).to_vec());
    for (items, start) in trace
        .requests()
        .chunks_exact(length)
        .zip((0..).step_by(length))
    {
        let before = replay.counts();
        replay.advance_to(start + length);
        let sized: Vec<_> = items
            .iter()
            .zip(start..)
            .map(|(&item, at)| (item, trace.size(at).unwrap_or(0)))
            .collect();
        windows.push(
            &size_features(&sized),
            replay.counts().since(before).hits as f64 / length as f64,
        )?;
    }
    Ok(windows)
}

/// How many windows are trained on.
pub fn training(windows: &Observations, train: f64) -> usize {
    share(100.0 * train, windows.hit_ratios().len() as f64) as usize
}

/// The errors of some runs on the same windows, in every resample of those.
pub struct Scores {
    pub rmse: Draws,
    /// The mean absolute error, as a share of the mean hit ratio.
    pub relative_error: Draws,
    pub within: Draws,
    /// Of the intervals, and their mean width.
    pub coverage: Option<(Draws, f64)>,
}

impl Scores {
    pub fn of(runs: &[Vec<Forecast>], actual: &[f64], resamples: &Resamples) -> Self {
        let count = resamples.sum(actual.iter().map(|_| 1.0));
        let mean = |of: &dyn Fn(&Forecast, f64) -> f64| {
            let at = |(window, &actual): (usize, &f64)| {
                runs.iter().map(|run| of(&run[window], actual)).sum::<f64>() / runs.len() as f64
            };
            &resamples.sum(actual.iter().enumerate().map(at)) / &count
        };
        let error = |forecast: &Forecast, actual: f64| (forecast.hit_ratio - actual).abs();
        let ends = |forecast: &Forecast| forecast.interval.unwrap_or_default();
        let covers = |forecast: &Forecast, actual: f64| {
            f64::from((ends(forecast).0..=ends(forecast).1).contains(&actual))
        };
        Self {
            rmse: mean(&|forecast, actual| error(forecast, actual).powi(2)).map(f64::sqrt),
            relative_error: &mean(&error) / &mean(&|_, actual| actual),
            // Two hit ratios that are 25 in 500 apart are within it, whatever rounding says.
            within: mean(&|forecast, actual| f64::from(error(forecast, actual) <= CLOSE + 1e-12)),
            coverage: runs[0][0].interval.map(|_| {
                (
                    mean(&covers),
                    mean(&|forecast, _| ends(forecast).1 - ends(forecast).0)[0],
                )
            }),
        }
    }
}

/// One method's forecasts of the later windows.
pub struct Trial {
    pub method: Method,
    pub settings: Option<needodds_forecast::Settings>,
    /// The first is the one that is shown.
    pub runs: Vec<Vec<Forecast>>,
    pub scores: Scores,
}

/// Every method on one cache.
pub struct Trials {
    pub windows: Observations,
    /// The first window that is forecast.
    pub start: usize,
    pub resamples: Resamples,
    pub all: Vec<Trial>,
}

impl Trials {
    pub fn run(
        model: &Forecaster,
        windows: Observations,
        start: usize,
        resamples: usize,
        seed: u64,
    ) -> Result<Self> {
        let length = windows.hit_ratios().len();

        let resamples = Resamples::of_series(length.saturating_sub(start), resamples, seed);
        let trial = |&method: &Method| {
            let runs = vec![model.forecast(method, &windows, start, seed)?];
            let scores = Scores::of(&runs, &windows.hit_ratios()[start..], &resamples);
            Ok(Trial {
                method,
                settings: model.settings(method),
                runs,
                scores,
            })
        };
        let all = Method::ALL.iter().map(trial).collect::<Result<_>>()?;
        Ok(Self {
            windows,
            start,
            resamples,
            all,
        })
    }

    pub fn actual(&self) -> &[f64] {
        &self.windows.hit_ratios()[self.start..]
    }

    pub fn of(&self, method: Method) -> &Trial {
        &self.all[self.position(method)]
    }

    fn position(&self, method: Method) -> usize {
        self.all
            .iter()
            .position(|trial| trial.method == method)
            .unwrap_or(0)
    }

    /// Scores a method on these runs in place of its one.
    pub fn repeat(&mut self, method: Method, runs: Vec<Vec<Forecast>>) {
        let at = self.position(method);
        self.all[at].scores = Scores::of(&runs, self.actual(), &self.resamples);
        self.all[at].runs = runs;
    }
}

/// Adds a trial's columns to those that say what it was on.
pub fn score_columns<'a, R>(
    table: Columns<'a, R>,
    of: impl Fn(&'a R) -> &'a Trial,
) -> Result<Table> {
    let coverage = |row| of(row).scores.coverage.as_ref();
    let settings = |row| of(row).settings;
    table
        .text("method", |row| of(row).method.name())
        .count("windows", |row| of(row).runs[0].len() - 1)
        .estimate("rmse", |row| of(row).scores.rmse.estimate())
        .number("relative_error", |row| of(row).scores.relative_error[0])
        .number("within_0.05", |row| of(row).scores.within[0])
        .number("coverage", |row| Some(coverage(row)?.0[0]))
        .number("interval_width", |row| Some(coverage(row)?.1))
        .count("states", |row| Some(settings(row)?.states))
        .number("alpha", |row| {
            Some(
                settings(row)
                    .filter(|_| of(row).method != Method::Filtered)?
                    .alpha,
            )
        })
        .count("segment", |row| Some(settings(row)?.segment))
        .number("ridge", |row| Some(settings(row)?.ridge))
        .count("runs", |row| of(row).runs.len())
        .finish()
}

/// Adds the columns of a row for each forecast window, numbered from 1, and for the one to come.
pub fn forecast_columns<'a, R>(
    table: Columns<'a, R>,
    of: impl Fn(&'a R) -> (&'a Trials, usize),
) -> Result<Table> {
    let forecast = |row, method| of(row).0.of(method).runs[0][of(row).1];
    let table = table
        .count("window", |row| of(row).0.start + of(row).1 + 1)
        .number("hit_ratio", |row| {
            of(row).0.actual().get(of(row).1).copied()
        })
        .number("smcp_filtered_low", |row| {
            Some(forecast(row, Method::Filtered).interval?.0)
        })
        .number("smcp_filtered_high", |row| {
            Some(forecast(row, Method::Filtered).interval?.1)
        });
    let add = |table: Columns<'a, R>, &method: &Method| {
        table.number(&method.name().replace('-', "_"), |row| {
            forecast(row, method).hit_ratio
        })
    };
    Method::ALL.iter().fold(table, add).finish()
}
