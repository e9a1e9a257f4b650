//! One rule or root with given daughters, and what stands in its way.

use std::ops::Range;
use std::sync::Arc;

use sortal_grammar::{Origin, RuleKind, Tree};
use sortal_order::Order;
use sortal_runtime::{Error, Parser, plain_error};
use sortal_structures::{Clash, Heap, Structure};

use crate::words::near_spellings;

/// What takes daughters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Frame {
    /// A position among the grammar's rules.
    Rule(usize),
    /// A position among the parser's start symbols. Its one daughter is the sentence.
    Root(usize),
}

impl Frame {
    /// The roots, and then the rules.
    pub fn every(parser: &Parser) -> impl Iterator<Item = Self> {
        let roots = (0..parser.start.symbols.len()).map(Self::Root);
        roots.chain((0..parser.grammar.model().rules.len()).map(Self::Rule))
    }

    /// The roots and the phrase rules.
    pub(crate) fn all(parser: &Parser) -> Vec<Self> {
        Self::every(parser).filter(|frame| !frame.is_lexical(parser) && frame.arity(parser) > 0).collect()
    }

    /// The rule of a name, or the root. An ALE rule is one frame for each of its disjuncts.
    pub fn named(parser: &Parser, name: &str) -> Result<Vec<Self>, Error> {
        let fold = |name| parser.grammar.model().fold(name);
        let frames: Vec<Self> = Self::every(parser).filter(|frame| fold(frame.name(parser)) == fold(name)).collect();
        if !frames.is_empty() {
            return Ok(frames);
        }
        let near = near_spellings(&fold(name), Self::every(parser).map(|frame| frame.name(parser)));
        let help = near.first().map(|(_, near)| format!("; did you mean `{near}`?")).unwrap_or_default();
        Err(plain_error(format!("there is no rule or root `{name}`{help}")))
    }

    /// What the grammar calls it.
    pub fn name(self, parser: &Parser) -> &str {
        match self {
            Self::Rule(rule) => &parser.grammar.model().rules[rule].name,
            Self::Root(root) => &parser.start.symbols[root].0,
        }
    }

    /// The number of daughters.
    pub fn arity(self, parser: &Parser) -> usize {
        if let Self::Rule(rule) = self { parser.grammar.model().rules[rule].arity() } else { 1 }
    }

    /// Whether it is a lexical rule.
    pub fn is_lexical(self, parser: &Parser) -> bool {
        matches!(self, Self::Rule(rule) if parser.grammar.model().rules[rule].kind == RuleKind::Lexical)
    }

    pub(crate) fn must_span(self, parser: &Parser) -> bool {
        if let Self::Rule(rule) = self { parser.grammar.model().rules[rule].spanning_only } else { true }
    }

    pub(crate) fn structure(self, parser: &Parser) -> &Structure {
        match self {
            Self::Rule(rule) => &parser.grammar.model().rules[rule].structure,
            Self::Root(root) => &parser.start.symbols[root].1,
        }
    }

    /// The root of its structure that a daughter unifies with.
    pub(crate) fn slot(self, daughter: usize) -> usize {
        if matches!(self, Self::Rule(_)) { daughter + 1 } else { 0 }
    }
}

/// A frame with its daughters.
#[derive(Debug, Clone)]
pub struct Trial {
    /// The rule or the root.
    pub frame: Frame,
    /// In the order of the rule.
    pub daughters: Vec<Arc<Tree>>,
    /// The daughter that is unified last, so that disagreements show in it.
    pub last: usize,
}

impl Trial {
    /// All that the daughters cover.
    pub fn span(&self) -> Range<usize> {
        let spans = self.daughters.iter().map(|daughter| daughter.start..daughter.end);
        spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0)
    }

    /// The daughters as the sentence has them.
    pub(crate) fn in_place(&self) -> Vec<Arc<Tree>> {
        let mut daughters = self.daughters.clone();
        daughters.order_by_key(|daughter| (daughter.start, daughter.end));
        daughters
    }

    /// Whether no other words stand between the daughters.
    pub(crate) fn is_unbroken(&self) -> bool {
        self.in_place().windows(2).all(|pair| pair[0].end == pair[1].start)
    }

    pub(crate) fn order(&self) -> impl Iterator<Item = usize> {
        (0..self.daughters.len()).filter(|&daughter| daughter != self.last).chain([self.last])
    }

    pub(crate) fn tree(&self, rule: usize, sign: Structure) -> Arc<Tree> {
        let (Range { start, end }, daughters) = (self.span(), self.in_place());
        let (origin, score) = (Origin::Rule(rule), daughters.iter().map(|daughter| daughter.score).sum());
        Arc::new(Tree { id: 0, origin, start, end, score, structure: Arc::new(sign), daughters, tokens: Vec::new() })
    }
}

/// A clash in one daughter. Its left type is what was wanted, and its right what the daughter has.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DaughterClash {
    pub daughter: usize,
    pub clash: Clash,
}

/// The faults, without those that meet the same two values again by another path.
pub fn distinct(faults: &[DaughterClash]) -> impl Iterator<Item = &DaughterClash> {
    let is_echo = |a: &Clash, b: &Clash| {
        (a.left.min(a.right), a.left.max(a.right), a.path.last())
            == (b.left.min(b.right), b.left.max(b.right), b.path.last())
    };
    let is_new = move |(at, fault): &(usize, &DaughterClash)| {
        !faults[..*at].iter().any(|other| is_echo(&other.clash, &fault.clash))
    };
    faults.iter().enumerate().filter(is_new).map(|(_, fault)| fault)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    /// The rule applies.
    None,
    Clashes,
    Cycle,
    /// The signs unify, but the rule asks for something under a deleted feature that a daughter's own rule rules out.
    Granddaughters,
    /// The rule takes the daughters, but the sentence has them the other way round.
    Order,
    /// An ALE rule's goals, inequations or constraints fail. If there is a fault, they succeed without it.
    Goal,
}

/// A trial with what stands in its way.
#[derive(Debug, Clone)]
pub struct Miss {
    /// What was tried.
    pub trial: Trial,
    /// The clashes, in the order in which they were met.
    pub faults: Vec<DaughterClash>,
    pub(crate) obstacle: Obstacle,
    pub(crate) cost: f32,
    /// The constituent that there would be without the obstacle, once it has been built.
    pub product: Option<Arc<Tree>>,
    /// The reading that there would be, if any.
    pub reading: Option<Arc<Tree>>,
}

impl Miss {
    pub(crate) fn new(trial: Trial, obstacle: Obstacle, faults: Vec<DaughterClash>, cost: f32) -> Self {
        Self { trial, faults, obstacle, cost, product: None, reading: None }
    }

    /// Whether anything stands in the way.
    pub fn is_forced(&self) -> bool {
        self.obstacle != Obstacle::None
    }

    /// What the frame and the daughters before it in the order ask of one daughter, unless that is cyclic.
    pub fn wanted(&self, parser: &Parser, heap: &mut Heap, daughter: usize) -> Option<Structure> {
        let (signature, Trial { frame, daughters, .. }) = (&*parser.grammar.model().signature, &self.trial);
        heap.clear();
        if self.obstacle == Obstacle::Goal && !self.faults.is_empty() {
            // All that is known is that the daughter would do with these changes.
            let sign = heap.load(&daughters.get(daughter)?.structure);
            for DaughterClash { clash, .. } in self.faults.iter().filter(|fault| fault.daughter == daughter) {
                let place = heap.get_path(signature, sign, &clash.path)?;
                heap.overwrite(place, clash.left);
            }
            return heap.extract(signature, &[sign]).ok();
        }
        let first = heap.load(frame.structure(parser));
        let slot = |daughter| (daughter < frame.arity(parser)).then(|| first.root(frame.slot(daughter)));
        for other in self.trial.order().take_while(|&other| other != daughter) {
            let sign = heap.load(&daughters[other].structure);
            heap.explain(signature, slot(other)?, sign, usize::MAX).ok()?;
        }
        heap.extract(signature, &[slot(daughter)?]).ok()
    }

    pub(crate) fn depth(&self) -> usize {
        self.faults.iter().map(|fault| fault.clash.path.len()).sum()
    }
}
