//! One sentence's way through the stages, under one budget.

use std::sync::Arc;
use std::time::{Duration, Instant};

use sortal_engine::{Packing, Request, Words};
use sortal_grammar::{Budget, Lattice, Origin, Stop, Tree};
use sortal_structures::LocalStrings;

use crate::status::{Ending, guarded};
use crate::{Details, Parse, Parser, Reading, Sentence, Stage, Status, reference};

/// Trees are printed by recursion, which this keeps within any thread's stack.
const MAX_TREE_DEPTH: usize = 2500;
/// Up to so many readings are found sooner in a coarser chart.
const FEW_READINGS: usize = 10;
/// A shorter sentence would gain little by it, and its probabilities, which tell most, would be too low.
const LONG_SENTENCE: usize = 12;
/// A message names no more unknown words than this.
const MAX_NAMED_WORDS: usize = 20;

impl Parser {
    /// Hands each reading to `each`, and keeps none. What `each` takes counts against the sentence's limits: its time,
    /// and the bytes that it says it keeps.
    pub fn parse_each(&self, input: &str, threads: usize, each: &mut dyn FnMut(Reading) -> usize) -> Parse {
        let mut run = Run::new(self);
        let Ending(status, message) = guarded(&self.grammar, Status::Parsed, &mut || run.parse(input, threads, each));
        let details = Details { bytes: run.budget.spent(), ..run.details };
        Parse { input: input.to_owned(), status, message, readings: Vec::new(), details }
    }

    pub fn filter_words(&self, sentence: &Sentence, words: &mut Words, budget: &Budget) -> Result<(), Stop> {
        let Sentence { grammar, lattice, strings, .. } = sentence;
        if !self.disabled_entries.is_empty() {
            words.items.retain(|word| {
                let name = word.tree.first_leaf().origin.name(grammar.model());
                !self.disabled_entries.iter().any(|disabled| disabled.eq_ignore_ascii_case(name))
            });
        }
        let trees: Vec<&Tree> = words.items.iter().map(|word| &*word.tree).collect();
        let mut keep =
            grammar.with_stages(|stages| stages.tokens.filter_words(lattice, &trees, strings, budget))?.into_iter();
        words.items.retain(|_| keep.next().unwrap_or(true));
        Ok(())
    }

    /// Whether a tree that a start symbol accepts is a reading.
    pub(crate) fn is_reading(&self, tree: &Tree, sentence: &Sentence, budget: &Budget) -> Result<bool, Stop> {
        check_depth(tree)?;
        Ok(!self.is_bare_entry(tree)
            && self.grammar.with_stages(|stages| stages.is_idiomatic(&tree.structure, &sentence.strings, budget))?)
    }

    fn is_bare_entry(&self, tree: &Tree) -> bool {
        self.start.needs_rule && matches!(tree.origin, Origin::Entry(_))
    }

    /// The stages before the chart. `None` if the input has no tokens.
    pub fn look_up(&self, input: &str) -> Result<Option<(Arc<Sentence>, Words)>, crate::Error> {
        match Run::new(self).words(input) {
            Ok(found) => Ok(Some(found)),
            Err(Ending(_, None)) => Ok(None),
            Err(Ending(_, Some(message))) => Err(crate::Error::new(message)),
        }
    }

    /// The first stage alone.
    pub fn tokenize(&self, input: &str, strings: &mut LocalStrings, budget: &Budget) -> Result<Lattice, Stop> {
        self.grammar.with_stages(|stages| match self.yy {
            true => stages.tokens.read_yy(input, self.yy_rules, strings, budget),
            false => stages.tokens.tokenize(input, strings, budget),
        })
    }
}

pub(crate) struct Run<'a> {
    parser: &'a Parser,
    pub budget: Budget,
    pub details: Details,
    stage_began: Instant,
}

impl<'a> Run<'a> {
    pub fn new(parser: &'a Parser) -> Self {
        Self { parser, budget: parser.options.budget(), details: Details::default(), stage_began: Instant::now() }
    }

    pub fn finish<T>(&mut self, stage: Stage, result: T) -> T {
        let began = std::mem::replace(&mut self.stage_began, Instant::now());
        self.details.times[stage as usize] += self.stage_began - began;
        result
    }

    fn parse(&mut self, input: &str, threads: usize, each: &mut dyn FnMut(Reading) -> usize) -> Result<(), Ending> {
        let (sentence, words) = self.words(input)?;
        let selections = self.parser.selections(&sentence, &self.details.input_tokens, &words, &self.budget);
        let spent = self.budget.spent();
        for selection in self.finish(Stage::LexicalFiltering, selections)? {
            let ending = self.readings(&sentence, &selection, threads, each);
            if !matches!(ending, Err(Ending(Status::NoParse, _))) {
                self.details.is_pruned = true;
                return ending;
            }
            self.budget.release(self.budget.spent().saturating_sub(spent));
        }
        self.readings(&sentence, &words, threads, each)
    }

    pub fn words(&mut self, input: &str) -> Result<(Arc<Sentence>, Words), Ending> {
        let grammar = &self.parser.grammar;
        let mut strings = self.parser.start.strings.clone();
        let lattice = self.tokens(input, &mut strings)?;
        let words = self
            .check_length(&lattice, 1)
            .and_then(|()| Ok(grammar.with_engine(|engine| engine.words(&lattice, &mut strings, &self.budget))?));
        let sentence = Arc::new(Sentence::new(grammar.clone(), lattice, strings));
        self.details.sentence = Some(sentence.clone());
        let mut words = self.finish(Stage::Words, words)?;
        if !words.unknown.is_empty() {
            return Err(unknown_words(&sentence.lattice, &words.unknown));
        }
        let filtered = self.parser.filter_words(&sentence, &mut words, &self.budget);
        self.finish(Stage::LexicalFiltering, filtered)?;
        Ok((sentence, words))
    }

    fn tokens(&mut self, input: &str, strings: &mut LocalStrings) -> Result<Lattice, Ending> {
        self.budget.check()?;
        if self.parser.grammar.is_transfer() {
            return Err(Ending(
                Status::Error,
                Some("this is a transfer grammar, which takes MRSs and parses nothing".into()),
            ));
        } else if input.trim().is_empty() {
            return Err(Ending(Status::Empty, None));
        }
        let tokens = self.parser.tokenize(input, strings, &self.budget);
        self.details.input_tokens = self.finish(Stage::Tokenizing, tokens)?;
        let tokens = &self.details.input_tokens;
        // Mapping joins tokens, as it does a word and its punctuation, so the limit proper applies after it.
        self.check_length(tokens, 3)?;
        let mapped = self.parser.grammar.with_stages(|stages| stages.tokens.map_tokens(tokens, strings, &self.budget));
        Ok(self.finish(Stage::TokenMapping, mapped)?)
    }

    fn check_length(&self, lattice: &Lattice, leeway: usize) -> Result<(), Ending> {
        let most = self.parser.max_tokens;
        if lattice.tokens.is_empty() {
            Err(Ending(Status::Empty, None))
        } else if lattice.length > most.saturating_mul(leeway) {
            Err(Ending(Status::Limit, Some(format!("too many words: {}, where the limit is {most}", lattice.length))))
        } else {
            Ok(())
        }
    }

    fn readings(
        &mut self,
        sentence: &Arc<Sentence>,
        words: &Words,
        threads: usize,
        each: &mut dyn FnMut(Reading) -> usize,
    ) -> Result<(), Ending> {
        let (parser, budget) = (self.parser, &self.budget);
        let (mut count, mut ending, mut output_time) = (0, None, Duration::ZERO);
        let (mut has_bare_entry, mut remark) = (false, None);
        let mut deliver = |found: sortal_grammar::Reading| -> Result<bool, Ending> {
            has_bare_entry |= parser.is_bare_entry(&found.tree);
            if parser.is_reading(&found.tree, sentence, budget)? {
                count += 1;
                if remark.is_none() {
                    remark = parser.grammar.with_stages(|stages| stages.broken_list(&found.tree));
                }
                let kept = each(Reading::new(found, sentence.clone(), parser.start.clone()));
                if count < parser.options.best {
                    budget.spend(kept)?;
                }
            }
            Ok(count < parser.options.best)
        };
        let roots: Vec<_> = parser.roots().collect();
        let is_bold = parser.options.best <= FEW_READINGS && sentence.lattice.length >= LONG_SENTENCE;
        let packing = if is_bold { Packing::Bold } else { Packing::Fine };
        let request = Request { roots: &roots, threads, statistics: parser.statistics, packing };
        let timed = |found| {
            let began = Instant::now();
            let go_on = deliver(found).map_err(|early| ending = Some(early)).unwrap_or(false);
            output_time += began.elapsed();
            go_on
        };
        let outcome = match &parser.reference {
            Some(rules) => reference::parse(rules, sentence, words, &request, budget, timed),
            None => {
                parser.grammar.with_engine(|engine| engine.parse(&sentence.lattice, words, &request, budget, timed))
            }
        };

        let times = &mut self.details.times;
        times[Stage::Chart as usize] += outcome.statistics.chart_time;
        times[Stage::Unpacking as usize] += outcome.statistics.unpacking_time.saturating_sub(output_time);
        times[Stage::Output as usize] += output_time;
        self.details.statistics += &outcome.statistics;
        let is_unpacking_all = parser.options.best == usize::MAX && count > 0 && !parser.options.is_cancelled();
        match ending.or(outcome.stop.map(Ending::from)) {
            Some(Ending(Status::Limit, Some(message))) if is_unpacking_all => {
                Err(Ending(Status::Limit, Some(format!("{message}; ask for only the best readings, with -n"))))
            }
            Some(ending) => Err(ending),
            None if count == 0 => {
                let note = "a root accepts the word's lexical entry, but as in ACE a reading needs at least one rule";
                Err(Ending(Status::NoParse, has_bare_entry.then(|| note.to_owned())))
            }
            None if outcome.infinite && count < parser.options.best => Err(Ending(
                Status::Parsed,
                Some("rules seem to loop, so the readings may be endless; these are the most general".to_owned()),
            )),
            None if remark.is_some() => {
                self.details.is_remark = true;
                Err(Ending(Status::Parsed, remark))
            }
            None => Ok(()),
        }
    }
}

pub(crate) fn check_depth(tree: &Tree) -> Result<(), Stop> {
    let mut pending = Vec::with_capacity(32);
    pending.push((tree, 1));
    while let Some((tree, depth)) = pending.pop() {
        if depth > MAX_TREE_DEPTH {
            return Err(Stop::limit(format!("a tree is more than {MAX_TREE_DEPTH} nodes deep")));
        }
        pending.extend(tree.daughters.iter().map(|daughter| (&**daughter, depth + 1)));
    }
    Ok(())
}

fn unknown_words(lattice: &Lattice, tokens: &[usize]) -> Ending {
    let mut forms = Vec::new();
    for form in tokens.iter().map(|&token| format!("`{}`", lattice.tokens[token].form)) {
        if forms.len() == MAX_NAMED_WORDS {
            forms.push("…".to_owned());
            break;
        } else if !forms.contains(&form) {
            forms.push(form);
        }
    }
    Ending(Status::UnknownWords, Some(format!("no lexical entry for {}", forms.join(", "))))
}
