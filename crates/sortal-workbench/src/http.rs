//! The server. Any page in the user's browser can send it requests, so it answers only those of its own.

use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use http_body_util::{BodyExt, Full, Limited};
use hyper::body::{Bytes, Incoming};
use hyper::header::{self, HeaderMap, HeaderName, HeaderValue};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Request, Response, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::sync::Semaphore;

use crate::{Project, api, assets};

const MAX_HEAD_BYTES: usize = 64 << 10;
const MAX_BODY_BYTES: usize = 256 << 10;
const MAX_CONNECTIONS: usize = 64;
/// Each job may take a sentence's whole memory limit. Further requests wait.
const MAX_JOBS: usize = 3;
const READ_TIME: Duration = Duration::from_secs(10);
/// Trees are built by recursion.
const STACK_BYTES: usize = 16 << 20;

const CONTENT_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

type Reply = Response<Full<Bytes>>;
type Refusal = (StatusCode, String);

pub fn serve(listener: std::net::TcpListener, project: Arc<Project>) -> io::Result<()> {
    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().thread_stack_size(STACK_BYTES).build()?;
    runtime.block_on(async {
        let listener = tokio::net::TcpListener::from_std(listener)?;
        let [connections, jobs] = [MAX_CONNECTIONS, MAX_JOBS].map(|count| Arc::new(Semaphore::new(count)));
        while let Ok(permit) = connections.clone().acquire_owned().await {
            let Ok((stream, _)) = listener.accept().await else {
                // The process may be out of descriptors for a while.
                tokio::time::sleep(Duration::from_millis(50)).await;
                continue;
            };
            let (project, jobs) = (project.clone(), jobs.clone());
            let service = service_fn(move |request| respond(request, project.clone(), jobs.clone()));
            tokio::spawn(async move {
                let mut builder = http1::Builder::new();
                builder.timer(TokioTimer::new()).header_read_timeout(READ_TIME).max_buf_size(MAX_HEAD_BYTES);
                builder.serve_connection(TokioIo::new(stream), service).await.ok();
                drop(permit);
            });
        }
        Ok(())
    })
}

async fn respond(request: Request<Incoming>, project: Arc<Project>, jobs: Arc<Semaphore>) -> Result<Reply, Infallible> {
    let refuse = |(status, message)| reply(status, "text/plain; charset=utf-8", message);
    Ok(route(request, project, jobs).await.unwrap_or_else(refuse))
}

async fn route(request: Request<Incoming>, project: Arc<Project>, jobs: Arc<Semaphore>) -> Result<Reply, Refusal> {
    let refusal = |status, message: &str| (status, message.to_owned());
    if !is_ours(request.headers()) {
        return Err(refusal(StatusCode::FORBIDDEN, "the workbench answers only its own page, on localhost"));
    }
    let (head, body) = request.into_parts();
    let Some(name) = head.uri.path().strip_prefix("/api/").map(str::to_owned) else {
        let (media_type, text) = assets::find(head.uri.path()).ok_or(refusal(StatusCode::NOT_FOUND, "no such page"))?;
        return match head.method {
            Method::GET | Method::HEAD => Ok(reply(StatusCode::OK, media_type, text)),
            _ => Err(refusal(StatusCode::METHOD_NOT_ALLOWED, "use GET")),
        };
    };
    // A browser sends this type to another origin only after asking, and we never agree.
    if head.method != Method::POST || text(&head.headers, header::CONTENT_TYPE) != Some("application/json") {
        return Err(refusal(StatusCode::UNSUPPORTED_MEDIA_TYPE, "POST application/json"));
    }
    let body = tokio::time::timeout(READ_TIME, Limited::new(body, MAX_BODY_BYTES).collect()).await;
    let body = body.map_err(|_| refusal(StatusCode::REQUEST_TIMEOUT, "the request came too slowly"))?;
    let body = body.map_err(|_| refusal(StatusCode::PAYLOAD_TOO_LARGE, "the request is too large"))?.to_bytes();

    // The page must learn of a saved file even while slow sentences hold every place.
    let permit = if name == api::STATUS { None } else { jobs.acquire_owned().await.ok() };
    let on_drop = CancelOnDrop(Arc::default());
    let cancel = on_drop.0.clone();
    let job = tokio::task::spawn_blocking(move || {
        let _held = permit;
        api::call(&project, &name, &body, cancel).map(|answer| answer.to_string())
    });
    match job.await {
        Ok(Ok(answer)) => Ok(reply(StatusCode::OK, "application/json", answer)),
        Ok(Err(api::RequestError(message))) => Err((StatusCode::BAD_REQUEST, message)),
        Err(panic) => Err((StatusCode::INTERNAL_SERVER_ERROR, format!("a bug in Sortal: {panic}"))),
    }
}

/// Stops a job when its page no longer waits for the answer.
struct CancelOnDrop(Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

fn text(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    headers.get(name).map(|value| value.to_str().unwrap_or_default())
}

/// A name that another site has pointed at the loopback address fails on `Host`, and its page on `Origin`. The port may
/// be any, since it may be forwarded.
fn is_ours(headers: &HeaderMap) -> bool {
    let Some(host) = text(headers, header::HOST) else { return false };
    let with_port = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok());
    let name = with_port.map_or(host, |(name, _)| name);
    ["localhost", "127.0.0.1", "[::1]"].iter().any(|local| name.eq_ignore_ascii_case(local))
        && text(headers, header::ORIGIN).is_none_or(|origin| origin.strip_prefix("http://") == Some(host))
}

fn reply(status: StatusCode, media_type: &'static str, body: impl Into<Bytes>) -> Reply {
    let mut reply = Response::new(Full::new(body.into()));
    *reply.status_mut() = status;
    let headers = [
        (header::CONTENT_TYPE, media_type),
        (header::CONTENT_SECURITY_POLICY, CONTENT_POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    reply.headers_mut().extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
    reply
}
