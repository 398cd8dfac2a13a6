//! One try at a download: the request, its redirects and the body.

use std::io::Read;
use std::sync::Arc;
use std::time::Duration;

use iri_string::types::{UriReferenceStr, UriStr};
use ureq::http::header::{CONTENT_LENGTH, LOCATION};
use ureq::http::{Response, Uri};
use ureq::tls::TlsConfig;
use ureq::{Agent, Body, Proxy, ProxyProtocol};

use super::{Failure, Machine, proxy, retry, trust};

/// Real chains have two or three, so more than this is a loop.
const MOST_REDIRECTS: usize = 10;

/// Short, as a network that drops packets shows itself only by this running out.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(15);

/// Long enough for a proxy that scans a whole file before it sends any.
const SILENCE_TIMEOUT: Duration = Duration::from_secs(60);

/// Ends a response that trickles for ever, yet lets any data set through a slow line.
const RESPONSE_TIMEOUT: Duration = Duration::from_secs(600);

/// Bytes between reports of progress: enough reports for a smooth bar.
const PROGRESS_STEP: u64 = 1 << 16;

/// Follows redirects itself, as ureq would keep the first address's proxy for all of them.
pub(super) fn get(
    machine: &Machine,
    url: &str,
    expected: u64,
    on_bytes: &dyn Fn(u64),
) -> Result<Vec<u8>, Failure> {
    let mut uri = web_address(url).ok_or_else(|| Failure::lasting("that is no valid address"))?;
    for _ in 0..=MOST_REDIRECTS {
        let response = send(machine, &uri)?;
        let (status, headers) = (response.status(), response.headers());
        if status.is_success() {
            return read_body(response, expected, on_bytes);
        }
        let Some(location) = headers.get(LOCATION).filter(|_| status.is_redirection()) else {
            return Err(Failure::status(status, retry::asked_wait(headers)));
        };
        let next = location.to_str().ok().and_then(|to| resolve(&uri, to));
        uri = next.ok_or_else(|| Failure::lasting("a redirect leads to no valid address"))?;
    }
    Err(Failure::lasting("too many redirects"))
}

fn web_address(text: &str) -> Option<Uri> {
    let uri: Uri = text.parse().ok()?;
    matches!(uri.scheme_str(), Some("http" | "https")).then_some(uri)
}

fn resolve(base: &Uri, location: &str) -> Option<Uri> {
    // A whole address is taken as it is, since signed ones often stray from the standard.
    web_address(location).or_else(|| {
        let base = base.to_string();
        let base = UriStr::new(&base).ok()?.to_absolute();
        let whole = UriReferenceStr::new(location).ok()?.resolve_against(base);
        web_address(&whole.to_string())
    })
}

fn send(machine: &Machine, uri: &Uri) -> Result<Response<Body>, Failure> {
    let (variable, proxy) = proxy::proxy_for(machine, uri)?.unzip();
    let response = agent(machine, uri, proxy)?.get(uri).call();
    response.map_err(|error| match variable {
        Some(name) => Failure::from(error).noting(&format!("using the proxy in {name}")),
        None => error.into(),
    })
}

fn agent(machine: &Machine, uri: &Uri, proxy: Option<Proxy>) -> Result<Agent, Failure> {
    // ring builds in a fraction of the time of rustls's default provider.
    #[allow(
        deprecated,
        reason = "it lacks post-quantum secrecy, and these files are public"
    )]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    // A bad SSL_CERT_FILE should not stop a download that has no use for it.
    let uses_tls = uri.scheme_str() == Some("https")
        || proxy.as_ref().map(Proxy::protocol) == Some(ProxyProtocol::Https);
    let roots = if uses_tls {
        trust::roots(machine)?
    } else {
        Vec::new()
    };
    let tls = TlsConfig::builder()
        .unversioned_rustls_crypto_provider(provider)
        .root_certs(trust::for_ureq(&roots));
    let config = Agent::config_builder()
        .tls_config(tls.build())
        .proxy(proxy)
        .max_redirects(0)
        .http_status_as_error(false)
        .timeout_resolve(Some(CONNECT_TIMEOUT))
        .timeout_connect(Some(CONNECT_TIMEOUT))
        .timeout_per_read(Some(SILENCE_TIMEOUT))
        .timeout_recv_response(Some(RESPONSE_TIMEOUT))
        .timeout_recv_body(Some(RESPONSE_TIMEOUT));
    Ok(config.build().into())
}

fn read_body(
    response: Response<Body>,
    expected: u64,
    on_bytes: &dyn Fn(u64),
) -> Result<Vec<u8>, Failure> {
    let has_length = response.headers().contains_key(CONTENT_LENGTH);
    let mut reader = response.into_body().into_reader().take(expected + 1);
    let mut body = Vec::new();
    loop {
        let step = (&mut reader).take(PROGRESS_STEP).read_to_end(&mut body);
        if step.map_err(ureq::Error::from)? == 0 {
            break;
        }
        on_bytes(body.len() as u64);
    }
    // ureq holds a server to the length that it gave. Without one, a cut looks like the end.
    if !has_length && (body.len() as u64) < expected {
        return Err(Failure::passing(format!(
            "the body ended after {} of {expected} bytes",
            body.len()
        )));
    }
    Ok(body)
}
