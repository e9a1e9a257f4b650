//! What the grammar says about a name: its definition, its constraint, and where it is used.

use serde::Deserialize;
use serde_json::{Value, json};
use sortal_draw::svg_hierarchy;
use sortal_grammar::{Definition, EntryId, Formalism, Location};
use sortal_order::Order;
use sortal_runtime::{Grammar, Positions};
use sortal_structures::{Feature, LocalStrings, Step, Structure, Type};

use super::matrix::Exhibit;
use super::names::{Kind, Name};
use super::pieces::{definitions, each_piece, line_with};
use super::{Answer, RequestError};

const MAX_USES: usize = 100;
const MAX_DEFINITION_BYTES: usize = 16 << 10;

/// The type that stands for a thing. For a feature it is the one that introduces it.
fn type_of(grammar: &Grammar, kind: Kind, number: usize) -> Type {
    let model = grammar.model();
    match kind {
        Kind::Rule => model.rules[number].structure.root(0).ty(),
        Kind::Entry => model.lexicon.lexical_type(EntryId(number as u32)),
        Kind::Type | Kind::Predicate => Type(number as u32),
        Kind::Feature => model.signature.introducer(Feature(number as u32)),
        Kind::Instance => model.instances[number].structure.root(0).ty(),
    }
}

pub fn exhibit(grammar: &Grammar, name: &Name) -> Result<Exhibit, RequestError> {
    let (model, number, mut captions) = (grammar.model(), name.number(grammar.model())?, Vec::new());
    let structure = match name.kind {
        Kind::Rule => model.rules[number].structure.clone(),
        Kind::Instance => model.instances[number].structure.clone(),
        Kind::Entry => grammar.with_heap(|heap| {
            let sign = model.lexicon.load(&model.signature, heap, EntryId(number as u32))?;
            heap.extract(&model.signature, &[sign])
        })?,
        kind => Structure::of_type(type_of(grammar, kind, number)),
    };
    if name.kind == Kind::Rule && model.daughters_feature.is_none() {
        captions.push("mother".to_owned());
        captions.extend((1..structure.root_count()).map(|daughter| format!("daughter {daughter}")));
    }
    Ok(Exhibit::new(grammar, "Full constraint".to_owned(), &structure, &LocalStrings::default(), captions))
}

#[derive(Deserialize)]
pub struct Request {
    name: Name,
}

pub fn definition(grammar: &Grammar, Request { name }: Request) -> Answer {
    let (model, number) = (grammar.model(), name.number(grammar.model())?);
    let ty = type_of(grammar, name.kind, number);
    let mut pieces = match name.kind {
        Kind::Predicate if model.signature.is_string(ty) => Vec::new(),
        Kind::Feature | Kind::Predicate => definitions(model, Kind::Type, ty.0 as usize),
        kind => definitions(model, kind, number),
    };
    // An ALE rule has a definition for each daughter, all in one clause.
    if name.kind == Kind::Rule && model.formalism == Formalism::Ale {
        pieces.truncate(1);
    }
    pieces.dedup_by_key(|piece| (piece.location.file, piece.location.line));
    let mut positions = Positions::new(grammar.compiled().sources());
    let piece = |piece: &Definition<'_>| {
        let position = positions.of(piece.location);
        json!({
            "file": position.file().to_string_lossy(),
            "line": position.line(),
            "text": statement(grammar, piece.location),
            "documentation": piece.documentation.trim(),
        })
    };
    let (uses, count) = match name.kind {
        Kind::Feature => uses(grammar, Step::Enter(Feature(number as u32))),
        Kind::Type | Kind::Predicate => uses(grammar, Step::Is(ty)),
        _ => (Vec::new(), 0),
    };
    let is_type = !model.signature.is_string(ty);
    Ok(json!({
        "pieces": pieces.iter().map(piece).collect::<Value>(),
        "type": is_type.then(|| model.signature.written_name(ty)),
        "hierarchy": is_type.then(|| svg_hierarchy(&model.signature, ty)),
        "uses": uses,
        "useCount": count,
    }))
}

/// The first few definitions that take the step, and the number of all.
fn uses(grammar: &Grammar, step: Step) -> (Vec<Value>, usize) {
    let (model, mut found) = (grammar.model(), Vec::new());
    each_piece(model, &Kind::WRITTEN, &mut |kind, number, piece| {
        // An entry's predicate may come from its type.
        let relation = (kind == Kind::Entry).then(|| model.lexicon.first_relation(EntryId(number as u32))).flatten();
        let inherited = relation.filter(|&(predicate, _)| Step::Is(predicate) == step).map(|_| piece.location.line);
        found.extend(line_with(&piece, step).or(inherited).map(|line| (kind, number, piece.location.file, line)));
    });
    found.order_by_key(|&(_, _, file, line)| (file, line));
    let sources = grammar.compiled().sources();
    let shown = found.iter().take(MAX_USES).map(|&(kind, number, file, line)| {
        let file = sources.file(file).path.to_string_lossy();
        json!({"name": {"kind": kind, "name": kind.name(model, number), "nth": 0}, "file": file, "line": line})
    });
    (shown.collect(), found.len())
}

/// The source from the start of a line to the full stop that ends its statement.
fn statement(grammar: &Grammar, location: Location) -> &str {
    let text = &*grammar.compiled().sources().file(location.file).text;
    let start: usize = text.split_inclusive('\n').take(location.line.saturating_sub(1) as usize).map(str::len).sum();
    let text = &text[start..];
    let skipped: &[(&str, &str)] = match grammar.model().formalism {
        Formalism::Tdl => {
            &[("\"\"\"", "\"\"\""), ("\"", "\""), (";", "\n"), ("%", "\n"), ("#|", "|#"), ("[", "]"), ("<", ">")]
        }
        Formalism::Ale => &[("'", "'"), ("\"", "\""), ("%", "\n"), ("/*", "*/")],
    };
    // What closes each bracket, string or comment that is open.
    let mut open: Vec<&str> = Vec::new();
    let mut rest = text;
    while let Some(letter) = rest.chars().next().filter(|_| text.len() - rest.len() < MAX_DEFINITION_BYTES) {
        let is_code = open.last().is_none_or(|closer| matches!(*closer, "]" | ">"));
        if let Some(after) = open.last().and_then(|closer| rest.strip_prefix(closer)) {
            open.pop();
            rest = after;
        } else if let Some((opener, closer)) = skipped.iter().find(|(opener, _)| is_code && rest.starts_with(opener)) {
            open.push(closer);
            rest = &rest[opener.len()..];
        } else {
            rest = &rest[letter.len_utf8()..];
            if letter == '\\' {
                rest = rest.strip_prefix(['"', '\\']).unwrap_or(rest);
            } else if letter == '.' && open.is_empty() && rest.chars().next().is_none_or(char::is_whitespace) {
                break;
            }
        }
    }
    &text[..text.len() - rest.len()]
}
