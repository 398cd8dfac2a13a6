//! The batch scripts, and how the command that they run learns its step.

use std::env;
use std::ffi::OsStr;

use anyhow::{Context, Result};

use crate::program::Program;
use crate::run::shard::Shard;

const STEP: &str = "NEEDODDS_SLURM_STEP";
/// The last line of a job that succeeded.
pub const DONE: &str = "needodds: done";
/// Passed on by name, since a site or an option may stop Slurm from exporting the environment.
const SETTINGS: [&str; 2] = ["NEEDODDS_MIRROR", "NEEDODDS_OFFLINE"];

#[derive(Debug, Clone, PartialEq)]
pub enum Step {
    Cells {
        shards: usize,
    },
    Figures {
        shards: usize,
        array: Option<String>,
    },
}

impl Step {
    /// The step that this process was submitted for, if any.
    pub fn current() -> Option<Self> {
        let text = env::var(STEP).ok()?;
        let mut words = text.split(' ');
        let (name, shards) = (
            words.next()?,
            words.next()?.parse().ok().filter(|&shards| shards > 0)?,
        );
        Some(match name {
            "cells" => Self::Cells { shards },
            _ => Self::Figures {
                shards,
                array: words.next().map(str::to_owned),
            },
        })
    }

    pub fn own_shard(shards: usize) -> Result<Shard> {
        let task = env::var("SLURM_ARRAY_TASK_ID")
            .ok()
            .and_then(|task| task.parse::<usize>().ok());
        let task = task.filter(|&task| task < shards);
        let task = task.with_context(|| {
            format!("{STEP} is set, but this is no task of its job array; unset it")
        })?;
        Ok(Shard {
            number: task + 1,
            of: shards,
        })
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Cells { .. } => "cells",
            Self::Figures { .. } => "figures",
        }
    }

    pub fn script(&self) -> Result<Vec<u8>> {
        let step = match self {
            Self::Figures {
                shards,
                array: Some(array),
            } => format!("figures {shards} {array}"),
            Self::Cells { shards } | Self::Figures { shards, .. } => {
                format!("{} {shards}", self.name())
            }
        };
        let here = env::current_dir()?;
        let cache = needodds_corpus::Store::from_env().cache;
        let mut variables = vec![
            (STEP, step.into()),
            ("NEEDODDS_CACHE", cache.into_os_string()),
        ];
        variables.extend(SETTINGS.map(|name| (name, env::var_os(name).unwrap_or_default())));

        let mut script = [
            b"#!/bin/sh\nset -e\ncd ",
            &quoted(here.as_os_str())[..],
            b"\n",
        ]
        .concat();
        for (name, value) in variables {
            script.extend([format!("export {name}=").as_bytes(), &quoted(&value), b"\n"].concat());
        }
        // A job is not always confined to the cores that it asked for.
        script.extend(b"export RAYON_NUM_THREADS=\"${SLURM_CPUS_PER_TASK:-1}\"\n");
        let Program {
            command, arguments, ..
        } = Program::get();
        anyhow::ensure!(!command.is_empty(), "can't tell where this program is");
        let words: Vec<_> = command
            .iter()
            .chain(&arguments[1..])
            .map(|word| quoted(word))
            .collect();
        script.extend(words.join(&b' '));
        script.extend(format!("\necho '{DONE}'\n").bytes());
        Ok(script)
    }
}

/// As one word of the shell.
fn quoted(word: &OsStr) -> Vec<u8> {
    let parts: Vec<&[u8]> = word
        .as_encoded_bytes()
        .split(|&byte| byte == b'\'')
        .collect();
    [b"'", &parts.join(&b"'\\''"[..])[..], b"'"].concat()
}
