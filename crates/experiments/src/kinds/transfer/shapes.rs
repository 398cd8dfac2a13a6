//! A model's *shape* is its own parameters. It comes from a corpus, from the people, or from a control.

use anyhow::Result;
use needodds_analysis::fitting::{Estimated, Split, TRAIN, identify};
use needodds_analysis::stats::NoFit;
use needodds_corpus::{Trace, Windows};
use needodds_policy::{FreeParam, ModelSpec};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::table::unidentified::NOTE;
use crate::terminal::progress;
use crate::wording::listed;

/// These are no part of a shape, since the threshold and the noise do their work.
const OF_THE_LINK: [&str; 2] = ["scale", "power"];
/// A random value that must be positive lies within this factor of its default. Any other, such as a decay, lies from 0 to 1.
const FACTOR: f64 = 10.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Environment,
    Shuffled,
    Random,
    People,
}

impl Origin {
    pub const ALL: [Self; 4] = [
        Self::Environment,
        Self::Shuffled,
        Self::Random,
        Self::People,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Environment => "environment",
            Self::Shuffled => "shuffled",
            Self::Random => "random",
            Self::People => "people",
        }
    }

    pub fn is_control(self) -> bool {
        matches!(self, Self::Shuffled | Self::Random)
    }
}

pub struct Shape {
    /// None if a shuffled corpus gave no fit.
    pub model: Option<ModelSpec>,
    /// The parameters that a shuffled corpus did not identify, and that were drawn at random.
    pub drawn: Vec<&'static str>,
}

/// One model's shapes of one origin: many for a control, and otherwise at most one.
pub struct Shapes<'a> {
    pub model: &'a ModelSpec,
    pub origin: Origin,
    /// Or why there is none.
    pub all: Result<Vec<Shape>, String>,
}

pub struct Plan<'a> {
    pub models: &'a [ModelSpec],
    pub windows: Windows<'a>,
    pub train_every: usize,
    pub shuffles: usize,
    pub random_shapes: usize,
    pub seed: u64,
}

impl<'a> Plan<'a> {
    /// By model, then by origin.
    pub fn shapes(&self) -> Result<Vec<Shapes<'a>>> {
        let real = self.fits(self.windows.trace(), self.models)?;
        let real = Vec::from_iter(real.into_iter().map(whole_shape));
        // Only a model with a shape has anything for the shuffles to match.
        let shaped = self
            .models
            .iter()
            .zip(&real)
            .filter(|(_, shape)| shape.is_ok());
        let mut shuffled = self
            .in_shuffles(&Vec::from_iter(shaped.map(|(model, _)| model.clone())))?
            .into_iter();
        let plain = |model: ModelSpec| Shape {
            model: Some(model),
            drawn: Vec::new(),
        };
        let mut all = Vec::new();
        for (model, real) in self.models.iter().zip(real) {
            // Each model has the same draws, whichever others are listed.
            let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
            let random = (0..self.random_shapes).map(|_| plain(completed(model, None, &mut rng)));
            let random = random.collect();
            let of_shuffle = |fit: Result<Estimated, NoFit>| Shape {
                model: fit
                    .as_ref()
                    .ok()
                    .map(|fit| completed(model, Some(fit), &mut rng)),
                drawn: fit.as_ref().map(unidentified).unwrap_or_default(),
            };
            let shuffles = real.is_ok().then(|| shuffled.next()).flatten();
            let shuffles = shuffles.map(|fits| fits.into_iter().map(of_shuffle).collect());
            let by_origin = [
                real.map(|model| vec![plain(model)]),
                shuffles.ok_or("not run, as the environment gives no shape".to_owned()),
                Ok(random),
                Ok(vec![plain(model.clone())]),
            ];
            all.extend(
                Origin::ALL
                    .into_iter()
                    .zip(by_origin)
                    .map(|(origin, all)| Shapes { model, origin, all }),
            );
        }
        Ok(all)
    }

    fn fits(&self, trace: &Trace, models: &[ModelSpec]) -> Result<Vec<Result<Estimated, NoFit>>> {
        let windows = Windows::new(trace, self.windows.length())?;
        Ok(identify(
            &Split::new(windows, TRAIN, self.train_every)?,
            models,
        ))
    }

    /// By model, then by shuffle.
    fn in_shuffles(&self, models: &[ModelSpec]) -> Result<Vec<Vec<Result<Estimated, NoFit>>>> {
        let bar = progress("shuffling", self.shuffles);
        let of_shuffle = |number: usize| {
            // Far from the shuffles of the next seed.
            let seed = self.seed.rotate_left(32).wrapping_add(1 + number as u64);
            let fits = self.fits(&self.windows.trace().shuffled(seed)?.trace, models);
            bar.inc(1);
            fits
        };
        let shuffles = if models.is_empty() { 0 } else { self.shuffles };
        let by_shuffle: Vec<_> = (0..shuffles)
            .into_par_iter()
            .with_max_len(1)
            .map(of_shuffle)
            .collect::<Result<_>>()?;
        let mut by_model = Vec::from_iter(models.iter().map(|_| Vec::new()));
        for fits in by_shuffle {
            by_model
                .iter_mut()
                .zip(fits)
                .for_each(|(all, fit)| all.push(fit));
        }
        Ok(by_model)
    }
}

fn unidentified(fit: &Estimated) -> Vec<&'static str> {
    let names = fit.unidentified.iter().copied();
    names.filter(|name| !OF_THE_LINK.contains(name)).collect()
}

/// A shape with a value that the corpus does not identify is no prediction, since that value is the search's leftover.
fn whole_shape(fit: Result<Estimated, NoFit>) -> Result<ModelSpec, String> {
    let fit = fit.map_err(|reason| reason.to_string())?;
    match unidentified(&fit)[..] {
        [] => Ok(fit.model),
        ref names => Err(format!("{} {NOTE}", listed(names))),
    }
}

/// The model with the values that a fit identifies, and random ones for the rest of its shape.
fn completed(model: &ModelSpec, fit: Option<&Estimated>, rng: &mut ChaCha8Rng) -> ModelSpec {
    let value = |(at, param): (usize, &FreeParam)| match fit {
        _ if OF_THE_LINK.contains(&param.name) => param.default,
        Some(fit) if !fit.unidentified.contains(&param.name) => fit.values[at],
        _ => random(param, rng),
    };
    model.with(&Vec::from_iter(model.free().iter().enumerate().map(value)))
}

/// It has four digits, so that a table can print all of it.
fn random(param: &FreeParam, rng: &mut ChaCha8Rng) -> f64 {
    let share: f64 = rng.random();
    let value = if param.low > 0.0 {
        let (low, high) = (
            (param.default / FACTOR).max(param.low),
            (param.default * FACTOR).min(param.high),
        );
        low * (high / low).powf(share)
    } else {
        share
    };
    format!("{value:.3e}").parse().unwrap_or(value)
}
