//! What to cache, and what it is worth.

use std::collections::BTreeMap;

use crate::Problem;
use crate::class::Class;

/// The contents of a cache.
#[derive(Debug, Clone)]
pub struct Plan<'a> {
    pub(crate) problem: &'a Problem,
    /// How many of each class.
    pub(crate) taken: Vec<usize>,
}

impl Plan<'_> {
    fn classes(&self) -> impl Iterator<Item = (&Class, usize)> {
        self.problem.classes.iter().zip(self.taken.iter().copied())
    }

    /// Their numbers in the catalogue, in order.
    pub fn objects(&self) -> Vec<u32> {
        let mut objects: Vec<u32> = self
            .classes()
            .flat_map(|(class, taken)| &class.objects[..taken])
            .copied()
            .collect();
        objects.sort_unstable();
        objects
    }

    /// How many objects there are.
    pub fn count(&self) -> usize {
        self.taken.iter().sum()
    }

    /// Their sizes together.
    pub fn bytes(&self) -> u64 {
        self.classes()
            .map(|(class, taken)| class.bytes[taken])
            .sum()
    }

    /// The sum over all the profiles.
    pub fn value(&self) -> f64 {
        self.values().iter().sum::<f64>() + 0.0
    }

    /// What it is worth to each profile.
    pub fn values(&self) -> Vec<f64> {
        let counts = self.problem.counts(&self.taken);
        let value = |domain: usize| self.problem.value(domain, &counts);
        self.problem
            .profiles
            .iter()
            .map(|domains| domains.clone().map(value).sum())
            .collect()
    }

    /// The two tiers: this is the cache that the profiles' devices share, and each device is to be filled
    /// from it. Returns each profile's own problem, over this cache's objects alone.
    pub fn devices(&self) -> Vec<Problem> {
        let device = |of_profile: &std::ops::Range<usize>| {
            let mut classes: BTreeMap<Vec<usize>, Vec<(u64, u32)>> = BTreeMap::new();
            for (class, taken) in self.classes() {
                let domains: Vec<usize> = class
                    .domains
                    .iter()
                    .filter(|domain| of_profile.contains(domain))
                    .map(|domain| domain - of_profile.start)
                    .collect();
                if !domains.is_empty() {
                    classes.entry(domains).or_default().extend(
                        (0..taken).filter_map(|at| Some((class.size(at)?, class.objects[at]))),
                    );
                }
            }
            let mut device = Problem::default();
            device.add_profile(
                self.problem.domains[of_profile.clone()]
                    .iter()
                    .map(|domain| domain.utility.clone()),
            );
            device.classes = classes
                .into_iter()
                .map(|(domains, sized)| Class::new(domains, sized))
                .collect();
            device
        };
        self.problem.profiles.iter().map(device).collect()
    }
}
