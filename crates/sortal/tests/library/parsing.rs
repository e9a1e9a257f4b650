use std::time::Duration;

use sortal::{Grammar, Parse, Status};

use crate::{ambiguous, english, english_sentences};

fn ending(parse: &Parse) -> (Status, &str) {
    (parse.status(), parse.message().unwrap_or_default())
}

#[test]
fn the_example_accepts_its_sentences_and_no_starred_one() {
    let parser = english().parser();
    for (sentence, grammatical) in english_sentences() {
        assert_eq!(parser.parse(sentence).status() == Status::Parsed, grammatical, "{sentence}");
    }
    assert_eq!([1, 2, 3, 4, 5].map(|phrases| parser.parse(&ambiguous(phrases)).readings().len()), [2, 5, 14, 42, 132]);
}

#[test]
fn every_example_loads_without_a_warning() {
    let names = sortal_runtime::example_names();
    assert_eq!(names, ["cooking", "counting", "english", "gaps", "lkb", "paper", "retell", "starter"]);
    for name in names {
        assert_eq!(Grammar::load(format!("example:{name}")).unwrap().warnings(), [], "{name}");
    }
}

#[test]
fn statuses_tell_the_endings_apart() {
    let parser = english().parser();
    assert_eq!(ending(&parser.parse("Dogs bark.")), (Status::Parsed, ""));
    assert_eq!(ending(&parser.parse("Dogs barks.")), (Status::NoParse, ""));
    assert_eq!(
        ending(&parser.parse("wugs like wugs zib")),
        (Status::UnknownWords, "no lexical entry for `wugs`, `zib`")
    );
    for nothing in ["", " \t", "?!"] {
        assert_eq!(ending(&parser.parse(nothing)), (Status::Empty, ""));
    }
    assert_eq!(parser.yy(true).parse("(1, 0").status(), Status::Error);
}

#[test]
fn a_reading_has_every_form() {
    let parse = english().parser().parse("Robin likes the ice cream");
    let [reading] = parse.readings() else { panic!("{parse:?}") };
    assert_eq!((reading.score(), reading.probability()), (0.0, 1.0));
    assert!(reading.derivation().contains(" unknown-name 0.000000 0 1 (\"Robin\" "));
    assert!(reading.mrs().unwrap().contains(r#"[ "named"<0:5> LBL: h3 CARG: "Robin" "#));
    assert_eq!(reading.structure().nodes()[0].type_name(), "specifier-head-phrase");

    let tree = reading.tree();
    let object = &tree.daughters()[1].daughters()[1];
    assert_eq!((object.label(), object.name(), object.span(), object.form()), ("NP", "determiner-head", 2..5, None));
    assert_eq!(object.daughters()[1].daughters()[0].form(), Some("ice cream"));
    assert_eq!(object.to_string(), "     NP\n ┌───┴───┐\nDet      N\n │       │\nthe  ice cream");
    let outline = "NP (determiner-head)\n├─ Det (the)  the\n└─ N (singular-noun)\n   └─ N (ice-cream)  ice cream";
    assert_eq!(format!("{object:10}"), outline);
}

#[test]
fn the_best_readings_are_the_first_of_all() {
    let semantics = |parse: Parse| parse.readings().iter().map(|reading| reading.mrs()).collect::<Vec<_>>();
    let (parser, sentence) = (english().parser(), ambiguous(3));
    assert_eq!(semantics(parser.clone().best(4).parse(&sentence)), semantics(parser.parse(&sentence))[..4]);
    assert_eq!(ending(&parser.best(1).parse(&ambiguous(30))), (Status::Parsed, ""));
}

#[test]
fn start_symbols_can_be_replaced() {
    let parser = english().parser().start(["[ SYNSEM.CAT [ HEAD noun, SPR < > ] ]"]).unwrap();
    assert_eq!(
        [parser.parse("the dog").status(), parser.parse("Kim slept").status()],
        [Status::Parsed, Status::NoParse]
    );
    let error = parser.start(["[ SYNSEM.CAT.HEAD nuon ]"]).unwrap_err();
    assert!(error.diagnostics()[0].message().contains("nuon"), "{error}");
}

#[test]
fn a_goal_that_cannot_be_run_is_an_error_and_an_endless_one_a_limit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("goals.pl");
    let text = "bot sub [a,b,s]. sum ---> a. loop ---> b. p if p.
        add rule s ===> cat> a, goal> prolog(_ is _ + 1). again rule s ===> cat> b, goal> p.";
    std::fs::write(&path, text).unwrap();
    let parser = Grammar::compile(&path).unwrap().parser();
    assert_eq!(["sum", "loop"].map(|word| parser.parse(word).status()), [Status::Error, Status::Limit]);
}

#[test]
fn a_limit_leaves_partial_results_and_spares_the_next_sentence() {
    let parser = english().parser().max_memory(20 << 20);
    let parse = parser.parse(&ambiguous(20));
    assert_eq!(parse.status(), Status::Limit);
    assert!(parse.message().unwrap().contains("memory") && !parse.readings().is_empty(), "{:?}", parse.message());
    assert_eq!(parser.parse(&ambiguous(2)).readings().len(), 5);

    let parse = english().parser().timeout(Duration::from_millis(20)).parse(&ambiguous(20));
    assert!(parse.status() == Status::Limit && parse.message().unwrap().contains("time"), "{:?}", parse.message());
}

#[test]
fn a_sentence_that_is_too_long_is_refused() {
    let parser = english().parser();
    assert_eq!(
        ending(&parser.parse(&"dogs ".repeat(1001))),
        (Status::Limit, "too many words: 1001, where the limit is 1000")
    );
    assert_eq!(parser.parse(&"dogs ".repeat(200_000)).status(), Status::Limit);
    assert_eq!(parser.max_tokens(2).parse("Dogs bark").status(), Status::Parsed);
}

#[test]
fn a_tree_may_be_as_deep_as_the_limit_and_no_deeper() {
    // Each word adds a hundred levels.
    let types = Vec::from_iter((0..100).map(|level| format!("t{level}"))).join(", ");
    let steps = String::from_iter((1..100).map(|level| format!("r{level} rule t{level} ===> cat> t{}.\n", level - 1)));
    let rest = "more rule t0 ===> cat> a, cat> t99. a ---> a. z ---> t0. start_symbol(t99).";
    let text = format!("bot sub [a, {types}].\n{steps}{rest}");
    let parser = sortal::Parser::from(sortal_runtime::Grammar::from_files(vec![("deep.pl", text)]).unwrap().parser());
    let deepest = parser.parse(&("a ".repeat(24) + "z"));
    assert_eq!(format!("{:10}", deepest.readings()[0].tree()).lines().count(), 2500 + 24);
    assert_eq!(ending(&parser.parse(&("a ".repeat(25) + "z"))), (Status::Limit, "a tree is more than 2500 nodes deep"));
}

#[test]
fn spaces_of_every_kind_separate_words() {
    let parser = english().parser();
    for sentence in ["Dogs\tbark", "  Dogs  bark  ", "Dogs\u{a0}bark\u{a0}", "Dogs bark\r\n"] {
        assert_eq!(parser.parse(sentence).readings().len(), 1, "{sentence:?}");
    }
}

#[test]
fn an_error_that_ace_passes_over_is_passed_over_on_request() {
    let folder = tempfile::tempdir().unwrap();
    let config = folder.path().join("config.tdl");
    std::fs::write(&config, ":begin :type.\na := *top*.\nb = a.\n:end :type.\n").unwrap();
    assert!(sortal::Grammar::load(&config).unwrap_err().to_string().contains("`Grammar::load_lenient`"));
    let passed_over = sortal::Grammar::load_lenient(&config).unwrap().warnings();
    assert_eq!(
        Vec::from_iter(passed_over.iter().map(|it| (it.is_error(), it.position().unwrap().line()))),
        [(true, 3)]
    );
}
