use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::em::{Em, start};
use super::*;

/// The numbers are from the KalmanSmoother of statsmodels 0.15.0, with B U as its state intercept
/// and a missing first output to stand for X_0.
#[test]
fn the_filter_smoother_and_likelihood_agree_with_statsmodels() {
    let square = |values: [f64; 4]| Matrix::from_row_slice(2, 2, &values);
    let system = System {
        a: square([0.7, 0.2, -0.1, 0.5]),
        b: square([0.3, -0.2, 0.1, 0.4]),
        c: Matrix::from_row_slice(1, 2, &[1.0, -0.5]),
        q: square([0.2, 0.05, 0.05, 0.1]),
        r: 0.3,
        initial_mean: Matrix::from_row_slice(2, 1, &[0.5, -1.0]),
        initial_covariance: square([1.0, 0.2, 0.2, 0.5]),
    };
    let inputs = Matrix::from_row_slice(
        2,
        8,
        &[
            1.0, 0.0, -1.0, 2.0, 0.5, -0.5, 1.5, 0.0, 0.5, 1.0, 0.0, -1.0, 2.0, 1.0, -2.0, 0.3,
        ],
    );
    let segments = Segments::new(&inputs, &[0.8, -0.2, 0.1, 1.4, -0.6, 0.3, 1.1, 0.2], 4);
    let close = |found: Vec<f64>, expected: &[f64]| {
        assert_eq!(found.len(), expected.len());
        assert!(
            found
                .iter()
                .zip(expected)
                .all(|(a, b)| (a - b).abs() < 1e-9),
            "{found:?}"
        );
    };
    let of_second_segment = |beliefs: &[kalman::Belief]| {
        beliefs
            .iter()
            .flat_map(|belief| [belief.means[(0, 1)], belief.means[(1, 1)]])
            .collect()
    };

    let filtered = system.filter(&segments).unwrap();
    close(vec![filtered.log_likelihood], &[-7.4557389624]);
    close(
        of_second_segment(&filtered.updated[1..]),
        &[
            -0.3454700855,
            0.3039316239,
            0.0452631990,
            0.5623993104,
            0.9542922364,
            -0.3749865452,
            0.3318085287,
            -0.1701842260,
        ],
    );
    close(
        filtered
            .predicted
            .iter()
            .map(|belief| system.output_variance(belief))
            .collect(),
        &[1.0237500000, 0.6153523236, 0.5803023760, 0.5732604128],
    );
    let smoothed = system.smooth(filtered).unwrap();
    close(
        of_second_segment(&smoothed.states),
        &[
            0.5244500286,
            -0.8972860942,
            -0.0351288294,
            0.3917744863,
            -0.0191783030,
            0.5253455979,
            0.8573075586,
            -0.4089069403,
            0.3318085287,
            -0.1701842260,
        ],
    );
    close(
        smoothed.states[1].covariance.as_slice().to_vec(),
        &[0.1910424433, 0.0739777309, 0.0739777309, 0.2001491542],
    );
    close(
        smoothed.lagged[1].as_slice().to_vec(),
        &[0.0818187169, 0.0121876468, 0.0630878634, 0.0879551199],
    );
}

#[test]
fn em_never_lowers_the_likelihood_or_with_a_ridge_the_objective() {
    for seed in 0..24 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let inputs = Matrix::from_fn(3, 120, |_, _| rng.random_range(-1.0..1.0));
        let mut state = 0.0;
        let output = |at: usize| {
            state = 0.7 * state + inputs[(0, at)] + rng.random_range(-0.5..0.5);
            state + rng.random_range(-1.0..1.0)
        };
        let outputs: Vec<f64> = (0..120).map(output).collect();
        let segments = Segments::new(&inputs, &outputs, [7, 40, 120, 2][seed as usize % 4]);
        let em = Em::new(&segments, if seed < 12 { 0.0 } else { 30.0 });
        let (mut system, mut objectives) = (start(1 + seed as usize % 3, 3, &mut rng), Vec::new());
        for _ in 0..60 {
            let (objective, next) = em.step(&system).unwrap();
            objectives.push(objective);
            system = next;
        }
        assert!(
            objectives.is_sorted_by(|a, b| *a <= b + 1e-8),
            "seed {seed}"
        );
        assert!(objectives[59] > objectives[0] + 10.0, "seed {seed}");
    }
}
