//! Finds the files of a named data set: in the cache, then the mirror, then by download.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;

use crate::{CorpusError, DataFile, DataSet, Source, sha256};

/// Called during a download with the file and the bytes received so far.
type OnBytes<'a> = &'a dyn Fn(&DataFile, u64);

/// Gets the body at an address, given its expected length and whom to tell of progress.
type Download = fn(&str, u64, &dyn Fn(u64)) -> Result<Vec<u8>, String>;

#[cfg(feature = "download")]
fn download(url: &str, expected: u64, on_bytes: &dyn Fn(u64)) -> Result<Vec<u8>, String> {
    crate::download::download(url, expected, on_bytes).map_err(|failure| failure.to_string())
}

#[cfg(not(feature = "download"))]
fn download(_url: &str, _expected: u64, _on_bytes: &dyn Fn(u64)) -> Result<Vec<u8>, String> {
    Err("needodds-corpus was built without its `download` feature".to_owned())
}

/// Where named data sets are looked for. Every file is checked against its checksum on every use.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Store {
    /// Downloads are kept here, as `<name>/<file>`.
    pub cache: PathBuf,
    /// A folder laid out like the cache, or an `http(s)://` address that is downloaded from in
    /// place of the original one.
    pub mirror: Option<String>,
    /// Never download.
    pub offline: bool,
    /// A value, so that tests can keep clear of the machine's proxies and of real waits.
    download: Download,
}

impl Store {
    /// A store with the given cache and no mirror, which may download.
    pub fn new(cache: impl Into<PathBuf>) -> Self {
        Self {
            cache: cache.into(),
            mirror: None,
            offline: false,
            download,
        }
    }

    /// The store that `NEEDODDS_CACHE`, `NEEDODDS_MIRROR` and
    /// `NEEDODDS_OFFLINE` describe. An empty variable counts as unset, and so does `0` for the last.
    pub fn from_env() -> Self {
        Self {
            cache: variable("NEEDODDS_CACHE").map_or_else(default_cache, PathBuf::from),
            mirror: variable("NEEDODDS_MIRROR").map(|value| value.to_string_lossy().into_owned()),
            offline: variable("NEEDODDS_OFFLINE").is_some_and(|value| value != "0"),
            download,
        }
    }

    /// Where a set's files are on this machine, if they all are: `cache` or `mirror`.
    pub fn holds(&self, set: &DataSet) -> Option<&'static str> {
        let holds = |root: &Path| set.files.iter().all(|file| path(root, set, file).is_file());
        if holds(&self.cache) {
            Some("cache")
        } else {
            self.mirror_folder().is_some_and(holds).then_some("mirror")
        }
    }

    /// A set's files. A mirror folder is read in place, and a download is kept in the cache.
    pub fn open(&self, set: &DataSet, on_bytes: OnBytes) -> Result<Vec<Source>, CorpusError> {
        let open = |file: &DataFile| {
            let bytes = self.obtain(set, file, on_bytes)?;
            Ok(Source::bytes(format!("{}/{}", set.name, file.name), bytes))
        };
        set.files.iter().map(open).collect()
    }

    /// Puts a set's files in the cache, even from a mirror folder, and returns their paths.
    pub fn fetch(&self, set: &DataSet, on_bytes: OnBytes) -> Result<Vec<PathBuf>, CorpusError> {
        let fetch = |file: &DataFile| {
            let bytes = self.obtain(set, file, on_bytes)?;
            let cached = path(&self.cache, set, file);
            if read_if_present(&cached)?.as_ref() != Some(&bytes) {
                keep(&cached, &bytes).map_err(CorpusError::io(&cached))?;
            }
            Ok(cached)
        };
        set.files.iter().map(fetch).collect()
    }

    fn obtain(
        &self,
        set: &DataSet,
        file: &DataFile,
        on_bytes: OnBytes,
    ) -> Result<Vec<u8>, CorpusError> {
        let cached = path(&self.cache, set, file);
        let origin = format!("{}, the cache's copy of {},", cached.display(), file.url);
        let remedy = "replace it by hand, or delete it and fetch the data set again";
        let from_cache = read_if_present(&cached)?.map(|bytes| verify(bytes, file, origin, remedy));
        match from_cache {
            Some(Ok(bytes)) => Ok(bytes),
            // A good copy from elsewhere mends the matter. Without one, the damage is the news.
            Some(Err(damaged)) => match self.obtain_afresh(set, file, on_bytes) {
                Err(CorpusError::Unavailable { .. }) => Err(damaged),
                other => other,
            },
            None => self.obtain_afresh(set, file, on_bytes),
        }
    }

    fn obtain_afresh(
        &self,
        set: &DataSet,
        file: &DataFile,
        on_bytes: OnBytes,
    ) -> Result<Vec<u8>, CorpusError> {
        let cached = path(&self.cache, set, file);
        let mut missing = format!("{} is missing", cached.display());
        if let Some(mirror) = self.mirror_folder() {
            let mirrored = path(mirror, set, file);
            if let Some(bytes) = read_if_present(&mirrored)? {
                let origin = mirrored.display().to_string();
                return verify(bytes, file, origin, "replace the mirror's copy");
            }
            missing += &format!(", so is {},", mirrored.display());
        }
        let unavailable = |why: String| CorpusError::Unavailable {
            name: set.name.to_owned(),
            reason: format!(
                "{missing} and {why}; to add it by hand, save {} as {}",
                file.url,
                cached.display()
            ),
        };
        if self.offline {
            return Err(unavailable("downloads are off (NEEDODDS_OFFLINE)".into()));
        }
        let url = match self.mirror.as_deref().filter(|mirror| is_url(mirror)) {
            Some(mirror) => format!(
                "{}/{}/{}",
                mirror.trim_end_matches('/'),
                set.name,
                file.name
            ),
            None => file.url.to_owned(),
        };
        let bytes = (self.download)(&url, file.bytes, &|received| on_bytes(file, received))
            .map_err(|failure| unavailable(format!("downloading {url} failed ({failure})")))?;
        let remedy = "nothing was kept; try again, or point NEEDODDS_MIRROR at a good copy";
        let bytes = verify(bytes, file, format!("the download from {url}"), remedy)?;
        keep(&cached, &bytes).map_err(CorpusError::io(&cached))?;
        Ok(bytes)
    }

    fn mirror_folder(&self) -> Option<&Path> {
        let folder = self.mirror.as_deref().filter(|mirror| !is_url(mirror));
        folder.map(Path::new)
    }
}

fn variable(name: &str) -> Option<std::ffi::OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

/// `data` in the project's checkout, and elsewhere the user's own cache folder.
fn default_cache() -> PathBuf {
    let in_checkout = ["data/README.md", "crates/corpus"]
        .iter()
        .all(|path| Path::new(path).exists());
    let cache_home = variable("XDG_CACHE_HOME")
        .or_else(|| variable("LOCALAPPDATA"))
        .map(PathBuf::from);
    let cache_home = cache_home.or_else(|| Some(Path::new(&variable("HOME")?).join(".cache")));
    cache_home
        .filter(|_| !in_checkout)
        .map_or_else(|| "data".into(), |folder| folder.join("needodds"))
}

fn is_url(mirror: &str) -> bool {
    mirror.starts_with("http://") || mirror.starts_with("https://")
}

fn path(root: &Path, set: &DataSet, file: &DataFile) -> PathBuf {
    root.join(set.name).join(file.name)
}

fn read_if_present(path: &Path) -> Result<Option<Vec<u8>>, CorpusError> {
    use io::ErrorKind::{NotADirectory, NotFound};
    match fs::read(path) {
        Ok(bytes) => Ok(Some(bytes)),
        Err(error) if matches!(error.kind(), NotFound | NotADirectory) => Ok(None),
        Err(error) => Err(CorpusError::io(path)(error)),
    }
}

fn verify(
    bytes: Vec<u8>,
    file: &DataFile,
    origin: String,
    remedy: &'static str,
) -> Result<Vec<u8>, CorpusError> {
    let found = sha256(&bytes);
    if found == file.sha256 {
        return Ok(bytes);
    }
    Err(CorpusError::Checksum {
        origin,
        expected: file.sha256.to_owned(),
        found,
        remedy,
    })
}

fn keep(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    let mut file = AtomicWriteFile::open(path)?;
    file.write_all(bytes)?;
    file.commit()
}

#[cfg(test)]
#[cfg(feature = "download")]
mod tests;
