//! What several commands' arguments have in common.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context as _, Result};
use clap::{Args, ValueEnum};
use needodds_corpus::Source;
use needodds_policy::{ModelSpec, PolicySpec};

use crate::input::options::Reading;
use crate::input::{Input, Request};
use crate::options::Chosen;
use crate::wording::{parse_model, parse_policy, with_suggestion};

#[derive(Clone, Copy, ValueEnum)]
pub enum OutputFormat {
    Table,
    Csv,
    Json,
    Parquet,
}

#[derive(Args)]
pub struct InputArgs {
    /// A data set's name (see `needodds data list`), files, folders, globs, or - for standard input
    #[arg(value_name = "INPUT", required = true, help_heading = "Arguments")]
    pub inputs: Vec<String>,

    #[command(flatten)]
    pub reading: Chosen<Reading>,
}

impl InputArgs {
    pub fn request(&self) -> Result<Request> {
        Ok(Request {
            names: self.inputs.clone(),
            base: PathBuf::new(),
            options: self.reading.settings()?,
        })
    }
}

/// What an embedding program gives beside the arguments.
#[derive(Default)]
pub struct Given {
    /// In place of the inputs that are named.
    pub input: Option<Arc<Input>>,
    /// The same, for a table of people's recall.
    pub frame: Option<Source>,
    /// The user's own, which the arguments may name.
    pub policies: Vec<PolicySpec>,
    pub models: Vec<ModelSpec>,
}

/// What a command has apart from its own arguments.
pub struct Context {
    pub seed: u64,
    pub given: Given,
}

impl Context {
    pub fn load(&self, request: &Request) -> Result<Arc<Input>> {
        let load = || request.load(self.seed).map(Arc::new);
        self.given.input.clone().map_or_else(load, Ok)
    }

    pub fn policies(&self, typed: &[String]) -> Result<Vec<PolicySpec>> {
        let policy = |typed: &String| match self
            .given
            .policies
            .iter()
            .find(|custom| custom.info().name == typed)
        {
            Some(custom) => Ok(custom.clone()),
            None => parse_policy(typed),
        };
        typed
            .iter()
            .map(policy)
            .collect::<Result<_>>()
            .context("--policy")
    }

    pub fn model(&self, typed: &str) -> Result<ModelSpec> {
        self.model_as_typed(typed).context("--model")
    }

    pub fn model_as_typed(&self, typed: &str) -> Result<ModelSpec> {
        let is_named = |custom: &&ModelSpec| typed.split(':').next() == Some(custom.info().name);
        match self.given.models.iter().find(is_named) {
            Some(custom) => custom.refined(typed).map_err(with_suggestion),
            None => parse_model(typed),
        }
    }
}
