//! A scratch folder to run the command in, cut off from the network and from real data.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_needodds");

pub type Row = BTreeMap<String, String>;

pub struct Sandbox(TempDir);

impl Sandbox {
    /// It starts with `news.txt`: 60 days in which word k is used on every k-th day.
    pub fn new() -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        let headline = |day: usize| {
            let (month, date) = if day < 31 {
                (3, day + 1)
            } else {
                (4, day - 30)
            };
            let words = (1..=20)
                .filter(|k| (day + k * k / 3).is_multiple_of(*k))
                .map(|k| format!(" word{k}"));
            format!("900{month}{date:02} {}\n", words.collect::<String>())
        };
        sandbox.write(
            "news.txt",
            (0..60).map(headline).collect::<String>() + "@End\n",
        );
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env_clear()
            .env("NEEDODDS_OFFLINE", "1");
        command
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(BINARY);
        command.args(arguments.split_whitespace());
        command
    }

    /// With the data sets that `make test-data` has fetched.
    pub fn with_data(&self, arguments: &str) -> Command {
        let mut command = self.command(arguments);
        command.env("NEEDODDS_MIRROR", data_folder());
        command
    }

    /// What it says on standard error.
    pub fn says(&self, arguments: &str) -> String {
        succeeds(&mut self.command(arguments)).1
    }

    pub fn ok(&self, arguments: &str) -> String {
        succeeds(&mut self.command(arguments)).0
    }

    pub fn fails(&self, arguments: &str) -> String {
        fails(&mut self.command(arguments))
    }

    /// Its last words, after any notes, must be an error that says this.
    pub fn refuses(&self, arguments: &str, message: &str) {
        let output = self.command(arguments).output().unwrap();
        let last = String::from_utf8_lossy(&output.stderr)
            .lines()
            .last()
            .unwrap_or_default()
            .to_owned();
        assert!(
            output.status.code() == Some(1)
                && last.starts_with("error: ")
                && last.contains(message),
            "{arguments}: {last}"
        );
    }

    pub fn table(&self, arguments: &str) -> Vec<Row> {
        rows(&self.ok(&format!("{arguments} --format csv")))
    }

    /// The checksum of every file below a folder, hidden ones too.
    pub fn files(&self, folder: &str) -> BTreeMap<String, String> {
        let mut files = BTreeMap::new();
        for entry in fs::read_dir(self.path(folder)).into_iter().flatten() {
            let name = entry.unwrap().file_name().into_string().unwrap();
            let inner = format!("{folder}/{name}");
            match fs::read(self.path(&inner)) {
                Ok(bytes) => files.extend([(name, needodds_corpus::sha256(&bytes))]),
                Err(_) => files.extend(
                    self.files(&inner)
                        .into_iter()
                        .map(|(file, sum)| (format!("{name}/{file}"), sum)),
                ),
            }
        }
        files
    }
}

/// Standard output and standard error.
pub fn succeeds(command: &mut Command) -> (String, String) {
    let output = command.output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{command:?}: {stderr}");
    (String::from_utf8(output.stdout).unwrap(), stderr)
}

/// The message, which must be one line and all that was printed.
pub fn fails(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1), "{command:?}: {stderr}");
    assert!(output.stdout.is_empty());
    assert_eq!(stderr.lines().count(), 1, "{stderr}");
    stderr
        .strip_prefix("error: ")
        .unwrap()
        .trim_end()
        .to_owned()
}

pub fn rows(csv: &str) -> Vec<Row> {
    let mut lines = csv.lines().map(|line| {
        let mut quoted = false;
        let fields = line.split(move |c| {
            quoted ^= c == '"';
            c == ',' && !quoted
        });
        fields
            .map(|field| field.trim_matches('"').to_owned())
            .collect::<Vec<_>>()
    });
    let names = lines.next().unwrap();
    lines
        .map(|fields| names.iter().cloned().zip(fields).collect())
        .collect()
}

pub fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

pub fn data_folder() -> PathBuf {
    std::env::var_os("NEEDODDS_CACHE").map_or_else(|| project("data"), PathBuf::from)
}

/// An experiment as it is shipped, whatever the user has since done to the one in `experiments`.
pub fn shipped(name: &str) -> PathBuf {
    project("crates/experiments/shipped").join(name)
}

/// A path in the checkout.
pub fn project(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(name)
}
