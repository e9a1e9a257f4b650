//! `--stats`: where the time went, and what each rule did.

use std::cmp::Reverse;
use std::time::Duration;

use serde_json::{Map, Value, json};
use sortal_order::Order;
use sortal_runtime::{Grammar, Parse, RuleStatistics, Stage, Statistics, Status};

use crate::options::Format;
use crate::output::{counted, printable};

#[derive(Default)]
pub struct Totals {
    sentences: usize,
    pub parsed: usize,
    times: [Duration; Stage::NAMES.len()],
    work: Statistics,
}

impl Totals {
    pub fn of(parse: &Parse) -> Self {
        let (times, work) = (parse.details().times, parse.details().statistics.clone());
        Self { sentences: 1, parsed: usize::from(parse.status() == Status::Parsed), times, work }
    }

    pub fn add(&mut self, other: &Self) {
        self.sentences += other.sentences;
        self.parsed += other.parsed;
        self.times.iter_mut().zip(other.times).for_each(|(own, other)| *own += other);
        self.work += &other.work;
    }

    pub fn report(&self, grammar: &Grammar, format: Format) -> String {
        let names = grammar.model().rules.iter().map(|rule| rule.name.as_str());
        let mut rules: Vec<_> =
            names.zip(&self.work.rules).filter(|(_, rule)| rule.attempts + rule.edges > 0).collect();
        rules.order_by_key(|(_, rule)| Reverse(rule.attempts));
        match format {
            Format::Text => printable(&self.text(&rules)),
            Format::Json => self.json(&rules).to_string(),
        }
    }

    fn counts(&self) -> [(&'static str, u64); 6] {
        [
            ("passive edges", self.work.passive_edges),
            ("active edges", self.work.active_edges),
            ("unifications", self.work.unifications),
            ("copies", self.work.copies),
            ("subsumption tests", self.work.subsumption_tests),
            ("unpacking failures", self.work.unpacking_failures),
        ]
    }

    fn text(&self, rules: &[(&str, &RuleStatistics)]) -> String {
        let width = rules.iter().map(|(name, _)| name.chars().count()).fold(18, usize::max);
        let total = self.times.iter().sum::<Duration>().max(Duration::from_nanos(1));
        let mut lines = vec![format!("{}, {} parsed\n", counted(self.sentences, "sentence"), self.parsed)];
        lines.push(format!("{:width$} {:>12} {:>12}", "stage", "seconds", "share"));
        lines.extend(Stage::NAMES.iter().zip(self.times).map(|(name, time)| {
            format!("{name:width$} {:12.4} {:11.1}%", time.as_secs_f64(), 100.0 * time.div_duration_f64(total))
        }));
        lines.push(String::new());
        lines.extend(self.counts().map(|(name, count)| format!("{name:width$} {count:12}")));
        lines.push(format!(
            "\n{:width$} {:>12} {:>12} {:>12} {:>12}",
            "rule", "attempts", "failures", "edges", "packed"
        ));
        lines.extend(rules.iter().map(|(name, RuleStatistics { attempts, failures, edges, packed })| {
            format!("{name:width$} {attempts:12} {failures:12} {edges:12} {packed:12}")
        }));
        lines.join("\n")
    }

    fn json(&self, rules: &[(&str, &RuleStatistics)]) -> Value {
        let key = |name: &str| name.replace(' ', "_");
        let seconds = Stage::NAMES.iter().zip(self.times).map(|(name, time)| (key(name), time.as_secs_f64().into()));
        let rules = rules.iter().map(|(name, RuleStatistics { attempts, failures, edges, packed })| {
            json!({"rule": name, "attempts": attempts, "failures": failures, "edges": edges, "packed": packed})
        });
        json!({
            "sentences": self.sentences,
            "parsed": self.parsed,
            "seconds": seconds.collect::<Map<_, _>>(),
            "counts": Map::from_iter(self.counts().map(|(name, count)| (key(name), count.into()))),
            "rules": rules.collect::<Value>(),
        })
    }
}
