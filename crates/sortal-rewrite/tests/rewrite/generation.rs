//! Triggers, fix-ups and clean-ups.

use sortal_structures::Heap;

use crate::Fixture;

const TYPES: &str = ":begin :type. flags :+ [ TRIGGER string, TRIGGER-CONSTRAINT *top* ]. :end :type.";
const VPM: &str = "event <> e\nthing <> x\nhandle <> h\n* >> u\nsemarg << u\nPAST : TENSE\n + <> past\n - <> pres";
const TRIGGERS: &str = r#"
if-past := transfer & [ CONTEXT.RELS <! [ PRED "~_v_", ARG0.PAST + ] !>, FLAGS.TRIGGER "fly_off" ].
for-each := transfer & [ CONTEXT.RELS <! [ PRED place_rel, ARG1 #x ] !>,
                         FLAGS [ TRIGGER "owl", TRIGGER-CONSTRAINT.CONT.HOOK.INDEX #x ] ].
for-all := transfer & [ CONTEXT.RELS <! [ PRED "_night_n_rel" ] !>, FLAGS.TRIGGER "OWL" ].
"#;

fn grammar(key: &str, rules: &str) -> Fixture {
    let settings = format!("{key} := a.mtr.\nvariable-property-mapping := a.vpm.");
    Fixture::new(&settings, TYPES, &[("a.mtr", rules), ("a.vpm", VPM)])
}

/// Each entry, with the Skolem constant that its constraint gives its index.
fn triggered(fixture: &mut Fixture, relations: &str) -> Vec<String> {
    let meaning = fixture.meaning_of(&format!("[ RELS: < {relations} > ]").parse().unwrap()).unwrap();
    let (grammar, signature) = (fixture.grammar.clone(), &fixture.grammar.signature.clone());
    let skolems: Vec<_> =
        meaning.values.iter().map(|term| Some(fixture.strings.intern(signature, &term.name))).collect();
    let path = ["CONT", "HOOK", "INDEX", "INSTLOC"].map(|name| signature.find_feature(name).unwrap());
    let found = fixture.rewriter().triggers(&meaning, &skolems).unwrap();
    let show = |own: sortal_rewrite::Triggered| {
        let index = own
            .constraint
            .and_then(|constraint| fixture.strings.text(signature, constraint.type_at(signature, &path)?));
        format!("{} {}", grammar.lexicon.name(own.entry), index.unwrap_or("-"))
    };
    found.into_iter().map(show).collect()
}

#[test]
fn a_trigger_admits_its_entry_under_its_constraint() {
    let fixture = &mut grammar("generation-trigger-rules", TRIGGERS);
    assert_eq!(fixture.diagnostics, [""; 0]);
    assert_eq!(triggered(fixture, "[ _see_v_1 LBL: h1 ARG0: e2 [ e TENSE: past ] ]"), ["fly_off -"]);
    assert_eq!(triggered(fixture, "[ _see_v_1 LBL: h1 ARG0: e2 [ e TENSE: pres ] ]"), [""; 0]);
    let at =
        "[ _at_p LBL: h1 ARG0: e2 ARG1: x3 ] [ _at_p LBL: h1 ARG0: e4 ARG1: x5 ] [ _at_p LBL: h1 ARG0: e6 ARG1: x3 ]";
    assert_eq!(triggered(fixture, at), ["owl x3", "owl x5"]);
    assert_eq!(triggered(fixture, &format!("{at} [ _night_n LBL: h7 ARG0: x5 ]")), ["owl -"]);
}

#[test]
fn a_trigger_for_no_entry_gets_a_warning() {
    let warning = "a.mtr:2: the trigger rule `if-past` names the entry `fly_of`, which is not defined";
    assert_eq!(grammar("generation-trigger-rules", &TRIGGERS.replace("fly_off", "fly_of")).diagnostics, [warning]);
}

#[test]
fn a_faulty_trigger_costs_neither_the_grammar_nor_the_other_triggers() {
    let fixture = &mut grammar("generation-trigger-rules", &format!("odd := transfur.\nworse := [ .\n{TRIGGERS}"));
    assert_eq!(triggered(fixture, "[ _night_n LBL: h1 ARG0: x2 ]"), ["owl -"]);
}

/// `+copy+` is not among the grammar's types.
const RENAME: &str = r#"rename := transfer & [ INPUT [ HOOK #hook, RELS <! [ PRED "_a_rel" ] !> ],
    OUTPUT [ HOOK #hook, RELS <! +copy+ & [ PRED "_b_rel" ] !> ] ]."#;

#[test]
fn a_fix_up_rewrites_the_input_unless_it_is_optional() {
    for (rule, predicate) in
        [(RENAME.to_owned(), "_b_rel"), (RENAME.replace("& [ INPUT", "& [ FLAGS.OPTIONAL +, INPUT"), "_a_rel")]
    {
        let mut fixture = grammar("generation-fixup-rules", &rule);
        let meaning = fixture.meaning_of(&"[ RELS: < [ _a LBL: h1 ARG0: e2 ] > ]".parse().unwrap()).unwrap();
        let fixed = fixture.rewriter().fix_up(meaning).unwrap();
        assert_eq!(fixture.mrs_of(&fixed).predications[0].predicate, predicate);
    }
}

#[test]
fn a_clean_up_rewrites_a_signs_meaning() {
    let mut fixture = grammar("cleanup-rules", RENAME);
    let sign = fixture.sign(
        r#"sign & [ CONT [ HOOK [ LTOP #h, INDEX #e & [ PAST + ] ], RELS <! [ PRED "_a_rel", LBL #h, ARG0 #e ] !> ] ]"#,
    );
    let meaning =
        fixture.worker.semantics.meaning(&fixture.grammar.signature, &mut Heap::default(), &sign, &fixture.strings);
    let clean = fixture.rewriter().clean_up(meaning.unwrap()).unwrap();
    let expected = r#"[ LTOP: h0 INDEX: e1 [ e TENSE: past ] RELS: < [ "_b_rel"<-1:-1> LBL: h2 ARG0: e1 ] > HCONS: < h0 qeq h2 > ]"#;
    assert_eq!(fixture.mrs_of(&clean).to_string(), expected);
}
