//! One quantity in the data and in every resample at once, so that differences and ratios stay paired.

use std::ops::{Add, Div, Index, Mul, Sub};

use super::blocks::Parts;

/// Each tail beyond a 95% interval holds one in this many draws.
const TAIL: usize = 40;

/// A quantity in the real data (draw 0), then in each resample of the items. If days are resampled too, it
/// goes on without each block of days, without each set of cells, and with each block doubled. It is not finite where undefined.
#[derive(Debug, Clone)]
pub struct Draws {
    pub(super) values: Vec<f64>,
    pub(super) parts: Parts,
}

/// A value with its 95% interval, as far as they are defined.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Estimate {
    /// The value in the real data.
    pub value: Option<f64>,
    /// The low and high ends.
    pub interval: Option<(f64, f64)>,
}

impl Estimate {
    /// For a quantity that can't lie outside these limits.
    pub fn within(self, least: f64, most: f64) -> Self {
        Self {
            interval: self
                .interval
                .map(|ends| (ends.0.max(least), ends.1.min(most))),
            ..self
        }
    }
}

impl Draws {
    /// The quantity in the real data, which is draw 0.
    pub fn observed(&self) -> f64 {
        self.values[0]
    }

    /// A quantity over the same resamples, computed draw by draw.
    pub fn like(&self, of: impl FnMut(usize) -> f64) -> Self {
        Self {
            values: (0..self.count()).map(of).collect(),
            parts: self.parts,
        }
    }

    /// Applies a function to every draw.
    pub fn map(&self, of: impl Fn(f64) -> f64) -> Self {
        self.like(|draw| of(self[draw]))
    }

    /// The number of draws, the real data included.
    pub fn count(&self) -> usize {
        self.values.len()
    }

    /// The first draw that leaves out a part.
    fn first_part(&self) -> usize {
        self.count() - self.parts.count() - self.parts.blocks
    }

    /// Takes what each of some parts holds from the draw that leaves it out, and adds it to any that doubles it.
    pub(crate) fn leave_out(&mut self, amounts: impl IntoIterator<Item = (usize, f64)>) {
        let first = self.first_part();
        for (part, amount) in amounts {
            self.values[first + part] -= amount;
            if part < self.parts.blocks {
                self.values[first + self.parts.count() + part] += amount;
            }
        }
    }

    /// The share of the items that a draw is meant to have. None if it varies the days and not the items.
    pub(crate) fn share_of_items(&self, draw: usize) -> Option<f64> {
        match draw.checked_sub(self.first_part()) {
            None => Some(1.0),
            Some(part) => (self.parts.blocks..self.parts.count())
                .contains(&part)
                .then_some(Parts::KEPT),
        }
    }

    /// The most of a sum that any one block of days holds, as a share.
    pub(crate) fn largest_share(&self) -> f64 {
        let without = self.values[self.first_part()..]
            .iter()
            .take(self.parts.blocks);
        1.0 - without.copied().fold(self.observed(), f64::min) / self.observed()
    }

    /// The same value, with no interval unless `sound`.
    pub(crate) fn interval_if(mut self, sound: bool) -> Self {
        if !sound {
            self.values[1..].fill(f64::NAN);
        }
        self
    }

    /// The value with its 95% interval: the percentiles of the items' resamples, widened by what the
    /// days add. It is absent if over 2.5% of the resamples are undefined.
    pub fn estimate(&self) -> Estimate {
        let value = Some(self.observed()).filter(|value| value.is_finite());
        let (resampled, by_part) = self.values[1..].split_at(self.first_part() - 1);
        let mut draws = resampled.to_vec();
        draws.retain(|draw| draw.is_finite());
        draws.sort_by(f64::total_cmp);
        let enough = !draws.is_empty() && draws.len() * TAIL >= resampled.len() * (TAIL - 1);
        let tail = ((draws.len() + 1) / TAIL).max(1);
        let widened = |(value, [below, above]): (f64, [f64; 2])| {
            let (low, high) = (draws[tail - 1], draws[draws.len() - tail]);
            match self.parts.blocks {
                0 => (low, high),
                _ => (
                    value - (value - low).max(0.0).hypot(below),
                    value + (high - value).max(0.0).hypot(above),
                ),
            }
        };
        let changes = Vec::from_iter(by_part.iter().map(|draw| draw - self.observed()));
        let (without, doubled) = changes.split_at(self.parts.count());
        let margins = self.parts.margins(without, doubled).filter(|_| enough);
        Estimate {
            value,
            interval: value.zip(margins).map(widened),
        }
    }

    /// The same, with the days' variance multiplied by another allowance than the usual one.
    #[doc(hidden)]
    pub fn estimate_allowing(&self, allowance: f64) -> Estimate {
        let (values, parts) = (self.values.clone(), self.parts.allowing(allowance));
        Self { values, parts }.estimate()
    }

    /// 100 × (1 − this ÷ `baseline`).
    pub fn percent_below(&self, baseline: &Self) -> Self {
        (self / baseline).map(|ratio| 100.0 * (1.0 - ratio))
    }
}

impl Index<usize> for Draws {
    type Output = f64;

    fn index(&self, draw: usize) -> &f64 {
        &self.values[draw]
    }
}

macro_rules! drawwise {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for &Draws {
            type Output = Draws;

            fn $method(self, other: Self) -> Draws {
                let pairs = self.values.iter().zip(&other.values);
                Draws { values: pairs.map(|(a, b)| a.$method(b)).collect(), parts: self.parts }
            }
        }
    )*};
}
drawwise!(Add add, Sub sub, Mul mul, Div div);
