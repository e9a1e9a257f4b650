//! `sortal trace`.

mod json;
mod latex;
mod text;

use clap::{Args, ValueEnum};
use sortal::paper::{Computation, Filter, Form, NewItem, Theory};
use sortal_grammar::Budget;
use sortal_runtime::WithOptions;

use crate::options::{GrammarPath, ParserOptions, positive};
use crate::output::counted;
use crate::{CommandError, output};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarPath,
    /// The words to parse, as one argument
    sentence: String,
    /// Text for people, a line of JSON, or a whole LaTeX document
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Keep the items that the subsumption filter would drop
    #[arg(long)]
    no_filter: bool,
    /// Print a leftmost derivation for each successful item, in place of the sets
    #[arg(long)]
    derivation: bool,
    /// Print no more sets than this
    #[arg(long, value_name = "N", value_parser = positive, default_value_t = 100)]
    max_sets: usize,
    /// Print no set that would bring the items to more than this
    #[arg(long, value_name = "N", value_parser = positive, default_value_t = 5000)]
    max_items: usize,
    #[command(flatten)]
    options: ParserOptions,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Latex,
}

/// What is to be printed. Items are printed with their numbers plus one.
struct Trace<'a> {
    input: &'a str,
    has_filter: bool,
    /// Empty if derivations were asked for.
    sets: Vec<WrittenSet>,
    /// The number of the last set that was reached.
    last_set: usize,
    /// Why that is not the fix-point.
    limit: Option<String>,
    successes: Vec<usize>,
    derivations: Vec<(usize, Vec<String>)>,
}

struct WrittenSet {
    items: Vec<String>,
    dropped: Vec<(usize, usize)>,
}

/// How one format writes an item, a form of a derivation, and the whole around them.
struct Style {
    item: fn(&NewItem) -> String,
    form: fn(&Form) -> String,
    whole: fn(Trace<'_>) -> Vec<String>,
}

impl Format {
    fn style(self) -> Style {
        match self {
            Self::Text => Style { item: text::item, form: text::form, whole: text::write },
            Self::Json => Style { item: json::item, form: json::form, whole: json::write },
            Self::Latex => Style { item: latex::item, form: latex::form, whole: latex::write },
        }
    }
}

pub fn run(arguments: Arguments) -> Result<(), CommandError> {
    let parser = arguments.options.parser(&arguments.grammar.load()?)?;
    let (clock, style) = (Budget::new(Some(parser.options.timeout), None, None), arguments.format.style());
    let input = Theory::of_parser(&parser.started().into()).input(&arguments.sentence)?;
    let mut computation = input.computation(if arguments.no_filter { Filter::Off } else { Filter::Subsumption });
    let printed = output::print_parts(&(style.whole)(Trace::of(&mut computation, &arguments, &clock)));
    // The process is about to end, which frees the items far sooner.
    std::mem::forget(computation);
    printed
}

impl<'a> Trace<'a> {
    /// Each set is written as soon as it is made, so that its text counts against the limits too.
    fn of(computation: &mut Computation<'_>, arguments: &'a Arguments, clock: &Budget) -> Self {
        let (style, mut sets, mut last_set, mut items) = (arguments.format.style(), Vec::new(), 0, 0);
        let mut limit = loop {
            let set = match computation.next() {
                None => break None,
                Some(Err(error)) => break Some(error.diagnostics()[0].message().to_owned()),
                Some(Ok(set)) => set,
            };
            if !arguments.derivation {
                let total = items + set.new_items().len();
                if last_set == arguments.max_sets || total > arguments.max_items {
                    break Some(cut_short(computation, last_set == arguments.max_sets));
                }
                match set.new_items().iter().map(|new| clock.check().map(|()| (style.item)(new))).collect() {
                    Ok(items) => sets.push(WrittenSet { items, dropped: set.dropped().to_vec() }),
                    Err(limit) => break Some(format!("the trace {limit}")),
                }
                items = total;
            }
            last_set += 1;
        };
        let successes = computation.successes_in(last_set);
        let mut derivations = Vec::new();
        for &success in successes.iter().filter(|_| arguments.derivation) {
            if let Some(reached) = clock.check().err().filter(|_| !derivations.is_empty()) {
                limit.get_or_insert(format!("the trace {reached} after {}", counted(derivations.len(), "derivation")));
                break;
            }
            let forms = computation.leftmost_derivation(success);
            derivations.extend(forms.map(|forms| (success, forms.iter().map(style.form).collect())));
        }
        Self {
            input: &arguments.sentence,
            has_filter: !arguments.no_filter,
            sets,
            last_set,
            limit,
            successes,
            derivations,
        }
    }

    /// How the computation ended, given how to write a set's name.
    fn ending(&self, set: impl Fn(usize) -> String, escape: impl Fn(&str) -> String) -> String {
        let reached = match &self.limit {
            None => format!("{} is the fix-point.", set(self.last_set)),
            Some(limit) => format!("Stopped after {}: {}.", set(self.last_set), escape(limit)),
        };
        let verdict = match self.successes.len() {
            0 if self.limit.is_some() => "No item so far spans the input and unifies with the start symbol.".to_owned(),
            0 => "The computation fails: no item spans the input and unifies with the start symbol.".to_owned(),
            count => format!(
                "The computation is successful, with {}: {}.",
                counted(count, "item"),
                cite(&self.successes, ", ")
            ),
        };
        format!("{reached} {verdict}")
    }
}

fn cut_short(computation: &Computation<'_>, by_sets: bool) -> String {
    let option = if by_sets { "--max-sets" } else { "--max-items" };
    match computation.looping_rules() {
        rules if rules.is_empty() => format!("there is more than {option} allows"),
        rules => {
            format!("there is more than {option} allows, and {}", sortal_reference::loop_message(&rules))
        }
    }
}

fn cite(items: &[usize], separator: &str) -> String {
    Vec::from_iter(items.iter().map(|item| format!("({})", item + 1))).join(separator)
}

/// The operation that made an item, and what from.
fn reason(new: &NewItem) -> String {
    let mut reason = new.operation().to_owned();
    reason.extend(new.name().map(|name| format!(", {name}")));
    if !new.premises().is_empty() {
        reason += &format!(", from {}", cite(&new.premises(), " and "));
    }
    reason
}

fn dropped(&(item, general): &(usize, usize)) -> String {
    format!("The filter drops ({}), which ({}) subsumes.", item + 1, general + 1)
}

fn step(form: &Form) -> Option<String> {
    form.step().map(|(rule, index)| format!("by {rule}, at element {}", index + 1))
}
