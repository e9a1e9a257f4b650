//! The paper's computation.

use std::time::Duration;

use serde_json::{Value, json};
use sortal::paper::{Abstract, Computation, Filter, NewItem, Path, Theory};
use sortal_runtime::WithOptions;

use super::matrix::Exhibit;
use super::{Answer, RequestError};
use crate::session::Session;

/// The reference engine spells out every node, which a large grammar has too many of.
const MAX_RULE_CELLS: usize = 100_000;
const MAX_ITEMS: usize = 3000;
const TIME: Duration = Duration::from_secs(10);
const BYTES: usize = 300 << 20;

pub struct Trace {
    answer: Value,
    /// For each item.
    structures: Vec<Abstract>,
}

impl Trace {
    pub fn of(session: &Session) -> Result<Self, RequestError> {
        let rules = &session.parser.grammar().model().rules;
        if rules.iter().map(|rule| rule.structure.cells().len()).sum::<usize>() > MAX_RULE_CELLS {
            return Err(RequestError(
                "This grammar is too large to step through. The Chart tab shows its constituents.".into(),
            ));
        }
        let (time, bytes) = (session.parser.options.timeout.min(TIME), session.parser.options.max_memory.min(BYTES));
        let theory = Theory::of_parser(&session.parser.clone().timeout(time).max_memory(bytes).into());
        let input = theory.input(&session.sentence)?;
        let mut computation = input.computation(Filter::Subsumption);
        // I₀ is empty.
        let (mut steps, mut dropped, mut structures) = (vec![json!([])], vec![json!([])], Vec::new());
        let so_far = |computation: &Computation<'_>| {
            if computation.successes().is_empty() { "" } else { " It is successful already." }
        };
        let ending = loop {
            match computation.next() {
                Some(Ok(set)) => {
                    steps.push(set.new_items().iter().map(describe).collect());
                    dropped.push(json!(set.dropped()));
                    structures.extend(set.new_items().iter().map(|new| new.item().structure()));
                }
                Some(Err(error)) => {
                    break format!("The computation {}.{}", error.diagnostics()[0].message(), so_far(&computation));
                }
                None if computation.successes().is_empty() => {
                    break "This is the fixed point. No item spans the input and meets a start symbol.".into();
                }
                None => break "This is the fixed point, and it is successful.".into(),
            }
            if structures.len() > MAX_ITEMS {
                break format!("Only {MAX_ITEMS} items or so of the computation are shown.{}", so_far(&computation));
            }
        };
        let answer = json!({"words": session.chart()?.words(), "steps": steps, "dropped": dropped, "ending": ending});
        Ok(Self { answer, structures })
    }
}

fn describe(new: &NewItem) -> Value {
    let (span, structure) = (new.item().span(), new.item().structure());
    let type_of = |index| structure.type_at(&Path::new(index, [""; 0]));
    json!({
        "number": new.number(),
        "start": span.start,
        "end": span.end,
        "types": (0..structure.length()).map(type_of).collect::<Value>(),
        "complete": new.item().is_complete(),
        "operation": new.operation(),
        "rule": new.name().filter(|_| new.operation() != "scanning"),
        "premises": new.premises(),
    })
}

pub fn steps(session: &Session) -> Answer {
    Ok(session.trace()?.answer.clone())
}

pub fn exhibit(session: &Session, item: usize) -> Result<Exhibit, RequestError> {
    let (nodes, roots) =
        session.trace()?.structures.get(item).ok_or_else(|| RequestError::gone("item"))?.conc().nodes();
    let title = format!("Item {}", item + 1);
    Ok(Exhibit { title, name: None, nodes, roots, captions: Vec::new(), clashes: Vec::new() })
}
