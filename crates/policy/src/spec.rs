//! A policy as the user writes it: `name` or `name:key=value:key=value`.

use std::fmt;
use std::str::FromStr;

use needodds_corpus::Trace;

use crate::settings::Settings;
use crate::size::recker_pitkow;
use crate::strength::{CLOCK, HISTORY};
use crate::{Capacity, Param, PolicyError, PolicyInfo, policies};

/// A registered policy with checked parameters. It displays as it was typed.
#[derive(Debug, Clone)]
pub struct PolicySpec {
    info: &'static PolicyInfo,
    pub(crate) settings: Settings,
}

impl PolicySpec {
    /// The registry's entry for the policy.
    pub fn info(&self) -> &'static PolicyInfo {
        self.info
    }

    /// The policy with every parameter spelt out, defaults included.
    pub fn in_full(&self) -> String {
        self.settings.in_full()
    }

    /// The name in print, with the parameters that were given: `LRU-2`, `AS91 (clock=days)`.
    pub fn label(&self) -> String {
        self.settings.label(self.info.label)
    }

    /// Whether the policy can run on a trace.
    pub fn check(&self, trace: &Trace) -> Result<(), PolicyError> {
        if self.is(&CLOCK, "days") && trace.calendar().is_none() {
            return Err(PolicyError::Undated {
                policy: self.to_string(),
            });
        }
        if self.info.params.contains(&recker_pitkow::WINDOW) && trace.calendar().is_none() {
            return Err(PolicyError::NoDays {
                policy: self.to_string(),
            });
        }
        Ok(())
    }

    /// Whether the policy can run on a trace, at a capacity.
    pub fn check_capacity(&self, trace: &Trace, capacity: Capacity) -> Result<(), PolicyError> {
        if capacity.amount() == 0 {
            return Err(PolicyError::ZeroSize);
        }
        if capacity.is_bytes() {
            if let Some(reason) = self.info.refuses_bytes {
                let policy = self.to_string();
                return Err(PolicyError::NotInBytes { policy, reason });
            }
            // With this much to spare, no sum of weights overflows.
            if trace.bytes().ok_or(PolicyError::NoSizes)?.requested > 1 << 62 {
                return Err(PolicyError::TooManyBytes);
            }
        }
        self.check(trace)
    }

    /// Whether an item's uses are forgotten when it is evicted.
    pub(crate) fn forgets(&self) -> bool {
        self.is(&HISTORY, "resident")
    }

    pub(crate) fn number(&self, param: &Param) -> f64 {
        self.settings.number(param)
    }

    pub(crate) fn is(&self, param: &Param, choice: &str) -> bool {
        self.settings.shown(param) == choice
    }
}

impl FromStr for PolicySpec {
    type Err = PolicyError;

    fn from_str(typed: &str) -> Result<Self, PolicyError> {
        let (info, settings) =
            Settings::parse(typed, "policy", policies(), |info| (info.name, info.params))?;
        Ok(Self { info, settings })
    }
}

impl fmt::Display for PolicySpec {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.settings.typed)
    }
}
