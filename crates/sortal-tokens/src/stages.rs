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
}
stored!(TokenStages { repp, tagger, tokens, token_rules, word_rules });

impl TokenStages {
    /// Reads the files that the grammar's settings name. If the compiler notes an error, the stages are incomplete.
    pub fn compile(compiler: &mut StageCompiler<'_>) -> Self {
        let tokens = TokenLayout::compile(compiler);
        Self {
            repp: Repp::compile(compiler),
            tagger: Tagger::compile(compiler),
            token_rules: tokens.as_ref().map(|_| RuleSet::compile(compiler, Target::Tokens)).unwrap_or_default(),
            word_rules: RuleSet::compile(compiler, Target::Words),
            tokens,
        }
    }
}
