//! Why a sentence has no parse.
//!
//! A *miss* is a rule with daughters from the chart, or a root with an item, that fails by a few clashes. Those are far
//! too many to show, so each is *forced*: where two types clash, one of them or their supertype stands in, and the parse goes on
//! with the result. A miss that alone keeps the sentence from parsing is a likely cause, and the likeliest is the one
//! whose clashes are slightest.

mod attempt;
mod blame;
mod chart;
mod cost;
mod force;
mod goals;
mod question;
mod rank;
mod report;
mod screen;
mod search;
mod stems;
mod text;
mod wording;
mod words;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

pub use attempt::{Attempt, Frame, Miss};
pub use chart::Chart;
use report::Report;
use rustc_hash::FxHashMap;
use sortal_engine::Stop;
use sortal_grammar::{Budget, Grammar};
use sortal_structures::{Feature, Heap, Structure};

use crate::outcome::Sentence;
use crate::{Error, Parse, Parser, Status};

/// Why a sentence has no parse, or why a rule does not apply. It displays as a report with the likeliest cause first;
/// the alternate form, `{:#}`, is coloured for a terminal.
#[derive(Debug, Clone)]
pub struct Explanation {
    status: Status,
    report: Report,
    sentence: Option<Arc<Sentence>>,
}

impl Explanation {
    /// How the parse of the sentence ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The report as one line of JSON. Later releases may add keys.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&self.report).expect("a report holds only strings, numbers and lists")
    }

    fn of(parse: &Parse) -> Self {
        let sentence = parse.details().sentence.clone();
        Self { status: parse.status(), report: Report::new(parse), sentence }
    }
}

/// Internal: no stable interface.
#[doc(hidden)]
impl Explanation {
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The miss behind a cause, if it has one.
    pub fn miss(&self, cause: usize) -> Option<(&Miss, &Arc<Sentence>)> {
        self.report.causes.get(cause)?.miss.as_ref().zip(self.sentence.as_ref())
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&text::write(&self.report, out.alternate()))
    }
}

impl Parser {
    /// Says why a sentence has no parse. The search for causes has the parser's limits to itself.
    ///
    /// ```
    /// # let grammar = sortal::Grammar::load("example:english")?;
    /// let report = grammar.parser().why("Her sleeps.").to_string();
    /// assert!(report.contains("subject-head") && report.contains("SYNSEM.CAT.HEAD.CASE"));
    /// # Ok::<(), sortal::Error>(())
    /// ```
    pub fn why(&self, sentence: &str) -> Explanation {
        self.explain(&self.clone().best(1).parse(sentence))
    }

    /// Says whether a rule applies, and if not, why. There is a span of tokens for each daughter, counted from zero;
    /// with no spans, the answer is where the rule comes nearest to applying. The name of a root will do for a rule.
    pub fn why_rule(&self, sentence: &str, rule: &str, spans: &[Range<usize>]) -> Result<Explanation, Error> {
        let frames = Frame::named(self, rule)?;
        let parse = self.clone().best(1).parse(sentence);
        if !spans.is_empty() {
            question::check_spans(self, &parse, &frames, spans)?;
        }
        Ok(self.inquire(&parse, |inquiry, report| inquiry.answer(&frames, spans, report)))
    }

    fn inquire(
        &self,
        parse: &Parse,
        job: impl FnOnce(&mut Inquiry<'_>, &mut Report) -> Result<(), Stop>,
    ) -> Explanation {
        let (mut explanation, budget) = (Explanation::of(parse), self.budget());
        let Some(sentence) = &parse.details().sentence else { return explanation };
        let done = Chart::new(self, sentence, &budget).and_then(|chart| {
            explanation.sentence = Some(chart.sentence.clone());
            self.grammar.with_heap(|heap| job(&mut Inquiry::new(self, &chart, &budget, heap), &mut explanation.report))
        });
        if let Err(stop) = done {
            explanation.report.complete = false;
            explanation.report.notes.push(format!("The search for causes {stop}."));
        }
        explanation
    }
}

/// Internal: no stable interface.
#[doc(hidden)]
impl Parser {
    /// [`Parser::why`], for a parse that this parser has made.
    pub fn explain(&self, parse: &Parse) -> Explanation {
        match parse.status() {
            Status::NoParse | Status::UnknownWords => self.inquire(parse, |inquiry, report| inquiry.explain(report)),
            _ => Explanation::of(parse),
        }
    }

    /// Says whether a rule or a root takes these very daughters.
    pub fn try_daughters(
        &self,
        parse: &Parse,
        frames: &[Frame],
        daughters: &[Arc<sortal_grammar::Tree>],
    ) -> Result<Explanation, Error> {
        let spans: Vec<_> = daughters.iter().map(|daughter| daughter.start..daughter.end).collect();
        question::check_spans(self, parse, frames, &spans)?;
        Ok(self.inquire(parse, |inquiry, report| inquiry.judge(frames, &[daughters.to_vec()], report)))
    }
}

/// What every step of an explanation works with.
struct Inquiry<'a> {
    parser: &'a Parser,
    grammar: &'a Grammar,
    chart: &'a Chart,
    budget: &'a Budget,
    heap: &'a mut Heap,
    costs: cost::Costs<'a>,
    /// The signs of a sample of the lexicon, once they are needed.
    models: Option<Vec<Arc<Structure>>>,
    /// For a path, the models that have an item on a list there.
    lenders: FxHashMap<Vec<Feature>, Arc<[Arc<Structure>]>>,
}

impl<'a> Inquiry<'a> {
    fn new(parser: &'a Parser, chart: &'a Chart, budget: &'a Budget, heap: &'a mut Heap) -> Self {
        let grammar = parser.grammar.model();
        Self {
            parser,
            grammar,
            chart,
            budget,
            heap,
            costs: cost::Costs::new(grammar),
            models: None,
            lenders: FxHashMap::default(),
        }
    }

    fn explain(&mut self, report: &mut Report) -> Result<(), Stop> {
        let gaps = self.chart.gaps();
        if !gaps.is_empty() {
            report.summary = "no parse: the lexicon does not cover the sentence".to_owned();
            return self.explain_gaps(&gaps, report);
        }
        report.notes.extend(self.guessed_words());
        if let Some(cause) = self.failed_idiom()? {
            report.causes.push(cause);
            return Ok(());
        }
        let items = self.chart.items(self.budget)?;
        report.cover = items.cover().iter().map(|tree| self.constituent(tree)).collect();
        let frames = Frame::all(self.parser);
        for max_cost in search::MAX_COSTS {
            let (misses, stop) = self.search(&items, &frames, max_cost);
            let (ranked, late_stop) = self.rank(&items, misses);
            report.causes = ranked.into_iter().map(|miss| self.cause(miss)).collect();
            stop.or(late_stop).map_or(Ok(()), Err)?;
            if !report.causes.is_empty() {
                return Ok(());
            }
        }
        report.notes.push("No rule comes near to joining any of these pieces.".to_owned());
        Ok(())
    }
}
