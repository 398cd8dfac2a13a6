//! Random superprofiles, for the paper's scaling study. Its generator and its distribution of sizes are
//! not in the part that we have, so those here are ours.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::class::Class;
use crate::utility::{Condition, Count, Counts, Relation, Utility};
use crate::{PrefetchError, Problem};

const DOMAINS: usize = 5;
/// Sizes are lognormal, as a web server's roughly are.
const MEDIAN_BYTES: f64 = 8000.0;
const SIGMA: f64 = 1.3;
/// Each takes 12 bytes.
const MOST_OBJECTS: usize = 200_000_000;

impl Problem {
    /// So many random profiles of five domains, merged. There are twice as many classes as domains, and
    /// a class lies in each domain with the chance that puts it in two on average. For one seed, a larger
    /// superprofile opens with the profiles of a smaller.
    pub fn synthetic(
        profiles: usize,
        objects_per_class: usize,
        seed: u64,
    ) -> Result<Self, PrefetchError> {
        let objects = profiles
            .checked_mul(objects_per_class)
            .and_then(|objects| objects.checked_mul(2 * DOMAINS));
        if profiles > 10_000
            || !objects.is_some_and(|objects| (1..=MOST_OBJECTS).contains(&objects))
        {
            return Err(PrefetchError::Invalid(format!(
                "there must be from 1 to 10000 profiles, and at most {MOST_OBJECTS} objects at ten classes a profile"
            )));
        }
        let (mut problem, mut rng) = (Self::default(), ChaCha8Rng::seed_from_u64(seed));
        for _ in 0..profiles {
            problem.add_profile(
                (0..DOMAINS).map(|domain| utility(domain, objects_per_class as u64, &mut rng)),
            );
        }
        rng.set_stream(1);
        let domains = problem.domains.len();
        for first in (0..2 * domains).map(|class| class * objects_per_class) {
            let of_class = (0..domains)
                .filter(|_| rng.random_ratio(2, domains as u32))
                .collect();
            let size = |object: usize| {
                (
                    (MEDIAN_BYTES * (SIGMA * rng.sample::<f64, _>(StandardNormal)).exp()).ceil()
                        as u64,
                    object as u32,
                )
            };
            problem.classes.push(Class::new(
                of_class,
                (first..first + objects_per_class).map(size).collect(),
            ));
        }
        Ok(problem)
    }
}

/// Some objects are worth much and the rest little. Half of the domains are worth nothing until enough of
/// another is cached.
fn utility(domain: usize, objects: u64, rng: &mut ChaCha8Rng) -> Utility {
    let [first, rest] = [5..=30, 0..=4]
        .map(|range| Utility::Constant(f64::from(rng.random_range::<u32, _>(range))));
    let plain = Utility::UpTo(rng.random_range(1..=objects), Box::new([first, rest]));
    if rng.random_bool(0.5) {
        return plain;
    }
    let other = Count::Cached((domain + rng.random_range(1..DOMAINS)) % DOMAINS);
    let enough = Counts(
        other,
        Relation([false, true, true]),
        Count::Fixed(rng.random_range(1..=objects.div_ceil(10))),
    );
    Utility::If(
        Condition::Test(enough),
        Box::new([plain, Utility::Constant(0.0)]),
    )
}
