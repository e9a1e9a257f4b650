//! What the compiler works out about a grammar, kept in its image.

use sortal_grammar::{Grammar, Origin, Rule, RuleKind};
use sortal_image::stored;
use sortal_structures::{Code, Heap, Restrictor};

use super::entries::Entries;
use super::filter::RuleFilter;
use super::granddaughters::Refusals;
use super::quick::{self, Answers, Learnt, QuickCheck, Role, Sharing, Vector};
use super::restriction::Coarsening;
use crate::ranking::RankingModel;

#[derive(Debug, Clone)]
pub(crate) struct CompiledRule {
    /// For whole signs.
    pub whole: Code,
    /// For categories. In parsing, a lexical rule has none.
    pub coarse: Code,
    /// The daughter of a binary rule to match first.
    pub key: usize,
    /// What each daughter asks of a sign.
    pub slots: Vec<Vector>,
    /// For a binary phrase rule in parsing.
    pub sharing: Option<Sharing>,
}
stored!(CompiledRule { whole, coarse, key, slots, sharing });

#[derive(Debug, Clone)]
pub struct Tables {
    pub(crate) rules: Vec<CompiledRule>,
    pub(crate) coarsening: Coarsening,
    pub(crate) quick: QuickCheck,
    pub(crate) filter: RuleFilter,
    pub(crate) refusals: Refusals,
    pub(crate) entries: Entries,
    pub(crate) model: RankingModel,
}
stored!(Tables { rules, coarsening, quick, filter, refusals, entries, model });

impl Tables {
    pub fn compile(grammar: &Grammar, model: Option<RankingModel>) -> Self {
        let (signature, mut heap) = (&*grammar.signature, Heap::default());
        let deleted = Restrictor::new(signature, &grammar.deleted_daughters);
        let compile = |rule: &Rule| Code::compile(signature, &mut heap, &rule.structure, &deleted);
        let whole: Vec<Code> = grammar.rules.iter().map(compile).collect();

        let mut coarsening =
            Coarsening::new(grammar, &whole, &grammar.packing_restrictor, &grammar.roots, &[RuleKind::Phrase]);
        let Learnt { quick, keys, failing } = quick::learn(grammar, &coarsening, &mut heap);
        coarsening.drop_idle_features(grammar, &whole, failing.into_iter());
        coarsening.drop_tokens(grammar, &mut heap);
        let (restrictor, mut answers) = (coarsening.restrictor(grammar), Answers::default());
        let compile = |((rule, whole), key): ((&Rule, Code), usize)| {
            let mut sharing = None;
            let coarse = match rule.kind {
                RuleKind::Lexical => Code::default(),
                RuleKind::Phrase => {
                    let graph = coarsening.rule(signature, &mut heap, rule, &restrictor);
                    sharing = (rule.arity() == 2).then(|| Sharing::compile(signature, &mut heap, &quick, &graph, key));
                    Code::compile(signature, &mut heap, &graph, &restrictor)
                }
            };
            let slot = |daughter| quick.vector(signature, &mut answers, rule.structure.root(daughter), Role::Slot);
            CompiledRule { whole, coarse, key, slots: (1..=rule.arity()).map(slot).collect(), sharing }
        };
        let rules: Vec<CompiledRule> = grammar.rules.iter().zip(whole).zip(keys).map(compile).collect();
        let filter = RuleFilter::compile(grammar, &rules, &quick, &mut heap);
        let refusals = Refusals::compile(grammar, &rules, &quick, &mut heap);
        let entries = Entries::compile(grammar, &quick, &mut heap);
        Self { rules, coarsening, quick, filter, refusals, entries, model: model.unwrap_or_default() }
    }

    /// The same tables, with another ranking model.
    pub fn with_model(&self, model: RankingModel) -> Self {
        Self { model, ..self.clone() }
    }

    /// Whether a daughter of a rule, counted from zero, refuses what has this origin, though the signs may unify: it
    /// asks for something under a deleted feature that the other rule rules out.
    #[inline]
    pub fn refuses(&self, rule: usize, daughter: usize, origin: Origin) -> bool {
        self.refusals.refuses(rule, daughter, self.refusals.maker(origin))
    }

    /// A rule's code for the abstract machine: that for whole signs, or else that for the chart's categories.
    pub fn listing(&self, grammar: &Grammar, rule: usize, whole: bool) -> String {
        let (whole, rule) = (whole || grammar.rules[rule].kind == RuleKind::Lexical, &self.rules[rule]);
        if whole { &rule.whole } else { &rule.coarse }.listing(&grammar.signature)
    }
}
