//! Profiles merged into a superprofile over a catalogue, with the objects grouped into classes.
//!
//! Objects of one class lie in the same domains, and differ only in size. So a best cache takes the
//! smallest of each class, and is told by how many it takes.

use std::ops::Range;

use crate::class::Class;
use crate::partition::Partition;
use crate::profile::Selector;
use crate::utility::Utility;
use crate::{Catalogue, PrefetchError, Profile};

/// What there is to choose from, and what any choice is worth.
#[derive(Debug, Clone, Default)]
pub struct Problem {
    /// Each profile's domains.
    pub(crate) profiles: Vec<Range<usize>>,
    pub(crate) domains: Vec<Domain>,
    pub(crate) classes: Vec<Class>,
    /// The size of the greatest constant in any utility.
    pub(crate) greatest: f64,
    warnings: Vec<String>,
}

#[derive(Debug, Clone)]
pub(crate) struct Domain {
    pub utility: Utility,
    /// The first of its profile's domains, from which its utility numbers them.
    first: usize,
    /// The domains whose counts its value depends on, itself included.
    pub reads: Vec<usize>,
    /// Those whose value depends on its count.
    pub readers: Vec<usize>,
    /// The counts at which some utility changes its slope or its branch. `None` stands for any.
    kinks: Vec<Option<u64>>,
}

impl Domain {
    /// If not, every utility is linear in its count from one below this to one above.
    pub fn is_near_a_kink(&self, count: u64) -> bool {
        self.kinks
            .iter()
            .any(|kink| kink.is_none_or(|kink| kink.abs_diff(count) <= 1))
    }
}

impl Problem {
    /// An object may lie in several domains, of one profile or of many, and earns from each.
    pub fn new(profiles: &[Profile], catalogue: &Catalogue) -> Result<Self, PrefetchError> {
        let (mut problem, mut classes) = (Self::default(), Partition::new(catalogue.sizes.len()));
        for (at, profile) in profiles.iter().enumerate() {
            if let Some(other) = profiles[..at]
                .iter()
                .find(|other| other.name == profile.name)
            {
                let problem = format!(
                    "{}:{} has a profile called {} too; rename one",
                    other.file, other.place.line, profile.name
                );
                return Err(profile.place.fault(&profile.file, problem));
            }
            for (domain, number) in profile.domains.iter().zip(problem.domains.len()..) {
                let warnings = &mut problem.warnings;
                let members = Selector {
                    file: &profile.file,
                    catalogue,
                    warnings,
                }
                .members(domain)?;
                classes.split(number, &members);
            }
            problem.add_profile(profile.domains.iter().map(|domain| domain.utility.clone()));
        }
        problem.classes = classes.finish(&catalogue.sizes);
        Ok(problem)
    }

    /// One profile, in which each object has a size and a value of its own. A size of 0 counts as 1.
    pub fn of_values(objects: &[(u64, f64)]) -> Result<Self, PrefetchError> {
        if let Some((_, value)) = objects
            .iter()
            .find(|(_, value)| !(-1e100..=1e100).contains(value))
        {
            return Err(PrefetchError::Invalid(format!(
                "an object's value must be a number within 1e100 of 0, not {value:e}"
            )));
        }
        if objects
            .iter()
            .try_fold(0_u64, |bytes, (size, _)| bytes.checked_add(*size.max(&1)))
            .is_none()
        {
            return Err(PrefetchError::Invalid(
                "the objects have more bytes than can be counted".to_owned(),
            ));
        }
        let mut problem = Self::default();
        problem.add_profile(objects.iter().map(|&(_, value)| Utility::Constant(value)));
        problem.classes = objects
            .iter()
            .enumerate()
            .map(|(at, &(size, _))| Class::new(vec![at], vec![(size.max(1), at as u32)]))
            .collect();
        Ok(problem)
    }

    pub(crate) fn add_profile(&mut self, utilities: impl Iterator<Item = Utility>) {
        let (first, mut kinks) = (self.domains.len(), Vec::new());
        for (domain, utility) in utilities.enumerate() {
            let mut reads = vec![domain];
            utility.kinks(domain, 0, &mut |read, count| {
                reads.push(read);
                kinks.push((first + read, count));
            });
            self.greatest = self.greatest.max(utility.greatest());
            reads.sort_unstable();
            reads.dedup();
            self.domains.push(Domain {
                utility,
                first,
                reads: reads.iter().map(|read| first + read).collect(),
                readers: Vec::new(),
                kinks: Vec::new(),
            });
        }
        for (domain, count) in kinks {
            self.domains[domain].kinks.push(count);
        }
        for reader in first..self.domains.len() {
            for read in self.domains[reader].reads.clone() {
                self.domains[read].readers.push(reader);
            }
        }
        self.profiles.push(first..self.domains.len());
    }

    /// What may be a mistake, such as a domain that holds nothing.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The objects that lie in some domain.
    pub fn objects(&self) -> usize {
        self.classes.iter().map(|class| class.objects.len()).sum()
    }

    /// The size of the smallest of them.
    pub fn smallest(&self) -> Option<u64> {
        self.classes.iter().filter_map(|class| class.size(0)).min()
    }

    /// One domain's value, when so many objects of each are cached.
    pub(crate) fn value(&self, domain: usize, counts: &[u64]) -> f64 {
        let Domain { utility, first, .. } = &self.domains[domain];
        utility.value(counts[domain], &counts[*first..])
    }

    /// The counts of the domains, when so many objects of each class are cached.
    pub(crate) fn counts(&self, taken: &[usize]) -> Vec<u64> {
        let mut counts = vec![0; self.domains.len()];
        for (class, &taken) in self.classes.iter().zip(taken) {
            class
                .domains
                .iter()
                .for_each(|&domain| counts[domain] += taken as u64);
        }
        counts
    }
}
