//! Classes of whole numbers that are each a fifth wider than the last, or so: one for each number
//! below 8, and then four to a doubling.

#[inline]
pub(crate) fn class(number: u32) -> u32 {
    let shift = (number | 4).ilog2() - 2;
    4 * shift + (number >> shift)
}

pub(crate) fn least(class: u32) -> u64 {
    let shift = (class / 4).max(1) - 1;
    u64::from(class - 4 * shift) << shift
}

/// One number for the classes of two, the second of which is at most `most`.
#[inline]
pub(crate) fn pair(first: u32, second: u32, most: usize) -> u32 {
    class(first) * (class(most as u32) + 1) + class(second)
}

/// The first's class, and the middle of the second's.
pub(crate) fn unpair(pair: usize, most: usize) -> (usize, f64) {
    let classes = class(most as u32) as usize + 1;
    let second = (pair % classes) as u32;
    let last = (least(second + 1) - 1).min(most as u64);
    (pair / classes, (least(second) + last) as f64 / 2.0)
}

#[cfg(test)]
mod tests {
    #[test]
    fn small_numbers_are_exact_and_others_near() {
        let back = |first, second| super::unpair(super::pair(first, second, 100) as usize, 100);
        assert_eq!([back(1, 1), back(7, 7)], [(1, 1.0), (7, 7.0)]);
        assert_eq!([back(8, 8), back(9, 100)], [(8, 8.5), (8, 98.0)]);
        assert!((1..=100).all(|age| (back(3, age).1 / f64::from(age) - 1.0).abs() < 0.12));
    }
}
