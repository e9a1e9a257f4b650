//! The treebanking page's requests.
//!
//! Unlike the other page, this one holds nothing: the profile on the disk is the only state. Each change is saved
//! before it is shown, so what the annotator sees has been saved.

mod change;
mod view;

use std::collections::HashMap;
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sortal_runtime::{Parser, Status, WithOptions};
use sortal_treebank::{Candidates, Discriminant, Remaining, forest_parser};
use sortal_tsdb::{Decision, Entry, Treebank, Verdict};

use crate::api::{Answer, RequestError, read};
use crate::project::{Edition, lock};
use crate::session::Recent;

/// The share of a sentence's time limit that a choice may spend on looking for trees that unify.
const PATIENCE: f64 = 0.05;

/// A treebank that is being annotated.
pub struct Desk {
    name: String,
    author: String,
    treebank: Mutex<Treebank>,
    /// For each item, what undoing would restore, oldest first.
    history: Mutex<HashMap<i64, Vec<change::Earlier>>>,
    /// By the number of the grammar's edition.
    forests: Recent<u64, Forests, 1>,
}

struct Forests {
    parser: Parser,
    /// By sentence. The error says why there is no forest.
    parsed: Recent<String, Result<Candidates, String>, 3>,
    narrowed: Recent<(String, Vec<Decision>), Narrowed, 12>,
}

struct Narrowed {
    remaining: Remaining,
    discriminants: Vec<Discriminant>,
}

/// One request's view of an item.
struct Job<'a> {
    desk: &'a Desk,
    entry: Entry,
    forests: Arc<Forests>,
    parser: Parser,
    cancel: Arc<AtomicBool>,
}

/// A [`Decision`], as the page knows it.
#[derive(Serialize, Deserialize)]
struct Choice {
    state: i64,
    kind: i64,
    key: String,
    start: i64,
    end: i64,
}

impl From<&Decision> for Choice {
    fn from(&Decision { state, kind, ref key, start, end, .. }: &Decision) -> Self {
        Self { state, kind, key: key.clone(), start, end }
    }
}

#[derive(Deserialize)]
struct Common {
    item: i64,
}

impl Desk {
    pub fn open(folder: &Path, author: String) -> Result<Self, sortal_tsdb::Error> {
        let (name, treebank) = (folder.display().to_string(), Mutex::new(Treebank::open(folder)?));
        Ok(Self { name, author, treebank, history: Mutex::default(), forests: Recent::default() })
    }

    pub(crate) fn call(&self, edition: &Edition, name: &str, body: &[u8], cancel: Arc<AtomicBool>) -> Answer {
        lock(&self.treebank).refresh()?;
        let job = || {
            let entry = lock(&self.treebank).entry(read::<Common>(body)?.item)?.clone();
            let forests = self.forests.get(edition.number, &cancel, || {
                let parser = forest_parser(edition.parser.clone());
                Ok(Forests { parser, parsed: Recent::default(), narrowed: Recent::default() })
            })?;
            let parser = forests.parser.clone().cancel_on(cancel.clone());
            Ok::<_, RequestError>(Job { desk: self, entry, forests, parser, cancel: cancel.clone() })
        };
        match name {
            "items" => Ok(self.items()),
            "view" => job()?.view(read(body)?),
            "change" => job()?.change(read(body)?),
            _ => Err(RequestError::gone("request")),
        }
    }

    fn items(&self) -> Value {
        let item = |Entry { item, annotation, .. }: &Entry| json!({"id": item.id, "input": item.input, "verdict": verdict_name(annotation.verdict)});
        json!({"name": self.name, "items": lock(&self.treebank).entries().iter().map(item).collect::<Value>()})
    }
}

fn verdict_name(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Open => "open",
        Verdict::Rejected => "rejected",
        Verdict::Accepted => "accepted",
    }
}

impl Job<'_> {
    fn candidates(&self) -> Result<Arc<Result<Candidates, String>>, RequestError> {
        let item = &self.entry.item;
        self.forests.parsed.get(item.input.clone(), &self.cancel, || {
            if let Some(fault) = &item.fault {
                return Ok(Err(fault.to_string()));
            }
            let (parse, found) = Candidates::parse(&self.parser, &item.input, self.parser.options.thread_count());
            let cause = || parse.message().unwrap_or("the grammar gives the sentence no parse").to_owned();
            Ok(found.filter(|_| parse.status() == Status::Parsed).ok_or_else(cause))
        })
    }

    fn narrow(&self, decisions: &[Decision]) -> Result<Arc<Narrowed>, RequestError> {
        let key = |decisions: &[Decision]| (self.entry.item.input.clone(), decisions.to_vec());
        self.forests.narrowed.get(key(decisions), &self.cancel, || {
            let parsed = self.candidates()?;
            let all = (*parsed).as_ref().map_err(|cause| RequestError(cause.clone()))?;
            let budget = self.parser.options.budget();
            let before = decisions.split_last().and_then(|(_, others)| self.forests.narrowed.known(&key(others)));
            let remaining = match before {
                Some(before) => {
                    before.remaining.candidates().narrow(&decisions[decisions.len() - 1..], &budget, PATIENCE)?
                }
                None => all.narrow(decisions, &budget, PATIENCE)?,
            };
            Ok(Narrowed { discriminants: remaining.discriminants(&budget)?, remaining })
        })
    }
}
