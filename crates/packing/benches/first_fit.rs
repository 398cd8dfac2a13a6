//! A million items of uniform size. Run it with `make bench`.

use std::time::Instant;

use needodds_packing::{BinPacker, Generator, PackingError};

fn main() -> Result<(), PackingError> {
    let items = Generator::ALL[0].items(1_000_000, 1);
    for packer in [
        BinPacker::FirstFit,
        BinPacker::BestFit,
        BinPacker::ReserveCritical(166_667),
    ] {
        let start = Instant::now();
        let bins = packer.pack(&items)?.bins;
        println!(
            "{packer:?}: 1,000,000 items into {bins} bins in {:.2} s",
            start.elapsed().as_secs_f64()
        );
    }
    Ok(())
}
