//! `sortal evaluate`.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use cpu_time::ProcessTime;
use serde_json::json;
use sortal_mrs::{DependencyMatch, Mrs};
use sortal_runtime::{Parser, Status, WithOptions, in_order};
use sortal_semantics::Udx;

use crate::gold::{self, GoldItem};
use crate::options::{Format, GrammarPath, Models, ParserOptions, positive};
use crate::parse::progress::Progress;
use crate::{CommandError, output};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarPath,
    /// Treebanks: [incr tsdb()] profiles with a chosen tree for each item
    #[arg(value_name = "PROFILE", required = true, value_hint = ValueHint::DirPath)]
    profiles: Vec<PathBuf>,
    #[command(flatten)]
    models: Models,
    /// Score only this many sentences, evenly spread over the profiles
    #[arg(long, value_name = "N", value_parser = positive)]
    sample: Option<usize>,
    /// Text for people, or one JSON object that also has each sentence's outcome
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// The number of threads [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = positive)]
    jobs: Option<usize>,
    #[command(flatten)]
    parser: ParserOptions,
}

/// How the best reading of one sentence compares with the gold one.
struct Outcome {
    name: String,
    status: Status,
    is_parsed: bool,
    is_exact: bool,
    is_pruned: bool,
    /// Absent without a usable gold MRS.
    dependencies: Option<DependencyMatch>,
}

impl Outcome {
    fn of(parser: &Parser, item: GoldItem) -> Self {
        let parse = parser.parse(&item.input);
        let best = parse.readings().first();
        let skeleton = best.and_then(|best| sortal_tsdb::skeleton(&best.derivation_as(Udx::None, false, false)));
        let gold = item.mrs.and_then(|text| text.parse::<Mrs>().ok());
        let found = best.and_then(|best| best.semantics());
        Self {
            name: item.name,
            status: parse.status(),
            is_parsed: best.is_some(),
            is_exact: skeleton == Some(item.skeleton),
            is_pruned: parse.details().is_pruned,
            dependencies: gold.and_then(|gold| DependencyMatch::new(&gold, found.as_ref())),
        }
    }
}

pub fn run(arguments: Arguments) -> Result<(), CommandError> {
    let grammar = arguments.models.grammar(&arguments.grammar.load()?)?;
    let parser = arguments.models.prune(arguments.parser.parser(&grammar)?.best(1))?;
    let mut items = gold::read(&arguments.profiles)?;
    let (all, mut number) = (items.len(), 0);
    let wanted = arguments.sample.map_or(all, |sample| sample.min(all));
    items.retain(|_| {
        number += 1;
        number * wanted / all > (number - 1) * wanted / all
    });

    let jobs = arguments.jobs.unwrap_or_else(|| parser.options.thread_count());
    let (progress, began) = (Progress::new(None, items.len()), ProcessTime::now());
    let (mut outcomes, mut parsed) = (Vec::new(), 0);
    for outcome in in_order(items.into_iter(), jobs, move |item, _| Outcome::of(&parser, item), |_| 0) {
        parsed += usize::from(outcome.is_parsed);
        outcomes.push(outcome);
        progress.advance(parsed, || ());
    }
    drop(progress);
    output::print(&report(&outcomes, began.elapsed().as_secs_f64(), arguments.format))
}

fn report(outcomes: &[Outcome], seconds: f64, format: Format) -> String {
    let count = |has: fn(&Outcome) -> bool| outcomes.iter().filter(|outcome| has(outcome)).count();
    let (parsed, exact, pruned) = (count(|it| it.is_parsed), count(|it| it.is_exact), count(|it| it.is_pruned));
    let (gave_up, usable) = (count(|it| it.status == Status::Limit), count(|it| it.dependencies.is_some()));
    let [coverage, exact_match] = [parsed, exact].map(|count| 100.0 * count as f64 / outcomes.len() as f64);
    let total: DependencyMatch = outcomes.iter().filter_map(|outcome| outcome.dependencies).sum();
    let [precision, recall, edm] = [total.precision(), total.recall(), total.f_score()].map(|share| 100.0 * share);
    if format == Format::Json {
        let item = |it: &Outcome| {
            let edm = it.dependencies.map(|dependencies| 100.0 * dependencies.f_score());
            json!({"id": it.name, "status": it.status.to_string(), "exact": it.is_exact, "pruned": it.is_pruned, "edm": edm})
        };
        let [precision, recall, edm] = [precision, recall, edm].map(|figure| (usable > 0).then_some(figure));
        let report = json!({
            "sentences": outcomes.len(), "coverage": coverage, "exact": exact_match, "edm": edm, "precision": precision,
            "recall": recall, "with_mrs": usable, "gave_up": gave_up, "pruned": pruned, "cpu": seconds,
            "items": Vec::from_iter(outcomes.iter().map(item)),
        });
        return format!("{report}\n");
    }
    let mut text = format!("Sentences    {}\n", outcomes.len());
    text += &format!("Coverage     {coverage:.1}% ({parsed})\nExact match  {exact_match:.1}% ({exact})\n");
    text += &match usable {
        0 => "EDM          none, since no gold tree has a usable MRS\n".to_owned(),
        _ => {
            format!("EDM          {edm:.2} (precision {precision:.2}, recall {recall:.2}, over {usable} with an MRS)\n")
        }
    };
    for (name, count) in [("Gave up", gave_up), ("Pruned", pruned)].into_iter().filter(|(_, count)| *count > 0) {
        text += &format!("{name:13}{count}\n");
    }
    text + &format!("CPU seconds  {seconds:.1}\n")
}
