//! One HTTP download, through the user's proxy and in spite of passing faults.

mod failure;
mod proxy;
mod request;
mod retry;
mod trust;

use std::ffi::OsString;
use std::time::Duration;

pub(crate) use failure::Failure;

/// The body at `url`, cut one byte past the `expected` length: enough to fail the checksum,
/// without letting a wrong server fill the memory.
pub(crate) fn download(
    url: &str,
    expected: u64,
    on_bytes: &dyn Fn(u64),
) -> Result<Vec<u8>, Failure> {
    let machine = Machine {
        variables: &|name| std::env::var_os(name),
        certificates: &trust::system_certificates,
        sleep: &std::thread::sleep,
    };
    machine.download(url, expected, on_bytes)
}

/// What a download takes from the machine that it runs on, as values that a test can replace.
pub(crate) struct Machine<'a> {
    variables: &'a dyn Fn(&str) -> Option<OsString>,
    certificates: &'a dyn Fn() -> trust::Certificates,
    sleep: &'a dyn Fn(Duration),
}

impl Machine<'_> {
    pub(crate) fn download(
        &self,
        url: &str,
        expected: u64,
        on_bytes: &dyn Fn(u64),
    ) -> Result<Vec<u8>, Failure> {
        let wait = |duration| {
            // Shows that the download is alive, and starts over.
            on_bytes(0);
            (self.sleep)(duration);
        };
        retry::with_retries(wait, || request::get(self, url, expected, on_bytes))
    }

    /// An empty variable counts as unset.
    fn variable(&self, name: &str) -> Option<OsString> {
        (self.variables)(name).filter(|value| !value.is_empty())
    }
}

#[cfg(test)]
pub(crate) mod loopback;
#[cfg(test)]
mod tests;
