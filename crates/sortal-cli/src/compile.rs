//! `sortal compile`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use sortal_runtime::{Grammar, Leniency};

use crate::options::GrammarPath;
use crate::{CommandError, output};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarPath,
    /// Where to write the image
    #[arg(short, long, value_name = "IMAGE", value_hint = ValueHint::FilePath)]
    output: PathBuf,
}

pub fn run(arguments: Arguments) -> Result<(), CommandError> {
    compile(&arguments.grammar.path, &arguments.output, arguments.grammar.leniency())
}

pub fn compile(path: &Path, image: &Path, leniency: Leniency) -> Result<(), CommandError> {
    let grammar = Grammar::compile_with(path, leniency).inspect(output::passed_over)?;
    output::uninterrupted(|| grammar.save(image))?;
    let warnings = grammar.compiled().warnings.iter().filter(|found| !found.is_error()).count();
    if warnings > 0 {
        output::note(&format!("NOTE: `sortal check` has {} about this grammar", output::counted(warnings, "warning")));
    }
    // The process is about to end, which frees a large grammar far sooner.
    std::mem::forget(grammar);
    Ok(())
}
