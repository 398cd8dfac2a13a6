//! Fits models of memory to the earlier days of a corpus, and scores them on the later ones.

mod histories;
mod scores;
mod tables;

use anyhow::{Result, ensure};
use indicatif::ProgressBar;
use needodds_corpus::Windows;
use needodds_policy::{FreeParam, ModelSpec};
use rayon::prelude::*;

use self::histories::Histories;
pub use self::histories::log_odds;
use self::scores::Scores;
use crate::stats::{Maximum, NoFit, Problem, Resamples, Standing, Unknown};
use crate::terminal::{progress, warn};
use crate::wording::parse_model;

pub const TRAIN: f64 = 0.5;
pub const COST: f64 = 0.05;
/// A costly model starts on a sample this many times smaller than the others do, where cases are many.
const THINNING: usize = 10;
/// Its search ends with a step that promises fewer nats than this. A sample's maximum is itself
/// several nats from the true one.
const LAST_STEP: f64 = 0.05;
const LAST_STEP_ON_A_SAMPLE: f64 = 5.0;
pub const BASELINES: [&str; 3] = ["constant", "frequency", "recency"];

/// The target days to fit on, and the later ones to score on.
pub struct Split<'a> {
    windows: Windows<'a>,
    train: Vec<usize>,
    test: Vec<usize>,
}

impl<'a> Split<'a> {
    /// Trains on every `every`-th of the first `share` of the target days.
    pub fn new(windows: Windows<'a>, share: f64, every: usize) -> Result<Self> {
        let calendar = windows.calendar();
        let mut train: Vec<usize> = (windows.length()..calendar.days())
            .filter(|&day| !calendar.events(day).is_empty())
            .collect();
        let targets = train.len();
        let test = train.split_off(((share * targets as f64) as usize).min(targets));
        ensure!(
            !train.is_empty() && !test.is_empty(),
            "training on {share} of the {targets} target day(s) leaves none to fit on or none to score on; \
             change the share, or shorten the window"
        );
        Ok(Self {
            windows,
            train: train.into_iter().step_by(every).collect(),
            test,
        })
    }
}

pub struct Fit {
    /// With every parameter set.
    pub model: ModelSpec,
    pub estimates: Vec<(&'static str, Standing)>,
    pub train_log_loss: f64,
    pub scores: Scores,
}

/// Days and cases.
pub struct Extent {
    pub days: usize,
    pub cases: usize,
}

pub struct Comparison {
    /// The models as typed, then the baselines that were not among them.
    pub fits: Vec<(ModelSpec, Result<Fit, NoFit>)>,
    pub train: Extent,
    pub test: Extent,
}

impl From<FreeParam> for Unknown {
    fn from(param: FreeParam) -> Self {
        Self {
            start: param.default,
            low: param.low,
            high: param.high,
        }
    }
}

/// Some likelihoods have several maxima, so the search starts from the defaults, from a tenth of them
/// and from ten times them. It does so on the first of the `samples`, if any, and refines the best on
/// each of the others, and last on all cases.
fn maximise(
    model: &ModelSpec,
    train: &Histories,
    samples: &[&Histories],
    bar: &ProgressBar,
) -> Result<Maximum, NoFit> {
    let (free, costly) = (model.free(), model.info().costly);
    let unknowns: Vec<Unknown> = free.iter().map(|&param| param.into()).collect();
    let search = |histories: &Histories, start: Option<&Maximum>, last_step: f64| {
        let problem = Problem {
            cases: &histories.cases,
            hits: &histories.hits,
            unknowns: &unknowns,
            scaled: free.first().is_some_and(|param| param.name == "scale"),
            last_step: if costly { last_step } else { 0.0 },
            log_odds: &|values| {
                bar.tick();
                histories.log_odds(&model.with(values))
            },
        };
        match start {
            Some(start) => problem.maximise_from(&start.values()),
            None if free.is_empty() => problem.maximise(),
            None => problem.maximise_from_each([0.1, 10.0].map(|factor| vec![factor; free.len()])),
        }
    };
    let mut rough = None;
    for sample in samples.iter().filter(|_| !free.is_empty()) {
        rough = search(sample, rough.as_ref(), LAST_STEP_ON_A_SAMPLE).ok();
    }
    search(train, rough.as_ref(), LAST_STEP)
}

pub fn compare(
    split: &Split,
    models: &[ModelSpec],
    resamples: usize,
    cost: f64,
    seed: u64,
) -> Result<Comparison> {
    let mut models = models.to_vec();
    for baseline in BASELINES {
        if !models.iter().any(|model| model.to_string() == baseline) {
            models.push(parse_model(baseline)?);
        }
    }
    let items = split.windows.trace().items();
    let resamples = Resamples::new(items, resamples, seed);
    let (train, test) = rayon::join(
        || Histories::of(&split.windows, &split.train),
        || Histories::of(&split.windows, &split.test),
    );
    let (sample, thin_sample) = (train.sample(1), train.sample(THINNING));
    let bar = progress("fitting", models.len());
    let fit = |model: &ModelSpec| {
        let free = model.free();
        let thin = thin_sample.iter().filter(|_| model.info().costly);
        let maximum = maximise(model, &train, &Vec::from_iter(thin.chain(&sample)), &bar)?;
        if train.members.is_empty() || test.members.is_empty() {
            return Err(NoFit::TooFewCases);
        }
        let cases = train
            .members
            .iter()
            .map(|member| (member.group as usize, member.item as usize, member.needed));
        let model = model.with(&maximum.values());
        Ok(Fit {
            estimates: free
                .iter()
                .map(|param| param.name)
                .zip(maximum.standings(items, cases))
                .collect(),
            train_log_loss: maximum.loss() / train.members.len() as f64,
            scores: Scores::new(&test, &test.log_odds(&model), items, &resamples, cost),
            model,
        })
    };
    let fits: Vec<_> = models
        .par_iter()
        .with_max_len(1)
        .map(|model| (model.clone(), fit(model)))
        .inspect(|_| bar.inc(1))
        .collect();
    bar.finish_and_clear();
    for (model, fit) in &fits {
        if let Err(reason) = fit {
            warn(&format!("{model} has no estimate: {reason}"));
        }
    }
    let extent = |histories: &Histories| Extent {
        days: histories.days,
        cases: histories.members.len(),
    };
    Ok(Comparison {
        fits,
        train: extent(&train),
        test: extent(&test),
    })
}

#[cfg(test)]
mod tests;
