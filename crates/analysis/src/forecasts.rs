//! Hit-ratio forecasts: the windows of a simulated cache, and the scores of each method.

use needodds_corpus::Trace;
use needodds_forecast::{Forecast, Forecaster, Method, Observations, SIZE_FEATURES, size_features};
use needodds_policy::{Capacity, PolicySpec, Replay};

use crate::error::{AnalysisError, Result};
use crate::stats::{Draws, Resamples};

/// The paper's window, in requests.
pub const WINDOW: usize = 500;
/// The paper's share of the windows to train on.
pub const TRAIN: f64 = 0.5;
/// The paper's greatest error that counts as close.
const CLOSE: f64 = 0.05;
/// Keeps two hit ratios that are exactly `CLOSE` apart, such as 25 in 500, close despite rounding.
const ROUNDING: f64 = 1e-12;

/// The hit ratio and size features of each whole window of `length` requests, from an empty cache.
pub fn observe(
    trace: &Trace,
    policy: &PolicySpec,
    capacity: Capacity,
    length: usize,
    seed: u64,
) -> Result<Observations> {
    trace.bytes().ok_or(AnalysisError::NoSizes)?;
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

/// How many windows make up the share `train`, rounded down.
pub fn training(windows: &Observations, train: f64) -> usize {
    // The nudge keeps an exact product from rounding to just under itself.
    (train * windows.hit_ratios().len() as f64 * (1.0 + 1e-14)) as usize
}

/// The errors of some runs on the same windows, in every resample of those.
#[derive(Debug)]
#[non_exhaustive]
pub struct Scores {
    /// The root mean squared error.
    pub rmse: Draws,
    /// The mean absolute error, as a share of the mean hit ratio.
    pub relative_error: Draws,
    /// The share of the forecasts that are within 0.05 of the hit ratio.
    pub within: Draws,
    /// If the method gives intervals, the share that hold the hit ratio, and their mean width.
    pub coverage: Option<(Draws, f64)>,
}

impl Scores {
    /// Scores one or more runs of forecasts against the `actual` hit ratios.
    pub fn of(runs: &[Vec<Forecast>], actual: &[f64], resamples: &Resamples) -> Self {
        let count = resamples.sum_of_series(actual.iter().map(|_| 1.0));
        let mean = |of: &dyn Fn(&Forecast, f64) -> f64| {
            let at = |(window, &actual): (usize, &f64)| {
                runs.iter().map(|run| of(&run[window], actual)).sum::<f64>() / runs.len() as f64
            };
            &resamples.sum_of_series(actual.iter().enumerate().map(at)) / &count
        };
        let error = |forecast: &Forecast, actual: f64| (forecast.hit_ratio - actual).abs();
        let ends = |forecast: &Forecast| forecast.interval.unwrap_or_default();
        let covers = |forecast: &Forecast, actual: f64| {
            f64::from((ends(forecast).0..=ends(forecast).1).contains(&actual))
        };
        Self {
            rmse: mean(&|forecast, actual| error(forecast, actual).powi(2)).map(f64::sqrt),
            relative_error: &mean(&error) / &mean(&|_, actual| actual),
            within: mean(&|forecast, actual| {
                f64::from(error(forecast, actual) <= CLOSE + ROUNDING)
            }),
            coverage: runs[0][0].interval.map(|_| {
                (
                    mean(&covers),
                    mean(&|forecast, _| ends(forecast).1 - ends(forecast).0).observed(),
                )
            }),
        }
    }
}

/// One method's forecasts of the later windows.
#[derive(Debug)]
#[non_exhaustive]
pub struct Trial {
    /// How the forecasts were made.
    pub method: Method,
    /// The method's settings, if it has any.
    pub settings: Option<needodds_forecast::Settings>,
    /// The forecasts of each run. The first run is the one to show.
    pub runs: Vec<Vec<Forecast>>,
    /// The errors over all the runs.
    pub scores: Scores,
}

/// Every method's forecasts for one cache.
#[derive(Debug)]
pub struct Trials {
    /// All the windows, those trained on included.
    pub windows: Observations,
    /// The first window that is forecast.
    pub start: usize,
    /// The resamples that every method is scored on, so that differences are paired.
    resamples: Resamples,
    /// A trial for each method.
    pub all: Vec<Trial>,
}

impl Trials {
    /// Forecasts the windows from `start` on by every method, and scores them.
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

    /// The true hit ratios of the windows that are forecast.
    pub fn actual(&self) -> &[f64] {
        &self.windows.hit_ratios()[self.start..]
    }

    /// One method's trial.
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
