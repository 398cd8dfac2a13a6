//! How this program was started, which a Python package knows better than the system does.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::OnceLock;

pub struct Program {
    /// The file that holds the code.
    pub code: Option<PathBuf>,
    /// The words that start it, for a batch script.
    pub command: Vec<OsString>,
    /// What the user typed to start it, and then the arguments.
    pub arguments: Vec<OsString>,
}

static PROGRAM: OnceLock<Program> = OnceLock::new();

impl Program {
    /// Only the first has any effect.
    pub fn declare(self) {
        let _ = PROGRAM.set(self);
    }

    pub(crate) fn get() -> &'static Self {
        PROGRAM.get_or_init(|| Self {
            code: env::current_exe().ok(),
            command: env::current_exe()
                .into_iter()
                .map(PathBuf::into_os_string)
                .collect(),
            arguments: env::args_os().collect(),
        })
    }
}
