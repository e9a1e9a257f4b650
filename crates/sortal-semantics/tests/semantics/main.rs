//! What is read off signs and trees, on small grammars.

mod breaks;
mod derivations;
mod files;
mod inputs;
mod limits;
mod mrs;
#[path = "../../../../tests/stages/mod.rs"]
mod stages;
#[path = "../../../../tests/text_forms.rs"]
mod text_forms;

use std::sync::Arc;

use sortal_grammar::{Budget, Grammar, Lattice, StageCompiler, Stop};
use sortal_mrs::Mrs;
use sortal_semantics::{Labels, Semantics};
use sortal_structures::{Heap, Structure};
use sortal_tokens::{TokenStages, TokenWorker};
use stages::through_image;

struct Worker {
    tokens: TokenWorker,
    semantics: Semantics,
    labels: Labels,
}

type Fixture = stages::Fixture<Worker>;

impl stages::Worker for Worker {
    fn compile(grammar: &Arc<Grammar>, compiler: &mut StageCompiler<'_>) -> Self {
        Self {
            tokens: TokenWorker::new(grammar.clone(), Arc::new(TokenStages::compile(compiler))),
            semantics: through_image(Semantics::compile(compiler).unwrap()),
            labels: through_image(Labels::compile(compiler)),
        }
    }
}

impl Fixture {
    fn map(&mut self, text: &str) -> Result<Lattice, Stop> {
        let input = self.worker.tokens.tokenize(text, &mut self.strings, &Budget::default())?;
        self.worker.tokens.map_tokens(&input, &mut self.strings, &Budget::default())
    }

    fn mrs(&self, sign: &Structure) -> Mrs {
        self.worker
            .semantics
            .mrs(&self.grammar.signature, &mut Heap::default(), &mut Default::default(), sign, &self.strings)
            .unwrap()
    }
}
