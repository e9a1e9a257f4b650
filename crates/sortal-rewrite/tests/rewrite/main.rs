//! Rewriting, on small grammars.

mod idioms;
#[path = "../../../../tests/stages/mod.rs"]
mod stages;
#[path = "../../../../tests/text_forms.rs"]
mod text_forms;

use std::sync::Arc;

use sortal_grammar::{Budget, Grammar, StageCompiler, Stop};
use sortal_rewrite::Idioms;
use sortal_semantics::Semantics;
use sortal_structures::{Heap, Structure};
use stages::through_image;

struct Worker {
    semantics: Semantics,
    idioms: Option<Idioms>,
}

type Fixture = stages::Fixture<Worker>;

impl stages::Worker for Worker {
    fn compile(_: &Arc<Grammar>, compiler: &mut StageCompiler<'_>) -> Self {
        let semantics = through_image(Semantics::compile(compiler).unwrap());
        Self { idioms: through_image(Idioms::compile(compiler, &semantics)), semantics }
    }
}

impl Fixture {
    fn is_idiomatic(&self, sign: &Structure) -> Result<bool, Stop> {
        let Worker { semantics, idioms } = &self.worker;
        let (heap, budget) = (&mut Heap::default(), &Budget::default());
        idioms.as_ref().unwrap().license(&self.grammar, semantics, heap, sign, &self.strings, budget)
    }
}
