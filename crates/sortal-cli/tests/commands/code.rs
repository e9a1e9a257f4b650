//! `sortal code`.

use crate::support::Sandbox;

/// The example of docs/abstract-machine.md.
const GRAMMAR: &str = "
bot sub [sign, cat, num].
sign intro [cat:cat, num:num].
cat sub [s, np, vp].
num sub [sg, pl].
dogs ---> cat:np, num:pl.
bark ---> cat:vp, num:pl.
clause rule (cat:s, num:N) ===> cat> (cat:np, num:N), cat> (cat:vp, num:N).
";

#[test]
fn the_manual_shows_a_rules_code_as_it_is_printed() {
    let sandbox = Sandbox::new();
    sandbox.write("small.pl", GRAMMAR);
    let printed = sandbox.sortal(&["code", "small.pl", "clause"]).succeeded().out;
    let manual = include_str!("../../../../docs/abstract-machine.md");
    assert!(printed.contains("unify") && manual.contains(printed.trim_end()), "{printed}");
    assert!(manual.contains(GRAMMAR));
}

#[test]
fn the_charts_code_leaves_out_what_packing_ignores() {
    let sandbox = Sandbox::new();
    let fetches_relations = |arguments: &[&str]| sandbox.sortal(arguments).succeeded().out.contains("RELS x");
    assert!(fetches_relations(&["code", "english"]));
    let phrase_rule = sandbox.sortal(&["code", "english"]).out.lines().next().unwrap().trim_end_matches(':').to_owned();
    assert!(fetches_relations(&["code", "english", &phrase_rule]));
    assert!(!fetches_relations(&["code", "english", &phrase_rule, "--chart"]));
}

#[test]
fn an_unknown_rule_is_wrong_usage() {
    let finished = Sandbox::new().sortal(&["code", "english", "nonesuch"]);
    assert_eq!(finished.status, Some(2));
    assert!(finished.err.contains("no rule `nonesuch`"));
}
