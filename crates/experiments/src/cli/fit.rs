//! `needodds fit`: models fitted on the earlier days, and scored on the later.

use std::path::PathBuf;

use anyhow::{Context as _, Result};
use clap::Args;
use needodds_figure::Heading;

use super::args::{Context, InputArgs};
use super::plot::Plot;
use crate::kinds::Outcome;
use crate::kinds::fit::{Fitting, INFO};
use crate::options::Chosen;
use crate::table::Table;
use crate::terminal::note;

#[derive(Args)]
pub struct FitArgs {
    /// Models (see `needodds models`); a parameter that is given, as in `actr:d=0.5`, is not fitted
    #[arg(long, value_name = "M,M", value_delimiter = ',', required = true)]
    model: Vec<String>,

    /// Which results to print
    #[arg(long, default_value = "scores", value_parser = ["scores", "parameters", "differences", "calibration"])]
    table: String,

    /// Draw the models' differences, or with --table calibration that, as a .png or .svg file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    /// Replace a file that needodds did not write
    #[arg(long)]
    force: bool,

    #[command(flatten)]
    options: Chosen<Fitting>,

    #[command(flatten)]
    input: InputArgs,
}

impl FitArgs {
    pub fn run(&self, context: &Context) -> Result<(Heading, Outcome)> {
        let (settings, plot) = (
            self.options.settings()?,
            Plot::check(&self.plot, self.force)?,
        );
        let models = self.model.iter().map(|model| context.model(model));
        let models = models.collect::<Result<Vec<_>>>()?;
        let input = context.load(&self.input.request()?)?;
        let split = settings.split(&input.corpus.trace, [&input.name; 2].map(String::as_str))?;
        input.warn_of_empty_steps();
        let outcome = settings.run(&split, &models, context.seed)?;
        outcome.note.iter().for_each(|text| note(text));
        let heading = Heading {
            title: INFO.title.to_owned(),
            corpus: input.description(),
            simulated: input.simulated,
        };
        if let Some(plot) = plot {
            let named = outcome
                .figures
                .iter()
                .find(|figure| figure.name == self.table);
            plot.write(named.unwrap_or(&outcome.figures[0]), &heading)?;
        }
        Ok((heading, outcome))
    }
}

pub fn fit(args: &FitArgs, context: &Context) -> Result<Table> {
    let (_, outcome) = args.run(context)?;
    let table = outcome.all_tables().find(|(name, _)| *name == args.table);
    Ok(table.context("no such table")?.1.clone())
}
