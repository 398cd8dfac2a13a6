//! Windows of requests: what was seen of each, and its hit ratio.

use std::collections::HashSet;

use crate::ForecastError;
use crate::error::require;

/// The names of the paper's four features, as [`size_features`] gives them.
pub const SIZE_FEATURES: [&str; 4] = ["mean_size", "size_variance", "unique_share", "unique_bytes"];
/// The square of its cube must be finite.
const LARGEST_FEATURE: f64 = 1e45;

/// For a window of requests, each an object and its size: the mean and the variance of the sizes, the
/// distinct objects as a share of the requests, and their bytes. All are 0 for an empty window.
pub fn size_features(requests: &[(u32, u64)]) -> [f64; 4] {
    let length = requests.len().max(1) as f64;
    let sizes = || requests.iter().map(|&(_, size)| size as f64);
    let mean = sizes().sum::<f64>() / length;
    let variance = sizes().map(|size| (size - mean).powi(2)).sum::<f64>() / length;
    let mut seen = HashSet::new();
    let firsts = requests.iter().filter(|(object, _)| seen.insert(*object));
    let bytes = firsts.map(|&(_, size)| size as f64).sum();
    [mean, variance, seen.len() as f64 / length, bytes]
}

/// Successive windows.
#[derive(Debug, Clone, PartialEq)]
pub struct Observations {
    names: Vec<String>,
    /// Window by window.
    features: Vec<f64>,
    hit_ratios: Vec<f64>,
}

impl Observations {
    /// No windows yet. Each will have the named features, of which there may be none.
    pub fn new(names: Vec<String>) -> Self {
        Self {
            names,
            features: Vec::new(),
            hit_ratios: Vec::new(),
        }
    }

    /// Adds the next window.
    pub fn push(&mut self, features: &[f64], hit_ratio: f64) -> Result<(), ForecastError> {
        let (found, named) = (features.len(), self.names.len());
        require(found == named, || {
            format!("a window has {found} features, not {named}")
        })?;
        require((0.0..=1.0).contains(&hit_ratio), || {
            format!("a hit ratio must be from 0 to 1, not {hit_ratio}")
        })?;
        for (name, value) in self.names.iter().zip(features) {
            require(value.abs() <= LARGEST_FEATURE, || {
                format!("{name} must be within {LARGEST_FEATURE:e} of 0, not {value:e}")
            })?;
        }
        self.features.extend(features);
        self.hit_ratios.push(hit_ratio);
        Ok(())
    }

    /// The names of the features.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// One for each window.
    pub fn hit_ratios(&self) -> &[f64] {
        &self.hit_ratios
    }

    /// A window's features; none for a window past the last.
    pub fn features(&self, window: usize) -> &[f64] {
        self.features
            .chunks(self.names.len().max(1))
            .nth(window)
            .unwrap_or_default()
    }

    /// The first so many windows.
    pub fn first(&self, windows: usize) -> Self {
        let mut first = self.clone();
        first
            .features
            .truncate(windows.saturating_mul(self.names.len()));
        first.hit_ratios.truncate(windows);
        first
    }

    pub(crate) fn len(&self) -> usize {
        self.hit_ratios.len()
    }

    /// The models' inputs: each feature, its square, its cube and its cube root.
    pub(crate) fn inputs(&self, window: usize) -> impl Iterator<Item = f64> {
        self.features(window)
            .iter()
            .flat_map(|&x| [x, x * x, x * x * x, x.cbrt()])
    }

    pub(crate) fn width(&self) -> usize {
        4 * self.names.len()
    }
}
