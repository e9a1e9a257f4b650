//! What the reader puts in each field of the grammar.

use sortal_grammar::{Grammar, Irregular, Letter, RuleKind, Side};
use sortal_structures::{Feature, Heap, Step};

use crate::{clean, load};

const WORD: (&str, &str) = ("words", r#"go := sign & [ ORTH < "go" > ]."#);

fn names<'a>(grammar: &'a Grammar, features: &[Feature]) -> Vec<&'a str> {
    features.iter().map(|&feature| grammar.signature.feature_name(feature)).collect()
}

/// The patterns of the first rule, with a set's name and letters in brackets.
fn patterns(grammar: &Grammar) -> Vec<String> {
    let show = |letter: &Letter| match &letter.choices[..] {
        [only] if letter.variable.is_none() => only.to_string(),
        choices => format!("[{}{}]", letter.variable.unwrap_or('?'), String::from_iter(choices)),
    };
    let half = |letters: &[Letter]| letters.iter().map(show).collect::<String>();
    let patterns = &grammar.rules[0].affix.as_ref().unwrap().patterns;
    patterns.iter().map(|pattern| format!("{}>{}", half(&pattern.stem), half(&pattern.surface))).collect()
}

#[test]
fn a_rule_has_its_mother_and_daughters_as_roots() {
    let grammar = clean(&[
        WORD,
        ("settings", "spanning-only-rules := CLAUSE."),
        ("types", "+ := *top*. sign :+ [ KEY-ARG *top* ]."),
        ("rules", "Clause := sign & [ HEAD #head, ARGS < subject, [ HEAD #head & verb, KEY-ARG + ] > ]."),
        ("affixes", "plain := sign & [ ARGS < object, ... > ]."),
    ]);
    let summary: Vec<_> =
        grammar.rules.iter().map(|rule| (&*rule.name, rule.kind, rule.arity(), rule.key, rule.spanning_only)).collect();
    assert_eq!(summary, [("Clause", RuleKind::Phrase, 2, Some(1), true), ("plain", RuleKind::Lexical, 1, None, false)]);

    let (signature, mut heap) = (&grammar.signature, Heap::default());
    let mother = heap.load(&grammar.rules[0].structure);
    assert_eq!(signature.name(heap.ty(mother.root(1))), "subject");
    let inside = heap.get_path(signature, mother, &grammar.daughter_path(1).unwrap()).unwrap();
    assert_eq!(heap.resolve(inside), heap.resolve(mother.root(2)));
}

#[test]
fn affixes_have_letter_sets_wild_cards_and_escapes() {
    let affixes = r"%(letter-set (!c BD\)))
        plural :=
        %suffix (* S) (!cy !cies) ; a comment
          (?v \!?) (a\ b *)
        sign & [ ARGS < sign > ].
        %(wild-card (?v ae))
        %prefix (* un)
        opposite := sign & [ ARGS < sign > ].";
    let grammar = clean(&[WORD, ("affixes", affixes)]);
    assert_eq!(patterns(&grammar), [">s", "[c)bd]y>[c)bd]ies", "[?ae]>!?", "a b>"]);
    let sides: Vec<_> = grammar.rules.iter().map(|rule| rule.affix.as_ref().unwrap().side).collect();
    assert_eq!(sides, [Side::Suffix, Side::Prefix]);
}

#[test]
fn an_affix_that_adds_an_accent_matches_composed_letters() {
    let rule = |pattern: &str| format!("%(letter-set (!v aɛ))\nhigh := %suffix {pattern} sign & [ ARGS < sign > ].");
    let of = |pattern| patterns(&clean(&[WORD, ("affixes", &rule(pattern))]));
    assert_eq!(of("(!vn !v\u{301}n)"), ["[vaɛ]n>[vaɛ]\u{301}n", "an>án"]);
    let bare = of("(* \u{301}n)");
    assert!([">\u{301}n", "a>án", "ü>ǘn"].iter().all(|pattern| bare.contains(&pattern.to_string())), "{bare:?}");
}

#[test]
fn an_irregular_form_gives_a_rule_without_patterns_an_identity_suffix() {
    let (grammar, messages) = crate::load(&[
        WORD,
        ("settings", "irregular-forms := forms.tab. irregular-form-rule-suffix := _rule."),
        ("affixes", "past_rule := sign & [ ARGS < sign > ]."),
        ("forms.tab", "\"\n; a comment\nwent\tPAST go\nWelshmen past Welshman\n\"\n"),
    ]);
    assert_eq!(
        messages,
        "Warning forms.tab:4:1: as in ACE, the form `Welshmen` is never matched; write it in lower case\n"
    );
    let grammar = grammar.unwrap();
    assert_eq!(patterns(&grammar), [">"]);
    assert!(grammar.lexicon.irregulars_of_form("went").eq([Irregular { form: "went", rule: 0, stem: "go" }]));
    assert_eq!(grammar.lexicon.irregulars_of_stem("welshman").count(), 0);
}

#[test]
fn the_irregular_table_has_a_default_place() {
    let grammar = clean(&[WORD, ("affixes", "past := sign & [ ARGS < sign > ]."), ("../irregs.tab", "went past go")]);
    assert_eq!(grammar.lexicon.irregulars_of_form("went").count(), 1);
}

#[test]
fn entries_are_found_by_their_first_word_and_keep_their_lines() {
    let words = "\nNew_York := subject \"\"\"A city.\"\"\" &\n [ ORTH < \"New\", \"York\" > ].
        :begin :instance :status generic-lex-entry. name := object & [ ORTH < string > ]. :end :instance.";
    let grammar = clean(&[("words", words)]);
    let (lexicon, signature) = (&grammar.lexicon, &grammar.signature);
    let [entry] = lexicon.starting_with("new")[..] else { panic!("expected one entry") };
    assert!(lexicon.words(entry).eq(["new", "york"]));
    assert_eq!(
        (lexicon.name(entry), lexicon.documentation(entry), lexicon.location(entry).line),
        ("New_York", "A city.", 2)
    );
    let steps: Vec<_> = lexicon.description(entry).unwrap()[..4].iter().map(|instruction| instruction.step()).collect();
    let (subject, orth) = (signature.find("subject").unwrap(), signature.find_feature("ORTH").unwrap());
    assert_eq!(steps, [Step::Line(2), Step::Is(subject), Step::Line(3), Step::Enter(orth)]);
    assert!(lexicon.generics().map(|entry| lexicon.name(entry)).eq(["name"]));
}

#[test]
fn roots_come_in_the_order_of_their_definitions_and_instances_keep_their_status() {
    let (grammar, _) = crate::load(&[
        ("settings", "parsing-roots := second ROOT. idiom-rules := \"idioms.mtr\". parse-node-labels := labels.tdl."),
        (
            "instances",
            "other := sign. second := sign. :begin :instance :status token-mapping-rule. root := verb. :end.",
        ),
        ("idioms.mtr", "kick := sign."),
        ("labels", "second := object."),
    ]);
    let grammar = grammar.unwrap();
    let all: Vec<_> =
        grammar.instances.iter().map(|instance| format!("{} {}", instance.status, instance.name)).collect();
    let others = ["token-mapping-rule root", "idiom-rule kick", "tree-node-label second"];
    assert_eq!(all, [["instance root", "instance other", "instance second"], others].concat());
    assert_eq!(grammar.roots, [0, 2]);
}

#[test]
fn an_ill_typed_label_loses_only_the_term_that_does_not_fit() {
    let grammar = load(&[("instances", "v := sign & [ HEAD verb & [ CASE nom ], LOST.ANY acc, ANY nom ].")]).0.unwrap();
    crate::same(&grammar, "v", "sign & [ HEAD verb, ANY nom ]");
}

#[test]
fn settings_become_features_and_paths() {
    let settings = r#"deleted-daughters := args ABSENT. parsing-packing-restrictor := ORTH ANY.
        chart-dependencies := "ANY" "HEAD CASE". process-chart-dependencies-before-lexical-parsing := yes.
        token-mapping := enabled. lexicon-tokens-path := MORE LIST. lexicon-last-token-path := MORE LAST.
        generics-overwrite-orth := true."#;
    let grammar = clean(&[("settings", settings)]);
    let (tokens, (from, to)) = (grammar.token_paths.as_ref().unwrap(), &grammar.chart_dependencies[0]);
    let paths = [&grammar.deleted_daughters, &grammar.packing_restrictor, from, to, &tokens.list, &tokens.last];
    assert_eq!(
        paths.map(|path| names(&grammar, path).join(" ")),
        ["ARGS", "ORTH ANY", "ANY", "HEAD CASE", "MORE LIST", "MORE LAST"]
    );
    assert!(grammar.dependencies_before_lexical_rules && grammar.generics_take_spelling);
}

#[test]
fn features_are_numbered_as_ace_meets_them() {
    let grammar = clean(&[(
        "types",
        "early := *top* & [ ONE late, THREE.FOUR nom ]. last := *top* & [ FOUR case ]. late := *top* & [ TWO case ].",
    )]);
    let all: Vec<_> = (0..grammar.signature.feature_count() as u32).map(Feature).collect();
    assert_eq!(names(&grammar, &all).join(" "), "ARGS FIRST REST ORTH LIST LAST CASE HEAD ANY MORE ONE TWO THREE FOUR");
}

#[test]
fn a_root_also_stands_for_the_types_that_lack_its_features() {
    let types = "major := *top*. noun :+ major. verb :+ major. other := head. clause := sign & [ HEAD verb ].";
    for head in ["major & [ CASE nom ]", "[ CASE nom ]"] {
        let root = format!("wide := sign & [ HEAD {head}, ANY acc ].");
        let grammar = clean(&[("types", types), ("instances", &root), ("settings", "parsing-roots := wide.")]);
        let graph = |structure: &_| sortal_structures::Heap::default().graph_of(&grammar.signature, structure);
        let roots: Vec<_> = grammar.roots.iter().map(|&root| graph(&grammar.instances[root].structure)).collect();
        let expected = ["[ HEAD.CASE nom, ANY acc ]", "[ HEAD verb, ANY acc ]"];
        assert_eq!(roots, expected.map(|description| graph(&crate::describe(&grammar, description))));
    }
}
