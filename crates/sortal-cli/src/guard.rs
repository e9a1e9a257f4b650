//! Faults after which the process cannot go on. Each ends it with a message, where there would be a crash or nonsense.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

// The Python module has it too, since it links this crate.
use sortal_allocator as _;
use sortal_memory::ProcessLimit;
use sortal_runtime::{Grammar, IMAGE_CHANGED};

use crate::{CommandError, output};

static FAILURE_STATUS: AtomicI32 = AtomicI32::new(1);
static WATCHED: OnceLock<Grammar> = OnceLock::new();

/// From now on, such a fault ends the process with this status.
pub fn install(status: u8) {
    FAILURE_STATUS.store(status.into(), Relaxed);
    sortal_memory::fit_address_space();
    sortal_memory::when_exhausted(|| end("ran out of memory"));
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| if check_image().is_ok() { report(panic) } else { end(IMAGE_CHANGED) }));
    #[cfg(unix)]
    #[allow(unsafe_code)]
    {
        /// The system sends this signal when a mapped file no longer has the page that is read.
        extern "C" fn image_was_cut(_: i32) {
            end(IMAGE_CHANGED)
        }
        // SAFETY: the handler only writes and exits, which a handler may do.
        unsafe { libc::signal(libc::SIGBUS, image_was_cut as *const () as libc::sighandler_t) };
    }
}

/// Nothing more is printed once this grammar's image has changed. The grammar is kept until the process ends, which
/// also frees it far sooner.
pub fn watch(grammar: &Grammar) {
    WATCHED.get_or_init(|| grammar.clone());
}

pub fn check_image() -> Result<(), CommandError> {
    Ok(WATCHED.get().map_or(Ok(()), Grammar::check_image)?)
}

/// Holds a whole command to limits, where its work has no budget and no partial result.
pub fn limited(
    time: Option<Duration>,
    bytes: Option<usize>,
    command: impl FnOnce() -> Result<(), CommandError>,
) -> Result<(), CommandError> {
    let (_running, ended) = channel::<()>();
    if let Some(time) = time {
        std::thread::spawn(move || {
            if ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout) {
                output::uninterrupted(|| end("ran out of time"));
            }
        });
    }
    let _limit = bytes.map(ProcessLimit::new);
    command()
}

/// It neither allocates nor takes a lock.
#[cfg(unix)]
#[allow(unsafe_code)]
fn end(message: &str) -> ! {
    for part in ["error: ", message, "\n"] {
        // SAFETY: the pointer and the length are those of a string.
        unsafe { libc::write(libc::STDERR_FILENO, part.as_ptr().cast(), part.len()) };
    }
    // SAFETY: it may be called at any time.
    unsafe { libc::_exit(FAILURE_STATUS.load(Relaxed)) }
}

#[cfg(not(unix))]
fn end(message: &str) -> ! {
    eprintln!("error: {message}");
    std::process::exit(FAILURE_STATUS.load(Relaxed))
}
