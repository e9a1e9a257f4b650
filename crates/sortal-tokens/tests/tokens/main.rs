//! Each token stage, on small grammars.

mod files;
mod limits;
mod mapping;
mod patterns;
mod repp;
mod sentences;
#[path = "../../../../tests/stages/mod.rs"]
mod stages;
mod tagger;
#[path = "../../../../tests/text_forms.rs"]
mod text_forms;
mod yy;

use std::sync::Arc;

use sortal_grammar::{Budget, Grammar, Lattice, StageCompiler, Stop};
use sortal_tokens::{TokenStages, TokenWorker};
use stages::{instances, through_image};

type Fixture = stages::Fixture<TokenWorker>;

impl stages::Worker for TokenWorker {
    fn compile(grammar: &Arc<Grammar>, compiler: &mut StageCompiler<'_>) -> Self {
        Self::new(grammar.clone(), Arc::new(through_image(TokenStages::compile(compiler))))
    }
}

impl Fixture {
    fn with_repp(rules: &str) -> Self {
        Self::new("preprocessor := main.rpp.", "", &[("main.rpp", rules)])
    }

    fn tokenize(&mut self, text: &str) -> Result<Lattice, Stop> {
        self.worker.tokenize(text, &mut self.strings, &Budget::default())
    }

    fn forms(&mut self, text: &str) -> String {
        self.tokenize(text).unwrap().tokens.into_iter().map(|token| token.form).collect::<Vec<_>>().join("|")
    }

    fn map(&mut self, text: &str) -> Result<Lattice, Stop> {
        let input = self.tokenize(text)?;
        self.worker.map_tokens(&input, &mut self.strings, &Budget::default())
    }
}

/// `form<from:to>` for each token.
fn spans(lattice: &Lattice) -> String {
    let show = |token: &sortal_grammar::Token| {
        let (from, to) = token.span.unwrap();
        format!("{}<{from}:{to}>", token.form)
    };
    lattice.tokens.iter().map(show).collect::<Vec<_>>().join(" ")
}
