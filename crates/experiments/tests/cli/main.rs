//! The `needodds` command, from end to end.
#![allow(clippy::unwrap_used)]

mod caches;
mod commands;
mod data;
#[cfg(unix)]
mod docs;
mod fit;
mod mistakes;
mod own_data;
mod predictions;
mod prefetch;
mod reference;
mod replication;
mod run;
mod sandbox;
#[cfg(unix)]
mod slurm;
mod sweeps;
mod web;
