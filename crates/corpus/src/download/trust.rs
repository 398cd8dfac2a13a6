//! Which certificate authorities are trusted.

use std::env::split_paths;
use std::path::Path;

use rustls::RootCertStore;
use rustls::pki_types::CertificateDer;
use rustls_native_certs::{load_certs_from_paths, load_native_certs};
use ureq::tls::{Certificate, RootCerts};

use super::{Failure, Machine};

pub(super) type Certificates = Vec<CertificateDer<'static>>;

/// The built-in roots, the system's and the user's. The built-in ones always count, as a
/// system's may be absent or stale, and the checksum has the last word on every file.
pub(super) fn roots(machine: &Machine) -> Result<Certificates, Failure> {
    let mut roots = webpki_root_certs::TLS_SERVER_ROOT_CERTS.to_vec();
    roots.extend((machine.certificates)());
    if let Some(file) = machine.variable("SSL_CERT_FILE") {
        roots.extend(in_cert_file(Path::new(&file))?);
    }
    if let Some(folders) = machine.variable("SSL_CERT_DIR") {
        roots.extend(split_paths(&folders).flat_map(|folder| in_folder(&folder)));
    }
    Ok(roots)
}

pub(super) fn for_ureq(roots: &Certificates) -> RootCerts {
    let convert = |root: &CertificateDer| Certificate::from_der(root).to_owned();
    roots.iter().map(convert).into()
}

pub(super) fn system_certificates() -> Certificates {
    let mut certificates = load_native_certs().certs;
    // That passes over the system's folders once either variable is set, even to nothing.
    certificates.extend(openssl_probe::candidate_cert_dirs().flat_map(in_folder));
    certificates
}

/// As in OpenSSL, a missing folder or a stray file in one is no error.
fn in_folder(folder: &Path) -> Certificates {
    load_certs_from_paths(None, Some(folder)).certs
}

fn in_cert_file(file: &Path) -> Result<Certificates, Failure> {
    let found = load_certs_from_paths(Some(file), None);
    let (usable, _) = RootCertStore::empty().add_parsable_certificates(found.certs.clone());
    if usable > 0 {
        return Ok(found.certs);
    }
    let problem = match found.errors.first().map(|error| &error.kind) {
        Some(rustls_native_certs::ErrorKind::Io { inner, .. }) => format!("can't be read: {inner}"),
        _ => "holds no PEM certificate".to_owned(),
    };
    Err(Failure::lasting(format!(
        "SSL_CERT_FILE names {}, which {problem}",
        file.display()
    )))
}
