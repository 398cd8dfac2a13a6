//! Logarithms and exponentials of eight numbers at once. They have no branch or call, so inside
//! `dispatch!` they compile to the widest vectors that the processor has. The results are the
//! same with any.

use std::array;
use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

pub const LANES: usize = 8;
pub type Lanes = [f64; LANES];

/// Adding this rounds a number, and leaves the whole part in the low bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;
/// Far below any strength, and far enough above the subnormals, which are slow.
const LEAST_POWER: f64 = -600.0;

#[inline(always)]
pub fn each(of: impl Fn(usize) -> f64) -> Lanes {
    array::from_fn(of)
}

/// As four sums in x⁴, which need not wait for each other.
#[inline(always)]
fn polynomial<const N: usize>(x: Lanes, coefficients: [f64; N]) -> Lanes {
    let square = each(|at| x[at] * x[at]);
    let fourth = each(|at| square[at] * square[at]);
    let mut sums = [[0.0; LANES]; 4];
    for power in (0..N).rev() {
        let (sum, coefficient) = (sums[power % 4], coefficients[power]);
        sums[power % 4] = each(|at| {
            if power + 4 < N {
                sum[at] * fourth[at] + coefficient
            } else {
                coefficient
            }
        });
    }
    let [a, b, c, d] = sums;
    each(|at| (a[at] + b[at] * x[at]) + (c[at] + d[at] * x[at]) * square[at])
}

/// For numbers from 1 up, within 1e-13.
#[inline(always)]
pub(crate) fn log2(x: Lanes) -> Lanes {
    // x = 2^exponent × m, with m within √2 of 1; then ln m = 2 atanh((m − 1) ÷ (m + 1)).
    let exponent = x.map(|x| x.to_bits().wrapping_sub(FRAC_1_SQRT_2.to_bits()) >> 52);
    let m = each(|at| f64::from_bits(x[at].to_bits().wrapping_sub(exponent[at] << 52)));
    let s = each(|at| (m[at] - 1.0) / (m[at] + 1.0));
    let odd = [1.0, 3.0, 5.0, 7.0, 9.0, 11.0, 13.0, 15.0].map(|n| 2.0 * LOG2_E / n);
    let series = polynomial(each(|at| s[at] * s[at]), odd);
    each(|at| (f64::from_bits(ROUNDER.to_bits() | exponent[at]) - ROUNDER) + s[at] * series[at])
}

/// For powers up to 1,000, within one part in 1e12. Very small results are raised to 2^−600.
#[inline(always)]
pub fn exp2(y: Lanes) -> Lanes {
    let y = each(|at| {
        if y[at] > LEAST_POWER {
            y[at]
        } else {
            LEAST_POWER
        }
    });
    let rounded = each(|at| y[at] + ROUNDER);
    let rest = each(|at| (y[at] - (rounded[at] - ROUNDER)) * LN_2);
    let factorials = [1, 1, 2, 6, 24, 120, 720, 5040, 40_320, 362_880, 3_628_800];
    let series = polynomial(
        rest,
        factorials.map(|factorial: u32| 1.0 / f64::from(factorial)),
    );
    each(|at| {
        f64::from_bits(
            series[at]
                .to_bits()
                .wrapping_add(rounded[at].to_bits() << 52),
        )
    })
}

#[inline(always)]
pub fn total(x: Lanes) -> f64 {
    ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_agree_with_the_standard_library() {
        for step in 0..40_000 {
            let x = each(|at| (f64::from(step) / 1250.0 + at as f64 / 9973.0).exp2());
            let y = each(|at| f64::from(step) / 25.1 + at as f64 / 211.0 - 599.0);
            for at in 0..LANES {
                assert!((log2(x)[at] - x[at].log2()).abs() < 1e-13, "{}", x[at]);
                assert!(
                    (exp2(y)[at] / y[at].exp2() - 1.0).abs() < 1e-12,
                    "{}",
                    y[at]
                );
            }
        }
        assert_eq!(exp2([-1e300; LANES])[0], LEAST_POWER.exp2());
    }
}
