//! The general performance equation (Anderson & Schunn 2000): strength is N^c·r^(−d), for N uses of
//! which the last has age r. The baselines for prediction are its special cases.

use crate::model::scale;
use crate::param::Param;
use crate::settings::Settings;
use crate::strength::{CLOCK, Decaying, HISTORY, Memory};
use crate::{Family, ModelInfo, PolicyInfo};

const C: Param = Param::number("c", 0.575, 0.0, 10.0, "the exponent of practice");
const D: Param = Param::number("d", 0.608, 0.0, 10.0, "the decay");

pub(crate) const MODEL: ModelInfo = ModelInfo {
    name: "gpe",
    label: "GPE",
    summary: "a power of frequency times a power of recency",
    costly: false,
    params: &[scale(0.021), C, D],
    build: |settings| Box::new(Gpe::new(settings)),
};

pub(crate) const INFO: PolicyInfo = PolicyInfo {
    name: MODEL.name,
    label: MODEL.label,
    family: Family::Memory,
    summary: "the weakest by the general performance equation",
    params: &[C, D, CLOCK, HISTORY],
    seeded: false,
    refuses_bytes: None,
    build: Decaying::<Gpe>::build,
};

pub(crate) const CONSTANT: ModelInfo = ModelInfo {
    name: "constant",
    label: "Constant",
    summary: "nothing (a baseline)",
    costly: false,
    params: &[scale(0.02)],
    build: |_| Box::new(Gpe { c: 0.0, d: 0.0 }),
};

pub(crate) const FREQUENCY: ModelInfo = ModelInfo {
    name: "frequency",
    label: "Frequency only",
    summary: "a power of frequency alone (a baseline)",
    costly: false,
    params: &[scale(0.02), C],
    build: |settings| {
        Box::new(Gpe {
            d: 0.0,
            ..Gpe::new(settings)
        })
    },
};

pub(crate) const RECENCY: ModelInfo = ModelInfo {
    name: "recency",
    label: "Recency only",
    summary: "a power of recency alone (a baseline)",
    costly: false,
    params: &[scale(0.02), D],
    build: |settings| {
        Box::new(Gpe {
            c: 0.0,
            ..Gpe::new(settings)
        })
    },
};

struct Gpe {
    c: f64,
    d: f64,
}

#[derive(Default)]
struct Uses {
    count: u32,
    last: u32,
}

impl Memory for Gpe {
    type History = Uses;

    fn new(settings: &Settings) -> Self {
        Self {
            c: settings.number(&C),
            d: settings.number(&D),
        }
    }

    fn record(&self, uses: &mut Uses, time: u32) {
        uses.count += 1;
        uses.last = time;
    }

    fn strength(&self, uses: &Uses, now: u32) -> f64 {
        f64::from(uses.count).powf(self.c) * f64::from(now - uses.last).powf(-self.d)
    }
}
