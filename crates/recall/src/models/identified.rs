//! Which of a fitted model's values its cases identify. Of the others, a fit gives only its prior.

use needodds_analysis::stats::{NoFit, Problem, Unknown};

/// For a value on the scale of log odds, and for one that must be above 0.
pub(crate) const ANY: Unknown = Unknown::new(0.0, -1e12, 1e12);
pub(crate) const POSITIVE: Unknown = Unknown::new(1.0, 1e-30, 1e30);

/// Whether the likelihood is flat along each of the `values`, and how many can be estimated at once.
/// Those without an unknown were not fitted. `cases` is how much each of the log odds counts.
pub(crate) fn flatness(
    values: &[f64],
    unknowns: &[Option<Unknown>],
    cases: &[f64],
    log_odds: &dyn Fn(&[f64]) -> Option<Vec<f64>>,
) -> Result<(Vec<bool>, usize), NoFit> {
    let fitted = Vec::from_iter((0..values.len()).filter(|&at| unknowns[at].is_some()));
    let problem = Problem {
        cases,
        // The information does not depend on them.
        hits: cases,
        unknowns: &Vec::from_iter(unknowns.iter().flatten().copied()),
        scaled: false,
        last_step: 0.0,
        log_odds: &|moved| {
            let mut all = values.to_vec();
            fitted
                .iter()
                .zip(moved)
                .for_each(|(&at, &value)| all[at] = value);
            log_odds(&all)
        },
    };
    let found = problem.identify(&Vec::from_iter(fitted.iter().map(|&at| values[at])))?;
    let mut is_flat = vec![false; values.len()];
    fitted
        .iter()
        .zip(found.is_flat)
        .for_each(|(&at, flat)| is_flat[at] = flat);
    Ok((is_flat, found.rank))
}
