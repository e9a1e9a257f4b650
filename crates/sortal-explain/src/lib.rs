//! Internal to Sortal: no stable interface.
//!
//! Why a sentence has no parse. The parser records nothing, so its failure is replayed.
//!
//! A *miss* is a rule with daughters from the chart, or a root with an item, that fails by a few clashes. Those are far
//! too many to show, so each is *forced*: where two types clash, one of them or their supertype stands in, and the
//! parse goes on with the result. A miss that alone keeps the sentence from parsing is a likely cause, and the
//! likeliest is the one whose clashes are slightest.
//!
//! That does for a small grammar. A large one has too many such misses, so the search is led by a tree that is known to be
//! good: that of the nearest sentence that parses (`repair`), or that of an earlier grammar (`since`).

mod ambiguity;
mod blame;
mod chart;
mod cost;
mod force;
mod generation;
mod goals;
mod obstacles;
mod precedents;
mod question;
mod rank;
mod repair;
mod replay;
mod report;
mod screen;
mod search;
mod since;
mod stems;
mod text;
mod trial;
mod uninstantiated;
mod wording;
mod words;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

pub use chart::Chart;
pub use generation::{explain_generation, generate_explained};
pub use replay::nodes;
use report::{Kind, Report};
pub use since::{Earlier, why_since};
use sortal_engine::Stop;
use sortal_grammar::{Budget, Grammar, Tree};
use sortal_runtime::{Error, Parse, Parser, Sentence, Status, WithOptions};
use sortal_structures::Heap;
pub use trial::{Frame, Miss, Trial};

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

    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The edits and the first cause, in a few lines of plain text.
    pub fn brief(&self) -> Vec<String> {
        text::brief(&self.report)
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

/// Says why a sentence has no parse, or else where its readings differ. The parse and the search for causes share the parser's timeout.
pub fn why(parser: &Parser, sentence: &str) -> Explanation {
    let parser = &parser.clone().started();
    explain(parser, &parser.clone().best(1).parse(sentence))
}

/// The same, for a parse that this parser has made.
pub fn explain(parser: &Parser, parse: &Parse) -> Explanation {
    match parse.status() {
        Status::NoParse | Status::UnknownWords => {
            inquire(parser, parse, &mut |inquiry, report| inquiry.explain(report))
        }
        status => {
            let mut explanation = Explanation::of(parse);
            if status == Status::Parsed {
                ambiguity::add_forks(parser, &mut explanation.report);
            }
            explanation
        }
    }
}

/// Says whether a rule or a root applies to daughters over these spans. With no spans, the answer is where it comes
/// nearest to applying.
pub fn why_rule(parser: &Parser, sentence: &str, rule: &str, spans: &[Range<usize>]) -> Result<Explanation, Error> {
    let parser = &parser.clone().started();
    let frames = Frame::named(parser, rule)?;
    let parse = parser.clone().best(1).parse(sentence);
    if !spans.is_empty() {
        question::check_spans(parser, &parse, &frames, spans)?;
    }
    Ok(inquire(parser, &parse, &mut |inquiry, report| match parse.readings().first() {
        Some(reading) if spans.is_empty() => inquiry.answer_of_parsed(&frames, &reading.found().tree, report),
        _ => inquiry.answer(&frames, spans, report),
    }))
}

/// Says whether a rule or a root takes these very daughters.
pub fn try_daughters(
    parser: &Parser,
    parse: &Parse,
    frames: &[Frame],
    daughters: &[Arc<Tree>],
) -> Result<Explanation, Error> {
    let spans: Vec<_> = daughters.iter().map(|daughter| daughter.start..daughter.end).collect();
    question::check_spans(parser, parse, frames, &spans)?;
    Ok(inquire(parser, parse, &mut |inquiry, report| inquiry.judge(frames, &[daughters.to_vec()], report)))
}

fn inquire(
    parser: &Parser,
    parse: &Parse,
    job: &mut dyn FnMut(&mut Inquiry<'_>, &mut Report) -> Result<(), Stop>,
) -> Explanation {
    let (mut explanation, budget) = (Explanation::of(parse), parser.options.budget());
    let Some(sentence) = &parse.details().sentence else { return explanation };
    let done = Chart::new(parser, sentence, &budget).and_then(|chart| {
        explanation.sentence = Some(chart.sentence.clone());
        parser.grammar.with_heap(|heap| job(&mut Inquiry::new(parser, &chart, &budget, heap), &mut explanation.report))
    });
    if let Err(stop) = done {
        explanation.report.complete = false;
        explanation.report.notes.push(format!("The search for causes {stop}."));
    }
    explanation
}

/// The entries of a grammar that is not meant for running text.
const SMALL_LEXICON: usize = 400;

/// What every step of an explanation works with.
struct Inquiry<'a> {
    parser: &'a Parser,
    grammar: &'a Grammar,
    chart: &'a Chart,
    budget: &'a Budget,
    heap: &'a mut Heap,
    costs: cost::Costs<'a>,
    precedents: precedents::Precedents,
}

impl<'a> Inquiry<'a> {
    fn new(parser: &'a Parser, chart: &'a Chart, budget: &'a Budget, heap: &'a mut Heap) -> Self {
        let grammar = parser.grammar.model();
        Self { parser, grammar, chart, budget, heap, costs: cost::Costs::new(grammar), precedents: Default::default() }
    }

    fn explain(&mut self, report: &mut Report) -> Result<(), Stop> {
        let gaps = self.chart.gaps();
        let untypable = self.untypable_entries(&report.input, &gaps);
        if !gaps.is_empty() {
            report.summary = "no parse: the lexicon does not cover the sentence".to_owned();
            let tokens = &self.chart.sentence.lattice.tokens;
            let is_explained = |gap: &usize| untypable.iter().any(|cause| cause.stretch.holds(tokens[*gap].start));
            let gaps: Vec<_> = gaps.into_iter().filter(|gap| !is_explained(gap)).collect();
            report.causes = untypable;
            return self.explain_gaps(&gaps, report);
        }
        report.notes.extend(untypable.into_iter().map(|cause| format!("Note that {}.", cause.message)));
        report.notes.extend(self.guessed_words());
        let idiom = self.failed_idiom()?;
        let items = self.chart.items(self.budget)?;
        report.cover = items.cover().iter().map(|tree| self.constituent(tree)).collect();
        let repaired = self.repair(&items, report);
        if let Some(cause) = idiom {
            // A wrong form may leave only readings that nobody meant, with a word of some idiom.
            let is_wrong_form = report
                .causes
                .first()
                .is_some_and(|first| first.kind == Kind::Rule && first.repairs[0].change == "replace");
            report.causes.truncate(usize::from(is_wrong_form));
            report.causes.push(cause);
            report.clear = !is_wrong_form;
            return repaired;
        }
        repaired?;
        // The fault may lie in the grammar, where no repair of the sentence shows it. In a small grammar that only
        // unifies, the search of all misses is quick and seldom wrong.
        let is_plain =
            self.parser.grammar.procedures().is_none() && self.grammar.lexicon.entries().len() <= SMALL_LEXICON;
        if report.causes.is_empty() || is_plain {
            self.add_misses(&items, report)?;
            self.add_uninstantiated(&items, &mut report.causes)?;
        }
        if report.causes.is_empty() {
            report.notes.push("No rule comes near to joining any of these pieces.".to_owned());
        }
        Ok(())
    }
}
