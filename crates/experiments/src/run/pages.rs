//! An experiment's page: its findings, figures, fits and settings.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use rayon::prelude::*;

use super::folder::{self, File};
use crate::claims::digest_blocks;
use crate::config::Experiment;
use crate::figure::Heading;
use crate::kinds::Outcome;
use crate::report::{Block, Image, MARK, Page, Span, html, markdown, url_segment};

const HTML: &str = "report.html";
const MARKDOWN: &str = "README.md";

/// Refuses to put the front page over a file of the user's own.
pub fn check_front(root: &Path) -> Result<()> {
    for path in [HTML, MARKDOWN].map(|name| root.join(name)) {
        let foreign =
            fs::read(&path).is_ok_and(|bytes| !String::from_utf8_lossy(&bytes).contains(MARK));
        ensure!(
            !foreign,
            "{} was not written by needodds, and the front page would replace it; move it, or change --out",
            path.display()
        );
    }
    Ok(())
}

/// The pages for the experiment's own folder, and those for the `root` above it.
pub fn pages(
    experiment: &Experiment,
    heading: &Heading,
    outcome: &Outcome,
    files: &[File],
    root: &Path,
) -> Result<(Vec<File>, Vec<File>)> {
    let front = experiment.is_front_page();
    let address = |file: &str| {
        if front {
            format!("{}/{file}", url_segment(&experiment.name))
        } else {
            file.to_owned()
        }
    };

    let mut blocks = Vec::new();
    if heading.simulated {
        blocks.push(Block::Warning(
            "SIMULATED DATA. Nothing on this page is evidence about a real environment.".to_owned(),
        ));
    }
    blocks.push(Block::Text("Data", format!("{}.", heading.corpus)));
    match &outcome.page {
        Some(own) => blocks.extend(own.iter().cloned()),
        None => {
            blocks.extend(
                outcome
                    .figures
                    .iter()
                    .map(|figure| Block::Figure(figure.name.clone())),
            );
            for (name, table) in &outcome.tables {
                blocks.extend([Block::Heading(format!("{name}.csv")), Block::table(table)?]);
            }
        }
    }
    let settings: String = experiment
        .resolved
        .iter()
        .map(|(key, value)| format!("{key} = {value}\n"))
        .collect();
    let tables = files
        .iter()
        .filter(|(name, _)| name.ends_with(".csv"))
        .map(|(name, _)| name.as_str());
    let findings = blocks.len();
    blocks.extend([
        Block::Heading("Settings and files".to_owned()),
        Block::Text(
            "",
            format!(
                "Run by needodds {} with these settings, defaults included:",
                env!("CARGO_PKG_VERSION")
            ),
        ),
        Block::Code(settings),
        Block::List(
            tables
                .chain(["run.json"])
                .map(|name| Span::Link(name.to_owned(), address(name)))
                .collect(),
        ),
    ]);

    let pngs = outcome
        .figures
        .par_iter()
        .map(|figure| figure.draw(heading)?.page_png())
        .collect::<Result<Vec<_>>>()?;
    let images = outcome
        .figures
        .iter()
        .zip(&pngs)
        .map(|(figure, png)| Image {
            name: &figure.name,
            caption: &figure.caption,
            path: address(&format!("{}.png", figure.name)),
            png,
        });
    let mut page = Page {
        title: &heading.title,
        blocks,
        images: images.collect(),
    };
    if !front {
        return Ok((
            vec![(HTML.to_owned(), html(&page).into_bytes())],
            Vec::new(),
        ));
    }

    // A repository's site shows a folder, but not an HTML file.
    let (others, own_blocks) = (
        other_experiments(root, &experiment.name),
        page.blocks.clone(),
    );
    let mut write = |name: &str, target: &str, render: fn(&Page) -> String| {
        let address = |other: &String| format!("{}/{target}", url_segment(other));
        let claims = others.iter().filter_map(|other| {
            digest_blocks(
                &folder::record(&root.join(other))["claims"],
                &address(other),
            )
        });
        page.blocks = own_blocks.clone();
        page.blocks.splice(findings..findings, claims.flatten());
        if !others.is_empty() {
            let link = |other: &String| {
                let record = folder::record(&root.join(other));
                let title = record["config"]["title"].as_str();
                Span::Link(
                    title.map_or(other.clone(), |title| format!("{other}: {title}")),
                    address(other),
                )
            };
            page.blocks.extend([
                Block::Heading("Other experiments".to_owned()),
                Block::List(others.iter().map(link).collect()),
            ]);
        }
        (name.to_owned(), render(&page).into_bytes())
    };
    Ok((
        Vec::new(),
        vec![write(HTML, HTML, html), write(MARKDOWN, "", markdown)],
    ))
}

fn other_experiments(root: &Path, own: &str) -> Vec<String> {
    let folders = fs::read_dir(root).into_iter().flatten().flatten();
    let finished = folders.filter(|folder| {
        [HTML, "run.json"]
            .iter()
            .all(|name| folder.path().join(name).is_file())
    });
    let mut names: Vec<String> = finished
        .filter_map(|folder| folder.file_name().into_string().ok())
        .filter(|name| name != own)
        .collect();
    names.sort();
    names
}
