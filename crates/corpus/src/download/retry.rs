//! How often a download is tried, and how long it waits in between.

use std::time::{Duration, SystemTime};

use ureq::http::HeaderMap;
use ureq::http::header::{DATE, RETRY_AFTER};

use super::Failure;

/// With the waits doubling, these outlast a hiccup and give up on a broken server in 7.5 seconds.
const TRIES: u32 = 5;
const FIRST_WAIT: Duration = Duration::from_millis(500);

/// Rate limits commonly lift after a minute, and a longer wait looks like a hang.
const LONGEST_WAIT: Duration = Duration::from_secs(60);

pub(super) fn with_retries<T>(
    wait: impl Fn(Duration),
    attempt: impl Fn() -> Result<T, Failure>,
) -> Result<T, Failure> {
    let mut tries = 0;
    loop {
        let failure = match attempt() {
            Ok(value) => return Ok(value),
            Err(failure) => failure,
        };
        tries += 1;
        match failure.retry_after {
            None => return Err(failure),
            Some(asked) if asked > LONGEST_WAIT => {
                return Err(failure.noting(&format!(
                    "and asked for a wait of {} seconds, over the limit of {}; try again later",
                    asked.as_secs(),
                    LONGEST_WAIT.as_secs()
                )));
            }
            Some(_) if tries == TRIES => {
                return Err(failure.noting(&format!("on the last of {TRIES} tries")));
            }
            Some(asked) => wait(asked.max(FIRST_WAIT * 2_u32.pow(tries - 1))),
        }
    }
}

/// The wait that a response's `Retry-After` asks for, in seconds or as a date.
pub(super) fn asked_wait(headers: &HeaderMap) -> Option<Duration> {
    let text = |name| headers.get(name)?.to_str().ok();
    let date = |name| httpdate::parse_http_date(text(name)?).ok();
    let asked = text(RETRY_AFTER).filter(|asked| !asked.is_empty())?;
    if asked.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(asked.parse().map_or(Duration::MAX, Duration::from_secs));
    }
    // The server's clock set the date, and this machine's may differ from it.
    let now = date(DATE).unwrap_or_else(SystemTime::now);
    date(RETRY_AFTER)?.duration_since(now).ok()
}
