//! Limits hold, and cost the next sentence nothing.

use crate::support::{Sandbox, column};

/// It has billions of readings.
fn endless() -> String {
    format!("Kim saw the dog{}", " in the park".repeat(22))
}

#[test]
fn a_limit_while_unpacking_all_readings_suggests_fewer() {
    let message = |more: &[&str]| {
        let records = Sandbox::new().parse(&[&["example:english", "--max-memory", "5", &endless()], more].concat(), "");
        assert_eq!(column(&records, "status"), ["limit"]);
        records[0]["message"].as_str().unwrap().to_owned()
    };
    assert!(message(&[]).contains("-n"));
    assert!(!message(&["-n", "1000000"]).contains("-n"));
}

#[test]
fn commands_without_a_sentence_have_limits_too() {
    let sandbox = Sandbox::new();
    let words: String = (0..30_000).map(|number| format!("w{number} ---> s.\n")).collect();
    sandbox.write("large.pl", format!("bot sub [s].\n{words}"));
    let commands: [&[&str]; 4] = [&["check"], &["compile", "-o", "large.dat"], &["unify", "s", "s"], &["code"]];
    for command in commands {
        let with = |limit: &[&str]| sandbox.sortal(&[&command[..1], &["large.pl"], &command[1..], limit].concat());
        with(&["--max-memory", "1"]).failed(1, "ran out of memory");
        with(&["--timeout", "0.000001"]).failed(1, "ran out of time");
    }
    sandbox.sortal(&["check", "english", "--max-memory", "100", "--timeout", "600"]).succeeded();
}

#[cfg(target_os = "linux")]
#[test]
fn a_sentence_takes_no_more_memory_than_its_limit_and_a_tenth() {
    let sandbox = Sandbox::new();
    let mut dialogue =
        crate::support::Dialogue::start(&sandbox, &["example:english", "--max-memory", "30", "--jobs", "1"]);
    let status = format!("/proc/{}/status", dialogue.child.id());
    let peak = || {
        let status = std::fs::read_to_string(&status).unwrap();
        status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap().parse::<usize>().unwrap()
    };
    dialogue.ask("Dogs bark");
    let before = peak();
    for _ in 0..2 {
        assert_eq!(dialogue.ask(&endless())["status"], "limit");
    }
    assert!((20 << 10..33 << 10).contains(&(peak() - before)), "{} kB", peak() - before);
}

#[cfg(target_os = "linux")]
#[test]
fn the_limit_of_the_process_costs_only_the_sentence_that_meets_it() {
    for (limit, jobs) in [("ulimit -v 110000", "1"), ("ulimit -v 130000", "2"), ("ulimit -d 70000", "1")] {
        let arguments = ["parse", "example:english", "--format", "json", "--jobs", jobs, &endless(), "Dogs bark"];
        let records = crate::signals::after(&Sandbox::new(), limit, &arguments).succeeded().json();
        assert_eq!(column(&records, "status"), ["limit", "parsed"]);
    }
}

#[test]
fn a_trace_and_a_question_about_a_rule_end_when_their_time_is_up() {
    let sandbox = Sandbox::new();
    sandbox.write("grow.pl", "bot sub [t, u]. t intro [f:bot]. grow rule (t, f:X) ===> cat> (X, t). x ---> f:u.");
    let trace = ["trace", "grow.pl", "x", "--max-items", "99999999", "--max-sets", "99999999", "--format", "json"];
    for command in [&trace[..], &["why", "grow.pl", "x", "--rule", "grow"]] {
        let out = sandbox.sortal(&[command, &["--timeout", "0.2"]].concat()).succeeded().out;
        assert!(out.contains("ran out of time"), "{out}");
    }
}

#[test]
fn the_verdict_on_a_rule_whose_signs_keep_growing_costs_little() {
    let (sandbox, path) = (Sandbox::new(), "f:".repeat(150));
    sandbox
        .write("grow.pl", format!("bot sub [t, u]. t intro [f:bot]. grow rule {path}X ===> cat> (X, t). x ---> f:u."));
    let out = sandbox.sortal(&["check", "grow.pl", "--max-memory", "5"]).succeeded().out;
    assert!(out.contains("may loop over the same words: grow"), "{out}");
}
