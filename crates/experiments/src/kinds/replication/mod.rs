//! The replication report: ten published claims, each with a verdict computed from the corpus.

mod contenders;
mod effect_claims;
mod evidence;
mod figures;
mod mended;
mod miss_claims;
mod order_claims;
mod page;
mod panels;
mod spacing_figures;

use std::borrow::Cow;

use anyhow::Result;
use needodds_corpus::{TOP_TEN_WORDS, Trace};
use needodds_policy::PolicySpec;

use self::contenders::{ByContender, Contender};
use self::evidence::{Evidence, Plan};
use self::mended::Mended;
use super::miss_ratio::SIZES;
use super::order::{self, NeedTests};
use super::windowed::Windowed;
use super::{Job, Kind, KindInfo, Outcome, Reader};
use crate::cells::Runs;
use crate::claims::{self, Claim};
use crate::config::{Document, Located, keys};
use crate::input::options::stop_words;
use crate::size::PAPERS_SIZE;
use crate::size::Size;
use crate::terminal::warn;
use crate::wording::parse_policy;
use needodds_analysis::curves::Effect;
use needodds_analysis::stats::Draws;

pub const INFO: KindInfo = KindInfo {
    name: "replication",
    title: "Replication",
    keys: &[
        "model",
        "control",
        "repeats",
        "resamples",
        "sizes",
        "size",
        "other_sizes",
        "common_words",
        "window",
        "practice",
        "lag_threshold",
        "long_recency",
        "short_recency",
        "shuffles",
        "cache_shuffles",
        "mended",
        "front_page",
    ],
    options: &[],
    read: Reader::Corpus(read),
};

struct Replication {
    model: Located<PolicySpec>,
    control: Located<PolicySpec>,
    repeats: usize,
    resamples: usize,
    sizes: Vec<Located<Size>>,
    size: Located<Size>,
    other_sizes: Vec<Located<Size>>,
    common_words: Vec<String>,
    windowed: Windowed,
    need_tests: NeedTests,
    cache_shuffles: usize,
    mends: bool,
    front_page: bool,
}

fn read(document: &Document) -> Result<Box<dyn Kind>> {
    let windowed = Windowed::read(document, &Effect::ALL)?;
    Ok(Box::new(Replication {
        model: keys::policy(document, "model", "as91")?,
        control: keys::policy(document, "control", "lifo")?,
        repeats: keys::repeats(document)?,
        resamples: keys::resamples(document)?,
        sizes: keys::item_sizes(document, "sizes", &SIZES)?,
        size: keys::item_size(document, "size", PAPERS_SIZE)?,
        other_sizes: keys::item_sizes(document, "other_sizes", &[32, 512])?,
        common_words: stop_words(&document.texts("common_words", &["top-ten"])?),
        need_tests: NeedTests::read(document, windowed.window())?,
        cache_shuffles: order::shuffles(document, "cache_shuffles", 39)?,
        windowed,
        mends: document
            .setting("mended", true, |entry| entry.flag())?
            .value,
        front_page: document
            .setting("front_page", false, |entry| entry.flag())?
            .value,
    }))
}

impl Kind for Replication {
    fn prepare<'a>(&'a self, trace: &'a Trace, runs: Runs<'a>) -> Result<Job<'a>> {
        let mut listed = Vec::from_iter(
            Contender::ALL
                .into_iter()
                .filter_map(Contender::policy)
                .map(String::from),
        );
        for chosen in [&self.model, &self.control] {
            chosen.check(|policy| {
                anyhow::ensure!(
                    !listed.contains(&policy.to_string()),
                    "`{policy}` is in the comparison already; name another policy"
                );
                Ok(policy.check(trace)?)
            })?;
            listed.push(chosen.value.to_string());
        }
        let policies = ByContender::try_new(|contender| match contender.policy() {
            Some(typed) => parse_policy(typed),
            None if contender == Contender::Model => Ok(self.model.value.clone()),
            None => Ok(self.control.value.clone()),
        })?;
        let size = keys::evicting(&self.size, trace)?;
        // Where nothing is evicted all policies tie, which is no evidence against any claim.
        let evicting = |sizes: &[Located<Size>]| -> Result<Vec<usize>> {
            let (kept, dropped): (Vec<usize>, Vec<usize>) = keys::in_items(sizes, trace)?
                .into_iter()
                .partition(|&size| size < trace.items());
            if !dropped.is_empty() {
                warn(&format!(
                    "{}: leaving out the sizes {dropped:?}, which hold every item",
                    sizes[0].place
                ));
            }
            Ok(kept)
        };
        let others = evicting(&self.other_sizes)?
            .into_iter()
            .filter(|&other| other != size);
        let plan = Plan {
            design: self.windowed.design(trace)?,
            policies,
            sizes: evicting(&self.sizes)?,
            curve_sizes: [size].into_iter().chain(others).collect(),
            common_words: &self.common_words,
            need_tests: &self.need_tests,
            cache_shuffles: self.cache_shuffles,
            runs: runs.repeated(self.repeats),
            resamples: self.resamples,
        };
        let mended = self
            .mends
            .then(|| Mended::of(plan.design.windows))
            .transpose()?
            .flatten();
        let mut grids = plan.grids(Cow::Borrowed(trace))?;
        if let Some(mended) = &mended {
            grids.extend(plan.grids(Cow::Owned(mended.trace.clone()))?);
        }
        Ok(Job::needing(grids, move || {
            let on_mended = match &mended {
                Some(mended) => self.claims(&Evidence::gather(plan.on(&mended.trace)?)?),
                None => Vec::new(),
            };
            let evidence = Evidence::gather(plan)?;
            let claims = self.claims(&evidence);
            let mut tables = vec![("claims", claims::table(&claims)?)];
            if mended.is_some() {
                tables.push(("claims-mended", claims::table(&on_mended)?));
            }
            Ok(Outcome {
                figures: figures::figures(&evidence)?,
                tables,
                finding: Some(page::finding(&claims, &evidence)),
                page: Some(page::blocks(
                    &claims,
                    &evidence,
                    mended.as_ref(),
                    &on_mended,
                )),
                ..Outcome::default()
            })
        }))
    }

    fn is_front_page(&self) -> bool {
        self.front_page
    }
}

impl Replication {
    fn claims(&self, evidence: &Evidence) -> Vec<Claim> {
        let mut claims = miss_claims::claims(evidence);
        claims.extend(effect_claims::claims(evidence));
        claims.extend(order_claims::claims(evidence));
        // A title must name what was tested, which need not be what the paper did.
        for claim in &mut claims {
            claim.title = claim.title.replace("AS91", &self.model.value.label());
            if self.common_words != TOP_TEN_WORDS {
                claim.title = claim
                    .title
                    .replace("ten commonest English", "listed common");
            }
        }
        claims
    }
}

/// The greatest (`direction` 1) or least (−1) of some policies' values in each draw, with the policy
/// that has it in the data. It is undefined where any value is.
fn extreme(values: impl Iterator<Item = (Contender, Draws)>, direction: f64) -> (Contender, Draws) {
    let beats = |a: f64, b: f64| a.is_nan() || direction * a > direction * b;
    let better = |(a, values): (Contender, Draws), (b, others): (Contender, Draws)| {
        let policy = if beats(others[0], values[0]) { b } else { a };
        (
            policy,
            values.like(|draw| {
                if beats(others[draw], values[draw]) {
                    others[draw]
                } else {
                    values[draw]
                }
            }),
        )
    };
    values
        .reduce(better)
        .expect("every claim compares at least one policy")
}
