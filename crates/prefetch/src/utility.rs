//! What a domain's cached objects are worth, given how many of each domain are cached.

use std::cmp::Ordering;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Utility {
    /// For each object.
    Constant(f64),
    /// The first so many objects by one utility, and the rest by another, which counts from 1 again.
    UpTo(u64, Box<[Self; 2]>),
    If(Condition<Counts>, Box<[Self; 2]>),
}

/// Tests, joined by AND, OR and NOT.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Condition<T> {
    Test(T),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Counts(pub Count, pub Relation, pub Count);

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Count {
    Fixed(u64),
    /// Of a domain, by its number within its profile.
    Cached(usize),
}

/// Whether it holds for less, equal and greater.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Relation(pub [bool; 3]);

impl Relation {
    pub fn holds(self, ordering: Ordering) -> bool {
        self.0[(ordering as i8 + 1) as usize]
    }

    /// A missing value is neither less, equal nor greater.
    pub fn holds_of_missing(self) -> bool {
        self.0[0] && self.0[2]
    }

    /// Whether it asks for more than equality.
    pub fn orders(self) -> bool {
        self.0[0] != self.0[2]
    }
}

impl<T> Condition<T> {
    pub fn holds(&self, test: &impl Fn(&T) -> bool) -> bool {
        match self {
            Self::Test(own) => test(own),
            Self::Not(inner) => !inner.holds(test),
            Self::All(parts) => parts.iter().all(|part| part.holds(test)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(test)),
        }
    }

    pub fn try_map<U, E>(
        &self,
        map: &mut impl FnMut(&T) -> Result<U, E>,
    ) -> Result<Condition<U>, E> {
        Ok(match self {
            Self::Test(own) => Condition::Test(map(own)?),
            Self::Not(inner) => Condition::Not(Box::new(inner.try_map(map)?)),
            Self::All(parts) => Condition::All(
                parts
                    .iter()
                    .map(|part| part.try_map(map))
                    .collect::<Result<_, _>>()?,
            ),
            Self::Any(parts) => Condition::Any(
                parts
                    .iter()
                    .map(|part| part.try_map(map))
                    .collect::<Result<_, _>>()?,
            ),
        })
    }
}

impl Utility {
    /// Of so many `objects`. `counts` are those of the profile's domains.
    pub fn value(&self, objects: u64, counts: &[u64]) -> f64 {
        match self {
            _ if objects == 0 => 0.0,
            Self::Constant(each) => each * objects as f64,
            Self::UpTo(first, parts) => {
                parts[0].value(objects.min(*first), counts)
                    + parts[1].value(objects.saturating_sub(*first), counts)
            }
            Self::If(condition, branches) => {
                let count = |count: Count| match count {
                    Count::Fixed(number) => number,
                    Count::Cached(domain) => counts[domain],
                };
                let holds = condition.holds(&|&Counts(left, relation, right)| {
                    relation.holds(count(left).cmp(&count(right)))
                });
                branches[usize::from(!holds)].value(objects, counts)
            }
        }
    }

    /// Adds the domains that its conditions count, and returns the size of its greatest constant.
    pub fn survey(&self, counted: &mut Vec<usize>) -> f64 {
        let parts = match self {
            Self::Constant(each) => return each.abs(),
            Self::UpTo(_, parts) => parts,
            Self::If(condition, branches) => {
                let _ = condition.try_map(&mut |&Counts(left, _, right)| {
                    counted.extend([left, right].into_iter().filter_map(|count| {
                        if let Count::Cached(domain) = count {
                            Some(domain)
                        } else {
                            None
                        }
                    }));
                    Ok::<_, ()>(())
                });
                branches
            }
        };
        parts
            .iter()
            .map(|part| part.survey(counted))
            .fold(0.0, f64::max)
    }
}
