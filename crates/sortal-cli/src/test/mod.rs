//! `sortal test`.

mod json;
mod record;
mod summary;
mod text;
mod verdict;

use std::path::PathBuf;
use std::time::SystemTime;

use clap::{Args, ValueHint};
use sortal_grammar::Encoding;
use sortal_runtime::in_order;
use sortal_tsdb::{Analyses, Profile, Row, Suite, Writer};

use self::record::Record;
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
    /// A text file with one sentence a line, where * marks an ungrammatical one; or an [incr tsdb()] profile
    #[arg(value_hint = ValueHint::AnyPath)]
    suite: PathBuf,
    /// An earlier or gold profile to compare with [default: SUITE, if it is a profile with results]
    #[arg(long, visible_alias = "gold", value_name = "PROFILE", value_hint = ValueHint::DirPath)]
    compare: Option<PathBuf>,
    /// Ignore any results in SUITE, and judge each sentence by its mark alone
    #[arg(long, conflicts_with = "compare")]
    no_compare: bool,
    /// Count another derivation of the same MRS as a difference
    #[arg(long, conflicts_with = "no_compare")]
    derivations: bool,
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
    let suite = Suite::read(&arguments.suite, arguments.encoding)?;
    let (earlier, mut summary) = earlier_outcomes(&arguments, &suite)?;
    let mut writer = arguments.save.as_deref().map(|path| Writer::new(path, &suite)).transpose()?;
    let grammar = arguments.grammar.load()?;
    let best = arguments.batch.best();
    let parser = arguments.batch.parser(&grammar)?;
    let jobs = parser.options.thread_count();

    let Arguments { derivations, format, .. } = arguments;
    let (began, saving, progress) = (SystemTime::now(), writer.is_some(), Progress::new(None, suite.items.len()));
    let test = move |(item, earlier): (_, Option<Analyses>), threads| {
        let record = Record::parse(&parser, &item, best, threads, saving);
        (Verdict::new(item, &record, earlier.as_ref(), derivations), record.rows)
    };
    let mut items = Vec::new();
    let weigh = |(_, rows): &(_, Vec<(_, Row)>)| rows.iter().map(|(_, row)| row.bytes()).sum();
    for (verdict, rows) in in_order(suite.items.into_iter().zip(earlier), jobs, test, weigh) {
        if let Some(writer) = &mut writer {
            rows.iter().try_for_each(|(table, row)| writer.append(table, row))?;
        }
        summary.add(&verdict);
        progress.advance(summary.parsed, || match format {
            Format::Text => print(&text::item(&verdict)),
            Format::Json => {
                items.push(json::item(&verdict));
                Ok(())
            }
        })?;
    }
    drop(progress);

    print(&match format {
        Format::Text => text::summary(&summary),
        Format::Json => json::report(&summary, items),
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

/// What the earlier run says of each item, and a summary that names that run.
fn earlier_outcomes(arguments: &Arguments, suite: &Suite) -> Result<(Vec<Option<Analyses>>, Summary), CommandError> {
    let named = arguments.compare.as_deref().map(Profile::open).transpose()?;
    let profile = named.as_ref().or(suite.profile.as_ref()).filter(|_| !arguments.no_compare);
    let mut run = profile.map(Profile::run).transpose()?.unwrap_or_default();
    let outcomes: Vec<_> = suite.items.iter().map(|item| run.take(item)).collect();
    let path = arguments.compare.as_ref().unwrap_or(&arguments.suite).display();
    if outcomes.iter().any(Option::is_some) {
        Ok((outcomes, Summary::comparing(path.to_string(), run.remaining())))
    } else if named.is_some() {
        Err(CommandError::Message(format!("cannot compare with {path}: it has parsed none of the suite's sentences")))
    } else {
        Ok((outcomes, Summary::default()))
    }
}
