//! Slurm's own commands.

use std::ffi::OsString;
use std::io::{ErrorKind, Write};
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{env, thread};

use anyhow::{Context, Result, anyhow, bail};

use super::reserved;
use crate::terminal::warn;

/// Slurm's default MaxArraySize is 1,001.
const USUAL_LIMIT: usize = 1001;
const LONGEST_PAUSE: Duration = Duration::from_secs(30);

/// A busy controller times out now and then. With their pauses, these outlast a restart of five minutes.
const QUERIES: u32 = 17;

/// One of Slurm's commands, without the user's variables that would change what it does for us.
fn slurm(program: &str) -> Command {
    // SQUEUE_PARTITION and its like are filters, which would hide live jobs.
    let is_filter = |name: &str| name.starts_with("SQUEUE_") || name.starts_with("SCANCEL_");
    let mut command = Command::new(program);
    for (name, _) in env::vars_os() {
        if name
            .to_str()
            .is_some_and(|name| is_filter(name) || reserved::VARIABLES.contains(&name))
        {
            command.env_remove(name);
        }
    }
    command
}

fn start(command: &mut Command) -> Result<Child> {
    let name = command.get_program().to_string_lossy().into_owned();
    let piped = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    piped.spawn().map_err(|error| match error.kind() {
        ErrorKind::NotFound => anyhow!("{name} is not on the PATH; run --slurm where jobs are submitted, or use --shard with another scheduler"),
        _ => anyhow!("can't run {name}: {error}"),
    })
}

/// What a command prints, or its complaint as the error.
fn output(command: &mut Command, input: &[u8]) -> Result<String> {
    let mut child = start(command)?;
    // One that has refused its options reads nothing, and says why below.
    let _ = child.stdin.take().map(|mut stdin| stdin.write_all(input));
    let output = child.wait_with_output()?;
    if !output.status.success() {
        let complaint = String::from_utf8_lossy(&output.stderr);
        bail!(
            "{} failed: {}",
            command.get_program().display(),
            complaint.trim().replace('\n', "; ")
        );
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// The most tasks in one array, whose indices start at 0.
pub fn array_limit() -> usize {
    let config = output(slurm("scontrol").args(["show", "config"]), b"");
    config.map_or(USUAL_LIMIT, |config| limit_in(&config))
}

fn limit_in(config: &str) -> usize {
    let setting = |key: &str| {
        let value = config.split_once(key)?.1.trim_start_matches([' ', '=']);
        value
            .split([',', '\n'])
            .next()?
            .trim()
            .parse::<usize>()
            .ok()
    };
    let size = setting("MaxArraySize").unwrap_or(USUAL_LIMIT);
    setting("max_array_tasks").map_or(size, |tasks| tasks.min(size))
}

/// Returns the job's id. Of two values for an option, sbatch takes the later.
pub fn submit(options: &[OsString], script: &[u8]) -> Result<String> {
    let printed = output(slurm("sbatch").args(options).arg("--parsable"), script)?;
    // A site's filter may print lines of its own, and a federation adds `;cluster`.
    let id = |line: &str| line.split(';').next()?.trim().parse::<u64>().ok();
    let id = printed.lines().rev().find_map(id);
    Ok(id
        .with_context(|| format!("sbatch gave no job id, but `{}`", printed.trim()))?
        .to_string())
}

pub fn cancel(job: &str) -> Result<()> {
    output(slurm("scancel").arg(job), b"").map(drop)
}

/// Whether a job, or any task of it, is waiting or running.
pub fn is_queued(job: &str) -> Result<bool> {
    let (mut pause, mut queries) = (Duration::from_millis(250), 1);
    loop {
        let arguments = ["--all", "--noheader", "--format=%i", "--jobs", job];
        let error = match output(slurm("squeue").args(arguments), b"") {
            // With SLURM_CLUSTERS there is a heading, even above no jobs.
            Ok(listed) => return Ok(listed.lines().any(|line| line.trim().starts_with(job))),
            Err(error) => error,
        };
        let complaint = error.to_string();
        // Slurm forgets a job soon after its end.
        if complaint.contains("Invalid job id") {
            return Ok(false);
        }
        if queries == QUERIES || !complaint.starts_with("squeue failed") {
            return Err(error);
        }
        if queries == 1 {
            warn(&format!("{complaint}; asking again"));
        }
        thread::sleep(pause);
        (pause, queries) = ((pause * 2).min(LONGEST_PAUSE), queries + 1);
    }
}

pub fn wait(job: &str) -> Result<()> {
    let mut pause = Duration::from_millis(250);
    while is_queued(job).with_context(|| format!("lost sight of job {job}, which goes on"))? {
        thread::sleep(pause);
        pause = pause.mul_f64(1.1).min(LONGEST_PAUSE);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lower_of_both_limits_holds() {
        assert_eq!(
            limit_in("MaxArraySize            = 40\nMaxJobCount = 9\n"),
            40
        );
        assert_eq!(
            limit_in("MaxArraySize = 4000\nSchedulerParameters = a=1,max_array_tasks=7,b\n"),
            7
        );
        assert_eq!(limit_in(""), USUAL_LIMIT);
    }
}
