//! What rules do to an MRS.

use std::time::Duration;

use sortal_grammar::{Budget, Stop};
use sortal_mrs::{Coloured, Mrs};

use crate::Fixture;

const TYPES: &str = include_str!("../../../../examples/retell/types.tdl");
const VPM: &str = include_str!("../../../../examples/retell/retell.vpm");
const CONFIG: &str = include_str!("../../../../examples/retell/config.tdl");

fn grammar(settings: &str, rules: &str) -> Fixture {
    let top = include_str!("../../../../examples/retell/retell.tdl");
    let config = format!("{CONFIG}\n{settings}");
    Fixture::of_files(&[
        ("config.tdl", &config),
        ("retell.tdl", top),
        ("types.tdl", TYPES),
        ("retell.vpm", VPM),
        ("rules.mtr", rules),
    ])
}

fn mrs(relations: &str) -> Mrs {
    let (relations, handles) = relations.split_once('|').unwrap_or((relations, ""));
    format!("[ TOP: h0 INDEX: e1 RELS: < {relations} > HCONS: < {handles} > ]").parse().unwrap()
}

impl Fixture {
    fn transfer(&mut self, input: &Mrs) -> Result<Vec<Mrs>, Stop> {
        let meaning = self.meaning_of(input)?;
        let outcomes = self.rewriter().transfer(meaning, None)?;
        Ok(outcomes.iter().map(|outcome| self.mrs_of(outcome)).collect())
    }
}

/// Each MRS is written as its relations, and after a bar its handle constraints.
#[track_caller]
fn check(settings: &str, rules: &str, input: &str, expected: &[&str]) {
    let found = grammar(settings, rules).transfer(&mrs(input)).unwrap();
    let is_same = |(found, expected): (&Mrs, &&str)| Coloured::new(found).is_isomorphic(&Coloured::new(&mrs(expected)));
    let shown: Vec<_> = found.iter().map(Mrs::to_string).collect();
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(is_same), "{shown:#?}");
}

const RENAME: &str = r#"[ INPUT.RELS < [ PRED "a" ] >, OUTPUT.RELS < +copy+ & [ PRED "b" ] > ]."#;

#[test]
fn an_obligatory_rule_repeats_and_an_optional_one_branches() {
    let two = |one: &str, other: &str| format!("[ {one} LBL: h2 ARG0: x3 ] [ {other} LBL: h4 ARG0: e1 ]");
    check("", &format!("r := rule & {RENAME}"), &two("a", "a"), &[&two("b", "b")]);
    let all = [two("a", "a"), two("b", "a"), two("a", "b"), two("b", "b")];
    check("", &format!("r := optional-rule & {RENAME}"), &two("a", "a"), &all.each_ref().map(String::as_str));
}

#[test]
fn equal_outcomes_merge() {
    let two = |one: &str, other: &str| format!("[ {one} LBL: h2 ARG0: x3 ] [ {other} LBL: h4 ARG0: x5 ]");
    let optional = format!("r := optional-rule & {RENAME}");
    check("", &optional, &two("a", "a"), &[&two("a", "a"), &two("a", "b"), &two("b", "b")]);
    check("", &format!("{optional} s := rule & {RENAME}"), &two("a", "a"), &[&two("b", "b")]);
}

#[test]
fn rules_apply_in_order_and_never_again() {
    let (first, second) = (
        format!("r := rule & {RENAME}"),
        format!("s := rule & {}", RENAME.replace("\"b", "\"c").replace("\"a", "\"b")),
    );
    let one = |name: &str| format!("[ {name} LBL: h2 ARG0: e1 ]");
    check("", &format!("{first} {second}"), &one("a"), &[&one("c")]);
    check("", &format!("{second} {first}"), &one("a"), &[&one("b")]);
}

#[test]
fn the_output_overwrites_through_a_coreference() {
    let rule = r#"r := rule & [ INPUT.RELS < [ PRED "a", LBL #l, ARG0 #x & [ NUMBER singular ] ] >,
                                OUTPUT.RELS < [ PRED "b", LBL #l, ARG0 #x & [ NUMBER plural ] ] > ]."#;
    let with = |name: &str, number: &str| {
        format!("[ {name} LBL: h2 ARG0: x3 [ x PERS: 3 NUM: {number} ] ] [ c LBL: h4 ARG0: e1 ARG1: x3 ]")
    };
    check("", rule, &with("a", "sg"), &[&with("b", "pl")]);
    check("", rule, &with("a", "pl"), &[&with("a", "pl")]);
}

#[test]
fn a_missing_role_matches_and_stays_out_unless_a_flag_wants_it() {
    let rule = |flags: &str| {
        format!(
            r#"r := rule & [ INPUT.RELS < [ PRED "a", ARG1 #x & i ] >, OUTPUT.RELS < +copy+ & [ PRED "b" ] >, FLAGS [ {flags} < #x > ] ]."#
        )
    };
    let with = |name: &str, role: &str| format!("[ {name} LBL: h2 ARG0: e1 {role} ]");
    let free = rule("EQUAL").replace("#x & ", "").replace("< #x >", "< >");
    for (rule, names) in [(free, "bbb"), (rule("SUBSUME"), "abb"), (rule("EQUAL"), "aba")] {
        for (role, name) in ["", "ARG1: i3", "ARG1: x3"].into_iter().zip(names.chars()) {
            check("", &rule, &with("a", role), &[&with(&name.to_string(), role)]);
        }
    }
}

#[test]
fn a_context_stays_and_a_filter_blocks() {
    let rule = r#"r := rule & [ INPUT.RELS < [ PRED "a", ARG0 #x ] >, CONTEXT.RELS < [ PRED "c", ARG1 #x ] >,
                                FILTER.RELS < [ PRED "~^.f", ARG1 #x ] > ]."#;
    let [a, c, f] = ["[ a LBL: h2 ARG0: x3 ]", "[ c LBL: h4 ARG0: e1 ARG1: x3 ]", "[ ff LBL: h4 ARG0: e5 ARG1: x3 ]"];
    check("", rule, &[a, c].concat(), &[c]);
    check("", rule, &[a, c, f].concat(), &[&[a, c, f].concat()]);
    check("", rule, &[a, c, &f.replace("x3", "x6")].concat(), &[&[c, &f.replace("x3", "x6")].concat()]);
    check("", rule, &[a, &c.replace("x3", "x6")].concat(), &[&[a, &c.replace("x3", "x6")].concat()]);
}

#[test]
fn variables_merge_only_across_a_qeq() {
    let rule = r#"r := rule & [ CONTEXT.RELS < [ PRED "c", ARG1 #h ] >, INPUT.RELS < [ PRED "a", LBL #h ] > ]."#;
    let (c, a) = ("[ c LBL: h2 ARG0: e1 ARG1: h3 ]", "[ a LBL: h4 ARG0: e5 ]");
    check("", rule, &format!("{c} {a} | h3 qeq h4"), &[&format!("{c} | h3 qeq h4")]);
    check("", rule, &format!("{c} {a}"), &[&format!("{c} {a}")]);
    let whole = format!("{c} {a} | h3 qeq h4");
    check("transfer-qeq-bridge := no.", rule, &whole, &[&whole]);
}

#[test]
fn handle_constraints_are_replaced_and_the_rest_survives() {
    let rule = r#"r := rule & [ INPUT [ RELS < [ PRED "not", LBL #l, ARG1 #h ] >,
                                        HCONS < qeq & [ HARG #top, LARG #l ], qeq & [ HARG #h, LARG #low ] > ],
                                OUTPUT.HCONS < qeq & [ HARG #top, LARG #low ] > ]."#;
    let input = "[ TOP: h0 INDEX: e1 RELS: < [ not<4:7> LBL: h2 ARG0: i3 ARG1: h4 ] [ a<8:9> LBL: h5 ARG0: e1 ] > \
        HCONS: < h0 qeq h2 h4 qeq h5 > ICONS: < e1 focus i3 > ]";
    let found = grammar("", rule).transfer(&input.parse().unwrap()).unwrap();
    let expected =
        r#"[ LTOP: h0 INDEX: e1 RELS: < [ "a"<8:9> LBL: h2 ARG0: e1 ] > HCONS: < h0 qeq h2 > ICONS: < e1 focus i3 > ]"#;
    assert_eq!(found[0].to_string(), expected);
}

#[test]
fn an_output_has_the_span_of_what_it_replaces() {
    let rule = r#"r := rule & [ INPUT.RELS < [ PRED "a" ], [ PRED "b" ] >, OUTPUT.RELS < [ PRED "c" ], +copy+ & [ PRED "d" ] > ]."#;
    let found = grammar("", rule).transfer(&mrs("[ a<0:3> LBL: h2 ARG0: e1 ] [ b<4:9> LBL: h2 ARG0: e3 ]")).unwrap();
    assert_eq!(found[0].predications.iter().map(|own| own.span).collect::<Vec<_>>(), [(0, 9), (4, 9)]);
}

#[test]
fn a_prefix_marks_the_input_and_a_constant_chooses_the_rule() {
    let rule = |name: &str| {
        format!(
            r#"{name} := rule & [ INPUT.RELS < [ PRED "en:named_rel", CARG "{name}" ] >, OUTPUT.RELS < +copy+ & [ PRED "{name}" ] > ]."#
        )
    };
    let named = |predicate: &str, name: &str| format!(r#"[ {predicate} LBL: h2 ARG0: x3 CARG: "{name}" ]"#);
    let (settings, rules) = (r#"input-relation-prefix := "en:"."#, rule("kim") + &rule("lee"));
    // Other programs drop `_rel`.
    for predicate in ["named_rel", "named"] {
        check(settings, &rules, &named(predicate, "lee"), &[&named("lee", "lee")]);
        check(settings, &rules, &named(predicate, "pat"), &[&named("en:named", "pat")]);
    }
}

#[test]
fn a_property_that_the_input_leaves_out_is_not_invented() {
    let files = [
        ("all.vpm", "PERSON : PERS\n * <> *\nNUMBER : NUM\n * <> *"),
        ("types.tdl", TYPES),
        ("retell.tdl", ":begin :type. :include \"types\". :end :type."),
    ];
    let config = CONFIG.replace("retell.vpm", "all.vpm");
    let mut fixture = Fixture::of_files(&[&[("config.tdl", config.as_str())], &files[..]].concat());
    let found = fixture.transfer(&mrs("[ a LBL: h2 ARG0: x3 [ x NUM: plural ] ]")).unwrap();
    assert!(found[0].to_string().contains("[ x NUM: plural ]"), "{}", found[0]);
}

#[test]
fn an_input_may_have_hundreds_of_relations() {
    let many =
        |name: &str| (2..700).map(|n| format!("[ {name} LBL: h{n} ARG0: x{n} ARG1: x{} ] ", n + 1)).collect::<String>();
    let found = grammar("", &format!("r := rule & {RENAME}")).transfer(&mrs(&many("a"))).unwrap();
    assert_eq!(found[0].predications.iter().filter(|own| own.predicate == "b").count(), 698);
}

#[test]
fn a_rule_without_end_is_named_and_gives_no_result() {
    let endless =
        Stop::limit("rewriting does not end: after 502 rounds there is still a match in the transfer rule `r`");
    let input = mrs("[ a LBL: h2 ARG0: e1 ]");
    let same = r#"[ INPUT.RELS < [ PRED "a" ] >, OUTPUT.RELS < +copy+ > ]."#;
    let growing = r#"[ CONTEXT.RELS < [ PRED "a" ] >, OUTPUT.RELS < [ PRED "b" ] > ]."#;
    for rule in
        [format!("r := rule & {same}"), format!("r := rule & {growing}"), format!("r := optional-rule & {growing}")]
    {
        assert_eq!(grammar("", &rule).transfer(&input).unwrap_err(), endless);
    }
    assert_eq!(grammar("", &format!("r := optional-rule & {same}")).transfer(&input).unwrap().len(), 1);
}

#[test]
fn outcomes_draw_on_the_budget_and_the_next_input_is_unharmed() {
    let chain = |count: usize| {
        mrs(&(2..count + 2).map(|n| format!("[ a LBL: h{n} ARG0: x{n} ARG1: x{} ] ", n + 1)).collect::<String>())
    };
    let mut fixture = grammar("", &format!("r := optional-rule & {RENAME}"));
    for (budget, limit) in
        [(Budget::new(None, Some(1 << 20), None), "memory"), (Budget::new(Some(Duration::ZERO), None, None), "time")]
    {
        fixture.worker.budget = budget;
        assert_eq!(
            fixture.transfer(&chain(40)).unwrap_err(),
            Stop::limit(format!("ran out of {limit} in the transfer rule `r`"))
        );
        assert_eq!(std::mem::take(&mut fixture.worker.budget).spent(), 0);
        assert_eq!(fixture.transfer(&chain(6)).unwrap().len(), 64);
    }
}

#[test]
fn a_faulty_rule_is_reported_at_its_line() {
    let large = format!("[ INPUT.RELS < {} > ].", vec!["relation"; 201].join(", "));
    let cases = [
        (r#"[ INPUT.RELS < [ PRED "~(" ] > ]."#, "`(` is not a regular expression"),
        ("[ OUTPUT.RELS < [ ARG0 e & x ] > ].", "it writes two types that do not unify at `OUTPUT.RELS.FIRST.ARG0`"),
        (&large, "there are more than 200 relations and constraints"),
    ];
    assert!(grammar("", "").diagnostics[0].ends_with("so it changes nothing"));
    for (rule, cause) in cases {
        let faults = grammar("", &format!("\nr := rule & {rule}")).diagnostics;
        assert!(faults[0].starts_with(&format!("rules.mtr:2: in the transfer rule `r`, {cause}")), "{faults:?}");
    }
}
