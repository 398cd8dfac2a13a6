//! The options of sbatch that would undo the arrangement of the jobs, however they are given.

use std::env;

use anyhow::{Result, bail, ensure};

const LONG: [&str; 8] = [
    "--array",
    "--output",
    "--error",
    "--wrap",
    "--wait",
    "--chdir",
    "--test-only",
    "--clusters",
];
const SHORT: &str = "aoeWDM";
/// The short options that take no value, so that another may follow them in one word.
const FLAGS: &str = "hHOQsvV";
/// The variables that stand for those options. They are kept from sbatch.
pub const VARIABLES: [&str; 4] = [
    "SBATCH_ARRAY_INX",
    "SBATCH_OUTPUT",
    "SBATCH_ERROR",
    "SBATCH_WAIT",
];

/// Only sbatch would go to the other cluster, and squeue would report its jobs as gone.
const ONE_CLUSTER: &str =
    "to use another cluster, set SLURM_CLUSTERS to its name, which all of Slurm's commands obey";

pub fn check_option(option: &str) -> Result<()> {
    let name = option.split(['=', ' ']).next().unwrap_or_default();
    let reserved = match name.strip_prefix('-') {
        None | Some("" | "-") => {
            bail!(
                "--sbatch: `{option}` is not an option; write one each, as in --sbatch=--time=2:00:00"
            )
        }
        // sbatch takes any start of a name, such as --cluster.
        Some(rest) if rest.starts_with('-') => LONG
            .into_iter()
            .find(|long| long.starts_with(name))
            .map(String::from),
        Some(letters) => {
            let first = letters.chars().find(|&letter| !FLAGS.contains(letter));
            first
                .filter(|&letter| SHORT.contains(letter))
                .map(|letter| format!("-{letter}"))
        }
    };
    match reserved.as_deref() {
        Some(name @ ("--clusters" | "-M")) => bail!("--sbatch: leave out {name}; {ONE_CLUSTER}"),
        Some(name) => bail!("--sbatch: needodds must decide {name} itself; leave it out"),
        None => Ok(()),
    }
}

pub fn check_environment() -> Result<()> {
    let value = |name: &str| env::var(name).unwrap_or_default();
    let (of_sbatch, all) = (value("SBATCH_CLUSTERS"), value("SLURM_CLUSTERS"));
    ensure!(
        of_sbatch.is_empty() || of_sbatch == all,
        "SBATCH_CLUSTERS is set, and stands for --clusters; unset it, and {ONE_CLUSTER}"
    );
    ensure!(
        !all.contains(',') && all != "all",
        "SLURM_CLUSTERS names several clusters, and the jobs must go to one; set it to that one"
    );
    Ok(())
}
