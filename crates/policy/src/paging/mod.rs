//! Paging with proven competitive ratios, and with predictions of each page's next request.

pub(crate) mod blind_oracle;
pub(crate) mod combiners;
pub(crate) mod equitable;
pub(crate) mod marking;
pub(crate) mod predictors;

const EQUAL_PAGES: Option<&str> = Some("its guarantee is for pages of one size");

/// For a min-heap: the latest prediction first, then the least recently used.
type Latest = (f64, u32);

fn latest(predictions: &[f64], now: u32) -> Latest {
    (-predictions[now as usize], now)
}
