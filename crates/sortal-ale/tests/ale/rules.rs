use crate::{Parser, load_files};

const WORDS: &str = "a ---> x. b ---> y. c ---> z. ";

fn parser(text: &str) -> Parser {
    Parser::new(&format!("{WORDS}{text}"))
}

#[test]
fn unification_alone_needs_no_program() {
    let parser = parser(
        "r rule (f:A, g:(a_ t)) ===> cat> (A,(x;y;value)), sem_head> z. empty z.
         l lex_rule x **> Y if p(Y) morphs W becomes (W,s). p(y) if true.",
    );
    assert!(parser.program.is_none());
    assert_eq!(parser.readings("as c"), "pair(y a_ t); pair(y a_ t)");
}

#[test]
fn goals_run_between_daughters() {
    let parser = parser(
        "r rule (f:A, g:C) ===> goal> next(x,A), cat> A, sem_goal> next(A,B), cat> B, goal> (next(B,C) ; C =@ C).
         next(x,y) if true. next(y,z) if true. next(z,x) if true.",
    );
    assert_eq!([parser.readings("b c"), parser.readings("b b")], ["pair(y bot); pair(y x)", ""]);
}

#[test]
fn cats_takes_a_list_of_known_length() {
    let parser = parser(
        "none ---> v:[]. two ---> v:[value,y]. open ---> v:[x|_].
         r rule (f:L) ===> cat> (v:L), cats> L, cat> z.",
    );
    assert_eq!(parser.readings("none c"), "pair(e_list bot)");
    assert_eq!(parser.readings("two a b c"), "pair(ne_list(x ne_list(y e_list)) bot)");
    assert_eq!(["two a c", "two a a c", "open a c"].map(|sentence| parser.readings(sentence)), [""; 3]);
}

#[test]
fn cats_alone_is_never_empty() {
    let parser = parser("r rule box ===> cats> ([] ; [x,y]). s rule pair ===> cat> box, cat> z.");
    assert_eq!([parser.readings("a b c"), parser.readings("c")], ["pair(bot bot)", "z"]);
}

#[test]
fn empty_categories_combine_with_each_other() {
    for goal in ["", ", goal> true"] {
        let parser =
            parser(&format!("empty (y;z). r rule box ===> cat> y, cat> z. s rule pair ===> cat> box, cat> x{goal}."));
        assert_eq!(parser.program.is_some(), !goal.is_empty());
        assert_eq!(parser.readings("a"), "pair(bot bot); x");
    }
}

#[test]
fn inequations_outlast_entries_and_phrases() {
    let parser = Parser::new(
        "ext([x,y]). w ---> v:(=\\= x). a ---> x. b ---> y.
         up rule (f:V, g:z) ===> cat> (v:V). r rule [V] ===> cat> (f:V), cat> (V,value).",
    );
    assert_eq!([parser.readings("w a"), parser.readings("w b")], ["", "ne_list(y e_list)"]);
}

#[test]
fn a_start_symbol_filters_readings() {
    for extra in ["", "q rule x ===> cat> pair, goal> true."] {
        let parser = parser(&format!("start_symbol((x ; v:y)). r rule (v:V) ===> cat> (V,value). {extra}"));
        assert_eq!(["a", "b", "c"].map(|word| parser.readings(word)), ["x", "box(y)", ""]);
    }
    let parser = parser("ext([x]). start_symbol((=\\= x)).");
    assert_eq!(["a", "b"].map(|word| parser.readings(word)), ["", "y"]);
}

#[test]
fn the_first_morph_that_matches_applies() {
    let parser = Parser::new(
        "ox ---> x. fly ---> x. toy ---> x. b52 ---> x.
         l lex_rule x **> y morphs ox becomes oxen, (S,[C],y) becomes (S,[C],ies) when (\\+ vowel(C)),
           (S,[2]) becomes (S,'3'), W becomes N when append(W,[s],N).
         vowel(o).",
    );
    assert_eq!(["oxen", "flies", "toys", "b53", "ox"].map(|word| parser.readings(word)), ["y", "y", "y", "y", "x"]);
    assert_eq!(["oxs", "flys", "toies"].map(|word| parser.readings(word)), [""; 3]);
}

#[test]
fn only_the_last_morph_matches_in_several_ways() {
    let readings = |more: &str| {
        let parser = Parser::new(&format!("kaka ---> x. l lex_rule x **> y morphs (A,a,B) becomes (A,o,B){more}."));
        ["koka", "kako"].map(|word| parser.readings(word))
    };
    assert_eq!([readings(""), readings(", W becomes W")], [["y", "y"], ["y", ""]]);
}

#[test]
fn a_rule_may_have_a_capitalised_name() {
    let parser = parser("NP rule box ===> cat> x, cat> x. Past lex_rule y **> x morphs W becomes (W,ed).");
    assert_eq!((parser.readings("a bed").as_str(), parser.grammar.rules[0].name.as_str()), ("box(bot)", "NP"));
}

#[test]
fn lexical_rules_apply_to_a_depth() {
    let rule = "w ---> x. empty y. l lex_rule In **> v:In morphs W becomes (W,o).";
    let found = |parser: Parser| ["w", "wo", "woo", "wooo"].map(|word| !parser.readings(word).is_empty());
    assert_eq!(found(Parser::new(rule)), [true, true, true, false]);
    assert_eq!(found(Parser::new(&format!(":- lex_rule_depth(3). {rule}"))), [true; 4]);
    assert_eq!(found(Parser::new(&format!(":- lex_rule_depth(0). {rule}"))), [true, false, false, false]);
}

#[test]
fn a_morph_can_pass_its_letters_to_the_sign() {
    let parser = Parser::new("go ---> x. l lex_rule x **> a_ N morphs W becomes (W,ne) when atom_chars(N,[o,n|W]).");
    assert_eq!(parser.readings("gone"), "a_ ongo");
}

#[test]
fn clauses_may_be_generated_by_prolog() {
    let parser = Parser::new(
        "T sub [] :- kind(_,T). (W ---> f:(T,X), g:X) :- kind(W,T). kind(tabby,cat). kind(rex,dog).
         (p(T) if !) :- kind(_,T). p(x) if true. l lex_rule (f:dog) **> T if p(T) morphs _ becomes w.",
    );
    assert_eq!([parser.readings("rex"), parser.readings("w")], ["pair(#0=dog #0)", "cat"]);
}

#[test]
fn the_example_accepts_its_sentences() {
    let files = [("cooking.pl", include_str!("../../../../examples/cooking/cooking.pl"))];
    assert_eq!(load_files(&files).1, "");
    let parser = Parser::of_files(&files);
    for line in include_str!("../../../../examples/cooking/sentences.txt").lines() {
        let readings = parser.parse(line.trim_start_matches('*'), &Default::default()).unwrap();
        assert_eq!(readings.len(), usize::from(!line.starts_with('*')), "{line}");
    }
}
