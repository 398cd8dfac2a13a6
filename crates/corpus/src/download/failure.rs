//! Why a download failed, and whether to try again.

use std::io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, UnexpectedEof};
use std::time::Duration;

use ureq::http::StatusCode;
use ureq::{Error, Timeout};

#[derive(Debug, thiserror::Error)]
#[error("{reason}")]
pub(crate) struct Failure {
    pub(super) reason: String,
    /// The least time to wait before another try, or none if another try would fail alike.
    pub(super) retry_after: Option<Duration>,
}

impl Failure {
    pub(super) fn lasting(reason: impl Into<String>) -> Self {
        Self {
            reason: reason.into(),
            retry_after: None,
        }
    }

    pub(super) fn passing(reason: impl Into<String>) -> Self {
        Self {
            reason: reason.into(),
            retry_after: Some(Duration::ZERO),
        }
    }

    pub(super) fn status(status: StatusCode, asked_wait: Option<Duration>) -> Self {
        Self {
            reason: format!("the server answered {status}"),
            retry_after: is_passing(status).then(|| asked_wait.unwrap_or_default()),
        }
    }

    pub(super) fn noting(mut self, note: &str) -> Self {
        self.reason = format!("{}, {note}", self.reason);
        self
    }
}

/// Only a connection that was made and then broke is worth another try, so that a machine
/// without a network fails fast.
impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match &error {
            Error::Io(cause) => match cause.get_ref().and_then(|inner| inner.downcast_ref()) {
                Some(rustls::Error::InvalidCertificate(problem)) => Self::lasting(format!(
                    "bad certificate: {problem}; SSL_CERT_FILE can name an authority to trust"
                )),
                _ => match cause.kind() {
                    BrokenPipe | ConnectionAborted | ConnectionReset | UnexpectedEof => {
                        Self::passing(format!("the connection broke: {cause}"))
                    }
                    _ => Self::lasting(cause.to_string()),
                },
            },
            Error::BodyStalled => Self::passing("the connection broke"),
            Error::Timeout(Timeout::PerRead) => Self::passing("the server fell silent"),
            Error::ConnectProxyFailed(answer) if is_passing_at_proxy(answer) => {
                Self::passing(error.to_string())
            }
            _ => Self::lasting(error.to_string()),
        }
    }
}

fn is_passing(status: StatusCode) -> bool {
    status.is_server_error()
        || [StatusCode::REQUEST_TIMEOUT, StatusCode::TOO_MANY_REQUESTS].contains(&status)
}

/// ureq gives a proxy's status only within a sentence, which has none if the proxy hung up.
fn is_passing_at_proxy(answer: &str) -> bool {
    let mut words = answer.split([' ', '/']);
    words
        .find_map(|word| word.parse().ok())
        .is_none_or(is_passing)
}
