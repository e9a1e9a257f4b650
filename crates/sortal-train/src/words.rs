//! A sentence's candidates, and which of them its gold tree has.

use sortal_grammar::{Origin, RuleKind};
use sortal_image::stored;
use sortal_runtime::Parser;
use sortal_supertagger::{Candidates, Input};

use crate::Example;
use crate::cache::Outcome;
use crate::gold::GoldTree;

pub struct GoldWords {
    pub candidates: Candidates,
    /// From left to right.
    pub gold: Vec<u32>,
}
stored!(GoldWords { candidates, gold });

impl GoldWords {
    pub fn find(parser: &Parser, example: &Example) -> Outcome<Self> {
        let (tree, mut found) = (GoldTree::read(&example.skeleton)?, Err(String::new()));
        parser.read_words(&example.input, &mut |input| found = Self::among(input, &tree))?;
        found
    }

    fn among(input: Input<'_>, tree: &GoldTree<'_>) -> Outcome<Self> {
        let (mut words, candidates) = (Vec::new(), Candidates::of(input));
        find_words(input, tree, &mut words)?;
        let reached =
            words.iter().try_fold(0, |at, &word| Some(input.words[word]).filter(|it| it.start == at).map(|it| it.end));
        if reached != Some(input.lattice.length) {
            return Err("its tree does not cover the tokens that the grammar makes of the sentence".to_owned());
        }
        Ok(Self { gold: words.into_iter().map(|word| candidates.of_words[word]).collect(), candidates })
    }
}

fn find_words(input: Input<'_>, tree: &GoldTree<'_>, found: &mut Vec<usize>) -> Outcome<()> {
    let Input { grammar, words, .. } = input;
    if let Some(word) = words.iter().position(|word| tree.is_word(grammar, word)) {
        found.push(word);
        return Ok(());
    }
    let rule = (0..grammar.rules.len()).find(|&rule| tree.is_named(grammar, Origin::Rule(rule)));
    match rule.map(|rule| grammar.rules[rule].kind) {
        Some(RuleKind::Phrase) => tree.daughters.iter().try_for_each(|daughter| find_words(input, daughter, found)),
        None if !tree.daughters.is_empty() => Err(format!("the grammar has no rule `{}`", tree.name)),
        _ => Err(missing_word(input, tree)),
    }
}

fn missing_word(Input { grammar, words, .. }: Input<'_>, word: &GoldTree<'_>) -> String {
    let mut entry = word;
    while let Some(daughter) = entry.daughters.first() {
        if !(0..grammar.rules.len()).any(|rule| entry.is_named(grammar, Origin::Rule(rule))) {
            return format!("the grammar has no rule `{}`", entry.name);
        }
        entry = daughter;
    }
    let name = entry.name;
    if words.iter().any(|word| entry.is_word(grammar, word.first_leaf())) {
        format!("the entry `{name}` does not take the lexical rules that the tree gives it")
    } else if grammar.lexicon.entries().any(|known| entry.is_named(grammar, Origin::Entry(known))) {
        format!("the entry `{name}` is not among the words for its tokens")
    } else {
        format!("the grammar has no entry `{name}`")
    }
}
