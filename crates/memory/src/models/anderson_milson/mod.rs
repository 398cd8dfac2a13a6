//! Anderson & Milson (1989): need odds are an item's expected rate of use, given its history.
//!
//! An item has a desirability π from a gamma distribution and a decay d from an exponential one.
//! Revivals, at Poisson times, reset its age u, and it is used at the rate π·e^(−du), or π·(u+1)^(−d).
//! A revival takes effect at the start of its tick. The model counts uses tick by tick, so ages are
//! rounded to whole ones.
//!
//! There is no closed form. For each point of a grid over π and d, a forward filter follows the
//! probability of each age through the window, with older ages pooled in classes.

mod filter;

use std::array::from_fn;

use fearless_simd::{Level, Simd, dispatch};

use self::filter::{Ageing, CLASSES, Evidence, Filter, LANES};
use crate::engine::{Domain, ModelInfo, Param, Settings, Strength, scale};

const SHAPE: Param = Param::number(
    "shape",
    0.5,
    0.01,
    100.0,
    "the shape of the distribution of desirability",
);
const SPREAD: Param = Param::number("spread", 0.2, 1e-6, 1e6, "its scale, in uses a tick");
const DECAY: Param = Param::number("decay", 0.1, 1e-6, 100.0, "the mean decay");
const REVIVAL: Param = Param::number("revival", 0.02, 1e-6, 10.0, "revivals a tick");
const LAW: Param = Param {
    name: "law",
    default: 0.0,
    domain: Domain::Choice(&["exponential", "power"]),
    help: "how the rate falls after a revival",
};

pub(crate) const MODEL: ModelInfo = ModelInfo {
    name: "anderson-milson",
    label: "Anderson–Milson",
    summary: "the expected rate of use, if items differ in desirability, decay and revive",
    costly: true,
    params: &[scale(1.0), SHAPE, SPREAD, DECAY, REVIVAL, LAW],
    build: |settings| Box::new(AndersonMilson::new(settings)),
};

/// The first age of each class. The last class has no end.
const FIRST_AGES: [f64; CLASSES] = [
    0.0, 1.0, 2.0, 3.0, 5.0, 8.0, 13.0, 21.0, 35.0, 60.0, 110.0, 250.0,
];
/// The points of the grid over d and π.
const DECAYS: usize = 8;
const DESIRABILITIES: usize = 12;
/// The least decay on the grid is this far below the mean one, in ln d.
const DECAY_REACH: f64 = 5.5;
/// The grid reaches about this many standard deviations of ln π below and above its likely values.
const REACH_BELOW: f64 = 3.5;
const REACH_ABOVE: f64 = 2.0;
/// An item's exposure is seldom less than its ticks with a use divided by this.
const TICKS_PER_EXPOSURE: f64 = 4.0;
/// The matrix of a gap takes about as long to work out as crossing this many gaps tick by tick.
const FEWEST_SHARING: usize = 24;
/// The most gaps that have a matrix, at six kilobytes each.
const MOST_TABULATED: u32 = 1000;

struct AndersonMilson {
    shape: f64,
    spread: f64,
    ageing: Ageing,
    /// The long-run share of each class.
    share: [f64; CLASSES],
    decay_prior: [f64; DECAYS],
    /// The mean of rate ÷ π in each class, for each decay.
    remaining: [[f64; DECAYS]; CLASSES],
}

impl AndersonMilson {
    fn new(settings: &Settings) -> Self {
        let [shape, spread, decay, revival] =
            [SHAPE, SPREAD, DECAY, REVIVAL].map(|param| settings.number(&param));
        let power = settings.shown(&LAW) == "power";
        let revives = -(-revival).exp_m1();
        let width = |class: usize| {
            FIRST_AGES
                .get(class + 1)
                .map_or(f64::INFINITY, |next| next - FIRST_AGES[class])
        };
        // Of the items that reach a class, the share that are in it; ages are geometric.
        let within = |class: usize| -(-revival * width(class)).exp_m1();

        // Evenly spaced in ln d, the first node standing for all smaller decays too.
        let multiples: [f64; DECAYS] = from_fn(|node| (node as f64 - DECAY_REACH).exp());
        let mut decay_prior = multiples.map(|multiple| multiple * (-multiple).exp());
        decay_prior[0] /= 1.0 - (-1.0_f64).exp();

        let remaining = |class: usize, d: f64| {
            // The mean over evenly spaced quantiles of the class's ages.
            const QUANTILES: usize = 16;
            let at = |quantile: usize| {
                let below = (quantile as f64 + 0.5) / QUANTILES as f64 * within(class);
                let offset = -(-below).ln_1p() / revival - 0.5;
                let age = FIRST_AGES[class] + offset.clamp(0.0, width(class) - 1.0);
                if power {
                    (age + 1.0).powf(-d)
                } else {
                    (-d * age).exp()
                }
            };
            (0..QUANTILES).map(at).sum::<f64>() / QUANTILES as f64
        };
        Self {
            shape,
            spread,
            share: from_fn(|class| (-revival * FIRST_AGES[class]).exp() * within(class)),
            ageing: Ageing {
                revives,
                outgrows: from_fn(|class| {
                    revives * (-revival * width(class)).exp() / within(class)
                }),
            },
            decay_prior,
            remaining: from_fn(|class| {
                multiples.map(|multiple| remaining(class, decay * multiple))
            }),
        }
    }

    /// Values of π, evenly spaced in their logs over where the posterior can lie. Given its exposure
    /// Σ rate ÷ π, which is at most the window and seldom far below the ticks with a use, it is gamma.
    fn desirabilities(&self, uses: usize, ticks_used: usize, window: u32) -> [f64; DESIRABILITIES] {
        let shape = self.shape + uses as f64;
        let mean = |exposure: f64| (shape / (1.0 / self.spread + exposure)).ln();
        let low = mean(f64::from(window)) - REACH_BELOW / shape.sqrt();
        let high = mean(ticks_used as f64 / TICKS_PER_EXPOSURE) + REACH_ABOVE / shape.sqrt();
        from_fn(|node| (low + (high - low) * node as f64 / (DESIRABILITIES - 1) as f64).exp())
    }

    /// For histories of one [`shape`], which share their grid.
    #[inline(always)]
    fn expected_rates<S: Simd>(&self, simd: S, histories: &[&[u32]], window: u32) -> Vec<f64> {
        let (uses, ticks_used) = shape(histories[0]);
        let (mut ticks, mut gaps) = (Vec::new(), Vec::new());
        for ages in histories {
            let mut age = window;
            for uses in ages.chunk_by(|a, b| a == b) {
                ticks.push((uses[0], uses.len() as u32));
                gaps.push(std::mem::replace(&mut age, uses[0] - 1) - uses[0]);
            }
            gaps.push(age);
        }
        let most_uses = ticks.iter().map(|tick| tick.1).max().unwrap_or(0) as usize;
        gaps.retain(|&gap| (2..MOST_TABULATED).contains(&gap));
        gaps.sort_unstable();
        let tabulated = gaps
            .iter()
            .rev()
            .nth(FEWEST_SHARING)
            .map_or(0, |&gap| gap as usize + 1);

        let mut sums: Vec<Option<Evidence>> = vec![None; histories.len()];
        for pi in self.desirabilities(uses, ticks_used, window) {
            let log_prior = self.shape * pi.ln() - pi / self.spread;
            for first in (0..DECAYS).step_by(LANES) {
                let prior = self
                    .share
                    .map(|share| from_fn(|d| share * self.decay_prior[first + d]));
                let rates = self
                    .remaining
                    .map(|remaining| from_fn(|d| pi * remaining[first + d]));
                let filter = Filter::new(simd, &self.ageing, &prior, &rates, tabulated, most_uses);
                for (sum, ticks) in sums.iter_mut().zip(ticks.chunks(ticks_used)) {
                    let mut evidence = filter.evidence(ticks, window);
                    evidence.log_unit += log_prior;
                    *sum = Some(sum.map_or(evidence, |sum| add(sum, evidence)));
                }
            }
        }
        sums.iter()
            .flatten()
            .map(|sum| sum.weighted_rate / sum.probability)
            .collect()
    }
}

/// The numbers of uses, and of ticks with one.
fn shape(ages: &[u32]) -> (usize, usize) {
    (ages.len(), ages.chunk_by(|a, b| a == b).count())
}

fn add(a: Evidence, b: Evidence) -> Evidence {
    let (larger, smaller) = if a.log_unit >= b.log_unit {
        (a, b)
    } else {
        (b, a)
    };
    let ratio = (smaller.log_unit - larger.log_unit).exp();
    Evidence {
        probability: larger.probability + ratio * smaller.probability,
        weighted_rate: larger.weighted_rate + ratio * smaller.weighted_rate,
        ..larger
    }
}

impl Strength for AndersonMilson {
    fn of_each(&self, histories: &[&[f64]], window: f64) -> Vec<f64> {
        let tick = |age: &f64| (age.round() as u32).max(1);
        let window = tick(&window);
        let in_ticks: Vec<Vec<u32>> = histories
            .iter()
            .map(|ages| ages.iter().map(tick).collect())
            .collect();
        let histories: Vec<&[u32]> = in_ticks.iter().map(Vec::as_slice).collect();
        // With the widest vectors that the processor has. The result is the same with any.
        let rates = |alike: &[&[u32]]| dispatch!(Level::new(), simd => self.expected_rates(simd, alike, window));
        histories
            .chunk_by(|a, b| shape(a) == shape(b))
            .flat_map(rates)
            .collect()
    }
}
