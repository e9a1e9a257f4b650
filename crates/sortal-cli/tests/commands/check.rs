use serde_json::json;

use crate::support::Sandbox;

fn broken() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "english/rules.tdl",
        "one := head-complement-frase.\n\ttwo := bare-plural-phrase & [ SYNSEM.KAT *top* ].\n",
    );
    sandbox
}

#[test]
fn a_sound_grammar_gets_a_verdict() {
    let sandbox = Sandbox::new();
    let text = sandbox.sortal(&["check", "english"]).succeeded().out;
    assert_eq!(text, "0 errors, 0 warnings\ntermination: strong (every parse ends, with finitely many readings)\n");
    let report = sandbox.sortal(&["check", "english", "--format", "json"]).succeeded().json().remove(0);
    assert_eq!(
        [&report["errors"], &report["warnings"], &report["termination"]],
        [&json!([]), &json!([]), &json!("strong")]
    );
}

#[test]
fn every_error_is_reported_with_its_place() {
    let checked = broken().sortal(&["check", "english", "--format", "json"]);
    let report = checked.json().remove(0);
    assert_eq!((checked.status, report.get("termination")), (Some(1), None));
    let file = std::path::Path::new("english").join("rules.tdl");
    let places =
        report["errors"].as_array().unwrap().iter().map(|error| json!([error["file"], error["line"], error["column"]]));
    assert_eq!(places.collect::<Vec<_>>(), [json!([file, 1, 8]), json!([file, 2, 39])]);
}

#[test]
fn every_command_shows_the_source_line() {
    let sandbox = broken();
    let excerpt = "1 | one := head-complement-frase.\n  |        ^^^^^^^^^^^^^^^^^^^^^\n";
    let text = sandbox.sortal(&["check", "english"]).out;
    assert!(
        text.contains("rules.tdl:1:8\n") && text.contains(excerpt) && text.ends_with("2 errors, 0 warnings\n"),
        "{text}"
    );
    sandbox.sortal(&["parse", "english", "Dogs bark"]).failed(1, excerpt);
    sandbox.sortal(&["compile", "english", "-o", "english.dat"]).failed(1, excerpt);
    assert_eq!(sandbox.list("."), ["english"]);
}

#[test]
fn an_image_keeps_its_warnings_and_their_lines() {
    let sandbox = Sandbox::new();
    sandbox.edit("english/config.tdl", "invent-ltop ", "no-such-key := yes.\ninvent-ltop ");
    assert!(sandbox.sortal(&["compile", "english", "-o", "english.dat"]).succeeded().err.contains("1 warning"));
    std::fs::remove_dir_all(sandbox.path("english")).unwrap();
    let text = sandbox.sortal(&["check", "english.dat"]).succeeded().out;
    assert!(text.contains("| no-such-key := yes.\n") && text.contains("0 errors, 1 warning\n"), "{text}");
}

#[test]
fn other_commands_point_to_the_warnings_in_one_line() {
    let sandbox = Sandbox::new();
    sandbox.write("suite.txt", "Dogs bark");
    let commands =
        [["parse", "english", "Dogs bark"], ["why", "english", "Dogs barks"], ["test", "english", "suite.txt"]];
    assert_eq!(commands.map(|command| sandbox.sortal(&command).succeeded().err), [""; 3]);
    sandbox.write("english/config.tdl", [sandbox.read("english/config.tdl"), b"parsing-rots := root.".into()].concat());
    let note = "note: the grammar has 1 warning; see `sortal check english`\n";
    assert_eq!(commands.map(|command| sandbox.sortal(&command).succeeded().err), [note; 3]);
}
