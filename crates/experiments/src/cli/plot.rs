//! The `--plot FILE` of a command.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use crate::figure::{Figure, Heading};
use crate::run::write_file;

pub struct Plot<'a> {
    path: &'a Path,
    is_svg: bool,
}

impl<'a> Plot<'a> {
    /// Before any work is done.
    pub fn check(path: &'a Option<PathBuf>) -> Result<Option<Self>> {
        let Some(path) = path else { return Ok(None) };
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
            picture.png()?
        };
        write_file(self.path, |file| file.write_all(&bytes))
    }
}
