//! The `--plot FILE` of a command.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use crate::run::write_file;
use crate::table::Figure;
use crate::terminal::warn_of_missing_glyphs;
use needodds_figure::{Heading, is_own_picture};

pub struct Plot<'a> {
    path: &'a Path,
    is_svg: bool,
}

impl<'a> Plot<'a> {
    /// Before any work is done.
    pub fn check(path: &'a Option<PathBuf>, force: bool) -> Result<Option<Self>> {
        let Some(path) = path else { return Ok(None) };
        let is_foreign = |bytes: Vec<u8>| !bytes.is_empty() && !is_own_picture(&bytes);
        ensure!(
            force || !path.is_file() || !fs::read(path).is_ok_and(is_foreign),
            "--plot: {} was not written by needodds; choose another name, or replace it with --force",
            path.display()
        );
        match path
            .extension()
            .map(|extension| extension.to_ascii_lowercase())
        {
            Some(extension) if extension == "png" || extension == "svg" => Ok(Some(Self {
                path,
                is_svg: extension == "svg",
            })),
            _ => bail!(
                "--plot: {}: the name must end in .png or .svg",
                path.display()
            ),
        }
    }

    pub fn write(&self, figure: &Figure, heading: &Heading) -> Result<()> {
        let picture = figure.draw(heading)?;
        let bytes = if self.is_svg {
            picture.svg().into_bytes()
        } else {
            warn_of_missing_glyphs("--plot", &picture.missing_glyphs());
            picture.png()?
        };
        write_file(self.path, |file| file.write_all(&bytes))
    }
}
