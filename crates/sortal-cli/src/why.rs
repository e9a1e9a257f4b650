//! `sortal why`.

use std::ops::Range;

use clap::Args;
use sortal_explain::{why, why_rule};

use crate::options::{Format, GrammarPath, ParserOptions};
use crate::{CommandError, output};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarPath,
    /// The sentence that does not parse, as one argument
    sentence: String,
    /// Ask about this rule or root alone
    #[arg(long, value_name = "NAME")]
    rule: Option<String>,
    /// The tokens of each of the rule's daughters, as in 0-2,2-3
    #[arg(long, value_name = "FROM-TO,…", value_delimiter = ',', value_parser = span, requires = "rule")]
    spans: Vec<Range<usize>>,
    /// Text for people, or JSON
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    options: ParserOptions,
}

pub fn run(arguments: Arguments) -> Result<(), CommandError> {
    let parser = arguments.options.parser(&arguments.grammar.load()?)?;
    let explanation = match &arguments.rule {
        None => why(&parser, &arguments.sentence),
        Some(rule) => why_rule(&parser, &arguments.sentence, rule, &arguments.spans)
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
