//! A trace with some words taken out, whose items can still be paired with the original's.

use std::collections::HashMap;

use needodds_corpus::Trace;

use crate::error::{AnalysisError, Result};

/// The dated `trace` without `words`, and the number in `trace` of each item that is left.
pub fn without(trace: &Trace, words: &[String]) -> Result<(Trace, Vec<u32>)> {
    let calendar = trace.calendar().ok_or(AnalysisError::UndatedText)?;
    let names = || (0..trace.items() as u32).filter_map(|item| Some((trace.name(item)?, item)));
    let kept: Vec<Option<&str>> = names()
        .map(|(name, _)| {
            Some(name).filter(|name| !words.iter().any(|word| word.to_lowercase() == *name))
        })
        .collect();
    let day = |day: usize| {
        trace.requests()[calendar.events(day)]
            .iter()
            .filter_map(|&item| kept[item as usize])
    };
    let rest = Trace::from_days(calendar.first_day(), (0..calendar.days()).map(day))?;
    let numbers: HashMap<&str, u32> = names().collect();
    let originals = (0..rest.items() as u32)
        .filter_map(|item| numbers.get(rest.name(item)?).copied())
        .collect();
    Ok((rest, originals))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rest_keep_their_days_and_identity() {
        let trace = Trace::from_days(
            Default::default(),
            [vec!["the", "a", "b"], vec!["the"], vec!["b"]],
        )
        .unwrap();
        let (rest, originals) = without(&trace, &["The".to_owned()]).unwrap();
        assert_eq!((rest.requests(), originals), (&[0, 1, 1][..], vec![1, 2]));
        assert_eq!(rest.calendar().unwrap().events(2), 2..3);
    }
}
