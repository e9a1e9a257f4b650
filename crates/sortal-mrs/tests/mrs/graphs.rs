//! DMRS and EDS.

use serde_json::json;
use sortal_mrs::GraphKind::{self, Dmrs, Eds};
use sortal_mrs::{ConversionError, Graph};

fn convert(kind: GraphKind, relations: &str, constraints: &str) -> Result<Graph, ConversionError> {
    let mrs = format!("[ TOP: h0 INDEX: e2 RELS: < {relations} > HCONS: < h0 qeq h1 {constraints} > ]");
    Graph::new(kind, Some(&mrs.parse().unwrap()))
}

fn links(graph: &Graph) -> Vec<String> {
    let predicate = |at: usize| &graph.nodes[at].predicate;
    graph.links.iter().map(|link| format!("{} {} {}", predicate(link.from), link.label(), predicate(link.to))).collect()
}

#[test]
fn both_graphs_are_written_in_both_formats() {
    let relations = r#"[ "Named_REL"<0:3> LBL: h4 CARG: "K\"m" ARG0: x3 [ x num: SG ] ] [ q LBL: h5 ARG0: x3 RSTR: h6 BODY: h7 ]
        [ bark<-2:0> LBL: h1 ARG0: e2 ARG1: x3 ]"#;
    let [dmrs, eds] = [Dmrs, Eds].map(|kind| convert(kind, relations, "h6 qeq h4").unwrap());
    let (kim, bark) = (json!({"from": 0, "to": 3}), json!({"from": -2, "to": 0}));
    let expected = json!({"top": 10002, "index": 10002,
        "nodes": [
            {"nodeid": 10000, "predicate": "named", "sortinfo": {"NUM": "sg", "cvarsort": "x"}, "carg": "K\"m", "lnk": kim},
            {"nodeid": 10001, "predicate": "q"},
            {"nodeid": 10002, "predicate": "bark", "sortinfo": {"cvarsort": "e"}, "lnk": bark}],
        "links": [
            {"from": 10001, "to": 10000, "rargname": "RSTR", "post": "H"},
            {"from": 10002, "to": 10000, "rargname": "ARG1", "post": "NEQ"}]});
    assert_eq!(dmrs.to_json(), expected);
    let expected = json!({"top": "e2", "nodes": {
        "x3": {"label": "named", "edges": {}, "lnk": kim, "type": "x", "properties": {"NUM": "sg"}, "carg": "K\"m"},
        "_1": {"label": "q", "edges": {"BV": "x3"}, "lnk": {"from": -1, "to": -1}},
        "e2": {"label": "bark", "edges": {"ARG1": "x3"}, "lnk": bark, "type": "e"}}});
    assert_eq!(eds.to_json(), expected);
    assert!(dmrs.to_string().contains("  10000 [named<0:3>(\"K\\\"m\") x NUM=sg];\n  10001 [q];\n"));
    assert!(eds.to_string().ends_with(" _1:q[BV x3]\n e2:bark<-2:0>{e}[ARG1 x3]\n}"));
    assert!(dmrs.warnings.is_empty() && eds.warnings.is_empty());
}

#[test]
fn a_modifier_does_not_represent_its_scope() {
    let relations = "[ today LBL: h1 ARG0: e3 [ TENSE: pres ] ARG1: e2 ] [ neg LBL: h1 ARG0: e4 ARG1: h5 ]
        [ and LBL: h6 ARG0: e7 ARG1: h8 ] [ loudly LBL: h8 ARG0: e9 ARG1: e2 ] [ bark LBL: h8 ARG0: e2 ]";
    let dmrs = convert(Dmrs, relations, "h5 qeq h6").unwrap();
    assert_eq!((dmrs.top, dmrs.index), (Some(1), Some(4)));
    assert_eq!(links(&dmrs), ["today ARG1/NEQ bark", "neg ARG1/H and", "and ARG1/HEQ bark", "loudly ARG1/EQ bark"]);
}

#[test]
fn a_shared_label_alone_makes_a_link() {
    let relations = "[ nearly LBL: h4 ARG0: e5 ARG1: u6 ] [ all LBL: h4 ARG0: x3 RSTR: h7 ] [ dog LBL: h8 ARG0: x3 ]
        [ then LBL: h1 ARG0: e9 [ TENSE: untensed ] ARG1: x3 ] [ bark LBL: h1 ARG0: e2 [ TENSE: past ] ARG1: x3 ]";
    let [dmrs, eds] = [Dmrs, Eds].map(|kind| convert(kind, relations, "h7 qeq h8").unwrap());
    assert_eq!(links(&dmrs)[3..], ["nearly MOD/EQ all", "then MOD/EQ bark"]);
    assert_eq!(links(&eds), ["nearly ARG1 all", "all BV dog", "then ARG1 dog", "bark ARG1 dog"]);
}

#[test]
fn an_ill_formed_mrs_gets_a_warning_or_an_error() {
    let circle = "[ a LBL: h1 ARG0: e2 ARG1: e3 ] [ b LBL: h1 ARG0: e3 ARG1: e2 ]";
    let error = convert(Dmrs, circle, "").unwrap_err().to_string();
    assert_eq!(error, "this MRS has no DMRS, because each predication labelled `h1` modifies another");
    assert!(convert(Eds, circle, "").is_err());

    assert_eq!(convert(Dmrs, "[ a LBL: h1 ]", "").unwrap().warnings, ["`a` has no `ARG0`"]);
    assert!(convert(Eds, "[ a LBL: h1 ]", "").is_err());

    let astray = "[ a LBL: h3 ARG0: e2 ARG1: h4 ] [ b LBL: h3 ARG0: e2 ]";
    let [dmrs, eds] = [Dmrs, Eds].map(|kind| convert(kind, astray, "h4 qeq h5").unwrap());
    assert_eq!((dmrs.top, dmrs.warnings.len(), eds.top, eds.warnings.len()), (None, 2, Some(0), 3));
    assert_eq!([&eds.nodes[0].id, &eds.nodes[1].id], ["e2", "_1"]);
}

#[test]
fn scopes_may_be_deep_and_circular() {
    let step = |at: usize| format!("[ a LBL: h{at} ARG0: e{at} ARG1: h{} ] ", at % 5000 + 1);
    assert_eq!(convert(Dmrs, &String::from_iter((1..=5000).map(step)), "").unwrap().links.len(), 5000);
}
