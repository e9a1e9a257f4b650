//! One item's parse, in the terms of a profile.

use std::time::SystemTime;

use serde_json::Value;
use sortal_grammar::{Line, Node};
use sortal_image::Checksum;
use sortal_order::Order;
use sortal_runtime::{Error, Grammar, Parser, Status};
use sortal_semantics::Udx;
use sortal_tsdb::{Analyses, Extent, Item, Reading, Row, date, skeleton};

use crate::input::{self, Kept};
use crate::tsdb::{self, Field};

const RUN_ID: u8 = 1;

pub struct Record {
    pub status: Status,
    pub message: Option<String>,
    pub outcome: Analyses,
    /// Each with the name of its table. Empty unless the run is saved.
    pub rows: Vec<(&'static str, Row)>,
    /// What to generate from for each reading, or why it has no meaning. Empty unless they are wanted.
    pub meanings: Vec<Result<String, String>>,
}

#[derive(Clone, Copy)]
pub struct Wanted {
    pub rows: bool,
    pub meanings: bool,
}

struct Found {
    reading: Reading,
    row: Option<Row>,
    meaning: Option<Result<String, String>>,
    bytes: usize,
}

impl Kept for Found {
    fn bytes(&self) -> usize {
        self.bytes
    }
}

impl Record {
    pub fn parse(parser: &Parser, item: &Item, best: usize, threads: usize, wanted: Wanted) -> Self {
        let (saving, budget) = (wanted.rows, parser.options.budget());
        let line = Line { number: 0, text: item.input.clone(), fault: item.fault.as_ref().map(ToString::to_string) };
        let (parse, mut found) = input::parse(parser, &line, threads, |number, found| {
            let (derivation, mrs) = (found.derivation_as(Udx::None, false, saving), found.mrs());
            let bytes = 2 * (derivation.len() + mrs.as_ref().map_or(0, String::len));
            let structure = mrs.is_none().then(|| digest(&found.structure().numbered_nodes()));
            let reading = Reading { derivation: skeleton(&derivation), mrs, structure };
            let row = saving.then(|| {
                let row = Row::default().with("parse-id", item.id).with("result-id", number);
                let row = row.with("derivation", derivation).with("mrs", reading.mrs.as_deref().unwrap_or_default());
                row.with("flags", reading.flags(found.score(), found.probability()))
            });
            let cause = |error: Error| error.diagnostics()[0].message().to_owned();
            let meaning = wanted.meanings.then(|| found.meaning(&budget).map_err(cause));
            Found { bytes: bytes + meaning.iter().flatten().map(String::len).sum::<usize>(), reading, row, meaning }
        });
        let extent = match parse.status() {
            Status::Limit | Status::Error => Extent::Unfinished,
            _ if found.len() == best => Extent::Best,
            _ => Extent::All,
        };
        let meanings = found.iter_mut().filter_map(|found| found.meaning.take()).collect();
        let (readings, results): (Vec<_>, Vec<_>) = found.into_iter().map(|found| (found.reading, found.row)).unzip();
        let own = saving.then(|| {
            let row = row(tsdb::parse_fields(&parse)).with("parse-id", item.id).with("i-id", item.id);
            let row = row.with("readings", readings.len()).with("comment", extent.comment());
            ("parse", row.with("date", date(SystemTime::now())))
        });
        Self {
            status: parse.status(),
            message: parse.message().map(str::to_owned),
            rows: own.into_iter().chain(results.into_iter().flatten().map(|row| ("result", row))).collect(),
            meanings,
            outcome: Analyses { count: (extent == Extent::All).then_some(readings.len()), extent, readings },
        }
    }
}

/// The one row of the table `run`.
pub fn run(grammar: &Grammar, began: SystemTime, items: usize) -> Row {
    let row = row(tsdb::run_fields(grammar)).with("start", date(began)).with("end", date(SystemTime::now()));
    row.with("protocol", 1).with("items", items).with("status", "complete")
}

pub fn row(fields: impl IntoIterator<Item = Field>) -> Row {
    fields.into_iter().fold(Row::default().with("run-id", RUN_ID), |row, (column, value)| match value {
        Value::String(text) => row.with(column, text),
        number => row.with(column, number),
    })
}

/// Profiles keep it, so it must never change. It depends on no order but that of the features' names.
fn digest(nodes: &[Node]) -> String {
    let (mut hasher, mut order, mut numbers) = (Checksum::default(), vec![0], vec![None; nodes.len()]);
    numbers[0] = Some(0);
    let mut next = 0;
    while let Some(node) = order.get(next).map(|&position| &nodes[position]) {
        let mut features: Vec<_> = node.features().collect();
        features.order();
        hasher.add(format!("\n{}", node.type_name()).as_bytes());
        for (name, value) in features {
            let number = numbers[value].get_or_insert_with(|| {
                order.push(value);
                order.len() - 1
            });
            hasher.add(format!("\t{name} {number}").as_bytes());
        }
        next += 1;
    }
    format!("{:016x}", hasher.value())
}
