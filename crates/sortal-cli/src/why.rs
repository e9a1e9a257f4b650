//! `sortal why`.

use std::ops::Range;
use std::path::PathBuf;

use clap::{Args, ValueHint};
use sortal_explain::{Earlier, why, why_rule, why_since};

use crate::options::{Format, GrammarPath, ParserOptions};
use crate::{CommandError, earlier, output};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarPath,
    /// The sentence, as one argument
    sentence: String,
    /// Ask about this rule or root alone
    #[arg(long, value_name = "NAME")]
    rule: Option<String>,
    /// The tokens of each of the rule's daughters, as in 0-2,2-3
    #[arg(long, value_name = "FROM-TO,…", value_delimiter = ',', value_parser = span, requires = "rule")]
    spans: Vec<Range<usize>>,
    /// Name the edit that lost the parse since this version of the grammar: a folder, an image or a Git revision
    #[arg(long, value_name = "EARLIER", value_hint = ValueHint::AnyPath, conflicts_with = "rule")]
    since: Option<PathBuf>,
    /// Text for people, or JSON
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    options: ParserOptions,
}

pub fn run(arguments: Arguments) -> Result<(), CommandError> {
    let parser = arguments.options.parser(&arguments.grammar.load()?)?;
    let explanation = match (&arguments.rule, &arguments.since) {
        (None, None) => why(&parser, &arguments.sentence),
        (None, Some(name)) => {
            why_since(&parser, &arguments.sentence, &Earlier::new(earlier::load(name, &parser.grammar)?))
        }
        (Some(rule), _) => why_rule(&parser, &arguments.sentence, rule, &arguments.spans)
            .map_err(|error| CommandError::usage(error.diagnostics()[0].message()))?,
    };
    output::print(&match arguments.format {
        Format::Json => explanation.to_json() + "\n",
        Format::Text if console::colors_enabled() => format!("{explanation:#}\n"),
        Format::Text => format!("{explanation}\n"),
    })
}

fn span(text: &str) -> Result<Range<usize>, &'static str> {
    let vertex = |text: &str| text.trim().parse().ok();
    let span = text.split_once('-').and_then(|(from, to)| Some(vertex(from)?..vertex(to)?));
    span.ok_or("a span is two numbers, as in 0-2")
}
