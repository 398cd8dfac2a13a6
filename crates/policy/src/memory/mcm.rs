//! The multiscale context model (Mozer et al. 2009): strength is q ÷ (1 − q), with q = Σ g_i·x_i over
//! 100 traces that decay with time constants μ·ν^i and have weights g_i = ω·ξ^i ÷ Σ ξ^k. A use adds
//! to each trace what the weighted mean of it and the faster ones falls short of 1.

use std::array::from_fn;
use std::borrow::Cow;

use crate::model::scale;
use crate::param::Param;
use crate::settings::Settings;
use crate::strength::{CLOCK, Decaying, HISTORY, Memory};
use crate::{Family, ModelInfo, PolicyInfo};

const MU: Param = Param::number(
    "mu",
    0.032,
    1e-06,
    1000000000.0,
    "the scale of the time constants",
);
const NU: Param = Param::number(
    "nu",
    1.111,
    1.0,
    2.0,
    "the ratio of one time constant to the last",
);
const OMEGA: Param = Param::number("omega", 0.704, 1e-06, 1.0, "the sum of the weights");
const XI: Param = Param::number("xi", 0.978, 0.5, 2.0, "the ratio of one weight to the last");

pub(crate) const MODEL: ModelInfo = ModelInfo {
    name: "mcm",
    label: "MCM",
    summary: "100 exponential traces, each topped up as far as the faster ones have faded",
    params: &[scale(0.029), MU, NU, OMEGA, XI],
    build: |settings| Box::new(Mcm::new(settings)),
};

pub(crate) const INFO: PolicyInfo = PolicyInfo {
    name: MODEL.name,
    label: MODEL.label,
    family: Family::Memory,
    summary: "the weakest by the multiscale context model",
    params: &[MU, NU, OMEGA, XI, CLOCK, HISTORY],
    seeded: false,
    refuses_bytes: None,
    build: Decaying::<Mcm>::build,
};

const TRACES: usize = 100;
const MOST_Q: f64 = 0.999_999;
/// Fades are looked up for times shorter than this, as most are when they count days.
const TABULATED: u32 = 128;

type PerTrace = [f64; TRACES];

struct Mcm {
    time_constants: PerTrace,
    weights: PerTrace,
    /// The sum of the weights up to each.
    running_weights: PerTrace,
    fades: Vec<PerTrace>,
}

#[derive(Default)]
struct Traces {
    last_use: Option<u32>,
    /// As of the last use. They are all 1 after a first, which most items never get beyond.
    levels: Option<Box<PerTrace>>,
}

impl Mcm {
    fn fade(&self, elapsed: u32) -> Cow<'_, PerTrace> {
        match self.fades.get(elapsed as usize) {
            Some(fade) => Cow::Borrowed(fade),
            None => Cow::Owned(
                self.time_constants
                    .map(|tau| (-f64::from(elapsed) / tau).exp()),
            ),
        }
    }
}

impl Memory for Mcm {
    type History = Traces;

    fn new(settings: &Settings) -> Self {
        let [mu, nu, omega, xi] = [MU, NU, OMEGA, XI].map(|param| settings.number(&param));
        let powers = |base: f64| -> PerTrace { from_fn(|i| base.powf(i as f64 + 1.0)) };
        let total: f64 = powers(xi).iter().sum();
        let weights = powers(xi).map(|power| omega * power / total);
        let mut model = Self {
            time_constants: powers(nu).map(|power| mu * power),
            weights,
            running_weights: from_fn(|i| weights[..=i].iter().sum()),
            fades: Vec::new(),
        };
        model.fades = (0..TABULATED).map(|elapsed| *model.fade(elapsed)).collect();
        model
    }

    fn record(&self, traces: &mut Traces, time: u32) {
        let Some(last_use) = traces.last_use.replace(time) else {
            return;
        };
        let levels = traces.levels.get_or_insert_with(|| Box::new([1.0; TRACES]));
        let fade = self.fade(time - last_use);
        let mut weighted = 0.0;
        for i in 0..TRACES {
            levels[i] *= fade[i];
            weighted += self.weights[i] * levels[i];
            levels[i] += (1.0 - weighted / self.running_weights[i]).max(0.0);
        }
    }

    fn strength(&self, traces: &Traces, now: u32) -> f64 {
        let Some(last_use) = traces.last_use else {
            return 0.0;
        };
        let levels = traces.levels.as_deref().unwrap_or(&[1.0; TRACES]);
        let fade = self.fade(now - last_use);
        let q = (0..TRACES)
            .map(|i| self.weights[i] * (levels[i] * fade[i]))
            .sum::<f64>()
            .min(MOST_Q);
        q / (1.0 - q)
    }
}
