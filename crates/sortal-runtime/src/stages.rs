//! The stages before and after the engine, as one grammar has them.

use std::sync::Arc;

use sortal_generate::SemanticIndex;
use sortal_grammar::{Budget, Diagnostic, Grammar, Sources, StageCompiler, Stop, Tree};
use sortal_image::stored;
use sortal_mrs::Mrs;
use sortal_rewrite::{Rewriter, Rewriting, Scratch};
use sortal_semantics::{Labels, MappedVariables, Semantics};
use sortal_structures::{Heap, LocalStrings, Structure};
use sortal_tokens::{TokenStages, TokenWorker};

/// Immutable, and kept in the image. A stage that the configuration does not ask for is absent.
#[derive(Debug)]
pub struct Stages {
    /// The stages between text and words.
    pub tokens: Arc<TokenStages>,
    /// Between signs and MRSs.
    pub semantics: Option<Semantics>,
    /// Present with `semantics`.
    pub rewriting: Option<Rewriting>,
    /// Present if the grammar can generate.
    pub semantic_index: Option<SemanticIndex>,
    labels: Labels,
}
stored!(Stages { tokens, semantics, rewriting, semantic_index, labels });

impl Stages {
    /// Reads the files that the grammar's settings name. If a diagnostic is an error, the stages are incomplete.
    pub fn compile(grammar: &Grammar, sources: &mut Sources) -> (Self, Vec<Diagnostic>) {
        let mut compiler = StageCompiler::new(grammar, sources);
        let semantics = Semantics::compile(&mut compiler);
        let stages = Self {
            tokens: Arc::new(TokenStages::compile(&mut compiler)),
            rewriting: semantics.as_ref().map(|semantics| Rewriting::compile(&mut compiler, semantics)),
            semantic_index: semantics.as_ref().and_then(|semantics| SemanticIndex::compile(&mut compiler, semantics)),
            labels: Labels::compile(&mut compiler),
            semantics,
        };
        (stages, compiler.diagnostics)
    }

    /// Whether readings have an MRS.
    pub fn has_semantics(&self) -> bool {
        self.semantics.is_some()
    }
}

/// One thread's scratch for the [`Stages`].
#[derive(Debug)]
pub struct StageWorker {
    /// The stages before the engine.
    pub tokens: TokenWorker,
    grammar: Arc<Grammar>,
    stages: Arc<Stages>,
    /// Free for any job.
    pub heap: Heap,
    scratch: Scratch,
    variables: MappedVariables,
}

impl StageWorker {
    /// It is cheap to make, but remembers which words match which patterns, so keep it.
    pub fn new(grammar: Arc<Grammar>, stages: Arc<Stages>) -> Self {
        let tokens = TokenWorker::new(grammar.clone(), stages.tokens.clone());
        Self {
            tokens,
            grammar,
            stages,
            heap: Heap::default(),
            scratch: Scratch::default(),
            variables: Default::default(),
        }
    }

    /// `None` if the grammar has no semantics.
    pub fn rewriter<'a>(&'a mut self, strings: &'a LocalStrings, budget: &'a Budget) -> Option<Rewriter<'a>> {
        let (semantics, rules) = self.stages.semantics.as_ref().zip(self.stages.rewriting.as_ref())?;
        Some(Rewriter { grammar: &self.grammar, semantics, rules, scratch: &mut self.scratch, strings, budget })
    }

    /// Whether an idiom rule licenses every idiomatic predicate of a sign. If not, the sign is no reading.
    pub fn is_idiomatic(&mut self, sign: &Structure, strings: &LocalStrings, budget: &Budget) -> Result<bool, Stop> {
        // The MRS is made only when it is asked for, which is too late to say that a clean-up rule has no end.
        if self.stages.rewriting.as_ref().is_some_and(Rewriting::has_clean_ups) {
            self.mrs_within(sign, strings, budget)?;
        }
        self.rewriter(strings, budget).map_or(Ok(true), |mut rewriter| rewriter.is_idiomatic(sign))
    }

    /// The MRS of a sign that has passed [`StageWorker::is_idiomatic`].
    pub fn mrs(&mut self, sign: &Structure, strings: &LocalStrings) -> Option<Mrs> {
        self.mrs_within(sign, strings, &Budget::default()).ok()?
    }

    /// A sign's MRS, after the clean-up rules. `None` if the sign has nothing at the grammar's `semantics-path`.
    pub fn mrs_within(
        &mut self,
        sign: &Structure,
        strings: &LocalStrings,
        budget: &Budget,
    ) -> Result<Option<Mrs>, Stop> {
        let Self { grammar, stages, heap, scratch, variables, .. } = self;
        let (Some(semantics), Some(rules)) = (&stages.semantics, &stages.rewriting) else { return Ok(None) };
        if !rules.has_clean_ups() {
            return Ok(semantics.mrs(&grammar.signature, heap, variables, sign, strings));
        }
        let Some(meaning) = semantics.meaning(&grammar.signature, heap, sign, strings) else { return Ok(None) };
        let meaning = Rewriter { grammar, semantics, rules, scratch, strings, budget }.clean_up(meaning)?;
        Ok(Some(semantics.mrs_of(&grammar.signature, &meaning, strings)))
    }

    /// Says where a reading's list of relations or of handle constraints breaks off, if one does.
    pub fn broken_list(&mut self, tree: &Tree) -> Option<String> {
        self.stages.semantics.as_ref()?.broken_list(&self.grammar, &mut self.heap, tree)
    }

    /// The first of the grammar's node labels that fits a sign.
    pub fn label(&mut self, sign: &Structure) -> Option<String> {
        self.stages.labels.label(&self.grammar.signature, &mut self.heap, sign)
    }
}
