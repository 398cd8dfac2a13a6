//! Any model of memory as a model of recall, as in ACT-R:
//!
//! log odds = (ln strength − threshold) ÷ noise.
//!
//! With outcomes it gains success × ln(1 + S ÷ L) + failure × ln(1 + F ÷ L). S, F and L are the same
//! model's strengths for the item's successes alone, its failures alone, and its last trial alone.

mod link;
mod strengths;

use std::cell::RefCell;
use std::rc::Rc;

use needodds_analysis::stats::{NoFit, Problem, Unknown};
use needodds_memory::{FreeParam, ModelSpec};

pub(crate) use self::link::{Link, Unit};
use self::strengths::{Terms, terms};
use super::baselines::{log_odds, share};
use super::identified::{ANY, POSITIVE, flatness};
use super::{Method, Prediction};
use crate::cases::{Case, Part, all_of, usual_unit};

/// The priors are wide: they matter only where the trials say next to nothing of a parameter.
const VARIANCE: f64 = 4.0;
const UNIT_VARIANCE: f64 = 25.0;
/// A search ends with a step that promises fewer nats than this.
const LAST_STEP: f64 = 0.5;
/// The values before the model's own: the unit, the threshold, the noise, and the two weights of outcomes.
const LINK: [&str; 5] = ["unit", "threshold", "noise", "success", "failure"];

#[derive(Clone)]
pub(crate) struct Memory {
    model: ModelSpec,
    pub link: Link,
    /// The model's own open parameters. The threshold does the work of its scale.
    pub shape: Vec<FreeParam>,
}

impl Memory {
    pub fn new(model: ModelSpec, link: Link) -> Self {
        let mut shape = model.free();
        shape.retain(|param| param.name != "scale" && !link.held);
        Self { shape, model, link }
    }

    /// The model with these values for its shape, and an open scale at 1.
    pub fn with(&self, shape: &[f64]) -> ModelSpec {
        let value = |param: &FreeParam| match self
            .shape
            .iter()
            .position(|shaped| shaped.name == param.name)
        {
            Some(at) => shape[at],
            None if param.name == "scale" => 1.0,
            None => param.default,
        };
        self.model
            .with(&Vec::from_iter(self.model.free().iter().map(value)))
    }

    pub fn is_costly(&self) -> bool {
        self.model.info().costly
    }

    pub fn label(&self) -> String {
        let outcomes = if self.link.outcomes {
            " with outcomes"
        } else {
            ""
        };
        self.model.label() + outcomes + if self.link.held { ", defaults" } else { "" }
    }

    /// How many values come before the model's own.
    fn linking(&self) -> usize {
        if self.link.outcomes { LINK.len() } else { 3 }
    }

    /// The cases that the model's own parameters are fitted to: a limited number, evenly spread.
    fn sample<'a>(&self, cases: &[Case<'a>]) -> Vec<Case<'a>> {
        let most = match self.model.info() {
            info if info.costly => 200,
            info if info.name == "mcm" => 1_000,
            _ => 10_000,
        };
        let every = cases.len().div_ceil(most).max(1);
        cases.iter().copied().step_by(every).collect()
    }

    fn predictions(&self, values: &[f64], cases: &[Case]) -> Option<Vec<Prediction>> {
        let (link, shape) = values.split_at(self.linking());
        let terms = terms(&self.with(shape), link[0], self.link.outcomes, cases)?;
        let predict = |terms: &Terms| Prediction {
            log_odds: linked(&link[1..], terms),
            strength: Some(terms[0].exp()),
        };
        Some(terms.iter().map(predict).collect())
    }

    /// The name of each value of a fit, with its unknown if it is fitted.
    pub fn values(&self) -> Vec<(&'static str, Option<Unknown>)> {
        let link = [
            (self.link.unit == Unit::Free).then_some(POSITIVE),
            self.link.threshold.is_none().then_some(ANY),
            self.link.noise.is_none().then_some(POSITIVE),
            Some(ANY),
            Some(ANY),
        ];
        let shape = self
            .shape
            .iter()
            .map(|&param| (param.name, Some(param.into())));
        LINK.into_iter()
            .zip(link)
            .take(self.linking())
            .chain(shape)
            .collect()
    }

    /// Fits the link to the cases, and with it the `inner` unknowns that `terms` depends on. Gives the
    /// link's values from the threshold on, and the others.
    fn search(
        &self,
        cases: &[Case],
        inner: &[(Unknown, f64)],
        terms: &dyn Fn(&[f64]) -> Option<Vec<Terms>>,
    ) -> Result<(Vec<f64>, Vec<f64>), NoFit> {
        // The search is for the log odds at the mean strength and the slope, which hardly depend on each other.
        let weight = (Unknown::new(0.0, -100.0, 100.0).with_prior(VARIANCE), 0.0);
        let level = log_odds(share(cases));
        let mut unknowns = vec![
            (
                Unknown::new(level, -100.0, 100.0).with_prior(VARIANCE),
                level,
            ),
            (Unknown::new(0.5, 1e-4, 100.0).with_prior(VARIANCE), 0.5),
        ];
        unknowns.resize(self.linking() - 1, weight);
        let outer = unknowns.len();
        unknowns.extend(inner);

        // The link's derivatives need no new strengths.
        type Known = (Vec<f64>, Rc<Vec<Terms>>);
        let known: RefCell<Option<Known>> = RefCell::default();
        let link_and_terms = |values: &[f64]| {
            let mut known = known.borrow_mut();
            if known
                .as_ref()
                .is_none_or(|known| known.0 != values[outer..])
            {
                *known = Some((values[outer..].to_vec(), Rc::new(terms(&values[outer..])?)));
            }
            let terms = known.as_ref()?.1.clone();
            let mean = terms.iter().map(|terms| terms[0]).sum::<f64>() / terms.len() as f64;
            let noise = self.link.noise.unwrap_or(values[1].recip());
            let threshold = self.link.threshold.unwrap_or(mean - values[0] * noise);
            Some(([&[threshold, noise], &values[2..outer]].concat(), terms))
        };
        let (unknowns, start): (Vec<Unknown>, Vec<f64>) = unknowns.into_iter().unzip();
        let problem = Problem {
            cases: &vec![1.0; cases.len()],
            hits: &Vec::from_iter(cases.iter().map(|case| f64::from(case.recalled()))),
            unknowns: &unknowns,
            scaled: false,
            last_step: LAST_STEP,
            log_odds: &|values| {
                let (link, terms) = link_and_terms(values)?;
                Some(terms.iter().map(|terms| linked(&link, terms)).collect())
            },
        };
        let values = problem.maximise_from(&start)?.values();
        Ok((
            link_and_terms(&values).ok_or(NoFit::NoOdds)?.0,
            values[outer..].to_vec(),
        ))
    }
}

/// `link` is the threshold, the noise, and any weights of outcomes.
fn linked(link: &[f64], terms: &Terms) -> f64 {
    let outcomes = link[2..]
        .iter()
        .zip(&terms[1..])
        .map(|(weight, term)| weight * term);
    (terms[0] - link[0]) / link[1] + outcomes.sum::<f64>()
}

impl Method for Memory {
    fn names(&self) -> Vec<&str> {
        self.values().into_iter().map(|(name, _)| name).collect()
    }

    fn as_memory(&self) -> Option<Memory> {
        Some(self.clone())
    }

    fn fit(&self, train: &[Part], earlier: Option<&[f64]>) -> Result<Vec<f64>, NoFit> {
        let unit = match self.link.unit {
            Unit::Seconds(seconds) => seconds,
            _ => usual_unit(train, if self.model.info().costly { 10.0 } else { 1.0 }),
        };
        let unknown = |(at, param): (usize, &FreeParam)| {
            let size = if param.low > 0.0 {
                1.0
            } else {
                param.default.abs().max(0.5)
            };
            let start = earlier.map_or(param.default, |values| values[self.linking() + at]);
            (
                Unknown::from(*param).with_prior(VARIANCE * size * size),
                start,
            )
        };
        let mut inner: Vec<_> = self.shape.iter().enumerate().map(unknown).collect();
        if self.link.unit == Unit::Free {
            let start = earlier.map_or(unit, |values| values[0]);
            inner.push((
                Unknown::new(unit, 1e-3, 1e8).with_prior(UNIT_VARIANCE),
                start,
            ));
        }
        let unit_in = |inner: &[f64]| inner.get(self.shape.len()).copied().unwrap_or(unit);
        let terms = |inner: &[f64], cases: &[Case]| {
            let model = self.with(&inner[..self.shape.len()]);
            terms(&model, unit_in(inner), self.link.outcomes, cases)
        };

        let cases = all_of(train);
        let sample = self.sample(&cases);
        let (mut link, inner) = self.search(&sample, &inner, &|inner| terms(inner, &sample))?;
        if sample.len() < cases.len() {
            link = self.search(&cases, &[], &|_| terms(&inner, &cases))?.0;
        }
        Ok([&[unit_in(&inner)], &link[..], &inner[..self.shape.len()]].concat())
    }

    fn is_flat(&self, values: &[f64], train: &[Part]) -> Result<Vec<bool>, NoFit> {
        let sample = self.sample(&all_of(train));
        let unknowns = Vec::from_iter(self.values().into_iter().map(|(_, unknown)| unknown));
        let log_odds = |values: &[f64]| {
            let predictions = self.predictions(values, &sample)?;
            Some(
                predictions
                    .iter()
                    .map(|prediction| prediction.log_odds)
                    .collect(),
            )
        };
        Ok(flatness(values, &unknowns, &vec![1.0; sample.len()], &log_odds)?.0)
    }

    fn predict(&self, values: &[f64], part: &Part) -> Option<Vec<Prediction>> {
        self.predictions(values, &Vec::from_iter(part.iter()))
    }
}
