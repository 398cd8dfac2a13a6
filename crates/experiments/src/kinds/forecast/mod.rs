//! Hit-ratio forecasts: Figures 3 and 4 of Das et al., their claims, and the forms beyond their paper.

mod claims;
mod figures;
mod sweeps;

use anyhow::{Context, Result};
use needodds_corpus::Trace;
use needodds_forecast::{Forecaster, Method, Observations, Settings};
use needodds_policy::PolicySpec;
use rayon::prelude::*;

pub use self::figures::series_figure;
use self::sweeps::{Sweep, smcp_runs};
use super::{Comparison, Job, KindInfo, Outcome, Reader};
use crate::cells::Runs;
use crate::config::keys::{self, LARGE, Policies};
use crate::config::{Document, Located};
use crate::size::FORECAST_SIZE;
use crate::size::Size;
use crate::terminal::{progress, warn};
use needodds_analysis::forecasts::{TRAIN, Trials, WINDOW, observe, training};

pub const INFO: KindInfo = KindInfo {
    name: "forecast",
    title: "Forecasts of the hit ratio",
    keys: &[
        "policies",
        "max_grid",
        "repeats",
        "size",
        "window",
        "train",
        "states",
        "alpha",
        "segment",
        "ridge",
        "resamples",
        "states_sweep",
        "alpha_sweep",
        "segment_sweep",
        "sweep_windows",
    ],
    options: &[],
    read: Reader::Corpora(read),
};

struct Forecasts {
    policies: Policies,
    size: Located<Size>,
    window: Located<usize>,
    train: f64,
    settings: Settings,
    sweeps: Vec<Sweep>,
    resamples: usize,
}

fn read(document: &Document) -> Result<Box<dyn Comparison>> {
    let mut settings = Settings::default();
    settings.states = document.whole("states", settings.states, 1..=16)?.value;
    settings.alpha = document.number("alpha", settings.alpha, 0.0..=1.0)?;
    settings.segment = document
        .whole("segment", settings.segment, 2..=LARGE)?
        .value;
    settings.ridge = document.number("ridge", settings.ridge, 0.0..=1e12)?;
    Ok(Box::new(Forecasts {
        policies: Policies::read(document)?,
        size: keys::one_size(document, "size", FORECAST_SIZE)?,
        window: document.whole("window", WINDOW, 1..=LARGE)?,
        train: document
            .setting("train", TRAIN, |entry| entry.share())?
            .value,
        sweeps: Sweep::read(document, settings)?,
        settings,
        resamples: keys::resamples(document)?,
    }))
}

/// Every method, on one policy and log.
pub struct Cache<'a> {
    corpus: &'a str,
    policy: PolicySpec,
    trials: Trials,
}

impl Comparison for Forecasts {
    fn prepare<'a>(&'a self, corpora: &[(&'a str, &'a Trace)], runs: Runs<'a>) -> Result<Job<'a>> {
        let (mut caches, mut sweeps) = (Vec::new(), Vec::new());
        for &(corpus, trace) in corpora {
            let mut plan = || -> Result<()> {
                let capacity = self.size.check(|size| size.capacity(trace))?;
                let policies = self.policies.at(trace, capacity)?;
                for policy in &policies {
                    let windows = observe(trace, policy, capacity, self.window.value, runs.seed)?;
                    self.window.check(|_| {
                        Forecaster::check(
                            &windows.first(training(&windows, self.train)),
                            self.settings,
                        )
                    })?;
                    caches.push((corpus, policy.clone(), windows));
                }
                for sweep in &self.sweeps {
                    sweeps.push((
                        corpus,
                        sweep,
                        observe(trace, &policies[0], capacity, sweep.window, runs.seed)?,
                    ));
                }
                Ok(())
            };
            plan().context(corpus.to_owned())?;
        }
        let seeds: Vec<u64> = (0..self.policies.repeats as u64)
            .map(|run| runs.seed.wrapping_add(run))
            .collect();
        Ok(Job::new(move || {
            let bar = progress("fitting", caches.len() + sweeps.len());
            let cache = |(corpus, policy, windows): (&'a str, PolicySpec, Observations)| {
                let trials = self
                    .trials(windows, &seeds)
                    .with_context(|| format!("{corpus}, {policy}"))?;
                bar.inc(1);
                Ok(Cache {
                    corpus,
                    policy,
                    trials,
                })
            };
            let caches: Vec<Cache> = caches.into_par_iter().map(cache).collect::<Result<_>>()?;
            let swept = sweeps.par_iter().map(|(corpus, sweep, windows)| {
                sweep.run(corpus, windows, self.train, &seeds, self.resamples)
            });
            let swept: Vec<_> = swept.inspect(|_| bar.inc(1)).collect();
            for swept in &swept {
                if let Some((value, Err(error))) =
                    swept.values.iter().find(|(_, errors)| errors.is_err())
                {
                    let (corpus, name) = (swept.corpus, swept.sweep.name);
                    warn(&format!(
                        "{corpus}: the sweep has no fit for {name} {value}, at its own `sweep_windows`: {error}"
                    ));
                }
            }
            let titled: Vec<_> = caches
                .iter()
                .map(|cache| (cache.corpus, Some(&cache.policy), &cache.trials))
                .collect();
            let windows = format!(
                "A window is {} requests, and the cache's size is {}.",
                self.window.value, self.size.value
            );
            let outcome = Outcome {
                figures: vec![
                    series_figure(&titled, &windows)?,
                    figures::scores(&caches, &windows)?,
                    figures::sweeps(&swept, &caches[0].policy, seeds.len())?,
                ],
                ..Outcome::default()
            };
            outcome.judging(
                claims::PAPER,
                claims::NOTE,
                &claims::claims(&caches, &swept),
            )
        }))
    }
}

impl Forecasts {
    fn trials(&self, windows: Observations, seeds: &[u64]) -> Result<Trials> {
        let start = training(&windows, self.train);
        let model = Forecaster::fit(&windows.first(start), self.settings, seeds[0])?;
        let mut trials = Trials::run(&model, windows, start, self.resamples, seeds[0])?;
        let draws = seeds
            .iter()
            .map(|&seed| model.forecast(Method::Random, &trials.windows, start, seed));
        let draws = draws.collect::<Result<_, _>>()?;
        trials.repeat(Method::Random, draws);
        trials.repeat(
            Method::Smcp,
            smcp_runs(&trials.windows, start, self.settings, seeds)?,
        );
        Ok(trials)
    }
}
