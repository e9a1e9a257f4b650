use sortal_grammar::Stop;

use crate::Fixture;

const RULES: &str = r#"
spill := transfer & [ INPUT.RELS <! [ PRED "_spill_v_i_rel", ARG1 #x & thing ], [ PRED "_bean_n_i_rel", ARG0 #x ] !> ].
sea := transfer & [ INPUT.RELS <! [ PRED "_sea_n_i_rel", ARG0 #x ] !>,
                    CONTEXT.RELS <! [ PRED place_rel, ARG1 #x ] !>,
                    FILTER.RELS <! [ PRED "~_blue_a", ARG1 #x ] !> ].
dare := transfer & [ INPUT [ RELS <! [ PRED "_dare_v_i_rel", ARG1 #h ], [ PRED "_say_v_1_rel", LBL #l ] !>,
                             HCONS <! [ HARG #h, LARG #l ] !> ] ].
"#;

const SEMI: &str = "predicates:\n  _spill_v_i : ARG0 e,\n    ARG1 x.\n  _bean_n_i. ; a comment\ninclude: more.smi";
const MORE: &str =
    "  _sea_n_i.\n  _dare_v_i.\n  _say_v_1.\n  _blue_a_1.\n  _at_p < place.\n  _on_p < place & other.\n  _up_p < way.";

/// A relation with the given roles.
fn relation(predicate: &str, roles: &str) -> String {
    format!("[ PRED {predicate}, {roles} ]")
}

fn is_licensed(settings: &str, idiom: &str, relations: &[&String]) -> bool {
    let settings = format!("{settings}\nidiom-rules := idioms.mtr.\nnon-idiom-root := literal.");
    let mut fixture = Fixture::new(&settings, "", &[("idioms.mtr", RULES), ("a.smi", SEMI), ("more.smi", MORE)]);
    assert_eq!(fixture.diagnostics, [""; 0]);
    let relations = relations.iter().map(|relation| relation.as_str()).collect::<Vec<_>>().join(", ");
    let sign = fixture.sign(&format!(
        "sign & [ IDIOM {idiom}, CONT [ HOOK.INDEX #x, RELS <! {relations} !>, HCONS <! [ HARG #h, LARG #l ] !> ] ]"
    ));
    fixture.is_idiomatic(&sign).unwrap()
}

#[test]
fn every_idiom_word_must_be_consumed_by_a_rule() {
    let (spill, beans) = (relation("\"_spill_v_i_rel\"", "ARG1 #x"), relation("\"_bean_n_i_rel\"", "ARG0 #x & thing"));
    let (other_beans, event) = (beans.replace("#x & ", ""), beans.replace("thing", "event"));
    let (sea, at) = (relation("\"_sea_n_i_rel\"", "ARG0 #x"), relation("_at_p_rel", "ARG1 #x"));
    let blue = relation("\"_blue_a_1_rel\"", "ARG1 #x");
    let (dare, say) = (relation("\"_dare_v_i_rel\"", "ARG1 #h"), relation("\"_say_v_1_rel\"", "LBL #l"));
    let cases: [(&[&String], bool); 10] = [
        (&[&beans, &spill], true),
        (&[&spill], false),
        (&[&spill, &other_beans], false),
        (&[&spill, &event], false),
        (&[&spill, &spill, &beans], false),
        (&[&sea, &at, &sea, &spill, &beans], true),
        (&[&sea], false),
        (&[&sea, &at, &blue], false),
        (&[&dare, &say], true),
        (&[&dare, &say.replace("#l", "handle")], false),
    ];
    for settings in ["", "semantic-interface-2016 := a.smi."] {
        for (number, (relations, expected)) in cases.iter().enumerate() {
            assert_eq!(is_licensed(settings, "+", relations), *expected, "case {number} {settings}");
        }
    }
    assert!(is_licensed("", "-", &[&spill]), "a sign that fits the non-idiom root is not checked");
}

#[test]
fn the_semantic_interface_decides_which_predicates_match() {
    let (sea, on) = (relation("\"_sea_n_i_rel\"", "ARG0 #x"), relation("\"_on_p_rel\"", "ARG1 #x"));
    assert!(!is_licensed("", "+", &[&sea, &on]));
    assert!(is_licensed("semantic-interface-2016 := a.smi.", "+", &[&sea, &on]));
}

#[test]
fn two_abstract_predicates_match_if_they_share_one_below() {
    let sea = relation("\"_sea_n_i_rel\"", "ARG0 #x");
    for (predicate, expected) in [("other", true), ("way", false), ("_up_p", false)] {
        let context = relation(&format!("\"{predicate}_rel\""), "ARG1 #x");
        assert_eq!(is_licensed("semantic-interface-2016 := a.smi.", "+", &[&sea, &context]), expected, "{predicate}");
    }
}

#[test]
fn predicates_match_however_their_accents_are_written() {
    let settings = "idiom-rules := a.mtr.\nnon-idiom-root := literal.\nsemantic-interface-2016 := a.smi.";
    let rule = r#"any := transfer & [ INPUT.RELS <! [ PRED place_rel ] !> ]."#;
    for (declared, used) in [("é", "e\u{301}"), ("e\u{301}", "é")] {
        let semi = format!("predicates:\n_caf{declared}_n_i\u{a0}< place.");
        let mut fixture = Fixture::new(settings, "", &[("a.mtr", rule), ("a.smi", &semi)]);
        let sign = fixture.sign(&format!(r#"sign & [ IDIOM +, CONT.RELS <! [ PRED "_caf{used}_n_i_rel" ] !> ]"#));
        assert!(fixture.is_idiomatic(&sign).unwrap());
    }
}

#[test]
fn the_ways_in_which_idiom_rules_apply() {
    let check = |wanted: usize, count: usize| {
        let relations = |count| vec![r#"[ PRED "_owl_n_i_rel" ]"#; count].join(", ");
        let rule = format!("owls := transfer & [ INPUT.RELS <! {} !> ].", relations(wanted));
        let mut fixture = Fixture::new("idiom-rules := a.mtr.\nnon-idiom-root := literal.", "", &[("a.mtr", &rule)]);
        let sign = fixture.sign(&format!("sign & [ IDIOM +, CONT.RELS <! {} !> ]", relations(count)));
        fixture.is_idiomatic(&sign)
    };
    assert_eq!([check(1, 12), check(7, 7)], [Ok(true), Ok(true)]);
    assert_eq!(check(8, 8), Err(Stop::limit("there are more than 10000 matches in the idiom rule `owls`")));
}

#[test]
fn the_inclusions_of_semi_files() {
    Fixture::check_inclusion_limits("non-idiom-root := literal.\nsemantic-interface-2016", "smi", "include: ");
}
