//! From tokens to words, and what the chart may forget of them.

use sortal_grammar::LabelledTree;
use sortal_runtime::{Grammar, Status};

const CONFIG: &str = "grammar-top := top.tdl. orth-path := ORTH. parsing-roots := root. deleted-daughters := ARGS.
irregular-forms := irregs.tab. spanning-only-rules := close.\n";

const TYPES: &str = r#":begin :type.
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
stage := *top*. word := stage. bare := word. marked := word. phrase := stage. whole := stage.
particle := *top*. up := particle. off := particle. none := particle.
sign := *top* & [ ORTH list, STAGE stage, IS particle, TAG string, ARGS list ].
entry := sign & [ STAGE bare ]. plain := entry & [ IS none ]. needy := plain & [ NEEDS particle ].
:end :type.
:begin :instance. root := sign & [ STAGE whole ]. :end :instance.
"#;

const REST: &str = r#":begin :instance :status lex-entry.
hop := plain & [ ORTH < "hop" > ]. go := plain & [ ORTH < "go" > ]. try := plain & [ ORTH < "try" > ].
hip_hop := plain & [ ORTH < "hip", "and", "hop" > ].
give := needy & [ ORTH < "give" >, NEEDS up ].
up1 := entry & [ ORTH < "up" >, IS up ]. off1 := entry & [ ORTH < "off" >, IS off ].
:end :instance.
:begin :instance :status lex-rule.
%(letter-set (!c bpt))
past := %suffix (* ed) (y ied) (!c !c!ced) sign & [ STAGE marked, ARGS < [ STAGE bare ] > ].
again := %prefix (* re) sign & [ STAGE #stage, ARGS < [ STAGE #stage & word ] > ].
:end :instance.
:begin :instance :status rule.
lift := sign & [ STAGE phrase, ARGS < [ STAGE word ] > ].
pair := sign & [ STAGE phrase, ARGS < [ STAGE phrase ], [ STAGE word ] > ].
close := sign & [ STAGE whole, ARGS < [ STAGE phrase ] > ].
:end :instance.
"#;

fn grammar(settings: &str, rest: &str) -> Grammar {
    let (config, top) = (format!("{CONFIG}{settings}"), format!("{TYPES}{rest}"));
    Grammar::from_files(vec![("config.tdl", &*config), ("top.tdl", &top), ("irregs.tab", "went past go\n")]).unwrap()
}

/// For each reading, the rules and the entry of its first word, outermost first.
fn analyses(grammar: &Grammar, text: &str) -> Vec<String> {
    let names = |tree: &LabelledTree| {
        let chain = std::iter::successors(Some(tree), |tree| tree.daughters.first());
        chain.map(|tree| tree.name.as_str()).skip_while(|name| *name != "lift").skip(1).collect::<Vec<_>>().join(" ")
    };
    let mut all: Vec<String> =
        grammar.parser().parse(text).readings().iter().map(|reading| names(&reading.tree())).collect();
    all.sort();
    all
}

#[test]
fn patterns_and_letter_sets_are_undone_in_either_order() {
    let grammar = grammar("", REST);
    assert_eq!(analyses(&grammar, "Tried"), ["past try"]);
    assert_eq!(analyses(&grammar, "hopped"), ["past hop"]);
    assert_eq!(analyses(&grammar, "rehopped"), ["again past hop", "past again hop"]);
    assert_eq!(grammar.parser().parse("hopted").status(), Status::UnknownWords);
}

#[test]
fn an_irregular_form_replaces_the_regular_one() {
    let grammar = grammar("", REST);
    assert_eq!(analyses(&grammar, "went"), ["past go"]);
    assert_eq!(grammar.parser().parse("goed").status(), Status::UnknownWords);
}

#[test]
fn an_entry_of_several_words_takes_affixes_at_its_ends() {
    let grammar = grammar("", REST);
    assert_eq!(analyses(&grammar, "hip AND hop"), ["hip_hop"]);
    assert_eq!(analyses(&grammar, "rehip and hopped"), ["again past hip_hop"]);
    for text in ["hipped and hop", "hip anded hop", "hip and rehop"] {
        assert_eq!(grammar.parser().parse(text).status(), Status::UnknownWords, "{text}");
    }
}

#[test]
fn a_word_has_fewer_spelling_rules_than_the_setting() {
    let grammar = grammar("ortho-max-rules := 3.", REST);
    assert_eq!(["rerehop", "rererehop"].map(|text| analyses(&grammar, text).len()), [1, 0]);
}

#[test]
fn a_chart_dependency_drops_a_word_whose_partner_is_missing() {
    let texts = ["give up", "give off"];
    assert_eq!(texts.map(|text| analyses(&grammar("", REST), text).len()), [1, 1]);
    let grammar = grammar(r#"chart-dependencies := "NEEDS" "IS"."#, REST);
    assert_eq!(texts.map(|text| analyses(&grammar, text).len()), [1, 0]);
}

#[test]
fn a_spanning_rule_applies_to_no_part() {
    let grammar = grammar("", REST);
    let parse = grammar.parser().statistics(true).parse("hop go try");
    let close = grammar.model().find_rule("close").unwrap();
    assert_eq!((parse.readings().len(), parse.details().statistics.rules[close].edges), (1, 1));
}

/// Categories forget the tags, so the first chart offers 1,024 trees, of which two unify.
#[test]
fn a_chart_that_forgot_too_much_is_built_again_and_no_reading_comes_twice() {
    let rest = r#":begin :instance :status lex-entry.
red := plain & [ ORTH < "a" >, TAG "red" ]. blue := plain & [ ORTH < "a" >, TAG "blue" ].
green := plain & [ ORTH < "b" >, TAG "green" ]. any := plain & [ ORTH < "c" > ].
:end :instance.
:begin :instance :status rule.
lift := sign & [ STAGE phrase, ORTH < #tag >, ARGS < [ STAGE word, TAG #tag ] > ].
pair := sign & [ STAGE phrase, ORTH < #tag . #tags >, ARGS < [ STAGE phrase, ORTH #tags ], [ STAGE word, TAG #tag ] > ].
close := sign & [ STAGE whole, ARGS < [ STAGE phrase, ORTH < #x, #x, #x, #x, #x, #x, #x, #x, #x, #x > ] > ].
:end :instance.
"#;
    let grammar = grammar("", rest);
    let parse = grammar.parser().parse(&"a ".repeat(10));
    assert_eq!(analyses(&grammar, &"a ".repeat(10)), ["blue", "red"]);
    assert!((1..500).contains(&parse.details().statistics.unpacking_failures));
}

/// The last word but one sheds four marks, each by any of three rules.
#[test]
fn rules_that_repeat_on_many_words_are_no_loop() {
    let rest = r#":begin :type. stacked := sign & [ MARKS list ]. :end :type.
:begin :instance :status lex-entry.
w := stacked & [ ORTH < "w" >, STAGE bare, MARKS < up, up, up, up > ].
e := stacked & [ ORTH < "e" >, STAGE marked, MARKS < > ].
:end :instance.
:begin :instance :status lex-rule.
one := stacked & [ STAGE bare, MARKS #rest, ARGS < [ MARKS < up . #rest > ] > ].
two := stacked & [ STAGE bare, MARKS #rest, ARGS < [ MARKS < up . #rest > ] > ].
three := stacked & [ STAGE bare, MARKS #rest, ARGS < [ MARKS < up . #rest > ] > ].
:end :instance.
:begin :instance :status rule.
last := sign & [ STAGE whole, ARGS < [ STAGE bare, MARKS < > ], [ STAGE marked ] > ].
more := sign & [ STAGE whole, ARGS < [ STAGE bare, MARKS < up, up, up, up > ], [ STAGE whole ] > ].
close := sign & [ STAGE phrase, ARGS < [ STAGE phrase ] , [ STAGE phrase ] > ].
:end :instance.
"#;
    let parse = grammar("", rest).parser().parse("w w w w w w w w e");
    assert_eq!((parse.readings().len(), parse.message()), (81, None));
}

#[test]
fn a_mother_gets_what_her_rule_says_of_a_deleted_daughter() {
    let rest = r#":begin :type. raised := sign & [ ARGS < [ IS up ] > ]. :end :type.
:begin :instance :status lex-entry. w := entry & [ ORTH < "w" > ]. :end :instance.
:begin :instance :status rule.
lift := raised & [ STAGE phrase, ARGS < [ STAGE bare ] > ].
close := sign & [ STAGE whole, IS #is, ARGS < raised & [ STAGE phrase, ARGS < [ IS #is ] > ] > ].
:end :instance.
"#;
    let count = |start| grammar("", rest).parser().start([start]).unwrap().parse("w").readings().len();
    assert_eq!(["[ STAGE whole, IS up ]", "[ STAGE whole, IS off ]"].map(count), [1, 0]);
}

/// Entries that differ only in their strings share what is known of them before they are built.
#[test]
fn each_entry_chooses_its_tokens_by_its_own_strings() {
    let top = r#":begin :type. string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
        token := *top* & [ +FORM string, +SELF *top* ]. tokens := *top* & [ +LIST list, +LAST token ].
        sign := *top* & [ ORTH list, ARGS list, TOKENS tokens ]. word := sign. phrase := sign. :end :type.
        :begin :instance. root := phrase. :end :instance.
        :begin :instance :status rule. up := phrase & [ ARGS < word > ]. :end :instance.
        :begin :instance :status lex-entry.
        first := word & [ ORTH < "a" >, TOKENS.+LAST.+FORM "a" ].
        second := word & [ ORTH < "b" >, TOKENS.+LAST.+FORM "b" ].
        misfit := word & [ ORTH < "b" >, TOKENS.+LAST.+FORM "a" ].
        cyclic := word & [ ORTH < "b" >, TOKENS [ +LIST.FIRST #token, +LAST.+SELF #token ] ].
        :end :instance."#;
    let config = "grammar-top := top.tdl. orth-path := ORTH. parsing-roots := root. deleted-daughters := ARGS.
        token-mapping := enabled. token-type := token. token-form-path := +FORM.
        lexicon-tokens-path := TOKENS +LIST. lexicon-last-token-path := TOKENS +LAST.";
    let parser = sortal_runtime::Grammar::from_files(vec![("config.tdl", config), ("top.tdl", top)]).unwrap().parser();
    for (word, entry) in [("a", " first "), ("b", " second ")] {
        let parse = parser.parse(word);
        assert_eq!(parse.readings().len(), 1, "{:?}", parse.readings());
        assert!(parse.readings()[0].derivation().contains(entry));
    }
}

#[test]
fn a_lexical_rule_sees_the_spelling_that_a_generic_entry_took() {
    let top = r#":begin :type. string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
        token := *top* & [ +FORM string ]. tokens := *top* & [ +LIST list, +LAST token ].
        sign := *top* & [ ORTH list, ARGS list, TOKENS tokens ]. stem := sign. word := sign. :end :type.
        :begin :instance. root := word. :end :instance.
        :begin :instance :status lex-rule.
        of_a := word & [ ARGS < stem & [ ORTH < "a" > ] > ]. of_b := word & [ ARGS < stem & [ ORTH < "b" > ] > ].
        :end :instance.
        :begin :instance :status lex-entry. b := stem & [ ORTH < "b" > ]. :end :instance.
        :begin :instance :status generic-lex-entry. any := stem & [ ORTH < "_any_" > ]. :end :instance."#;
    let config = "grammar-top := top.tdl. orth-path := ORTH. parsing-roots := root. deleted-daughters := ARGS.
        token-mapping := enabled. token-type := token. token-form-path := +FORM. generics-overwrite-orth := yes.
        lexicon-tokens-path := TOKENS +LIST. lexicon-last-token-path := TOKENS +LAST.";
    let parser = sortal_runtime::Grammar::from_files(vec![("config.tdl", config), ("top.tdl", top)]).unwrap().parser();
    assert_eq!(["a", "b", "c"].map(|word| parser.parse(word).readings().len()), [1, 2, 0]);
}
