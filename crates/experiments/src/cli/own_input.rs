//! The options that `run --input` and `init --input` share.

use std::path::PathBuf;

use anyhow::{Context as _, Result, ensure};
use clap::Args;

use super::args::Context;
use crate::input::Request;
use crate::input::options::Reading;
use crate::options::Chosen;
use crate::run::OwnInput;

const HEADING: &str = "With --input";

#[derive(Args)]
pub struct OwnInputArgs {
    /// Days, or other steps, of history before each target [default: 100, or half a shorter corpus]
    #[arg(long, value_name = "DAYS", help_heading = HEADING)]
    window: Option<usize>,

    /// The cache size for practice, recency and spacing; several are the sizes of Figure 1 too
    #[arg(long, value_name = "N,N", value_delimiter = ',', help_heading = HEADING)]
    size: Vec<String>,

    /// The policies of Figures 1 to 4 (see `needodds policies`) [default: the paper's]
    #[arg(long, value_name = "P,P", value_delimiter = ',', help_heading = HEADING)]
    policy: Vec<String>,

    #[command(flatten)]
    reading: Chosen<Reading>,
}

impl OwnInputArgs {
    /// None, if there are no `names`.
    pub fn of(&self, names: &[String], context: &Context) -> Result<Option<OwnInput>> {
        if names.is_empty() {
            ensure!(
                self.reading.0.is_empty()
                    && self.window.is_none()
                    && self.size.is_empty()
                    && self.policy.is_empty(),
                "--window, --size, --policy and the reading options go with --input; in an experiment file, write them as keys such as date_column"
            );
            return Ok(None);
        }
        let sizes: Result<_> = self.size.iter().map(|size| size.parse()).collect();
        Ok(Some(OwnInput {
            request: Request {
                names: names.to_vec(),
                base: PathBuf::new(),
                options: self.reading.settings()?,
            },
            keys: self.reading.written(),
            window: self.window,
            sizes: sizes.context("--size")?,
            policies: context.policies(&self.policy)?,
        }))
    }
}
