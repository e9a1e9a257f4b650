//! From a generated tree to its words.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use sortal_engine::inflect;
use sortal_grammar::{Grammar, Lattice, Origin, RuleKind, Side, Token, Tree};
use sortal_structures::LocalStrings;

/// The forms of one entry, inflected. There are several if it is an expression such as *ad hoc*.
pub type Spelling = Vec<String>;

/// Names the spelling rule that has no pattern for a word's stem, if that is why the word has no spelling.
type Unspelled = Option<Arc<str>>;

/// Spells the trees of one input, which share most of their words.
#[derive(Default)]
pub struct Speller {
    /// By the id of a word's tree.
    known: FxHashMap<u32, Result<Spelling, Unspelled>>,
}

fn is_word(grammar: &Grammar, tree: &Tree) -> bool {
    !matches!(tree.origin, Origin::Rule(rule) if grammar.rules[rule].kind == RuleKind::Phrase)
}

impl Speller {
    /// The words from left to right.
    pub fn words(
        &mut self,
        grammar: &Grammar,
        strings: &LocalStrings,
        tree: &Tree,
    ) -> Result<Vec<Spelling>, Unspelled> {
        let (mut words, mut waiting) = (Vec::new(), vec![tree]);
        while let Some(tree) = waiting.pop() {
            if is_word(grammar, tree) {
                let spelling = self.known.entry(tree.id).or_insert_with(|| {
                    let mut obstacle = None;
                    spell(grammar, strings, tree, &mut obstacle).ok_or(obstacle)
                });
                words.push(spelling.clone()?);
            } else {
                waiting.extend(tree.daughters.iter().rev().map(|daughter| &**daughter));
            }
        }
        Ok(words)
    }
}

fn spell(grammar: &Grammar, strings: &LocalStrings, word: &Tree, obstacle: &mut Unspelled) -> Option<Spelling> {
    let (signature, lists) = (&*grammar.signature, grammar.lists?);
    let list = word.first_leaf().structure.root(0).path(signature, grammar.orthography.as_ref()?);
    let tails = std::iter::successors(list, |list| list.get(signature, lists.rest));
    let stems = tails.map_while(|tail| strings.text(signature, tail.get(signature, lists.first)?.ty()));
    let only = list.and_then(|only| strings.text(signature, only.ty()));
    let mut forms: Vec<String> = stems.chain(only).map(str::to_owned).collect();
    let chain: Vec<&Tree> = std::iter::successors(Some(word), |tree| tree.daughters.first().map(|it| &**it)).collect();
    for tree in chain.into_iter().rev() {
        if let Origin::Rule(rule) = tree.origin
            && let Some(affix) = &grammar.rules[rule].affix
        {
            let form = if affix.side == Side::Suffix { forms.last_mut() } else { forms.first_mut() }?;
            let Some(inflected) = inflect(grammar, rule, affix, form) else {
                let name = &grammar.rules[rule].name;
                *obstacle = Some(format!("the spelling rule `{name}` has no pattern for \"{form}\"").into());
                return None;
            };
            *form = inflected;
        }
    }
    Some(forms)
}

/// The tree as a parser would have it: with a token for each form of its `words`, with positions, and with distinct
/// ids.
pub fn with_tokens(tree: &Tree, words: &[Spelling]) -> (Arc<Tree>, Lattice) {
    fn place<'a>(
        tree: &Tree,
        words: &mut impl Iterator<Item = &'a Spelling>,
        tokens: &mut Vec<Token>,
        ids: &mut u32,
    ) -> Arc<Tree> {
        let (start, id) = (tokens.len(), *ids);
        *ids += 1;
        let daughters = tree.daughters.iter().map(|daughter| place(daughter, words, tokens, ids)).collect();
        let mut own = Vec::new();
        if let Origin::Entry(_) = tree.origin {
            for form in words.next().into_iter().flat_map(|word| word.iter()) {
                let start = tokens.len();
                own.push(start);
                tokens.push(Token {
                    id: start as u32 + 1,
                    start,
                    end: start + 1,
                    form: form.clone(),
                    ..Token::default()
                });
            }
        }
        let structure = tree.structure.clone();
        Arc::new(Tree { id, start, end: tokens.len(), daughters, tokens: own, structure, ..*tree })
    }
    let mut tokens = Vec::new();
    let tree = place(tree, &mut words.iter(), &mut tokens, &mut 1);
    (tree, Lattice { length: tokens.len(), tokens })
}
