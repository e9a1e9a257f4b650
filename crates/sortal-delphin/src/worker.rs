//! Runs the stages on one thread.

use std::sync::Arc;

use sortal_grammar::{Budget, Grammar, Lattice, Token, Tree};
use sortal_structures::{Heap, LocalStrings, Structure};

use crate::mapping::{self, Verdicts};
use crate::repp::{self, Aligned};
use crate::{Halt, Mrs, Stages, derivation, yy};

/// One thread's scratch. It is cheap to make, but remembers which words match which patterns, so keep it.
#[derive(Debug)]
pub struct Worker {
    grammar: Arc<Grammar>,
    stages: Arc<Stages>,
    heap: Heap,
    token_verdicts: Verdicts,
    word_verdicts: Verdicts,
}

impl Worker {
    pub fn new(grammar: Arc<Grammar>, stages: Arc<Stages>) -> Self {
        let (token_verdicts, word_verdicts) = Default::default();
        Self { grammar, stages, heap: Heap::default(), token_verdicts, word_verdicts }
    }

    /// Splits a sentence by the grammar's REPP, or else at white space, and tags it.
    pub fn tokenize(&mut self, text: &str, strings: &mut LocalStrings, budget: &Budget) -> Result<Lattice, Halt> {
        let aligned = Aligned::new(text)?;
        let mut tokens = match &self.stages.repp {
            Some(repp) => repp.tokenize(aligned, budget)?,
            None => repp::split_at_spaces(&aligned),
        };
        if let Some(tagger) = &self.stages.tagger {
            tagger.tag(&mut tokens, budget)?;
        }
        repp::restore_spelling(text, &mut tokens);
        self.add_structures(&mut tokens, |token| token.start, strings, budget)?;
        for token in &mut tokens {
            token.span.take_if(|&mut (from, _)| (from as isize) < 0);
        }
        Ok(Lattice { length: tokens.len(), tokens })
    }

    /// Reads a lattice in YY format. `with_rules` makes each form a stem that takes the spelling rules it names.
    pub fn read_yy(
        &mut self,
        text: &str,
        with_rules: bool,
        strings: &mut LocalStrings,
        budget: &Budget,
    ) -> Result<Lattice, Halt> {
        let mut lattice = yy::read(text, with_rules.then_some(&self.grammar))?;
        self.add_structures(&mut lattice.tokens, |token| token.id as usize, strings, budget)?;
        Ok(lattice)
    }

    fn add_structures(
        &mut self,
        tokens: &mut [Token],
        number: impl Fn(&Token) -> usize,
        strings: &mut LocalStrings,
        budget: &Budget,
    ) -> Result<(), Halt> {
        let Some(layout) = &self.stages.tokens else { return Ok(()) };
        for token in tokens {
            let structure = layout.build(&self.grammar.signature, &mut self.heap, strings, token, number(token))?;
            budget.spend(structure.bytes())?;
            token.structure = Some(structure);
        }
        Ok(budget.check()?)
    }

    /// Applies the token-mapping rules to what [`Worker::tokenize`] or [`Worker::read_yy`] returned.
    pub fn map_tokens(
        &mut self,
        input: &Lattice,
        strings: &mut LocalStrings,
        budget: &Budget,
    ) -> Result<Lattice, Halt> {
        let Some(layout) = &self.stages.tokens else { return Ok(input.clone()) };
        let (signature, rules) = (&*self.grammar.signature, &self.stages.token_rules);
        let scratch = mapping::Scratch { signature, heap: &mut self.heap, verdicts: &mut self.token_verdicts, budget };
        rules.map_tokens(scratch, layout, input, strings)
    }

    /// Lexical filtering: for each word over the mapped lattice, whether it stays.
    pub fn filter_words(
        &mut self,
        lattice: &Lattice,
        words: &[&Tree],
        strings: &LocalStrings,
        budget: &Budget,
    ) -> Result<Vec<bool>, Halt> {
        let signature = &*self.grammar.signature;
        let scratch = mapping::Scratch { signature, heap: &mut self.heap, verdicts: &mut self.word_verdicts, budget };
        self.stages.word_rules.filter_words(scratch, self.stages.tokens.as_ref(), lattice.length, words, strings)
    }

    /// Whether an idiom rule licenses every idiomatic predicate of a sign. If not, the sign is no reading.
    pub fn is_idiomatic(&mut self, sign: &Structure, strings: &LocalStrings, budget: &Budget) -> Result<bool, Halt> {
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

    /// `("S" ("NP" ("dogs")) ("VP" ("bark")))`, with `?` where no label fits.
    pub fn labelled_tree(&mut self, tree: &Tree, lattice: &Lattice) -> String {
        derivation::labelled_tree(tree, lattice, |sign| self.label(sign))
    }
}
