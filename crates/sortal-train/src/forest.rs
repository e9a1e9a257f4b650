//! A sentence's forest with nothing but its labels, small enough to keep for every sentence, and the gold tree in it.

use std::ops::Range;

use rustc_hash::FxHashMap;
use sortal_engine::{Derivation, Forest, NodeId};
use sortal_grammar::{Grammar, Origin, Tree};
use sortal_image::{Rows, Table, stored};
use sortal_order::Order;
use sortal_runtime::{Parser, Sentence, Status};

use crate::cache::Outcome;
use crate::gold::GoldTree;
use crate::labels::{ABSENT, Labels, NAMELESS, PARTIAL, ROOT, label};

/// A *bundle* is the derivations of one node that have one label. Daughters come before their mothers. Bundle 0 and
/// node 0 stand for a missing daughter, and the last bundle stands above the tops of all trees.
#[derive(Debug, Clone, Default)]
pub struct PackedForest {
    /// For each bundle.
    pub labels: Table<u32>,
    /// For each bundle, its pairs of daughter nodes.
    pub derivations: Rows<[u32; 2]>,
    /// For each node, where its bundles end.
    pub node_ends: Table<u32>,
    pub leaves: Vec<Leaf>,
    /// Each bundle of the gold tree, with those of its daughters.
    pub gold: Table<[u32; 3]>,
}
stored!(PackedForest { labels, derivations, node_ends, leaves, gold });

/// The spelling under one word. Its bundle has no derivation.
#[derive(Debug, Clone)]
pub struct Leaf {
    pub bundle: u32,
    pub spelling: String,
    /// How many times the word counts.
    pub weight: f32,
    /// The share of the sentence that it covers.
    pub share: f32,
}
stored!(Leaf { bundle, spelling, weight, share });

impl PackedForest {
    /// `chances` has, for each word that is to be kept, the chance with which it was.
    pub fn parse(parser: &Parser, input: &str, gold: &GoldTree<'_>, chances: &[Option<f32>]) -> Outcome<Self> {
        let (kept, mut packed) = (std::cell::RefCell::new(FxHashMap::default()), None);
        let prune = &mut |_: &Sentence, words: &mut sortal_engine::Words| {
            let (mut chances, mut kept) = (chances.iter(), kept.borrow_mut());
            words
                .items
                .retain(|word| chances.next().copied().flatten().map(|it| kept.insert(word.tree.id, it)).is_some());
        };
        let parse = parser.read_forest(input, 1, prune, &mut |sentence, forest, _| {
            packed = Builder::new(sentence, &forest, &kept.borrow()).build(gold, parser.start.needs_rule);
            Ok(())
        });
        match parse.status {
            Status::Parsed | Status::NoParse => packed.ok_or_else(|| "the grammar does not build its tree".to_owned()),
            _ => Err(parse.message.unwrap_or_default()),
        }
    }

    pub fn bundles(&self, node: u32) -> Range<u32> {
        node.checked_sub(1).map_or(0, |earlier| self.node_ends[earlier as usize])..self.node_ends[node as usize]
    }

    pub fn top(&self) -> u32 {
        self.labels.len() as u32 - 1
    }

    pub fn is_ambiguous(&self) -> bool {
        self.labels.len() > self.node_ends.len() || self.derivations.iter().any(|derivations| derivations.len() > 1)
    }

    /// Gives the leaves their labels, which depend on the sentences before this one.
    pub fn with_spellings(mut self, labels: &mut Labels<'_>) -> Self {
        for leaf in &self.leaves {
            self.labels.edit(|all| all[leaf.bundle as usize] = labels.spelling(&leaf.spelling));
        }
        self
    }
}

/// A derivation's rule or entry, if it is no partial match, and its daughter nodes.
type Way = (Option<Origin>, [u32; 2]);

/// The bundle and the daughter nodes by which a node holds some gold sisters.
type Match = (u32, [u32; 2]);

struct Node {
    span: Range<usize>,
    /// Each with its bundle.
    ways: Vec<(Way, u32)>,
}

struct Builder<'a> {
    grammar: &'a Grammar,
    sentence: &'a Sentence,
    forest: &'a Forest,
    /// By the id of a word's tree.
    chances: &'a FxHashMap<u32, f32>,
    packed: PackedForest,
    numbers: FxHashMap<NodeId, u32>,
    nodes: Vec<Node>,
    /// By the address and the number of the sisters, and the node.
    matches: FxHashMap<(usize, usize, u32), Option<Match>>,
}

impl<'a> Builder<'a> {
    fn new(sentence: &'a Sentence, forest: &'a Forest, chances: &'a FxHashMap<u32, f32>) -> Self {
        let (packed, numbers, nodes, matches) = Default::default();
        Self { grammar: sentence.grammar.model(), sentence, forest, chances, packed, numbers, nodes, matches }
    }

    fn build(mut self, gold: &GoldTree<'_>, needs_rule: bool) -> Option<PackedForest> {
        self.add_bundle_node(ABSENT, &[]);
        let mut tops = Vec::new();
        self.forest.roots().iter().for_each(|&root| self.add_ways(root, &mut tops));
        tops.retain(|(origin, _)| !(needs_rule && matches!(origin, Some(Origin::Entry(_)))));
        let top = self.add_node(0..self.sentence.lattice.length, tops);
        self.add_bundle_node(ROOT, &[[top, 0]]);
        let gold = std::slice::from_ref(gold);
        self.find(gold, top)?;
        let bundle = self.record(gold, top);
        self.packed.gold.push([self.packed.top(), bundle, 0]);
        Some(self.packed)
    }

    fn add_bundle_node(&mut self, label: u32, derivations: &[[u32; 2]]) -> u32 {
        self.packed.labels.push(label);
        self.packed.derivations.push(derivations);
        self.finish_node(0..0, Vec::new())
    }

    fn finish_node(&mut self, span: Range<usize>, ways: Vec<(Way, u32)>) -> u32 {
        self.packed.node_ends.push(self.packed.labels.len() as u32);
        self.nodes.push(Node { span, ways });
        self.nodes.len() as u32 - 1
    }

    fn add_node(&mut self, span: Range<usize>, ways: Vec<Way>) -> u32 {
        let labelled = |way: Way| (way, way.0.map_or(PARTIAL, |origin| label(self.grammar, origin)));
        let mut ways: Vec<_> = ways.into_iter().map(labelled).collect();
        ways.order_by_key(|(_, label)| *label);
        for alike in ways.chunk_by_mut(|a, b| a.1 == b.1) {
            self.packed.labels.push(alike[0].1);
            let bundle =
                self.packed.derivations.push(&Vec::from_iter(alike.iter().map(|((_, daughters), _)| *daughters)));
            alike.iter_mut().for_each(|way| way.1 = bundle as u32);
        }
        self.finish_node(span, ways)
    }

    /// The number of a node, which takes in all that is packed into it.
    fn number(&mut self, node: NodeId) -> u32 {
        if let Some(&known) = self.numbers.get(&node) {
            return known;
        }
        let mut ways = Vec::new();
        self.forest.members(node).iter().for_each(|&member| self.add_ways(member, &mut ways));
        let number = self.add_node(self.forest.span(node), ways);
        self.numbers.insert(node, number);
        number
    }

    fn add_ways(&mut self, node: NodeId, ways: &mut Vec<Way>) {
        for derivation in self.forest.derivations(node) {
            let (origin, daughters) = match derivation {
                Derivation::Word(word) => {
                    ways.push(self.word(word, self.chances[&word.id].recip()));
                    continue;
                }
                Derivation::Rule(rule, daughters) => (Some(Origin::Rule(rule)), daughters),
                Derivation::Partial(daughters) => (None, daughters),
            };
            ways.push((origin, [0, 1].map(|at| daughters.get(at).map_or(0, |&daughter| self.number(daughter)))));
        }
    }

    fn word(&mut self, tree: &Tree, weight: f32) -> Way {
        if let Some(daughter) = tree.daughters.first() {
            let way = self.word(daughter, weight);
            return (Some(tree.origin), [self.add_node(tree.start..tree.end, vec![way]), 0]);
        }
        // As in the engine, tokens without character spans have no spelling.
        let (lattice, bundle) = (&self.sentence.lattice, self.packed.labels.len() as u32);
        let forms = tree.tokens.iter().map(|&token| &lattice.tokens[token]).map(|it| it.span.map(|_| &*it.form));
        let spelling = forms.collect::<Option<Vec<_>>>().unwrap_or_default().join(" ");
        let share = (tree.end - tree.start) as f32 / lattice.length as f32;
        self.packed.leaves.push(Leaf { bundle, spelling, weight, share });
        (Some(tree.origin), [self.add_bundle_node(NAMELESS, &[]), 0])
    }

    /// Whether a node holds a gold tree or, if it is a partial match, several sisters.
    fn find(&mut self, sisters: &[GoldTree<'_>], node: u32) -> Option<Match> {
        let key = (sisters.as_ptr() as usize, sisters.len(), node);
        if self.nodes[node as usize].span != (sisters.first()?.span.start..sisters.last()?.span.end) {
            return None;
        } else if let Some(&known) = self.matches.get(&key) {
            return known;
        }
        let found = (0..self.nodes[node as usize].ways.len()).find_map(|way| {
            let ((origin, daughters), bundle) = self.nodes[node as usize].ways[way];
            let fits = match (origin, sisters) {
                (Some(origin), [tree]) if !tree.is_named(self.grammar, origin) => false,
                (Some(Origin::Entry(_)), [tree]) => tree.daughters.is_empty(),
                (Some(_), [_]) | (None, [_, _, ..]) => halves(sisters)
                    .into_iter()
                    .zip(daughters)
                    .all(|(half, node)| if half.is_empty() { node == 0 } else { self.find(half, node).is_some() }),
                _ => false,
            };
            fits.then_some((bundle, daughters))
        });
        self.matches.insert(key, found);
        found
    }

    /// Notes the bundles of a match, and returns the top one.
    fn record(&mut self, sisters: &[GoldTree<'_>], node: u32) -> u32 {
        let Some((bundle, daughters)) = self.find(sisters, node) else { return self.packed.bundles(node).start };
        let [left, right] = [0, 1].map(|at| self.record(halves(sisters)[at], daughters[at]));
        self.packed.gold.push([bundle, left, right]);
        bundle
    }
}

/// What the two daughter nodes must hold, under a gold tree or a partial match.
fn halves<'t, 'a>(sisters: &'t [GoldTree<'a>]) -> [&'t [GoldTree<'a>]; 2] {
    let daughters = if let [tree] = sisters { &*tree.daughters } else { sisters };
    daughters.split_at(if daughters.len() > 1 { daughters.len() - 1 } else { daughters.len() }).into()
}
