use super::*;

#[test]
fn a_relative_redirect_is_resolved() {
    for (to, path) in [
        ("/x", "/x"),
        ("x?y=1#z", "/a/b/x?y=1"),
        ("../x", "/a/x"),
        ("?y", "/a/b/c?y"),
    ] {
        let server = Server::http([redirect(to), file()]);
        succeeds_after(get(&format!("{}/a/b/c", server.url), &[]), &[]);
        assert!(server.requests()[1].starts_with(&format!("GET {path} ")));
    }
}

#[test]
fn a_redirect_may_name_another_server() {
    let target = Server::http([file(), file()]);
    let unusual = format!("{}/x?y=[1|2]", target.url);
    for to in [&unusual, target.url.trim_start_matches("http:")] {
        succeeds_after(get(&Server::http([redirect(to)]).url, &[]), &[]);
    }
}

#[test]
fn a_loop_or_a_dead_end_is_final() {
    let looping = Server::http(vec![redirect("/"); 20]);
    fails_at_once(get(&looping.url, &[]), "too many redirects");
    let other_scheme = Server::http([redirect(&looping.url.replace("http", "ftp"))]);
    fails_at_once(get(&other_scheme.url, &[]), "no valid address");
    let nowhere = Server::http([reply("302 Found", "", "")]);
    fails_at_once(get(&nowhere.url, &[]), "302");
}
