//! Runs the token stages on one thread.

use std::sync::Arc;

use sortal_grammar::{Budget, Grammar, Lattice, Stop, Token, Tree};
use sortal_structures::{Heap, LocalStrings};

use crate::mapping::{self, Verdicts};
use crate::repp::{self, Aligned};
use crate::{TokenStages, yy};

/// One thread's scratch. It is cheap to make, but remembers which words match which patterns, so keep it.
#[derive(Debug)]
pub struct TokenWorker {
    grammar: Arc<Grammar>,
    stages: Arc<TokenStages>,
    heap: Heap,
    token_verdicts: Verdicts,
    word_verdicts: Verdicts,
}

impl TokenWorker {
    pub fn new(grammar: Arc<Grammar>, stages: Arc<TokenStages>) -> Self {
        let (token_verdicts, word_verdicts) = Default::default();
        Self { grammar, stages, heap: Heap::default(), token_verdicts, word_verdicts }
    }

    /// Splits a sentence by the grammar's REPP, or else at white space, and tags it.
    pub fn tokenize(&mut self, text: &str, strings: &mut LocalStrings, budget: &Budget) -> Result<Lattice, Stop> {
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
    ) -> Result<Lattice, Stop> {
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
    ) -> Result<(), Stop> {
        let Some(layout) = &self.stages.tokens else { return Ok(()) };
        for token in tokens {
            let structure = layout.build(&self.grammar.signature, &mut self.heap, strings, token, number(token))?;
            budget.spend(structure.bytes())?;
            token.structure = Some(structure);
        }
        Ok(budget.check()?)
    }

    /// Applies the token-mapping rules to what [`TokenWorker::tokenize`] or [`TokenWorker::read_yy`] returned.
    pub fn map_tokens(
        &mut self,
        input: &Lattice,
        strings: &mut LocalStrings,
        budget: &Budget,
    ) -> Result<Lattice, Stop> {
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
    ) -> Result<Vec<bool>, Stop> {
        let signature = &*self.grammar.signature;
        let scratch = mapping::Scratch { signature, heap: &mut self.heap, verdicts: &mut self.word_verdicts, budget };
        self.stages.word_rules.filter_words(scratch, self.stages.tokens.as_ref(), lattice.length, words, strings)
    }
}
