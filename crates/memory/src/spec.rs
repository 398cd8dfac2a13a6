//! A model as the user writes it: `name` or `name:key=value:key=value`.

use std::fmt;
use std::str::FromStr;

use crate::custom::{Custom, CustomModel};
use crate::engine::{Domain, FreeParam, ModelInfo, Param, Settings, scale};
use crate::error::SpecError;
use crate::models::models;
use crate::predictor::Predictor;

/// A model with checked parameters. It displays as it was typed.
#[derive(Debug, Clone)]
pub struct ModelSpec {
    info: &'static ModelInfo,
    settings: Settings,
    custom: Option<Custom>,
}

impl ModelSpec {
    /// A model of your own, with all its parameters open.
    pub fn custom(model: impl CustomModel + 'static) -> Result<Self, SpecError> {
        let (custom, info) = Custom::register(Box::new(model))?;
        Ok(Self {
            info,
            settings: Settings::new(info.name, info.params),
            custom: Some(custom),
        })
    }

    /// The same model with the parameters in `name:key=value`, which is how a custom one is given any.
    pub fn refined(&self, typed: &str) -> Result<Self, SpecError> {
        let own = std::slice::from_ref(self.info);
        let (_, settings) = Settings::parse(typed, "model", own, |info| (info.name, info.params))?;
        Ok(Self {
            settings,
            ..self.clone()
        })
    }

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

    #[doc(hidden)]
    pub fn given_scale(&self) -> Option<f64> {
        self.settings.given(&scale(1.0))
    }

    /// The model, ready to give odds.
    pub fn predictor(&self) -> Predictor {
        let value = |param: &Param| self.settings.number(param);
        Predictor {
            scale: self.settings.number(&scale(1.0)),
            strength: match &self.custom {
                Some(custom) => custom.with(self.info.params[1..].iter().map(value).collect()),
                None => (self.info.build)(&self.settings),
            },
        }
    }
}

impl FromStr for ModelSpec {
    type Err = SpecError;

    fn from_str(typed: &str) -> Result<Self, SpecError> {
        let (info, settings) =
            Settings::parse(typed, "model", models(), |info| (info.name, info.params))?;
        Ok(Self {
            info,
            settings,
            custom: None,
        })
    }
}

impl fmt::Display for ModelSpec {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.settings.typed)
    }
}
