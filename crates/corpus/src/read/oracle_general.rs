//! libCacheSim's oracleGeneral traces: little-endian records of a `u32` time in seconds, a `u64`
//! id, a `u32` size and the `i64` position of the next request for that id. They are often larger
//! than the memory, so they are read as a stream.

use std::io::Read;

use super::reading::{Clock, Reading};
use crate::CorpusError;
use crate::dates::{Moment, absolute_unit};

const RECORD: usize = 24;
/// The bytes that tell the format.
pub(crate) const HEAD: usize = 1000 * RECORD;
/// Small enough to stay in the processor's cache.
const BLOCK: usize = 4096 * RECORD;

#[inline]
fn field<const FROM: usize, const TO: usize>(record: &[u8; RECORD]) -> u64 {
    let mut bytes = [0; 8];
    bytes[..TO - FROM].copy_from_slice(&record[FROM..TO]);
    u64::from_le_bytes(bytes)
}

fn time(record: &[u8; RECORD]) -> u32 {
    field::<0, 4>(record) as u32
}

fn size(record: &[u8; RECORD]) -> u32 {
    field::<12, 16>(record) as u32
}

/// The format has no header. But a next position is "never" or far below 2^48, which no text's is.
pub(crate) fn detect(bytes: &[u8]) -> bool {
    let records = bytes[..bytes.len().min(HEAD)].as_chunks::<RECORD>().0;
    let is_position = |record| {
        matches!(
            field::<16, 24>(record) as i64,
            -1..0x100_0000_0000 | i64::MAX
        )
    };
    records.iter().all(is_position) && records.iter().any(|record| size(record) > 0)
}

/// Successive requests in one second.
struct Second {
    time: u32,
    requests: u32,
    /// The number of the first one's record.
    record: usize,
}

pub(super) fn read(mut stream: impl Read, reading: &mut Reading) -> Result<(), CorpusError> {
    let (mut block, mut ids, mut sizes) = (Vec::with_capacity(BLOCK), Vec::new(), Vec::new());
    let (mut seconds, mut in_order): (Vec<Second>, bool) = (Vec::new(), true);
    let (mut number, mut start) = (1, None);
    loop {
        block.clear();
        let filled = stream.by_ref().take(BLOCK as u64).read_to_end(&mut block);
        filled.map_err(|error| reading.fault(error.to_string()))?;
        let (records, rest) = block.as_chunks::<RECORD>();
        if !rest.is_empty() {
            return Err(reading.fault(format!(
                "ends {} bytes into a {RECORD}-byte oracleGeneral record; it may be cut short",
                rest.len()
            )));
        }
        for run in records.chunk_by(|a, b| time(a) == time(b)) {
            let (time, before) = (time(&run[0]), ids.len());
            ids.extend(run.iter().map(field::<4, 12>));
            if run.iter().map(size).min() == Some(0) {
                ids.truncate(before);
                for (record, number) in run.iter().zip(number..) {
                    match size(record) {
                        0 => reading.empty(number, "of size 0"),
                        _ => ids.push(field::<4, 12>(record)),
                    }
                }
            }
            let requests = (ids.len() - before) as u32;
            in_order &= seconds.last().is_none_or(|last| last.time <= time);
            match seconds.last_mut() {
                Some(last) if last.time == time || !in_order => {
                    last.requests = last.requests.saturating_add(requests)
                }
                _ => seconds.push(Second {
                    time,
                    requests,
                    record: number,
                }),
            }
            number += run.len();
        }
        if !reading.options.without_sizes {
            sizes.extend(records.iter().map(size).filter(|&size| size > 0));
        }
        let position = reading.append(&ids, &sizes)?;
        start.get_or_insert(position);
        ids.clear();
        sizes.clear();
        if block.len() < BLOCK {
            break;
        }
    }

    // The order of the records is the trace, so times that contradict it, or never change, are no clock.
    let clock = match seconds.first().filter(|_| in_order && seconds.len() > 1) {
        Some(first) if absolute_unit(first.time.into()).is_some() => Clock::Dated,
        Some(_) => Clock::Relative,
        None => Clock::Undated,
    };
    reading.clock(clock)?;
    reading.note("read as an oracleGeneral trace");
    if let [first, .., last] = &seconds[..]
        && in_order
    {
        if reading
            .spans
            .iter()
            .any(|&(from, to)| first.time < to && from < last.time)
        {
            let file = &reading.file;
            reading.warnings.push(format!("{file}: its times overlap an earlier file's, so their requests are merged into one trace"));
        }
        reading.spans.push((first.time, last.time));
    }
    let mut start = start.unwrap_or(0);
    for second in seconds.iter().filter(|second| second.requests > 0) {
        let moment = Moment::after_epoch(f64::from(second.time) * 1000.0);
        let moment = moment.filter(|_| clock != Clock::Undated);
        reading.date(second.record, start..start + second.requests, moment)?;
        start += second.requests;
    }
    Ok(())
}
