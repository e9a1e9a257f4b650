use crate::support::Sandbox;

#[test]
fn the_manual_shows_what_is_printed() {
    let manual = include_str!("../../../../docs/why.md").replace("\r\n", "\n");
    let shown = manual.split("'Her sleeps.'\n").nth(1).unwrap().split("```").next().unwrap();
    let printed = Sandbox::new().sortal(&["why", "example:english", "Her sleeps."]).succeeded().out;
    assert_eq!(printed.replace('\\', "/"), shown);
}

#[test]
fn a_rule_is_asked_about_over_spans() {
    let sandbox = Sandbox::new();
    let ask =
        |options: &[&str]| sandbox.sortal(&[&["why", "english", "Kim saw she.", "--format", "json"], options].concat());
    let answer = ask(&["--rule", "head-complement", "--spans", "1-2,2-3"]).succeeded().json();
    assert_eq!(answer[0]["causes"][0]["clashes"][0]["found"]["type"], "nominative");
    ask(&["--rule", "head-complement", "--spans", "1-2"]).failed(2, "one span for each daughter");
    ask(&["--rule", "head-complement", "--spans", "1..2"]).failed(2, "a span is two numbers");
    ask(&["--rule", "nothing"]).failed(2, "there is no rule or root `nothing`");
    ask(&["--spans", "1-2"]).failed(2, "--rule");
}

const CASE: [&str; 2] = ["[ CASE nominative ]", "[ CASE accusative ]"];

#[test]
fn an_earlier_grammar_is_an_image_an_example_or_a_revision() {
    let sandbox = Sandbox::new();
    sandbox.sortal(&["compile", "english", "-o", "old.dat"]).succeeded();
    let ask = |earlier| sandbox.sortal(&["why", "english", "She sleeps.", "--format", "json", "--since", earlier]);
    ask("HEAD").failed(1, "there is no file or folder `HEAD`");
    let git = |arguments: &[&str]| {
        let mut command = std::process::Command::new("git");
        command.current_dir(sandbox.path("english")).args(["-c", "user.name=t", "-c", "user.email=t@example.org"]);
        assert!(command.args(arguments).output().unwrap().status.success());
    };
    [&["init"][..], &["add", "."], &["commit", "--no-gpg-sign", "-m", "first"]].into_iter().for_each(git);
    sandbox.edit("english/signs.tdl", CASE[0], CASE[1]);
    for earlier in ["old.dat", "example:english", "HEAD"] {
        let edit = &ask(earlier).succeeded().json()[0]["edits"][0];
        assert!(edit["file"].as_str().unwrap().ends_with("signs.tdl") && edit["confirmed"] == true, "{edit}");
        assert!(
            edit["before"][0].as_str().unwrap().contains(CASE[0])
                && edit["after"][0].as_str().unwrap().contains(CASE[1])
        );
    }
    ask("HEAD~5").failed(1, "no such commit");
}

#[test]
fn a_test_run_names_the_edit_for_each_lost_parse() {
    let sandbox = Sandbox::new();
    sandbox.write("suite.txt", "She sleeps.\nDogs bark.\nDogs barks.\n");
    sandbox.edit("english/signs.tdl", CASE[0], CASE[1]);
    let run =
        |format| sandbox.sortal(&["test", "english", "suite.txt", "--since", "example:english", "--format", format]);
    let text = run("text").out;
    assert!(text.matches("This edit lost the parse").count() == 1 && text.contains("it wants accusative at"), "{text}");
    let items = &run("json").json()[0]["items"];
    assert_eq!([0, 1, 2].map(|at| items[at]["since"]["edits"][0]["line"].is_number()), [true, false, false]);
}
