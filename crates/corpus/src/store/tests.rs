use tempfile::TempDir;

use super::*;
use crate::download::loopback::{BARE, Server, reply};

/// The checksum is the SHA-256 test vector for "abc".
const FILE: DataFile = DataFile {
    name: "abc.txt",
    bytes: 3,
    sha256: "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad",
    url: "",
};

/// A store that sees no variables and never waits.
fn store_in(cache: &TempDir) -> Store {
    Store {
        download: |url, expected, on_bytes| {
            BARE.download(url, expected, on_bytes)
                .map_err(|failure| failure.to_string())
        },
        ..Store::new(cache.path())
    }
}

/// A set whose one file is served once, from loopback.
fn served(status: &str, body: &str) -> DataSet {
    set_at(&Server::http([reply(status, "", body)]))
}

fn set_at(server: &Server) -> DataSet {
    let url = server.url.clone().leak();
    DataSet {
        name: "tiny",
        files: vec![DataFile { url, ..FILE }].leak(),
        ..crate::data_sets()[0]
    }
}

fn folder_with(content: &str) -> TempDir {
    let folder = TempDir::new().unwrap();
    keep(&folder.path().join("tiny/abc.txt"), content.as_bytes()).unwrap();
    folder
}

fn open(store: &Store, set: &DataSet) -> Result<Vec<u8>, CorpusError> {
    Ok(store.open(set, &|_, _| ())?.remove(0).bytes)
}

#[test]
fn a_download_is_cached_and_then_serves_offline() {
    let cache = TempDir::new().unwrap();
    let (mut store, set) = (store_in(&cache), served("200 OK", "abc"));
    assert_eq!(store.holds(&set), None);
    assert_eq!(open(&store, &set).unwrap(), b"abc");
    store.offline = true;
    assert_eq!(store.holds(&set), Some("cache"));
    assert_eq!(open(&store, &set).unwrap(), b"abc");
}

#[test]
fn a_wrong_download_is_refused_and_not_kept() {
    for body in ["abd", "ab", "", "abc and more"] {
        let cache = TempDir::new().unwrap();
        let server = Server::http([reply("200 OK", "", body)]);
        let error = open(&store_in(&cache), &set_at(&server)).unwrap_err();
        assert_eq!(server.requests().len(), 1);
        assert!(matches!(error, CorpusError::Checksum { .. }), "{error}");
        assert_eq!(fs::read_dir(cache.path()).unwrap().count(), 0);
    }
}

#[test]
fn offline_or_a_failed_download_is_unavailable() {
    let cache = TempDir::new().unwrap();
    let mut store = store_in(&cache);
    let error = open(&store, &served("404 Not Found", "")).unwrap_err();
    assert!(matches!(&error, CorpusError::Unavailable { reason, .. } if reason.contains("404")));
    store.offline = true;
    let error = open(&store, &served("200 OK", "abc")).unwrap_err();
    assert!(matches!(error, CorpusError::Unavailable { .. }), "{error}");
}

#[test]
fn an_unavailable_file_comes_with_its_address_and_its_place() {
    let cache = TempDir::new().unwrap();
    let busy = || Server::http(vec![reply("503 Busy", "", ""); 10]);
    let set = set_at(&busy());
    let place = path(cache.path(), &set, &FILE);
    let advice = format!("save {} as {}", set.files[0].url, place.display());
    let folder = cache.path().join("mirror").display().to_string();
    for mirror in [None, Some(folder), Some(busy().url)] {
        for offline in [false, true] {
            let mut store = store_in(&cache);
            (store.mirror, store.offline) = (mirror.clone(), offline);
            let message = open(&store, &set).unwrap_err().to_string();
            assert!(
                message.starts_with("data set tiny is not available: "),
                "{message}"
            );
            assert!(message.ends_with(&advice), "{message}");
            assert_eq!(message.lines().count(), 1);
        }
    }
    keep(&place, b"abc").unwrap();
    assert_eq!(open(&store_in(&cache), &set).unwrap(), b"abc");
}

#[test]
fn a_mirror_is_read_in_place_and_copied_only_by_fetch() {
    let (cache, mirror) = (TempDir::new().unwrap(), folder_with("abc"));
    let (mut store, set) = (store_in(&cache), served("200 OK", "wrong"));
    store.mirror = Some(mirror.path().display().to_string());
    assert_eq!(open(&store, &set).unwrap(), b"abc");
    assert_eq!(store.holds(&set), Some("mirror"));
    let paths = store.fetch(&set, &|_, _| ()).unwrap();
    assert_eq!(fs::read(&paths[0]).unwrap(), b"abc");
    assert_eq!(store.holds(&set), Some("cache"));
}

#[test]
fn a_damaged_mirror_is_an_error() {
    let (cache, mirror) = (TempDir::new().unwrap(), folder_with("abd"));
    let mut store = store_in(&cache);
    store.mirror = Some(mirror.path().display().to_string());
    let error = open(&store, &served("200 OK", "abc")).unwrap_err();
    assert!(error.to_string().contains("replace the mirror's copy"));
}

#[test]
fn a_damaged_cache_is_reported_offline_and_mended_online() {
    let cache = folder_with("abd");
    let (mut store, set) = (store_in(&cache), served("200 OK", "abc"));
    store.offline = true;
    let error = open(&store, &set).unwrap_err();
    assert!(matches!(error, CorpusError::Checksum { .. }), "{error}");
    assert!(error.to_string().contains(set.files[0].url), "{error}");
    store.offline = false;
    assert_eq!(open(&store, &set).unwrap(), b"abc");
    assert_eq!(fs::read(cache.path().join("tiny/abc.txt")).unwrap(), b"abc");
}
