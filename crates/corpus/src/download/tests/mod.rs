mod proxies;
mod redirects;
mod retries;
mod trust;

use std::cell::RefCell;

use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;

use super::Machine;
use super::loopback::{AUTHORITY, BARE, RESET, Server, refusing, reply};

/// The body or the error's message, and the waits in seconds.
type Outcome = (Result<String, String>, Vec<f64>);

fn file() -> String {
    reply("200 OK", "", "abc")
}

fn redirect(to: &str) -> String {
    reply("302 Found", &format!("Location: {to}\r\n"), "moved")
}

/// Downloads a file of three bytes on a machine that trusts the test authority.
fn get(url: &str, variables: &[(&str, &str)]) -> Outcome {
    let certificates = &|| vec![CertificateDer::from_pem_slice(AUTHORITY.as_bytes()).unwrap()];
    get_on(
        Machine {
            certificates,
            ..BARE
        },
        url,
        variables,
    )
}

fn get_on(machine: Machine, url: &str, variables: &[(&str, &str)]) -> Outcome {
    let waits = RefCell::new(Vec::new());
    let machine = Machine {
        variables: &|name| Some(variables.iter().find(|pair| pair.0 == name)?.1.into()),
        sleep: &|wait| waits.borrow_mut().push(wait.as_secs_f64()),
        ..machine
    };
    let result = machine.download(url, 3, &|_| ());
    let result = result.map(|body| String::from_utf8(body).unwrap());
    (result.map_err(|failure| failure.to_string()), waits.take())
}

#[track_caller]
fn succeeds_after(outcome: Outcome, waits: &[f64]) {
    assert_eq!(outcome, (Ok("abc".to_owned()), waits.to_vec()));
}

#[track_caller]
fn fails_at_once((result, waits): Outcome, part: &str) -> String {
    let message = result.unwrap_err();
    assert!(message.contains(part), "{message}");
    assert!(waits.is_empty(), "{message}");
    message
}
