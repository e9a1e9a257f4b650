//! One request and its reply, in HTTP/1.1. A connection carries no second request.

use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

const MAX_HEAD_BYTES: usize = 64 << 10;
const MAX_HEADERS: usize = 100;
const MAX_BODY_BYTES: usize = 256 << 10;
const READ_TIME: Duration = Duration::from_secs(10);

const CONTENT_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

pub struct Request {
    pub method: String,
    /// Without the query.
    pub path: String,
    headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

impl Request {
    /// The error is the reply that refuses it.
    pub fn read(stream: &TcpStream) -> Result<Self, Reply> {
        let (deadline, mut bytes) = (Instant::now() + READ_TIME, Vec::new());
        let mut request = loop {
            read_more(stream, &mut bytes, deadline)?;
            if let Some(request) = Self::after_head(&bytes)? {
                break request;
            }
        };
        if request.header("transfer-encoding").is_some() {
            return Err(Reply::refusal("411 Length Required", "send a Content-Length"));
        }
        let length = request.header("content-length").map_or(Ok(0), str::parse).map_err(malformed)?;
        if length > MAX_BODY_BYTES {
            return Err(too_large());
        }
        while request.body.len() < length {
            read_more(stream, &mut request.body, deadline)?;
        }
        request.body.truncate(length);
        Ok(request)
    }

    /// The request with as much of its body as has come, once its head is whole.
    fn after_head(bytes: &[u8]) -> Result<Option<Self>, Reply> {
        let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
        let mut head = httparse::Request::new(&mut headers);
        let httparse::Status::Complete(length) = head.parse(bytes).map_err(malformed)? else {
            return if bytes.len() > MAX_HEAD_BYTES { Err(too_large()) } else { Ok(None) };
        };
        let owned = |header: &httparse::Header| (header.name.into(), String::from_utf8_lossy(header.value).into());
        Ok(Some(Self {
            method: head.method.unwrap_or_default().to_owned(),
            path: head.path.and_then(|target| target.split('?').next()).unwrap_or_default().to_owned(),
            headers: head.headers.iter().map(owned).collect(),
            body: bytes[length..].to_vec(),
        }))
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(own, _)| own.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
    }
}

fn read_more(mut stream: &TcpStream, bytes: &mut Vec<u8>, deadline: Instant) -> Result<(), Reply> {
    let mut block = [0; 8 << 10];
    let waiting = stream.set_read_timeout(Some(deadline.saturating_duration_since(Instant::now())));
    match waiting.and_then(|()| stream.read(&mut block)) {
        Ok(0) => return Err(malformed("it ends too soon")),
        Ok(count) => bytes.extend_from_slice(&block[..count]),
        Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
        Err(_) => return Err(Reply::refusal("408 Request Timeout", "the request came too slowly")),
    }
    Ok(())
}

fn malformed(cause: impl std::fmt::Display) -> Reply {
    Reply::refusal("400 Bad Request", format!("the request is malformed: {cause}"))
}

fn too_large() -> Reply {
    Reply::refusal("413 Content Too Large", "the request is too large")
}

pub struct Reply {
    status: &'static str,
    media_type: &'static str,
    body: String,
}

impl Reply {
    pub fn ok(media_type: &'static str, body: impl Into<String>) -> Self {
        Self { status: "200 OK", media_type, body: body.into() }
    }

    pub fn refusal(status: &'static str, message: impl Into<String>) -> Self {
        Self { status, media_type: "text/plain; charset=utf-8", body: message.into() }
    }

    pub fn write(&self, mut stream: &TcpStream, with_body: bool) -> io::Result<()> {
        let Self { status, media_type, body } = self;
        let head = format!(
            "HTTP/1.1 {status}\r\nContent-Type: {media_type}\r\nContent-Length: {}\r\nConnection: close\r\n\
             Content-Security-Policy: {CONTENT_POLICY}\r\nX-Content-Type-Options: nosniff\r\n\
             Referrer-Policy: same-origin\r\nCache-Control: no-store\r\n\r\n",
            body.len()
        );
        stream.set_write_timeout(Some(READ_TIME))?;
        stream.write_all((head + if with_body { body } else { "" }).as_bytes())
    }
}
