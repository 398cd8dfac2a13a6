//! The settings that any model of memory takes when it predicts recall.

use crate::error::{RecallError, Result};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Unit {
    /// One that suits the trials.
    #[default]
    Usual,
    Seconds(f64),
    Free,
}

/// How a model's strength is linked to recall. A number that is not given is fitted.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Link {
    pub outcomes: bool,
    /// Whether the model's own parameters keep their defaults.
    pub held: bool,
    pub unit: Unit,
    pub threshold: Option<f64>,
    pub noise: Option<f64>,
}

const UNITS: [(&str, f64); 4] = [
    ("second", 1.0),
    ("minute", 60.0),
    ("hour", 3600.0),
    ("day", 86_400.0),
];

impl Link {
    /// Also gives the model without these settings.
    pub fn take_from(typed: &str) -> Result<(Self, String)> {
        let (mut link, mut rest) = (Self::default(), Vec::new());
        for part in typed.split(':') {
            let (key, value) = part.split_once('=').unwrap_or((part, "yes"));
            let fault = |expected: &str| RecallError::Model {
                model: typed.to_owned(),
                problem: format!("`{key}` must be {expected}"),
            };
            let number = value
                .trim()
                .parse()
                .ok()
                .filter(|number: &f64| number.abs() <= 1e9);
            let positive = number.filter(|&number| number >= 1e-6);
            match (key.trim(), value.trim()) {
                ("outcomes", "yes" | "true") => link.outcomes = true,
                ("outcomes", "no" | "false") => link.outcomes = false,
                ("fit", "yes" | "no") => link.held = value.trim() == "no",
                ("outcomes" | "fit", _) => return Err(fault("yes or no")),
                ("unit", "free") => link.unit = Unit::Free,
                ("unit", value) => {
                    let named = UNITS
                        .iter()
                        .find(|unit| unit.0 == value.trim_end_matches('s'));
                    let seconds = named.map(|unit| unit.1).or(positive);
                    link.unit = Unit::Seconds(seconds.ok_or_else(|| {
                        fault("second, minute, hour, day, a number of seconds, or free")
                    })?);
                }
                ("threshold", _) => link.threshold = Some(number.ok_or_else(|| fault("a number"))?),
                ("noise", _) => {
                    link.noise = Some(positive.ok_or_else(|| fault("a number above 0"))?)
                }
                _ => rest.push(part),
            }
        }
        Ok((link, rest.join(":")))
    }
}
