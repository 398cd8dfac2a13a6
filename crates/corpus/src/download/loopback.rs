//! Servers and proxies on loopback, for tests.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::{ServerConfig, ServerConnection, StreamOwned};

use super::Machine;

/// A machine with no variables and no certificates, which never waits.
pub(crate) const BARE: Machine = Machine {
    variables: &|_| None,
    certificates: &Vec::new,
    sleep: &|_| (),
};

/// The authority that signed the certificate of [`Server::https`].
pub(crate) const AUTHORITY: &str = include_str!("certificates/authority.pem");

/// In place of a reply: reset the connection.
pub(crate) const RESET: &str = "reset";

/// A whole response. Each of the `headers` ends in CRLF.
pub(crate) fn reply(status: &str, headers: &str, body: &str) -> String {
    let length = body.len();
    format!("HTTP/1.1 {status}\r\n{headers}Content-Length: {length}\r\n\r\n{body}")
}

pub(crate) struct Server {
    pub(crate) url: String,
    requests: Log,
}

/// Written before the reply is, so it is complete when a download returns.
type Log = Arc<Mutex<Vec<String>>>;

impl Server {
    /// Gives each connection the next reply.
    pub(crate) fn http(replies: impl Into<Vec<String>>) -> Self {
        let mut replies = replies.into().into_iter();
        Self::start("http", move |mut stream, log| {
            let reply = replies.next().unwrap_or_default();
            if reply == RESET {
                // Closing a socket with unread data resets it.
                log.lock().unwrap().push(reply);
                return stream.peek(&mut [0]).map(drop);
            }
            read_head(&mut stream, log)?;
            stream.write_all(reply.as_bytes())
        })
    }

    /// The same over TLS, with a certificate for 127.0.0.1 alone.
    pub(crate) fn https(replies: impl Into<Vec<String>>) -> Self {
        let mut replies = replies.into().into_iter();
        let pem = include_bytes!("certificates/server.pem");
        let chain = vec![CertificateDer::from_pem_slice(pem).unwrap()];
        #[allow(deprecated, reason = "the provider that downloads use")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let config = ServerConfig::builder_with_provider(provider)
            .with_safe_default_protocol_versions()
            .unwrap()
            .with_no_client_auth()
            .with_single_cert(chain, PrivateKeyDer::from_pem_slice(pem).unwrap());
        let config = Arc::new(config.unwrap());
        Self::start("https", move |stream, log| {
            let connection = ServerConnection::new(config.clone()).unwrap();
            let mut stream = StreamOwned::new(connection, stream);
            read_head(&mut stream, log)?;
            stream.write_all(replies.next().unwrap_or_default().as_bytes())?;
            stream.flush()
        })
    }

    pub(crate) fn connect_proxy() -> Self {
        Self::start("http", |mut client, log| {
            let head = read_head(&mut client, log)?;
            let (_, port) = head.split(' ').nth(1).unwrap().split_once(':').unwrap();
            client.write_all(b"HTTP/1.1 200 OK\r\n\r\n")?;
            relay(client, port.parse().unwrap())
        })
    }

    /// SOCKS 5, without a password and for IPv4 addresses.
    pub(crate) fn socks_proxy() -> Self {
        Self::start("socks5", |mut client, log| {
            let (mut greeting, mut request) = ([0; 3], [0; 10]);
            client.read_exact(&mut greeting)?;
            client.write_all(&[5, 0])?;
            client.read_exact(&mut request)?;
            let port = u16::from_be_bytes([request[8], request[9]]);
            log.lock().unwrap().push(port.to_string());
            client.write_all(&[5, 0, 0, 1, 0, 0, 0, 0, 0, 0])?;
            relay(client, port)
        })
    }

    pub(crate) fn requests(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }

    fn start(
        scheme: &str,
        mut serve: impl FnMut(TcpStream, &Log) -> io::Result<()> + Send + 'static,
    ) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("{scheme}://{}", listener.local_addr().unwrap());
        let requests = Log::default();
        let log = requests.clone();
        thread::spawn(move || {
            for stream in listener.incoming() {
                // A client may hang up, as it does on a bad certificate.
                let _ = serve(stream.unwrap(), &log);
            }
        });
        Self { url, requests }
    }
}

/// An address that refuses connections, and the sockets that keep other tests off its port.
pub(crate) fn refusing() -> (String, impl Sized) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let client = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    let url = format!("http://{}", client.local_addr().unwrap());
    (url, (listener, client))
}

fn read_head(stream: &mut impl Read, log: &Log) -> io::Result<String> {
    let mut head = String::new();
    while !head.ends_with("\r\n\r\n") {
        let mut byte = [0];
        stream.read_exact(&mut byte)?;
        head.push(byte[0].into());
    }
    log.lock().unwrap().push(head.clone());
    Ok(head)
}

fn relay(client: TcpStream, port: u16) -> io::Result<()> {
    let server = TcpStream::connect(("127.0.0.1", port))?;
    let back = (server.try_clone()?, client.try_clone()?);
    for (mut from, mut to) in [(client, server), back] {
        thread::spawn(move || {
            let _ = io::copy(&mut from, &mut to);
            to.shutdown(Shutdown::Write)
        });
    }
    Ok(())
}
