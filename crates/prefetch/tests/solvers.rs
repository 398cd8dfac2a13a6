//! The solvers, against plain versions that work on single objects.
#![allow(clippy::unwrap_used)]

use needodds_prefetch::{Annealing, Catalogue, PrefetchError, Problem, Profile};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// IF #other >= `needs` THEN UPTO(`first`, `much`, `little`) ELSE `alone`.
struct Domain {
    members: Vec<bool>,
    other: usize,
    needs: i64,
    first: i64,
    much: i64,
    little: i64,
    alone: i64,
}

/// Profiles of three domains each.
struct Case {
    sizes: Vec<u64>,
    domains: Vec<Domain>,
    capacity: u64,
}

impl Case {
    fn new(seed: u64, objects: usize) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let sizes: Vec<u64> = (0..objects).map(|_| rng.random_range(1..=12)).collect();
        let domain = |at: usize| Domain {
            members: (0..objects).map(|_| rng.random_ratio(1, 4)).collect(),
            other: at / 3 * 3 + rng.random_range(0..3),
            needs: rng.random_range(0..=objects as i64 / 6),
            first: rng.random_range(1..=objects as i64 / 4),
            much: rng.random_range(3..20),
            little: rng.random_range(-1..3),
            alone: rng.random_range(0..2),
        };
        Self {
            domains: (0..3 + 3 * (seed as usize % 3)).map(domain).collect(),
            capacity: sizes.iter().sum::<u64>() * (1 + seed % 4) / 7,
            sizes,
        }
    }

    fn problem(&self) -> Problem {
        let (mut catalogue, mut text) = (Catalogue::new(Vec::new()), String::new());
        self.sizes
            .iter()
            .enumerate()
            .for_each(|(at, &size)| catalogue.push(&at.to_string(), size, &[]).unwrap());
        for (
            at,
            Domain {
                members,
                other,
                needs,
                first,
                much,
                little,
                alone,
            },
        ) in self.domains.iter().enumerate()
        {
            let ids: String = (0..members.len())
                .filter(|&object| members[object])
                .map(|object| format!("'{object}',"))
                .collect();
            let [open, close] = [(0, format!("PROFILE P{at}")), (2, "END".to_owned())]
                .map(|(when, text)| if at % 3 == when { text } else { String::new() });
            text += &format!(
                "{open} DOMAIN D{at} = {{{ids}}} UTILITY D{at} = IF #D{other} >= {needs} THEN UPTO({first}, {much}, {little}) ELSE {alone} {close}\n"
            );
        }
        Problem::new(&Profile::parse("case", &text).unwrap(), &catalogue).unwrap()
    }

    fn counts(&self, objects: &[u32]) -> Vec<i64> {
        self.domains
            .iter()
            .map(|domain| {
                objects
                    .iter()
                    .filter(|&&object| domain.members[object as usize])
                    .count() as i64
            })
            .collect()
    }

    fn worth(&self, counts: &[i64], profiles: Option<usize>) -> i64 {
        let worth = |(at, domain): (usize, &Domain)| match counts[at] {
            _ if profiles.is_some_and(|only| at / 3 != only) => 0,
            count if counts[domain.other] >= domain.needs => {
                count.min(domain.first) * domain.much
                    + (count - domain.first).max(0) * domain.little
            }
            count => count * domain.alone,
        };
        self.domains.iter().enumerate().map(worth).sum()
    }

    fn value(&self, objects: &[u32]) -> f64 {
        assert!(self.bytes(objects) <= self.capacity);
        self.worth(&self.counts(objects), None) as f64
    }

    fn bytes(&self, objects: &[u32]) -> u64 {
        objects
            .iter()
            .map(|&object| self.sizes[object as usize])
            .sum()
    }

    /// The paper's steps: the added-value vector, times the membership matrix, over the sizes.
    fn matrix_greedy(
        &self,
        mut candidates: Vec<u32>,
        capacity: u64,
        profile: Option<usize>,
    ) -> Vec<u32> {
        let mut cache = Vec::new();
        loop {
            let counts = self.counts(&cache);
            let added = |domain: usize| {
                let mut more = counts.clone();
                more[domain] += 1;
                self.worth(&more, profile) - self.worth(&counts, profile)
            };
            let added: Vec<i64> = (0..counts.len()).map(added).collect();
            let gain = |object: u32| {
                self.domains
                    .iter()
                    .zip(&added)
                    .map(|(domain, added)| i64::from(domain.members[object as usize]) * added)
                    .sum::<i64>()
            };
            let size = |object: u32| self.sizes[object as usize] as i64;
            let useful = candidates.iter().copied().filter(|&object| {
                gain(object) > 0 && self.bytes(&cache) + size(object) as u64 <= capacity
            });
            let Some(best) = useful
                .rev()
                .max_by(|&a, &b| (gain(a) * size(b)).cmp(&(gain(b) * size(a))))
            else {
                cache.sort_unstable();
                return cache;
            };
            candidates.retain(|&object| object != best);
            cache.push(best);
        }
    }
}

fn annealing(iterations: u64, from_greedy: bool, seed: u64) -> Annealing {
    let mut settings = Annealing::default();
    (settings.iterations, settings.from_greedy, settings.seed) = (iterations, from_greedy, seed);
    settings
}

#[test]
fn greedy_chooses_what_the_matrix_form_does() {
    for seed in 0..600 {
        let objects = [8, 30, 120][seed as usize / 200];
        let case = Case::new(seed, objects);
        let problem = case.problem();
        let (plan, expected) = (
            problem.greedy(case.capacity),
            case.matrix_greedy((0..objects as u32).collect(), case.capacity, None),
        );
        assert_eq!(plan.objects(), expected, "seed {seed}");
        assert_eq!(
            (plan.bytes(), plan.count(), plan.value()),
            (case.bytes(&expected), expected.len(), case.value(&expected))
        );
        let counts = case.counts(&expected);
        assert!(plan.values().into_iter().eq(
            (0..case.domains.len() / 3).map(|profile| case.worth(&counts, Some(profile)) as f64)
        ));
    }
}

#[test]
fn each_device_runs_greedy_for_its_own_profile_on_the_shared_cache() {
    for seed in 0..60 {
        let case = Case::new(seed, 60);
        let problem = case.problem();
        let shared = problem
            .anneal(case.capacity, annealing(2000, false, seed))
            .unwrap();
        for (profile, device) in shared.devices().iter().enumerate() {
            assert_eq!(
                device.greedy(25).objects(),
                case.matrix_greedy(shared.objects(), 25, Some(profile)),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn the_exact_solver_finds_the_best_subset_and_the_heuristics_come_close() {
    let mut shares = [0.0; 3];
    for seed in 0..150 {
        let case = Case::new(seed, 12);
        let subsets = (0..1_u32 << 12).map(|subset| {
            (0..12)
                .filter(|at| subset >> at & 1 == 1)
                .collect::<Vec<u32>>()
        });
        let best = subsets
            .filter(|objects| case.bytes(objects) <= case.capacity)
            .map(|objects| case.value(&objects))
            .fold(0.0, f64::max);
        let problem = case.problem();
        assert_eq!(
            case.value(&problem.exact(case.capacity).unwrap().objects()),
            best,
            "seed {seed}"
        );
        let [cold, warm] = [false, true].map(|from_greedy| {
            problem
                .anneal(case.capacity, annealing(20_000, from_greedy, seed))
                .unwrap()
        });
        let values =
            [problem.greedy(case.capacity), cold, warm].map(|plan| case.value(&plan.objects()));
        assert!(
            values[0] <= values[2] && values.iter().all(|&value| value <= best),
            "seed {seed}"
        );
        shares.iter_mut().zip(values).for_each(|(share, value)| {
            *share += if best > 0.0 { value / best } else { 1.0 } / 150.0
        });
    }
    println!("mean shares of the optimum: greedy, annealing, annealing from greedy: {shares:.4?}");
    assert!(
        shares[0] > 0.85 && shares[1] > 0.99 && shares[2] > 0.99,
        "{shares:?}"
    );
}

#[test]
fn two_objects_that_are_worthless_alone_trap_greedy() {
    let mut catalogue = Catalogue::new(Vec::new());
    ["lock", "key", "sweet"]
        .iter()
        .for_each(|id| catalogue.push(id, 5, &[]).unwrap());
    let text = "PROFILE P DOMAIN Lock = {'lock'} DOMAIN Key = {'key'} DOMAIN Sweet = {'sweet'}
        UTILITY Lock = IF #Key > 0 THEN 100 ELSE 0  UTILITY Key = 0  UTILITY Sweet = 1 END";
    let problem = Problem::new(&Profile::parse("trap", text).unwrap(), &catalogue).unwrap();
    assert_eq!(
        (problem.greedy(10).objects(), problem.greedy(10).value()),
        (vec![2], 1.0)
    );
    for plan in [
        problem.exact(10),
        problem.anneal(10, annealing(500, false, 1)),
        problem.anneal(10, annealing(500, true, 1)),
    ] {
        assert_eq!(
            plan.map(|plan| (plan.objects(), plan.value())),
            Ok((vec![0, 1], 100.0))
        );
    }
}

#[test]
fn annealing_repeats_for_a_seed_and_keeps_within_the_cache() {
    let problem = Problem::synthetic(3, 200, 1).unwrap();
    let run = |seed| {
        problem
            .anneal(2_000_000, annealing(3000, false, seed))
            .unwrap()
    };
    assert!(run(1).objects() == run(1).objects() && run(1).objects() != run(2).objects());
    assert!(run(1).bytes() <= 2_000_000 && problem.objects() == 6000);
    assert!(matches!(
        problem.exact(2_000_000),
        Err(PrefetchError::TooLarge(_))
    ));
}

#[test]
fn edges_give_an_empty_plan_or_a_reason() {
    for (objects, capacity, expected) in [
        (&[][..], 9, &[][..]),
        (&[(5, 1.0)], 4, &[]),
        (&[(5, 0.0), (0, 2.0), (1, -1.0)], u64::MAX, &[1]),
    ] {
        let problem = Problem::of_values(objects).unwrap();
        for plan in [
            problem.greedy(capacity),
            problem.exact(capacity).unwrap(),
            problem.anneal(capacity, annealing(99, false, 1)).unwrap(),
        ] {
            assert_eq!(plan.objects(), expected);
        }
    }
    assert!(Problem::of_values(&[(1, f64::NAN)]).is_err() && Problem::synthetic(0, 5, 1).is_err());
    let mut catalogue = Catalogue::new(Vec::new());
    catalogue.push("a", u64::MAX - 1, &[]).unwrap();
    assert!(
        [("a", 1), ("", 1), ("b", 0), ("b", 2)]
            .iter()
            .all(|&(id, size)| catalogue.push(id, size, &[]).is_err())
    );
}
