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
