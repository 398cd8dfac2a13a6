//! For each request, a prediction of when its page is next requested. Time t counts from 1, and a
//! prediction stands until that next request.

mod pleco;

use std::str::FromStr;
use std::sync::Arc;

use needodds_corpus::Trace;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::memory::need_odds;
use crate::policy::Setup;
use crate::structures::NONE;
use crate::{ModelSpec, PolicyError, models};
use needodds_memory::engine::{Domain, Param};

pub(crate) const PREDICTOR: Param = Param {
    name: "predictor",
    default: 0.0,
    domain: Domain::Predictor("popularity"),
    help: "what predicts each page's next request",
};
pub(crate) const SIGMA: Param = Param::number(
    "sigma",
    0.0,
    0.0,
    1e6,
    "for predictor=noisy, the σ of its lognormal noise",
);
pub(crate) const ADVICE: &[Param] = &[PREDICTOR, SIGMA];

/// For a page's last request, the noisy predictor starts from this many times the trace's length.
const NEVER: f64 = 10_000.0;

#[derive(Debug, Clone)]
pub(crate) enum Source {
    Noisy,
    Lru,
    Popularity,
    Pleco,
    NeedOdds,
    Column,
    Model(ModelSpec),
}

const NAMED: [(&str, Source); 6] = [
    ("noisy", Source::Noisy),
    ("lru", Source::Lru),
    ("popularity", Source::Popularity),
    ("pleco", Source::Pleco),
    ("column", Source::Column),
    ("need-odds", Source::NeedOdds),
];

impl FromStr for Source {
    type Err = PolicyError;

    fn from_str(typed: &str) -> Result<Self, PolicyError> {
        if let Some((_, source)) = NAMED.into_iter().find(|(name, _)| *name == typed) {
            return Ok(source);
        }
        typed.parse().map(Self::Model).map_err(|error| match error {
            PolicyError::Unknown { what, .. } if what == "model" => PolicyError::Unknown {
                what: "predictor".to_owned(),
                name: typed.to_owned(),
                valid: NAMED
                    .iter()
                    .map(|(name, _)| *name)
                    .chain(models().iter().map(|model| model.name))
                    .collect(),
            },
            other => other,
        })
    }
}

/// By the spec's own predictor, which it must have.
pub(crate) fn predictions(setup: &Setup) -> Arc<Vec<f64>> {
    let source = setup
        .spec
        .predictor()
        .expect("the policy takes a predictor");
    let what = match &source {
        Source::Noisy => format!("noise {} from {}", setup.spec.number(&SIGMA), setup.seed),
        Source::NeedOdds => format!("need odds at {}", setup.items_held()),
        _ => format!("predictions by {}", setup.spec.settings.shown(&PREDICTOR)),
    };
    setup
        .memo
        .get(setup.trace, &what, || predict(source, setup))
}

fn predict(source: Source, setup: &Setup) -> Vec<f64> {
    let trace = setup.trace;
    let times = || (1..=trace.requests().len()).map(|time| time as f64);
    match source {
        Source::Noisy => {
            let (mut rng, sigma) = (
                ChaCha8Rng::seed_from_u64(setup.seed),
                setup.spec.number(&SIGMA),
            );
            rng.set_stream(1);
            let never = NEVER * trace.requests().len() as f64;
            let noisy = |&next: &u32| {
                let noise = (sigma * rng.sample::<f64, _>(StandardNormal))
                    .exp()
                    .min(1e300);
                noise
                    + if next == NONE {
                        never
                    } else {
                        f64::from(next) + 1.0
                    }
            };
            trace.next_uses().iter().map(noisy).collect()
        }
        Source::Lru => times().map(|time| -time).collect(),
        Source::Popularity => {
            let mut uses = vec![0.0; trace.items()];
            let predict = |(&page, time): (&u32, f64)| {
                uses[page as usize] += 1.0;
                time + time / uses[page as usize]
            };
            trace.requests().iter().zip(times()).map(predict).collect()
        }
        Source::Pleco => times()
            .zip(pleco::probabilities(trace))
            .map(|(time, p)| time - 1.0 + 1.0 / p)
            .collect(),
        Source::NeedOdds => times()
            .zip(need_odds::rates(trace, setup.items_held()))
            .map(|(time, p)| time + 1.0 / p)
            .collect(),
        Source::Column => trace.predictions().expect("the spec was checked"),
        Source::Model(model) => times()
            .zip(odds(trace, &model))
            .map(|(time, odds)| time + 1.0 + 1.0 / odds)
            .collect(),
    }
}

/// A value for each request, worked out page by page from the positions of its requests.
fn by_page(trace: &Trace, mut of: impl FnMut(&[u32], &mut Vec<f64>)) -> Vec<f64> {
    let (next_uses, mut all) = (trace.next_uses(), vec![0.0; trace.requests().len()]);
    let (mut pages, mut positions, mut values) = (0, Vec::new(), Vec::new());
    for (first, &page) in (0..).zip(trace.requests()) {
        // Pages are numbered by first use.
        if page == pages {
            pages += 1;
            positions.extend(std::iter::successors(Some(first), |&at| {
                Some(next_uses[at as usize]).filter(|&next| next != NONE)
            }));
            of(&positions, &mut values);
            positions
                .drain(..)
                .zip(values.drain(..))
                .for_each(|(at, value)| all[at as usize] = value);
        }
    }
    all
}

/// The odds that each request's page is requested next, too.
///
/// A model's default scale is for days. So unless one is given, it is learned as the trace goes: the
/// repeats so far, over the strengths that all pages have held, summed over time.
fn odds(trace: &Trace, model: &ModelSpec) -> Vec<f64> {
    let predictor = model.predictor();
    let mut strengths = by_page(trace, |positions, strengths| {
        predictor.strengths(positions, strengths)
    });
    let (mut held, mut total, mut exposure, mut repeats) =
        (vec![0.0; trace.items()], 0.0, 0.0, 1.0);
    for (&page, strength) in trace.requests().iter().zip(&mut strengths) {
        let clamped = strength.clamp(1e-100, 1e100);
        let before = std::mem::replace(&mut held[page as usize], clamped);
        repeats += f64::from(before > 0.0);
        total = f64::max(total + clamped - before, clamped);
        exposure += total;
        *strength = clamped * model.given_scale().unwrap_or(repeats / exposure);
    }
    strengths
}

/// η: the sum of |predicted − true| from a position on. Either is at most n + 1, which means never.
pub(crate) fn error(setup: &Setup, from: usize) -> f64 {
    let never = setup.trace.requests().len() as f64 + 1.0;
    let error = |(predicted, &next): (&f64, &u32)| {
        (predicted.min(never) - (f64::from(next) + 1.0).min(never)).abs()
    };
    predictions(setup)
        .iter()
        .zip(setup.trace.next_uses())
        .skip(from)
        .map(error)
        .sum()
}
