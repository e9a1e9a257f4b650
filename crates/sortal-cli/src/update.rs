//! `sortal update`: carries a treebank over to a changed grammar.

use std::path::PathBuf;
use std::time::SystemTime;

use clap::{Args, ValueHint};
use serde_json::json;
use sortal_runtime::{Parse, Parser, WithOptions, in_order};
use sortal_treebank::{Outcome, forest_parser, update};
use sortal_tsdb::{Entry, Suite, Treebank, Verdict, Writer, date, earlier_tree_comment};

use crate::options::{Format, GrammarPath, ParserOptions, positive};
use crate::parse::progress::Progress;
use crate::test::record;
use crate::{CommandError, output, tsdb};

/// What can become of an item: its name in JSON, its words in the summary, and whether it needs a person.
const CASES: [(&str, &str, bool); 9] = [
    ("kept", "kept their trees", false),
    ("recovered", "got their trees back from the decisions alone", false),
    ("different", "have one tree, but not the old one", true),
    ("several", "have several trees", true),
    ("none", "have no tree that agrees with the decisions", true),
    ("no-parse", "have no parse", true),
    ("gave-up", "met a limit or an error", true),
    ("rejected", "stay rejected", false),
    ("open", "were not annotated", false),
];

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarPath,
    /// The treebank, which is left as it is
    #[arg(value_hint = ValueHint::DirPath)]
    profile: PathBuf,
    /// Save the updated treebank in this new folder [default: only report]
    #[arg(short, long, value_name = "PROFILE", value_hint = ValueHint::DirPath)]
    output: Option<PathBuf>,
    /// Compress the new profile's tables
    #[arg(long, requires = "output")]
    gzip: bool,
    #[command(flatten)]
    policy: Policy,
    /// Text for people, or one JSON object
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// The number of threads [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = positive)]
    jobs: Option<usize>,
    #[command(flatten)]
    options: ParserOptions,
}

#[derive(Args, Clone, Copy)]
struct Policy {
    /// Replay only the annotator's own decisions, and drop those that were inferred from them
    #[arg(long)]
    no_inferred: bool,
    /// Keep an old tree that still agrees with the decisions, even if new trees do too
    #[arg(long)]
    keep_old: bool,
}

pub fn run(arguments: Arguments) -> Result<(), CommandError> {
    let treebank = Treebank::open(&arguments.profile)?;
    let entries = treebank.entries().to_vec();
    if entries.iter().all(|entry| entry.annotation.verdict == Verdict::Open) {
        let profile = arguments.profile.display();
        return Err(CommandError::Message(format!("{profile} is no treebank: no item is accepted or rejected")));
    }
    let items = entries.iter().map(|entry| entry.item.clone()).collect();
    let suite = Suite { items, profiles: vec![treebank.profile().clone()] };
    let mut writer = arguments.output.as_deref().map(|path| Writer::new(path, &suite)).transpose()?;
    let grammar = arguments.grammar.load()?;
    let parser = arguments.jobs.into_iter().fold(forest_parser(arguments.options.parser(&grammar)?), Parser::threads);

    let (began, progress, jobs) =
        (SystemTime::now(), Progress::new(None, entries.len()), parser.options.thread_count());
    let (policy, is_text) = (arguments.policy, arguments.format == Format::Text);
    let replay = move |entry, threads| replay(&parser, entry, policy, threads);
    let (mut counts, mut listed, mut rivalled) = ([0; CASES.len()], Vec::new(), 0);
    for (Entry { item, mut annotation, earlier, .. }, replayed) in in_order(entries.into_iter(), jobs, replay, |_| 0) {
        let (case, message) = describe(annotation.verdict, replayed.as_ref().map(|(_, outcome)| outcome));
        let position = CASES.iter().position(|(name, ..)| *name == case).expect("each case is listed");
        let needs_person = CASES[position].2;
        counts[position] += 1;
        rivalled += usize::from(matches!(replayed, Some((_, Outcome::Several { has_old: true, .. }))));
        if let Some(writer) = &mut writer {
            let chosen = replayed.as_ref().and_then(|(_, outcome)| outcome.tree());
            let row = record::row(replayed.iter().flat_map(|(parse, _)| tsdb::parse_fields(parse)));
            let row = row.with("parse-id", item.id).with("i-id", item.id).with("date", date(SystemTime::now()));
            let earlier = annotation.tree.clone().or(earlier).filter(|_| chosen.is_none());
            let row = row.with("comment", earlier.as_deref().map(earlier_tree_comment).unwrap_or_default());
            writer.append("parse", &row.with("readings", chosen.map_or(-1, |_| 1)))?;
            if needs_person {
                annotation.verdict = Verdict::Open;
            }
            writer.annotate(item.id, &annotation, chosen)?;
        }
        progress.advance(counts[0] + counts[1], || match is_text && needs_person {
            true => output::print(&format!("{}: {}\n    {message}\n", item.id, item.input)),
            false => Ok(()),
        })?;
        listed.push(json!({"id": item.id, "input": item.input, "outcome": case, "message": message}));
    }
    drop(progress);
    if let Some(mut writer) = writer {
        writer.append("run", &record::run(&grammar, began, listed.len()))?;
        output::uninterrupted(|| writer.finish(arguments.gzip))?;
    }
    let cases = || CASES.iter().zip(counts);
    let open: usize = cases().filter(|((.., needs_person), _)| *needs_person).map(|(_, count)| count).sum();
    if !is_text {
        let summary: serde_json::Map<_, _> =
            cases().map(|((name, ..), count)| (name.to_string(), count.into())).collect();
        return output::print(&format!("{}\n", json!({"items": listed, "summary": summary})));
    }
    let mut text = format!("{}Of {}:\n", if open > 0 { "\n" } else { "" }, output::counted(listed.len(), "item"));
    text.extend(cases().filter(|(_, count)| *count > 0).map(|((_, words, _), count)| format!("{count:>6} {words}\n")));
    if rivalled > 0 {
        text += &format!("--keep-old would also keep {} with new rivals.\n", output::counted(rivalled, "old tree"));
    }
    text += &match &arguments.output {
        None => "Nothing was saved. To save the updated treebank, name a new folder with -o.\n".to_owned(),
        Some(path) if open == 0 => format!("Saved as {}. No item needs a person.\n", path.display()),
        Some(path) => {
            let (path, grammar, open) =
                (path.display(), arguments.grammar.path.display(), output::counted(open, "item"));
            format!("Saved as {path}, with {open} for a person: sortal serve {grammar} --treebank {path}\n")
        }
    };
    output::print(&text)
}

/// Only accepted items are parsed.
fn replay(parser: &Parser, mut entry: Entry, policy: Policy, threads: usize) -> (Entry, Option<(Parse, Outcome)>) {
    if entry.annotation.verdict != Verdict::Accepted {
        return (entry, None);
    }
    entry.annotation.decisions.retain(|decision| !(policy.no_inferred && decision.is_inferred()));
    let replayed = match entry.item.fault.as_ref().map(ToString::to_string) {
        Some(fault) => (Parse::faulty(&entry.item.input, fault.clone()), Outcome::GaveUp(fault)),
        None => update(parser, &entry.item.input, &mut entry.annotation, policy.keep_old, threads),
    };
    (entry, Some(replayed))
}

/// The name of the case, and what to tell the annotator.
fn describe(verdict: Verdict, outcome: Option<&Outcome>) -> (&'static str, String) {
    match outcome {
        None => (if verdict == Verdict::Rejected { "rejected" } else { "open" }, String::new()),
        Some(Outcome::Kept(_)) => ("kept", String::new()),
        Some(Outcome::Recovered(_)) => ("recovered", String::new()),
        Some(Outcome::Different) => ("different", "one tree remains, but it is not the old one".to_owned()),
        Some(Outcome::Several { count, is_exact, has_old }) => {
            let (bound, old) =
                (if *is_exact { "" } else { "up to " }, if *has_old { ", the old one among them" } else { "" });
            ("several", format!("{bound}{count} trees remain{old}"))
        }
        Some(Outcome::NoneLeft) => ("none", "no tree agrees with the decisions".to_owned()),
        Some(Outcome::NoParse(None)) => ("no-parse", "there is no parse".to_owned()),
        Some(Outcome::NoParse(Some(cause))) => ("no-parse", format!("there is no parse: {cause}")),
        Some(Outcome::GaveUp(cause)) => ("gave-up", format!("the parser gave up: {cause}")),
    }
}
