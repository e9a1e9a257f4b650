//! `sortal test`.

mod json;
pub mod record;
mod round_trip;
mod summary;
mod text;
mod verdict;

use std::path::PathBuf;
use std::time::SystemTime;

use clap::{Args, ValueHint};
use sortal_explain::Earlier;
use sortal_grammar::Encoding;
use sortal_runtime::{WithOptions, in_order};
use sortal_tsdb::{Analyses, Profile, Row, Run, Suite, SuiteOptions, Warnings, Writer};

use self::record::{Record, Wanted};
use self::round_trip::RoundTripper;
use self::summary::Summary;
use self::verdict::Verdict;
use crate::options::{BatchOptions, Format, GrammarPath};
use crate::parse::progress::Progress;
use crate::{CommandError, input, output};

#[derive(Args)]
#[command(after_help = "The exit status is 1 if a sentence differs from the earlier run or, where there is none, if \
                        a grammatical sentence has no parse or an ungrammatical one has.")]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarPath,
    /// One sentence a line, where * marks an ungrammatical one; a table; glossed examples; or an [incr tsdb()] profile
    #[arg(value_hint = ValueHint::AnyPath)]
    suite: PathBuf,
    /// The column of a table, or the line of each glossed example, that holds the sentence
    #[arg(long, value_name = "NAME")]
    column: Option<String>,
    /// An earlier or gold profile to compare with [default: SUITE, if it is a profile with results]
    #[arg(long, visible_alias = "gold", value_name = "PROFILE", value_hint = ValueHint::DirPath)]
    compare: Option<PathBuf>,
    /// Ignore any results in SUITE, and judge each sentence by its mark alone
    #[arg(long, conflicts_with = "compare")]
    no_compare: bool,
    /// Count another derivation of the same MRS as a difference
    #[arg(long, conflicts_with = "no_compare")]
    derivations: bool,
    /// For each parse lost since this version of the grammar, name the edit: a folder, an image or a Git revision
    #[arg(long, value_name = "EARLIER", value_hint = ValueHint::AnyPath)]
    since: Option<PathBuf>,
    /// Also generate from each reading: each sentence must come back, and no starred one may be generated
    #[arg(long)]
    round_trip: bool,
    /// Save the run as a profile, in a new folder or in place of an earlier run
    #[arg(long, value_name = "PROFILE", value_hint = ValueHint::DirPath)]
    save: Option<PathBuf>,
    /// Compress the saved profile's tables
    #[arg(long, requires = "save")]
    gzip: bool,
    /// The encoding of a text file's lines that are not UTF-8, such as latin-1
    #[arg(long, value_name = "NAME", value_parser = input::encoding)]
    encoding: Option<Encoding>,
    /// Text for people, or one JSON object
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    batch: BatchOptions,
}

pub fn run(arguments: Arguments) -> Result<(), CommandError> {
    input::refuse_image(&arguments.suite)?;
    let mut warnings = Warnings::default();
    let read = read_suite(&arguments, &mut warnings);
    let warnings = warnings.messages();
    warnings.iter().for_each(|warning| output::note(&format!("warning: {}", output::printable(warning))));
    let (suite, earlier, mut summary) = read?;
    let mut writer = arguments.save.as_deref().map(|path| Writer::new(path, &suite)).transpose()?;
    let grammar = arguments.grammar.load()?;
    let best = arguments.batch.best();
    let parser = arguments.batch.parser(&grammar)?;
    let jobs = parser.options.thread_count();
    let since =
        arguments.since.as_deref().map(|name| crate::earlier::load(name, &grammar)).transpose()?.map(Earlier::new);

    let mut generator = arguments.round_trip.then(|| grammar.generator()).transpose()?;
    if let Some(generator) = generator.as_mut().filter(|_| arguments.batch.has_start()) {
        generator.start = parser.start.clone();
    }
    let tripper = generator.map(|generator| RoundTripper::new(generator, &parser, &suite.items));

    let Arguments { derivations, format, .. } = arguments;
    let (began, saving, progress) = (SystemTime::now(), writer.is_some(), Progress::new(None, suite.items.len()));
    let test = move |(item, earlier): (_, Option<Analyses>), threads| {
        let record = Record::parse(&parser, &item, best, threads, Wanted { rows: saving, meanings: tripper.is_some() });
        let mut verdict = Verdict::new(item, &record, earlier.as_ref(), derivations);
        if let Some(tripper) = tripper.as_ref().filter(|_| verdict.readings > 0) {
            verdict.add_round_trip(tripper.run(&verdict.item, &record.meanings));
        }
        if let Some(since) = since.as_ref().filter(|_| verdict.readings == 0 && !verdict.faults.is_empty()) {
            let parser = parser.clone().started();
            verdict.since = since.explain(&parser, &parser.parse(&verdict.item.input));
        }
        (verdict, record.rows)
    };
    let (mut items, mut held, mut parsed) = (Vec::new(), Vec::new(), 0);
    let mut report = |verdict: &Verdict| {
        summary.add(verdict);
        items.extend((format == Format::Json).then(|| json::item(verdict)));
        if format == Format::Text { print(&text::item(verdict)) } else { Ok(()) }
    };
    let weigh = |(_, rows): &(_, Vec<(_, Row)>)| rows.iter().map(|(_, row)| row.bytes()).sum();
    for (verdict, rows) in in_order(suite.items.into_iter().zip(earlier), jobs, test, weigh) {
        if let Some(writer) = &mut writer {
            rows.iter().try_for_each(|(table, row)| writer.append(table, row))?;
        }
        parsed += usize::from(verdict.readings > 0);
        // Any later sentence may yet generate a starred one, so a round trip's verdicts wait for the end.
        progress.advance(parsed, || if arguments.round_trip { Ok(()) } else { report(&verdict) })?;
        held.extend(arguments.round_trip.then_some(verdict));
    }
    drop(progress);
    verdict::blame_starred(&mut held);
    held.iter().try_for_each(report)?;

    print(&match format {
        Format::Text => text::summary(&summary),
        Format::Json => json::report(&summary, &warnings, items),
    })?;
    if let Some(mut writer) = writer {
        writer.append("run", &record::run(&grammar, began, summary.items))?;
        output::uninterrupted(|| writer.finish(arguments.gzip))?;
    }
    if summary.failed == 0 { Ok(()) } else { Err(CommandError::Reported) }
}

/// The exit status and the profile matter even when nobody reads the report.
fn print(text: &str) -> Result<(), CommandError> {
    output::print(text)
        .or_else(|failure| if matches!(failure, CommandError::PipeClosed) { Ok(()) } else { Err(failure) })
}

/// The suite, what the earlier run says of each item, and a summary that names that run.
fn read_suite(
    arguments: &Arguments,
    warnings: &mut Warnings,
) -> Result<(Suite, Vec<Option<Analyses>>, Summary), CommandError> {
    let options = SuiteOptions { encoding: arguments.encoding, column: arguments.column.as_deref() };
    let suite = Suite::read(&arguments.suite, options, warnings)?;
    let named = arguments.compare.as_deref().map(|path| Profile::open_all(path, warnings)).transpose()?;
    let profiles = if arguments.no_compare { &[] } else { named.as_deref().unwrap_or(&suite.profiles) };
    let mut run = Run::read(profiles, warnings)?;
    let outcomes: Vec<_> = suite.items.iter().map(|item| run.take(item)).collect();
    let path = arguments.compare.as_ref().unwrap_or(&arguments.suite).display();
    let summary = if outcomes.iter().any(Option::is_some) {
        Summary::comparing(path.to_string(), run.remaining())
    } else if named.is_some() {
        let cause = match run.remaining() {
            0 => "its table `parse` is empty or missing, so it has parsed none of the suite's sentences",
            _ => "it has parsed none of the suite's sentences",
        };
        return Err(CommandError::Message(format!("cannot compare with {path}: {cause}")));
    } else {
        Summary { is_skeleton: !profiles.is_empty(), ..Summary::default() }
    };
    Ok((suite, outcomes, summary))
}
