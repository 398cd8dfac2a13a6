//! A profile: named sets of objects, the domains, each with a utility.

mod lexer;
mod members;
mod parser;

pub(crate) use self::members::Selector;
use crate::PrefetchError;
use crate::catalogue::composed;
use crate::error::Place;
use crate::utility::{Condition, Relation, Utility};

/// How deep utilities and conditions may nest.
pub const DEEPEST: usize = 32;

/// What one user, or kind of user, wants in a cache.
#[derive(Debug, Clone)]
pub struct Profile {
    pub(crate) name: String,
    pub(crate) file: String,
    pub(crate) place: Place,
    pub(crate) domains: Vec<Domain>,
}

#[derive(Debug, Clone)]
pub(crate) struct Domain {
    pub name: String,
    pub place: Place,
    pub members: Condition<Filter>,
    pub utility: Utility,
}

#[derive(Debug, Clone)]
pub(crate) enum Filter {
    Listed(Vec<(String, Place)>),
    Pattern(glob::Pattern),
    Attribute(String, Place, Relation, Literal),
}

#[derive(Debug, Clone)]
pub(crate) enum Literal {
    Text(String),
    Number(f64),
}

impl Profile {
    /// The profiles in a file's text. `file` is what messages call it.
    pub fn parse(file: &str, text: &str) -> Result<Vec<Self>, PrefetchError> {
        parser::parse(file, lexer::tokens(file, &composed(text))?)
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }
}
