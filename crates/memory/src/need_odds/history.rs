//! What is remembered of one item's uses, and the features that it offers to the model.

/// The time constants of the exponential traces, in requests.
pub(super) const LIFETIMES: [f64; TRACES] = [
    8.0, 40.0, 200.0, 1_000.0, 5_000.0, 25_000.0, 125_000.0, 625_000.0,
];
pub(super) const TRACES: usize = 8;
pub(super) const FEATURES: usize = TRACES + 8;

/// Features are scaled to vary by about 1, so that one prior variance suits all their weights.
const TRACE_SCALE: f64 = 0.75;
const TIME_SCALE: f64 = 0.25;

/// The mean lag follows about this many of the latest lags.
const LAGS_AVERAGED: u32 = 10;

/// An item as it stood at one use.
#[derive(Clone, Copy, Default)]
pub(super) struct Snapshot {
    pub time: u32,
    /// Σ e^(−age/lifetime) over the uses, this one included.
    pub traces: [f64; TRACES],
    pub features: [f64; FEATURES],
}

#[derive(Clone, Default)]
pub(super) struct History {
    pub last_use: Snapshot,
    uses: u32,
    first_time: u32,
    log_lag: f64,
    mean_log_lag: f64,
}

impl History {
    /// As if never used, with a last use that is no open case's.
    pub(super) fn forgotten() -> Self {
        let mut history = Self::default();
        history.last_use.time = u32::MAX;
        history
    }

    /// Notes a use. The features count time in units of `scale` requests.
    pub(super) fn record(&mut self, now: u32, scale: f64) {
        let log_time = |requests: f64| TIME_SCALE * (requests / scale).ln();
        let Snapshot {
            time,
            traces,
            features,
        } = &mut self.last_use;
        let lag = f64::from(now.saturating_sub(*time));
        let is_first = self.uses == 0;
        let log_lag_before = self.log_lag;
        if is_first {
            self.first_time = now;
            *traces = [1.0; TRACES];
        } else {
            self.log_lag = log_time(lag);
            self.mean_log_lag +=
                (self.log_lag - self.mean_log_lag) / f64::from(self.uses.min(LAGS_AVERAGED));
            for k in 0..TRACES {
                traces[k] = 1.0 + traces[k] * (-lag / LIFETIMES[k]).exp();
                features[k] = TRACE_SCALE * traces[k].ln();
            }
        }
        self.uses += 1;
        *time = now;
        features[TRACES..].copy_from_slice(&[
            1.0,
            f64::from(is_first),
            1.0 / f64::from(self.uses),
            self.log_lag,
            log_lag_before,
            2.0 * self.mean_log_lag,
            log_time(scale + f64::from(now - self.first_time)),
            // The same count of uses means less the longer the stream has run.
            log_time(scale + f64::from(now)) - 1.0,
        ]);
    }
}
