use super::*;
use crate::download::proxy::is_exempt;

#[test]
fn https_proxy_wins_over_a_socks_all_proxy() {
    for (specific, all) in [("https_proxy", "ALL_PROXY"), ("HTTPS_PROXY", "all_proxy")] {
        let (proxy, socks) = (Server::connect_proxy(), Server::socks_proxy());
        let variables = [(specific, &*proxy.url), (all, &*socks.url)];
        succeeds_after(get(&Server::https([file()]).url, &variables), &[]);
        assert_eq!((proxy.requests().len(), socks.requests().len()), (1, 0));
    }
}

#[test]
fn all_proxy_serves_a_scheme_without_its_own() {
    let (other, socks) = (Server::connect_proxy(), Server::socks_proxy());
    let variables = [
        ("https_proxy", ""),
        ("http_proxy", &other.url),
        ("all_proxy", &socks.url),
    ];
    succeeds_after(get(&Server::https([file()]).url, &variables), &[]);
    assert_eq!((other.requests().len(), socks.requests().len()), (0, 1));
}

#[test]
fn lower_case_wins_and_needs_no_scheme() {
    let (lower, upper) = (Server::connect_proxy(), Server::connect_proxy());
    let bare = lower.url.replace("http://", "") + "/";
    let variables = [("HTTP_PROXY", &*upper.url), ("http_proxy", &bare)];
    succeeds_after(get(&Server::http([file()]).url, &variables), &[]);
    assert_eq!((lower.requests().len(), upper.requests().len()), (1, 0));
}

#[test]
fn a_redirect_to_another_scheme_changes_the_proxy() {
    let (plain, secure) = (Server::connect_proxy(), Server::connect_proxy());
    let start = Server::http([redirect(&Server::https([file()]).url)]);
    let variables = [("http_proxy", &*plain.url), ("https_proxy", &secure.url)];
    succeeds_after(get(&start.url, &variables), &[]);
    assert_eq!((plain.requests().len(), secure.requests().len()), (1, 1));
}

#[test]
fn a_redirect_to_another_host_is_checked_against_no_proxy() {
    for (exempt, proxied) in [("localhost", "127.0.0.1"), ("127.0.0.1", "localhost")] {
        let proxy = Server::connect_proxy();
        let target = Server::http([file()]).url.replace("127.0.0.1", "localhost");
        let variables = [("http_proxy", &*proxy.url), ("NO_PROXY", exempt)];
        succeeds_after(get(&Server::http([redirect(&target)]).url, &variables), &[]);
        assert_eq!(proxy.requests().len(), 1);
        assert!(proxy.requests()[0].starts_with(&format!("CONNECT {proxied}:")));
    }
}

#[test]
fn no_proxy_matches_domains_addresses_and_ranges() {
    for (host, list, exempt) in [
        ("localhost", "*", true),
        ("localhost", "other, LOCALHOST", true),
        ("localhost.", ".localhost", true),
        ("a.localhost", "localhost", true),
        ("a.localhost", "*.localhost", true),
        ("localhost", "host", false),
        ("localhost", "a.localhost,,", false),
        ("localhost", "127.0.0.1", false),
        ("127.0.0.1", "127.0.0.1", true),
        ("127.0.0.1", "127.0.0.0/8", true),
        ("127.0.0.1", "127.1.0.0/16,0.1", false),
        ("[::1]", "0:0::1", true),
        ("[::1]", "::/64", true),
    ] {
        assert_eq!(is_exempt(host, list), exempt, "{host} in {list}");
    }
}

#[test]
fn a_password_goes_to_the_proxy_alone() {
    let (proxy, server) = (Server::connect_proxy(), Server::http([file()]));
    let value = proxy.url.replace("//", "//me:a%2Fb@");
    succeeds_after(get(&server.url, &[("http_proxy", &value)]), &[]);
    // "me:a/b" in Base64.
    assert!(proxy.requests()[0].contains("Basic bWU6YS9i"));
    assert!(!server.requests()[0].contains("Basic"));
}

#[test]
fn a_proxy_that_fails_is_named_without_its_password_and_not_bypassed() {
    let server = Server::https([file()]);
    let denying = Server::http([reply("407 X", "", "")]);
    let (closed, _port) = refusing();
    let at = closed.replace("http://", "me:secret@");
    for (value, problem) in [
        (denying.url.replace("//", "//me:secret@"), "407"),
        (format!("http://{at}"), "refused"),
        (format!("https://{at}"), "refused"),
        (format!("socks5h://{at}"), "refused"),
        (format!("ftp://{at}"), "can't be used"),
        (format!("http://{at}x"), "can't be used"),
        (format!("http://a b{at}"), "can't be used"),
        (format!("{closed}/{at}"), "can't be used"),
    ] {
        let message = fails_at_once(get(&server.url, &[("ALL_PROXY", &value)]), problem);
        assert!(message.contains("the proxy in ALL_PROXY"), "{message}");
        assert!(!message.contains("secret"), "{message}");
    }
    assert!(server.requests().is_empty());
}

#[test]
fn a_proxy_that_is_busy_or_hangs_up_is_retried() {
    let replies = [
        reply("503 X", "", ""),
        String::new(),
        reply("403 X", "", ""),
    ];
    // Over TLS, which also shows that a proxy's own certificate is checked against the roots.
    for proxy in [Server::http(replies.clone()), Server::https(replies)] {
        let (result, waits) = get(&Server::http([file()]).url, &[("http_proxy", &proxy.url)]);
        assert!(result.unwrap_err().contains("403"));
        assert_eq!(waits, [0.5, 1.0]);
    }
}
