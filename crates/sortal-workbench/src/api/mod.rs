//! The page's requests. Each is a JSON object, and so is its answer.

mod generation;
mod lookup;
mod matrix;
mod names;
mod pieces;
mod sentence;
mod suggestions;
mod trace;
mod tree;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serde::Deserialize;
use serde_json::{Value, json};
use sortal_explain::Frame;

use crate::Project;
use crate::project::State;
pub use trace::Trace;

pub const STATUS: &str = "status";
const MAX_DIAGNOSTICS: usize = 50;

/// Why a request has no answer, in words for the user.
pub struct RequestError(pub String);

impl RequestError {
    /// The page may name something that an edit to the grammar has removed.
    pub fn gone(what: &str) -> Self {
        Self(format!("there is no such {what}"))
    }
}

impl<E: std::error::Error> From<E> for RequestError {
    fn from(error: E) -> Self {
        let message = error.to_string();
        Self(message.strip_prefix("error: ").unwrap_or(&message).to_owned())
    }
}

pub type Answer = Result<Value, RequestError>;

#[derive(Deserialize)]
struct Common {
    #[serde(default)]
    sentence: String,
}

pub fn call(project: &Arc<Project>, name: &str, body: &[u8], cancel: Arc<AtomicBool>) -> Answer {
    let edition = project.edition();
    let grammar = edition.parser.grammar();
    if name != STATUS {
        grammar.check_image()?;
    }
    if let Some(name) = name.strip_prefix("treebank/") {
        let absent = || RequestError("to annotate, start the workbench with --treebank PROFILE".to_owned());
        return project.desk.as_ref().ok_or_else(absent)?.call(&edition, name, body, cancel);
    }
    let session = || edition.sessions.open(&edition.parser, read::<Common>(body)?.sentence, cancel.clone());
    match name {
        STATUS => Ok(status(&project.refresh())),
        "grammar" => Ok(overview(&edition.parser)),
        "parse" => sentence::parse(&session()?, read(body)?),
        "explain" => sentence::explain(&session()?, read(body)?),
        "generate" => generation::generate(&session()?, read(body)?),
        "graph" => sentence::graph(&session()?, read(body)?),
        "chart" => sentence::chart(&session()?),
        "cell" => sentence::cell(&session()?, read(body)?),
        "tree" => tree::draw(&session()?, read(body)?),
        "matrix" => matrix::draw(&session()?, read(body)?),
        "trace" => trace::steps(&session()?),
        "suggestions" => Ok(suggestions::suggestions(grammar)),
        "names" => Ok(names::search(grammar, read(body)?)),
        "definition" => lookup::definition(grammar, read(body)?),
        _ => Err(RequestError::gone("request")),
    }
}

pub fn read<T: serde::de::DeserializeOwned>(body: &[u8]) -> Result<T, RequestError> {
    Ok(serde_json::from_slice(body)?)
}

fn status(State { edition, errors, is_loading, .. }: &State) -> Value {
    let shown = &errors[..errors.len().min(MAX_DIAGNOSTICS)];
    json!({"edition": edition.number, "loading": is_loading, "errors": shown, "errorCount": errors.len()})
}

fn overview(parser: &sortal_runtime::Parser) -> Value {
    let (grammar, mut names) = (parser.grammar(), std::collections::HashSet::new());
    let (model, warnings) = (grammar.model(), grammar.warnings());
    let frames = Frame::every(parser).filter(|frame| frame.arity(parser) > 0 && names.insert(frame.name(parser)));
    let frame = |frame: Frame| {
        let kind = match frame {
            Frame::Root(_) => "root",
            _ if frame.is_lexical(parser) => "lexical",
            _ => "phrase",
        };
        json!({"name": frame.name(parser), "arity": frame.arity(parser), "kind": kind})
    };
    json!({
        "name": grammar.compiled().name,
        "types": model.signature.types().filter(|&ty| !model.signature.is_added(ty)).count(),
        "entries": model.lexicon.entries().len(),
        "rules": frames.map(frame).collect::<Value>(),
        "warnings": warnings.iter().take(MAX_DIAGNOSTICS).map(ToString::to_string).collect::<Value>(),
        "warningCount": warnings.len(),
    })
}
