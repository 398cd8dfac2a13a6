//! Guards against the panics of other crates' decoders.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::CorpusError;

thread_local! {
static DECODING: Cell<bool> = const { Cell::new(false) };
}

/// Whether a panic on this thread would be caught and returned as an error about a damaged Parquet
/// or Excel file. A panic hook can use it to stay quiet.
pub fn is_decoding() -> bool {
    DECODING.get()
}

/// Runs another crate's decoder, which may panic on a damaged file.
pub(super) fn guarded<T>(
    file: &str,
    decode: impl FnOnce() -> Result<T, CorpusError>,
) -> Result<T, CorpusError> {
    DECODING.set(true);
    let result = catch_unwind(AssertUnwindSafe(decode));
    DECODING.set(false);
    result.unwrap_or_else(|_| {
        Err(CorpusError::file(
            file,
            "the file is damaged; save it again",
        ))
    })
}
