//! Parsing one sentence, a stream of them, or a batch of a corpus.

use std::time::Duration;

use pyo3::prelude::*;
use pyo3::types::{PyBool, PyString};
use sortal_cli::{input, json};
use sortal_explain::{Earlier, why, why_rule, why_since};
use sortal_grammar::Line;
use sortal_runtime::{Options, WithOptions};

use crate::grammar::{Grammar, value_error};
use crate::interrupt;
use crate::lines::line;
use crate::reading::Parse;
use crate::records::{Batch, records};
use crate::stream::{Answer, Stream};

#[pyclass(frozen, module = "sortal._native")]
pub struct Parser(sortal_runtime::Parser);

#[pymethods]
impl Parser {
    /// The caller has checked that the numbers are positive.
    #[new]
    #[pyo3(signature = (grammar, *, n=None, start=None, timeout=None, max_memory=None, max_words=None, yy=false, prune=None))]
    #[allow(clippy::too_many_arguments, reason = "they are keywords in Python")]
    fn new(
        grammar: &Grammar,
        n: Option<usize>,
        start: Option<Vec<String>>,
        timeout: Option<f64>,
        max_memory: Option<usize>,
        max_words: Option<usize>,
        yy: bool,
        prune: Option<Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let mut parser =
            grammar.0.parser().yy(yy).max_tokens(max_words.unwrap_or(sortal_runtime::Parser::DEFAULT_MAX_TOKENS));
        parser.options = options(n, timeout, max_memory);
        if let Some(prune) = prune {
            let threshold = if prune.is_instance_of::<PyBool>() { None } else { Some(prune.extract()?) };
            parser = parser.prune(threshold).map_err(value_error)?;
        }
        Ok(Self(match start {
            Some(descriptions) => parser.start(descriptions).map_err(value_error)?,
            None => parser,
        }))
    }

    fn cores(&self) -> usize {
        self.0.options.thread_count()
    }

    fn parse(&self, text: &Bound<'_, PyString>, jobs: usize) -> PyResult<Parse> {
        let (parser, line) = (self.0.clone(), line(text));
        interrupt::run(text.py(), move |flag| parse(&parser.cancel_on(flag), &line, jobs))
    }

    fn stream(&self, jobs: usize) -> PyResult<Stream> {
        Stream::start(jobs, |flag| {
            let parser = self.0.clone().cancel_on(flag);
            Box::new(move |line, threads| Answer::Parse(parse(&parser, &line, threads)))
        })
    }

    /// The status, the text and the JSON of an explanation.
    #[pyo3(signature = (text, rule, spans, since))]
    fn why(
        &self,
        py: Python<'_>,
        text: String,
        rule: Option<String>,
        spans: Vec<(usize, usize)>,
        since: Option<&Grammar>,
    ) -> PyResult<(String, String, String)> {
        let (parser, spans) = (self.0.clone(), Vec::from_iter(spans.into_iter().map(|(start, end)| start..end)));
        let earlier = since.map(|grammar| Earlier::new(grammar.0.clone()));
        let explain = move |flag| {
            let parser = parser.cancel_on(flag);
            match (rule, earlier) {
                (Some(rule), _) => why_rule(&parser, &text, &rule, &spans),
                (None, Some(earlier)) => Ok(why_since(&parser, &text, &earlier)),
                (None, None) => Ok(why(&parser, &text)),
            }
        };
        let explanation = interrupt::run(py, explain)?.map_err(value_error)?;
        Ok((explanation.status().to_string(), explanation.to_string(), explanation.to_json()))
    }

    /// What `sortal parse --format json` prints.
    fn records(&self, py: Python<'_>, lines: Batch, show: Vec<String>) -> PyResult<Vec<u8>> {
        let parser = self.0.clone();
        records(py, lines, show, move |flag, line, show| {
            let result = |_, reading: &_| json::reading(reading, show);
            let (parse, results) = input::parse(&parser.clone().cancel_on(flag), &line, 1, result);
            json::record(&parse, results).concat()
        })
    }
}

/// From seconds and megabytes.
pub fn options(n: Option<usize>, timeout: Option<f64>, max_memory: Option<usize>) -> Options {
    let (usual, seconds) =
        (Options::default(), |seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
    Options {
        best: n.unwrap_or(usual.best),
        timeout: timeout.map_or(usual.timeout, seconds),
        max_memory: max_memory.map_or(usual.max_memory, |count| count.saturating_mul(1 << 20)),
        ..usual
    }
}

fn parse(parser: &sortal_runtime::Parser, line: &Line, threads: usize) -> Parse {
    Parse(match &line.fault {
        Some(fault) => sortal_runtime::Parse::faulty(&line.text, fault.clone()),
        None => parser.clone().threads(threads).parse(&line.text),
    })
}
