//! Runs the token stages on one thread.

use std::borrow::Cow;
use std::sync::Arc;

use sortal_grammar::{Budget, Grammar, Lattice, Stop, Token, Tree};
use sortal_structures::{Heap, LocalStrings, Structure};

use crate::mapping::{self, Verdicts};
use crate::repp::{self, Aligned};
use crate::{TokenStages, sentence, yy};

/// One thread's scratch. It is cheap to make, but remembers which words match which patterns, so keep it.
#[derive(Debug)]
pub struct TokenWorker {
    grammar: Arc<Grammar>,
    stages: Arc<TokenStages>,
    heap: Heap,
    token_verdicts: Verdicts,
    word_verdicts: Verdicts,
    spelling_verdicts: Verdicts,
}

impl TokenWorker {
    pub fn new(grammar: Arc<Grammar>, stages: Arc<TokenStages>) -> Self {
        let (token_verdicts, word_verdicts, spelling_verdicts) = Default::default();
        Self { grammar, stages, heap: Heap::default(), token_verdicts, word_verdicts, spelling_verdicts }
    }

    pub fn stages(&self) -> &TokenStages {
        &self.stages
    }

    /// Splits a sentence by the grammar's REPP, or else at white space, and tags it.
    pub fn tokenize(&mut self, text: &str, strings: &mut LocalStrings, budget: &Budget) -> Result<Lattice, Stop> {
        refuse_other_format(text)?;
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

    /// The text of a generated sentence. Each of its words is a sign with its inflected spelling at the `orth-path`.
    pub fn spell_sentence(
        &mut self,
        words: &[&Structure],
        strings: &mut LocalStrings,
        budget: &Budget,
    ) -> Result<String, Stop> {
        let (grammar, rules) = (&*self.grammar, &self.stages.spelling_rules);
        if rules.is_empty() {
            return Ok(sentence::tidy(&sentence::join(grammar, strings, words.iter().copied())));
        }
        let (signature, verdicts) = (&*grammar.signature, &mut self.spelling_verdicts);
        let row =
            rules.map_row(mapping::Scratch { signature, heap: &mut self.heap, verdicts, budget }, words, strings)?;
        // The mapper has charged for the words that it made.
        row.iter().filter(|word| matches!(word, Cow::Owned(_))).for_each(|word| budget.release(word.bytes()));
        Ok(sentence::join(grammar, strings, row.iter().map(|word| &**word)))
    }

    /// The same from each word's forms alone, which will do if [`TokenStages::reads_only_spelling`].
    pub fn spell_forms(
        &mut self,
        words: &[Vec<String>],
        strings: &mut LocalStrings,
        budget: &Budget,
    ) -> Result<String, Stop> {
        if self.stages.spelling_rules.is_empty() {
            return Ok(sentence::tidy(&words.iter().flatten().map(String::as_str).collect::<Vec<_>>().join(" ")));
        }
        let signs = words.iter().map(|forms| sentence::sign(&self.grammar, &mut self.heap, strings, forms));
        let signs: Option<Vec<Structure>> = signs.collect();
        let signs = signs.ok_or_else(|| Stop::error("a word's spelling does not fit the grammar's `orth-path`"))?;
        self.spell_sentence(&signs.iter().collect::<Vec<_>>(), strings, budget)
    }
}

/// A broad grammar finds readings even for these, so they would pass for sentences.
fn refuse_other_format(text: &str) -> Result<(), Stop> {
    let inside = text.trim_start().strip_prefix('[').unwrap_or_default().trim_start();
    if yy::is_yy(text) {
        Err(Stop::error(
            "this is a lattice of tokens in the YY format; add --yy (-y for sortal-ace, yy=True in Python)",
        ))
    } else if ["LTOP:", "TOP:"].iter().any(|start| inside.starts_with(start)) {
        Err(Stop::error("this is an MRS, not a sentence; give it to `sortal generate`"))
    } else {
        Ok(())
    }
}
