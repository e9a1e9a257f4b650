//! The compiled stages of one grammar.

use sortal_grammar::{Diagnostic, Grammar, Sources};
use sortal_image::stored;

use crate::compiler::Compiler;
use crate::idioms::Idioms;
use crate::labels::Labels;
use crate::mapping::{RuleSet, Target};
use crate::mrs::Semantics;
use crate::repp::Repp;
use crate::tagger::Tagger;
use crate::token::TokenLayout;

/// Immutable, and kept in the image. A stage that the configuration does not ask for is absent.
#[derive(Debug)]
pub struct Stages {
    pub(crate) repp: Option<Repp>,
    pub(crate) tagger: Option<Tagger>,
    pub(crate) tokens: Option<TokenLayout>,
    pub(crate) token_rules: RuleSet,
    pub(crate) word_rules: RuleSet,
    pub(crate) semantics: Option<Semantics>,
    pub(crate) idioms: Option<Idioms>,
    pub(crate) labels: Labels,
}
stored!(Stages { repp, tagger, tokens, token_rules, word_rules, semantics, idioms, labels });

impl Stages {
    /// Reads the files that the grammar's settings name. If a diagnostic is an error, the stages are incomplete.
    pub fn compile(grammar: &Grammar, sources: &mut Sources) -> (Self, Vec<Diagnostic>) {
        let mut compiler = Compiler::new(grammar, sources);
        let tokens = TokenLayout::compile(&mut compiler);
        let semantics = Semantics::compile(&mut compiler);
        let stages = Self {
            repp: Repp::compile(&mut compiler),
            tagger: Tagger::compile(&mut compiler),
            token_rules: tokens.as_ref().map(|_| RuleSet::compile(&mut compiler, Target::Tokens)).unwrap_or_default(),
            word_rules: RuleSet::compile(&mut compiler, Target::Words),
            idioms: semantics.as_ref().and_then(|semantics| Idioms::compile(&mut compiler, semantics)),
            labels: Labels::compile(&mut compiler),
            tokens,
            semantics,
        };
        (stages, compiler.diagnostics)
    }

    /// Whether readings have an MRS.
    pub fn has_semantics(&self) -> bool {
        self.semantics.is_some()
    }
}
