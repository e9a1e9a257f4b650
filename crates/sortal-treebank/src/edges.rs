//! A forest as ACE exports it, and as the table `edge` holds it.
//!
//! There an edge is a single derivation, and may list *alternates* that can stand wherever it does. Our nodes nest, and
//! one can be a daughter both alone and inside its host. So each node that is a daughter gets edges of its own for all
//! the derivations in it: the first stands for the node, and the others are its alternates.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use sortal_engine::{Derivation, Forest, NodeId};
use sortal_grammar::{Budget, Limit, Origin, RuleKind, Token, Tree};
use sortal_runtime::{Parser, Sentence};
use sortal_semantics::token_text;
use sortal_text::Quoted;

/// About what an edge takes, with its text.
const EDGE_BYTES: usize = 512;

/// The numbers are those of the column `e-type`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EdgeKind {
    Token = 0,
    Entry = 1,
    LexicalRule = 2,
    PhraseRule = 3,
    Root = 4,
}

#[derive(Debug, Clone)]
pub struct Edge {
    pub id: usize,
    pub kind: EdgeKind,
    /// A name, or a token's structure.
    pub label: String,
    pub span: Range<usize>,
    /// Only a token can lie under no root.
    pub is_used: bool,
    /// Whether it is another edge's alternate.
    pub is_packed: bool,
    pub daughters: Vec<usize>,
    pub alternates: Vec<usize>,
}

struct Export<'a> {
    sentence: &'a Sentence,
    forest: &'a Forest,
    budget: &'a Budget,
    /// The tokens come first.
    edges: Vec<Edge>,
    next_id: usize,
    nodes: FxHashMap<NodeId, usize>,
    /// The edges of the trees inside words, by their ids.
    stems: FxHashMap<u32, usize>,
}

/// The tokens, and then the edges under the roots, each after its daughters.
pub fn edges(parser: &Parser, sentence: &Sentence, forest: &Forest, budget: &Budget) -> Result<Vec<Edge>, Limit> {
    let tokens = &sentence.lattice.tokens;
    // YY input may repeat an id.
    let are_distinct = tokens.iter().map(|token| token.id).collect::<FxHashSet<_>>().len() == tokens.len();
    let token = |(at, token): (usize, &Token)| Edge {
        id: if are_distinct { token.id as usize } else { at + 1 },
        is_used: false,
        ..edge(EdgeKind::Token, token_label(sentence, token), token.start..token.end, Vec::new())
    };
    let edges: Vec<Edge> = tokens.iter().enumerate().map(token).collect();
    let next_id = edges.iter().map(|edge| edge.id + 1).max().unwrap_or(1);
    let mut export =
        Export { sentence, forest, budget, edges, next_id, nodes: Default::default(), stems: Default::default() };

    let order = forest.bottom_up();
    let derivations = order.iter().flat_map(|&node| forest.derivations(node));
    let daughters: FxHashSet<NodeId> = derivations.flat_map(Derivation::daughters).copied().collect();
    for &node in order.iter().filter(|&&node| daughters.contains(&node) && !forest.is_partial(node)) {
        let derivations: Vec<_> = forest.members(node).iter().flat_map(|&member| forest.derivations(member)).collect();
        let host = export.alternatives(forest.span(node), &derivations)?;
        export.nodes.extend(host.map(|host| (node, host)));
    }
    for (&root, symbol) in forest.roots().iter().zip(forest.start_symbols()) {
        let is_bare = |it: &Derivation<'_>| matches!(it, Derivation::Word(word) if word.daughters.is_empty());
        let own: Vec<_> = forest.derivations(root).filter(|it| !(parser.start.needs_rule && is_bare(it))).collect();
        if let Some(top) = export.alternatives(forest.span(root), &own)? {
            let name = symbol.map_or("root", |symbol| &parser.start.symbols[symbol].0);
            export.push(edge(EdgeKind::Root, name.to_owned(), forest.span(root), vec![top]))?;
        }
    }
    Ok(export.edges)
}

fn edge(kind: EdgeKind, label: String, span: Range<usize>, daughters: Vec<usize>) -> Edge {
    Edge { id: 0, kind, label, span, is_used: true, is_packed: false, daughters, alternates: Vec::new() }
}

fn token_label(sentence: &Sentence, token: &Token) -> String {
    let Some(structure) = &token.structure else {
        let (from, to) = token.span.map_or((-1, -1), |(from, to)| (from as i64, to as i64));
        return format!("token [ +FROM \"{from}\" +TO \"{to}\" +FORM {} ]", Quoted(&token.form));
    };
    token_text(&sentence.grammar.model().signature, &sentence.strings, structure)
}

impl Export<'_> {
    fn push(&mut self, edge: Edge) -> Result<usize, Limit> {
        self.budget.spend(EDGE_BYTES)?;
        self.budget.check()?;
        self.edges.push(Edge { id: self.next_id, ..edge });
        self.next_id += 1;
        Ok(self.next_id - 1)
    }

    /// Adds an edge for each derivation, and returns the one that has the others as its alternates.
    fn alternatives(&mut self, span: Range<usize>, derivations: &[Derivation<'_>]) -> Result<Option<usize>, Limit> {
        let mut ids = Vec::new();
        for &derivation in derivations {
            let (rule, daughters) = match derivation {
                Derivation::Word(word) => {
                    let edge = self.word(word)?;
                    ids.push(self.push(Edge { is_packed: true, ..edge })?);
                    continue;
                }
                Derivation::Rule(rule, daughters) => (rule, daughters),
                Derivation::Partial(_) => unreachable!("a constituent is no partial match"),
            };
            // A long rule has an edge for each way to make the partial match that it starts with.
            let mut waiting = vec![daughters.to_vec()];
            while let Some(daughters) = waiting.pop() {
                if let Some((&first, rest)) =
                    daughters.split_first().filter(|(first, _)| self.forest.is_partial(**first))
                {
                    waiting.extend(self.forest.derivations(first).map(|part| [part.daughters(), rest].concat()));
                } else {
                    let daughters = daughters.iter().map(|daughter| self.nodes[daughter]).collect();
                    let edge = self.named(Origin::Rule(rule), span.clone(), daughters);
                    ids.push(self.push(Edge { is_packed: true, ..edge })?);
                }
            }
        }
        let host = ids.pop();
        if let Some(last) = self.edges.last_mut().filter(|_| host.is_some()) {
            (last.is_packed, last.alternates) = (false, ids);
        }
        Ok(host)
    }

    fn named(&self, origin: Origin, span: Range<usize>, daughters: Vec<usize>) -> Edge {
        let model = self.sentence.grammar.model();
        let kind = match origin {
            Origin::Entry(_) => EdgeKind::Entry,
            Origin::Rule(rule) if model.rules[rule].kind == RuleKind::Phrase => EdgeKind::PhraseRule,
            Origin::Rule(_) => EdgeKind::LexicalRule,
        };
        edge(kind, origin.name(model).to_owned(), span, daughters)
    }

    /// Adds the edges below a word's top, and returns that.
    fn word(&mut self, word: &Tree) -> Result<Edge, Limit> {
        let nodes: Vec<&Tree> =
            std::iter::successors(Some(word), |tree| tree.daughters.first().map(|it| &**it)).collect();
        let mut below = Vec::new();
        for &token in &word.first_leaf().tokens {
            self.edges[token].is_used = true;
            below.push(self.edges[token].id);
        }
        for tree in nodes[1..].iter().rev() {
            let id = match self.stems.get(&tree.id) {
                Some(&id) => id,
                None => self.push(self.named(tree.origin, tree.start..tree.end, below))?,
            };
            self.stems.insert(tree.id, id);
            below = vec![id];
        }
        Ok(self.named(word.origin, word.start..word.end, below))
    }
}
