//! Definitions 4.3 and 4.4: rules, grammars, and the categories of words.

use std::sync::Arc;

use sortal_grammar::{EntryId, Grammar, Limit, Origin, RuleKind, Tree};
use sortal_structures::Structure;

use crate::{Abstract, Failure, Types};

/// Why a grammar is beyond the paper's formalism.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error(
    "the reference engine runs only rules that do nothing but unify, and this grammar has goals, inequations or other \
     constructs that need ALE's solver"
)]
pub struct Unsupported;

/// Why a computation gave up.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    #[error("the reference engine {0}")]
    Limit(#[from] Limit),
    #[error("the reference engine {limit}: {} over the same words", loops(rules))]
    Loop { limit: Limit, rules: Vec<String> },
    #[error("the type constraints make an infinite structure in {0}")]
    Endless(String),
}

fn loops(rules: &[String]) -> String {
    match rules {
        [rule] => format!("the rule {rule} loops"),
        _ => format!("the rules {} loop", rules.join(", ")),
    }
}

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
}

impl Rule {
    /// The number of daughters, which is also the index of the mother.
    pub fn arity(&self) -> usize {
        self.structure.length() - 1
    }

    /// The result of a unification in this rule, if it has one.
    pub(crate) fn admit(&self, result: Result<Abstract, Failure>) -> Result<Option<Abstract>, Stop> {
        match result {
            Err(Failure::Endless) => Err(Stop::Endless(format!("the rule {}", self.name))),
            other => Ok(other.ok()),
        }
    }
}

/// Definition 4.1: a member of Cat(wᵢ), where it stands in the input.
#[derive(Debug, Clone)]
pub struct Word {
    pub tree: Arc<Tree>,
    pub category: Abstract,
    /// The spelling rules that it must go through, innermost first; or `None` if lexical rules are over and done with.
    pub spelling: Option<Vec<usize>>,
}

impl Word {
    pub fn new(types: &Types, tree: Arc<Tree>, spelling: Option<Vec<usize>>) -> Self {
        Self { category: types.read(&tree.structure).sub_structure([0]), tree, spelling }
    }
}

/// Definition 4.4: a grammar. Rules have the positions that they have in the [`Grammar`].
#[derive(Debug, Clone)]
pub struct Rules {
    pub types: Arc<Types>,
    pub rules: Vec<Rule>,
    /// A sentence must unify with one of these, unless there are none.
    pub start: Vec<Abstract>,
}

impl Rules {
    /// A mother's deleted daughters are forgotten here, once, which leaves a rule of the paper's kind.
    pub fn new(grammar: &Grammar, has_procedures: bool) -> Result<Self, Unsupported> {
        if has_procedures {
            return Err(Unsupported);
        }
        let types = Arc::new(Types::new(grammar.signature.clone()));
        let rules = grammar.rules.iter().map(|rule| Rule {
            name: rule.name.clone(),
            structure: (types.read(&rule.structure).forget(0, &grammar.deleted_daughters))
                .sub_structure((1..=rule.arity()).chain([0])),
            is_lexical: rule.kind == RuleKind::Lexical,
            is_spelling: rule.affix.is_some(),
            is_spanning_only: rule.spanning_only,
        });
        let start = grammar.roots.iter().map(|&root| types.read(&grammar.instances[root].structure));
        Ok(Self { rules: rules.collect(), start: start.collect(), types })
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
                    words.push(Word::new(&self.types, Arc::new(tree), Some(Vec::new())));
                }
            }
        }
        words
    }

    pub(crate) fn sign(&self, grammar: &Grammar, entry: EntryId) -> Option<Structure> {
        self.types.with_heap(|heap| {
            let root = grammar.lexicon.load(&grammar.signature, heap, entry).ok()?;
            heap.extract(&grammar.signature, &[root]).ok()
        })
    }

    /// Definition 4.18: the position of the first start symbol that unifies with a structure.
    pub fn start_symbol_for(&self, structure: &Abstract) -> Option<usize> {
        self.start.iter().position(|start| structure.unify(&self.types, start).is_ok())
    }
}
