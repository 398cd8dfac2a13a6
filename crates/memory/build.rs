//! Tells the policies' build where this source is, as their fingerprint must cover the models too.

fn main() {
    println!("cargo::metadata=source={}/src", env!("CARGO_MANIFEST_DIR"));
}
