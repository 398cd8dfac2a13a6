//! Models of memory as predictors of need.

use std::fmt;
use std::str::FromStr;

use crate::param::Domain;
use crate::settings::Settings;
use crate::strength::{Bracket, Memory};
use crate::{Param, PolicyError, models};

/// Every model's odds are its strength times this. A policy has no use for it.
pub(crate) const fn scale(default: f64) -> Param {
    Param {
        name: "scale",
        default,
        domain: Domain::Number(1e-12, 1e12),
        help: "the need odds at strength 1",
    }
}

/// A model's entry in the registry.
#[derive(Debug, Clone, Copy)]
pub struct ModelInfo {
    /// The name to type.
    pub name: &'static str,
    pub(crate) label: &'static str,
    /// What its odds go by.
    pub summary: &'static str,
    /// Whether it takes so much longer than the others that a fit should be sparing with it.
    pub costly: bool,
    /// Its parameters. The first is `scale`, which multiplies the odds.
    pub params: &'static [Param],
    pub(crate) build: fn(&Settings) -> Box<dyn Strength>,
}

/// Strength from the ages of an item's uses, oldest first, in a window of known length.
pub(crate) trait Strength: Send + Sync {
    fn of(&self, ages: &[u32], window: u32) -> f64;

    fn of_each(&self, histories: &[&[u32]], window: u32) -> Vec<f64> {
        histories.iter().map(|ages| self.of(ages, window)).collect()
    }

    /// Adds the strength one tick after each use. This default, for models that can't be updated use
    /// by use, takes the last few uses in a window.
    fn after_each(&self, times: &[u32], strengths: &mut Vec<f64>) {
        const WINDOW: u32 = 100;
        const USES: usize = 20;
        strengths.extend(times.iter().enumerate().map(|(at, now)| {
            let ages = times[(at + 1).saturating_sub(USES)..=at]
                .iter()
                .map(|time| now - time + 1);
            self.of(
                &ages.filter(|&age| age <= WINDOW).collect::<Vec<_>>(),
                WINDOW,
            )
        }));
    }
}

impl<M: Memory + Send + Sync> Strength for M {
    fn of(&self, ages: &[u32], window: u32) -> f64 {
        let mut history = M::History::default();
        ages.iter()
            .for_each(|age| self.record(&mut history, window - age));
        self.strength(&history, window)
    }

    fn after_each(&self, times: &[u32], strengths: &mut Vec<f64>) {
        let mut history = M::History::default();
        strengths.extend(times.iter().map(|&time| {
            self.record(&mut history, time);
            // A narrow bracket saves a walk over the whole history at every use.
            let Bracket { low, high } = self.bracket(&mut history, time + 1);
            if high - low <= 1e-3 * high {
                low.midpoint(high)
            } else {
                self.strength(&history, time + 1)
            }
        }));
    }
}

/// A registered model with checked parameters, written like a policy. It displays as it was typed.
#[derive(Debug, Clone)]
pub struct ModelSpec {
    info: &'static ModelInfo,
    settings: Settings,
}

/// A numeric parameter that a spec leaves open, and that can therefore be fitted.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FreeParam {
    /// Its key.
    pub name: &'static str,
    /// Its default.
    pub default: f64,
    /// Its least value.
    pub low: f64,
    /// Its greatest value.
    pub high: f64,
}

impl ModelSpec {
    /// The registry's entry for the model.
    pub fn info(&self) -> &'static ModelInfo {
        self.info
    }

    /// The model with every parameter spelt out, defaults included.
    pub fn in_full(&self) -> String {
        self.settings.in_full()
    }

    /// The name in print, with the parameters that were given.
    pub fn label(&self) -> String {
        self.settings.label(self.info.label)
    }

    fn open(&self) -> impl Iterator<Item = (&'static Param, f64, f64)> {
        self.info
            .params
            .iter()
            .filter_map(|param| match param.domain {
                Domain::Number(low, high) if self.settings.given(param).is_none() => {
                    Some((param, low, high))
                }
                _ => None,
            })
    }

    /// The numeric parameters that were not given.
    pub fn free(&self) -> Vec<FreeParam> {
        let free = |(param, low, high): (&Param, f64, f64)| FreeParam {
            name: param.name,
            default: param.default,
            low,
            high,
        };
        self.open().map(free).collect()
    }

    /// This model with its [free](Self::free) parameters set, in order, each to the nearest value
    /// in its range. The result displays in full.
    pub fn with(&self, values: &[f64]) -> Self {
        let mut spec = self.clone();
        for ((param, low, high), value) in self.open().zip(values) {
            spec.settings.set(param, value.max(low).min(high));
        }
        spec.settings.typed = spec.in_full();
        spec
    }

    pub(crate) fn given_scale(&self) -> Option<f64> {
        self.settings.given(&scale(1.0))
    }

    /// The model, ready to give odds.
    pub fn predictor(&self) -> Predictor {
        Predictor {
            scale: self.settings.number(&scale(1.0)),
            strength: (self.info.build)(&self.settings),
        }
    }
}

impl FromStr for ModelSpec {
    type Err = PolicyError;

    fn from_str(typed: &str) -> Result<Self, PolicyError> {
        let (info, settings) =
            Settings::parse(typed, "model", models(), |info| (info.name, info.params))?;
        Ok(Self { info, settings })
    }
}

impl fmt::Display for ModelSpec {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.settings.typed)
    }
}

/// Gives need odds from an item's history.
pub struct Predictor {
    scale: f64,
    strength: Box<dyn Strength>,
}

impl Predictor {
    /// Adds the strength, without the scale, one tick after each of an item's uses.
    pub(crate) fn strengths(&self, times: &[u32], strengths: &mut Vec<f64>) {
        self.strength.after_each(times, strengths);
    }

    /// The odds that an item is needed now, given the `ages` of all its uses in the last `window`
    /// ticks. `None` unless there is at least one, oldest first, each from 1 to `window`.
    ///
    /// ```
    /// let model: needodds_policy::ModelSpec = "actr:scale=2:d=0.5".parse()?;
    /// assert_eq!(model.predictor().odds(&[16, 4], 100), Some(2.0 * (0.25 + 0.5)));
    /// # Ok::<(), needodds_policy::PolicyError>(())
    /// ```
    pub fn odds(&self, ages: &[u32], window: u32) -> Option<f64> {
        is_possible(ages, window).then(|| self.scale * self.strength.of(ages, window))
    }

    /// The [`odds`](Self::odds) of many histories, or `None` if any is impossible. Some models are
    /// much quicker this way, if histories with as many uses on as many ticks stand together.
    pub fn odds_of_each(&self, histories: &[&[u32]], window: u32) -> Option<Vec<f64>> {
        let strengths = || self.strength.of_each(histories, window).into_iter();
        let possible = histories.iter().all(|ages| is_possible(ages, window));
        possible.then(|| strengths().map(|strength| self.scale * strength).collect())
    }
}

fn is_possible(ages: &[u32], window: u32) -> bool {
    let within = |age: Option<&u32>| age.is_some_and(|age| (1..=window).contains(age));
    within(ages.first()) && within(ages.last()) && ages.is_sorted_by(|a, b| a >= b)
}

/// Anderson & Milson's retrieval rule: consider items in order of need probability p, and stop
/// when p × `gain` < `cost`. Returns the positions in `odds` of the items considered, in order.
pub fn retrieve(odds: &[f64], gain: f64, cost: f64) -> Vec<usize> {
    let worthwhile = |&at: &usize| gain / (1.0 + 1.0 / odds[at]) >= cost;
    let mut order: Vec<usize> = (0..odds.len()).filter(worthwhile).collect();
    order.sort_by(|&a, &b| odds[b].total_cmp(&odds[a]));
    order
}
