//! Models of memory on condition means: a schedule of studies, and the share recalled after it.
//!
//! The odds of recall are a multiple of a power of the need odds. That is ACT-R's link by other names:
//! the noise is 1 ÷ power, and the threshold −ln multiple ÷ power.

mod conditions;
mod regression;
mod search;

use needodds_analysis::stats::{NoFit, log_loss, probability};
use needodds_memory::ModelSpec;

pub use self::conditions::{Condition, Group, SHORTEST_GAP};
pub use self::regression::regression_rmse;
pub use self::search::studied;
use self::search::{Search, log_needs};
use crate::error::{RecallError, Result};
use crate::models::identified::flatness;
use crate::models::{Memory, RecallModel};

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
    /// The log need odds at which half is recalled.
    pub threshold: f64,
    /// Each of the model's own parameters that was fitted.
    pub shape: Vec<(&'static str, f64)>,
    /// Those of these, and of `unit`, `threshold` and `noise`, that the conditions don't identify. Their values are arbitrary.
    pub unidentified: Vec<&'static str>,
    /// How many parameters the conditions can determine at once. Two that only count through their ratio are one.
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
    /// The Bayesian information criterion: binomial if there are counts, and otherwise normal. It counts
    /// [only the parameters that can be determined](MeansFit::fitted).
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
    Ok(MeansFit::of(&memory(model)?, group))
}

impl MeansFit {
    fn of(memory: &Memory, group: &Group) -> std::result::Result<Self, NoFit> {
        let search = Search::new(memory, group);
        let (values, (names, unknowns)): (_, (Vec<_>, Vec<_>)) =
            (search.best()?, memory.values().into_iter().unzip());
        let with = |values: &[f64]| Self {
            model: memory.with(&values[3..]),
            multiple: (-values[1] / values[2]).exp(),
            power: values[2].recip(),
            unit: values[0],
            threshold: values[1],
            shape: names
                .iter()
                .copied()
                .zip(values.iter().copied())
                .skip(3)
                .collect(),
            unidentified: Vec::new(),
            fitted: 0,
        };
        let log_odds = |values: &[f64]| Some(with(values).log_odds(&search.schedules));
        let (is_flat, fitted) = flatness(&values, &unknowns, &search.cases, &log_odds)?;
        let flat = names.iter().zip(is_flat).filter(|(_, is_flat)| *is_flat);
        Ok(Self {
            unidentified: flat.map(|(name, _)| *name).collect(),
            fitted,
            ..with(&values)
        })
    }

    fn log_odds(&self, schedules: &[Vec<f64>]) -> Vec<f64> {
        let needs = log_needs(&self.model, self.unit, schedules).into_iter();
        needs
            .map(|need| self.power * (need - self.threshold))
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
            .filter(|condition| condition.held_out == held_out)
            .collect();
        let log_odds = self.log_odds(&Vec::from_iter(
            conditions.iter().map(|condition| condition.ages.clone()),
        ));
        let sum = |of: &dyn Fn(&Condition, f64) -> f64| {
            conditions
                .iter()
                .zip(&log_odds)
                .map(|(condition, &z)| of(condition, z))
                .sum::<f64>()
        };
        let (n, k) = (conditions.len() as f64, self.fitted as f64);
        let mean = sum(&|condition, _| condition.percent) / n;
        let residual = sum(&|condition, z| (condition.percent - 100.0 * probability(z)).powi(2));
        let total = sum(&|condition, _| (condition.percent - mean).powi(2));
        let count = |condition: &Condition| condition.count.unwrap_or(0.0);
        let bic = match conditions.first()?.count {
            Some(_) => {
                2.0 * sum(&|condition, z| {
                    log_loss(
                        z,
                        count(condition),
                        count(condition) * condition.percent / 100.0,
                    )
                }) + k * sum(&|condition, _| count(condition)).ln()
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
