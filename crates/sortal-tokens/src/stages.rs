//! The compiled token stages of one grammar.

use sortal_grammar::StageCompiler;
use sortal_image::stored;

use crate::mapping::{RuleSet, Target};
use crate::repp::Repp;
use crate::tagger::Tagger;
use crate::token::TokenLayout;

/// Immutable, and kept in the image. A stage that the configuration does not ask for is absent.
#[derive(Debug)]
pub struct TokenStages {
    pub(crate) repp: Option<Repp>,
    pub(crate) tagger: Option<Tagger>,
    pub(crate) tokens: Option<TokenLayout>,
    pub(crate) token_rules: RuleSet,
    pub(crate) word_rules: RuleSet,
    pub(crate) spelling_rules: RuleSet,
    /// Whether post-generation mapping, if there is any, asks nothing of a word but its spelling.
    pub reads_only_spelling: bool,
}
stored!(TokenStages { repp, tagger, tokens, token_rules, word_rules, spelling_rules, reads_only_spelling });

impl TokenStages {
    /// Reads the files that the grammar's settings name. If the compiler notes an error, the stages are incomplete.
    pub fn compile(compiler: &mut StageCompiler<'_>) -> Self {
        let tokens = TokenLayout::compile(compiler);
        let (grammar, spelling_rules) = (compiler.grammar, RuleSet::compile(compiler, Target::Spellings));
        let orthography = grammar.orthography.as_deref().unwrap_or_default();
        Self {
            repp: Repp::compile(compiler),
            tagger: Tagger::compile(compiler),
            token_rules: tokens.as_ref().map(|_| RuleSet::compile(compiler, Target::Tokens)).unwrap_or_default(),
            word_rules: RuleSet::compile(compiler, Target::Words),
            reads_only_spelling: spelling_rules.reads_only(&grammar.signature, &mut compiler.heap, orthography),
            spelling_rules,
            tokens,
        }
    }
}
