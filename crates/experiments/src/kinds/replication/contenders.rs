//! The policies that the claims are about. Each is found by its name, so no list's order bears on a verdict.

use std::ops::Index;

use anyhow::Result;
use rayon::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Contender {
    /// The policy that the claims about AS91 are tested on.
    Model,
    Lru,
    LruK,
    Lfu,
    Lrfu,
    TwoQ,
    Arc,
    Random,
    Belady,
    /// Held to the same claims as the model, with no say in a verdict.
    Control,
}

impl Contender {
    /// In the order of tables and figures.
    pub const ALL: [Self; 10] = {
        use Contender::*;
        [
            Model, Lru, LruK, Lfu, Lrfu, TwoQ, Arc, Random, Belady, Control,
        ]
    };

    /// Its policy, unless the experiment chooses that.
    pub fn policy(self) -> Option<&'static str> {
        Some(match self {
            Self::Model | Self::Control => return None,
            Self::Lru => "lru",
            Self::LruK => "lru-k",
            Self::Lfu => "lfu",
            Self::Lrfu => "lrfu",
            Self::TwoQ => "2q",
            Self::Arc => "arc",
            Self::Random => "random",
            Self::Belady => "belady",
        })
    }

    pub fn all_but(others: &[Self]) -> Vec<Self> {
        Vec::from_iter(
            Self::ALL
                .into_iter()
                .filter(|contender| !others.contains(contender)),
        )
    }

    /// The paper's policies.
    pub fn of_the_paper() -> Vec<Self> {
        Self::all_but(&[Self::Control])
    }

    /// Those that are neither bounds nor the control.
    pub fn real() -> Vec<Self> {
        Self::all_but(&[Self::Random, Self::Belady, Self::Control])
    }
}

/// A value for each contender.
#[derive(Clone)]
pub struct ByContender<T>(Vec<(Contender, T)>);

impl<T: Send> ByContender<T> {
    /// They are worked out side by side.
    pub fn try_new(of: impl Fn(Contender) -> Result<T> + Sync) -> Result<Self> {
        let pairs = Contender::ALL
            .into_par_iter()
            .map(|contender| Ok((contender, of(contender)?)));
        pairs.collect::<Result<_>>().map(Self)
    }
}

impl<T> ByContender<T> {
    /// A value for each of these, in their order.
    pub fn with<U>(&self, values: impl IntoIterator<Item = U>) -> ByContender<U> {
        ByContender(
            self.0
                .iter()
                .map(|(contender, _)| *contender)
                .zip(values)
                .collect(),
        )
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter().map(|(_, value)| value)
    }
}

impl<T> Index<Contender> for ByContender<T> {
    type Output = T;

    fn index(&self, wanted: Contender) -> &T {
        let pair = self.0.iter().find(|(contender, _)| *contender == wanted);
        &pair.expect("`Contender::ALL` has them all").1
    }
}
