//! The stages before and after the engine, as one grammar has them.

use std::sync::Arc;

use sortal_grammar::{Budget, Diagnostic, Grammar, Sources, StageCompiler, Stop};
use sortal_image::stored;
use sortal_mrs::Mrs;
use sortal_rewrite::Idioms;
use sortal_semantics::{Labels, Semantics};
use sortal_structures::{Heap, LocalStrings, Structure};
use sortal_tokens::{TokenStages, TokenWorker};

/// Immutable, and kept in the image. A stage that the configuration does not ask for is absent.
#[derive(Debug)]
pub struct Stages {
    tokens: Arc<TokenStages>,
    semantics: Option<Semantics>,
    idioms: Option<Idioms>,
    labels: Labels,
}
stored!(Stages { tokens, semantics, idioms, labels });

impl Stages {
    /// Reads the files that the grammar's settings name. If a diagnostic is an error, the stages are incomplete.
    pub fn compile(grammar: &Grammar, sources: &mut Sources) -> (Self, Vec<Diagnostic>) {
        let mut compiler = StageCompiler::new(grammar, sources);
        let semantics = Semantics::compile(&mut compiler);
        let stages = Self {
            tokens: Arc::new(TokenStages::compile(&mut compiler)),
            idioms: semantics.as_ref().and_then(|semantics| Idioms::compile(&mut compiler, semantics)),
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
    heap: Heap,
}

impl StageWorker {
    /// It is cheap to make, but remembers which words match which patterns, so keep it.
    pub fn new(grammar: Arc<Grammar>, stages: Arc<Stages>) -> Self {
        let tokens = TokenWorker::new(grammar.clone(), stages.tokens.clone());
        Self { tokens, grammar, stages, heap: Heap::default() }
    }

    /// Whether an idiom rule licenses every idiomatic predicate of a sign. If not, the sign is no reading.
    pub fn is_idiomatic(&mut self, sign: &Structure, strings: &LocalStrings, budget: &Budget) -> Result<bool, Stop> {
        let (Some(idioms), Some(semantics)) = (&self.stages.idioms, &self.stages.semantics) else { return Ok(true) };
        idioms.license(&self.grammar, semantics, &mut self.heap, sign, strings, budget)
    }

    /// `None` if the sign has nothing at the grammar's `semantics-path`.
    pub fn mrs(&mut self, sign: &Structure, strings: &LocalStrings) -> Option<Mrs> {
        self.stages.semantics.as_ref()?.mrs(&self.grammar.signature, &mut self.heap, sign, strings)
    }

    /// The first of the grammar's node labels that fits a sign.
    pub fn label(&mut self, sign: &Structure) -> Option<String> {
        self.stages.labels.label(&self.grammar.signature, &mut self.heap, sign)
    }
}
