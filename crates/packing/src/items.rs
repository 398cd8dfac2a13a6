//! Sizes as exact fractions, and a sequence of them in whole numbers of a common unit.

use std::str::FromStr;

use num_integer::Integer;

use crate::PackingError;

/// Leaves room to multiply a size by up to 2^7.
const FINEST: u128 = 1 << 120;

/// A number above 0, exactly as it was written: `0.1`, `2.5e-3`, `1/3` or `12%`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Fraction {
    numerator: u128,
    denominator: u128,
}

impl Fraction {
    pub(crate) fn new(numerator: u128, denominator: u128) -> Self {
        let common = numerator.gcd(&denominator);
        Self {
            numerator: numerator / common,
            denominator: denominator / common,
        }
    }

    /// This size, as a share of a bin's capacity.
    pub fn of(self, capacity: Self) -> Result<Self, PackingError> {
        let parts = self
            .numerator
            .checked_mul(capacity.denominator)
            .zip(self.denominator.checked_mul(capacity.numerator));
        parts
            .map(|(numerator, denominator)| Self::new(numerator, denominator))
            .ok_or(PackingError::TooFine)
    }
}

impl FromStr for Fraction {
    type Err = PackingError;

    fn from_str(text: &str) -> Result<Self, PackingError> {
        let unreadable = || PackingError::NotASize(text.chars().take(40).collect());
        let decimal = |text: &str| {
            let (digits, exponent) = text
                .trim()
                .split_once(['e', 'E'])
                .unwrap_or((text.trim(), "0"));
            let (whole, decimals) = digits.split_once('.').unwrap_or((digits, ""));
            let is_number = whole
                .bytes()
                .chain(decimals.bytes())
                .all(|byte| byte.is_ascii_digit());
            let is_positive = digits.contains(|digit| ('1'..='9').contains(&digit));
            let exponent = exponent
                .parse::<i16>()
                .ok()
                .filter(|_| is_number && is_positive)
                .ok_or_else(unreadable)?;
            let decimals = decimals.trim_end_matches('0');
            let shift = i64::from(exponent) - decimals.len() as i64;
            let exact = || {
                let (digits, power) = (
                    format!("{whole}{decimals}").parse::<u128>().ok()?,
                    10_u128.checked_pow(shift.unsigned_abs() as u32)?,
                );
                Some(if shift < 0 {
                    Self::new(digits, power)
                } else {
                    Self::new(digits.checked_mul(power)?, 1)
                })
            };
            exact().ok_or_else(|| {
                if shift < 0 {
                    PackingError::TooFine
                } else {
                    unreadable()
                }
            })
        };
        let percent = text.strip_suffix('%').map(|number| (number, "100"));
        let (above, below) = text.split_once('/').or(percent).unwrap_or((text, "1"));
        decimal(above)?.of(decimal(below)?)
    }
}

/// Items in their order of arrival.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Items {
    pub(crate) sizes: Vec<u128>,
    /// A multiple of 6, so that the classes' limits are whole too.
    pub(crate) capacity: u128,
}

impl Default for Items {
    fn default() -> Self {
        Self {
            sizes: Vec::new(),
            capacity: 6,
        }
    }
}

impl Items {
    /// Adds an item, whose size must be at most 1.
    pub fn push(
        &mut self,
        Fraction {
            numerator,
            denominator,
        }: Fraction,
    ) -> Result<(), PackingError> {
        if numerator > denominator {
            return Err(PackingError::TooLarge(
                numerator as f64 / denominator as f64,
            ));
        }
        if !self.capacity.is_multiple_of(denominator) {
            // The unit at least halves, so this happens at most 120 times.
            let factor = denominator / denominator.gcd(&self.capacity);
            self.capacity = self
                .capacity
                .checked_mul(factor)
                .filter(|&capacity| capacity <= FINEST)
                .ok_or(PackingError::TooFine)?;
            self.sizes.iter_mut().for_each(|size| *size *= factor);
        }
        self.sizes.push(numerator * (self.capacity / denominator));
        Ok(())
    }

    /// Each size, rounded for show.
    pub fn sizes(&self) -> impl ExactSizeIterator<Item = f64> {
        self.sizes.iter().map(|&size| self.share(size))
    }

    pub(crate) fn share(&self, size: u128) -> f64 {
        size as f64 / self.capacity as f64
    }
}
