//! Slurm's own commands.

use std::ffi::OsString;
use std::io::{ErrorKind, Write};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};

/// Slurm's default MaxArraySize is 1,001.
const USUAL_LIMIT: usize = 1001;
const LONGEST_PAUSE: Duration = Duration::from_secs(30);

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
    let config = output(Command::new("scontrol").args(["show", "config"]), b"");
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
    let printed = output(
        Command::new("sbatch").args(options).arg("--parsable"),
        script,
    )?;
    // A site's filter may print lines of its own, and a federation adds `;cluster`.
    let id = |line: &str| line.split(';').next()?.trim().parse::<u64>().ok();
    let id = printed.lines().rev().find_map(id);
    Ok(id
        .with_context(|| format!("sbatch gave no job id, but `{}`", printed.trim()))?
        .to_string())
}

pub fn cancel(job: &str) -> Result<()> {
    output(Command::new("scancel").arg(job), b"").map(drop)
}

/// Whether a job, or any task of it, is waiting or running.
pub fn is_queued(job: &str) -> Result<bool> {
    match output(
        Command::new("squeue").args(["--noheader", "--format=%i", "--jobs", job]),
        b"",
    ) {
        Ok(listed) => Ok(!listed.trim().is_empty()),
        // Slurm forgets a job soon after its end.
        Err(error) if error.to_string().contains("Invalid job id") => Ok(false),
        Err(error) => Err(error),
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
