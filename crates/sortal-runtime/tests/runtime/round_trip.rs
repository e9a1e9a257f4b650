//! A sentence that parses is among those that are generated from its meaning, whichever optimisations are on.

use fastrand::Rng;
use sortal_engine::Optimisations;
use sortal_runtime::{Generation, Grammar, Status};

use crate::{english, english_sentences, english_with};

/// What the example lacks: relations from a lexical and a binary rule, a rule of three daughters, a prefix, and a word
/// without relations that can be used twice.
pub const MORE_ENGLISH: [(&str, &str); 6] = [
    (
        "phrases.tdl",
        r#"conjunction-head := head & [ MOD < > ].
        conjunction-word := listed-word & simple-word & [ INFLECTED +, KEYREL arg12-relation & [ ARG0 entity ], SYNSEM.CAT.HEAD conjunction-head ].
        coordination := construction &
          [ SYNSEM [ CAT [ HEAD noun & #head, SPR < >, COMPS < > ], CONT [ RELS [ LIST #r, LAST #r4 ], HCONS [ LIST #h, LAST #h4 ] ] ],
            C-CONT [ HOOK.INDEX #index & [ AGR third-plural ],
                     RELS [ LIST #r & < quantifier-relation & [ PRED "udef_q", ARG0 #index, RSTR #hole ] . #r1 >, LAST #r1 ],
                     HCONS [ LIST #h & < qeq & [ HARG #hole, LARG #label ] . #h1 >, LAST #h1 ] ],
            ARGS < [ SYNSEM saturated & [ CAT.HEAD #head, CONT [ HOOK.INDEX #left, RELS [ LIST #r1, LAST #r2 ], HCONS [ LIST #h1, LAST #h2 ] ] ] ],
                   conjunction-word & [ KEYREL [ LBL #label, ARG0 #index, ARG1 #left, ARG2 #right ],
                                        SYNSEM.CONT [ RELS [ LIST #r2, LAST #r3 ], HCONS [ LIST #h2, LAST #h3 ] ] ],
                   [ SYNSEM saturated & [ CAT.HEAD #head, CONT [ HOOK.INDEX #right, RELS [ LIST #r3, LAST #r4 ], HCONS [ LIST #h3, LAST #h4 ] ] ] ] > ].
        compound-phrase := binary-construction &
          [ SYNSEM.CAT #category,
            C-CONT [ HOOK #hook & [ LTOP #label, INDEX #index ], HCONS <! !>,
                     RELS <! [ PRED "compound", LBL #label, ARG0 event, ARG1 #index, ARG2 #name ] !> ],
            ARGS < proper-noun & [ SYNSEM.CONT.HOOK.INDEX #name ],
                   inflection & [ SYNSEM [ CAT #category & [ HEAD noun ], CONT.HOOK #hook ] ] > ].
        negative-prefix := unary-construction &
          [ SYNSEM.CAT #category,
            C-CONT [ HOOK #hook & [ LTOP #label, INDEX #index ], HCONS <! !>,
                     RELS <! [ PRED "_un_x", LBL #label, ARG0 event, ARG1 #index ] !> ],
            ARGS < adjective-word & [ SYNSEM [ CAT #category, CONT.HOOK #hook ] ] > ]."#,
    ),
    ("rules.tdl", "coordinated := coordination. compound := compound-phrase."),
    ("inflection.tdl", "un :=\n%prefix (* un)\nnegative-prefix."),
    ("lexicon.tdl", r#"and := conjunction-word & [ ORTH < "and" >, KEYREL.PRED "_and_c" ]."#),
    ("config.tdl", "maxent-model := ranking.mem."),
    (
        "ranking.mem",
        "(1) [1 (0) modifier-head un singular-noun] 1.5 {0} [0]\n(2) [1 (0) head-modifier head-complement head-complement] -2 {0} [0]",
    ),
];

fn pick<'a>(random: &mut Rng, words: &[&'a str]) -> &'a str {
    words[random.usize(..words.len())]
}

/// A noun phrase, and whether it is plural.
fn noun_phrase(random: &mut Rng, depth: usize) -> (String, bool) {
    match random.usize(..if depth == 0 { 4 } else { 7 }) {
        0 => (pick(random, &["Kim", "Sandy", "Robin"]).to_owned(), false),
        1 => (pick(random, &["dogs", "mice", "old foxes", "these puppies"]).to_owned(), true),
        2 => (format!("the {} dog", pick(random, &["big", "unhappy", "big old", "Kim"])), false),
        3 => (format!("every {}", pick(random, &["child", "ice cream", "Sandy book"])), false),
        4 => (format!("{} and {}", noun_phrase(random, 0).0, noun_phrase(random, 0).0), true),
        _ => (format!("a bird {} {}", pick(random, &["in", "near"]), noun_phrase(random, depth - 1).0), false),
    }
}

fn clause(random: &mut Rng, depth: usize) -> String {
    let (subject, is_plural) = noun_phrase(random, depth.min(1));
    let s = if is_plural { "" } else { "s" };
    let rest = match random.usize(..if depth == 0 { 4 } else { 6 }) {
        0 => format!("bark{s} {}", pick(random, &["loudly", "quickly"])),
        1 => format!("saw {}", noun_phrase(random, depth.min(1)).0),
        2 => format!("must chase {}", noun_phrase(random, 0).0),
        3 => format!("gave them {}", noun_phrase(random, 0).0),
        _ => format!("think{s} that {}", clause(random, depth - 1)),
    };
    format!("{subject} {rest}")
}

/// Everything about a generation but the order of equal scores and the numbers of nodes.
fn summary(generation: &Generation) -> Vec<String> {
    fn skeleton(tree: &sortal_grammar::LabelledTree) -> String {
        format!("({}{})", tree.name, tree.daughters.iter().map(skeleton).collect::<String>())
    }
    assert_eq!(generation.status, Status::Generated, "{:?}", generation.message);
    assert!(generation.results.is_sorted_by(|a, b| a.score() >= b.score()));
    let line =
        |it: &sortal_runtime::Realisation| format!("{} {} {}", it.sentence, it.score(), skeleton(&it.reading().tree()));
    let mut lines: Vec<String> = generation.results.iter().map(line).collect();
    lines.sort();
    lines
}

fn round_trip(grammar: &Grammar, sentences: impl Iterator<Item = String>) {
    let variants: Vec<_> =
        Optimisations::each_off().into_iter().map(|(name, them)| (name, grammar.with_optimisations(them))).collect();
    for sentence in sentences {
        let parse = grammar.parser().parse(&sentence);
        assert_eq!(parse.status(), Status::Parsed, "{sentence}");
        for mrs in parse.readings().iter().take(3).map(|reading| reading.mrs().unwrap()) {
            let generation = grammar.generator().unwrap().generate(&mrs);
            let comes_back =
                generation.results.iter().any(|it| it.sentence.eq_ignore_ascii_case(sentence.trim_end_matches('.')));
            assert!(comes_back, "{sentence}: {generation:?}");
            for (name, variant) in &variants {
                assert_eq!(
                    summary(&variant.generator().unwrap().generate(&mrs)),
                    summary(&generation),
                    "{sentence} without {name}"
                );
            }
        }
    }
}

#[test]
fn the_example_generates_its_own_sentences() {
    round_trip(&english(), english_sentences().filter(|&(_, is_good)| is_good).map(|(text, _)| text.to_owned()));
}

#[test]
fn random_sentences_come_back() {
    let mut random = Rng::with_seed(2005);
    let sentences = std::iter::repeat_with(|| clause(&mut random, 2)).filter(|it| it.split(' ').count() <= 8);
    round_trip(&english_with(&MORE_ENGLISH), sentences.take(30));
}

#[test]
fn the_accessibility_filter_saves_edges_and_loses_no_sentence() {
    let unfiltered = english_with(&[("config.tdl", "index-accessibility-filtering := disabled.")]);
    let mrs = english().parser().parse("The big old dog saw a small happy cat").readings()[0].mrs().unwrap();
    let [with, without] = [english(), unfiltered].map(|grammar| grammar.generator().unwrap().generate(&mrs));
    assert_eq!((summary(&with).len(), summary(&with)), (4, summary(&without)));
    assert!(with.statistics.passive_edges < without.statistics.passive_edges);
}
