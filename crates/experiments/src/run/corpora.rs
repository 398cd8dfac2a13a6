//! The corpora of a run. Each is opened once, and read only if an experiment on it is to be done.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use anyhow::{Context, Result};
use needodds_corpus::CorpusError;

use crate::input::{Input, Opened, Request};

/// A corpus whose files are at hand.
pub struct Found {
    pub request: Request,
    pub simulated: bool,
    /// Each file's name and SHA-256.
    pub checksums: Vec<(String, String)>,
    seed: u64,
    unread: Cell<Option<Opened>>,
    input: OnceCell<Input>,
}

impl Found {
    pub fn read(&self) -> Result<&Input> {
        if let Some(opened) = self.unread.take() {
            let _ = self.input.set(opened.read(self.seed)?);
        }
        self.input.get().context("the corpus could not be read")
    }
}

/// A named data set that could not be had.
pub struct Missing {
    pub name: String,
    pub reason: String,
}

pub struct Corpora {
    require_data: bool,
    found: Vec<Rc<Found>>,
    missing: Vec<Missing>,
}

impl Corpora {
    pub fn new(require_data: bool) -> Self {
        Self {
            require_data,
            found: Vec::new(),
            missing: Vec::new(),
        }
    }

    /// What `open` gives, or nothing if it is a data set that the run may go on without.
    pub fn unless_missing<T>(
        &mut self,
        name: &str,
        open: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        // A failed download can take minutes, so none is tried twice.
        if self.missing.iter().any(|set| set.name == name) {
            return Ok(None);
        }
        open(self)
            .map(Some)
            .or_else(|error| match error.downcast_ref() {
                Some(CorpusError::Unavailable { name, reason }) if !self.require_data => {
                    let (name, reason) = (name.clone(), reason.clone());
                    self.missing.push(Missing { name, reason });
                    Ok(None)
                }
                _ => Err(error),
            })
    }

    pub fn open(&mut self, request: &Request, seed: u64) -> Result<Rc<Found>> {
        let known = self
            .found
            .iter()
            .find(|other| other.request == *request && (other.seed == seed || !other.simulated));
        if let Some(known) = known {
            return Ok(known.clone());
        }
        let opened = request.open(true)?;
        let found = Rc::new(Found {
            request: request.clone(),
            simulated: opened.is_simulated(),
            checksums: opened.checksums.clone(),
            seed,
            unread: Cell::new(Some(opened)),
            input: OnceCell::new(),
        });
        self.found.push(found.clone());
        Ok(found)
    }

    pub fn finish(self) -> Vec<Missing> {
        self.missing
    }
}
