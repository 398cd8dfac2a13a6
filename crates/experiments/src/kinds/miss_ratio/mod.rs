//! Misses by cache size: Figure 1 of Press et al. (2014), and miss-ratio curves in items or bytes.

mod figure;
mod groups;
mod measure;

use anyhow::{Result, ensure};
use needodds_corpus::Trace;
use needodds_policy::PolicySpec;

pub use self::figure::plain_figure;
use self::measure::{BYTE_MISS_RATIO, MISS_HIT_RATIO, MISS_RATIO, Measure, PERCENT_SAVED};
use super::{Job, Kind, KindInfo, Outcome, Reader};
use crate::cells::sweep::{Counted, sweep};
use crate::cells::{Grid, Runs};
use crate::config::keys::{self, Policies};
use crate::config::{Document, Located};
use crate::size::Size;
use crate::warmup::Warmup;

pub const INFO: KindInfo = KindInfo {
    name: "miss-ratio",
    title: "Misses by cache size",
    keys: &[
        "policies", "max_grid", "repeats", "sizes", "baseline", "warmup", "measures",
    ],
    options: &[],
    read: Reader::Corpus(read),
};

pub const SIZES: [usize; 10] = [4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048];

struct MissRatio {
    policies: Policies,
    sizes: Vec<Located<Size>>,
    baseline: Located<PolicySpec>,
    warmup: Located<Warmup>,
    measures: Vec<&'static Measure>,
}

fn read(document: &Document) -> Result<Box<dyn Kind>> {
    let policies = Policies::read(document)?;
    let sizes = keys::sizes(document, "sizes", &SIZES)?;
    Ok(Box::new(MissRatio {
        policies,
        baseline: keys::policy(document, "baseline", "lru")?,
        warmup: keys::warmup(document)?,
        measures: measures(document, sizes[0].value.is_bytes())?,
        sizes,
    }))
}

fn measures(document: &Document, in_bytes: bool) -> Result<Vec<&'static Measure>> {
    let default = if in_bytes {
        [MISS_RATIO, BYTE_MISS_RATIO]
    } else {
        [MISS_HIT_RATIO, PERCENT_SAVED]
    };
    let typed = document.setting(
        "measures",
        default.map(|measure| measure.name().to_owned()).to_vec(),
        |entry| {
            entry
                .some_members()?
                .into_iter()
                .map(|member| member.text())
                .collect()
        },
    )?;
    let measure = |(at, name): (usize, &String)| {
        let measure = Measure::parse(name)?;
        ensure!(
            !typed.value[..at].contains(name),
            "`{name}` is listed twice"
        );
        ensure!(
            in_bytes || measure.counted == Counted::Requests,
            "`{name}` needs `sizes` in bytes, such as \"16MiB\""
        );
        Ok(measure)
    };
    typed.check(|names| names.iter().enumerate().map(measure).collect::<Result<_>>())
}

impl Kind for MissRatio {
    fn prepare<'a>(&'a self, trace: &'a Trace, runs: Runs<'a>) -> Result<Job<'a>> {
        let capacities = keys::capacities(&self.sizes, trace)?;
        let policies = self.policies.at(trace, capacities[0])?;
        self.baseline
            .check(|baseline| baseline.check_capacity(trace, capacities[0]))?;
        let warmup = self.warmup.check(|warmup| warmup.requests(trace))?;
        let runs = runs.repeated(self.policies.repeats);
        let grids = [&policies[..], std::slice::from_ref(&self.baseline.value)]
            .map(|policies| Grid::of_counts(trace, policies, &capacities, warmup, runs));
        Ok(Job::needing(grids.to_vec(), move || {
            let (all, baseline) = (sweep(&grids[0])?, sweep(&grids[1])?);
            Ok(Outcome {
                figures: vec![figure::figure(&all, &baseline, &self.measures, warmup)?],
                ..Outcome::default()
            })
        }))
    }
}
