//! The server. Any page in the user's browser can send it requests, so it answers only those of its own.
//!
//! It serves one user, so a thread for each connection is enough.

mod message;

use std::io::{ErrorKind, Read};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::{Project, api, assets};
use message::{Reply, Request};

const MAX_CONNECTIONS: usize = 64;
/// Each job may take a sentence's whole memory limit. Further requests wait.
const MAX_JOBS: usize = 3;
/// Trees are built by recursion.
const STACK_BYTES: usize = 16 << 20;
/// How long a client may keep its connection after the reply.
const LINGER: Duration = Duration::from_secs(2);

pub fn serve(listener: TcpListener, project: Arc<Project>) -> ! {
    let (connections, jobs) = (Places::new(MAX_CONNECTIONS), Places::new(MAX_JOBS));
    loop {
        let (place, project, jobs) = (connections.take(), project.clone(), jobs.clone());
        let started = listener.accept().and_then(|(stream, _)| {
            thread::Builder::new().spawn(move || {
                attend(&stream, &project, &jobs);
                drop(place);
            })
        });
        if started.is_err() {
            // The process may be out of descriptors for a while.
            thread::sleep(Duration::from_millis(50));
        }
    }
}

/// Starts work that outlasts its request.
pub fn spawn(work: impl FnOnce() + Send + 'static) {
    thread::Builder::new().stack_size(STACK_BYTES).spawn(work).expect("the system can start a thread");
}

/// Answers on another thread, and meanwhile listens, so that the job stops when its page no longer waits for it.
fn attend(mut stream: &TcpStream, project: &Arc<Project>, jobs: &Arc<Places>) {
    let (request, cancel) = (Request::read(stream), Arc::new(AtomicBool::new(false)));
    let answer = || {
        let with_body = !request.as_ref().is_ok_and(|request| request.method == "HEAD");
        let reply = request.map_or_else(|refusal| refusal, |request| route(&request, project, jobs, &cancel));
        // A page that has gone needs no reply.
        reply.write(stream, with_body).and_then(|()| stream.shutdown(Shutdown::Write)).ok();
    };
    thread::scope(|scope| {
        let Ok(job) = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, answer) else { return };
        stream.set_read_timeout(Some(LINGER)).ok();
        // To close with input unread would reset the connection, and the client might lose the reply.
        let mut last_busy = Instant::now();
        while !job.is_finished() || last_busy.elapsed() < LINGER {
            match stream.read(&mut [0; 8 << 10]).map_err(|error| error.kind()) {
                Ok(1..) | Err(ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted) => {}
                Ok(0) | Err(_) => break,
            }
            if !job.is_finished() {
                last_busy = Instant::now();
            }
        }
        cancel.store(true, Relaxed);
    });
}

fn route(request: &Request, project: &Arc<Project>, jobs: &Arc<Places>, cancel: &Arc<AtomicBool>) -> Reply {
    if !is_ours(request) {
        return Reply::refusal("403 Forbidden", "the workbench answers only its own page, on localhost");
    }
    let Some(name) = request.path.strip_prefix("/api/") else {
        return match (assets::find(&request.path), request.method.as_str()) {
            (None, _) => Reply::refusal("404 Not Found", "no such page"),
            (Some((media_type, text)), "GET" | "HEAD") => Reply::ok(media_type, text),
            _ => Reply::refusal("405 Method Not Allowed", "use GET"),
        };
    };
    // A browser sends this type to another origin only after asking, and we never agree.
    if request.method != "POST" || request.header("content-type") != Some("application/json") {
        return Reply::refusal("415 Unsupported Media Type", "POST application/json");
    }
    // The page must learn of a saved file even while slow sentences hold every place.
    let _place = (name != api::STATUS).then(|| jobs.take());
    if cancel.load(Relaxed) {
        return Reply::refusal("400 Bad Request", "the connection was closed before the answer");
    }
    match catch_unwind(AssertUnwindSafe(|| api::call(project, name, &request.body, cancel.clone()))) {
        Ok(Ok(answer)) => Reply::ok("application/json", answer.to_string()),
        Ok(Err(api::RequestError(message))) => Reply::refusal("400 Bad Request", message),
        Err(_) => Reply::refusal("500 Internal Server Error", "a bug in Sortal: the terminal says where"),
    }
}

/// A name that another site has pointed at the loopback address fails on `Host`, and its page on `Origin`. The port may
/// be any, since it may be forwarded.
fn is_ours(request: &Request) -> bool {
    let Some(host) = request.header("host") else { return false };
    let with_port = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok());
    let name = with_port.map_or(host, |(name, _)| name);
    ["localhost", "127.0.0.1", "[::1]"].iter().any(|local| name.eq_ignore_ascii_case(local))
        && request.header("origin").is_none_or(|origin| origin.strip_prefix("http://") == Some(host))
}

/// A semaphore.
struct Places {
    free: Mutex<usize>,
    freed: Condvar,
}

struct Place(Arc<Places>);

impl Places {
    fn new(count: usize) -> Arc<Self> {
        Arc::new(Self { free: Mutex::new(count), freed: Condvar::new() })
    }

    fn take(self: &Arc<Self>) -> Place {
        let free = self.free.lock().unwrap_or_else(PoisonError::into_inner);
        *self.freed.wait_while(free, |free| *free == 0).unwrap_or_else(PoisonError::into_inner) -= 1;
        Place(self.clone())
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        *self.0.free.lock().unwrap_or_else(PoisonError::into_inner) += 1;
        self.0.freed.notify_one();
    }
}
