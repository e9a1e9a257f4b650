//! Follows a token's stems through the lexical rules, forcing one affix rule on the way.

use std::ops::Range;
use std::sync::Arc;

use sortal_engine::{Form, Stop};
use sortal_grammar::{EntryId, Origin, RuleKind, Token, Tree};
use sortal_order::Order;

use crate::Inquiry;
use crate::rank::{select, weigh_readings};
use crate::trial::{Frame, Miss, Obstacle, Trial};

const MAX_STAGES: usize = 1500;
const MAX_CLASHES: usize = 4;
const MAX_COMPLETED: usize = 60;
/// For each affix that would still be left over.
const PER_AFFIX: f32 = 1.0;

/// A word in the making.
#[derive(Clone)]
struct PartialWord {
    tree: Arc<Tree>,
    /// A position among the token's forms. The first is the token's own.
    form: usize,
    miss: Option<Miss>,
}

impl Inquiry<'_> {
    pub fn forms(&self, token: &Token) -> Result<Vec<Form>, Stop> {
        Ok(self.parser.grammar.engine().forms(token, self.budget)?)
    }

    pub fn entry_tree(&mut self, entry: EntryId, token: usize) -> Option<Arc<Tree>> {
        let (signature, Token { start, end, .. }) = (self.signature(), &self.chart.sentence.lattice.tokens[token]);
        self.heap.clear();
        let sign = self.grammar.lexicon.load(signature, self.heap, entry).ok()?;
        let (origin, structure) = (Origin::Entry(entry), Arc::new(self.heap.extract(signature, &[sign]).ok()?));
        let (daughters, tokens) = (Vec::new(), vec![token]);
        Some(Arc::new(Tree { id: 0, origin, start: *start, end: *end, score: 0.0, structure, daughters, tokens }))
    }

    /// Every stage that the token's entries reach, and the affix rules that fail on a stage which needed no force.
    fn stages(&mut self, token: usize, forms: &[Form]) -> Result<(Vec<PartialWord>, Vec<Miss>), Stop> {
        let (grammar, restrictor) = (self.grammar, self.deleted_daughters());
        let (mut stages, mut misses) = (Vec::new(), Vec::new());
        for (form, Form { text, .. }) in forms.iter().enumerate() {
            for entry in
                grammar.lexicon.starting_with(text).into_iter().filter(|&entry| grammar.lexicon.words(entry).len() == 1)
            {
                stages.extend(self.entry_tree(entry, token).map(|tree| PartialWord { tree, form, miss: None }));
            }
        }
        let is_plain =
            |&rule: &usize| grammar.rules[rule].kind == RuleKind::Lexical && grammar.rules[rule].affix.is_none();
        let plain: Vec<usize> = (0..grammar.rules.len()).filter(is_plain).collect();
        let mut next = 0;
        while let Some(stage) = stages.get(next).filter(|_| next < MAX_STAGES).cloned() {
            self.budget.check()?;
            next += 1;
            for (rule, form) in
                forms[stage.form].steps.iter().copied().chain(plain.iter().map(|&rule| (rule, stage.form)))
            {
                let may_force = stage.miss.is_none() && grammar.rules[rule].affix.is_some();
                let trial = Trial { frame: Frame::Rule(rule), daughters: vec![stage.tree.clone()], last: 0 };
                let miss = self.assess(trial, if may_force { MAX_CLASHES } else { 1 });
                let applies = miss.obstacle == Obstacle::None;
                if may_force && !applies {
                    misses
                        .push(Miss { cost: miss.cost + PER_AFFIX * (forms[form].distance + 1) as f32, ..miss.clone() });
                }
                if (applies || may_force) && stages.len() < MAX_STAGES {
                    let trees = self.products(&miss, &restrictor);
                    let miss = if applies { stage.miss.clone() } else { Some(miss) };
                    stages.extend(trees.into_iter().map(|tree| PartialWord { tree, form, miss: miss.clone() }));
                }
            }
        }
        Ok((stages, misses))
    }

    /// The affix rules that keep the token's stems from becoming the token, the likeliest first. `None` if some stem
    /// does become it.
    pub fn affix_misses(&mut self, token: usize, forms: &[Form]) -> Result<Option<Vec<Miss>>, Stop> {
        let (stages, mut unfinished) = self.stages(token, forms)?;
        let finished = stages.into_iter().filter(|stage| stage.form == 0);
        let finished = finished.map(|PartialWord { tree, miss, .. }| Some(Miss { product: Some(tree), ..miss? }));
        let Some(mut misses) = finished.collect::<Option<Vec<Miss>>>() else { return Ok(None) };
        misses.order_by(|a, b| a.cost.total_cmp(&b.cost));
        misses.truncate(MAX_COMPLETED);
        self.complete(&mut misses)?;
        if misses.is_empty() {
            misses.append(&mut unfinished);
        }
        weigh_readings(&mut misses);
        Ok(Some(select(misses)))
    }

    /// What a lexical rule might apply to over a span: the words there, and the stages on the way to them.
    pub fn stages_of_words(&mut self, span: Range<usize>) -> Result<Vec<Arc<Tree>>, Stop> {
        let words = self.chart.unfiltered.iter().filter(|word| (word.start..word.end) == span);
        let chain = |word| std::iter::successors(Some(word), |tree: &&Arc<Tree>| tree.daughters.first());
        let mut trees: Vec<Arc<Tree>> = words.flat_map(chain).cloned().collect();
        let tokens = &self.chart.sentence.lattice.tokens;
        if let Some(token) =
            tokens.iter().position(|token| (token.start..token.end) == span).filter(|_| trees.is_empty())
        {
            let (stages, _) = self.stages(token, &self.forms(&tokens[token])?)?;
            trees.extend(stages.into_iter().filter(|stage| stage.miss.is_none()).map(|stage| stage.tree));
        }
        Ok(trees)
    }
}
