//! What only a terminal gets.
#![allow(unsafe_code)]

use std::fs::File;
use std::io::Read;
use std::os::fd::FromRawFd;
use std::ptr::{null, null_mut};

use crate::support::{SORTAL, Sandbox};

fn on_terminal(arguments: &[&str]) -> String {
    let (sandbox, mut ours, mut theirs) = (Sandbox::new(), 0, 0);
    // SAFETY: the call gets two places to write to, and the descriptors that it opens have no other owner.
    let (mut ours, theirs) = unsafe {
        assert_eq!(libc::openpty(&mut ours, &mut theirs, null_mut(), null(), null()), 0);
        (File::from_raw_fd(ours), File::from_raw_fd(theirs))
    };
    let mut child = sandbox.command(SORTAL, arguments).stdout(theirs).spawn().unwrap();
    let mut shown = Vec::new();
    // A terminal's end is an error.
    ours.read_to_end(&mut shown).ok();
    assert!(child.wait().unwrap().success());
    String::from_utf8(shown).unwrap()
}

#[test]
fn it_shows_the_best_few_readings_and_says_how_to_get_the_rest() {
    let sentence = format!("Kim saw the dog{}", " in the park".repeat(3));
    let shown = |more: &[&str]| on_terminal(&[&["parse", "example:english", &sentence], more].concat());
    let brief = shown(&[]);
    assert!(brief.contains("the best 5 of 14 readings") && brief.contains("--all"), "{brief}");
    let piped = Sandbox::new().sortal(&["parse", "example:english", &sentence]).out;
    let counts = [brief, shown(&["-n", "7"]), shown(&["--all"]), piped].map(|text| text.matches("Reading ").count());
    assert_eq!(counts, [5, 7, 14, 14]);
    assert!(shown(&["--format", "json"]).contains(r#""readings":14"#));
}
