//! How common the rules and the words of a grammar are.
//!
//! A ranking model compares the trees of one sentence, and its scores say little of trees over different words. But it
//! has many features for what its treebank often had, and few for what is rare. That holds from sentence to sentence.

use rustc_hash::{FxHashMap, FxHashSet};
use sortal_grammar::{EntryId, Grammar, Origin, RuleKind};
use sortal_order::Order;
use sortal_runtime::Parser;
use sortal_structures::Type;

use crate::SMALL_LEXICON;

/// A lexical type with no more entries than this is a closed class, as is each type of a small lexicon.
const CLOSED_CLASS: usize = 12;
/// The rarity of everything, if there is no model.
const UNRANKED: f32 = 1.2;

pub struct Familiarity<'a> {
    pub grammar: &'a Grammar,
    mentions: FxHashMap<&'a str, u32>,
    most: u32,
    /// The one-word entries of closed classes.
    pub closed: Vec<EntryId>,
    /// Those of them whose words the model has met, or all if there is no model, by their types.
    pub attested: FxHashMap<Type, Vec<EntryId>>,
    /// Those again, the commonest first, and one of each type before the second of any.
    pub common: Vec<EntryId>,
    pub pronouns: Vec<EntryId>,
}

impl<'a> Familiarity<'a> {
    pub fn new(parser: &'a Parser) -> Self {
        let (grammar, mentions) = (parser.grammar.model(), parser.grammar.compiled().tables.mentions());
        let (lexicon, mut sizes) = (&grammar.lexicon, vec![0; grammar.signature.type_count()]);
        lexicon.entries().for_each(|entry| sizes[lexicon.lexical_type(entry).index()] += 1);
        let is_small = lexicon.entries().len() <= SMALL_LEXICON;
        let is_closed = |&entry: &EntryId| is_small || sizes[lexicon.lexical_type(entry).index()] <= CLOSED_CLASS;
        let is_plain = |&entry: &EntryId| {
            let mut words = lexicon.words(entry);
            words.len() == 1
                && !lexicon.is_generic(entry)
                && words.all(|word| word.starts_with(char::is_alphanumeric) && !word.ends_with('.'))
        };
        let closed = lexicon.entries().filter(is_closed).filter(is_plain).collect();
        let (most, (attested, common, pronouns)) = (mentions.values().copied().max().unwrap_or(0), Default::default());
        let mut this = Self { grammar, most, mentions, closed, attested, common, pronouns };
        for &entry in &this.closed {
            if !this.has_model() || lexicon.words(entry).all(|word| this.knows(word)) {
                this.attested.entry(lexicon.lexical_type(entry)).or_default().push(entry);
            }
        }
        this.common = this.common_words();
        this.pronouns = this.pronouns();
        this
    }

    pub fn has_model(&self) -> bool {
        self.most > 0
    }

    fn count(&self, name: &str) -> u32 {
        self.mentions.get(name).copied().unwrap_or(0)
    }

    fn count_of_type(&self, ty: Type) -> u32 {
        self.count(self.grammar.signature.name(ty))
    }

    /// Zero for the commonest, and one more for each time that it is rarer by a factor of e.
    pub fn rarity(&self, origin: Origin) -> f32 {
        let count = match origin {
            _ if !self.has_model() => return UNRANKED,
            Origin::Rule(rule) => self.count(&self.grammar.rules[rule].name),
            Origin::Entry(entry) => self.count_of_type(self.grammar.lexicon.lexical_type(entry)),
        };
        ((self.most + 1) as f32 / (count + 1) as f32).ln()
    }

    pub fn knows(&self, word: &str) -> bool {
        self.count_of_word(word) > 0
    }

    fn count_of_word(&self, word: &str) -> u32 {
        self.count(&format!("\"{word}\""))
    }

    fn common_words(&self) -> Vec<EntryId> {
        let lexicon = &self.grammar.lexicon;
        let word = |entry| lexicon.words(entry).next().unwrap_or_default();
        let key = |entry| (!self.count_of_type(lexicon.lexical_type(entry)), !self.count_of_word(word(entry)), entry);
        let mut keyed: Vec<_> = self.attested.values().flatten().copied().map(key).collect();
        keyed.order();
        let (mut turns, mut words) = (FxHashMap::<Type, u32>::default(), FxHashSet::default());
        keyed.retain(|&(.., entry)| words.insert(word(entry)));
        for (turn, _, entry) in &mut keyed {
            *turn = *turns.entry(lexicon.lexical_type(*entry)).and_modify(|turn| *turn += 1).or_default();
        }
        keyed.order_by_key(|&(turn, ..)| turn);
        keyed.into_iter().map(|(.., entry)| entry).collect()
    }

    /// The common words of the relation that most types share. In a grammar that has pronouns, these are they.
    fn pronouns(&self) -> Vec<EntryId> {
        let common = &self.common;
        let (lexicon, mut families) = (&self.grammar.lexicon, FxHashMap::<Type, FxHashSet<Type>>::default());
        let predicate = |entry| lexicon.first_relation(entry).map(|(predicate, _)| predicate);
        for (&entry, predicate) in common.iter().filter_map(|entry| Some((entry, predicate(*entry)?))) {
            families.entry(predicate).or_default().insert(lexicon.lexical_type(entry));
        }
        let largest =
            families.iter().map(|(&predicate, types)| (types.len(), predicate)).max().map(|(_, predicate)| predicate);
        common.iter().copied().filter(|&entry| largest.is_some() && predicate(entry) == largest).collect()
    }

    /// The binary rules, the commonest first, each with its rarity.
    pub fn binary_rules(&self) -> Vec<(usize, f32)> {
        let rules = self.grammar.rules.iter().enumerate();
        let binary = rules.filter(|(_, rule)| rule.kind == RuleKind::Phrase && rule.arity() == 2);
        let mut rules: Vec<_> = binary.map(|(rule, _)| (rule, self.rarity(Origin::Rule(rule)))).collect();
        rules.order_by(|a, b| a.1.total_cmp(&b.1));
        rules
    }
}
