//! The power that any model's strength may be raised to. In ACT-R it is 1 ÷ the noise.
//!
//! Unlike a model's own parameters it is 1, unfitted and unprinted, unless it is asked for.

use std::fmt;

use crate::engine::Param;
use crate::error::SpecError;

pub(crate) const POWER: Param =
    Param::number("power", 1.0, 0.05, 20.0, "what the strength is raised to");
const FREE: &str = "free";

#[derive(Debug, Clone, Copy)]
pub(crate) enum Power {
    Absent,
    Free,
    Given(f64),
}

impl Power {
    /// Takes `power=…` out of a model as it was typed, and returns the rest too.
    pub(crate) fn take_from(typed: &str) -> Result<(Self, String), SpecError> {
        let fault = |problem: String| SpecError::Parameter {
            policy: typed.trim().to_owned(),
            problem,
        };
        let (mut power, mut rest) = (Self::Absent, Vec::new());
        for part in typed.split(':') {
            let of_power = part
                .split_once('=')
                .filter(|pair| pair.0.trim() == POWER.name);
            power = match (of_power.map(|(_, text)| text.trim()), power) {
                (None, _) => {
                    rest.push(part);
                    continue;
                }
                (Some(FREE), Self::Absent) => Self::Free,
                (Some(text), Self::Absent) => Self::Given(POWER.parse(text).ok_or_else(|| {
                    let range = POWER.range();
                    fault(format!("power must be `{FREE}` or {range}, not `{text}`"))
                })?),
                _ => return Err(fault("power is given twice".to_owned())),
            };
        }
        Ok((power, rest.join(":")))
    }

    pub(crate) fn value(self) -> f64 {
        match self {
            Self::Given(value) => value,
            _ => POWER.default,
        }
    }
}

/// As it follows a model's other parameters.
impl fmt::Display for Power {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Absent => Ok(()),
            _ => write!(formatter, ":power={}", POWER.show(self.value())),
        }
    }
}
