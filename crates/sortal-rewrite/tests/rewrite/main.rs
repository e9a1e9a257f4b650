//! Rewriting, on small grammars.

mod generation;
mod idioms;
#[path = "../../../../tests/stages/mod.rs"]
mod stages;
#[path = "../../../../tests/text_forms.rs"]
mod text_forms;
mod transfer;

use std::sync::Arc;

use sortal_grammar::{Budget, Grammar, StageCompiler, Stop};
use sortal_mrs::Mrs;
use sortal_rewrite::{Rewriter, Rewriting, Scratch};
use sortal_semantics::{Meaning, Semantics};
use sortal_structures::{Heap, Structure};
use stages::through_image;

struct Worker {
    semantics: Semantics,
    rules: Rewriting,
    scratch: Scratch,
    budget: Budget,
}

type Fixture = stages::Fixture<Worker>;

impl stages::Worker for Worker {
    fn compile(_: &Arc<Grammar>, compiler: &mut StageCompiler<'_>) -> Self {
        let semantics = through_image(Semantics::compile(compiler).unwrap());
        let rules = through_image(Rewriting::compile(compiler, &semantics));
        Self { semantics, rules, scratch: Scratch::default(), budget: Budget::default() }
    }
}

impl Fixture {
    fn rewriter(&mut self) -> Rewriter<'_> {
        let Worker { semantics, rules, scratch, budget } = &mut self.worker;
        Rewriter { grammar: &self.grammar, semantics, rules, scratch, strings: &self.strings, budget }
    }

    fn meaning_of(&mut self, mrs: &Mrs) -> Result<Meaning, Stop> {
        Ok(self.worker.semantics.meaning_of(&self.grammar.signature, &mut Heap::default(), &mut self.strings, mrs)?.0)
    }

    fn mrs_of(&self, meaning: &Meaning) -> Mrs {
        self.worker.semantics.mrs_of(&self.grammar.signature, meaning, &self.strings)
    }

    fn is_idiomatic(&mut self, sign: &Structure) -> Result<bool, Stop> {
        self.rewriter().is_idiomatic(sign)
    }
}
