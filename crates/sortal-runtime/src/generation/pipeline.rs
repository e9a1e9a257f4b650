//! One MRS's way through the stages of generation, under one budget.

use std::sync::Arc;

use sortal_engine::{BitSet, Request, SignBag, Statistics};
use sortal_generate::{Lookup, SemanticIndex, Speller, Spelling};
use sortal_grammar::{Budget, EntryId, Origin, Reading, Stop, Tree};
use sortal_mrs::{Mismatch, Mrs, Subsumer};
use sortal_semantics::{Meaning, Semantics};
use sortal_structures::{LocalStrings, Structure};

use super::{Generator, Realisation};
use crate::Status;
use crate::pipeline::check_depth;
use crate::stages::StageWorker;
use crate::status::Ending;

/// A longer input is refused at once.
const MAX_RELATIONS: usize = 2000;

/// How an explanation may change the question, to see what would then be generated.
#[derive(Default)]
pub struct Variation<'a> {
    /// Every entry without relations enters, whatever the trigger rules say.
    pub admits_all: bool,
    /// Changes the meaning that look-up sees. The final test still holds results to the input.
    pub change: Option<&'a dyn Fn(&mut Meaning)>,
    /// The search ends at the first tree that the final test refuses.
    pub ends_at_refusal: bool,
}

/// All that one search has found.
#[derive(Default)]
pub struct Search {
    pub results: Vec<Realisation>,
    /// If present, there may be more results than were found.
    pub stop: Option<Stop>,
    /// Rules loop, so only the most general results were found.
    pub infinite: bool,
    /// What the grammar does not know in the input.
    pub notes: Vec<String>,
    /// Why some relation has no sign, in which case there is no chart.
    pub missing: Option<String>,
    /// The best sentence that the final test has refused, and what its meaning lacks.
    pub refused: Option<(String, String)>,
    /// Why a tree with the right meaning could not be spelled.
    pub unspelled: Option<String>,
    /// The input in the grammar's terms.
    pub meaning: Meaning,
    /// The name of each of its relations, for messages.
    pub relations: Vec<String>,
    /// For each relation that has a constant and no entry, why it has none.
    pub missing_entries: Vec<Option<String>>,
    /// The entries that trigger rules have admitted.
    pub triggered: Vec<EntryId>,
    /// Each set of relations that some edge covers, small ones first.
    pub coverage: Vec<BitSet>,
    pub statistics: Statistics,
}

impl Search {
    /// [`Search::refused`], as a message.
    pub fn refusal(&self) -> Option<String> {
        self.refused.as_ref().map(|(sentence, lack)| format!("\"{sentence}\" fails the final test: {lack}"))
    }

    pub(super) fn ending(&self) -> Result<(), Ending> {
        let endless = "rules loop, so the sentences are endless; these are the most general";
        let (status, remark) = match (&self.stop, &self.missing) {
            (Some(stop), ..) => return Err(stop.clone().into()),
            _ if !self.results.is_empty() => (Status::Generated, self.infinite.then(|| endless.to_owned())),
            (_, Some(missing)) => (Status::NoResult, Some(missing.clone())),
            _ => (Status::NoResult, self.unspelled.clone().or_else(|| self.refusal())),
        };
        let remarks: Vec<String> = self.notes.iter().cloned().chain(remark).collect();
        Err(Ending(status, (!remarks.is_empty()).then(|| remarks.join("; "))))
    }
}

impl Generator {
    /// Fills in `search`, which keeps what was found even if the search gives up.
    pub fn search(&self, input: &Mrs, variation: &Variation<'_>, budget: &Budget, search: &mut Search) {
        let mut strings = self.start.strings.clone();
        let compiled = &self.grammar.compiled().stages;
        let ending = self.grammar.with_stages(|stages| {
            let parts = compiled.semantics.as_ref().zip(compiled.semantic_index.as_ref());
            let (semantics, index) = parts.ok_or_else(|| Stop::error("this grammar does not generate from an MRS"))?;
            let mut run = Run {
                generator: self,
                semantics,
                index,
                input,
                variation,
                budget,
                stages,
                search,
                speller: Speller::default(),
            };
            let bag = run.look_up(&mut strings)?;
            if run.search.missing.is_none() { run.realise(&bag, &mut strings) } else { Ok(()) }
        });
        // Inflected forms are added to the strings until the last tree has been built.
        let strings = Arc::new(strings);
        search.results.iter_mut().for_each(|result| result.strings = strings.clone());
        search.stop = ending.err();
    }
}

struct Run<'a> {
    generator: &'a Generator,
    semantics: &'a Semantics,
    index: &'a SemanticIndex,
    input: &'a Mrs,
    variation: &'a Variation<'a>,
    budget: &'a Budget,
    stages: &'a mut StageWorker,
    search: &'a mut Search,
    speller: Speller,
}

impl Run<'_> {
    fn look_up(&mut self, strings: &mut LocalStrings) -> Result<SignBag, Stop> {
        let (grammar, budget) = (&self.generator.grammar, self.budget);
        let (model, semantics, index) = (grammar.model(), self.semantics, self.index);
        let count = self.input.predications.len();
        if count > MAX_RELATIONS {
            return Err(Stop::limit(format!("too many relations: {count}, where the limit is {MAX_RELATIONS}")));
        }
        let (written, notes) = semantics.meaning_of(&model.signature, &mut self.stages.heap, strings, self.input)?;
        self.search.notes = notes;
        let rewriter = self.stages.rewriter(strings, budget);
        let meaning = rewriter.map_or_else(|| Ok(written.clone()), |mut rewriter| rewriter.fix_up(written.clone()))?;
        let keeps_handles = self.generator.has_final_test && meaning.bag.handles == written.bag.handles;
        let mut changed = meaning.clone();
        self.variation.change.inspect(|change| change(&mut changed));

        let bag = grammar.with_heap(|heap| -> Result<SignBag, Stop> {
            let mut lookup = Lookup::new((model, semantics, index), heap, strings, &changed, keeps_handles, budget)?;
            self.search.missing = lookup.missing();
            self.search.relations = (0..meaning.bag.relations.len()).map(|relation| lookup.name(relation)).collect();
            self.search.missing_entries = (0..changed.bag.relations.len()).map(|at| lookup.missing_entry(at)).collect();
            let rewriter = self.stages.rewriter(lookup.strings(), budget).filter(|_| self.search.missing.is_none());
            let triggered = rewriter.map(|mut rewriter| rewriter.triggers(&meaning, lookup.skolem_constants()));
            for triggered in triggered.transpose()?.unwrap_or_default() {
                self.search.triggered.push(triggered.entry);
                lookup.admit(triggered.entry, triggered.constraint.as_ref());
            }
            if self.variation.admits_all {
                let others = index.vacuous_entries().filter(|entry| !self.search.triggered.contains(entry));
                others.for_each(|entry| _ = lookup.admit(entry, None));
            }
            Ok(lookup.bag)
        });
        self.search.meaning = meaning;
        bag
    }

    fn realise(&mut self, bag: &SignBag, strings: &mut LocalStrings) -> Result<(), Stop> {
        let (generator, budget) = (self.generator, self.budget);
        let (order, index) = (self.semantics.order(&generator.grammar.model().signature), self.index);
        let final_test = generator.has_final_test.then(|| Subsumer::new(self.input, &order));
        let roots: Vec<&Structure> = generator.start.symbols.iter().map(|(_, structure)| structure).collect();
        let (request, mut stop) = (Request { roots: &roots, ..Request::default() }, None);
        let mut each = |found, strings: &mut LocalStrings| {
            self.judge(found, final_test.as_ref(), strings).map_err(|early| stop = Some(early)).unwrap_or(false)
        };
        let summary = generator
            .grammar
            .with_generation_engine(index, |engine| engine.generate(bag, &request, strings, budget, &mut each));
        (self.search.infinite, self.search.coverage) = (summary.infinite, summary.coverage);
        self.search.statistics = summary.statistics;
        stop.or(summary.stop).map_or(Ok(()), Err)
    }

    /// Keeps a tree if it means what was asked for. Answers whether more are wanted.
    fn judge(&mut self, found: Reading, test: Option<&Subsumer<'_>>, strings: &mut LocalStrings) -> Result<bool, Stop> {
        let Generator { grammar, start, options, .. } = self.generator;
        check_depth(&found.tree)?;
        if start.needs_rule && matches!(found.tree.origin, Origin::Entry(_)) {
            return Ok(true);
        }
        let words = self.speller.words(grammar.model(), strings, &found.tree);
        if words.is_err() && (self.search.unspelled.is_some() || !self.search.results.is_empty()) {
            return Ok(true);
        }
        let mrs = self.stages.mrs_within(&found.tree.structure, strings, self.budget)?;
        let verdict = test.map(|test| test.check(mrs.as_ref().unwrap_or(&Mrs::default())));
        let words = match words {
            Ok(words) => words,
            Err(obstacle) => {
                self.search.unspelled = obstacle.filter(|_| !matches!(verdict, Some(Err(_)))).map(|it| it.to_string());
                return Ok(true);
            }
        };
        match verdict {
            Some(Err(Mismatch::Lacks(lack))) => {
                if self.search.refused.is_none() && self.search.results.is_empty() {
                    self.search.refused = Some((self.sentence(&found.tree, &words, strings)?, lack));
                }
                return Ok(!self.variation.ends_at_refusal);
            }
            Some(Err(gave_up)) => return Err(Stop::limit(gave_up)),
            _ => {}
        }
        let sentence = self.sentence(&found.tree, &words, strings)?;
        // The MRS takes about as much room as the sign that it was read from.
        let bytes = size_of::<Realisation>() + sentence.len() + 2 * found.tree.structure.bytes();
        let (grammar, start, strings) = (grammar.clone(), start.clone(), Arc::default());
        self.search.results.push(Realisation { sentence, mrs, found, words, grammar, start, strings });
        self.budget.spend(bytes).map_err(|limit| Stop::from(limit).during("while unpacking"))?;
        Ok(self.search.results.len() < options.best)
    }

    fn sentence(&mut self, tree: &Tree, words: &[Spelling], strings: &mut LocalStrings) -> Result<String, Stop> {
        let (grammar, tokens) = (&self.generator.grammar, &mut self.stages.tokens);
        if grammar.compiled().stages.tokens.reads_only_spelling {
            return tokens.spell_forms(words, strings, self.budget);
        }
        let signs = grammar.engine().words_in_context(&mut self.stages.heap, tree);
        let signs = signs.ok_or_else(|| Stop::error("a sentence's words have a cycle in their context"))?;
        tokens.spell_sentence(&signs.iter().collect::<Vec<_>>(), strings, self.budget)
    }
}
