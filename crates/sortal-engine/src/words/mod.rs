//! From tokens to words: spelling, look-up, lexical rules and chart dependencies.
//!
//! To inflect every entry beforehand would make the lexicon vast or endless. So spelling rules are run backwards to
//! find a token's stems ([`spelling`]), only those entries are built ([`lookup`]), and lexical rules apply to their
//! whole signs only along the routes that lead back to the token ([`route`], [`rules`]).

mod irregular;
mod lookup;
mod route;
mod rules;
mod spelling;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sortal_grammar::{Budget, Grammar, Lattice, Limit, Origin, Token, Tree};
use sortal_structures::{LocalStrings, Structure, Type};

pub use irregular::overridden;
pub(crate) use rules::respell;
pub use spelling::{Form, inflect};

use crate::rules::{Rules, Scratch};
use route::Route;
use rules::Cut;
use sortal_grammar::Stop;
use spelling::Spelling;

/// An entry with the lexical rules that make it spell its tokens.
#[derive(Debug, Clone)]
pub struct Word {
    pub tree: Arc<Tree>,
    /// What a supertagger adds to the ranking model's score for the word.
    pub bias: f32,
}

impl Word {
    /// A word from outside the lexicon, by which an explanation parses on from a constituent of its own making.
    pub fn new(tree: Arc<Tree>) -> Self {
        Self { tree, bias: 0.0 }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Words {
    pub items: Vec<Word>,
    /// For each gap that no word covers, the position of a token there.
    pub unknown: Vec<usize>,
    /// The ids of the trees that stand for results of a loop which were dropped.
    pub(crate) looping: FxHashSet<u32>,
    /// No tree's id is greater.
    pub(crate) next_id: u32,
}

impl Words {
    /// Whether a loop of lexical rules was cut short somewhere in the tree.
    pub(crate) fn loop_in(&self, tree: &Tree) -> bool {
        if self.looping.is_empty() {
            return false;
        }
        let mut waiting = vec![tree];
        while let Some(tree) = waiting.pop() {
            if self.looping.contains(&tree.id) {
                return true;
            }
            waiting.extend(tree.daughters.iter().map(|daughter| &**daughter));
        }
        false
    }
}

/// A word in the making.
#[derive(Clone)]
struct Item<'a> {
    tree: Arc<Tree>,
    route: Route<'a>,
    word_count: usize,
    /// The input named its spelling rules.
    is_dictated: bool,
}

struct Stage<'a> {
    rules: &'a Rules,
    scratch: &'a mut Scratch,
    lattice: &'a Lattice,
    strings: &'a mut LocalStrings,
    budget: &'a Budget,
    next_id: u32,
    looping: FxHashSet<u32>,
    cut: Cut,
    /// For each entry's id, how many of its signs repeat a rule.
    repeating: FxHashMap<u32, usize>,
    most_repeating: usize,
}

/// What look-up keeps from one sentence to the next.
pub(crate) struct WordFinder {
    spelling: Spelling,
}

impl WordFinder {
    pub fn new(grammar: &Grammar) -> Self {
        Self { spelling: Spelling::new(grammar) }
    }

    pub fn forms(&self, grammar: &Grammar, token: &Token, most: usize, budget: &Budget) -> Result<Vec<Form>, Limit> {
        self.spelling.analyse_within(grammar, token, most, budget)
    }

    pub fn words(
        &self,
        rules: &Rules,
        scratch: &mut Scratch,
        lattice: &Lattice,
        strings: &mut LocalStrings,
        budget: &Budget,
    ) -> Result<Words, Stop> {
        let grammar = &*rules.grammar;
        let forms = lattice.tokens.iter().map(|token| self.spelling.analyse(grammar, token, budget));
        let forms = forms
            .collect::<Result<Vec<_>, _>>()
            .map_err(|limit| Stop::from(limit).during("while analysing spellings"))?;
        let mut stage = Stage {
            rules,
            scratch,
            lattice,
            strings,
            budget,
            next_id: 0,
            looping: FxHashSet::default(),
            cut: Cut::Ancestors,
            repeating: Default::default(),
            most_repeating: 0,
        };
        let mut items = stage.look_up(&forms).map_err(|stop| stop.during("while looking up words"))?;
        if grammar.dependencies_before_lexical_rules {
            stage.drop_unsupported(&mut items);
        }
        stage.apply_rules(&mut items)?;
        items.retain(|item| item.route.is_complete());
        if !grammar.dependencies_before_lexical_rules {
            stage.drop_unsupported(&mut items);
        }
        let items: Vec<Word> = items.into_iter().map(|item| Word::new(item.tree)).collect();
        Ok(Words { unknown: gaps(lattice, &items), items, looping: stage.looping, next_id: stage.next_id })
    }
}

impl Stage<'_> {
    fn tree(
        &mut self,
        origin: Origin,
        span: Range<usize>,
        sign: Structure,
        daughters: Vec<Arc<Tree>>,
        tokens: Vec<usize>,
    ) -> Result<Arc<Tree>, Limit> {
        self.budget.spend(sign.bytes() + size_of::<(Tree, Item<'_>)>())?;
        self.budget.check()?;
        self.next_id += 1;
        let (id, start, end) = (self.next_id, span.start, span.end);
        Ok(Arc::new(Tree { id, origin, start, end, score: 0.0, structure: Arc::new(sign), daughters, tokens }))
    }

    /// Chart dependencies. As in ACE, an item that has been dropped supports none of those after it.
    fn drop_unsupported(&mut self, items: &mut Vec<Item<'_>>) {
        let (grammar, heap) = (&*self.rules.grammar, &mut self.scratch.heap);
        let signature = &*grammar.signature;
        let offers = |(_, to): &(_, Vec<_>)| {
            let offer =
                |(position, item): (usize, &Item<'_>)| Some((position, item.tree.structure.type_at(signature, to)?));
            items.iter().enumerate().filter_map(offer).collect()
        };
        let offers: Vec<Vec<(usize, Type)>> = grammar.chart_dependencies.iter().map(offers).collect();
        let (mut position, mut is_dropped) = (0, vec![false; items.len()]);
        items.retain(|item| {
            let supported = grammar.chart_dependencies.iter().zip(&offers).all(|((from, _), offered)| {
                let needed = item.tree.structure.type_at(signature, from);
                let mut left = offered.iter().filter(|&&(other, _)| !is_dropped[other]);
                needed.is_none_or(|needed| left.any(|&(_, ty)| heap.unify_types(signature, needed, ty).is_some()))
            });
            is_dropped[position] = !supported;
            position += 1;
            supported
        });
    }
}

/// For each stretch between two vertices that no word covers, the shortest token that starts there.
fn gaps(lattice: &Lattice, words: &[Word]) -> Vec<usize> {
    let mut covered = vec![false; lattice.length];
    words.iter().for_each(|word| covered[word.tree.start..word.tree.end].fill(true));
    let shortest = |vertex| {
        let over = lattice.tokens.iter().enumerate().filter(|(_, token)| (token.start..token.end).contains(&vertex));
        over.min_by_key(|(_, token)| (token.start != vertex, token.form.len())).map(|(position, _)| position)
    };
    let mut tokens: Vec<usize> = (0..lattice.length).filter(|&vertex| !covered[vertex]).filter_map(shortest).collect();
    tokens.dedup();
    tokens
}
