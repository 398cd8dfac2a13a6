//! ACT-R's base-level activation, as odds: strength is Σ age^(−d) over an item's uses.

use crate::model::scale;
use crate::param::Param;
use crate::settings::Settings;
use crate::strength::{Bracket, CLOCK, Decaying, HISTORY, Memory, PowerSum};
use crate::{Family, ModelInfo, PolicyInfo};

const D: Param = Param::number("d", 0.792, 0.0, 10.0, "the decay of every use");
/// The value that ACT-R itself uses.
const POLICY_D: Param = Param { default: 0.5, ..D };

pub(crate) const MODEL: ModelInfo = ModelInfo {
    name: "actr",
    label: "ACT-R",
    summary: "a sum of power-law traces",
    costly: false,
    params: &[scale(0.04), D],
    build: |settings| Box::new(ActR::new(settings)),
};

pub(crate) const INFO: PolicyInfo = PolicyInfo {
    name: MODEL.name,
    label: MODEL.label,
    family: Family::Memory,
    summary: "the weakest by ACT-R's base-level activation",
    params: &[POLICY_D, CLOCK, HISTORY],
    seeded: false,
    refuses_bytes: None,
    build: Decaying::<ActR>::build,
};

struct ActR {
    d: f64,
}

impl Memory for ActR {
    type History = PowerSum;

    const MOST_PER_USE: f64 = 1.0;

    fn new(settings: &Settings) -> Self {
        Self {
            d: settings.number(&D),
        }
    }

    fn record(&self, history: &mut PowerSum, time: u32) {
        history.push(time, self.d);
    }

    fn strength(&self, history: &PowerSum, now: u32) -> f64 {
        history.exact(now)
    }

    fn bracket(&self, history: &mut PowerSum, now: u32) -> Bracket {
        history.bracket(now)
    }
}
