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
            Self::Test(comparison) => test(comparison),
            Self::Not(inner) => !inner.holds(test),
            Self::All(parts) => parts.iter().all(|part| part.holds(test)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(test)),
        }
    }

    pub fn for_each_test(&self, visit: &mut impl FnMut(&T)) {
        match self {
            Self::Test(comparison) => visit(comparison),
            Self::Not(inner) => inner.for_each_test(visit),
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().for_each(|part| part.for_each_test(visit))
            }
        }
    }
}

impl Utility {
    /// Of so many `objects`. `counts` are those of the profile's domains.
    pub fn value(&self, objects: u64, counts: &[u64]) -> f64 {
        let count = |count: Count| match count {
            Count::Fixed(number) => number,
            Count::Cached(domain) => counts[domain],
        };
        let test = |&Counts(left, relation, right): &Counts| {
            relation.holds(count(left).cmp(&count(right)))
        };
        // Most parts are constants, and most conditions one test. Those are spared a call.
        let part = |part: &Self, objects: u64| match part {
            Self::Constant(each) => each * objects as f64,
            _ => part.value(objects, counts),
        };
        let mut utility = self;
        loop {
            utility = match utility {
                _ if objects == 0 => return 0.0,
                Self::Constant(each) => return each * objects as f64,
                Self::UpTo(first, parts) => {
                    return part(&parts[0], objects.min(*first))
                        + part(&parts[1], objects.saturating_sub(*first));
                }
                Self::If(Condition::Test(comparison), branches) => {
                    &branches[usize::from(!test(comparison))]
                }
                Self::If(condition, branches) => &branches[usize::from(!condition.holds(&test))],
            }
        }
    }

    /// Tells `visit` of each domain and count at which the worth of one more object may change. It is
    /// the utility of domain `of_domain`, for the objects after the first `skipped`. No count means any.
    pub fn kinks(&self, of_domain: usize, skipped: u64, visit: &mut dyn FnMut(usize, Option<u64>)) {
        match self {
            Self::Constant(_) => {}
            Self::UpTo(first, parts) => {
                let end = skipped.saturating_add(*first);
                visit(of_domain, Some(end));
                parts[0].kinks(of_domain, skipped, visit);
                parts[1].kinks(of_domain, end, visit);
            }
            Self::If(condition, branches) => {
                condition.for_each_test(&mut |&Counts(left, _, right)| {
                    for sides in [(left, right), (right, left)] {
                        match sides {
                            (Count::Cached(domain), Count::Fixed(at)) => visit(domain, Some(at)),
                            (Count::Cached(domain), Count::Cached(_)) => visit(domain, None),
                            (Count::Fixed(_), _) => {}
                        }
                    }
                });
                branches
                    .iter()
                    .for_each(|branch| branch.kinks(of_domain, skipped, visit));
            }
        }
    }

    /// The size of its greatest constant.
    pub fn greatest(&self) -> f64 {
        match self {
            Self::Constant(each) => each.abs(),
            Self::UpTo(_, parts) | Self::If(_, parts) => {
                parts[0].greatest().max(parts[1].greatest())
            }
        }
    }
}
