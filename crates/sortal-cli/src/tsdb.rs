//! What [incr tsdb()] records of a run and of a parse, by the names of its columns.

use serde_json::Value;
use sortal_grammar::{Lattice, RuleKind};
use sortal_runtime::{Grammar, Parse, Status};
use sortal_tokens::write_yy;

/// A column, with a string or a whole number.
pub type Field = (&'static str, Value);

pub fn run_fields(grammar: &Grammar) -> [Field; 7] {
    let model = grammar.model();
    let rules = |kind| model.rules.iter().filter(|rule| rule.kind == kind).count();
    [
        ("application", concat!("sortal ", env!("CARGO_PKG_VERSION")).into()),
        ("platform", format!("{} {}", std::env::consts::OS, std::env::consts::ARCH).into()),
        ("grammar", grammar.compiled().name.as_str().into()),
        ("avms", model.signature.type_count().into()),
        ("lexicon", model.lexicon.entries().len().into()),
        ("lrules", rules(RuleKind::Lexical).into()),
        ("rules", rules(RuleKind::Phrase).into()),
    ]
}

/// All but the keys and the number of readings.
pub fn parse_fields(parse: &Parse) -> [Field; 12] {
    let (details, none) = (parse.details(), Lattice::default());
    let mapped = details.sentence.as_ref().map_or(&none, |sentence| &sentence.lattice);
    let work = &details.statistics;
    let milliseconds = details.times.iter().sum::<std::time::Duration>().as_millis() as u64;
    [
        ("ninputs", details.input_tokens.tokens.len().into()),
        ("p-input", write_yy(&details.input_tokens).into()),
        ("ntokens", mapped.tokens.len().into()),
        ("p-tokens", write_yy(mapped).into()),
        ("total", milliseconds.into()),
        ("treal", milliseconds.into()),
        ("aedges", work.active_edges.into()),
        ("pedges", work.passive_edges.into()),
        ("unifications", work.unifications.into()),
        ("copies", work.copies.into()),
        ("others", details.bytes.into()),
        ("error", error(parse).unwrap_or_default().into()),
    ]
}

pub fn error(parse: &Parse) -> Option<String> {
    let prefix = match parse.status() {
        // A remark on a plain rejection would pass for giving up.
        Status::NoParse => return None,
        _ if parse.details().is_remark => return None,
        // People's scripts look for ACE's words.
        Status::UnknownWords => "post-reduction lexical gap: ",
        _ => "",
    };
    parse.message().map(|message| format!("{prefix}{message}"))
}
