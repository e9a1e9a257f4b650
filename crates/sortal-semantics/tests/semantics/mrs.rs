use sortal_mrs::Mrs;

use crate::Fixture;

const SIGN: &str = r#"sign & [ CONT [
  HOOK [ LTOP #top, INDEX #e & event & [ PAST + ] ],
  RELS <! [ PRED "_see_v_1_rel", LBL #top, ARG0 #e, ARG1 #x & thing & [ AGR.NUMBER pair ], CFROM "0", CTO "3" ],
          [ PRED _at_p_rel, LBL #low, ARG0 #x, CARG "a \"b\"" ] !>,
  HCONS <! [ HARG handle, LARG #low ] !>,
  ICONS <! [ IARG1 #e, IARG2 #x ] !> ] ]"#;

const VPM: &str = "event <> e\nthing <> x ; a comment\nhandle <> h\n* >> u\n\
    AGR.NUMBER AGR.ALIVE : NUM ANIM\n several * == odd !\n pair * << odd !\n several * >> pl *\n\
    PAST : TENSE\n + <> past\n ! >> !\n\
    UNKNOWN : SF\n [event] >> prop";

fn mrs(settings: &str, sign: &str) -> Mrs {
    let settings = format!("{settings}\nvariable-property-mapping := a.vpm.");
    let mut fixture = Fixture::new(&settings, "", &[("a.vpm", VPM), ("a.smi", "")]);
    let sign = fixture.sign(sign);
    fixture.mrs(&sign)
}

#[test]
fn simple_mrs_has_mapped_properties_and_an_invented_top() {
    let mrs = mrs("enable-icons := yes.", SIGN);
    let lines = r#"[ LTOP: h0
INDEX: e2 [ e TENSE: past SF: prop ]
RELS: < [ "_see_v_1_rel"<-1:-1> LBL: h1 ARG0: e2 ARG1: x3 [ x NUM: pl ANIM: bool ] ]
 [ _at_p_rel<-1:-1> LBL: h4 CARG: "a \"b\"" ARG0: x3 ] >
HCONS: < h0 qeq h1 h6 qeq h4 >
ICONS: < e2 topic x3 > ]"#;
    assert_eq!(mrs.lines(), lines);
    assert_eq!(mrs.to_string(), lines.replace('\n', " "));
    assert_eq!(mrs.indented().lines().nth(3), Some(r#"          [ _at_p_rel LBL: h4 CARG: "a \"b\"" ARG0: x3 ] >"#));
}

#[test]
fn a_semantic_interface_normalises_predicates_and_tokens_give_spans() {
    let settings = format!("semantic-interface-2016 := a.smi.\ninvent-ltop := no.\n{}", crate::stages::TOKENS);
    let text = mrs(&settings, SIGN).to_string();
    assert!(text.starts_with("[ LTOP: h0 INDEX: e1 ") && text.ends_with("HCONS: < h5 qeq h3 > ]"), "{text}");
    assert!(text.contains("[ _see_v_1<0:3> LBL: h0") && text.contains("[ _at_p<-1:-1>"), "{text}");
    assert!(mrs(&settings, &SIGN.replace("_see_", "_3:1 ]_")).to_string().contains(r#"[ "_3:1 ]_v_1"<0:3>"#));
}

#[test]
fn json_is_pydelphins() {
    let expected = serde_json::json!({
        "top": "h0",
        "index": "e2",
        "relations": [
            {"label": "h1", "predicate": "_see_v_1", "arguments": {"ARG0": "e2", "ARG1": "x3"}, "lnk": {"from": 0, "to": 3}},
            {"label": "h4", "predicate": "_at_p", "arguments": {"CARG": "a \"b\"", "ARG0": "x3"}},
        ],
        "constraints": [{"relation": "qeq", "high": "h0", "low": "h1"}, {"relation": "qeq", "high": "h6", "low": "h4"}],
        "variables": {
            "h0": {"type": "h"}, "h1": {"type": "h"}, "h4": {"type": "h"}, "h6": {"type": "h"},
            "e2": {"type": "e", "properties": {"TENSE": "past", "SF": "prop"}},
            "x3": {"type": "x", "properties": {"NUM": "pl", "ANIM": "bool"}},
        },
    });
    assert_eq!(serde_json::to_value(mrs(crate::stages::TOKENS, SIGN)).unwrap(), expected);
}

#[test]
fn without_a_vpm_variables_show_the_grammars_own_names() {
    let mut fixture = Fixture::new("", "", &[]);
    let sign = fixture.sign(SIGN);
    let text = fixture.mrs(&sign).to_string();
    assert!(text.contains("ARG1: thing3 [ thing AGR.NUMBER: pair AGR.ALIVE: bool ]"), "{text}");
}

#[test]
fn faults_in_a_vpm_are_reported_at_their_lines() {
    let fixture =
        Fixture::new("variable-property-mapping := a.vpm.", "", &[("a.vpm", "event e\nPAST AGR : C\na <> c")]);
    let expected = [
        "a.vpm:1: expected names on both sides of one of : <> >> << == => <=",
        "a.vpm:3: a rule here has 2 on the left and 1 on the right",
    ];
    assert_eq!(fixture.diagnostics, expected);
}
