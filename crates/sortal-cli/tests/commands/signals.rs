//! Faults that take Unix to bring about.

use std::io::{BufRead, Read, Write};
use std::process::Command;

use crate::images::compiled;
use crate::support::{Dialogue, Finished, SORTAL, Sandbox, finish, run};

/// Runs `sortal` after some shell commands.
pub fn after(sandbox: &Sandbox, prelude: &str, arguments: &[&str]) -> Finished {
    let script = format!("{prelude}; exec \"$0\" \"$@\"");
    run(sandbox.command("sh", &["-c", &script, SORTAL]).args(arguments), "")
}

/// A write past the first few kilobytes of a file fails, as on a full disk.
const FULL_DISK: &str = "trap '' XFSZ; ulimit -f 8";

#[test]
fn a_full_disk_leaves_the_old_image_whole() {
    let sandbox = compiled();
    let old = sandbox.read("english.dat");
    after(&sandbox, FULL_DISK, &["compile", "english", "-o", "english.dat"]).failed(1, "cannot write english.dat");
    assert_eq!((sandbox.read("english.dat"), sandbox.list(".")), (old, vec!["english".into(), "english.dat".into()]));
}

#[test]
fn a_full_disk_does_not_stop_a_parse_but_lost_output_does() {
    let sandbox = Sandbox::new();
    assert!(after(&sandbox, FULL_DISK, &["parse", "english", "Dogs bark"]).succeeded().out.contains("1 reading"));
    assert_eq!(sandbox.list("cache"), [""; 0]);
    let to_file = format!("{FULL_DISK}; exec >output.txt");
    after(&sandbox, &to_file, &["parse", "english", "--input", "english/sentences.txt"])
        .failed(1, "cannot write the output");
}

#[test]
fn a_full_disk_leaves_the_old_profile_whole() {
    let sandbox = Sandbox::new();
    let save = ["test", "english", "english/sentences.txt", "--save", "gold"];
    sandbox.sortal(&save).succeeded();
    let old = sandbox.read("gold/result");
    after(&sandbox, FULL_DISK, &save).failed(1, "gold");
    assert_eq!(sandbox.read("gold/result"), old);
    assert_eq!(sandbox.list("."), ["cache", "english", "gold"]);
}

#[test]
fn a_compile_that_is_killed_while_it_writes_leaves_the_old_image_whole() {
    let sandbox = compiled();
    let old = sandbox.read("english.dat");
    let killed = after(&sandbox, "ulimit -c 0; ulimit -f 8", &["compile", "english", "-o", "english.dat"]);
    assert_eq!(killed.status, None, "{killed:?}");
    assert_eq!(sandbox.read("english.dat"), old);
    sandbox.sortal(&["compile", "english", "-o", "english.dat"]).succeeded();
}

fn interrupt(dialogue: &Dialogue) {
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", dialogue.child.id())]).status().unwrap().success());
}

/// A run that has begun to write a record which is larger than its pipe.
fn in_the_middle_of_a_record(sandbox: &Sandbox) -> Dialogue {
    sandbox.write("many.txt", format!("Kim saw the dog{}\n", " in the park".repeat(4)).repeat(10_000));
    let mut dialogue = Dialogue::start(sandbox, &["english", "--input", "many.txt"]);
    dialogue.answers.fill_buf().unwrap();
    dialogue
}

#[test]
fn control_c_ends_the_run_quietly_with_whole_records() {
    let sandbox = Sandbox::new();
    let mut dialogue = in_the_middle_of_a_record(&sandbox);
    interrupt(&dialogue);
    let mut out = String::new();
    dialogue.answers.read_to_string(&mut out).unwrap();
    let finished = Finished { out, ..finish(dialogue.child) };
    assert_eq!((finished.status, finished.err.as_str()), (Some(130), ""));
    assert!(!finished.out.is_empty() && finished.json().iter().all(|record| record["readings"] == 42));
}

#[test]
fn control_c_again_does_not_wait_for_a_reader_that_is_stuck() {
    let sandbox = Sandbox::new();
    let mut dialogue = in_the_middle_of_a_record(&sandbox);
    // Two signals that come close together count as one.
    let ended = (0..1000).find_map(|_| {
        interrupt(&dialogue);
        std::thread::sleep(std::time::Duration::from_millis(10));
        dialogue.child.try_wait().unwrap()
    });
    assert_eq!(ended.and_then(|status| status.code()), Some(130));
}

#[test]
fn control_c_ends_a_wait_for_input() {
    let mut dialogue = Dialogue::start(&Sandbox::new(), &["example:english"]);
    dialogue.ask("Dogs bark");
    interrupt(&dialogue);
    let _still_open = dialogue.child.stdin.take();
    assert_eq!(dialogue.child.wait().unwrap().code(), Some(130));
}

#[test]
fn an_image_that_is_written_into_while_in_use_ends_the_run() {
    let scramble: fn(&[u8]) -> Vec<u8> = |bytes| bytes.iter().map(|byte| byte ^ 0x55).collect();
    for change in [scramble, |bytes| bytes[..100].to_vec()] {
        let sandbox = compiled();
        let mut dialogue = Dialogue::start(&sandbox, &["english.dat"]);
        assert_eq!(dialogue.ask("Kim slept")["status"], "parsed");
        sandbox.write("english.dat", sandbox.read("english.dat"));
        assert_eq!(dialogue.ask("Dogs bark")["status"], "parsed", "the same bytes do no harm");
        // File times are no finer than the system's tick.
        std::thread::sleep(std::time::Duration::from_millis(20));
        sandbox.write("english.dat", change(&sandbox.read("english.dat")));
        writeln!(dialogue.child.stdin.as_ref().unwrap(), "Robin saw the cat").unwrap();
        assert_eq!(dialogue.answers.fill_buf().unwrap(), b"");
        finish(dialogue.child).failed(1, "while it was in use");
    }
}

#[test]
fn an_image_that_is_cut_short_in_mid_sentence_ends_the_run() {
    let sandbox = compiled();
    let slow = format!("Kim saw the dog{}", " in the park".repeat(22));
    let mut dialogue = Dialogue::start(&sandbox, &["english.dat", "--jobs", "1", "Kim slept", &slow]);
    assert_eq!(dialogue.next()["status"], "parsed");
    std::thread::sleep(std::time::Duration::from_millis(50));
    sandbox.write("english.dat", "");
    finish(dialogue.child).failed(1, "while it was in use");
}
