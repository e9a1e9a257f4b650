//! Parses as text for people.

use console::{Term, style};
use sortal_draw::{USUAL_WIDTH, text_matrix, text_tree};
use sortal_mrs::{Graph, GraphKind, Mrs};
use sortal_runtime::{Parse, Reading, Status};
use sortal_semantics::Udx;

use super::Part;
use crate::output::{counted, printable};

const INDENT: &str = "  ";
/// A large grammar gives thousands of readings, which would flood a terminal.
const SHOWN_WHEN_BRIEF: usize = 5;
pub const COUNTED_WHEN_BRIEF: usize = 1000;

pub struct Page {
    /// Empty for the default.
    parts: Vec<Part>,
    width: usize,
    is_brief: bool,
    /// How to get the readings that a brief page leaves out.
    for_more: &'static str,
}

impl Page {
    pub fn new(parts: &[Part], is_brief: bool) -> Self {
        let columns = Term::stdout().size_checked().map_or(USUAL_WIDTH, |(_, columns)| columns.into());
        let for_more = "Use -n N for the best N, or --all for all.";
        Self { parts: parts.to_vec(), width: usize::saturating_sub(columns, INDENT.len()), is_brief, for_more }
    }

    pub fn at_prompt(self) -> Self {
        Self { for_more: "Type :all for all.", ..self }
    }

    pub fn reading(&self, number: usize, reading: &Reading) -> String {
        if self.is_brief && number >= SHOWN_WHEN_BRIEF {
            return String::new();
        }
        let mut heading = format!("Reading {}", number + 1);
        if reading.score() != 0.0 {
            heading += &format!(" (score {:.3}, probability {:.3})", reading.score(), reading.probability());
        }
        format!("{}\n\n{}", style(heading).cyan(), self.parts(reading))
    }

    /// What is shown of a reading, with an empty line after each part.
    pub fn parts(&self, reading: &Reading) -> String {
        let show = |part: &Part| match part {
            Part::Tree => Some(text_tree(&reading.tree(), self.width)),
            Part::Derivation => Some(reading.derivation_as(Udx::None, false, false)),
            Part::Mrs => reading.semantics().map(|mrs| mrs.indented().to_string()),
            Part::Dmrs | Part::Eds => Some(graph(part.graph()?, &reading.semantics()?)),
            Part::Structure => Some(text_matrix(&reading.structure().nodes(), reading.sentence().grammar.list_names())),
        };
        let shown: Vec<String> = match self.parts.as_slice() {
            // Where there is no MRS, as with ALE, the structure is the result.
            [] => show(&Part::Tree).into_iter().chain(show(&Part::Mrs).or_else(|| show(&Part::Structure))).collect(),
            parts => parts.iter().map(|part| show(part).unwrap_or_else(|| "(no MRS)".to_owned())).collect(),
        };
        let mut text = String::new();
        for part in shown {
            sortal_text::indent(&mut text, INDENT, &part);
            text.push('\n');
        }
        text
    }

    pub fn record(&self, parse: &Parse, mut readings: Vec<String>) -> Vec<String> {
        let count = match self.is_brief && readings.len() > COUNTED_WHEN_BRIEF {
            true => format!("more than {COUNTED_WHEN_BRIEF} readings"),
            false => counted(readings.len(), "reading"),
        };
        let count = if parse.details().is_pruned { count + " (pruned)" } else { count };
        let message = printable(parse.message().unwrap_or_default());
        if self.is_brief && readings.len() > SHOWN_WHEN_BRIEF {
            let hint = format!("These are the best {SHOWN_WHEN_BRIEF} of {count}. {}", self.for_more);
            readings.push(format!("{}\n\n", style(hint).yellow()));
        }
        let verdict = match parse.status() {
            Status::Parsed if message.is_empty() => style(count).green(),
            Status::Parsed => style(format!("{count}: {message}")).green(),
            Status::NoParse if message.is_empty() => style("no parse".to_owned()).red(),
            Status::NoParse => style(format!("no parse: {message}")).red(),
            Status::Empty => style("empty input".to_owned()).dim(),
            Status::Limit if readings.is_empty() => style(format!("gave up: {message}")).yellow(),
            Status::Limit => style(format!("gave up after {count}: {message}")).yellow(),
            Status::UnknownWords => style(format!("unknown words: {message}")).red(),
            status => style(format!("{status}: {message}")).red(),
        };
        readings.insert(0, format!("{}\n{verdict}\n\n", style(printable(parse.input())).bold()));
        readings
    }
}

fn graph(kind: GraphKind, mrs: &Mrs) -> String {
    match Graph::new(kind, Some(mrs)) {
        Ok(graph) => graph.warnings.iter().fold(graph.to_string(), |text, warning| format!("{text}\n({warning})")),
        Err(error) => format!("({error})"),
    }
}
