//! The `needodds` command. Data flows one way: file → trace → replay → table → statistic → figure.

mod analysis;
mod cells;
mod claims;
mod cli;
mod config;
mod figure;
mod input;
mod kinds;
mod report;
mod run;
mod size;
mod stats;
mod table;
mod terminal;
mod warmup;
mod wording;

use std::io;
use std::process::ExitCode;

fn main() -> ExitCode {
    // The corpus crate turns a decoder's panic on a damaged file into an error, which says it all.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !needodds_corpus::is_decoding() {
            report(panic)
        }
    }));
    let Err(error) = cli::main() else {
        return ExitCode::SUCCESS;
    };
    // A reader such as `head` has all it wants.
    let cause = error.downcast_ref::<io::Error>();
    if cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    terminal::say(&format!("error: {error:#}"));
    ExitCode::FAILURE
}
