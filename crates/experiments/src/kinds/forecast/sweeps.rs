//! The paper's Figure 4: how its forecast's error depends on each setting.

use anyhow::{Result, ensure};
use needodds_forecast::{Forecast, ForecastError, Observations, Settings, Smcp};
use rayon::prelude::*;

use crate::config::keys::LARGE;
use crate::config::{Document, Entry};
use needodds_analysis::forecasts::{Scores, training};
use needodds_analysis::stats::{Draws, Resamples};

pub struct Sweep {
    /// The setting that varies.
    pub name: &'static str,
    pub title: &'static str,
    /// The value that the paper found best.
    pub published: f64,
    /// Requests in a window.
    pub window: usize,
    values: Vec<(f64, Settings)>,
}

pub struct Swept<'a> {
    pub corpus: &'a str,
    pub sweep: &'a Sweep,
    pub values: Vec<(f64, Result<Errors, ForecastError>)>,
}

pub struct Errors {
    /// Each run's RMSE.
    pub runs: Vec<f64>,
    pub pooled: Draws,
}

/// The paper's forecast for each seed, which decides where EM starts and what states are drawn.
pub fn smcp_runs(
    windows: &Observations,
    start: usize,
    settings: Settings,
    seeds: &[u64],
) -> Result<Vec<Vec<Forecast>>, ForecastError> {
    let run = |&seed: &u64| {
        Smcp::fit(&windows.first(start), settings, seed)?.forecast(windows, start, seed)
    };
    // In order, so that the error is the same whatever the threads.
    seeds
        .par_iter()
        .map(run)
        .collect::<Vec<_>>()
        .into_iter()
        .collect()
}

impl Sweep {
    pub fn read(document: &Document, base: Settings) -> Result<Vec<Self>> {
        let windows = document.setting("sweep_windows", vec![300, 500, 200], |entry| {
            let windows = entry
                .members()
                .into_iter()
                .map(|member| member.whole(1..=LARGE))
                .collect::<Result<Vec<_>>>()?;
            ensure!(
                windows.len() == 3,
                entry.expected("three numbers of requests: for states, alpha and segment")
            );
            Ok(windows)
        })?;
        let values = |key: &str,
                      default: &[f64],
                      read: fn(Entry) -> Result<f64>,
                      set: fn(&mut Settings, f64)|
         -> Result<Vec<(f64, Settings)>> {
            let mut values = document
                .setting(key, default.to_vec(), |entry| {
                    entry.some_members()?.into_iter().map(read).collect()
                })?
                .value;
            values.sort_by(f64::total_cmp);
            values.dedup();
            let with = |value: f64| {
                let mut settings = base;
                set(&mut settings, value);
                (value, settings)
            };
            Ok(values.into_iter().map(with).collect())
        };
        let states = values(
            "states_sweep",
            &[1.0, 2.0, 3.0, 4.0, 6.0],
            |entry| entry.whole(1..=16).map(|states: u32| states.into()),
            |settings, value| settings.states = value as usize,
        )?;
        let alphas = values(
            "alpha_sweep",
            &[0.0, 0.25, 0.5, 0.75, 1.0],
            |entry| entry.number(0.0..=1.0),
            |settings, value| settings.alpha = value,
        )?;
        let segments = values(
            "segment_sweep",
            &[5.0, 10.0, 18.0, 26.0, 35.0, 50.0],
            |entry| entry.whole(2..=u32::MAX).map(f64::from),
            |settings, value| settings.segment = value as usize,
        )?;
        let all = [
            ("states", "States, c", 2.0, states),
            ("alpha", "Reset, α", 0.75, alphas),
            ("segment", "Segment, windows", 26.0, segments),
        ];
        let sweep = |((name, title, published, values), window)| Self {
            name,
            title,
            published,
            window,
            values,
        };
        Ok(all.into_iter().zip(windows.value).map(sweep).collect())
    }

    /// A setting that can't be fitted keeps its place, with the reason.
    pub fn run<'a>(
        &'a self,
        corpus: &'a str,
        windows: &Observations,
        train: f64,
        seeds: &[u64],
        resamples: usize,
    ) -> Swept<'a> {
        let start = training(windows, train);
        let actual = &windows.hit_ratios()[start..];
        let errors = |settings: Settings| {
            let runs = smcp_runs(windows, start, settings, seeds)?;
            let (blocks, plain) = (
                Resamples::of_series(actual.len(), resamples, seeds[0]),
                Resamples::of_series(actual.len(), 0, 0),
            );
            Ok(Errors {
                runs: runs
                    .chunks(1)
                    .map(|run| Scores::of(run, actual, &plain).rmse[0])
                    .collect(),
                pooled: Scores::of(&runs, actual, &blocks).rmse,
            })
        };
        Swept {
            corpus,
            sweep: self,
            values: self
                .values
                .iter()
                .map(|&(value, settings)| (value, errors(settings)))
                .collect(),
        }
    }
}
