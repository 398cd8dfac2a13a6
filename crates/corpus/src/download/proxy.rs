//! Which proxy serves an address, by curl's conventions.
//!
//! ureq's own choice takes the first variable that parses, whatever the address's scheme.

use std::net::IpAddr;

use ipnet::IpNet;
use ureq::Proxy;
use ureq::http::Uri;

use super::{Failure, Machine};

/// The proxy for `uri`, if any, and the variable that names it. Messages give only the
/// variable, as any part of a mistyped value may be a password.
pub(super) fn proxy_for(machine: &Machine, uri: &Uri) -> Result<Option<(String, Proxy)>, Failure> {
    let host = uri.host().unwrap_or_default();
    if setting(machine, "no").is_some_and(|(_, list)| is_exempt(host, &list)) {
        return Ok(None);
    }
    let of_scheme = uri.scheme_str().and_then(|scheme| setting(machine, scheme));
    let Some((name, value)) = of_scheme.or_else(|| setting(machine, "all")) else {
        return Ok(None);
    };
    match parse(value.trim()) {
        Some(proxy) => Ok(Some((name, proxy))),
        None => Err(Failure::lasting(format!(
            "the proxy in {name} can't be used: write it as scheme://[user:password@]host:port, \
             with the scheme http, https, socks4, socks4a, socks5 or socks5h and the password \
             percent-encoded"
        ))),
    }
}

/// The name and value of `<prefix>_proxy`, in lower case or else in upper. curl ignores
/// `HTTP_PROXY` for the sake of CGI scripts; here that would only bypass the user's proxy.
fn setting(machine: &Machine, prefix: &str) -> Option<(String, String)> {
    let lower = format!("{prefix}_proxy");
    let upper = lower.to_ascii_uppercase();
    [lower, upper].into_iter().find_map(|name| {
        let value = machine.variable(&name)?;
        Some((name, value.to_string_lossy().into_owned()))
    })
}

fn parse(value: &str) -> Option<Proxy> {
    let scheme = if value.contains("://") { "" } else { "http://" };
    let proxy = Proxy::new(&format!("{scheme}{value}")).ok()?;
    let authority = proxy.uri().authority()?;
    // A bare `/`, `?` or `#` in a password ends the authority, making the user's name the host.
    let is_whole = authority.as_str().matches('@').count() == value.matches('@').count();
    // ureq would put the default port in place of a mistyped one.
    let port_is_sound = authority.port().is_some() || authority.as_str().ends_with(proxy.host());
    (is_whole && port_is_sound && !proxy.host().is_empty()).then_some(proxy)
}

/// Whether a `no_proxy` list covers `host`. Names are not resolved to compare addresses.
pub(super) fn is_exempt(host: &str, list: &str) -> bool {
    let bare = |name: &str| name.trim_matches(['.', '[', ']']).to_ascii_lowercase();
    let host = bare(host);
    let covers = |entry: String| match host.parse::<IpAddr>() {
        Ok(address) => {
            entry.parse() == Ok(address)
                || entry
                    .parse()
                    .is_ok_and(|range: IpNet| range.contains(&address))
        }
        Err(_) => host == entry || host.ends_with(&format!(".{entry}")),
    };
    list.split([',', ' ', '\t'])
        .any(|entry| entry == "*" || covers(bare(entry.trim_start_matches("*."))))
}
