//! The paper's computation.

use std::time::Duration;

use serde_json::{Value, json};
use sortal::internal::Sentence;
use sortal::internal::model::Budget;
use sortal::internal::reference::{Computation, Filter, Operator, Rules, Status, Word};
use sortal::internal::structures::Graph;

use super::matrix::Exhibit;
use super::{Answer, Fault};
use crate::session::Session;

/// The reference engine spells out every node, which a large grammar has too many of.
const MAX_RULE_CELLS: usize = 100_000;
const MAX_ITEMS: usize = 3000;
const TIME: Duration = Duration::from_secs(10);
const BYTES: usize = 300 << 20;

pub struct Trace {
    sentence: std::sync::Arc<Sentence>,
    answer: Value,
    structures: Vec<Graph>,
}

impl Trace {
    pub fn of(session: &Session) -> Result<Self, Fault> {
        let (grammar, chart) = (session.parser.grammar(), session.chart()?);
        if grammar.model().rules.iter().map(|rule| rule.structure.cells().len()).sum::<usize>() > MAX_RULE_CELLS {
            return Err(Fault(
                "This grammar is too large to step through. The Chart tab shows its constituents.".into(),
            ));
        }
        let (rules, sentence) = (grammar.reference_rules()?, chart.sentence.clone());
        let rules = Rules {
            start: session.parser.roots().map(|root| rules.types.read(root).sub_structure([0])).collect(),
            ..rules
        };
        let words: Vec<Word> = chart.words().map(|word| Word::new(&rules.types, word.clone(), None)).collect();
        let mut computation =
            Computation::new(Operator { grammar: &rules, words: &words, length: chart.length() }, Filter::Loops);
        let budget = Budget::new(Some(TIME), Some(BYTES), Some(session.cancel.clone()));
        let count = |computation: &Computation<'_>| computation.stages().last().map_or(0, |stage| stage.made.end);
        let ending = loop {
            match computation.step(&budget) {
                Ok(true) if count(&computation) > MAX_ITEMS => {
                    break format!("Only {MAX_ITEMS} items or so are shown.");
                }
                Ok(true) => {}
                Ok(false) if computation.successes().next().is_some() => {
                    break "This is the fixed point, and it is successful.".into();
                }
                Ok(false) => break "This is the fixed point. No item spans the input and meets a start symbol.".into(),
                Err(stop) => break format!("The computation {stop}."),
            }
        };

        let describe = |number: usize| {
            let (item, operation) = (computation.item(number), computation.operations(number)[0]);
            let graph = item.structure.graph();
            let name = |&root: &usize| sentence.strings.display(&grammar.model().signature, graph.nodes[root].ty);
            json!({
                "number": number,
                "start": item.start,
                "end": item.end,
                "types": graph.roots.iter().map(name).collect::<Value>(),
                "complete": item.status == Status::Complete,
                "operation": operation.name(),
                "rule": operation.rule().map(|rule| &rules.rules[rule].name),
                "premises": operation.premises(),
            })
        };
        let sets = computation.stages().iter().map(|stage| stage.made.clone().map(describe).collect::<Value>());
        let steps: Value = std::iter::once(json!([])).chain(sets).collect();
        let words: Value = (0..chart.length()).map(|vertex| sentence.text(vertex..vertex + 1)).collect();
        let structures =
            (0..count(&computation)).map(|number| computation.item(number).structure.graph().clone()).collect();
        Ok(Self { sentence, answer: json!({"words": words, "steps": steps, "ending": ending}), structures })
    }
}

pub fn steps(session: &Session) -> Answer {
    Ok(session.trace()?.answer.clone())
}

pub fn exhibit(session: &Session, item: usize) -> Result<Exhibit, Fault> {
    let trace = session.trace()?;
    let graph = trace.structures.get(item).ok_or_else(|| Fault::gone("item"))?;
    let (nodes, roots) = session.parser.grammar().name_nodes(graph, &trace.sentence.strings);
    Ok(Exhibit {
        title: format!("Item {}", item + 1),
        name: None,
        nodes,
        roots,
        captions: Vec::new(),
        clashes: Vec::new(),
    })
}
