//! SMCP, as its paper forecasts with it, and filtered.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

use crate::error::require;
use crate::scaler::Scaler;
use crate::state_space::{self, Matrix, Segments, System};
use crate::{ForecastError, Observations};

/// For each window. Features such as a size and its square can be collinear, and then this picks
/// the least of the equally good weights.
pub(crate) const LEAST_RIDGE: f64 = 1e-9;
/// The normal deviate of a 95% interval.
const Z: f64 = 1.959_963_984_540_054;

/// What must be chosen before a fit. The defaults are the paper's.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// c, the length of the state vector: 1 to 16.
    pub states: usize,
    /// How far the state is reset at the start of each segment: 0 to 1.
    pub alpha: f64,
    /// L_tr, the windows in a segment: at least 2.
    pub segment: usize,
    /// The weight of the penalty on the inputs' effects, in windows: 0 to 1e12.
    pub ridge: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            states: 2,
            alpha: 0.75,
            segment: 50,
            ridge: 0.0,
        }
    }
}

impl Settings {
    /// Whether each is in its range.
    pub fn check(&self) -> Result<(), ForecastError> {
        let Self {
            states,
            alpha,
            segment,
            ridge,
        } = self;
        require((1..=16).contains(states), || {
            format!("the number of states must be from 1 to 16, not {states}")
        })?;
        require((0.0..=1.0).contains(alpha), || {
            format!("alpha must be from 0 to 1, not {alpha}")
        })?;
        require(*segment >= 2, || {
            format!("a segment must have at least 2 windows, not {segment}")
        })?;
        require((0.0..=1e12).contains(ridge), || {
            format!("the ridge must be from 0 to 1e12, not {ridge:e}")
        })
    }
}

/// The hit ratio expected of a window.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Forecast {
    /// From 0 to 1.
    pub hit_ratio: f64,
    /// Its 95% interval, from the methods that give one.
    pub interval: Option<(f64, f64)>,
}

impl From<f64> for Forecast {
    fn from(hit_ratio: f64) -> Self {
        Self {
            hit_ratio,
            interval: None,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Form {
    /// A window's own inputs give its hit ratio, which stands as the forecast for the next.
    Paper,
    /// The same, with inputs held to the range that training saw.
    Clipped,
    /// The last window's inputs, clipped, and the state corrected by every hit ratio so far.
    Filtered,
}

/// A fitted state-space model.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Smcp {
    form: Form,
    pub(crate) settings: Settings,
    scaler: Scaler,
    system: System,
}

impl Smcp {
    /// The paper's model. The seed decides where EM starts.
    pub fn fit(
        training: &Observations,
        settings: Settings,
        seed: u64,
    ) -> Result<Self, ForecastError> {
        Self::fit_as(Form::Paper, training, settings, seed)
    }

    pub(crate) fn fit_as(
        form: Form,
        training: &Observations,
        settings: Settings,
        seed: u64,
    ) -> Result<Self, ForecastError> {
        settings.check()?;
        let (found, needed) = (training.len(), settings.segment);
        if found < needed {
            return Err(ForecastError::TooFewWindows { found, needed });
        }
        let scaler = Scaler::of(training)?;
        let segments = Segments::new(
            &inputs(form, &scaler, training),
            &scaler.outputs(training),
            settings.segment,
        );
        let ridge = settings.ridge.max(LEAST_RIDGE * found as f64);
        let system = state_space::fit(
            &segments,
            settings.states,
            ridge,
            &mut ChaCha8Rng::seed_from_u64(seed),
        )?;
        Ok(Self {
            form,
            settings,
            scaler,
            system,
        })
    }

    /// The same fit with another alpha, which only forecasting uses.
    pub fn with_alpha(mut self, alpha: f64) -> Result<Self, ForecastError> {
        self.settings.alpha = alpha;
        self.settings.check().map(|()| self)
    }

    pub(crate) fn takes(&self, width: usize) -> bool {
        self.scaler.inputs.len() == width && self.system.b.ncols() == width
    }

    /// For each window from `start`, which is at least 1, and for the one after the last. The seed
    /// draws the states that segments are reset towards.
    pub fn forecast(
        &self,
        windows: &Observations,
        start: usize,
        seed: u64,
    ) -> Result<Vec<Forecast>, ForecastError> {
        check_start(windows, start)?;
        require(self.takes(windows.width()), || {
            "the windows have other features than the model".to_owned()
        })?;
        let inputs = inputs(self.form, &self.scaler, windows);
        let mut forecasts = match self.form {
            Form::Filtered => self.filtered(&inputs, self.scaler.outputs(windows))?,
            _ => self.unfiltered(&inputs, start, seed),
        };
        let forecasts = forecasts.split_off(start - 1);
        require(
            forecasts
                .iter()
                .all(|forecast| forecast.hit_ratio.is_finite()),
            || {
                "the model's state grew without bound; raise alpha, or use fewer states or a ridge"
                    .to_owned()
            },
        )?;
        Ok(forecasts)
    }

    /// From the second window on. A segment begins at `start`.
    fn unfiltered(&self, inputs: &Matrix, start: usize, seed: u64) -> Vec<Forecast> {
        let System {
            a,
            b,
            c,
            initial_mean,
            initial_covariance,
            ..
        } = &self.system;
        let Settings { alpha, segment, .. } = self.settings;
        // Not by Cholesky, as the covariance is singular if there were few segments.
        let eigen = initial_covariance.clone().symmetric_eigen();
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(1);
        let (mut state, pushes) = (initial_mean.column(0).into_owned(), b * inputs);
        let step = |window: usize| {
            if window % segment == start % segment {
                let draws = eigen.eigenvalues.map(|variance| {
                    variance.max(0.0).sqrt() * rng.sample::<f64, _>(StandardNormal)
                });
                state =
                    (initial_mean + &eigen.eigenvectors * draws) * alpha + &state * (1.0 - alpha);
            }
            state = a * &state + pushes.column(window);
            self.scaler.hit_ratio((c * &state)[0]).into()
        };
        (0..inputs.ncols()).map(step).collect()
    }

    /// From the second window on.
    fn filtered(
        &self,
        inputs: &Matrix,
        mut outputs: Vec<f64>,
    ) -> Result<Vec<Forecast>, ForecastError> {
        // The window to come has its inputs already, and its output is not looked at.
        outputs.push(0.0);
        let filtered = self
            .system
            .filter(&Segments::new(inputs, &outputs, outputs.len()))?;
        let forecast = |belief| {
            let deviation = self.system.output_variance(belief).sqrt();
            let at = |z: f64| {
                self.scaler
                    .hit_ratio((&self.system.c * &belief.means)[0] + z * deviation)
            };
            Forecast {
                hit_ratio: at(0.0),
                interval: Some((at(-Z), at(Z))),
            }
        };
        Ok(filtered.predicted[1..].iter().map(forecast).collect())
    }
}

pub(crate) fn check_start(windows: &Observations, start: usize) -> Result<(), ForecastError> {
    let length = windows.len();
    require((1..=length).contains(&start), || {
        format!("forecasts can start after 1 to {length} windows, not {start}")
    })
}

fn inputs(form: Form, scaler: &Scaler, windows: &Observations) -> Matrix {
    let of_windows = scaler.inputs(windows, form != Form::Paper);
    if form == Form::Filtered {
        of_windows.insert_column(0, 0.0)
    } else {
        of_windows
    }
}
