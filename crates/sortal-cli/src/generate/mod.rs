//! `sortal generate`.

pub mod json;
pub mod text;

use clap::Args;
use sortal_explain::explain_generation;
use sortal_grammar::{Formalism, Line};
use sortal_mrs::Found;
use sortal_runtime::{Generation, Generator, Realisation, Status, Stream, WithOptions, in_order};

use crate::input::{self, Input};
use crate::meanings::{self, MeaningOptions};
use crate::options::{Format, GrammarPath};
use crate::parse::progress::Progress;
use crate::parse::{Page, Part};
use crate::{CommandError, output};

/// So many results are written out even when the search has used up the limits.
const ALWAYS_SHOWN: usize = 100;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarPath,
    /// MRSs, or descriptions for an ALE grammar; without them, those in --input or standard input, which may be a
    /// parser's output
    #[arg(value_name = "MEANING", conflicts_with = "input")]
    meanings: Vec<String>,
    /// What to print beside each sentence
    #[arg(long, value_enum, value_delimiter = ',', value_name = "PARTS")]
    show: Vec<Part>,
    /// What a result must unify with, in place of the grammar's start symbols; may be repeated
    #[arg(long, value_name = "DESCRIPTION")]
    start: Vec<String>,
    #[command(flatten)]
    options: MeaningOptions,
}

/// One input.
pub enum Meaning {
    /// It has been read in finding where it ends.
    Mrs(Found),
    Text(Line),
}

pub fn run(Arguments { grammar, meanings, show, start, options }: Arguments) -> Result<(), CommandError> {
    let (is_given, progress) = (!meanings.is_empty(), Progress::of_meanings(options.input.as_deref(), meanings.len()));
    let lines = if is_given { input::arguments(meanings) } else { options.lines()? };
    let mut generator = grammar.load()?.generator()?;
    generator.options = options.work();
    if !start.is_empty() {
        generator = generator.start(start).map_err(|error| CommandError::usage(error.diagnostics()[0].message()))?;
    }
    let inputs = if is_given { one_a_line(lines) } else { in_lines(&generator, lines) };
    let (jobs, format, page) = (generator.options.thread_count(), options.format, Page::new(&show, false));
    let record = move |meaning: Result<Meaning, CommandError>, _| {
        let (generation, results) = shown(&generator, generate, meaning?, &|_, result| match format {
            Format::Text => text::result(result, (!show.is_empty()).then_some(&page)),
            Format::Json => json::result(result, &show),
        });
        let record = if format == Format::Json { json::record } else { text::record };
        Ok::<_, CommandError>((record(&generation, results), generation.status))
    };
    let (mut count, mut generated) = (0, 0);
    for record in in_order(inputs, jobs, record, |record| record.as_ref().map_or(0, |(parts, _)| output::bytes(parts)))
    {
        let (parts, status) = record?;
        (count, generated) = (count + 1, generated + usize::from(status == Status::Generated));
        progress.advance(generated, || output::print_parts(&parts))?;
    }
    if count == 0 {
        output::note(meanings::NONE_FOUND);
    }
    Ok(())
}

/// The MRSs among other text or, for an ALE grammar, a description on each line.
pub fn in_lines(generator: &Generator, lines: Input) -> Stream<Result<Meaning, CommandError>> {
    match generator.grammar.model().formalism {
        Formalism::Tdl => Box::new(meanings::in_lines(lines).map(|found| found.map(Meaning::Mrs))),
        Formalism::Ale => one_a_line(lines),
    }
}

fn one_a_line(lines: Input) -> Stream<Result<Meaning, CommandError>> {
    Box::new(lines.map(|line| line.map(Meaning::Text)))
}

/// Generates, and says why if there is no result.
pub fn generate(generator: &Generator, meaning: Meaning) -> Generation {
    let mut generation = generate_unexplained(generator, meaning);
    explain_generation(generator, &mut generation);
    generation
}

/// It gives only the reasons that cost no further search.
pub fn generate_unexplained(generator: &Generator, meaning: Meaning) -> Generation {
    match meaning {
        Meaning::Mrs(Found { text, mrs: Ok(mrs), .. }) => generator.generate_mrs(&text, mrs),
        Meaning::Mrs(Found { text, mrs: Err(error), .. }) => Generation::faulty(&text, error.to_string()),
        Meaning::Text(Line { text, fault: Some(fault), .. }) => Generation::faulty(&text, fault),
        Meaning::Text(line) => generator.generate(&line.text),
    }
}

/// Takes the results out of what `generate` finds, and turns them into text within what is left of the input's limits.
pub fn shown(
    generator: &Generator,
    generate: fn(&Generator, Meaning) -> Generation,
    meaning: Meaning,
    show: &dyn Fn(usize, &Realisation) -> String,
) -> (Generation, Vec<String>) {
    let mut generator = generator.clone().started();
    let mut generation = generate(&generator, meaning);
    generator.options.max_memory = generator.options.max_memory.saturating_sub(generation.bytes);
    let (budget, mut texts) = (generator.options.budget(), Vec::new());
    for (number, result) in std::mem::take(&mut generation.results).into_iter().enumerate() {
        if let Some(limit) = budget.check().err().filter(|_| number >= ALWAYS_SHOWN) {
            if generation.status != Status::Limit {
                (generation.status, generation.message) =
                    (Status::Limit, Some(format!("{limit} while writing the results")));
            }
            break;
        }
        texts.push(show(number, &result));
    }
    (generation, texts)
}
