//! Hashes the models' source for the policies' fingerprint, which must cover the models too.
//! It hands on a hash, not a path, because Cargo keeps this output when a checkout is moved or copied.

use std::hash::{DefaultHasher, Hash, Hasher};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut hasher = DefaultHasher::new();
    for file in glob::glob("src/**/*.rs")? {
        std::fs::read(file?)?.hash(&mut hasher);
    }
    println!("cargo::rerun-if-changed=src");
    println!("cargo::metadata=hash={:016x}", hasher.finish());
    Ok(())
}
