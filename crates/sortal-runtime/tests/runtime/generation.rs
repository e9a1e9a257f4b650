//! Each step of generation, and each way in which it can end.

use std::time::Duration;

use sortal_runtime::{Generation, Grammar, Status, WithOptions};

use crate::round_trip::MORE_ENGLISH;
use crate::{english, english_files, english_with};

fn meaning(grammar: &Grammar, sentence: &str) -> String {
    grammar.parser().best(1).parse(sentence).readings()[0].mrs().unwrap()
}

fn generate(grammar: &Grammar, mrs: &str) -> Generation {
    grammar.generator().unwrap().generate(mrs)
}

fn sentences(generation: &Generation) -> Vec<&str> {
    let mut sentences: Vec<&str> = generation.results.iter().map(|result| &*result.sentence).collect();
    sentences.sort_unstable();
    sentences
}

fn ending(generation: &Generation) -> (Status, &str) {
    (generation.status, generation.message.as_deref().unwrap_or_default())
}

#[test]
fn a_property_that_is_left_out_may_have_any_value() {
    let mrs = meaning(&english(), "The child slept").replace("TENSE: past", "").replace("NUM: sg", "");
    let expected = ["The child sleeps", "The child slept", "The children sleep", "The children slept"];
    assert_eq!(sentences(&generate(&english(), &mrs)), expected);
}

#[test]
fn a_suffix_goes_on_the_last_word_and_an_irregular_form_wins() {
    let generation = generate(&english(), &meaning(&english(), "Mice saw ice creams"));
    assert_eq!(sentences(&generation), ["Mice saw ice creams"]);
    let derivation = generation.results[0].reading().derivation();
    assert!(derivation.contains(r#"ice-cream 0.000000 2 4 ("ice creams")"#), "{derivation}");
}

#[test]
fn a_generic_entry_spells_a_constant_that_no_entry_has() {
    let mrs = meaning(&english(), "Robin saw Kim");
    let derivation = generate(&english(), &mrs).results[0].reading().derivation();
    assert!(derivation.contains(r#"unknown-name["Robin"]"#) && derivation.contains(" kim "), "{derivation}");
    assert_eq!(sentences(&generate(&english(), &mrs.replace("Robin", "Zoë_Q"))), ["Zoë Q saw Kim"]);
}

#[test]
fn the_final_test_refuses_a_sentence_that_says_less_than_the_input() {
    // A modal verb leaves the tense of its complement open.
    let mrs = meaning(&english(), "Kim can walk");
    let event = mrs.split("\"_walk_v_1\"").nth(1).unwrap().split("ARG0: ").nth(1).unwrap().split(' ').next().unwrap();
    let mrs = mrs
        .replacen(&format!("ARG0: {event} "), &format!("ARG0: {event} [ e TENSE: past ] "), 1)
        .replace("] [ e ]", "]");
    let generation = generate(&english(), &mrs);
    let (status, message) = ending(&generation);
    assert!(
        status == Status::NoResult && message.contains("\"Kim can walk\"") && message.contains("TENSE"),
        "{message}"
    );
    let mut lax = english().generator().unwrap();
    lax.has_final_test = false;
    assert_eq!(sentences(&lax.generate(&mrs)), ["Kim can walk"]);
}

#[test]
fn ignored_signs_never_enter_and_a_stale_name_gets_a_warning() {
    let grammar = english_with(&[
        ("config.tdl", "generation-ignore-signs := ignored.set."),
        ("ignored.set", "; not these\nHE\n  it \nbare-plural\nbare-plurl\n"),
    ]);
    assert_eq!(sentences(&generate(&grammar, &meaning(&grammar, "He slept"))), ["She slept"]);
    assert_eq!(generate(&grammar, &meaning(&grammar, "Dogs bark")).status, Status::NoResult);
    let warning = grammar.warnings().pop().unwrap();
    assert_eq!((warning.position().unwrap().line(), warning.help()), (5, Some("did you mean `bare-plural`?")));
}

#[test]
fn a_grammar_that_lacks_a_file_for_generation_parses_and_refuses_to_generate() {
    for key in ["generation-ignore-rules", "generation-trigger-rules", "generation-fixup-rules"] {
        let grammar = english_with(&[("config.tdl", &format!("{key} := absent.set."))]);
        assert_eq!(grammar.parser().parse("Dogs bark").status(), Status::Parsed);
        let error = grammar.generator().unwrap_err().to_string();
        assert!(error.contains(key) && error.contains("absent.set"), "{error}");
    }
}

#[test]
fn the_best_sentence_comes_first_with_the_score_that_parsing_gives_it() {
    let grammar = english_with(&MORE_ENGLISH);
    let mrs = meaning(&grammar, "The unhappy old dog slept");
    assert_eq!(generate(&grammar, &mrs).results.len(), 2);
    let best = grammar.generator().unwrap().best(1).generate(&mrs);
    assert_eq!((sentences(&best), best.results[0].score()), (vec!["The old unhappy dog slept"], 1.5));
    assert_eq!(grammar.parser().parse(&best.results[0].sentence).readings()[0].score(), 1.5);
}

#[test]
fn an_input_may_have_more_than_64_relations() {
    let sentence = format!("Kim said that {}Sandy slept", "a dog thinks that every cat said that ".repeat(12));
    let generation = generate(&english(), &meaning(&english(), &sentence));
    assert_eq!(generation.mrs.as_ref().unwrap().predications.len(), 78);
    assert_eq!(sentences(&generation), [sentence]);
}

#[test]
fn a_lexical_rule_that_loops_gives_the_most_general_sentences_and_says_so() {
    let rule = "echo-rule := unary-construction & meaningless-construction &
        [ SYNSEM.CAT #c & [ HEAD adverb ], C-CONT.HOOK #h, ARGS < [ SYNSEM [ CAT #c, CONT.HOOK #h ] ] > ].";
    let grammar = english_with(&[("words.tdl", rule), ("inflection.tdl", "echo :=\n%prefix (* re)\necho-rule.")]);
    let generation = generate(&grammar, &meaning(&english(), "Kim slept loudly"));
    let (status, message) = ending(&generation);
    assert!(status == Status::Generated && message.contains("endless"), "{generation:?}");
    assert!(sentences(&generation).starts_with(&["Kim slept loudly", "Kim slept reloudly"]), "{generation:?}");
    assert_eq!(ending(&generate(&grammar, &meaning(&english(), "Kim slept"))), (Status::Generated, ""));
}

#[test]
fn the_filter_loses_no_sentence_where_a_qeq_does_not_share_its_skolem_constant() {
    let unshare = |(name, text): (String, String)| (name, text.replace(" & [ INSTLOC #mark ]", ""));
    let grammar = Grammar::from_files(english_files().into_iter().map(unshare).collect()).unwrap();
    assert_ne!(grammar.compiled().fingerprint, english_with(&[]).compiled().fingerprint);
    assert_eq!(
        sentences(&generate(&grammar, &meaning(&grammar, "Kim said that dogs bark"))),
        ["Kim said that dogs bark"]
    );
}

#[test]
fn without_roots_of_its_own_generation_takes_those_of_parsing() {
    let unset = |(name, text): (String, String)| (name, text.replace("generation-roots := sentence.", ""));
    let grammar = Grammar::from_files(english_files().into_iter().map(unset).collect()).unwrap();
    let phrase = grammar.parser().start([""; 0]).unwrap().parse("the dog").readings()[0].mrs().unwrap();
    assert_eq!(generate(&grammar, &phrase).status, Status::NoResult);
    assert_eq!(sentences(&grammar.generator().unwrap().start([""; 0]).unwrap().generate(&phrase)), ["The dog"]);
}

#[test]
fn a_grammar_whose_root_is_misspelt_refuses_to_generate() {
    let spoil = |(name, text): (String, String)| (name, text.replace("generation-roots := s", "generation-roots := z"));
    let grammar = Grammar::from_files(english_files().into_iter().map(spoil).collect()).unwrap();
    assert!(grammar.generator().unwrap_err().to_string().contains("`zentence`"));
}

#[test]
fn giving_up_is_not_the_same_as_finding_nothing() {
    let mrs = meaning(&english(), &format!("The {}dog slept", "big old ".repeat(6)));
    let generator = english().generator().unwrap();
    for limited in [generator.clone().timeout(Duration::ZERO), generator.max_memory(2 << 20)] {
        let generation = limited.generate(&mrs);
        assert!(
            generation.status == Status::Limit && ending(&generation).1.starts_with("ran out of"),
            "{generation:?}"
        );
    }
}

#[test]
fn a_bad_input_costs_the_next_nothing() {
    let good = meaning(&english(), "Dogs bark");
    let inputs =
        [good.replace("LBL:", "LBL"), good.replace("_dog_", "_dgo_"), " ".to_owned(), "[ RELS: < > ]".to_owned(), good];
    let generator = english().generator().unwrap().threads(2);
    let statuses: Vec<Status> = generator.generate_many(Box::new(inputs.into_iter())).map(|it| it.status).collect();
    assert_eq!(statuses, [Status::Error, Status::NoResult, Status::Empty, Status::NoResult, Status::Generated]);
}

#[test]
fn mapping_rules_see_what_the_tree_says_of_a_word() {
    let grammar = english_with(&[(
        "unknown-words.tdl",
        r#":begin :instance :status post-generation-mapping-rule.
        mark-objects := mapping-rule &
          [ +CONTEXT < >, +INPUT < sign & [ ORTH < ^(Kim)$ >, SYNSEM.CAT.HEAD noun & [ CASE accusative ] ] >,
            +OUTPUT < sign & [ ORTH < "${I1:ORTH.FIRST:1}-ACC" > ] >, +POSITION "O1@I1" ].
        :end :instance."#,
    )]);
    assert_eq!(sentences(&generate(&grammar, &meaning(&grammar, "Kim saw Kim"))), ["Kim saw Kim-ACC"]);
}

/// `hot_rel` and `wet_rel` have two common subtypes, so they unify to a type that completion adds.
fn with_added_predicate(setting: &str) -> Grammar {
    let types = "hot_rel := string. wet_rel := string. steam_rel := hot_rel & wet_rel. tea_rel := hot_rel & wet_rel.";
    let entries = r#"heat := common-noun & [ ORTH < "heat" >, KEYREL.PRED hot_rel ].
        sauna := common-noun & [ ORTH < "sauna" >, KEYREL.PRED hot_rel & wet_rel ].
        steam := common-noun & [ ORTH < "steam" >, KEYREL.PRED steam_rel ].
        damp := adjective-word & [ ORTH < "damp" >, KEYREL.PRED "_damp_a_1",
                                   SYNSEM.CAT.HEAD.MOD < [ CONT.RELS.LIST.FIRST.PRED wet_rel ] > ]."#;
    let semi = "predicates:\n  hot.\n  wet.\n  steam < hot & wet.\n";
    english_with(&[("words.tdl", types), ("lexicon.tdl", entries), ("a.smi", semi), ("config.tdl", setting)])
}

#[test]
fn a_predicate_that_is_an_added_type_finds_the_entries_above_and_below_it() {
    for setting in ["", "semantic-interface-2016 := a.smi."] {
        let grammar = with_added_predicate(setting);
        let mrs = meaning(&grammar, "The damp heat slept");
        assert!(mrs.contains("[ glbtype"), "{mrs}");
        let expected = ["The damp heat slept", "The damp sauna slept", "The damp steam slept"];
        assert_eq!(sentences(&generate(&grammar, &mrs)), expected, "{setting}");
    }
}

#[test]
fn a_predicate_finds_an_entry_that_has_an_added_type_below_it() {
    let grammar = with_added_predicate("");
    let generation = generate(&grammar, &meaning(&grammar, "The heat slept"));
    assert_eq!(sentences(&generation), ["The heat slept", "The sauna slept", "The steam slept"]);
}
