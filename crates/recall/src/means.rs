//! Models of memory on condition means: a schedule of studies, and the share recalled after it.
//!
//! The odds of recall are a multiple of a power of the need odds. That is ACT-R's link by other names:
//! the noise is 1 ÷ power, and the threshold −ln multiple ÷ power.

use needodds_analysis::fitting::log_odds;
use needodds_analysis::stats::{NoFit, Problem, RESTARTS, Unknown, log_loss, probability};
use needodds_memory::ModelSpec;

use crate::error::{RecallError, Result};
use crate::models::{Memory, RecallModel, Unit};

/// Conditions without counts weigh equally, as if each had this many trials.
const EQUAL_COUNT: f64 = 100.0;
/// A costly model takes time for every unit of a study's age. Older studies count as this old.
const COSTLY_WINDOW: f64 = 2000.0;
/// A free unit of time is searched for from each of these multiples of the table's own, and within the last pair.
const UNIT_STARTS: [f64; 4] = [1e-6, 1e-4, 1e-2, 10.0];
const UNIT_RANGE: (f64, f64) = (1e-8, 1e4);

/// One row of a table of means.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Condition {
    /// What tables call it.
    pub name: String,
    /// The ages of its studies at the test, oldest first.
    pub ages: Vec<f64>,
    /// The percentage recalled.
    pub percent: f64,
    /// The number of trials that it is the mean of.
    pub count: Option<f64>,
    /// Whether it is only predicted, and not fitted.
    pub held_out: bool,
    /// The gap and the delay, if the table gave the schedule that way. Without a delay, the test ends the gap.
    pub spacing: Option<(f64, Option<f64>)>,
}

impl Condition {
    /// One to fit, without a count.
    pub fn new(name: impl Into<String>, ages: Vec<f64>, percent: f64) -> Self {
        Self {
            name: name.into(),
            ages,
            percent,
            count: None,
            held_out: false,
            spacing: None,
        }
    }
}

/// Conditions that are fitted together, such as those of one experiment.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Group {
    /// What tables call it.
    pub name: String,
    /// The unit of its ages, in seconds.
    pub unit: f64,
    /// Its conditions.
    pub conditions: Vec<Condition>,
}

/// What a gap of 0 days stands for: such a gap is a few minutes, which we take as three.
pub const SHORTEST_GAP: f64 = 3.0 / (24.0 * 60.0);

/// The log need odds after each schedule: the ages of an item's study sessions, oldest first.
pub fn studied(model: &ModelSpec, schedules: &[Vec<f64>]) -> Vec<f64> {
    let predictor = model.predictor();
    let of = |ages: &Vec<f64>| {
        log_odds(
            ages.first()
                .and_then(|&oldest| predictor.odds_at(ages, oldest)),
        )
    };
    schedules.iter().map(of).collect()
}

/// A model fitted to a group's conditions.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct MeansFit {
    /// The model of need, with every parameter set.
    pub model: ModelSpec,
    /// What the power of the need odds is multiplied by.
    pub multiple: f64,
    /// What the need odds are raised to.
    pub power: f64,
    /// The model's unit of time, as a multiple of the group's.
    pub unit: f64,
    /// Each of the model's own parameters that was fitted.
    pub shape: Vec<(&'static str, f64)>,
    /// How many parameters were fitted, in all.
    pub fitted: usize,
}

/// How far a fit is from some conditions.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Errors {
    /// How many conditions.
    pub conditions: usize,
    /// The root mean square error, in percentage points.
    pub rmse: f64,
    /// The share of their variance that is explained, if they vary.
    pub r2: Option<f64>,
    /// The Bayesian information criterion: binomial if there are counts, and otherwise normal.
    pub bic: f64,
}

/// An error, if the model can't predict from a schedule alone.
pub fn check(model: &RecallModel) -> Result<()> {
    memory(model).map(drop)
}

fn memory(model: &RecallModel) -> Result<Memory> {
    let problem = match model.method.as_memory() {
        Some(Memory { link, .. }) if link.threshold.or(link.noise).is_some() => {
            "the threshold and the noise are always fitted to condition means"
        }
        Some(memory) if !memory.link.outcomes => return Ok(memory),
        _ => {
            "this needs the outcomes of single trials, and the table has only condition means; choose a model of memory, without `outcomes`"
        }
    };
    Err(RecallError::Model {
        model: model.to_string(),
        problem: problem.to_owned(),
    })
}

/// Fits the multiple, the power and the model's open parameters to the conditions that are not held out.
pub fn fit(model: &RecallModel, group: &Group) -> Result<std::result::Result<MeansFit, NoFit>> {
    let memory = memory(model)?;
    let train: Vec<&Condition> = group
        .conditions
        .iter()
        .filter(|own| !own.held_out)
        .collect();
    let schedules: Vec<Vec<f64>> = train.iter().map(|own| own.ages.clone()).collect();
    let cases: Vec<f64> = train
        .iter()
        .map(|own| own.count.unwrap_or(EQUAL_COUNT))
        .collect();
    let hits: Vec<f64> = train
        .iter()
        .zip(&cases)
        .map(|(own, cases)| own.percent * (cases / 100.0))
        .collect();

    let mut unknowns = vec![
        Unknown::new(1.0, 1e-30, 1e30),
        Unknown::new(1.0, 0.01, 100.0),
    ];
    unknowns.extend(memory.shape.iter().map(|&param| Unknown::from(param)));
    let unit_at = unknowns.len();
    unknowns.extend(
        (memory.link.unit == Unit::Free).then(|| Unknown::new(1.0, UNIT_RANGE.0, UNIT_RANGE.1)),
    );
    if train.len() <= unknowns.len() {
        return Ok(Err(NoFit::TooFewPoints));
    }
    let fit = |values: &[f64]| MeansFit {
        model: memory.with(&values[2..]),
        multiple: values[0],
        power: values[1],
        unit: match memory.link.unit {
            Unit::Usual => 1.0,
            Unit::Seconds(seconds) => seconds / group.unit,
            Unit::Free => values[unit_at],
        },
        shape: memory
            .shape
            .iter()
            .map(|param| param.name)
            .zip(values[2..].iter().copied())
            .collect(),
        // The power of a constant does nothing.
        fitted: if model.name() == "constant" {
            1
        } else {
            values.len()
        },
    };
    let problem = Problem {
        cases: &cases,
        hits: &hits,
        unknowns: &unknowns,
        scaled: true,
        last_step: 0.0,
        log_odds: &|values| Some(fit(values).log_odds(&schedules)),
    };
    // So few points leave local maxima, so the search also starts with each value changed in turn.
    let one_changed = |at: usize, factor: f64| {
        Vec::from_iter((0..unknowns.len()).map(|other| if other == at { factor } else { 1.0 }))
    };
    let factors = |at: usize| {
        if at == unit_at {
            &UNIT_STARTS[..]
        } else {
            &RESTARTS[..]
        }
    };
    let starts = (1..unknowns.len()).flat_map(|at| {
        factors(at)
            .iter()
            .map(move |&factor| one_changed(at, factor))
    });
    Ok(problem
        .maximise_from_each(starts)
        .map(|maximum| fit(&maximum.values())))
}

impl MeansFit {
    fn log_odds(&self, schedules: &[Vec<f64>]) -> Vec<f64> {
        let most = match self.model.info().costly {
            true => COSTLY_WINDOW,
            false => f64::INFINITY,
        };
        let in_units =
            |ages: &Vec<f64>| ages.iter().map(|age| (age / self.unit).min(most)).collect();
        let need = studied(&self.model, &Vec::from_iter(schedules.iter().map(in_units)));
        need.into_iter()
            .map(|need| self.multiple.ln() + self.power * need)
            .collect()
    }

    /// The percentage that it expects to be recalled after each schedule.
    pub fn percent(&self, schedules: &[Vec<f64>]) -> Vec<f64> {
        self.log_odds(schedules)
            .into_iter()
            .map(|log_odds| 100.0 * probability(log_odds))
            .collect()
    }

    /// On the group's conditions that were held out, or on those that were fitted, if there are any.
    pub fn errors(&self, group: &Group, held_out: bool) -> Option<Errors> {
        let conditions: Vec<_> = group
            .conditions
            .iter()
            .filter(|own| own.held_out == held_out)
            .collect();
        let log_odds = self.log_odds(&Vec::from_iter(
            conditions.iter().map(|own| own.ages.clone()),
        ));
        let sum = |of: &dyn Fn(&Condition, f64) -> f64| {
            conditions
                .iter()
                .zip(&log_odds)
                .map(|(own, &z)| of(own, z))
                .sum::<f64>()
        };
        let (n, k) = (conditions.len() as f64, self.fitted as f64);
        let mean = sum(&|own, _| own.percent) / n;
        let residual = sum(&|own, z| (own.percent - 100.0 * probability(z)).powi(2));
        let total = sum(&|own, _| (own.percent - mean).powi(2));
        let count = |own: &Condition| own.count.unwrap_or(0.0);
        let bic = match conditions.first()?.count {
            Some(_) => {
                2.0 * sum(&|own, z| log_loss(z, count(own), count(own) * own.percent / 100.0))
                    + k * sum(&|own, _| count(own)).ln()
            }
            None => n * (residual / n).ln() + k * n.ln(),
        };
        Some(Errors {
            conditions: conditions.len(),
            rmse: (residual / n).sqrt(),
            r2: (total > 0.0).then(|| 1.0 - residual / total),
            bic,
        })
    }
}
