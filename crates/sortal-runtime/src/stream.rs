//! Work on many threads, with the results in order.
//!
//! One input can take a hundred times as long as the next, so threads that worked in batches would mostly wait. Threads
//! that ran ahead freely would fill the memory with results. So each input gets a place in a queue of bounded length,
//! and no more work starts while large results wait to be taken.

use std::any::Any;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{SyncSender, channel, sync_channel};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use crate::WithOptions;

/// How many inputs each thread may run ahead of the first unfinished one.
const LOOK_AHEAD: usize = 128;
/// Nor is more work started while results of this size wait to be taken.
const MAX_BACKLOG_BYTES: usize = 256 << 20;
const STACK_BYTES: usize = 8 << 20;

pub type Stream<T> = Box<dyn Iterator<Item = T> + Send>;
/// An input or a result of any type, so that the threads and channels are compiled once for all callers.
type Opaque = Box<dyn Any + Send>;

/// Maps `work` over the inputs, on up to `threads` threads. Its second argument is the number of threads that it may
/// use itself, which is more than one when there are too few inputs to go round. `weigh` gives the bytes of a result.
///
/// A result never waits for a later input, so the inputs may come from a person or a pipe. Dropping the iterator starts
/// no more work.
pub fn in_order<I: Send + 'static, O: Send + 'static>(
    inputs: impl Iterator<Item = I> + Send + 'static,
    threads: usize,
    work: impl Fn(I, usize) -> O + Send + Sync + 'static,
    weigh: fn(&O) -> usize,
) -> Stream<O> {
    if threads <= 1 {
        return Box::new(inputs.map(move |input| work(input, 1)));
    }
    fn unbox<T: 'static>(value: Opaque) -> T {
        *value.downcast().expect("it was boxed as this type")
    }
    let work = move |input, threads| {
        let result = work(unbox(input), threads);
        (weigh(&result), Box::new(result) as Opaque)
    };
    let inputs = inputs.map(|input| Box::new(input) as Opaque);
    Box::new(on_threads(Box::new(inputs), threads, Box::new(work)).map(unbox))
}

/// Does a worker's job for each text, on the worker's threads. The work in hand stops when the stream is dropped,
/// unless the worker has a flag of its own for that.
pub fn many<W: WithOptions + Send + Sync + 'static, O: Send + 'static>(
    mut worker: W,
    inputs: Stream<String>,
    job: fn(&W, &str, usize) -> O,
    weigh: fn(&O) -> usize,
) -> Stream<O> {
    let options = worker.options_mut();
    let on_drop = options.cancel.is_none().then(|| SetOnDrop(options.cancel.insert(Arc::default()).clone()));
    let threads = options.thread_count();
    let mut results = in_order(inputs, threads, move |input, threads| job(&worker, &input, threads), weigh);
    Box::new(std::iter::from_fn(move || {
        let _keep = &on_drop;
        results.next()
    }))
}

struct SetOnDrop(Arc<AtomicBool>);

impl Drop for SetOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

/// The work gives its result's bytes, and the result.
fn on_threads(
    inputs: Stream<Opaque>,
    threads: usize,
    work: Box<dyn Fn(Opaque, usize) -> (usize, Opaque) + Send + Sync>,
) -> Stream<Opaque> {
    let (promise, promised) = sync_channel(threads.saturating_mul(LOOK_AHEAD).min(1 << 16));
    let wanted = Arc::new(());
    let still_wanted = Arc::downgrade(&wanted);
    let feeder = thread::spawn(move || {
        let (offer, offered) = channel::<(usize, Opaque, SyncSender<(Opaque, Waiting)>)>();
        let (offered, unfinished) = (Mutex::new(offered), AtomicUsize::new(0));
        let known = inputs.size_hint().0;
        let backlog = Arc::new(Backlog::default());
        // Waiting comes before taking, so the input whose result is due is never held up by later ones.
        let take = || {
            backlog.wait_for_room();
            offered.lock().ok()?.recv().ok()
        };
        let serve = || {
            while let Some((number, input, deliver)) = take() {
                if still_wanted.strong_count() > 0 {
                    let sharing = unfinished.load(Relaxed).max(known.saturating_sub(number));
                    let (bytes, result) = work(input, (threads / sharing).max(1));
                    unfinished.fetch_sub(1, Relaxed);
                    let waiting = Waiting::new(&backlog, bytes);
                    deliver.send((result, waiting)).ok();
                }
            }
        };
        thread::scope(|scope| {
            let mut started = 0;
            for (number, input) in inputs.enumerate() {
                let (deliver, result) = sync_channel(1);
                if promise.send(result).is_err() {
                    break;
                }
                // Threads start as they are needed, and we make do with those that the system grants.
                if unfinished.fetch_add(1, Relaxed) >= started && started < threads {
                    let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, serve);
                    started += usize::from(thread.is_ok());
                    assert!(started > 0, "no thread can be started");
                }
                offer.send((number, input, deliver)).ok();
            }
            drop(offer);
        });
    });
    let mut feeder = Some(feeder);
    Box::new(std::iter::from_fn(move || {
        let _keep = &wanted;
        match promised.recv() {
            Ok(result) => Some(result.recv().expect("a thread panicked").0),
            // If the inputs panicked, that must not look like their end.
            Err(_) => feeder.take()?.join().map_or_else(|panic| std::panic::resume_unwind(panic), |()| None),
        }
    }))
}

/// The bytes of the results that are finished and not yet taken.
#[derive(Default)]
struct Backlog {
    bytes: Mutex<usize>,
    shrunk: Condvar,
}

impl Backlog {
    fn bytes(&self) -> MutexGuard<'_, usize> {
        self.bytes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait_for_room(&self) {
        drop(self.shrunk.wait_while(self.bytes(), |bytes| *bytes >= MAX_BACKLOG_BYTES));
    }
}

/// One result's share of the backlog, until it is taken or thrown away.
struct Waiting(Arc<Backlog>, usize);

impl Waiting {
    fn new(backlog: &Arc<Backlog>, bytes: usize) -> Self {
        *backlog.bytes() += bytes;
        Self(backlog.clone(), bytes)
    }
}

impl Drop for Waiting {
    fn drop(&mut self) {
        *self.0.bytes() -= self.1;
        self.0.shrunk.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_when_later_ones_finish_first() {
        let (finished, wait) = channel();
        let wait = Mutex::new(wait);
        let results = in_order(
            0..1000,
            3,
            move |number, _| {
                match number {
                    0 => wait.lock().unwrap().recv().unwrap(),
                    50 => finished.send(()).unwrap(),
                    _ => {}
                }
                number * 2
            },
            |_| 0,
        );
        assert!(results.eq((0..1000).map(|number| number * 2)));
    }

    #[test]
    fn a_lone_input_gets_every_thread_and_does_not_wait_for_the_next() {
        let (type_in, typed) = channel();
        let mut results = in_order(typed.into_iter(), 4, |input, threads| (input, threads), |_| 0);
        for input in ["one", "two"] {
            type_in.send(input).unwrap();
            assert_eq!(results.next(), Some((input, 4)));
        }
        drop(type_in);
        assert_eq!(results.next(), None);
    }

    #[test]
    fn endless_input_is_read_only_a_little_ahead() {
        let read = Arc::new(AtomicUsize::new(0));
        let counter = read.clone();
        let inputs = std::iter::repeat_with(move || counter.fetch_add(1, Relaxed));
        assert_eq!(in_order(inputs, 2, |number, _| number, |_| 0).nth(999), Some(999));
        assert!(read.load(Relaxed) <= 1002 + 2 * LOOK_AHEAD);
    }

    #[test]
    fn large_results_do_not_pile_up() {
        let taken = Arc::new(AtomicUsize::new(0));
        let seen = taken.clone();
        let lead = move |number: usize, _| number - seen.load(Relaxed);
        for lead in in_order(0..200, 3, lead, |_| MAX_BACKLOG_BYTES) {
            // A slow reader, so that the threads would run ahead if they could.
            thread::sleep(std::time::Duration::from_millis(1));
            assert!(lead <= 3, "{lead}");
            taken.fetch_add(1, Relaxed);
        }
    }

    #[test]
    #[should_panic(expected = "the source broke")]
    fn a_panic_in_the_inputs_reaches_the_reader() {
        let inputs = (0..9).inspect(|&number| assert!(number < 5, "the source broke"));
        in_order(inputs, 2, |number, _| number, |_| 0).for_each(drop);
    }
}
