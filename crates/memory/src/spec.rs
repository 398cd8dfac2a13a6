//! A model as the user writes it: `name` or `name:key=value:key=value`.

use std::fmt;
use std::str::FromStr;

use crate::custom::{Custom, CustomModel};
use crate::engine::{Domain, FreeParam, ModelInfo, Param, Settings, scale};
use crate::error::SpecError;
use crate::models::models;
use crate::power::{POWER, Power};
use crate::predictor::Predictor;

/// A model with checked parameters. It displays as it was typed.
///
/// Its odds are `scale` × strength. Any model also takes `power=1.5`, which raises its strength to
/// that, or `power=free`, which leaves the power open to be fitted.
#[derive(Debug, Clone)]
pub struct ModelSpec {
    info: &'static ModelInfo,
    settings: Settings,
    power: Power,
    custom: Option<Custom>,
}

impl ModelSpec {
    /// A model of your own, with all its parameters open.
    pub fn custom(model: impl CustomModel + 'static) -> Result<Self, SpecError> {
        let (custom, info) = Custom::register(Box::new(model))?;
        Ok(Self {
            info,
            settings: Settings::new(info.name, info.params),
            power: Power::Absent,
            custom: Some(custom),
        })
    }

    /// The same model with the parameters in `name:key=value`, which is how a custom one is given any.
    pub fn refined(&self, typed: &str) -> Result<Self, SpecError> {
        Ok(Self {
            custom: self.custom.clone(),
            ..Self::among(std::slice::from_ref(self.info), typed)?
        })
    }

    fn among(registry: &'static [ModelInfo], typed: &str) -> Result<Self, SpecError> {
        let (power, rest) = Power::take_from(typed)?;
        let (info, mut settings) =
            Settings::parse(&rest, "model", registry, |info| (info.name, info.params))?;
        typed.trim().clone_into(&mut settings.typed);
        Ok(Self {
            info,
            settings,
            power,
            custom: None,
        })
    }

    /// The registry's entry for the model.
    pub fn info(&self) -> &'static ModelInfo {
        self.info
    }

    /// The model with every parameter spelt out, defaults included.
    pub fn in_full(&self) -> String {
        format!("{}{}", self.settings.in_full(), self.power)
    }

    /// The name in print, with the parameters that were given.
    pub fn label(&self) -> String {
        let label = self.settings.label(self.info.label);
        match self.power {
            Power::Absent => label,
            Power::Free => format!("{label}, free power"),
            Power::Given(value) => format!("{label}, power {}", POWER.show(value)),
        }
    }

    fn open(&self) -> impl Iterator<Item = (&'static Param, f64, f64)> {
        let power = matches!(self.power, Power::Free).then_some(&POWER);
        self.info
            .params
            .iter()
            .chain(power)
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
            match value.max(low).min(high) {
                value if *param == POWER => spec.power = Power::Given(value),
                value => spec.settings.set(param, value),
            }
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
            power: self.power.value(),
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
        Self::among(models(), typed)
    }
}

impl fmt::Display for ModelSpec {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.settings.typed)
    }
}
