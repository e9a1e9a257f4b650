//! What only a terminal gets.
#![allow(unsafe_code)]

use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{AsRawFd, FromRawFd};
use std::process::Child;
use std::ptr::{null, null_mut};
use std::time::{Duration, Instant};

use crate::support::{SORTAL, Sandbox};

/// The line editor asks the terminal to mark pasted text for as long as it reads a line.
const LINE_BEGINS: &str = "\x1b[?2004h";
const LINE_ENDS: &str = "\x1b[?2004l";
/// Only a program that hangs takes so long.
const PATIENCE: Duration = Duration::from_secs(120);

/// Our end of a new terminal, and the program's.
fn terminal() -> (File, File) {
    let (mut ours, mut theirs) = (0, 0);
    let size = libc::winsize { ws_row: 50, ws_col: 120, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: the call gets two places to write to, and the descriptors that it opens have no other owner.
    unsafe {
        assert_eq!(libc::openpty(&mut ours, &mut theirs, null_mut(), null(), &size), 0);
        (File::from_raw_fd(ours), File::from_raw_fd(theirs))
    }
}

/// Somebody at the prompt.
struct Typist {
    terminal: File,
    child: Child,
}

impl Typist {
    fn start(sandbox: &Sandbox, grammar: &str) -> Self {
        let (ours, theirs) = terminal();
        let mut command = sandbox.command(SORTAL, &["parse", grammar]);
        command.env("TERM", "xterm").env("NO_COLOR", "1");
        command.stdin(theirs.try_clone().unwrap()).stdout(theirs.try_clone().unwrap()).stderr(theirs);
        let mut typist = Self { terminal: ours, child: command.spawn().unwrap() };
        drop(command);
        typist.read_until(LINE_BEGINS);
        typist
    }

    fn read_until(&mut self, end: &str) -> String {
        let (mut shown, mut byte) = (Vec::new(), [0]);
        let mut awaited = libc::pollfd { fd: self.terminal.as_raw_fd(), events: libc::POLLIN, revents: 0 };
        while !shown.ends_with(end.as_bytes()) {
            // SAFETY: the call gets one entry, and is told so.
            let ready = unsafe { libc::poll(&mut awaited, 1, PATIENCE.as_millis() as i32) };
            assert_ne!(ready, 0, "no {end:?} came after {:?}", String::from_utf8_lossy(&shown));
            if self.terminal.read_exact(&mut byte).is_err() {
                break;
            }
            shown.push(byte[0]);
        }
        String::from_utf8(shown).unwrap()
    }

    fn enter(&mut self, keys: &str) {
        write!(self.terminal, "{keys}\r").unwrap();
        self.read_until(LINE_ENDS);
    }

    #[track_caller]
    fn gets(&mut self, keys: &str, parts: &[&str]) -> String {
        self.enter(keys);
        let answer = self.read_until(LINE_BEGINS);
        assert!(parts.iter().all(|part| answer.contains(part)), "{keys}: {answer}");
        answer
    }

    fn leaves(mut self, keys: &str) {
        write!(self.terminal, "{keys}").unwrap();
        self.read_until("\0");
        assert!(self.child.wait().unwrap().success());
    }
}

impl Drop for Typist {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

fn on_terminal(arguments: &[&str]) -> String {
    let (sandbox, (mut ours, theirs)) = (Sandbox::new(), terminal());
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

#[test]
fn the_prompt_parses_explains_and_generates() {
    let sandbox = Sandbox::new();
    let mut typist = Typist::start(&sandbox, "english");
    typist.gets(":generate", &["type a sentence first"]);
    typist.gets("Dogs barks", &["no parse", ":why"]);
    typist.gets(":w", &["subject-head", "wanted"]);
    typist.gets(":g", &["has 0 readings"]);
    typist.gets("Kim saw the dog in the park in the park in the park", &["best 5 of 14", ":all"]);
    typist.gets(":all", &["Reading 14"]);
    typist.gets(":generate 2", &["  Kim saw the dog in the park"]);
    typist.gets(":show derivation", &["subject-head"]);
    typist.gets(":show nothing", &["choose among tree"]);
    typist.gets(":x", &["no command `:x`"]);
    typist.leaves(":quit\r");
}

#[test]
fn the_prompt_edits_lines_and_remembers_them() {
    let sandbox = Sandbox::new();
    let mut typist = Typist::start(&sandbox, "english");
    typist.gets("slept\x01Kim ", &["1 reading"]);
    typist.leaves("\x04");
    Typist::start(&sandbox, "english").gets("\x1b[A", &["1 reading", "Kim"]);
}

#[test]
fn the_prompt_follows_the_grammar_s_files() {
    let sandbox = Sandbox::new();
    sandbox.sortal(&["new", "g"]).succeeded();
    let mut typist = Typist::start(&sandbox, "g");
    assert!(!typist.gets("the fox barks", &["unknown words"]).contains("has changed"));
    sandbox.append("g/lexicon.tdl", "fox := nown-stem & [ ORTH < \"fox\" > ].");
    assert!(!typist.gets("the dog barks", &["`nown-stem` is not defined"]).contains("reading"));
    sandbox.edit("g/lexicon.tdl", "nown", "noun");
    typist.gets("the fox barks", &["has changed", "1 reading"]);
    sandbox.edit("g/lexicon.tdl", "fox", "elk");
    typist.gets(":why", &["has changed", "fox"]);
}

#[test]
fn ctrl_c_at_the_prompt_stops_only_the_sentence() {
    let sandbox = Sandbox::new();
    let mut typist = Typist::start(&sandbox, "english");
    typist.gets(&format!("Kim saw the dog{}", " in the park".repeat(20)), &["more than 1000"]);
    typist.enter(":all");
    // Ctrl-C belongs to the line editor until the work begins, which is when the line goes into the history.
    let (history, began) = (sandbox.path("cache/history.txt"), Instant::now());
    while !std::fs::read_to_string(&history).is_ok_and(|lines| lines.ends_with(":all\n")) {
        assert!(began.elapsed() < PATIENCE, "the work never began");
        std::thread::sleep(Duration::from_millis(1));
    }
    // SAFETY: the process is our own child.
    unsafe { libc::kill(typist.child.id() as i32, libc::SIGINT) };
    assert!(typist.read_until(LINE_BEGINS).contains("gave up"));
    typist.gets("Kim slept", &["1 reading"]);
}
