//! Builds a known derivation again from this sentence's words, to see where it breaks.
//!
//! The derivation is that of a nearby sentence, or of this sentence under an earlier grammar. Its rules are applied from
//! the bottom up, and one that fails is forced. Where a word differs, it may be read in many ways, and most of them fail
//! at once for reasons that nobody meant. So several ways are followed to the top, and the one that needs the least force
//! tells the clash.

mod departures;

use std::ops::Range;
use std::sync::Arc;

use sortal_engine::Stop;
use sortal_grammar::{Grammar, Origin, RuleKind, Tree};
use sortal_order::Order;

use crate::Inquiry;
use crate::chart::Items;
use crate::cost::WRONG_ORDER;
use crate::trial::{Frame, Miss, Obstacle, Trial};

/// The ways that are kept for one span of one node, and the combinations of them that one rule is tried on.
const WAYS: usize = 5;
const READINGS_OF_A_WORD: usize = 12;
const COMBINATIONS: usize = 16;
/// The replay recurses, and gives up below this depth.
const MAX_DEPTH: usize = 200;
/// For each rule or entry that the derivation does not have.
const PER_DEPARTURE: f32 = 0.4;
const PER_DIFFERENCE: f32 = 0.2;

/// A derivation, and how its words lie in this sentence.
pub struct Guide<'g> {
    /// The grammar that names its rules and entries.
    pub grammar: &'g Grammar,
    pub tree: &'g Tree,
    /// Where a word of the derivation stands in this sentence, if it is there.
    pub place: &'g dyn Fn(Range<usize>) -> Option<Range<usize>>,
    pub difference: Difference<'g>,
}

/// How this sentence differs from that of a derivation.
pub enum Difference<'g> {
    None,
    /// It has another word, or none, where the derivation has this span.
    Word(Range<usize>),
    /// It has the words in another order.
    Order,
    /// It has more words, over this span.
    Stray(Range<usize>, &'g Strays),
}

/// How words that a derivation lacks may join it.
pub struct Strays {
    /// The rules that may try to take them, each with a cost.
    pub rules: Vec<(usize, f32)>,
    /// The label of a pronoun. Words that can be such an argument were most likely meant as one.
    pub argument: Option<String>,
}

/// One way to build a node of the derivation.
#[derive(Clone)]
pub struct Way {
    pub tree: Arc<Tree>,
    pub cost: f32,
    /// What was forced on the way, the lowest first.
    pub misses: Vec<Miss>,
}

impl Way {
    fn plain(tree: &Arc<Tree>, cost: f32) -> Self {
        Self { tree: tree.clone(), cost, misses: Vec::new() }
    }
}

pub fn is_word(grammar: &Grammar, tree: &Tree) -> bool {
    !matches!(tree.origin, Origin::Rule(rule) if grammar.rules[rule].kind == RuleKind::Phrase)
}

/// A tree's nodes in preorder, which is how a drawing numbers them.
pub fn nodes(tree: &Tree) -> impl Iterator<Item = &Tree> {
    let mut pending = vec![tree];
    std::iter::from_fn(move || {
        pending.pop().inspect(|tree| pending.extend(tree.daughters.iter().rev().map(|daughter| &**daughter)))
    })
}

/// The names of a word's rules, the outermost first, and of its entry.
pub fn chain<'g>(grammar: &'g Grammar, word: &Tree) -> Vec<&'g str> {
    nodes(word).map(|node| node.origin.name(grammar)).collect()
}

struct Replay<'r, 'a> {
    inquiry: &'r mut Inquiry<'a>,
    items: &'r Items,
    guide: &'r Guide<'r>,
    /// The first miss that could not be forced, in case no way reaches the top.
    dead_end: Option<(f32, Miss)>,
}

impl Inquiry<'_> {
    /// The cheapest way through a derivation that has a miss.
    pub fn replay(&mut self, items: &Items, guide: &Guide<'_>) -> Result<Option<Way>, Stop> {
        let mut replay = Replay { inquiry: self, items, guide, dead_end: None };
        let (mut ways, dead_end) = (replay.ways(guide.tree, 0)?.unwrap_or_default(), replay.dead_end);
        if !matches!(guide.difference, Difference::Order) {
            ways.retain(|way| (way.tree.start..way.tree.end) == (0..items.length));
            for way in &mut ways {
                let trial = |root| Trial { frame: Frame::Root(root), daughters: vec![way.tree.clone()], last: 0 };
                let verdicts = (0..self.parser.start.symbols.len()).map(|root| self.verdict(trial(root)));
                let nearest = verdicts.min_by(|a, b| a.cost.total_cmp(&b.cost)).filter(Miss::is_forced);
                way.cost += nearest.as_ref().map_or(0.0, |miss| miss.cost);
                way.misses.extend(nearest);
            }
        }
        let best = ways.into_iter().filter(|way| !way.misses.is_empty()).min_by(|a, b| a.cost.total_cmp(&b.cost));
        let Some(mut best) = best else {
            return Ok(dead_end.map(|(cost, miss)| Way {
                tree: miss.trial.daughters[0].clone(),
                cost,
                misses: vec![miss],
            }));
        };
        if let [only] = &mut best.misses[..] {
            only.reading = Some(best.tree.clone());
        }
        Ok(Some(best))
    }
}

impl Replay<'_, '_> {
    /// `None` if the sentence has none of the node's words.
    fn ways(&mut self, node: &Tree, depth: usize) -> Result<Option<Vec<Way>>, Stop> {
        let is_word = is_word(self.guide.grammar, node);
        let found = match is_word {
            _ if depth > MAX_DEPTH => Some(Vec::new()),
            true => self.words(node),
            false if node.daughters.is_empty() => Some(self.empty_categories(node)),
            false => self.phrases(node, depth)?,
        };
        let Some(mut ways) = found else { return Ok(None) };
        let mut spans = Vec::new();
        ways.extend(self.with_strays(&ways)?);
        ways.order_by(|a, b| a.cost.total_cmp(&b.cost));
        ways.retain(|way| {
            spans.push((way.tree.start, way.tree.end));
            let rivals = spans.iter().filter(|&span| Some(span) == spans.last()).count();
            rivals <= if is_word { READINGS_OF_A_WORD } else { WAYS }
        });
        Ok(Some(ways))
    }

    fn is_changed(&self, node: &Tree) -> bool {
        matches!(&self.guide.difference, Difference::Word(span) if node.start < span.end && span.start < node.end)
    }

    fn words(&mut self, node: &Tree) -> Option<Vec<Way>> {
        let (span, grammar) = ((self.guide.place)(node.start..node.end)?, self.inquiry.grammar);
        let (wanted, words) = (chain(self.guide.grammar, node), &self.inquiry.chart.words.items);
        let mut here: Vec<_> =
            words.iter().map(|word| &word.tree).filter(|word| (word.start..word.end) == span).collect();
        let same: Vec<_> = here.iter().filter(|word| chain(grammar, word) == wanted).collect();
        if !same.is_empty() || matches!(self.guide.difference, Difference::None) {
            return Some(same.into_iter().map(|word| Way::plain(word, 0.0)).collect());
        } else if here.is_empty() {
            here.extend(self.items.over(span).iter().take(WAYS));
        }
        let model = self.inquiry.heap.graph_of(&grammar.signature, &node.structure);
        let way = |word: &Arc<Tree>| {
            let names = chain(grammar, word);
            // A stem that still lacks its inflection is always among the words, and was never meant.
            let departures = names.iter().filter(|name| !wanted.contains(name)).count()
                + 10 * wanted.len().saturating_sub(names.len()).min(1);
            let graph = self.inquiry.heap.graph_of(&grammar.signature, &word.structure);
            let differences = self.inquiry.distance(&model, &graph, false);
            Way::plain(word, PER_DEPARTURE * departures as f32 + PER_DIFFERENCE * differences)
        };
        Some(here.into_iter().map(way).collect())
    }

    /// It is offered at every vertex, and its neighbours choose.
    fn empty_categories(&self, node: &Tree) -> Vec<Way> {
        let (name, grammar) = (node.origin.name(self.guide.grammar), self.inquiry.grammar);
        let is_like = |tree: &&Arc<Tree>| match self.guide.difference {
            Difference::None => tree.origin.name(grammar) == name,
            _ => tree.origin == node.origin,
        };
        let empty = self.items.trees.iter().filter(|tree| tree.start == tree.end);
        empty.filter(is_like).map(|tree| Way::plain(tree, 0.0)).collect()
    }

    fn phrases(&mut self, node: &Tree, depth: usize) -> Result<Option<Vec<Way>>, Stop> {
        let mut present = Vec::new();
        for daughter in &node.daughters {
            present.extend(self.ways(daughter, depth + 1)?);
        }
        let mut ways = match &present[..] {
            [] => return Ok(None),
            [only] if node.daughters.len() > 1 => only.clone(),
            _ => self.apply(node, &present)?,
        };
        if self.is_changed(node) {
            ways.extend(self.other_analyses(node));
        }
        Ok(Some(ways))
    }

    fn apply(&mut self, node: &Tree, daughters: &[Vec<Way>]) -> Result<Vec<Way>, Stop> {
        let is_free = matches!(self.guide.difference, Difference::Order);
        let cost = |row: &[&Way]| row.iter().map(|way| way.cost).sum::<f32>();
        let mut rows: Vec<Vec<&Way>> = vec![Vec::new()];
        for ways in daughters {
            let pairs = rows.iter().flat_map(|row| ways.iter().map(move |way| (row, way)));
            let meets = |(row, way): &(&Vec<&Way>, &Way)| {
                row.last().is_none_or(|left| is_free || left.tree.end == way.tree.start)
            };
            rows = pairs.filter(meets).map(|(row, way)| [&row[..], &[way]].concat()).collect();
            rows.order_by(|a, b| cost(a).total_cmp(&cost(b)));
            rows.truncate(COMBINATIONS);
        }
        let (grammar, name, mut ways) = (self.inquiry.grammar, node.origin.name(self.guide.grammar), Vec::new());
        let may_vary = self.inquiry.parser.grammar.procedures().is_some();
        for rule in (0..grammar.rules.len()).filter(|&rule| grammar.rules[rule].name == name) {
            for row in rows.iter().filter(|row| may_vary || row.len() == grammar.rules[rule].arity()) {
                let miss = self.attempt(rule, row, Some(node))?;
                ways.extend(self.force(miss, row, 0.0));
            }
        }
        Ok(ways)
    }

    fn attempt(&mut self, rule: usize, row: &[&Way], node: Option<&Tree>) -> Result<Miss, Stop> {
        self.inquiry.budget.check()?;
        let daughters: Vec<_> = row.iter().map(|way| way.tree.clone()).collect();
        let is_in_order = daughters.windows(2).all(|pair| pair[0].end == pair[1].start);
        let model = node.filter(|_| std::ptr::eq(self.guide.grammar, self.inquiry.grammar));
        let miss = self.inquiry.best_verdict(Frame::Rule(rule), daughters, model);
        Ok(if is_in_order {
            miss
        } else {
            Miss { obstacle: Obstacle::Order, cost: WRONG_ORDER + miss.cost, faults: Vec::new(), ..miss }
        })
    }

    /// The ways that lead on from a trial, be it a success or a miss.
    fn force(&mut self, miss: Miss, row: &[&Way], extra: f32) -> Vec<Way> {
        let cost = extra + miss.cost + row.iter().map(|way| way.cost).sum::<f32>();
        let earlier: Vec<Miss> = row.iter().flat_map(|way| way.misses.iter().cloned()).collect();
        let products = match &miss.product {
            Some(product) => vec![product.clone()],
            None if miss.obstacle == Obstacle::Goal => Vec::new(),
            None => self.inquiry.products(&miss, &self.inquiry.deleted_daughters()),
        };
        let first = earlier.first().or(Some(&miss).filter(|miss| miss.is_forced()));
        if let Some(first) =
            first.filter(|_| products.is_empty() && self.dead_end.as_ref().is_none_or(|known| cost < known.0))
        {
            self.dead_end = Some((cost, first.clone()));
        }
        let way = |tree: Arc<Tree>| {
            let own = miss.is_forced().then(|| Miss { product: Some(tree.clone()), ..miss.clone() });
            Way { tree, cost, misses: earlier.iter().cloned().chain(own).collect() }
        };
        products.into_iter().map(way).collect()
    }
}
