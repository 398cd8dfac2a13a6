//! Models of memory on the study schedules of experiments with people.

use needodds_memory::ModelSpec;

use crate::fitting::log_odds;
use crate::stats::{NoFit, Problem, RESTARTS, Unknown, probability};

/// The log need odds after each schedule: the ages of an item's study sessions, oldest first.
pub fn studied(model: &ModelSpec, schedules: &[Vec<f64>]) -> Vec<f64> {
    let predictor = model.predictor();
    schedules
        .iter()
        .map(|ages| log_odds(predictor.odds_at(ages, ages[0])))
        .collect()
}

/// A model of recall: its odds are a multiple of a power of the need odds.
#[derive(Debug)]
#[non_exhaustive]
pub struct Recall {
    /// The model of need, with every parameter set.
    pub model: ModelSpec,
    /// What the power of the need odds is multiplied by.
    pub multiple: f64,
    /// What the need odds are raised to.
    pub power: f64,
    /// How many parameters were fitted, these two included.
    pub fitted: usize,
}

impl Recall {
    /// Fits the multiple, the power and the model's open parameters to the percentages recalled.
    pub fn fit(model: &ModelSpec, schedules: &[Vec<f64>], percent: &[f64]) -> Result<Self, NoFit> {
        // The multiple does the work of the model's own scale.
        let free = model.free();
        let held: Vec<f64> = free
            .iter()
            .filter(|param| param.name == "scale")
            .map(|_| 1.0)
            .collect();
        let link = [
            Unknown {
                start: 1.0,
                low: 1e-30,
                high: 1e30,
            },
            Unknown {
                start: 1.0,
                low: 0.01,
                high: 100.0,
            },
        ];
        let unknowns: Vec<Unknown> = link
            .into_iter()
            .chain(free[held.len()..].iter().map(|&param| param.into()))
            .collect();
        if schedules.len() <= unknowns.len() {
            return Err(NoFit::TooFewPoints);
        }
        let recall = |values: &[f64]| Self {
            model: model.with(&[&held, &values[2..]].concat()),
            multiple: values[0],
            power: values[1],
            fitted: values.len(),
        };
        // The conditions' sample sizes are not at hand, so they count equally.
        let problem = Problem {
            cases: &vec![100.0; percent.len()],
            hits: percent,
            unknowns: &unknowns,
            scaled: true,
            last_step: 0.0,
            log_odds: &|values| Some(recall(values).log_odds(schedules)),
        };
        // So few points leave local maxima, so also start with each value a tenth or ten times as large.
        let one_changed = |at: usize, factor: f64| {
            (0..unknowns.len())
                .map(|other| if other == at { factor } else { 1.0 })
                .collect()
        };
        let starts =
            (1..unknowns.len()).flat_map(|at| RESTARTS.map(|factor| one_changed(at, factor)));
        Ok(recall(&problem.maximise_from_each(starts)?.values()))
    }

    fn log_odds(&self, schedules: &[Vec<f64>]) -> Vec<f64> {
        studied(&self.model, schedules)
            .into_iter()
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
}
