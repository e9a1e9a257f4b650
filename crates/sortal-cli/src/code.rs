//! `sortal code`.

use clap::Args;

use crate::options::GrammarPath;
use crate::{CommandError, output};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarPath,
    /// The rules to print [default: all]
    #[arg(value_name = "RULE")]
    rules: Vec<String>,
    /// Print the code that builds the chart, which leaves out what packing ignores
    #[arg(long)]
    chart: bool,
}

pub fn run(arguments: Arguments) -> Result<(), CommandError> {
    let grammar = arguments.grammar.load()?;
    let (compiled, model) = (grammar.compiled(), grammar.model());
    if compiled.program.is_some() {
        return Err(CommandError::Message(
            "this grammar needs more than unification, so the goal solver runs its rules".into(),
        ));
    }
    let unknown = |name| CommandError::usage(format!("the grammar has no rule `{}`", output::printable(name)));
    let rules: Vec<usize> = match &arguments.rules[..] {
        [] => (0..model.rules.len()).collect(),
        names => {
            names.iter().map(|name| model.find_rule(name).ok_or_else(|| unknown(name))).collect::<Result<_, _>>()?
        }
    };
    for rule in rules {
        let listing = compiled.tables.listing(model, rule, !arguments.chart);
        let lines: String = listing.lines().map(|line| format!("  {}\n", output::printable(line))).collect();
        output::print(&format!("{}:\n{lines}\n", output::printable(&model.rules[rule].name)))?;
    }
    Ok(())
}
