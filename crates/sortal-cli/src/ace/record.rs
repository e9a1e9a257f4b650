//! What ACE prints for one line of input.

use std::time::Instant;

use cpu_time::ThreadTime;
use serde_json::Value;
use sortal_grammar::{Lattice, Line, Token};
use sortal_runtime::{Grammar, Parse, Parser, Reading};
use sortal_structures::LocalStrings;
use sortal_text::{put, quote_on_one_line};
use sortal_tokens::write_yy;

use super::options::Options;
use crate::{input, tsdb};

/// A client reads up to the second empty line.
pub const END: &str = "\n\n";

pub struct Record {
    pub parts: Vec<String>,
    /// For standard error.
    pub note: Option<String>,
    pub succeeded: bool,
    pub bytes: usize,
}

impl Record {
    pub fn parse(parser: &Parser, line: &Line, threads: usize, options: &Options) -> Self {
        let costs = Costs::start();
        let (parse, mut results) =
            input::parse(parser, line, threads, |number, reading| match options.detail.tsdb_stdout {
                true => tsdb_result(number, reading, options),
                false if options.output.no_results => String::new(),
                false => plain_result(reading, options),
            });
        let bytes = parse.details().bytes;
        let costs = || costs.pairs(bytes, tsdb::error(&parse).as_deref());

        let (mut head, mut tail, count) = (String::new(), String::new(), results.len());
        if options.detail.tsdb_stdout {
            (head, tail) = around_tsdb_results(&parse, count);
            tail += &(costs() + "\n" + END);
        } else {
            if !options.output.no_results && (count == 0 || !options.output.quiet) {
                head = format!("{}: {}\n", if count == 0 { "SKIP" } else { "SENT" }, line.text);
            }
            if options.detail.tsdb_notes {
                tail = format!("NOTE: tsdb parse:  {}\n", costs());
            }
            if !options.output.no_results || options.detail.tsdb_notes {
                tail += END;
            }
        }
        let note = (!options.detail.tsdb_stdout).then(|| {
            let cause = parse.message().map(|message| format!("NOTE: {message}\n")).unwrap_or_default();
            let pruned = if parse.details().is_pruned { "NOTE: pruned by the supertagger\n" } else { "" };
            let edges = parse.details().statistics.passive_edges;
            format!("{cause}{pruned}NOTE: {count} readings, added {edges} edges to chart\tRAM: {}k", bytes / 1024)
        });
        results.insert(0, head);
        results.push(tail);
        Self { parts: results, note, succeeded: count > 0, bytes }
    }

    /// For `-E`.
    pub fn tokens(parser: &Parser, line: &Line, options: &Options) -> Self {
        let show = |token: &Token| match token.span {
            Some((from, to)) if options.output.verbose > 0 => format!("{}<{from}:{to}>", token.form),
            _ => token.form.clone(),
        };
        let tokens = match &line.fault {
            Some(fault) => Err(fault.clone()),
            None => parser
                .tokenize(&line.text, &mut LocalStrings::default(), &parser.options.budget())
                .map_err(|halt| halt.to_string()),
        };
        let forms: Vec<String> = tokens.iter().flat_map(|lattice| &lattice.tokens).map(show).collect();
        let text = if forms.is_empty() { format!("SKIP: {}", line.text) } else { forms.join(" ") };
        Self {
            parts: if options.output.no_results { Vec::new() } else { vec![text + "\n" + END] },
            note: tokens.err().map(|fault| format!("NOTE: {fault}")),
            succeeded: !forms.is_empty(),
            bytes: 0,
        }
    }
}

/// The clocks of one input.
pub struct Costs(Instant, ThreadTime);

impl Costs {
    pub fn start() -> Self {
        Self(Instant::now(), ThreadTime::now())
    }

    /// What every record ends with.
    pub fn pairs(&self, bytes: usize, error: Option<&str>) -> String {
        let (real, cpu) = (self.0.elapsed().as_millis(), self.1.elapsed().as_millis());
        let error = error.map(|error| format!(" (:error . {})", quote_on_one_line(error))).unwrap_or_default();
        format!("(:total . {cpu}) (:treal . {real}) (:tcpu . {cpu}) (:others . {bytes}){error}")
    }
}

pub fn run_note(grammar: &Grammar) -> String {
    let field = |(name, value): (&str, Value)| {
        format!(" (:{name} . {})", value.as_str().map_or_else(|| value.to_string(), quote_on_one_line))
    };
    format!("NOTE: tsdb run:{}\n", String::from_iter(tsdb::run_fields(grammar).map(field)))
}

fn plain_result(reading: &Reading, options: &Options) -> String {
    let mut text = String::new();
    if options.detail.show_probability {
        text = format!("probability = {:.6}\n", reading.probability());
    }
    let mrs = reading
        .semantics()
        .map(|mrs| if options.output.line_breaks { mrs.lines().to_string() } else { mrs.to_string() });
    // A line without an MRS must not be empty, for that would end the record.
    text += mrs.as_deref().unwrap_or("[ ]");
    if !options.output.no_trees {
        text += " ;  ";
        text +=
            &if options.detail.report_labels { labelled_tree(reading, options) } else { derivation(reading, options) };
    }
    text + "\n"
}

pub fn labelled_tree(reading: &Reading, options: &Options) -> String {
    match reading.root().filter(|_| options.detail.rooted_derivations) {
        Some(root) => format!("({root} {})", reading.labelled_tree()),
        None => reading.labelled_tree(),
    }
}

pub fn derivation(reading: &Reading, options: &Options) -> String {
    reading.derivation_as(options.udx(), options.detail.rooted_derivations, true)
}

fn tsdb_result(number: usize, reading: &Reading, options: &Options) -> String {
    let derivation = reading.quoted_derivation(options.udx(), options.detail.rooted_derivations);
    let mrs = quote_on_one_line(&reading.mrs().unwrap_or_default());
    let mut text = String::with_capacity(derivation.len() + mrs.len() + 128);
    put!(&mut text, "((:result-id . {number}) (:derivation . {derivation}) (:mrs . {mrs})");
    if options.detail.report_labels {
        text += &format!(" (:tree . {})", quote_on_one_line(&labelled_tree(reading, options)));
    }
    put!(&mut text, " (:flags ((:ascore . {:.6}) (:probability . {:.6}))))", reading.score(), reading.probability());
    text
}

/// What comes before the results, and what comes between them and the costs.
pub fn around_tsdb_results(parse: &Parse, count: usize) -> (String, String) {
    let (details, none) = (parse.details(), Lattice::default());
    let (before, after) =
        (&details.input_tokens, details.sentence.as_ref().map_or(&none, |sentence| &sentence.lattice));
    let work = &details.statistics;
    let head = format!(
        "(:ninputs . {}) (:p-input . {}) (:copies . {}) (:unifications . {}) (:ntokens . {}) (:p-tokens . {}) \
         (:results . (",
        before.tokens.len(),
        quote_on_one_line(&write_yy(before)),
        work.copies,
        work.unifications,
        after.tokens.len(),
        quote_on_one_line(&write_yy(after)),
    );
    let comment = if details.is_pruned { r#"(:comment . "(:pruned . t)") "# } else { "" };
    let (passive, active) = (work.passive_edges, work.active_edges);
    (head, format!(")) (:readings . {count}) (:pedges . {passive}) (:aedges . {active}) {comment}"))
}
