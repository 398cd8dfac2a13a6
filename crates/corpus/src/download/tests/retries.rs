use std::io;

use ureq::{Error, Timeout};

use super::*;
use crate::download::Failure;

fn after(first: &str) -> Outcome {
    get(&Server::http([first.to_owned(), file()]).url, &[])
}

fn after_busy(headers: &str) -> Outcome {
    after(&reply(
        "429 Too Many Requests",
        &format!("{headers}\r\n"),
        "",
    ))
}

#[test]
fn a_passing_status_is_retried() {
    for status in ["408 X", "429 X", "500 X", "502 X", "503 X", "504 X"] {
        succeeds_after(after(&reply(status, "", "sorry")), &[0.5]);
    }
}

#[test]
fn any_other_status_is_final() {
    for status in ["304", "400", "401", "403", "404", "410"] {
        let first = reply(&format!("{status} X"), "Retry-After: 1\r\n", "");
        fails_at_once(after(&first), status);
    }
}

#[test]
fn a_cut_response_is_retried() {
    for cut in [
        "",
        "HTTP/1.1 200 OK\r\nContent-Le",
        "HTTP/1.1 200 OK\r\nContent-Length: 3\r\n\r\n",
        "HTTP/1.1 200 OK\r\nContent-Length: 3\r\n\r\nab",
        "HTTP/1.1 200 OK\r\n\r\n",
        "HTTP/1.0 200 OK\r\n\r\nab",
        "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n3\r\nab",
        "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n1",
        "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nab\r\n0\r\n\r\n",
    ] {
        succeeds_after(after(cut), &[0.5]);
        let server = Server::https([cut.to_owned(), file()]);
        succeeds_after(get(&server.url, &[]), &[0.5]);
    }
}

#[test]
fn a_reset_is_retried() {
    succeeds_after(after(RESET), &[0.5]);
}

#[test]
fn a_whole_body_needs_no_length() {
    succeeds_after(after("HTTP/1.1 200 OK\r\n\r\nabc"), &[]);
}

#[test]
fn a_long_body_is_cut_one_byte_past_its_length() {
    assert_eq!(after("HTTP/1.1 200 OK\r\n\r\nabcdef").0.unwrap(), "abcd");
}

#[test]
fn the_waits_double_and_the_tries_run_out() {
    let server = Server::http(vec![reply("503 X", "", ""); 9]);
    let (result, waits) = get(&server.url, &[]);
    assert_eq!(
        result.unwrap_err(),
        "the server answered 503 Service Unavailable, on the last of 5 tries"
    );
    assert_eq!(waits, [0.5, 1.0, 2.0, 4.0]);
    assert_eq!(server.requests().len(), 5);
}

#[test]
fn retry_after_is_obeyed_in_seconds_and_as_a_date() {
    succeeds_after(after_busy("Retry-After: 60"), &[60.0]);
    for date in [
        "Sat, 01 Jan 2000 00:00:07 GMT",
        "Saturday, 01-Jan-00 00:00:07 GMT",
        "Sat Jan  1 00:00:07 2000",
    ] {
        let headers = format!("Date: Sat, 01 Jan 2000 00:00:00 GMT\r\nRetry-After: {date}");
        succeeds_after(after_busy(&headers), &[7.0]);
    }
}

#[test]
fn a_past_or_senseless_retry_after_leaves_the_usual_wait() {
    for asked in ["0", "-1", "", "soon", "Sat, 01 Jan 2000 00:00:00 GMT"] {
        succeeds_after(after_busy(&format!("Retry-After: {asked}")), &[0.5]);
    }
}

#[test]
fn a_long_retry_after_is_an_error() {
    for asked in ["61", &"9".repeat(30), "Fri, 31 Dec 9999 00:00:00 GMT"] {
        let outcome = after_busy(&format!("Retry-After: {asked}"));
        fails_at_once(outcome, "over the limit of 60; try again later");
    }
}

#[test]
fn a_refused_connection_is_final() {
    let (url, _port) = refusing();
    fails_at_once(get(&url, &[]), "refused");
}

#[test]
fn a_missing_network_is_final_and_a_silent_server_is_not() {
    for error in [
        Error::HostNotFound,
        Error::Io(io::Error::other("failed to lookup address information")),
        Error::Io(io::ErrorKind::NetworkUnreachable.into()),
        Error::Timeout(Timeout::Resolve),
        Error::Timeout(Timeout::Connect),
    ] {
        assert_eq!(Failure::from(error).retry_after, None);
    }
    assert!(
        Failure::from(Error::Timeout(Timeout::PerRead))
            .retry_after
            .is_some()
    );
}
