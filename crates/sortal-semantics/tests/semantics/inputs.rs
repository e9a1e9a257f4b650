//! MRSs that come from outside: the VPM backwards, predicates, and generation's final test.

use sortal_grammar::Stop;
use sortal_mrs::{Mismatch, Mrs, Subsumer};
use sortal_structures::Heap;

use crate::Fixture;

const VPM: &str = "event <> e\nthing <> x\nhandle <> h\n* >> u\nsemarg << u\n\
    AGR.NUMBER : NUM\n single <> sg\n several <> pl\n\
    AGR.ALIVE : ANIM\n * <> *\n\
    PAST : TENSE\n + <> past\n - <> pres\n - << *\n - << [e]";
const SEMI: &str = "variables:\n u.\n e < u : TENSE tense.\n x < u.\n h < u.\n\
    properties:\n tense.\n past < tense.\n pres < tense.\n\
    predicates:\n place.\n _at_p < place.\n _in_p < place : ARG0 e.\n _into_p < _in_p.\n _owl_n.";
const WITH_SEMI: &str = "semantic-interface-2016 := a.smi.";

fn grammar(settings: &str) -> Fixture {
    let words = r#":begin :instance. some := relation & [ PRED "_Owl_n_rel" ]. :end :instance."#;
    Fixture::new(&format!("{settings}\nvariable-property-mapping := a.vpm."), words, &[("a.vpm", VPM), ("a.smi", SEMI)])
}

fn mrs(relations: &str) -> Mrs {
    format!("[ TOP: h0 RELS: < {relations} > ]").parse().unwrap()
}

/// The relations as they come out again, and the notes.
fn round_trip(relations: &str) -> Result<(String, Vec<String>), Stop> {
    let Fixture { grammar, worker, mut strings, .. } = grammar("");
    let (meaning, notes) =
        worker.semantics.meaning_of(&grammar.signature, &mut Heap::default(), &mut strings, &mrs(relations))?;
    let text = worker.semantics.mrs_of(&grammar.signature, &meaning, &strings).to_string().replace("<-1:-1>", "");
    Ok((text[text.find('<').unwrap() + 2..text.find('>').unwrap() - 1].to_owned(), notes))
}

#[test]
fn the_vpm_runs_backwards_with_its_defaults() {
    let expected = "[ _at_p_rel LBL: h1 ARG0: e2 [ e TENSE: pres ] ARG1: x3 [ x NUM: pl ANIM: + ] ]";
    assert_eq!(round_trip("[ _at_p LBL: h1 ARG0: e2 ARG1: x3 [ x num: PL ANIM: + ] ]"), Ok((expected.into(), vec![])));
}

#[test]
fn a_predicate_is_found_however_it_is_written() {
    for written in ["\"_Owl_n_rel\"", "_Owl_n_rel", "_Owl_n", "_owl_n"] {
        assert_eq!(
            round_trip(&format!("[ {written} LBL: h1 ARG0: u2 ]")).unwrap().0,
            "[ \"_Owl_n_rel\" LBL: h1 ARG0: u2 ]"
        );
    }
}

#[test]
fn what_the_grammar_does_not_know_is_reported() {
    let notes =
        |variable: &str| round_trip(&format!("[ a LBL: h1 ARG0: {variable} ]")).map(|(_, notes)| notes.join("|"));
    assert_eq!(
        notes("e2 [ e TENES: past ]").unwrap(),
        "the grammar's VPM does not take the property `TENES`; did you mean `TENSE`?"
    );
    assert_eq!(
        notes("e2 [ e TENSE: psat ]").unwrap(),
        "the grammar does not know the value in `TENSE: psat`; did you mean `past`?"
    );
    let errors = [
        ("q2", "`q2` is of the sort `q`, which the grammar does not know"),
        ("x2 [ x ANIM: boll ]", "`x2` has `ANIM: boll`, but the grammar has no type `boll`; did you mean `bool`?"),
        ("x2 [ x TENSE: past ]", "the grammar does not let `x2` have `TENSE: past`"),
        ("x2 AGR1: x3", "`a` has the role `AGR1`, which the grammar does not know; did you mean `AGR`?"),
        ("x2 ARG1: x3 CARG: \"b\"", "the grammar has no relation with `CARG` beside the other roles of `a`"),
        ("\"b\"", "the grammar does not let `b` be the `ARG0` of `a`"),
    ];
    for (variable, error) in errors {
        assert_eq!(notes(variable), Err(Stop::error(error)));
    }
}

#[test]
fn a_predicates_relatives_are_those_above_and_below_it() {
    let cases = [
        ("", "place", "place _at_p predsort"),
        ("", "_owl_n", "_owl_n predsort string"),
        (WITH_SEMI, "_IN_p_rel", "_in_p _into_p place semi-predicate"),
        (WITH_SEMI, "_new_n", "_new_n"),
    ];
    for (settings, predicate, expected) in cases {
        let Fixture { grammar, worker, mut strings, .. } = grammar(settings);
        let input = mrs(&format!("[ {predicate} LBL: h1 ]"));
        let (meaning, _) =
            worker.semantics.meaning_of(&grammar.signature, &mut Heap::default(), &mut strings, &input).unwrap();
        assert_eq!(
            worker.semantics.relatives(&grammar.signature, &strings, meaning.bag.relations[0].predicate).join(" "),
            expected
        );
    }
}

#[test]
fn the_final_test_says_what_a_result_lacks() {
    let result = mrs(
        r#"[ _owl_n LBL: h3 ARG0: x4 CARG: "a" ] [ _at_p LBL: h1 ARG0: e2 [ e TENSE: past ] ARG1: x4 ] [ more LBL: h1 ]"#,
    );
    let cases = [
        ("[ place LBL: h7 ARG0: e8 [ e TENSE: tense ] ARG1: u9 ] [ \"_OWL_n_rel\" LBL: h6 ARG0: u9 ]", ""),
        ("[ _in_p LBL: h1 ]", "the result lacks `_in_p`"),
        ("[ _owl_n LBL: h1 ] [ _owl_n LBL: h2 ]", "the result lacks `_owl_n`"),
        ("[ _at_p LBL: h1 ARG2: x2 ]", "in the result, `_at_p` has no `ARG2`"),
        ("[ _at_p LBL: h1 ARG0: x2 ]", "in the result, `x2` is of the sort `e`"),
        (
            "[ _at_p LBL: h1 ARG0: e7 [ e TENSE: pres ] ]",
            "`e7` has `TENSE: pres`, but in the result it has `TENSE: past`",
        ),
        ("[ _at_p LBL: h1 ARG1: x7 [ x NUM: sg ] ]", "`x7` has `NUM: sg`, but in the result it has no `NUM`"),
        ("[ _owl_n LBL: h1 CARG: \"A\" ]", "in the result, the `CARG` of `_owl_n` is not \"A\""),
        ("[ _at_p LBL: h1 ARG1: x2 ] [ _owl_n LBL: h3 ARG0: x4 ]", "in the result, the `ARG0` of `_owl_n` is not `x4`"),
        ("[ _at_p LBL: h1 ] > HCONS: < h0 qeq h1", "the result lacks `h0 qeq h1`"),
    ];
    let fixture = grammar(WITH_SEMI);
    let order = fixture.worker.semantics.order(&fixture.grammar.signature);
    for (input, lack) in cases {
        let expected = if lack.is_empty() { Ok(()) } else { Err(Mismatch::Lacks(lack.into())) };
        assert_eq!(Subsumer::new(&mrs(input), &order).check(&result), expected);
    }
    let fixture = grammar("");
    let order = fixture.worker.semantics.order(&fixture.grammar.signature);
    assert_eq!(Subsumer::new(&mrs("[ place_rel LBL: h1 ARG1: i2 ]"), &order).check(&result), Ok(()));
}

#[test]
fn the_final_test_tries_other_partners_and_gives_up_in_the_end() {
    let fixture = grammar("");
    let order = fixture.worker.semantics.order(&fixture.grammar.signature);
    let check = |input: &str, result: &str| Subsumer::new(&mrs(input), &order).check(&mrs(result));
    let alike = |count: usize| (1..=count).map(|n| format!("[ a LBL: h{n} ARG0: x{n} ] ")).collect::<String>();
    assert_eq!(check("[ a LBL: h1 ARG0: x1 ] [ b LBL: h1 ]", &(alike(3) + "[ b LBL: h3 ]")), Ok(()));
    assert_eq!(check(&alike(14), &alike(13)), Err(Mismatch::GaveUp));
}

#[test]
fn the_names_in_a_vpm_are_checked() {
    let faults = |vpm: &str| Fixture::new("variable-property-mapping := a.vpm.", "", &[("a.vpm", vpm)]).diagnostics;
    let undefined = |line, what: &str| [format!("a.vpm:{line}: the VPM names the {what}, which is not defined")];
    assert_eq!(faults("evnet <> e"), undefined(1, "type `evnet`"));
    assert_eq!(faults("AGR.NUMBER : NUM\n single <> sg\n dual <> du\n dual >> du"), undefined(3, "type `dual`"));
    assert_eq!(faults("AGR.NUBMER : NUM\n singel <> sg"), undefined(1, "feature `NUBMER`"));
    assert_eq!(faults("MOOD : MOOD"), undefined(1, "feature `MOOD`"));
    assert_eq!(faults("AGR.ALIVE : ANIM\nAGR.NUM : NUM"), undefined(2, "feature `NUM`"));
    assert_eq!(faults("PAST : TENSE\n [evnet] >> past"), undefined(2, "type `evnet`"));
    assert_eq!(faults("AGR.PAST : TENSE"), ["a.vpm:1: no variable can have `AGR.PAST`: `PAST` does not belong there"]);
    assert_eq!(faults("AGR.NUMBER : NUM\n noun <> sg"), ["a.vpm:2: `noun` is never a value of `NUMBER`"]);
    // Grammars inherit these lines from one another.
    assert_eq!(faults("non_event <> p\nAGR.GENDER : GEND\n fem <> f\nAGR.NUMBER AGR.ALIVE : NUM ANIM"), [""; 0]);
}
