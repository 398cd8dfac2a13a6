//! What a run is asked to do.

use std::path::PathBuf;

use super::own_input::OwnInput;
use super::shard::Shard;
use super::slurm::Slurm;

pub enum Experiments {
    Files(Vec<PathBuf>),
    OnInput(Box<OwnInput>),
}

/// Where the cells are computed.
pub enum Place {
    Here,
    /// One part of them here, and nothing drawn.
    Shard(Shard),
    Slurm(Slurm),
}

pub struct Options {
    pub place: Place,
    pub cells: Option<PathBuf>,
    pub experiments: Experiments,
    pub out: Option<PathBuf>,
    pub force: bool,
    pub parquet: bool,
    pub require_data: bool,
    pub svg: bool,
    pub seed: Option<u64>,
}
