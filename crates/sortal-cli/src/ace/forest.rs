//! What ACE prints for a sentence's forest, with `-O` or `--itsdb-forest`.

use sortal_grammar::Line;
use sortal_runtime::{Parse, Parser};
use sortal_text::{is_line_break, put, quote_on_one_line};
use sortal_treebank::{Edge, EdgeKind, edges};

use super::options::Options;
use super::record::{Costs, END, Record, around_tsdb_results};
use crate::tsdb;

/// The bits of an edge's status.
const UNDER_ROOT: u8 = 1;
const PACKED: u8 = 4;

pub fn record(parser: &Parser, line: &Line, threads: usize, options: &Options) -> Record {
    let (costs, mut found) = (Costs::start(), Vec::new());
    let parse = match &line.fault {
        Some(fault) => Parse::faulty(&line.text, fault.clone()),
        None => parser.read_forest(&line.text, threads, &mut |_, _| {}, &mut |sentence, forest, budget| {
            found = edges(parser, sentence, &forest, budget)?;
            Ok(())
        }),
    };
    let count = |kind| found.iter().filter(|edge| edge.kind == kind).count();
    let (roots, bytes) = (count(EdgeKind::Root), parse.details().bytes);
    let counts = format!(
        "(:tedges . {}) (:eedges . {}) (:ledges . {}) (:sedges . {}) (:redges . {roots}) ",
        count(EdgeKind::Token),
        count(EdgeKind::Entry),
        count(EdgeKind::LexicalRule),
        count(EdgeKind::PhraseRule),
    );
    let costs = costs.pairs(bytes, tsdb::error(&parse).as_deref());
    let (mut text, mut note) = (String::new(), None);
    if options.output.itsdb_forest {
        let (head, tail) = around_tsdb_results(&parse, 0);
        put!(&mut text, "{head}{tail}(:chart . (");
        found.iter().for_each(|edge| pairs(edge, &mut text));
        put!(&mut text, ")) {counts}{costs}\n");
    } else {
        // As in ACE, a root comes before its edges, and the tokens come last.
        let (tokens, others) = found.split_at(count(EdgeKind::Token));
        others.iter().rev().chain(tokens).for_each(|edge| plain(edge, &mut text));
        if found.is_empty() {
            put!(&mut text, "SKIP: {}\n", line.text);
        }
        if options.detail.tsdb_notes {
            put!(&mut text, "NOTE: tsdb parse:  {counts}{costs}\n");
        }
        let cause = parse.message().map(|message| format!("NOTE: {message}\n")).unwrap_or_default();
        let (sentence, has_root) = (&line.text, u8::from(roots > 0));
        note = Some(format!("SENT: {sentence}\n{cause}NOTE: {has_root} readings [forest], RAM: {}k", bytes / 1024));
    }
    Record { parts: vec![text, END.to_owned()], note, succeeded: roots > 0, bytes }
}

fn status(edge: &Edge) -> u8 {
    u8::from(edge.is_used) * UNDER_ROOT + u8::from(edge.is_packed) * PACKED
}

fn list(ids: &[usize], between: &str) -> String {
    ids.iter().map(usize::to_string).collect::<Vec<_>>().join(between)
}

fn pairs(edge: &Edge, out: &mut String) {
    let Edge { id, span, .. } = edge;
    put!(out, " ((:e-id . {id}) (:e-label . {})", quote_on_one_line(&edge.label));
    put!(out, " (:e-start . {}) (:e-end . {}) (:e-status . {})", span.start, span.end, status(edge));
    put!(out, " (:e-type . {}) (:e-daughters . ({}))", edge.kind as u8, list(&edge.daughters, " "));
    put!(out, " (:e-alternates . ({})))", list(&edge.alternates, " "));
}

fn plain(edge: &Edge, out: &mut String) {
    let (id, from, to, daughters) = (edge.id, edge.span.start, edge.span.end, list(&edge.daughters, ","));
    // The format has no quoting, and an ALE entry's name is its word, whatever that is.
    let name = || edge.label.replace(|letter: char| letter.is_whitespace() || "()[]".contains(letter), "_");
    match edge.kind {
        EdgeKind::Token => {
            put!(out, "token {id} {from} {to} {} {}\n", status(edge), edge.label.replace(is_line_break, " "))
        }
        EdgeKind::Root => put!(out, "root {id} {from} {to} {daughters} {}\n", name()),
        kind => {
            let alternates = list(&edge.alternates, ",");
            put!(out, "({id} {} {from} {to} {} {} [{alternates}] ({daughters}))\n", name(), status(edge), kind as u8);
        }
    }
}
