//! Definitions 4.3 and 4.4: rules, grammars, and the categories of words.

use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;
use sortal_grammar::{EntryId, Grammar, Limit, Origin, RuleKind, Tree};
use sortal_structures::{Feature, Structure};

use crate::{Abstract, NoUnifier, Types};

/// Why a grammar is beyond the paper's formalism.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error(
    "the reference engine runs only rules that do nothing but unify, and this grammar has goals, inequations or other \
     constructs that need ALE's solver"
)]
pub struct Unsupported;

/// Why a computation gave up.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum NoFixPoint {
    #[error("the reference engine {0}")]
    Limit(#[from] Limit),
    #[error("the reference engine {limit}, and {}", loop_message(rules))]
    Loop { limit: Limit, rules: Vec<String> },
    #[error("the type constraints make an infinite structure in rule `{0}`")]
    Endless(String),
}

/// Says that these rules went round until a limit was reached. They might have stopped later.
pub fn loop_message(rules: &[String]) -> String {
    match rules {
        [rule] => format!("rule `{rule}` may loop"),
        _ => format!("rules `{}` may loop", rules.join("`, `")),
    }
}

/// A rule and one of its daughters, by their positions.
pub type Slot = (usize, usize);

/// Definition 4.3: the daughters and then the mother, which the paper calls body and head.
#[derive(Debug, Clone)]
pub struct Rule {
    pub name: String,
    pub structure: Abstract,
    /// Applies only to words, and makes a word.
    pub is_lexical: bool,
    /// Applies only where a word's spelling calls for it.
    pub is_spelling: bool,
    pub is_spanning_only: bool,
    /// The mother with her daughters, and then each daughter, as ACE compares rules: less what packing ignores.
    undeleted: OnceLock<Vec<Abstract>>,
    source: Structure,
    refusing: OnceLock<Vec<Slot>>,
}

impl Rule {
    /// The number of daughters, which is also the index of the mother.
    pub fn arity(&self) -> usize {
        self.structure.length() - 1
    }

    /// The result of a unification in this rule, if it has one.
    pub(crate) fn admit(&self, result: Result<Abstract, NoUnifier>) -> Result<Option<Abstract>, NoFixPoint> {
        match result {
            Err(NoUnifier::Endless) => Err(NoFixPoint::Endless(self.name.clone())),
            other => Ok(other.ok()),
        }
    }
}

/// Beyond the paper: a rule that a word's spelling calls for.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Affix {
    pub rule: usize,
    /// What the rule's mother must unify with: how she is spelled.
    pub spelling: Abstract,
}

/// Definition 4.1: a member of Cat(wᵢ), where it stands in the input.
#[derive(Debug, Clone)]
pub struct Word {
    pub tree: Arc<Tree>,
    pub category: Abstract,
    /// Innermost first; or `None` if lexical rules are over and done with.
    pub affixes: Option<Vec<Affix>>,
}

impl Word {
    pub fn new(types: &Types, tree: Arc<Tree>, affixes: Option<Vec<Affix>>) -> Self {
        Self { category: types.read(&tree.structure).sub_structure([0]), tree, affixes }
    }
}

/// Definition 4.4: a grammar. Rules have the positions that they have in the [`Grammar`].
#[derive(Debug, Clone)]
pub struct Rules {
    pub types: Arc<Types>,
    pub rules: Vec<Rule>,
    /// A sentence must unify with one of these, unless there are none.
    pub start: Vec<Abstract>,
    /// Beyond the paper: features that a finished mother forgets.
    pub deleted: Vec<Feature>,
    pub packing_restrictor: Vec<Feature>,
}

impl Rules {
    /// A mother's own deleted daughters are forgotten here, so that a derivation does not see them either.
    pub fn new(grammar: &Grammar, has_procedures: bool) -> Result<Self, Unsupported> {
        if has_procedures {
            return Err(Unsupported);
        }
        let types = Arc::new(Types::new(grammar.signature.clone()));
        let rules = grammar.rules.iter().map(|rule| Rule {
            name: rule.name.clone(),
            structure: (types.read(&rule.structure).forget_in(0..1, &grammar.deleted_daughters))
                .sub_structure((1..=rule.arity()).chain([0])),
            is_lexical: rule.kind == RuleKind::Lexical,
            is_spelling: rule.affix.is_some(),
            is_spanning_only: rule.spanning_only,
            undeleted: OnceLock::new(),
            source: rule.structure.clone(),
            refusing: OnceLock::new(),
        });
        let start = grammar.roots.iter().map(|&root| types.read(&grammar.instances[root].structure));
        Ok(Self {
            rules: rules.collect(),
            start: start.collect(),
            deleted: grammar.deleted_daughters.clone(),
            packing_restrictor: grammar.packing_restrictor.clone(),
            types,
        })
    }

    /// Beyond the paper: the daughters that would take a rule's mother, but for what they ask under her deleted
    /// features. As in ACE, that is held against the rule, since a finished sign no longer has it.
    pub fn refusing(&self, maker: usize) -> &[Slot] {
        self.rules[maker].refusing.get_or_init(|| {
            if self.deleted.is_empty() {
                return Vec::new();
            }
            let whole = &self.undeleted(maker)[0];
            let finished = whole.forget(&self.deleted);
            let feeds = |&(_, rule): &(usize, &Rule)| self.rules[maker].is_lexical || !rule.is_lexical;
            let rules = self.rules.iter().enumerate().filter(feeds);
            let slots = rules.flat_map(|(number, rule)| (0..rule.arity()).map(move |daughter| (number, daughter)));
            let refuses = |&(rule, daughter): &Slot| {
                let slot = &self.undeleted(rule)[daughter + 1];
                let takes = |sign| {
                    slot.may_unify(&self.types, 0, sign, 0)
                        && matches!(slot.unify(&self.types, sign), Ok(_) | Err(NoUnifier::Cycle))
                };
                takes(&finished) && !takes(whole)
            };
            slots.filter(refuses).collect()
        })
    }

    fn undeleted(&self, rule: usize) -> &[Abstract] {
        self.rules[rule].undeleted.get_or_init(|| {
            let graph = self.types.read(&self.rules[rule].source).forget(&self.packing_restrictor);
            (0..graph.length()).map(|root| graph.sub_structure([root])).collect()
        })
    }

    /// Definition 4.1: Cat(wᵢ) for each word, taken as it is spelled in the lexicon.
    pub fn look_up(&self, grammar: &Grammar, sentence: &[&str]) -> Vec<Word> {
        let folded: Vec<_> = sentence.iter().map(|word| grammar.fold(word)).collect();
        let mut words = Vec::new();
        for start in 0..folded.len() {
            for entry in grammar.lexicon.starting_with(&folded[start]) {
                let end = start + grammar.lexicon.words(entry).len();
                let is_here = folded.get(start..end).is_some_and(|here| grammar.lexicon.words(entry).eq(here));
                if let Some(sign) = self.sign(grammar, entry).filter(|_| is_here) {
                    let tree = Tree {
                        id: words.len() as u32,
                        origin: Origin::Entry(entry),
                        start,
                        end,
                        score: 0.0,
                        structure: Arc::new(sign),
                        daughters: Vec::new(),
                        tokens: (start..end).collect(),
                    };
                    words.push(self.stem(Arc::new(tree), Vec::new()));
                }
            }
        }
        words
    }

    /// Definition 4.1: the entries under words that morphology has analysed, each with its affixes. All their lexical
    /// rules are left to be applied afresh.
    pub fn stems<'a>(&self, grammar: &Grammar, analysed: impl IntoIterator<Item = &'a Arc<Tree>>) -> Vec<Word> {
        let mut stems = IndexMap::new();
        for mut tree in analysed {
            let mut affixes = Vec::new();
            while let (Origin::Rule(rule), [daughter]) = (tree.origin, &tree.daughters[..]) {
                if self.rules[rule].is_spelling {
                    let path = grammar.orthography.as_ref();
                    let spelling = path.and_then(|path| self.types.read(&tree.structure).only_at(path));
                    affixes.insert(0, Affix { rule, spelling: spelling.unwrap_or_else(|| Abstract::shared(1)) });
                }
                tree = daughter;
            }
            stems.entry((tree.id, affixes)).or_insert(tree);
        }
        stems.into_iter().map(|((_, affixes), tree)| self.stem(tree.clone(), affixes)).collect()
    }

    /// Without lexical rules a word is an item like any other, and the filter compares it with phrases.
    fn stem(&self, tree: Arc<Tree>, affixes: Vec<Affix>) -> Word {
        Word::new(&self.types, tree, self.rules.iter().any(|rule| rule.is_lexical).then_some(affixes))
    }

    pub(crate) fn sign(&self, grammar: &Grammar, entry: EntryId) -> Option<Structure> {
        self.types.with_heap(|heap| {
            let root = grammar.lexicon.load(&grammar.signature, heap, entry).ok()?;
            heap.extract(&grammar.signature, &[root]).ok()
        })
    }

    /// Definition 4.18: the position of the first start symbol that unifies with a structure. As in ACE, the result
    /// is not kept, and so may be cyclic.
    pub fn start_symbol_for(&self, structure: &Abstract) -> Option<usize> {
        self.start.iter().position(|start| matches!(structure.unify(&self.types, start), Ok(_) | Err(NoUnifier::Cycle)))
    }
}
