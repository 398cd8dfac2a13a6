//! Work that the replays of a sweep have in common: a predictor's predictions, and the evictions of
//! the policies that a combiner follows.

use std::any::Any;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use needodds_corpus::Trace;

use crate::paging::predictors;
use crate::policy::Setup;
use crate::{Capacity, PolicyError, PolicySpec, Replay};

/// An entry takes up to 8 bytes a request, so this is 256 MiB. When it is reached, all are dropped.
const MOST_REQUESTS: usize = 32 << 20;

/// Remembers work that several replays would repeat. It never changes a result.
#[derive(Default)]
pub struct Memo(Mutex<Entries>);

#[derive(Default)]
struct Entries {
    by_key: HashMap<String, Arc<dyn Any + Send + Sync>>,
    requests: usize,
}

impl Memo {
    /// As [`Replay::with_capacity`].
    pub fn replay<'a>(
        &self,
        trace: &'a Trace,
        spec: &PolicySpec,
        capacity: Capacity,
        seed: u64,
    ) -> Result<Replay<'a>, PolicyError> {
        spec.check_capacity(trace, capacity)?;
        let memo = self;
        Replay::start(
            trace,
            &Setup {
                trace,
                spec,
                capacity,
                seed,
                memo,
            },
        )
    }

    /// As [`PolicySpec::prediction_error`].
    pub fn prediction_error(
        &self,
        trace: &Trace,
        spec: &PolicySpec,
        size: usize,
        seed: u64,
        from: usize,
    ) -> Result<Option<f64>, PolicyError> {
        let (capacity, memo) = (Capacity::Items(size), self);
        spec.check_capacity(trace, capacity)?;
        let error = |spec| {
            predictors::error(
                &Setup {
                    trace,
                    spec,
                    capacity,
                    seed,
                    memo,
                },
                from,
            )
        };
        Ok(spec.advised().map(error))
    }

    /// `what` must tell all that the value depends on, apart from the trace.
    pub(crate) fn get<T: Send + Sync + 'static>(
        &self,
        trace: &Trace,
        what: &str,
        work: impl FnOnce() -> Vec<T>,
    ) -> Arc<Vec<T>> {
        let slot = self.slot(trace, what).unwrap_or_default();
        // Outside the lock, so that only those who want the same value wait for it.
        Arc::clone(OnceLock::get_or_init(&slot, || Arc::new(work())))
    }

    fn slot<T: Send + Sync + 'static>(
        &self,
        trace: &Trace,
        what: &str,
    ) -> Option<Arc<OnceLock<T>>> {
        let requests = Some(trace.requests().len()).filter(|&length| length <= MOST_REQUESTS)?;
        let key = format!("{} {what}", trace.digest());
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if !entries.by_key.contains_key(&key) {
            if entries.requests + requests > MOST_REQUESTS {
                *entries = Entries::default();
            }
            entries.requests += requests;
        }
        let slot = entries
            .by_key
            .entry(key)
            .or_insert_with(|| Arc::new(OnceLock::<T>::new()));
        Arc::clone(slot).downcast().ok()
    }
}
