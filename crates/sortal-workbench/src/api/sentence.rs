//! A sentence's readings, its chart, and why it fails.

use serde::Deserialize;
use serde_json::{Value, json};
use sortal_draw::svg_graph;
use sortal_mrs::{Graph, GraphKind};
use sortal_runtime::Reading;

use super::{Answer, RequestError};
use crate::session::{ITEMS_PER_CELL, Question, READINGS_PER_PAGE, Session};

#[derive(Deserialize)]
pub struct ParseRequest {
    /// The position of a reading that the answer must include.
    #[serde(default)]
    reading: usize,
}

pub fn parse(session: &Session, request: ParseRequest) -> Answer {
    let parse = session.parse(request.reading)?;
    let most = (request.reading / READINGS_PER_PAGE + 1) * READINGS_PER_PAGE;
    let reading = |reading: &Reading| json!({"score": reading.score(), "root": reading.root()});
    Ok(json!({
        "status": parse.status().to_string(),
        "message": parse.message(),
        "readings": parse.readings().iter().take(most).map(reading).collect::<Value>(),
        "more": parse.readings().len() > most,
        "seconds": parse.details().times.iter().sum::<std::time::Duration>().as_secs_f64(),
    }))
}

#[derive(Deserialize)]
pub struct ExplainRequest {
    question: Question,
}

pub fn explain(session: &Session, request: ExplainRequest) -> Answer {
    Ok(serde_json::to_value(session.explain(&request.question)?.report())?)
}

#[derive(Deserialize)]
pub struct GraphRequest {
    reading: usize,
    eds: bool,
}

pub fn graph(session: &Session, GraphRequest { reading, eds }: GraphRequest) -> Answer {
    let parse = session.parse(reading)?;
    let mrs = parse.readings().get(reading).ok_or_else(|| RequestError::gone("reading"))?.semantics();
    let graph = Graph::new(if eds { GraphKind::Eds } else { GraphKind::Dmrs }, mrs.as_ref())?;
    Ok(json!({"svg": svg_graph(&graph), "warnings": graph.warnings}))
}

pub fn chart(session: &Session) -> Answer {
    let chart = session.chart()?;
    let cell =
        |(span, size): (std::ops::Range<usize>, usize)| json!({"start": span.start, "end": span.end, "size": size});
    let cells: Value = chart.sizes(&session.parser.options.budget())?.into_iter().map(cell).collect();
    Ok(json!({"words": chart.words(), "cells": cells}))
}

#[derive(Deserialize)]
pub struct CellRequest {
    start: usize,
    end: usize,
}

pub fn cell(session: &Session, CellRequest { start, end }: CellRequest) -> Answer {
    let (trees, chart) = (session.cell(start, end)?, session.chart()?);
    let model = session.parser.grammar().model();
    let items = trees.iter().map(|tree| {
        let daughters: Vec<_> = tree.daughters.iter().map(|daughter| daughter.origin.name(model)).collect();
        json!({"label": chart.sentence.label(tree), "name": tree.origin.name(model), "daughters": daughters})
    });
    let text = chart.sentence.text(start..end.min(chart.length()));
    Ok(json!({"text": text, "items": items.collect::<Value>(), "more": trees.len() == ITEMS_PER_CELL}))
}
