use std::{env, fs};

use tempfile::TempDir;

use super::*;
use crate::download::trust::roots;

/// A folder with one file, and that file's path.
fn folder_with(content: &str) -> (TempDir, String) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("roots.pem");
    fs::write(&path, content).unwrap();
    (folder, path.display().to_string())
}

#[test]
fn the_system_is_trusted_whatever_the_variables_add() {
    let (_folder, other) = folder_with(include_str!("../certificates/server.pem"));
    for variables in [
        &[][..],
        &[("SSL_CERT_FILE", "")],
        &[("SSL_CERT_FILE", &other)],
    ] {
        succeeds_after(get(&Server::https([file()]).url, variables), &[]);
    }
}

#[test]
fn both_variables_are_trusted() {
    let (folder, path) = folder_with(AUTHORITY);
    let folders = env::join_paths([&folder.path().join("absent"), folder.path()]).unwrap();
    let folders = folders.to_str().unwrap();
    for variable in [("SSL_CERT_FILE", &*path), ("SSL_CERT_DIR", folders)] {
        succeeds_after(get_on(BARE, &Server::https([file()]).url, &[variable]), &[]);
    }
}

#[test]
fn a_machine_without_certificates_has_the_built_in_ones() {
    let mut store = rustls::RootCertStore::empty();
    let (usable, unusable) = store.add_parsable_certificates(roots(&BARE).unwrap());
    assert!(usable > 50 && unusable == 0);
}

#[test]
fn a_bad_certificate_is_final() {
    let server = Server::https([file()]);
    fails_at_once(
        get_on(BARE, &server.url, &[]),
        "bad certificate: UnknownIssuer",
    );
    let other_name = server.url.replace("127.0.0.1", "localhost");
    fails_at_once(get(&other_name, &[]), "not valid for name");
    assert!(server.requests().is_empty());
}

#[test]
fn a_useless_cert_file_is_named_but_stops_only_https() {
    let damaged = "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n";
    for content in ["", "words", damaged] {
        let (folder, path) = folder_with(content);
        for (path, problem) in [
            (path.clone(), "holds no PEM certificate"),
            (path + ".absent", "can't be read"),
            (folder.path().display().to_string(), "can't be read"),
        ] {
            let variables = [("SSL_CERT_FILE", &*path)];
            let expected = format!("SSL_CERT_FILE names {path}, which {problem}");
            fails_at_once(get(&Server::https([file()]).url, &variables), &expected);
            succeeds_after(get(&Server::http([file()]).url, &variables), &[]);
        }
    }
}
