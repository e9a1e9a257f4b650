//! Work that ends early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use sortal_runtime::{Status, WithOptions};

use crate::{ambiguous, english};

#[test]
fn a_flag_cancels_the_sentence_in_hand() {
    let flag = Arc::new(AtomicBool::new(false));
    let parser = english().parser().cancel_on(flag.clone());
    let parse = parser.parse_each(&ambiguous(20), 1, &mut |_| {
        flag.store(true, Relaxed);
        0
    });
    assert!(parse.status() == Status::Limit && parse.message().unwrap().contains("cancelled"));
    flag.store(false, Relaxed);
    assert_eq!(parser.parse("Dogs bark").status(), Status::Parsed);
}

#[test]
fn a_panic_costs_one_sentence() {
    let parser = english().parser();
    let parse = parser.parse_each("Dogs bark", 1, &mut |_| panic!("oops"));
    assert_eq!((parse.status(), parse.message()), (Status::Error, Some("a bug in Sortal: oops")));
    assert_eq!(parser.parse("Dogs bark").status(), Status::Parsed);
}

#[test]
fn steps_share_a_clock_that_has_been_started() {
    let mut parser = english().parser().timeout(Duration::from_secs(5));
    assert_eq!(parser.clone().started().parse("Dogs bark").status(), Status::Parsed);
    parser.options.started = Instant::now().checked_sub(Duration::from_secs(5));
    assert_eq!(parser.started().parse("Dogs bark").status(), Status::Limit);
}
