//! What has been worked out about the last few sentences, so that a click costs no second parse.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use serde::Deserialize;
use sortal_explain::{Chart, Earlier, Explanation, Frame, explain, try_daughters};
use sortal_grammar::Tree;
use sortal_runtime::{Parse, Parser, WithOptions};

use crate::api::{RequestError, Trace};
use crate::project::lock;

const SENTENCES: usize = 4;
const ANSWERS: usize = 16;
/// The readings are found this many at a time.
pub const READINGS_PER_PAGE: usize = 50;
const MAX_READINGS: usize = 1000;
pub const ITEMS_PER_CELL: usize = 60;

/// The last few answers to one kind of question.
pub struct Recent<K, V, const COUNT: usize>(Mutex<VecDeque<(K, Arc<V>)>>);

impl<K, V, const COUNT: usize> Default for Recent<K, V, COUNT> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: PartialEq, V, const COUNT: usize> Recent<K, V, COUNT> {
    pub fn known(&self, key: &K) -> Option<Arc<V>> {
        lock(&self.0).iter().find(|(other, _)| other == key).map(|(_, known)| known.clone())
    }

    /// An answer that was cut short by `cancel` is not kept.
    pub fn get(
        &self,
        key: K,
        cancel: &AtomicBool,
        answer: impl FnOnce() -> Result<V, RequestError>,
    ) -> Result<Arc<V>, RequestError> {
        if let Some(known) = self.known(&key) {
            return Ok(known);
        }
        let answer = Arc::new(answer()?);
        if cancel.load(Relaxed) {
            return Err(RequestError("the request was cancelled".to_owned()));
        }
        let mut kept = lock(&self.0);
        kept.push_front((key, answer.clone()));
        kept.truncate(COUNT);
        Ok(answer)
    }
}

/// One of the best constituents over a span.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
pub struct Item {
    start: usize,
    end: usize,
    index: usize,
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Question {
    Why,
    Attempt { rule: String, daughters: Vec<Item> },
}

#[derive(Default)]
struct Answers {
    /// By the number of pages.
    parses: Recent<usize, Parse, 2>,
    chart: Recent<(), Chart, 1>,
    trace: Recent<(), Trace, 1>,
    cells: Recent<(usize, usize), Vec<Arc<Tree>>, ANSWERS>,
    explanations: Recent<Question, Explanation, ANSWERS>,
}

#[derive(Default)]
pub struct Sessions {
    recent: Recent<String, Answers, SENTENCES>,
    /// The grammar before its last few saves, the latest first.
    pub earlier: Arc<[Earlier]>,
}

/// One request's view of a sentence.
pub struct Session {
    pub parser: Parser,
    pub sentence: String,
    cancel: Arc<AtomicBool>,
    answers: Arc<Answers>,
    earlier: Arc<[Earlier]>,
}

impl Sessions {
    pub fn after(earlier: Arc<[Earlier]>) -> Self {
        Self { earlier, ..Self::default() }
    }

    pub fn open(&self, parser: &Parser, sentence: String, cancel: Arc<AtomicBool>) -> Result<Session, RequestError> {
        let answers = self.recent.get(sentence.clone(), &cancel, || Ok(Answers::default()))?;
        Ok(Session {
            parser: parser.clone().cancel_on(cancel.clone()).started(),
            sentence,
            cancel,
            answers,
            earlier: self.earlier.clone(),
        })
    }
}

impl Session {
    /// A parse that has the reading at this position, if there is one, and the next too.
    pub fn parse(&self, reading: usize) -> Result<Arc<Parse>, RequestError> {
        if reading >= MAX_READINGS {
            return Err(RequestError(format!("the workbench shows the best {MAX_READINGS} readings")));
        }
        let pages = reading / READINGS_PER_PAGE + 1;
        let parse = || Ok(self.parser.clone().best(pages * READINGS_PER_PAGE + 1).parse(&self.sentence));
        self.answers.parses.get(pages, &self.cancel, parse)
    }

    pub fn chart(&self) -> Result<Arc<Chart>, RequestError> {
        self.answers.chart.get((), &self.cancel, || {
            let parse = self.parse(0)?;
            let no_tokens = || RequestError(parse.message().unwrap_or("there are no tokens").to_owned());
            let sentence = parse.details().sentence.as_ref().ok_or_else(no_tokens)?;
            Ok(Chart::new(&self.parser, sentence, &self.parser.options.budget())?)
        })
    }

    pub fn trace(&self) -> Result<Arc<Trace>, RequestError> {
        self.answers.trace.get((), &self.cancel, || Trace::of(self))
    }

    pub fn cell(&self, start: usize, end: usize) -> Result<Arc<Vec<Arc<Tree>>>, RequestError> {
        let trees = || Ok(self.chart()?.trees(start..end, ITEMS_PER_CELL, &self.parser.options.budget())?);
        self.answers.cells.get((start, end), &self.cancel, trees)
    }

    pub fn item(&self, Item { start, end, index }: Item) -> Result<Arc<Tree>, RequestError> {
        self.cell(start, end)?.get(index).cloned().ok_or_else(|| RequestError::gone("constituent"))
    }

    pub fn explain(&self, question: &Question) -> Result<Arc<Explanation>, RequestError> {
        self.answers.explanations.get(question.clone(), &self.cancel, || match question {
            Question::Why => {
                let parse = self.parse(0)?;
                let since = self.earlier.iter().find_map(|earlier| earlier.explain(&self.parser, &parse));
                Ok(since.unwrap_or_else(|| explain(&self.parser, &parse)))
            }
            Question::Attempt { rule, daughters } => {
                let trees = daughters.iter().map(|&item| self.item(item)).collect::<Result<Vec<_>, _>>()?;
                Ok(try_daughters(&self.parser, &*self.parse(0)?, &Frame::named(&self.parser, rule)?, &trees)?)
            }
        })
    }
}
