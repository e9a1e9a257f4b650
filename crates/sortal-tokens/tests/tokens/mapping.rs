use std::sync::Arc;

use sortal_grammar::{Budget, EntryId, Lattice, Limit, Origin, Stop, Tree};

use crate::{Fixture, instances, spans};

fn fixture(rules: &str) -> Fixture {
    Fixture::with_tokens(&instances("token-mapping-rule", rules))
}

/// `start-end:form` for each token, in the order of the lattice.
fn mapped(rules: &str, text: &str) -> String {
    let mut fixture = fixture(rules);
    assert_eq!(fixture.diagnostics, [""; 0]);
    let mut tokens = fixture.map(text).unwrap().tokens;
    tokens.sort_by_key(|token| (token.start, token.end));
    tokens.iter().map(|token| format!("{}-{}:{}", token.start, token.end, token.form)).collect::<Vec<_>>().join(" ")
}

const MERGE: &str = r#"merge := mapping & [
  +INPUT < [ +FORM ^([0-9]+)$, +FROM #from ], [ +FORM ^([0-9]+)$, +TO #to ] >,
  +OUTPUT < [ +FORM "${I1:+FORM:1}${I2:+FORM:1}", +FROM #from, +TO #to ] >,
  +POSITION "I1<I2, O1@I1, O1@I2" ]."#;

#[test]
fn a_rule_applies_to_its_own_output() {
    assert_eq!(mapped(MERGE, "1 2 3 x 4"), "0-1:123 1-2:x 2-3:4");
    assert_eq!(spans(&fixture(MERGE).map("x 1 2 3").unwrap()), "x<0:1> 123<2:7>");
}

#[test]
fn a_split_makes_a_vertex_and_templates_change_case() {
    let split = r#"split := mapping & [ +INPUT < [ +FORM ^(.+)/(.+)$ ] >,
      +OUTPUT < [ +FORM "${lc(I1:+FORM:1)}" ], [ +FORM "<${uc(I1:+FORM:2)}>" ] >, +POSITION "O1<O2, I1@O1, I1@O2" ]."#;
    assert_eq!(mapped(split, "É/aß z"), "0-1:é 1-2:<Aß> 2-3:z");
}

#[test]
fn context_stays_and_an_output_is_added_once() {
    let add = r#"add := mapping & [ +CONTEXT < [ +FORM "a" ] >, +OUTPUT < [ +FORM "b" ] >, +POSITION "O1@C1" ]."#;
    assert_eq!(mapped(add, "a a"), "0-1:a 0-1:b 1-2:a 1-2:b");
}

#[test]
fn a_shared_expression_has_its_groups_in_either_slot() {
    let rule = r#"echo := mapping & [ +CONTEXT < [ +FORM #same & ^(.)o$ ] >, +INPUT < [ +FORM #same ] >,
      +OUTPUT < [ +FORM "${C1:+FORM:1}" ] >, +POSITION "C1<I1, O1@I1" ]."#;
    assert_eq!(mapped(rule, "no go go"), "0-1:no 1-2:go 2-3:g");
}

#[test]
fn positions_select_the_matches() {
    let cases = [("^<I1", "X a k a a"), ("I1<$", "a a k a X"), ("I1<C1", "a X k a a"), ("I1>>C1", "a a k X X")];
    for (position, expected) in cases {
        let rule = format!(
            r#"mark := mapping & [ +INPUT < [ +FORM "a" ] >, +CONTEXT < [ +FORM "k" ] >, +OUTPUT < [ +FORM "X" ] >,
               +POSITION "{position}, O1@I1" ]."#
        );
        assert_eq!(
            mapped(&rule, "a a k a a").split(' ').map(|token| &token[4..]).collect::<Vec<_>>().join(" "),
            expected
        );
    }
}

#[test]
fn a_jump_skips_rules() {
    let rename = |name: &str, from: &str, to: &str, more: &str| {
        format!(
            r#"{name} := mapping & [ +INPUT < [ +FORM "{from}" ] >, +OUTPUT < [ +FORM "{to}" ] >, +POSITION "O1@I1"{more} ]."#
        )
    };
    let rules =
        [rename("one", "a", "b", r#", +JUMP "three""#), rename("two", "b", "c", ""), rename("three", "x", "y", "")];
    assert_eq!(mapped(&rules.join("\n"), "a a x"), "0-1:b 1-2:a 2-3:y");
    assert_eq!(mapped(&rules.join("\n"), "b"), "0-1:c");
}

#[test]
fn a_jump_to_a_rule_that_is_ignored_goes_on_after_it() {
    let rules = r#"one := mapping & [ +INPUT < [ +FORM "a" ] >, +JUMP "Mark" ].
        two := mapping & [ +INPUT < [ +FORM "b" ] > ].
        mark := mapping.
        three := mapping & [ +INPUT < [ +FORM "c" ] > ]."#;
    let mut fixture = fixture(rules);
    assert_eq!(
        fixture.diagnostics,
        ["more.tdl:3: the mapping rule `mark` is ignored: it has neither input nor context"]
    );
    assert_eq!(spans(&fixture.map("a b c").unwrap()), "b<2:3>");
}

#[test]
fn tags_of_yy_input_reach_the_rules() {
    let mut fixture = fixture(r#"unlikely := mapping & [ +INPUT < [ +TAGS < "NN" >, +ODDS < ^0\.0.*$ > ] > ]."#);
    let yy = r#"(1, 0, 1, 1, "a", 0, "null", "NN" 0.01) (2, 0, 1, 1, "b", 0, "null", "NN" 0.9)"#;
    let input = fixture.worker.read_yy(yy, false, &mut fixture.strings, &Budget::default()).unwrap();
    let tokens = fixture.worker.map_tokens(&input, &mut fixture.strings, &Budget::default()).unwrap().tokens;
    assert_eq!(tokens.iter().map(|token| token.id).collect::<Vec<_>>(), [2]);
}

#[test]
fn faulty_rules_stop_the_sentence() {
    let cases = [
        (r#"[ +FORM "a" ] >, +OUTPUT < [ +FORM "b" ] >, +POSITION "O1<I1""#, "do not place all its outputs"),
        (r#"[ +FORM "a" ] >, +OUTPUT < [ +FORM "b" ] >, +POSITION "O1<I1, I1<O1""#, "runs backwards"),
        (r#"[ +FORM "a" ] >, +OUTPUT < [ +DONE + ] >, +POSITION "O1@I1""#, "whose form is not a string"),
        (
            r#"[ +FORM "a", +ID #i & [ LIST #l, LAST #l ] ] >, +OUTPUT < [ +FORM "b", +ID #i ] >, +POSITION "O1@I1""#,
            "cyclic",
        ),
    ];
    for (rule, cause) in cases {
        let stop = fixture(&format!("odd := mapping & [ +INPUT < {rule} ].")).map("a").unwrap_err();
        assert!(stop.to_string().contains(cause), "{stop}");
    }
}

#[test]
fn mapping_draws_on_the_budget() {
    let mut fixture = fixture(MERGE);
    let input = fixture.tokenize(&"1 ".repeat(500)).unwrap();
    let outcome = fixture.worker.map_tokens(&input, &mut fixture.strings, &Budget::new(None, Some(10_000), None));
    assert_eq!(outcome.unwrap_err(), Stop::from(Limit::Memory));
}

#[test]
fn faults_in_rules_are_reported_at_their_lines() {
    let rules = r#"a := mapping & [ +INPUT < token >, +POSITION "I1<I2" ].
        b := mapping & [ +INPUT < [ +FORM ^(.)$ ] >, +OUTPUT < [ +FORM "${I1:+FORM:2}" ] > ].
        c := mapping & [ +INPUT < token >, +JUMP "z" ].
        d := mapping & [ +INPUT < token >, +POSITION "I1<" ]."#;
    let expected = [
        "more.tdl:1: `a` has no `I2`, so a position that names it is ignored",
        "more.tdl:2: the mapping rule `b` is ignored: `${I1:+FORM:2}` names no group of a regular expression",
        "more.tdl:4: in the mapping rule `d`, `I1<` is not a positional constraint",
        "more.tdl:3: `+JUMP` names `z`, which is no token-mapping-rule",
    ];
    assert_eq!(fixture(rules).diagnostics, expected);
}

#[test]
fn lexical_filtering_removes_words_that_unify_in_context() {
    let rule = r#"prefer := mapping & [ +CONTEXT < [ GUESSED -, CAT #same ] >, +INPUT < [ GUESSED +, CAT #same ] >,
        +POSITION "I1@C1" ]."#;
    let mut fixture = Fixture::new("", &instances("lexical-filtering-rule", rule), &[]);
    let words =
        [(0, "+", "noun"), (0, "-", "noun"), (0, "+", "verb"), (1, "+", "noun")].map(|(start, guessed, head)| {
            let structure = Arc::new(fixture.sign(&format!("word & [ GUESSED {guessed}, CAT.HEAD {head} ]")));
            let (origin, daughters, tokens) = (Origin::Entry(EntryId(0)), vec![], vec![start]);
            Tree { id: 0, origin, start, end: start + 1, score: 0.0, structure, daughters, tokens }
        });
    let lattice = Lattice::of_words(["a", "b"]);
    let kept = fixture.worker.filter_words(&lattice, &words.each_ref(), &fixture.strings, &Budget::default());
    assert_eq!(kept.unwrap(), [false, true, true, true]);
}

#[test]
fn the_forms_of_one_entry_share_its_token() {
    let rule =
        "prefer := mapping & [ +CONTEXT < [ TOKENS < [ +DONE + ] > ] >, +INPUT < [ TOKENS < [ +DONE - ] > ] > ].";
    let mut fixture = Fixture::with_tokens(&instances("lexical-filtering-rule", rule));
    let mut word = |id, token: &str, daughter: Option<&Tree>| {
        let structure = Arc::new(fixture.sign(&format!("word & [ TOKENS < {token} > ]")));
        let origin = daughter.map_or(Origin::Entry(EntryId(0)), |_| Origin::Rule(0));
        let daughters = daughter.cloned().map(Arc::new).into_iter().collect();
        Tree { id, origin, start: 0, end: 1, score: 0.0, structure, daughters, tokens: vec![] }
    };
    let (entry, homonym) = (word(1, "token", None), word(2, "token", None));
    let (form, changed) = (word(3, "token", Some(&entry)), word(4, "[ +DONE + ]", Some(&entry)));
    for (other, expected) in [(&form, [true, true]), (&homonym, [false, true]), (&changed, [false, true])] {
        let lattice = Lattice::of_words(["a"]);
        let kept = fixture.worker.filter_words(&lattice, &[&entry, other], &fixture.strings, &Budget::default());
        assert_eq!(kept.unwrap(), expected, "with word {}", other.id);
    }
}

#[test]
fn a_filtering_rule_with_an_output_gets_a_warning() {
    let rule = r#"swap := mapping & [ +INPUT < word >, +OUTPUT < word >, +POSITION "O1@I1" ]."#;
    let warning = "more.tdl:1: the mapping rule `swap` is ignored: it has an output, but Sortal's lexical filtering only \
        removes words";
    assert_eq!(Fixture::new("", &instances("lexical-filtering-rule", rule), &[]).diagnostics, [warning]);
}
