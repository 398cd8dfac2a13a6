//! Every method, fitted on the same windows, and saved as one model.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::baselines::Baselines;
use crate::error::require;
use crate::smcp::{Form, check_start};
use crate::tuning::tune;
use crate::{Forecast, ForecastError, Observations, Settings, Smcp};

const KIND: &str = "needodds-forecast";
const FORMAT_VERSION: u64 = 1;
/// Half of them must do to fit a candidate's settings.
const FEWEST_WINDOWS: usize = 20;

/// A way to forecast.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The state-space model, corrected by each hit ratio as it is seen, with chosen settings.
    Filtered,
    /// The paper's forecast, with settings chosen on the training windows.
    Tuned,
    /// The paper's forecast, which sees no hit ratio after training.
    Smcp,
    /// Least squares on the last window's features.
    Regression,
    /// Least squares on the last hit ratio.
    Ar1,
    /// The last hit ratio.
    LastValue,
    /// The mean of the training windows.
    Mean,
    /// A normal draw with their mean and variance.
    Random,
}

impl Method {
    /// Every method.
    pub const ALL: &[Self] = &[
        Self::Filtered,
        Self::Tuned,
        Self::Smcp,
        Self::Regression,
        Self::Ar1,
        Self::LastValue,
        Self::Mean,
        Self::Random,
    ];

    /// The name in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Filtered => "smcp-filtered",
            Self::Tuned => "smcp-tuned",
            Self::Smcp => "smcp",
            Self::Regression => "regression",
            Self::Ar1 => "ar1",
            Self::LastValue => "last-value",
            Self::Mean => "mean",
            Self::Random => "random",
        }
    }
}

/// Every method, fitted.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Forecaster {
    kind: String,
    format_version: u64,
    /// What the windows were measured on, in the caller's words. It is saved with the model.
    pub subject: Option<String>,
    features: Vec<String>,
    smcp: Smcp,
    tuned: Smcp,
    filtered: Smcp,
    baselines: Baselines,
}

impl Forecaster {
    /// `settings` are for [`Method::Smcp`]. The other forms choose their own.
    pub fn fit(
        training: &Observations,
        settings: Settings,
        seed: u64,
    ) -> Result<Self, ForecastError> {
        Self::check(training, settings)?;
        Ok(Self {
            kind: KIND.to_owned(),
            format_version: FORMAT_VERSION,
            subject: None,
            features: training.names().to_vec(),
            smcp: Smcp::fit(training, settings, seed)?,
            tuned: tune(Form::Clipped, training, seed)?,
            filtered: tune(Form::Filtered, training, seed)?,
            baselines: Baselines::fit(training)?,
        })
    }

    /// Whether there is enough to fit on, without the work of a fit.
    pub fn check(training: &Observations, settings: Settings) -> Result<(), ForecastError> {
        settings.check()?;
        let (found, needed) = (training.len(), FEWEST_WINDOWS.max(settings.segment));
        if found < needed {
            return Err(ForecastError::TooFewWindows { found, needed });
        }
        Baselines::fit(training).map(drop)
    }

    /// The features that it needs.
    pub fn features(&self) -> &[String] {
        &self.features
    }

    fn model(&self, method: Method) -> Option<&Smcp> {
        match method {
            Method::Filtered => Some(&self.filtered),
            Method::Tuned => Some(&self.tuned),
            Method::Smcp => Some(&self.smcp),
            _ => None,
        }
    }

    /// What a state-space method was fitted with.
    pub fn settings(&self, method: Method) -> Option<Settings> {
        Some(self.model(method)?.settings)
    }

    /// For each window from `start`, which is at least 1, and for the one after the last.
    pub fn forecast(
        &self,
        method: Method,
        windows: &Observations,
        start: usize,
        seed: u64,
    ) -> Result<Vec<Forecast>, ForecastError> {
        require(windows.names() == self.features, || {
            format!(
                "the model takes the features [{}], not [{}]",
                self.features.join(", "),
                windows.names().join(", ")
            )
        })?;
        if let Some(model) = self.model(method) {
            return model.forecast(windows, start, seed);
        }
        check_start(windows, start)?;
        let all = match method {
            Method::Regression => self.baselines.regression(windows),
            Method::Ar1 => self.baselines.ar1(windows),
            Method::Mean => self.baselines.mean(windows),
            Method::Random => self.baselines.random(windows, seed),
            _ => windows.hit_ratios().to_vec(),
        };
        require(all.iter().all(|ratio| ratio.is_finite()), || {
            "the features are too far from those that the model was fitted on".to_owned()
        })?;
        Ok(all[start - 1..].iter().map(|&ratio| ratio.into()).collect())
    }

    /// The model as JSON, with its format's version.
    pub fn to_json(&self) -> Result<String, ForecastError> {
        let json = serde_json::to_string_pretty(self);
        Ok(json.map_err(|error| ForecastError::Model(error.to_string()))? + "\n")
    }

    /// A model that [`to_json`](Self::to_json) wrote.
    pub fn from_json(json: &str) -> Result<Self, ForecastError> {
        let unusable = |error: serde_json::Error| ForecastError::Model(error.to_string());
        let head: Value = serde_json::from_str(json).map_err(unusable)?;
        if head["kind"] != KIND {
            return Err(ForecastError::Model(format!(
                "its `kind` is not \"{KIND}\""
            )));
        }
        if head["format_version"] != FORMAT_VERSION {
            return Err(ForecastError::Model(format!(
                "its format version is {}, and this needodds reads {FORMAT_VERSION}; upgrade it",
                head["format_version"]
            )));
        }
        let model: Self = serde_json::from_str(json).map_err(unusable)?;
        let width = Observations::new(model.features.clone()).width();
        let forms = [&model.smcp, &model.tuned, &model.filtered];
        forms.iter().try_for_each(|form| form.settings.check())?;
        if !(model.baselines.takes(width) && forms.iter().all(|form| form.takes(width))) {
            return Err(ForecastError::Model(
                "its weights do not match its `features`".to_owned(),
            ));
        }
        Ok(model)
    }
}
