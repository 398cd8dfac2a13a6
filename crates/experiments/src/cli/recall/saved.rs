//! The files of `--save` and `--load`.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use needodds_recall::{
    Design, Fitted, Learner, Pooling, RecallModel, fit_to_all, from_json, to_json,
};

use crate::input::read_text;
use crate::run::write_file;
use crate::table::unidentified;

pub fn load(path: &Path, model: impl Fn(&str) -> Result<RecallModel>) -> Result<Vec<Fitted>> {
    let fitted = from_json(&path.display().to_string(), &read_text(path)?, model)?;
    ensure!(
        !fitted.is_empty(),
        "{}: the file holds no model",
        path.display()
    );
    warn_of_unidentified(path, &fitted);
    Ok(fitted)
}

/// One fit of each model, to all the trials of all the learners.
pub fn save(
    path: &Path,
    learners: &[Learner],
    models: &[RecallModel],
    design: &Design,
) -> Result<()> {
    let mut together = design.clone();
    together.pooling = Pooling::Pooled;
    let estimates = fit_to_all(learners, models, &together)?;
    let fitted = Vec::from_iter(estimates.into_iter().map(|estimated| estimated.fitted));
    write_file(path, |file| file.write_all(to_json(&fitted).as_bytes()))?;
    warn_of_unidentified(path, &fitted);
    Ok(())
}

pub fn check_replaceable(path: &Path) -> Result<()> {
    let is_foreign = |bytes: Vec<u8>| {
        !bytes.is_empty() && !String::from_utf8_lossy(&bytes).contains("\"recall_models\"")
    };
    ensure!(
        !path.is_file() || !fs::read(path).is_ok_and(is_foreign),
        "--save: {} holds no saved recall models; choose another name, or replace it with --force",
        path.display()
    );
    Ok(())
}

fn warn_of_unidentified(file: &Path, saved: &[Fitted]) {
    let flaws = saved
        .iter()
        .map(|fitted| (fitted.model(), fitted.unidentified().to_vec()));
    unidentified::warn_of(&file.display().to_string(), flaws);
}
